"""Unread columns of a table of forces that describe a member otherwise than the case does."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from tiebar._errors import InputError
from tiebar._input import units
from tiebar._input.batch import Batch
from tiebar._input.readers import Choice, Designation, Flag, Quantity, leaf_readers
from tiebar._input.schema import Column, Reader
from tiebar._tables.captions import Heading, as_text, fold
from tiebar._tables.grid import Grid
from tiebar._tables.patterns import lazy
from tiebar._types import Bools, Ints, pick

# An element of the analysis may be a part of the member, and so shorter.
_EXTENTS = ("length", "span")
_SYNONYMS = {
    "h": "depth, section depth, высота сечения, höhe",
    "b": "width, section width, ширина, breite",
    "length": "l, lx, ly, lz, lu, kl, height, storey height, clear height, длина, высота, länge, "
    "geschosshöhe",
    "concrete": "concrete class, concrete grade, grade, material, бетон, класс бетона, beton, "
    "betongüte",
    "steel": "steel grade, steel class, сталь, класс арматуры",
    "span": "пролет, пролёт",
    "exposure": "exposure class, expositionsklasse",
}
_OPPOSITES = {"sway": "braced", "unbraced": "braced", "sway frame": "braced"}
_GRADE = lazy(r"[A-ZА-Я]{1,2} ?(\d{2,3})(?:[.,]5)?[A-Z]?")
_ROUNDED, _METRES = 0.01, 30


def refuse_contradictions(
    grid: Grid, left: Collection[Heading], batches: Sequence[Batch], owners: Ints
) -> None:
    """`owners` holds the number of each row's member."""
    kinds = {batch.kind.name: batch.kind for batch in batches}
    fields = {name: _fields(leaf_readers(kind.fields), left) for name, kind in kinds.items()}
    for batch in (batch for batch in batches if fields[batch.kind.name]):
        rows = np.flatnonzero(np.isin(owners, batch.order))
        order = np.argsort(batch.order)
        members = order[np.searchsorted(batch.order, owners[rows], sorter=order)]
        for heading, (path, reader) in fields[batch.kind.name].items():
            column, own = grid.glance(heading).take(rows), field_at(batch.spec, path)
            if isinstance(reader, Quantity):
                differs = _other_number(column, pick(own, members), reader, path)
            else:
                names = pick(getattr(own, "name", own), members)
                opposite = heading.name.casefold() in _OPPOSITES
                differs = _other_word(column, np.logical_not(names) if opposite else names, reader)
                if isinstance(reader, Designation):
                    differs |= _other_grade(column, names)
            if differs.any():
                message = (
                    f"the member has another value of `{path}`, or none, and this is not read."
                )
                mend = "Mend the member, or list the column in forces.ignore."
                grid.fault(rows[differs], heading, f"{message} {mend}")


def _fields(
    leaves: dict[str, Reader], headings: Collection[Heading]
) -> dict[Heading, tuple[str, Reader]]:
    spellings = {fold(path).replace("_", ""): path for path in leaves}
    # A symbol, such as f_ck, is plain without the table that it stands in.
    for path in (path for path in leaves if re.fullmatch(r"[a-z]+\.\w+[_\d]\w*", path)):
        spellings.setdefault(fold(path.partition(".")[2]).replace("_", ""), path)
    for path in (path for path in leaves if path.endswith(".bars")):
        spellings.setdefault(fold(path.removesuffix(".bars")), path)
    for path in _SYNONYMS.keys() & leaves.keys():
        for word in _SYNONYMS[path].split(", "):
            spellings.setdefault(fold(word).replace("_", ""), path)
    for word, path in _OPPOSITES.items():
        if isinstance(leaves.get(path), Flag):
            spellings.setdefault(fold(word).replace("_", ""), path)
    paths = {heading: spellings.get(fold(heading.name).replace("_", "")) for heading in headings}
    return {heading: (path, leaves[path]) for heading, path in paths.items() if path}


def field_at(spec: Any, path: str) -> Any:
    for key in path.split("."):
        if isinstance(spec, tuple):
            spec = dict(enumerate(spec, 1)).get(int(key) if key.isdigit() else 1)
        if not key.isdigit():
            spec = getattr(spec, key, None)
    return spec


def _number(cell: Any, unit: str, reader: Quantity) -> float:
    """Give a cell in the unit of a field, or NaN if it is zero or measures something else."""
    try:
        number, own = units.split_quantity(cell) if isinstance(cell, str) else (cell, "")
        factor = units.conversion(own or unit, reader.unit) if own or unit else 1.0
    except InputError:
        return np.nan
    return number * factor if isinstance(number, float) and number else np.nan


def _other_number(column: Column, own: Any, reader: Quantity, path: str) -> Bools:
    given = np.array([_number(cell, column.unit, reader) for cell in column.distinct])[column.index]
    if own is None:
        return np.asarray(np.isfinite(given) & (path not in _EXTENTS), dtype=bool)
    # The program's own unit of length is not known.
    stated = column.unit or not any(isinstance(cell, float) for cell in column.distinct)
    scales = [1.0, 10.0, 1000.0] if reader.unit == "mm" and not stated else [1.0]
    if len(scales) > 1 and path in _EXTENTS:  # no element is a few millimetres long
        given = np.where(given < _METRES, 1000 * given, given)
    with np.errstate(all="ignore"):
        excess = np.array([given * scale / own - 1 for scale in scales])
    differs = (excess if path in _EXTENTS else np.abs(excess)) > _ROUNDED
    return np.asarray(differs.all(axis=0), dtype=bool)


def _other_word(column: Column, own: Any, reader: Reader) -> Bools:
    def read(cell: Any) -> Any:
        try:
            known = isinstance(reader, Choice | Designation | Flag) and cell != ""
            value = reader.read(as_text(cell)) if known else None
        except InputError:
            return None  # it is about something else, as a position along the member is
        return getattr(value, "name", value)

    given = np.array([read(cell) for cell in column.distinct], dtype=object)
    known = np.array([word is not None for word in given])
    return np.asarray(known[column.index] & (given[column.index] != own), dtype=bool)


def _other_grade(column: Column, own: Any) -> Bools:
    """Tell a grade of another standard, such as B15, whose number is not in the member's."""
    numbers = [m[1] if (m := _GRADE.fullmatch(as_text(cell))) else "" for cell in column.distinct]
    names = np.broadcast_to(own, column.index.shape).astype(str)
    return np.asarray(np.char.find(names, np.array(numbers)[column.index]) < 0, dtype=bool)
