"""Formats with one run and a fixed factor."""

from __future__ import annotations

import attrs
import numpy as np

from tiebar import fields
from tiebar.plugin import InputError, Outcome, Parameter, Problem, SafetyFormat, Value


@attrs.frozen(kw_only=True)
class CharacteristicOptions:
    gamma_R: float | None = fields.quantity("", 1, 5, doc="global resistance factor", default=None)


def _worse_values(problem: Problem) -> dict[str, Value]:
    values = problem.characteristic_values()
    for name, value in values.items():
        text = "5 % or 95 % quantile, where that is worse than the given value"
        problem.calc.let(f"{name}_char", value, problem.unit(name), text=text)
    return values


def at_characteristic(problem: Problem) -> Outcome:
    values = _worse_values(problem)
    return problem.resistance(values, run="characteristic", record="At characteristic values")


def characteristic(problem: Problem) -> Outcome:
    calc, given = problem.calc, problem.options.gamma_R
    if given is None and "gamma_R" not in problem.code:
        raise InputError(
            "options.gamma_R", "missing. No code fixes this format's factor, so give it."
        )
    run = at_characteristic(problem)
    R_k = calc.let("R_k", run.resistance, run.unit, text="resistance at characteristic values")
    gamma_R = calc.let("gamma_R", problem.code.gamma_R if given is None else given)
    return run.replace(
        resistance=calc.let("R_d", R_k / gamma_R, run.unit, text="design resistance")
    )


def global_resistance(problem: Problem) -> Outcome:
    calc, code = problem.calc, problem.code
    strengths = [name for name in ("f_c", "f_y") if name in problem.variables]
    if not strengths:
        raise InputError(
            "format", "global-resistance is for concrete and reinforcement. Use another."
        )
    declared = [variable.name for variable in problem.model.variables if variable.unfavourable]
    for name in problem.distributions().keys() & {
        *declared,
        *problem.variables.get("unfavourable", ()),
    }:
        raise InputError(
            "format",
            f"global-resistance has no value for {name}, of which more is worse. Use ecov.",
        )
    worse = _worse_values(problem)
    for name in worse.keys() & {*strengths, "f_y_links"}:
        calc.require(
            np.asarray(worse[name] >= 0.99 * problem.variables[name]),
            f"the distribution of {name} lies below the grade that this format takes. Use ecov",
        )
    if not problem.model.outside:  # a fixed strength would lose its factor, and not be reduced
        problem.require_scatter()
    values = worse | {name: code.get(f"{name}_global") for name in strengths}
    if "f_y_links" in problem.variables and "f_y" in strengths:
        links, bars = problem.variables["f_y_links"], problem.variables["f_y"]
        values["f_y_links"] = values["f_y"] * links / bars
    run = problem.resistance(values, run="reduced", record="At the format's own strengths")
    R = calc.let("R", run.resistance, run.unit, text="resistance at those strengths")
    R_d = calc.let("R_d", R / code.gamma_global, run.unit, text="design resistance")
    # Only the audit needs the model's share of the factor, and it leaves outside solvers alone.
    share = 1.0 if problem.model.outside else float(code.gamma_Rd)
    return attrs.evolve(run.replace(resistance=R_d), model_factor=share)


CHARACTERISTIC = SafetyFormat(
    name="characteristic",
    title="Global factor on the characteristic resistance",
    verify=characteristic,
    options=CharacteristicOptions,
    parameters=(Parameter("gamma_R", "global resistance factor", low=1, high=5),),
)
GLOBAL_RESISTANCE = SafetyFormat(
    name="global-resistance",
    title="Global resistance factor",
    verify=global_resistance,
    parameters=(
        Parameter("gamma_global", "global factor, with that for the model", low=1, high=3),
        Parameter("f_c_global", "strength of concrete in the analysis", "MPa", low=1),
        Parameter("f_y_global", "strength of steel in the analysis", "MPa", low=1),
    ),
)
