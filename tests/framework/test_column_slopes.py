"""The shear that a column's moments need between two heights: V = dM/dx, worked by hand.

The column is square. By (6.8) its links carry 151 / 300 * 315 * 435 * 2.5 = 172.1 kN either way.
"""

import math

import pytest

import tiebar

COLUMN = {"kind": "column", "concrete": "C30/37", "steel": "B500B", "b": 400, "h": 400}
COLUMN |= {"reinforcement": {"bars": "8x25", "axis": 50}, "links": {"bars": "3x8", "spacing": 300}}
COLUMN |= {"length": 2000, "braced": True}
V_RD = 48 * math.pi / 300 * 315 * 500 / 1.15 * 2.5 / 1000
HEADINGS = "member;combination;section [m];N;M_y;V_z"


@pytest.fixture
def run(tmp_path):
    def check(headings, rows, member=None, **keys):
        path = tmp_path / "forces.csv"
        path.write_text("\n".join(";".join(map(str, row)) for row in ([headings], *rows)), "utf-8")
        members = {name: COLUMN | (member or {}) for name in keys.pop("names", "C")}
        raw = {"code": "en1992", "members": members, "forces": {"file": str(path)}}
        return tiebar.check(raw | keys).results

    return check


def doubted(result):
    found = any("that its moments need" in line for line in result.not_checked)
    assert result.verdict != "pass" or not found
    return found


def diagram(places, moments, *more, N=100):
    return [("C", "U", at, N, M, *more) for at, M in zip(places, moments, strict=True)]


def both_sides(run, headings, rows, member=None, **keys):
    """Tell whether loads just under and just over the resistance are doubted."""
    shares = (0.99, 1.01)
    return [doubted(run(headings, rows(share * V_RD), member, **keys)[0]) for share in shares]


@pytest.mark.parametrize(
    ("heading", "places", "apart"),
    [
        ("section", (0, 0.5, 2), 0.5),
        ("section", (2, 1.5, 0), 0.5),
        ("section", (0, 500, 2000), 0.5),
        ("section", ("+3.00", "+4.00", "+7.00"), 0.5),
        ("section", ("0%", "25 %", "100%"), 0.5),
        ("section", ("0L", "0.25L", "1L"), 0.5),
        ("section", (0, "L/4", "L"), 0.5),
        ("section", ("I[1]", "3/8", "J[2]"), 0.75),
        ("section", ("bottom", "mid-height", "Top"), 1),
        ("section", ("низ", "середина", "верх"), 1),
        ("section", ("x = 0 m", "x = 400 mm", "x = 1 000 mm"), 0.4),
        ("section", ("0.000 m", "0.400 m", "1.000 m"), 0.4),
        ("section [m]", (2, 3, 5), 1),
        ("section [m]", (0, "1.000", "2.000"), 1),
        ("section [mm]", (0, 400, "1,000"), 0.4),
        ("section [cm]", (0, 40, 100), 0.4),
        ("section", (1, 3, 2), 2),
        ("section", ("S1", "S2", "S3"), 2),
        ("section", (0, "0.5 m", 2), 2),
        ("section", (0, "0.5 m", "2 m"), 0.5),
        ("section", (0, 0.5, "roof"), 2),
    ],
)
def test_the_places_that_sections_tell(run, heading, places, apart):
    def rows(V):
        return diagram(places, (-V * apart / 2, V * apart / 2, 0))

    assert both_sides(run, f"member;combination;{heading};N;M_y", rows) == [False, True]


def test_a_slope_names_its_stretch_and_gives_no_figure(run):
    (found,) = run("member;combination;section;N;M_z", diagram((0, 0.5, 2), (0, 100, 0)))
    assert (found.verdict, "shear" in found.checks) == ("not-verified", False)
    assert any("from U at 0 to U at 0.5." in line for line in found.not_checked)


@pytest.mark.parametrize(
    ("places", "moments", "V"),
    [((0, 0.5, 2), (0, 100, 0), 100 / 0.6), (("a", "b"), (-173, 173), 173)],
)
def test_a_given_shear_stands_if_it_is_the_slope_within_rounding(run, places, moments, V):
    sizes = (share * V / 1.01 for share in (0.999, -1.001))
    assert [doubted(run(HEADINGS, diagram(places, moments, V))[0]) for V in sizes] == [True, False]


@pytest.mark.parametrize(("apart", "expected"), [(0, False), (0.16, False), (0.17, True)])
def test_a_corbels_moment_needs_no_shear(run, apart, expected):
    rows = diagram((0, 1, 1 + apart, 2), (-50, 50, -50, 40), 100)
    assert doubted(run(HEADINGS, rows)[0]) == expected


@pytest.mark.parametrize(
    ("order", "expected"), [((0, 1, 2, 3), True), ((3, 2, 1, 0), True), ((1, 2, 0, 3), False)]
)
def test_rows_at_one_place_take_their_sides_from_the_order(run, order, expected):
    rows = diagram((0, 1, 1, 2), (-100, 100, -60, 80), 0)
    assert doubted(run(HEADINGS, [rows[i] for i in order])[0]) == expected


def test_rows_at_other_places_may_stand_in_any_order(run):
    rows = diagram((1, 0, 2), (180, 0, 20), 0)
    assert doubted(run(HEADINGS, rows)[0])


def test_combinations_and_members_are_not_joined(run):
    rows = [("C", "U1", 0, 100, 100, 5), ("C", "U2", 0.5, 100, -100, 5)]
    rows += [("D", "U2", x, 100, M, 5) for x, M in ((0, 100), (0.5, -100))]
    assert [doubted(found) for found in run(HEADINGS, rows, names="CD")] == [False, True]


@pytest.mark.parametrize("origin", [0, 1])
def test_elements_share_the_length(run, origin):
    def rows(V):
        points = (("a", 0, 0), ("a", 1, V), ("b", origin, V), ("b", origin + 1, 0))
        return [(bar, "U", x, 100, M) for bar, x, M in points]

    headings = "member;combination;section;N;M_y"
    assert both_sides(run, headings, rows, {"ids": ["a", "b"]}) == [False, True]


def test_the_slopes_of_load_cases_combine_with_their_signs(run):
    """The dead load helps, so it counts once."""

    def rows(V):
        wind = [("C", "w", x, 0, M, 0) for x, M in ((0, 0), (1, (V + 20) / 1.5), (2, 100))]
        return wind + [("C", "g", x, 100, -20 * x, 0) for x in (0, 1, 2)]

    actions = {"g": {"type": "permanent"}, "w": {"type": "wind"}}
    headings = HEADINGS.replace("combination", "case")
    assert both_sides(run, headings, rows, actions=actions) == [False, True]


@pytest.mark.parametrize("places", ["ab", (0, 2)])
@pytest.mark.parametrize("given", [0, 0.6])
def test_both_directions_act_together(run, places, given):
    def rows(V):
        ends = zip(places, (-V, V), strict=True)
        return [("C", "U", x, 100, 0.6 * M, 0.8 * M, given * V) for x, M in ends]

    assert both_sides(run, "member;combination;section;N;M_y;M_z;V_z", rows) == [False, True]


@pytest.mark.parametrize("forces", [(1500, 1), (1, 1500)])
def test_a_slope_is_tried_with_the_axial_force_of_each_end(run, forces):
    """V_Rd,c is 93 kN, and 84 kN more under 0.2 f_cd."""
    rows = [("C", "U", x, N, M, 0) for x, N, M in zip((0, 1), forces, (0, 175), strict=True)]
    assert doubted(run(HEADINGS, rows)[0])
    assert not doubted(run(HEADINGS, diagram((0, 1), (0, 175), 0, N=1500))[0])


@pytest.mark.parametrize(("checks", "expected"), [(["bending"], False), (["shear"], True)])
def test_it_goes_with_the_check_of_shear(run, checks, expected):
    assert doubted(run(HEADINGS, diagram((0, 1), (0, 180), 5), checks=checks)[0]) == expected
