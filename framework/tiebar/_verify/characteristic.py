"""The characteristic value of each variable: on the side of its distribution that is worse."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from tiebar._types import Floats, Value
from tiebar._verify.resistance import is_unfavourable, load_factor

if TYPE_CHECKING:
    from tiebar._verify.problem import Problem

_FRACTILE = 0.05
# In a run that cannot be made again, a given value that is undercut this often may stand for it.
_ROUNDED = 0.075
_STRENGTHS = ("f_c", "f_y")
_NOISE = 1e-6


def characteristic_values(problem: Problem) -> dict[str, Value]:
    laws, given = problem.distributions(), dict(problem.variables)
    ends = {
        name: (
            np.minimum(law.quantile(_FRACTILE), given[name]),
            np.maximum(law.quantile(1 - _FRACTILE), given[name]),
        )
        for name, law in laws.items()
    }
    high: dict[str, Value] = {name: is_unfavourable(problem, name) for name in laws}
    unsure = [name for name in laws if np.any(ends[name][0] != ends[name][1])]
    if problem.model.outside:  # each trial is a run, so what is declared is believed
        unsure = [name for name in unsure if not high[name] and name not in _STRENGTHS]
    if problem.model.outside and not given.get("repeatable"):
        for name in (name for name in laws if not high[name]):
            share = laws[name].cdf(given[name])
            if name in unsure:
                problem.calc.require(
                    share <= _ROUNDED,
                    f"the given {name} is no 5 % value of its distribution, and no run can show "
                    "which way is worse. Give that value, or list it as `unfavourable`",
                )
            low = _either(share <= _ROUNDED, given[name], ends[name][0])
            ends[name] = (low, given[name])
    elif unsure:
        high = _by_trial(problem, ends, high, unsure)
    values = _chosen(ends, high)
    return {name: value for name, value in values.items() if np.any(value != given[name])}


def _either(where: Value, one: Value, other: Value) -> Value:
    """Choose row by row. A single value stays one, if all rows agree."""
    return one if np.all(where) else np.where(where, one, other) if np.any(where) else other


def _chosen(ends: Mapping[str, tuple[Value, Value]], high: Mapping[str, Value]) -> dict[str, Value]:
    return {name: _either(high[name], upper, lower) for name, (lower, upper) in ends.items()}


def _by_trial(
    problem: Problem,
    ends: Mapping[str, tuple[Value, Value]],
    high: dict[str, Value],
    names: list[str],
) -> dict[str, Value]:
    """Move each variable to its other end, at the load that fails the member. Keep what harms."""
    for _ in names:
        trial = partial(_harms, problem, ends, high, _failing_scale(problem, _chosen(ends, high)))
        harms = trial([{name: True} for name in names])
        # Each trial of an outside solver is a run, so it gets one round for all variables.
        turns = (harms > _NOISE) & (problem.model.outside | (harms == harms.max(axis=0)))
        if not problem.model.outside:
            turns |= _harm_together(trial, names, harms, ~turns.any(axis=0))
        for name, turn in zip(names, turns, strict=True):
            high[name] = _either(turn, np.logical_not(high[name]), high[name])
        if not turns.any() or problem.model.outside:
            break
    return high


def _failing_scale(problem: Problem, values: Mapping[str, Value]) -> Floats:
    if not problem.model.load_dependent:
        return np.ones(problem.size)
    scale = load_factor(problem, values, factored=False)
    return np.where(np.isfinite(scale) & (scale > 0), scale, 1.0)


def _harm_together(
    trial: Callable[[list[dict[str, Value]]], Floats],
    names: list[str],
    harms: Floats,
    settled: Value,
) -> Value:
    """Tell the variables that change nothing alone, where their other ends together do harm."""
    idle = (np.abs(harms) <= _NOISE) & settled
    if idle.sum(axis=0).max() < 2:
        return False
    return idle & (trial([dict(zip(names, idle, strict=True))]) > _NOISE)


def _harms(
    problem: Problem,
    ends: Mapping[str, tuple[Value, Value]],
    high: Mapping[str, Value],
    scale: Floats,
    moves: list[dict[str, Value]],
) -> Floats:
    """Give the share by which each move of some variables to their other ends raises each row."""
    usual = _chosen(ends, high)
    sides = (
        {n: np.logical_xor(up, move.get(n, False)) for n, up in high.items()} for move in moves
    )
    trials = [usual, *(_chosen(ends, side) for side in sides)]
    values = {
        name: np.hstack([np.broadcast_to(trial[name], scale.shape) for trial in trials])
        for name in usual
    }
    rows = np.tile(np.arange(problem.size), len(trials))
    run = problem.take(rows).evaluate(values, factored=False, scale=scale[rows], run="sample")
    before, *others = np.where(run.applies, run.utilisation, 0.0).reshape(len(trials), -1)
    with np.errstate(all="ignore"):
        harms = np.nan_to_num(np.array(others) / before - 1, nan=0.0)
    # An end at which the model gives no result is not shown to be the better one, if it passes.
    return np.where(np.isnan(others) & ~np.isnan(before) & (scale >= 1), np.inf, harms)
