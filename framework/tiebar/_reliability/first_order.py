"""Design points: FORM on a batch, and the curvatures of SORM."""

from __future__ import annotations

from collections.abc import Callable, Mapping

import attrs
import numpy as np

from tiebar._reliability.estimate import DesignPoint
from tiebar._reliability.laws import special
from tiebar._reliability.limit_state import LimitState
from tiebar._types import Bools, Floats, Ints, Value

Margin = Callable[[Floats, Ints], Floats]

_DIFFERENCE = 1e-5
_ON_SURFACE = 1e-6
_ALIGNED = 2e-4
_LONGEST_STEP = 5.0
_FARTHEST = 37.0
_ITERATIONS, _BRIEFLY = 150, 40
_HALVINGS = 14
_FEW = 32
_BLOCK = 60_000


@attrs.frozen(eq=False)
class DesignPoints:
    """FORM for each problem of a batch. One that did not converge has NaN throughout."""

    beta: Floats
    point: Mapping[str, Floats]
    alpha: Mapping[str, Floats]
    """Sensitivity factors, positive where more of a variable is safer."""
    evaluations: int
    _u: Floats = attrs.field(repr=False)
    _normal: Floats = attrs.field(repr=False)

    @property
    def converged(self) -> Bools:
        return ~np.isnan(self.beta)

    def of(self, row: int) -> list[DesignPoint]:
        """Give one problem's design point, or none."""
        point, alpha = (
            {n: float(v[row]) for n, v in part.items()} for part in (self.point, self.alpha)
        )
        return [DesignPoint(float(self.beta[row]), point, alpha)] if self.converged[row] else []

    @property
    def pf(self) -> Floats:
        return special().ndtr(-self.beta)  # type: ignore[no-any-return]


def form(state: LimitState, start: Mapping[str, Value] | None = None) -> DesignPoints:
    """Find the design point of every problem of a batch.

    The search starts at the medians, but for the standard normal values in `start`. For one
    problem, arrays there make several searches, each with a row of the result.
    """
    rows = np.arange(state.size)
    *u, rows = np.broadcast_arrays(*((start or {}).get(name, 0.0) for name in state.names), rows)
    several = len(rows) > state.size
    return search_from(state, np.array(u, float), rows, _BRIEFLY if several else _ITERATIONS)


def search_from(
    state: LimitState, start: Floats, rows: Ints, iterations: int = _ITERATIONS
) -> DesignPoints:
    count = 0
    u, normal = np.full((2, *start.shape), np.nan)
    width = max(_BLOCK // (len(start) + 1), 1)
    for first in range(0, len(rows), width):
        block = slice(first, first + width)

        def margin(points: Floats, which: Ints, block: slice = block) -> Floats:
            nonlocal count
            count += len(which)
            return state._at(points, rows[block][which])

        with np.errstate(all="ignore"):
            u[:, block], normal[:, block] = _iterate(margin, start[:, block].copy(), iterations)
    return points_at(state, u, normal, rows, count)


def points_at(state: LimitState, u: Floats, normal: Floats, rows: Ints, count: int) -> DesignPoints:
    """Describe points of the surface by their normals. `count` evaluations have found them."""
    # With correlation, the sensitivities are those of the variables and not of their parts.
    alpha: Value = normal if state._factor is None else np.linalg.solve(state._factor.T, normal)
    with np.errstate(all="ignore"):
        values = state.values(u, rows)
    return DesignPoints(
        beta=-(normal * u).sum(axis=0),
        point={name: values[name] for name in state.names},
        alpha=dict(zip(state.names, alpha / _length(alpha), strict=True)),
        evaluations=count,
        u=u,
        normal=normal,
    )


def _length(vectors: Floats) -> Floats:
    return np.sqrt((vectors**2).sum(axis=0))  # type: ignore[no-any-return]


def _gradient(margin: Margin, u: Floats, g: Floats, rows: Ints) -> Floats:
    count = len(u)
    shifted = (u[:, None, :] + _DIFFERENCE * np.eye(count)[:, :, None]).reshape(count, -1)
    return (margin(shifted, np.tile(rows, count)).reshape(count, -1) - g) / _DIFFERENCE


def _iterate(margin: Margin, u: Floats, iterations: int) -> tuple[Floats, Floats]:
    """Take Hasofer-Lind steps, each shortened until it lowers |u|^2 / 2 + c |g|."""
    found, normals = np.full((2, *u.shape), np.nan)
    rows: Ints = np.arange(u.shape[1])
    g = margin(u, rows).copy()
    for iteration in range(iterations):
        gradient = _gradient(margin, u, g, rows)
        slope = _length(gradient)
        if iteration == 0 and len(flat := np.flatnonzero(slope * 1e3 < np.abs(g))):
            # A start on a saddle or a summit has no slope to follow, so step aside.
            u[:, flat] += 0.5 * np.cos(np.arange(len(u)) + 0.3)[:, None]
            g[flat] = margin(u[:, flat], rows[flat])
            continue
        normal, off = gradient / slope, g / slope
        along = (normal * u).sum(axis=0)
        step = normal * (along - off) - u
        reach = np.maximum(_length(u), 1)
        done = (np.abs(off) < _ON_SURFACE * reach) & (_length(step) < _ALIGNED * reach)
        found[:, rows[done]], normals[:, rows[done]] = (u - normal * off)[:, done], normal[:, done]
        keep = np.flatnonzero(~done & np.isfinite(off) & (reach < _FARTHEST))
        if not len(keep):
            break
        u, g, rows, step = u[:, keep], g[keep], rows[keep], step[:, keep]
        penalty = 2 * np.maximum(reach[keep], np.abs(along - off)[keep]) / slope[keep]
        moved = _line_search(margin, u, g, rows, step, penalty)
        # Where no step helps, the point is as good as the gradient's accuracy allows.
        close = ~moved & (_length(step) < 100 * _ALIGNED * reach[keep]) & (np.abs(off[keep]) < 1e-4)
        found[:, rows[close]], normals[:, rows[close]] = u[:, close], normal[:, keep[close]]
        u, g, rows = u[:, moved], g[moved], rows[moved]
        if not len(rows):
            break
    return found, normals


def _line_search(
    margin: Margin, u: Floats, g: Floats, rows: Ints, step: Floats, penalty: Floats
) -> Bools:
    """Move `u` and `g` in place, and tell which problems moved."""
    merit = (u**2).sum(axis=0) / 2 + penalty * np.abs(g)
    descent = (u * step).sum(axis=0) - penalty * np.abs(g)
    share = np.minimum(_LONGEST_STEP / _length(step), 1)
    moved, open_ = np.zeros(len(rows), dtype=bool), np.arange(len(rows))
    left = _HALVINGS
    while left and len(open_):
        # A few problems try all their shorter steps in one call, since a call may cost the most.
        tries = left if left < _HALVINGS and len(open_) <= _FEW else 1
        each = np.repeat(open_, tries)
        shares = (share[open_, None] / 2.0 ** np.arange(tries)).ravel()
        trial = u[:, each] + shares * step[:, each]
        g_trial = margin(trial, rows[each])
        gain = (trial**2).sum(axis=0) / 2 + penalty[each] * np.abs(g_trial) - merit[each]
        better = (gain <= 0.1 * shares * descent[each]).reshape(-1, tries)
        found = better.any(axis=1)
        taken, first = open_[found], (np.arange(len(open_)) * tries + better.argmax(axis=1))[found]
        u[:, taken], g[taken], moved[taken] = trial[:, first], g_trial[first], True
        open_, left = open_[~found], left - tries
        share[open_] /= 2
    return moved


def curvatures(state: LimitState, points: DesignPoints) -> tuple[Floats, int]:
    """Give the principal curvatures at a design point, positive where they lower P_f."""
    u, normal, h = points._u, points._normal, 2e-3
    count = len(u) - 1
    tangents = np.linalg.svd(normal)[0][:, 1:]
    first, second = np.triu_indices(count)
    ways = (tangents[:, first] + tangents[:, second]) / 2
    g = state._at(u + h * np.hstack([0 * normal, normal, -normal, ways, -ways]))
    bends = (g[3 : 3 + len(first)] + g[3 + len(first) :] - 2 * g[0]) / h**2
    own = bends[first == second]
    hessian = np.zeros((count, count))
    hessian[first, second] = hessian[second, first] = 2 * bends - (own[first] + own[second]) / 2
    if not np.isfinite(g).all():
        return np.full(max(count, 1), np.nan), len(g)
    return np.linalg.eigvalsh(hessian * 2 * h / (g[1] - g[2])).astype(float), len(g)


def second_order(beta: float, kappa: Floats) -> float | None:
    """Give P_f by Hohenbichler's formula, or None where the curvatures make it singular."""
    far, tail = abs(beta), special().ndtr(-abs(beta))
    factors = 1 + np.exp(-(far**2) / 2) / np.sqrt(2 * np.pi) / tail * kappa * (
        1 if beta >= 0 else -1
    )
    if not np.all(factors > 0.1):
        return None
    beyond = float(tail / np.sqrt(factors.prod()))
    return None if beyond >= 1 else beyond if beta >= 0 else 1 - beyond
