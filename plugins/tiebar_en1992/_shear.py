"""Shear, EN 1992-1-1 6.2."""

from __future__ import annotations

import numpy as np

from tiebar.plugin import (
    Calc,
    Code,
    Limit,
    ModelUncertainty,
    Parameter,
    ResistanceModel,
    Value,
    Variable,
    Variables,
)
from tiebar_en1992 import _materials
from tiebar_en1992._readings import BETWEEN_CHORDS, lever_arm

NU = Parameter("nu", "strength reduction for concrete cracked in shear", low=0.1, high=1)
TRUSS_PARAMETERS = (
    NU,
    Parameter("nu_1", "strength reduction for the struts", low=0.1, high=1),
    Parameter("alpha_cw", "factor for the stress in the compression chord", low=0, high=1.25),
    Parameter("z", "inner lever arm", "mm", low=0),
    Parameter("cot_theta_min", "steepest strut", low=0.5, high=3),
    Parameter("cot_theta_max", "flattest strut", low=1, high=5),
)
CONCRETE_PARAMETERS = (
    Parameter("C_Rd_c", "coefficient of the shear resistance", low=0.03, high=0.3),
    Parameter("k_1", "factor on the axial stress", low=0, high=0.5),
    Parameter("v_min", "least shear strength", "MPa", low=0, high=10),
)
VARIABLES = (
    *_materials.VARIABLES,
    Variable("b", "mm"),
    Variable("h", "mm"),
    Variable("A_sw", "mm2"),
    Variable("s_w", "mm"),
    Variable("alpha", "deg", 45, 90),
    Variable("f_ywk", "MPa", 240, 600),
)
UNCERTAINTY = ModelUncertainty(mean=1.4, cov=0.25, source="JCSS Probabilistic Model Code, 3.9")


def without_links(x: Variables, code: Code, calc: Calc) -> Value:
    """Shear resistance of a member without shear reinforcement, 6.2.2(1)."""
    k = calc.let("k", np.minimum(1 + np.sqrt(200 / x.d), 2.0), "", "6.2.2(1)", "size effect")
    rho = calc.let("rho_l", np.minimum(x.A_sl / (x.b_w * x.d), 0.02), "", "6.2.2(1)")
    v = calc.let("v_Rd_c", code.C_Rd_c * k * np.cbrt(100 * rho * x.f_c_v), "MPa", "(6.2.a)")
    v = np.maximum(v, code.v_min)
    if np.any(x.N):
        sigma_cp = calc.let("sigma_cp", np.minimum(x.sigma_N, 0.2 * x.f_cd_v), "MPa", "6.2.2(1)")
        v = np.maximum(v + code.k_1 * sigma_cp, 0)
    return calc.let("V_Rd_c", v * x.b_w * x.d / 1000, "kN", "(6.2)", "resistance without links")


def inclination(x: Variables) -> tuple[Value, Value]:
    """Give cot(alpha) and sin(alpha), as plain numbers for upright links."""
    if np.all(x.alpha == 90):
        return 0, 1
    return np.cos(np.radians(x.alpha)) / np.sin(np.radians(x.alpha)), np.sin(np.radians(x.alpha))


def within_limits(calc: Calc, best: Value, low: Value, high: Value) -> Value:
    calc.require(low <= high, "cot_theta_min is above cot_theta_max")
    return calc.let(
        "cot_theta", np.minimum(np.maximum(best, low), high), "", "6.2.3(2)", "strut angle"
    )


def strut_angle(x: Variables, code: Code, calc: Calc) -> Value:
    """Give the user's strut angle, or else the permitted one nearest to the best."""
    low, high = code.cot_theta_min, code.cot_theta_max
    if "cot_theta_given" in x:
        best = x.cot_theta_given
        calc.refuse(
            (best < low - 1e-9) | (best > high + 1e-9),
            "links.cot_theta",
            "{given:g} is outside this code's range, {low:.3g} to {high:.3g}. "
            "Leave it out to have it optimised.",
            given=best,
            low=low,
            high=high,
        )
    else:
        links, struts = truss_strengths(x, code)
        best = np.sqrt(np.maximum(struts / links - 1, 1))
        best = calc.let("cot_theta_opt", best, text="links and struts fail together")
    return within_limits(calc, best, low, high)


def truss_strengths(x: Variables, code: Code) -> tuple[Value, Value]:
    """Give those of the links and of the struts, for each mm of the member."""
    area = x.A_sw_v if "A_sw_v" in x else x.A_sw
    links = area * x.f_ywd * inclination(x)[1] / x.s_w
    return links, code.alpha_cw * x.b_w * code.nu_1 * x.f_cd_v


def crossed(x: Variables, code: Code, calc: Calc, cot_theta: Value) -> Value:
    """Tell where every inclined crack meets a link. Elsewhere there is no truss."""
    meets = np.asarray(x.s_w <= lever_arm(x, code) * (cot_theta + inclination(x)[0]))
    calc.warn(~meets, "the links are so far apart that a crack can miss them, so they do not count")
    return meets


def truss(x: Variables, code: Code, calc: Calc, cot_theta: Value) -> tuple[Value, Value]:
    """Give the resistance of the links and that of the struts, 6.2.3."""
    cot_alpha, z = inclination(x)[0], lever_arm(x, code)
    links, struts = truss_strengths(x, code)
    calc.require(z <= x.d, "the lever arm z is greater than the effective depth")
    V_Rd_s = links * z * (cot_theta + cot_alpha) / 1000
    V_Rd_max = struts * z * (cot_theta + cot_alpha) / (1000 * (1 + cot_theta**2))
    upright = np.all(x.alpha == 90)
    return (
        calc.let("V_Rd_s", V_Rd_s, "kN", "(6.8)" if upright else "(6.13)", "links yield"),
        calc.let("V_Rd_max", V_Rd_max, "kN", "(6.9)" if upright else "(6.14)", "struts crush"),
    )


def with_concrete_term(
    x: Variables, code: Code, calc: Calc, V_Rd_c: Value, clause: str
) -> list[Limit]:
    """Verify shear, given the resistance without links."""
    V_Ed = x.V_Ed
    if "A_bot1" in x and "A_top1" in x:
        calc.warn(
            (x.M == 0) & (V_Ed > 0),
            "M is zero, so the face with less steel was taken as in tension, at the lesser d. "
            "Give M with its sign to choose the face",
        )
    crushing = 0.5 * x.b_w * x.d * code.nu * x.f_cd_v / 1000
    crushing = calc.let("V_max", crushing, "kN", "(6.5)", "upper limit without links")
    concrete = np.minimum(V_Rd_c, crushing)
    if "A_sw" not in x:
        if "element" in x and x.element == "beam":
            calc.warn(
                True, "there are no links, which 6.2.1(4) allows only in slabs and minor beams"
            )
        return [Limit(V_Ed, concrete, "kN", clause, "concrete without links")]
    cot_theta = strut_angle(x, code, calc)
    V_Rd_s, V_Rd_max = truss(x, code, calc, cot_theta)
    # Links need carry nothing where the concrete alone suffices, 6.2.1(3).
    V_Rd = np.maximum(concrete, np.minimum(V_Rd_s, V_Rd_max))
    V_Rd = np.where(crossed(x, code, calc, cot_theta), V_Rd, concrete)
    V_Rd = calc.let("V_Rd", V_Rd, "kN", "6.2.1", "shear resistance")
    by_truss = concrete < V_Rd
    calc.omit(by_truss & (x.alpha < 90), "inclined links resist V of one sign only")
    calc.omit(by_truss & (x.N > 0), "compression may shorten the lever arm z, 6.2.3(1)")
    crushes = V_Rd_max < V_Rd_s * (1 - 1e-9)
    return [
        Limit(V_Ed, V_Rd, "kN", clause, "concrete without links", applies=~by_truss),
        Limit(V_Ed, V_Rd, "kN", "6.2.3", "links yield", applies=by_truss & ~crushes),
        Limit(V_Ed, V_Rd, "kN", "6.2.3", "struts crush", applies=by_truss & crushes),
    ]


@BETWEEN_CHORDS
def shear(x: Variables, code: Code, calc: Calc) -> list[Limit]:
    """Shear resistance with or without links."""
    return with_concrete_term(x, code, calc, without_links(x, code, calc), "6.2.2")


SHEAR = ResistanceModel(
    name="en1992-shear",
    title="Shear",
    clause="6.2",
    function=shear,
    resists=("V",),
    variables=VARIABLES,
    parameters=(*CONCRETE_PARAMETERS, *TRUSS_PARAMETERS),
    uncertainty=UNCERTAINTY,
)
