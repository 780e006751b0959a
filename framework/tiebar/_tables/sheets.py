"""Other sheets of a workbook that hold forces, which the table that is read would leave out."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Sequence
from itertools import chain
from typing import Any

import numpy as np

from tiebar._input import units
from tiebar._tables.captions import Heading, as_text, split_heading
from tiebar._tables.patterns import lazy

TITLE_ROWS = 50
"""The headings of a table stand in its first so many rows."""
_ROUNDED = 0.005
_FORCE = lazy(
    r"[NMVTQМ][xyz23]?[_ ,]?(?i:[es]?d|u|max|min)?"
    r"|(?i:(?:design |bending )?(?:moment|shear|axial|torsion)(?: force)?|момент|усилие)"
)
_RESISTANCE = lazy(r"(?-i:R[dk])|resist|capacit|несущ", re.I)
_LEADING = lazy(r"[-+]?\d+(?:[.,]\d+)?", re.ASCII)

Rows = Sequence[Sequence[Any]]


def holds_forces(rows: Rows, table: Rows, keys: Collection[int]) -> bool:
    """Tell a sheet of forces by combination, or of further forces on the members of a `table`.

    `keys` are the table's columns that name its members.
    """
    for number, row in enumerate(rows[:TITLE_ROWS]):
        headings = [split_heading(cell, at) for at, cell in enumerate(row[:500]) if cell]
        if not (loads := [heading.position for heading in headings if _is_load(heading)]):
            continue
        if any(re.search("[ck]omb|case|lastfall|сочет|загруж", h.name, re.I) for h in headings):
            return True
        members = {as_text(line[key]) for line in table for key in keys} - {""}
        own = [line for line in rows[number + 1 :] if members & set(map(as_text, line[:3]))]
        given = _numbers(line[at] for line in own for at in loads)
        if given and not _repeats(given, _numbers(chain.from_iterable(table))):
            return True
    return False


def _repeats(values: Sequence[float], known: Sequence[float]) -> bool:
    """Tell whether each value is a known one but for rounding, or its size, as in a summary."""
    ordered, wanted = np.sort([*known, *np.abs(known), np.inf]), np.asarray(values)
    nearest = ordered[np.searchsorted(ordered, wanted - _ROUNDED * np.abs(wanted))]
    return bool((nearest <= wanted + _ROUNDED * np.abs(wanted)).all())


def _is_load(heading: Heading) -> bool:
    if units.dimension(heading.unit) in ("force", "moment"):
        return not _RESISTANCE.search(heading.name)
    return bool(_FORCE.fullmatch(heading.name))


def _numbers(cells: Iterable[Any]) -> list[float]:
    """Give the numbers other than zero, also where they are stored as text."""
    found = []
    for cell in set(cells):
        if isinstance(cell, float | int):
            found.append(float(cell))
        elif isinstance(cell, str) and (match := _LEADING.match(units.tidy(cell))):
            found.append(float(match[0].replace(",", ".")))
    return list(filter(None, found))
