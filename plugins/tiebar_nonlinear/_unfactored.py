"""Finding the values of a formula that add to the resistance with no margin on them.

A size or a coefficient multiplies a strength, so what it adds goes when the strengths go. A value
whose part stays is a strength of its own, or stands beside one, whatever its name.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping
from functools import reduce

import numpy as np

from tiebar.fields import Formula
from tiebar.plugin import Value

Numbers = Mapping[str, Value]

_STRENGTH = re.compile(r"f(?:_\w+|[bcmptuvy][a-z]{0,2})")
_DESIGN_STRENGTH = re.compile(r"f\w*d")
_FACTOR = re.compile(r"(?:gamma|γ)(?!_?Rd)")
_STEP, _NOISE = 1.01, 1e-9
_GONE, _LEFT = 1e-30, 0.01
_LEVELS = (1 / 3, 1.0, 3.0)
"""A cap that governs at one of these multiples of the strengths may govern in some format."""


def is_strength(name: str) -> bool:
    """Tell a name such as f_pk, but not f_pd, which is that of a design value."""
    return bool(_STRENGTH.fullmatch(name)) and not _DESIGN_STRENGTH.fullmatch(name)


def raises(formula: Formula, numbers: Numbers, name: str) -> bool:
    """Tell whether more of a value gives more resistance in some mode."""
    return any(_stays(mode, numbers, name, {}) for mode in formula.least_of())


def unfactored(
    formula: Formula, numbers: Numbers, names: Collection[str], margins: Collection[str]
) -> list[str]:
    """List those of some `names` that raise a part of a formula which none of `margins` scales.

    A design strength, and a factor such as gamma_p in the formula, count among the `margins`.
    """
    held = {
        name: -1
        for name, value in numbers.items()
        if _FACTOR.match(name) and np.all((value > 1) & (value <= 3))
    }
    scaling = dict.fromkeys([*margins, *filter(_DESIGN_STRENGTH.fullmatch, numbers)], 1) | held

    def powers(name: str) -> dict[str, int]:
        if is_strength(name):  # another strength's factor is not its own
            return held
        # A modulus needs no factor, but with a strain it makes a strength.
        return scaling if name.startswith("eps") else scaling | {"E_s": 1}

    return [
        name
        for name in names
        if name not in scaling
        and any(_stays(mode, numbers, name, powers(name)) for mode in formula.least_of())
    ]


def _stays(mode: Formula, numbers: Numbers, name: str, powers: Mapping[str, int]) -> bool:
    """Tell whether a value adds something that does not follow the strengths, or caps them."""

    def at(level: float, others: float = 1.0) -> tuple[Value, Value]:
        scaled = {
            key: np.float64(level) ** powers.get(key, 0) * value for key, value in numbers.items()
        }
        scaled |= {key: scaled[key] * others for key in ("f_c", "f_y") if key in scaled}
        R = mode(scaled)
        return R, mode(scaled | {name: _STEP * scaled[name]}) - R

    # With no factor of its own, a strength's part is sought at each level of the other strengths.
    states = [(1.0, level) if is_strength(name) else (level, 1.0) for level in _LEVELS]
    R_gone, added_gone = at(_GONE)
    found = []
    for level, others in states:
        R, added = at(level, others)
        left = ~(np.abs(added_gone) <= _LEFT * added)
        steady = np.abs(at(_STEP * level, others)[1] - added) <= _NOISE * np.abs(R)
        caps = steady & (np.abs(added_gone) <= _NOISE * np.abs(R_gone))
        found.append((added > _NOISE * np.abs(R)) & (left | caps))
    return bool(np.any(reduce(np.logical_or, found)))
