"""Torsion with shear and bending, EN 1992-1-1 6.3. The web alone resists it."""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce

import numpy as np

from tiebar.numerics import find_root
from tiebar.plugin import Calc, Code, Limit, ResistanceModel, Value, Variables
from tiebar_en1992 import _shear
from tiebar_en1992._beam_geometry import FACES, face_cover_axis, tags
from tiebar_en1992._bending import design_moment, load_ratio
from tiebar_en1992._readings import BETWEEN_CHORDS, FLANGE_STRAIN, lever_arm

Wall = tuple[Value, Value, Value]
"""t_ef, A_k and u_k."""
Web = tuple[Variables, Code]
"""The setting of the check of shear, which the terms in V take."""
_OF_SHEAR = "limit in the check of shear"


def thin_wall(x: Variables, calc: Calc) -> Wall:
    axes = (face_cover_axis(x, face) for face in FACES if tags(x, face))
    t_ef = np.maximum(x.b * x.h / (2 * (x.b + x.h)), 2 * reduce(np.maximum, axes))
    t_ef = calc.let("t_ef", t_ef, "mm", "6.3.2(1)", "thickness of the equivalent wall")
    b_k, h_k = x.b - t_ef, x.h - t_ef
    if np.any(2 * t_ef > np.minimum(x.b, x.h)):
        # The centre line stays at the bars, though opposite walls cannot overlap.
        b_k, h_k = np.maximum(b_k, 0), np.maximum(h_k, 0)
        t_ef = np.minimum(t_ef, np.minimum(x.b, x.h) / 2)
        t_ef = calc.let("t_wall", t_ef, "mm", text="the same, within half the section")
    A_k = calc.let("A_k", b_k * h_k, "mm2", "6.3.2(1)", "area within its centre line")
    return t_ef, A_k, calc.let("u_k", 2 * (b_k + h_k), "mm", "6.3.2(3)", "its perimeter")


def _concrete_share(x: Variables, web: Web, calc: Calc, T_Ed: Value, wall: Wall) -> Value:
    t_ef, A_k, _ = wall
    tau = x.f_ctd
    if np.any(x.N < 0):
        tau = np.sqrt(np.maximum(tau**2 + np.minimum(x.sigma_N, 0) * tau, 0))
        tau = calc.let(
            "tau_cr", tau, "MPa", text="shear stress at cracking, with the axial tension"
        )
    T_Rd_c = calc.let("T_Rd_c", 2 * A_k * t_ef * tau / 1e6, "kNm", "6.3.2(5)", "cracking torque")
    V_Rd_c = _shear.without_links(*web, calc)
    shear = np.where(np.asarray(x.V) != 0, web[0].V_Ed / V_Rd_c, 0)
    return calc.let("eta_c", T_Ed / T_Rd_c + shear, "", "(6.31)", "concrete alone")


def cracks(x: Variables, code: Code) -> Value:
    """Tell where (6.31) is exceeded, so that torsion needs its links and bars."""
    twisted = np.asarray(x.T) != 0
    if not twisted.any():
        return twisted
    x, code = code.for_check("torsion", calc := Calc())
    web = code.for_check("shear", calc)
    return twisted & ~(_concrete_share(x, web, calc, abs(x.T), thin_wall(x, calc)) <= 1)


def _link_torque(x: Variables, calc: Calc, A_k: Value) -> Value:
    # Of mixed legs, the thinnest may be the outer ones.
    leg = calc.let("A_leg", np.pi * x.phi_w_least**2 / 4, "mm2", text="one leg of a link")
    return 2 * A_k * leg * x.f_ywd / (x.s_w * 1e6)


def _pull(T_Ed: Value, wall: Wall) -> Value:
    _, A_k, u_k = wall
    return 1000 * T_Ed * u_k / (2 * A_k)


def demands(x: Variables, calc: Calc) -> tuple[Value, Value]:
    """Give the links' utilisation and the pull on the bars (kN), both at cot(theta) = 1."""
    wall = thin_wall(x, calc)
    return abs(x.T) / _link_torque(x, calc, wall[1]), _pull(abs(x.T), wall)


def _chords(x: Variables, code: Code) -> Callable[[Value], Value]:
    """Give the section's load ratio as a function of a pull at the centre of the web."""
    N, M, below = (np.asarray(value) for value in (x.N, design_moment(code), x.h / 2 - x.y_g))
    return lambda N_T: load_ratio(code, N - N_T, M + N_T * below / 1000)


def _best_angle(
    x: Variables, code: Code, pull: Value, low: Value, high: Value, links: Value, struts: Value
) -> Value:
    """Find the angle at which what gains from a flatter strut is as loaded as what loses.

    The links gain and the struts lose. So do the chords, unless the pull relieves a compression.
    Their utilisation is convex in cot(theta), so the line between its ends is on the safe side.
    """
    _, pull, low, high, links, struts = np.broadcast_arrays(
        np.atleast_1d(np.asarray(x.N)), *map(np.asarray, (pull, low, high, links, struts))
    )
    first, last = map(_chords(x, code), (pull * low, pull * high))

    def excess(share: Value, rows: Value) -> Value:
        cot = low[rows] + share * (high[rows] - low[rows])
        chords = first[rows] + share * (last[rows] - first[rows])
        relieved = last[rows] < first[rows]
        losing = np.maximum(struts[rows] * (cot + 1 / cot), np.where(relieved, 0, chords))
        return losing - np.maximum(links[rows] / cot, np.where(relieved, chords, 0))

    zero = np.zeros(len(pull))
    share = find_root(excess, zero, zero + 1, 1e-8)
    share = np.where(np.isnan(share), excess(zero, slice(None)) < 0, share)
    return low + share * (high - low)


def _truss(x: Variables, code: Code, web: Web, calc: Calc, T_Ed: Value, wall: Wall) -> list[Value]:
    """Give the utilisation of the struts, of the links and of the chords."""
    t_ef, A_k, _ = wall
    V_Ed = web[0].V_Ed
    links, struts = _shear.truss_strengths(*web)
    # Both share one angle, so it must suit both.
    low, high = code.cot_theta_min, code.cot_theta_max
    plain = code.for_check("shear", Calc())[1]
    if np.any((plain.cot_theta_min > low) | (plain.cot_theta_max < high)):
        low = np.maximum(low, calc.solved("cot_theta_min_V", plain.cot_theta_min, text=_OF_SHEAR))
        high = np.minimum(high, calc.solved("cot_theta_max_V", plain.cot_theta_max, text=_OF_SHEAR))
    link_torque, pull = _link_torque(x, calc, A_k), _pull(T_Ed, wall)
    strut_torque = 2 * code.nu * code.alpha_cw * x.f_cd_v * A_k * t_ef / 1e6
    if "cot_theta_given" in x:
        best = x.cot_theta_given
    else:
        shear = 1000 * V_Ed / lever_arm(*web)
        shares = (T_Ed / link_torque + shear / links, T_Ed / strut_torque + shear / struts)
        best = _best_angle(x, code, pull, low, high, *shares)
        best = calc.solved("cot_theta_opt", best, text="gives the least utilisation")
    cot = _shear.within_limits(calc, best, low, high)
    V_Rd_s, V_Rd_max = _shear.truss(*web, calc, cot)
    T_Rd_max = calc.let(
        "T_Rd_max", strut_torque * cot / (1 + cot**2), "kNm", "(6.30)", "struts crush"
    )
    T_Rd_s = calc.let("T_Rd_s", link_torque * cot, "kNm", "6.3.2(2)", "outer legs yield")
    N_T = calc.let("N_T", pull * cot, "kN", "(6.28)", "pull on the longitudinal bars")
    calc.let("A_sl_T", 1000 * N_T / x.f_yd, "mm2", "(6.28)", "longitudinal steel that it takes")
    chords = _chords(x, code)(np.asarray(N_T))
    return [
        calc.let("eta_max", T_Ed / T_Rd_max + V_Ed / V_Rd_max, "", "(6.29)", "struts"),
        calc.let("eta_w", T_Ed / T_Rd_s + V_Ed / V_Rd_s, "", "6.3.2(2)", "links"),
        calc.solved("eta_l", chords, "", "6.3.2(3)", "section under M, N and N_T, as in bending"),
    ]


@FLANGE_STRAIN
@BETWEEN_CHORDS
def torsion(x: Variables, code: Code, calc: Calc) -> list[Limit]:
    """Torque at which the section fails, with the other load effects growing alike."""
    twisted = np.asarray(x.T) != 0
    if not twisted.any():
        return []
    T_Ed = calc.let("T_Ed", abs(x.T), "kNm", text="design torque")
    wall, web = thin_wall(x, calc), code.for_check("shear", calc)
    plain = _concrete_share(x, web, calc, T_Ed, wall)
    if "A_sw" not in x:
        return [Limit(T_Ed, T_Ed / plain, "kNm", "(6.31)", "concrete alone", applies=twisted)]
    parts = _truss(x, code, web, calc, T_Ed, wall)
    closed = np.asarray((x.n_legs >= 1.99) & (x.alpha == 90) & (x.s_w <= np.minimum(x.b, x.h)))
    calc.warn(
        twisted & ~closed,
        "links count for torsion only if they are closed, upright, and no further apart than the "
        "section is wide",
    )
    by_truss = closed & np.asarray(reduce(np.maximum, parts) < plain)
    modes = (
        ("(6.29)", "struts crush"),
        ("6.3.2(2)", "links yield"),
        ("6.3.2(3)", "longitudinal bars yield"),
    )
    return [
        Limit(T_Ed, T_Ed / plain, "kNm", "(6.31)", "concrete alone", applies=twisted & ~by_truss),
        *(
            Limit(T_Ed, T_Ed / part, "kNm", *mode, applies=twisted & by_truss)
            for part, mode in zip(parts, modes, strict=True)
        ),
    ]


TORSION = ResistanceModel(
    name="en1992-torsion",
    title="Torsion with shear",
    clause="6.3",
    function=torsion,
    resists=("T",),
    variables=_shear.VARIABLES,
    parameters=(*_shear.CONCRETE_PARAMETERS, *_shear.TRUSS_PARAMETERS),
    uncertainty=_shear.UNCERTAINTY,
)
