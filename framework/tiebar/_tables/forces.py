"""The forces of a table, as design effects or as the effects of load cases."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Mapping
from functools import cached_property, partial
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from tiebar import fields
from tiebar._contracts.models import SITUATIONS
from tiebar._errors import InputError, shorten
from tiebar._input.batch import (
    ActionEffects,
    Batch,
    DesignEffects,
    load_readers,
)
from tiebar._input.schema import Column
from tiebar._input.statics import analysed
from tiebar._tables.by_member import anywhere, spread
from tiebar._tables.captions import Heading
from tiebar._tables.grid import Grid, filled, test
from tiebar._tables.headings import ELEMENT, unknown_name
from tiebar._tables.heights import as_a_whole, combinations
from tiebar._tables.labels import heads_combinations
from tiebar._tables.members import Owners
from tiebar._tables.notation import Unreadable
from tiebar._tables.patterns import lazy
from tiebar._tables.places import Places, heads_places, names_places
from tiebar._tables.situations import stated_situations
from tiebar._tables.slopes import has_slopes, needed_shear
from tiebar._tables.unread import is_load
from tiebar._types import Floats, Ints

_DITTO = lazy(r"[\W_]+|ditto|do\.?|dto\.?|idem|same|as above|то же|т\. ?ж\.?", re.I)


class _Unstated(tuple[str, ...]):
    """An empty list that the user did not write."""


@attrs.frozen(kw_only=True)
class Forces:
    """The `[forces]` of a case file: where the table is, and how to read it."""

    file: str | None = fields.text(default=None)
    sheet: str | None = fields.text(default=None)
    columns: dict[str, str] = fields.named(fields.text(), default={})
    units: dict[str, str] = fields.named(fields.text(), default={})
    ignore: tuple[str, ...] = fields.many(fields.text(), default=())
    strict: bool = fields.flag(default=False)
    situations: dict[str, str] = fields.named(fields.choice(*SITUATIONS), default={})
    tension_positive: bool | None = fields.flag(default=None)
    reverse: tuple[str, ...] = fields.many(fields.text(), default=_Unstated())

    @property
    def states_signs(self) -> bool:
        """Tell whether `reverse` is given, if only as an empty list."""
        return not isinstance(self.reverse, _Unstated)


class ForceTable:
    def __init__(
        self,
        grid: Grid,
        headings: Mapping[str, Heading],
        usual: Mapping[str, str],
        owners: Owners,
        settings: Forces,
        actions: Mapping[str, Any],
    ) -> None:
        """`usual` holds the unit of each load that the table may have."""
        loads = {name: headings[name] for name in usual if name in headings}
        self._grid, self._headings, self._loads, self._usual = grid, headings, loads, usual
        self._owners, self._settings, self._actions = owners, settings, actions
        self._order = np.argsort(owners.of_row, kind="stable")
        self._counts = np.bincount(owners.of_row, minlength=len(owners.names))
        self._starts = np.cumsum(self._counts) - self._counts
        self._columns = {name: grid.quantities(heading) for name, heading in loads.items()}
        self.has = {name: self._given(name) for name in loads}
        """For each load, 1 for the members that have it."""
        self._sections = grid.texts(headings.get("section"))
        if ELEMENT in headings:
            self._sections = grid.texts(headings[ELEMENT]) + ", " + self._sections
        if "case" in headings:
            if settings.situations:
                message = "the rows are load cases, which tiebar combines for each situation."
                raise InputError("forces.situations", f"{message} Leave it out.")
            self._cases = self._read_cases(headings["case"])
            return
        if actions:
            grid.fault(
                None, "case", "missing. With [actions], name the load case of each row in it."
            )
        labels = grid.texts(headings.get("combination"))
        self._situations = stated_situations(grid, headings, settings.situations)
        self._refuse_gaps_in_combinations(labels)
        self._situations[self._situations == ""] = "persistent"
        unnamed = np.flatnonzero(labels == "")
        labels[unnamed] = [f"row {number}" for number in grid.numbers[unnamed].tolist()]
        self._combinations = self._group(labels, unnamed)
        placed = np.flatnonzero(self._sections != "")
        labels[placed] += " at " + self._sections[placed]
        self._labels = labels

    def _group(self, labels: NDArray[np.object_], unnamed: Ints) -> NDArray[np.object_]:
        """Give one key to the rows that may be of one combination.

        A column that is not read tells that too, since joining rows can only be safer.
        """
        grid, keys = self._grid, combinations(labels)
        read = {heading.position for heading in self._headings.values()}
        others = [heading for heading in grid.all_headings if heading.position not in read]
        names = next(filter(heads_combinations, others), None)
        placed = anywhere(self._owners.of_row, self._sections != "")
        if names and len(unnamed):
            keys[unnamed] = combinations(grid.texts(names)[unnamed])
        else:
            for heading in (h for h in others if heads_places(h) or names_places(grid.distinct(h))):
                placed |= spread(self._owners.of_row, grid.glance(heading).index.astype(float)) > 0
        keys[unnamed[placed[unnamed]]] = ""
        return keys

    def _refuse_gaps_in_combinations(self, labels: NDArray[np.object_]) -> None:
        """Refuse a name or a situation that stands only in the first row of its combination."""
        dittos = set(filter(_DITTO.fullmatch, set(labels)))
        named = np.array([bool(name) and name not in dittos for name in labels], dtype=bool)
        headings = self._headings
        rows = np.flatnonzero(anywhere(self._owners.of_row, named) & ~named)
        joined = "section" in headings or {"M_y", "M_z"} <= headings.keys()
        if len(rows) and (joined or self._settings.situations):
            message = "it is no name, though other rows of the member have a name. Repeat it."
            self._grid.fault(rows, headings["combination"], message)
        if "situation" in headings:
            special = set(labels[named & ~np.isin(self._situations, ("", "persistent"))])
            rows = np.flatnonzero(self._situations == "")
            if len(rows := rows[[name in special for name in labels[rows]]]):
                message = "it is empty, though other rows of the combination have one. Repeat it."
                self._grid.fault(rows, headings["situation"], message)

    def _given(self, name: str) -> Ints:
        present, of_row = filled(self._columns[name]), self._owners.of_row
        has = np.bincount(of_row, present, len(self._counts)) > 0
        if len(gaps := np.flatnonzero(has[of_row] & ~present)):
            message = "it is empty, though other rows of the member have it. Write 0 if it is zero."
            self._grid.fault(gaps, self._loads[name], message)
        return has.astype(np.intp)

    def _read_cases(self, heading: Heading) -> Ints:
        for key in ("combination", "situation"):
            if key in self._headings:
                self._grid.fault(
                    None,
                    self._headings[key],
                    "rows are load cases or combinations, not both. Split the table.",
                )
        column, names = self._grid.words(heading), list(self._actions)
        strangers = [i for i, word in enumerate(column.distinct) if word not in names]
        for position, rows in zip(strangers, column.rows_of(strangers), strict=True):
            message = unknown_name("load case", column.distinct[position], names)
            mend = (
                "Remove rows of combinations, or if all are such, map this column to `combination`."
            )
            self._grid.fault(
                rows, heading, f"{message} A case file describes each under [actions]. {mend}"
            )
        return np.array([names.index(w) if w in names else -1 for w in column.distinct])[
            column.index
        ]

    def attach(self, batches: Iterable[Batch]) -> list[Batch]:
        """Put the loads on batches, whose `order` holds the numbers of their members."""
        batches = list(batches)
        self._name_lone_accidents(batches)
        usual = {(b.kind.name, n) for b in batches for n in self.has if self.has[n][b.order[0]]}
        return [self._attach(batch, usual) for batch in batches]

    def _name_lone_accidents(self, batches: Collection[Batch]) -> None:
        """Name the members with no persistent row, where others of their kind have one."""
        if "case" in self._headings:
            return
        of_row, size = self._owners.of_row, len(self._counts)
        usual, accidental = (
            np.bincount(of_row, self._situations == name, size) > 0
            for name in ("persistent", "accidental")
        )
        kinds = {batch.kind.name for batch in batches if usual[batch.order].any()}
        alone = accidental & ~usual
        if names := [
            self._owners.names[member]
            for batch in batches
            for member in batch.order[alone[batch.order]].tolist()
            if batch.kind.name in kinds
        ]:
            listed = shorten(", ".join(names))
            self._grid.warn(f"{self._grid.path.name}: no persistent row is given for {listed}")

    def _gaps(self, batch: Batch, rows: Ints, usual: Collection[tuple[str, str]]) -> list[str]:
        """Name the loads that a batch leaves empty, though others of its kind have them."""
        empty = [
            heading
            for name, heading in self._loads.items()
            if not self.has[name][batch.order[0]]
            and (batch.kind.name, name) in usual
            and name in load_readers(batch.kind, batch.spec)
        ]
        for heading in empty:
            if len(lost := self._grid.lost(np.sort(rows), heading)):
                message = "the row ends before it, or its formula gives nothing."
                self._grid.fault(lost, heading, f"{message} Write 0 if it is zero.")
        names = ", ".join(repr(heading.text) for heading in empty)
        warning = (
            f"{self._grid.path.name}: this member has nothing under {names}, though others of "
            "its kind have. It is checked without that load"
        )
        return [warning] if empty else []

    def _attach(self, batch: Batch, usual: Collection[tuple[str, str]]) -> Batch:
        counts = self._counts[batch.order]
        owner = np.arange(batch.size).repeat(counts)
        offsets = np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]
        rows = self._order[self._starts[batch.order][owner] + offsets]
        values, gaps = self._read_loads(batch, rows), self._gaps(batch, rows, usual)
        if self._grid.faults:
            return batch
        effects = {name: np.full(len(owner), value, float) for name, value in values.items()}
        source = ("forces", self._grid.path.name, self._signs())
        batch = attrs.evolve(
            batch, warnings=(*batch.warnings, *self._grid.warnings, *gaps), echo=(source,)
        )
        if "case" in self._headings:
            return analysed(self._by_case(batch, rows, owner, effects))
        given, needed = [], []
        for situation in dict.fromkeys(self._situations[rows].tolist()):
            part = np.flatnonzero(self._situations[rows] == situation)
            chosen = {name: column[part] for name, column in effects.items()}
            groups, labels = self._combinations[rows[part]], self._labels[rows[part]]
            found = as_a_whole(batch, owner[part], groups.tolist(), labels, chosen)
            given.append(DesignEffects(situation, *found))
            if has_slopes(batch, effects):
                places = self._places.take(rows[part])
                found = needed_shear(batch, owner[part], groups.tolist(), labels, chosen, places)
                needed.append(DesignEffects(situation, *found))
        slopes = attrs.evolve(batch, given=tuple(needed)) if needed else None
        return analysed(attrs.evolve(batch, given=tuple(given), slopes=slopes))

    @cached_property
    def _places(self) -> Places:
        return Places.read(self._grid, self._headings)

    def _reversed(self) -> set[str]:
        names = {*self._settings.reverse, *(["N"] if self._settings.tension_positive else [])}
        return names & self._loads.keys()

    def _signs(self) -> str:
        names = ", ".join(sorted(self._reversed()))
        return f"with the sign of {names} reversed" if names else "table of forces"

    def _read_loads(self, batch: Batch, rows: Ints) -> dict[str, Floats]:
        readers, values = load_readers(batch.kind, batch.spec), {}
        for name, heading in self._loads.items():
            if not self.has[name][batch.order[0]]:
                continue
            usual = readers[name].unit if name in readers else self._usual[name]
            column = self._grid.with_unit(self._columns[name].take(rows), heading, usual)
            if name not in readers:
                # Programs print every force for every member, and a zero harms nothing.
                acts = partial(is_load, unit=column.unit or usual)
                if len(loaded := np.flatnonzero(test(column, acts))):
                    message = f"a {batch.kind.name} has no {name}. It takes {', '.join(readers)}."
                    self._grid.fault(np.sort(rows[loaded]), heading, message)
                continue
            cells = [0.0 if c == "" or isinstance(c, Unreadable) else c for c in column.distinct]
            try:
                numbers = readers[name].read_column(Column(cells, column.index, column.unit))
            except InputError as error:
                for fault in error.faults:
                    bad = None if fault.rows is None else np.sort(rows[fault.rows])
                    self._grid.fault(bad, heading, fault.message)
            else:
                values[name] = 0.0 - numbers if name in self._reversed() else numbers
        if not any(self.has[name][batch.order[0]] for name in readers if name in self.has):
            self._grid.fault(
                np.sort(rows), None, f"there is no load. Give one of: {', '.join(readers)}."
            )
        return values

    def _by_case(
        self, batch: Batch, rows: Ints, owner: Ints, effects: Mapping[str, Floats]
    ) -> Batch:
        sections, cases, names = self._sections[rows], self._cases[rows], list(self._actions)
        codes = np.unique(sections.astype(str), return_inverse=True)[1]
        _, first, point = np.unique(
            owner * (codes.max() + 1) + codes, return_index=True, return_inverse=True
        )
        seen = np.zeros((len(first), len(names)), dtype=np.intp)
        np.add.at(seen, (point, cases), 1)
        if len(twice := np.flatnonzero(seen[point, cases] > 1)):
            mend = (
                "Give each member, and each side of a section, a name of its own."
                if "section" in self._headings
                else "Add a column `section` to tell them apart."
            )
            message = f"the load case is there twice for one member. {mend}"
            self._grid.fault(np.sort(rows[twice]), self._headings["case"], message)
        for case in np.flatnonzero((seen == 0).any(axis=0)).tolist():
            message = (
                f"the member lacks the load case {names[case]!r} here. Spell each section alike in "
                "all its rows, or add a row, of zeros if need be."
            )
            self._grid.fault(np.sort(rows[first[seen[:, case] == 0]]), None, message)
        tables = {name: np.zeros(seen.shape) for name in effects}
        for name, values in effects.items():
            tables[name][point, cases] = values
        points, slopes = (batch, owner[first], [""] * len(first), sections[first], tables), None
        if has_slopes(batch, effects):
            needed = needed_shear(*points, self._places.take(rows[first]))
            slopes = attrs.evolve(batch, actions=ActionEffects(self._actions, *needed))
        actions = ActionEffects(self._actions, *as_a_whole(*points))
        return attrs.evolve(batch, actions=actions, slopes=slopes)
