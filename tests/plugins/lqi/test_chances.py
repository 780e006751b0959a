"""Expected values: scipy's multivariate normal law, for margins that are planes."""

from types import SimpleNamespace

import numpy as np
import pytest
from scipy import integrate, stats

from tiebar.reliability import LimitState, distribution
from tiebar_lqi._chances import both_fail, by_form, by_moments, by_sampling
from tiebar_lqi._design_points import may_govern

tail = stats.norm.sf


def both(a, b, rho):
    def given(u):
        return stats.norm.pdf(u) * tail((b - rho * u) / np.sqrt(1 - rho**2))

    return integrate.quad(given, a, np.inf, epsabs=0, epsrel=1e-10)[0]


def plane(beta, **alpha):
    """A mode with the margin beta + alpha . u, where alpha has a length of one."""
    variables = {name: distribution("normal", mean=0, sd=1) for name in alpha}
    variables["beta"] = distribution("constant", value=np.array(beta, dtype=float))
    state = LimitState(lambda x: x["beta"] + sum(a * x[n] for n, a in alpha.items()), variables)
    return SimpleNamespace(state=state, inputs=lambda x: {})


@pytest.mark.parametrize(
    ("a", "b", "rho", "exact"),
    [
        (3, 4, 0.9, both(3, 4, 0.9)),
        (-1, 0.5, -0.95, both(-1, 0.5, -0.95)),
        (2.5, 1, 0.3, both(2.5, 1, 0.3)),
        # Rounding may put a product of unit vectors beyond 1.
        (1, 2, 1 + 1e-15, tail(2)),
        (-2, 1, -1 - 1e-15, tail(1) - tail(2)),
    ],
)
def test_the_chance_that_both_fail(a, b, rho, exact):
    assert both_fail(*np.array([[a], [b], [rho]], dtype=float)) == pytest.approx(exact, rel=1e-5)


def test_that_chance_stays_between_zero_and_that_of_the_safer_mode():
    a, b, rho = np.reshape(np.meshgrid(np.arange(6.0), np.arange(6.0) + 0.1, [-1, 1]), (3, -1))
    found = both_fail(a, b, rho)
    assert np.all((found >= 0) & (found <= np.minimum(tail(a), tail(b))))


def test_each_design_takes_its_own_worst_scenario_and_its_correlation():
    found = by_form(
        {
            "first": [plane([2, 2, 2], load=0.6, steel=0.8)],
            "second": [
                plane([1.5, 3, 3], load=0.8, wind=0.6),
                plane([3, 1, 1], steel=0.28, snow=0.96),
            ],
        }
    )
    assert found.betas["second"] == pytest.approx([1.5, 1, 1])
    assert found.independent == pytest.approx(1 - (1 - tail(2)) * (1 - tail([1.5, 1, 1])))
    shared = np.array([both(2, 1.5, 0.6 * 0.8), *[both(2, 1, 0.8 * 0.28)] * 2])
    assert found.correlated == pytest.approx(tail(2) + tail([1.5, 1, 1]) - shared, rel=1e-5)


def scenario(margin, effects=lambda x: {}, names="u"):
    laws = {name: distribution("normal", mean=0, sd=1) for name in names}
    return SimpleNamespace(state=LimitState(margin, laws), inputs=effects)


def test_a_scenario_that_hardly_loads_a_design_leaves_its_beta_as_it_is():
    slight = scenario(lambda x: 0.5 + 0 * x["u"])
    found = by_form({"a": [slight, plane([3], x=1)], "b": [slight]})
    assert (found.betas["a"], found.betas["b"]) == (pytest.approx([3]), [8])
    assert found.correlated == pytest.approx([tail(3)])


def test_a_step_is_found_by_rays():
    sudden = scenario(lambda x: np.where(x["u"] > 3, -1.0, 1.0))
    assert by_form({"a": [sudden, plane([4], x=1)]}).betas["a"] == pytest.approx([3], abs=0.01)


@pytest.mark.parametrize("step", [7.5, -7.5])
def test_a_scenario_whose_failure_no_search_can_find_leaves_no_beta(step):
    sudden = scenario(lambda x: np.where(x["u"] / step > 1, -1.0, 1.0))
    assert np.isnan(by_form({"a": [sudden, plane([4], x=1)]}).correlated).all()


def test_a_load_that_helps_at_its_median_is_followed_until_it_turns_the_effect():
    def moment(x):
        return {"M": 2 - x["u"]}

    # The member resists 12 one way and 1 the other: it fails at u = -10, and at u = 3.
    turning = scenario(lambda x: np.where(x["u"] < 2, 10 + x["u"], 3 - x["u"]), moment)
    assert by_form({"a": [turning]}).betas["a"] == pytest.approx([3])
    assert by_sampling({"a": [turning]}, 1).pf == pytest.approx(tail(3), rel=0.08)


@pytest.mark.parametrize(("fails", "beta"), [(3.9, 3.9), (4.1, np.nan)])
def test_a_failure_that_only_a_later_start_finds_counts_if_it_is_near(fails, beta):
    flat = scenario(lambda x: np.where(x["u"] < 2, 1, fails - x["u"]), lambda x: {"M": 2 - x["u"]})
    assert by_form({"a": [flat]}).betas["a"] == pytest.approx([beta], nan_ok=True)


@pytest.mark.parametrize("size", [1, -1, 0.1])
@pytest.mark.parametrize("strength", ["r", "theta_R_a"])
def test_a_resistance_that_drops_as_the_effect_turns_fails_at_the_corner(size, strength):
    """It fails where u > 2 and the strength is below -1.5, which is 2.5 from the origin."""

    def margin(x):
        return np.where(x["u"] < 2, 10 + x["u"], 0.1 * (1.5 + x[strength]))

    dropping = scenario(margin, lambda x: {"M": size * (2 - x["u"])}, ["u", strength])
    assert by_form({"a": [dropping]}).betas["a"] == pytest.approx([2.5], rel=0.01)


def test_a_scenario_is_kept_if_the_wider_one_differs_in_a_law_an_effect_or_a_design():
    def kept(more, **laws):
        alone = scenario(None, lambda x: {"N": np.array([10, 10]), "M": 20, "V": 0}, "uw")
        wider = scenario(None, lambda x: more | {"V": 0}, "uvw")
        wider.state = LimitState(None, {**wider.state.variables, **laws})
        return len(may_govern("a", [wider, alone])) == 2

    double = {"N": np.array([20, 20]), "M": 40}
    assert not kept(double)
    assert kept(double, u=distribution("normal", mean=1, sd=1))
    assert not kept({"N": np.array([20, 10]), "M": np.array([40, 20])})
    assert kept(double | {"M": 20})
    assert kept({"N": np.array([20, 5]), "M": np.array([40, 10])})


@pytest.mark.parametrize("unit", [1, 1e-6])
@pytest.mark.parametrize(("N", "M", "kept"), [(1, 2, 1), (1, 0, 2), (-0.5, -1, 2)])
def test_only_a_scenario_that_another_scales_up_is_left_out(N, M, kept, unit):
    def effects(x):
        return {"N": unit * (10 + x["u"]), "M": unit * (20 + 2 * x["u"])}

    def more(x):
        load = unit * (1 + x["v"])
        return {"N": effects(x)["N"] + N * load, "M": effects(x)["M"] + M * load}

    alone, wider = scenario(None, effects), scenario(None, more, "uv")
    assert may_govern("a", [wider, alone]) == [wider, alone][:kept]


def test_three_checks_take_ditlevsens_upper_bound():
    found = by_form(
        {"a": [plane([1], x=1)], "b": [plane([1.5], y=1)], "c": [plane([2], x=0.6, y=0.8)]}
    )
    bound = tail([1, 1.5, 2]).sum() - tail(1) * tail(1.5) - max(both(1, 2, 0.6), both(1.5, 2, 0.8))
    assert found.correlated == pytest.approx([bound], rel=1e-5)


def test_that_bound_stops_at_certainty():
    assert by_form({name: [plane([-0.5], **{name: 1})] for name in "xyz"}).correlated == [1]


def test_sampling_puts_the_worst_scenario_of_each_check_in_series():
    def mode(beta, name):
        state = LimitState(lambda x: beta + x[name], {name: distribution("normal", mean=0, sd=1)})
        return SimpleNamespace(state=state, inputs=lambda x: {})

    found = by_sampling(
        {"a": [mode(6, "x"), mode(3, "x"), mode(5, "x")], "b": [mode(5, "y"), mode(3, "y")]}, 1
    )
    assert found.pf == pytest.approx(1 - (1 - tail(3)) ** 2, rel=0.06)
    assert 0.015 < found.cov <= 0.02


@pytest.mark.parametrize(
    ("loaded", "beta"),
    [([], 8), ([2], 8), ([2, 4], 2 / np.sqrt(2)), ([2, np.exp(24.9)], 1 / np.sqrt(2))],
)
def test_the_moment_index_needs_two_samples_with_an_effect(loaded, beta):
    """Margins a and b give (a + b) / (sqrt(2) |a - b|). E is 1, or absent where R / E > e^25."""
    ratios = iter(loaded)
    mode = scenario(lambda x: np.log([next(ratios, np.exp(25.1))]))
    mode.effect = lambda x: 1
    assert by_moments({"a": [mode]}, 0).betas["a"] == pytest.approx([beta])
