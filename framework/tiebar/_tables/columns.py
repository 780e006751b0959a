"""Applying the `[forces]` of a case file to the headings of a table, with no key left unused."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence

import attrs
import numpy as np

from tiebar._contracts.models import SERVICEABILITY
from tiebar._errors import InputError, unknown, within
from tiebar._input import units
from tiebar._tables.captions import Heading, fold, is_like_unit, is_qualifier, split_heading
from tiebar._tables.envelopes import refuse_envelopes, refuse_half_envelopes
from tiebar._tables.forces import Forces
from tiebar._tables.grid import Grid, unclear_unit
from tiebar._tables.headings import MEMBER, ROW_KEYS, find_namesakes, match_headings
from tiebar._tables.labels import assumed_rows, refuse_labels
from tiebar._tables.patterns import lazy
from tiebar._tables.reversible import refuse_one_sign
from tiebar._tables.signs import refuse_other_signs, refuse_unsigned_uplift
from tiebar._tables.situations import stated_situations
from tiebar._tables.statements import refuse_statements, refuse_unfinished
from tiebar._tables.strays import own_units, phrases
from tiebar._tables.titles import TEN, Title, is_unusual
from tiebar._tables.unread import names_force, words_of

_SCALE = lazy(
    r"[x×*·] ?10+\b|10⁻|\b10[\^³⁶]|\b1000+\b|\b(?:тыс|млн|thousand|in (?:tens|hundreds)\b)"
    r"|[])] ?[/x×*] ?\d"
)
_PER_WIDTH = lazy(
    r"\b(?:per|pro|на) (?:1 ?)?(?:m\b|met(?:re|er)|unit width|м\b|метр|п\.? ?м|пог)", re.I
)
_FACTOR = lazy(rf"/ ?{TEN}|(?<![\w.]){TEN}[ *·]?(?:[kM]?N|[кМ]?Н|t|т)\w{{0,3}}\b|\b1e[-+]?\d", re.I)
_LOST = lazy(r"[?\ufffd].*")
"""Letters that an encoding could not hold."""
_TIMES_LENGTH = lazy(r"[^\W\d]{2,}[-./](?:[cm]?m|[см]?м|ft|in)\b")
_REMARK = lazy(r"[,:] (?!k[ngi]|ton|mega|кн|кг|кил|тон|мега)[a-zа-я]{5,}")
_PLAIN = lazy(
    r"about|around|along|at|of|the|axis|local|global|internal|value|изгиб\w*|по|оси", re.I
)


def check_keys(forces: Forces, loads: Collection[str]) -> None:
    for section, keys, allowed in (
        ("columns", forces.columns, [*ROW_KEYS, *loads]),
        ("units", forces.units, loads),
        ("reverse", forces.reverse, loads),
    ):
        for key in keys:
            if key not in allowed:
                raise InputError(f"forces.{section}", unknown("key", key, allowed))


def member_titles(forces: Forces) -> Sequence[str]:
    return [split_heading(forces.columns["member"]).name] if "member" in forces.columns else MEMBER


def take_named(grid: Grid, forces: Forces) -> dict[str, Heading]:
    """Take the mapped and the ignored columns out of the grid's headings, and give the mapped."""
    mapped = {}
    for key, title in forces.columns.items():
        with within(f"forces.columns.{key}"):
            mapped[key] = _find(grid, title)
    with within("forces.ignore"):
        columns = {fold(text) for h in grid.headings for text in (h.text, h.name)}
        titles = [t for t in forces.ignore if fold(t) in columns or not grid.around.ignore(t)]
        ignored = [_find(grid, title) for title in titles]
        for key, heading in mapped.items():
            if heading in ignored:
                raise InputError("", f"{heading.text!r} is also mapped to {key}. Remove one.")
    grid.ignored, taken = ignored, [*mapped.values(), *ignored]
    grid.headings = [heading for heading in grid.headings if heading not in taken]
    return mapped


def _find(grid: Grid, title: str) -> Heading:
    loose = title not in ("n", "t", "m")  # no forces, unlike their capitals
    for found in (
        [h for h in grid.headings if title == h.text],
        [h for h in grid.headings if title == h.name],
        [h for h in grid.headings if fold(title) in (fold(h.text), fold(h.name)) and loose],
    ):
        if len(found) > 1:
            raise InputError("", f"several columns are headed {title!r}. Rename all but one.")
        if found:
            return found[0]
    raise InputError("", unknown("column", title, [heading.text for heading in grid.headings]))


def map_columns(
    grid: Grid,
    named: Mapping[str, Heading],
    others: Collection[str],
    loads: Mapping[str, str],
    forces: Forces,
) -> tuple[dict[str, Heading], dict[Heading, str]]:
    """Give the heading of each key, and those left over with any load that they resemble."""
    namesakes = find_namesakes(grid, loads, others)
    grid.headings = [heading for heading in grid.headings if heading not in namesakes]
    matched, left = match_headings(grid, [key for key in (*others, *loads) if key not in named])
    headings = {**matched, **named}
    if "member" not in headings:
        grid.fault(None, "member", "missing. Add this column, and do not ignore it.")
        grid.raise_faults()
    given = {key: _with_unit(headings[key], key, grid, forces) for key in loads if key in headings}
    _account_for_keys(grid, given, forces)
    for heading in (headings[key] for key in ROW_KEYS if key in headings):
        if heading.unit and not is_like_unit(heading.unit):  # as in "combination (SLS)"
            grid.around.add_remark(heading.unit)
    names = grid.distinct(headings["combination"]) if "combination" in headings else []
    for name in phrases(names):
        if Title([name]).unusual():  # as in "ULS 1 (tf, m)"
            grid.around.add_remark(name)
    grid.expect_numbers([h for key, h in headings.items() if key not in ROW_KEYS], given.values())
    of_units = grid.around.heed(left)
    if any(not heading.unit for heading in given.values()):
        left = [heading for heading in left if heading not in of_units]
    else:
        left = [h for h in left if h not in of_units or not _agrees(grid, given.values())]
    _compare_units(grid, given, named)
    labels = [headings[key] for key in ("combination", "section") if key in headings]
    owners = grid.words(headings["member"]).index
    refuse_other_signs(grid, given, left, labels, forces, owners)
    if "case" in headings:
        refuse_unsigned_uplift(grid, given, headings["case"], forces)
    cases = filter(None, [headings.get("case")])
    refuse_one_sign(grid, given, [*left, *grid.notes, *labels, *cases], owners)
    assumed, ultimate = np.zeros(0, dtype=np.intp), np.ones(len(grid), dtype=bool)
    if given and "case" not in headings:
        situations = stated_situations(grid, headings, forces.situations)
        assumed = assumed_rows(owners, situations)
        ultimate = ~np.isin(situations, SERVICEABILITY)
        refuse_envelopes(grid, headings, [*left, *grid.notes], np.flatnonzero(ultimate))
    if given:
        refuse_half_envelopes(grid, left, owners, ultimate)
    refuse_statements(grid, given, left, as_design=bool(len(assumed)))
    if "combination" in headings:
        refuse_unfinished(grid, headings["combination"])
    if len(assumed):
        refuse_labels(grid, headings, given.values(), [*left, *grid.notes], assumed)
    return headings | given, dict.fromkeys(left, "") | namesakes


def _with_unit(heading: Heading, key: str, grid: Grid, forces: Forces) -> Heading:
    if _SCALE.search(heading.text):
        grid.fault(None, heading, "tiebar reads no multiplier. Give the numbers in a plain unit.")
    if _PER_WIDTH.search(heading.text) and units.dimension(heading.unit) in ("force", "moment"):
        grid.fault(None, heading, "it is for each metre. Multiply it by the member's width.")
    if key in forces.units:
        unit = forces.units[key]
        certain = not heading.doubt and not _FACTOR.search(heading.text)
        if heading.unit and certain and not units.same(heading.unit, unit):
            message = f"the heading says {heading.unit}. Leave it out."
            raise InputError(f"forces.units.{key}", message)
        grid.around.settled.add(heading.position)
        return attrs.evolve(heading, unit=unit, doubt="")
    if key == "M" and not heading.unit and re.fullmatch(r"m_?[xy]{1,2}", heading.name):
        message = "a plate's moment is for each metre. Multiply it by the width, and give its unit."
        grid.fault(None, heading, message)
    # "Axial N" ends in its own symbol, and "Moment, M" in what cannot be its unit.
    if heading.doubt == f" {key}" or heading.doubt.strip(" ,:/") == key == "M":
        unit = "" if heading.unit == key else heading.unit
        return attrs.evolve(heading, unit=unit, doubt="")
    if not heading.unit and _REMARK.fullmatch(heading.doubt):  # as in "M, sagging"
        heading = attrs.evolve(heading, doubt="")
    if not heading.doubt and (fold(heading.name) != fold(key) or _LOST.search(heading.text)):
        heading = attrs.evolve(heading, doubt=_like_unit(heading))
    if heading.doubt:
        grid.fault(None, heading, f"{unclear_unit(heading)} Or give forces.units.{key}.")
    return attrs.evolve(heading, doubt="")


def _like_unit(heading: Heading) -> str:
    """Give what is left in a mapped heading that could be a unit or a multiplier."""
    if factor := _FACTOR.search(heading.text):
        return heading.text[factor.start() :]
    if not heading.unit and (lost := _LOST.search(heading.text)):
        return lost[0]
    if heading.unit or re.search(r"(?:kN|кН)\W?[mм]?$", heading.text, re.I):
        return ""
    if product := _TIMES_LENGTH.search(heading.text):
        return product[0]
    words = re.findall(r"[A-ZА-Я]*[^\W\d_A-ZА-Я]*", heading.text)
    later = list(filter(None, words))[1:]
    return next((w for w in later if len(w) > 1 and w != "in" and is_unusual(w)), "")


def _agrees(grid: Grid, loads: Collection[Heading]) -> bool:
    """Tell whether the columns of units say nothing but what the headings do."""
    stated = grid.around.title.stated("force", "moment", "")
    return all(any(units.same(unit, heading.unit) for heading in loads) for unit in stated)


def _compare_units(grid: Grid, given: Mapping[str, Heading], named: Collection[str]) -> None:
    """Note what may show that a load with no unit is not in the usual one."""
    positions = {heading.position for heading in given.values()}
    stated = [(heading, _unit_of(grid, heading)) for heading in given.values()] + [
        (heading, heading.unit)
        for heading in grid.all_headings
        if heading.position not in positions and not heading.doubt and names_force(heading.name)
    ]
    for heading, unit in stated:
        if is_unusual(unit):
            grid.around.unusual = f"{heading.name} is in {unit}"
    for key, heading in given.items():
        words = words_of(heading.name) if key in named else []
        strange = any(
            len(word) > 1
            and not (names_force(word) or is_qualifier(word) or _PLAIN.fullmatch(word))
            and not is_like_unit(word)
            for word in words
        )
        grid.around.beside[heading.position] = [heading.text] if strange else []


def _unit_of(grid: Grid, heading: Heading) -> str:
    """Give the unit of a column: its own, or an unusual one that any of its cells has."""
    if own := heading.unit or "".join(grid.around.own.get(heading.position, [])[:1]):
        return own
    return next(filter(is_unusual, own_units(grid.distinct(heading))), "")


def _account_for_keys(grid: Grid, given: Mapping[str, Heading], forces: Forces) -> None:
    """Name each key that is about a load which the table lacks. Refuse one that may be a slip."""
    for section, keys, open_to_it in (
        ("units", forces.units, [name for name in given if not given[name].unit]),
        ("reverse", forces.reverse, [name for name in given if name not in forces.reverse]),
    ):
        for key in keys:
            if key in given:
                continue
            if meant := [name for name in open_to_it if name[0] == key[0]]:
                message = f"the table has no {key}. Did you mean {' and '.join(meant)}?"
                raise InputError(f"forces.{section}", f"{message} If not, leave it out.")
            grid.warn(f"forces.{section} is not used for {key}: the table has none")
    if forces.tension_positive and "N" not in given:
        grid.warn("forces.tension_positive is not used for N: the table has none")
