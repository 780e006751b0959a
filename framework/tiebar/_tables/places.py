"""Where the rows of a table stand along their member, as far as their sections tell."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import attrs
import numpy as np

from tiebar._input import units
from tiebar._tables.by_member import anywhere, greatest
from tiebar._tables.captions import Heading, as_text
from tiebar._tables.grid import Grid
from tiebar._tables.headings import ELEMENT
from tiebar._tables.patterns import lazy
from tiebar._types import Bools, Floats, Ints

_NUMBER = lazy(r"(?:[xz] ?= ?)?([+-]?\d+(?:[.,]\d+)?) ?(%|[^\W\d]*)", re.I)
_FRACTION = lazy(r"(\d?) ?[LH]?/([1-9])", re.I)
_THOUSANDS = lazy(r"(?<=\d)[ .,](?=\d{3}\b)")
_NAMES = {
    0.0: r"bot(?:tom|\.)?|btm|base|foot|start|lower|unten|fu(?:ß|ss)|i(?:-end|\[\d+\])?"
    r"|в?низу?|нижн\w+|начало",
    0.5: r"mid(?:dle|[ -]?height)?|cent(?:re|er)|mitte|середина",
    1.0: r"top|head|upper|oben|kopf|j(?:-end|\[\d+\])?|в?верху?|верхн\w+|конец",
}
_ALONE = {1.0: "|end|[LH]"}
_WORDS = {at: lazy(words + _ALONE.get(at, ""), re.I) for at, words in _NAMES.items()}
_IN_A_NAME = lazy(
    r"^\d+/[^/]+/|\b[xz] ?= ?[\d.,]+(?: ?[mм]{1,2}\b)?|(?<!\w)[\d.,]+ ?(?:[mм]{1,2}\b|%)"
    r"|@ ?[\d.,]+|\([TB]\)|\b(?:нач|кон)\."
    r"|(?<=[^+\s] )(?:[TB0]|(?:0?[.,]\d+|[01](?:[.,]0+)?)L|\d?L/\d|[+-]\d+[.,]\d\d+)$"
    r"|(?<![^\W\d_])(?:(?:end|node|joint|sec(?:tion|t?\.?)|station|уз(?:ел|\.)|сеч(?:ение|\.))"
    rf"(?: ?\d+| [ab])?|{'|'.join(_NAMES.values())})(?![^\W\d_])",
    re.I,
)
"""A place on the column in a combination's name, or a bar and a node before it."""
_OF_PLACES = lazy(
    r"d?[xz]|station|dist(?:ance)?|loc(?:ation)?|pos(?:ition)?|end|part|node|joint|point|узел"
    r"|level|elevation|отм\w*\.?|(?:№ ?)?сеч\w*\.?",
    re.I,
)
_JUMP = 0.25
"""Rows closer than this share of their usual distance flank a moment, such as a corbel's."""


def numbered(keys: Iterable[Hashable]) -> Ints:
    """Give equal keys one number, counting from 0."""
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(key, len(numbers)) for key in keys], dtype=np.intp)


def without_place(name: str) -> str:
    return _IN_A_NAME.sub("", name).replace("()", "")


def names_places(cells: Iterable[Any]) -> bool:
    """Tell cells such as top and bottom, whatever their heading."""
    return all(any(words.fullmatch(as_text(cell)) for words in _WORDS.values()) for cell in cells)


def heads_places(heading: Heading) -> bool:
    return bool(_OF_PLACES.fullmatch(heading.name)) or units.dimension(heading.unit) == "length"


@attrs.frozen
class Places:
    along: Floats
    """In metres or on a scale of the table's own. It is NaN where a section tells no place."""
    in_metres: Bools
    counts: Bools
    """It is a whole number above zero, with no unit. A group of those may be the names of nodes."""
    element: Ints
    """Each element of a member has its own origin."""

    @classmethod
    def read(cls, grid: Grid, headings: Mapping[str, Heading]) -> Places:
        element = np.zeros(len(grid), dtype=np.intp)
        if "section" not in headings or headings["section"] == headings["member"]:
            return cls(np.full(len(grid), np.nan), element > 0, element > 0, element)
        column, texts = grid.glance(headings["section"]), grid.distinct(headings["section"])
        cells = zip(column.distinct, texts, strict=True)
        found = [
            _place(cell if isinstance(cell, float) else text, column.unit) for cell, text in cells
        ]
        along, metres = np.array(found).T
        if ELEMENT in headings:
            element = grid.words(headings[ELEMENT]).index
        counts = np.array([as_text(text).isdigit() for text in texts]) & (along > 0) & (metres == 0)
        return cls(along[column.index], metres[column.index] > 0, counts[column.index], element)

    def take(self, rows: Ints) -> Places:
        return Places(*(column[rows] for column in attrs.astuple(self)))

    def extremes(self, group: Ints) -> tuple[Bools, Bools]:
        """Tell the rows at the two ends of each group, and those nearest to its middle."""
        along, known = np.nan_to_num(self.along), ~anywhere(group, np.isnan(self.along))
        along = along - along.min(initial=0)
        top = along.max(initial=0)
        last, first = greatest(group, along), top - greatest(group, top - along)
        ends = np.isclose(along, first) | np.isclose(along, last)
        inside = np.minimum(along - first, last - along)
        return known & ends, known & ~ends & np.isclose(inside, greatest(group, inside))

    def stretches(self, group: Ints, length: Floats) -> tuple[Ints, Ints, Floats]:
        """Give the rows of a group that are neighbours, and the most metres that can part them."""
        line = numbered(zip(group.tolist(), self.element.tolist(), strict=True))
        along, measured = np.nan_to_num(self.along), anywhere(group, self.in_metres)
        mixed, names = measured & ~self.in_metres & (along != 0), ~anywhere(group, ~self.counts)
        unknown = np.isnan(self.along) | mixed | names
        first, second = _neighbours(np.flatnonzero(~anywhere(group, unknown)), line, along)
        apart, own = along[second] - along[first], group[first]
        reach = np.bincount(own, apart)[own]
        kept = apart * np.bincount(own)[own] >= _JUMP * reach
        metres = np.where(measured[first], apart, apart / reach * length[first])
        return first[kept], second[kept], metres[kept]


def _neighbours(rows: Ints, line: Ints, along: Floats) -> tuple[Ints, Ints]:
    """Pair each row with the next along its line.

    Of rows at one place, only the table's order tells which side each is on. So they are left out
    where that order runs neither up nor down.
    """
    rows = rows[np.argsort(line[rows], kind="stable")]
    step = np.diff(along[rows], prepend=0) * (np.diff(line[rows], prepend=-1) == 0)
    rises, falls = anywhere(line[rows], step > 0), anywhere(line[rows], step < 0)
    order = np.lexsort((np.where(falls, -rows, rows), along[rows], line[rows]))
    rows, shuffled = rows[order], (rises & falls)[order]
    joined = np.diff(line[rows]) == 0
    level = joined & (np.diff(along[rows]) == 0)
    unclear = shuffled & (np.append(level, False) | np.append(False, level))
    kept = joined & ~level & ~unclear[:-1] & ~unclear[1:]
    return rows[:-1][kept], rows[1:][kept]


def _place(cell: Any, unit: str) -> tuple[float, bool]:
    """Give the place that a section states, and whether that is in metres."""
    if not isinstance(cell, float):
        text = units.tidy(as_text(cell))
        for place, words in _WORDS.items():
            if words.fullmatch(text):
                return place, False
        if match := _FRACTION.fullmatch(text):
            return int(match[1] or 1) / int(match[2]), False
        if unit == "mm" or text.endswith("mm"):
            text = _THOUSANDS.sub("", text)
        if not (match := _NUMBER.fullmatch(text)):
            return np.nan, False
        cell, unit = float(match[1].replace(",", ".")), match[2] or unit
    if units.dimension(unit) == "length":
        return cell * units.conversion(unit, "m"), True
    return cell, False
