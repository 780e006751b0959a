"""Expected values: C = 1 / (b (1 - alpha_R beta V_R)), EN 1990 D8, and GOST 8829's factors."""

import math

import numpy as np
import pytest
from scipy import stats

from study_support import (
    assert_range,
    captions,
    fault,
    hangers,
    model,
    study,
    summary,
    table,
    uncertainty,
    units,
    warned,
)
from tiebar.plugin import Problem

GOST = {"S240": 1.25, "S400": 1.3, "S500": 1.35, "S800": 1.35, "S1200": 1.4, "compression": 1.6}


def run(**keys):
    return study("proof-load", **{"design_load": "200 kN"} | keys)


def test_every_value_of_a_normal_resistance():
    found = run(V_x=[0.06, 0.08], V_delta=0.1, b=0.95, beta=3)
    V_rt = math.sqrt(1.0036 * 1.0064 - 1)
    V_R = math.sqrt(1.0036 * 1.0064 * 1.01 - 1)
    C = 1 / (0.95 * (1 - 2.4 * V_R))
    expected = {"C": C, "eta": 1, "control_load": 200 * C, "V_R": V_R, "beta": 3}
    expected |= {"V_rt": V_rt, "V_delta": 0.1, "b": 0.95}
    assert {name: found.values[name] for name in expected} == pytest.approx(expected)
    assert summary(found) == f"Each specimen must carry {200 * C:.5g} kN."
    assert units(found) == {"control_load": "kN"}
    assert not any(warned(found, words) for words in ("safer", "raised", "eta lowers", "costly"))


def test_a_small_load_without_a_unit():
    found = run(design_load=0.001, V_R=0.125, beta=5)
    assert summary(found) == "Each specimen must carry 0.002."
    assert not warned(found, "safer")


@pytest.mark.parametrize(
    ("beta", "tests", "k_d"),
    [
        (3.8, None, 3.04),
        # Table D2 is for a fractile of 0.001. A stricter target takes its own.
        (3.8, 8, stats.t.isf(0.001, 7) * math.sqrt(9 / 8)),
        (4.5, 8, stats.t.isf(stats.norm.sf(3.6), 7) * math.sqrt(9 / 8)),
    ],
)
def test_a_lognormal_resistance_follows_d8(beta, tests, k_d):
    found = run(V_x=[0.2], V_delta=0.1, distribution="lognormal", beta=beta, model_tests=tests)
    rt, delta = math.log(1.04), math.log(1.01)
    Q = math.sqrt(rt + delta)
    assert found.values["C"] == pytest.approx(
        math.exp((0.8 * beta * rt + k_d * delta) / Q + Q**2 / 2)
    )


def test_no_load_proves_a_normal_resistance_that_may_be_zero():
    assert run(V_R=0.2499, beta=5).values["C"] == pytest.approx(2500)
    keys = {"parameters": {"alpha_R": 1}, "V_R": 0.75, "beta": 4 / 3}
    assert "no load proves beta = 1.33333 " in fault(run, **keys)


@pytest.mark.parametrize(
    ("V_R", "eta"), [(0.025, 0.95), (0.05, 0.9), (0.08, 0.85), (0.14, 0.75), (0.2, 0.7)]
)
def test_the_papers_relief_for_specimens_is_that_of_table_4(V_R, eta):
    found, C = run(V_R=V_R, specimens=3, rule="paper"), 1 / (1 - 3.04 * V_R)
    assert (found.values["eta"], found.values["control_load"]) == pytest.approx(
        (eta, 200 * eta * C)
    )
    assert warned(found, f"the default rule gives {200 * C:.5g} kN")
    assert warned(found, "eta lowers the load")
    assert not warned(found, "not used")


@pytest.mark.parametrize("b", [1.01, 1.99, 2.01])
def test_the_papers_relief_for_bias_stops_at_the_design_load(b):
    found = run(V_R=0.125, beta=5, b=b, rule="paper")
    assert (found.values["C"], found.values["control_load"]) == pytest.approx(
        (2 / b, max(400 / b, 200))
    )
    assert warned(found, "Without b, C is 2.000")
    several = run(V_R=0.125, beta=5, b=b, rule="paper", specimens=3)
    assert warned(several, "the default rule gives 400 kN")
    assert warned(found, "raised to the design load") == (b > 2)


def test_by_default_neither_lowers_the_load_and_both_are_named():
    found = run(V_R=0.125, beta=5, b=1.15, specimens=3, consequence_class="CC3")
    assert (found.values["eta"], found.values["control_load"]) == pytest.approx((1, 400))
    assert warned(found, "not used: b, consequence_class, specimens")
    assert "A bias above 1 counts as 1" in summary(found)
    assert not warned(run(V_R=0.125, b=0.99, consequence_class="CC3"), "not used")


@pytest.mark.parametrize(
    ("keys", "below"),
    [
        ({"V_R": 0.057, "failure": "S400"}, "1.3 (S400)"),
        ({"V_R": 0.06, "failure": "S240"}, None),
        ({"V_R": 0.07}, "1.4 (S1200), 1.6 (compression)"),
        ({"V_R": 0.11, "failure": "compression"}, None),
        ({"V_R": 0.11, "failure": "compression", "rule": "paper", "specimens": 2}, "1.6 (comp"),
    ],
)
def test_a_factor_below_that_of_gost_is_warned_of(keys, below):
    assert warned(run(beta=5, **keys), f"GOST 8829, {below or ''}") == bool(below)


@pytest.mark.parametrize(
    ("keys", "idle"),
    [
        ({"specimens": 2}, True),
        ({"b": 1}, False),
        ({"failure": "S400"}, False),
        ({"code": "en1992"}, False),
    ],
)
def test_only_a_key_that_is_given_in_vain_is_named(keys, idle):
    assert warned(run(V_R=0.1, **keys), "not used") == idle


def test_a_factor_equal_to_that_of_gost_is_not_below_it():
    found = run(V_x=[0], V_delta=0, failure="S400", parameters={"proof_factor": 1})
    assert (found.values["C"], found.values["C_gost"], warned(found, "GOST")) == (1, 1, False)


def test_without_scatter_the_control_load_is_the_design_load():
    found = run(V_x=[0], V_delta=0)
    assert (found.values["control_load"], warned(found, "raised")) == (200, False)


@pytest.mark.parametrize("failure", [None, "S400", "compression"])
def test_the_factors_of_gost_8829_stand_beside(failure):
    found = run(V_R=0.1, failure=failure)
    assert found.values.get("C_gost") == GOST.get(failure)
    assert table(found, "GOST") == [
        pytest.approx({"Failure by": name, "C": C, "Control load": 200 * C})
        for name, C in GOST.items()
        if failure in (None, name)
    ]


def test_a_profile_without_them_shows_none():
    found = run(V_R=0.1, code="en1992", failure="S500")
    assert (captions(found), warned(found, "not used: failure")) == ([], True)


HANGERS = hangers(
    model("rod", uncertainty=uncertainty(0.95, 0.05)),
    model(
        "weld",
        lambda x, code, calc: np.where(x.weld > 0, x.weld, np.nan),
        uncertainty=uncertainty(0.9, 0.1),
    ),
)
COVS = {"rod": 0.04, "weld": 0.12}


def hanger(rod, weld, loads=None, covs=COVS, **keys):
    variables = {
        name: {"distribution": "normal", "mean": "nominal", "cov": cov}
        for name, cov in covs.items()
    }
    member = {"kind": "hanger", "rod": rod, "weld": weld}
    keys |= {"member": member, "effects": {"test": loads or {"N": 100}}, "variables": variables}
    return run(**{"registry": HANGERS} | keys)


def factor(V_rt, V_delta, b):
    return 1 / (b * (1 - 3.04 * math.sqrt((1 + V_rt**2) * (1 + V_delta**2) - 1)))


def test_a_member_gives_the_scatter_of_the_check_that_fails_first():
    found = hanger(rod=400, weld=300)
    expected = {"V_rt": 0.12, "V_delta": 0.1, "b": 0.9, "C": factor(0.12, 0.1, 0.9)}
    assert found.values["check"] == "weld"
    assert {name: found.values[name] for name in expected} == pytest.approx(expected, rel=2e-3)
    assert not warned(found, "a specimen that fails in")


def test_a_later_check_that_calculation_shows_safe_is_only_named():
    found = hanger(300, 500)
    (text,) = [text for text in found.warnings if "fails in weld needs C" in text]
    assert float(text.split()[-1]) == pytest.approx(factor(0.12, 0.1, 0.9), rel=2e-3)
    assert found.values["C"] == pytest.approx(factor(0.04, 0.05, 0.95), rel=2e-3)


# The design resistances are 0.78 rod and 0.55 weld.
@pytest.mark.parametrize(("rod", "weld"), [(300, 400), (100, 170)])
def test_a_later_check_sets_the_load_if_it_is_weaker_in_its_tail_or_than_the_loads(rod, weld):
    found = hanger(rod, weld)
    assert found.values["C"] == pytest.approx(factor(0.12, 0.1, 0.9), rel=2e-3)
    assert "C is that of weld, though rod fails first" in summary(found)


@pytest.mark.parametrize(("rule", "b"), [(None, 1), ("paper", 1.2)])
def test_a_models_own_bias_lowers_the_load_by_the_papers_rule_alone(rule, b):
    biased = hangers(model("rod", uncertainty=uncertainty(1.2, 0.1)))
    found = hanger(300, 300, registry=biased, rule=rule)
    assert found.values["C"] == pytest.approx(factor(0.04, 0.1, b), rel=2e-3)


@pytest.mark.parametrize(("beta", "load_dependent"), [(3.8, False), (5.5, True)])
def test_a_mode_that_governs_only_in_the_tail_sets_the_load(beta, load_dependent):
    """The lesser of two normal strengths has a closed form: the weld's tail, the rod's median."""
    keys = {"uncertainty": uncertainty(1, 0.05), "load_dependent": load_dependent, "samples": 8000}
    both = hangers(model("rod", lambda x, *_: np.minimum(x.rod, x.weld), **keys))
    found = hanger(300, 420, covs=COVS | {"rod": 0.01}, registry=both, beta=beta, V_delta=0)
    assert found.values["C"] == pytest.approx(300 / (420 * (1 - 0.8 * beta * 0.12)), rel=0.015)
    assert "C follows the sampled tail" in summary(found)


def test_the_bias_counts_in_which_check_fails_first():
    """The weld carries 0.9 * 310 = 279 on average, and the rod 0.95 * 300 = 285."""
    found = hanger(300, 310, b=0.8)
    assert (found.values["check"], found.values["b"]) == ("weld", 0.8)


def test_a_later_check_is_safe_once_its_design_resistance_is_above_the_loads():
    """The rod has 0.78 * 130 = 101, and the weld 0.55 * 220 = 121, against 100."""
    assert hanger(130, 220).values["check"] == "rod"


@pytest.mark.parametrize(("own", "idle"), [(0.9, False), (1.2, True)])
def test_a_bias_above_one_has_a_use_if_it_replaces_one_below(own, idle):
    biased = hangers(model("rod", uncertainty=uncertainty(own, 0.1)))
    assert warned(hanger(300, 300, registry=biased, b=1.1), "not used: b") == idle


def test_a_costly_model_gives_its_variation_alone():
    found = hanger(300, 300, registry=hangers(model("rod", samples=50)))
    assert warned(found, "too costly to sample its tail")


def test_a_check_has_its_own_target():
    found = hanger(400, 300, parameters={"beta_target": {"weld": 4.5, "default": 3.8}})
    assert (found.values["beta"], warned(found, "not used")) == (4.5, False)


def test_a_check_in_which_nothing_varies_is_refused():
    assert "varies" in fault(hanger, 300, 400, covs={"weld": 0.12})


def test_a_later_check_that_needs_the_same_is_not_named(monkeypatch):
    monkeypatch.setattr(Problem, "sample", lambda problem, *row: np.array([1.8, 2, 2.2]))
    twins = hangers(model("rod"), model("weld"))
    assert not warned(hanger(300, 300, registry=twins), "a specimen that fails in")


def test_a_given_bias_and_scatter_replace_the_models():
    values = hanger(400, 300, b=0.8, V_delta=0, checks=["rod"]).values
    assert (values["check"], values["C"]) == ("rod", pytest.approx(factor(0.04, 0, 0.8), rel=2e-3))


def test_the_variation_is_that_of_a_sample_and_not_of_a_population(monkeypatch):
    monkeypatch.setattr(Problem, "sample", lambda problem, *row: np.array([1.8, 2, 2.2]))
    assert hanger(400, 300).values["V_rt"] == pytest.approx(0.1)


@pytest.mark.parametrize("loads", [{"V": 100}, {"N": 100}])
def test_a_member_without_a_resistance_is_refused(loads):
    assert "member: it has no resistance" in fault(hanger, 300, 0, loads, {"rod": 0.04})


def test_a_model_without_an_uncertainty_is_refused(monkeypatch):
    monkeypatch.setattr(Problem, "uncertainty", lambda problem: None)
    assert "variables.theta_R: missing" in fault(hanger, 400, 300)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"V_R": 0.1, "design_load": 0}, "give a load above zero"),
        ({}, "give one of V_R"),
        ({"V_R": 0.1, "V_x": [0.1]}, "give one of V_R"),
        ({"V_R": 0.1, "variables": {}}, "variables: it belongs to a [member]"),
        ({"V_R": 0.1, "parameters": {"beta_target": 0}}, "a test needs one above zero"),
        ({"V_R": 0.1, "member": {}}, "give one of V_R"),
        ({"V_R": 0.1, "V_delta": 0.1}, "holds the model's scatter already"),
        ({"V_R": 0.1, "model_tests": 9}, "holds the model's scatter already"),
        ({"V_x": [0.1], "V_delta": 0.1, "model_tests": 9}, "model_tests: it needs distribution"),
    ],
)
def test_refusals(keys, words):
    assert words in fault(run, **keys)


@pytest.mark.parametrize(
    ("field", "low", "high"),
    [
        ("specimens", 1, 3),
        ("V_R", 0.001, 1),
        ("V_x", 0, 1),
        ("V_delta", 0, 1),
        ("b", 0.2, 3),
        ("model_tests", 4, 1e6),
        ("beta", 0.1, 8),
    ],
)
def test_the_range_of_a_field(field, low, high):
    assert_range(lambda value: run(**{field: value}), field, low, high)


def test_the_range_of_a_profiles_factor():
    assert_range(lambda v: run(V_R=0.1, parameters={"proof_factor": v}), "proof_factor", 1, 3)


@pytest.mark.parametrize(("keys", "idle"), [({"b": 1, "V_delta": 0.1}, True), ({"b": 1}, False)])
def test_a_theta_R_that_the_study_replaces_is_named(keys, idle):
    member = {"kind": "formula", "unit": "kN", "steel": "B500B", "resistance": "f_y"}
    theta = {"theta_R": {"distribution": "lognormal", "mean": 0.8, "cov": 0.2}}
    found = run(member=member, effects={"u": {"E": 100}}, variables=theta, **keys)
    assert warned(found, "variables.theta_R") == idle
