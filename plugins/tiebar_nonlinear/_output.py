"""Searching one file of a program's output, of any length, for all that bears on its result."""

from __future__ import annotations

import codecs
import math
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

import attrs

from tiebar_nonlinear._endings import crash_in, error_in, has_report, mishap_in, reported, unread_in
from tiebar_nonlinear._stated_units import (
    conversion,
    declared,
    has_any,
    is_known,
    other_than,
    units_in,
    words,
)

NUMBER = r"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eEdD][-+]?\d+)?)"
_NAMED = re.compile(rf"^[ \t]*resistance[ \t]*[=:][ \t]*{NUMBER}?(.*)$", re.I | re.M)
# The same in any other form, such as `[INFO] resistance = 500` or `"resistance": 500`.
_MENTION = re.compile(
    r"resistance(?:_(?!factor)\w+| of(?: [a-z]+)+?)?\b"
    r"[\"' \t]*(?:[\[(]([^\n\])]{0,12})[\])])?[ \t]*"
    rf"(?:(?:[=:]|is|was|->)[ \t]*(?:[\w.]*[(\[\"'])?)?(?:{NUMBER}|-?(?:nan|none|null)\b)"
    r"(?=[ \t]*[\[(]?([\w/*·]{0,12}(?:[ .-][cm]?m\b)?))",
    re.I,
)
_BELOW = re.compile(rf"^([^\d\n]+)\n\s*{NUMBER}[ \t]*$", re.M)
_MODE = re.compile(
    r"(?:^|[^\w\s]|failure[ _]|governing[ _])[ \t]*mode[ \t]*[=:][ \t]*(.{1,80}?)[ \t]*$",
    re.I | re.M,
)
_A_RESISTANCE = re.compile(r"resist|capacit|load|force|result|несущ|нагрузк|сопротивл", re.I)
# A caption with any other word may be that of another quantity, or have a unit that is not known.
_PLAIN = re.compile(
    r"peak|ultimate|max(?:imum)?|failure|collapse|limit|final|the|at|in|is|of|N|R|axial|shear"
    r"|bearing|предельная|разрушающая|способность|в",
    re.I,
)
_BLOCK, _LONGEST_LINE, QUOTED = 2**20, 2**12, 80
_LOOKED_AT = 100
"""Of the text after the result, so many lines at each end are searched for one to quote."""
_UNDERLINE = re.compile(r"^[ \t]*[-=_*]{3,}[ \t]*\n(?=[ \t]*\d)", re.M)
_COLOUR = re.compile(r"\x1b\[[\d;]*[A-Za-z]")
_NO_DIGITS = str.maketrans("", "", "0123456789")

Seen = tuple[float, str]
"""A value, and the line that gives it."""


def tail(path: Path) -> str:
    if not path.is_file():
        return ""
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - _BLOCK, 0))
        return file.read().decode("utf-8", "replace").replace("\r\n", "\n")


def _blocks(path: Path) -> Iterator[str]:
    """Yield the whole of a file as blocks of whole lines, with overlong lines cut short."""
    with path.open("rb") as start:
        wide = start.read(2) in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
    with path.open(encoding="utf-16" if wide else "utf-8-sig", errors="replace") as file:
        rest = ""
        while len(chunk := file.read(_BLOCK)) == _BLOCK:
            block, _, rest = (rest + chunk).rpartition("\n")
            if len(rest) > _LONGEST_LINE:
                rest = rest[:_LONGEST_LINE] + "..."
            yield block
        yield rest + chunk


def _wordings(text: str) -> str:
    """Of the lines that differ only in their digits, as a log's do, keep the first."""
    shapes = text.translate(_NO_DIGITS).split("\n")
    first: dict[str, str] = {}
    for shape, line in zip(shapes, text.split("\n"), strict=True):
        first.setdefault(shape, line)
    return "\n".join(first.values())


def value_of(number: str | None) -> float:
    return float((number or "nan").lower().replace("d", "e"))


def _in_unit(number: str | None, stated: Iterable[str], unit: str) -> float:
    """Convert a value by the first unit that fits. One that is no number counts as zero."""
    factors = (conversion(word, unit) for word in stated if word)
    return value_of(number or "0") * next((f for f in factors if not math.isnan(f)), 1.0)


def mentions(text: str, unit: str) -> Iterator[Seen]:
    """Give each value that is called a resistance, in its line or by a caption, in order."""
    found = []
    for match in _MENTION.finditer(text):
        line = text[max(match.start() - 60, 0) : match.end()].rpartition("\n")[2].strip()
        line += f" {match[3]}" if is_known(match[3]) else ""
        found.append((match.end(), _in_unit(match[2], (match[3], match[1]), unit), line))
    for match in _BELOW.finditer(text):
        if names_a_resistance(caption := match[1].strip()):
            value = _in_unit(match[2], units_in(caption), unit)
            found.append((match.end(), value, f"{caption} {match[2]}"[-QUOTED:]))
    return ((value, line) for _, value, line in sorted(found))


@attrs.define
class Output:
    named: re.Match[str] | None = None
    """The last line that gives the resistance."""
    modes: list[str] = attrs.Factory(list)
    """The last two that differ."""
    ending: list[str] = attrs.Factory(list)
    """The last two lines that are not empty."""
    later: list[Seen] = attrs.Factory(list)
    """Values in other forms: the extremes after the named line, or else the last."""
    lowest: Seen = (math.inf, "")
    """The lowest positive value in any form."""
    has_units: bool = False
    """Some value has a unit of its own."""
    void: Seen = (math.inf, "")
    """A named line with no positive number. No number at all counts as -1."""
    reports: dict[str, str] = attrs.Factory(dict)
    afterwards: str = ""
    """A mishap that is told of after the named line, or a crash where there is none."""
    logged: dict[str, str] = attrs.Factory(dict)
    """Reports within a line, as a logger writes them."""
    unread: str = ""
    """Any other text after the named line."""
    error: str = ""
    other_unit: str = ""
    """A line that mentions another unit than the member's."""
    units: dict[str, list[str]] = attrs.Factory(dict)
    """Those that are stated apart from a number, by what they are said to be for."""

    def add(self, block: str, unit: str) -> None:
        if self.ending and names_a_resistance(self.ending[-1]):
            block = f"{self.ending[-1]}\n{block}"
        end = 0
        for match in _NAMED.finditer(block):
            self.named, self.later, end = match, [], match.end()
            self.afterwards = self.unread = ""
            if (value := value_of(match[1] or "-1")) <= 0:
                self.void = min(self.void, (value, match[0].strip()[:QUOTED]))
        self._add_values(block[:end], block[end:], unit)
        before, after = _wordings(block[:end]), _wordings(block[end:])
        self._add_remarks(block, f"{before}\n{after}", unit)
        self.afterwards = self.afterwards or crash_in(after)
        if self.named:
            late = reported(block[end:], within=True) if has_report(after) else {}
            self.afterwards = self.afterwards or next(filter(None, late.values()), mishap_in(after))
            self._add_sequel(block[end:])
        rest, _, last = block.rstrip().rpartition("\n")
        lines = (rest.rstrip().rpartition("\n")[2].strip(), last.strip())
        self.ending = [*self.ending, *filter(None, lines)][-2:]

    def _add_remarks(self, block: str, wordings: str, unit: str) -> None:
        self.error = self.error or error_in(wordings)
        self.has_units |= has_any(wordings)
        self.other_unit = self.other_unit or other_than(unit, _NAMED.sub("", wordings))
        # The order of these matters, so the whole block is searched, but only if it has any.
        if declared(wordings):
            self.units |= declared(block)
        if has_report(wordings):
            self.reports |= reported(block)
            self.logged |= reported(block, within=True)
            for mode in _MODE.findall(block):
                if [mode] != self.modes[-1:]:
                    self.modes = [*self.modes[-1:], mode]

    def _add_values(self, before: str, after: str, unit: str) -> None:
        later = list(mentions(after, unit))
        every = (*mentions(before, unit), *later, self.lowest)
        self.has_units |= any(units_in(line) for _, line in every)
        self.lowest = min(each for each in every if each[0] > 0)
        if seen := self.later + later:
            self.later = seen[-1:] if self.named is None else [min(seen), max(seen)]

    def _add_sequel(self, text: str) -> None:
        """Weigh what follows the named line."""
        lines = list(filter(None, map(str.strip, text.splitlines())))
        if lines and words(lines[0]) == (stated := units_in(f" {lines[0]}")) and stated:
            self.units["resistance"], lines = stated, lines[1:]
        ends = (*lines[:_LOOKED_AT], *lines[-_LOOKED_AT:])
        others = (line for line in ends if not (declared(line) or _MENTION.search(line)))
        self.unread = self.unread or unread_in(others)


def search(path: Path, unit: str) -> Output:
    found = Output()
    for block in _blocks(path):
        found.add(_UNDERLINE.sub("", _COLOUR.sub("", block)), unit)
    return found


def names_a_resistance(caption: str) -> bool:
    others = set(words(caption)) - set(units_in(caption))
    known = all(_PLAIN.fullmatch(word) or _A_RESISTANCE.match(word) for word in others)
    return known and bool(_A_RESISTANCE.search(caption))
