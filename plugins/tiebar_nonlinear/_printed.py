"""Reading the resistance from what a program has printed or written."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from pathlib import Path

import attrs

from tiebar_nonlinear._output import (
    NUMBER,
    QUOTED,
    Output,
    Seen,
    mentions,
    names_a_resistance,
    search,
    value_of,
)
from tiebar_nonlinear._stated_units import (
    agree,
    conversion,
    units_in,
)

# A caption with no number of its own, so that the number below it is its own.
_CAPTION = re.compile(r"[^\d]*")
_NO_RESISTANCE = re.compile(
    r"elapsed|\b(?:run|wall|cpu)?[ _]?tim(?:e|ing)\b|second|duration|\bcpu\b|\bwall ?clock"
    r"|\bstep\b|deflection|displacement|strain"
    r"|iterations|\bsteps\b|memory|exit (?:code|status)|врем|секунд|итерац",
    re.I,
)
_SAME = 0.005
_LOWER = "the program's last resistance counts, but it gave a lower one before: {!r}"
_MORE = "the program also gave text that is not read: {!r}"
_EXAMPLE = 'a line such as "resistance = 1250"'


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


def _stated(named: re.Match[str], unit: str) -> Seen:
    return value_of(named[1]) * conversion(named[2], unit), named[0].strip()[:QUOTED]


def _from_named(named: re.Match[str], unit: str) -> Run:
    value, line = _stated(named, unit)
    if named[1] and math.isnan(value):
        return Run(
            failure=f"it gave {line!r}, which cannot be converted to {unit}. Have it give a plain "
            "number in that unit"
        )
    return Run(value, unit=unit if named[2].strip() else "")


def _from_last_line(found: Output, unit: str) -> Run:
    *before, last = found.ending or [""]
    if not re.fullmatch(NUMBER, last):
        return Run()
    if not before:
        return Run(value_of(last))
    above = before[0][-QUOTED:]
    if _CAPTION.fullmatch(above) and _NO_RESISTANCE.search(above):
        return Run(
            failure=f"its last number, {last}, follows {above!r}, and may be no resistance. "
            f"Have it give {_EXAMPLE}"
        )
    named, stated = names_a_resistance(above), units_in(above)
    if named and len(stated) == 1 and not math.isnan(factor := conversion(stated[0], unit)):
        return Run(value_of(last) * factor, unit=unit)
    if any(conversion(own, unit) != 1 for own in stated):
        return Run(failure=_unclear(above, unit))
    if named and not stated:
        return Run(value_of(last))
    doubt = f"the program named no resistance, so its last line counts: {last}, after {above!r}"
    return Run(value_of(last), doubt=doubt, unit=unit if stated else "")


def _unclear(line: str, unit: str) -> str:
    return f"it gave {line!r}, and the member is in {unit}. Have it give the unit after the number"


def _conflict(value: float, line: str) -> str:
    return (
        f"it gave {value:g}, but also {line!r}. Have it give only the one that counts, "
        f"in {_EXAMPLE}"
    )


def _reported(mishap: str) -> Run:
    return Run(failure=f"it reported {mishap[:QUOTED]!r}")


def _beside(run: Run, output: Output, unit: str) -> Run:
    """Set a result against the mishaps, units and earlier values that one file tells of."""
    if mishap := next(filter(None, (*output.reports.values(), output.afterwards)), ""):
        return _reported(mishap)
    captions = (units_in(line) for line in output.ending if names_a_resistance(line))
    apart = [own for stated in output.units.values() for own in stated]
    if (stated := next(filter(None, captions), apart)) and not run.unit:
        if not agree(stated, unit):
            return Run(failure=_unclear(f"units: {', '.join(stated)}"[:QUOTED], unit))
        run = attrs.evolve(run, unit=unit)
    # Rising values may be load steps, from zero on. Several modes are no such thing.
    several = len(output.modes) > 1
    lowest, line = min(output.void, output.lowest) if several or output.void[0] else output.lowest
    if not lowest < run.resistance * (1 - _SAME):
        return run
    if several:
        return Run(failure=_conflict(run.resistance, line))
    return attrs.evolve(run, doubt=run.doubt or _LOWER.format(line))


def _unread(outputs: Sequence[Output], *, bare: bool) -> str:
    """Name the text that is likeliest to speak against a result, which may be a `bare` number."""
    lines = [each.other_unit for each in outputs if bare] + [each.error for each in outputs]
    line = next(filter(None, lines + [each.unread for each in outputs]), "")
    return line and _MORE.format(line[:QUOTED])


def read(paths: Sequence[Path], unit: str, logs: Sequence[Path] = ()) -> Run:
    """Take a named line from the first file that has one, or else the first file's last line.

    The `logs` give no result, but may speak against it.
    """
    outputs = [search(path, unit) for path in paths]
    found = next((each for each in outputs if each.named), outputs[0])
    run = _from_named(found.named, unit) if found.named else _from_last_line(found, unit)
    if run.failure:
        return run
    if not 0 < (value := run.resistance) < math.inf:
        return Run(failure='it gave no positive number, as in a line "resistance = 1250"')
    mode = (found.modes or outputs[0].modes or [""])[-1]
    outputs += [search(path, unit) for path in logs if path.is_file()]
    for each in outputs:
        if (run := _beside(run, each, unit)).failure:
            return run
    aside = [each for each in outputs if each is not found and not each.named]
    if mishap := next((line for each in aside for line in each.logged.values() if line), ""):
        return _reported(mishap)
    others = [mention for each in outputs for mention in each.later]
    others += [
        mention for each in outputs if each.named for mention in mentions(each.named[0], unit)
    ]
    if lower := [line for other, line in others if other < value * (1 - _SAME)]:
        return Run(failure=_conflict(value, lower[0]))
    if not run.unit and any(each.has_units for each in outputs):
        run = attrs.evolve(run, read_in=unit)
    higher = next((line for other, line in others if other > value * (1 + _SAME)), "")
    doubt = run.doubt or _unread(outputs, bare=not run.unit)
    return attrs.evolve(run, mode=mode, passed_over=higher, doubt=doubt)
