"""The method `design-points`, and FORM from several starts. Expected values are closed forms."""

import math

import numpy as np
import pytest
from scipy import stats

from tiebar.reliability import LimitState, distribution, estimate, form

TAIL = stats.norm.sf
NORMAL = distribution("normal", mean=0, sd=1)
ROOT_2 = math.sqrt(2)
UNEXPLAINED = "the design points do not explain the samples"


def standard(function, count):
    return LimitState(
        lambda x: function(np.array(list(x.values()))), {f"u{i}": NORMAL for i in range(count)}
    )


def either(*betas):
    """The chance that any of some independent variables passes its bound."""
    return 1 - np.prod(TAIL(-np.array(betas)))


def run(function, count, pf):
    found = estimate(standard(function, count), "design-points", samples=400_000, target_cov=0.03)
    assert found.pf == pytest.approx(pf, rel=3 * 0.03, abs=0)
    assert found.warnings == ()
    return found


def ledge(start, beta, count):
    """A plane at `beta`, which steps forward to `start` where u1 is over 1.5."""
    pf = TAIL(start) * TAIL(1.5) + TAIL(beta) * TAIL(-1.5)
    return lambda u: np.where((u[0] > start) & (u[1] > 1.5), -1, beta - u[0]), count, pf


def handed_over(found):
    return any(step.startswith("a first look") for step in found.steps)


@pytest.mark.parametrize(
    ("function", "count", "pf", "betas"),
    [
        pytest.param(lambda u: 4 - u.sum(axis=0) / 3, 9, TAIL(4), [4], id="one"),
        pytest.param(lambda u: 10 - u[0], 2, TAIL(10), [10], id="beyond every widened sample"),
        pytest.param(
            lambda u: 3.5 - abs(u[0] + u[1]) / ROOT_2, 2, 2 * TAIL(3.5), [3.5] * 2, id="two"
        ),
        pytest.param(
            lambda u: np.minimum(3.7 - u[0], 10 * (3.5 + u[1])),
            3,
            either(3.5, 3.7),
            [3.5, 3.7],
            id="no slope leads to the nearer",
        ),
        pytest.param(
            lambda u: np.where(u[1] > 4.1, -1, 4 - u[0]),
            2,
            either(4, 4.1),
            [4],
            id="a step just behind",
        ),
        pytest.param(
            lambda u: np.where(u[1] + u[2] > 3 * ROOT_2, -1, 4 - u[0]),
            15,
            either(3, 4),
            [4],
            id="a nearer step, far from the plane",
        ),
    ],
)
def test_it_samples_around_the_design_points(function, count, pf, betas):
    found = run(function, count, pf)
    assert [point.beta for point in found.design_points] == pytest.approx(betas, rel=1e-4)
    assert not handed_over(found)


@pytest.mark.parametrize(
    ("function", "count", "pf"),
    [
        pytest.param(lambda u: np.where(u[0] > 4, -1, 1), 4, TAIL(4), id="a step has no point"),
        pytest.param(
            lambda u: np.maximum(3 - u[0], 2 - u[1]), 2, TAIL(3) * TAIL(2), id="nor has a corner"
        ),
        pytest.param(lambda u: 0.5 - u[0], 2, TAIL(0.5), id="beta under 1"),
        pytest.param(*ledge(3.3, 5, 2), id="a nearer failure just before the plane"),
    ],
)
def test_it_hands_over_to_auto_before_sampling(function, count, pf):
    found = run(function, count, pf)
    assert handed_over(found)
    assert UNEXPLAINED not in found.steps


def test_a_pf_near_1_keeps_its_chance_of_survival():
    found = run(lambda u: -2 - u[0], 2, TAIL(-2))
    assert handed_over(found)
    assert 1 - found.pf == pytest.approx(TAIL(2), rel=0.3)  # some 90 survivals in 4000 samples


def test_it_hands_over_when_a_sample_shows_another_region():
    # Among 15 variables every widened sample lies far out, so none shows how near the step is.
    found = run(*ledge(2.2, 4, 15))
    assert UNEXPLAINED in found.steps
    assert handed_over(found)


def test_it_hands_over_when_no_samples_are_left_and_gives_only_a_bound():
    found = estimate(standard(lambda u: 4 - u[0], 3), "design-points", samples=100)
    assert UNEXPLAINED in found.steps
    assert found.pf is None
    assert found.pf_upper > TAIL(4)


def test_it_takes_fewer_calls_than_auto():
    state = standard(lambda u: 4 - u.sum(axis=0) / 3, 9)
    guided, auto = (estimate(state, name, target_cov=0.03) for name in ("design-points", "auto"))
    assert guided.evaluations < auto.evaluations / 3


BRANCHES = standard(lambda u: np.minimum.reduce([3 - u[0], 4 + u[0], 5 - u[1]]), 2)


def test_arrays_of_starts_give_a_row_each():
    found = form(BRANCHES, {"u0": np.array([0, -3, 0]), "u1": np.array([0, 0, 4])})
    assert found.beta == pytest.approx([3, 4, 5])
    assert found.point["u0"] == pytest.approx([3, -4, 0], abs=1e-5)
    assert found.alpha["u1"] == pytest.approx([0, 0, -1], abs=1e-5)


def test_a_single_start_holds_for_every_search():
    assert form(BRANCHES, {"u0": np.array([0, -4]), "u1": 4}).beta == pytest.approx([5, 4])


def test_a_start_that_leads_nowhere_spoils_no_other():
    state = standard(lambda u: np.where(u[0] < -1, 1, 3 - u[0]), 2)
    found = form(state, {"u0": np.array([-5, 1])})
    assert found.beta == pytest.approx([math.nan, 3], nan_ok=True)


def test_in_a_batch_each_problem_has_its_own_start():
    """A start is a standard normal value: -1 lies below the mean of 10, and 1 above it."""
    variables = {"x": distribution("normal", mean=10, sd=2), "high": np.array([16, 20])}
    state = LimitState(lambda x: np.minimum(x["high"] - x["x"], x["x"] - 2), variables)
    assert form(state, {"x": np.array([-1, 1])}).point["x"] == pytest.approx([2, 20])
