"""Failures that no slope leads to: beyond a step, or where the limit state has no result."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from tiebar._reliability.first_order import DesignPoints, Margin, points_at
from tiebar._reliability.limit_state import LimitState
from tiebar._types import Floats, Ints, Value

_FARTHEST = 7.0
# A ray that misses the design point meets the surface this much farther out, at most.
_ASKEW = 1.5
_SLACK, _NEARER = 0.3, 0.05
_RANDOM, _CUTS, _ROUNDS, _SPREAD = 24, 8, 5, 0.15
_BANDS, _BLOCK = 16, 200_000


def nearer_failures(
    state: LimitState, known: DesignPoints, toward: Mapping[str, Value] | None = None
) -> DesignPoints:
    """Replace each result of `form` with a nearer failure, if rays from the medians meet one.

    `toward` holds standard normal values, whose arrays give further directions to try.
    """
    own = np.broadcast_arrays(*(np.atleast_1d((toward or {}).get(n, 0.0)) for n in state.names))
    ways, rows = np.array(own, float), np.arange(state.size)
    # Of several searches on one problem, the nearest counts.
    best = rows if state.size > 1 else [np.argmin(np.nan_to_num(np.abs(known.beta), nan=np.inf))]
    u, normal = known._u[:, best], known._normal[:, best]
    u, normal = nearer(state._at, u, normal, np.tile(ways, len(rows)), rows.repeat(ways.shape[1]))
    return points_at(state, u, normal, rows, known.evaluations)


def nearer(
    margin: Margin, u: Floats, normal: Floats, ways: Floats, rows: Ints, limit: float = np.inf
) -> tuple[Floats, Floats]:
    """Give the design points `u` of a batch and their normals, or nearer ones. NaN stands for none.

    `ways` are directions for some `rows`. A failure beyond `limit` does not matter. Where the
    medians fail and FORM has not seen it, there is no point.
    """
    count, size = u.shape
    beta = np.nan_to_num(-(normal * u).sum(axis=0), nan=np.inf)
    failing = _fails(margin, np.zeros_like(u), np.arange(size))
    lost, behind = failing & (beta > 0), ~failing & (beta < 0)  # on the far side of a band
    beta, normal = np.where(behind, -beta, beta), np.where(behind, -normal, normal)
    usual = np.hstack(
        [np.eye(count), -np.eye(count), np.random.default_rng(0).normal(size=(count, _RANDOM))]
    )
    ways = np.hstack([ways, u, np.tile(usual, size)])
    rows = np.hstack([rows, np.arange(size), np.arange(size).repeat(usual.shape[1])])
    lengths = np.linalg.norm(ways, axis=0)
    keep = (lengths > 0) & ~lost[rows] & (beta[rows] > 2 * _NEARER)
    ways, rows = ways[:, keep] / lengths[keep], rows[keep]
    way, reach = _best_rays(margin, ways, rows, beta, normal)
    # FORM may have leapt over a band of failure on the way to its point.
    if len(far := np.flatnonzero(~lost & np.isfinite(beta) & (beta > 2 * _NEARER))):
        ends = beta[far] - _NEARER
        band = _crossings(margin, u[:, far] / beta[far], far, ends, 1, _BANDS)
        won = far[band < reach[far]]
        way[:, won], reach[won] = u[:, won] / beta[won], band[band < reach[far]]
    u, normal = np.where(lost, np.nan, u), np.where(lost, np.nan, normal)
    if len(open_ := np.flatnonzero(reach < np.minimum(beta, limit) + _ASKEW)):
        way, reach = _refined(margin, way[:, open_], reach[open_], open_)
        won = reach < beta[open_] - _NEARER
        u[:, open_[won]], normal[:, open_[won]] = (way * reach)[:, won], -way[:, won]
    return u, normal


def descend(margin: Margin, failures: Floats) -> Floats:
    """Follow the surface from each of some failing points of one problem to its nearest point."""
    reach, rows = np.linalg.norm(failures, axis=0), np.zeros(failures.shape[1], dtype=np.intp)
    way, reach = _refined(margin, failures / reach, reach, rows)
    return way * reach


def _fails(margin: Margin, u: Floats, rows: Ints) -> Value:
    """Tell the points that fail. One with no result counts as a failure."""
    blocks = (slice(start, start + _BLOCK) for start in range(0, len(rows), _BLOCK))
    return np.hstack([np.zeros(0, bool), *(~(margin(u[:, b], rows[b]) > 0) for b in blocks)])


def _best_rays(
    margin: Margin, ways: Floats, rows: Ints, beta: Floats, normal: Floats
) -> tuple[Floats, Floats]:
    """Give each problem's shortest ray to a failure that its tangent plane does not explain."""
    inside = np.minimum(beta[rows] - _NEARER, _FARTHEST)
    explained = beta[rows] + _FARTHEST * (normal[:, rows] * ways).sum(axis=0) < _SLACK
    beyond = np.flatnonzero(~explained & (inside < _FARTHEST))
    each = np.hstack([np.arange(len(rows)), beyond])
    ends = np.hstack([inside, np.full(len(beyond), _FARTHEST)])
    hits = _fails(margin, ways[:, each] * ends, rows[each])
    ways, rows = ways[:, each[hits]], rows[each[hits]]
    found = _crossings(margin, ways, rows, ends[hits], 1)
    way, reach = np.zeros_like(normal), np.full(len(beta), np.inf)
    order = np.argsort(-found, kind="stable")  # the last, and so the shortest, stays
    way[:, rows[order]], reach[rows[order]] = ways[:, order], found[order]
    return way, reach


def _crossings(
    margin: Margin, ways: Floats, rows: Ints, ends: Floats, passes: int, cuts: int = _CUTS
) -> Floats:
    """Give the first multiple of each way that fails, up to its end, or else infinity."""
    low, step, met = np.zeros(len(rows)), ends / cuts, np.zeros(len(rows), dtype=bool)
    for _ in range(passes):
        shares = low[:, None] + step[:, None] * np.arange(1, cuts + 1)
        points = (ways[:, :, None] * shares).reshape(len(ways), -1)
        fails = _fails(margin, points, rows.repeat(cuts)).reshape(-1, cuts)
        met |= fails.any(axis=1)
        low = low + step * np.where(fails.any(axis=1), fails.argmax(axis=1), cuts - 1)
        step = step / cuts
    return np.where(met, low + step * cuts, np.inf)


def _refined(margin: Margin, way: Floats, reach: Floats, rows: Ints) -> tuple[Floats, Floats]:
    """Turn each ray to the normal of the surface. On a plane, 1 / reach is linear in the way."""
    count, size = way.shape
    trial, share = way, np.ones(size)
    aside = _SPREAD * np.hstack([np.zeros((count, 1)), np.eye(count)])
    for _ in range(_ROUNDS):
        fan = trial[:, :, None] + aside[:, None, :]
        ends = np.minimum(2 * reach, np.maximum(reach, _FARTHEST) + 2 * _ASKEW).repeat(count + 1)
        found = _crossings(margin, fan.reshape(count, -1), rows.repeat(count + 1), ends, 3)
        inverse = 1 / np.minimum(found, ends).reshape(size, -1)
        lengths = np.maximum(np.linalg.norm(fan, axis=0), 1e-300)
        radii = found.reshape(size, -1) * lengths
        best = (np.arange(size), radii.argmin(axis=1))
        better = radii[best] < reach
        way = np.where(better, (fan / lengths)[:, *best], way)
        reach, share = np.where(better, radii[best], reach), np.where(better, share, share / 2)
        slope = (inverse[:, 1:] - inverse[:, :1]).T
        trial = way + share * (slope / np.maximum(np.linalg.norm(slope, axis=0), 1e-300) - way)
        trial = trial / np.maximum(np.linalg.norm(trial, axis=0), 1e-300)
    return way, reach
