"""Expected values come from `Shot`, which solves the column by another method than the model's.

It shoots v'' = -kappa(N v) from mid-height by Runge-Kutta, for every state of the middle section.
"""

import math

import numpy as np
import pytest
from scipy.optimize import brentq

from study_support import assert_range, warned
from support import REGISTRY, case, governs, refusal, result
from tiebar.plugin import Calc
from tiebar_nonlinear._deflection import Column, ultimate_load


def bars(area, axis=50):
    return {"area": area, "axis": axis}


COLUMN = {"kind": "nonlinear-column", "concrete": {"f_ck": 30}, "steel": "B500B", "b": 280}
COLUMN |= {"h": 320, "bottom": [bars(900)], "top": [bars(900)], "length": 6000}
COLUMN |= {"eccentricity": 40, "imperfection": 0, "creep": 0}
PLAIN = {"format": "characteristic", "options": {"gamma_R": 1}}
PLACES, WEIGHTS = np.polynomial.legendre.leggauss(12)


class Shot:
    """A column that bends towards its top face, or with `way = -1` towards the other."""

    def __init__(self, changes, way=1, f_c=None, f_y=500):
        m = COLUMN | changes
        self.b, self.h, self.length, self.f_y = m["b"], m["h"], m["length"], f_y
        self.e = m["imperfection"] + way * m["eccentricity"]
        self.bars = [(one["area"], way * (self.h / 2 - one["axis"])) for one in m["top"]]
        self.bars += [(one["area"], way * (one["axis"] - self.h / 2)) for one in m["bottom"]]
        # EN 1992-1-1 table 3.1 and (3.14).
        f_ck = m["concrete"]["f_ck"]
        self.f_c = f_c = f_c or f_ck
        peak = min(0.7 * f_c**0.31, 2.8) / 1000
        self.k = 1.05 * 22000 * (f_c / 10) ** 0.3 * peak / f_c
        last = 0.0035 if f_ck <= 50 else 0.0028 + 0.027 * (0.9 - f_ck / 100) ** 4
        self.peak, self.last = peak * (1 + m["creep"]), last * (1 + m["creep"])

    def forces(self, top, kappa):
        zone = np.minimum(top / kappa, self.h)
        y = np.outer(PLACES + 1, zone) / 2
        eta = (top - kappa * y) / self.peak
        stress = self.f_c * (self.k * eta - eta**2) / (1 + (self.k - 2) * eta)
        slices = stress * self.b * zone * WEIGHTS[:, None] / 2
        N, M = slices.sum(0), (slices * (self.h / 2 - y)).sum(0)
        for area, z in self.bars:
            force = area * np.clip(2e5 * (top - kappa * (self.h / 2 - z)), -self.f_y, self.f_y)
            N, M = N + force, M + force * z
        return N, M

    def spare(self, N):
        """How far the best deflected shape ends beyond the load's line."""
        uniform = brentq(lambda eps: self.forces(np.array([eps]), 1e-20)[0][0] - N, 0, self.peak)
        top = uniform + (self.last - uniform) * np.linspace(1e-3, 1, 300) ** 2
        low, high = np.full(300, -30.0), np.full(300, -5.0)
        for _ in range(36):
            middle = (low + high) / 2
            flat = self.forces(top, np.exp(middle))[0] > N
            low, high = np.where(flat, middle, low), np.where(flat, high, middle)
        kappa = np.exp(low)
        M = self.forces(top, kappa)[1]
        top, kappa, M = (values[: M.argmax() + 1] for values in (top, kappa, M))
        v, slope, step = M / N, 0, self.length / 2 / 25

        def bend(v):
            return -np.interp(N * v, M, kappa)

        for _ in range(25):
            first = bend(v)
            second = bend(v + step * slope / 2 + step**2 * first / 8)
            third = bend(v + step * slope + step**2 * second / 2)
            v = v + step * slope + step**2 * (first + 2 * second) / 6
            slope = slope + step * (first + 4 * second + third) / 6
        best = v.argmax()
        self.state = {"eps_c": top[best], "kappa": kappa[best], "M_R": M[best] / 1e6}
        self.state["v"] = M[best] / N - self.e
        return v[best] - self.e

    def resistance(self, near):
        return brentq(lambda N: self.spare(1000 * N), 0.98 * near, 1.02 * near, rtol=1e-5)


def raw(changes=None, N=100, **keys):
    return case(changes, {"N": N}, base=COLUMN, **PLAIN | keys)


def check(changes=None, N=100, **keys):
    return result(raw(changes, N, **keys)).checks["resistance"]


UNEVEN = {"top": [bars(2400, 45), bars(600, 110)], "bottom": [bars(300, 40)]}


@pytest.mark.parametrize(
    ("changes", "way", "mode"),
    [
        ({}, 1, "instability"),
        ({"length": 16_000, "eccentricity": 10}, 1, "instability"),
        ({"length": 5000, "eccentricity": 400}, 1, "instability"),
        ({"length": 1400, "eccentricity": 60}, 1, "concrete softens"),
        ({"length": 1600, "eccentricity": 60}, 1, "instability"),
        ({"length": 600, "eccentricity": 40}, 1, "concrete softens"),
        ({"length": 1000, "eccentricity": 2000}, 1, "concrete softens"),
        ({"length": 2000, "eccentricity": 150}, 1, "concrete crushes"),
        ({"length": 3000, "eccentricity": 80, "concrete": {"f_ck": 90}}, 1, "concrete crushes"),
        ({"length": 1000, "eccentricity": 80, "concrete": {"f_ck": 55}}, 1, "concrete crushes"),
        ({"length": 1000, "eccentricity": 150, "concrete": {"f_ck": 50}}, 1, "concrete crushes"),
        ({"creep": 1.5, "imperfection": 15}, 1, "instability"),
        ({"eccentricity": -40, "imperfection": 15}, -1, "instability"),
        (UNEVEN | {"eccentricity": 90}, 1, "instability"),
        (UNEVEN | {"eccentricity": 8, "length": 3000}, -1, "instability"),
        (UNEVEN | {"eccentricity": -20}, -1, "instability"),
    ],
    ids=str,
)
def test_against_shooting(changes, way, mode):
    found, shot = check(changes), Shot(changes, way)
    governs(found, mode, effect=100, resistance=shot.resistance(found.resistance), rel=2e-3)
    assert found.values["e_0"] == shot.e
    # The peak is flat, so its place is known less well than its height.
    assert {name: found.values[name] for name in shot.state} == pytest.approx(shot.state, rel=0.04)


@pytest.mark.parametrize(
    ("f_ck", "f_y", "top", "length", "eccentricity"),
    [(90, 240, 100, 19_000, -17), (90, 500, 900, 17_000, -23), (90, 500, 900, 7000, -23)],
)
def test_a_column_whose_centre_passes_the_loads_line_fails_at_the_first_load_that_it_can(
    f_ck, f_y, top, length, eccentricity
):
    changes = {"concrete": {"f_ck": f_ck}, "steel": {"f_yk": f_y}, "creep": 2, "length": length}
    changes |= {"top": [bars(top)], "bottom": [bars(4000)], "eccentricity": eccentricity}
    found, shot = check(changes), Shot(changes, f_y=f_y)
    governs(found, effect=100, resistance=shot.resistance(found.resistance), rel=2e-3)


@pytest.mark.parametrize(
    ("top", "bottom", "creep", "length", "eccentricity"),
    [(900, 300, 0, 20_000, 5), (300, 4000, 3, 18_000, -48)],
)
def test_a_column_that_would_stand_under_a_far_greater_load_buckles_on_the_way(
    top, bottom, creep, length, eccentricity
):
    changes = {"concrete": {"f_ck": 50}, "top": [bars(top)], "bottom": [bars(bottom)]}
    changes |= {"creep": creep, "length": length, "eccentricity": eccentricity}
    shot = Shot(changes)
    given = {"b": 280, "h": 320, "area": [top, bottom], "depth": [50, 270], "f_c": 50, "k": shot.k}
    given |= {"eps_c1": shot.peak, "eps_cu": shot.last, "f_y": 500, "E_s": 2e5}
    given |= {"eccentricity": eccentricity, "length": length}
    with np.errstate(invalid="ignore"):  # as for any model
        (N,) = ultimate_load(Column(**{k: np.array(v, float)[..., None] for k, v in given.items()}))
    assert shot.spare(0.998 * N) > 0 > shot.spare(1.002 * N)


HEAVY = {"top": [bars(100)], "bottom": [bars(4000)], "steel": {"f_yk": 240}, "creep": 2}


@pytest.mark.parametrize(
    ("changes", "f_y"),
    [
        (HEAVY | {"length": 330, "eccentricity": -960}, 240),
        ({"top": [bars(100)], "length": 21_000, "eccentricity": -1000}, 500),
        (
            {
                "concrete": {"f_ck": 70},
                "bottom": [bars(4000)],
                "creep": 2,
                "length": 19_600,
                "eccentricity": -525,
            },
            500,
        ),
    ],
)
def test_a_column_that_fails_as_its_bars_yield_errs_on_the_safe_side(changes, f_y):
    found, shot = check(changes), Shot(changes, -1, f_y=f_y)
    assert 0.985 < found.resistance / shot.resistance(found.resistance) < 1.0005


@pytest.mark.parametrize(("area", "creep", "length"), [(4000, 0, 13_500), (100, 2, 28_000)])
def test_a_straight_column_buckles_at_its_tangent_modulus_load(area, creep, length):
    changes = {"top": [bars(area)], "bottom": [bars(area)], "creep": creep, "length": length}
    changes |= {"eccentricity": 0, "steel": {"f_yk": 240}}
    shot = Shot(changes, f_y=240)

    def force(strain):
        return shot.forces(np.array([strain]), 1e-20)[0][0]

    def spare(strain):
        eta, k = strain / shot.peak, shot.k
        tangent = 30 / shot.peak * (k - 2 * eta - (k - 2) * eta**2) / (1 + (k - 2) * eta) ** 2
        stiffness = tangent * 280 * 320**3 / 12 + 2e5 * 2 * area * 110**2
        return math.pi**2 * stiffness / length**2 - force(strain)

    expected = force(brentq(spare, 0, 240 / 2e5)) / 1000
    governs(check(changes), "instability", effect=100, resistance=expected, rel=2e-4)


def test_a_stub_is_shown_bending_towards_its_load():
    changes = {"concrete": {"f_ck": 12}, "top": [bars(4000)], "bottom": [bars(4000)], "length": 440}
    assert check(changes | {"eccentricity": -31}).values["e_0"] == 31
    assert check({"length": 440, "eccentricity": -0.5}).values["e_0"] == 0.5


def test_partial_factors_lower_the_strengths_that_go_in():
    keys = {"format": "partial-factors", "options": {}, "parameters": {"alpha_cc": 0.85}}
    found = check({"eccentricity": 300}, **keys)
    shot = Shot({"eccentricity": 300}, f_c=0.85 * 30 / 1.5, f_y=500 / 1.15)
    governs(found, effect=100, resistance=shot.resistance(1.06 * found.resistance) / 1.06, rel=3e-3)


def test_a_straight_stub_reaches_the_peak_of_the_concrete():
    peak = 0.7 * 30**0.31 / 1000
    squash = (280 * 320 * 30 + 1800 * 2e5 * peak) / 1000
    governs(check({"length": 300, "eccentricity": 0}), effect=100, resistance=squash, rel=1e-5)


@pytest.mark.parametrize(("length", "alpha_h"), [(3000, 1), (6250, 0.8), (12_000, 2 / 3)])
def test_the_imperfection_of_5_2(length, alpha_h):
    found = check({"length": length, "imperfection": None})
    e_i = alpha_h / 200 * length / 2
    assert (found.values["e_i"], found.values["e_0"]) == pytest.approx((e_i, 40 + e_i))


@pytest.mark.parametrize(
    ("changes", "creep"), [({}, (1 / 0.7 - 1) / 0.2), ({"length": 600, "eccentricity": 5}, 0)]
)
def test_creep_that_is_not_given_is_the_worse_of_none_and_the_codes(changes, creep):
    found = result(raw(changes | {"creep": None}))
    given = result(raw(changes | {"creep": creep}))
    assumed = found.checks["resistance"]
    expected = Shot(changes | {"creep": creep}).resistance(assumed.resistance)
    governs(assumed, given.checks["resistance"].mode, effect=100, resistance=expected, rel=1e-3)
    assert assumed.values["eps_c"] == pytest.approx(given.checks["resistance"].values["eps_c"])
    assert (warned(found, "`creep` is not given"), warned(given, "creep")) == (True, False)


def test_the_report_shows_an_equilibrium_that_holds(monkeypatch):
    sides = []
    monkeypatch.setattr(Calc, "balance", lambda _, left, right, *words: sides.append((left, right)))
    check()
    left, right = sides[0]
    assert left == pytest.approx(right)


def test_any_tension_is_not_verified():
    assert "tension" in check(N=-0.5).reason
    assert check(N=0.5).verdict == "pass"


@pytest.mark.parametrize(
    ("f_ck", "f_yk", "verified"),
    [(12, 240, 1), (90, 600, 1), (11.9, 500, 0), (90.1, 500, 0), (30, 239, 0), (30, 601, 0)],
)
def test_the_range_of_strengths(f_ck, f_yk, verified):
    found = check({"concrete": {"f_ck": f_ck}, "steel": {"f_yk": f_yk}})
    assert (found.reason is None) == verified


@pytest.mark.parametrize(
    ("field", "low", "high"),
    [
        ("b", 100, 10_000),
        ("h", 100, 10_000),
        ("length", 300, 100_000),
        ("eccentricity", -10_000, 10_000),
        ("imperfection", 0, 1000),
        ("creep", 0, 8),
    ],
)
def test_an_implausible_field_is_refused(field, low, high):
    assert_range(lambda value: check({field: value}), field, low, high)


def test_an_implausible_load_is_refused():
    assert_range(lambda value: check(N=value), "N", -1e6, 1e6)


def test_bars_may_reach_mid_depth_and_a_fifth_of_the_section():
    fifth = 0.2 * 280 * 320
    assert check({"top": bars(fifth - 900, 160)}).verdict == "pass"
    assert "member.top.axis" in refusal(raw({"top": bars(900, 160.1)}))
    assert "over a fifth" in refusal(raw({"top": bars(fifth - 899)}))
    assert "member.top: the list is empty" in refusal(raw({"top": []}))


def test_what_the_model_declares():
    model = REGISTRY.resistance_models["nonlinear-column"]
    assert {one.name: (one.low, one.high) for one in model.parameters} == {
        "gamma_c": (1, 3),
        "gamma_s": (1, 2),
        "alpha_cc": (0.5, 1),
        "theta_0": (0, 0.02),
    }
    assert [one.name for one in model.parameters if one.partial_factor] == ["gamma_c", "gamma_s"]
    # The CEN/TC 250 ad-hoc group's figures for a nonlinear analysis.
    assert (model.uncertainty.mean, model.uncertainty.cov) == (0.97, 0.14)
    assert (model.samples, model.load_dependent) == (2000, False)
