"""Rows of a table that stand outside it, and remarks that stand inside."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import chain, repeat
from typing import Any

from tiebar._tables.captions import as_text, is_like_unit, is_unitless
from tiebar._tables.notation import is_number
from tiebar._tables.patterns import lazy

_SAMPLE = 2000
_DELIMITED = lazy(r"^[^\s;,|]+(?:[;,|\t][^;,|\t]*)?[;,|\t][-+]?\d[\d.]*(?:[;,|\t]|$)")
_LETTER = lazy(r"[^\W\d]")
_ANY_NUMBER = lazy(r"(?<!\d)(?!1?0*(?!\d))\d+")
_AFTER_NUMBER = lazy(r"\0[-+−]?[\d.,][\d.,' ]*+(?:[eE][-+]?\d+)?+\s*+([^\W\d][^\0]*)")
_DATE = lazy(r"\d\d?[./]\d\d?[./]\d{2,4}$|\d{4}-\d\d-\d\d")


def family(label: str) -> str:
    """Give what the marks of a series, such as B1 and B12, have in common."""
    return re.sub(r"\d+", "0", label)


def phrases(cells: Sequence[Any]) -> dict[str, list[str]]:
    """Group the cells that hold a letter by their wording, each group under its first cell.

    Zeros and powers of ten count as words, so that the first cell can speak for the others.
    """
    text = _joined(cells)
    if not _LETTER.search(text):
        return {}
    groups: dict[str, list[str]] = {}
    for wording, cell in zip(_ANY_NUMBER.sub("7", text).split("\0"), text.split("\0"), strict=True):
        groups.setdefault(wording, []).append(cell)
    return {group[0]: group for group in groups.values() if _LETTER.search(group[0])}


def own_units(cells: Sequence[Any]) -> list[str]:
    """List the words that stand after a number in some cells."""
    return list(dict.fromkeys(_AFTER_NUMBER.findall("\0" + _joined(cells))))


def _joined(cells: Sequence[Any]) -> str:
    try:
        return "\0".join(cells)
    except TypeError:  # a workbook has numbers too
        return "\0".join(cell for cell in cells if isinstance(cell, str))


def _is_quantity(cell: Any) -> bool:
    text = as_text(cell)
    match = re.fullmatch(r"(.*\d) ?(\D\D{0,9}\d?)", text[:60])
    return is_number(text) or bool(match and is_number(match[1]) and is_like_unit(match[2]))


def is_data(row: Sequence[Any], columns: Sequence[Sequence[Any]]) -> bool:
    """Tell whether a row would fit among the distinct cells of a table's columns."""
    cells = {place: text for place, cell in enumerate(row) if (text := as_text(cell))}
    numbers = [place for place, text in cells.items() if _is_quantity(text)]
    if not numbers or max(cells) >= len(columns):
        return False
    if len(cells) > 1 and all(text == str(place + 1) for place, text in cells.items()):
        return False  # the numbers of the columns
    known = [{as_text(cell) for cell in column[:_SAMPLE]} - {""} for column in columns]
    if not all(any(map(_is_quantity, known[place])) for place in numbers):
        return False
    full = {place for place, column in enumerate(columns) if "" not in column}
    if words := cells.keys() - numbers:
        wide = len(cells) > len(full) / 2 or max(cells) >= max(full)
        return wide and any(family(cells[place]) in map(family, known[place]) for place in words)
    return len(cells) > 1 and full <= cells.keys()


def take_remarks(rows: list[list[Any]], width: int) -> list[str]:
    """Empty the rows that hold only a remark, and give those.

    One starts with # and a space. Or it has a few cells and no number, and follows the table after
    an empty row.
    """

    def phrase(row: Sequence[Any]) -> str:
        texts = list(filter(None, map(as_text, row)))
        numeric = any(re.match(r"\W*\d", text) and not _DATE.match(text) for text in texts[1:])
        # A row of data with another delimiter is one cell, too.
        numeric = numeric or any(map(_DELIMITED.search, texts))
        return (
            "" if len(texts) > 4 or numeric or any(map(_is_quantity, texts)) else ", ".join(texts)
        )

    found = [i for i, row in enumerate(rows) if row and str(row[0])[:2] == "# " and phrase(row)]
    end = len(rows)
    while end and (phrase(rows[end - 1]) or not any(map(as_text, rows[end - 1]))):
        end -= 1
    gap = next((i for i in range(end, len(rows)) if not phrase(rows[i])), len(rows))
    # Where the data have no numbers either, nothing would tell them from a remark.
    found += [i for i in range(gap, len(rows)) if end and width > 1 and phrase(rows[i])]
    remarks = {index: phrase(rows[index]) for index in found}
    for index in remarks:
        rows[index] = [""] * width
    return list(remarks.values())


def below_names(row: Sequence[Any], columns: Sequence[Sequence[Any]]) -> list[str]:
    """Give what a row of units says over names, or over nothing. It is about the whole table."""
    texts = list(map(as_text, row))
    lead = "Units: " if texts and texts[0] and is_unitless(texts[0]) else ""
    return [
        lead + text
        for text, column in zip(texts, chain(columns, repeat(())), strict=False)
        if not is_unitless(text.strip("[]() "))
        and (any(column) or not is_like_unit(text.strip("[]() ")))
        and not any(map(_is_quantity, column[:100]))
    ]
