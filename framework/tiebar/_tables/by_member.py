"""Looking at a table member by member, so that the rows of one excuse no doubt about another."""

from __future__ import annotations

import numpy as np

from tiebar._tables.captions import Heading
from tiebar._tables.grid import Grid
from tiebar._types import Bools, Floats, Ints

TRACE = 0.01
"""Under this share of a member's load in one sense, the other sense has not been given."""


def numbers(grid: Grid, heading: Heading) -> Floats:
    """Give the number in each row of a column, or zero."""
    column = grid.glance(heading)
    return np.array([c if isinstance(c, float) else 0.0 for c in column.distinct])[column.index]


def greatest(owners: Ints, values: Floats) -> Floats:
    """Give each row the greatest of its member's values, and no less than zero."""
    found = np.zeros(owners.max(initial=0) + 1)
    np.maximum.at(found, owners, values)
    return found[owners]


def anywhere(owners: Ints, rows: Bools) -> Bools:
    """Tell the rows of those members that have one of some rows."""
    return np.isin(owners, owners[rows])
