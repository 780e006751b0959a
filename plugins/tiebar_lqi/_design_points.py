"""FORM on one scenario of many designs, where the loads may oppose each other."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import product

import numpy as np

from tiebar import reliability
from tiebar.plugin import FailureMode, Value

REMOTE = 8.0
"""The beta of a check in which no failure is found that far out."""
_CORNER = 4.0
_STARTS = (2.0, 3.0, 4.0, 5.0, 6.0)


def _point(mode: FailureMode, u: Mapping[str, Value]) -> dict[str, Value]:
    each = (np.atleast_1d(u.get(name, 0.0)) for name in mode.state.names)
    return mode.state.values(np.array(np.broadcast_arrays(*each)))


def _margin(mode: FailureMode, u: Mapping[str, Value]) -> Value:
    with np.errstate(all="ignore"):
        return np.broadcast_to(mode.state.function(_point(mode, u)), mode.state.size)


def _effects(mode: FailureMode, u: Mapping[str, Value]) -> dict[str, Value]:
    x = _point(mode, u)
    return {name: value for name, value in mode.inputs(x).items() if name not in x}


def _reversals(check: str, mode: FailureMode) -> Iterator[dict[str, float]]:
    """Yield a start for each effect that a load lessens: in its tail, it may turn the effect."""
    usual = _effects(mode, {})
    # theta_R divides all effects, and so turns none.
    raised = {n: _effects(mode, {n: 1.0}) for n in mode.state.names if n != f"theta_R_{check}"}
    for effect, value in usual.items():
        sign = np.where(value < 0, -1, 1)
        opposed = [n for n, own in raised.items() if np.any(sign * (own[effect] - value) < 0)]
        if opposed:
            starts = (dict.fromkeys(opposed, u) for u in _STARTS)
            turned = (u for u in starts if np.all(sign * _effects(mode, u)[effect] < 0))
            start = next(turned, dict.fromkeys(opposed, _STARTS[-1]))
            yield {name: u + 0.5 for name, u in start.items()}
        # A load that scatters widely may turn it from its lower tail.
        adding = [n for n, own in raised.items() if np.any(sign * (own[effect] - value) > 0)]
        for name, u in product(adding, _STARTS):
            if np.any(sign * _effects(mode, {name: -u})[effect] < 0):
                yield {name: -u - 0.5}
                break


def _covers(wider: FailureMode, mode: FailureMode) -> bool:
    """Tell whether one scenario is another with more of the same loads, in every design."""
    names = mode.state.names
    if not set(names) < set(wider.state.names):
        return False
    for u in ({}, *({name: _CORNER} for name in names)):
        x, y = _point(mode, u), _point(wider, u)
        if not all(np.array_equal(x[name], y[name]) for name in names):
            return False
        own, more = _effects(mode, u), _effects(wider, u)
        size, grown = (sum(map(np.abs, effects.values())) for effects in (own, more))
        alike = (np.allclose(more[name] * size, own[name] * grown, atol=0) for name in own)
        if not (np.all(grown >= size) and all(alike)):
            return False
    return True


def may_govern(check: str, scenarios: Sequence[FailureMode]) -> list[FailureMode]:
    """Leave out the scenarios that cannot fail a design unless another one does."""
    return [
        mode
        for mode in scenarios
        if not any(_covers(other, mode) for other in scenarios) or any(_reversals(check, mode))
    ]


def _is_remote(mode: FailureMode) -> Value:
    """Tell which designs stand with each variable far out in turn, and with all of them poor."""
    tails = {n: [_margin(mode, {n: u}) for u in (-REMOTE, REMOTE)] for n in mode.state.names}
    corner = {name: np.where(low < high, -_CORNER, _CORNER) for name, (low, high) in tails.items()}
    return np.all(np.vstack([_margin(mode, corner), *tails.values()]) > 0, axis=0)


def _beyond_a_turn(check: str, mode: FailureMode, effect: str, usual: Value) -> Value:
    """Give the beta of failing just after an effect has turned, where the resistance may jump."""
    state = mode.state

    def unturned(x: Mapping[str, Value]) -> Value:
        return mode.inputs(x)[effect] / x["_usual"] + 0.01

    # Designs may differ in the size and the sense of the effect, so each turns from its own.
    turn = reliability.form(reliability.LimitState(unturned, {**state.variables, "_usual": usual}))
    loads = {
        name: np.where(turn.converged, turn.point[name], state.variables[name].mean)
        for name, alpha in turn.alpha.items()
        if name not in (f"theta_R_{check}", "theta_E") and np.any(np.abs(alpha) > 1e-6)
    }
    if not loads or loads.keys() == set(state.names):
        return np.inf
    rest = reliability.LimitState(state.function, {**state.variables, **loads})
    with np.errstate(all="ignore"):
        stands = rest.function(rest.values(np.zeros((len(rest.names), rest.size)))) > 0
    beta = np.hypot(turn.beta, np.where(stands, reliability.form(rest).beta, 0))
    return np.where(np.isnan(beta), np.inf, beta)


def nearest(check: str, mode: FailureMode) -> tuple[Value, dict[str, Value]]:
    """Give each design's beta and sensitivities.

    Beta is infinite where the scenario hardly loads a design, and NaN where it is not known.
    """
    starts = {tuple(start.items()): start for start in ({}, *_reversals(check, mode))}
    points = [reliability.form(mode.state, start) for start in starts.values()]
    toward = {n: np.array([u.get(n, 0.0) for u in starts.values()]) for n in mode.state.names}
    points.append(reliability.nearer_failures(mode.state, points[0], toward))
    betas = np.array([point.beta for point in points])
    best, rows = np.where(np.isnan(betas), np.inf, betas).argmin(axis=0), np.arange(mode.state.size)
    alpha = {
        name: np.nan_to_num([point.alpha[name] for point in points])[best, rows]
        for name in mode.state.names
    }
    beta = betas[best, rows]
    # A point that a later start finds says nothing of the failure that the first search missed.
    if (missed := np.isnan(betas[0])).any():
        doubtful = missed & ~(beta < _CORNER) & ~_is_remote(mode)
        beta = np.where(doubtful, np.nan, np.where(np.isnan(beta), np.inf, beta))
    for effect, usual in _effects(mode, {}).items() if len(starts) > 1 else ():
        if np.any(usual):
            beta = np.minimum(beta, _beyond_a_turn(check, mode, effect, np.asarray(usual)))
    return np.where(np.isnan(_margin(mode, {})), np.nan, beta), alpha
