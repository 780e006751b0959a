"""The columns of a table of forces that nothing reads: harmless, or perhaps forces."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
from itertools import groupby
from typing import Any

from tiebar._errors import InputError, shorten
from tiebar._input import units
from tiebar._tables.captions import FOREIGN_FORCE, Heading, split_heading
from tiebar._tables.grid import Grid, filled
from tiebar._tables.headings import explain_namesake
from tiebar._tables.notation import Unreadable
from tiebar._tables.patterns import lazy
from tiebar._tables.strays import family, phrases
from tiebar._tables.titles import LOADS, is_unusual

_NOISE = 1e-12
"""The round-off of a load that is neither a force nor a moment."""

# Each is matched against the words of a heading.
_COUNTS = lazy(
    r"no|nr|num|number|id|index|idx|#|№+|cases?|types?|names?|labels?|key|combo?|combinations?"
    r"|factors?|ratio|step|номер|тип|имя|коэф\w*"
)
_FORCES = lazy(
    r"forces?|moments?|shear|axial|normal|torsion\w*|torque|bending|loads?|reactions?|tension"
    r"|compression|thrust|hogging|sagging|uplift|pressure|udl|\w*kraft|\w*moment|усили\w+|сил[аы]?|момент\w*|нагрузк\w+"
    r"|реакци\w+|(?:[nmvqtfpмт]|[мm][кk][рp]?)(?:[xyz]{1,2}|[tu]|[es]?d)?"
    r"(?:max|min|wind|snow|hog|sag|sup|span|макс|мин|ветр|оп|пр)?"
)
_HARMLESS = lazy(
    r"[xyzlbdijs]|lc|co|stor(?:e?y|ies)|floor|level|elevation|nodes?|joint|point|part|elem\w*|bar"
    r"|beam|column|frame|member|group|mode|station|section|position|pos|loc|location|dist|distance"
    r"|offset|length|span|width|height|depth|thickness|diameter|area|angle|rotation|coord\w*|grid"
    r"|time|date|year|period|row|line|item|order|count|qty|quantity|rev|revision|version|stage|phase"
    r"|zone|block|mark|material|property|class|grade|util\w*|uc|deflection|displacement|u[xyz]"
    r"|этаж|ярус|уровень|отметка|уз[ел]\w*|элем\w*|сечен\w*|групп\w+|загруж\w*|столб\w+|критерий"
    r"|длина|прол[её]т|ширина|высота|толщина|угол|коорд\w*|расстояние|жестк\w+|шаг|дата|прогиб"
    r"|ось|оси|отм|поз|лист|кол|количество|позиция|захватка|gridline|room|pour|drawing|page"
)
_FACTORS = lazy(
    r"(?:(?:load|scale|scaling|partial|dynamic|impact|combination) )*(?:factors?|multiplier)"
    r"|(?:dynamic|impact) allowance|(?:last)?faktor|(?:γ|gamma) ?[fn]"
    r"|множитель|коэф\w*(?: (?:над[её]жности|перегрузки|по|нагрузк\w))*",
    re.I,
)
_LEVERS = lazy(
    r"e(?: ?[xyz]| ?0|[oa])?|ecc\w*(?: [xyz])?|эксцентр\w+|ausmitte|knicklänge|s_?k|lever arm"
    r"|l_?[0o₀] ?[xyz]?|l ?(?:eff?|e|cr|k|расч)(?: ?[xyz])?"
    r"|(?:eff\w*|buckling|unbraced) length(?: [yz])?|расч\w* длина",
    re.I,
)
_NO_FORCE = lazy(r"mass|volume|costs?|price|масса|объ[её]м|стоимость|цена")
_OTHER_UNIT = lazy(r"[cm]?m[346]|[см]?м[346]|(?:kg|кг)/[mм]3|[$€£₽]|eur|usd|руб\.?|°c|hz|гц", re.I)
_MARKED = lazy(
    r"\W*(?:(?:max|min|abs|ca|approx|макс|мин|[tc] )\W*)?(?P<digits>\d(?:[ed][-+]|[\d\W])*+)"
    r"(?:(?P<word>[^\W\d]+)\W*(?:(?<=[/;( ])[\d\W]+[^\W\d]*\W*)?)?",
    re.I,
)
_AT = lazy(r"(?:\d|\bper|\bпог\.?) ?[cmсм]?[mм]$|/[mм]$|\d ?%$")
_MIDDLE = lazy(r"mid.?span|(?:comb|case|section|сечение) \d+|L ?/ ?\d+|[\d.,/]+ ?L", re.I)
_NONZERO = lazy(r"(?<![\w.,])0*[.,]?0*[1-9]")
_SIGNED = lazy(r"(?:±|\+/?-) ?[\d.,]*[1-9][\d.,]*|[-+−]?[\d.,]*[1-9][\d.,]*\*+")
_PLACED = lazy(r"[-+−]?0*[.,]?0*[1-9][\d.,]* *[^\W\d]* *[(\[@]|(?:\w{1,3} ?=|ок\.) ?[-+−]?[1-9]")
_PLACES = lazy(r"span|mid(?:span|dle)?|support|start|end|прол[её]т|опора|.{1,2}|[\d.,/]+ ?L", re.I)
_OVERFLOW = lazy(r"#(?!\d)[\w/]+[!?]|#N/A|#Н/Д|[*#]{4,}")


def is_load(cell: Any, unit: str) -> bool:
    """Tell whether a cell holds anything but a zero or round-off."""
    if isinstance(cell, str) and cell:
        try:
            cell, own = units.split_quantity(cell)
        except InputError:
            return True
        unit = own or unit
    if isinstance(cell, float):
        return not abs(cell) < (units.round_off(unit) or _NOISE)
    return bool(cell != "")


def account_for(grid: Grid, left: Mapping[Heading, str], read: Sequence[str]) -> None:
    """Refuse each column that may hold forces, and name the others in a warning.

    `left` gives the load that a heading resembles, and `read` the units of the loads that are read.
    """
    stated = [*read, *grid.around.title.stated("force", "moment"), "kN"]
    largest = min(filter(units.round_off, stated), key=units.round_off)
    for heading, namesake in left.items():
        if units.dimension(heading.text) in LOADS and len(heading.text) > 1:
            message = "it is the unit of the column before it. Put the whole heading in quotes."
            grid.fault(None, heading, message)
        elif _changes_forces(grid, heading):
            message = "it would change the forces or their effect, and nothing reads it."
            grid.fault(None, heading, f"{message} Put it into them, or list it in forces.ignore.")
        elif _may_hold_forces(grid, heading, largest):
            message = (
                explain_namesake(heading, namesake)
                if namesake
                else "nothing reads it, and it may hold forces."
            )
            mend = "Map it under [forces.columns], or list it in forces.ignore."
            grid.fault(None, heading, f"{message} {mend}")
    if left:
        unread = ", ".join(repr(heading.text) for heading in left)
        mend = "Map them under [forces.columns], or list them in forces.ignore"
        grid.warn(f"{grid.path.name}: the columns {unread} are not read. {mend}")


def name_ignored(grid: Grid) -> None:
    """Name the columns of loads that the user skips, for whoever checks the calculation."""
    names = [
        repr(heading.text)
        for heading in grid.ignored
        if (_judge(heading) and _may_hold_forces(grid, heading, "kN"))
        or any(len(text) > 1 and is_unusual(text) for text in phrases(grid.distinct(heading)))
    ]
    if names:
        grid.warn(f"{grid.path.name}: forces.ignore leaves out loads or units: {', '.join(names)}")


def refuse_unread(grid: Grid, left: Collection[Heading]) -> None:
    """Refuse every column, text and sheet that is neither read nor ignored."""
    cause = "is not read, and forces.strict is set."
    for heading in (*left, *(h for h in grid.notes if filled(grid.glance(h)).any())):
        mend = "Start its heading with #, or list it in forces.ignore."
        grid.fault(None, heading, f"it {cause} {mend}")
    for text in grid.around.unread:
        mend = "Remove it, or list its first words in forces.ignore."
        grid.fault(None, None, f"the text {shorten(text)} {cause} {mend}")
    for name in grid.other_sheets:
        grid.fault(None, None, f"the sheet {name!r} {cause} Name the table's in forces.sheet.")


def _changes_forces(grid: Grid, heading: Heading) -> bool:
    """Tell a column of load factors, of eccentricities or of effective lengths."""
    name = " ".join(words_of(heading.name))
    for pattern, neutral in ((_FACTORS, 1.0), (_LEVERS, 0.0)):
        if pattern.fullmatch(name) or pattern.fullmatch(units.tidy(heading.name).replace("^", "")):
            cells = grid.glance(heading).distinct
            others = any(isinstance(cell, float) and cell != neutral for cell in cells)
            written = any(isinstance(cell, str) and re.search(r"\d", cell) for cell in cells)
            return others or written or grid.is_flawed(heading)
    return False


def _is_sibling(grid: Grid, heading: Heading) -> bool:
    """Tell a column such as Rx or Span, in a row of like ones of which one is read as a load."""

    def sort(other: Heading) -> str:
        placed = _PLACES.fullmatch(other.text.removeprefix("x="))
        return "" if placed else re.sub(r" [ij]$", " 0", family(other.text))

    groups = (list(group) for _, group in groupby(grid.all_headings, sort))
    like = next(group for group in groups if heading.position in [h.position for h in group])
    return any(h.position in grid.around.beside and not _judge(h) for h in like)


def _is_banded(grid: Grid, heading: Heading) -> bool:
    """Tell a column with no unit under a band such as "Moment [kNm]"."""
    return not heading.unit and _measures_load(split_heading(grid.around.band(heading)).unit)


def _may_hold_forces(grid: Grid, heading: Heading, usual: str) -> bool:
    by_heading = (
        True if _is_sibling(grid, heading) or _is_banded(grid, heading) else _judge(heading)
    )
    if by_heading is False:
        return False
    numbers, words, has_unit = [], 0, _measures_load(heading.unit)
    for cell in grid.glance(heading).distinct:
        unit = _own_unit(cell)
        if unit and _measures_load(unit) and is_load(cell, unit):
            return True
        if isinstance(cell, str) and _SIGNED.fullmatch(cell):
            return True
        if isinstance(cell, float | Unreadable):
            numbers.append(cell)
        elif (by_heading and _is_marked_load(cell)) or (has_unit and _NONZERO.search(cell)):
            return True
        else:
            words += any(letter.isalpha() for letter in str(cell))
    if by_heading is None and words > max(len(numbers), 1):
        return False
    unit = heading.unit if units.is_unit(heading.unit) else usual
    unknown = grid.is_flawed(heading) and by_heading is True
    return unknown or any(is_load(cell, unit) for cell in numbers)


def _is_marked_load(cell: str) -> bool:
    """Tell a number with marks, such as 900*, ±900, 900/-200 or 900(T), from a name or a ratio."""
    if _PLACED.match(cell) or re.fullmatch(r"\(0*[1-9][\d.,]*\)", cell):
        return True
    match = _MARKED.fullmatch(cell[:100])
    if not match or not re.search("[1-9]", match["digits"]) or "%" in cell:
        return bool(_OVERFLOW.fullmatch(cell))
    return units.dimension(match["word"] or "") in (*LOADS, "", "duration")


def _own_unit(cell: Any) -> str:
    # With no space, 2T and 1N are marks.
    match = isinstance(cell, str) and re.fullmatch(r"[-+±]?[\d.,' ]*\d(\s+\D|\s*\D\S.*)", cell)
    return match[1].strip() if match else ""


def _measures_load(unit: str) -> bool:
    if units.dimension(unit) == "stress":
        return units.conversion(unit, "MPa") < 1
    return units.dimension(unit) in LOADS or bool(re.search(rf"\b(?:{FOREIGN_FORCE})", unit, re.I))


def words_of(text: str) -> list[str]:
    return re.findall(r"[^\W\d_]+|№+|#", re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text))


def names_force(word: str) -> bool:
    return bool(_FORCES.fullmatch(word.casefold()))


def _judge(heading: Heading) -> bool | None:
    """Tell from its heading whether a column is one of loads, or give None if that cannot say."""
    words = [word.casefold() for word in words_of(heading.text)]
    if any(map(_NO_FORCE.fullmatch, words)) and heading.unit in ("", "kg", "кг", "t", "т"):
        return any(names_force(word) for word in words if word != heading.unit)
    if _OTHER_UNIT.fullmatch(units.tidy(heading.unit)):
        return False
    if _measures_load(heading.unit) or _measures_load(heading.rival):
        return True
    # What ends in m may be a force for each metre, or one at some place.
    if any(len(word) > 1 and _measures_load(word) for word in words_of(heading.text)):
        return True
    if units.is_unit(heading.unit) and not (heading.doubt or _AT.search(heading.text)):
        return False
    if _MIDDLE.fullmatch(heading.text.removeprefix("x=")):
        return None
    if words and (_COUNTS.fullmatch(words[-1]) or re.fullmatch("№+|номер.*|тип", words[0])):
        return False
    if any(map(_FORCES.fullmatch, words)):
        return True
    # A letter beside other words is an axis, as in "Biegung y", and says nothing.
    telling = [word for word in words if len(word) > 1] or words
    harmless = heading.name == "h" or words == ["l", "c"]
    return False if harmless or any(map(_HARMLESS.fullmatch, telling)) else None
