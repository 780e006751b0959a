"""Numbers with units, as engineers write them."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Iterator
from functools import lru_cache

from tiebar._errors import InputError, shorten

# For each dimension: the usual spelling, its size, and other spellings.
_TABLE: dict[str, list[tuple[str, float, str]]] = {
    "length": [("mm", 1, "мм"), ("m", 1e3, "м"), ("cm", 10, "см")],
    "area": [("mm2", 1, "мм2"), ("cm2", 100, "см2"), ("m2", 1e6, "м2")],
    "force": [("kN", 1, "кН"), ("N", 1e-3, "Н"), ("MN", 1e3, "МН")],
    "moment": [
        ("kNm", 1, "кНм"),
        ("Nmm", 1e-6, "Нмм"),
        ("Nm", 1e-3, "Нм"),
        ("kNcm", 1e-2, "кНсм"),
        ("MNm", 1e3, "МНм"),
    ],
    "stress": [
        ("MPa", 1, "МПа N/mm2 Н/мм2 MN/m2 МН/м2"),
        ("kPa", 1e-3, "кПа kN/m2 кН/м2"),
        ("GPa", 1e3, "ГПа kN/mm2 кН/мм2"),
        ("Pa", 1e-6, "Па N/m2 Н/м2"),
        ("kN/cm2", 10, "кН/см2"),
    ],
    "line load": [("kN/m", 1, "кН/м N/mm Н/мм"), ("N/m", 1e-3, "Н/м"), ("MN/m", 1e3, "МН/м")],
    "unit weight": [("kN/m3", 1, "кН/м3")],
    "angle": [("deg", 1, "° degree degrees град"), ("rad", 180 / math.pi, "рад")],
    "time": [("years", 1, "year yr год года лет")],
    "duration": [("s", 1, "с"), ("min", 60, "мин"), ("h", 3600, "ч")],
    "ratio": [("", 1, ""), ("%", 1e-2, ""), ("‰", 1e-3, "")],
}
_G = 9.80665
# Forces that are read, alone or with a length, but never suggested. 1 kgf is 9.80665 N.
_OTHER_FORCES = {
    "tf tonf mton t тс т": _G,
    "kgf kg кгс кг": 9.80665e-3,
    "daN даН": 1e-2,
    "kN кН": 1.0,
    "N Н": 1e-3,
}
_LENGTHS = {"m м": 1.0, "cm см": 1e-2, "mm мм": 1e-3}
_TIMES = r"[\s·⋅∙•*×.^-]"
_QUANTITY = re.compile(r"([+-]?(?:\d[\d.,' ]*|[.,]\d+)(?:[eE][+-]?\d+)?) *(.*)", re.ASCII | re.S)
_GROUPED = re.compile(r"[+-]?\d{1,3}(?:[ ']\d{3})+(?:[.,]\d*)?")
_THOUSANDS_OR_DECIMAL = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_SMALL_DIGITS = "¹²³⁰⁴-⁹⁻₀-₉①-⒛⓪"
_DASHES = str.maketrans("−–’", "--'")


def tidy(text: str) -> str:
    """Replace typographic spaces, minus signs and superscripts by plain ones."""
    if text.isascii():
        return text.strip()
    # In m² the digit is a part of the name, but 200² is not 2002.
    text = re.sub(rf"(?<![^\W\d])[{_SMALL_DIGITS}]+", r"^\g<0>", text)
    return unicodedata.normalize("NFKC", text).translate(_DASHES).strip()


def _key(unit: str) -> str:
    # Without its sign, т·см would be тс·м, and кгсм may be either.
    text = re.sub(rf"^(т|кг){_TIMES}+см$", r"\1ссм", tidy(unit).casefold())
    return "?" if text == "кгсм" else re.sub(_TIMES, "", text)


def _compounds() -> Iterator[tuple[str, tuple[str, float]]]:
    for forces, kN in _OTHER_FORCES.items():
        for force in forces.casefold().split():
            yield force, ("force", kN)
            for lengths, m in _LENGTHS.items():
                length = lengths.split()[0 if force.isascii() else 1]
                if force + length not in ("тсм", "кгсм") or length == "м":
                    yield force + length, ("moment", kN * m)
                yield f"{force}/{length}", ("line load", kN / m)
                yield f"{force}/{length}2", ("stress", kN / m**2 / 1e3)
                yield f"{force}/{length}3", ("unit weight", kN / m**3)


_UNITS = dict(_compounds()) | {
    _key(spelling): (measured, size)
    for measured, units in _TABLE.items()
    for usual, size, others in units
    for spelling in (usual, *others.split())
}


def is_unit(text: str) -> bool:
    # The "*t" of "2*t" belongs to a formula.
    return bool(_key(text)) and _key(text) in _UNITS and not re.match(_TIMES, text.strip())


def dimension(unit: str) -> str:
    """Say what a unit measures, such as "force". An unknown unit gives ""."""
    return _UNITS[_key(unit)][0] if is_unit(unit) else ""


def is_weight(unit: str) -> bool:
    """Tell a unit of loads that is built on tonnes or kilograms."""
    size = _UNITS[_key(unit)][1] if is_unit(unit) else 1.0
    return math.isclose(math.log10(size / _G), round(math.log10(size / _G)), abs_tol=1e-9)


def same(one: str, other: str) -> bool:
    """Tell whether two spellings mean one unit."""
    return _UNITS.get(_key(one), _key(one)) == _UNITS.get(_key(other), _key(other))


def round_off(unit: str) -> float:
    """Give 1 N or 1 Nm in a unit, below which a load effect counts as zero. Other units give 0."""
    measured, size = _UNITS.get(_key(unit), ("", 1.0))
    return 1e-3 / size if measured in ("force", "moment") else 0.0


def alternatives(unit: str) -> list[str]:
    """List the usual units of the same dimension."""
    known = _UNITS.get(_key(unit))
    return [usual for usual, _, _ in _TABLE[known[0]]] if known else [unit]


@lru_cache(maxsize=512)
def conversion(given: str, wanted: str) -> float:
    """Return the factor that takes a number from one unit to another."""
    if given == wanted:
        return 1.0
    source, target = _UNITS.get(_key(given)), _UNITS.get(_key(wanted))
    mend = f"Use {', '.join(alternatives(wanted))}." if wanted else "Write a plain number."
    if target and target[0] in ("force", "moment") and given.endswith(("/m", "/м")):
        mend = f"Multiply it by the member's width. Then u{mend[1:]}"
    if source is None or "mN" in given or target is None:
        raise InputError("", f"unknown unit {shorten(given)}. {mend}")
    if source[0] != target[0] and not wanted:
        message = f"it takes no unit such as {given}. Write a plain number"
        raise InputError("", f"{message}, in the unit of the field `unit` if there is one.")
    if source[0] != target[0]:
        raise InputError("", f"{given} is a unit of {source[0]}, not of {target[0]}. {mend}")
    return source[1] / target[1]


def split_quantity(text: str) -> tuple[float, str]:
    """Split "0,5 m" into 0.5 and "m"."""
    match = _QUANTITY.fullmatch(tidy(text)) if len(text) < 200 else None
    if match is None:
        raise InputError("", f"{shorten(text)} is not a number. Write one such as 300 or 0.5.")
    if match[2] and not _key(match[2]):
        raise InputError("", f"{shorten(text)} is not a number. Put a sign before the digits.")
    if match[2].startswith("^"):
        raise InputError("", f"{shorten(text)} has a power or a footnote. Write a plain number.")
    digits = match[1].strip()
    if _GROUPED.fullmatch(digits):
        digits = digits.replace(" ", "").replace("'", "")
    elif _THOUSANDS_OR_DECIMAL.fullmatch(digits):
        raise InputError(
            "",
            f"the comma in {digits!r} may mark thousands or decimals. "
            f"Write {digits.replace(',', '')} or {digits.replace(',', '.')}.",
        )
    try:
        return float(digits.replace(",", ".")), match[2]
    except ValueError:
        message = f"{shorten(text)} is not a number. Use one decimal mark and no other separator."
        raise InputError("", message) from None


def with_unit(number: float, unit: str) -> str:
    """Write a number and its unit for a message."""
    return f"{number:.8g} {unit}".strip()
