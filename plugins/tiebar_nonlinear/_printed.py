"""Reading the resistance from what a program has printed or written."""

from __future__ import annotations

import codecs
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import attrs

from tiebar_nonlinear._endings import crash_in, error_in, mishap_in, reported, unread_in
from tiebar_nonlinear._stated_units import agree, conversion, declared, is_known, units_in, words

_NUMBER = r"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eEdD][-+]?\d+)?)"
_NAMED = re.compile(rf"^[ \t]*resistance[ \t]*[=:][ \t]*{_NUMBER}?(.*)$", re.I | re.M)
# The same in any other form, such as `[INFO] resistance = 500` or `"resistance": 500`.
_MENTION = re.compile(
    r"resistance(?:_(?!factor)\w+| of(?: [a-z]+)+?)?\b"
    r"[\"' \t]*(?:[\[(]([^\n\])]{0,12})[\])])?[ \t]*"
    rf"(?:(?:[=:]|is|was|->)[ \t]*(?:[\w.]*[(\[\"'])?)?(?:{_NUMBER}|-?(?:nan|none|null)\b)"
    r"(?=[ \t]*[\[(]?([\w/*·]{0,12}(?:[ .-][cm]?m\b)?))",
    re.I,
)
_BELOW = re.compile(rf"^([^\d\n]+)\n\s*{_NUMBER}[ \t]*$", re.M)
_MODE = re.compile(
    r"(?:^|[^\w\s]|failure[ _]|governing[ _])[ \t]*mode[ \t]*[=:][ \t]*(.{1,80}?)[ \t]*$",
    re.I | re.M,
)
# A caption with no number of its own, so that the number below it is its own.
_CAPTION = re.compile(r"[^\d]*")
_NO_RESISTANCE = re.compile(
    r"elapsed|\b(?:run|wall|cpu)?[ _]?tim(?:e|ing)\b|second|duration|\bcpu\b|\bwall ?clock"
    r"|\bstep\b|deflection|displacement|strain"
    r"|iterations|\bsteps\b|memory|exit (?:code|status)|врем|секунд|итерац",
    re.I,
)
_A_RESISTANCE = re.compile(r"resist|capacit|load|force|result|несущ|нагрузк|сопротивл", re.I)
# A caption with any other word may be that of another quantity, or have a unit that is not known.
_PLAIN = re.compile(
    r"peak|ultimate|max(?:imum)?|failure|collapse|limit|final|the|at|in|is|of|N|R|axial|shear"
    r"|bearing|предельная|разрушающая|способность|в",
    re.I,
)
_SAME = 0.005
_BLOCK, _LONGEST_LINE, _QUOTED = 2**20, 2**12, 80
_LOOKED_AT = 100
"""Of the text after the result, so many lines at each end are searched for one to quote."""
_LOWER = "the program's last resistance counts, but it gave a lower one before: {!r}"
_MORE = "the program also gave text that is not read: {!r}"
_UNDERLINE = re.compile(r"^[ \t]*[-=_*]{3,}[ \t]*\n(?=[ \t]*\d)", re.M)
_EXAMPLE = 'a line such as "resistance = 1250"'

Seen = tuple[float, str]
"""A value, and the line that gives it."""


@attrs.frozen
class Run:
    resistance: float = math.nan
    mode: str = ""
    failure: str = ""
    log: str = ""
    passed_over: str = ""
    """A line with a higher resistance than the one that counts."""
    doubt: str = ""
    """Why the number that counts may not be the one that was meant."""
    unit: str = ""
    """That of the resistance, if the program stated one."""
    read_in: str = ""
    """The member's unit, if a bare resistance was compared with values that have one."""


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


def _value(number: str | None) -> float:
    return float((number or "nan").lower().replace("d", "e"))


def _in_unit(number: str | None, stated: Iterable[str], unit: str) -> float:
    """Convert a value by the first unit that fits. One that is no number counts as zero."""
    factors = (conversion(word, unit) for word in stated if word)
    return _value(number or "0") * next((f for f in factors if not math.isnan(f)), 1.0)


def _mentions(text: str, unit: str) -> Iterator[Seen]:
    """Give each value that is called a resistance, in its line or by a caption, in order."""
    found = []
    for match in _MENTION.finditer(text):
        line = text[max(match.start() - 60, 0) : match.end()].rpartition("\n")[2].strip()
        line += f" {match[3]}" if is_known(match[3]) else ""
        found.append((match.end(), _in_unit(match[2], (match[3], match[1]), unit), line))
    for match in _BELOW.finditer(text):
        if _names_a_resistance(caption := match[1].strip()):
            value = _in_unit(match[2], units_in(caption), unit)
            found.append((match.end(), value, f"{caption} {match[2]}"[-_QUOTED:]))
    return ((value, line) for _, value, line in sorted(found))


@attrs.define
class _Output:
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
    """Any other text after the named line, or else any that tells of an error."""
    units: dict[str, list[str]] = attrs.Factory(dict)
    """Those that are stated apart from a number, by what they are said to be for."""

    def add(self, block: str, unit: str) -> None:
        if self.ending and _names_a_resistance(self.ending[-1]):
            block = f"{self.ending[-1]}\n{block}"
        end = 0
        for match in _NAMED.finditer(block):
            self.named, self.later, end = match, [], match.end()
            self.afterwards = self.unread = ""
            if (value := _value(match[1] or "-1")) <= 0:
                self.void = min(self.void, (value, match[0].strip()[:_QUOTED]))
        self._add_values(block[:end], block[end:], unit)
        self.reports |= reported(block)
        self.units |= declared(block)
        self.afterwards = self.afterwards or crash_in(block[end:])
        if self.named:
            self._add_sequel(block[end:])
        else:
            self.logged |= reported(block, within=True)
            self.unread = self.unread or error_in(block)[:_QUOTED]
        for mode in _MODE.findall(block):
            if [mode] != self.modes[-1:]:
                self.modes = [*self.modes[-1:], mode]
        rest, _, last = block.rstrip().rpartition("\n")
        lines = (rest.rstrip().rpartition("\n")[2].strip(), last.strip())
        self.ending = [*self.ending, *filter(None, lines)][-2:]

    def _add_values(self, before: str, after: str, unit: str) -> None:
        later = list(_mentions(after, unit))
        every = (*_mentions(before, unit), *later, self.lowest)
        self.has_units |= any(units_in(line) for _, line in every)
        self.lowest = min(each for each in every if each[0] > 0)
        if seen := self.later + later:
            self.later = seen[-1:] if self.named is None else [min(seen), max(seen)]

    def _add_sequel(self, text: str) -> None:
        """Weigh what follows the named line."""
        self.afterwards = self.afterwards or mishap_in(text)
        lines = list(filter(None, map(str.strip, text.splitlines())))
        if lines and words(lines[0]) == (stated := units_in(f" {lines[0]}")) and stated:
            self.units["resistance"], lines = stated, lines[1:]
        ends = (*lines[:_LOOKED_AT], *lines[-_LOOKED_AT:])
        others = (line for line in ends if not (declared(line) or _MENTION.search(line)))
        self.unread = self.unread or unread_in(others)[:_QUOTED]


def _search(path: Path, unit: str) -> _Output:
    found = _Output()
    for block in _blocks(path):
        found.add(_UNDERLINE.sub("", block), unit)
    return found


def _stated(named: re.Match[str], unit: str) -> Seen:
    return _value(named[1]) * conversion(named[2], unit), named[0].strip()[:_QUOTED]


def _from_named(named: re.Match[str], unit: str) -> Run:
    value, line = _stated(named, unit)
    if named[1] and math.isnan(value):
        return Run(
            failure=f"it gave {line!r}, which cannot be converted to {unit}. Have it give a plain "
            "number in that unit"
        )
    return Run(value, unit=unit if named[2].strip() else "")


def _from_last_line(found: _Output, unit: str) -> Run:
    *before, last = found.ending or [""]
    if not re.fullmatch(_NUMBER, last):
        return Run()
    if not before:
        return Run(_value(last))
    above = before[0][-_QUOTED:]
    if _CAPTION.fullmatch(above) and _NO_RESISTANCE.search(above):
        return Run(
            failure=f"its last number, {last}, follows {above!r}, and may be no resistance. "
            f"Have it give {_EXAMPLE}"
        )
    named, stated = _names_a_resistance(above), units_in(above)
    if named and len(stated) == 1 and not math.isnan(factor := conversion(stated[0], unit)):
        return Run(_value(last) * factor, unit=unit)
    if any(conversion(own, unit) != 1 for own in stated):
        return Run(failure=_unclear(above, unit))
    if named and not stated:
        return Run(_value(last))
    doubt = f"the program named no resistance, so its last line counts: {last}, after {above!r}"
    return Run(_value(last), doubt=doubt, unit=unit if stated else "")


def _names_a_resistance(caption: str) -> bool:
    others = set(words(caption)) - set(units_in(caption))
    known = all(_PLAIN.fullmatch(word) or _A_RESISTANCE.match(word) for word in others)
    return known and bool(_A_RESISTANCE.search(caption))


def _unclear(line: str, unit: str) -> str:
    return f"it gave {line!r}, and the member is in {unit}. Have it give the unit after the number"


def _conflict(value: float, line: str) -> str:
    return (
        f"it gave {value:g}, but also {line!r}. Have it give only the one that counts, "
        f"in {_EXAMPLE}"
    )


def _reported(mishap: str) -> Run:
    return Run(failure=f"it reported {mishap[:_QUOTED]!r}")


def _beside(run: Run, output: _Output, unit: str) -> Run:
    """Set a result against the mishaps, units and earlier values that one file tells of."""
    if mishap := next(filter(None, (*output.reports.values(), output.afterwards)), ""):
        return _reported(mishap)
    captions = (units_in(line) for line in output.ending if _names_a_resistance(line))
    apart = [own for stated in output.units.values() for own in stated]
    if (stated := next(filter(None, captions), apart)) and not run.unit:
        if not agree(stated, unit):
            return Run(failure=_unclear(f"units: {', '.join(stated)}"[:_QUOTED], unit))
        run = attrs.evolve(run, unit=unit)
    # Rising values may be load steps, from zero on. Several modes are no such thing.
    several = len(output.modes) > 1
    lowest, line = min(output.void, output.lowest) if several or output.void[0] else output.lowest
    if not lowest < run.resistance * (1 - _SAME):
        return run
    if several:
        return Run(failure=_conflict(run.resistance, line))
    return attrs.evolve(run, doubt=run.doubt or _LOWER.format(line))


def read(paths: Sequence[Path], unit: str, logs: Sequence[Path] = ()) -> Run:
    """Take a named line from the first file that has one, or else the first file's last line.

    The `logs` give no result, but may speak against it.
    """
    outputs = [_search(path, unit) for path in paths]
    found = next((each for each in outputs if each.named), outputs[0])
    run = _from_named(found.named, unit) if found.named else _from_last_line(found, unit)
    if run.failure:
        return run
    if not 0 < (value := run.resistance) < math.inf:
        return Run(failure='it gave no positive number, as in a line "resistance = 1250"')
    mode = (found.modes or outputs[0].modes or [""])[-1]
    outputs += [_search(path, unit) for path in logs if path.is_file()]
    for each in outputs:
        if (run := _beside(run, each, unit)).failure:
            return run
    aside = [each for each in outputs if each is not found and not each.named]
    if mishap := next((line for each in aside for line in each.logged.values() if line), ""):
        return _reported(mishap)
    others = [mention for each in outputs for mention in each.later]
    others += [
        mention for each in outputs if each.named for mention in _mentions(each.named[0], unit)
    ]
    if lower := [line for other, line in others if other < value * (1 - _SAME)]:
        return Run(failure=_conflict(value, lower[0]))
    if not run.unit and any(each.has_units for each in outputs):
        run = attrs.evolve(run, read_in=unit)
    higher = next((line for other, line in others if other > value * (1 + _SAME)), "")
    unread = next(filter(None, (each.unread for each in outputs)), "")
    doubt = run.doubt or (unread and _MORE.format(unread))
    return attrs.evolve(run, mode=mode, passed_over=higher, doubt=doubt)
