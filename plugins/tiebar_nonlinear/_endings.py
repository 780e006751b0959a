"""Whether a run ended well, by what its output or its row in a table says."""

from __future__ import annotations

import re
from collections.abc import Iterable

from tiebar.tables import DataTable
from tiebar_nonlinear._stated_units import line_at

REPORTS = ("mode", "status", "converged")
"""The usual headings of a table's columns that tell how a run ended."""
_YES = {"yes", "y", "true", "ok", "converged", "да"}
_DONE = {*_YES, "0", "done", "complete", "completed", "finished", "success", "normal"}
_DONE |= {"выполнен", "завершен", "завершён", "готов"}
# For each sort of heading, what it may hold for a run that counts.
_SOUND = {
    r"^(?:diverged|error|failed|aborted)\b": {"", "no", "n", "false", "0", "none", "нет", "-"},
    r"converg|success|^(?:completed?|finished|done|ok|valid)\W*$|сходим|сош[её]л": {*_YES, "1"},
    r"status|exit|return|статус": _DONE,
}
_RESIDUAL = r"-?(?:\d*\.\d|\de-|0\b)"
"""The size of an error, and not its number or a count."""
_ERRORS = r"(?<!no )(?<!\b0 )(?<!without )errors?\b"
_MISHAP = r"diverg|(?:no[nt]?|n['’]t)[\W_]*converg|unconverg|abort|crash|killed|time[d ]*out"
_MISHAP += rf"|\b{_ERRORS}|max\w* iter|(?:solver|run|analysis) fail|ошибк|не сош[её]л|расход"
_NO = rf"{_MISHAP}|fail|false|^(?:no|f|0)$"
_LOADS = r"resist|capacit|\bload\b(?! ?step)|force|несущ|нагрузк|\b(?-i:[kM]Nm?|кНм?)\b"
_LOADS += r"|^(?-i:[ER](?:_[a-z]+)?\b(?!_)|[VPNMF]_?(?:u|cr|max|R\w*)\b)"
_LOADS += r"|^(?:peak|ultimate|shear|bending|flexure|punching|buckling)\W*$"
_NO_LOADS = r"^E_(?:s|cm?)\b|deflection|displacement|strain|crack|прогиб"
_REPORT = r"(mode|status|converged|convergence|diverged|success)"
_REPORT += r"""[ \t"']*[=:][ \t"']*((?:[^\n"',]|(?<=n)'t)*)"""
_OF = r"(?:(?!step|iter|incr)([^\W\d_]{1,20})[ _])?"
"""What a report is of, as in `export status`."""
_ANYWHERE = re.compile(_OF + _REPORT, re.I)
_OWN_LINE = re.compile(rf'^[ \t"]*{_OF}{_REPORT}', re.I | re.M)
# A mode may well be named "shear failure".
_UNSOUND = {
    "mode": _MISHAP,
    "status": rf"{_MISHAP}|fail|incomplete|^-\d",
    "diverged": r"^(?:true|yes|t|1)\b",
}
_MENDED = {"mode": set[str](), "status": _DONE, "diverged": {"false", "no", "f", "0"}}
_IN_PROSE = re.compile(
    r"(?:(?:\bnot?|n't)[ _-]*converge|failed to converge|\bdiverged\b(?![ \t\x22]*[=:])"
    r"|convergence (?:fail|(?:was )?not\b)|\babort(?:ed|ing)\b(?![ \t\x22]*[=:])|\bsingular\b"
    r"|(?:solver|solution|run|job|analysis|analyze) failed|не сош[её]л"
    r"|(?:^[^\w\n]*error|(?-i:\bERROR))[-\]:* \t]+"
    rf"(?!no(?:rm|ne)?\b|estimate|tol|count|{_RESIDUAL})(?=\w)).*",
    re.I | re.M,
)
_CRASH = re.compile(
    r"(?:Traceback \(most recent|exited with errors|panicked at|stack smashing"
    r"|segmentation fault|core dumped|forrtl: severe"
    r"|(?:^|\d )(?-i:Killed|Aborted|Terminated)(?:$|  )"
    r"|command not found|out of memory|\bfatal (?:python )?error|\bMPI_ABORT|bus error"
    r"|floating.point exception(?!s\b)|illegal instruction|terminate called|runtime error"
    r"|error termination|exception in thread|unhandled exception"
    r"|^[ \t]*while executing).*",
    re.I | re.M,
)
_NEEDS_NO_NAMING = re.compile(r"mode[ \t]*[=:].*|\W*+(?:done|ok|finished)?\W*", re.I)
_ERROR = re.compile(
    rf"(?:{_ERRORS}|exception\b)(?![ \t]*(?:norm|flag|[=:]?[ \t]*{_RESIDUAL}))"
    r"|\babort|\bfatal|not converge|ошибка|fehler",
    re.I,
)
_ALARM = re.compile(rf"{_MISHAP}|fail|warn|invalid|\bnot\b|\bnan\b", re.I)


def has_report(text: str) -> bool:
    return bool(_ANYWHERE.search(text))


def reported(text: str, *, within: bool = False) -> dict[str, str]:
    """Give each sort of line that tells of a mishap, or "" where a later one tells of success."""
    found = {}
    for match in (_ANYWHERE if within else _OWN_LINE).findall(text):
        of, key, word = (part.strip().casefold() for part in match)
        if re.search(_UNSOUND.get(key, _NO), word):
            found[of + key] = f"{of} {key} = {word}".lstrip()
        elif word in _MENDED.get(key, {*_YES, "1", "t"}):
            found[of + key] = ""
    return found


def mishap_in(text: str) -> str:
    """Find any word of a mishap. Before the result that is usual, as the step beyond the peak."""
    return match[0] if (match := _IN_PROSE.search(text)) else ""


def crash_in(text: str) -> str:
    """Find the trace of a program that died, under a script that went on."""
    return match[0] if (match := _CRASH.search(text)) else ""


def error_in(text: str) -> str:
    """Give the first line that tells of an error, and not of one's size."""
    return line_at(text, match.start()) if (match := _ERROR.search(text)) else ""


def unread_in(lines: Iterable[str]) -> str:
    """Give the most telling line that is neither a mode nor a word of success."""
    first = ""
    for line in lines:
        if _NEEDS_NO_NAMING.fullmatch(line) or list(reported(line).values()) == [""]:
            continue
        if _ALARM.search(line):
            return line
        first = first or line
    return first


def _tells_of_mishap(cell: str) -> bool:
    """Judge a cell as text after a result is judged. A word of an error is enough."""
    line = cell.replace("_", " ")
    said = crash_in(line) or mishap_in(line) or error_in(line)
    return bool(said or re.search(_MISHAP, cell, re.I) or any(reported(cell, within=True).values()))


def find_mishaps(table: DataTable) -> dict[int, str]:
    """Give what shows that a run did not end well, by its row. Refuse a second resistance."""
    found = {}
    named = {name: table.words(name) for name in REPORTS if name in table}
    for heading, cells in (named | table.other_columns()).items():
        sound = next((w for key, w in _SOUND.items() if re.search(key, heading, re.I)), None)
        for row, cell in enumerate(cells):
            if cell.casefold() not in sound if sound else _tells_of_mishap(cell):
                found[row] = f"{heading} = {cell!r}"
        loads = re.search(_LOADS, heading, re.I) and not re.search(_NO_LOADS, heading, re.I)
        if loads and any(re.match(r"-?\d", cell) for cell in cells):
            message = "it may hold a load or a further resistance, and is not read. Give the least"
            table.fault(None, heading, f"{message} under `resistance`, and start this with #.")
    return found
