"""A check under random loads and random variables, as limit states."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

import attrs
import numpy as np

from tiebar._errors import InputError
from tiebar._input.batch import settled
from tiebar._reliability.laws import Constant, Distribution
from tiebar._reliability.limit_state import LimitState
from tiebar._types import Bools, Floats, Ints, Value
from tiebar._verify.growth import grows_as_friction
from tiebar._verify.scenarios import Scenario
from tiebar._verify.target import own_period

if TYPE_CHECKING:
    from tiebar._verify.problem import Problem

# The margin is the logarithm of resistance over effect, kept finite.
_WIDEST = 30.0
_ROW = "_row"
_TAIL = 5.0
# A normal theta_R can fall below zero, where it leaves no resistance and reverses no load.
_NOTHING = 1e-9


@attrs.frozen(eq=False)
class FailureMode:
    """The limit state `theta_R R - theta_E E` of one check under one scenario."""

    name: str
    state: LimitState
    leading: tuple[str, ...]
    """The variables of the action that scatters most."""
    _problem: Problem
    _scenario: Scenario
    _scale: float
    _held: Bools
    """The rows whose resistance grows as friction does, and so is held at the acting loads."""

    @property
    def acts(self) -> bool:
        """Whether the scenario has an effect that the check resists."""
        resists, effects = self._problem.model.resists, self._scenario.effects.values()
        return any(np.any(own[name]) for own in effects for name in resists if name in own)

    def effect(self, x: Mapping[str, Value]) -> Value:
        """Give the size of `theta_E E` at a point, for the first resisted effect that acts."""
        effects = self._scenario.effects.values()
        name = next(
            n for n in self._problem.model.resists if any(np.any(e.get(n, 0)) for e in effects)
        )
        inputs, theta_R = self.inputs(x), _theta_R(self._problem)
        return np.abs(inputs[name]) * x[theta_R] * np.abs(inputs.get(theta_R, 1.0))

    def extremes(self) -> list[dict[str, Value]]:
        """Give `inputs` at the means, and with the loads five deviations out.

        They go out in both tails of the leading load, and together in each sense of each effect.
        """
        laws = self.state.variables
        means = {name: law.mean for name, law in laws.items()}
        ways = [{}, *(dict.fromkeys(self.leading, u) for u in (_TAIL, -_TAIL))]
        ways += _together(self._scenario, laws)
        tails = ({name: laws[name].from_normal(u) for name, u in way.items()} for way in ways)
        return [self.inputs(means | tail) for tail in tails]

    def inputs(self, x: Mapping[str, Value]) -> dict[str, Value]:
        """Give the model's variables and load effects at a point of the limit state's variables.

        The effects include the uncertainties of the models, unless the resistance is held.
        """
        return _inputs(self._problem, self._scenario, x, self._scale, self._held)


def _together(scenario: Scenario, laws: Mapping[str, Distribution]) -> Iterator[dict[str, float]]:
    """Yield the standard normal values of the loads that move each effect farthest, either way."""
    names = list(dict.fromkeys(n for action in scenario.effects for n in scenario.factors[action]))
    u = _TAIL / 2 * np.hstack([np.zeros((len(names), 1)), np.eye(len(names)), -np.eye(len(names))])
    x = {name: laws[name].from_normal(own) for name, own in zip(names, u, strict=True)}
    for values in totals(scenario, x).values():
        moved = np.broadcast_to(values, u.shape[1])
        for sense in (1, -1):
            # A skewed load moves the effect farther in one tail than in the other.
            up, down = np.split(np.maximum(sense * (moved[1:] - moved[0]), 0), 2)
            if (way := np.where(up > down, up, -down)).any():
                yield dict(zip(names, (_TAIL * way / np.linalg.norm(way)).tolist(), strict=True))


def _theta_R(problem: Problem) -> str:
    return f"theta_R_{problem.check}"


def totals(scenario: Scenario, x: Mapping[str, Value]) -> dict[str, Value]:
    """Sum the effects of the actions, each times its random factors."""
    found: dict[str, Value] = {}
    for action, own in scenario.effects.items():
        factor = 1.0
        for name in scenario.factors[action]:
            factor = factor * x[name]
        for name, values in own.items():
            found[name] = found.get(name, 0.0) + factor * values[x.get(_ROW, 0)]
    return found


def _inputs(
    problem: Problem, scenario: Scenario, x: Mapping[str, Value], level: float, held: Bools
) -> dict[str, Value]:
    # Dividing the resistance by a factor is multiplying the whole load state by it.
    theta_R = np.maximum(x.get(_theta_R(problem), 1.0), _NOTHING)
    scale, apart = level * x.get("theta_E", 1.0) / theta_R, {}
    if held.any():  # there these factors would cancel, so `margin` applies them
        apart = {_theta_R(problem): np.where(held[x.get(_ROW, 0)], scale, 1.0)}
        scale = np.where(held[x.get(_ROW, 0)], 1.0, scale)
    loads = settled(totals(scenario, x), scenario.round_off)
    effects = {name: scale * loads.get(name, 0.0) for name in problem.effects}
    return {name: x[name] for name in problem.variables if name in x} | effects | apart


def margin(problem: Problem, inputs: Mapping[str, Value], rows: Ints) -> Floats:
    run = problem.take(rows).evaluate(
        {name: np.broadcast_to(v, rows.shape) for name, v in inputs.items()}, factored=False
    )
    # A load that the model leaves aside is not shown to be carried, so it counts as a failure.
    loaded = sum(np.abs(inputs[name]) for name in problem.model.resists) > 0
    aside = np.where(loaded, np.nan, _WIDEST)
    share = run.utilisation * np.abs(inputs.get(_theta_R(problem), 1.0))
    return np.where(run.applies, np.clip(-np.log(share), -_WIDEST, _WIDEST), aside)


def failure_modes(problem: Problem, scale: float) -> list[FailureMode]:
    theta_R = problem.uncertainty()
    if theta_R is None:
        message = (
            f"model {problem.model.name!r} states no uncertainty of its own. Give a distribution "
            "here."
        )
        raise InputError("variables.theta_R", message)
    variables = {_theta_R(problem): theta_R, **problem.distributions()}
    if theta_E := problem.code.distribution("theta_E"):
        variables["theta_E"] = theta_E
    loaded = [scenario for scenario in problem._scenarios if scenario.effects]
    held = _held(problem, loaded)
    return [_failure_mode(problem, each, variables, scale, held) for each in loaded]


def _held(problem: Problem, scenarios: Sequence[Scenario]) -> Bools:
    """Tell the rows whose resistance grows as friction does, at the means of some scenario."""
    if not problem.model.load_dependent or not scenarios:
        return np.zeros(problem.size, dtype=bool)
    rows, means = np.arange(problem.size), []
    for scenario in scenarios:
        x = {n: law.mean for own in scenario.factors.values() for n, law in own.items()}
        means.append(totals(scenario, x | {_ROW: rows}))
    effects = {
        name: np.hstack([np.broadcast_to(own.get(name, 0.0), rows.shape) for own in means])
        for name in problem.effects
    }
    found = grows_as_friction(problem.take(np.tile(rows, len(means))), effects)
    return np.asarray(found.reshape(len(means), -1).any(axis=0))


def _failure_mode(
    problem: Problem,
    scenario: Scenario,
    variables: Mapping[str, Distribution],
    scale: float,
    held: Bools,
) -> FailureMode:
    loads = {
        name: law for action in scenario.effects for name, law in scenario.factors[action].items()
    }
    # The chance of failure must cover the whole period of the member's own target.
    if (years := own_period(problem)) is not None:
        for name in loads.keys() & scenario.rule.periods.keys():
            periods = float(np.max(years)) / scenario.rule.periods[name]
            loads[name] = loads[name].maximum(max(periods, 1))
    for name in loads.keys() & {*problem.variables, *variables}:
        raise InputError(
            f"actions.{name}", "the member has a variable of this name. Rename the action."
        )
    variables = {**variables, **loads}
    if problem.size > 1:
        variables[_ROW] = Constant(np.arange(problem.size))

    def function(x: Mapping[str, Value]) -> Floats:
        size = max(np.size(value) for value in x.values())
        rows = np.broadcast_to(x.get(_ROW, 0), (size,))
        return margin(problem, _inputs(problem, scenario, x, scale, held), rows)

    def scatter(action: str) -> float:
        size = max(float(np.abs(values).max()) for values in scenario.effects[action].values())
        return size * sum(float(np.max(law.sd)) for law in scenario.factors[action].values())

    random = tuple(scenario.factors[max(scenario.effects, key=scatter)] if scenario.effects else ())
    state = LimitState(function, variables)
    return FailureMode(scenario.name, state, random, problem, scenario, scale, held)
