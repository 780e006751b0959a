"""Moments that a table gives at several heights of one column.

A column buckles as a whole, so its greatest moments count together wherever they stand.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np

from tiebar._input.batch import Batch
from tiebar._input.statics import Words
from tiebar._types import Floats, Ints

Rows = tuple[Ints, Words, dict[str, Floats]]
"""The member, the name and the load effects of each row."""


def has_ends(batch: Batch) -> bool:
    """Tell a kind that takes end moments, as a column does."""
    return any(effect.name == "M_y_top" for effect in batch.effects)


def as_a_whole(
    batch: Batch, owner: Ints, groups: Sequence[Any], labels: Words, effects: Mapping[str, Floats]
) -> Rows:
    """Add to a column's rows those that follow from the rows of one group together."""
    if not ({"M_y", "M_z"} <= effects.keys() and has_ends(batch) and (np.diff(owner) == 0).any()):
        return owner, labels, dict(effects)
    owners, names, peaks = _peaks_together(owner, groups, labels, effects)
    order = np.argsort(owners := np.hstack([owner, owners]), kind="stable")
    joined = {name: np.concatenate([own, peaks[name]])[order] for name, own in effects.items()}
    return owners[order], np.hstack([labels, names])[order], joined


def _peaks_together(
    owner: Ints, groups: Sequence[Any], labels: Words, effects: Mapping[str, Floats]
) -> Rows:
    """Give rows that have the greatest M_y and M_z of those rows of a member that share a group."""
    members: dict[tuple[int, Any], list[int]] = {}
    for row, key in enumerate(zip(owner.tolist(), groups, strict=True)):
        members.setdefault(key, []).append(row)
    sizes = {name: np.abs(values).reshape(len(owner), -1) for name, values in effects.items()}
    pairs = [pair for rows in members.values() for pair in _peaks(np.array(rows), sizes)]
    y, z = np.array(pairs, dtype=np.intp).reshape(-1, 2).T
    force = sizes["N"].sum(axis=1) if "N" in sizes else np.zeros(len(owner))
    rest = np.where(force[y] >= force[z], y, z)
    joined = {
        name: values[{"M_y": y, "M_z": z}.get(name, rest)] for name, values in effects.items()
    }
    return owner[y], labels[y] + " + M_z of " + labels[z], joined


def _peaks(rows: Ints, sizes: Mapping[str, Floats]) -> Iterator[tuple[int, int]]:
    """Yield the rows at which M_y and M_z peak in some load case, unless one row has both."""
    if len(rows) < 2:
        return
    M_y, M_z = sizes["M_y"], sizes["M_z"]
    peaks = (np.unique(rows[M[rows].argmax(axis=0)]).tolist() for M in (M_y, M_z))
    for y, z in product(*peaks):
        if (M_y[y] > M_y[z]).any() and (M_z[z] > M_z[y]).any():
            yield y, z
