"""The units that a table states away from its headings: in a title, or in a column of units."""

from __future__ import annotations

import re
from collections.abc import Iterable

from tiebar._errors import InputError, shorten
from tiebar._input import units
from tiebar._tables.captions import is_like_unit
from tiebar._tables.patterns import lazy

LOADS = ("force", "moment", "line load", "stress")
UNIT_WORD = r"units?|unit[éeà]s?|unidade?s?|einheit(?:en)?|jednost?k[aiy]|размерность|单位"
_OF_UNITS = lazy(
    r"(?:^|[,;.(\[#-]|\b(?:all|force|moment|length|output|of))"
    rf"\s*(?:{UNIT_WORD})(?: of \w+| used)?\s*(?:[:=]|$)"
    r"|^(?:all )?units are\b|\bединицы?(?: изм|:)|\bед\. ?изм",
    re.I,
)
# 10, 1000, 10^3 or 1e3, where it can only scale the numbers: not in "300 x 1000" or "Crane 10 t".
TEN = r"(?:10(?:\^-?\d+|0*(?:[ ,.']000)*)|1e[-+]?\d+|0[.,]0*1)(?![.,]?\d)"
_TIMES_TEN = lazy(
    r"(?:^|[(\[,:]|\b(?:forces?|moments?|values|loads|усилия|моменты|силы|значения))"
    rf" ?[xх×*/] ?{TEN}|\b10\^|\b(?:[kM]N|[кМ]Н)\w?[/*·×x]{TEN}"
    rf"|\b(?:multipl|divid|умнож)\w+[^\d]{{1,30}}(?<=by |на ){TEN}"
    r"|\b(?:in|в) (?:thousands|millions|hundreds|tens\b|тыс|млн|сотнях|десятках)",
    re.I,
)
_TEN_BEFORE = lazy(rf"(?<![\w.]){TEN}[ *·×]?$", re.I)
_TEN_AFTER = lazy(rf" ?[/x×*·] ?{TEN}", re.I)
_WORD = lazy(r"[^\W\d]\w*(?:[*·⋅∙•×./^-]\w+)*")
_SPACED = lazy(
    r"\b([kM]?N|tf?|tonf|kgf|[кМ]?Н|тс?|кгс)(?: ?[*·⋅∙•×] ?| )([cm]?m|[см]?м)\b(?!/)", re.I
)
_SYMBOL = r"[NMVQTМТ][a-ln-z\d]?\b"
_SYMBOLS = lazy(rf"\b{_SYMBOL}(?:(?:, ?| and | и |[ /-]){_SYMBOL})+")
_ABBREVIATIONS = lazy(r"\bт\. ?[депкч]\b|\bт\. ?\d", re.I)
_BEFORE_LETTER = lazy(r"(?:^|[:=(\[,]|\bin|\bв|\s[-–])\s*$", re.I)
_AFTER_LETTER = lazy(r"\s*(?:$|[)\],;.]|and\b|и\b)")
_DECLARES = lazy(
    r"\b(?:units?|forces?|moments?|loads?|results?|resistances|values|dimensions|измерения|изм\."
    r"|силы?|усили[яй]|момент(?:ы|ов)|нагрузки|размеры|факторов|рсу)"
    r"(?: are| given| даны)*(?: in| в)?[\s:=(\[,-]*$",
    re.I,
)
_PLAIN = lazy(
    rf"{UNIT_WORD}|(?:force|moment|load|length|result|resistance|value|dimension)s?|all|are|given"
    r"|in|and|of|ед\w*|изм\w*|силы?|усили[яй]|момент\w*|нагрузки|размеры|длины|все|даны|в|и",
    re.I,
)
_CONTINUES = lazy(r"[\s,;]*(?:and|и)?\s*")
_INITIALS = lazy(
    r"(?!(?:[KM]N|TF|M?TON|KIP|KGF|[КМ]Н|ТС|КГС))[A-ZА-Я.-]{2,4}|Dan|Newton|[A-ZА-Я][.-]\w"
)
_OF_LOADS = lazy(
    r"force|moment|load|shear|axial|reaction|resist|result|value|envelope|effect|kr[aä]ft|schnitt"
    r"|effort|esfuerz|усили|сил|момент|нагруз|рсу|\b(?:in|en|в)\b",
    re.I,
)
_OF_FORCES = lazy(r"\b(?:forces?|moments?|силы?|моменты)\s*[:=]\s*\w", re.I)
_KILOGRAM = lazy(r"(?:kg|кг)\b", re.I)
_NAMES_LOADS = lazy(r"force|moment|load|resist|сил|усили|момент|нагруз", re.I)
_SAYS = lazy(r"[\w?±]|(?<![-+])\+ ?/? ?-(?![-+])|\([-+]\)")
"""Anything but a rule or a border."""
_USUAL = ("kN", "kNm", "kN/m", "kPa", "MPa", "GPa")


def is_unusual(unit: str) -> bool:
    """Tell a unit of loads, or one that looks like it, that is not of the kN and the metre."""
    of_loads = is_like_unit(unit) and units.dimension(unit) in (*LOADS, "")
    return of_loads and not any(units.same(unit, usual) for usual in _USUAL)


def unclear(text: str) -> InputError:
    return InputError(
        "",
        f"it has no unit, and the table says {shorten(text)} elsewhere. Put its unit in the "
        "heading, in brackets.",
    )


def _is_name(word: str, before: str, after: str) -> bool:
    """Tell "Engineer: MN", "Phase 2 (N)" and "Ton Duc Thang" from "Shear, MN" and "(N, mm)"."""
    if _INITIALS.fullmatch(word):
        return True
    others = _WORD.findall(f"{before} {after}")
    if not others or _OF_LOADS.search(before + after) or any(map(is_like_unit, others)):
        return False
    if word == "Ton":
        return bool(re.match(r" [A-Z][a-z]", after))
    return word == "N" or (word == "MN" and not before.endswith(("(", "[")))


class Title:
    def __init__(self, lines: Iterable[str]) -> None:
        written = {line: units.tidy(line[:1000]) for line in lines}
        lines = list(written.values())
        self.of_units = next((line for line in lines if _OF_UNITS.search(line)), "")
        self._of_forces = any(map(_OF_FORCES.search, lines))
        self._scaled = next((line for line in lines if _TIMES_TEN.search(line)), "")
        self._lines: dict[str, str] = {}
        self._declared: set[str] = set()
        self._understood: set[str] = set()
        self._bare: set[str] = set()
        for line in lines:
            self._read(line)
        self.unread = [
            text
            for text, line in written.items()
            if line not in self._understood and _SAYS.search(line) and line[:4] != "sep="
        ]
        """The lines that hold more than units, or none."""

    @property
    def has_multiplier(self) -> bool:
        return bool(self._scaled)

    def _read(self, line: str) -> None:
        text = _ABBREVIATIONS.sub("", line)
        if not self.of_units:
            text = _SYMBOLS.sub("", text)
        text, declared_to, rest = _SPACED.sub(r"\1·\2", text), None, list[str]()
        for match in _WORD.finditer(text):
            word, before, after = match[0], text[: match.start()], text[match.end() :]
            if word.lower() == "in" or not is_like_unit(word):
                rest += [word]
                continue
            if units.dimension(word) in (*LOADS, "") and self._is_scaled(line, before, after):
                self._scaled = line
            # A unit after a number is part of a quantity, as in "Crane 10 t".
            if re.search(r"\d ?$", before):
                continue
            if (
                len(word) == 1
                and not (_BEFORE_LETTER.search(before) and _AFTER_LETTER.match(after))
                and not (self.of_units and word not in "sсhч")
            ):
                continue
            declared = _DECLARES.search(before) or (
                declared_to is not None and _CONTINUES.fullmatch(before[declared_to:])
            )
            # Initials and marks, such as TM or NM, are spelt as some units are.
            if not declared and not self.of_units and _is_name(word, before, after):
                continue
            self._lines.setdefault(word, line)
            if declared:
                self._declared.add(word)
                declared_to = match.end()
        other = [word for word in rest if not _PLAIN.fullmatch(word)]
        if not re.search(r"(?<!\w)\d", text) and all(len(word) == 1 for word in other):
            self._bare.add(line)
            if declared_to and not other:
                self._understood.add(line)

    @staticmethod
    def _is_scaled(line: str, before: str, after: str) -> bool:
        """Tell "Forces in 10 kN" and "kN/10" from "Load 10 kN"."""
        if ten := _TEN_BEFORE.search(before):
            lead = before[: ten.start()]
            return bool(
                _OF_UNITS.search(line)
                or (_DECLARES.search(lead) and re.search(r"(?:\bin|\bв|[(\[,]) ?$", lead, re.I))
            )
        return bool(_TEN_AFTER.match(after))

    def unusual(self) -> list[str]:
        """List its units such as tonnes, but for the letters that may be symbols."""
        return [word for word in self._lines if is_unusual(word) and word not in "NTТН"]

    def lines_with_unusual(self) -> list[str]:
        return [self._lines[word] for word in self.unusual()]

    def declares_unusual(self, *, near: bool = True) -> bool:
        """Tell whether it says in so many words, or in no others, that loads are in such units.

        If it is not `near` the loads, it may be about something else, so only a force counts.
        """
        for word in self.unusual():
            measured, bare = units.dimension(word), self._lines[word] in self._bare
            mass = word in ("kg", "кг", "t", "т", "MN")  # or initials
            system = measured in ("force", "") and self.stated("length")
            if word in self._declared and (near or measured in ("force", "moment", "")):
                return True
            if (bare and near and not mass) or (system and (bare or near)):
                return True
        return False

    def against(self, unit: str) -> tuple[str, bool]:
        """Give a line that is at odds with a column's own unit, and whether it surely is.

        A list of a program's units is not sure, since its tables may state their own.
        """
        measured = units.dimension(unit)
        if measured not in LOADS:
            return "", False
        if self._scaled:
            return self._scaled, "=" not in self._scaled
        if own := self.stated(measured):
            line = "" if any(units.same(each, unit) for each in own) else self._lines[own[0]]
            sure = line in self._understood and not _OF_UNITS.search(line)
            return line, sure and measured in ("force", "moment")
        if measured == "stress" or units.same(self._system(measured), unit):
            return "", False
        odd = list(filter(is_unusual, self.stated("force", "moment", "")))
        odd += self.stated("force") if is_unusual(unit) else []
        return self._lines[odd[0]] if odd else "", False

    def _system(self, measured: str) -> str:
        """Give the unit that follows from one of force and one of length, if it has no others."""
        forces, lengths = self.stated(*LOADS, ""), self.stated("length")
        if len(forces) != 1 or len(lengths) != 1 or measured == "force":
            return ""
        form = {"moment": "{}·{}", "line load": "{}/{}", "stress": "{}/{}2"}[measured]
        return form.format(forces[0], lengths[0])

    def settles(self, measured: str) -> bool:
        """Tell whether it gives the unit of a dimension, or the units that it is made of."""
        declared = set(map(units.dimension, self._declared))
        return measured in declared or {"force", "length"} <= declared

    def stated(self, *dimensions: str) -> list[str]:
        """List the different units of some dimensions. That of an unknown unit is ""."""
        found: list[str] = []
        for word in self._lines:
            if units.dimension(word) in dimensions and not any(units.same(word, u) for u in found):
                found.append(word)
        return found

    def unit(self, usual: str) -> str:
        """Give the unit of a column that states none, or "" where that is its usual one."""
        unit = self._unit(usual)
        # Read as a force, the unit of some mass would make every load a hundred times too small.
        mass = _KILOGRAM.match(unit)
        if mass and mass[0] in self._lines and not _NAMES_LOADS.search(self._lines[mass[0]]):
            raise self._unclear(mass[0])
        return unit

    def _unit(self, usual: str) -> str:
        measured = units.dimension(usual)
        if measured not in (*LOADS, "length", "area"):
            return ""
        if self._scaled and measured in LOADS:
            raise InputError(
                "",
                f"it has no unit, and {shorten(self._scaled)} may hold a multiplier. Give the "
                "numbers in a plain unit, and put that in the heading, in brackets.",
            )
        own, lengths = self.stated(measured), self.stated("length")
        if own and all(units.same(unit, usual) for unit in own):
            return ""
        if len(own) == 1 and own[0] in self._declared and measured != "stress":
            return own[0]
        if own:
            raise self._unclear(own[-1])
        if measured in LOADS:
            return "" if units.same(self._system(measured), usual) else self._of_load(measured)
        for unit in self.stated("") + (lengths if measured == "area" else []):
            if re.match(r"ft|feet|in", unit, re.I) or (
                unit in lengths and unit not in ("mm", "мм")
            ):
                raise self._unclear(unit)
        return ""

    def _of_load(self, measured: str) -> str:
        """Infer the unit of a load from those of other dimensions."""
        others, forces, lengths = (
            self.stated(*LOADS, ""),
            self.stated("force"),
            self.stated("length"),
        )
        metres = [units.same(length, "m") for length in lengths]
        if self.of_units and not others and (self._of_forces or not lengths):
            raise self._unclear(self.of_units)
        if self.of_units and measured != "force" and forces and lengths and not any(metres):
            raise self._unclear(lengths[0])
        odd = [u for u in others if not any(units.same(u, usual) for usual in _USUAL)]
        if not odd:
            return ""
        system = others == forces[:1] and metres == [True] and {*odd, *lengths} <= self._declared
        if system and measured != "stress":
            metre = "m" if odd[0].isascii() else "м"
            return odd[0] + ("·" if measured == "moment" else "/") + metre
        raise self._unclear(odd[0])

    def _unclear(self, word: str) -> InputError:
        return unclear(self._lines.get(word, word))
