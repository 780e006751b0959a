"""Unread columns of a table of forces that describe a member otherwise than the case does."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from typing import Any

import attrs
import numpy as np

from tiebar._contracts.members import MemberKind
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
    "h": "height, высота, depth, section depth, высота сечения, höhe",
    "b": "bw, width, section width, ширина, breite",
    "length": "l, lx, ly, lz, lu, kl, height, storey height, story height, clear height, "
    "длина, высота, länge, geschosshöhe",
    "concrete": "concrete class, concrete grade, grade, material, бетон, класс бетона, beton, "
    "betongüte",
    "steel": "steel grade, steel class, bar grade, сталь, арматура, класс арматуры",
    "concrete.f_ck": "fc",
    "steel.f_yk": "fy",
    "links.bars": "хомуты",
    "links.spacing": "шаг хомутов",
    "y.effective_length": "l0, effective length",
    "d": "deff, effective depth",
    "rho": "ρ, ρl, rho_l",
    "span": "пролет, пролёт",
    "exposure": "exposure class, expositionsklasse",
}
_OPPOSITES = {"sway": "braced", "unbraced": "braced", "sway frame": "braced"}
_SAME_WORDS = {"stirrup": "link", "rebar": "bar", "bot": "bottom", "btm": "bottom"}
_LETTERS = {"Y": "yes", "N": "no"}
_GRADE = lazy(r"[A-ZА-Я]{1,2} ?(\d{2,3})(?:[.,]5)?[A-Z]?")
_ROUNDED, _METRES = 0.01, 30


@attrs.frozen
class Field:
    path: str
    reader: Reader = attrs.field(eq=False)
    opposite: bool = False
    """It is a flag, and is called by the word for its opposite."""

    @property
    def name(self) -> str:
        """Its path, with no number of a layer."""
        return re.sub(r"\.\d\b", "", self.path)

    def differs(self, column: Column, spec: Any, members: Ints) -> Bools:
        """Tell the cells that give it another value than some members have."""
        own = field_at(spec, self.path)
        if isinstance(self.reader, Quantity):
            return _other_number(column, pick(own, members), self.reader, self.path)
        names = pick(getattr(own, "name", own), members)
        differs = _other_word(
            column, np.logical_not(names) if self.opposite else names, self.reader
        )
        if isinstance(self.reader, Designation):
            differs |= _other_grade(column, names)
        return differs


class Fields:
    """The fields of a kind, under the names that people give them."""

    def __init__(self, kind: MemberKind) -> None:
        self.all = {path: Field(path, own) for path, own in leaf_readers(kind.fields).items()}
        names = list(self.all.items())
        for path, field in self.all.items():
            # A symbol, such as f_ck, is plain without the table that it stands in.
            if re.fullmatch(r"[a-z]+\.(?!\d)\w+[_\d]\w*", path):
                names.append((path.partition(".")[2], field))
            if path.endswith(".bars"):
                names.append((path.removesuffix(".bars"), field))
            names += [(word, field) for word in _SYNONYMS.get(path, "").split(", ") if word]
        for word, path in _OPPOSITES.items():
            if path in self.all and isinstance(self.all[path].reader, Flag):
                names.append((word, attrs.evolve(self.all[path], opposite=True)))
        # Of a kind that has both, `length` is the height.
        names.sort(key=lambda pair: pair[0] != pair[1].path and pair[1].path != "length")
        self._called = {key: field for name, field in names[::-1] for key in _spellings(name)}

    def called(self, name: str) -> Field | None:
        return next(filter(None, map(self._called.get, _spellings(name))), None)


def _spellings(name: str) -> tuple[str, str]:
    """Reduce a name to its letters, and to its words in any order and number."""
    words = re.findall(r"[^\W_]+", fold(name))
    single = (re.sub(r"(?<=\w{3})s$", "", word) for word in words)
    return "".join(words), " ".join(sorted(_SAME_WORDS.get(word, word) for word in single))


def members_of(batch: Batch, owners: Ints) -> tuple[Ints, Ints]:
    """Give the rows that belong to a batch, and the place of each one's member in it."""
    rows, order = np.flatnonzero(np.isin(owners, batch.order)), np.argsort(batch.order)
    return rows, order[np.searchsorted(batch.order, owners[rows], sorter=order)]


def refuse_contradictions(
    grid: Grid, left: Collection[Heading], batches: Sequence[Batch], owners: Ints
) -> None:
    """`owners` holds the number of each row's member."""
    for kind in {batch.kind.name: batch.kind for batch in batches}.values():
        fields = Fields(kind)
        found = {heading: field for heading in left if (field := fields.called(heading.name))}
        for batch in (batch for batch in batches if found and batch.kind is kind):
            rows, members = members_of(batch, owners)
            for heading, field in found.items():
                differs = field.differs(grid.glance(heading).take(rows), batch.spec, members)
                if differs.any():
                    message = f"the member has another value of `{field.path}`, or none, and this"
                    mend = "Mend the member, or list the column in forces.ignore."
                    grid.fault(rows[differs], heading, f"{message} is not read. {mend}")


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


def as_word(cell: Any, reader: Reader) -> Any:
    """Give the choice, flag or designation in a cell, or None if it is about something else."""
    try:
        known = isinstance(reader, Choice | Designation | Flag) and cell != ""
        text = as_text(cell).replace("_", "/")
        value = reader.read(_LETTERS.get(text.upper(), text)) if known else None
    except InputError:
        return None
    return getattr(value, "name", value)


def _other_word(column: Column, own: Any, reader: Reader) -> Bools:
    given = np.array([as_word(cell, reader) for cell in column.distinct], dtype=object)
    known = np.array([word is not None for word in given])
    return np.asarray(known[column.index] & (given[column.index] != own), dtype=bool)


def _other_grade(column: Column, own: Any) -> Bools:
    """Tell a grade of another standard, such as B15, whose number is not in the member's."""
    numbers = [m[1] if (m := _GRADE.fullmatch(as_text(cell))) else "" for cell in column.distinct]
    names = np.broadcast_to(own, column.index.shape).astype(str)
    return np.asarray(np.char.find(names, np.array(numbers)[column.index]) < 0, dtype=bool)
