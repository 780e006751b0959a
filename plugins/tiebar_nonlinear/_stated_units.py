"""The units that a program states in its output."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence

_UNIT = re.compile(r"([kMG]?)N(?:[ *·.-]?(mm|cm|m)|/(mm|cm|m)(2?))?")
_PREFIXES, _LENGTHS = {"": 1.0, "k": 1e3, "M": 1e6, "G": 1e9}, {"mm": 1e-3, "cm": 1e-2, "m": 1.0}
_LATIN = str.maketrans({"к": "k", "М": "M", "Г": "G", "Н": "N", "м": "m", "с": "c", "²": "2"})
_FOREIGN = re.compile(
    r"(?i:lbf?s?|pounds?|kips?(?:-\w+)?|[pk]si|kgf?|kilograms?|n|tf|ton\w*|dan|\w*newtons?|кгс|тс)|SI"
)
_DECLARED = re.compile(
    r"(?:(?<![a-z])units\b|units?(?:[ _]?system)?[ \t\"']*[=:]|\bforces (?:are )?in\b"
    r"|единиц|einheit|^[^\w\n]*forces?(?=[^\w\n]+[^\W\d]+[^\w\n]*$))"
    r"(.*)(?=((?:\n[^\d\n]*(?<![=:])$){0,8}))",
    re.I | re.M,
)
"""A line that states units, and the lines without numbers that may go on with it."""
_TONNE = re.compile(r"\b[tт]\b", re.I)
_IN_PASSING = re.compile(r"(?<=[\s\d(\[,\"'])(?<!\n)[^\W\d]{1,4}\b(?![ \t]*[=:]|[/*·.-]\w)")


def _size(unit: str) -> tuple[float, int] | None:
    """Give a unit in newtons and metres, and its power of length."""
    text = re.sub("Pa$|Па$", "N/m2", unit.replace("^", "")).translate(_LATIN)
    if not (match := _UNIT.fullmatch(re.sub("^KN|^kn", "kN", text))):
        return None
    prefix, times, per, squared = match.groups()
    power = 1 if times else -2 if squared else -1 if per else 0
    return _PREFIXES[prefix] * _LENGTHS[times or per or "m"] ** power, power


def is_known(unit: str) -> bool:
    return _size(unit) is not None


def conversion(given: str, wanted: str) -> float:
    """Give the factor from a stated unit to the member's, or NaN if there is none."""
    given = given.strip(" \t[]()")
    if not given or given == wanted:
        return 1.0
    source, target = _size(given), _size(wanted)
    return source[0] / target[0] if source and target and source[1] == target[1] else math.nan


def words(text: str) -> list[str]:
    return re.findall(r"[^\s,:;=_\[\](){}\"']+", text)


def units_in(text: str) -> list[str]:
    """List the units of force, moment and stress. An N that opens a caption is a symbol."""
    found = words(re.sub(r"^N\b", "", text))
    return [word for word in found if is_known(word) or _FOREIGN.fullmatch(word)]


def declared(text: str) -> dict[str, list[str]]:
    """Give those of each line such as `units: N, mm`, by the word before that. The last counts."""
    found = {}
    for match in _DECLARED.finditer(text):
        before = text[max(match.start() - 20, 0) : match.start()].rpartition("\n")[2]
        forms = (f" {match[1]}", re.sub("^|[-/]", " ", match[1]), f" {match[2]}")
        # Beside a unit of force, a tonne is that of mass.
        if stated := next(filter(None, map(units_in, forms)), _TONNE.findall(match[1])):
            found["".join(words(before)[-1:])] = stated
    return found


def has_any(text: str) -> bool:
    return any(map(is_known, set(_IN_PASSING.findall(text))))


def other_than(unit: str, text: str) -> str:
    """Give the first line that mentions another unit of the same kind."""
    other = {word for word in set(_IN_PASSING.findall(text)) if abs(conversion(word, unit) - 1) > 0}
    for match in _IN_PASSING.finditer(text) if other else ():
        if match[0] in other:
            return line_at(text, match.start())
    return ""


def line_at(text: str, position: int) -> str:
    return text[text.rfind("\n", 0, position) + 1 :].partition("\n")[0].strip()


def agree(stated: Sequence[str], unit: str) -> bool:
    """Tell whether the member's unit is among some, and is the only one of its kind there."""
    factors = (conversion(own, unit) for own in stated)
    foreign = (own for own in stated if own not in ("SI", unit) and not is_known(own))
    return {factor for factor in factors if not math.isnan(factor)} == {1} and not any(foreign)
