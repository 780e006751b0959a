"""The shear that a column's moments need between two heights: V = dM/dx, worked by hand."""

import pytest

import tiebar

COLUMN = {"kind": "column", "concrete": "C30/37", "steel": "B500B", "b": 400, "h": 600}
COLUMN |= {"reinforcement": {"bars": "8x25", "axis": 50}, "links": {"bars": "3x8", "spacing": 300}}
COLUMN |= {"length": 4000, "braced": True}
KINKED = (-400, 300, -100)


@pytest.fixture(scope="module")
def shear(tmp_path_factory):
    """Give the governing shear force of a table's column, or None if it has no check of shear."""
    path = tmp_path_factory.mktemp("slopes") / "forces.csv"

    def run(headings, rows, member=None, **keys):
        path.write_text("\n".join(";".join(map(str, row)) for row in ([headings], *rows)), "utf-8")
        raw = {"code": "en1992", "members": {"C": COLUMN | (member or {})}, **keys}
        checks = tiebar.check(raw | {"forces": {"file": str(path)}}).results[0].checks
        return checks["shear"].effect if "shear" in checks else None

    return run


def diagram(places, moments=KINKED, *more):
    return [("C", "U", at, 800, M, *more) for at, M in zip(places, moments, strict=True)]


@pytest.mark.parametrize(
    ("heading", "places", "V"),
    [
        ("section", (0, 1.2, 4), 700 / 1.2),
        ("section", (4, 2.8, 0), 700 / 1.2),
        ("section", (0, 1200, 4000), 700 / 1.2),
        ("section", (100, 700, 2100), 700 / 1.2),
        ("section", (2.5, 3.7, 6.5), 700 / 1.2),
        ("section", ("0%", "30 %", "100%"), 700 / 1.2),
        ("section", ("0L", "0.3L", "1L"), 700 / 1.2),
        ("section", ("x = 0 m", "x = 1000 mm", "x = 3 m"), 700),
        ("section [m]", (2, 3, 5), 700),
        ("section [cm]", (0, 100, 300), 700),
        ("section", (1, 2, 3), 350),
        ("section", ("S1", "S2", "S3"), 350),
        ("section", ("bottom", "mid-height", "Top"), 350),
        ("section", ("низ", "середина", "верх"), 350),
        ("section", (2, 3, 4), None),
        ("section", (100, 700, 2099), None),
        ("section", ("a", "b", "c"), None),
        ("section", (0, "1.2 m", 4), None),
        ("section", (0, 1.2, "roof"), None),
    ],
)
def test_the_places_that_sections_tell(shear, heading, places, V):
    found = shear(f"member;combination;{heading};N;M_y", diagram(places))
    assert found == (V and pytest.approx(V))


HEADINGS = "member;combination;section [m];N;M_y;V_z"


@pytest.mark.parametrize(("V", "checked"), [(0, 700), (-175, 700), (692, 700), (-693, 693)])
def test_a_given_shear_stands_if_it_is_the_slope_to_1_per_cent_and_1_kN(shear, V, checked):
    assert shear(HEADINGS, diagram((0, 1, 4), KINKED, V)) == pytest.approx(checked)


@pytest.mark.parametrize(("M", "V"), [(51.4, None), (51.6, 51.6)])
def test_a_straight_diagram_adds_no_shear(shear, M, V):
    found = shear("member;combination;section;N;M_z", diagram((0, 1, 4), (0, M, 200)))
    assert found == (V and pytest.approx(V))


@pytest.mark.parametrize(("apart", "V"), [(0, 100), (0.13, 100), (0.14, 200 / 0.14)])
def test_a_corbel_s_moment_needs_no_shear(shear, apart, V):
    rows = diagram((0, 2, 2 + apart, 4), (-100, 100, -100, 87), 100)
    assert shear(HEADINGS, rows) == pytest.approx(V)


@pytest.mark.parametrize("order", [(0, 1, 2, 3), (3, 2, 1, 0), (2, 0, 3, 1)])
@pytest.mark.parametrize("sign", [1, -1])
def test_the_order_of_rows_and_mirroring_change_nothing(shear, order, sign):
    rows = diagram((0, 1, 1, 4), [sign * M for M in (-300, 100, 250, 10)], 0)
    assert shear(HEADINGS, [rows[i] for i in order]) == pytest.approx(400)


def test_combinations_are_not_joined(shear):
    rows = [("C", "U1", 0, 800, 100, 5), ("C", "U2", 1, 800, -100, 5), ("C", "U2", 4, 800, -90, 5)]
    assert shear(HEADINGS, rows) == pytest.approx(5)


def test_each_element_has_its_own_origin(shear):
    rows = [(bar, "U", x, 800, M, 50) for bar, x, M in (("a", 0, 0), ("a", 2, 100))]
    rows += [(bar, "U", x, 800, M, 50) for bar, x, M in (("b", 0.5, 125), ("b", 2, 5))]
    assert shear(HEADINGS, rows, {"ids": ["a", "b"]}) == pytest.approx(80)


def test_the_slopes_of_load_cases_combine_with_their_signs(shear):
    """The dead load helps, so it counts once: 1.5 * 200 - 20."""
    rows = [("C", "g", x, 800, -20 * x, 20) for x in (0, 1, 4)]
    rows += [("C", "w", x, 0, M, 0) for x, M in ((0, -100), (1, 100), (4, 0))]
    actions = {"g": {"type": "permanent"}, "w": {"type": "wind"}}
    assert shear(HEADINGS.replace("combination", "case"), rows, actions=actions) == pytest.approx(
        280
    )


def test_slopes_about_both_axes_act_together(shear):
    rows = [("C", "U", x, 800, 3 * M, 4 * M) for x, M in ((0, 0), (1, 20), (4, 0))]
    assert shear("member;combination;section;N;M_y;M_z", rows) == pytest.approx(100)
