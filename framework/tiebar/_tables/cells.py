"""Reading the rows of a CSV file or of a workbook's sheets."""

from __future__ import annotations

import contextlib
import csv
import io
import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from itertools import islice
from pathlib import Path
from typing import Any

import attrs

from tiebar._errors import InputError, unknown
from tiebar._input.encoding import decode
from tiebar._input.files import read_bytes
from tiebar._tables.captions import as_line, is_like_unit
from tiebar._tables.formats import Format
from tiebar._tables.sheets import TITLE_ROWS, holds_forces
from tiebar._tables.titles import UNIT_WORD
from tiebar._tables.workbook import Flaw, Workbook, check_size

WORKBOOKS = (".xlsx", ".xlsm")
SUFFIXES = (".csv", ".tsv", ".txt", ".xls", ".ods", *WORKBOOKS)
MAX_BYTES = 256 * 2**20

IsHeader = Callable[[Sequence[Any]], bool]


@attrs.frozen(eq=False)
class Cells:
    rows: list[list[Any]]
    header: int
    """The index of the row of headings. What stands above it is a title."""
    delimiter: str = ""
    quoted: bool = False
    flaws: Sequence[Flaw] = ()
    hidden: Sequence[str] = ()
    """The hidden sheets that hold such a table too."""
    passed: Sequence[str] = ()
    """The other sheets that hold anything, where the user has named this one."""
    sheet: str = ""
    others: Mapping[str, Sequence[Any]] = {}
    """The other sheets that hold anything, each with its first full row if it is shown."""
    comments: Sequence[str] = ()
    """The lines of the sheet's comments and text boxes, and what number formats add to its text."""
    margins: Sequence[str] = ()
    """The sheet's name, and the lines of its page header and footer."""
    of_units: Sequence[str] = ()
    """The lines of a sheet of units."""
    elsewhere: Sequence[str] = ()
    """The first lines of the other sheets, and the text of their cells."""
    blanks: Collection[tuple[int, int]] = ()
    """The row and column of each formula that gives an empty text."""
    formats: Mapping[int, Sequence[Format]] = {}


def read_cells(path: Path, is_header: IsHeader, sheet: str | None) -> Cells | None:
    """Read the rows, or return None where no row looks like the headings."""
    data = read_bytes(path, MAX_BYTES)
    if data.startswith(b"\xd0\xcf\x11\xe0") or path.suffix.lower() == ".ods":
        raise InputError("", "this is an old, foreign or locked workbook. Save it as XLSX or CSV.")
    if data.startswith(b"PK\x03\x04"):
        return _workbook(data, is_header, sheet)
    return _delimited(decode(data), is_header)


def _header(rows: Sequence[Sequence[Any]], is_header: IsHeader) -> int | None:
    return next((i for i, row in enumerate(rows[:TITLE_ROWS]) if is_header(row)), None)


def _delimited(text: str, is_header: IsHeader) -> Cells | None:
    def rows(source: str, delimiter: str, *, strict: bool = False) -> Iterator[list[str]]:
        stream = io.StringIO(source, newline="")
        reader = csv.reader(stream, delimiter=delimiter, skipinitialspace=True, strict=strict)
        try:
            yield from reader
        except csv.Error as error:
            message = f"not valid CSV ({error}). Look for a quote that is not closed."
            raise InputError(f"line {reader.line_num}", message) from None

    found: list[tuple[int, int, int, str]] = []
    for delimiter in ",;\t|":
        start = list(islice(rows(text[:100_000], delimiter), TITLE_ROWS))
        if (header := _header(start, is_header)) is not None:
            found.append((len(start[header]), -len(found), header, delimiter))
    if not found:
        return None
    # Beside another delimiter, the commas in the headings stand before their units.
    header = max(found)[2]
    others = [each for each in found if each[0] > 1 and each[2] == header and each[3] != ","]
    width, _, header, delimiter = max(others or found)
    check_size(max(text.count("\n"), text.count("\r")), width)
    body = list(rows(text, delimiter))
    if delimiter == ",":
        joined = _join_units(body[header])
        if len(joined) == 1 and any(len(row) > 1 and row[1] for row in body[header:]):
            # In a table of one column, a comma is part of a number.
            return Cells(list(rows(text, "\t")), header, "\t")
        if len(joined) < width and all(len(row) <= len(joined) for row in body[header + 1 :]):
            body[header] = joined
    if quoted := '"' in text:  # an open quote would swallow the rows after it
        for number, row in enumerate(body[header + 1 :], header + 2):
            if any("\n" in cell and cell.count(delimiter) >= max(width - 1, 1) for cell in row):
                raise InputError(f"row {number}", "a quote is not closed. Close or remove it.")
    return Cells(body, header, delimiter, quoted)


def _join_units(headings: list[str]) -> list[str]:
    """Put together a heading such as `M, kNm` that was not in quotes."""
    joined = headings[:1]
    for cell in headings[1:]:
        if is_like_unit(cell) and not re.fullmatch(r"[A-Za-zМТ]|min|years?", cell.strip()):
            joined[-1] += f", {cell}"
        else:
            joined.append(cell)
    return joined


def _workbook(data: bytes, is_header: IsHeader, sheet: str | None) -> Cells | None:
    book = Workbook(data)
    if sheet is not None and sheet not in book.visible:
        raise InputError("sheet", unknown("sheet", sheet, book.visible))

    others: dict[str, Sequence[Any]] = {}
    shown_rows: dict[str, list[list[Any]]] = {}

    def table(name: str) -> Cells | None:
        rows = book.rows(name)
        header = _header(rows, is_header)
        if header is None and any(cell != "" for row in rows for cell in row):
            full = (row for row in rows if book.visible[name] and len(row) - row.count("") > 1)
            others[name] = next(full, [])
            shown_rows[name] = rows if book.visible[name] else []
        return None if header is None else Cells(rows, header)

    names = [name for name, shown in book.visible.items() if shown] if sheet is None else [sheet]
    tables = {name: cells for name in names if (cells := table(name))}
    if len(tables) > 1:
        listed = ", ".join(map(repr, tables))
        raise InputError("sheet", f"the sheets {listed} all hold a table. Name one, as in --sheet.")
    hidden = []
    for name in book.visible:
        with contextlib.suppress(InputError):
            if sheet is None and name not in names and table(name):
                hidden.append(name)
    if not tables and hidden:
        raise InputError(
            "",
            f"no row of headings was found but on the hidden sheet {hidden[0]!r}. Mend the "
            "headings of the sheet that you mean, or show that one.",
        )
    if not tables:
        return None
    ((name, cells),) = tables.items()
    flaws, blanks = book.mend(name, cells.rows, cells.header), book.blanks(name)
    of_units, elsewhere = list[str](), list[str]()
    comments = [*book.comments(name), *book.added_texts(name)]
    margins = [re.sub("[_-]", " ", name), *book.margins(name)]
    formats, passed = book.formats(name, cells.header), []
    for other in (each for each in book.visible if each != name):
        texts = of_units if re.match(rf"(?:{UNIT_WORD})\b|единиц", other, re.I) else elsewhere
        rows = book.glance(other)[:TITLE_ROWS]
        if book.is_large(other) or any(cell != "" for row in rows for cell in row):
            passed.append(other)
        for row in rows:
            texts += [as_line(row), *(cell for cell in row if isinstance(cell, str))]
    keys = [at for at, cell in enumerate(cells.rows[cells.header][:500]) if is_header([cell])]
    for other, rows in shown_rows.items():
        if holds_forces(rows, cells.rows[cells.header + 1 :], keys):
            message = f"the sheet {other!r} holds forces too. Move them to {name!r}, or name that"
            raise InputError("sheet", f"{message} sheet, as in --sheet, to read it alone.")
    return attrs.evolve(
        cells,
        flaws=flaws,
        hidden=hidden,
        passed=passed if sheet is not None else (),
        sheet=name,
        others=others,
        comments=comments,
        margins=margins,
        of_units=of_units,
        elsewhere=elsewhere,
        blanks=blanks,
        formats=formats,
    )
