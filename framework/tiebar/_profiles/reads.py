"""What a calculation has read, so that the rest of the input can be named as unused."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import attrs

from tiebar._profiles.profile import Entry
from tiebar._types import Value


@attrs.define(eq=False)
class Reads:
    parameters: dict[str, Entry] = attrs.field(factory=dict)
    """The parameters and distributions, by dotted path."""
    keys: set[str] = attrs.field(factory=set)
    """Every key of the tables that were entered, whichever was taken."""
    names: dict[str, set[str]] = attrs.field(factory=lambda: defaultdict(set))
    """For each situation, the variables and load effects that were read or asked after."""
    scattered: bool = False
    """The safety format took in the scatter of the member's variables."""
    factored: bool = False
    """A partial factor was asked for, whether or not the format applied it."""

    @property
    def variables(self) -> set[str]:
        return set().union(*self.names.values())

    def absorb(self, other: Reads) -> None:
        self.parameters |= other.parameters
        self.keys |= other.keys
        for situation, names in other.names.items():
            self.names[situation] |= names

    @contextmanager
    def apart_from_scatter(self) -> Iterator[None]:
        """Read distributions for another purpose than the scatter of the resistance."""
        before = self.scattered
        yield
        self.scattered = before


class Watched(dict[str, Value]):
    """Notes the names that are looked up in it. Copying it, or a loop over it, notes none."""

    def __init__(self, values: Mapping[str, Value], seen: set[str]) -> None:
        super().__init__(values)
        self._seen = seen

    def __getitem__(self, name: str) -> Value:
        self._seen.add(name)
        return super().__getitem__(name)

    def __contains__(self, name: object) -> bool:
        self._seen.add(str(name))
        return super().__contains__(name)

    def get(self, name: str, default: Any = None, /) -> Value:
        self._seen.add(name)
        return super().get(name, default)
