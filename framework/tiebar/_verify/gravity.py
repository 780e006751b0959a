"""Load effects whose sign cannot be that of a weight on the member."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from tiebar._input.batch import WEIGHTS, Batch
from tiebar._types import Floats, Ints

_SLIGHT = 0.1
"""Up to this share of its greatest effect, a member may have the other sign by chance."""


def against_gravity(batch: Batch) -> Iterator[tuple[str, Ints]]:
    """Yield the members in which a weight has the wrong sign, or all design effects do."""
    signs = batch.kind.gravity_signs(batch.spec) if batch.kind.gravity_signs else {}
    for name, (sign, reason) in signs.items():
        right, wrong = np.zeros((2, batch.size))
        for rows in (rows for rows in batch.given if name in rows.effects):
            right = np.maximum(right, _greatest(batch, rows.owner, sign * rows.effects[name]))
            wrong = np.maximum(wrong, _greatest(batch, rows.owner, -sign * rows.effects[name]))
        flagged = right < _SLIGHT * wrong
        if (actions := batch.actions) and name in actions.effects:
            table = -sign * actions.effects[name]
            types = [str(keys.get("type")).casefold() for keys in actions.actions.values()]
            weights = table[:, np.isin(types, WEIGHTS)].max(axis=1, initial=0)
            scale = _greatest(batch, actions.owner, np.abs(table).max(axis=1))
            flagged = (flagged & (scale == 0)) | (
                _greatest(batch, actions.owner, weights) > _SLIGHT * scale
            )
        yield f"{name}: {reason}", np.flatnonzero(flagged)


def _greatest(batch: Batch, owner: Ints, values: Floats) -> Floats:
    greatest = np.zeros(batch.size)
    np.maximum.at(greatest, owner, values)
    return greatest
