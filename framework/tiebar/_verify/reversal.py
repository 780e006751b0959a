"""Failure where a load effect changes its sign. FORM misses a resistance that jumps there."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from tiebar._reliability.limit_state import LimitState
from tiebar._types import Floats
from tiebar._verify.random_loads import FailureMode, totals

_FARTHEST = 7.0
_STEPS = 40
# How far to go from the reversal: on with the load, or aside to a poorer resistance.
_BEYOND = np.hstack([0, np.geomspace(0.03, _FARTHEST, 40)])


def nearest_failures(
    state: LimitState, modes: Sequence[FailureMode], known: Sequence[Floats | None]
) -> list[Floats | None]:
    """Give each mode's nearest point that fails beyond a reversal, if it has one.

    `state` holds the modes side by side, and `known` their design points so far.
    """
    count, trials, owners = len(state.names), [], []
    for index, (mode, point) in enumerate(zip(modes, known, strict=True)):
        reach = _FARTHEST if point is None else float(np.linalg.norm(point))
        for turn in _reversals(mode, count):
            if np.linalg.norm(turn) < reach:
                onward, aside = turn / np.linalg.norm(turn), _sideways(turn, point)
                for way in (onward, aside, (onward + aside) / 2**0.5):
                    trials.append(turn + np.outer(_BEYOND, way))
                    owners += [index] * len(_BEYOND)
    if not trials:
        return [None] * len(modes)
    u, rows = np.vstack(trials), np.array(owners)
    radii = np.where(state._at(u.T, rows) > 0, np.inf, np.linalg.norm(u, axis=1))
    nearest = (np.where(rows == index, radii, np.inf) for index in range(len(modes)))
    return [u[own.argmin()] if np.isfinite(own.min()) else None for own in nearest]


def _sideways(turn: Floats, point: Floats | None) -> Floats:
    """Give a direction towards failure that leaves the reversed effect as it is."""
    way = -np.eye(len(turn))[0] if point is None else point.copy()  # the first is theta_R
    way[np.abs(turn) > 1e-3] = 0
    return way / max(float(np.linalg.norm(way)), 1e-300)


def _reversals(mode: FailureMode, count: int) -> Iterator[Floats]:
    """Yield the likeliest point at which each effect has just changed its sign."""
    size = len(mode.state.names)
    around = np.hstack([np.zeros((size, 1)), 1e-4 * np.eye(size)])
    for effect in dict.fromkeys(name for own in mode._scenario.effects.values() for name in own):
        u, usual = np.zeros(size), 0.0
        for _ in range(_STEPS):
            values = totals(mode._scenario, mode.state.values(u[:, None] + around))[effect]
            values = np.broadcast_to(values, size + 1)
            usual, slope = usual or values[0], (values[1:] - values[0]) / 1e-4
            if not (usual and slope.any()):
                break
            # It aims a little past zero, and so past what counts as round-off.
            last, u = u, slope * (slope @ u - values[0] - 1e-3 * usual) / (slope @ slope)
            u *= min(1.0, 2 * _FARTHEST / float(np.linalg.norm(u)))
            if np.linalg.norm(u - last) < 1e-5:
                break
        if u.any():
            yield np.pad(u, (0, count - size))
