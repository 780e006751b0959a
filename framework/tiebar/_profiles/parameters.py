"""Reading a `[parameters]` table over the parameters that it inherits."""

from __future__ import annotations

import graphlib
from collections.abc import Callable, Collection, Mapping
from typing import Any

import attrs

from tiebar._contracts.models import STATUSES, Parameter
from tiebar._errors import Faults, InputError, unknown, within
from tiebar._input import units
from tiebar._input.formula import Formula
from tiebar._input.readers import Choice, Quantity, Text
from tiebar._input.schema import as_table
from tiebar._profiles.profile import DEFAULT, Entry, Tree, leaves

ABOUT = ("clause", "source", "status")


@attrs.frozen(kw_only=True)
class ParameterReader:
    declared: Mapping[str, Parameter]
    keys: Callable[[str], Collection[str]]
    """Gives the keys that a parameter's table may have, beside its own."""
    blank: Entry
    """The origin, file and status of a value that states none."""
    strict: bool = True

    def read(self, raw: Any, inherited: Mapping[str, Tree]) -> dict[str, Tree]:
        merged, faults = dict(inherited), Faults()
        for name, item in as_table(raw).items():
            with faults.under(str(name)):
                merged[name] = self._tree(name, item, inherited.get(name), {})
        faults.raise_any()
        needs = {
            name: {used for _, entry in leaves(tree) for used in _names(entry)}
            for name, tree in merged.items()
        }
        # A name that nothing declares is a helper if a formula uses it, and otherwise a typo.
        known = {*self.declared, *inherited, *(used for name in raw for used in needs[name])}
        for name in raw:
            if self.strict and name not in known:
                faults.add(str(name), unknown("parameter", name, [*self.declared, *inherited]))
        try:
            graphlib.TopologicalSorter(needs).prepare()
        except graphlib.CycleError as error:
            cycle = error.args[1][::-1]
            message = f"the formulas form a cycle: {' -> '.join(cycle)}. Make one of them a number."
            faults.add(cycle[0], message)
        faults.raise_any()
        return merged

    def _tree(self, name: str, raw: Any, old: Tree | None, about: dict[str, str]) -> Tree:
        if not isinstance(raw, Mapping):
            clause = next((entry.clause for _, entry in leaves(old or {})), "")
            about = {"clause": clause} | about
            value, replaced = self._value(name, raw), old if isinstance(old, Entry) else None
            return attrs.evolve(self.blank, value=value, replaced=replaced, **about)  # type: ignore[arg-type]
        if not raw:
            raise InputError("", "the table is empty. Give a value, or leave the parameter out.")
        if not any(key in raw for key in ("value", *ABOUT)):
            return self._table(name, raw, old, about)
        about = about | read_about(raw)
        if "value" in raw:
            return self._tree(name, raw["value"], old, about)
        if old is None:
            raise InputError("value", "missing, and there is none to inherit. Add it.")
        return restate(old, stands_in=False, **about)

    def _table(
        self, name: str, raw: Mapping[str, Any], old: Tree | None, about: dict[str, str]
    ) -> Tree:
        before = {DEFAULT: old} if isinstance(old, Entry) else dict(old or {})
        # A table with its own default is complete; any other only changes the keys that it has.
        table, faults = {} if DEFAULT in raw else dict(before), Faults()
        keys = [DEFAULT, *before, *self.declared.get(name, Parameter(name)).keys, *self.keys(name)]
        for key, item in raw.items():
            if self.strict and key not in keys:
                faults.add(str(key), unknown("key", key, keys))
                continue
            with faults.under(key):
                table[key] = self._tree(name, item, before.get(key, before.get(DEFAULT)), about)
        faults.raise_any()
        return table

    def _value(self, name: str, raw: Any) -> float | str | Formula:
        declared = self.declared.get(name)
        try:
            return read_value(declared or Parameter(name), raw)
        except InputError:
            if declared or self.strict:
                raise
            return str(raw)  # a word for a plugin that failed to load, so nothing will read it


def read_value(declared: Parameter, raw: Any) -> float | str | Formula:
    if declared.choices:
        return Choice(declared.choices).read(raw)
    if isinstance(raw, str) and not _is_quantity(raw, declared.unit):
        return Formula(raw)
    return Quantity(declared.unit, declared.low, declared.high).read(raw)


def _is_quantity(text: str, unit: str) -> bool:
    try:
        units.conversion(units.split_quantity(text)[1] or unit, unit)
    except InputError:
        return False
    return True


def _names(entry: Entry) -> tuple[str, ...]:
    return entry.value.names if isinstance(entry.value, Formula) else ()


def read_about(raw: Mapping[str, Any]) -> dict[str, str]:
    about = {}
    for key, item in raw.items():
        with within(str(key)):
            if key == "status":
                about[key] = Choice(STATUSES).read(str(item).replace("-", " "))
            elif key in ABOUT:
                about[key] = Text().read(item)
            elif key != "value":
                raise InputError("", unknown("key", key, ("value", *ABOUT)))
    return about


def restate(tree: Tree, **changes: Any) -> Tree:
    """Change what is said about every value of a parameter."""
    if isinstance(tree, Entry):
        return attrs.evolve(tree, **changes)
    return {key: restate(branch, **changes) for key, branch in tree.items()}
