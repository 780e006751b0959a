"""The study `proof-load`: the load that a specimen must carry to prove a design load."""

from __future__ import annotations

import math
from typing import Any

import attrs
import numpy as np

from tiebar import fields, reliability
from tiebar.plugin import Findings, InputError, Parameter, Study, StudyContext, Table, Trials
from tiebar_testing import _annex_d
from tiebar_testing._tail import Tail, sample_tail
from tiebar_testing._unused import class_is_given, unused

_FAILURES = ("S240", "S400", "S500", "S800", "S1200", "compression")
# The paper's table 4, for two or three specimens: V_R and its factor. No scatter earns no relief.
_RELIEF = ((0, 0.05, 0.11, 0.17), (1, 0.9, 0.8, 0.7))
# A sampled tail within this ratio of the formula's differs from it by noise alone.
_NOISE = 0.995
_CASE = ("member", "actions", "effects", "variables", "checks")


@attrs.frozen(kw_only=True)
class ProofLoad:
    design_load: tuple[float, str] = fields.measure(doc='such as "100 kN"')
    specimens: int = fields.integer(1, 3, doc="tested", default=1)
    rule: str = fields.choice(
        "safe", "paper", doc="whether a bias and specimens lower the load", default="safe"
    )
    distribution: str = fields.choice("normal", "lognormal", default="normal")
    V_R: float | None = fields.quantity("", 0.001, 1, doc="whole variation", default=None)
    V_x: tuple[float, ...] = fields.many(fields.quantity("", 0, 1), doc="of a variable", default=())
    V_delta: float | None = fields.quantity("", 0, 1, doc="variation of the model", default=None)
    b: float | None = fields.quantity("", 0.2, 3, doc="bias of the model", default=None)
    model_tests: int | None = fields.integer(4, 10**6, doc="behind V_delta", default=None)
    beta: float | None = fields.quantity("", 0.1, 8, doc="target reliability index", default=None)
    failure: str | None = fields.choice(*_FAILURES, doc="for GOST 8829", default=None)
    member: Any = fields.raw(default=None)
    actions: Any = fields.raw(default=None)
    effects: Any = fields.raw(default=None)
    variables: Any = fields.raw(default=None)
    checks: tuple[str, ...] | None = fields.many(fields.text(), doc="check", default=None)

    def __attrs_post_init__(self) -> None:
        fields.require(self.design_load[0] > 0, "design_load", "give a load above zero.")
        ways = (self.V_R is not None) + bool(self.V_x) + (self.member is not None)
        fields.require(ways == 1, "V_R", "give one of V_R, a list V_x, or a [member].")
        parted = self.V_R is None or (self.V_delta is None and self.model_tests is None)
        fields.require(
            parted, "V_R", "it holds the model's scatter already. Give V_x in its place."
        )
        stated = not self.V_x or self.V_delta is not None
        fields.require(stated, "V_delta", "missing. Give the model's variation beside V_x.")
        counted = not self.model_tests or self.distribution == "lognormal"
        fields.require(counted, "model_tests", 'it needs distribution = "lognormal".')
        for key in _CASE if self.member is None else ():
            message = "it belongs to a [member]. Give one in place of V_R or V_x, or remove it."
            fields.require(getattr(self, key) is None, key, message)


@attrs.frozen(kw_only=True)
class _Mode:
    """One way in which a specimen may fail."""

    beta: float
    alpha_R: float
    V_rt: float
    V_delta: float = 0.0
    b: float = 1.0
    check: str = ""
    mean: float = 1.0
    """The model's mean resistance over the member's loads."""
    sampled: float | None = None
    """The design resistance over the median one, from the model's own tail."""

    @property
    def V_R(self) -> float:
        return _annex_d.combined([self.V_rt, self.V_delta])


def _target(study: ProofLoad, context: StudyContext, *keys: str) -> dict[str, Any]:
    beta = study.beta or float(context.code.get("beta_target", "persistent", *keys))
    fields.require(beta > 0, "parameters.beta_target", "a test needs one above zero. Raise it.")
    return {"beta": beta, "alpha_R": float(context.code.get("alpha_R", "persistent", *keys))}


def _require_scatter(trials: Trials, modes: list[_Mode]) -> None:
    """Refuse what a format that samples leaves not verified, such as a fixed strength."""
    (result,) = trials.check(format="adjusted")
    for mode in modes:
        if (check := result.checks.get(mode.check)) and check.verdict == "not-verified":
            raise InputError("member", f"{mode.check}: {check.reason}.")
        message = f"nothing varies in the check {mode.check!r}. Give its strengths distributions."
        fields.require(mode.V_rt > 1e-9, "variables", message)


def _with_tail(mode: _Mode, tail: Tail | None, theta: reliability.Distribution) -> _Mode:
    if tail is None:
        return mode
    if mode.V_delta < 1e-9:
        return attrs.evolve(mode, sampled=tail.share(None, mode.alpha_R * mode.beta))
    if not math.isclose(mode.V_delta, theta.sd / theta.mean):
        theta = reliability.distribution("lognormal", mean=1, cov=mode.V_delta)
    return attrs.evolve(mode, sampled=tail.share(theta, mode.alpha_R * mode.beta))


def _given(study: ProofLoad, mode: _Mode) -> _Mode:
    given = {key: value for key in ("V_delta", "b") if (value := getattr(study, key)) is not None}
    return attrs.evolve(mode, **given)


def _from_member(study: ProofLoad, context: StudyContext) -> tuple[list[_Mode], float]:
    """Sample each check, and put first the one that would fail first under the test load.

    Give its model's own bias too, which the study's may have replaced.
    """
    # The options are for `_require_scatter`, which needs no accuracy.
    case = {key: getattr(study, key) for key in _CASE} | {"options": {"samples": 10}}
    trials, modes = context.trials(case), []
    problems, thetas = trials.problems(), {}
    for check, problem in problems.items():
        factors, theta = problem.sample(0), problem.uncertainty()
        if theta is None:
            raise InputError("variables.theta_R", "missing. Give the model's uncertainty.")
        thetas[check] = theta
        with np.errstate(invalid="ignore"):
            V_rt = float(factors.std(ddof=1) / factors.mean())
        modes.append(
            _Mode(
                **_target(study, context, check, study.member["kind"].strip().lower()),
                V_rt=V_rt,
                V_delta=float(theta.sd / theta.mean),
                b=float(theta.mean),
                check=check,
                mean=float(factors.mean()),
            )
        )
    if not modes or not all(math.isfinite(mode.V_rt) for mode in modes):
        raise InputError("member", "it has no resistance to sample. Try it with `tiebar check`.")
    _require_scatter(trials, modes)
    first, *later = sorted(modes, key=lambda mode: mode.mean * mode.b)
    return [
        _with_tail(one, sample_tail(problems[one.check], one.alpha_R * one.beta), thetas[one.check])
        for one in (_given(study, first), *later)
    ], first.b


def _share(study: ProofLoad, mode: _Mode) -> float:
    """Give the design resistance over the mean one, or the model's own tail if that is longer."""
    share = _by_moments(study, mode)
    return mode.sampled if mode.sampled is not None and mode.sampled < _NOISE * share else share


def _by_moments(study: ProofLoad, mode: _Mode) -> float:
    k = k_d = mode.alpha_R * mode.beta
    if study.distribution == "normal":
        return 1 - k * mode.V_R
    if study.model_tests:
        k_d = _annex_d.fractile_factor(min(_annex_d.DESIGN, _annex_d.tail(k)), study.model_tests)
    return _annex_d.resistance_share(mode.V_rt, mode.V_delta, k, k_d)


def _bias(study: ProofLoad, mode: _Mode) -> float:
    # A specimen holds its bias already, so a favourable one would count twice.
    return mode.b if study.rule == "paper" else min(mode.b, 1)


def _factor(study: ProofLoad, mode: _Mode) -> float:
    """Give C, which is infinite where there is no design resistance."""
    share = _share(study, mode)
    return 1 / (_bias(study, mode) * share) if share > 0 else math.inf


def _governing(study: ProofLoad, modes: list[_Mode]) -> _Mode:
    """A later mode counts unless calculation shows it safe, and safer than the first."""
    # A normal law would leave a widely scattered mode next to no design resistance, however remote.
    skewed = attrs.evolve(study, distribution="lognormal")
    design = [mode.mean * mode.b * _share(skewed, mode) for mode in modes]
    doubtful = [mode for mode, R_d in zip(modes, design, strict=True) if R_d <= max(design[0], 1)]
    return max(doubtful, key=lambda mode: _factor(study, mode))


def _gost(study: ProofLoad, context: StudyContext) -> dict[str, float]:
    named = [study.failure] if study.failure else _FAILURES
    if "proof_factor" not in context.code:
        return {}
    return {name: float(context.code.get("proof_factor", name)) for name in named}


def _reliefs(study: ProofLoad, modes: list[_Mode], C: float, eta: float) -> list[str]:
    """Warn of what the paper's rule takes off the load."""
    (load, unit), warnings = study.design_load, []
    mode, safe = _governing(study, modes), attrs.evolve(study, rule="safe")
    C_safe = _factor(safe, _governing(safe, modes))
    if _bias(study, mode) > 1:
        warnings.append(
            f"a specimen shows the bias by itself. Without b, C is {C_safe:.3f}, which is safer"
        )
    if eta < 1:
        warnings.append(
            "eta lowers the load as the paper does. EN 1990 D8.4 applies it to the result instead"
        )
    if max(eta * C, 1) < C_safe:
        stated = f"{C_safe * load:.5g} {unit}".strip()
        warnings.append(f"the default rule gives {stated}, which is safer")
    if eta * C < 1:
        warnings.append("the control load is raised to the design load")
    return warnings


def run(study: ProofLoad, context: StudyContext) -> Findings:
    if study.member is None:
        only = _Mode(**_target(study, context), V_rt=study.V_R or _annex_d.combined(study.V_x))
        modes, own_b = [_given(study, only)], only.b
    else:
        modes, own_b = _from_member(study, context)
    mode, paper = _governing(study, modes), study.rule == "paper"
    C, (load, unit) = _factor(study, mode), study.design_load
    message = f"in its tail, {mode.check} has no resistance. Give its strengths lognormal laws."
    fields.require(mode.sampled != 0, "variables", message)
    message = (
        f'no load proves beta = {mode.beta:g} at this scatter. Use distribution = "lognormal".'
    )
    fields.require(math.isfinite(C), "V_R", message)
    eta = float(np.interp(mode.V_R, *_RELIEF)) if paper and study.specimens > 1 else 1.0
    factor, gost = max(eta * C, 1), _gost(study, context)
    values: dict[str, Any] = {"C": C, "eta": eta, "control_load": factor * load}
    values |= {"V_R": mode.V_R, "beta": mode.beta}
    values |= {"C_gost": gost[study.failure]} if study.failure and gost else {}
    values |= {"check": mode.check} if mode.check else {}
    warnings = [
        f"a specimen that fails in {other.check} needs C = {needed:.3f}"
        for other in modes
        if (needed := _factor(study, other)) > C
    ]
    warnings += _reliefs(study, modes, C, eta)
    warnings += [
        f"the model of {one.check} is too costly to sample its tail, so C rests on its cov alone"
        for one in modes
        if one.check and one.sampled is None
    ]
    if above := [f"{value:g} ({name})" for name, value in gost.items() if value > factor]:
        warnings.append(f"the factor {factor:.3f} is below that of GOST 8829, {', '.join(above)}")
    lines = [f"Each specimen must carry {factor * load:.5g} {unit}".strip() + "."]
    if mode is not modes[0]:
        lines.append(f"C is that of {mode.check}, though {modes[0].check} fails first on average.")
    if _share(study, mode) < _by_moments(study, mode):
        lines.append("C follows the sampled tail of the resistance, which is longer than V_R says.")
    if _bias(study, mode) < mode.b:
        lines.append("A bias above 1 counts as 1, since a specimen shows it by itself.")
    idle = {
        "b": not paper and (study.b or 0) > 1 and own_b >= 1,
        "variables.theta_R": len(modes) == 1
        and "theta_R" in (study.variables or ())
        and None not in (study.b, study.V_delta),
        "specimens": not paper and study.specimens > 1,
        "failure": bool(study.failure) and not gost,
        "consequence_class": study.beta is not None and class_is_given(context),
    }
    rows = [(name, value, value * load) for name, value in gost.items()]
    return Findings(
        values=values | {"V_rt": mode.V_rt, "V_delta": mode.V_delta, "b": mode.b},
        units={"control_load": unit},
        summary="\n".join(lines),
        warnings=warnings + unused(idle),
        tables=[Table("GOST 8829", ("Failure by", "C", "Control load"), rows)] if rows else [],
    )


PROOF_LOAD = Study(
    name="proof-load",
    title="Proof load",
    fields=ProofLoad,
    run=run,
    default_code="sp5.03.01",
    parameters=(
        Parameter("proof_factor", "control load over design load", low=1, high=3, keys=_FAILURES),
    ),
    examples=_annex_d.example("proof-load"),
)
