"""Members that could not carry the shear which their moments need."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from tiebar._calc.calc import Calc
from tiebar._calc.variables import MissingInputError
from tiebar._errors import PluginError
from tiebar._input.batch import Batch
from tiebar._types import Ints
from tiebar._verify.job import Job
from tiebar._verify.runner import Runner, is_strength

_REASON = (
    "it would fail under the shear that its moments need from {}. Give that shear, or a row on "
    "each side of a moment that acts there"
)


def too_steep(job: Job, batch: Batch) -> Iterator[tuple[str, Ints]]:
    """Yield a reason and each member that a check of shear would fail there, at design values.

    A slope is only a bound on the shear. So it gives no figure, and a pass shows nothing.
    """
    if not batch.slopes or not any(
        len(loads.owner) for loads in (*batch.slopes.given, batch.slopes.actions) if loads
    ):
        return
    runner = Runner(job, batch.slopes)
    for name in job.models(batch.kind):
        # The check itself reports what it lacks.
        with suppress(MissingInputError, PluginError):
            if job.checks is None or name in job.checks:
                for member, label in _failures(runner, name).items():
                    yield f"{name}: {_REASON.format(label)}", np.array([member])


def _failures(runner: Runner, name: str) -> dict[int, str]:
    check, found = runner.check(name), dict[int, str]()
    if is_strength(check.model) and all(e.startswith("V") for e in check.model.resists):
        for rows in runner.design_rows(check):
            failing = np.flatnonzero(runner.problem(check, rows, Calc()).evaluate().utilisation > 1)
            found |= dict(zip(rows.owner[failing].tolist(), rows.labels(failing), strict=True))
    return found
