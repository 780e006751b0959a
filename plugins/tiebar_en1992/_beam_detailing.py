"""Amounts and spacings of steel in a beam or a slab strip, EN 1992-1-1 8.2, 9.2 and 9.3."""

from __future__ import annotations

import itertools
from functools import partial, reduce

import numpy as np

from tiebar.plugin import Calc, Code, Limit, Parameter, Value, Variables
from tiebar_en1992 import _bar_layout as layout
from tiebar_en1992 import _beam_geometry as geometry
from tiebar_en1992 import _torsion
from tiebar_en1992._beam_geometry import FACES, layers, tags
from tiebar_en1992._bending import design_moment, load_ratio
from tiebar_en1992._rules import AREAS, GAP, least_gap, length, omit_coarse_aggregate, rule
from tiebar_en1992._scope import withhold
from tiebar_en1992._shear import inclination
from tiebar_en1992._slenderness import beam_second_order

_ONE_SIGN = (
    "N may strain all bars the same way, and together they exceed the greatest steel, 9.2.1.1(3)"
)
_NO_FACE = "V or T acts, and neither face has the least steel, 9.2.1.1(1). Give M"
_BOWS = (
    "compression may bow it so that a face with less than the least steel is in tension, 9.2.1.1(1)"
)


def _without_unheld_bars(x: Variables, code: Code, held: dict[str, Value]) -> tuple[Value, Value]:
    """Give the load ratio with no compression in the unheld layers, and where that fails it."""
    loose = ~reduce(np.logical_and, held.values(), np.True_)
    M = design_moment(code) if np.any(loose) else x.M
    ratio = load_ratio(code, x.N, M, where=loose, held=held)
    fails = ratio > 1
    return ratio, fails & (load_ratio(code, x.N, M, where=fails) < ratio * (1 - 1e-6))


def _at_web_sides(x: Variables, face: str, tag: str, t_ef: Value) -> Value:
    """Tell where a layer has a bar in each of the web's side walls."""
    pair = np.asarray(layout.in_row(x, tag, "n") >= 1.5)
    if f"s_{tag}" in x:
        inside = np.asarray(x.b) / 2 - np.abs(layout.places(x, tag))
        return pair & ((inside > 0) & (inside <= t_ef)).any(axis=0)
    return pair & np.asarray(layout.side_axis(x, face, tag) <= t_ef)


def _torsion_bars(x: Variables, calc: Calc, cracked: Value) -> list[Limit]:
    """A bar in each corner of the web, and others round it, 9.2.3(4)."""
    t_ef = np.asarray(_torsion.thin_wall(x, Calc())[0])
    levels, across = [], []
    for face, tag in layers(x):
        at_sides: Value = True
        if f"n_{tag}" in x:
            at_sides = _at_web_sides(x, face, tag, t_ef)
        else:
            calc.omit(cracked, "the number of bars for torsion needs their diameter")
        levels.append(np.where(at_sides, np.asarray(layout.height(x, tag)), np.nan))
    for face in FACES:
        if tags(x, face) and all(f"n_{tag}" in x for _, tag in layers(x)):
            apart = geometry.outermost(x, face, partial(layout.greatest_spacing, x, face))
            across.append(np.minimum(apart, x.b - 2 * geometry.face_cover_axis(x, face)))
    heights = np.sort(np.broadcast_arrays(*levels, cracked)[:-1], axis=0)
    lowest, highest = heights[0], np.fmax.reduce(heights)
    corners = 2.0 * (lowest <= t_ef) + 2.0 * (highest >= np.asarray(x.h) - t_ef)
    up = np.fmax.reduce(np.diff(heights, axis=0), initial=0)
    up = calc.solved("s_side", up, "mm", text="spacing of the bars up the sides")
    clause, lacking = "9.2.3(4)", cracked & (corners < 4)
    return [
        Limit(4, corners, "", clause, "corner bars for torsion", applies=lacking),
        Limit(
            reduce(np.maximum, across, up), 350, "mm", clause, "bars for torsion", applies=cracked
        ),
    ]


def _steel_in_half(x: Variables, face: str) -> Value:
    """Sum the steel in one half of the section, under whichever face it was given."""
    total: Value = 0
    for own, tag in layers(x):
        there = np.asarray(x[f"a_{tag}"] <= x.h / 2) == (own == face)
        if there.any():
            total = total + (x[f"A_{tag}"] if there.all() else np.where(there, x[f"A_{tag}"], 0))
    return total


def _bows_to_a_weak_face(x: Variables, code: Code) -> Value:
    """Tell where bowing may pull a face that M does not, and that lacks its least steel."""
    added = np.asarray(beam_second_order(*code.for_check("bending", own := Calc()), own))
    weak: Value = False
    for sign, face in zip((1, -1), FACES, strict=True):
        M = sign * np.asarray(x.M)
        bowed, rules = code.for_check(None, Calc(), M=np.full(np.shape(M), sign))
        pulled = (M <= 0) & (1e6 * (M + added) / bowed.W_c > abs(bowed.sigma_N))
        if tags(x, face):
            pulled = pulled & np.asarray(bowed.A_sl < rules.get("A_s_min", d=np.fmin(bowed.d, x.h)))
        weak = weak | pulled
    return weak


def beam_reinforcement(x: Variables, code: Code, calc: Calc) -> list[Limit]:
    """Least steel in the face in tension, greatest in each face, and the bars for torsion."""
    halves = {face: _steel_in_half(x, face) for face in FACES}
    limits = [
        Limit(area, code.A_s_max, "mm2", "9.2.1.1(3)", f"greatest {face} steel")
        for face, area in halves.items()
    ]
    bent = np.asarray(x.M) != 0
    if np.any(pulled := bent | np.asarray(x.N < 0)):
        # With no moment, the face with more steel is the one that must outlast the first crack.
        steel = x.A_sl if bent.all() else np.where(bent, x.A_sl, np.maximum(*halves.values()))
        limits.append(
            Limit(code.A_s_min, steel, "mm2", "9.2.1.1(1)", "least steel", applies=pulled)
        )
    if "A_sw" not in x:
        ratio, needed = _without_unheld_bars(x, code, {tag: False for _, tag in layers(x)})
        if needed.any():
            ratio = calc.solved("eta_M", ratio, "", "6.1", "bending with no compression bars")
            mode = "compression bars without links"
            limits.append(Limit(ratio, 1, "", "9.2.1.2(3)", mode, applies=needed))
    if np.any(cracked := _torsion.cracks(x, code)):
        limits += _torsion_bars(x, calc, cracked)
    if np.any(sheared := ~pulled & np.asarray((x.V != 0) | (x.T != 0))):
        withhold(calc, limits, sheared & (np.maximum(*halves.values()) < code.A_s_min), _NO_FACE)
    if np.any(within := np.asarray(1000 * abs(x.M) < abs(x.N) * x.h / 2)):
        withhold(calc, limits, within & (sum(halves.values()) > code.A_s_max), _ONE_SIGN)
    if "l_eff" in x and np.any(x.N):
        withhold(calc, limits, _bows_to_a_weak_face(x, code), _BOWS)
    return limits


def _room_at_the_sides(x: Variables, calc: Calc, face: str, tag: str) -> Limit:
    """Whatever the exposure, a given spacing must leave the cover that bond needs."""
    phi, least = x[f"phi_{tag}"], np.maximum(x[f"phi_{tag}"], 10)
    if "phi_w" in x:
        least = np.maximum(least, x.phi_w + np.maximum(x.phi_w, 10))
    cover = layout.side_axis(x, face, tag) - phi / 2
    cover = calc.let(f"c_side_{tag}", cover, "mm", text="cover at the sides")
    return Limit(least, cover, "mm", "4.4.1.2(3)", "room at the sides")


def beam_bar_spacing(x: Variables, code: Code, calc: Calc) -> list[Limit]:
    """Room for the concrete between the bars, and their greatest spacing in a slab."""
    limits, least = [], {}
    for face, tag in layers(x):
        least[tag] = least_gap(x, calc, f"s_min_{tag}", x[f"phi_{tag}"])
        clear = layout.clear_spacing(x, face, tag)
        limits.append(Limit(least[tag], clear, "mm", GAP, f"gap between {face} bars"))
        if f"s_{tag}" in x and layout.has_sides(x, face):
            limits.append(_room_at_the_sides(x, calc, face, tag))
    for tag, other in itertools.combinations(least, 2):
        gap, needed = layout.gap_between(x, tag, other), np.maximum(least[tag], least[other])
        stacked = ~layout.side_by_side(x, tag, other)
        limits.append(Limit(needed, gap, "mm", GAP, "gap between layers", applies=stacked))
    for face in FACES:
        if tags(x, face) and x.element == "slab":
            apart = geometry.outermost(x, face, partial(layout.widest_spacing, x, face))
            limits.append(
                Limit(apart, code.s_max_slab, "mm", "9.3.1.1(3)", f"{face} bars of a slab")
            )
    omit_coarse_aggregate(x, calc, limits)
    return limits


def _compression_bars(x: Variables, code: Code) -> tuple[list[Limit], Value]:
    """Give the limit of 9.2.1.2(3), and where only bars of unknown size could meet it."""
    sizes = {tag: x[f"phi_least_{tag}"] for _, tag in layers(x) if f"phi_least_{tag}" in x}
    held = {tag: np.asarray(x.s_w <= 15 * phi) for tag, phi in sizes.items()}
    needed = _without_unheld_bars(x, code, held)[1]
    unsized = {tag: False for _, tag in layers(x) if tag not in sizes}
    unknown = _without_unheld_bars(x, code, held | unsized)[1] if unsized else False
    if not needed.any():
        return [], unknown
    # Name the thickest unheld bars in the compressed half, or else in the section.
    loose = {tag: np.where(held[tag], 0, phi) for tag, phi in sizes.items()}
    near = (
        np.where(np.asarray(layout.height(x, tag) > x.h / 2) == x.sagging, phi, 0)
        for tag, phi in loose.items()
    )
    phi = reduce(np.maximum, near)
    phi = np.where(phi > 0, phi, reduce(np.maximum, loose.values()))
    mode = "links round compression bars"
    return [Limit(x.s_w, 15 * phi, "mm", "9.2.1.2(3)", mode, applies=needed)], unknown


def beam_links(x: Variables, code: Code, calc: Calc) -> list[Limit]:
    """Least amount and greatest spacing of links."""
    if x.element == "slab" and "A_sw" not in x:
        return []
    cot_alpha, sin_alpha = inclination(x)
    rho_w = calc.let("rho_w", x.A_sw / (x.s_w * x.b * sin_alpha), "", "(9.4)", "ratio of links")
    along = code.get("s_l_max", cot_alpha=cot_alpha)
    limits = [
        Limit(code.rho_w_min, rho_w, "", "9.2.2(5)", "least links"),
        Limit(x.s_w, along, "mm", "9.2.2(6)", "spacing along the beam"),
    ]
    if "n_legs" in x:
        # The legs stand outside the bars, so at least half an axis distance from the face.
        axis = reduce(np.fmin, (geometry.face_cover_axis(x, face) for face in FACES))
        apart = np.where(np.asarray(x.n_legs) >= 1.5, (x.b - axis) / (x.n_legs - 1), x.b)
        apart = calc.let("s_t", apart, "mm", text="spacing of the legs")
        limits.append(Limit(apart, code.s_t_max, "mm", "9.2.2(8)", "spacing of the legs"))
    else:
        calc.omit(True, "the spacing of the legs needs links.diameter")
    if x.element == "slab":
        limits.append(Limit(200, x.h, "mm", "9.3.2(1)", "least depth of a slab with links"))
    if np.any(cracked := _torsion.cracks(x, code)):
        closest = np.minimum((x.b + x.h) / 4, np.minimum(x.b, x.h))
        limits.append(
            Limit(x.s_w, closest, "mm", "9.2.3(3)", "spacing for torsion", applies=cracked)
        )
    holding, unknown = _compression_bars(x, code)
    limits += holding
    reason = "bending needs compression bars, which links must hold, 9.2.1.2(3). Give their size"
    withhold(calc, limits, unknown, reason)
    return limits


RULES = [
    rule(beam_reinforcement, "Least and greatest reinforcement", "9.2.1.1", *AREAS),
    rule(
        beam_bar_spacing,
        "Spacing of bars",
        "8.2",
        length("s_max_slab", "greatest spacing in a slab"),
        loaded=False,
    ),
    rule(
        beam_links,
        "Amount and spacing of links",
        "9.2.2",
        Parameter("rho_w_min", "least ratio of links", low=0, high=0.02),
        length("s_l_max", "greatest spacing of links"),
        length("s_t_max", "greatest spacing of legs"),
    ),
]
