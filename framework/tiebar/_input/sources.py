"""Reading a case, from whichever files hold its members and its loads."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import attrs

from tiebar._errors import Faults, InputError, within
from tiebar._input import readers
from tiebar._input.batch import Batch
from tiebar._input.case import (
    Case,
    Settings,
    Source,
    load_tables,
    read_member,
    read_source,
    with_loads,
)
from tiebar._input.doubts import refuse_bare_beside_tonnes, screened
from tiebar._input.files import check_schema
from tiebar._input.schema import as_table, structure
from tiebar._registry import Registry
from tiebar._tables.cells import SUFFIXES
from tiebar._tables.forces import Forces
from tiebar._tables.read import Titles, read_force_table, read_member_table

_OWN_KEYS = ("ids", "actions", "effects")


def read_case(source: Source, registry: Registry, sheet: str | None = None) -> Case:
    if not isinstance(source, Mapping) and (file := Path(source)).suffix.lower() in SUFFIXES:
        with within(file=str(file)):
            batches, _ = read_member_table(
                file, registry, Forces(sheet=sheet), Settings(), loaded=True
            )
        return Case(settings=Settings(), batches=batches, file=file, inputs=(file,))
    if sheet is not None:
        raise InputError("--sheet", "it is for a workbook. In a case file, set forces.sheet.")
    raw, path = read_source(source)
    with within(file=str(path or "")):
        return read_mapping(raw, path, registry)


def read_settings(raw: Mapping[str, Any]) -> Settings:
    check_schema(raw)
    if "study" in raw:
        raise InputError("study", "this file is a study. Give it to `tiebar run`.")
    settings = structure(Settings, raw, also=["schema", "member", "members"])
    if ("member" in raw) == ("members" in raw):
        problem = "give it or `members`, not both" if "member" in raw else "missing. Add [member]"
        raise InputError("member", f"{problem}; `tiebar example beam` shows one.")
    return settings


def read_mapping(raw: Mapping[str, Any], file: Path | None, registry: Registry) -> Case:
    settings = read_settings(raw)
    case = Case(
        settings=settings,
        batches=[],
        file=file,
        inputs=(file,) if file else (),
        mapping=None if file else raw,
    )
    with within("forces"):
        forces = structure(Forces, settings.forces or {})
    listed = raw.get("members")
    if settings.forces is not None and forces.file is None and not isinstance(listed, str):
        raise InputError("forces.file", "missing. Name the table of forces.")
    if (forces.file or isinstance(listed, str)) and settings.effects:
        raise InputError("effects", "the forces come from a table. Add these to it as rows.")
    ids, titles = dict[str, str](), Titles()
    if isinstance(listed, str):
        path = case.folder / listed
        case = attrs.evolve(case, inputs=(*case.inputs, path))
        batches, titles = read_member_table(
            path, registry, forces, settings, loaded=not forces.file
        )
    elif listed is None:
        batches = [read_member(raw["member"], registry, file.stem if file else "member")]
        batches = batches if forces.file else [_with_loads(batches[0], settings)]
    else:
        batches, ids = _read_members(listed, settings, registry, loaded=not forces.file)
    if not forces.file:
        refuse_bare_beside_tonnes(batches)
        return attrs.evolve(case, batches=batches)
    path = case.folder / forces.file
    batches = read_force_table(path, batches, forces, settings, ids, titles)
    return attrs.evolve(case, batches=batches, inputs=(*case.inputs, path))


def _with_loads(batch: Batch, settings: Settings) -> Batch:
    return screened(with_loads(batch, settings), settings)


def _read_members(
    listed: Any, settings: Settings, registry: Registry, *, loaded: bool
) -> tuple[list[Batch], dict[str, str]]:
    """Read `[members.NAME]`. Each takes the case's loads and its own, unless a table has them."""
    with within("members"):
        if not as_table(listed):
            raise InputError("", "it is empty. Add [members.NAME].")
    batches, ids, faults = list[Batch](), dict[str, str](), Faults()
    for number, (name, raw) in enumerate(listed.items()):
        path = f"members.{name}"
        with faults.under(path):
            own = {key: raw[key] for key in _OWN_KEYS if key in as_table(raw)}
            for key in (["name"] if "name" in raw else []) + [
                k for k in own if (k == "ids") == loaded
            ]:
                raise InputError(key, _MISPLACED[key])
            batch = read_member(
                {k: v for k, v in raw.items() if k not in own}, registry, name, path=""
            )
            if loaded:
                loads = structure(Settings, own)
                actions, effects = (
                    settings.actions | loads.actions,
                    settings.effects | loads.effects,
                )
                batch = _with_loads(batch, attrs.evolve(settings, actions=actions, effects=effects))
            with within("ids"):
                for alias in readers.Many(readers.Text()).read(own.get("ids", [])):
                    if ids.setdefault(alias, name) != name or (alias in listed and alias != name):
                        raise InputError(
                            "", f"{alias!r} belongs to another member too. Remove one."
                        )
            batches.append(attrs.evolve(batch, order=batch.order + number, place=_placer(path)))
    faults.raise_any()
    return _with_replacements_named(batches, settings), ids


def _with_replacements_named(batches: list[Batch], settings: Settings) -> list[Batch]:
    """A member's own load may replace the case's of that name, if another member still takes it."""
    for path, table in load_tables(settings).items():
        replaced = [batch.written.get(path, table) != table for batch in batches]
        if all(replaced):
            raise InputError(path, "every member replaces it with its own. Rename or remove it.")
        warning = f"{path} of the case is not used: the member's own replaces it"
        batches = [
            attrs.evolve(batch, warnings=(*batch.warnings, warning)) if own else batch
            for batch, own in zip(batches, replaced, strict=True)
        ]
    return batches


def _placer(path: str) -> Any:
    return lambda field, member: f"{path}.{field}"


_MISPLACED = {
    "name": "the table's key is its name. Leave it out.",
    "ids": "it names rows of a table of forces. Add [forces], or leave it out.",
    "actions": "the forces come from a table. Add these to it as rows.",
    "effects": "the forces come from a table. Add these to it as rows.",
}
