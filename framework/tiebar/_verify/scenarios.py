"""Under random loads: which of a rule's actions act together, and which factors they share."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence

import attrs
import numpy as np

from tiebar._contracts.loads import CombinationRule
from tiebar._input.batch import ActionEffects, settled
from tiebar._reliability.laws import Distribution
from tiebar._types import Floats, Ints
from tiebar._verify.combinations import EXHAUSTIVE, Space

EVERY = 16
"""Up to this many ways to leave actions out of a rule, each is a scenario."""

_LEVELS = (0.2, 0.5, 1, 2)
"""Help that has reached a cap at design strengths may not have at the real ones."""

Factors = Mapping[str, Mapping[str, Distribution]]


@attrs.frozen(eq=False)
class Scenario:
    """Actions that act together, each as its characteristic effects times random factors."""

    name: str
    effects: Mapping[str, Mapping[str, Floats]]
    """For each action, its load effects in each row."""
    factors: Factors
    round_off: Mapping[str, float]
    rule: CombinationRule

    def nominal(self, effect: str) -> float:
        """Give the sum of the characteristic values of one load effect, in the first row."""
        total = sum(float(own[effect][0]) for own in self.effects.values())
        return float(settled({effect: total}, self.round_off)[effect])


def scenarios(
    actions: ActionEffects,
    sections: Ints,
    rule: CombinationRule,
    severity: Callable[[Floats], Floats],
    every: int = EVERY,
) -> Iterator[Scenario]:
    """Yield those that may govern at the first of some sections, which are a row each.

    `severity` ranks rows of load effects. A load that helps at its usual size may be what fails
    the member in its tail, so the worst at usual sizes alone would not do.
    """
    first, names = int(sections[0]), list(actions.actions)
    table = np.column_stack([values[first] for values in actions.effects.values()])
    acts = np.any([values[sections] for values in actions.effects.values()], axis=(0, 1))
    place = f" at {actions.sections[first]}" if actions.sections[first] else ""
    chosen = _choose(Space([rule], names), table, severity, every)
    shared = [
        c for c, name in enumerate(names) if {*rule.by_direction} & {*rule.random.get(name, ())}
    ]
    for columns, row in {tuple(np.flatnonzero(row * acts).tolist()): row for row in chosen}.items():
        effects = {
            names[column]: {name: own[sections, column] for name, own in actions.effects.items()}
            for column in columns
        }
        helping = [[names[c] for c in found] for found in _helping(row, table, shared, severity)]
        for factors, apart in _sharings(rule, effects, helping):
            title = f"{rule.name}: {' + '.join(effects) or 'no action'}{apart}{place}"
            yield Scenario(title, effects, factors, actions.round_off, rule)


def _choose(
    space: Space, table: Floats, severity: Callable[[Floats], Floats], every: int
) -> Floats:
    """Give the factors of the worst combination, and of those with the extremes of the effects."""
    if space.count <= every:
        return space.all.factors
    found = space.all if space.count <= EXHAUSTIVE else space.search(table, severity)
    worst = found.factors[[np.argmax(severity(found.factors @ table))]]
    scale = np.abs(table).sum(axis=0)
    spread = table[:, scale > 0] / scale[scale > 0]
    axes = np.vstack([np.eye(spread.shape[1]), -np.eye(spread.shape[1])])
    pairs = [a + b for a, b in itertools.combinations(axes, 2) if (a + b).any()]
    between = space.corners(np.array(pairs) @ spread.T).factors if pairs and every > 1 else worst
    between = between[np.argsort(-severity(between @ table), kind="stable")[: len(axes)]]
    return np.vstack([worst, space.corners(axes @ spread.T).factors, between])


def _helping(
    factors: Floats, table: Floats, columns: list[int], severity: Callable[[Floats], Floats]
) -> Iterator[list[int]]:
    """Yield those of some actions that relieve the member, at some multiple of its loads."""
    own = table[columns]
    lengths = np.linalg.norm(own, axis=1, keepdims=True)
    if len(np.unique((own / np.maximum(lengths, 1e-300)).round(6), axis=0)) < 2:
        return
    for loads in np.outer(_LEVELS, factors @ table):
        usual, *raised = severity(np.vstack([loads, loads + own / 100]))
        yield [column for column, rank in zip(columns, raised, strict=True) if rank < usual]


def _sharings(
    rule: CombinationRule,
    effects: Mapping[str, Mapping[str, Floats]],
    helping: Sequence[Collection[str]],
) -> Iterator[tuple[Factors, str]]:
    """Yield the rule's factors, and others in which opposed actions do not share a variable.

    They are opposed in the sign of an effect, or in that some are `helping`.
    """
    yield rule.random, ""
    for variable in rule.by_direction:
        sharing = {name: own for name, own in effects.items() if variable in rule.random[name]}
        groups: dict[tuple[str, ...], None] = {}
        for effect in next(iter(sharing.values()), ()):
            signs = {name: np.sign(own[effect][0]) for name, own in sharing.items()}
            usual = next(filter(None, signs.values()), 0)
            groups[tuple(name for name, sign in signs.items() if sign * usual < 0)] = None
        for names in helping:
            first = next(iter(sharing), "") in names
            groups[tuple(name for name in sharing if (name in names) != first)] = None
        for group in filter(None, groups):
            renamed = {
                name: {
                    f"{key}_opposed" if key == variable else key: law
                    for key, law in rule.random[name].items()
                }
                for name in group
            }
            yield {**rule.random, **renamed}, f" ({', '.join(group)} apart)"
