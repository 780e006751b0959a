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
from tiebar._tables.places import without_place
from tiebar._types import Floats, Ints

_MOMENTS, _ENDS = ("M_y", "M_z"), ("_top", "_bottom")
_OWN_WEIGHT = 1.1
"""An N that grows by more than this along a column has a load on the way, as from a corbel."""
_STRAIGHT, _ROUNDED = 0.005, 0.2
"""A straight diagram may stray by this share of its rise, or by so many kNm."""

_ALIKE = str.maketrans("авекмнорстух–—−", "abekmhopctyx---")
"""Cyrillic letters whose capitals look like Latin ones, and dashes."""

Rows = tuple[Ints, Words, dict[str, Floats]]
"""The member, the name and the load effects of each row."""


def has_ends(batch: Batch) -> bool:
    """Tell a kind that takes end moments, as a column does."""
    return any(effect.name == "M_y_top" for effect in batch.effects)


def end_moments(effects: Mapping[str, Floats]) -> list[str]:
    return [name for name in effects if name.endswith(_ENDS)]


def combinations(names: Words) -> Words:
    """Give one key to the names that may be those of one combination."""

    def key(name: str) -> str:
        text = "".join(without_place(name).casefold().translate(_ALIKE).split())
        return text.lstrip("0").removesuffix(".0")

    keys = {name: key(name) for name in set(names)}
    return np.array([keys[name] for name in names], dtype=object)


def as_a_whole(
    batch: Batch, owner: Ints, groups: Sequence[Any], labels: Words, effects: Mapping[str, Floats]
) -> Rows:
    """Add to a column's rows those that follow from the rows of one group together."""
    if not (effects and has_ends(batch) and (np.diff(owner) == 0).any()):
        return owner, labels, dict(effects)
    members: dict[tuple[int, Any], list[int]] = {}
    for row, key in enumerate(zip(owner.tolist(), groups, strict=True)):
        members.setdefault(key, []).append(row)
    shared = [np.array(rows) for rows in members.values() if len(rows) > 1]
    if ends := end_moments(effects):
        source, points, found = _of_parts(shared, effects, ends)
    else:
        source, points = np.arange(len(owner)), dict(effects)
        found = [each for rows in shared for each in _together(rows, points)]
    if not found:
        return owner, labels, dict(effects)
    y, z, rest = np.array(found).T
    named = labels[source]
    names = named[y] + np.where(source[z] == source[y], "", " + M_z of " + named[z])
    apart = (source[rest] != source[y]) & (source[rest] != source[z])
    names += np.where(apart, " + N of " + named[rest], "") + (" as a whole" if ends else "")
    order = np.argsort(owners := np.hstack([owner, owner[source[y]]]), kind="stable")
    added = {name: own[{"M_y": y, "M_z": z}.get(name, rest)] for name, own in points.items()}
    blank, none = (0 * next(iter(each.values())) for each in (effects, added))
    joined = {
        name: np.concatenate([effects.get(name, blank), added.get(name, none)])[order]
        for name in {**effects, **added}
    }
    return owners[order], np.hstack([labels, names])[order], joined


def _of_parts(
    shared: Sequence[Ints], effects: Mapping[str, Floats], ends: Sequence[str]
) -> tuple[Ints, dict[str, Floats], list[tuple[int, int, int]]]:
    """Take rows whose end moments differ as parts of a column, each with a point at both ends.

    Give each point's row, the points' effects, and the points that are to act together.
    """
    size = len(zero := 0 * effects[ends[0]])
    source = np.tile(np.arange(size), 2)
    points = {name: own[source] for name, own in effects.items() if name not in ends}
    for M in _MOMENTS:
        parts = [effects.get(M, zero) + effects.get(M + end, zero) for end in _ENDS]
        points[M] = np.concatenate(parts)
    moments = np.column_stack([own for name, own in effects.items() if name.startswith(_MOMENTS)])
    differ = (rows for rows in shared if np.ptp(moments[rows], axis=0).any())
    both = (np.hstack([rows, rows + size]) for rows in differ)
    return source, points, [each for rows in both for each in _together(rows, points, parts=True)]


def _together(
    rows: Ints, effects: Mapping[str, Floats], *, parts: bool = False
) -> Iterator[tuple[int, int, int]]:
    """Yield the rows to take M_y, M_z and the other effects from.

    Unless they are the ends of `parts`, one row that has them all needs no other.
    """
    tables = {name: own.reshape(len(own), -1) for name, own in effects.items()}
    moments = [tables[name] for name in _MOMENTS if name in tables and tables[name][rows].any()]
    if not moments:
        return
    N = {row: np.abs(tables["N"][row]).sum() if "N" in tables else 0 for row in rows.tolist()}
    heaviest = max(N, key=N.__getitem__)
    for peaks in product(*(rows[_may_peak(M[rows])].tolist() for M in moments)):
        y, z = peaks[0], peaks[-1]
        rest = y if N[y] >= N[z] else z
        if parts or (_may_exceed(moments[0], y, z) and _may_exceed(moments[-1], z, y)):
            yield y, z, rest
        elsewhere = (_may_exceed(M, at, heaviest) for M, at in zip(moments, peaks, strict=True))
        if N[heaviest] > _OWN_WEIGHT * N[rest] and (parts or any(elsewhere)):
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
