"""Resistances that grow with the loads without end, as friction does.

No factor on the whole load state need ever bring them to failure, so it would give no margin.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from tiebar._types import Bools, Value, pick

if TYPE_CHECKING:
    from tiebar._verify.problem import Problem

_SCALES = (1e6, 1e9)
"""Under these multiples of the loads, any bounded resistance has long been passed."""


def grows_without_end(problem: Problem, values: Mapping[str, Value]) -> Bools:
    """Tell the rows whose utilisation settles as their loads grow, at some `values`."""
    rows = np.tile(np.arange(problem.size), len(_SCALES))
    own = {name: pick(value, rows) for name, value in values.items()}
    run = problem.take(rows).evaluate(own, factored=False, scale=np.repeat(_SCALES, problem.size))
    great, greater = run.utilisation.reshape(len(_SCALES), -1)
    return np.asarray((great > 0) & (greater < 2 * great))
