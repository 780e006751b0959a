"""The factor beta on a punching force, EN 1992-1-1:2004 6.4.3."""

from __future__ import annotations

import numpy as np

from tiebar.plugin import Calc, Code, Parameter, Value, Variables
from tiebar_en1992._readings import REDUCED_PERIMETER

BETA = Parameter("beta_punching", "factor for eccentricity, approximate", low=1, high=2.5)


def eccentric(x: Variables) -> Value:
    return np.asarray((x.M_1 != 0) | (x.M_2 != 0))


def punching_force(x: Variables, calc: Calc) -> Value:
    return calc.let("V_Ed", abs(x.V), "kN", text="punching force")


def square_sides(x: Variables) -> tuple[Value, Value]:
    """Give the column's sides. A round one counts as the square of the same perimeter."""
    return (x.c_1, x.c_2) if x.section == "rectangular" else (np.pi * x.c_1 / 4,) * 2


def _reduction(x: Variables, calc: Calc) -> Value:
    """Give u1 over the reduced perimeter of an edge or corner column."""
    d, (c_1, c_2) = x.d, square_sides(x)
    side = np.minimum(1.5 * d, c_1 / 2)
    if x.position == "corner":
        whole, reduced = c_1 + c_2 + np.pi * d, side + np.minimum(1.5 * d, c_2 / 2) + np.pi * d
    else:
        whole, reduced = 2 * c_1 + c_2 + 2 * np.pi * d, 2 * side + c_2 + 2 * np.pi * d
    return whole / calc.let("u1_red", reduced, "mm", "Figure 6.20", "reduced perimeter")


def least_beta(x: Variables, code: Code, calc: Calc) -> Value:
    """Give the floor under beta, which the moments can only raise."""
    if "beta_given" in x:
        # Even with no moment, only 6.4.3(6) excuses an outer column from the reduced perimeter.
        outer = x.position != "interior"
        return np.maximum(x.beta_given, _reduction(x, calc)) if outer else x.beta_given
    calc.warn(
        ~eccentric(x),
        "beta is the approximate value, which needs a braced frame and spans within 25 % of each "
        "other. Otherwise give `beta` or the moments",
    )
    if REDUCED_PERIMETER.holds(x):
        return np.maximum(code.beta_punching, _reduction(x, calc))
    return code.beta_punching


def _k(ratio: Value, calc: Calc, name: str) -> Value:
    share = np.interp(np.asarray(ratio), [0.5, 1, 2, 3], [0.45, 0.6, 0.7, 0.8])
    return calc.let(name, share, "", "Table 6.1", "share of the moment that shear carries")


def _interior_force(x: Variables, calc: Calc, V: Value, u1: Value) -> Value:
    d = x.d
    if x.section == "circular":
        return V + 600 * np.pi * np.hypot(x.M_1, x.M_2) / (x.c_1 + 4 * d)  # (6.42)
    extra = 1800 * np.hypot(x.M_1 / (x.c_2 + 4 * d), x.M_2 / (x.c_1 + 4 * d))  # (6.43)
    extra = np.where(np.asarray((x.M_1 != 0) & (x.M_2 != 0)), extra, 0)
    for number, c_1, c_2, M in ((1, x.c_1, x.c_2, x.M_1), (2, x.c_2, x.c_1, x.M_2)):
        if np.any(M):
            W = c_1**2 / 2 + c_1 * c_2 + 4 * c_2 * d + 16 * d**2 + 2 * np.pi * d * c_1
            W = calc.let(f"W_{number}", W, "mm2", "(6.41)")
            extra = np.maximum(extra, 1000 * _k(c_1 / c_2, calc, f"k_M{number}") * abs(M) * u1 / W)
    return V + extra


def _along_edge(x: Variables, calc: Calc, u1: Value) -> Value:
    """Give what an edge column's moment along the edge adds to the force, (6.44)."""
    if x.position == "corner" or not np.any(x.M_2):
        return 0
    d, c_1, c_2 = x.d, x.c_1, x.c_2
    W = c_2**2 / 4 + c_1 * c_2 + 4 * c_1 * d + 8 * d**2 + np.pi * d * c_2
    W = calc.let("W_2", W, "mm2", "(6.45)")
    # 6.4.3(4) reads k at c1 / 2 c2. The moment's lever runs along c2, so the inverse is tried too.
    return 1000 * _k(np.maximum(c_1 / c_2, c_2 / c_1) / 2, calc, "k_M") * abs(x.M_2) * u1 / W


def _across_edge(x: Variables, calc: Calc, V: Value, u1: Value, number: int) -> Value:
    """Give what the eccentricity across a free edge adds to the force, by (6.39).

    Both the moment and W are taken about the centroid of the control perimeter. From the edge,
    that has straight sides of length c, then arcs, then a straight front.
    """
    c, front, M = x[f"c_{number}"], x[f"c_{3 - number}"], x[f"M_{number}"]
    sides, radius = 2 if x.position == "edge" else 1, 2 * x.d
    first_moment = sides * (c**2 / 2 + np.pi * radius * c / 2 + radius**2) + front * (c + radius)
    centre = calc.let(
        f"y_{number}", first_moment / u1, "mm", text="from the edge to the perimeter's centroid"
    )
    straight, curved = np.minimum(centre, c), np.maximum(centre - c, 0)
    turn = calc.let(f"phi_{number}", np.arcsin(curved / radius), text="arc before the centroid")
    arc = radius * (curved * turn - radius * (1 - np.cos(turn)))
    W = 2 * sides * (straight * (centre - straight / 2) + arc)
    W = calc.let(f"W_{number}", W, "mm2", "(6.40)")
    # Under uplift, either sign of the moment may be the one that is meant as outwards.
    inwards = np.where(np.asarray(x.V) < 0, -abs(M), M)
    moment = abs(V * (centre - c / 2) / 1000 - inwards)
    moment = calc.let(f"M_u{number}", moment, "kNm", "6.4.3(4)", "moment about that centroid")
    return 1000 * _k(c / front, calc, f"k_M{number}") * moment * u1 / W


def _outer_force(x: Variables, calc: Calc, V: Value, u1: Value) -> Value:
    force = V * _reduction(x, calc)
    across = (1, 2) if x.position == "corner" else (1,)
    outwards: Value = False
    for number in across:
        M = np.asarray(x[f"M_{number}"])
        outwards = outwards | np.where(np.asarray(x.V) < 0, M != 0, M < 0)
    if np.any(outwards):
        spread = V + sum(_across_edge(x, calc, V, u1, number) for number in across)
        force = np.where(outwards, np.maximum(spread, force), force)
    return force + _along_edge(x, calc, u1)


def lacks_formula(x: Variables) -> Value:
    """Tell where 6.4.3 says nothing of the moments."""
    if x.position == "interior":
        return False
    # With a moment inwards, beta is a multiple of V alone.
    inwards = (x.M_1 > 0) | ((x.M_2 > 0) & (x.position == "corner"))
    return eccentric(x) & np.asarray((x.section == "circular") | (inwards & (x.V == 0)))


def effective_force(x: Variables, code: Code, calc: Calc, u1: Value) -> Value:
    """Give beta times V, which a moment makes nonzero even where V is zero."""
    V, beta = punching_force(x, calc), least_beta(x, code, calc)
    interior, by_formula = x.position == "interior", eccentric(x)
    if not by_formula.any() or (not interior and x.section == "circular"):
        return calc.let("beta", beta, "", "6.4.3", "for eccentricity") * V
    force = (_interior_force if interior else _outer_force)(x, calc, V, u1)
    force = np.where(by_formula, np.maximum(force, beta * V), beta * V)
    force = calc.let("V_eff", force, "kN", "6.4.3", "with the moments")
    calc.let("beta", np.where(np.asarray(V) > 0, force / V, 1.0), "", "(6.39)", "for eccentricity")
    return force
