"""The unit of a column whose heading has none, from all else that its table says."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

import attrs

from tiebar._errors import InputError, shorten
from tiebar._input import units
from tiebar._input.encoding import other_readings
from tiebar._tables.captions import (
    Heading,
    as_line,
    as_text,
    fold,
    is_like_unit,
    is_remark,
    is_unitless,
)
from tiebar._tables.cells import Cells
from tiebar._tables.formats import Format
from tiebar._tables.patterns import lazy
from tiebar._tables.strays import own_units, phrases
from tiebar._tables.titles import LOADS, UNIT_WORD, Title, is_unusual, unclear

_UNIT_COLUMN = lazy(
    rf"(?:^|[\s_])(?:{UNIT_WORD}|ед\w*\.?(?: ?изм\w*\.?)?)(?: of)?(?:$|[\s_])", re.I
)
_TONNE_METRES = lazy(r"\b[TТ][*·][mMмМ]\b|\bT\.m\b")
_SAFER_IF_SHORT = lazy(r"(?:spacing|length|span|first)$", re.I)
_MOST_CELLS, _MOST_NAMED = 1000, 30


def _units_in(text: str) -> list[str]:
    return [word for word in (text, *re.split(r"[\s,;:()\[\]]+", text)) if is_like_unit(word)]


def _apart(text: str) -> str:
    """Write a force and a moment, such as tf/tf·m, as a list."""
    parts = [part.strip() for part in text.split("/")]
    return ", ".join(parts) if list(map(units.dimension, parts)) == ["force", "moment"] else text


def _states_units(text: str) -> bool:
    """Tell "tf, m" and "forces in tf" from the name of a part of a building, such as "Block N"."""
    found = [unit for unit in _units_in(text) if units.dimension(unit) != "duration"]
    alone = all(map(is_like_unit, re.split(r"\s*[,;]\s*", text)))
    return any(alone or (len(unit) > 1 and unit != "in") for unit in found)


def _is_of_loads(text: str) -> bool:
    words = re.split(r"\s*[,;]\s*", text)
    loads = [word for word in words if len(word) > 1 and units.dimension(word) in LOADS]
    return all(map(is_like_unit, words)) and any(word not in ("NM", "TM") for word in loads)


class Surroundings:
    """A title or a column of units may give a unit. All else can only raise a doubt."""

    def __init__(
        self, file: Cells, cells: Mapping[Heading, Sequence[Any]], remarks: Sequence[str]
    ) -> None:
        self._above = [*map(as_line, file.rows[: file.header]), *remarks]
        self._parts = {as_line(row): list(map(as_text, row)) for row in file.rows[: file.header]}
        # Without the rows, which can be large.
        self._file, self._cells = attrs.evolve(file, rows=[]), cells
        self._bands = list(map(as_text, file.rows[file.header - 1])) if file.header else []
        self._ignored: set[str] = set()
        self.title = Title(self._above)
        self.own: dict[int, list[str]] = {}
        """The units that a column such as `M unit` gives to the column at each position."""
        self.by_row: list[str] = []
        """The different cells of a column of units, where its rows disagree."""
        self.beside: dict[int, Sequence[str]] = {}
        """For each load, the words of its heading that are not understood."""
        self.unusual = ""
        """A column of loads that is in tonnes, newtons or the like."""
        self.settled: set[int] = set()
        """The columns whose unit the user gives in the case file."""
        self._overruled: dict[str, dict[str, None]] = {}
        self._taken: dict[str, str] = {}
        self._unread: list[str] = []
        self._in_millimetres: dict[str, None] = {}

    @property
    def texts(self) -> list[str]:
        """List what is written above and around the table, and is not read."""
        remarks = [heading.text for heading, cells in self._cells.items() if list(cells) == [""]]
        found = [*self.title.unread, *self._file.comments, *self._file.margins, *remarks]
        return [text for text in found if text not in self._ignored]

    @property
    def titles(self) -> list[str]:
        """List the lines above the table, whether or not they give units."""
        return [text for text in self._above if text not in self._ignored]

    @property
    def unread(self) -> list[str]:
        """List all that the file shows outside its columns, but for the name of the sheet."""
        shown = (text for own in self._file.formats.values() for f in own for text in f.texts)
        words = [text for text in shown if not _units_in(text)]
        found = [*self.title.unread, *self._file.comments, *self._file.margins[1:], *words]
        return [text for text in found if text not in self._ignored]

    def ignore(self, start: str) -> bool:
        """Pass over the texts that start with some words, and tell whether there are any."""
        texts = (*self.texts, *self.unread) if fold(start) else ()
        found = {text for text in texts if fold(text).startswith(fold(start))}
        # The other cells of a title's row are texts of their own.
        for text in found - self._ignored:
            cells = list(filter(None, self._parts.get(text, ())))
            for count, cell in enumerate(cells):
                if fold(as_line(cells[:count])).startswith(fold(start)):
                    self.add_remark(cell)
        every = (cell for row in self._parts.values() for cell in row) if fold(start) else ()
        found |= {cell for cell in every if fold(cell).startswith(fold(start))}
        self._ignored |= found
        return bool(found)

    def band(self, heading: Heading) -> str:
        """Give the text that stands over a heading or to its left, unless it is a title."""
        return next(filter(None, self._bands[heading.position : 0 : -1]), "")

    def add_remark(self, text: str) -> None:
        """Have a text judged and named as a comment is."""
        self._file = attrs.evolve(self._file, comments=[*self._file.comments, text])

    def name_unread(self, text: str) -> None:
        self._unread.append(text)

    def heed(self, unread: Iterable[Heading]) -> list[Heading]:
        """Read the columns of units among those that nothing else reads, and list them."""
        lines, found = list(self._above), []
        for heading in (*unread, *filter(is_remark, self._cells)):
            cells = next(c for h, c in self._cells.items() if h.position == heading.position)
            texts = [text for cell in cells[:_MOST_CELLS] if (text := as_text(cell))]
            if not texts and Title([heading.text]).of_units and _units_in(heading.text):
                lines.append(heading.text)
            elif is_remark(heading) or (stated := self._read_column(heading, texts)) is None:
                continue
            else:
                lines += stated
                if "" in cells and any(is_unusual(u) for text in texts for u in _units_in(text)):
                    self.by_row = [*texts, "none"]
            found.append(heading)
        self.title = Title(lines)
        return found

    def _read_column(self, heading: Heading, texts: Sequence[str]) -> list[str] | None:
        """Give the lines that a column of units adds to the title, or None for another column."""
        named = _UNIT_COLUMN.search(heading.name)
        texts = [_apart(text) for text in texts]
        if not texts or not (
            any(map(_states_units, texts)) if named else all(map(_is_of_loads, texts))
        ):
            return None
        texts = [text for text in texts if not is_unitless(text)]
        rest = fold(_UNIT_COLUMN.sub(" ", heading.name))
        served = [h for h in self._cells if named and rest and fold(h.name) == rest]
        if len(served) == 1:
            self.own[served[0].position] = list(texts)
            return []
        if not all(units.same(text, texts[0]) for text in texts):
            self.by_row = list(texts)
        return [f"unit: {text}" for text in texts]

    def unit(self, heading: Heading, usual: str) -> str:
        """Give the unit of a column that states none, or "" where that is its usual one."""
        unit, measured = self.title.unit(usual), units.dimension(usual)
        if measured and measured not in LOADS:
            if measured == "length" and not unit and self._has_centimetres:
                if _SAFER_IF_SHORT.search(heading.name):
                    message = "it has no unit, and other columns are in cm."
                    raise InputError("", f"{message} Put its unit in the heading, in brackets.")
                self._in_millimetres[heading.name] = None
            return unit
        self._refuse_mixed(heading, sure=bool(unit) or not measured)
        if not measured:
            return unit
        others = (h.unit for h in self._cells if h.position in self.beside and h.unit)
        if unit and (line := next(filter(None, (self.title.against(u)[0] for u in others)), "")):
            raise unclear(line)  # A title that is wrong for one load is no guide to another.
        hints: list[str] = []
        if not unit and not self.title.settles(measured):
            if self.unusual and heading.position in self.beside and not is_unusual(usual):
                raise InputError(
                    "",
                    f"it has no unit, and {self.unusual}. Put its unit in the heading, in "
                    "brackets, or in forces.units.",
                )
            if self._doubt:
                raise InputError("", self._doubt)
            hints = list(self._asides)
        if heading.position in self.beside:
            shown = [text for text in self._shown(heading) if not _units_in(text)]
            if unread := [*self.title.unread, *self.beside[heading.position], *shown, *hints]:
                self._taken[heading.text] = unit or usual
                self._unread += [text for text in unread if text not in self._unread]
        return unit

    def _refuse_mixed(self, heading: Heading, *, sure: bool = False) -> None:
        found = list(map(_units_in, self.by_row))
        odd = heading.position in self.beside and any(is_unusual(u) for row in found for u in row)
        if found and (sure or odd or not (heading.unit or all(found))):
            raise InputError(
                "",
                f"its rows have different units: {shorten(', '.join(self.by_row))}. Give all in "
                "one, or write the unit in each cell.",
            )

    @cached_property
    def _has_centimetres(self) -> bool:
        stated = (u for h, cells in self._cells.items() for u in (h.unit, *own_units(cells)))
        return any(units.same(unit, "cm") for unit in stated)

    @cached_property
    def _doubt(self) -> str:
        """Say what speaks of an unusual unit, though it is no title that can be read."""
        for line in self.title.unread:
            for other in other_readings(line):
                if Title([other]).declares_unusual():
                    return (
                        f"it has no unit, and the title may say {shorten(other)} in another "
                        "encoding. Save the table as UTF-8."
                    )
        if capitals := next(filter(_TONNE_METRES.search, self.title.unread), ""):
            return unclear(capitals).faults[0].message
        said = next((text for text, sure in self._asides.items() if sure), "")
        return said and unclear(said).faults[0].message

    @cached_property
    def _asides(self) -> dict[str, bool]:
        """Find the notes and the lines of other sheets with an unusual unit, and which are sure."""
        notes = [*self._file.margins, *self._file.comments, *self._file.of_units]
        for heading, cells in self._cells.items():
            if is_remark(heading) or list(cells) == [""]:
                notes += [heading.text, *phrases(cells)]
        found: dict[str, bool] = {}
        for texts, near in ((notes, True), (self._file.elsewhere, False)):
            for text in dict.fromkeys(texts):
                if (title := Title([text])).unusual():
                    found.setdefault(text, title.declares_unusual(near=near))
        return found

    def check_title(self, heading: Heading, unit: str) -> None:
        """Refuse or name a title that is at odds with the unit of a column."""
        if heading.unit and units.dimension(unit) in LOADS:
            self._refuse_mixed(heading)
        line, sure = self.title.against(unit)
        if sure and heading.position not in self.settled:
            raise InputError(
                "",
                f"it is in {unit}, but the table says {shorten(line)} elsewhere. Remove the one "
                "that is wrong.",
            )
        if line:
            self._overruled.setdefault(line, {})[f"{heading.name} [{unit}]"] = None

    def formats_of(self, heading: Heading) -> Sequence[Format]:
        return self._file.formats.get(heading.position, ())

    def _shown(self, heading: Heading) -> list[str]:
        return [text for each in self.formats_of(heading) for text in each.texts]

    def formatted(self, heading: Heading) -> list[str]:
        """List the units that the number formats of a column show."""
        return [found[0] for text in self._shown(heading) if (found := _units_in(text))]

    def check_formats(self, heading: Heading, unit: str) -> None:
        """Refuse a column that the sheet shows in another unit or scale than it is read in."""
        for each in self.formats_of(heading):
            if each.scaled or (each.percent and unit):
                raise InputError(
                    "",
                    f"its number format, {each.code}, shows other numbers than the cells hold. "
                    "Give it a plain format, and check its unit.",
                )
        for shown in self.formatted(heading) if unit else ():
            if not units.same(shown, unit):
                raise InputError(
                    "",
                    f"its number format shows {shown}, but it would be read in {unit}. Put its "
                    "unit in the heading, in brackets, or give it a plain format.",
                )

    def warnings(self, file: str) -> list[str]:
        overruled = [
            f"{file}: the title {line[:80]!r} is not used for {', '.join(columns)}"
            for line, columns in self._overruled.items()
        ]
        if bare := ", ".join(self._in_millimetres):
            overruled.append(f"{file}: other columns are in cm, but these are taken in mm: {bare}")
        unread = dict.fromkeys([*self.unread, *self._unread])
        texts = [
            repr(text[:300] + "..." * (len(text) > 300))
            for text in unread
            if text not in self._ignored
        ]
        listed = ", ".join(texts[:_MOST_NAMED]) + ", ..." * (len(texts) > _MOST_NAMED)
        if not self._taken or not texts:
            return [*overruled, f"{file}: the text {listed} is not read"] if texts else overruled
        taken = ", ".join(f"{name} [{unit}]" for name, unit in self._taken.items())
        return [
            *overruled,
            f"{file}: the text {listed} is not read, and these units are assumed: {taken}. Put "
            "the units in the headings",
        ]
