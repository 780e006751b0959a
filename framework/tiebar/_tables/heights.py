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

_MOMENTS = ("M_y", "M_z")
_OWN_WEIGHT = 1.1
"""An N that grows by more than this along a column has a load on the way, as from a corbel."""
_STRAIGHT, _ROUNDED = 0.005, 0.2
"""A straight diagram may stray by this share of its rise, or by so many kNm."""

Rows = tuple[Ints, Words, dict[str, Floats]]
"""The member, the name and the load effects of each row."""


def has_ends(batch: Batch) -> bool:
    """Tell a kind that takes end moments, as a column does."""
    return any(effect.name == "M_y_top" for effect in batch.effects)


def as_a_whole(
    batch: Batch, owner: Ints, groups: Sequence[Any], labels: Words, effects: Mapping[str, Floats]
) -> Rows:
    """Add to a column's rows those that follow from the rows of one group together."""
    if effects.keys().isdisjoint(_MOMENTS) or not (has_ends(batch) and (np.diff(owner) == 0).any()):
        return owner, labels, dict(effects)
    members: dict[tuple[int, Any], list[int]] = {}
    for row, key in enumerate(zip(owner.tolist(), groups, strict=True)):
        members.setdefault(key, []).append(row)
    tables = {name: values.reshape(len(owner), -1) for name, values in effects.items()}
    found = [each for rows in members.values() for each in _together(np.array(rows), tables)]
    y, z, rest = np.array(found, dtype=np.intp).reshape(-1, 3).T
    names = labels[y] + np.where(z == y, "", " + M_z of " + labels[z])
    names += np.where((rest == y) | (rest == z), "", " + N of " + labels[rest])
    order = np.argsort(owners := np.hstack([owner, owner[y]]), kind="stable")
    sources = {"M_y": y, "M_z": z}
    joined = {
        name: np.concatenate([own, own[sources.get(name, rest)]])[order]
        for name, own in effects.items()
    }
    return owners[order], np.hstack([labels, names])[order], joined


def _together(rows: Ints, tables: Mapping[str, Floats]) -> Iterator[tuple[int, int, int]]:
    """Yield the rows to take M_y, M_z and the other effects from, unless one row has them all."""
    moments = [tables[name] for name in _MOMENTS if name in tables and tables[name][rows].any()]
    if len(rows) < 2 or not moments:
        return
    N = {row: np.abs(tables["N"][row]).sum() if "N" in tables else 0 for row in rows.tolist()}
    heaviest = max(N, key=N.__getitem__)
    for peaks in product(*(rows[_may_peak(M[rows])].tolist() for M in moments)):
        y, z = peaks[0], peaks[-1]
        rest = y if N[y] >= N[z] else z
        if _may_exceed(moments[0], y, z) and _may_exceed(moments[-1], z, y):
            yield y, z, rest
        if N[heaviest] > _OWN_WEIGHT * N[rest] and any(
            _may_exceed(M, peak, heaviest) for M, peak in zip(moments, peaks, strict=True)
        ):
            yield y, z, heaviest


def _may_peak(M: Floats) -> Ints:
    """Give the rows at which some combination of the columns, which are load cases, may peak."""
    if M.shape[1] == 1:
        return np.array([np.abs(M).argmax()])
    along, sizes, _ = np.linalg.svd(M - M.mean(axis=0), full_matrices=False)
    # Straight diagrams peak at an end, however they are combined.
    if sizes[1] <= max(_STRAIGHT * sizes[0], _ROUNDED):
        return np.unique([along[:, 0].argmin(), along[:, 0].argmax()])
    return np.arange(len(M))


def _may_exceed(M: Floats, row: int, other: int) -> bool:
    if M.shape[1] == 1:
        return bool(abs(M[row, 0]) > abs(M[other, 0]))
    return bool((M[row] != M[other]).any())
