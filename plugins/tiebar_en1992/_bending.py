"""Bending with axial force, EN 1992-1-1 6.1."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING

import attrs
import numpy as np

from tiebar.plugin import (
    Calc,
    Code,
    Figure,
    Limit,
    ModelUncertainty,
    Parameter,
    ResistanceModel,
    Value,
    Variable,
    Variables,
)
from tiebar_en1992 import _materials, _slenderness
from tiebar_en1992 import _strain_plane as plane
from tiebar_en1992._beam_geometry import shape
from tiebar_en1992._drawing import draw_interaction
from tiebar_en1992._readings import FLANGE_STRAIN
from tiebar_en1992._scope import where_set, withhold
from tiebar_en1992._slenderness import beam_second_order, free_length, least_eccentricity

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Turner = Callable[[Value], plane.Section]
"""Gives sections as plain arrays, turned so that the top or the bottom is compressed."""

# l_0 over the span, by figure 5.2.
_BETWEEN_ZEROS = {"simple": 1.0, "end-span": 0.85, "interior-span": 0.7}
EPS_UD = Parameter("eps_ud", "limit on the strain of steel; 0 for none", low=0, high=0.2)
UNCERTAINTY = ModelUncertainty(
    mean=1.03, cov=0.07, source="CEN/TC 250 ad-hoc group on reliability, 2021", status="one source"
)


def design_materials(x: Variables, code: Code, calc: Calc) -> plane.Materials:
    eps_ud = where_set(code.eps_ud, code.eps_ud) if np.any(code.eps_ud) else None
    materials = plane.Materials(
        f_cd=x.f_cd,
        f_yd=x.f_yd,
        E_s=x.E_s,
        eps_c2=x.eps_c2,
        eps_cu2=x.eps_cu2,
        n=x.n_c,
        eps_ud=eps_ud,
    )
    if eps_ud is not None:
        calc.require(eps_ud > x.f_yd / x.E_s, "eps_ud is below the yield strain of the steel")
    return materials


def section(x: Variables, code: Code, calc: Calc, top_compressed: Value) -> plane.Section:
    materials = design_materials(x, code, calc)
    return plane.Section(shape(x, calc, top_compressed), materials, FLANGE_STRAIN.holds(x))


def axial_resistance(x: Variables, m: plane.Materials, steel: Value, calc: Calc) -> Value:
    """Give the magnitude of the resistance under uniform strain, of the sign of N."""
    squash = x.A_c * m.f_cd + steel * np.minimum(m.E_s * m.eps_c2, m.f_yd)
    most = np.where(x.N >= 0, squash, steel * m.f_yd) / 1000
    return calc.let("N_Rd_max", most, "kN", "6.1", "axial resistance under uniform strain")


def _concentric_moment(section: plane.Section, N: Value) -> Value:
    """Give the moment at which N strains the section uniformly. Unequal steel makes it nonzero."""
    s, m = section.shape, section.materials
    areas = [bar.area * (1 if bar.held is None else np.where(N > 0, bar.held, 1)) for bar in s.bars]
    area = sum(areas)
    first_moment = sum(A * (s.centroid - bar.depth) for A, bar in zip(areas, s.bars, strict=True))
    stress = np.minimum(m.E_s * np.minimum(m.eps_c2, m.eps_cu2), m.f_yd)
    concrete = m.f_cd * sum(strip.width * (strip.end - strip.start) for strip in s.strips)
    return N * first_moment / np.where(N > 0, area + concrete / stress, area) / 1000


def _turner(
    x: Variables, code: Code, where: Value, held: Mapping[str, Value] | None = None
) -> Turner:
    """Give the function that turns the sections of the rows where `where` is true."""
    rows = slice(None) if where.all() else np.flatnonzero(where)

    def turned(top_compressed: Value) -> plane.Section:
        top = np.ones(len(where), dtype=bool)
        top[rows] = top_compressed
        s = section(x, code, Calc(), top)
        if held:
            bars = tuple(attrs.evolve(bar, held=held.get(bar.tag)) for bar in s.shape.bars)
            s = attrs.evolve(s, shape=attrs.evolve(s.shape, bars=bars))
        return plane.rows_of(s, rows)

    return turned


def _as_rows(*values: Value) -> tuple[Value, ...]:
    return tuple(np.broadcast_arrays(*(np.atleast_1d(np.asarray(value)) for value in values)))


@attrs.frozen(eq=False)
class _Failure:
    top_compressed: Value
    depth: Value
    at_N: Value
    """The plane is the one at N_Ed."""
    spent: Value
    """N leaves nothing for a moment of this sign."""


def _failure_plane(turned: Turner, N: Value, M: Value) -> _Failure:
    """Find the strain plane at failure.

    At a fixed N the moment may lie between two bounds, and with unequal steel both may have one
    sign. M_Ed / M_Rd says nothing of the lower bound, nor of an N that no plane carries. There,
    and with no moment at all, the load state is followed outwards to failure instead.
    """
    top = M >= 0
    if not M.all():  # with no load at all, show the resistance of a face that has bars
        top = np.where(M == 0, any(bar.tag == "bot1" for bar in turned(True).shape.bars), top)
    own = turned(top)
    depth = plane.at_axial_force(own, N)
    if not N.any():
        return _Failure(top, depth, np.ones(len(N), dtype=bool), False)
    at_N = (plane.forces(own, depth, Calc())[1] > 0) & (M != 0)
    at_N |= N == 0
    spent = ~at_N & (M != 0)
    side = np.where(N == 0, top, _concentric_moment(turned(True), N) <= M)
    rows = np.flatnonzero(~at_N | (side != top))
    if len(rows):
        doubtful = plane.rows_of(turned(side), rows)
        outwards = plane.along_load(doubtful, N[rows], np.where(side, M, -M)[rows])
        inside = plane.forces(doubtful, outwards, Calc())[0] / N[rows] >= 1
        at_N[rows] &= inside
        depth[rows] = np.where(at_N[rows], depth[rows], outwards)
    return _Failure(np.where(at_N, top, side), depth, at_N, spent)


def load_ratio(
    code: Code, N: Value, M: Value, *, where: Value = True, held: Mapping[str, Value] | None = None
) -> Value:
    """Give the share of its resistance that N and M take, were they to grow together.

    Whichever check asks, the parameters are those of bending. It is 0 where `where` is false.
    `held` is false for the layers that take no compression.
    """
    N, M, where = _as_rows(N, M, where)
    ratio, where = np.zeros(len(N)), where & ((N != 0) | (M != 0))
    if where.any():
        N, M, turned = N[where], M[where], _turner(*code.for_check("bending", Calc()), where, held)
        side = _concentric_moment(turned(True), N) <= M
        s = turned(side)
        N_R, M_R = plane.forces(s, plane.along_load(s, N, np.where(side, M, -M)), Calc())
        ratio[where] = np.hypot(N * s.shape.h / 1000, M) / np.hypot(N_R * s.shape.h / 1000, M_R)
    return ratio


def _utilisation(turned: Turner, N: Value, M: Value) -> Value:
    failure = _failure_plane(turned, N, M)
    N_R, M_R = plane.forces(turned(failure.top_compressed), failure.depth, Calc())
    return np.where(failure.spent, np.inf, np.where(failure.at_N, abs(M) / M_R, N / N_R))


def _design_moment(x: Variables, code: Code, calc: Calc) -> Value:
    """Give M with what compression adds. Where that outweighs M, it acts the worse way."""
    if not np.any(x.N > 0):
        return x.M
    added = beam_second_order(x, code, calc) if "l_eff" in x else 0
    least = least_eccentricity(x.h) * x.N / 1000
    N, M, either_way = _as_rows(x.N, x.M, abs(x.M) < np.maximum(least, added))
    if not either_way.any() and not np.any(added):
        return x.M
    up, down = np.maximum(x.M + added, least), np.minimum(x.M - added, -least)
    sags = M >= 0
    if either_way.any():
        turned = _turner(x, code, either_way)
        sagging, hogging = (
            _utilisation(turned, N[either_way], moment[either_way])
            for moment in _as_rows(up, down, N)[:2]
        )
        alike = np.isclose(sagging, hogging, rtol=1e-7)
        sags[either_way] = np.where(alike, sags[either_way], sagging > hogging)
    return calc.let("M_Ed", np.where(sags, up, down), "kNm", "5.8, 6.1(4)", "design moment")


def design_moment(code: Code) -> Value:
    """Give another check the moment that bending is checked for."""
    return _design_moment(*code.for_check("bending", calc := Calc()), calc)


@FLANGE_STRAIN
def bending(x: Variables, code: Code, calc: Calc) -> list[Limit]:
    """Resistance to bending with axial force, by strain compatibility."""
    M_Ed = _design_moment(x, code, calc)
    N, M, everywhere = _as_rows(x.N, M_Ed, True)
    failure = _failure_plane(_turner(x, code, everywhere), N, M)
    top_compressed, at_N = failure.top_compressed, failure.at_N
    s = section(x, code, calc, top_compressed)
    depth = calc.solved("x", failure.depth, "mm", "6.1(2)", "depth of the neutral axis")
    N_R, M_R = plane.forces(s, depth, calc)
    N_Rd = calc.let("N_Rd", N_R, "kN", text="axial force at failure")
    M_Rd = calc.let("M_Rd", M_R, "kNm", "6.1", "moment at failure, about the centroid")
    if np.all(at_N):
        calc.balance(N_Rd, x.N, "kN", "x makes the internal forces carry N")
    else:
        turned = np.where(top_compressed, M_Ed, -M_Ed)
        calc.balance(M_Rd, N_Rd * turned / x.N, "kNm", "x gives the load's own eccentricity")
    if np.any(x.N):
        _warn_of_axial_force(x, s, calc, at_N, abs(M_Ed) / M_Rd)
    limits = [
        Limit(M_Ed, M_Rd, "kNm", mode="bending", applies=at_N),
        Limit(x.N, abs(N_Rd), "kN", mode="axial force at its eccentricity", applies=~at_N),
        Limit(M_Ed, 0.0, "kNm", mode="bending at the axial resistance", applies=failure.spent),
    ]
    if "l_eff" in x:
        deep = free_length(x) < 3 * x.h
        withhold(
            calc, limits, deep, "it is a deep beam, whose sections do not stay plane, 5.3.1(3)"
        )
        _omit_wide_flange(x, calc)
    return limits


def _omit_wide_flange(x: Variables, calc: Calc) -> None:
    """Whatever the spacing of the beams, (5.7a) allows each outstand a fifth of l_0."""
    if "b_f" in x and "support" in x and x.support in _BETWEEN_ZEROS:
        most = x.b + 0.4 * _BETWEEN_ZEROS[x.support] * x.l_eff
        message = "flange.b is used as given, but 5.3.2.1 allows at most {most:.0f} mm on this span"
        calc.omit((x.M > 0) & (x.b_f > most), message, most=most)


def _warn_of_axial_force(
    x: Variables, s: plane.Section, calc: Calc, at_N: Value, utilisation: Value
) -> None:
    most = axial_resistance(x, s.materials, sum(bar.area for bar in s.shape.bars), calc)
    share = np.asarray(abs(x.N) / most)
    calc.warn(
        at_N & (share > np.maximum(np.asarray(utilisation), 0.5)),
        "the utilisation is M / M_Rd at a fixed N, and N alone takes {share:.0%} of the axial "
        "resistance",
        share=share,
    )
    calc.warn(
        np.asarray(0.1 * x.A_c * x.f_cd < 1000 * x.N),
        "N is over a tenth of A_c f_cd: M must include imperfections and second-order effects, "
        'or else use kind = "column"',
    )


def _figures(x: Variables, code: Code) -> list[Figure]:
    sides = [plane.outline(section(x, code, Calc(), top)) for top in (True, False)]
    N = np.hstack([sides[0][0], sides[1][0][::-1]])
    M = np.hstack([sides[0][1], -sides[1][1][::-1]])

    def draw(axes: Axes) -> None:
        draw_interaction(
            axes, (M, N), (x.M, x.N), ("M (kNm), sagging positive", "N (kN), compression positive")
        )

    return [Figure("Design resistance to N and M, and the combinations", draw)]


BENDING = ResistanceModel(
    name="en1992-bending",
    title="Bending with axial force",
    clause="6.1",
    function=bending,
    resists=("M", "N"),
    variables=(*_materials.VARIABLES, Variable("b", "mm"), Variable("h", "mm")),
    parameters=(EPS_UD, *_slenderness.PARAMETERS),
    uncertainty=UNCERTAINTY,
    figures=_figures,
)
