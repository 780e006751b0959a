"""Saying where a format misses its own target, why, and which format would not."""

from __future__ import annotations

import math

import numpy as np

from tiebar import reliability
from tiebar.plugin import Outcome, Problem
from tiebar_probabilistic._audit import design_factor, index_of, limit_state, sampled_index

_SHORTFALL = 0.3
# The factor for the model, 1.06 to 1.1, stands for one that scatters about this much at most.
_WELL_VALIDATED = 0.1
_START, _SAME = 3.0, 0.06
_SAMPLING = (40_000, 0.1)
"""The most samples, and the cov that is enough."""
_LOADS = ("the loads do not carry their share", "reliability-index")
_TAIL = ("the tail of the resistance, as of another failure mode, lies lower", "probabilistic")
_MODEL = ("the model scatters more than gamma_Rd allows for", "adjusted")
_BOTH = ("the tail of the resistance lies lower than its variation shows", "reliability-index")
_HOW = {"probabilistic": ", with enough samples to read its quantile off"}

Misses = dict[tuple[str, str], tuple[float, float]]
"""For each cause with the format that mends it, the beta that is reached and its target."""


def review(problem: Problem, outcome: Outcome, random: Problem | None) -> None:
    calc, factor = problem.calc, float(np.max(outcome.model_factor))
    design = design_factor(problem, float(outcome.utilisation[0]), factor)
    if not math.isfinite(design):
        calc.warn(True, "it is not audited: no load was found at which its utilisation is 1")
        return
    # In an accident no load has a factor, so no margin on the resistance alone would mend it.
    accident = problem.situation == "accidental"
    misses = _of_the_loads(random, design) if accident and random else {}
    if not misses:
        misses = _of_the_resistance(problem, design, factor)
    if random and not accident:
        # A cause in the resistance lowers this beta too, and explains no more than its own part.
        least = min((beta for beta, _ in misses.values()), default=math.inf) - _SHORTFALL
        further = _of_the_loads(random, design)
        misses |= {cause: found for cause, found in further.items() if found[0] < least}
    for (cause, name), (beta, target) in misses.items():
        calc.warn(
            True,
            "at a utilisation of 1 this format reaches beta {beta:.2f}, not {target:.2f}: "
            f"{cause}. Use the format {name}{_HOW.get(name, '')}",
            beta=beta,
            target=target,
        )
    if misses:
        calc.let("beta_reached", min(beta for beta, _ in misses.values()))
        calc.let("better_format", next(iter(misses))[1] if len(misses) == 1 else _BOTH[1])
    calc.warn(
        accident and not random,
        "in an accident the loads have no factors, so this format may miss its target. Give "
        "[actions], and use the format reliability-index",
    )


def _of_the_resistance(problem: Problem, design: float, factor: float) -> Misses:
    alpha_R, target = (float(np.max(value)) for value in index_of(problem.take(np.arange(1))))
    found, theta = {}, problem.uncertainty()
    if hasattr(problem.options, "V_theta"):  # the format takes the model's scatter in
        found[_BOTH] = _index(limit_state(problem, design, theta)) / alpha_R
    else:
        if any(np.any(law.sd) for law in problem.distributions().values()):
            # A resistance that does not vary lies on the limit, and does not fail.
            found[_TAIL] = _index(limit_state(problem, design * factor * (1 - 1e-9))) / alpha_R
        if theta and (theta.sd > _WELL_VALIDATED * theta.mean or theta.mean < 1):
            beta = _index(limit_state(problem, design, theta)) / alpha_R
            # A tail that misses the target already is not the fault of the model.
            if beta < found.get(_TAIL, math.inf):
                found[_MODEL] = beta
    return {cause: (beta, target) for cause, beta in found.items() if beta < target - _SHORTFALL}


def _index(state: reliability.LimitState) -> float:
    """Add up the chances of the design points that FORM finds from each variable's tails."""
    axes = _START * np.eye(len(state.names))
    starts = np.hstack([np.zeros((len(axes), 1)), axes, -axes])
    points = reliability.form(state, dict(zip(state.names, starts, strict=True)))
    normals, kept = np.array(list(points.alpha.values())).T, list[int]()
    for row in np.argsort(points.beta)[: points.converged.sum()].tolist():
        # Planes that face nearly the same way cut off the same failures.
        if all(normals[row] @ normals[other] < 0.9 for other in kept):
            kept.append(row)
    nearest = reliability.nearer_failures(state, points).beta[0]
    # Otherwise the surface has a corner or a step, or the model has no result beyond it.
    if not (kept and abs(points.beta[kept[0]] - nearest) < _SAME):
        return sampled_index(state, *_SAMPLING)
    return float(reliability.beta_of(-np.expm1(np.log1p(-points.pf[kept]).sum())))


def _of_the_loads(random: Problem, design: float) -> Misses:
    modes = [mode for mode in random.failure_modes(design) if mode.acts]
    betas = (
        point.beta if point else sampled_index(mode.state, *_SAMPLING)
        for mode, point in zip(modes, random.design_points(modes), strict=True)
    )
    beta = min(betas, default=math.inf)
    target = float(np.max(index_of(random)[1]))
    return {_LOADS: (beta, target)} if beta < target - _SHORTFALL else {}
