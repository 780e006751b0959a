"""The table of `tiebar plan`, filled in: finding each run's row, and the rows that are left."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import reduce
from pathlib import Path

import numpy as np

from tiebar.plugin import InputError, Value
from tiebar.tables import DataTable
from tiebar_nonlinear._endings import REPORTS, find_mishaps
from tiebar_nonlinear._printed import Run

Point = Mapping[str, float]
FOLLOWING = {"E_c": "MPa", "f_ct": "MPa", "eps_c1": "", "eps_cu1": ""}
STRENGTHS = ("f_c", "f_y")
# A table may have been through a spreadsheet, which keeps fewer digits.
SAME = 2e-4
_ALIASES = {"E_c": ("Ec", "Ecm", "E_cm"), "f_ct": ("fct", "fctm", "f_ctm")}
_KINDS = ("mean", "characteristic", "design", "reduced", "sample")
# What follows from a strength may be rounded to two digits, and a strain to three decimals.
_ROUNDED, _LAST_DECIMAL = 0.025, 0.00051
# A row this near may be meant for the run. An analysis of another run may be off by its noise.
_NEAR, _NOISE = 0.05, 0.05


class RunTable:
    def __init__(self, path: Path, unit: str, point: Point) -> None:
        """`point` is any run, for the names that it has."""
        self._name, self._names = path.name, [name for name in point if name not in FOLLOWING]
        measured = ["resistance", *self._names]
        table = DataTable(path, measured, [*REPORTS, *FOLLOWING], aliases=_ALIASES, others=True)
        table.refuse_summaries(measured, keep=_KINDS)
        columns = [table.numbers(name, "MPa" if name in STRENGTHS else "") for name in self._names]
        self._inputs = np.reshape(columns, (len(columns), len(table))).T
        self._found = table.numbers("resistance", unit, 1e-12, 1e12, blanks=True)
        self._modes = table.words("mode")
        self._following = {
            name: table.numbers(name, own, blanks=True)
            for name, own in FOLLOWING.items()
            if name in point
        }
        self._mishaps = find_mishaps(table)
        self._kinds = np.full(len(table), "", dtype=object)
        for cells in table.other_columns().values():
            words = np.array([cell.casefold() for cell in cells], dtype=object)
            self._kinds = np.where(np.isin(words, _KINDS), words, self._kinds)
        table.raise_faults()
        self.warnings = table.warnings

    def _values(self, point: Point) -> Value:
        return np.array([point[name] for name in self._names])

    def _label(self, values: Value) -> str:
        return ", ".join(f"{name} = {v:.5g}" for name, v in zip(self._names, values, strict=True))

    def _changes(self, point: Point) -> Value:
        """Give by what share each input of each row exceeds that of a run."""
        wanted = self._values(point)
        return (self._inputs - wanted) / np.maximum(np.abs(wanted), 1e-300)

    def _apart(self, point: Point) -> Value:
        return np.abs(self._changes(point)).max(axis=1, initial=0)

    def _rows(self, point: Point) -> Value:
        apart = self._apart(point)
        return np.flatnonzero(apart <= min(apart.min() * 1.01 + 1e-12, SAME))

    def run(self, point: Point) -> Run:
        rows, label = self._rows(point), self._label(self._values(point))
        if not len(rows):
            raise InputError(
                "member.runs", f"it has no run with {label}. List those needed with `tiebar plan`."
            )
        if mishap := next(filter(None, map(self._mishaps.get, rows.tolist())), ""):
            return Run(failure=f"the run with {label} has {mishap}")
        if np.isnan(self._found[rows]).all():
            return Run(failure=f"the run with {label} has no resistance in the table")
        row = rows[np.nanargmin(self._found[rows])]
        for name, column in self._following.items():
            if abs(column[row] - point[name]) > max(_ROUNDED * point[name], _LAST_DECIMAL):
                given = f"{name} = {column[row]:.5g}"
                return Run(
                    failure=f"the run with {label} has {given}, but the plan has {point[name]:.5g}"
                )
        return Run(float(self._found[row]), self._modes[row])

    def left_over(self, planned: Sequence[Point]) -> Value:
        """Tell which rows have a resistance or a mishap, and are those of no planned run."""
        left = ~np.isnan(self._found)
        left[list(self._mishaps)] = True
        for point in planned:
            if set(point) - FOLLOWING.keys() == set(self._names):
                left[self._rows(point)] = False
        return left

    def unused(self, left: Value) -> str:
        first = self._label(self._inputs[np.argmax(left)])
        return (
            f"rows of {self._name} that match no planned run are not used: {left.sum()}, "
            f"from the one with {first}"
        )

    def contested(
        self,
        points: Sequence[Point],
        runs: Sequence[Run],
        kind: str,
        left: Value,
        unfavourable: Collection[str],
    ) -> Iterator[Run]:
        """Yield each run, or a failure if a lower row that is left over may be meant for it."""
        nearest = reduce(np.minimum, map(self._apart, points))
        noise = np.where((self._kinds == "") | (self._kinds == kind), 0.0, _NOISE)
        # More of a strength is better. Another value may work either way.
        either = np.array([name not in STRENGTHS for name in self._names], dtype=bool)
        worse = np.array([1 if name in unfavourable else -1 for name in self._names])
        for point, run in zip(points, runs, strict=True):
            changes, distance = self._changes(point), self._apart(point)
            weaker = np.where(either, np.abs(changes), np.maximum(worse * changes, 0)).sum(axis=1)
            labelled = (self._kinds == kind) & (distance == nearest)
            near = (distance <= _NEAR) & (self._found < run.resistance * (1 - weaker - noise))
            rivals = left & (near | (labelled & (self._found < run.resistance)))
            if not rivals.any():
                yield run
                continue
            row = np.argmin(np.where(rivals, self._found, np.inf))
            yield Run(
                failure=f"the row with {self._label(self._inputs[row])} matches no planned run, "
                f"but seems meant for the run `{kind}` with {self._label(self._values(point))}, "
                f"and gives less: {self._found[row]:.5g}. Correct the row, or remove it"
            )
