"""Shear without links, and punching, EN 1992-1-1:2023 8.2 and 8.4."""

from __future__ import annotations

import attrs
import numpy as np

from tiebar.plugin import Calc, Code, Limit, Parameter, Value, Variables
from tiebar_en1992 import _eccentricity, _punching, _shear
from tiebar_en1992._readings import BETWEEN_CHORDS, REDUCED_PERIMETER
from tiebar_en1992._scope import withhold
from tiebar_en1992._slab_column import perimeter

_GAMMA_V = Parameter(
    "gamma_V", "partial factor for shear without links", low=1, high=3, partial_factor=True
)


def _roughness(x: Variables, calc: Calc) -> Value:
    value = np.minimum(16 + x.D_lower * np.minimum((60 / x.f_ck) ** 2, 1), 40)
    return calc.let("d_dg", value, "mm", "8.2.1(4)", "roughness of the crack")


def _least_strength(x: Variables, code: Code, calc: Calc, d_dg: Value) -> Value:
    # More real steel strength must not lower it, so f_yd is that of the grade.
    least = 11 / code.gamma_V * np.sqrt(x.f_c * code.gamma_s * d_dg / (x.f_yk * x.d))
    return calc.let("tau_Rdc_min", least, "MPa", "(8.20)")


@BETWEEN_CHORDS
def shear(x: Variables, code: Code, calc: Calc) -> list[Limit]:
    """Shear, with the second generation's resistance without links."""
    d_dg = _roughness(x, calc)
    rho = calc.let("rho_l", x.A_sl / (x.b_w * x.d), "", "(8.28)")
    depth = x.d
    if np.any(x.N):
        # (8.31), with a_cs |V| written out, and with compression positive.
        lever = np.maximum(1000 * abs(x.M), x.V_Ed * x.d) if "M" in x else x.V_Ed * x.d
        k_vp = np.where(np.asarray(lever) > 0, np.maximum(1 - x.N * x.d / (3 * lever), 0.1), 1.0)
        if "M" not in x:  # a column's moment is not known here, so compression is not counted on
            k_vp = np.maximum(k_vp, 1)
        depth = calc.let("k_vp", k_vp, "", "(8.31)", "for the axial force") * x.d
    tau = 0.66 / code.gamma_V * np.cbrt(100 * rho * x.f_c * d_dg / depth)
    least = _least_strength(x, code, calc, d_dg)
    tau = np.where(np.asarray(x.N) < 0, tau, np.maximum(tau, least))
    tau = calc.let("tau_Rd_c", tau, "MPa", "(8.27)")
    calc.require(code.z <= x.d, "the lever arm z is greater than the effective depth")
    V_Rd_c = calc.let(
        "V_Rd_c", tau * x.b_w * code.z / 1000, "kN", "(8.18)", "resistance without links"
    )
    return _shear.with_concrete_term(x, code, calc, V_Rd_c, "8.2.2")


def _effective_force(x: Variables, code: Code, calc: Calc) -> Value:
    V, beta = _eccentricity.punching_force(x, calc), _eccentricity.least_beta(x, code, calc)
    beta, eccentric = np.maximum(beta, 1.05), _eccentricity.eccentric(x)
    if not eccentric.any() or x.position != "interior":
        return calc.let("beta_e", beta, "", "Table 8.3", "for eccentricity") * V
    b_b = calc.let("b_b", np.sqrt((x.c_1 + x.d) * (x.c_2 + x.d)), "mm", "Table 8.3")
    force = np.maximum(V + 1100 * np.hypot(x.M_1, x.M_2) / b_b, beta * V)
    return calc.let(
        "V_eff", np.where(eccentric, force, beta * V), "kN", "Table 8.3", "with the moments"
    )


@REDUCED_PERIMETER
def punching(x: Variables, code: Code, calc: Calc) -> list[Limit]:
    """Shear stress half a depth from the column."""
    d, d_dg = x.d, _roughness(x, calc)
    # Long sides carry shear mainly at their ends, so only 3 d of each counts.
    b_0 = calc.let("b_0", perimeter(x, 0, 3 * d), "mm", "8.4.2", "perimeter at the column")
    b_05 = calc.let("b_05", perimeter(x, d / 2, 3 * d), "mm", "8.4.2", "control perimeter")
    tau_Ed = calc.let(
        "tau_Ed", 1000 * _effective_force(x, code, calc) / (b_05 * d), "MPa", "(8.92)"
    )
    k_pb = calc.let("k_pb", np.clip(3.6 * np.sqrt(1 - b_0 / b_05), 1, 2.5), "", "(8.96)")
    if "sigma_cp" in x:
        calc.require(x.sigma_cp >= 0, "tension in the slab is not covered; compression is ignored")
    tau = np.minimum(0.6 * k_pb * np.cbrt(100 * x.rho * x.f_c * d_dg / d), 0.5 * np.sqrt(x.f_c))
    tau_Rd_c = calc.let("tau_Rd_c", tau / code.gamma_V, "MPa", "(8.94)", "resistance without links")
    plain = Limit(tau_Ed, tau_Rd_c, "MPa", "8.4.3", "without links")
    limits = _with_links(x, code, calc, plain, b_0, b_05) if "A_sw" in x else [plain]
    unclear = _eccentricity.eccentric(x) & (x.position != "interior")
    withhold(calc, limits, unclear, _punching.NO_FORMULA)
    if np.any(x.V < 0):
        _punching.withhold_uplift(x, calc, limits, tau_Ed > _least_strength(x, code, calc, d_dg))
    return limits


def _with_links(
    x: Variables, code: Code, calc: Calc, plain: Limit, b_0: Value, b_05: Value
) -> list[Limit]:
    d, tau_Ed, tau_Rd_c = x.d, plain.effect, plain.resistance
    eta_c = calc.let("eta_c", np.minimum(tau_Rd_c / tau_Ed, 1), "", "8.4.4")
    rho_w = calc.let("rho_w", x.A_sw * _shear.inclination(x)[1] / (x.s_r * b_05), "", "8.4.4")
    tau_Rd_cs = np.maximum(eta_c * tau_Rd_c + code.eta_s * rho_w * x.f_ywd, rho_w * x.f_ywd)
    tau_Rd_cs = calc.let("tau_Rd_cs", tau_Rd_cs, "MPa", "8.4.4", "resistance with links")
    eta_sys = np.maximum((0.7 if x.studs else 0.5) + 0.63 * (b_0 / d) ** 0.25, 1)
    most = calc.let(
        "tau_Rd_max",
        calc.let("eta_sys", eta_sys, "", "(8.110), (8.111)") * tau_Rd_c,
        "MPa",
        "(8.109)",
    )
    d_out = calc.let("d_out", d - x.c_w, "mm", "(8.108)", "depth that the legs enclose")
    reach = x.s_0 + (x.n_r - 1) * x.s_r + d_out / 2
    calc.let("b_05_out", perimeter(x, reach, 3 * d), "mm", "8.4.4", "perimeter beyond the links")
    return _punching.reinforced_limits(
        plain,
        Limit(tau_Ed, np.minimum(tau_Rd_cs, most), "MPa", "8.4.4", "through the links"),
        Limit(tau_Ed, code.tau_Rd_out, "MPa", "8.4.4", "beyond the links"),
        _punching.well_placed(x, calc),
    )


SHEAR = attrs.evolve(
    _shear.SHEAR,
    name="en1992-2023-shear",
    clause="EN 1992-1-1:2023, 8.2",
    function=shear,
    parameters=(_GAMMA_V, *_shear.TRUSS_PARAMETERS),
)
PUNCHING = attrs.evolve(
    _punching.PUNCHING,
    name="en1992-2023-punching",
    clause="EN 1992-1-1:2023, 8.4",
    function=punching,
    parameters=(
        _GAMMA_V,
        _eccentricity.BETA,
        Parameter("eta_s", "share of their strength that the legs reach", low=0, high=1),
        Parameter(
            "tau_Rd_out", "resistance beyond the links, at the control perimeter", "MPa", low=0
        ),
    ),
)
