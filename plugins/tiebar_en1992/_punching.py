"""Punching, EN 1992-1-1:2004 6.4."""

from __future__ import annotations

import attrs
import numpy as np

from tiebar.plugin import Calc, Code, Limit, Parameter, ResistanceModel, Value, Variable, Variables
from tiebar_en1992 import _materials, _shear
from tiebar_en1992._eccentricity import BETA, effective_force, lacks_formula, square_sides
from tiebar_en1992._readings import REDUCED_PERIMETER
from tiebar_en1992._scope import where_set, withhold
from tiebar_en1992._slab_column import perimeter

NO_FORMULA = (
    "there is no formula for these moments. Leave them out, and give a `beta` that covers them"
)
VARIABLES = (*_materials.VARIABLES, Variable("d", "mm"), Variable("f_ywk", "MPa", 240, 600))


def _face_perimeter(x: Variables) -> Value:
    if x.position == "interior":
        return perimeter(x, 0)
    c_1, c_2 = square_sides(x)
    if x.position == "edge":
        return c_2 + np.minimum(3 * x.d, 2 * c_1)
    return np.minimum(3 * x.d, c_1 + c_2)


def concrete_strength(x: Variables, code: Code, calc: Calc) -> Value:
    k = calc.let("k", np.minimum(1 + np.sqrt(200 / x.d), 2.0), "", "6.4.4(1)", "size effect")
    rho = calc.let("rho_l", np.minimum(x.rho, code.rho_l_max), "", "6.4.4(1)")
    v = np.maximum(code.C_Rd_c * k * np.cbrt(100 * rho * x.f_c_v), code.v_min)
    if "sigma_cp" in x:
        v = np.maximum(v + code.k_1 * np.minimum(x.sigma_cp, 0.2 * x.f_cd_v), 0)
    return calc.let("v_Rd_c", v, "MPa", "(6.47)", "resistance without links")


def well_placed(x: Variables, calc: Calc) -> Value:
    """Tell where no punching crack can pass between the perimeters."""
    placed = np.asarray((x.n_r >= 2) & (x.s_r <= 0.75 * x.d) & (x.s_0 <= 0.5 * x.d))
    calc.warn(
        ~placed,
        "the links do not count: they need two perimeters or more, the first within 0.5 d of the "
        "column and the others at most 0.75 d apart",
    )
    return placed


def reinforced_limits(plain: Limit, inner: Limit, outer: Limit, counts: Value) -> list[Limit]:
    """The slab holds if it does so without its links, or else both through and beyond them."""
    ratios = [np.asarray(limit.effect / limit.resistance) for limit in (plain, inner, outer)]
    helps = counts & (np.maximum(ratios[1], ratios[2]) < ratios[0])
    return [
        attrs.evolve(plain, applies=~helps),
        *(attrs.evolve(one, applies=helps) for one in (inner, outer)),
    ]


def withhold_uplift(x: Variables, calc: Calc, limits: list[Limit], needs_steel: Value) -> None:
    """Under uplift the other face is in tension, and its steel is not known."""
    if "equal_faces" not in x:
        reason = "V is negative, so the other face is in tension. Check it with its own d and rho"
        withhold(calc, limits, (x.V < 0) & needs_steel, reason)


def _with_links(
    x: Variables, code: Code, calc: Calc, plain: Limit, force: Value, u1: Value
) -> list[Limit]:
    v_Ed, v_Rd_c = plain.effect, plain.resistance
    f_ef = calc.let("f_ywd_ef", np.minimum(250 + 0.25 * x.d, x.f_ywd), "MPa", "6.4.5(1)")
    count = np.minimum(1.5 * x.d / x.s_r, x.n_r)
    count = calc.let("n_w", count, "", "(6.52)", "perimeters that a crack crosses")
    steel = count * x.A_sw * f_ef * _shear.inclination(x)[1] / (code.k_sw * u1 * x.d)
    v_Rd_cs = 0.75 * v_Rd_c + steel
    if np.any(code.k_max):
        v_Rd_cs = np.minimum(v_Rd_cs, where_set(code.k_max, code.k_max * v_Rd_c))
    if not np.all(code.k_max):
        message = (
            "v_Ed is over 1.5 v_Rd,c, the limit that amendment A1:2014 recommends. Set k_max to "
            "apply it"
        )
        calc.warn((code.k_max == 0) & (v_Ed > 1.5 * v_Rd_c), message)
    v_Rd_cs = calc.let("v_Rd_cs", v_Rd_cs, "MPa", "(6.52)", "resistance with links")
    v_Rd_out = code.v_Rd_c_out if "sigma_cp" in x else code.get("v_Rd_c_out", sigma_cp=0.0)
    calc.let("u_out_ef", 1000 * force / (v_Rd_out * x.d), "mm", "(6.54)", "perimeter needed")
    reach = calc.let("a_out", x.s_0 + (x.n_r - 1) * x.s_r + 1.5 * x.d, "mm", "6.4.5(4)")
    u_out = calc.let("u_out", perimeter(x, reach), "mm", "6.4.5(4)", "perimeter beyond the links")
    v_out = calc.let("v_Ed_out", 1000 * force / (u_out * x.d), "MPa")
    return reinforced_limits(
        plain,
        Limit(v_Ed, v_Rd_cs, "MPa", "6.4.5(1)", "through the links"),
        Limit(v_out, v_Rd_out, "MPa", "6.4.5(4)", "beyond the links"),
        well_placed(x, calc),
    )


@REDUCED_PERIMETER
def punching(x: Variables, code: Code, calc: Calc) -> list[Limit]:
    """Shear stress at the basic control perimeter, at the column's face and beyond the links."""
    u0 = calc.let("u0", _face_perimeter(x), "mm", "6.4.5(3)", "perimeter at the column")
    u1 = calc.let("u1", perimeter(x, 2 * x.d), "mm", "6.4.2", "basic control perimeter")
    force = effective_force(x, code, calc, u1)
    v_Ed = calc.let("v_Ed", 1000 * force / (u1 * x.d), "MPa", "(6.38)")
    limits = [Limit(v_Ed, concrete_strength(x, code, calc), "MPa", "6.4.4", "without links")]
    if "A_sw" in x:
        limits = _with_links(x, code, calc, limits[0], force, u1)
    v_face = calc.let("v_Ed_0", 1000 * force / (u0 * x.d), "MPa", "(6.53)", "at the column's face")
    limits.append(Limit(v_face, code.v_Rd_max, "MPa", "6.4.5(3)", "crushing at the column"))
    withhold(calc, limits, lacks_formula(x), NO_FORMULA)
    if np.any(x.V < 0):
        relief = code.k_1 * np.minimum(x.sigma_cp, 0) if "sigma_cp" in x else 0
        withhold_uplift(x, calc, limits, v_Ed > code.v_min + relief)
    return limits


def punching_links(x: Variables, code: Code, calc: Calc) -> list[Limit]:
    """Spacing and least size of the legs, 9.4.3. Each perimeter has the same number."""
    if "A_sw" not in x:
        return []
    limits = [
        Limit(2, x.n_r, "", "9.4.3(1)", "least number of perimeters"),
        Limit(x.s_r, 0.75 * x.d, "mm", "9.4.3(1)", "spacing of perimeters"),
        Limit(x.s_0, 0.5 * x.d, "mm", "9.4.3(4)", "first perimeter"),
    ]
    if "n_legs" not in x:
        calc.omit(True, "the size and the number of the legs need links.diameter")
        return limits
    last = x.s_0 + (x.n_r - 1) * x.s_r
    within = np.floor(np.maximum(np.asarray((2 * x.d - x.s_0) / x.s_r), 0) + 1e-9)
    within = calc.solved(
        "n_in", np.minimum(within + 1, np.asarray(x.n_r)), text="perimeters within 2 d"
    )
    inner = perimeter(x, x.s_0 + (within - 1) * x.s_r) / x.n_legs
    inner = calc.let("s_t_in", inner, "mm", text="spacing of the legs there")
    outer = calc.let(
        "s_t_out", perimeter(x, last) / x.n_legs, "mm", text="and in the last perimeter"
    )
    angle = np.radians(x.alpha)
    ratio = np.pi * x.phi_w_least**2 / 4 * (1.5 * np.sin(angle) + np.cos(angle)) / (x.s_r * outer)
    least = 0.08 * np.sqrt(x.f_ck) / x.f_ywk
    return [
        *limits,
        Limit(inner, 1.5 * x.d, "mm", "9.4.3(1)", "legs within 2 d"),
        Limit(outer, 2 * x.d, "mm", "9.4.3(1)", "legs beyond 2 d"),
        Limit(least, calc.let("rho_w", ratio, "", "(9.11)"), "", "9.4.3(2)", "least leg"),
    ]


PUNCHING = ResistanceModel(
    name="en1992-punching",
    title="Punching",
    clause="6.4",
    function=punching,
    resists=("V", "M_1", "M_2"),
    variables=VARIABLES,
    parameters=(
        *_shear.CONCRETE_PARAMETERS,
        _shear.NU,
        BETA,
        Parameter("rho_l_max", "greatest steel ratio that counts", low=0, high=0.04),
        Parameter("v_Rd_max", "crushing strength at the column", "MPa", low=0),
        Parameter("k_max", "limit on v_Rd,cs over v_Rd,c; 0 for none", low=0, high=3),
        Parameter("k_sw", "factor on the links needed in each perimeter", low=1, high=4),
        Parameter("v_Rd_c_out", "strength beyond the links", "MPa", low=0),
    ),
    uncertainty=_shear.UNCERTAINTY,
)
PUNCHING_LINKS = ResistanceModel(
    name="en1992-punching-links",
    title="Spacing of punching reinforcement",
    clause="9.4.3",
    function=punching_links,
    situations=(),
    deterministic=True,
)
