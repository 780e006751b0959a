"""Moments that compression adds: imperfections and nominal curvature, EN 1992-1-1 5.2 and 5.8."""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce

import attrs
import numpy as np

from tiebar.plugin import Calc, Code, Parameter, Value, Variables
from tiebar_en1992._beam_geometry import layers, second_moment
from tiebar_en1992._readings import LOAD_ACROSS

Let = Callable[[str, Value, str, str, str], Value]

PARAMETERS = (
    Parameter("theta_0", "basic inclination", low=0, high=0.02),
    Parameter("lambda_lim", "slenderness below which second-order effects are ignored", low=0),
    Parameter("c_curvature", "factor for the distribution of curvature", low=8, high=12),
)
# The creep ratio for which A = 0.7, the value that 5.8.3.1(1) gives when creep is not known.
_UNKNOWN_CREEP = (1 / 0.7 - 1) / 0.2


@attrs.frozen(eq=False)
class Column:
    """What both directions share."""

    N: Value
    n: Value
    omega: Value
    phi_ef: Value
    theta_i: Value
    K_r: Value


@attrs.frozen(eq=False)
class Moments:
    leaning: Value
    """With the imperfection in its plane."""
    straight: Value
    imperfection: Value


def is_skew(x: Variables) -> Value:
    """Tell where a round column has moments about both axes, which are then no axes of its own."""
    y, z = (
        sum(abs(np.asarray(x[f"M_{axis}{end}"])) for end in ("", "_top", "_bottom")) > 0
        for axis in "yz"
    )
    return y & z & (x.section == "circular")


def column_state(x: Variables, code: Code, calc: Calc) -> Column:
    return _state(x, code, calc, x.A_s, x.l, x.creep if "creep" in x else None)


def _state(x: Variables, code: Code, calc: Calc, A_s: Value, l: Value, creep: Value) -> Column:
    N = calc.let("N_Ed", np.maximum(x.N, 0), "kN", text="compression")
    n = calc.let("n", 1000 * N / (x.A_c * x.f_cd), "", "5.8.3.1(1)", "relative axial force")
    omega = calc.let("omega", A_s * x.f_yd / (x.A_c * x.f_cd), "", "5.8.3.1(1)", "steel ratio")
    text = "effective creep ratio" + (", assumed" if creep is None else "")
    phi_ef = calc.let("phi_ef", _UNKNOWN_CREEP if creep is None else creep, "", "5.8.4", text)
    alpha_h = calc.let("alpha_h", np.clip(2 / np.sqrt(l / 1000), 2 / 3, 1), "", "5.2(5)")
    theta_i = calc.let("theta_i", code.theta_0 * alpha_h, "", "(5.1)", "inclination")
    K_r = calc.let("K_r", np.clip((1 + omega - n) / (1 + omega - 0.4), 0, 1), "", "(5.36)")
    return Column(N, n, omega, phi_ef, theta_i, K_r)


def _effective_length(x: Variables, axis: str) -> tuple[Value, str]:
    if f"l_given_{axis}" in x:
        return x[f"l_given_{axis}"], ""
    if f"k1_{axis}" not in x:
        return x.l, "Figure 5.7"  # braced and pinned, the longest that a braced column can be
    k1, k2 = x[f"k1_{axis}"], x[f"k2_{axis}"]
    if x[f"braced_{axis}"]:
        return 0.5 * x.l * np.sqrt((1 + k1 / (0.45 + k1)) * (1 + k2 / (0.45 + k2))), "(5.15)"
    frame, ends = np.sqrt(1 + 10 * k1 * k2 / (k1 + k2)), (1 + k1 / (1 + k1)) * (1 + k2 / (1 + k2))
    return x.l * np.maximum(frame, ends), "(5.16)"


def _end_moments(x: Variables, axis: str) -> tuple[Value, Value]:
    whole, *ends = (
        x[f"M_{axis}{end}"] if np.any(x[f"M_{axis}{end}"]) else 0.0
        for end in ("", "_top", "_bottom")
    )
    top, bottom = (whole + end for end in ends)
    # A load across the column bends it between the ends, and must not cancel the moments at them.
    opposed = np.asarray((whole * ends[0] < 0) | (whole * ends[1] < 0))
    if not opposed.any():
        return top, bottom
    greatest = reduce(np.maximum, map(abs, (top, bottom, *ends)))
    return np.where(opposed, greatest, top), np.where(opposed, greatest, bottom)


def least_eccentricity(depth: Value) -> Value:
    return np.maximum(depth / 30, 20)


def _limit(code: Code, column: Column, r_m: Value) -> Value:
    n = np.where(np.asarray(column.n) > 1e-6, column.n, 1e-6)
    return code.get("lambda_lim", phi_ef=column.phi_ef, omega=column.omega, r_m=r_m, n=n)


def _second_order(
    x: Variables, code: Code, let: Let, column: Column, l_0: Value, slenderness: Value, d: Value
) -> Value:
    K_phi = np.maximum(1 + (0.35 + x.f_ck / 200 - slenderness / 150) * column.phi_ef, 1)
    K_phi = let("K_phi", K_phi, "", "(5.37)", "for creep")
    bend = let("kappa", column.K_r * K_phi * x.f_yd / (x.E_s * 0.45 * d), "1/mm", "(5.34)", "")
    e_2 = let("e_2", bend * l_0**2 / code.c_curvature, "mm", "(5.33)", "deflection")
    return column.N * e_2 / 1000


def free_length(x: Variables) -> Value:
    """Give a beam's span, or twice a cantilever's."""
    return 2 * x.l_eff if "support" in x and x.support == "cantilever" else x.l_eff


def beam_second_order(x: Variables, code: Code, calc: Calc) -> Value:
    """Give what compression adds to a beam's moment, in the plane of its loads."""

    def let(name: str, value: Value, unit: str, clause: str, text: str) -> Value:
        return calc.let(f"{name}_y", value, unit, clause, text)

    A_s = sum(x[f"A_{tag}"] for _, tag in layers(x))
    creep = np.maximum(x.creep, _UNKNOWN_CREEP) if np.any(x.creep > _UNKNOWN_CREEP) else None
    beam = _state(x, code, calc, A_s, x.l_eff, creep)
    l_0 = let("l_0", free_length(x), "mm", "Figure 5.7", "effective length, about y")
    slenderness = l_0 / np.sqrt(second_moment(x) / x.A_c)
    slenderness = let("lambda", slenderness, "", "(5.14)", "slenderness")
    slender = slenderness > let("lambda_lim", _limit(code, beam, 1.0), "", "5.8.3.1(1)", "")
    M_i = let("M_i", beam.N * beam.theta_i * l_0 / 2000, "kNm", "(5.2)", "from the imperfection")
    if not np.any(slender):
        return M_i
    spread = sum(x[f"A_{tag}"] * (x.h / 2 - x[f"a_{tag}"]) ** 2 for _, tag in layers(x))
    i_s = let("i_s", np.sqrt(spread / A_s), "mm", "5.8.8.3(2)", "radius of gyration of the bars")
    d = let("d", x.h / 2 + i_s, "mm", "(5.35)", "")
    M_2 = _second_order(x, code, let, beam, l_0, slenderness, d)
    added = np.where(slender, M_2, 0.0) + M_i
    return let("M_2", added, "kNm", "(5.2), (5.33)", "second-order moment, with the imperfection")


def design_moments(
    x: Variables, code: Code, calc: Calc, column: Column, axis: str, i_s: Value
) -> Moments:
    """Give the design moments about one axis."""

    def let(name: str, value: Value, unit: str = "", clause: str = "", text: str = "") -> Value:
        return calc.let(f"{name}_{axis}", value, unit, clause, text)

    depth, braced, N = x.h if axis == "y" else x.b, x[f"braced_{axis}"], column.N
    length, clause = _effective_length(x, axis)
    l_0 = let("l_0", length, "mm", clause, f"effective length, about {axis}")
    message = f"{axis}.effective_length is under half the length, so something must hold it between"
    calc.warn(l_0 < x.l / 2, message)
    radius = depth / np.sqrt(12) if x.section == "rectangular" else depth / 4
    slenderness = let("lambda", l_0 / radius, "", "(5.14)", "slenderness")
    top, bottom = _end_moments(x, axis)
    greater = np.asarray(abs(top) >= abs(bottom))
    M_02 = let(
        "M_02", np.abs(np.where(greater, top, bottom)), "kNm", "5.8.8.2(2)", "greater end moment"
    )
    lesser = np.abs(np.where(greater, bottom, top))
    M_01 = np.where(np.asarray(top * bottom) < 0, -lesser, lesser)
    M_01 = let("M_01", M_01, "kNm", "5.8.8.2(2)", "the other; negative in double curvature")
    M_i = let("M_i", N * column.theta_i * l_0 / 2000, "kNm", "(5.2)", "from the imperfection")
    # Over a buckling length far beyond its own, its end moments lie between the ends.
    between = is_skew(x) | np.asarray(l_0 > 1.25 * x.l)
    # A load across the column, or an imperfection that outweighs the ends, bends it most between.
    by_ends = (M_i < M_02) & np.asarray(x[f"M_{axis}"] == 0) & ~between
    r_m = np.where(by_ends, (M_01 + M_i) / (M_02 + M_i), 1.0) if braced else 1.0
    limit = _limit(code, column, let("r_m", r_m, "", "5.8.3.1(1)", "moment ratio"))
    slender = slenderness > let("lambda_lim", limit, "", "5.8.3.1(1)")
    M_2: Value = 0.0
    if np.any(slender):
        i_s = let("i_s", i_s, "mm", "5.8.8.3(2)", "radius of gyration of the bars")
        d = let("d", depth / 2 + i_s, "mm", "(5.35)")
        M_2 = _second_order(x, code, let, column, l_0, slenderness, d)
    M_2 = let("M_2", np.where(slender, M_2, 0.0), "kNm", "(5.33)", "second-order moment")
    M_0e = np.maximum(0.6 * M_02 + 0.4 * M_01, 0.4 * M_02) if braced else M_02
    if LOAD_ACROSS.holds(x):
        between = between | np.asarray(x[f"M_{axis}"] != 0)
    if braced and np.any(between):
        M_0e = np.where(between, M_02, M_0e)
    M_0e = let("M_0e", M_0e, "kNm", "(5.32)", "equivalent first-order moment")
    straight = reduce(np.maximum, (M_02, M_0e + M_2, abs(M_01) + M_2 / 2))
    straight = let("M_Ed0", straight, "kNm", "5.8.8.2", "without the imperfection")
    e_0 = let("e_0", least_eccentricity(depth), "mm", "6.1(4)", "least eccentricity")
    leaning = np.maximum(straight + M_i, N * e_0 / 1000)
    return Moments(let("M_Ed", leaning, "kNm", "(5.31)", "with the imperfection"), straight, M_i)
