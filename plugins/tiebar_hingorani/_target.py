"""The study `target`: the reliability that a damaged structure needs."""

from __future__ import annotations

import math
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

import attrs
import numpy as np

from tiebar import fields
from tiebar.plugin import Calc, Figure, Findings, InputError, Study, StudyContext, Value
from tiebar.reliability import beta_of
from tiebar_hingorani._consequences import CRITERIA, VOID, Criteria, counts_lives
from tiebar_hingorani._limits import (
    Targeted,
    cautions,
    chosen_criterion,
    limits,
    target_beta,
    unused,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@attrs.frozen(kw_only=True)
class Target(Targeted):
    collapse_area: float = fields.quantity("m2", 0.1, 1e6, doc="area that would collapse")
    storey: int | None = fields.integer(1, 200, doc="that of the lost column", default=None)
    storeys_above: int | None = fields.integer(1, 200, doc="floors that would fall", default=None)


def _require_meaning(pf: float, first_year: float) -> None:
    if first_year >= VOID and pf >= VOID:
        mend = "Use another criterion, or lower the risk that the profile admits."
        raise InputError("criterion", f"the target admits a failure as often as not. {mend}")
    if pf >= VOID:
        mend = f"Give less than {math.floor(10 * VOID / first_year) / 10:g} years."
        raise InputError("t_ref", f"the target admits a failure as often as not. {mend}")


def run(study: Target, context: StudyContext) -> Findings:
    code, area = context.code, study.collapse_area
    criterion, lives = chosen_criterion(study, code), counts_lives(code)
    storeys = {"storey": study.storey, "storeys_above": study.storeys_above}
    given = {name: float(value) for name, value in storeys.items() if value is not None}
    place = {"area": area, **given}

    def outcome(at: Mapping[str, float], aside: Calc | None) -> list[float]:
        pf = limits(code, criterion, at, study.t_ref, aside)[0]
        return [float(code.consequences(aside, **at)), float(pf)]

    lost, pf = outcome(place, None)
    if np.isnan([lost, pf]).any():
        return Findings(values={"beta": None, "pf": None}, verdict="not-verified")
    _require_meaning(pf, float(limits(code, criterion, place, 1.0, Calc())[0]))
    areas = np.geomspace(min(area, 5), max(area, 2000), 400)

    def curve(name: str) -> Value:
        return target_beta(limits(code, name, place | {"area": areas}, study.t_ref, Calc())[0])

    def draw(axes: Axes) -> None:
        # What only the other criterion reads does not count as used.
        for name in CRITERIA if lives else [criterion]:
            axes.semilogx(areas, curve(name), label=name)
        axes.plot(area, beta_of(pf), "ko", label="this area")
        axes.set_xlabel("collapse area (m²)")
        axes.set_ylabel("target beta")
        axes.legend(frameon=False)

    warnings = cautions(code, criterion, place)
    if study.t_ref > 1:
        warnings.append(
            f"this target is for the greatest loads of {study.t_ref:g} years. A structure must "
            "also meet that of one year"
        )
    without = {name: {k: v for k, v in place.items() if k != name} for name in given}
    warnings += unused(name for name, at in without.items() if outcome(at, Calc()) == [lost, pf])
    values = {
        "beta": float(beta_of(pf)),
        "pf": pf,
        "governing": str(limits(code, criterion, place, study.t_ref, Calc())[1]),
        "criterion": criterion,
        "fatalities": lost if lives else None,
        **({} if lives else {"loss": lost, "unit": code.consequence_model.unit}),
        "threshold_area": float(code.published_threshold)
        if criterion == "published"
        else Criteria(code, code.risk_per_area).threshold(given),
        "curve": {"area": areas[::10], "beta": curve(criterion)[::10]},
    }
    return Findings(
        values=values,
        units={"threshold_area": "m2", "loss": code.consequence_model.unit},
        warnings=warnings,
        figures=[Figure("Target against the area that would collapse", draw)],
    )


TARGET = Study(
    name="target",
    title="Target reliability of a damaged structure",
    fields=Target,
    run=run,
    default_code="sp5.03.01",
    examples=(Path(__file__).parent / "examples" / "target.toml",),
)
