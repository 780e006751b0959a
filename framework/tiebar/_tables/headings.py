"""Matching a table's headings to the names that tiebar knows."""

from __future__ import annotations

from collections.abc import Collection, Mapping

import attrs

from tiebar._errors import unknown
from tiebar._input import units
from tiebar._input.encoding import other_reading
from tiebar._input.readers import latin
from tiebar._tables.captions import Heading, fold, is_remark
from tiebar._tables.grid import Grid

MEMBER = ("member", "name", "элемент", "марка")
_ALIASES = {
    "member": MEMBER,
    "kind": ("тип", "вид"),
    "combination": ("сочетание", "комбинация"),
    "case": ("load case", "загружение"),
    "section": ("station", "сечение"),
    "situation": ("ситуация",),
    "concrete": ("бетон",),
    "steel": ("сталь", "арматура"),
}
ROW_KEYS = ("member", "combination", "case", "section", "situation")
ELEMENT = "element of the analysis"
"""The key of the column `member` where that holds `ids`. No field can have it."""


def match_headings(
    grid: Grid, known: Collection[str], aliases: Mapping[str, Collection[str]] = _ALIASES
) -> tuple[dict[str, Heading], list[Heading]]:
    """Give the heading of each known name, and the headings that are left over."""
    folded: dict[str, list[str]] = {}
    for name in known:
        for spelling in {fold(name), *map(fold, aliases.get(name, ()))}:
            folded.setdefault(spelling, []).append(name)
    matched: dict[str, Heading] = {}
    left = []
    for heading in sorted(grid.headings, key=_is_loose):
        if fold(heading.text) in folded and heading.text != heading.name:
            # What looked like a unit is a part of the name, as in "n_years".
            unit = "" if heading.text.endswith(heading.unit) else heading.unit
            heading = attrs.evolve(heading, name=heading.text, unit=unit, doubt="")
        names = [heading.name] if heading.name in known else folded.get(fold(heading.name), [])
        if len(names) > 1:
            grid.fault(None, heading, f"it may be {' or '.join(names)}. Spell it exactly.")
        elif names and names[0] in matched and _is_loose(heading):
            left.append(heading)
        elif names and names[0] in matched:
            grid.fault(None, heading, f"{names[0]} has two columns. Remove one.")
        elif names:
            matched[names[0]] = heading
        elif not is_remark(heading):
            left.append(heading)
    return matched, sorted(left, key=lambda heading: heading.position)


def _is_loose(heading: Heading) -> bool:
    """Tell a heading such as "Station, m", which gives way to a plain "Section"."""
    bare = heading.name != heading.text and heading.text.endswith(heading.unit)
    return bare and units.dimension(heading.unit) == "length"


def find_namesakes(
    grid: Grid, loads: Mapping[str, str], fields: Collection[str]
) -> dict[Heading, str]:
    """Find the headings that spell a load in the other letter case and mean something else.

    Q is a shear force and q an area load. Beside M and V, t is a thickness and n a number.
    `loads` holds their usual units. Give each such heading with the load that it resembles.
    """
    letters = {heading: latin(heading.name) for heading in grid.headings}
    capitals = any(letter in loads and letter[0].isupper() for letter in letters.values())
    found = {}
    for heading, letter in letters.items():
        name = letter.swapcase()
        if len(letter) != 1 or letter in loads or letter in fields or name not in loads:
            continue
        if heading.unit and loads[name]:
            is_load = units.dimension(heading.unit) == units.dimension(loads[name])
        else:
            is_load = letter.islower() and not capitals
        if not is_load:
            found[heading] = name
    return found


def explain_namesake(heading: Heading, name: str) -> str:
    meant = "If it is a shear force, head it V. " if name == "q" else ""
    what = {"q": "the area load q", "w": "the line load w"}.get(name, f"the load {name}")
    return (
        f"{heading.name} is not {what}: the letter case matters. {meant}If it is {name}, head it "
        "so. To skip it, start its heading with #."
    )


def unknown_name(what: str, name: str, known: Collection[str]) -> str:
    """Say that a name in a table is unknown, and if the table's code page is the cause."""
    if (other := other_reading(name)) and other in known:
        return (
            f"the encoding is unclear: {name!r} may be {other!r}, as Windows-1250 and 1252 differ. "
            "Save the table as UTF-8."
        )
    return unknown(what, name, list(known)[:1000])


def refuse_headings(grid: Grid, headings: Collection[Heading], known: Collection[str]) -> None:
    for heading in headings:
        mend = "To keep a column that tiebar should skip, start its heading with #."
        grid.fault(None, heading, f"{unknown('column', heading.name, known)} {mend}")
