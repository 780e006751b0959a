"""A resolved profile: the models that it chooses, and its parameters with their origin."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping
from pathlib import Path
from typing import TypeAlias

import attrs

from tiebar._contracts.models import ConsequenceModel, Parameter
from tiebar._input.formula import Formula

DEFAULT = "default"
"""The key of a table that serves when no other fits."""
OVERRIDE = "override"
CASE = "case"
"""The origin of a value that a case or a study gives."""
NOT_STATED = "not stated"


@attrs.frozen(kw_only=True)
class Entry:
    """One value of a parameter."""

    value: float | str | Formula
    clause: str = ""
    source: str = ""
    status: str = NOT_STATED
    origin: str = ""
    """The profile that gave the value."""
    file: str = attrs.field(default="", eq=False)
    stands_in: bool = False
    """Inherited by a code whose own rule is not known."""
    replaced: Entry | None = attrs.field(default=None, eq=False, repr=False)
    """The value that an earlier profile had in its place."""

    @property
    def text(self) -> str:
        if isinstance(self.value, Formula):
            return " ".join(self.value.text.split())
        return self.value if isinstance(self.value, str) else f"{self.value:g}"


@attrs.frozen
class Law:
    """The distribution of a variable. A value may be a formula, or a number with its unit."""

    family: str
    values: Mapping[str, float | Formula | tuple[float, str]]
    period: float | None
    entry: Entry
    not_for: tuple[str, ...] = ()


Tree: TypeAlias = Entry | Mapping[str, "Tree"]


def leaves(tree: Tree, path: str = "") -> Iterator[tuple[str, Entry]]:
    """Yield each value of a table under its dotted path."""
    if isinstance(tree, Entry):
        yield path, tree
    else:
        for key, branch in tree.items():
            yield from leaves(branch, f"{path}.{key}" if path else key)


@attrs.frozen(kw_only=True)
class Profile:
    name: str
    title: str = ""
    lineage: tuple[str, ...] = ()
    """Its own name, then those of the profiles that it extends."""
    files: tuple[Path, ...] = ()
    uses: Mapping[str, str] = attrs.field(factory=dict)
    models: Mapping[str, Mapping[str, str | None]] = attrs.field(factory=dict)
    """For each kind of member, the model of each check. None drops the check."""
    parameters: Mapping[str, Tree] = attrs.field(factory=dict)
    variables: Mapping[str, Mapping[str, Law]] = attrs.field(factory=dict)
    """For each variable, its distribution by design situation."""
    notes: Mapping[str, str] = attrs.field(factory=dict)
    """A warning for each result that includes the check of that name."""
    declared: Mapping[str, Parameter] = attrs.field(factory=dict, repr=False)
    consequence_model: Callable[[str], ConsequenceModel] | None = attrs.field(
        default=None, repr=False
    )
    """Looks one up, when it is needed."""
    read: set[str] = attrs.field(factory=set, eq=False, repr=False)
    """The paths of the parameters that any calculation has read from it."""
    unconverted: set[str] = attrs.field(factory=set, eq=False, repr=False)
    """The distributions that were asked for over some period, and state none of their own."""

    def overrides(self) -> list[str]:
        """List the paths of the parameters that a case or a study gave."""
        return [path for path, entry in leaves(self.parameters) if entry.origin == CASE]

    def own_laws(self) -> list[tuple[str, str]]:
        """List the variable and the path of each distribution that a case or a study gave."""
        return [
            (name, law_path(name, key))
            for name, laws in self.variables.items()
            for key, law in laws.items()
            if law.entry.origin == CASE
        ]

    def idle_keys(self) -> list[str]:
        """List the `period` and `not_for` that did nothing in a user's distribution that did."""
        paths = (
            f"{law_path(name, situation)}.{key}"
            for name, laws in self.variables.items()
            for situation, law in laws.items()
            if law.entry.origin == CASE and law_path(name, situation) in self.read
            for key in ("period", "not_for")
            if getattr(law, key)
        )
        return [path for path in paths if path not in self.read]

    def law(self, name: str, labels: Collection[str]) -> tuple[str, Law] | None:
        """Give the distribution of a variable that fits some labels, with its dotted path."""
        laws = self.variables.get(name, {})
        key = next((key for key in laws if key in labels), DEFAULT)
        return (law_path(name, key), laws[key]) if key in laws else None


def law_path(name: str, key: str) -> str:
    return f"variables.{name}" if key == DEFAULT else f"variables.{name}.{key}"
