"""An XLSX workbook: the values of its sheets, and the cells whose values cannot be trusted."""

from __future__ import annotations

import io
import posixpath
import re
import zipfile
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from functools import cached_property
from itertools import product
from typing import Any

import attrs

from tiebar._errors import InputError
from tiebar._tables.formats import Format, read_format, telling_styles
from tiebar._tables.patterns import lazy

MAX_UNPACKED_BYTES = 1024 * 2**20
MAX_ROWS = 2_000_000
MAX_CELLS = 50_000_000
_ERROR = "its formula gives an error. Mend it and save again."
_UNCALCULATED = (
    "its formula was never calculated. Open the workbook in a spreadsheet, have it calculate "
    "everything, and save it."
)
_MERGED = "it is merged with another cell. Unmerge them, and give each its own value."
_RETOUCHED = "some of its digits are raised or struck through. Remove them, or make them plain."
_MARKED_DIGITS = lazy(
    rb'(?:"superscript"|<strike(?: val="(?:1|true)")? ?/>)(?:(?!<t[ >]).)*<t[^>]*>[^<]*\d'
)
_POWER = lazy(r"[mм][23]\W*$")
_SUSPECT = lazy(rb"""t=["']e["']|(?:</f>|<f\b[^>]*/>)\s*(?:<v ?/>|<v></v>)?\s*</c>|:c[ >]""")
_MERGE = lazy(rb"""mergeCell\s+ref=["']([A-Z]+\d+:[A-Z]+\d+)""")
_BLANK = lazy(rb'<c r="(\w+)"[^>]* t="str"[^>]*><f[^<]*(?:</f>)?<v[^>]*(?:/>|>\s*</v>)')
_NOTES = lazy(r'Target="([^"]*(?:comments?|drawing)\d*\.xml)"', re.I)
_END_OF_NOTE = lazy(r"</(?:\w+:)?(?:p|text|\w+Header|\w+Footer)>")
_PAGE_CODE = lazy(r'&(?:"[^"]*"|K\w{6}|\d+|[A-Z])')
_CONDITIONAL = lazy(rb'<conditionalFormatting [^>]*sqref="([^"]*)"(.*?)</conditionalForm', re.S)
_PROMPT = lazy(rb' prompt(?:Title)?="([^"]*)"')
_SMALL_SHEET = 2**18


@attrs.frozen
class Flaw:
    """A cell that matters only if its column is read. Rows and columns count from 0."""

    row: int
    column: int
    reason: str
    shared: bool = False
    """It is merged with the cell above, and holds the same value."""
    formula: str = ""

    @property
    def cell(self) -> str:
        letters, number = "", self.column + 1
        while number:
            number, letter = divmod(number - 1, 26)
            letters = chr(ord("A") + letter) + letters
        return f"{letters}{self.row + 1}"


def check_size(rows: int, columns: int) -> None:
    if rows > MAX_ROWS or rows * columns > MAX_CELLS:
        message = f"the table has over {MAX_ROWS} rows or {MAX_CELLS} cells. Split it."
        raise InputError("", message)


@contextmanager
def _undamaged() -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as error:  # a panic in calamine is no Exception
        raise InputError("", f"the workbook is damaged ({error}). Save it again.") from None


class Workbook:
    def __init__(self, data: bytes) -> None:
        from xml.etree.ElementTree import fromstring

        from python_calamine import CalamineWorkbook

        with _undamaged():
            self._archive = zipfile.ZipFile(io.BytesIO(data))
            self._items = {i.filename.replace("\\", "/").lower(): i for i in self._archive.filelist}
            self._last = ("", b"")
            if sum(item.file_size for item in self._archive.infolist()) > MAX_UNPACKED_BYTES:
                message = f"unpacked, it is over {MAX_UNPACKED_BYTES // 2**20} MB. Split it."
                raise InputError("", message)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
            index = fromstring(self._read("xl/workbook.xml"))
            links = {
                link.get("Id"): link.attrib["Target"]
                for link in fromstring(self._read("xl/_rels/workbook.xml.rels"))
            }
            self.visible: dict[str, bool] = {}
            """Whether each sheet is shown."""
            self._parts: dict[str, str] = {}
            for sheet in index.iterfind("{*}sheets/{*}sheet"):
                link = links[next(v for k, v in sheet.attrib.items() if k.endswith("}id"))]
                if "chartsheets/" not in link:
                    name = sheet.attrib["name"]
                    self.visible[name] = sheet.get("state", "visible") == "visible"
                    self._parts[name] = "xl/" + link.lstrip("/").removeprefix("xl/")
        # A program that writes formulas and cannot work them out stores 0, and asks for this.
        asks = {key: on for each in index.iterfind("{*}calcPr") for key, on in each.attrib.items()}
        self._uncalculated = asks.get("fullCalcOnLoad") in ("1", "true") or any(
            asks.get(key) in ("0", "false") for key in ("calcCompleted", "calcOnSave")
        )

    def _read(self, part: str) -> bytes:
        if part != self._last[0]:
            self._last = (part, self._archive.read(self._items[part.lower()]))
        return self._last[1]

    def glance(self, name: str) -> list[list[Any]]:
        """Give the rows of a sheet that is not the table, if it is small and sound."""
        with suppress(InputError, KeyError):
            if not self.is_large(name):
                return self.rows(name)
        return []

    def is_large(self, name: str) -> bool:
        item = self._items.get(self._parts[name].lower())
        return item is not None and item.file_size >= _SMALL_SHEET

    def margins(self, name: str) -> list[str]:
        """List the lines of a sheet's page header and footer."""
        with _undamaged():
            xml = self._read(self._parts[name])
        return _lines(re.findall(rb"<headerFooter.*</headerFooter>", xml[-(2**16) :], re.S))

    def comments(self, name: str) -> list[str]:
        """List the lines of a sheet's comments, text boxes and prompts of data validation."""
        folder, file = posixpath.split(self._parts[name])
        parts = []
        with _undamaged(), suppress(KeyError):
            parts += _PROMPT.findall(self._read(self._parts[name]).rpartition(b"sheetData>")[2])
            links = self._read(f"{folder}/_rels/{file}.rels").decode(errors="replace")
            for link in _NOTES.findall(links):
                part = posixpath.normpath(posixpath.join(folder, link))
                parts.append(self._read(part.lstrip("/")))
        return _lines(parts)

    def blanks(self, name: str) -> set[tuple[int, int]]:
        """Give the rows and columns of the formulas that give an empty text."""
        xml = self._read(self._parts[name])
        return {_place(at.decode()) for at in _BLANK.findall(xml)} if b'"str"' in xml else set()

    def rows(self, name: str) -> list[list[Any]]:
        with _undamaged():
            xml = self._read(self._parts[name])
            # The reader fills the whole rectangle around the values. Formatting does not count.
            columns = set(re.findall(rb'<c r="([A-Z]+)', xml))
            height = max(map(int, re.findall(rb'<row r="(\d+)', xml)), default=0)
            width = max((_place(f"{column.decode()}1")[1] + 1 for column in columns), default=0)
            if not 0 < height * width <= MAX_CELLS:
                height = width = 0
                for cell in _cells(xml):
                    if cell.value is not None or cell.type == "inlineStr":
                        height, width = max(height, cell.row + 1), max(width, cell.column + 1)
                if height * width > MAX_CELLS:
                    raise InputError(
                        f"sheet {name!r}",
                        f"its values are spread over more than {MAX_CELLS} cells. Clear those "
                        "far from the table, or name another sheet.",
                    )
            return self._book.get_sheet_by_name(name).to_python(skip_empty_area=False)

    def mend(self, name: str, rows: list[list[Any]], header: int) -> list[Flaw]:
        """Empty the cells that have no true value, and fill merged ones. List both."""
        with _undamaged():
            xml = self._read(self._parts[name])
            suspect = _SUSPECT.search(xml) or (self._uncalculated and re.search(rb"<f[ >]", xml))
            flaws = list(self._formulas(xml)) if suspect else []
            # A title that has no value may still show in its formula what it would say.
            for flaw in flaws:
                if flaw.row < header and flaw.formula:
                    rows[flaw.row] += [""] * (flaw.column + 1 - len(rows[flaw.row]))
                    text = "".join(re.findall(r'"([^"]*)"', flaw.formula))
                    rows[flaw.row][flaw.column] = text or "formula with no value"
            flaws = [flaw for flaw in flaws if flaw.row >= header]
            for flaw in flaws:
                if flaw.row == header and sum(f.column == flaw.column for f in flaws) > 1:
                    raise InputError(f"cell {flaw.cell}", flaw.reason)
                if flaw.row < len(rows) and flaw.column < len(rows[flaw.row]):
                    rows[flaw.row][flaw.column] = ""
            flaws += self._retouched(xml, rows, header)
            for span in _MERGE.findall(xml):
                flaws += _spread(rows, header, span.decode())
        return flaws

    def _retouched(self, xml: bytes, rows: list[list[Any]], header: int) -> Iterator[Flaw]:
        """Yield the cells in which some digits are raised or struck through."""
        with suppress(KeyError):
            xml += self._archive.read(self._items["xl/sharedstrings.xml"])
        if b"superscript" not in xml and b"<strike" not in xml:
            return
        items = re.findall(rb"<(?:si|is)>(.*?)</(?:si|is)>", xml, re.S)
        texts = {"".join(_lines([item])) for item in items if _MARKED_DIGITS.search(item)}
        for number, row in enumerate(rows[header + 1 :], header + 1):
            for column, cell in enumerate(row):
                # A raised digit after a unit is its power.
                if isinstance(cell, str) and cell.strip() in texts and not _POWER.search(cell):
                    yield Flaw(number, column, _RETOUCHED)

    def added_texts(self, name: str) -> list[str]:
        """List the words that number formats add to a sheet's text, as to a heading."""
        with _undamaged():
            styles, xml = self._styles[0], self._read(self._parts[name])
        used = (f for n, f in styles.items() if "@" in f.code and f' s="{n}"'.encode() in xml)
        return [text for each in used for text in read_format(each.code.split(";")[-1]).texts]

    @cached_property
    def _styles(self) -> tuple[dict[int, Format], dict[int, Format]]:
        item = self._items.get("xl/styles.xml")
        return telling_styles(self._archive.read(item)) if item else ({}, {})

    def formats(self, name: str, header: int) -> dict[int, list[Format]]:
        """List for each column the formats of its numbers that show words, or a scale."""
        with _undamaged():
            styles, conditional = self._styles
            xml = self._read(self._parts[name])
            used = sorted(_styled(xml, styles, header)) if styles else []
            ruled = sorted(_ruled(xml, conditional)) if conditional else []
        found: dict[int, list[Format]] = {}
        for places, formats in ((used, styles), (ruled, conditional)):
            for column, style in places:
                found.setdefault(column, []).append(formats[style])
        return found

    def _formulas(self, xml: bytes) -> Iterator[Flaw]:
        # Of an array formula only the first cell has the formula: the last row, by column.
        reach: dict[int, int] = {}
        for cell in _cells(xml):
            if cell.array:
                (_, left), (bottom, right) = _corners(cell.array)
                reach |= dict.fromkeys(range(left, min(right, 2**14) + 1), bottom)
            if cell.type == "e":
                yield Flaw(cell.row, cell.column, _ERROR, formula=cell.formula or "")
            elif cell.formula is not None or cell.row <= reach.get(cell.column, -1):
                blank = not cell.value and cell.type not in ("str", "inlineStr")
                if blank or (self._uncalculated and not (cell.value or "").strip("0.")):
                    yield Flaw(cell.row, cell.column, _UNCALCULATED, formula=cell.formula or "")


def _lines(parts: list[bytes]) -> list[str]:
    from html import unescape

    text = _END_OF_NOTE.sub("\n", b"\n".join(parts).decode(errors="replace"))
    # An author's name and the place of a box are no part of the text.
    text = re.sub(r"<(author|(?:xdr:)?(?:col|row)(?:Off)?)>[^<]*|<[^>]*>", "", text)
    lines = _PAGE_CODE.sub("\n", unescape(text)).splitlines()
    return list(dict.fromkeys(filter(None, map(str.strip, lines))))


def _styled(xml: bytes, styles: Collection[int], header: int) -> set[tuple[int, int]]:
    """Give the columns and the styles of the numbers below the headings that have some styles."""
    if 0 in styles or xml.count(b' s="') != len(
        re.findall(rb'(?:<c r="\w+"|<row [^>]*?) s="', xml)
    ):
        cells = (c for c in _cells(xml) if c.value and c.type in ("", "n") and c.row > header)
        return {(cell.column, cell.style) for cell in cells if cell.style in styles}
    numbers = "|".join(map(str, styles))
    usual = re.findall(
        rf'<c r="([A-Z]+)(\d+)" s="({numbers})"(?: t="n")?(?: cm="1")?>'.encode(), xml
    )
    found = {(column, style) for column, row, style in usual if int(row) > header + 1}
    return {(_place(f"{column.decode()}1")[1], int(style)) for column, style in found}


def _ruled(xml: bytes, styles: Collection[int]) -> Iterator[tuple[int, int]]:
    """Yield the columns to which conditional formatting may give some styles, with those."""
    for spans, rules in _CONDITIONAL.findall(xml):
        own = set(map(int, re.findall(rb'dxfId="(\d+)"', rules))).intersection(styles)
        for span in spans.decode().replace("$", "").split():
            (_, left), (_, right) = _corners(re.sub(r"(?<=[A-Z])\b", "1", span))
            yield from product(range(left, min(right, 2**14) + 1), own)


def _spread(rows: list[list[Any]], header: int, span: str) -> Iterator[Flaw]:
    """Copy the value of merged cells down their first column, in the rows that are in use."""
    (top, left), (bottom, right) = _corners(span)
    if not header < top < len(rows) or left >= len(rows[top]) or rows[top][left] == "":
        return
    for number, row in enumerate(rows[top : bottom + 1], top):
        if any(cell != "" for cell in row):
            if number > top:
                row[left] = rows[top][left]
                yield Flaw(number, left, _MERGED, shared=True)
            for column in range(left + 1, min(right + 1, len(row))):
                yield Flaw(number, column, _MERGED)


def _place(name: str) -> tuple[int, int]:
    letters, column = name.rstrip("0123456789"), 0
    for letter in letters.upper():
        column = 26 * column + ord(letter) - ord("A") + 1
    return int(name[len(letters) :]) - 1, column - 1


def _corners(span: str) -> tuple[tuple[int, int], tuple[int, int]]:
    names = span.split(":")
    return _place(names[0]), _place(names[-1])


@attrs.frozen
class _Cell:
    row: int
    column: int
    type: str
    value: str | None
    formula: str | None
    array: str
    style: int


def _cells(xml: bytes) -> Iterator[_Cell]:
    """Go through a sheet as it is stored. This is slow, and calamine tells no more than values."""
    from xml.etree.ElementTree import iterparse

    row = -1
    for _, element in iterparse(io.BytesIO(xml)):
        space, _, tag = element.tag.rpartition("}")
        if tag != "row":
            continue
        space += "}" if space else ""
        row, column = int(element.get("r", row + 2)) - 1, -1
        for cell in element:
            at, column = _place(cell.attrib["r"]) if "r" in cell.attrib else (row, column + 1)
            formula = cell.find(f"{space}f")
            array = (
                formula.get("ref", "")
                if formula is not None and formula.get("t") == "array"
                else ""
            )
            value = cell.findtext(f"{space}v")
            text, style = cell.findtext(f"{space}f"), int(cell.get("s") or 0)
            yield _Cell(at, column, cell.get("t", ""), value, text, array, style)
        element.clear()
