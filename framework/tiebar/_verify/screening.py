"""Sorting out the failure modes of a check: those that hardly load it, and FORM on the rest."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import chain, combinations
from typing import TYPE_CHECKING

import numpy as np

from tiebar._reliability.estimate import DesignPoint
from tiebar._reliability.first_order import search_from
from tiebar._reliability.laws import Constant, Normal
from tiebar._reliability.limit_state import LimitState
from tiebar._reliability.rays import nearer
from tiebar._types import Floats, Ints, Value
from tiebar._verify.random_loads import FailureMode, margin
from tiebar._verify.reversal import nearest_failures

if TYPE_CHECKING:
    from tiebar._verify.problem import Problem

_SLIGHT = 0.02
"""Below this share of the worst mode's utilisation, or of 1, a mode hardly loads the member."""
_START, _FAR = 3.0, 7.0
_MATTERS = 1.5
"""A failure this much farther out than the nearest of all modes adds next to nothing."""
_STARTS, _ITERATIONS = 3, 40


def without_slight(problem: Problem, modes: Sequence[FailureMode]) -> list[FailureMode]:
    """Leave out the modes in which no search for failure would end."""
    if len(modes) < 2:
        return list(modes)
    rows = np.arange(problem.size)
    points = [mode.extremes() for mode in modes]
    inputs, firsts = list(chain(*points)), np.cumsum([0, *map(len, points[:-1])])
    joined = {
        name: np.hstack([np.broadcast_to(each[name], rows.shape) for each in inputs])
        for name in inputs[0]
    }
    run = problem.take(np.tile(rows, len(inputs))).evaluate(joined, factored=False)
    shares = run.utilisation.reshape(-1, problem.size).max(axis=1)
    least = _SLIGHT * np.fmin(np.fmax.reduce(shares[firsts]), 1)
    slight = np.maximum.reduceat(shares, firsts) < least
    return [mode for mode, out in zip(modes, slight, strict=True) if not out]


def design_points(problem: Problem, modes: Sequence[FailureMode]) -> list[DesignPoint | None]:
    """Search all modes in the same runs of the model, each from several starts."""
    if not modes:
        return []
    state = _side_by_side(problem, modes)
    trials = [_trials(problem, mode, len(state.names)) for mode in modes]
    starts, owners = _starts(state, trials)
    found = search_from(state, starts, owners, _ITERATIONS)
    u, normal = np.full((2, len(state.names), len(modes)), np.nan)
    for index in np.unique(owners[found.converged]).tolist():
        # The far side of a band of failure faces the other way, and has a negative beta.
        best = np.nanargmin(np.where(owners == index, np.abs(found.beta), np.nan))
        u[:, index], normal[:, index] = found._u[:, best], found._normal[:, best]
    known = [None if np.isnan(point[0]) else point for point in u.T]
    for index, jump in enumerate(nearest_failures(state, modes, known)):
        reach = np.inf if jump is None else np.linalg.norm(jump)
        if reach < np.nan_to_num(-normal[:, index] @ u[:, index], nan=np.inf):
            u[:, index], normal[:, index] = jump, -np.asarray(jump) / reach
    ways = [_ways(problem, mode, *pair) for mode, pair in zip(modes, trials, strict=True)]
    rows = np.repeat(np.arange(len(modes)), list(map(len, ways)))
    limit = np.fmin.reduce(-(normal * u).sum(axis=0), initial=np.inf) + _MATTERS
    u, normal = nearer(state._at, u, normal, np.vstack(ways).T, rows, limit)
    return [
        None if np.isnan(at[0]) else _point(mode, float(-along @ at), at, along)
        for mode, at, along in zip(modes, u.T, normal.T, strict=True)
    ]


def _ways(problem: Problem, mode: FailureMode, near: Floats, far: Floats) -> Floats:
    """Give directions for rays: the starts, those with a low theta_R, and pairs of strengths."""
    axes = np.eye(near.shape[1])
    own = axes[: len(mode.state.names)][np.isin(mode.state.names, list(problem.variables))]
    pairs = [a + b for a, b in combinations([*own, *-own], 2)]
    return np.vstack([near, far, far - _FAR / 2 * axes[0], *pairs])


def _point(mode: FailureMode, beta: float, u: Floats, normal: Floats) -> DesignPoint:
    names = mode.state.names
    values, alpha = mode.state.values(u[: len(names)]), zip(names, normal.tolist(), strict=False)
    return DesignPoint(beta, {name: float(values[name]) for name in names}, dict(alpha))


def _side_by_side(problem: Problem, modes: Sequence[FailureMode]) -> LimitState:
    """Make a batch of the modes, in standard normal variables. Some use only the first few."""
    names = [f"u{i}" for i in range(max(len(mode.state.names) for mode in modes))]

    def function(x: Mapping[str, Value]) -> Floats:
        u = np.array([x[name] for name in names])
        owners = np.broadcast_to(x["mode"], u.shape[1:])
        inputs: dict[str, Floats] = {}
        for index in np.unique(owners).tolist():
            mode, part = modes[index], owners == index
            for name, value in mode.inputs(mode.state.values(u[:, part])).items():
                inputs.setdefault(name, np.empty(len(owners)))[part] = value
        return margin(problem, inputs, np.zeros(len(owners), dtype=np.intp))

    normals = dict.fromkeys(names, Normal(0.0, 1.0))
    return LimitState(function, {**normals, "mode": Constant(np.arange(len(modes)))})


def _starts(state: LimitState, pairs: Sequence[tuple[Floats, Floats]]) -> tuple[Floats, Ints]:
    """Start at the medians, in the tail of the leading load, and in the worst tails of the rest.

    No slope leads to the failure under an effect that has reversed, so also start far out in each
    sense of each effect, if the member fails there.
    """
    trials = [np.vstack(pair) for pair in pairs]
    owners = np.repeat(np.arange(len(pairs)), list(map(len, trials)))
    margins, chosen = state._at(np.vstack(trials).T, owners), []
    for index, own in enumerate(trials):
        tails, ends = np.split(margins[owners == index], [len(pairs[index][0])])
        worst = 2 + np.argsort(tails[2:], kind="stable")[:_STARTS]
        chosen.append(own[[0, 1, *worst, *(len(tails) + np.flatnonzero(ends <= 0))]])
    return np.vstack(chosen).T, np.repeat(np.arange(len(pairs)), list(map(len, chosen)))


def _trials(problem: Problem, mode: FailureMode, count: int) -> tuple[Floats, Floats]:
    names = mode.state.names
    axes = np.eye(count)[: len(names)]
    lead = np.isin(names, mode.leading) @ axes
    # A mode of failure may need a poor material and a high load together.
    loaded = np.outer(np.isin(names, list(problem.variables)), lead) / 2
    near = _START * np.vstack([0 * lead, lead, loaded + axes, loaded - axes])
    inputs = mode.inputs(mode.state.values(_START * np.hstack([axes.T, -axes.T])))
    ways = [np.zeros((0, count))]
    for effect in problem.effects:
        up, down = np.split(np.broadcast_to(inputs[effect], 2 * len(names)), 2)
        middle = np.median([up, down])
        for sense in (1, -1):
            # A skewed load moves the effect farther in one tail than in the other.
            gains = np.maximum(sense * (np.array([up, down]) - middle), 0)
            if (way := np.where(gains[0] > gains[1], gains[0], -gains[1]) @ axes).any():
                ways.append(way[None] / np.linalg.norm(way))
    return near, _FAR * np.unique(np.vstack(ways).round(1), axis=0)
