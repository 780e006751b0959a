"""Shear in a column, from a beam's model, which looks in the direction of the greater force."""

from __future__ import annotations

from functools import partial

import attrs
import numpy as np

from tiebar.plugin import Calc, Code, Limit, ResistanceModel, Value, Variables
from tiebar_en1992._column import NO_RULE
from tiebar_en1992._readings import BETWEEN_CHORDS
from tiebar_en1992._scope import fails, withhold


def _in_both_directions(beam: ResistanceModel, x: Variables, code: Code, calc: Calc) -> list[Limit]:
    limits: list[Limit] = beam.function(x, code, calc)
    if np.any(both := np.asarray((x.V_y != 0) & (x.V_z != 0))):
        ratios = []
        for axis, other in ("yz", "zy"):
            forces = {f"V_{axis}": np.asarray(x[f"V_{axis}"]), f"V_{other}": np.zeros(both.shape)}
            V_Rd = beam.function(*code.for_check(None, own := Calc(), **forces), own)[0].resistance
            ratios.append(x[f"V_{axis}"] / calc.solved(f"V_Rd_{axis}", V_Rd, "kN", "6.2"))
        V_Ed = np.hypot(x.V_y, x.V_z)
        V_Rd = V_Ed / np.hypot(*ratios)
        limits.append(Limit(V_Ed, V_Rd, "kN", mode="both directions", applies=both))
    return limits


def _implied(x: Variables) -> dict[str, Value]:
    """Give the shear forces that the end moments need."""
    return {
        f"V_{axis}": np.asarray(1000 * abs(x[f"M_{about}_top"] - x[f"M_{about}_bottom"]) / x.l)
        for axis, about in ("yz", "zy")
    }


def withhold_for_statics(
    beam: ResistanceModel, x: Variables, code: Code, calc: Calc, limits: list[Limit], where: Value
) -> None:
    """Leave a column not verified if the shear that its end moments need would fail it."""
    implied = _implied(x)
    given = {name: abs(np.asarray(x[name])) for name in implied}
    where = where & np.logical_or(*(implied[name] > given[name] for name in implied))
    if x.section == "circular":
        calc.omit(where, "the end moments need a shear, for which a circular section has no rule")
    elif np.any(where):
        forces = {name: np.maximum(implied[name], given[name]) for name in implied}
        code = code.for_check("shear", own := Calc(), **forces)[1]
        statics = _in_both_directions(beam, *BETWEEN_CHORDS.taken(code, own), own)
        reason = "the end moments need more shear than is given, and that would fail"
        withhold(calc, limits, where & fails(statics), reason)


def _column_shear(beam: ResistanceModel, x: Variables, code: Code, calc: Calc) -> list[Limit]:
    limits = BETWEEN_CHORDS(partial(_in_both_directions, beam))(x, code, calc)
    withhold_for_statics(beam, x, code, calc, limits, True)
    if x.section == "circular":
        calc.require(sum(_implied(x).values()) == 0, NO_RULE)
    return limits


def for_columns(beam: ResistanceModel, name: str) -> ResistanceModel:
    return attrs.evolve(
        beam, name=name, function=partial(_column_shear, beam), resists=("V_y", "V_z")
    )
