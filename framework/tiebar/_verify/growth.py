"""Resistances that grow with the loads as friction does.

A factor on the whole load state would raise them too, and so leave them with no margin.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from tiebar._input import units
from tiebar._types import Bools, Floats, Value, pick
from tiebar._verify.outcome import Outcome

if TYPE_CHECKING:
    from tiebar._verify.problem import Problem

# Growth is tried at the given loads, and at small ones that reach no cap. Great ones reach any.
_STEPS, _GREAT = (0.01, 0.02, 0.03, 0.99, 1.0, 1.01), (1e6, 1e9)
_WEAKER, _NOISE, _CHANGED = 0.9, 1e-9, 1e-3


def grows_as_friction(problem: Problem, values: Mapping[str, Value]) -> Bools:
    """Tell the rows whose resistance grows without end, or in step and by a property of its own.

    A lever arm gives growth too, but has neither a partial factor nor the scatter of a material.
    """
    run = _scaled(problem, values, (*_STEPS, *_GREAT), factored=False)
    (share, later_share), (R, later_R) = (
        each.reshape(-1, problem.size)[len(_STEPS) :] for each in (run.utilisation, run.resistance)
    )
    endless = (later_share < 2 * share) | ((R > 0) & (later_R > 2 * R))
    rise, further = _rises(run, problem.size)
    even = (rise > 0) & (np.abs(further - rise) <= _NOISE * rise)
    if (even & ~endless).any():
        weaker = {
            name: _WEAKER * values.get(name, problem.variables[name])
            for name in problem.distributions()
            if units.dimension(problem.unit(name)) not in ("length", "area")
        }
        run = _scaled(problem, {**values, **weaker}, _STEPS, factored=True)
        less, later = _rises(run, problem.size)
        # A lower cap on the same growth is no lower rate.
        even &= (less < (1 - _CHANGED) * rise) & (later > (1 - _CHANGED) * less) & (less > 0)
    return np.asarray(endless | even.any(axis=0))


def _rises(run: Outcome, size: int) -> Floats:
    """Give the first and the second rise of the resistance within each three of the steps."""
    R = run.resistance[: len(_STEPS) * size].reshape(-1, 3, size)
    return np.diff(np.where(np.isfinite(R), R, np.nan), axis=1).swapaxes(0, 1)


def _scaled(
    problem: Problem, values: Mapping[str, Value], scales: tuple[float, ...], *, factored: bool
) -> Outcome:
    rows = np.tile(np.arange(problem.size), len(scales))
    own = {name: pick(value, rows) for name, value in values.items()}
    return problem.take(rows).evaluate(
        own, factored=factored, scale=np.repeat(scales, problem.size)
    )
