"""A section's strain planes, and the search for them. Expected values: the reference section."""

from math import atan, tan

import attrs
import numpy as np
import pytest

from tiebar_en1992 import _biaxial, _biaxial_search, _broyden
from tiebar_en1992._strain_plane import Materials

from .column_support import COLUMN, cage, circle
from .reference.column_rules import RULES
from .reference.column_section import Section

OBLONG = COLUMN | {"b": 300, "h": 500} | cage("10x20", 3)
WALL = OBLONG | {"b": 3000, "h": 200}
ROUND = COLUMN | circle(500) | cage("7x25")
KILO = np.array([1e3, 1e6, 1e6])


class Pair:
    """One section as the reference has it, and as the model does."""

    def __init__(self, member, code):
        self.rules = rules = RULES[code](member)
        self.reference = ref = Section({key: v for key, v in member.items() if v is not None})
        names = ("f_cd", "f_yd", "E_s", "eps_c2", "eps_cu2", "eps_ud")
        along_b = None if ref.round else ref.along_b
        y, z, share = _biaxial.bar_places(ref.b, ref.h, ref.axis, ref.count, along_b)
        self.model = _biaxial.Section(
            shape="circular" if ref.round else "rectangular",
            b=ref.b,
            h=ref.h,
            bar_y=y,
            bar_z=z,
            bar_area=share * ref.A_s,
            materials=Materials(n=rules.exponent, **{name: getattr(rules, name) for name in names}),
        )

    def forces(self, angles, depths):
        """Give the concrete's and the steel's N, M_y and M_z, with the planes on the last axis."""
        each = [self.reference.forces(self.rules, *p) for p in zip(angles, depths, strict=True)]
        return np.moveaxis(np.array(each) / KILO, 0, -1)


@pytest.mark.parametrize("code", ["en1992", "en1992-de"])
@pytest.mark.parametrize(
    ("member", "angle"), [(OBLONG, 0.4), (OBLONG, 1.3), (OBLONG, atan(5 / 3)), (ROUND, 0)]
)
def test_the_forces_from_pure_tension_to_pure_compression(member, angle, code):
    """With a limit on the steel's strain, the first planes compress the concrete little or not."""
    pair, t = Pair(member, code), np.array([0.01, 0.09, 0.11, 0.13, 0.2, 0.4, 0.55, 0.9])
    angles = np.full(len(t), angle)
    x, *found = _biaxial.forces(pair.model, angles, t)
    assert np.array(found) == pytest.approx(pair.forces(angles, x), rel=1e-6, abs=1e-6)


@pytest.mark.parametrize(
    "member",
    [OBLONG, ROUND, OBLONG | {"steel": "S240"}],
    ids=["oblong", "round", "mild steel"],
)
def test_the_range_of_the_axial_force(member):
    pair = Pair(member, "en1992")
    pulled, pressed = pair.reference.axial_range(pair.rules)
    found = np.ravel(_biaxial.axial_range(pair.model))
    assert 1e3 * found == pytest.approx([-pulled, pressed])


def test_concrete_that_crushes_before_its_peak_stays_on_the_parabola():
    """(3.17) at half of eps_c2, with n = 3, gives 7/8 of f_cd. The steel has 200 MPa."""
    pair = Pair(OBLONG, "en1992")
    brittle = attrs.evolve(pair.model.materials, eps_c2=0.002, eps_cu2=0.001, n=3)
    _, most = _biaxial.axial_range(attrs.evolve(pair.model, materials=brittle))
    assert 1e3 * most == pytest.approx(7 / 8 * 20 * 300 * 500 + 200 * pair.reference.A_s)


def test_cages_of_unlike_counts_each_share_out_their_own_steel():
    *_, share = _biaxial.bar_places(500, 500, 50, np.array([4, 5]), None)
    assert share.T.tolist() == [[0.25] * 4 + [0], [0.2] * 5]


@pytest.fixture
def tried(monkeypatch):
    """Count the planes that a search tries."""
    counts = []

    def counted(section, angle, t):
        counts.append(len(t))
        return _biaxial.forces(section, angle, t)

    monkeypatch.setattr(_biaxial_search, "forces", counted)
    return counts


@pytest.mark.parametrize("code", ["en1992", "en1992-de"])
@pytest.mark.parametrize("member", [OBLONG, WALL], ids=["oblong", "wall"])
def test_a_plane_is_found_again_from_its_forces_without_bracketing(member, code, tried):
    """Bracketing would hide a fault in the iteration, at a hundred planes a row."""
    pair = Pair(member, code)
    slopes = [tan(turn) * member["h"] / member["b"] for turn in (0.01, 0.3, 0.8, 1.3, 1.56)]
    planes = [(atan(slope), share) for slope in slopes for share in (0.1, 0.25, 0.5, 0.9, 1.5, 3)]
    angles = [angle for angle, _ in planes]
    depths = [2 * pair.reference.reach(angle) * share for angle, share in planes]
    angle, t = _biaxial_search.towards(pair.model, *pair.forces(angles, depths).sum(axis=0))
    assert angle == pytest.approx(angles, rel=1e-6)
    assert _biaxial.forces(pair.model, angle, t)[0] == pytest.approx(depths, rel=1e-6)
    assert sum(tried) < 15 * len(planes)


@pytest.mark.parametrize("code", ["en1992", "en1992-de"])
def test_so_is_a_plane_at_a_given_angle(code, tried):
    pair, depths = Pair(ROUND, code), [10, 30, 80, 200, 400, 700, 2000]
    angles = np.zeros(len(depths))
    t = _biaxial_search.at_axial_force(pair.model, angles, pair.forces(angles, depths).sum(0)[0])
    assert _biaxial.forces(pair.model, angles, t)[0] == pytest.approx(depths, rel=1e-6)
    assert sum(tried) < 10 * len(depths)


def test_a_wall_resists_even_a_trace_of_moment_about_its_other_axis():
    model, M = Pair(WALL, "en1992").model, np.array([[1, 1.05e-5], [1.05e-5, 1]])
    _, *parts = _biaxial.forces(model, *_biaxial_search.towards(model, np.full(2, 2000.0), *M))
    _, M_y, M_z = sum(parts)
    assert M_z / M_y == pytest.approx(M[1] / M[0], rel=1e-4)


def test_no_plane_is_sought_beyond_the_range(tried):
    pair = Pair(ROUND, "en1992")
    N = np.array([-1.001, 1.001]) * pair.reference.axial_range(pair.rules) / 1e3
    assert np.isnan(_biaxial_search.at_axial_force(pair.model, np.zeros(2), N)).all()
    assert sum(tried) == 0


def solve(function, *starts):
    start = np.array(starts, dtype=float).T
    with np.errstate(all="ignore"):
        return _broyden.solve(lambda x, rows: np.array(function(*x)), start, 1e-12 + 0 * start).T


def test_broyden_solves_a_linear_system_of_two_in_four_steps(monkeypatch):
    """It takes at most twice as many steps as there are unknowns, and one more to see that."""
    monkeypatch.setattr(_broyden, "_MAX_ITERATIONS", 5)
    roots = solve(lambda x, y: [2 * x + y - 0.4, y - x / 2 - 0.15], (0, 0), (0.3, -0.1), (0.1, 0))
    assert roots == pytest.approx(np.array([[0.1, 0.2]] * 3))


@pytest.mark.parametrize(
    ("function", "start"),
    [
        pytest.param(lambda x: 50 * np.log(x), 1.5, id="a step to where it has no value"),
        pytest.param(lambda x: np.expm1(20 * (x - 1)), 0.9, id="a leap up"),
        pytest.param(lambda x: -np.expm1(20 * (1 - x)), 1.1, id="a leap down"),
        pytest.param(lambda x: np.arctan(x - 1), 12, id="nearly flat"),
        pytest.param(lambda x: 50 * np.log(x) if x < 2 else 3 * x + 29, 25, id="far away"),
    ],
)
def test_broyden_recovers_from_a_bad_step(function, start):
    roots = solve(lambda x, y: [np.vectorize(function)(x), y], (start, 0))
    assert roots == pytest.approx(np.array([[1, 0]]))
