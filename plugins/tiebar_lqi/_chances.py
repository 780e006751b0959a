"""The probability of failure of many designs at once, for checks in series."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import attrs
import numpy as np

from tiebar import reliability
from tiebar.plugin import FailureMode, Value
from tiebar.reliability import Estimate
from tiebar_lqi._design_points import REMOTE, may_govern, nearest

_MOMENT_SAMPLES = 200
# A resistance this many times its effect, as a logarithm, shows that the effect is absent.
_UNLOADED = 25.0


@attrs.frozen(eq=False)
class Chances:
    """Over the reference period. A design that could not be solved has NaN."""

    betas: Mapping[str, Value]
    independent: Value
    correlated: Value


def _tail(beta: Value) -> Value:
    from scipy.special import ndtr

    return ndtr(-beta)


def both_fail(a: Value, b: Value, rho: Value) -> Value:
    """Give the chance that two correlated normal margins, of indices a and b, both fail."""
    nodes, weights = np.polynomial.legendre.leggauss(32)
    top = np.arcsin(np.clip(rho, -1, 1))
    angle = top * (nodes[:, None] + 1) / 2
    density = np.exp(-(a**2 + b**2 - 2 * a * b * np.sin(angle)) / (2 * np.cos(angle) ** 2))
    joint = _tail(a) * _tail(b) + top / (4 * np.pi) * (weights @ density)
    return np.clip(joint, 0, _tail(np.maximum(a, b)))


def _independent(betas: Mapping[str, Value]) -> Value:
    with np.errstate(divide="ignore"):
        return -np.expm1(sum(np.log1p(-_tail(beta)) for beta in betas.values()))


def _least(betas: Sequence[Value]) -> Value:
    beta = np.min(betas, axis=0)
    return np.where(beta == np.inf, REMOTE, beta)


def by_form(modes: Mapping[str, Sequence[FailureMode]]) -> Chances:
    """Take each check's worst scenario. Ditlevsen's upper bound joins them: exact for two."""
    betas: dict[str, Value] = {}
    alphas: list[dict[str, Value]] = []
    total: Value = 0.0
    for check, scenarios in modes.items():
        points = [nearest(check, mode) for mode in may_govern(check, scenarios)]
        worst = np.argmin([beta for beta, _ in points], axis=0)
        beta = _least([beta for beta, _ in points])
        alpha: dict[str, Value] = {}
        for index, (_, sensitivities) in enumerate(points):
            for name, values in sensitivities.items():
                alpha[name] = np.where(worst == index, values, alpha.get(name, 0.0))
        shared = [
            both_fail(beta, other, sum(alpha[n] * own.get(n, 0.0) for n in alpha))
            for other, own in zip(betas.values(), alphas, strict=True)
        ]
        total = total + _tail(beta) - (np.max(shared, axis=0) if shared else 0.0)
        betas[check] = beta
        alphas.append(alpha)
    return Chances(betas, _independent(betas), np.minimum(total, 1))


def _moment_index(mode: FailureMode, seed: int) -> Value:
    state, logs, margins = mode.state, [], []
    # Every design meets the same samples, so that their order is not left to chance.
    for u in np.random.default_rng(seed).standard_normal((_MOMENT_SAMPLES, len(state.names))):
        x = state.values(np.tile(u[:, None], state.size))
        with np.errstate(all="ignore"):
            logs.append(state.function(x))
            margins.append(mode.effect(x) * np.expm1(logs[-1]))
    # A sample with no effect does not show its resistance.
    loaded = ~(np.array(logs) > _UNLOADED)
    count = loaded.sum(axis=0)
    with np.errstate(all="ignore"):
        mean = np.sum(margins, axis=0, where=loaded) / count
        squares = np.sum((margins - mean) ** 2, axis=0, where=loaded)
        return np.where(count > 1, mean / np.sqrt(squares / (count - 1)), np.inf)


def by_moments(modes: Mapping[str, Sequence[FailureMode]], seed: int) -> Chances:
    """Fit a normal curve to samples of R - E, and take the checks as independent."""
    betas = {
        check: _least([_moment_index(mode, seed) for mode in may_govern(check, scenarios)])
        for check, scenarios in modes.items()
    }
    return Chances(betas, _independent(betas), _independent(betas))


def _worst(check: str, scenarios: Sequence[FailureMode]) -> FailureMode:
    if len(scenarios := may_govern(check, scenarios)) == 1:
        return scenarios[0]
    return min(scenarios, key=lambda mode: nearest(check, mode)[0][0])


def by_sampling(modes: Mapping[str, Sequence[FailureMode]], seed: int) -> Estimate:
    """Sample one design."""
    worst = {check: _worst(check, scenarios) for check, scenarios in modes.items()}
    system = reliability.series(*(mode.state for mode in worst.values()))
    return reliability.estimate(system, "design-points", target_cov=0.02, seed=seed, threads=1)
