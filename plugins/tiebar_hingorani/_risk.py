"""The study `risk`: the expected loss of life, given that a column is lost."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import attrs
import numpy as np

from tiebar import fields
from tiebar.plugin import Findings, Parameter, Study, StudyContext
from tiebar_hingorani._alarp import Zone
from tiebar_hingorani._assessment import assess
from tiebar_hingorani._buildings import ADJOINING, Building, Population
from tiebar_hingorani._floors import Variant, failure_probabilities, has_period
from tiebar_hingorani._limits import Targeted, unused
from tiebar_hingorani._population import STATISTICS, derive

_CONDITIONAL = "All risks are conditional on the loss of a column."
_SUMMED = "P_f rests on the sum over elements, which is on the unsafe side of the balance of work"
_PRESCRIPTIVE = "Not checked: the prescriptive ties and the area of damage. Use `tiebar check`"
_FOR_PRESCRIPTIVE_CHECKS = ("vertical_tie", "floor_area")
_SET_BY_THE_STUDY = ("removed_column", "girder_span", "slab_span")


@attrs.frozen(kw_only=True)
class Risk(Targeted):
    building: Building | None = fields.table(Building, default=None)
    population: Population | None = fields.table(Population, default=None)
    failure_probability: dict[str, float] = fields.named(
        fields.quantity("", 0, 1), doc="P_f in one year", default={}
    )
    floor: dict[str, Any] = fields.named(fields.raw(), default={})
    actions: dict[str, Any] = fields.named(fields.raw(), default={})
    variables: Any = fields.raw(default=None)
    options: dict[str, Any] = fields.named(fields.raw(), default={})
    alarp: Zone | None = fields.table(Zone, default=None)
    statistic: str = fields.choice(*STATISTICS, doc="that criteria follow from", default="mean")

    def __attrs_post_init__(self) -> None:
        either = (self.building is None) != (self.population is None)
        fields.require(either, "building", "give [building] or [population].")
        given = self.failure_probability
        fields.require(
            bool(given) != bool(self.floor),
            "failure_probability",
            "give it, or else [floor] with [actions].",
        )
        fields.require(
            not given or given.keys() == ADJOINING.keys(),
            "failure_probability",
            f"give exactly {', '.join(ADJOINING)}.",
        )
        fields.require(
            not (given and self.actions),
            "actions",
            "with P_f given, nothing depends on it. Leave it out.",
        )
        for key in _SET_BY_THE_STUDY:
            fields.require(
                key not in self.floor, f"floor.{key}", "the study sets it. Leave it out."
            )
        if self.population:
            varied = self.population.vary or self.population.load_factors
            fields.require(
                not (given and varied),
                "population.vary",
                "with P_f given, nothing depends on it. Leave it out.",
            )
            for key in (*_SET_BY_THE_STUDY, "tie_scale", "storeys_above", "t_ref"):
                fields.require(
                    key not in self.population.vary,
                    f"population.vary.{key}",
                    "the study sets it. Leave it out.",
                )
            for name in self.population.load_factors:
                fields.require(
                    name in self.actions,
                    f"population.load_factors.{name}",
                    "there is no such action. Name one.",
                )


def _chances(
    study: Risk, context: StudyContext, t_ref: float
) -> tuple[list[tuple[Building, Mapping[str, float]]], int, list[str]]:
    """Pair each building with its P_f. Buildings that have the same floor share one analysis."""
    population = study.population or Population()
    buildings = [study.building] if study.building else list(population.buildings())
    if study.failure_probability:
        return [(building, study.failure_probability) for building in buildings], 0, []

    def choices(table: Mapping[str, Sequence[float]]) -> list[tuple[tuple[str, float], ...]]:
        return [
            tuple(zip(table, values, strict=True)) for values in itertools.product(*table.values())
        ]

    pairs = [
        (
            building,
            Variant(
                (("girder_span", building.girder_span), ("slab_span", building.slab_span), *own),
                factors,
            ),
        )
        for building in buildings
        for own, factors in itertools.product(
            choices(population.vary), choices(population.load_factors)
        )
    ]
    case = {
        "member": study.floor,
        "actions": study.actions,
        "variables": study.variables,
        "options": study.options,
    }
    variants = list(dict.fromkeys(variant for _, variant in pairs))
    design = study.building is None
    found, warnings = failure_probabilities(context, case, variants, t_ref, design=design)
    return (
        [(building, found[variant]) for building, variant in pairs],
        len(variants) * len(ADJOINING),
        warnings,
    )


def _over_the_period(
    study: Risk, context: StudyContext, yearly: Mapping[str, float]
) -> tuple[Mapping[str, float], int, list[str]]:
    """Give a building's P_f over `t_ref`. A shorter period than a year does not lower it."""
    if study.t_ref <= 1:
        return yearly, 0, []
    if study.floor and has_period(context, study.floor):
        ((_, longer),), analyses, warnings = _chances(study, context, study.t_ref)
        # Sampling must not make it the lesser.
        return {s: float(np.maximum(pf, yearly[s])) for s, pf in longer.items()}, analyses, warnings
    # Years that fail independently give the most.
    with np.errstate(divide="ignore"):
        return {s: float(-np.expm1(study.t_ref * np.log1p(-pf))) for s, pf in yearly.items()}, 0, []


def _is_tied(study: Risk) -> bool:
    kind = str(study.floor.get("kind", "tied-floor"))
    return bool(study.floor) and kind.strip().lower() == "tied-floor"


def _idle(study: Risk) -> Iterator[str]:
    """Yield what was given and plays no part."""
    given = {
        "floor.t_ref": "t_ref" in study.floor,
        "floor.storeys_above": "storeys_above" in study.floor,
    }
    if _is_tied(study):
        given |= {f"floor.{key}": key in study.floor for key in _FOR_PRESCRIPTIVE_CHECKS}
        for path in study.population.vary if study.population else ():
            given[f"population.vary.{path}"] = path.split(".")[0] in _FOR_PRESCRIPTIVE_CHECKS
    if study.floor:
        given["options.beta"] = "beta" in study.options
    else:
        given |= {"variables": bool(study.variables), "options": bool(study.options)}
    if study.building:
        given["statistic"] = study.statistic != "mean"
    else:
        given |= {"t_ref": study.t_ref != 1, "floor.tie_scale": "tie_scale" in study.floor}
        given |= {"criterion": bool(study.criterion), "alarp": bool(study.alarp)}
    return (name for name, stated in given.items() if stated)


def run(study: Risk, context: StudyContext) -> Findings:
    # The limits on risk are yearly, and so is the risk, whatever the period of the targets.
    pairs, analyses, warnings = _chances(study, context, 1.0)
    longer = pairs[0][1]
    if study.building and not np.isnan(list(longer.values())).any():
        longer, more, remarks = _over_the_period(study, context, longer)
        analyses, warnings = analyses + more, sorted({*warnings, *remarks})
    warnings += [_SUMMED] * (study.floor.get("balance") == "element-sum") + unused(_idle(study))
    warnings += [_PRESCRIPTIVE] * _is_tied(study)
    found = None
    if not np.isnan([list(chances.values()) for chances in (longer, *(c for _, c in pairs))]).any():
        found = (
            assess(study, study.alarp, context.code, *pairs[0], longer)
            if study.building
            else derive(context.code, pairs, study.statistic)
        )
    if found is None:
        return Findings(values={"risk": None}, warnings=warnings, verdict="not-verified")
    return attrs.evolve(
        found,
        values={**found.values, "analyses": analyses},
        summary=f"{_CONDITIONAL}\n{found.summary}".strip(),
        warnings=[*found.warnings, *warnings],
    )


RISK = Study(
    name="risk",
    title="Risk to life from the loss of a column",
    fields=Risk,
    run=run,
    default_code="sp5.03.01",
    parameters=(
        Parameter(
            "reference_pf",
            "P_f of the buildings that set the ALARP zone",
            low=0,
            high=1,
            keys=tuple(ADJOINING),
        ),
    ),
    examples=tuple(
        Path(__file__).parent / "examples" / name for name in ("risk.toml", "population.toml")
    ),
)
