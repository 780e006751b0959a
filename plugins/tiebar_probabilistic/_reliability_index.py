"""The format `reliability-index`: beta of theta_R R - theta_E E against its target."""

from __future__ import annotations

import math
from collections.abc import Sequence
from statistics import NormalDist

import attrs
import numpy as np

from tiebar import fields, reliability
from tiebar.plugin import (
    FailureMode,
    InputError,
    Outcome,
    Parameter,
    Problem,
    SafetyFormat,
    Table,
    Value,
)
from tiebar.reliability import DesignPoint, Estimate, LimitState
from tiebar_probabilistic._presentation import sensitivity_figure, variable_table
from tiebar_probabilistic._reliability_study import Sampling

BETA_TARGET = Parameter("beta_target", "target reliability index", low=-3, high=8)

_TARGET_COV = 0.03
# The scenarios this near to the worst by FORM are sampled, but no more than a few of them.
_NEAR, _FEW = 0.5, 4
# So near, two scenarios differ only in the names of like actions, or in a trifling one.
_ALIKE = 0.002
# Where FORM is this far off, any is near that could add a thousandth to P_f.
_CURVED, _NEGLIGIBLE = 0.25, 1.5
_LISTED = 20
# A mode in which no search finds a failure is reported with this beta.
_REMOTE = 9.0


@attrs.frozen(kw_only=True)
class Options(Sampling):
    method: str = fields.choice(*reliability.METHODS, doc="method", default="design-points")
    beta: float | None = fields.quantity("", 0.1, 8, doc="target reliability index", default=None)


@attrs.frozen
class _Mode:
    """A scenario with its design point."""

    mode: FailureMode
    point: DesignPoint | None
    estimate: Estimate | None = None
    searched: bool = False

    @property
    def rough(self) -> float:
        return self.point.beta if self.point else math.nan

    @property
    def beta(self) -> float:
        found = self.estimate
        if found is not None and found.beta is not None and math.isfinite(found.beta):
            # These two see only the design point that FORM reaches from the medians.
            blind = found.method in ("importance", "sorm") and not self.searched
            missed = blind and all(own.beta > self.rough + 0.05 for own in found.design_points)
            return min(found.beta, self.rough) if missed and found.design_points else found.beta
        if found is not None and found.pf == 1:  # every sample failed
            least = min(found.pf_lower or 0.5, 1 - 1e-15)
            return float(np.fmin(self.rough, -NormalDist().inv_cdf(least)))
        if found is None or self.rough > _REMOTE:
            return self.rough
        # auto also searches with variables seven times as wide, far beyond this bound.
        return _REMOTE if self.searched and found.pf_upper and self.point is None else math.nan


def _may_apply(mode: FailureMode, problem: Problem) -> bool:
    return any(problem.evaluate(x, factored=False).applies.any() for x in mode.extremes())


def _sample(state: LimitState, problem: Problem, near: DesignPoint | None = None) -> Estimate:
    options = problem.options
    exact = options.samples is not None and options.method in ("monte-carlo", "lhs")
    return reliability.estimate(
        state,
        options.method,
        samples=options.samples or 20 * problem.model.samples,
        target_cov=options.target_cov or (None if exact else _TARGET_COV),
        seed=options.seed,
        threads=1,
        near=[near] if near else [],
    )


def _target(problem: Problem) -> Value:
    return problem.target_beta() if problem.options.beta is None else problem.options.beta


def _conclude(problem: Problem, run: Outcome, beta: float, estimate: Estimate | None) -> Outcome:
    calc = problem.calc
    target = float(calc.let("beta_t", _target(problem), text="target"))
    calc.let("beta", beta, text="reliability index")
    calc.let("pf", math.erfc(beta / math.sqrt(2)) / 2, text="probability of failure")
    if estimate is not None:
        calc.let("evaluations", estimate.evaluations, text=f"of the model, by {estimate.method}")
        remote = estimate.pf is None and beta >= _REMOTE
        for warning in ["failure is too remote to sample"] if remote else estimate.warnings:
            calc.warn(True, warning)
    if estimate is not None and estimate.pf_lower and estimate.pf_upper and estimate.pf_upper < 1:
        low, high = (-NormalDist().inv_cdf(pf) for pf in (estimate.pf_upper, estimate.pf_lower))
        calc.let("beta_lower", low, text="95 % interval")
        calc.let("beta_upper", high, text="95 % interval")
        calc.warn(
            low < target < high,
            "the target lies within the 95 % interval of beta. Lower target_cov",
        )
    calc.require(not math.isnan(beta), "no reliability index was found")
    return attrs.evolve(
        run.replace(effect=target, resistance=beta, unit=""), applies=np.ones(1, dtype=bool)
    )


def _worst_first(modes: Sequence[_Mode]) -> list[_Mode]:
    return sorted(modes, key=lambda mode: mode.rough if mode.point else -math.inf)


def _relevant(modes: Sequence[_Mode], problem: Problem) -> list[_Mode]:
    """Sample the scenarios that FORM cannot solve, and those that it finds near the worst."""
    method = problem.options.method
    if method == "form":
        return list(modes)
    least, sampled = np.fmin.reduce([mode.rough for mode in modes]), list[_Mode]()
    for mode in _worst_first(modes):
        solved = [each for each in sampled if each.point]
        curved = any(abs(each.beta - each.rough) > _CURVED for each in solved)
        if len(solved) == _FEW or mode.rough > least + (_NEGLIGIBLE if curved else _NEAR):
            break
        if solved and mode.rough - solved[-1].rough < _ALIKE:
            continue
        found = _sample(mode.mode.state, problem, mode.point)
        searched = method in ("auto", "design-points")
        sampled.append(attrs.evolve(mode, estimate=found, searched=searched))
    return sampled


def _recorded(problem: Problem, worst: _Mode) -> Outcome:
    """Run the model at the design point, where its own verdict on its range is taken too."""
    means = {name: law.mean for name, law in worst.mode.state.variables.items()}
    if worst.point:
        inputs = worst.mode.inputs(means | dict(worst.point.point))
        unknown = np.isnan(problem.evaluate(inputs, factored=False).utilisation[0])
        # All that the model cannot judge has counted as a failure, so a pass holds regardless.
        if not (unknown and worst.beta >= float(_target(problem.take(np.arange(1))))):
            title = "At the design point, without partial factors"
            return problem.evaluate(inputs, factored=False, record=title)
    return problem.evaluate(worst.mode.inputs(means), factored=False, record="At the mean values")


def verify(problem: Problem) -> Outcome:
    calc = problem.calc
    if problem.model.outside:
        raise InputError(
            "format",
            "it takes thousands of runs, too many for an outside solver. Use probabilistic.",
        )
    nominal = problem.evaluate(factored=False)
    modes = [mode for mode in problem.failure_modes() if mode.acts]
    if not any(_may_apply(mode, problem) for mode in modes):
        return attrs.evolve(nominal, applies=np.zeros(1, dtype=bool))
    screened = list(map(_Mode, modes, problem.design_points(modes)))
    sampled = _relevant(screened, problem)
    worst = min(sampled, key=lambda mode: -math.inf if math.isnan(mode.beta) else mode.beta)
    state = worst.mode.state
    run = _recorded(problem, worst)
    calc.warn(
        problem.situation == "accidental" and "persistent" in problem.model.situations,
        "the accident is taken as certain, and the target as that of the consequence class",
    )
    if worst.point:
        calc.let("beta_form", worst.rough, text="by FORM alone")
        calc.attach(sensitivity_figure(worst.point))
    calc.let("scenarios", len(screened), text="of Turkstra's rule")
    calc.attach(variable_table(state, worst.point))
    betas = {id(mode.mode): mode.beta for mode in sampled if mode.estimate}
    listed = _worst_first(screened)[:_LISTED]
    rows = [(mode.mode.name, mode.rough, betas.get(id(mode.mode))) for mode in listed]
    calc.attach(
        Table("Scenarios of Turkstra's rule", ("Actions", "beta by FORM", "beta by sampling"), rows)
    )
    outcome = _conclude(problem, run, worst.beta, worst.estimate)
    return attrs.evolve(outcome, combination=worst.mode.name, detail=(problem.check, worst))


def system(outcomes: Sequence[Outcome], problem: Problem) -> Outcome:
    """Put the checks in series, each under its own worst scenario. They share their variables."""
    checks: dict[str, _Mode] = dict(outcome.detail for outcome in outcomes)
    rows = [(name, mode.mode.name, mode.beta) for name, mode in checks.items()]
    problem.calc.attach(Table("Failure modes", ("Check", "Actions", "beta"), rows))
    chances = [math.erfc(mode.beta / math.sqrt(2)) / 2 for mode in checks.values()]
    least, most = max(chances), min(sum(chances), 1 - 1e-15)
    beta, estimate = min(mode.beta for mode in checks.values()), None
    if math.isnan(sum(chances)):
        beta = math.nan
    elif least > 0:
        # Where one mode has nearly all of it, their sum is a safe bound and closer than a sample.
        pf = most
        if most > 1.05 * least:
            estimate = _sample(
                reliability.series(*(m.mode.state for m in checks.values())), problem
            )
            pf = min(max(estimate.pf or most, least), most)
        beta = min(beta, -NormalDist().inv_cdf(pf))
    # A check without a result leaves the system without one, wherever it stands.
    run = max(outcomes, key=lambda own: bool(np.isnan(own.resistance).item()))
    outcome = _conclude(problem, run.named("series system"), beta, estimate)
    return attrs.evolve(outcome, combination=" or ".join(checks))


RELIABILITY_INDEX = SafetyFormat(
    name="reliability-index",
    title="Reliability index",
    verify=verify,
    options=Options,
    parameters=(BETA_TARGET,),
    random_loads=True,
    system=system,
)
