"""Expected values: the closed form for lognormal R and E, scipy, and brute force."""

import math
import tomllib
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

import tiebar
from support import REGISTRY
from tiebar_lqi import _within_code
from tiebar_lqi._economy import Economy

SLAB = tomllib.loads(REGISTRY.studies["optimum"].examples[0].read_text("utf-8"))
ONE = {"distribution": "constant", "value": 1}
V_R, V_E, GAMMA, OMEGA = 0.3, 0.3, 0.03, 0.02


def lognormal(**changes):
    return {
        "study": "optimum",
        "parameters": {"reference_period": 1},
        "member": {
            "kind": "formula",
            "unit": "kN",
            "resistance": "p * r",
            "values": {"p": 3, "r": 1},
            "partial_factors": {"p": 1, "r": 1},
        },
        "actions": {"load": {"type": "permanent", "E": 1}},
        "variables": {
            "r": {"distribution": "lognormal", "mean": 1, "cov": V_R},
            "permanent": {"distribution": "lognormal", "mean": 1, "cov": V_E},
            "theta_R": ONE,
            "theta_E": ONE,
        },
        "vary": {"values.p": {"low": 1.5, "high": 9, "step": 0.005}},
        "cost": "1000 + 10 * values_p",
        "area": 1,
        "fatalities": 1,
        "discount_rate": GAMMA,
        "icaf": 5000,
        "swtp": 0,
    } | changes


def rate(p):
    return -stats.norm.logcdf(math.log(p) / math.sqrt(math.log((1 + V_R**2) * (1 + V_E**2))))


def least(function):
    return optimize.minimize_scalar(function, bounds=(1.5, 9), method="bounded").x


def test_the_exact_lognormal_optimum():
    best = least(
        lambda p: (1000 + 10 * p) * (1 + OMEGA / GAMMA) + rate(p) * (6000 + 10 * p) / GAMMA
    )
    values = tiebar.run(lognormal()).values
    assert values["design"]["values.p"] == pytest.approx(best, abs=0.005)
    assert values["governs"] == "economy"
    assert values["beta_sampled"] == pytest.approx(stats.norm.isf(rate(best)), abs=0.03)


@pytest.mark.parametrize(("K_1", "target"), [(3e-3, 3.1), (3e-4, 3.7), (3e-5, 4.2)])
def test_the_constraint_meets_the_targets_of_fischer_barnardo_and_faber(K_1, target):
    swtp = 10 * (GAMMA + OMEGA) / K_1
    values = tiebar.run(lognormal(swtp=swtp)).values["least_acceptable"]
    exact = least(lambda p: (GAMMA + OMEGA) * 10 * p + swtp * rate(p))
    assert values["design"]["values.p"] == pytest.approx(exact, abs=0.005)
    # A row of their table spans a factor of ten in K_1, and of 5 in P_f for high variability.
    assert target - 0.5 < values["beta"] < target + 0.1


def test_an_optimum_on_the_edge_is_warned_of():
    found = tiebar.run(lognormal(vary={"values.p": {"values": [2, 2.5]}}))
    assert any("edge" in text for text in found.warnings)


def test_moments_approach_the_exact_index_of_the_difference():
    study = lognormal(method="moments", vary={"values.p": {"values": [3]}})
    assert tiebar.run(study).values["beta_period"] == pytest.approx(
        2 / math.hypot(0.9, 0.3), rel=0.15
    )


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"vary": {"h": {"low": 160, "high": 400, "step": 1e-9}}}, "vary.h.*longer steps"),
        ({"vary": {"depth": {"values": [1]}}}, "vary.depth"),
        ({"vary": {"h": {"values": [1]}}}, "vary"),
        ({"cost": "price * h"}, "cost"),
        ({"cost": "-h"}, "cost"),
        ({"sweep": {"member.spam": [1]}}, "sweep.member.spam"),
        ({"life_quality": None}, "life_quality|icaf"),
    ],
)
def test_refusals(changes, words):
    with pytest.raises(tiebar.InputError, match=words):
        tiebar.run(SLAB | changes)


def test_the_slab_that_is_within_the_code_passes_a_check_of_its_own():
    values = tiebar.run(SLAB).values
    member = SLAB["member"] | values["within_code"]["design"]
    case = {"code": "en1992", "member": member, "actions": SLAB["actions"]}
    assert tiebar.check(case).verdict == "pass"
    assert values["designs"] == 13 * 10 * 38
    assert values["beta_sampled"] == pytest.approx(values["beta"], abs=0.1)


@given(st.lists(st.tuples(st.integers(1, 50), st.integers(1, 50)), min_size=1, max_size=12))
def test_the_constraint_equals_a_comparison_of_every_pair(designs):
    cost, risk = np.array(designs, dtype=float).T
    economy = Economy(
        cost=cost,
        demolition=0,
        fatalities=1,
        rate=risk,
        discount=0.25,
        obsolescence=0.25,
        icaf=1,
        swtp=2,
    )
    expected = [
        not any((r2, c2) < (r, c) and 0.5 * (c2 - c) < 2 * (r - r2) for c2, r2 in designs)
        for c, r in designs
    ]
    assert economy.acceptable.tolist() == expected


def test_the_best_design_within_the_code_is_the_optimum_of_those_that_pass(monkeypatch):
    monkeypatch.setattr(_within_code, "_FIRST_BLOCK", 1)
    random = np.random.default_rng(1)
    for share in np.linspace(0, 1, 40):
        (cost, risk), passes = random.uniform(1, 50, (2, 30)), random.random(30) < share
        verdicts = [SimpleNamespace(verdict="pass" if one else "not-verified") for one in passes]
        trials = SimpleNamespace(
            check=lambda some, own=verdicts, **keys: [own[row] for row in some["row"]]
        )
        rates = {"discount": 0.25, "obsolescence": 0.25, "icaf": 0, "swtp": 200}
        economy = Economy(cost=cost, demolition=0, fatalities=1, rate=risk / 100, **rates)
        rows = np.flatnonzero(passes).tolist()
        acceptable = [
            i
            for i in rows
            if not any(0 < 2 * (risk[i] - risk[j]) > 0.5 * (cost[j] - cost[i]) for j in rows)
        ]
        best = min(acceptable, key=lambda i: cost[i] * (2 + risk[i] / 25), default=None)
        assert _within_code.best_within_code(trials, {"row": np.arange(30)}, economy) == best
