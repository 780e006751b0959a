"""Rows that belong together. Each table is set against the same loads written out in a case."""

import pytest

import tiebar
from support import case, refusal, result

COLUMN = {"kind": "column", "concrete": "C30/37", "steel": "B500B", "b": 400, "h": 400}
COLUMN |= {"reinforcement": {"bars": "8x25", "axis": 50}, "length": 4000, "braced": True}
ACTIONS = {"g": {"type": "permanent"}, "q": {"type": "imposed", "category": "B"}}


@pytest.fixture
def table(tmp_path):
    def write(text, forces=None, **keys):
        (tmp_path / "f.csv").write_text(text, "utf-8")
        forces = {"file": str(tmp_path / "f.csv"), **(forces or {})}
        raw = {"code": "en1992", "members": {"C": COLUMN}, "forces": forces, "checks": ["bending"]}
        return raw | keys

    return write


def same(raw, **loads):
    expected = result(case(None, loads, base=COLUMN, checks=["bending"])).utilisation
    return result(raw).utilisation == pytest.approx(expected)


@pytest.mark.parametrize("middle", [False, True])
def test_a_combination_may_peak_where_no_load_case_does(table, middle):
    """M_z of the two cases nearly cancels at the foot."""
    rows = [(0, 60, 70, -60), (4, 10, 30, 20)] + middle * [(2, 35, 50, -20)]
    text = "member,case,section,N,M_y,M_z"
    for x, M_y, g, q in rows:
        text += f"\nC,g,{x},900,{M_y},{g}\nC,q,{x},0,{M_y},{q}"
    assert same(table(text, actions=ACTIONS), N=1215, M_y=2.85 * 60, M_z=1.35 * 30 + 1.5 * 20)


def test_bent_diagrams_may_peak_at_any_section(table):
    text = "member,case,section,N,M_y,M_z"
    for x, M_y, g, q in ((0, 60, 40, -30), (1, 0, 35, 35), (2, 0, -30, 40), (3, 0, 0, -35)):
        text += f"\nC,g,{x},900,{M_y},{g}\nC,q,{x},0,{M_y},{q}"
    assert same(table(text, actions=ACTIONS), N=1215, M_y=2.85 * 60, M_z=2.85 * 35)


@pytest.mark.parametrize(("below", "N"), [(2199, 2000), (2201, 2201)])
@pytest.mark.parametrize("axis", ["M_y", "M_z"])
def test_a_load_on_the_way_down_acts_with_the_greatest_moment(table, below, N, axis):
    raw = table(f"member,combination,section,N,{axis}\nC,U,4,2000,150\nC,U,0,{below},10")
    assert same(raw, N=N, **{axis: 150})
    name = result(raw).checks["bending"].combination
    assert name == "U at 4" + " + N of U at 0" * (below == N)


@pytest.mark.parametrize(
    ("other", "joined"), [("c1", True), ("C\u00a01", True), ("С1", True), ("C2", False)]
)
def test_names_that_look_alike_are_one_combination(table, other, joined):
    raw = table(f"member,combination,section,N,M_y,M_z\nC,C1,0,900,150,0\nC,{other},4,900,0,100")
    assert same(raw, N=900, M_y=150, M_z=100 * joined)


@pytest.mark.parametrize(
    "names",
    [
        ("01", "1.0"),
        ("U-1", "U–1"),
        ("U top", "U bottom"),
        ("7/ 4.00/ 101", "7/11/ 101"),
        ("U (I)", "U x=4"),
    ],
)
def test_other_spellings_of_one_combination(table, names):
    text = "member,combination,N,M_y,M_z\nC,{},900,150,0\nC,{},900,0,100".format(*names)
    assert same(table(text), N=900, M_y=150, M_z=100)


@pytest.mark.parametrize(
    ("text", "forces", "words"),
    [
        ("combination,section,N\nC,U,0,900\nC,,4,900", {}, "have a name"),
        ("combination,section,N\nC,U,0,900\nC,-//-,4,900", {}, "have a name"),
        ("combination,N\nC,A,900\nC,,900", {"situations": {"A": "accidental"}}, "have a name"),
        ("combination,situation,N\nC,A,accidental,900\nC,A,,900", {}, "have one"),
    ],
)
def test_what_stands_only_in_a_combinations_first_row_is_refused(table, text, forces, words):
    assert words in refusal(table(f"member,{text}", forces))


@pytest.mark.parametrize(
    "text",
    [
        "combination,N\nC,U,900\nC,,800",
        "combination,section,N\nC,,0,900\nC,,4,900",
        "combination,situation,N\nC,U,persistent,900\nC,U,,900\nC,A,accidental,900",
    ],
)
def test_other_gaps_change_nothing(table, text):
    assert tiebar.check(table(f"member,{text}")).verdict == "pass"


def test_a_row_with_no_section_belongs_with_the_others(table):
    assert same(
        table("member,section,N,M_y,M_z\nC,0,900,150,0\nC,,900,0,99"), N=900, M_y=150, M_z=99
    )


ENDS = "member,combination,section,N,M_y_top,M_y_bottom,M_z_bottom"


def test_the_end_moments_of_parts_act_along_the_whole_column(table):
    raw = table(f"{ENDS}\nC,U,upper,1500,-165,-80,0\nC,U,lower,2000,-80,0,90")
    assert same(raw, N=2000, M_y=165, M_z=90)
    assert result(raw).checks["bending"].combination == "U at upper + M_z of U at lower as a whole"


def test_a_peak_between_two_parts_is_no_end_moment(table):
    raw = table(f"{ENDS}\nC,U,upper,2500,0,145,0\nC,U,lower,2500,145,0,0")
    assert same(raw, N=2500, M_y=145)


def test_the_same_end_moments_in_each_row_are_the_whole_columns(table):
    raw = table(f"{ENDS}\nC,U,top,1990,150,-50,0\nC,U,foot,2000,150,-50,0")
    assert same(raw, N=2000, M_y_top=150, M_y_bottom=-50)


def test_a_field_called_element_is_no_part_of_a_section(tmp_path):
    head = "member,kind,element,concrete,steel,b,h,bottom.area,bottom.axis,case,M"
    (tmp_path / "m.csv").write_text(
        f"{head}\nS,beam,slab,C30/37,B500B,1000,200,900,30,g,10\nS,,,,,,,,,q,10"
    )
    raw = {"code": "en1992", "members": str(tmp_path / "m.csv"), "actions": ACTIONS}
    assert result(raw).checks["bending"].effect == pytest.approx(28.5)


@pytest.mark.parametrize(
    ("names", "joined"),
    [
        *((names, True) for names in ("U1 end I,U1 end J", "U1_I,U1_J", "U1 I-end,U1 J-end")),
        *((names, True) for names in ("U end 1,U end 2", "U 0 m,U 3.5 m", "U node 7,U node 8")),
        *((names, True) for names in ("U сеч. 1,U сеч. 2", "U верхнее сечение,U нижнее сечение")),
        *(
            (names, True)
            for names in ("U 0.25L,U L/2", "U T,U B", "U 0,U +3.000", "U sec 1,U sec 2")
        ),
        *((names, False) for names in ("1.2D + 0.5L,1.2D + 1.0L", "Set A,Set B")),
        *((names, False) for names in ("ULS I,ULS II", "U 1,U 2", "Wind X,Wind Y", "U1m,U2m")),
    ],
)
def test_a_place_in_the_name_of_a_combination(table, names, joined):
    text = "member,combination,N,M_y,M_z\nC,{},900,150,0\nC,{},900,0,100".format(*names.split(","))
    assert same(table(text), N=900, M_y=150, M_z=100 * joined)


@pytest.mark.parametrize("ignored", [False, True])
@pytest.mark.parametrize(
    ("heading", "cells", "joined"),
    [
        ("Load Combination", ("ULS1", "ULS1"), True),
        ("Output Case", ("ULS1", "ULS1"), True),
        ("Load Combination", ("ULS1", "ULS2"), False),
        ("x [m]", (0, 4), True),
        ("№ сечен", (1, 2), True),
        ("Abscissa [m]", (0, 3), True),
        ("Remarks", ("top", "bottom"), True),
        ("Remarks", ("checked", "revised"), False),
        ("Offset [m]", (3, 3), False),
        ("Story", (1, 1), False),
    ],
)
def test_a_column_that_is_not_read_joins_rows_too(table, heading, cells, joined, ignored):
    text = f"member,{heading},N,M_y,M_z\n" + "C,{},900,150,0\nC,{},900,0,100".format(*cells)
    raw = table(text, {"ignore": [heading] * ignored})
    assert same(raw, N=900, M_y=150, M_z=100 * joined)


def test_an_ignored_column_never_parts_rows_that_their_sections_join(table):
    text = "member,Load,section,N,M_y,M_z\nC,7,0,900,150,0\nC,8,4,900,0,100"
    assert same(table(text, {"ignore": ["Load"]}), N=900, M_y=150, M_z=100)


@pytest.mark.parametrize("second", ["", "〃", "as above"])
def test_a_columns_rows_each_need_the_name_of_their_combination(table, second):
    text = f"member,combination,N,M_y,M_z\nC,U,900,150,0\nC,{second},900,0,100"
    assert "Repeat it" in refusal(table(text))
