"""The kind `column`: a rectangular or circular column between two floors."""

from __future__ import annotations

from pathlib import Path

import attrs
import numpy as np

from tiebar import fields
from tiebar.plugin import Calc, Code, Effect, MemberKind, Missing, Value, Variables
from tiebar.sections import Reinforcement
from tiebar_en1992 import _beam_geometry, _materials
from tiebar_en1992._cover import Exposed, exposure_variables
from tiebar_en1992._drawing import column_figures
from tiebar_en1992._links import Links, link_variables

NO_RULE = "EN 1992-1-1 has no rule for shear in a circular section"


@attrs.frozen(kw_only=True)
class Cage(Reinforcement):
    """Equal bars, evenly spaced round the section."""

    axis: Value = fields.quantity("mm", 15, 500, doc="from the faces to the bars' centre")
    count: Value = fields.integer(
        4, 200, doc="number of bars, where an area is given", default=None
    )
    along_b: Value = fields.integer(
        2, 99, doc="bars along each side b, with the corners", default=None
    )

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        if self.bars:
            fields.require(self.count is None, "count", "the bars state it. Leave it out.")
            even = (self.bars.largest == self.bars.smallest) & (self.bars.count % 1 == 0)
            fields.require(even, "bars", "give a whole number of bars of one size.")
            fields.require((self.n >= 4) & (self.n <= 200), "bars", "give 4 to 200 bars.")
        else:
            fields.require(
                self.count is not None, "count", "missing. An area needs the number of bars."
            )
            fields.require(
                self.diameter is None, "diameter", "area and count state it. Leave it out."
            )
        message = "the bars stick out of the face. Measure to their centre."
        fields.require(self.axis > self.phi / 2, "axis", message)

    def as_area(self) -> dict[str, Value]:
        return {"area": self.A_s, "count": self.n}

    @property
    def n(self) -> Value:
        return self.bars.count if self.bars else self.count

    @property
    def phi(self) -> Value:
        return self.bars.largest if self.bars else np.sqrt(4 * self.area / (np.pi * self.count))

    @property
    def n_b(self) -> Value:
        return self.n / 4 + 1 if self.along_b is None else self.along_b


@attrs.frozen(kw_only=True)
class Buckling:
    """The ends of the column, for bending about one axis."""

    braced: bool | None = fields.flag(doc="in place of the column's own", default=None)
    effective_length: Value = fields.quantity("mm", 200, 200_000, doc="l_0", default=None)
    k1: Value = fields.quantity("", 0.1, 1e6, doc="flexibility of one end", default=None)
    k2: Value = fields.quantity("", 0.1, 1e6, doc="flexibility of the other", default=None)

    def __attrs_post_init__(self) -> None:
        both = (self.k1 is None) == (self.k2 is None)
        fields.require(both, "k1" if self.k1 is None else "k2", "missing. Give both k1 and k2.")
        either = self.k1 is None or self.effective_length is None
        fields.require(either, "effective_length", "give it or k1 and k2, not both.")


@attrs.frozen(kw_only=True)
class Column(Exposed):
    b: Value = fields.quantity("mm", 100, 10_000, doc="side along y", default=None)
    h: Value = fields.quantity("mm", 100, 10_000, doc="side along z", default=None)
    diameter: Value = fields.quantity("mm", 100, 10_000, doc="of a round column", default=None)
    reinforcement: Cage = fields.table(Cage, doc='the bars, as in { bars = "8x20", axis = 50 }')
    links: Links | None = fields.table(Links, default=None)
    length: Value = fields.quantity("mm", 300, 100_000, doc="clear height between the restraints")
    braced: bool = fields.flag(doc="true if other members hold its ends against sway")
    y: Buckling = fields.table(Buckling, default=Buckling())
    z: Buckling = fields.table(Buckling, default=Buckling())
    creep: Value = fields.quantity("", 0, 8, doc="effective creep ratio phi_ef", default=None)

    def __attrs_post_init__(self) -> None:
        cage = self.reinforcement
        if self.diameter is None:
            for side in ("b", "h"):
                message = "missing. Give b and h, or a diameter."
                fields.require(getattr(self, side) is not None, side, message)
            fields.require(
                cage.n % 2 == 0, "reinforcement", "a rectangle needs an even number of bars."
            )
            fields.require(
                (cage.n_b % 1 == 0) & (2 * cage.n_b <= cage.n),
                "reinforcement.along_b",
                "say how many of the bars lie along each side b: from 2 to half of them.",
            )
        else:
            fields.require(
                self.b is None and self.h is None, "diameter", "give it or b and h, not both."
            )
            fields.require(
                cage.along_b is None, "reinforcement.along_b", "it is for rectangles. Leave it out."
            )
        fields.require(
            self.bar_spacing > cage.phi, "reinforcement", "the bars do not fit. Use fewer."
        )
        if self.links:
            self.links.check_fit(self.least_side)
            self.links.check_cover(cage.axis - cage.phi / 2, "reinforcement.axis")
        for name, ends in (("y", self.y), ("z", self.z)):
            known = self.is_braced(ends) or ends.k1 is not None or ends.effective_length is not None
            message = "missing. A column that can sway needs it, or k1 and k2."
            fields.require(known, f"{name}.effective_length", message)
            if ends.effective_length is not None and not self.is_braced(ends):
                message = (
                    "a column that can sway buckles over its whole length or more. Lengthen it."
                )
                fields.require(
                    ends.effective_length >= self.length, f"{name}.effective_length", message
                )

    def is_braced(self, ends: Buckling) -> bool:
        return self.braced if ends.braced is None else ends.braced

    @property
    def least_side(self) -> Value:
        return np.minimum(self.b, self.h) if self.diameter is None else self.diameter

    @property
    def bar_spacing(self) -> Value:
        cage = self.reinforcement
        if self.diameter is not None:
            return (self.diameter - 2 * cage.axis) * np.sin(np.pi / cage.n)
        along_h = cage.n / 2 - cage.n_b + 1
        return np.minimum(
            (self.b - 2 * cage.axis) / (cage.n_b - 1), (self.h - 2 * cage.axis) / along_h
        )


def variables(column: Column) -> dict[str, Value]:
    cage = column.reinforcement
    values = (
        _materials.strengths(column) | link_variables(column.links) | exposure_variables(column)
    )
    if column.diameter is None:
        values |= {"section": "rectangular", "b": column.b, "h": column.h, "n_b": cage.n_b}
    else:
        values |= {"section": "circular", "b": column.diameter, "h": column.diameter}
    values |= {"A_s": cage.A_s, "a": cage.axis, "n_bars": cage.n, "phi": cage.phi}
    values |= {"s_bars": column.bar_spacing, "b_min": column.least_side, "l": column.length}
    values["creep"] = Missing("creep") if column.creep is None else column.creep
    for axis, ends in (("y", column.y), ("z", column.z)):
        values[f"braced_{axis}"] = column.is_braced(ends)
        given = {
            f"l_given_{axis}": ends.effective_length,
            f"k1_{axis}": ends.k1,
            f"k2_{axis}": ends.k2,
        }
        values |= {name: value for name, value in given.items() if value is not None}
    return values


def A_c(x: Variables, code: Code, calc: Calc) -> Value:
    area = x.b * x.h if x.section == "rectangular" else np.pi * x.h**2 / 4
    return calc.let("A_c", area, "mm2", text="gross area")


# For shear the column is a beam in the direction of the greater force.


def _along_z(x: Variables) -> Value:
    return np.asarray(abs(x.V_z) >= abs(x.V_y))


def d(x: Variables, code: Code, calc: Calc) -> Value:
    calc.require(
        (x.section == "rectangular") | np.asarray((x.V_y == 0) & (x.V_z == 0)),
        NO_RULE,
    )
    return calc.let("d", np.where(_along_z(x), x.h, x.b) - x.a, "mm", text="effective depth")


def b_w(x: Variables, code: Code, calc: Calc) -> Value:
    return calc.let("b_w", np.where(_along_z(x), x.b, x.h), "mm")


def A_sl(x: Variables, code: Code, calc: Calc) -> Value:
    bars = np.where(_along_z(x), x.n_b, x.n_bars / 2 - x.n_b + 2) if "n_b" in x else 1
    return calc.let("A_sl", x.A_s * bars / x.n_bars, "mm2", text="bars of one face")


def A_sw_v(x: Variables, code: Code, calc: Calc) -> Value:
    """The legs that hold the further bars of the fuller side do not run the other way too."""
    if "n_b" not in x or "A_sw" not in x:
        return x.A_sw
    n_h = x.n_bars / 2 - x.n_b + 2
    ends, others = np.where(_along_z(x), x.n_b, n_h), np.where(_along_z(x), n_h, x.n_b)
    if "n_legs" not in x:
        if not np.any(np.asarray(ends < others)):
            return x.A_sw
        # There may be a leg at each bar of the fuller side, and none is under 6 mm (9.5.3).
        area = np.minimum(ends * np.maximum(x.A_sw / others, np.pi * 6**2 / 4), x.A_sw)
        return calc.let("A_sw_v", area, "mm2", text="least that run this way, with no diameter")
    if not np.any(fewer := np.asarray(ends < np.minimum(others, x.n_legs))):
        return x.A_sw
    area = np.where(fewer, np.minimum(ends * np.pi * x.phi_w**2 / 4, x.A_sw), x.A_sw)
    return calc.let("A_sw_v", area, "mm2", text="legs that run this way")


def c_v(x: Variables, code: Code, calc: Calc) -> Value:
    return calc.let("c_v", x.a - x.phi / 2, "mm", text="cover in the compression zone")


def z_chords(x: Variables, code: Code, calc: Calc) -> Value:
    """Under tension, the moment may be small enough somewhere for both chords to pull."""
    return np.where(x.N < 0, x.d - x.a, x.d)


def V_Ed(x: Variables, code: Code, calc: Calc) -> Value:
    main: Value = np.where(_along_z(x), x.V_z, x.V_y)
    other: Value = np.where(_along_z(x), x.V_y, x.V_z)
    # Links are weaker across the shorter side, so a force that way counts for more.
    value = (
        np.hypot(main, other * np.maximum(x.d / (x.b_w - x.a), 1)) if np.any(other) else abs(main)
    )
    return calc.let("V_Ed", value, "kN", text="design shear force")


def _moments(axis: str, side: str) -> list[Effect]:
    about = f"about {axis}, which bends the side {side}"
    return [
        Effect(f"M_{axis}", "kNm", f"moment {about}, along the whole length", limit=1e6),
        Effect(f"M_{axis}_top", "kNm", f"moment {about}, at the top", limit=1e6),
        Effect(f"M_{axis}_bottom", "kNm", f"moment {about}, at the bottom", limit=1e6),
    ]


MOMENTS = (*_moments("y", "h"), *_moments("z", "b"))
COLUMN = MemberKind(
    name="column",
    title="Reinforced concrete column",
    fields=Column,
    effects=(
        Effect("N", "kN", "axial force, positive in compression", limit=1e6),
        *MOMENTS,
        Effect("V_y", "kN", "shear force along the side b", limit=1e5),
        Effect("V_z", "kN", "shear force along the side h", limit=1e5),
        Effect("T", "kNm", "torsional moment", limit=1e5),
    ),
    variables=variables,
    units=_materials.UNITS | {"phi": "mm"},
    derived=_materials.DERIVED
    | {f.__name__: f for f in (A_c, d, b_w, A_sl, A_sw_v, c_v, V_Ed, z_chords)}
    | {"sigma_N": _beam_geometry.sigma_N},
    parameters=_materials.PARAMETERS,
    not_covered=(
        "sway of the whole frame (5.8.3.3)",
        "a lower c for a constant moment (5.8.8.2)",
        "the pull from shear, and a beam's least links (6.2.3, 9.2.2)",
        "joints, discontinuities and bearing (6.2.5, 6.5, 6.7, 9.9)",
        "stresses, cracks and deflection (7.2 to 7.4)",
        "bends, anchorage, laps, large and bundled bars (8.3 to 8.9)",
        "links near ends, laps and cranks, and those of a wall (9.5.3, 9.6.4)",
        "a slab's rules, for a wall that is mainly bent out of its plane (9.6.1)",
        "fatigue, ties and fire (6.8, 9.10)",
    ),
    figures=column_figures,
    examples=(Path(__file__).parent / "examples" / "column.toml",),
)
