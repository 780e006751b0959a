"""Sampling around all design points: as sure as `auto` on a smooth problem, in far fewer calls."""

from __future__ import annotations

import numpy as np

from tiebar._reliability import auto, importance
from tiebar._reliability.estimate import Estimate, Run
from tiebar._reliability.first_order import search_from
from tiebar._reliability.laws import special
from tiebar._reliability.mixture import Mixture
from tiebar._reliability.rays import descend
from tiebar._types import Floats

_WIDE, _AXIS = 2.5, 6.0
_ITERATIONS = 40
# A failure this much farther out than the nearest adds under a thousandth to P_f.
_BEYOND = 2.0
_SLACK = 0.3
# Curvature alone seldom puts a failure this far on the safe side of a tangent plane.
_APART = 2.0


def guided(run: Run) -> Estimate:
    """Hand over to `auto` wherever the design points do not explain the failures that are seen."""
    size, count = min(max(run.budget // 200, 100), 1000), run.dimensions
    axes = _AXIS * np.hstack([np.eye(count), -np.eye(count)])
    u = np.hstack([_WIDE * run.random().standard_normal((count, size)), axes])
    failed = u[:, run.margin(u) <= 0]
    run.steps.append(f"widened variables: {failed.shape[1]} failures in {u.shape[1]} samples")
    starts = np.hstack([np.zeros((count, 1)), auto.far_apart(failed) if failed.size else failed])
    points = search_from(run.state, starts, np.zeros(starts.shape[1], dtype=np.intp), _ITERATIONS)
    run.evaluations += points.evaluations
    kept = auto.distinct_rows(points)
    betas, centres = points.beta[kept], points._u[:, kept]
    betas, centres = _with(betas, centres, run.near)
    if len(betas) and betas.min() >= 1:
        betas, centres = _with(betas, centres, _unexplained(run, failed, betas, centres))
    betas, centres = np.sort(betas), centres[:, np.argsort(betas)]
    if not len(betas) or betas[0] < 1:
        return auto.auto(run)
    radii = np.sqrt((failed**2).sum(axis=0))
    if (radii < betas[0] - 0.01).any():
        return auto.auto(run)
    odd = (_clearance(failed, betas, centres) > _SLACK) & (radii < betas[0] + _BEYOND)
    near = betas < betas[0] + _BEYOND
    mixture = _mixture(centres[:, near], betas[near], failed[:, odd])
    estimate, missed = importance.sample(run, mixture, size, watch=True)
    if missed is not None or estimate.pf is None:
        run.steps.append("the design points do not explain the samples")
        return auto.auto(run)
    run.design_points = auto.distinct(points)
    run.steps[-1] += f", around the design points at beta {', '.join(f'{b:.3g}' for b in betas)}"
    return estimate


def _with(betas: Floats, centres: Floats, points: Floats) -> tuple[Floats, Floats]:
    for point in points.T:
        if (np.linalg.norm(centres.T - point, axis=1) > 0.1).all():
            betas = np.append(betas, np.linalg.norm(point))
            centres = np.column_stack([centres, point])
    return betas, centres


def _clearance(u: Floats, betas: Floats, centres: Floats) -> Floats:
    """Tell how far points lie on the safe side of every tangent plane."""
    return np.asarray((betas[:, None] - (centres / betas).T @ u).min(axis=0))


def _unexplained(run: Run, failed: Floats, betas: Floats, centres: Floats) -> Floats:
    """Give the nearest point of another branch of the surface, where a failure shows one.

    Among many variables every sample lies far out, so its distance says little of its branch.
    """
    clearance = _clearance(failed, betas, centres)
    if not (clearance > _APART).any():
        return failed[:, :0]
    odd = failed[:, clearance > _APART]
    # The mean of several failures has less of the noise in the variables that do not matter.
    trials = np.column_stack([odd[:, np.linalg.norm(odd, axis=0).argmin()], odd.mean(axis=1)])
    trials = trials[:, : odd.shape[1]]
    found = descend(lambda u, _: run.margin(u), trials[:, run.margin(trials) <= 0])
    return found[:, _clearance(found, betas, centres) > _SLACK]


def _mixture(centres: Floats, betas: Floats, others: Floats) -> Mixture:
    """Give most samples to the likeliest points, and a few to odd failures and to a wide sphere."""
    likely = np.exp(special().log_ndtr(-betas) - special().log_ndtr(-betas[0]))
    others = auto.far_apart(others) if others.size else others
    count = others.shape[1]
    shares = np.hstack([likely / likely.sum() + 0.1 / len(betas), np.ones(count) / 40, 0.1])
    means = np.hstack([centres, others, np.zeros((len(centres), 1))]).T
    spreads = np.hstack([np.ones(len(means) - 1), 1 + betas[0] ** 2 / len(centres)])
    return Mixture(shares / shares.sum(), means, spreads)
