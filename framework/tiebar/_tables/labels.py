"""Rows that would count as design effects, though their labels say that they are none."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping

import numpy as np
from numpy.typing import NDArray

from tiebar._input import units
from tiebar._tables.by_member import Labels, anywhere, label_columns
from tiebar._tables.captions import Heading
from tiebar._tables.grid import Grid
from tiebar._tables.patterns import lazy
from tiebar._types import Ints

_UNFACTORED = lazy(
    r"\b(?:un-?|non-?|not )factored|before factor|factors (?:are )?not (?:applied|included)"
    r"|(?:no|without|exclud\w*|excl\.) (?:partial|load) factors|ohne (?:teil)?sicherheit|без коэф",
    re.I,
)
_SERVICE = lazy(
    rf"{_UNFACTORED.pattern}"
    r"|\b(?:characteristic|service|working) (?:load|force|value|effect|moment|comb)"
    r"|(?<![a-z])(?:SLS|GZG|ELS|SLE|SGU)(?![a-z])|serviceability|nominal loads"
    r"|gebrauchs(?:last|taugl)|charakteristisch"
    r"|нормативн\w+ (?:усил|нагруз|значен|сочет)|(?:нагрузк|усили|момент)\w+ \(?нормативн"
    r"|(?:II|2|2-?я|2-?й|втор\w+) групп"
    # These count only where they stand alone.
    r"|^\W*(?:char(?:acteristic)?|serv(?:ice)?|working|rare|freq(?:uent)?|quasi.?(?:perm|ständ)\w*|QP"
    r"|норм(?:ативн\w+(?: полн\w+| длит\w+)?)?|(?:II|2) ?г?пс|г?пс[ -]?(?:2|II)(?!\d)"
    r"|1[.,]0+ ?\*?[GD]\w? ?\+ ?1[.,]0+ ?\*?[QL]\w?|DL? ?\+ ?LL?)[\W\d_]*$",
    re.I,
)
_SERVICE_LOAD = lazy(
    r"\b[NMVTQGМ][xyz]?[ _,(]*(?:char|ser|k|Ek|qp|freq|dead|live|[DL]L|unfact\w*|Gk?|норм|н)\b"
    r"|(?i:\b(?:char|characteristic|service)\b)"
)
_ULTIMATE = lazy(
    r"(?<![a-z])(?:ULS|GZT|ELU)(?![a-z])|ultimate|bemessung|расч[её]тн|^factored"
    r"|\bsee\b|\bсм\.|separate",
    re.I,
)
_EXCEPTS = lazy(r"\bSLS\b|\bsee\b|\bсм\.|separate|^factored", re.I)
_ASIDE = lazy(r"not (?:for )?ULS|for ULS see.*|расч[её]тн\w+ (?:сечен|схем|модел|длин)", re.I)
_SUM = lazy(
    r"(?:1[.,]0+ ?\*?)?[GD][kL]?(?: ?\+ ?(?:(?:0[.,]\d+|1[.,]0+) ?\*?)?[QLSW][kL]?\d?)+"
    r"|(?i:dead(?: ?\+ ?(?:sdl|live|snow|wind))+)"
)
_MARKED = lazy(r"\b(?:service|serv|char|characteristic|норм\w*)\b", re.I)
_NO_COMBINATION = lazy(
    r"modal|mode ?\d*|env(?:elope)?|deflection|crack\w*|(?:acc(?:idental)?|fire)\W*\d*", re.I
)
_DEAD = (
    r"(?:superimposed )?dead|d(?!\d)|own weight"
    r"|s?dl|sidl|sw|self.?weight|super.?dead|g_?k?|permanent|eigen(?:gewicht|last)|ständig\w*|пост\.?|постоянн\w+"
    r"|собств\w*\.? вес|с\.? ?в\.?"
)
_LIVE = (
    r"live|ll?|врем\.?|длит\w*\.?|кратк\w*\.?|q_?k?|imposed|variable|snow|wind|[sw]_?[kl]?|nutzlast|schnee|временн\w+|полезн\w+"
    r"|снег\w*|вет[ер]\w*"
)
_PREFIX = r"(?:(?:l[cf]|load case|загружение)? ?(?:\d+|:)[ :.()_-]+)?"
_SUFFIX = r"(?:[ _,]?(?:loads?|actions?|only|sup|inf|нагрузк[аи]))?(?:[ _,+-]*[xy\d]+[+-]?)?"
_SUFFIX += r"(?: ?\(.*\))?"
_PERMANENT, _VARIABLE = (
    lazy(rf"{_PREFIX}(?:{words}){_SUFFIX}\)?", re.I) for words in (_DEAD, _LIVE)
)
_IMPOSED = lazy(r"(?:live|imposed)(?: loads?| only)?", re.I)
_NUMBERED = lazy(r"(?:L[CF]|ЗН?)[ _-]?\d+", re.I)
_STATIC = lazy(r"(?:lin(?:ear)? ?static|load ?case|lastfall|lf(?= ?\d)|загружение) ?\d*", re.I)
_OF_CASES = lazy(
    r"(?:l\W?c|lf|load_?(?:case|pattern)|output_?case|case|lastfall|загр\w*\.?)"
    r"(?:_?(?:no\.?|nr\.?|name|number|id|№))?|(?:№|номер)_?загр\w*\.?"
)
_OF_COMBINATIONS = lazy(r"(?!.*type).*(?:[ck]omb|сочет|комбин).*|loads?|loading|co|lk|рс[ну]")
_COMBINED = lazy(
    r"comb|dcon|lcb|(?<![a-z])(?:co|lk|ck|uls|gzt|elu|str|strength)(?![a-z])|\w ?\+ ?\w|\d[.,]\d"
    r"|envel|рс[ну]|сочет",
    re.I,
)


def is_of_service(text: str) -> bool:
    plain = _SERVICE.search(text) and not _ULTIMATE.search(_ASIDE.sub("", text))
    return bool(plain) or _says_unfactored(text)


def is_load_case(text: str) -> bool:
    """Tell a title, or the name of a sheet, that is that of one load case."""
    sheet = re.match(r"L[CF]\d+\W+\d\.\d", text)  # a load case, and the number of a table
    return len(text) > 1 and bool(sheet or _PERMANENT.fullmatch(text) or _STATIC.fullmatch(text))


def _has_dead_load(names: Collection[str]) -> bool:
    # G alone may be the ground floor, or any name.
    shortest = 1 if any(map(_VARIABLE.fullmatch, names)) else 2
    return any(len(name) >= shortest and _PERMANENT.fullmatch(name) for name in names)


def doubt_names(names: Collection[str]) -> str:
    """Say what a member's design effects seem to be, if all their names speak against them."""
    if all(map(_is_no_design_row, names)) and any(map(_shows_service, names)):
        return "service loads"
    dead = _has_dead_load(names) or all(map(_STATIC.fullmatch, names))
    return "load cases" if dead and len(names) > 1 and not any(map(_may_be_factored, names)) else ""


def heads_combinations(heading: Heading) -> bool:
    """Tell a heading such as "Load Combination" or "Output Case"."""
    text = "_".join(heading.text.casefold().split())
    return bool(_OF_COMBINATIONS.fullmatch(text) or _OF_CASES.fullmatch(text))


def assumed_rows(owners: Ints, situations: NDArray[np.object_]) -> Ints:
    """Give the rows that count as their member's persistent ones, for lack of any other word."""
    return np.flatnonzero((situations == "") & ~anywhere(owners, situations == "persistent"))


def refuse_labels(
    grid: Grid,
    headings: Mapping[str, Heading],
    given: Collection[Heading],
    left: Collection[Heading],
    rows: Ints,
) -> None:
    """`headings` are those that are read, `given` those of the loads, and `left` the others."""
    of_service = "service loads, which would count as design effects. Give their `situation`."
    for heading in given:
        # Russian programs write Mk for the torque.
        is_torque = heading.name == "Mk" and getattr(headings.get("T"), "name", "") == "Mk"
        marked = _SERVICE_LOAD.search(heading.text) and not is_torque
        if marked or is_of_service(units.tidy(heading.text)):
            grid.fault(None, heading, f"its heading speaks of {of_service}")
    columns = label_columns(grid, headings, left, rows)
    named = columns.get(headings["combination"]) if "combination" in headings else None
    ultimate = named.rows_beside(_ULTIMATE.search) if named else rows[:0]
    for heading, labels in columns.items():
        cases = _load_cases(labels)
        # The second group of limit states is that of service.
        grouped = re.search("группа рсу", heading.text, re.I)
        service = labels.only(re.compile(r"\w2").fullmatch) if grouped else _service(labels)
        if heading in grid.notes:  # "SLS ok" beside an ultimate combination is about another check
            bare = labels.rows_beside(_says_unfactored)
            service = np.union1d(np.setdiff1d(service, ultimate), bare)
        if re.fullmatch(r"factored\W*", heading.text, re.I):
            service = labels.only(re.compile("no|false", re.I).fullmatch)
        if len(service):
            grid.fault(service, heading, f"a member has only {of_service}")
        elif len(cases):
            grid.fault(
                cases,
                heading,
                "a member has only load cases, which would count as design effects one by one. "
                "Name them in a column `case` and under [actions], or give their `situation`.",
            )
        elif (named is None or named.is_empty) and _may_be_cases(heading, labels):
            message = "its rows may be load cases, which would count as design effects one by one."
            mend = "Map it to `case` or to `combination` under [forces.columns]."
            grid.fault(None, heading, f"{message} {mend}")


def _says_unfactored(text: str) -> bool:
    return bool(_UNFACTORED.search(text)) and not _EXCEPTS.search(text)


def _load_cases(labels: Labels) -> Ints:
    """Give the rows of members with no combination, where some rows are plainly load cases."""
    if not _has_dead_load(labels.texts) and not labels.any(_STATIC.fullmatch):
        return labels.only(_IMPOSED.fullmatch)
    return labels.only(lambda text: text and not _may_be_factored(text))


def _may_be_factored(text: str) -> bool:
    return bool(_COMBINED.search(text)) and not _is_service_name(text) and not _SUM.fullmatch(text)


def _is_no_design_row(text: str) -> bool:
    return _is_service_name(text) or bool(_SUM.fullmatch(text) or _NO_COMBINATION.fullmatch(text))


def _service(labels: Labels) -> Ints:
    """Give the rows of members that have service loads, and nothing that could be ultimate."""
    plain = labels.only(_is_no_design_row)
    return np.intersect1d(plain, labels.rows_beside(_shows_service)) if len(plain) else plain


def _shows_service(text: str) -> bool:
    # G+Q may be short for the factored sum, but not beside G+0.3Q.
    telling = _SUM.fullmatch(text) and re.search(r"\d[.,]\d|k|^D|^d", text)
    return _is_service_name(text) or bool(telling)


def _is_service_name(text: str) -> bool:
    """A word such as "service" says so beside the name of a combination, but not of a room."""
    marked = _MARKED.search(text) and _COMBINED.search(text) and not _ULTIMATE.search(text)
    return bool(marked) or is_of_service(text)


def _may_be_cases(heading: Heading, labels: Labels) -> bool:
    if _OF_CASES.fullmatch("_".join(heading.text.casefold().split())):
        return not labels.is_empty and not labels.any(_COMBINED.search)
    numbered = len(labels.texts) > 1 and all(map(_NUMBERED.fullmatch, labels.texts))
    return numbered and not _COMBINED.search(heading.text)
