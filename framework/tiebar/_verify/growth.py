"""Resistances that grow with the loads as friction does.

A factor on the whole load state would raise them too, and so leave them with no margin.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from tiebar._input import units
from tiebar._types import Bools, Value, pick
from tiebar._verify.outcome import Outcome

if TYPE_CHECKING:
    from tiebar._verify.problem import Problem

# Under the small multiples of the loads no cap is reached, and under the great ones any is.
_SMALL, _GREAT = (0.01, 0.02, 0.03), (1e6, 1e9)
_WEAKER, _NOISE, _CHANGED = 0.9, 1e-9, 1e-3


def grows_as_friction(problem: Problem, values: Mapping[str, Value]) -> Bools:
    """Tell the rows whose resistance grows without end, or in step and by a property of its own.

    A lever arm gives growth too, but has neither a partial factor nor the scatter of a material.
    """
    run = _scaled(problem, values, (*_SMALL, *_GREAT), factored=False)
    great, greater = run.utilisation.reshape(-1, problem.size)[len(_SMALL) :]
    endless = (great > 0) & (greater < 2 * great)
    with np.errstate(invalid="ignore"):
        rise, further = np.diff(run.resistance.reshape(-1, problem.size)[: len(_SMALL)], axis=0)
        even = (rise > 0) & (np.abs(further - rise) <= _NOISE * rise)
    if (even & ~endless).any():
        weaker = {
            name: _WEAKER * values.get(name, problem.variables[name])
            for name in problem.distributions()
            if units.dimension(problem.unit(name)) not in ("length", "area")
        }
        run = _scaled(problem, {**values, **weaker}, _SMALL[:2], factored=True)
        even &= np.diff(run.resistance.reshape(2, -1), axis=0)[0] < (1 - _CHANGED) * rise
    return np.asarray(endless | even)


def _scaled(
    problem: Problem, values: Mapping[str, Value], scales: tuple[float, ...], *, factored: bool
) -> Outcome:
    rows = np.tile(np.arange(problem.size), len(scales))
    own = {name: pick(value, rows) for name, value in values.items()}
    return problem.take(rows).evaluate(
        own, factored=factored, scale=np.repeat(scales, problem.size)
    )
