"""Resistances that grow with the loads as friction does.

A factor on the whole load state would raise them too, and so leave them with no margin.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from tiebar._input import units
from tiebar._types import Bools, Value, pick

if TYPE_CHECKING:
    from tiebar._verify.problem import Problem

_LEVELS = (0.02, 0.3, 0.6, 1.0, 1.5, 2.2, 3.3, 5.0)
"""Growth is tried around these multiples of the loads, as another mode may govern at some."""
_GREAT = (1e6, 1e9)
"""These reach any cap."""
_SLIGHT, _OWN = 1e-4, 0.01
"""With under the share _OWN of its resistance at _SLIGHT loads, a member has none of its own."""
_AROUND, _NOISE = (0.99, 1.0, 1.01), 1e-9


def grows_as_friction(problem: Problem, values: Mapping[str, Value]) -> Bools:
    """Tell the rows whose resistance grows with their loads as friction does.

    It grows as a force, in step, without end, or from nothing, as that of a wall that rocks. That
    leaves a section's moment, which grows with N ever more slowly, to the whole load state.
    """
    scales = (*np.outer(_LEVELS, _AROUND).flat, _SLIGHT, *_GREAT)
    around = len(_LEVELS) * len(_AROUND)
    rows = np.tile(np.arange(problem.size), len(scales))
    own = {name: pick(value, rows) for name, value in values.items()}
    run = problem.take(rows).evaluate(own, factored=False, scale=np.repeat(scales, problem.size))
    R = np.where(np.isfinite(run.resistance), run.resistance, np.nan).reshape(len(scales), -1)
    shares = run.utilisation.reshape(R.shape)
    endless = (shares[-1] < 2 * shares[-2]) | ((R[-2] > 0) & (R[-1] > 2 * R[-2]))
    given = shares[scales.index(1)]
    borrowed = (given > 0) & (_OWN * shares[around] > _SLIGHT * given)
    rise, further = np.diff(R[:around].reshape(-1, 3, problem.size), axis=1).swapaxes(0, 1)
    of_force = [units.dimension(mode.unit) in ("force", "stress") for mode in run.modes]
    levels = slice(1, around, len(_AROUND))
    is_force = np.array(of_force)[run.governing].reshape(R.shape)[levels]
    grows = (is_force & (rise > _NOISE * R[levels])) | (np.abs(further - rise) < _NOISE * rise)
    # Where more load already weakens it, the whole load state is the safer rule.
    return np.asarray((endless | borrowed | grows.any(axis=0)) & ~(rise[_LEVELS.index(1)] < 0))
