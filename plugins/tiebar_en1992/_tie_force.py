"""The pull that shear puts on a beam's tension bars, EN 1992-1-1 6.2.3(7) and 9.2.1.3."""

from __future__ import annotations

from functools import partial

import numpy as np

from tiebar.plugin import Calc, Code, Limit, ResistanceModel, Value, Variables
from tiebar_en1992 import _shear, _torsion
from tiebar_en1992._beam_geometry import face_area, of_face
from tiebar_en1992._bending import design_moment, load_ratio
from tiebar_en1992._readings import BETWEEN_CHORDS, lever_arm

_ANCHORED = ("anchored force", "anchored force, other face")


def _shifted(x: Variables, code: Code) -> Value:
    """Give the pull by the shift rule with a_l = d, which holds where no truss carries V."""
    return x.V_Ed * x.d / lever_arm(x, code)


def _couple(x: Variables, code: Code) -> Value:
    return 1000 * abs(x.M) / lever_arm(x, code)


def _truss_pull(x: Variables, code: Code, calc: Calc) -> tuple[Value, Value]:
    """Give the pull of shear and that of torsion, at the steepest strut that the links allow."""
    cot_alpha = _shear.inclination(x)[0]
    links = _shear.truss_strengths(x, code)[0]
    # The links must carry V, and every crack must meet one.
    needed = np.maximum(1000 * x.V_Ed / links, x.s_w) / lever_arm(x, code) - cot_alpha
    torsion: Value = 0
    if np.any(x.T) and "n_legs" in x:
        cracked = _torsion.cracks(x, code)
        link_demand, pull = _torsion.demands(x, calc)
        needed = needed + np.where(cracked, link_demand, 0)
        torsion = np.where(cracked, pull / 2, 0)
    needed = calc.let("cot_theta_w", needed, "", "6.2.3(3)", "strut angle that the links need")
    # A strut steeper than 45 degrees would crush sooner than the one that shear was checked with.
    best = x.cot_theta_given if "cot_theta_given" in x else np.maximum(needed, 1)
    cot_theta = _shear.within_limits(calc, best, code.cot_theta_min, code.cot_theta_max)
    force = 0.5 * x.V_Ed * (cot_theta - cot_alpha)
    no_truss = np.asarray(needed > cot_theta) | (x.element == "slab")  # 9.3.1.1(4)
    if no_truss.any():
        force = np.where(no_truss, np.maximum(force, _shifted(x, code)), force)
    return calc.let("Delta_F_td", force, "kN", "(6.18)", "pull from shear"), torsion * cot_theta


def _below_centroid(x: Variables) -> Value:
    return x.d - np.where(x.sagging, x.y_g, x.h - x.y_g)


def _axial_pull(x: Variables, code: Code, calc: Calc) -> Value:
    """Give this chord's share of an axial tension. Compression is not counted on."""
    if not np.any(x.N < 0):
        return 0
    pull = np.maximum(-x.N, 0) * np.clip(1 - _below_centroid(x) / lever_arm(x, code), 0, 1)
    return calc.let("F_N", pull, "kN", "9.2.1.4(2)", "pull from the axial force")


def _bending_pull(x: Variables, code: Code, calc: Calc, F_Rd: Value) -> Value:
    # A deep compression zone leaves a shorter lever arm than the approximate z.
    M_Rd = 1 / load_ratio(code, 0 * np.asarray(x.M), np.where(x.sagging, 1, -1))
    M_Rd = calc.solved("M_Rd", M_Rd, "kNm", "6.1", "resistance in pure bending")
    lever = np.minimum(lever_arm(x, code), 1000 * M_Rd / F_Rd)
    lever = calc.let("z_M", lever, "mm", text="inner lever arm")
    pull = 1000 * abs(x.M) / lever
    if np.any(pressed := np.asarray(x.N > 0)):
        # Compression may add more through the beam's deflection than it takes off the bars.
        M_Ed = calc.solved("M_Ed", abs(design_moment(code)), "kNm", "5.8, 6.1(4)", "design moment")
        bowed = (1000 * M_Ed + x.N * _below_centroid(x)) / lever - x.N
        pull = np.where(pressed, np.maximum(pull, bowed), pull)
    return calc.let("F_M", pull, "kN", "6.2.3(7)", "pull from the moment")


def _other_bars(x: Variables) -> Value:
    return of_face(~x.sagging, partial(face_area, x))


def _omit_other_chord(x: Variables, code: Code, calc: Calc, pull: Value) -> None:
    """The truss pulls on both chords. Only at an end support is the other one spared."""
    weak = (x.M != 0) & (pull - _couple(x, code) > _other_bars(x) * x.f_yd / 1000)
    if np.any(weak) and ("support" not in x or x.support != "simple"):
        message = (
            "the other face's bars would not hold this pull, which matters where M changes sign"
        )
        calc.omit(weak, message)


def _anchored(
    x: Variables, code: Code, calc: Calc, shear: Value, twist: Value, axial: Value
) -> list[Limit]:
    """The stress that the user gave to anchor must cover the pull on each chord."""
    bottom, top = "l_b_bottom" in x, "l_b_top" in x
    own, most = shear + twist + axial, x.A_sl * x.sigma_sd / 1000
    # Where M is greatest, shear adds nothing to its pull.
    at_root = np.maximum(shear, _couple(x, code)) + twist + axial
    other = np.maximum(shear - _couple(x, code), 0) + twist + np.maximum(-x.N, 0) - axial
    ends = np.where(np.asarray(x.sagging), bottom, top)
    if "support" in x and x.support == "cantilever":
        own = at_root
    else:
        message = "anchorage.stress leaves out M, so the length must start where M has gone"
        calc.omit(ends & (x.M != 0) & (at_root > most), message)
    chords = (
        (own, most, ends),
        (other, _other_bars(x) * x.sigma_sd / 1000, np.where(x.sagging, top, bottom)),
    )
    return [
        Limit(pull, held, "kN", "9.2.1.4(2)", mode, applies=anchored & np.asarray(pull > 0))
        for (pull, held, anchored), mode in zip(chords, _ANCHORED, strict=True)
    ]


@BETWEEN_CHORDS
def tie_force(x: Variables, code: Code, calc: Calc) -> list[Limit]:
    """The force in the tension bars. Bars that run through never carry more than M_max / z."""
    concerned = sheared = np.asarray(x.V) != 0
    if "sigma_sd" in x:
        bent = (x.M < 0) & ("l_b_top" in x) | (x.M > 0) & ("l_b_bottom" in x)
        concerned = sheared | np.asarray((x.N < 0) | (x.T != 0) | bent)
    if not concerned.any():
        return []
    # The other rows are unloaded, so that they raise no doubt.
    idle = {} if concerned.all() else {name: np.asarray(x[name]) * concerned for name in "NMT"}
    x, code = code.for_check("shear", calc, **idle)
    possible = np.asarray(lever_arm(x, code) <= x.d) | ~concerned
    calc.require(possible, "the lever arm z is greater than the effective depth")
    twist: Value = 0
    if "A_sw" in x:
        shear, twist = _truss_pull(x, code, calc)
    else:
        shear = calc.let("Delta_F_td", _shifted(x, code), "kN", "(9.3)", "pull from shear")
    _omit_other_chord(x, code, calc, np.asarray(shear + twist) * sheared)
    axial = _axial_pull(x, code, calc)
    pull = shear + twist + axial
    F_Rd = calc.let("F_Rd", x.A_sl * x.f_yd / 1000, "kN", text="resistance of the tension bars")
    if x.curtailed:
        pull = pull + _bending_pull(x, code, calc, F_Rd)
    F_td = calc.let("F_td", pull, "kN", "6.2.3(7)", "force in the tension bars")
    limits = [Limit(F_td, F_Rd, "kN", mode="tension bars yield", applies=sheared)]
    if "sigma_sd" in x:
        limits += _anchored(x, code, calc, shear, twist, axial)
    return limits


TIE_FORCE = ResistanceModel(
    name="en1992-tie-force",
    title="Force in the tension bars",
    clause="6.2.3(7)",
    function=tie_force,
    resists=("V", "N", "M", "T"),
    # It follows the truss that the code's factors give, and no pass of it shows that V is carried.
    deterministic=True,
    uncertainty=_shear.UNCERTAINTY,
    variables=_shear.VARIABLES,
    parameters=_shear.TRUSS_PARAMETERS,
)
