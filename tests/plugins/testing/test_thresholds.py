"""Either side of the studies' thresholds. Expected values are closed forms, by EN 1990 D8."""

import math

import pytest

from study_support import fault, hangers, model, normal, study, summary, warned


def fit(ratios, largest=1, **keys):
    """Fit tests of these ratios of observed to predicted. The first has the size `largest`."""
    sizes = [largest] + [1] * (len(ratios) - 1)
    tests = [{"predicted": s, "observed": s * r} for s, r in zip(sizes, ratios, strict=True)]
    return study("model-uncertainty", tests=tests, **keys)


@pytest.mark.parametrize("share", [0.97, 1.03])
@pytest.mark.parametrize(
    ("n", "sd", "allowed"),
    [(5, 0.04, 0.04 / math.sqrt(5)), (25, 0.1, 0.1 / 4), (5, 0.2, 0.05), (5, 0.5, 0.5**2 / 2)],
    ids=["a standard error", "a quarter of sd", "at most 0.05", "a lognormal's own offset"],
)
def test_b_is_replaced_once_the_small_specimens_fall_short_by_more_than(n, sd, allowed, share):
    """One large specimen sets b = 1. The logarithms have the mean -short and the deviation sd."""
    short = share * allowed
    centre, step = -short * n / (n - 1), math.sqrt(sd**2 - n * (short / (n - 1)) ** 2)
    found = fit([1] + [math.exp(centre + step * (-1) ** i) for i in range(n - 1)], largest=1e6)
    assert found.values["V_delta"] == pytest.approx(math.sqrt(math.expm1(sd**2)))
    assert warned(found, "overrates") == (share > 1)


@pytest.mark.parametrize(("b", "far"), [(0.03, True), (0.3, True), (0.4, False), (3, False)])
def test_a_bias_beyond_three_or_a_third_is_named(b, far):
    found = fit([b, b, b])
    assert (found.values["b"], warned(found, "far from 1")) == (pytest.approx(b), far)
    assert not warned(found, "not used")


def test_a_bias_beyond_fifty_is_taken_for_a_slip_of_units():
    assert fit([49.9] * 3).values["b"] == pytest.approx(49.9)
    assert "50.1 times the predicted" in fault(fit, [50.1] * 3)


@pytest.mark.parametrize(("sd", "copied"), [(0.00099, True), (0.00101, False)])
def test_tests_that_scatter_less_than_a_thousandth_give_no_theta_R(sd, copied):
    found = fit([math.exp(-sd), 1, math.exp(sd)])
    assert (warned(found, "do not scatter"), found.values["paste"] is None) == (copied, copied)


@pytest.mark.parametrize(("count", "stated"), [(3, False), (4, True)])
def test_the_target_is_stated_only_beside_a_design_value(count, stated):
    assert ("beta = 3.8" in summary(fit([1] * count))) == stated


def test_any_target_above_zero_is_taken():
    keys = {"parameters": {"beta_target": 0.5}}
    assert fit([0.9, 1, 1.1], **keys).values["beta"] == 0.5
    found = study("proof-load", design_load=1, V_R=0.1, **keys)
    assert found.values["C"] == pytest.approx(1 / (1 - 0.8 * 0.5 * 0.1))


def test_the_tail_of_the_models_uncertainty_sets_the_proof_load():
    """The rod hardly varies, so the design resistance is that of a normal theta_R of cov 0.2."""
    found = study(
        "proof-load",
        hangers(model("rod")),
        design_load=1,
        distribution="lognormal",
        beta=3.8,
        member={"kind": "hanger"},
        effects={"test": {"N": 10}},
        variables={"rod": normal(100, 0.1), "theta_R": normal(1.2, 0.24)},
    )
    assert found.values["C"] == pytest.approx(1 / (1 - 3.04 * 0.2), rel=1e-3)
