"""Members that have the same fields, with their loads, held as arrays."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from tiebar._contracts.members import Effect, MemberKind
from tiebar._errors import Fault, Faults, InputError
from tiebar._input import schema, units
from tiebar._input.readers import Quantity
from tiebar._types import Floats, Ints, Value, pick

WEIGHTS = ("permanent", "imposed", "snow")
"""The types of action that gravity causes."""
OWN_WEIGHT = "own-weight"


def settled(effects: Mapping[str, Value], round_off: Mapping[str, float]) -> dict[str, Floats]:
    """Give load effects with zero in place of what is smaller than their round-off."""
    return {
        name: np.where(np.abs(values) < round_off.get(name, 0.0), 0.0, values)
        for name, values in effects.items()
    }


@attrs.frozen(eq=False)
class DesignEffects:
    """Load effects that are combined already: a row for each member and combination."""

    situation: str
    owner: Ints
    labels: NDArray[np.object_]
    effects: Mapping[str, Floats]

    def of(self, member: int) -> DesignEffects:
        rows = np.flatnonzero(self.owner == member)
        effects = {name: values[rows] for name, values in self.effects.items()}
        return DesignEffects(self.situation, np.zeros_like(rows), self.labels[rows], effects)


@attrs.frozen(eq=False)
class ActionEffects:
    """Characteristic effects: a row for each section of a member, a column for each action."""

    actions: Mapping[str, Mapping[str, Any]]
    """The keys of each action that the load model reads."""
    owner: Ints
    sections: NDArray[np.object_]
    effects: Mapping[str, Floats]
    round_off: Mapping[str, float] = attrs.field(factory=dict, kw_only=True)
    """For each effect, the size below which a sum of actions counts as zero."""

    def scaled(self, factors: Floats) -> ActionEffects:
        """Multiply each action of each member. What is scaled down does not become round-off."""
        least = float(factors[factors > 0].min(initial=1.0))
        return attrs.evolve(
            self,
            effects={name: table * factors[self.owner] for name, table in self.effects.items()},
            round_off={name: size * least for name, size in self.round_off.items()},
        )

    def of(self, member: int) -> ActionEffects:
        rows = np.flatnonzero(self.owner == member)
        effects = {name: values[rows] for name, values in self.effects.items()}
        return attrs.evolve(
            self, owner=np.zeros_like(rows), sections=self.sections[rows], effects=effects
        )


@attrs.frozen(eq=False, kw_only=True)
class Batch:
    kind: MemberKind
    spec: Any
    names: Sequence[str]
    order: Ints
    """Each member's place in the input."""
    given: tuple[DesignEffects, ...] = ()
    actions: ActionEffects | None = None
    slopes: Batch | None = None
    """The same members under the shear that a table's moments need, where it gives less."""
    place: Callable[[str, int], str] = lambda field, member: f"member.{field}"
    """Says where a member's field stands in the input."""
    echo: tuple[tuple[str, str, str], ...] = ()
    """The loads as the user wrote them, for the report."""
    warnings: tuple[str, ...] = ()
    stated: tuple[str, ...] = ()
    """The dotted paths of the fields that the user gave: see `schema.stated`."""
    written: Mapping[str, Mapping[str, Any]] = attrs.field(factory=dict)
    """The tables of a case file that hold its loads, by path, such as "actions.snow"."""
    causes: dict[str, tuple[str, ...]] = attrs.field(factory=dict)
    """The load effects that follow from each force or load given. `analysed` fills it in."""

    @property
    def size(self) -> int:
        return len(self.names)

    @property
    def effects(self) -> tuple[Effect, ...]:
        return effects_of(self.kind, self.spec)

    def variables(self) -> dict[str, Value]:
        with np.errstate(all="ignore"):
            values = self.kind.variables(self.spec)
        # numpy's floats divide by zero as arrays do; Python's raise.
        return {
            name: np.float64(value) if type(value) in (int, float) else value
            for name, value in values.items()
        }

    def without_round_off(self) -> Batch:
        """Count a force under 1 N and a moment under 1 Nm as zero."""
        sizes = {effect.name: units.round_off(effect.unit) for effect in self.effects}
        given = (attrs.evolve(rows, effects=settled(rows.effects, sizes)) for rows in self.given)
        if actions := self.actions:
            own = actions.round_off or sizes
            actions = attrs.evolve(actions, effects=settled(actions.effects, own), round_off=own)
        return attrs.evolve(self, given=tuple(given), actions=actions)

    def with_self_weight(self) -> Batch:
        """Add the kind's own weight to the actions, and unfactored to accidental effects."""
        if self.kind.self_weight is None:
            return self
        weight, actions, given = self.kind.self_weight(self.spec), self.actions, []
        for rows in self.given:
            _require_weight(rows, weight)
            added = {
                name: rows.effects.get(name, 0.0) + pick(w, rows.owner) + 0.0 * rows.owner
                for name, w in weight.items()
                if rows.situation == "accidental"
            }
            given.append(attrs.evolve(rows, effects={**rows.effects, **added}))
        if actions is not None:
            if OWN_WEIGHT in actions.actions:
                raise InputError(
                    f"actions.{OWN_WEIGHT}", "the member adds an action of this name. Rename it."
                )
            blank = np.zeros((len(actions.owner), len(actions.actions)))
            effects = {
                name: np.column_stack(
                    [
                        actions.effects.get(name, blank),
                        pick(weight.get(name, 0.0), actions.owner) + blank[:, 0],
                    ]
                )
                for name in {**actions.effects, **weight}
            }
            actions = attrs.evolve(
                actions,
                actions={**actions.actions, OWN_WEIGHT: {"type": "permanent"}},
                effects=effects,
            )
        return attrs.evolve(self, given=tuple(given), actions=actions).without_round_off()

    def of(self, member: int) -> Batch:
        """Return the batch of one member."""
        return attrs.evolve(
            self,
            spec=schema.take(self.spec, member),
            names=[self.names[member]],
            order=self.order[[member]],
            given=tuple(rows for given in self.given if len((rows := given.of(member)).owner)),
            actions=self.actions and self.actions.of(member),
            slopes=self.slopes and self.slopes.of(member),
            place=lambda field, _: self.place(field, member),
        )


def effects_of(kind: MemberKind, spec: Any) -> tuple[Effect, ...]:
    return kind.effects(spec) if callable(kind.effects) else kind.effects


def _require_weight(rows: DesignEffects, weight: Mapping[str, Value]) -> None:
    for name, own in weight.items() if rows.situation == "persistent" else ():
        effect = rows.effects.get(name, np.zeros(len(rows.owner)))
        if (light := (effect >= 0) & (effect < pick(own, rows.owner))).any():
            message = f"{name} is less than the member's own weight causes. Include that weight."
            raise InputError._of([Fault("effects", message, rows=np.unique(rows.owner[light]))])


def load_readers(kind: MemberKind, spec: Any) -> dict[str, Quantity]:
    return {
        effect.name: Quantity(effect.unit, -effect.limit, effect.limit, doc=effect.description)
        for effect in (*effects_of(kind, spec), *kind.loads)
    }


def read_loads(raw: Mapping[str, Any], kind: MemberKind, spec: Any) -> dict[str, Value]:
    """Read the forces and loads among the keys of an action or a combination."""
    values, faults = {}, Faults()
    for name, reader in load_readers(kind, spec).items():
        if name in raw:
            with faults.under(name):
                values[name] = schema.read_field(reader, raw[name])
    faults.raise_any()
    return values
