"""Where the rows of a table stand along their member, as far as their sections tell."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import attrs
import numpy as np

from tiebar._input import units
from tiebar._tables.by_member import anywhere, spread
from tiebar._tables.captions import Heading
from tiebar._tables.grid import Grid
from tiebar._tables.patterns import lazy
from tiebar._types import Bools, Floats, Ints

_NUMBER = lazy(r"(?:[^\W\d]+ ?=? ?)?(-?\d+(?:[.,]\d+)?) ?(%|[^\W\d]*)")
_WORDS = {
    0.0: lazy(r"bot(?:tom)?|base|foot|start|i(?:-end)?|низ|начало|unten|fu(?:ß|ss)", re.I),
    0.5: lazy(r"mid(?:dle|[ -]?height)?|cent(?:re|er)|середина|mitte", re.I),
    1.0: lazy(r"top|head|end|j(?:-end)?|верх|конец|oben|kopf", re.I),
}
_JUMP = 0.1
"""Rows closer than this share of their usual distance flank a moment, such as a corbel's."""


def numbered(keys: Iterable[Hashable]) -> Ints:
    """Give equal keys one number, counting from 0."""
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(key, len(numbers)) for key in keys], dtype=np.intp)


@attrs.frozen
class Places:
    along: Floats
    """In metres or on a scale of the table's own. It is NaN where a section tells no place."""
    in_metres: Bools
    element: Ints
    """Each element of a member has its own origin."""

    @classmethod
    def read(cls, grid: Grid, headings: Mapping[str, Heading]) -> Places:
        element = np.zeros(len(grid), dtype=np.intp)
        if "section" not in headings or headings["section"] == headings["member"]:
            return cls(np.full(len(grid), np.nan), element > 0, element)
        column = grid.glance(headings["section"])
        along, metres = np.array([_place(cell, column.unit) for cell in column.distinct]).T
        if "element" in headings:
            element = grid.words(headings["element"]).index
        return cls(along[column.index], metres[column.index] > 0, element)

    def take(self, rows: Ints) -> Places:
        return Places(self.along[rows], self.in_metres[rows], self.element[rows])

    def stretches(self, group: Ints, length: Floats, moments: Floats) -> tuple[Ints, Ints, Floats]:
        """Give the rows of a group that are neighbours, and the most metres that can part them.

        Of several rows at one place, those are paired whose `moments` differ least.
        """
        group = numbered(zip(group.tolist(), self.element.tolist(), strict=True))
        along = np.nan_to_num(self.along)
        reach, measured = spread(group, along), ~anywhere(group, ~self.in_metres)
        # Whole numbers that start past 1 and lie close together are the names of nodes.
        nodes = ~anywhere(group, (along % 1 > 0) | (along <= 1)) & (reach < 500 * length)
        unknown = np.isnan(self.along) | (~measured & (nodes | self.in_metres))
        rows = np.flatnonzero(~anywhere(group, unknown))
        rows = rows[np.lexsort((*moments[rows].T, along[rows], group[rows]))]
        keys = np.array([group[rows], along[rows]])
        starts = np.flatnonzero(np.diff(keys, prepend=np.nan).any(axis=0))
        ends = np.array([rows[starts], rows[np.roll(starts, -1) - 1]])
        left = np.flatnonzero(np.diff(group[ends[0]]) == 0)
        first, second = ends[[0, 0, 1, 1]][:, left], ends[[0, 1, 0, 1]][:, left + 1]
        least = np.abs(moments[second] - moments[first]).sum(axis=2).argmin(axis=0)
        first, second = (own[least, np.arange(len(left))] for own in (first, second))
        share = (along[second] - along[first]) / reach[first]
        metres = np.where(measured, reach, length)[first]
        kept = share * np.bincount(group[first])[group[first]] >= _JUMP
        return first[kept], second[kept], (share * metres)[kept]


def _place(cell: Any, unit: str) -> tuple[float, bool]:
    """Give the place that a section states, and whether that is in metres."""
    if isinstance(cell, str):
        for place, words in _WORDS.items():
            if words.fullmatch(cell):
                return place, False
        if not (match := _NUMBER.fullmatch(cell)):
            return np.nan, False
        cell, unit = float(match[1].replace(",", ".")), match[2] or unit
    if not isinstance(cell, float):
        return np.nan, False
    if units.dimension(unit) == "length":
        return cell * units.conversion(unit, "m"), True
    return cell, False
