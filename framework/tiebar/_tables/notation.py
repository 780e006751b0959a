"""How a table writes its numbers: which mark is for decimals, and which for thousands."""

from __future__ import annotations

import datetime
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

import attrs

from tiebar._input import units
from tiebar._tables.captions import Heading, as_text, is_remark
from tiebar._tables.patterns import lazy

_PLAIN = lazy(r"[-+\d.,eE\n]*", re.ASCII)
_NUMBER = lazy(r"[+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d+)?", re.ASCII)
_GROUPED = lazy(r"[+-]?[1-9]\d{0,2}([ ',.])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?", re.ASCII)
_EITHER = lazy(r"^[+-]?[1-9]\d{0,2}([.,])\d{3}$", re.ASCII | re.M)
_WITH_UNIT = lazy(r"([+-]?[1-9]\d{0,2}\.\d{3}) ?([^\W\d].*)")
_OWN_UNIT = lazy(r"(?<=\d) ?(?![eE][+-]?\d)[^\W\d].*")
# In each of these, {0} is the mark in question and {1} the other.
_DECIMAL = (
    r"^(?![+-]?[1-9]\d{{0,2}}[{0}]\d{{3}}$)[+-]?\d*[{0}]\d+(?:[eE][+-]?\d+)?$"
    r"|^[+-]?[1-9]\d{{0,2}}(?:[{1} '\u00a0\u202f]\d{{3}})+[{0}]\d+$"
)
_THOUSANDS = r"^[+-]?[1-9]\d{{0,2}}(?:[{0}]\d{{3}})+(?:[{0}]\d{{3}}|[{1}]\d+)$"
_LARGE, _EXACT = r"^[+-]?[1-9]\d\d[{0}]\d{{3}}$", r"[{0}]\d\d[1-9]$"
_NO_LIST = r"^0[{0}]\d+$|^\d+[{0}]0\d*$"
"""A decimal that cannot be a list of load cases, as 1,2 can."""
_OTHER_MARK = {".": ",", ",": "."}
_NO_LABEL = lazy(
    r"^(?!\d\d?\.(?:19|20)\d\d$)(?:-\d.*|\d*[.,]\d{3,}|[\d.,]+[eE][+-]\d+)$", re.ASCII | re.M
)
_SMALL_WHOLE = lazy(r"^[+-]?[1-9]\d{0,2}$", re.ASCII | re.M)
_LARGE_WHOLE = lazy(r"^[+-]?\d{4,}$", re.ASCII | re.M)
_MONTH = (
    r"(?:jan|feb|m[aä]r|mrz|apr|ma[yij]|ju[nli]|aug|sep|o[ck]t|nov|de[cz]|f[ée]v|avr|ao[uû]|déc|ene"
    r"|abr|ago|dic|gen|mag|giu|lug|set|ott|sty|lut|kwi|cze|lip|sie|wrz|paź|lis|gru"
    r"|янв|фев|мар|апр|ма[йя]|июн|июл|авг|сен|окт|ноя|дек)"
)
_DATE = lazy(
    rf"\d{{1,4}}([./-])\d{{1,2}}\1\d{{1,4}}(?: .*)?|\d\d?[./ -]{_MONTH}\w?\.?|{_MONTH}[./-]\d\d",
    re.I,
)


@attrs.frozen
class Unreadable:
    """A cell that is neither the number that it should be nor empty."""

    reason: str


def is_date(cell: Any) -> bool:
    dated = isinstance(cell, datetime.date | datetime.time | datetime.timedelta)
    return dated or bool(_DATE.fullmatch(as_text(cell)))


def is_number(cell: Any) -> bool:
    text = units.tidy(as_text(cell))
    return bool(_NUMBER.fullmatch(text) or _GROUPED.fullmatch(text))


class Notation:
    """It takes the distinct cells of each column, and the positions of those read as numbers.

    One program would write the columns that are `alike` in one format. They are `modest` if
    they are in kN or a larger unit, and so stay under 100 000.
    """

    def __init__(
        self,
        delimiter: str,
        cells: Mapping[Heading, Sequence[Any]],
        numeric: Collection[int],
        alike: Collection[int],
        *,
        quoted: bool,
        modest: bool,
    ) -> None:
        self._delimiter, self._quoted, self._cells = delimiter, quoted, cells
        self._numeric, self._alike, self._modest = numeric, alike, modest
        self._readings: dict[str, str] = {}

    def plain(self, cells: Sequence[Any]) -> list[Any] | None:
        """Read the usual column, of nothing but plain numbers, at once."""
        if not self._delimiter or not _PLAIN.fullmatch(text := "\n".join(cells)):
            return None
        if _EITHER.search(text) and any(
            mark in text and self._reading(mark) != "decimal" for mark in ".,"
        ):
            return None
        try:
            values = [float(cell) if cell else "" for cell in text.replace(",", ".").split("\n")]
        except ValueError:
            return None
        return values if len(values) == len(cells) else None

    def number(self, cell: Any) -> Any:
        if isinstance(cell, int | float) and not isinstance(cell, bool):
            return float(cell)
        text = units.tidy(as_text(cell))
        if either := _EITHER.fullmatch(text):
            mark = either[1]
            if self._reading(mark) == "unclear":
                both = f"{text.replace(mark, '')} or {text.replace(mark, '.')}0"
                return Unreadable(
                    f"{mark!r} in {text} may mark thousands or decimals. Write {both}."
                )
            return float(text.replace(mark, "." if self._reading(mark) == "decimal" else ""))
        if (own := _WITH_UNIT.fullmatch(text)) and units.is_unit(own[2]):
            value = self.number(own[1])
            return value if isinstance(value, Unreadable) else f"{value} {own[2]}"
        if _NUMBER.fullmatch(text):
            return float(text.replace(",", "."))
        if grouped := _GROUPED.fullmatch(text):
            return float(text.replace(grouped[1], "").replace(",", "."))
        if is_date(cell):
            return Unreadable(
                f"{text!r} is a date: a spreadsheet changed it. Format the column as numbers "
                "and type it again."
            )
        return text

    def _reading(self, mark: str) -> str:
        if mark not in self._readings:
            self._readings[mark] = self._judge(mark)
        return self._readings[mark]

    def _judge(self, mark: str) -> str:
        """Say what the mark in 1,350 or 1.350 is, by the file's other numbers."""
        plain = mark == "." and self._delimiter == ","
        if plain and not self._quoted:
            return "decimal"
        numbers, labels = self._evidence()
        marks = {each for each in ".," if _shows(_DECIMAL, each, numbers)}
        if mark not in marks and _shows(_THOUSANDS, mark, numbers):
            return "thousands"
        if marks:
            return "decimal" if marks == {mark} or (plain and mark in marks) else "unclear"
        # A label, such as 6.10, may raise a doubt. It only bears out what the delimiter suggests.
        if _shows(_DECIMAL, _OTHER_MARK[mark], labels) or _shows(_THOUSANDS, mark, labels):
            return "decimal" if plain and _shows(_DECIMAL, mark, labels) else "unclear"
        if self._delimiter == ";":
            shown = _shows(_NO_LIST, mark, labels) or self._is_too_large(mark)
            return "decimal" if mark == "," and shown else "unclear"
        return "decimal" if plain or (mark == "." and not self._looks_grouped()) else "unclear"

    def _evidence(self) -> tuple[str, str]:
        """Give the cells that are surely numbers, and those that may be labels, one to a line."""
        numbers, labels = [], []
        for heading, cells in self._cells.items():
            if heading.position in self._numeric or units.is_unit(heading.unit):
                numbers.append(_bare(cells))
            elif not is_remark(heading):
                labels.append(_lines(cells))
        text = "\n".join(labels)
        return "\n".join(numbers + _NO_LABEL.findall(text)), text

    def _is_too_large(self, mark: str) -> bool:
        """Tell loads such as 150.125 kN, which as thousands are neither plausible nor round."""
        loads = "\n".join(_bare(c) for h, c in self._cells.items() if h.position in self._alike)
        return self._modest and _shows(_LARGE, mark, loads) and _shows(_EXACT, mark, loads)

    def _looks_grouped(self) -> bool:
        """Tell 1.350 among whole numbers under 1000, or as text among a workbook's numbers."""
        texts = {h.position: _bare(cells) for h, cells in self._cells.items()}
        groups = [texts[position] for position in self._numeric]
        alike = "\n".join(texts[position] for position in self._alike)
        if self._is_too_large("."):
            return False
        numeric = (cells for h, cells in self._cells.items() if h.position in self._numeric)
        if not self._delimiter and any(not isinstance(c, str) for cells in numeric for c in cells):
            return True
        loads = set(alike.split()) - {"0"}
        if loads and all(map(_EITHER.fullmatch, loads)):
            return True
        groups.append(alike)
        return any(
            _EITHER.search(text) and _SMALL_WHOLE.search(text) and not _LARGE_WHOLE.search(text)
            for text in groups
        )


def _lines(cells: Iterable[Any]) -> str:
    return "\n".join(cell for cell in cells if isinstance(cell, str))


def _bare(cells: Iterable[Any]) -> str:
    """Give the cells without their own units, one to a line."""
    return _OWN_UNIT.sub("", _lines(cells))


def _shows(pattern: str, mark: str, text: str) -> bool:
    form = pattern.format(mark, _OTHER_MARK[mark])
    return mark in text and bool(re.search(form, text, re.M | re.ASCII))
