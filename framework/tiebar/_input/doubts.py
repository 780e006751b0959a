"""Loads of a case file that would be read otherwise than their names or neighbours suggest."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import Any

import attrs
import numpy as np

from tiebar._errors import InputError
from tiebar._input import units
from tiebar._input.batch import WEIGHTS, Batch, load_readers, read_loads
from tiebar._input.case import Settings
from tiebar._tables.labels import doubt_names, is_load_case
from tiebar._tables.reversible import is_reversible
from tiebar._tables.senses import is_support, is_upwards, means_minus

# Where a load's description gives no convention, the user's own may be any.
_CONVENTION = re.compile(r"positive (?:in compression|with tension at the bottom)|downwards")
_LIVE = re.compile(r"(?:live|imposed|nutzlast|полезн\w+|временн\w+)(?:[ _-]?loads?)?", re.I)


def screened(batch: Batch, settings: Settings) -> Batch:
    """Refuse what is plainly misread, and warn of a weight that acts upwards."""
    _refuse_as_design(settings)
    _refuse_misnamed(batch, settings)
    downwards = [load.name for load in batch.kind.loads if "downwards" in load.description]
    lifting = (
        f"actions.{name}.{key} is negative, so this weight is taken to act upwards"
        for name, action in settings.actions.items()
        if str(action.get("type")).casefold() in WEIGHTS
        for key, value in read_loads(action, batch.kind, batch.spec).items()
        if key in downwards and np.any(value < 0)
    )
    return attrs.evolve(batch, warnings=(*batch.warnings, *lifting))


def refuse_bare_beside_tonnes(batches: Sequence[Batch]) -> None:
    stated = [
        (f"{path}.{key}", batch, units.split_quantity(raw) if isinstance(raw, str) else (raw, ""))
        for batch in batches
        for path, table in batch.written.items()
        for key, reader in load_readers(batch.kind, batch.spec).items()
        if (raw := table.get(key)) and reader.unit and not units.is_weight(reader.unit)
    ]
    if weights := [unit for *_, (_, unit) in stated if units.is_weight(unit)]:
        for path, batch, (value, unit) in stated:
            if value and not unit:
                whose = f"for {batch.names[0]} " * (len(batches) > 1)
                message = f"{whose}it has no unit, and others are in {weights[0]}. Give one."
                raise InputError(path, message)


def _refuse_misnamed(batch: Batch, settings: Settings) -> None:
    for section, tables in (("effects", settings.effects), ("actions", settings.actions)):
        given = {name: read_loads(own, batch.kind, batch.spec) for name, own in tables.items()}
        for key, reader in load_readers(batch.kind, batch.spec).items():
            values = {name: float(np.min(own[key])) for name, own in given.items() if key in own}
            if not _CONVENTION.search(reader.doc):
                continue
            either = {name: value for name, value in values.items() if is_reversible(name)}
            if len({np.sign(value) for value in either.values()} - {0}) == 1:
                raise InputError(
                    f"{section}.{min(either)}.{key}",
                    "its name speaks of both senses, and only one would be checked. Give each "
                    "sense under a name of its own.",
                )
            if name := _against_its_name(section, key, values):
                raise InputError(
                    f"{section}.{name}.{key}",
                    f"its name speaks of the other sense ({key}: {reader.doc}). Give it a minus "
                    "sign, or another name.",
                )


def _refuse_as_design(settings: Settings) -> None:
    effects: Mapping[str, Any] = settings.effects
    unstated = [name for name, table in effects.items() if "situation" not in table]
    if settings.actions:
        cases = any(is_load_case(name) or _LIVE.fullmatch(name) for name in unstated)
        seem = "load cases" if cases else ""
    else:
        stated = (str(table.get("situation")).casefold() for table in effects.values())
        seem = "" if "persistent" in stated else doubt_names(unstated)
    if seem:
        raise InputError(
            "effects",
            f"their names speak of {seem}, and each would count as a design effect. Give "
            "characteristic loads under [actions], or give each its `situation`.",
        )


def _against_its_name(section: str, key: str, values: Mapping[str, float]) -> str:
    """Find a positive load that is named for a negative one."""
    if min(values.values(), default=0) < 0:
        return ""  # among signed numbers, the most hogging may well be sagging
    for name, value in values.items():
        words = re.sub(r"[\W\d_]+", " ", name).strip()
        if is_upwards(words):
            # In a combination it need not outweigh the dead load. Its moment may have any sign.
            minus = section == "actions" and key != "M"
        elif key == "M" and is_support(name):
            # It is too great to be the sagging beside a pin.
            spans = [other for own, other in values.items() if not is_support(own)]
            minus = bool(spans) and value > max(spans) / 3
        else:
            minus = name == f"{key}-" or means_minus(words, key)
        if minus and value > 0:
            return name
    return ""
