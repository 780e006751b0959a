"""Putting tables together: members with their forces, or forces for members given elsewhere."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import attrs
import numpy as np

from tiebar._contracts.members import MemberKind
from tiebar._errors import Faults, shorten
from tiebar._input import units
from tiebar._input.batch import Batch, load_readers
from tiebar._input.case import Settings
from tiebar._input.readers import leaf_readers
from tiebar._registry import Registry
from tiebar._tables.captions import Heading
from tiebar._tables.claims import refuse_claims
from tiebar._tables.columns import check_keys, map_columns, member_titles, take_named
from tiebar._tables.descriptions import refuse_contradictions
from tiebar._tables.forces import Forces, ForceTable
from tiebar._tables.grid import Grid, filled
from tiebar._tables.headings import (
    ELEMENT,
    ROW_KEYS,
    explain_namesake,
    match_headings,
    refuse_headings,
    unknown_name,
)
from tiebar._tables.labels import is_of_service
from tiebar._tables.members import MemberTable, Owners, read_kinds, read_owners
from tiebar._tables.plausible import (
    name_long_members,
    refuse_hanging,
    refuse_higher_class,
    refuse_lost_service_rows,
    refuse_per_metre,
    refuse_upside_down,
)
from tiebar._tables.remarks import refuse_remarks
from tiebar._tables.senses import SENSES
from tiebar._tables.unread import account_for, name_ignored, refuse_unread


@attrs.frozen
class Titles:
    """What a table of members says that may be meant for the forces in another table."""

    of_units: Sequence[str] = ()
    """Those that declare tonnes or the like."""
    of_forces: Sequence[str] = ()
    """Those that tell of service loads, or of another sign convention."""


def _usual_units(kinds: Iterable[tuple[MemberKind, Any]]) -> dict[str, str]:
    """Give the unit of each load that some kinds have, with their fields if those are known."""
    # A kind whose effects follow from its fields names them the same whatever those are.
    return {n: r.unit for kind, spec in kinds for n, r in load_readers(kind, spec).items()}


def _refuse_loads(actions: Mapping[str, Any], loads: Collection[str]) -> None:
    faults = Faults()
    for name, action in actions.items():
        for key in action if isinstance(action, Mapping) else ():
            if key in loads:
                message = "the forces come from a table. Add this to the rows of its load case."
                faults.add(f"actions.{name}.{key}", message)
    faults.raise_any()


def read_member_table(
    path: Path, registry: Registry, forces: Forces, settings: Settings, *, loaded: bool
) -> tuple[list[Batch], Titles]:
    """Read a table of members. If `loaded`, its rows hold their forces too."""
    forces = forces if loaded else Forces(strict=forces.strict)
    loads = _usual_units((kind, None) for kind in registry.members._all()) if loaded else {}
    check_keys(forces, loads)
    grid = Grid(path, member_titles(forces), forces.sheet)
    named = take_named(grid, forces)
    first, _ = match_headings(grid, ("member", "kind"))
    kinds = read_kinds(grid, first.get("kind"), registry)
    own = _usual_units((kind, None) for kind in kinds.values())
    _refuse_loads(settings.actions, own if loaded else ())
    paths = [
        "kind",
        *dict.fromkeys(p for kind in kinds.values() for p in leaf_readers(kind.fields)),
    ]
    loads = {name: own.get(name, unit) for name, unit in loads.items() if name not in paths}
    others = [*(ROW_KEYS if loaded else ["member"]), *paths]
    headings, left = map_columns(grid, named, others, loads, forces)
    for heading, namesake in left.items():
        if not filled(grid.cells(heading)).any():
            grid.around.name_unread(heading.text)
        elif namesake:
            grid.fault(None, heading, explain_namesake(heading, namesake))
        else:
            refuse_headings(grid, [heading], [*others, *loads])
    owners = read_owners(grid, headings["member"])
    members = MemberTable(grid, {p: headings[p] for p in paths if p in headings}, owners, kinds)
    if loaded:
        table = ForceTable(grid, headings, loads, owners, forces, settings.actions)
        batches = list(members.batches(list(table.has.values())))
        _screen_forces(grid, headings, (), batches, owners, forces, settings.actions)
        batches = table.attach(batches)
    else:
        for line in grid.around.title.lines_with_unusual():
            grid.around.name_unread(line)
        batches = [attrs.evolve(b, warnings=tuple(grid.warnings)) for b in members.batches([])]
    _screen_text(grid, headings, (), batches, owners)
    refuse_higher_class(grid, grid.notes, settings.consequence_class)
    _close(grid, forces, left)
    title = grid.around.title
    unusual = title.lines_with_unusual() if title.declares_unusual(near=False) else []
    return batches, Titles(unusual, list(filter(_is_of_forces, grid.around.texts)))


def _is_of_forces(text: str) -> bool:
    opposite = (sense.is_opposite(units.tidy(text[:1000])) for sense in SENSES.values())
    return is_of_service(text) or any(opposite)


def read_force_table(
    path: Path,
    batches: Sequence[Batch],
    forces: Forces,
    settings: Settings,
    ids: Mapping[str, str],
    titles: Titles,
) -> list[Batch]:
    """Put the forces of an analysis on members. `ids` maps its element names to theirs."""
    loads = _usual_units((batch.kind, batch.spec) for batch in batches)
    check_keys(forces, loads)
    _refuse_loads(settings.actions, loads)
    grid = Grid(path, member_titles(forces), forces.sheet)
    if titles.of_units:
        grid.around.unusual = f"the table of members says {shorten(titles.of_units[0])}"
    for text in titles.of_forces:
        grid.around.add_remark(text)
    headings, left = map_columns(grid, take_named(grid, forces), ROW_KEYS, loads, forces)
    account_for(grid, left, [headings[name].unit for name in loads if name in headings])
    names = [""] * sum(batch.size for batch in batches)
    for batch in batches:
        for number, name in zip(batch.order.tolist(), batch.names, strict=True):
            names[number] = name
    owners = _find_owners(grid, headings, names, ids)
    refuse_contradictions(grid, left, batches, owners.of_row)
    _screen_text(grid, headings, left, batches, owners)
    refuse_higher_class(grid, [*left, *grid.notes], settings.consequence_class)
    _screen_forces(grid, headings, left, batches, owners, forces, settings.actions)
    if ids and "section" not in headings:
        headings["section"] = headings["member"]
    elif ids:
        headings[ELEMENT] = headings["member"]
    table = ForceTable(grid, headings, loads, owners, forces, settings.actions)
    for batch in batches:
        for name, has in table.has.items():
            if np.ptp(has[batch.order]):
                lacking = np.flatnonzero(np.isin(owners.of_row, batch.order[has[batch.order] == 0]))
                grid.fault(lacking, headings[name], "it is empty. Write 0 if it is zero.")
    loaded = table.attach(batches)
    _close(grid, forces, left)
    return loaded


def _screen_text(
    grid: Grid,
    headings: Mapping[str, Heading],
    left: Collection[Heading],
    batches: Sequence[Batch],
    owners: Owners,
) -> None:
    """Under `section`, a program may name the cross-section in place of where it lies."""
    others = [*left, *grid.notes, *filter(None, [headings.get("section")])]
    refuse_remarks(grid, others, batches, owners.of_row)
    refuse_claims(grid, others, batches, owners.of_row)


def _screen_forces(
    grid: Grid,
    headings: Mapping[str, Heading],
    left: Collection[Heading],
    batches: Sequence[Batch],
    owners: Owners,
    forces: Forces,
    actions: Mapping[str, Any],
) -> None:
    if "N" in headings:
        refuse_hanging(grid, headings, batches, owners.of_row, forces, actions)
    refuse_upside_down(grid, headings, batches, owners.of_row, forces)
    refuse_lost_service_rows(grid, headings, batches, owners.of_row, forces)
    refuse_per_metre(grid, [*left, *grid.notes], batches, owners.of_row)
    name_long_members(grid, headings, batches, owners.of_row)
    name_ignored(grid)


def _close(grid: Grid, forces: Forces, left: Collection[Heading]) -> None:
    """Raise what was found. If that is nothing, `strict` still refuses all that was not read."""
    grid.raise_faults()
    if forces.strict:
        refuse_unread(grid, left)
        grid.raise_faults()


def _find_owners(
    grid: Grid, headings: Mapping[str, Heading], names: list[str], ids: Mapping[str, str]
) -> Owners:
    own = read_owners(grid, headings["member"])
    numbers = {name: number for number, name in enumerate(names)}
    numbers |= {alias: numbers[name] for alias, name in ids.items()}
    of_row = np.array([numbers.get(name, -1) for name in own.names])[own.of_row]
    if len(strangers := np.flatnonzero(of_row < 0)):
        message = unknown_name("member", own.names[own.of_row[strangers[0]]], numbers)
        grid.fault(
            strangers, headings["member"], f"{message} Describe each one, or remove its rows."
        )
    present = set(own.names)
    absent = [names[i] for i in np.setdiff1d(np.arange(len(names)), of_row).tolist()]
    if absent := absent + [alias for alias in ids if alias not in present]:
        grid.fault(
            None, headings["member"], f"no row has the forces of {', '.join(absent)}. Add them."
        )
    grid.raise_faults()
    return Owners(names, of_row)
