"""Kinds of member."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from pathlib import Path
from typing import Any

import attrs

from tiebar._contracts.models import Figure, ModelFunction, Parameter
from tiebar._types import Value

Analysis = Callable[[Any, Mapping[str, Value]], Mapping[str, Value]]


@attrs.frozen
class Effect:
    """A force, moment or load that may be given for a member."""

    name: str
    unit: str
    description: str = ""
    limit: float = attrs.field(default=1e7, kw_only=True)
    """The greatest plausible magnitude."""


@attrs.frozen(kw_only=True)
class MemberKind:
    """What `kind = "..."` means: its fields, its load effects and its basic variables."""

    name: str
    fields: type
    """An attrs class declared with `tiebar.fields`."""
    effects: tuple[Effect, ...] | Callable[[Any], tuple[Effect, ...]]
    """Its load effects, or a function of the fields where the user chooses their unit.

    For their names alone, that function is given None.
    """
    variables: Callable[[Any], Mapping[str, Value]]
    """Gives the characteristic or nominal value of each basic variable, from the fields.

    A word among them also selects from the profile's tables; `Missing` marks a field left out.
    """
    title: str = ""
    units: Mapping[str, str] = attrs.field(factory=dict)
    """The units of its variables, for the report. A key may be a pattern such as "A_*"."""
    derived: Mapping[str, ModelFunction] = attrs.field(factory=dict)
    """Variables that follow from the others and from the loads, worked out when first read."""
    loads: tuple[Effect, ...] = ()
    analyse: Analysis | None = None
    """Turns the fields and the `loads` of one action into load effects. It must be linear."""
    other_sections: Callable[[Collection[str]], Mapping[str, Analysis]] | None = None
    """Given the names of forces that act beside loads, it gives further sections to check."""
    self_weight: Callable[[Any], Mapping[str, Value]] | None = None
    """The effects of weights among its fields: one more permanent action, beside the case's."""
    gravity_signs: Callable[[Any], Mapping[str, tuple[int, str]]] | None = None
    """Where its fields fix the sign of an effect under weights: that sign, and what to say."""
    models: Mapping[str, str] = attrs.field(factory=dict)
    """The model of each check, unless the profile names another."""
    parameters: tuple[Parameter, ...] = ()
    not_covered: tuple[str, ...] = ()
    """What such a member needs and no check covers. Every result lists it."""
    figures: Callable[[Any], Sequence[Figure]] | None = None
    """Draws one member from its fields."""
    examples: tuple[Path, ...] = ()
    """Files for `tiebar example`, each opening with a comment line that describes it."""
