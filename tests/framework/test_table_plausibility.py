"""Rows that do not fit their members or their case. Outcomes are as docs/tables.md has them."""

import pytest

import tiebar
from support import BEAM, refusal

COLUMN = {"kind": "column", "concrete": "C30/37", "steel": "B500B", "b": 400, "h": 400}
COLUMN |= {"length": 3000, "braced": True, "reinforcement": {"bars": "8x20", "axis": 50}}


@pytest.fixture
def frame(tmp_path):
    def make(text, members, forces=None, **keys):
        (tmp_path / "f.csv").write_text(text, "utf-8")
        raw = {"code": "en1992", "members": members, "checks": ["bending"], **keys}
        return raw | {"forces": {"file": str(tmp_path / "f.csv"), **(forces or {})}}

    return make


def warnings(raw, **keys):
    return "\n".join(tiebar.check(raw, **keys).results[0].warnings)


def test_columns_that_are_never_in_compression_need_their_convention(frame):
    text, members = "member;N\nC1;-300\nC1;0\nB1;20", {"C1": COLUMN, "B1": BEAM}
    assert "ever in compression" in refusal(frame(text, members))
    for stated in ({"tension_positive": False}, {"reverse": ["N"]}):
        assert "in compression" not in warnings(frame(text, members, stated))
    assert "ever in compression" in refusal(frame(text + "\nC1;74", members))
    assert "in compression" not in warnings(frame(text + "\nC1;75", members))
    assert "in compression" not in warnings(frame("member;N\nB1;-20", {"B1": BEAM}))


def test_four_ties_in_a_table_of_members_are_named_and_five_refused(tmp_path):
    headings = "member;kind;concrete;steel;b;h;length;braced;reinforcement.bars;reinforcement.axis"
    row = "\n{};column;C30/37;B500B;400;400;3000;yes;8x20;50;-300"
    (path := tmp_path / "m.csv").write_text(f"{headings};N" + "".join(map(row.format, range(4))))
    assert "ever in compression" in warnings(path, code="en1992")
    path.write_text(path.read_text() + row.format(4))
    assert "ever in compression" in refusal({"code": "en1992", "members": str(path)})


@pytest.mark.parametrize("name", ["ENV", "Uls1", "CB"])
def test_an_extreme_joined_to_the_name_of_an_envelope(frame, name):
    text = f"member;combination;N;M_y\nC1;{name}max;900;20\nC1;{name}min;400;-90"
    assert "an envelope" in refusal(frame(text, {"C1": COLUMN}))


@pytest.mark.parametrize(
    "text",
    ["Consequence class {}\nmember;M\nB1;50", "member;M;consequence_class\nB1;50;CC1\nB1;40;{}"],
)
def test_a_higher_class_of_consequences_than_the_case_has(frame, text):
    members = {"B1": BEAM}
    assert "Give consequence_class" in refusal(frame(text.format("CC3"), members))
    assert "CC2" in refusal(frame(text.format("CC2"), members, consequence_class="CC1"))
    assert "not read" in warnings(frame(text.format("CC3"), members, consequence_class="CC3"))
    assert "not read" in warnings(frame(text.format("CC2"), members))


@pytest.mark.parametrize(("first", "named"), [("persistent", True), ("accidental", False)])
def test_a_member_with_accidental_rows_alone(frame, first, named):
    text = f"member;situation;M\nB1;{first};50\nB1;accidental;60\nB2;accidental;60"
    found = warnings(frame(text, {"B1": BEAM, "B2": BEAM}))
    assert ("no persistent row is given for 'B2'" in found) == named


@pytest.mark.parametrize(("top", "named"), [(13.74, False), (13.76, True)])
def test_sections_that_lie_farther_apart_than_the_member_is_long(frame, top, named):
    text = f"member;section [m];N\nC1;10;900\nC1;{top};880\nC2;0;900\nC2;3;900\nC3;20;900"
    found = warnings(frame(text, dict.fromkeys(("C1", "C2", "C3"), COLUMN)))
    assert ("the sections of 'C1' reach beyond `length`" in found) == named


def test_a_load_case_twice_at_one_section(frame):
    text, actions = "member;case;section;M\nB1;g;1;50\nB1;g;1;40", {"g": {"type": "permanent"}}
    assert "each side of a section" in refusal(frame(text, {"B1": BEAM}, actions=actions))


def test_a_quasi_permanent_row_must_not_lose_its_check(frame):
    text, exposed = "member;combination;M\nB1;ULS;90\nB1;SLS-QP;50", BEAM | {"exposure": "XC3"}
    assert "row 3, column 'combination'" in refusal(frame(text, {"B1": exposed}))
    stated = {"situations": {"SLS*": "quasi-permanent"}}
    assert tiebar.check(frame(text, {"B1": exposed}, stated)).verdict == "pass"
    assert tiebar.check(frame(text, {"B1": BEAM})).verdict == "pass"


@pytest.mark.parametrize(
    ("ends", "forces", "refused"),
    [
        ((60, 60), {}, True),
        ((60, 60), {"reverse": ["M"]}, False),
        ((60, 0), {}, False),
        ((60, -60), {}, False),
    ],
)
def test_a_diagram_of_moments_that_is_upside_down(frame, ends, forces, refused):
    text = "member;section;M\nB1;Support A;{}\nB1;Midspan;-40\nB1;Support B;{}".format(*ends)
    raw = frame(text, {"B1": BEAM}, forces)
    assert "hog between" in refusal(raw) if refused else tiebar.check(raw).results


@pytest.mark.parametrize("headings", ["", ";note"])
def test_a_remark_at_the_end_of_the_row_of_units(frame, headings):
    text = f"member;M;V{headings}\n;kNm;kN;Multiply by 1.35\nB1;50;5"
    assert "states a factor" in refusal(frame(text, {"B1": BEAM}))


@pytest.mark.parametrize(
    ("heading", "words"),
    [
        ("M characteristic", "service loads"),
        ("M service", "service loads"),
        ("Absolute M", "minus sign"),
        ("M, self weight not included", "the forces lack"),
    ],
)
def test_the_words_of_a_mapped_heading(frame, heading, words):
    forces = {"columns": {"M": heading}, "units": {"M": "kNm"}}
    assert words in refusal(frame(f"member;{heading}\nB1;50", {"B1": BEAM}, forces))


def test_a_flag_in_one_letter(frame):
    assert "`braced`" in refusal(frame("member;N;Sway\nC1;900;Y", {"C1": COLUMN}))
    assert "not read" in warnings(frame("member;N;Sway\nC1;900;N", {"C1": COLUMN}))


@pytest.mark.parametrize("heading", ["M [kNm/m]", "V [kN/m]"])
def test_forces_for_each_metre_are_not_just_to_be_renamed(frame, heading):
    assert "Multiply it by" in refusal(frame(f"member;{heading}\nB1;50", {"B1": BEAM}))


SHORT = COLUMN | {"length": 2700, "reinforcement": {"bars": "8x25", "axis": 50}}
SHORT |= {"links": {"bars": "3x8", "spacing": 300}}


@pytest.mark.parametrize("axis", ["y", "z"])
@pytest.mark.parametrize(("key", "factor"), [("combination", 1), ("case", 1.35)])
@pytest.mark.parametrize(("bottom", "verdict"), [(-275, "not-verified"), (200, "pass")])
def test_moments_at_two_heights_need_their_shear(frame, axis, key, factor, bottom, verdict):
    """550 kNm over 2.7 m is 204 kN. By (6.8) the links carry 151 / 300 * 315 * 435 * 2.5 = 172."""
    rows = "".join(
        f"\nC1;g;{s};{300 / factor};{M / factor}" for s, M in (("a", 275), ("b", bottom))
    )
    keys = {"actions": {"g": {"type": "permanent"}}} if key == "case" else {}
    raw = frame(f"member;{key};section;N;M_{axis}{rows}", {"C1": SHORT}, **keys)
    del raw["checks"]
    assert tiebar.check(raw).verdict == verdict


@pytest.mark.parametrize(("member", "load", "field"), [(BEAM, "M", "h"), (COLUMN, "N", "length")])
def test_the_height_of_a_beam_and_of_a_column(frame, member, load, field):
    assert f"`{field}`" in refusal(frame(f"member;{load};Height [m]\nX;50;4.5", {"X": member}))


@pytest.mark.parametrize(("dead", "wind", "refused"), [(-300, 200, True), (100, -500, False)])
def test_among_load_cases_the_permanent_ones_tell_the_convention(frame, dead, wind, refused):
    actions = {"g": {"type": "permanent"}, "w": {"type": "wind"}}
    raw = frame(f"member;case;N\nC1;g;{dead}\nC1;w;{wind}", {"C1": COLUMN}, actions=actions)
    assert ("ever in compression" in (refusal if refused else warnings)(raw)) == refused


def test_round_off_is_no_moment_of_the_other_sign(frame):
    assert "Hogging" in refusal(frame("Hogging moments\nmember;M\nB1;50\nB1;-4e-18", {"B1": BEAM}))


@pytest.mark.parametrize(
    ("text", "forces"),
    [
        ("Compression positive\nmember;N\nB1;-300", {"tension_positive": True}),
        ("member;N (+C)\nB1;-300", {"reverse": ["N"]}),
        (
            "member;M (sagging +) [kNm]\nB1;90",
            {"reverse": ["M"], "columns": {"M": "M (sagging +) [kNm]"}},
        ),
    ],
)
def test_a_table_in_tiebars_own_signs_is_not_reversed(frame, text, forces):
    assert "the case reverses its sign" in refusal(frame(text, {"B1": BEAM}, forces))


def test_a_table_that_states_the_other_signs_is_reversed(frame):
    raw = frame("Tension positive\nmember;N\nB1;-300", {"B1": BEAM}, {"tension_positive": True})
    assert tiebar.check(raw).results[0].checks["bending"].loads["N"] == 300


@pytest.mark.parametrize(
    "text",
    [
        "member\tM\nB1\t1.050 kNm\nB1\t780 kNm",
        "member\tM\nB1\t1.050kNm\nB1\t780",
        "member\tM\nB1\t1.050 kNm",
        "member\tM\tV\nB1\t3.157\t90\nB1\t2.483\t65",
        "member;date;M\nB1;12.2026;3.150\nB1;12.2026;980",
        "member;cases;M\nB1;1,2;1,050\nB1;1,3;780",
    ],
)
def test_neither_a_unit_nor_a_list_settles_a_doubtful_mark(frame, text):
    assert "thousands or decimals" in refusal(frame(text, {"B1": BEAM}))


@pytest.mark.parametrize("label", ["0,5", "3,00"])
def test_a_label_that_can_only_be_a_decimal_settles_it(frame, label):
    raw = frame(f"member;section;M\nB1;{label};1,050", {"B1": BEAM})
    assert tiebar.check(raw).results[0].checks["bending"].effect == pytest.approx(1.05)


@pytest.mark.parametrize(
    ("heading", "words"),
    [
        ("M per metre [kNm]", "member's width"),
        ("M на 1 п.м., кН·м", "member's width"),
        ("M [kNm] /1.35", "no multiplier"),
        ("mx", "for each metre"),
        ("M in tens [kNm]", "no multiplier"),
        ("M [kNm] (tension at top)", "minus sign"),
    ],
)
def test_words_beside_the_unit_of_a_mapped_heading(frame, heading, words):
    forces = {"columns": {"M": heading}}
    assert words in refusal(frame(f"member;{heading}\nB1;50", {"B1": BEAM}, forces))


@pytest.mark.parametrize(
    "text",
    [
        "Moments in kNm/m\nmember;M\nB1;50",
        "Units: kNm/m, kN/m\nmember;M [kNm]\nB1;50",
        "Slab moments per metre width\nmember;M\nB1;50",
        "Усилия в кН·м/м\nmember;M\nB1;50",
        "Wall forces [kN/m]\nmember;M [kNm]\nB1;50",
        "member;M [kNm];note\nB1;50;from the plate, in kNm/m",
    ],
)
def test_forces_for_each_metre_are_refused_for_a_wider_member(frame, text):
    def sized(b, h):
        return frame(text, {"B1": BEAM | {"b": b, "h": h}})

    for b, h in ((1001, 500), (300, 1001)):
        assert "for each metre" in refusal(sized(b, h))
    for b, h in ((1000, 1200), (300, 1000)):
        assert tiebar.check(sized(b, h)).results[0].checks["bending"].effect == 50


@pytest.mark.parametrize("title", ["Units: kN, kNm, kNm/m", "Designed for 80 kNm/m", "Price per m"])
def test_other_mentions_of_a_metre_refuse_nothing(frame, title):
    raw = frame(f"{title}\nmember;M [kNm]\nB1;50", {"B1": BEAM | {"b": 1500}})
    assert tiebar.check(raw).results[0].checks["bending"].effect == 50


def test_a_title_about_each_metre_can_be_ignored(frame):
    text, wide = "Moments in kNm/m\nmember;M [kNm]\nB1;50", {"B1": BEAM | {"b": 1500}}
    result = tiebar.check(frame(text, wide, {"ignore": ["Moments in"]})).results[0]
    assert result.checks["bending"].effect == 50


def test_an_ignored_column_of_loads_is_named(frame):
    text = "member;M;T [kNm];Vy;Story\nB1;50;30;1e-18;2"
    said = warnings(frame(text, {"B1": BEAM}, {"ignore": ["T", "Vy", "Story"]}))
    assert "f.csv: forces.ignore leaves out loads or units: 'T [kNm]'\n" in f"{said}\n"


@pytest.mark.parametrize(
    ("names", "words"),
    [
        *((pair, "only load cases") for pair in ("1 DEAD;2 LIVE", "1. Dead;2. Live", "1.DL;2.LL")),
        *((pair, "only load cases") for pair in ("Gk,1;Qk,1", "Gk,sup;Qk", "1) Dead;2) Snow")),
        *((pair, "only service") for pair in ("CHAR;FREQ", "SERV1;SERV2")),
        ("cLCB1 (SERV);cLCB2 (SERV)", "only service"),
    ],
)
def test_numbered_load_cases_and_short_names_of_service(frame, names, words):
    text = "member;combination;M\nB1;{};70\nB1;{};60".format(*names.split(";"))
    assert words in refusal(frame(text, {"B1": BEAM}))


@pytest.mark.parametrize("signs", ["+/-", "(+/-)", "+-"])
def test_both_signs_above_a_heading(frame, signs):
    assert "only one sign" in refusal(frame(f";{signs}\nmember;M\nB1;50", {"B1": BEAM}))


def test_a_sign_above_a_heading_is_named_and_a_border_is_not(frame):
    assert "'(-)' is not read" in warnings(frame(";(-)\nmember;M\nB1;50", {"B1": BEAM}))
    assert "not read" not in warnings(frame("+---+---+\nmember;M\nB1;50", {"B1": BEAM}))


@pytest.mark.parametrize(
    "title",
    ["h =;{};mm", "h [mm];{}", "h;=;{}", "h (mm) = {}", "Job;12;h;{};mm;Rev;B", "h:;{} mm"],
)
def test_a_field_and_its_value_in_cells_of_their_own(frame, title):
    def under(h):
        return frame(title.format(h) + "\n\nmember;M\nB1;50", {"B1": BEAM | {"h": 500}})

    assert "another value of `h`" in refusal(under(400))
    assert "not read" in warnings(under(500))


def test_moments_at_supports_alone_need_their_sign(frame):
    text = "member;combination;section;M\nB1;U;Support A;{}\nB1;U;Support B;0"
    assert "would count as sagging" in refusal(frame(text.format(50), {"B1": BEAM}))
    assert "sagging" not in warnings(frame(text.format(-5), {"B1": BEAM}))


@pytest.mark.parametrize(
    "name", ["Design envelope", "RC ENV_STR(all)", "Огибающая усилий", "ULS (+)", "+ve"]
)
def test_an_envelope_under_any_name(frame, name):
    members = {"C1": COLUMN}
    assert "an envelope" in refusal(frame(f"member;combination;N;M_y\nC1;{name};900;20", members))
    assert "an envelope" in refusal(frame(f"{name}\nmember;N;M_y\nC1;900;20", members))


@pytest.mark.parametrize("title", ["Building envelope", "Envelope with concurrent forces", "Envoy"])
def test_a_title_that_calls_nothing_an_envelope(frame, title):
    assert "not read" in warnings(frame(f"{title}\nmember;N;M_y\nC1;900;20", {"C1": COLUMN}))


@pytest.mark.parametrize("name", ["ENVELOPE Max", "RC ENV_STR(min)"])
def test_one_side_of_an_envelope_in_the_name(frame, name):
    text = f"member;combination;M\nB1;{name};50"
    assert "one side of an envelope" in refusal(frame(text, {"B1": BEAM}))
    assert "envelope" not in warnings(frame(f"{text}\nB1;ULS 2;40", {"B1": BEAM}))


@pytest.mark.parametrize(
    ("size", "fits"),
    [
        *((size, True) for size in ("300x500", "500x300", "400x600", "h500 x b300")),
        *((size, False) for size in ("b600 x h300", "600 wide x 300 deep", "B600x300")),
        *((size, False) for size in ("b x h = 500 x 300", "300D x 500W")),
    ],
)
def test_a_wide_and_shallow_section_is_not_the_deep_one(frame, size, fits):
    raw = frame(f"member;Size;M\nB1;{size};50", {"B1": BEAM | {"b": 300, "h": 500}})
    assert "not read" in warnings(raw) if fits else "smaller section" in refusal(raw)


@pytest.mark.parametrize(
    "text",
    ["member;L/C;Node;M\nB1;COMB1;1;60", "Beam End Forces\nmember;combination;M\nB1;U1;60"],
)
def test_the_forces_on_a_members_ends_are_refused(frame, text):
    assert "on a member's ends" in refusal(frame(text, {"B1": BEAM}))


@pytest.mark.parametrize(("last", "named"), [(8.5, True), (3.5, False), (8, False), (62.5, False)])
def test_bare_sections_with_decimals_count_as_metres(frame, last, named):
    raw = frame(f"member;section;N\nC1;0;900\nC1;{last};900", {"C1": COLUMN})
    assert ("reach beyond" in warnings(raw)) == named
