"""Telling the name of a column from its unit, in a heading or in a row of units below it."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import attrs

from tiebar._input import units
from tiebar._input.readers import latin
from tiebar._tables.patterns import lazy

BLANKS = " \t\r\n\u00a0\u202f\u2009\u3000\u200b\ufeff"
FOREIGN_FORCE = (
    r"kips?|lbs?|lbf|klb|klf|plf|[kp]sf|[kp]si|tons?|tonne[sn]?|tonn?ell?a[dt]\w+|kp|mp|吨"
    r"|(?:kilo|mega)?newtons?|тонн\w*|(?:кило|мега)?ньютон\w*|килограмм\w*|кгсм"
)
"""Units that tiebar does not read, but must not take for plain words."""

_FOREIGN = lazy(
    rf"(?:(?:ft|in)\W?)?(?:{FOREIGN_FORCE}|(?-i:[Tt]n|тн))"
    r"(?:\W*(?:ft|in|[cm]?m|[см]?м)\d?|(?:\W?(?:forces?|met[er]+s?|сил\w*|метр\w*))+)?"
    r"|(?:[km]?n|tf?|k)\W+(?:ft|in)\d?|ft\d?|in\d?|feet|inch(?:es)?",
    re.I,
)
_BRACKETED = lazy(r"[\[({]([^\[\](){}]*)[\])}]")
_MARK = lazy(r"\s*[,:]\s*|\s+/\s*|\s+(?:in|в)\s+", re.I)
_JOINT = lazy(rf"{_MARK.pattern}|[\s/_]+", re.I)
_QUALIFIER = lazy(
    r"(?:major|minor|max|min|abs|top|bottom|left|right|start|end|span|support|design|[us]ls|total"
    r"|test|exp|calc|макс|мин|верх|низ|расч\w*|[er]?[dk]|[xyz\d]|[^\w%‰°])++",
    re.I,
)
_NO_UNIT = lazy(r"[-–—_\s]*|text|unitless|yes/no|units?:?|ед\w*\.? ?изм\w*\.?:?|б/р|текст", re.I)
_REMARKS = ("note", "notes", "comment", "comments", "remarks", "примечание")


@lru_cache(4096)
def fold(name: str) -> str:
    """Reduce a heading to what must match."""
    return re.sub(r"[\s_-]+", "_", latin(name).casefold()).strip("_")


def as_text(cell: Any) -> str:
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return str(cell).strip(BLANKS)


def as_line(row: Sequence[Any]) -> str:
    return ", ".join(filter(None, map(as_text, row)))


@attrs.frozen
class Heading:
    text: str
    name: str
    unit: str
    position: int
    doubt: str = ""
    """The end of the text, where that may be a unit and may be a part of the name."""
    rival: str = ""
    """Another unit that the table gives the same column."""


def is_remark(heading: Heading) -> bool:
    """Tell a column to skip. Notes that have a unit are no notes."""
    noted = fold(heading.name) in map(fold, _REMARKS) and not is_like_unit(heading.unit)
    return noted or heading.name.startswith("#")


def is_like_unit(text: str) -> bool:
    return units.is_unit(text) or bool(_FOREIGN.fullmatch(units.tidy(text)))


def is_unitless(text: str) -> bool:
    return bool(_NO_UNIT.fullmatch(text))


def is_qualifier(word: str) -> bool:
    return bool(_QUALIFIER.fullmatch(word))


def split_heading(cell: Any, position: int = 0) -> Heading:
    text = " ".join(as_text(cell).split())
    if len(text) > 300:
        return Heading(text, text, "", position)
    brackets = list(_BRACKETED.finditer(text))
    found = [m for m in brackets if is_like_unit(m[1]) and not _QUALIFIER.fullmatch(m[1])]
    # Beside a unit, a capital is a symbol: "Axial force (N) [kN]".
    found = [m for m in found if len(m[1]) > 1 or m[1].islower()] or found
    if found or (brackets and brackets[-1].end() == len(text)):
        match = (found or brackets)[-1]
        name = f"{text[: match.start()].rstrip(' ,:/')} {text[match.end() :].lstrip()}".strip()
        name = re.sub(r" (?:in|в)$", "", name)
        before = _split_bare(name, position)
        if found or not before.unit:
            unit = "" if _NO_UNIT.fullmatch(match[1]) else match[1].strip()
            others = [other[1] for other in found] + ([] if before.doubt else [before.unit])
            rival = next((other for other in others if other and not units.same(other, unit)), "")
            return Heading(text, before.name if rival else name, unit, position, rival=rival)
        return attrs.evolve(before, text=text)
    heading = _split_bare(text, position)
    # A heading of words may wrap, but what stands below a symbol is its unit.
    symbol, _, below = as_text(cell).partition("\n")
    if below and len(symbol.strip()) <= 3 and not (heading.unit or _QUALIFIER.fullmatch(below)):
        return attrs.evolve(heading, doubt=f", {below}")
    return heading


def _split_bare(text: str, position: int) -> Heading:
    """Split a heading whose unit has no brackets: "My, tf*m", "M / kNm", "M in kNm", "M kNm"."""
    joints = [joint for joint in _JOINT.finditer(text) if joint.start()]
    for joint in joints:
        name, tail = text[: joint.start()], text[joint.end() :]
        if _QUALIFIER.fullmatch(tail) or not is_like_unit(tail):
            continue
        marked = bool(_MARK.fullmatch(joint[0]))
        if len(tail) == 1 and not marked and ("_" in joint[0] or tail in "MМhs"):
            continue  # an index, as in f_m, or a symbol
        # In "Axial force, N" and "M t" the letter may be a symbol.
        symbol = tail in ("N", "T", "Т", "M", "М") and (len(name) > 3 or not marked)
        doubtful = symbol or (tail == "t" and not marked)
        return Heading(text, name, tail, position, text[joint.start() :] if doubtful else "")
    for joint in joints:
        tail = text[joint.end() :]
        first = re.split(r"[\s,]", tail)[0]
        unknown = _MARK.fullmatch(joint[0]) and not _QUALIFIER.fullmatch(tail)
        buried = len(first) > 1 and not _QUALIFIER.fullmatch(first) and is_like_unit(first)
        if unknown or (buried and first.lower() != "in") or re.search(r"\w[*·]\w", first):
            return Heading(text, text, "", position, text[joint.start() :])
    return Heading(text, text, "", position)


def read_unit_row(row: Sequence[Any]) -> list[str] | None:
    """Give the unit of each column, or None where the row is not one of units."""
    texts = [text for cell in row if (text := as_text(cell))]
    if not texts or any(re.match(r"[-+−.,]*\d", text) for text in texts):
        return None
    bare = [as_text(cell).strip("[](){} ") for cell in row]
    below = ["" if _NO_UNIT.fullmatch(text) else text for text in bare]
    # Beside the units that show what the row is, there may be as many that are not known.
    bracketed = {text.strip("[]() ") for text in texts if re.match(r"[\[(]\D", text)}
    marked = {*bracketed, *"$€£₽"} - {""}
    stated = [unit for unit in below if is_like_unit(unit) or unit in marked]
    strange = [unit for unit in below if unit and unit not in stated]
    return below if len(strange) <= sum(len(unit) > 1 for unit in stated) else None


def with_unit_below(heading: Heading, unit: str) -> Heading:
    if not unit:
        return heading
    if not heading.unit or heading.doubt:
        return attrs.evolve(heading, unit=unit, doubt="")
    return heading if units.same(heading.unit, unit) else attrs.evolve(heading, rival=unit)
