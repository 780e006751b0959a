"""Which scenarios `reliability-index` samples, and which run of the model it records.

A lognormal strength under fixed loads has an exact index. Other indices are supplied here.
"""

import math

import attrs
import numpy as np
import pytest
from scipy import stats

from study_support import FIXED, ONE, hangers, lognormal, model
from support import case, result
from tiebar import reliability
from tiebar.plugin import Problem
from tiebar.reliability import DesignPoint, Estimate

LOAD = {"g": {"type": "permanent", "N": 100}}
# By FORM, each reaches beta 4 under that load.
STRENGTHS = dict.fromkeys(("rod", "weld"), lognormal(0.1, 100 * math.exp(0.4)))
ROD = model("rod")


def check(*models, actions=LOAD, **options):
    variables = FIXED | STRENGTHS | {"snow": ONE, "wind": ONE}
    keys = {"format": "reliability-index", "actions": actions, "options": options}
    return result(case(base={"kind": "hanger"}, variables=variables, **keys), hangers(*models))


@pytest.mark.parametrize(
    ("method", "seen", "beta"),
    [
        ("importance", [4.051], 4),
        ("sorm", [4.051], 4),
        ("importance", [4.049], 4.5),
        ("importance", [4, 5], 4.5),
        ("auto", [5], 4.5),
    ],
)
def test_form_holds_where_a_method_has_missed_its_design_point(method, seen, beta, monkeypatch):
    points = tuple(DesignPoint(own, {}, {}) for own in seen)
    found = Estimate(method=method, pf=stats.norm.sf(4.5), design_points=points)
    monkeypatch.setattr(reliability, "estimate", lambda *arguments, **keys: found)
    assert check(ROD, method=method).checks["rod"].resistance == pytest.approx(beta, rel=1e-5)


@pytest.mark.parametrize(
    ("by_form", "by_sampling"),
    [([3, 3.1, 4, 6, 7], [2.7, 3.1, 2.5, 6, 7]), ([3, 6, 7, 8, None], [3, 6, 7, 8, 2.5])],
    ids=["FORM is far off in one of two", "FORM fails in the last"],
)
def test_a_scenario_that_form_may_have_misjudged_is_sampled(by_form, by_sampling, monkeypatch):
    search, pfs = Problem.design_points, {}

    def points(problem, modes):
        pfs.update(zip((id(mode.state) for mode in modes), stats.norm.sf(by_sampling), strict=True))
        pairs = zip(search(problem, modes), by_form, strict=True)
        return [beta and attrs.evolve(point, beta=beta) for point, beta in pairs]

    def estimate(state, method, **keys):
        return Estimate(method=method, pf=pfs[id(state)])

    monkeypatch.setattr(Problem, "design_points", points)
    monkeypatch.setattr(reliability, "estimate", estimate)
    actions = LOAD | {name: {"type": name, "N": 1} for name in ("snow", "wind")}
    assert check(ROD, actions=actions).checks["rod"].resistance == pytest.approx(2.5)


def within(least, name="rod"):
    """A model that has no result for a design strength below `least`."""

    def function(x, code, calc):
        strength = calc.let("R", x[name] / code.gamma_s)
        return np.where(strength < least, np.nan, strength)

    return model(name, function)


@pytest.mark.parametrize(("least", "R"), [(95, 100), (105, 100 * math.exp(0.405))])
def test_the_steps_are_at_the_design_point_or_else_the_means_and_have_no_factors(least, R):
    found = check(within(least), beta=3).checks["rod"]
    assert (found.verdict, found.values["R"]) == ("pass", pytest.approx(R, rel=1e-4))


@pytest.mark.parametrize("order", [1, -1])
def test_a_system_is_not_verified_if_any_of_its_checks_has_no_result(order):
    """The rod's model ends at beta 3.51, short of the target, and nothing is known beyond."""
    found = check(*[within(105), model("weld")][::order])
    verdicts = {name: own.verdict for name, own in found.checks.items()}
    assert verdicts == {"rod": "not-verified", "weld": "pass", "system": "not-verified"}
