"""Finding the values of a formula that add to the resistance with no margin on them.

A value that raises the resistance is taken for a strength, unless it is shown to be none.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping

import attrs
import numpy as np

from tiebar.fields import Formula
from tiebar.plugin import Value
from tiebar_nonlinear import _symbols

_STEP, _NOISE = 1.01, 1e-9
_LOW, _GONE, _LEFT = 1e-3, 1e-30, 0.01
_LEVELS = np.array([1 / 3, 1.0, 3.0])[:, None]
"""What governs at one of these multiples of the known strengths may govern in some format."""
_GREATEST_FACTOR = 3


@attrs.frozen(eq=False)
class _Mode:
    """One failure mode, tried at each of the levels."""

    formula: Formula
    numbers: Mapping[str, Value]

    def at(self, scales: Mapping[str, Value]) -> Value:
        return self.formula({n: scales.get(n, 1.0) * value for n, value in self.numbers.items()})

    def added(self, name: str, scales: Mapping[str, Value]) -> Value:
        """Give what a little more of a value adds."""
        return self.at({**scales, name: _STEP}) - self.at(scales)

    def raised_by(self, name: str, known: Collection[str]) -> Value:
        levels = dict.fromkeys(known, _LEVELS)
        return (self.at(levels) > 0) & (self.added(name, levels) > _NOISE * self.at(levels))

    def stays(self, name: str, known: Collection[str], factors: Collection[str]) -> Value:
        """Tell where a value's part is left when the known strengths go, or where it caps them."""

        def scales(level: Value) -> dict[str, Value]:
            return dict.fromkeys(known, level) | dict.fromkeys(factors, 1 / level)

        usual = self.added(name, scales(_LEVELS))
        left = ~(np.abs(self.added(name, scales(_GONE))) <= _LEFT * usual)
        noise = _NOISE * self.at(scales(_LEVELS))
        steady = np.abs(self.added(name, scales(_STEP * _LEVELS)) - usual) <= noise
        idle = np.abs(self.added(name, scales(_LOW))) <= _NOISE * np.abs(self.at(scales(_LOW)))
        return (noise > 0) & (usual > noise) & (left | (steady & idle))

    def is_in_step(self, known: Collection[str]) -> Value:
        """Tell where it is proportional to the known strengths, which leaves room for no other."""
        usual, more = (self.at(dict.fromkeys(known, _LEVELS * step)) for step in (1, _STEP))
        return np.abs(more - _STEP * usual) <= _NOISE * usual

    def outgrows(self, names: Collection[str], known: Collection[str]) -> bool:
        """Tell whether some strengths add more than their factors take, if all grow alike."""
        levels = dict.fromkeys(known, _LEVELS)
        usual, more = self.at(levels), self.at(levels | dict.fromkeys(names, _STEP))
        return bool(np.any((usual > 0) & (more > (1 + _NOISE) * usual)))


def raises(formula: Formula, numbers: Mapping[str, Value], name: str) -> bool:
    """Tell whether more of a value gives more resistance in some mode."""
    modes = (_Mode(mode, numbers) for mode in formula.least_of())
    return any(np.any(mode.raised_by(name, ("f_c", "f_y"))) for mode in modes)


def unfactored(
    formula: Formula,
    numbers: Mapping[str, Value],
    strengths: Collection[str],
    settled: Collection[str],
    *,
    scatter: bool,
) -> list[str]:
    """List the values that need a margin, beside the `strengths` that have one.

    The user has spoken for those that are `settled`. A factor of 1 is no stand-in for `scatter`.
    """
    known = {"f_c", "f_y", *strengths, *filter(_symbols.is_design_value, numbers)}
    factors = [
        name
        for name, value in numbers.items()
        if _symbols.is_factor(name)
        and np.all((value > 1 if scatter else value >= 1) & (value <= _GREATEST_FACTOR))
    ]
    spoken = {*known, *settled, "E_s"}
    found = set()
    for mode in (_Mode(each, numbers) for each in formula.least_of()):
        names = [name for name in mode.formula.names if name not in {*spoken, *factors}]
        raised = {name: mode.raised_by(name, known) for name in names}
        others = [
            name
            for name in names
            if not _symbols.is_plain(name)
            and np.any(raised[name] & (_symbols.is_strength(name) | ~mode.is_in_step(known)))
        ]
        if mode.outgrows([*others, *factors], known):
            found |= set(others)
        for name in names:
            # Another strength's factor is not its own.
            if np.any(mode.stays(name, () if name in others else spoken, factors)):
                found.add(name)
    return [name for name in formula.names if name in found]
