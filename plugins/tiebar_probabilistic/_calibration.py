"""The study `calibration`: the reliability that a code's factors really deliver."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import attrs
import numpy as np

from tiebar import fields
from tiebar.numerics import find_root
from tiebar.plugin import Figure, Findings, InputError, Study, StudyContext, Table, Value

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Beta is sampled at these multiples of each design, and interpolated while factors are fitted.
_SIZES = np.log([0.8, 1.0, 1.25])


@attrs.frozen(kw_only=True)
class Calibration:
    member: Any = fields.raw(doc="[member], as in a case file")
    actions: dict[str, Any] = fields.named(fields.raw(), doc="permanent and variable [actions]")
    checks: tuple[str, ...] | None = fields.many(fields.text(), doc="check", default=None)
    variables: Any = fields.raw(default=None)
    options: dict[str, Any] = fields.named(fields.raw(), default={})
    load_ratios: tuple[float, ...] = fields.many(
        fields.quantity("", 0, 1),
        doc="Q_k / (G_k + Q_k)",
        default=(0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7),
    )
    weights: tuple[float, ...] = fields.many(
        fields.quantity("", 0, 1e6), doc="of a ratio", default=()
    )
    solve: str | None = fields.text(doc="the field that is designed", default=None)
    compare: tuple[str, ...] = fields.many(fields.text(), doc="another profile", default=())
    fit: tuple[str, ...] = fields.many(fields.text(), doc="factor to fit", default=())
    target: float | None = fields.quantity("", 0.5, 8, doc="target beta", default=None)

    def __attrs_post_init__(self) -> None:
        count = len(self.load_ratios)
        fields.require(0 < count <= 50, "load_ratios", "give from 1 to 50.")
        fitting = not self.weights or (len(self.weights) == count and sum(self.weights) > 0)
        fields.require(fitting, "weights", "give one for each load ratio, not all zero.")


def _as_designed(member: Mapping[str, Any]) -> Mapping[str, Any]:
    """Let a formula's value go without a partial factor: the study measures what that leaves."""
    values, given = member.get("values"), member.get("partial_factors", {})
    if member.get("kind") != "formula" or not values:
        return member
    worse = np.atleast_1d(member.get("unfavourable", ()))
    return {**member, "partial_factors": {n: 1 for n in values if n not in worse} | given}


class Designs:
    """The member at each load ratio. Its size is its field `solve`, or the level of its loads."""

    def __init__(self, study: Calibration, case: Mapping[str, Any], context: StudyContext) -> None:
        trials, self._solve = context.trials(case), study.solve
        member = _as_designed(study.member)
        self._trials = trials
        self._designed = (
            trials if member is study.member else context.trials({**case, "member": member})
        )
        if study.solve:
            trials.unit(study.solve)
        types = {name: str(action.get("type")).lower() for name, action in study.actions.items()}
        permanent = {name: sort == "permanent" for name, sort in types.items()}
        for name, sort in types.items():
            message = "it is neither permanent nor variable, so no load ratio holds. Leave it out."
            fields.require(sort != "accidental", f"actions.{name}", message)
        effects = {name: trials.effects(name) for name in study.actions}
        for effect in next(iter(effects.values()), ()):
            G, Q = (
                sum(abs(effects[n][effect]) for n in effects if permanent[n] == side)
                for side in (True, False)
            )
            if G and Q:
                break
        else:
            raise InputError(
                "actions", "give a permanent and a variable action that cause the same effect."
            )
        ratios = np.array(study.load_ratios)
        self._factors = {
            n: (G + Q) * ((1 - ratios) / G if permanent[n] else ratios / Q) for n in effects
        }
        self._count = len(ratios)
        self.targets: list[float] = []
        self.reasons: dict[str, None] = {}

    def _results(self, sizes: Value, rows: Value, **keys: Any) -> list[Any]:
        level = 1.0 if self._solve else sizes
        factors = {name: level * values[rows] for name, values in self._factors.items()}
        trials = self._trials if "format" in keys else self._designed
        return trials.check({self._solve: sizes} if self._solve else {}, factors, **keys)

    def sizes(self, parameters: Mapping[str, Any] | None = None) -> Value:
        """Design each to a utilisation of 1, by the format of its profile."""
        keys: dict[str, Any] = {"parameters": parameters}

        def excess(logs: Value, rows: Value) -> Value:
            shares = [
                result.utilisation or np.nan for result in self._results(np.exp(logs), rows, **keys)
            ]
            return np.minimum(np.log(shares), 30)

        if self._solve:
            each = ({name: f[i] for name, f in self._factors.items()} for i in range(self._count))
            sizes = np.array(
                [self._designed.solve(self._solve, factors, **keys) or np.nan for factors in each]
            )
        else:
            sizes = np.exp(
                find_root(excess, np.full(self._count, -12.0), np.full(self._count, 12.0), 1e-7)
            )
        if np.isnan(sizes).any():
            raise InputError(
                "solve" if self._solve else "member",
                "no design reaches a utilisation of 1. Try it with `tiebar design`.",
            )
        return sizes

    def remarks(self, sizes: Value, options: Collection[str]) -> list[str]:
        """Give what the check of the first design says of some options."""
        results = self._results(sizes[:1], np.arange(1)) if options else []
        said = (text for result in results for text in result.warnings)
        return [text for text in said if any(f": {name} " in text for name in options)]

    def betas(self, sizes: Value) -> Value:
        results = self._results(sizes, np.arange(self._count), format="reliability-index")
        checks = [list(result.checks.values()) for result in results]
        self.reasons |= {check.reason: None for own in checks for check in own if check.reason}
        # The effect of a check is its target: the member's own, or that of its class and period.
        self.targets += [check.effect for own in checks for check in own if check.effect]
        betas = [[np.nan if c.resistance is None else c.resistance for c in own] for own in checks]
        return np.array([np.min(own) for own in betas])


def _range(name: str, context: StudyContext) -> tuple[float, float]:
    declared = context.parameter(name)
    if declared is None or not np.isfinite(declared.high - declared.low):
        raise InputError("fit", f"{name!r} is no factor. Name one such as gamma_Q or gamma_s.")
    return declared.low, declared.high


def _fit(
    study: Calibration, context: StudyContext, designs: Designs, sizes: Value, target: float
) -> dict[str, float]:
    from scipy.optimize import least_squares

    start = np.array([float(context.code.get(name, "persistent")) for name in study.fit])
    low, high = np.array([_range(name, context) for name in study.fit]).T
    curves = np.polyfit(
        _SIZES, np.array([designs.betas(sizes * np.exp(step)) for step in _SIZES]), 2
    )
    weights = np.sqrt(study.weights or np.ones(len(sizes)))

    def misfit(values: Value) -> Value:
        steps = np.log(designs.sizes(dict(zip(study.fit, values.tolist(), strict=True))) / sizes)
        near = np.clip(steps, _SIZES[0], _SIZES[-1])
        betas = np.polyval(curves, near) + (2 * curves[0] * near + curves[1]) * (steps - near)
        # Factors that act alike cannot be told apart, so a slight pull keeps them near their start.
        return np.hstack([weights / weights.max() * (betas - target), 0.02 * (values / start - 1)])

    found = least_squares(
        misfit, start, bounds=(low, high), diff_step=[2e-3] * len(start), xtol=1e-4, ftol=1e-5
    )
    return {name: round(float(value), 3) for name, value in zip(study.fit, found.x, strict=True)}


def _figure(ratios: Value, curves: Mapping[str, Value], target: float) -> Figure:
    def draw(axes: Axes) -> None:
        order = np.argsort(ratios)
        for name, betas in curves.items():
            axes.plot(np.array(ratios)[order], betas[order], ".-", label=name)
        axes.axhline(target, color="black", ls="--", lw=0.8, label="target")
        axes.set_xlabel("load ratio Q_k / (G_k + Q_k)")
        axes.set_ylabel("beta")
        axes.legend(frameon=False, loc="upper left", bbox_to_anchor=(1, 1))

    return Figure("Reliability of designs with a utilisation of 1", draw)


def run(study: Calibration, context: StudyContext) -> Findings:
    for name in study.fit:
        _range(name, context)
    case = {
        "member": study.member,
        "actions": study.actions,
        "checks": study.checks,
        "variables": study.variables,
    }
    case["options"] = {"target_cov": 0.02} | study.options
    codes = list(dict.fromkeys([str(context.code_name), *study.compare]))
    steps, curves = len(codes) + 4 * bool(study.fit), {}
    designs = {code: Designs(study, case | {"code": code}, context) for code in codes}
    sizes = {code: each.sizes() for code, each in designs.items()}
    for code, each in designs.items():
        curves[code] = each.betas(sizes[code])
        context.progress(len(curves) / steps)
    target = study.target or max(designs[codes[0]].targets, default=np.nan)
    values: dict[str, Any] = {
        "target": target,
        "load_ratios": study.load_ratios,
        "beta": dict(curves),
    }
    own = curves[codes[0]]
    values |= {"beta_min": float(own.min()), "beta_max": float(own.max()), "sizes": sizes}
    warnings, tables = designs[codes[0]].remarks(sizes[codes[0]], study.options), []
    if study.fit and np.isfinite(own).all():
        first = designs[codes[0]]
        fitted = values["fitted"] = _fit(study, context, first, sizes[codes[0]], target)
        curves["fitted"] = values["beta_fitted"] = first.betas(first.sizes(fitted))
        rows = [
            (name, float(context.code.get(name, "persistent")), value)
            for name, value in fitted.items()
        ]
        tables.append(Table("Fitted factors", ("Factor", codes[0], "Fitted"), rows))
        warnings += [
            f"{name} is at the end of its range"
            for name, value in fitted.items()
            if value in _range(name, context)
        ]
    warnings += ["given, and not used: weights"] * bool(study.weights and not study.fit)
    table = list(
        zip(study.load_ratios, *(betas.tolist() for betas in curves.values()), strict=True)
    )
    complete = all(np.isfinite(betas).all() for betas in curves.values())
    if not complete:
        warnings += [reason for each in designs.values() for reason in each.reasons]
        warnings.append("some designs got no beta")
    return Findings(
        values=values,
        warnings=warnings,
        verdict=None if complete else "not-verified",
        tables=[Table("Beta", ("Load ratio", *curves), table), *tables],
        figures=[_figure(study.load_ratios, curves, target)],
    )


CALIBRATION = Study(
    name="calibration",
    title="Calibration of partial factors",
    fields=Calibration,
    run=run,
    default_code="en1992",
    examples=(Path(__file__).parent / "examples" / "calibration.toml",),
)
