"""The members of a table, in batches of those that have the same fields."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

import attrs
import numpy as np

from tiebar._contracts.members import MemberKind
from tiebar._errors import InputError
from tiebar._input import readers
from tiebar._input.batch import Batch
from tiebar._input.case import read_kind
from tiebar._input.schema import Column, stated, structure
from tiebar._registry import Registry
from tiebar._tables.captions import Heading
from tiebar._tables.grid import Grid, filled, test
from tiebar._tables.notation import Unreadable
from tiebar._types import Ints


@attrs.frozen(eq=False)
class Owners:
    """Which member each row belongs to. Members are numbered as they first appear."""

    names: list[str]
    of_row: Ints


def read_owners(grid: Grid, heading: Heading) -> Owners:
    names = grid.words(heading)
    if not (named := filled(names)).all():
        grid.fault(np.flatnonzero(~named), heading, "it is empty. Name the member in every row.")
        grid.raise_faults()
    return Owners(list(names.distinct), names.index)


def read_kinds(grid: Grid, heading: Heading | None, registry: Registry) -> dict[str, MemberKind]:
    """Look up each kind of member that the table names."""
    if heading is None:
        grid.fault(None, "kind", f"missing. Add it, with one of: {', '.join(registry.members)}.")
        grid.raise_faults()
    assert heading is not None
    column, kinds = grid.words(heading), {}
    for position, word in enumerate(column.distinct):
        try:
            if word:
                kinds[word] = read_kind({"kind": readers.latin(word)}, registry)
        except InputError as error:
            grid.fault(np.flatnonzero(column.index == position), heading, error.faults[0].message)
    if not kinds and not grid.faults:
        grid.fault(None, heading, f"it is empty. Give one of: {', '.join(registry.members)}.")
    if not kinds:
        grid.raise_faults()
    return kinds


class MemberTable:
    """The fields of each member. A row may leave empty what another row of its member gives."""

    def __init__(
        self,
        grid: Grid,
        headings: Mapping[str, Heading],
        owners: Owners,
        kinds: Mapping[str, MemberKind],
    ) -> None:
        self._grid, self._headings, self._owners, self._kinds = grid, headings, owners, kinds
        self._first = np.unique(owners.of_row, return_index=True)[1]
        self._sound = np.ones(len(owners.names), dtype=bool)
        self._columns: dict[str, Column] = {}
        self._source: dict[str, Ints] = {}
        self._words = {"kind"}
        leaves = [readers.leaf_readers(kind.fields) for kind in kinds.values()]
        for path, heading in headings.items():
            found = [each[path] for each in leaves if path in each]
            usual = [reader.unit for reader in found if isinstance(reader, readers.Quantity)]
            if usual and len(usual) == len(found):
                self._add(path, grid.quantities(heading, usual[0], shared=True))
            else:
                self._add(path, grid.words(heading))
                numeric = readers.Quantity | readers.Measure | readers.Arithmetic | readers.Raw
                if heading.unit and any(isinstance(reader, numeric) for reader in found):
                    message = "this column takes no unit in its heading. Write it in each cell."
                    grid.fault(None, heading, message)
            if not all(isinstance(r, readers.Quantity | readers.Designation) for r in found):
                self._words.add(path)
        self._refuse_gaps()

    def _refuse_gaps(self) -> None:
        """Refuse a row that gives most of a member's fields anew, and may mean to lack another."""
        if len(self._grid) == len(self._owners.names):
            return
        own = {path: filled(self._grid.cells(h)) for path, h in self._headings.items()}
        has = {path: filled(column)[self._owners.of_row] for path, column in self._columns.items()}
        restates = 2 * np.sum([*own.values()], axis=0) > np.sum([*has.values()], axis=0) + 1
        for path, heading in self._headings.items():
            # A row that gives a first layer anew, and no second, may have none.
            head, _, rest = path.partition(".")
            first = [own[p] for p in own if rest[:1].isdigit() and p.startswith(f"{head}.")]
            anew = restates | np.any(first, axis=0)
            if len(rows := np.flatnonzero(anew & has[path] & ~own[path])):
                message = "it is empty, though another row of the member has it. Fill it in, or"
                self._grid.fault(rows, heading, f"{message} use another name for this section.")

    def _add(self, path: str, column: Column) -> None:
        of_row, rows = self._owners.of_row, np.flatnonzero(filled(column))
        source = self._first.copy()
        source[of_row[rows[::-1]]] = rows[::-1]
        cells, own, first = (
            np.array(column.distinct, object),
            column.index[rows],
            column.index[source[of_row[rows]]],
        )
        other = np.flatnonzero(own != first)
        differ = [i for i in other.tolist() if _plain(cells[own[i]]) != _plain(cells[first[i]])]
        if differ:
            message = (
                "it differs from an earlier row of the same member. Make them equal, or use "
                "another name."
            )
            self._grid.fault(rows[differ], self._headings[path], message)
        self._columns[path] = Column(column.distinct, column.index[source], column.unit)
        self._source[path] = source
        self._sound &= ~test(self._columns[path], lambda cell: isinstance(cell, Unreadable))

    def batches(self, traits: list[Ints]) -> Iterator[Batch]:
        """Yield the members that can be read. Those of a batch also agree in each of `traits`."""
        key = self._sound.astype(np.intp)
        for path, column in self._columns.items():
            traits = [
                *traits,
                column.index if path in self._words else filled(column).astype(np.intp),
            ]
        for trait in traits:
            if trait.min() != trait.max():
                key = np.unique(key * (trait.max() + 1) + trait, return_inverse=True)[1]
        order = np.argsort(key, kind="stable")
        for members in np.split(order, np.flatnonzero(np.diff(key[order])) + 1):
            if self._sound[members[0]] and (batch := self._batch(members)):
                yield batch

    def _batch(self, members: Ints) -> Batch | None:
        word = self._cell("kind", members[0])
        if not word:
            self._grid.fault(
                self._first[members], self._headings["kind"], "it is empty. Fill it in."
            )
        if word not in self._kinds:
            return None
        kind = self._kinds[word]
        # A rule stops at the first thing that it finds wrong, so go on with the other members.
        while len(members):
            try:
                spec: Any = structure(kind.fields, raw := self._raw(members), also=["kind"])
            except InputError as error:
                members = self._without(members, error)
            else:
                return Batch(
                    kind=kind,
                    spec=spec,
                    names=np.array(self._owners.names, object)[members].tolist(),
                    order=members,
                    stated=tuple(stated(raw)),
                    place=lambda field, member: self._place(field, members[[member]]),  # noqa: B023
                )
        return None

    def _without(self, members: Ints, error: InputError) -> Ints:
        keep = np.ones(len(members), dtype=bool)
        for fault in error.faults:
            bad = slice(None) if fault.rows is None else fault.rows
            keep[bad] = False
            place = self._place(fault.field, members[bad])
            self._grid.faults.append(attrs.evolve(fault, field=place, file=str(self._grid.path)))
        return members[keep]

    def _place(self, field: str, members: Ints) -> str:
        path = field if field in self._headings else field.replace(".1.", ".")
        rows = np.sort(self._source.get(path, self._first)[members])
        return self._grid.place(rows, self._headings.get(path, field))

    def _cell(self, path: str, member: int) -> Any:
        return self._columns[path].distinct[self._columns[path].index[member]]

    def _raw(self, members: Ints) -> dict[str, Any]:
        return nest(
            {
                path: cell if path in self._words else column.take(members)
                for path, column in self._columns.items()
                if (cell := self._cell(path, members[0])) != ""
            }
        )


def _plain(cell: Any) -> Any:
    return readers.latin(cell).casefold() if isinstance(cell, str) else cell


def nest(flat: Mapping[str, Any]) -> dict[str, Any]:
    """Turn dotted paths into tables, and numbered ones (`bottom.2.area`) into lists."""
    groups: dict[str, dict[str, Any]] = {}
    for path, value in flat.items():
        head, _, rest = path.partition(".")
        groups.setdefault(head, {})[rest] = value
    tree: dict[str, Any] = {}
    for head, parts in groups.items():
        if "" in parts:
            if len(parts) > 1:
                raise InputError(head, f"give it or {head}.{max(parts)}, not both.")
            tree[head] = parts[""]
        elif any(rest[0].isdigit() for rest in parts):
            numbered = {rest if rest[0].isdigit() else f"1.{rest}": v for rest, v in parts.items()}
            if len(numbered) < len(parts):
                raise InputError(head, f"{head} and {head}.1 are the same. Remove one.")
            items = nest(numbered)
            tree[head] = [items.get(str(n), {}) for n in range(1, max(map(int, items)) + 1)]
        else:
            tree[head] = nest(parts)
    return tree
