"""A column under axial force and biaxial bending, EN 1992-1-1 5.8.9 and 6.1."""

from __future__ import annotations

from functools import reduce
from typing import TYPE_CHECKING

import attrs
import numpy as np

from tiebar.plugin import (
    Calc,
    Code,
    Figure,
    Limit,
    ModelUncertainty,
    ResistanceModel,
    Value,
    Variables,
)
from tiebar_en1992 import _biaxial, _materials, _slenderness
from tiebar_en1992 import _biaxial_search as search
from tiebar_en1992._bending import EPS_UD, UNCERTAINTY, axial_resistance, design_materials
from tiebar_en1992._column import MOMENTS
from tiebar_en1992._drawing import draw_interaction
from tiebar_en1992._readings import LOAD_ACROSS
from tiebar_en1992._strain_plane import FIRST, LAST, Materials, rows_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Turns of a round cage, in bar pitches. By symmetry, half a pitch covers them all.
_TURNS = np.linspace(0, 0.5, 5)
# Rows that are solved together. The arrays of many more would not fit the processor's cache.
_BLOCK = 4000


def _dimensions(x: Variables) -> tuple[Value, ...]:
    return x.b, x.h, x.a, x.n_bars, x.n_b if "n_b" in x else None, x.A_s


def _section(
    x: Variables, materials: Materials, rows: Value = slice(None), turn: Value = 0
) -> _biaxial.Section:
    (b, h, axis, count, along_b, area), materials = rows_of((_dimensions(x), materials), rows)
    y, z, share = _biaxial.bar_places(b, h, axis, count, along_b, turn)
    return _biaxial.Section(
        shape=x.section, b=b, h=h, bar_y=y, bar_z=z, bar_area=share * area, materials=materials
    )


def _failures(x: Variables, materials: Materials, cases: list[tuple[Value, Value]]) -> list[Value]:
    """Give angle, x, and N, M_y, M_z of concrete and of steel, at N and each case's direction."""
    loads = (x.N, *(M for case in cases for M in case))
    size = max(map(np.size, (*loads, *_dimensions(x), *attrs.astuple(materials))))
    N, *moments = (np.broadcast_to(np.asarray(load), size) for load in loads)

    def states(rows: Value) -> Value:
        if x.section == "rectangular":
            M_y, M_z = (np.hstack([M[rows] for M in moments[axis::2]]) for axis in (0, 1))
            stacked = np.tile(rows, len(cases))
            s = _section(x, materials, stacked)
            angle, t = search.towards(s, N[stacked], M_y, M_z)
        else:
            stacked = np.tile(rows, len(_TURNS))
            s = _section(x, materials, stacked, np.repeat(_TURNS, len(rows)))
            angle = np.zeros(len(stacked))
            t = search.at_axial_force(s, angle, N[stacked])
        state = np.vstack([np.degrees(angle), *_biaxial.forces(s, angle, t)])
        return np.hsplit(state, len(stacked) // len(rows))

    blocks = np.array_split(np.arange(size), 1 + size // _BLOCK)
    found = np.concatenate([states(rows) for rows in blocks], axis=-1)
    if x.section == "rectangular":
        return list(found)
    # Nobody sets out which way a round cage is turned, so take the worst way for every direction.
    worst = reduce(
        lambda one, other: np.where(one[3] + one[6] <= other[3] + other[6], one, other), found
    )
    return [worst] * len(cases)


def _moment(state: Value) -> Value:
    return np.hypot(state[3] + state[6], state[4] + state[7])


def _acting_moments(
    x: Variables, code: Code, calc: Calc, materials: Materials
) -> list[tuple[Value, Value]]:
    """Give M_y and M_z with the imperfection about y, and with it about z, 5.8.9(2)."""
    s, column = _section(x, materials), _slenderness.column_state(x, code, calc)
    y, z = (
        _slenderness.design_moments(
            x, code, calc, column, axis, np.sqrt((s.bar_area * place**2).sum(0) / s.bar_area.sum(0))
        )
        for axis, place in (("y", s.bar_z), ("z", s.bar_y))
    )
    cases = [(y.leaning, z.straight), (y.straight, z.leaning)]
    if np.any(skew := _slenderness.is_skew(x)):
        # The worst imperfection of a round column lies along the resultant.
        least = np.hypot(y.straight, z.straight) + np.maximum(y.imperfection, z.imperfection)
        least = calc.let("M_Ed_min", least, "kNm", "5.8.9(2)", "with the imperfection")
        scales = [np.where(skew, np.maximum(least / np.hypot(*case), 1), 1) for case in cases]
        cases = [(k * M_y, k * M_z) for k, (M_y, M_z) in zip(scales, cases, strict=True)]
    return cases


@LOAD_ACROSS
def column_bending(x: Variables, code: Code, calc: Calc) -> list[Limit]:
    """The greatest moments about both axes, taken at one section, against its resistance at N."""
    materials = design_materials(x, code, calc)
    cases = _acting_moments(x, code, calc, materials)
    most = axial_resistance(x, materials, x.A_s, calc)
    states = _failures(x, materials, cases)
    first, second = (
        np.asarray(np.hypot(*c)) / _moment(s) for c, s in zip(cases, states, strict=True)
    )
    # The least eccentricities can use both axes alike, and rounding must not choose between them.
    about_y = ~(second > first * (1 + 1e-11)) & ~np.isnan(second)
    text = "with the imperfection about " + ("y" if np.all(about_y) else "z")
    M_y, M_z = (np.where(about_y, one, other) for one, other in zip(*cases, strict=True))
    M_Ed = calc.let("M_Ed", np.hypot(M_y, M_z), "kNm", "5.8.9(2)", text)
    angle, depth, *parts = np.where(about_y, *states)
    calc.solved("alpha_x", angle, "deg", text="turn of the neutral axis from y")
    calc.solved("x", depth, "mm", "6.1(2)", "its depth below the most compressed point")
    F_c, M_c_y, M_c_z, F_s, M_s_y, M_s_z = (
        calc.solved(
            f"{name}_{material[0]}{axis}", parts.pop(0), unit, text=f"sum over the {material}"
        )
        for material in ("concrete", "steel")
        for name, axis, unit in (("F", "", "kN"), ("M", "_y", "kNm"), ("M", "_z", "kNm"))
    )
    calc.balance(F_c + F_s, x.N, "kN", "x makes the internal forces carry N")
    M_Rd = M_Rd_y = M_c_y + M_s_y
    if x.section == "rectangular":
        M_Rd_y, M_Rd_z = calc.let("M_Rd_y", M_Rd_y, "kNm"), calc.let("M_Rd_z", M_c_z + M_s_z, "kNm")
        M_Rd = np.hypot(M_Rd_y, M_Rd_z)
    M_Rd = calc.let("M_Rd", M_Rd, "kNm", "6.1", "resistance in the direction of M_Ed")
    within = np.asarray(abs(x.N) < most * (1 - 1e-3))
    # From the very end of the range on, nothing is left for a moment.
    spent = ~within & np.asarray(M_Ed > 0)
    return [
        Limit(M_Ed, M_Rd, "kNm", mode="bending", applies=within),
        Limit(M_Ed, 0.0, "kNm", mode="bending at the axial resistance", applies=spent),
        Limit(x.N, most, "kN", mode="axial force"),
    ]


def _figures(x: Variables, code: Code) -> list[Figure]:
    materials = design_materials(x, code, Calc())
    cases, s, N = _acting_moments(x, code, Calc(), materials), _section(x, materials), x.N
    M_y, M_z = (
        np.hstack([np.broadcast_to(m, N.shape) for m in pair]) for pair in zip(*cases, strict=True)
    )
    governing = [(float(M_y[i]), float(M_z[i])) for i in (0, len(N))]
    ratios = [np.hypot(*m) / _moment(_failures(x, materials, [m])[0])[0] for m in governing]
    point = governing[int(ratios[1] > ratios[0])]
    round_ = x.section == "circular"
    angle = np.zeros(1) if round_ else search.towards(s, N[:1], *np.array(point)[:, None])[0]
    turn = np.linspace(search.ABOUT_Y, search.ABOUT_Z, 40)

    def meridian(axes: Axes) -> None:
        t = np.linspace(FIRST, LAST, 200)
        angles = np.full(len(t), np.nan_to_num(angle[0], nan=search.ABOUT_Y))
        total = np.sum(_biaxial.forces(s, angles, t)[1:], axis=0)
        loads = (np.hstack([np.hypot(*point), np.hypot(M_y, M_z)]), np.hstack([N[0], N, N]))
        names = ("resultant M (kNm)", "N (kN), compression positive")
        draw_interaction(axes, (np.hypot(total[1], total[2]), total[0]), loads, names)

    def contour(axes: Axes) -> None:
        t = search.at_axial_force(s, turn, np.full(len(turn), N[0]))
        total = np.sum(_biaxial.forces(s, turn, t)[1:], axis=0)
        boundary = (np.hstack([0, total[1]]), np.hstack([0, total[2]]))
        loads = np.array([point, *governing]).T
        draw_interaction(axes, boundary, (loads[0], loads[1]), ("M_y (kNm)", "M_z (kNm)"))

    figures = [
        Figure(
            "Resistance at the governing angle of the neutral axis, and the design moments",
            meridian,
        )
    ]
    if not round_ and np.isfinite(ratios[0]):
        figures.append(Figure("Resistance at the governing N, with either imperfection", contour))
    return figures


COLUMN_BENDING = ResistanceModel(
    name="en1992-column-bending",
    title="Axial force with biaxial bending",
    clause="5.8, 6.1",
    function=column_bending,
    resists=("N", *(moment.name for moment in MOMENTS)),
    variables=_materials.VARIABLES,
    parameters=(EPS_UD, *_slenderness.PARAMETERS),
    uncertainty=ModelUncertainty(
        mean=0.97, cov=0.14, source=UNCERTAINTY.source, status="one source"
    ),
    figures=_figures,
)
