"""The study `reliability`: the probability that a formula is not positive."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import attrs

from tiebar import fields, reliability
from tiebar.fields import Formula
from tiebar.plugin import Findings, Study, StudyContext, Table
from tiebar.reliability import DesignPoint, Estimate, LimitState, RandomVariable
from tiebar_probabilistic._presentation import (
    convergence_figure,
    sensitivity_figure,
    variable_table,
)


@attrs.frozen(kw_only=True)
class Sampling:
    method: str = fields.choice(*reliability.METHODS, doc="method", default="auto")
    samples: int | None = fields.integer(10, 10**11, doc="most evaluations", default=None)
    target_cov: float | None = fields.quantity("", 1e-6, 0.5, doc="precision sought", default=None)
    seed: int = fields.integer(0, 2**53, doc="of the random numbers", default=0)


@attrs.frozen(kw_only=True)
class Correlation:
    between: tuple[str, ...] = fields.many(fields.text(), doc="two variables")
    rho: float = fields.quantity("", -1, 1, doc="correlation coefficient")

    def __attrs_post_init__(self) -> None:
        fields.require(len(self.between) == 2, "between", 'name two variables: ["a", "b"].')


@attrs.frozen(kw_only=True)
class Reliability(Sampling):
    limit_state: Formula | None = fields.formula(doc="fails where not positive", default=None)
    limit_states: dict[str, Formula] = fields.named(
        fields.formula(), doc="part of a system", default={}
    )
    system: str | None = fields.choice("series", "parallel", doc="how the parts fail", default=None)
    variables: dict[str, RandomVariable] = fields.named(
        fields.table(RandomVariable), doc="[variables.NAME]"
    )
    correlations: tuple[Correlation, ...] = fields.many(fields.table(Correlation), default=())
    reference_period: float | None = fields.quantity("years", 1e-6, 1e4, doc="of P_f", default=None)
    threads: int | None = fields.integer(1, 256, doc="threads to sample on", default=None)

    def __attrs_post_init__(self) -> None:
        either = (self.limit_state is None) == bool(self.limit_states)
        fields.require(
            either, "limit_state", "give one formula here, or several under [limit_states]."
        )
        fields.require(
            (self.system is not None) == bool(self.limit_states),
            "system",
            'it goes with [limit_states], as "series" or "parallel".',
        )
        for path, formula in self.formulas.items():
            formula.check_names(
                self.variables, path if self.limit_state else f"limit_states.{path}"
            )
        fields.require(
            "pi" not in self.variables, "variables.pi", "pi is a constant. Use another name."
        )
        periods = {variable.period for variable in self.variables.values()} - {None}
        message = (
            "missing. The variables are maxima over different periods, so name the one you want."
        )
        fields.require(
            len(periods) < 2 or self.reference_period is not None, "reference_period", message
        )
        pairs = [frozenset(item.between) for item in self.correlations]
        fields.require(
            len(set(pairs)) == len(pairs), "correlations", "a pair is there twice. Remove one."
        )

    @property
    def formulas(self) -> dict[str, Formula]:
        return {"limit_state": self.limit_state} if self.limit_state else self.limit_states


def _numbers(estimate: Estimate) -> dict[str, Any]:
    return {
        "pf": estimate.pf,
        "beta": estimate.beta,
        "pf_lower": estimate.pf_lower,
        "pf_upper": estimate.pf_upper,
        "cov": estimate.cov,
        "evaluations": estimate.evaluations,
    }


def _nearest(state: LimitState, estimate: Estimate) -> DesignPoint | None:
    """Give the design point to draw. Plain sampling finds none, so FORM is asked."""
    if estimate.design_points or estimate.method in ("form", "sorm", "importance"):
        return next(iter(estimate.design_points), None)
    return next(iter(reliability.estimate(state, "form").design_points), None)


def _idle(study: Reliability, context: StudyContext) -> list[str]:
    converted = any(variable.period for variable in study.variables.values())
    given = {
        "code": context.code_name is not None,
        "consequence_class": context.consequence_class != "CC2",
        "reference_period": study.reference_period is not None and not converted,
    }
    if study.method in ("form", "sorm") and not study.system:
        given |= {key: bool(getattr(study, key)) for key in ("samples", "seed", "target_cov")}
    return [key for key, idle in given.items() if idle]


def run(study: Reliability, context: StudyContext) -> Findings:
    variables = {name: item.build(study.reference_period) for name, item in study.variables.items()}
    correlations = {(item.between[0], item.between[1]): item.rho for item in study.correlations}
    parts = {
        name: LimitState(formula, variables, correlations)
        for name, formula in study.formulas.items()
    }
    state = (reliability.parallel if study.system == "parallel" else reliability.series)(
        *parts.values()
    )
    options: dict[str, Any] = {
        name: getattr(study, name) for name in ("samples", "target_cov", "seed", "threads")
    }
    found = reliability.estimate(state, study.method, progress=context.progress, **options)
    point = _nearest(state, found)
    values: dict[str, Any] = _numbers(found) | {
        "method": found.method,
        "steps": list(found.steps),
        "design_point": point and dict(point.point),
        "alpha": point and dict(point.alpha),
        "design_points": [attrs.asdict(item) for item in found.design_points],
    }
    tables = [variable_table(state, point)]
    if study.system:
        values["parts"] = {
            name: _numbers(reliability.estimate(part, study.method, **options))
            for name, part in parts.items()
        }
        rows = [(name, part["pf"], part["beta"]) for name, part in values["parts"].items()]
        tables.append(Table("Parts of the system", ("Limit state", "pf", "beta"), rows))
    used = {name for formula in study.formulas.values() for name in formula.names}
    warnings = [
        *found.warnings,
        *(f"no limit state uses {name}" for name in variables if name not in used),
    ]
    if idle := _idle(study, context):
        warnings.append(f"given, and not used: {', '.join(idle)}")
    if study.method in ("form", "sorm", "importance") and found.pf is not None:
        warnings.append(
            f"{study.method} sees one design point for each limit state; method auto looks "
            "for others"
        )
    figures = [sensitivity_figure(point)] if point else []
    return Findings(
        values=values,
        summary="\n".join(["What was done:", *(f"- {step}" for step in found.steps)])
        if found.steps
        else "",
        warnings=warnings,
        verdict="not-verified" if found.pf is None else None,
        tables=tables,
        figures=figures + ([convergence_figure(found)] if len(found.history) > 1 else []),
    )


RELIABILITY = Study(
    name="reliability",
    title="Reliability of a limit state",
    fields=Reliability,
    run=run,
    examples=(Path(__file__).parent / "examples" / "reliability.toml",),
)
