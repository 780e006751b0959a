"""Formats that divide the mean resistance by a factor which follows from its variation."""

from __future__ import annotations

import attrs
import numpy as np

from tiebar import fields
from tiebar.plugin import InputError, Outcome, Parameter, Problem, SafetyFormat, Value
from tiebar_fib._fixed import at_characteristic

# gamma_Rd = 1.06 to 1.1 stands for a model that scatters about this much at most.
_WELL_VALIDATED = 0.1


@attrs.frozen(kw_only=True)
class Target:
    beta: float | None = fields.quantity("", 0.1, 8, doc="target reliability index", default=None)
    alpha_R: float | None = fields.quantity("", 0.1, 1, doc="sensitivity factor", default=None)


@attrs.frozen(kw_only=True)
class WithModelFactor(Target):
    gamma_Rd: float | None = fields.quantity("", 1, 3, doc="factor for the model", default=None)


@attrs.frozen(kw_only=True, slots=False)
class Variation:
    V_R: float | None = fields.quantity(
        "", 0.001, 1, doc="variation of the resistance", default=None
    )
    samples: int | None = fields.integer(10, 10**7, doc="runs to sample it with", default=None)
    seed: int = fields.integer(0, 2**53, doc="of the random numbers", default=0)


@attrs.frozen(kw_only=True)
class GlobalFactorOptions(WithModelFactor, Variation):
    pass


@attrs.frozen(kw_only=True)
class EcovOptions(WithModelFactor):
    c: float | None = fields.quantity("", 0.5, 5, doc="quantile coefficient", default=None)


@attrs.frozen(kw_only=True)
class AdjustedOptions(Target, Variation):
    mean_theta: float | None = fields.quantity("", 0.3, 3, doc="bias of the model", default=None)
    V_theta: float | None = fields.quantity("", 0, 1, doc="scatter of the model", default=None)


def _setting(problem: Problem, option: str, parameter: str = "") -> Value:
    given = getattr(problem.options, option)
    return (
        problem.code.get(parameter or option) if given is None else problem.calc.let(option, given)
    )


def _index(problem: Problem) -> Value:
    """Give alpha_R times beta."""
    given = problem.options.beta
    beta = problem.calc.let(
        "beta", problem.target_beta() if given is None else given, text="target"
    )
    return _setting(problem, "alpha_R") * beta


def _at_mean(problem: Problem) -> Outcome:
    if not (means := problem.mean_values()):
        raise InputError("variables", "no variable of the member has a distribution. Give one.")
    return problem.resistance(means, run="mean", record="At mean values")


def _variation(problem: Problem, mean: Outcome) -> Value:
    """Give V_R as given, or else sampled for the rows that may govern."""
    options = problem.options
    if options.V_R is not None:
        problem.calc.warn(
            problem.model.outside,
            "V_R is given, so the scatter of the distributions is not used. The result at mean "
            "values must be for their means",
        )
        return problem.calc.let("V_R", options.V_R, text="given")
    V_R, rows = np.zeros(problem.size), problem.critical_rows(mean)
    for row in rows[mean.effect[rows] > 0].tolist():
        factors = problem.sample(row, options.samples, options.seed)
        V_R[row] = factors.std(ddof=1) / factors.mean()
    # The other rows cannot govern. They take their member's V_R, for the list of combinations.
    greatest = np.zeros(problem.members.max() + 1)
    np.maximum.at(greatest, problem.members, V_R)
    V_R = np.where(np.isin(np.arange(problem.size), rows), V_R, greatest[problem.members])
    problem.calc.let("samples", options.samples or problem.model.samples)
    return problem.calc.let("V_R", V_R, text="of a Latin hypercube")


def _require_below_given(problem: Problem, R_d: Value) -> None:
    """Hold a given V_R to the characteristic result that an outside analysis may have too."""
    if "R_characteristic" in problem.variables:
        problem.calc.require(
            np.asarray(R_d <= problem.variables["R_characteristic"]),
            "V_R is too small for the given results: R_d lies above the characteristic one. Raise "
            "it, or use ecov",
        )


def _divide(problem: Problem, mean: Outcome, R_m: Value, V_R: Value) -> Outcome:
    calc, own = problem.calc, problem.model.uncertainty
    calc.warn(
        own is not None and own.cov > _WELL_VALIDATED and problem.options.gamma_Rd is None,
        "this model scatters more than gamma_Rd allows for. The format `adjusted` takes that in",
    )
    gamma_R = calc.let("gamma_R", np.exp(_index(problem) * V_R), text="global resistance factor")
    gamma_Rd = _setting(problem, "gamma_Rd")
    R_d = calc.let("R_d", R_m / (gamma_R * gamma_Rd), mean.unit, text="design resistance")
    return attrs.evolve(mean.replace(resistance=R_d), model_factor=np.asarray(gamma_Rd))


def _mean_resistance(problem: Problem, mean: Outcome) -> Value:
    return problem.calc.let("R_m", mean.resistance, mean.unit, text="resistance at mean values")


def global_factor(problem: Problem) -> Outcome:
    mean = _at_mean(problem)
    R_m = _mean_resistance(problem, mean)
    outcome = _divide(problem, mean, R_m, _variation(problem, mean))
    _require_below_given(problem, outcome.resistance)
    return outcome


def ecov(problem: Problem) -> Outcome:
    calc, mean = problem.calc, _at_mean(problem)
    low = at_characteristic(problem)
    R_m = _mean_resistance(problem, mean)
    # Both are multiples of one load state, but may be named after different effects of it.
    same = np.where(low.effect > 0, mean.effect / low.effect, 1.0)
    R_k = calc.let(
        "R_k", low.resistance * same, mean.unit, text="resistance at characteristic values"
    )
    carried = ~np.asarray(R_k <= 0)
    calc.require(
        ~mean.applies
        | np.asarray(R_k <= R_m * (1 + 1e-9))
        | np.isnan(mean.resistance + low.resistance),
        "the characteristic resistance is above the mean one, so ECOV gives no variation",
    )
    calc.require(
        ~(mean.applies & carried & np.asarray(R_k > R_m * (1 - 1e-9)) & (mean.effect > 0)),
        "both runs give the same resistance, so ECOV has no margin. Use partial factors",
    )
    problem.require_scatter()
    calc.warn(
        mean.applies & (mean.mode != low.mode) & (mean.effect > 0),
        "the failure mode differs between the two runs, so ECOV may be unsafe. Use probabilistic",
    )
    V_R = np.where(carried, np.log(R_m / R_k) / _setting(problem, "c", "c_ecov"), 0.0)
    V_R = calc.let("V_R", V_R, text="estimated variation")
    return _divide(problem, mean, np.where(carried, R_m, 0.0), V_R)


def adjusted(problem: Problem) -> Outcome:
    calc, options, mean = problem.calc, problem.options, _at_mean(problem)
    R_m, V_R = _mean_resistance(problem, mean), _variation(problem, mean)
    bias, scatter = options.mean_theta, options.V_theta
    if bias is None or scatter is None:
        if (theta := problem.uncertainty()) is None:
            raise InputError(
                "options.V_theta", "missing. Give it and mean_theta: the model states none."
            )
        bias = theta.mean if bias is None else bias
        scatter = theta.sd / theta.mean if scatter is None else scatter
    bias = calc.let("mean_theta", bias, text="bias of the model")
    scatter, index = calc.let("V_theta", scatter, text="its scatter"), _index(problem)
    R_d = R_m * bias * np.exp(-index * np.sqrt(V_R**2 + scatter**2))
    R_d = calc.let("R_d", R_d, mean.unit, text="design resistance")
    _require_below_given(problem, R_d / bias)
    for_model = np.asarray(R_m * np.exp(-index * V_R) / R_d)
    return attrs.evolve(mean.replace(resistance=R_d), model_factor=for_model)


_PARAMETERS = (
    Parameter("alpha_R", "sensitivity factor of the resistance", low=0.1, high=1),
    Parameter("beta_target", "target reliability index", low=-3, high=8),
    Parameter("gamma_Rd", "factor for model uncertainty", low=1, high=3),
    Parameter("c_ecov", "quantile coefficient of the characteristic resistance", low=0.5, high=5),
)
GLOBAL_FACTOR, ECOV, ADJUSTED = (
    SafetyFormat(name=name, title=title, verify=verify, options=options, parameters=_PARAMETERS)
    for name, title, verify, options in (
        ("global-factor", "Global factor from the variation", global_factor, GlobalFactorOptions),
        ("ecov", "Estimate of the coefficient of variation", ecov, EcovOptions),
        ("adjusted", "Global factor with the model's uncertainty", adjusted, AdjustedOptions),
    )
)
