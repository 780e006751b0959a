"""The targets that the studies hold a collapse to."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

import attrs
import numpy as np

from tiebar import fields
from tiebar.plugin import Calc, Code, InputError, Value
from tiebar.reliability import beta_of
from tiebar_hingorani._consequences import (
    CRITERIA,
    OUTNUMBERED,
    VOID,
    admissible,
    counts_lives,
    published,
    yearly,
)

_LESS_CAUTIOUS = (
    "the derived criterion is a reading of the source's reasoning, and less cautious than its table"
)


@attrs.frozen(kw_only=True)
class Targeted:
    criterion: str | None = fields.choice(*CRITERIA, doc="in place of the profile's", default=None)
    t_ref: float = fields.quantity("years", 0.001, 100, doc="reference period", default=1.0)


def chosen_criterion(study: Targeted, code: Code) -> str:
    criterion = study.criterion or str(code.target_criterion)
    if criterion == "derived" and not counts_lives(code):
        unit = code.consequence_model.unit
        message = f"it follows from fatalities, and the consequence model gives {unit}."
        raise InputError("criterion", f"{message} Use published.")
    return criterion


def limits(
    code: Code, criterion: str, place: Mapping[str, Value], t_ref: float, aside: Calc | None = None
) -> tuple[Value, Value]:
    """Give the admissible P_f over a period, and the name of the limit that governs it.

    A consequence model's own target, which a floor's check must meet, holds here too.
    """
    pf, societal = yearly(code, criterion, place, aside)
    pf, governing = np.minimum(pf * t_ref, 1), np.where(societal, "societal", "individual")
    if code.consequence_model.admissible not in (None, admissible):
        own = code.admissible_probability(aside, t_ref=t_ref, **place)
        pf, governing = np.minimum(pf, own), np.where(own < pf, "model", governing)
    return np.broadcast_to(pf, np.shape(place["area"])), governing


def target_beta(pf: Value) -> Value:
    """Give NaN for a target that is void."""
    return np.where(pf < VOID, beta_of(pf), np.nan)


def cautions(code: Code, criterion: str, place: Mapping[str, Value]) -> list[str]:
    if criterion == "derived":
        return [_LESS_CAUTIOUS]
    governs = limits(code, criterion, place, 1.0, Calc())[1] != "model"
    return [OUTNUMBERED] if np.any(governs & published(code, place, Calc())[1]) else []


def unused(paths: Iterable[str]) -> list[str]:
    listed = ", ".join(sorted(paths))
    return [f"given, and not used: {listed}"] if listed else []
