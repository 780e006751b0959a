"""Reading the resistance from what a program has printed or written."""

from __future__ import annotations

import codecs
import math
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

import attrs

from tiebar_nonlinear._endings import mishap_in, reported

_NUMBER = r"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eEdD][-+]?\d+)?)"
_NAMED = re.compile(rf"^[ \t]*resistance[ \t]*[=:][ \t]*{_NUMBER}?(.*)$", re.I | re.M)
# The same in any other form, such as `[INFO] resistance = 500` or `"resistance": 500`.
_MENTION = re.compile(
    r"resistance(?:_(?!factor)\w+| of(?: [a-z]+)+?)?\b"
    r"[\"' \t]*(?:[\[(]([^\n\])]{0,12})[\])])?[ \t]*"
    rf"(?:(?:[=:]|is|was|->)[ \t]*(?:[\w.]*[(\[\"'])?)?{_NUMBER}"
    r"(?=[ \t]*[\[(]?([\w/*·]{0,12}(?:[ .-][cm]?m\b)?))",
    re.I,
)
_MODE = re.compile(r"^[ \t]*mode[ \t]*[=:][ \t]*(.{1,80}?)[ \t]*$", re.I | re.M)
_UNITS = re.compile(
    r"\b(?:units\b|unit(?: system)?[ \t]*[=:]|forces (?:are )?in\b)(.*)$", re.I | re.M
)
_FOREIGN = re.compile(
    r"(?i:lbf?s?|pounds?|kips?(?:-\w+)?|[pk]si|kgf?|kilograms?|n|tf|ton\w*|dan|\w*newtons?|кгс|тс)|SI"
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
_UNIT = re.compile(r"([kMG]?)N(?:[ *·.-]?(mm|cm|m)|/(mm|cm|m)(2?))?")
_PREFIXES, _LENGTHS = {"": 1.0, "k": 1e3, "M": 1e6, "G": 1e9}, {"mm": 1e-3, "cm": 1e-2, "m": 1.0}
_LATIN = str.maketrans({"к": "k", "М": "M", "Г": "G", "Н": "N", "м": "m", "с": "c", "²": "2"})
_SAME = 0.005
_BLOCK, _LONGEST_LINE, _QUOTED = 2**20, 2**12, 80
_LOWER = "the program's last resistance counts, but it gave a lower one before: {!r}"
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


def _size(unit: str) -> tuple[float, int] | None:
    """Give a unit in newtons and metres, and its power of length."""
    text = re.sub("Pa$|Па$", "N/m2", unit.replace("^", "")).translate(_LATIN)
    if not (match := _UNIT.fullmatch(re.sub("^KN|^kn", "kN", text))):
        return None
    prefix, times, per, squared = match.groups()
    power = 1 if times else -2 if squared else -1 if per else 0
    return _PREFIXES[prefix] * _LENGTHS[times or per or "m"] ** power, power


def conversion(given: str, wanted: str) -> float:
    """Give the factor from a stated unit to the member's, or NaN if there is none."""
    given = given.strip(" \t[]()")
    if not given or given == wanted:
        return 1.0
    source, target = _size(given), _size(wanted)
    return source[0] / target[0] if source and target and source[1] == target[1] else math.nan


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
        while chunk := file.read(_BLOCK):
            block, _, rest = (rest + chunk).rpartition("\n")
            if len(rest) > _LONGEST_LINE:
                rest = rest[:_LONGEST_LINE] + "..."
            yield block
        yield rest


def _value(number: str | None) -> float:
    return float((number or "nan").lower().replace("d", "e"))


def _mentions(text: str, unit: str) -> Iterator[Seen]:
    for match in _MENTION.finditer(text):
        line = text[max(match.start() - 60, 0) : match.end()].rpartition("\n")[2].strip()
        line += f" {match[3]}" if _size(match[3]) else ""
        factors = (conversion(word, unit) for word in (match[3], match[1]) if word)
        yield _value(match[2]) * next((f for f in factors if not math.isnan(f)), 1.0), line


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
    void: str = ""
    """A named line with no positive number."""
    reports: dict[str, str] = attrs.Factory(dict)
    afterwards: str = ""
    """A mishap that is told of after the named line."""
    units: list[str] = attrs.Factory(list)
    """Those of force in the last line, such as `units: N, mm`, that states any."""


def _search(path: Path, unit: str) -> _Output:
    found = _Output()
    for block in _blocks(path):
        end = 0
        for match in _NAMED.finditer(block):
            found.named, found.later, found.afterwards, end = match, [], "", match.end()
            if not _value(match[1]) > 0:
                found.void = match[0].strip()[:_QUOTED]
        if found.named:
            found.afterwards = found.afterwards or mishap_in(block[end:])
        later = list(_mentions(block[end:], unit))
        every = (*_mentions(block[:end], unit), *later, found.lowest)
        found.has_units |= any(_units_in(line) for _, line in every)
        found.lowest = min(each for each in every if each[0] > 0)
        if seen := found.later + later:
            found.later = seen[-1:] if found.named is None else [min(seen), max(seen)]
        for mode in _MODE.findall(block):
            if [mode] != found.modes[-1:]:
                found.modes = [*found.modes[-1:], mode]
        found.reports |= reported(block)
        for line in _UNITS.findall(block):
            found.units = (
                _units_in(f" {line}") or _units_in(re.sub("^|[-/]", " ", line)) or found.units
            )
        rest, _, last = _UNDERLINE.sub("", block).rstrip().rpartition("\n")
        lines = (rest.rstrip().rpartition("\n")[2].strip(), last.strip())
        found.ending = [*found.ending, *filter(None, lines)][-2:]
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
    named, stated = _names_a_resistance(above), _units_in(above)
    if named and len(stated) == 1 and not math.isnan(factor := conversion(stated[0], unit)):
        return Run(_value(last) * factor, unit=unit)
    if any(conversion(own, unit) != 1 for own in stated):
        return Run(failure=_unclear(above, unit))
    if named and not stated:
        return Run(_value(last))
    doubt = f"the program named no resistance, so its last line counts: {last}, after {above!r}"
    return Run(_value(last), doubt=doubt, unit=unit if stated else "")


def _captioned(found: _Output, unit: str) -> Iterator[Seen]:
    """Yield a last number that its caption calls a resistance."""
    if len(found.ending) == 2 and _names_a_resistance(found.ending[0]):
        yield _from_last_line(found, unit).resistance, " ".join(found.ending)[:_QUOTED]


def _words(text: str) -> list[str]:
    return re.findall(r"[^\s,:;=_\[\]()]+", text)


def _names_a_resistance(caption: str) -> bool:
    others = set(_words(caption)) - set(_units_in(caption))
    known = all(_PLAIN.fullmatch(word) or _A_RESISTANCE.match(word) for word in others)
    return known and bool(_A_RESISTANCE.search(caption))


def _units_in(text: str) -> list[str]:
    """List the units of force, moment and stress. An N that opens a caption is a symbol."""
    words = _words(re.sub(r"^N\b", "", text))
    return [word for word in words if _size(word) or _FOREIGN.fullmatch(word)]


def _unclear(line: str, unit: str) -> str:
    return f"it gave {line!r}, and the member is in {unit}. Have it give the unit after the number"


def _conflict(value: float, line: str) -> str:
    return (
        f"it gave {value:g}, but also {line!r}. Have it give only the one that counts, "
        f"in {_EXAMPLE}"
    )


def _beside(run: Run, output: _Output, unit: str) -> Run:
    """Set a result against the mishaps, units and earlier values that one file tells of."""
    if mishap := next(filter(None, (*output.reports.values(), output.afterwards)), ""):
        return Run(failure=f"it reported {mishap[:_QUOTED]!r}")
    captions = (_units_in(line) for line in output.ending if _names_a_resistance(line))
    if (stated := next(filter(None, captions), output.units)) and not run.unit:
        if all(conversion(own, unit) != 1 for own in stated):
            return Run(failure=_unclear(f"units: {', '.join(stated)}"[:_QUOTED], unit))
        run = attrs.evolve(run, unit=unit)
    # Rising values may be load steps, from zero on. Several modes are no such thing.
    several = len(output.modes) > 1
    lowest, line = (0, output.void) if output.void and several else output.lowest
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
    others = [mention for each in outputs for mention in (*each.later, *_captioned(each, unit))]
    others += [
        mention for each in outputs if each.named for mention in _mentions(each.named[0], unit)
    ]
    if lower := [line for other, line in others if other < value * (1 - _SAME)]:
        return Run(failure=_conflict(value, lower[0]))
    if not run.unit and any(each.has_units for each in outputs):
        run = attrs.evolve(run, read_in=unit)
    higher = next((line for other, line in others if other > value * (1 + _SAME)), "")
    return attrs.evolve(run, mode=mode, passed_over=higher)
