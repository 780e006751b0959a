"""Text beside a table of forces that states a further load, or says that they are not final."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from functools import cache
from itertools import islice

import numpy as np

from tiebar._errors import shorten
from tiebar._input import units
from tiebar._input.readers import latin
from tiebar._tables.by_member import numbers
from tiebar._tables.captions import Heading, as_text, is_like_unit
from tiebar._tables.grid import Grid
from tiebar._tables.labels import is_load_case, is_of_service
from tiebar._tables.patterns import lazy
from tiebar._tables.strays import phrases
from tiebar._tables.titles import Title, is_unusual
from tiebar._tables.unread import names_force, words_of
from tiebar._types import Floats, Ints

_NUMBER = r"(?<![\w.])[-+±]?(?P<digits>\d+(?:[.,]\d+)?)(?![.,:/-]?\d)"
_SYMBOL = r"[NMVTQFМТ]_?(?:[xyztu]|[ES]?d)?(?:[_,]Ed)?"
_WITH_UNIT = lazy(rf"{_NUMBER},? ?(?:[\[(](?=\w\w))?(?P<unit>[^\W\d][\w*·.-]*\w|[NН])(?![\w/])")
_AFTER_UNIT = lazy(rf"(?:[\[(]|, ?)(?P<unit>[^\[\](), ]+)[\])]? ?[=:,] ?{_NUMBER}(?:$|[,;])")
_BARE = lazy(
    rf"(?:(?<!\w){_SYMBOL} ?=|^(?:{_SYMBOL}|(?i:axial|(?:axial|normal|shear) (?:force|load)"
    rf"|moment|torsion|torque|продольная сила))(?: {_SYMBOL})? ?[=:,]) ?{_NUMBER}"
    r"(?: ?(?:t|т|ton)\b)?(?! ?[^\s,;])"
)
_ADDITION = lazy(r"\b(?:add\w*|plus|extra|further|добав\w+|плюс|дополнит\w+)\b|^\+", re.I)
_ADDS = lazy(rf"{_ADDITION.pattern}|\b(?:кручен|растяжен)\w+", re.I)
_SPREAD = lazy(r"\d ?(?P<unit>[^\W\d]+(?:/[mм][2²]?)?)")
_CLAUSE_END = lazy(r"(?<!cl)(?<!коэф)(?<!\bca)\. |; |, (?=incl|add|but)", re.I)
_EXCLUDED = lazy(r"not included|\bexcl(?:\.|uded|uding(?! partial))|to be added|не учт[её]н", re.I)
_LEFT_OUT = lazy(
    rf"(?:weight|\bSW|loads?|вес|нагрузк\w+):? (?:is |are )?(?:{_EXCLUDED.pattern})"
    r"|\b(?:excl(?:\.|ud\w+)|without|без уч[её]та) (?:the )?(?:self|own|dead|собств)"
    r"|\b(?:ecc(?:\.|entricity)|эксцентриситет)(?: of| ?[=:])? ?0*[.,]?0*[1-9]",
    re.I,
)
_ROUNDED = 0.005
_TONNES = lazy(rf"\b(?:add|tension|растяжение|добав\w+):? {_NUMBER} ?[tт]\b", re.I)
_EXTREME = lazy(r"max|min|макс|мин", re.I)
_FACTOR = lazy(
    r"(?:(?:^|\ba |load |safety |scale |scaling |dynamic |impact |amplification )factor\b"
    r"|multiplier|multipl(?:y|ied)\b|(?:scale|increase|factor)d? .{0,30}\bby\b|(?:gamma|γ)_?[fn]\b"
    r"|k_?fi\b|lastfaktor|sicherheitsbeiwert"
    r"|(?:^|values|forces|loads|moments|усилия) ?[x×*](?= ?\d+[.,]\d)|умнож\w+|множитель"
    rf"|коэф\S* (?:над[её]жности|перегрузки|динамичности))[^\d]{{0,40}}{_NUMBER}",
    re.I,
)
_FACTOR_BEFORE = lazy(rf"{_NUMBER} (?:zu )?(?:multipliz|vervielfach)", re.I)
_TIMES = lazy(r"^[xх×](?P<digits>\d[.,]\d+)$", re.I)
_NO_WORDS = lazy(r"(?=.*[1-9±])[\W\d]+")
_NAMED = 3
"""So many notes that differ only in their numbers are named."""
_OF_NOTES = lazy(r"\bnotes?\b|remark|[ck]omment|merkung|hinweis|observ|uwag|примеч|коммент", re.I)
_INCLUDED = lazy(
    r"(?<!not )(?<!не )\b(?:incl(?:\.|ude[sd]|uding)|already|учт[её]н|с уч[её]т)", re.I
)


def refuse_statements(
    grid: Grid, given: Mapping[str, Heading], left: Collection[Heading], *, as_design: bool
) -> None:
    """`given` are the headings of the loads, and `left` those that are not read.

    With `as_design`, some rows count as design effects for lack of a situation.
    """
    for heading in (heading for heading in given.values() if _LEFT_OUT.search(heading.text)):
        grid.fault(None, heading, "it speaks of a load that the forces lack. Add its effects.")
    columns = [*grid.notes, *left]
    notes = {
        text: heading
        for heading in columns
        for first, alike in phrases(grid.distinct(heading)).items()
        for text in (
            alike if any(_loads(units.tidy(first[:1000]), of_forces=True)) else alike[:_NAMED]
        )
    }
    for heading in grid.notes:
        bare = (as_text(cell) for cell in grid.distinct(heading))
        for text in islice(filter(_NO_WORDS.fullmatch, bare), _NAMED):
            grid.around.name_unread(text)
    of_forces = {h for h in columns if any(map(names_force, words_of(h.name)))}
    values = cache(lambda key: numbers(grid, given[key]))
    places = cache(lambda heading: _rows_by_cell(grid, heading))

    def rows(column: Heading | None, text: str) -> Ints | None:
        return places(column)[text] if column else None

    for text in (*grid.around.texts, *notes):
        line, column = units.tidy(text[:1000]), notes.get(text)
        if Title([line]).has_multiplier:
            continue  # it is judged with the units
        loads = list(_loads(line, of_forces=column in of_forces))
        if loads and not _repeats(
            line, loads, map(values, _meant(line, given)), rows(column, text)
        ):
            cause = "states a load, which is not read. Put it in a column"
        elif _lacks_load(line) or (column and _LEFT_OUT.match(_last_word(column, line))):
            cause = "speaks of a load that the forces lack. Add its effects to them"
        elif _has_factor(line):
            cause = "states a factor, which is not applied. Give the factored forces"
        elif as_design and column is None and is_of_service(line):
            cause = "speaks of service loads, and the rows would count as design effects. Give "
            cause += "their `situation`"
        elif as_design and column is None and is_load_case(line):
            cause = "names a load case, and the rows would count as design effects. Add a column "
            cause += "`case`"
        else:
            if column and (column in grid.notes or _OF_NOTES.search(column.name)):
                grid.around.name_unread(text)
            continue
        mend = "start this heading with #" if column else "list its first words in forces.ignore"
        mend = f"and remove the text. If it changes nothing, {mend}."
        grid.fault(None, column, f"the text {shorten(text)} {cause}, {mend}")


def _last_word(column: Heading, line: str) -> str:
    """Lead a cell with the end of its heading, as "weight" leads "not included"."""
    return f"{column.name.split()[-1]} {line}"


def refuse_unfinished(grid: Grid, names: Heading) -> None:
    """Refuse a combination whose own name says that a load is still to be added."""
    for name in phrases(grid.distinct(names)):
        if _LEFT_OUT.search(name) or re.search(r"\badd \d", name, re.I):
            message = f"{shorten(name)} speaks of a load that the forces lack. Add its effects to"
            grid.fault(None, names, f"{message} them, and rename it.")


def _rows_by_cell(grid: Grid, heading: Heading) -> dict[str, Ints]:
    column = grid.words(heading)
    return dict(zip(column.distinct, column.rows_of(range(len(column.distinct))), strict=True))


def _meant(line: str, keys: Collection[str]) -> list[str]:
    """List the loads whose symbols a line has, or else all."""
    letters = re.findall(r"\b([NMVT])\w{0,4} ?=", latin(line))
    return [key for key in keys if not letters or key[0] in letters]


def _repeats(line: str, loads: list[float], columns: Iterable[Floats], rows: Ints | None) -> bool:
    """Tell a note that gives numbers of its own rows, or a title with the table's extremes."""
    own = np.array([column if rows is None else column[rows] for column in columns])
    if not own.size or _ADDITION.search(line) or (rows is None and not _EXTREME.search(line)):
        return False
    if "±" in line or any(map(is_unusual, (m["unit"] for m in _WITH_UNIT.finditer(line)))):
        return False
    signs = [-1 if re.search(rf"- ?0*{int(load)}(?!\d)", line) else 1 for load in loads]
    own = np.abs(own) if rows is None and min(signs) > 0 else own
    same = np.abs(own[..., None] - np.multiply(loads, signs)) <= _ROUNDED * np.array(loads)
    found = same.any(axis=0)
    return bool(found.any(axis=0).all() if rows is None else found.all())


def _value(match: re.Match[str]) -> float:
    return float(match["digits"].replace(",", "."))


def _outstanding(line: str) -> str:
    """Leave out the sentences that say what the forces include."""
    return "; ".join(part for part in _CLAUSE_END.split(line) if not _INCLUDED.search(part))


def _loads(line: str, *, of_forces: bool) -> Iterator[float]:
    """Yield the size of each force or moment that a line gives, `of_forces` in such a column."""
    line = _outstanding(line)
    words = [word for word in words_of(line) if len(word) == 1 or not is_like_unit(word)]
    named = of_forces or any(map(names_force, words)) or _ADDS.search(line)
    for match in (*_WITH_UNIT.finditer(line), *_AFTER_UNIT.finditer(line)) if named else ():
        if units.dimension(match["unit"]) in ("force", "moment") and _value(match):
            yield _value(match)
    yield from filter(None, map(_value, (*_BARE.finditer(line), *_TONNES.finditer(line))))


def _lacks_load(line: str) -> bool:
    """Tell a load that is left out or to be added, or an eccentricity."""
    rest = _outstanding(line)
    spread = (units.dimension(match["unit"]) for match in _SPREAD.finditer(rest))
    lacking = _ADDITION.search(rest) or _EXCLUDED.search(rest)
    added = lacking and not {"line load", "stress"}.isdisjoint(spread)
    return bool(_LEFT_OUT.search(line) or added)


def _has_factor(line: str) -> bool:
    line = _outstanding(line)
    found = (*_FACTOR.finditer(line), *_FACTOR_BEFORE.finditer(line), *_TIMES.finditer(line))
    return any(_value(match) != 1 for match in found)
