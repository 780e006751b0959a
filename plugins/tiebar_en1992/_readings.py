"""Clauses that have a usual reading and a stricter one.

With design values, a check shows the usual figure, and is not verified if only that passes. Any
other run takes the stricter reading, since a search needs a resistance with no gap in it.
"""

from __future__ import annotations

from collections.abc import Callable

import attrs
import numpy as np

from tiebar.plugin import Calc, Code, Limit, Value, Variables
from tiebar_en1992._beam_geometry import layers
from tiebar_en1992._scope import fails, withhold

Model = Callable[[Variables, Code, Calc], list[Limit]]


@attrs.frozen
class Reading:
    """It decorates a model, which asks `holds` whether a run takes this reading."""

    flag: str
    may_matter: Callable[[Variables, Code], Value]
    reason: str

    def holds(self, x: Variables) -> bool:
        return self.flag in x

    def taken(self, code: Code, calc: Calc) -> tuple[Variables, Code]:
        return code.for_check(None, calc, **{self.flag: self.flag})

    def __call__(self, model: Model) -> Model:
        def both(x: Variables, code: Code, calc: Calc) -> list[Limit]:
            if self.holds(x) or not np.any(self.may_matter(x, code)):
                return model(x, code, calc)
            if x.run != "design":
                return model(*self.taken(code, calc), calc)
            limits, strict = model(x, code, calc), model(*self.taken(code, own := Calc()), own)
            withhold(calc, limits, fails(strict), self.reason)
            return limits

        return both


def _may_fill_the_flange(x: Variables, code: Code) -> Value:
    """A flange that is wholly compressed at failure carries more than half of its squash load."""
    if "b_f" not in x:
        return False
    steel = sum(np.asarray(x[f"A_{tag}"]) for _, tag in layers(x))
    x, _ = code.for_check("bending", Calc())
    return 1000 * x.N + steel * x.f_yd > x.b_f * x.h_f * x.f_cd / 2


def _has_both_moments(x: Variables, M: str) -> Value:
    return (x[M] != 0) & (x[f"{M}_top"] != x[f"{M}_bottom"])


FLANGE_STRAIN = Reading(
    "flange strain",
    _may_fill_the_flange,
    "it would fail with the mean strain of its flange held to eps_c2, 6.1(5)",
)
BETWEEN_CHORDS = Reading(
    "between chords",
    lambda x, code: "z_chords" in x and x.N < 0,
    "both chords are in tension, and it would fail with z as the distance between their bars, "
    "6.2.3(1)",
)
REDUCED_PERIMETER = Reading(
    "reduced perimeter",
    lambda x, code: "beta_given" not in x and x.position != "interior",
    "u1 / u1* is above the approximate beta, and it would fail with that, (6.44)",
)
LOAD_ACROSS = Reading(
    "load across",
    lambda x, code: _has_both_moments(x, "M_y") | _has_both_moments(x, "M_z"),
    "(5.32) needs no load between the ends, and it would fail with M_02 in its place, 5.8.8.2(2)",
)
FLANGE_EDGES = Reading(
    "flange edges",
    lambda x, code: "b_f" in x,
    "it would fail with the flange's bars spread to its edges. Give their `spacing`",
)


def lever_arm(x: Variables, code: Code) -> Value:
    return np.minimum(code.z, x.z_chords) if BETWEEN_CHORDS.holds(x) else code.z
