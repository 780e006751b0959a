"""Crack width, EN 1992-1-1 7.3.4."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np

from tiebar.plugin import Calc, Code, Limit, Parameter, ResistanceModel, Value, Variables
from tiebar_en1992 import _bar_layout as layout
from tiebar_en1992 import _beam_geometry as geometry
from tiebar_en1992 import _materials
from tiebar_en1992._beam_geometry import tags
from tiebar_en1992._cracked import Stresses, stresses
from tiebar_en1992._readings import FLANGE_EDGES


def _tie(x: Variables, face: str, reach: Value, name: str) -> Value:
    """Give the area, axis or diameter of the bars within `reach` of a face."""
    if not (layers := tags(x, face)):
        return np.nan
    within = {tag: np.asarray(x[f"a_{tag}"] <= reach) for tag in layers}

    def total(of_layer: Callable[[str], Value]) -> Value:
        parts = (
            of_layer(tag) if inside.all() else np.where(inside, of_layer(tag), 0)
            for tag, inside in within.items()
            if inside.any()
        )
        return sum(parts, np.float64(0))

    area = total(lambda tag: x[f"A_{tag}"])
    if name == "axis":
        return total(lambda tag: x[f"A_{tag}"] * x[f"a_{tag}"]) / area
    return area if name == "area" else 4 * area / (np.pi * total(lambda tag: x[f"phi_sum_{tag}"]))


def _or_one(value: Value) -> Value:
    """Rows whose face has no bars still need numbers that keep the profile's formulas in range."""
    return np.where(np.isnan(np.asarray(value)), 1.0, value)


def _reach(x: Variables, code: Code, bottom: Value, known: dict[str, Value]) -> Value:
    """Find how far from the face bars count: those in A_c,eff, and the outer row in any case.

    Leaving a layer out moves the steel's centroid, and so shrinks that area again.
    """
    x, code = code.for_check(None, Calc())
    face, known = partial(geometry.of_face, bottom), {k: np.asarray(v) for k, v in known.items()}
    outer_row = face(lambda side: geometry.outermost(x, side, partial(_inner_edge, x)))
    reach = x.h / 2
    for _ in range(max(len(tags(x, side)) for side in geometry.FACES) - 1):
        axis, phi = (face(partial(_tie, x, reach=reach, name=n)) for n in ("axis", "diameter"))
        h_eff = code.get("h_c_eff", **known, d=_or_one(x.h - axis), phi=_or_one(phi))
        reach = np.minimum(reach, np.maximum(h_eff, outer_row))
    return reach


def _inner_edge(x: Variables, tag: str) -> Value:
    return x[f"a_{tag}"] + x[f"phi_{tag}"] / 2


def _pulled_along_its_bars(x: Variables) -> Value:
    """Tell where the bars lie at one level, and a tension acts within their thickness.

    Such a tie is in equilibrium at any curvature, so its neutral axis says nothing.
    """
    along = np.asarray(x.N < 0)
    for _, tag in geometry.layers(x) if along.any() else ():
        offset = layout.height(x, tag) - (x.h - x.y_g) - 1000 * x.M / x.N
        along = along & np.asarray(abs(offset) <= x[f"phi_{tag}"] / 2)
    return along


def _crack(x: Variables, code: Code, calc: Calc, state: Stresses, *, far: bool) -> Value:
    """Give the crack width at the face far from the more compressed one, or at that one itself."""
    bottom = state.top_compressed if far else ~state.top_compressed
    face = partial(geometry.of_face, bottom)

    def outer(of_layer: Callable[[str, str], Value]) -> Value:
        return face(lambda side: geometry.outermost(x, side, partial(of_layer, side)))

    def let(name: str, value: Value, unit: str, clause: str, text: str = "") -> Value:
        return calc.let(name if far else f"{name}_2", value, unit, clause, text)

    def in_range(name: str, value: Value, unit: str, clause: str, text: str = "") -> Value:
        return _or_one(let(name, value, unit, clause, text))

    axis = face(partial(geometry.face_cover_axis, x))
    opened = np.asarray(state.x < (x.h if far else 0))
    calc.require(~opened | ~np.isnan(axis), "a face in tension has no bars to control its cracks")
    if np.all(np.isnan(axis)):
        return 0.0
    sigma_s = np.maximum(state.steel(x.h - axis if far else axis), 0)
    cover = axis - outer(lambda _, tag: x[f"phi_{tag}"]) / 2
    h_cr = np.where(opened, x.h - state.x, x.h) if far else x.h - np.minimum(state.x, 0)
    known = {
        "sigma_s": in_range("sigma_s", sigma_s, "MPa", "7.3.4(2)", "stress in the outer bars"),
        "c": in_range("c", cover, "mm", "7.3.4(3)", "cover to the bars"),
        "h_cr": let("h_cr", h_cr, "mm", "", "depth in tension"),
    }
    reach = _reach(x, code, bottom, known)
    steel, centroid, phi = (
        face(partial(_tie, x, reach=reach, name=name)) for name in ("area", "axis", "diameter")
    )
    steel = in_range("A_s_eff", steel, "mm2", "7.3.4(2)", "bars within the effective area")
    known["d"] = in_range("d", x.h - centroid, "mm", "")
    known["phi"] = in_range("phi", phi, "mm", "(7.12)", "equivalent diameter")
    h_eff = code.get("h_c_eff", **known)
    if np.any(central := _pulled_along_its_bars(x)):
        faces = sum(bool(tags(x, side)) for side in geometry.FACES)
        around = np.maximum(h_eff, np.minimum(2.5 * axis, x.h / faces))
        h_eff = let("h_tie", np.where(central, around, h_eff), "mm", "Figure 7.1")
    area = x.b * h_eff
    if "b_f" in x:
        flange = np.where(bottom, np.maximum(h_eff + x.h_f - x.h, 0), np.minimum(h_eff, x.h_f))
        area = area + (x.b_f - x.b) * flange
    known["rho_p_eff"] = rho = let(
        "rho_p_eff", steel / area, "", "(7.10)", "steel ratio of the tie"
    )
    k_t = let(
        "k_t", 0.4 if x.load_duration == "long" else 0.6, "", "7.3.4(2)", "for the load's duration"
    )
    sigma_s = known["sigma_s"]
    relieved = sigma_s - k_t * x.f_ctm * (1 + x.E_s / x.E_cm * rho) / rho
    strain = let(
        "eps_sm", np.maximum(relieved, 0.6 * sigma_s) / x.E_s, "", "(7.9)", "less that of concrete"
    )
    # Grades below 400 MPa are plain bars.
    known["k_bond"] = let(
        "k_bond", np.where(x.f_yk < 400, 1.6, 0.8), "", "7.3.4(3)", "k_1, for bond"
    )
    k_2 = np.where(state.x < 0, (x.h - 2 * state.x) / (2 * (x.h - state.x)), 0.5)
    if central.any():
        k_2 = np.where(central, 1.0, k_2)
    known["k_2"] = let("k_2", k_2, "", "(7.13)", "for the distribution of strain")
    apart = let("s", outer(partial(layout.spacing, x)), "mm", "", "spacing of the bars")
    close = 5 * (known["c"] + known["phi"] / 2)
    near, wide = code.get("s_r_close", **known), 1.3 * np.minimum(known["h_cr"], x.h)
    # (7.14) is meant as an upper bound, which it is not in a tie.
    s_r_max = np.where(np.asarray(apart <= close) | np.asarray(state.x < 0) | central, near, wide)
    if np.any(bunched := np.asarray(outer(partial(layout.widest_spacing, x)) > close)):
        s_r_max = np.where(bunched, np.maximum(s_r_max, wide), s_r_max)
    s_r_max = let("s_r_max", s_r_max, "mm", "(7.11), (7.14)", "greatest crack spacing")
    known_width = opened & ~np.isnan(np.asarray(axis))
    return let("w_k", np.where(known_width, s_r_max * strain, 0.0), "mm", "(7.8)", "crack width")


@FLANGE_EDGES
def crack_width(x: Variables, code: Code, calc: Calc) -> list[Limit]:
    """Calculated crack width, 7.3.4. The section is taken as cracked under any tension."""
    mode, state = f"cracks in class {x.exposure}", stresses(x, calc)
    limits = []
    # The profile's steps have the same names at both faces, and those of the last are kept.
    if np.any(through := np.asarray(state.x < 0)):
        width = _crack(x, code, calc, state, far=False)
        limits.append(Limit(width, code.w_max, "mm", mode=f"{mode}, other face", applies=through))
    return [Limit(_crack(x, code, calc, state, far=True), code.w_max, "mm", mode=mode), *limits]


CRACK_WIDTH = ResistanceModel(
    name="en1992-crack-width",
    title="Crack width",
    clause="7.3.4",
    function=crack_width,
    resists=("M", "N"),
    situations="crack_situation",
    deterministic=True,
    variables=_materials.VARIABLES,
    parameters=(
        Parameter(
            "crack_situation",
            "combination for crack widths",
            choices=("quasi-permanent", "frequent", "characteristic"),
        ),
        Parameter("w_max", "greatest crack width", "mm", low=0.05, high=0.6),
        Parameter("h_c_eff", "depth of the effective tie", "mm", low=0),
        Parameter("s_r_close", "crack spacing with close bars", "mm", low=0),
        Parameter("k_3", "factor on the cover", low=0, high=20),
        Parameter("k_4", "factor on the bond length", low=0.1, high=1),
    ),
)
