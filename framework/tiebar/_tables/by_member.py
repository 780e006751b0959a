"""Looking at a table member by member, so that the rows of one excuse no doubt about another."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping

import numpy as np

from tiebar._tables.captions import Heading
from tiebar._tables.grid import Grid, test
from tiebar._types import Bools, Floats, Ints

TRACE = 0.01
"""Under this share of a member's load in one sense, the other sense has not been given."""
_ROUND_OFF = 1e-6


def numbers(grid: Grid, heading: Heading) -> Floats:
    """Give the number in each row of a column, or zero for text and for round-off."""
    column = grid.glance(heading)
    found = np.array([c if isinstance(c, float) else 0.0 for c in column.distinct])
    return np.where(np.abs(found) > _ROUND_OFF * np.abs(found).max(initial=0), found, 0)[
        column.index
    ]


def greatest(owners: Ints, values: Floats) -> Floats:
    """Give each row the greatest of its member's values, and no less than zero."""
    found = np.zeros(owners.max(initial=0) + 1)
    np.maximum.at(found, owners, values)
    return found[owners]


def spread(owners: Ints, values: Floats) -> Floats:
    """Give each row the range of its member's values."""
    low, high = float(values.min(initial=0)), float(values.max(initial=0))
    return greatest(owners, values - low) + greatest(owners, high - values) - (high - low)


def anywhere(owners: Ints, rows: Bools) -> Bools:
    """Tell the rows of those members that have one of some rows."""
    return np.isin(owners, owners[rows])


class Labels:
    """The text in some rows of one column."""

    def __init__(self, grid: Grid, members: Heading, heading: Heading, rows: Ints) -> None:
        column = grid.glance(heading)
        self._grid, self._members, self._rows = grid, members, rows
        self._column = column if len(rows) == len(grid) else column.take(rows)
        self.texts = [cell for cell in self._column.distinct if isinstance(cell, str)]
        self.is_empty = list(self._column.distinct) == [""]

    def any(self, holds: Callable[[str], object]) -> bool:
        return any(map(holds, self.texts))

    def rows_beside(self, holds: Callable[[str], object]) -> Ints:
        """Give the rows of those members that have a label which fits a test."""
        fits = test(self._column, set(filter(holds, self.texts)).__contains__)
        return self._rows[self._members_with(fits)]

    def only(self, holds: Callable[[str], object]) -> Ints:
        """Give the rows of those members whose labels all fit a test."""
        if not (fitting := set(filter(holds, self.texts))):
            return self._rows[:0]
        return self._rows[~self._members_with(~test(self._column, fitting.__contains__))]

    def _members_with(self, rows: Bools) -> Bools:
        return anywhere(self._grid.words(self._members).index[self._rows], rows)


def label_columns(
    grid: Grid, headings: Mapping[str, Heading], left: Collection[Heading], rows: Ints
) -> dict[Heading, Labels]:
    """Give some rows of the columns that name rows, and of those that are `left` unread."""
    own = (headings[key] for key in ("combination", "section") if key in headings)
    return {h: Labels(grid, headings["member"], h, rows) for h in (*own, *left)}
