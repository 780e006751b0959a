"""A table as columns under headings, with its numbers read in the file's own style."""

from __future__ import annotations

import gc
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from itertools import chain, count
from pathlib import Path
from typing import Any

import attrs
import numpy as np

from tiebar._errors import Fault, InputError, within
from tiebar._input import units
from tiebar._input.schema import Column
from tiebar._input.statics import Words
from tiebar._tables.captions import (
    BLANKS,
    Heading,
    as_text,
    fold,
    is_remark,
    read_unit_row,
    split_heading,
    with_unit_below,
)
from tiebar._tables.cells import Cells, read_cells
from tiebar._tables.notation import Notation, Unreadable, is_number
from tiebar._tables.sheets import TITLE_ROWS
from tiebar._tables.strays import below_names, is_data, take_remarks
from tiebar._tables.surroundings import Surroundings
from tiebar._types import Bools, Ints


class Grid:
    """The rows under the first one that has a heading among `keys`."""

    def __init__(self, path: Path, keys: Collection[str], sheet: str | None = None) -> None:
        self.path = path
        wanted = {fold(key) for key in keys}

        def is_header(row: Sequence[Any]) -> bool:
            headings = [split_heading(cell) for cell in row[:500] if cell != ""]
            return any(fold(h.name) in wanted or fold(h.text) in wanted for h in headings)

        # The collector would walk millions of young cells again and again, and free nothing.
        collecting = gc.isenabled()
        gc.disable()
        try:
            with within(file=str(path)):
                cells = read_cells(path, is_header, sheet)
                if cells is None:
                    message = (
                        f"no row of headings was found in the first {TITLE_ROWS}. Add one, with a "
                        "column "
                        f"{next(iter(keys))!r}."
                    )
                    raise InputError("", message)
                self._arrange(cells)
                self._refuse_strays(cells)
                self.other_sheets = [*cells.hidden, *cells.others]
                """Those that hold anything, where the user has named none."""
                self._warnings = [
                    f"{path.name}: the hidden sheet {name!r} holds a table too, and is not read"
                    for name in cells.hidden
                ]
                if cells.passed:
                    names = ", ".join(map(repr, cells.passed))
                    self.warn(f"{path.name}: the other sheets are not read: {names}")
                self._refuse_shifts()
                if cells.others:
                    names = ", ".join(map(repr, cells.others))
                    self.warn(
                        f"{path.name}: the sheets {names} are not read. Name the sheet of the "
                        "table to confirm it"
                    )
                if sheet is not None and cells.delimiter:
                    self.warn(f"{path.name}: it has no sheets, so `sheet` is not used")
        finally:
            if collecting:
                gc.enable()

    def _arrange(self, cells: Cells) -> None:
        self._delimiter, self._quoted, self._flaws = cells.delimiter, cells.quoted, cells.flaws
        top, rows = cells.rows[cells.header], cells.rows[cells.header + 1 :]
        headings = [split_heading(cell, position) for position, cell in enumerate(top)]
        width, first, self.faults = len(top), cells.header + 2, list[Fault]()
        of_units: list[Any] = []
        start = next((i for i, row in enumerate(rows) if any(map(as_text, row))), None)
        if start is not None and (below := read_unit_row(rows[start])) is not None:
            below += [""] * width
            headings = [with_unit_below(h, below[h.position]) for h in headings]
            of_units = rows[start]
            del rows[: start + 1]
            first += start + 1
        remarks = take_remarks(rows, width)
        self._lengths = {first + i: len(row) for i, row in enumerate(rows) if len(row) != width}
        self._blanks = cells.blanks
        stray = [n - first for n in self._lengths if _resize(rows[n - first], width)]
        flat = list(chain.from_iterable(rows))
        columns = [_factorise(flat[position::width]) for position in range(width)]
        used = np.zeros(len(rows), dtype=bool)
        for heading, column in zip(headings, columns, strict=True):
            if not is_remark(heading):
                used |= filled(column)
            if not heading.name:
                stray += np.flatnonzero(filled(column)).tolist()
        if stray:
            pairs = zip(headings, columns, strict=True)
            bare = [h.position + 1 for h, column in pairs if not h.name and filled(column).any()]
            message = (
                f"there are cells under no heading, in column {(bare or [width + 1])[0]}. Add one, "
                "such as # to skip it, or quote numbers with a decimal comma."
            )
            raise InputError(_rows(sorted({first + i for i in stray})), message)
        if not used.any() and self._flaws:
            raise InputError(f"cell {self._flaws[0].cell}", self._flaws[0].reason)
        if not used.any():
            raise InputError("", "there are no rows under the headings. Add some.")
        self.numbers: Ints = first + np.flatnonzero(used)
        """The number of each row in the file."""
        self.headings = [heading for heading in headings if heading.name]
        self.all_headings = tuple(self.headings)
        """The headings, with those that have since been taken out of `headings`."""
        self.ignored: Sequence[Heading] = ()
        self._columns = columns if used.all() else [c.take(np.flatnonzero(used)) for c in columns]
        self._distinct = {h: columns[h.position].distinct for h in self.headings}
        remarks += below_names(of_units, [column.distinct for column in columns])
        self.around = Surroundings(cells, self._distinct, remarks)
        self.expect_numbers(self.headings)

    def _refuse_shifts(self) -> None:
        """Between commas, a number such as 120,5 shifts the rest of its row to the right."""
        if self._delimiter != ",":
            return
        width, mend = len(self._columns), "Quote any number that has a comma"
        lengths = [self._lengths.get(n, width) for n in self.numbers.tolist() if self._lengths]
        usual = max(min(lengths, default=0), width)
        if longer := [row for row, length in enumerate(lengths) if length > usual]:
            message = f"it has more cells than the headings and the other rows. {mend}."
            raise InputError(self.place(np.array(longer), None), message)
        for heading in self.notes:
            if (bare := test(self._columns[heading.position], is_number)).any():
                raise InputError(
                    self.place(np.flatnonzero(bare), heading),
                    f"a comma may have shifted this number here. {mend}, or start this heading "
                    "with # if it is a note.",
                )

    def _refuse_strays(self, cells: Cells) -> None:
        columns = [column.distinct for column in self._columns]
        for number, row in enumerate(cells.rows[: cells.header], 1):
            if is_data(row, columns):
                message = "it looks like a row of the table, but stands above the headings."
                raise InputError(f"row {number}", f"{message} Move it below them, or remove it.")
        for name, first in cells.others.items():
            if is_data(first, columns):
                raise InputError(
                    f"sheet {name!r}",
                    f"it seems to continue the table. Move its rows to {cells.sheet!r}, or name "
                    "that sheet, as in --sheet, to read it alone.",
                )

    def expect_numbers(self, headings: Iterable[Heading], alike: Collection[Heading] = ()) -> None:
        """Say which columns hold numbers, and so show the decimal mark. Those `alike` are loads."""
        numeric, loads = ({h.position for h in each} for each in (headings, alike))
        stated = [*(h.unit for h in alike), *self.around.title.stated("force", "moment")]
        modest = bool(loads) and all(units.round_off(unit) < 0.01 for unit in stated)
        self._notation = Notation(
            self._delimiter, self._distinct, numeric, loads, quoted=self._quoted, modest=modest
        )

    def warn(self, message: str) -> None:
        self._warnings.append(message)

    @property
    def warnings(self) -> list[str]:
        return self._warnings + self.around.warnings(self.path.name)

    @property
    def notes(self) -> list[Heading]:
        """List the columns of notes, but for those that the user has marked with # or ignores."""
        return [h for h in self.headings if is_remark(h) and not h.name.startswith("#")]

    def __len__(self) -> int:
        return len(self.numbers)

    def words(self, heading: Heading) -> Column:
        """Read a column as text."""
        column = self.cells(heading)
        texts = list(column.distinct) if self._delimiter else list(map(as_text, column.distinct))
        return (
            Column(texts, column.index)
            if len(set(texts)) == len(texts)
            else _merged(texts, column.index)
        )

    def texts(self, heading: Heading | None) -> Words:
        """Give the text of each row, which is empty where there is no such column."""
        if heading is None:
            return np.full(len(self), "", dtype=object)
        column = self.words(heading)
        return np.array(column.distinct, dtype=object)[column.index]

    def cells(self, heading: Heading) -> Column:
        """Give a column as the file has it, where a workbook has numbers and dates."""
        self._refuse_flaws(heading, shared=True)
        return self._columns[heading.position]

    def distinct(self, heading: Heading) -> Sequence[Any]:
        """Give the different cells of a column."""
        return self._columns[heading.position].distinct

    def lost(self, rows: Ints, heading: Heading) -> Ints:
        """Pick the rows that end before a column, or have a formula there that gives nothing."""
        if not self._lengths and not self._blanks:
            return rows[:0]
        at = heading.position
        numbers = self.numbers[rows].tolist()
        return rows[
            [self._lengths.get(n, at + 1) <= at or (n - 1, at) in self._blanks for n in numbers]
        ]

    def is_flawed(self, heading: Heading) -> bool:
        return any(f.column == heading.position and not f.shared for f in self._flaws)

    def _refuse_flaws(self, heading: Heading, *, shared: bool) -> None:
        flaws = [
            f for f in self._flaws if f.column == heading.position and not (shared and f.shared)
        ]
        for flaw in flaws[:20]:
            place = f"cell {flaw.cell}, column {heading.text!r}"
            self.faults.append(Fault(place, flaw.reason, str(self.path)))
        if flaws:
            self.raise_faults()

    def glance(self, heading: Heading) -> Column:
        """Give the numbers and the text of a column that is not read, and find no fault in it."""
        column = self._columns[heading.position]
        cells, notation = column.distinct, self._notation
        values = notation.plain(cells) or list(map(notation.number, cells))
        return Column(values, column.index, self._with_own_unit(heading).unit)

    def _with_own_unit(self, heading: Heading) -> Heading:
        for unit in self.around.own.get(heading.position, ()):
            heading = with_unit_below(heading, unit)
        return heading

    def quantities(self, heading: Heading, usual: str = "", *, shared: bool = False) -> Column:
        """Read a column as floats. An empty cell, or one with its own unit, stays text.

        A title may overrule the `usual` unit. If `shared`, one merged cell may serve several rows.
        """
        self._refuse_flaws(heading, shared=shared)
        column, heading = self.glance(heading), self._with_own_unit(heading)
        values = column.distinct
        unreadable = [i for i, value in enumerate(values) if isinstance(value, Unreadable)]
        for position, rows in zip(unreadable, column.rows_of(unreadable), strict=True):
            self.fault(rows, heading, values[position].reason)
        if heading.rival:
            message = f"it has two units, {heading.unit} and {heading.rival}. Remove the wrong one."
            self.fault(None, heading, message)
        return self.with_unit(column, heading, usual)

    def with_unit(self, column: Column, heading: Heading, usual: str) -> Column:
        """Give a column with no unit that of the title, where that is not the `usual` one."""
        if not any(type(v) is float and v for v in column.distinct):
            return column
        try:
            if usual and not column.unit:
                if heading.doubt:
                    raise InputError("", unclear_unit(heading))
                column = attrs.evolve(column, unit=self.around.unit(heading, usual))
            elif column.unit:
                self.around.check_title(heading, column.unit)
            self.around.check_formats(heading, column.unit or usual)
        except InputError as error:
            self.fault(None, heading, error.faults[0].message)
        return column

    def fault(self, rows: Ints | None, heading: Heading | str | None, message: str) -> None:
        """Note what is wrong with some cells, or with a whole column."""
        self.faults.append(Fault(self.place(rows, heading), message, str(self.path)))

    def place(self, rows: Ints | None, heading: Heading | str | None) -> str:
        parts = [] if rows is None else [_rows(self.numbers[rows].tolist())]
        if heading is not None:
            parts.append(f"column {getattr(heading, 'text', heading)!r}")
        return ", ".join(parts)

    def raise_faults(self) -> None:
        if self.faults:
            raise InputError._of(dict.fromkeys(self.faults))


def unclear_unit(heading: Heading) -> str:
    return (
        f"{heading.doubt.strip(' ,:/')!r} may be its unit, which is not certain or not known. "
        "Put the unit in brackets at the end of the heading."
    )


def filled(column: Column) -> Bools:
    return test(column, lambda cell: cell != "")


def test(column: Column, holds: Callable[[Any], bool]) -> Bools:
    return np.array([holds(cell) for cell in column.distinct], dtype=bool)[column.index]


def _resize(row: list[Any], width: int) -> bool:
    """Give a row the width of the headings. Tell whether that would lose something."""
    lost = any(as_text(cell) for cell in row[width:])
    row[:] = (row + [""] * width)[:width]
    return lost


def _factorise(cells: list[Any]) -> Column:
    positions: dict[Any, int] = defaultdict(count().__next__)
    index = np.fromiter(map(positions.__getitem__, cells), np.intp, len(cells))
    return Column(
        [cell.strip(BLANKS) if isinstance(cell, str) else cell for cell in positions], index
    )


def _merged(distinct: list[Any], index: Ints) -> Column:
    column = _factorise(distinct)
    return Column(column.distinct, column.index[index])


def _rows(numbers: Iterable[int]) -> str:
    """List row numbers, with runs as ranges."""
    runs: list[list[int]] = []
    for number in numbers:
        if runs and number == runs[-1][1] + 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    text = ", ".join(str(start) if start == end else f"{start}-{end}" for start, end in runs)
    return f"row {text}" if text.isdigit() else f"rows {text}"
