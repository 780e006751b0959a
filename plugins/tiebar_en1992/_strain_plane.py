"""The forces in a section at the ultimate strain planes of EN 1992-1-1 figure 6.1.

Depths are measured from the more compressed face. The depth x of the neutral axis names each
plane: from pure tension, through bending, to uniform compression at infinity.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import reduce
from typing import Any, TypeVar

import attrs
import numpy as np

from tiebar.numerics import find_root
from tiebar.plugin import Calc, Value
from tiebar_en1992._beam_geometry import Shape

T = TypeVar("T")

# The planes are searched by t = x / (x + h), which runs from 0 to 1.
FIRST, LAST = 1e-9, 1 - 1e-7


@attrs.frozen(eq=False, kw_only=True)
class Materials:
    f_cd: Value
    f_yd: Value
    E_s: Value
    eps_c2: Value
    eps_cu2: Value
    n: Value
    eps_ud: Value = None
    """The limit on the steel's strain, where the code has one."""


@attrs.frozen(eq=False)
class Section:
    shape: Shape
    materials: Materials
    flange_limit: bool
    """The mean strain of a flange is held to eps_c2, 6.1(5)."""


def map_numbers(item: Any, change: Callable[[Any], Any]) -> Any:
    """Apply a function to every number of a section."""
    if isinstance(item, np.ndarray):
        return change(item)
    if isinstance(item, tuple):
        return tuple(map_numbers(part, change) for part in item)
    if attrs.has(type(item)):
        names = (field.name for field in attrs.fields(type(item)))
        return type(item)(**{name: map_numbers(getattr(item, name), change) for name in names})
    return item if item is None or isinstance(item, str | bool) else change(item)


def rows_of(section: T, rows: Any) -> T:
    """Take some rows of a section, as plain arrays for an iteration."""

    def take(value: Any) -> Any:
        array = np.asarray(value, dtype=float)
        if not array.ndim or array.shape[-1] <= 1:
            return array
        return array[..., rows] if isinstance(rows, slice) else array.take(rows, axis=-1)

    return map_numbers(section, take)  # type: ignore[no-any-return]


def curvature(
    m: Materials, h: Value, depths: Iterable[Value], x: Value, calc: Calc | None = None
) -> Value:
    """Give the curvature at which a plane reaches the first of its limits of strain."""
    calc = calc or Calc()
    kappa = m.eps_cu2 / x
    if np.any(x > h):
        # The formulas of table 3.1 put eps_c2 just above eps_cu2 at C90.
        eps_C = calc.let(
            "eps_C", np.minimum(m.eps_c2, m.eps_cu2), "", "6.1(5)", "strain at pivot C"
        )
        y_C = calc.let("y_C", (1 - eps_C / m.eps_cu2) * h, "mm", "Figure 6.1", "depth of pivot C")
        kappa = np.where(x > h, eps_C / (x - y_C), kappa)
    if m.eps_ud is not None:
        deepest = reduce(np.maximum, depths)
        steel_first = x < m.eps_cu2 / (m.eps_cu2 + m.eps_ud) * deepest
        kappa = np.where(steel_first, m.eps_ud / (deepest - x), kappa)
    return calc.let("kappa", kappa, "1/mm", "Figure 6.1", "curvature at failure")


def forces(section: Section, x: Value, calc: Calc) -> tuple[Value, Value]:
    """Give N (kN) and M (kNm, about the centroid) at the plane with neutral axis x."""
    s, m = section.shape, section.materials
    kappa = curvature(m, s.h, (bar.depth for bar in s.bars), x, calc)
    if section.flange_limit:
        flange = s.strips[1]
        strain = np.where(flange.width != 0, kappa * (x - (flange.start + flange.end) / 2), 0)
        kappa = kappa / np.maximum(strain / m.eps_c2, 1)
        kappa = calc.let("kappa_f", kappa, "1/mm", "6.1(5)", "curvature that the flange allows")
    l_p = calc.let("l_p", m.eps_c2 / kappa, "mm", "3.1.7(1)", "length of the stress parabola")
    x_r = calc.let("x_r", x - l_p, "mm", text="depth down to which the stress is f_cd")
    n_1, n_2 = m.n + 1, m.n + 2
    N: Value = 0
    M: Value = 0
    for strip in s.strips:
        tag, start = strip.tag, strip.start
        end = np.minimum(np.maximum(x, start), strip.end)
        end = calc.let(f"h_{tag}", end, "mm", text="depth at which its compressed part ends")
        u = np.minimum(np.maximum((end - x_r) / l_p, 0), 1)
        u = calc.let(f"u_{tag}", u, text="1 - strain / eps_c2 at that depth")
        power = u**n_1
        first, second = power, power * u
        if np.any(start > x_r):
            u = np.minimum(np.maximum((start - x_r) / l_p, 0), 1)
            u = calc.let(f"u_0_{tag}", u, text="the same where it begins")
            power = u**n_1
            first, second = first - power, second - power * u
        lack = calc.let(
            f"t_{tag}", l_p * first / n_1, "mm", "(3.17)", "depth that the parabola lacks"
        )
        force = strip.width * m.f_cd * (end - start - lack) / 1000
        force = calc.let(f"F_{tag}", force, "kN", text="force in the concrete")
        lever = (end**2 - start**2) / 2 - x_r * lack - l_p**2 * second / n_2
        moment = strip.width * m.f_cd * lever / 1e6
        moment = calc.let(f"S_{tag}", moment, "kNm", text="its moment about the compressed face")
        N, M = N + force, M + (force * s.centroid / 1000 - moment)
    for bar in s.bars:
        strain = calc.let(f"eps_{bar.tag}", kappa * (x - bar.depth), text="compression positive")
        most = m.f_yd if bar.held is None else m.f_yd * bar.held
        stress = np.maximum(np.minimum(m.E_s * strain, most), -m.f_yd)
        stress = calc.let(f"sigma_{bar.tag}", stress, "MPa", "3.2.7(2)")
        force = calc.let(f"F_{bar.tag}", bar.area * stress / 1000, "kN")
        N, M = N + force, M + force * (s.centroid - bar.depth) / 1000
    return N, M


def neutral_axis(m: Materials, h: Value, t: Value) -> Value:
    """Map t, from 0 to 1, onto all ultimate planes."""
    x = h * t / (1 - t)
    # With a limit on its strain, steel near the face yields in tension only once x is negative.
    return x if m.eps_ud is None else x - h * (1 - t) * m.f_yd / (m.E_s * m.eps_ud - m.f_yd)


def _forces_at(s: Section, t: Value) -> tuple[Value, Value]:
    return forces(s, neutral_axis(s.materials, s.shape.h, t), Calc())


def _solve(
    section: Section, size: int, residual: Callable[[Section, Value, Value, Any], Value]
) -> Value:
    whole = rows_of(section, slice(None))

    def function(t: Value, rows: Any) -> Value:
        part = whole if len(rows) == size else rows_of(whole, rows)
        return residual(part, *_forces_at(part, t), rows)

    t = find_root(function, np.full(size, FIRST), np.full(size, LAST))
    return neutral_axis(whole.materials, whole.shape.h, t)


def at_axial_force(section: Section, N: Value) -> Value:
    """Find the plane that carries N. It is NaN beyond pure tension or compression."""
    return _solve(section, len(N), lambda s, force, moment, rows: force - N[rows])


def along_load(section: Section, N: Value, M: Value) -> Value:
    """Find the plane at which N and M, growing together, make the section fail."""
    whole = rows_of(section, slice(None))

    def bearing(s: Section, force: Value, moment: Value) -> Value:
        return np.arctan2(force * s.shape.h / 1000, moment)

    ends = [bearing(whole, *_forces_at(whole, t)) for t in (FIRST, LAST)]
    # Rounding may put a concentric load a hair outside the planes of this side.
    target = np.clip(bearing(whole, N, M), ends[0] + 1e-12, ends[1] - 1e-12)
    return _solve(
        section, len(N), lambda s, force, moment, rows: bearing(s, force, moment) - target[rows]
    )


def outline(section: Section, points: int = 240) -> tuple[Value, Value]:
    """Trace N and M over all planes of one section."""
    return _forces_at(rows_of(section, 0), np.linspace(FIRST, LAST, points))
