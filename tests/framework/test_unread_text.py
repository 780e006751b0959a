"""What unread text says of a member, and `forces.strict`. Outcomes are as docs/tables.md has."""

import openpyxl
import pytest

import tiebar
from support import refusal, result

BEAM = {"kind": "beam", "concrete": "C30/37", "steel": "B500B", "b": 300, "h": 500}
BEAM |= {"bottom": [{"bars": "4x20", "axis": 50}, {"bars": "2x12", "axis": 100}]}
BEAM |= {"top": {"bars": "3x25", "axis": 50}, "links": {"bars": "2x8", "spacing": 200}}
BEAM |= {"exposure": "XC1"}


def case(path, members=None, **forces):
    raw = {"code": "en1992", "members": members or {"B1": BEAM}, "checks": ["bending"]}
    return raw | {"forces": {"file": str(path), **forces}}


@pytest.fixture
def frame(tmp_path):
    def make(text, members=None, **forces):
        (tmp_path / "f.csv").write_text(text, "utf-8")
        return case(tmp_path / "f.csv", members, **forces)

    return make


PLACES = [
    "member;M;note\nB1;50;{}",
    "member;M;Description\nB1;50;{}",
    "{}\nmember;M\nB1;50",
]


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize(
    ("text", "field"),
    [
        ("h = 400", "h"),
        ("as built, H=40 cm", "h"),
        ("h reduced to 400", "h"),
        ("depth: 0,4", "h"),
        ("ширина 250", "b"),
        ("width 25 cm", "b"),
        ("link spacing 100", "links.spacing"),
        ("links.spacing = 300", "links.spacing"),
        ("f_ck = 20", "concrete.f_ck"),
        ("top 4x20", "top.bars"),
        ("support = cantilever", "support"),
        ("curtailed: yes", "curtailed"),
        ("found only 3x16", "bottom.bars"),
        ("4x20 and 3Ø16", "bottom.bars"),
        ("cores give C20/25", "concrete"),
        ("B450C", "steel"),
        ("car park, XD3", "exposure"),
        ("stirrup spacing 300", "links.spacing"),
        ("H8@300", "links.spacing"),
        ("Links at 300 c/c", "links.spacing"),
        ("3Ø25 btm", "bottom.bars"),
        ("H8-300", "links.spacing"),
        ("Ø8/300", "links.spacing"),
        ("3-H20", "bottom.bars"),
        ("B300X500C25/30", "concrete"),
        ("B-300x500-C25", "concrete"),
        ("fy = 400", "steel.f_yk"),
        ("beam and slab C20/25", "concrete"),
        ("slab and beam C20/25", "concrete"),
    ],
)
def test_another_value_of_a_field_is_refused(frame, place, text, field):
    assert f"`{field}`" in refusal(frame(place.format(text)))


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize(
    "text",
    [
        "h = 500",
        "depth 0.5 m, width 30 cm",
        "4x20 + 2x12, top 3x25, links 2x8",
        "C30/37 B500B XC1",
        "30x50",
        "beside B 120 and B400",
        "B: 12",
        "width 99",
        "checked 12/2026, rev 3",
        "steel by others",
        "H8@200, 2x12 bottom",
        "bottom 4x20 top 3x25",
        "Slab h = 200, C25/30",
        "column 300x300",
        "grid 6x12",
        "B300X500-C30",
        "beam above is 200x300",
        "Self weight included. Rev 2",
        "ULS factored, SLS unfactored",
        "7.5x7.5",
        "6x12 m",
    ],
)
def test_a_text_that_agrees_or_says_nothing_is_only_named(frame, place, text):
    assert result(frame(place.format(text))).verdict == "pass"


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Revised to 250x450", "smaller section"),
        ("All beams 300x400", "smaller section"),
        ("B1 300x450", "smaller section"),
        ("300x450 (rev C)", "smaller section"),
        ("Add 40 kNm", "states a load"),
        ("Add 40 kNm, incl. SW", "states a load"),
        ("Self weight included. N = -400 kN", "states a load"),
        ("Self weight included. Multiply by 1.35", "states a factor"),
        ("Self weight included. Add 25 kN/m", "the forces lack"),
        ("excl. 12 kN/m cladding", "the forces lack"),
        ("Self weight excluded, finishes included", "the forces lack"),
        ("Ø300", "smaller section"),
        ("SW to be added", "the forces lack"),
        ("Unfactored loads for ULS design", "service loads"),
        ("400 kN tension", "states a load"),
        ("Apply a factor of 1.5", "states a factor"),
        ("Add 25 kN/m for the wall", "the forces lack"),
        ("plus 2 kPa", "the forces lack"),
        ("Self weight not included", "the forces lack"),
        ("excl. self weight", "the forces lack"),
        ("Eccentricity 150 mm", "the forces lack"),
    ],
)
def test_a_size_or_a_load_is_refused_wherever_it_stands(frame, place, text, words):
    assert words in refusal(frame(place.format(text)))


@pytest.mark.parametrize("text", ["extra 2 kPa already included", "eccentricity 0", "add 2 bars"])
def test_a_load_that_is_in_the_forces_is_only_named(frame, text):
    assert result(frame(PLACES[0].format(text))).verdict == "pass"


def test_a_quantity_under_the_name_of_a_load(frame):
    assert "states a load" in refusal(frame("member;M;Point load\nB1;50;90 kN at midspan"))
    assert result(frame("member;M;Crane\nB1;50;90 kN at midspan")).verdict == "pass"


COLUMN = {"kind": "column", "concrete": "C30/37", "steel": "B500B", "length": 3000, "braced": True}
COLUMN |= {"reinforcement": {"bars": "8x20", "axis": 50}, "links": {"bars": "2x8", "spacing": 200}}
SQUARE, ROUND = COLUMN | {"b": 400, "h": 400}, COLUMN | {"diameter": 400}


@pytest.mark.parametrize(
    ("member", "name", "fits"),
    [
        (SQUARE, "RECT (400; 300)", False),
        (SQUARE, "RECT (400; 400)", True),
        (SQUARE, "COL300SQ", False),
        (SQUARE, "COL400SQ", True),
        (SQUARE, "400 dia", False),
        (SQUARE, "Circle 600", True),
        (ROUND, "Ø400", True),
        (ROUND, "CIRC (300)", False),
        (SQUARE, "C400X400 C20/25", False),
        (SQUARE, "C400X400 C30/37", True),
    ],
)
def test_the_name_of_a_section_must_fit_the_member(frame, member, name, fits):
    raw = frame(f'member,Section,N\nC1,"{name}",900', {"C1": member})
    if fits:
        assert result(raw).verdict == "pass"
    else:
        assert "column 'Section'" in refusal(raw)


@pytest.mark.parametrize(
    "rows",
    [
        "combination (SLS);M\nB1;CO1;50",
        "combination;M\nB1;ULS1 (unfactored);50",
        "combination;M\nB1;Working 1;50",
        "combination;M\nB1;Live;50",
        "combination;M\nB1;Dead only;50",
    ],
)
def test_rows_that_are_named_as_no_design_effects(frame, rows):
    assert "design effects" in refusal(frame(f"member;{rows}"))


@pytest.mark.parametrize("others", ["dx", "Vy;Vz;Mx", "Myy"])
def test_headings_of_programs_that_take_tension_as_positive(frame, others):
    text = f"member;N;My;{others}\nB1;20;50" + ";0" * len(others.split(";"))
    assert "tension as positive" in refusal(frame(text, columns={"M": "My"}))


def test_the_sign_of_another_programs_axial_force_is_named_and_under_strict_required(frame):
    text, keys = "member;Fx;M\nB1;20;50", {"columns": {"N": "Fx"}}
    assert any("in compression" in each for each in result(frame(text, **keys)).warnings)
    assert "tension_positive" in refusal(frame(text, strict=True, **keys))
    stated = result(frame(text, strict=True, tension_positive=False, **keys))
    assert not any("in compression" in each for each in stated.warnings)
    own = result(frame("member;N;M\nB1;20;50"))
    assert not any("in compression" in each for each in own.warnings)


@pytest.mark.parametrize(
    "rows",
    [
        "combination;M\nB1;ULS1 (self weight not included);50",
        "combination;M\nB1;ULS1 (add 40 kNm);50",
        "Self weight;M\nB1;not included;50",
    ],
)
def test_a_row_that_says_that_it_lacks_a_load(frame, rows):
    assert "the forces lack" in refusal(frame(f"member;{rows}"))


@pytest.mark.parametrize("heading", ["M dead", "M_G", "Mqp"])
def test_a_mapped_heading_of_a_load_that_is_no_design_effect(frame, heading):
    assert "service loads" in refusal(frame(f"member;{heading}\nB1;50", columns={"M": heading}))


@pytest.mark.parametrize("both", [["Project 12", "Loads"], ["Loads", "Project 12"]])
def test_to_ignore_one_cell_of_a_title_leaves_the_others(frame, both):
    text = "Project 12;;Loads unfactored\nmember;M;V\nB1;50;0"
    assert "service loads" in refusal(frame(text, ignore=["Project 12"]))
    assert result(frame(text, ignore=both, strict=True)).verdict == "pass"


def test_a_title_that_fits_no_column(frame):
    text, sway = "Sway frame\nmember;N\nC1;900", SQUARE | {"braced": False}
    sway |= {axis: {"effective_length": 4000} for axis in "yz"}
    assert "`braced`" in refusal(frame(text, {"C1": SQUARE}))
    assert result(frame(text, {"C1": sway})).checks


@pytest.mark.parametrize("title", ["Envelope of all combinations", "Max/min, non-concurrent"])
def test_a_title_that_calls_the_rows_an_envelope(frame, title):
    assert "an envelope" in refusal(frame(f"{title}\nmember;N;M\nB1;20;50"))


def test_the_spacing_of_links_that_the_member_is_checked_without(frame):
    bare = {key: value for key, value in BEAM.items() if key != "links"}
    assert result(frame(PLACES[0].format("H8@300"), {"B1": bare})).verdict == "pass"


def test_a_note_speaks_of_its_own_member_and_a_title_of_any(frame):
    members = {"B1": BEAM, "B2": BEAM | {"h": 400}}
    table = "member;M;note\nB1;50;{}\nB2;50;h = 400"
    assert "row 2, " in refusal(frame(table.format("h = 400"), members))
    assert tiebar.check(frame("h = 400\n" + table.format("h = 500"), members)).verdict == "pass"


def test_the_notes_of_a_table_of_members(tmp_path):
    (path := tmp_path / "m.csv").write_text(
        "member;kind;concrete;steel;b;h;bottom.bars;bottom.axis;M;note\n"
        "1;beam;C30/37;B500B;300;500;4x20;50;20;h = 500\n"
        "2;beam;C30/37;B500B;300;600;4x20;50;20;h = 500\n"
    )
    assert "row 3, column 'note'" in refusal({"code": "en1992", "members": str(path)})


@pytest.mark.parametrize(
    ("heading", "own", "other"),
    [
        ("Bottom bars", "4x20", "2x12"),
        ("Bars top", "3x25", "4x20"),
        ("Link spacing [mm]", 200, 300),
    ],
)
def test_a_column_names_a_field_in_any_order_of_its_words(frame, heading, own, other):
    assert result(frame(f"member;M;{heading}\nB1;50;{own}")).verdict == "pass"
    assert "another value" in refusal(frame(f"member;M;{heading}\nB1;50;{other}"))


def test_a_cantilever_does_not_sag(frame):
    assert "count as sagging" in refusal(frame("member;M;note\nB1;50;cantilever"))
    signed = "member;M;note\nB1;-50;cantilever\nB1;2;cantilever"
    assert result(frame(signed)).verdict == "pass"
    assert "count as sagging" in refusal(frame(signed + "\nB1;9;hogging"))


@pytest.mark.parametrize("note", ["unfactored", "without load factors", "без коэф."])
def test_an_ultimate_name_does_not_outweigh_a_note_that_denies_the_factors(frame, note):
    table = "member;combination;M;note\nB1;ULS1;50;{}"
    assert "service loads" in refusal(frame(table.format(note)))
    assert result(frame(table.format("SLS ok"))).verdict == "pass"


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("member;M;note\nB1;50;kaikki kuormat", "note"),
        ("member;M;Vetopuoli\nB1;50;ylä", "Vetopuoli"),
        ("member;M;Ominaisarvot\nB1;50;", "Ominaisarvot"),
        ("Ominaisarvot\nmember;M\nB1;50", "Ominaisarvot"),
        ("member;M\nB1;50\n\nOminaisarvot", "Ominaisarvot"),
    ],
)
def test_strict_refuses_what_a_warning_names(frame, text, name):
    assert any(warning.startswith("f.csv") for warning in result(frame(text)).warnings)
    assert f"{name}'" in refusal(frame(text, strict=True))
    assert result(frame(text, strict=True, ignore=[name])).verdict == "pass"


def test_strict_takes_units_and_what_is_marked_to_skip(frame):
    text = "Units: kN, m\nmember;M;note;# own\nB1;50;;anything"
    assert result(frame(text, strict=True)).verdict == "pass"


@pytest.mark.parametrize("column", [";note\n{};old", ";Ominaisarvot\n{};"])
def test_strict_holds_for_the_table_of_members_too(frame, tmp_path, column):
    row = "B1;beam;C30/37;B500B;300;500;4x20;50"
    headings = "member;kind;concrete;steel;b;h;bottom.bars;bottom.axis"
    (path := tmp_path / "m.csv").write_text(headings + column.format(row))
    assert any("m.csv" in each for each in result(frame("member;M\nB1;50", str(path))).warnings)
    assert "m.csv" in refusal(frame("member;M\nB1;50", str(path), strict=True))


def book(tmp_path, change, **forces):
    made = openpyxl.Workbook()
    for row in (["member", "M"], ["B1", 20]):
        made.active.append(row)
    change(made.active)
    made.save(tmp_path / "f.xlsx")
    return case(tmp_path / "f.xlsx", **forces)


@pytest.mark.parametrize(
    ("change", "mend"),
    [
        (lambda sheet: setattr(sheet.oddHeader.left, "text", "Muuta"), {"ignore": ["Muuta"]}),
        (lambda sheet: setattr(sheet["B2"], "number_format", '0" Muuta"'), {"ignore": ["Muuta"]}),
        (lambda sheet: setattr(sheet["B1"], "number_format", '@" Muuta"'), {"ignore": ["Muuta"]}),
        (lambda sheet: sheet.parent.create_sheet("Muuta").append(["x"]), {"sheet": "Sheet"}),
    ],
)
def test_all_that_a_workbook_shows_is_named(tmp_path, change, mend):
    assert any("Muuta" in warning for warning in result(book(tmp_path, change)).warnings)
    assert "Muuta" in refusal(book(tmp_path, change, strict=True))
    assert result(book(tmp_path, change, strict=True, **mend)).verdict == "pass"


def test_a_unit_in_the_number_format_of_a_heading(tmp_path):
    raw = book(tmp_path, lambda sheet: setattr(sheet["B1"], "number_format", '@" [tf*m]"'))
    assert "tf*m" in refusal(raw)
