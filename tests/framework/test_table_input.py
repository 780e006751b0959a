"""Nothing in a table is dropped or misread. Expected values follow from 1 kgf = 9.80665 N."""

import pytest

import tiebar
from support import BEAM, refusal, result
from tiebar._input.encoding import decode
from tiebar._input.units import conversion, is_unit
from tiebar.tables import DataTable

G = 9.80665
FIELDS, BEAM_CELLS = (
    "kind;concrete;steel;b;h;bottom.area;bottom.axis",
    "beam;C30/37;B500B;300;500;1350;50",
)
ACTIONS = {"dead": {"type": "permanent"}}


@pytest.fixture
def frame(tmp_path):
    """A beam named 7, with its forces in a table."""

    def make(text, actions=None, encoding="utf-8", name="7", **forces):
        (tmp_path / "f.csv").write_text(text, encoding)
        raw = {"code": "en1992", "members": {name: BEAM}, "checks": ["bending"]}
        return raw | {
            "actions": actions or {},
            "forces": {"file": str(tmp_path / "f.csv"), **forces},
        }

    return make


@pytest.fixture
def members(tmp_path):
    """The same beam in a table of members, with more headings and cells."""

    def make(headings, cells, actions=None, title="", **forces):
        text = f"{title}member;{FIELDS};{headings}\n7;{BEAM_CELLS};{cells}\n"
        (tmp_path / "m.csv").write_text(text, "utf-8")
        raw = {"code": "en1992", "members": str(tmp_path / "m.csv"), "checks": ["bending"]}
        return raw | {"actions": actions or {}, "forces": forces}

    return make


def moment(raw):
    return result(raw).checks["bending"].loads["M"]


def warnings(raw):
    return "\n".join(result(raw).warnings)


@pytest.mark.parametrize(
    ("given", "wanted", "factor"),
    [
        *((unit, "kN", G) for unit in ("tf", "Tonf", "т", "тс", "t")),
        *((unit, "kNm", G) for unit in ("tf·m", "Tonf-m", "т*м", "тс·м", "тм", "тс м")),
        *((unit, "kNm", G / 100) for unit in ("т*см", "тс*см", "tf cm")),
        ("кгс*м", "kNm", G / 1e3),
        ("кг*см", "kNm", G / 1e5),
        ("т/м", "kN/m", G),
        ("тс/м²", "kPa", G),
        ("kgf/m2", "kPa", G / 1e3),
        ("кгс/см2", "MPa", G / 100),
    ],
)
def test_tonnes_and_kilograms_of_force(given, wanted, factor):
    assert conversion(given, wanted) == pytest.approx(factor)


@pytest.mark.parametrize("text", ["кгсм", "ton", "*t"])
def test_what_may_mean_two_things_is_no_unit(text):
    assert not is_unit(text)


@pytest.mark.parametrize(
    "heading",
    [
        "M, т*м",
        "M / tf·m",
        "M in tf m",
        "M tfm",
        '"M\nт*м"',
        '"M\n(т*м)"',
        "M, [tf m]",
        "M_tfm",
        "M {tf m}",
        "M\n;tf m",
        "M\n\nText;Tonf-m",
        "M [тс·м]\n—;tf m",
        "M\nUnitless;[tf m]",
    ],
)
def test_a_unit_wherever_a_heading_has_it(frame, heading):
    assert moment(frame(f"member;{heading}\n7;10\n")) == pytest.approx(10 * G)


@pytest.mark.parametrize(
    ("heading", "factor"),
    [
        ("My [tf m] max", G),
        ("My, т*м (max)", G),
        ("Bending moment in Nm", 1e-3),
        ("My, max", 1),
        ("Moment M", 1),
        ("Moment (M) [Nm] (min)", 1e-3),
        ("Moment about y", 1),
    ],
)
def test_the_unit_of_a_mapped_heading(frame, heading, factor):
    raw = frame(f"member;{heading}\n7;5000\n", columns={"M": heading})
    assert moment(raw) == pytest.approx(5000 * factor)


def test_a_comma_before_a_unit_splits_no_column(frame):
    assert moment(frame("member,M, т*м\n7,10\n")) == pytest.approx(10 * G)
    assert moment(frame("M, т*м;V, т;member\n10;1;7\n")) == pytest.approx(10 * G)
    assert "in quotes" in refusal(frame("member,M, т*м\n7,10,\n"))


@pytest.mark.parametrize(
    "heading", ["My, kip-ft", "My kip-ft", "My / pood", "My in poods", "My tfm max", "My (pood)"]
)
def test_an_unknown_unit_is_refused(frame, heading):
    assert heading in refusal(frame(f"member;{heading}\n7;10\n", columns={"M": heading}))


def test_an_unknown_unit_below_a_symbol_or_a_multiplier(frame):
    assert "pood" in refusal(frame('member;"My\npood"\n7;10', columns={"M": "My pood"}))
    assert "multiplier" in refusal(frame("member;M x1000 kNm\n7;1", columns={"M": "M x1000"}))


def test_a_symbol_at_the_end_of_a_heading_is_not_taken_for_newtons(frame):
    def axial(heading, **keys):
        return frame(f"member;M;{heading}\n7;10;200\n", columns={"N": heading}, **keys)

    assert "forces.units.N" in refusal(axial("Axial force, N"))
    for heading, units in (("Axial N", {}), ("Axial force, N", {"N": "kN"})):
        raw = axial(heading, units=units)
        assert result(raw).checks["bending"].loads["N"] == 200


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("member;M [kNm]\n;tf m\n7;10", "two units"),
        ("member;M;V\nText;kip-ft;kN\n7;10;5", "unknown unit 'kip-ft'"),
        ("member;M, tf m [kNm]\n7;10", "two units"),
        ("member;M\nB;n/a\n7;10", "row 2"),
        ("member;M;unit\n7;10;tf", "unit: tf"),
    ],
)
def test_units_that_disagree_or_are_unknown(frame, text, words):
    assert words in refusal(frame(text))


@pytest.mark.parametrize(
    ("title", "factor"),
    [
        ("Единицы измерения:\n - Силы: Т\n - Единицы длины для силовых факторов: м", G),
        ("Units: tf, m", G),
        ("Усилия в т, моменты в т·м", G),
        ("Forces in N and moments in Nm", 1e-3),
        ("Units: kN, m", 1),
        ("Dimensions in mm, forces in kN", 1),
        ("Усилия N, M, Q и т.д. от крана 10 т", 1),
        ("Forces N, V, T in the T-beams of block T; checked by TM", 1),
        ("Housing units, level 2", 1),
        ("Newton Street: precast units", 1),
    ],
)
def test_a_title_with_certain_units_or_none(frame, title, factor):
    assert moment(frame(f"{title}\nmember;M\n7;5000\n")) == pytest.approx(5000 * factor)


@pytest.mark.parametrize(
    "title",
    [
        "Единицы измерения:\n - Силы: Т",
        "Единицы измерения:\n - Силы: пуд\n - Длины: м",
        "Усилия (т)",
        "Все значения в тоннах",
        "Forces in kips",
        "Units: kN, cm",
        "Units: imperial",
        "Converted from tf·m",
        "Moments in kNm or tf m",
        ";т*м",
    ],
)
def test_a_title_with_uncertain_units_needs_them_in_the_headings(frame, title):
    assert "column 'M'" in refusal(frame(f"{title}\nmember;M\n7;10\n"))
    assert moment(frame(f"{title}\nmember;M [kNm]\n7;10\n")) == 10
    assert moment(frame(f"{title}\nmember;M\n7;10\n", units={"M": "kNm"})) == 10


def test_a_title_reaches_the_fields_of_members(members):
    assert "column 'bottom.area'" in refusal(members("M", "10", title="Dimensions in cm\n"))
    assert moment(members("M", "10", title="Dimensions in mm\n")) == 10


@pytest.mark.parametrize("load", ["M", "w", "q"])
def test_a_load_on_an_action_beside_a_table_is_refused(frame, members, load):
    actions = {"dead": {"type": "permanent", load: 5}}
    for raw in (frame("member;case;M\n7;dead;10", actions), members("case;M", "dead;10", actions)):
        assert f"actions.dead.{load}" in refusal(raw)


def test_the_keys_of_forces_apply_to_a_table_of_members(members):
    keys = {"columns": {"M": "My"}, "units": {"M": "tf m"}, "ignore": ["Mz"], "reverse": ["M"]}
    assert moment(members("My;Mz", "-10;3", **keys)) == pytest.approx(10 * G)
    assert "forces.reverse" in refusal(members("M", "10", reverse=["m"]))


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"units": {"V": "N"}}, "forces.units is not used for V"),
        ({"reverse": ["T"]}, "forces.reverse is not used for T"),
        ({"tension_positive": True}, "forces.tension_positive is not used"),
        ({"sheet": "Beams"}, "no sheets"),
    ],
)
def test_a_harmless_key_that_does_nothing_is_named(frame, members, keys, words):
    assert words in warnings(frame("member;M\n7;10", **keys))
    assert words in warnings(members("M", "10", **keys))


def test_a_key_that_was_meant_to_matter_is_refused(frame, members):
    rare = {"*": "characteristic"}
    assert "forces.situations" in refusal(
        frame("member;case;M\n7;dead;1", ACTIONS, situations=rare)
    )
    assert "overrules" in refusal(frame("member;situation;M\n7;persistent;1", situations=rare))
    assert "Did you mean M?" in refusal(members("M", "10", reverse=["M_y"]))
    assert "also mapped" in refusal(frame("member;My\n7;1", columns={"M": "My"}, ignore=["My"]))


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Moment 2 [kNm]", "400"),
        ("Length [kN]", "4"),
        ("Mz", "0,5"),
        ("M2", "1"),
        ("End moment", "3"),
        ("Qy, т", "1"),
        ("Fy (kip)", "1"),
        ("p [kPa]", "2"),
        ("Biegung y", "40"),
        ("Extra", "400 kNm"),
        ("Mx [MNm]", "0,0005"),
    ],
)
def test_an_unread_column_that_may_hold_forces_is_refused(frame, heading, cell):
    text = f"member;M [kNm];{heading}\n7;10;0\n7;10;{cell}\n"
    message = refusal(frame(text))
    assert heading in message
    assert "forces.ignore" in message
    named = "leaves out loads" in warnings(frame(text, ignore=[heading]))
    assert named == (heading not in ("Biegung y", "Extra"))


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Mz [kNm]", "-3.6e-18"),
        ("Mz", "0"),
        ("Story", "2"),
        ("Unique Name", "312"),
        ("Step Number", "1"),
        ("Load factor", "1,0"),
        ("№ элем", "2"),
        ("x", "2,25"),
        ("Abstand [m]", "2,25"),
        ("Load", "crane"),
        ("Bemerkung", "Achse B"),
    ],
)
def test_a_harmless_column_is_named(frame, heading, cell):
    assert f"{heading!r} are not read" in warnings(frame(f"member;M;{heading}\n7;10;{cell}\n"))


def test_a_length_after_a_comma_gives_way_to_a_plain_heading(frame):
    assert "'Station, m' are not" in warnings(frame("member;Station, m;Section;M\n7;0;a;10"))


def test_the_field_unit_is_no_title(tmp_path):
    rows = "member,kind,resistance,unit,E\nA,formula,800,kN,400\nB,formula,2,MN,1\n"
    (tmp_path / "m.csv").write_text(rows)
    results = tiebar.check(tmp_path / "m.csv", code="en1992").results
    assert [found.checks["resistance"].loads["E"] for found in results] == [400, 1]


def test_round_off_in_a_force_that_the_kind_lacks(members):
    assert moment(members("M;M_z", "10;4e-18")) == 10
    assert moment(members("M [kNm];M_z [Nmm]", "10;900")) == 10
    assert "has no M_z" in refusal(members("M;M_z [Nmm]", "10;1100"))


@pytest.mark.parametrize("heading", ["Q", "Q [kN]", "W", "t", "n", "t [mm]"])
def test_a_letter_in_the_other_case_is_not_the_load(frame, members, heading):
    for raw in (frame(f"member;M;{heading}\n7;10;5"), members(f"M;{heading}", "10;5")):
        if heading == "t [mm]" and "file" in raw["forces"]:
            assert "not read" in warnings(raw)
        else:
            assert "letter case matters" in refusal(raw)


def test_a_letter_that_can_only_be_the_load(frame):
    for headings in ("m;v", "M;v [kN]", "М;V"):
        assert moment(frame(f"member;{headings}\n7;10;5")) == 10
    raw = frame("member;M;Q\n7;10;5", columns={"V": "Q"}) | {"checks": ["shear"]}
    assert result(raw).checks["shear"].loads["V"] == 5


@pytest.mark.parametrize(
    ("text", "numbers"),
    [
        ("a\n34,6\n39,8\n40", [34.6, 39.8, 40]),
        ("a, mm\n34,6\n1,350", [34.6, 1.35]),
        ("a\n1,310\n1,050.4", [1310, 1050.4]),
        ('a,b\n"1,310",1\n"1,050.4",2', [1310, 1050.4]),
        ('a,b\n1.310,1\n"1.050,4",2', [1310, 1050.4]),
        ("a;b\n1,310;1\n1.050,4;2", [1.31, 1050.4]),
        ("a\n1.350\n2", [1.35, 2]),
        ("a\n1,310\n840", None),
    ],
)
def test_marks_of_decimals_and_thousands(tmp_path, text, numbers):
    (tmp_path / "t.csv").write_text(text)
    table = DataTable(tmp_path / "t.csv", ["a"], others=True)
    found = table.numbers("a", "mm")
    if numbers is None:
        with pytest.raises(tiebar.InputError, match="thousands"):
            table.raise_faults()
    else:
        table.raise_faults()
        assert list(found) == pytest.approx(numbers)


def test_a_file_with_both_styles_is_refused(frame):
    assert "thousands" in refusal(frame("member;M\n7;1,310\n7;1,5\n7;1,050.4"))


TEXTS = {
    "cp1250": "Słup;Belka żelbetowa;Podciąg;Ściana;Příčel;Průvlak;Střecha;Stěna;Nosník č. 1;"
    "Födém erő;Grindă;Stĺp šťastný;SŁUP",
    "cp1251": "Балка;Б1;4х20;№ элем;Колонна К-1",
    "cp1252": "Träger;TRÄGER;Poutre à côté;Première;Fenêtre;Cœur;Søjle;Bjælke på;Viga nº 1;Baño;"
    "Ligação;Più;4Ø20;kN/m³;mm²;Stütze groß",
}


@pytest.mark.parametrize(
    ("page", "name"), [(page, name) for page in TEXTS for name in TEXTS[page].split(";")]
)
def test_code_pages_are_told_apart(page, name):
    text = f"member;M\n{name};10\n"
    assert decode(text.encode(page)) == text


def test_a_name_that_two_code_pages_spell_differently(frame):
    assert "Save the table as UTF-8" in refusal(frame("member;M\nPręt;1", None, "cp1250", "Pręt"))
