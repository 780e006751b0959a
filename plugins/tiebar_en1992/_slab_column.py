"""The kind `slab-column`: a flat slab round one column."""

from __future__ import annotations

from pathlib import Path

import attrs
import numpy as np

from tiebar import fields, materials
from tiebar.materials import Steel
from tiebar.plugin import Effect, MemberKind, Missing, Value, Variables
from tiebar.sections import Reinforcement
from tiebar_en1992 import _materials
from tiebar_en1992._drawing import slab_column_figures


@attrs.frozen(kw_only=True)
class Support:
    c1: Value = fields.quantity("mm", 100, 10_000, doc="side across the slab's edge", default=None)
    c2: Value = fields.quantity("mm", 100, 10_000, doc="side along the slab's edge", default=None)
    diameter: Value = fields.quantity("mm", 100, 10_000, doc="of a round column", default=None)

    def __attrs_post_init__(self) -> None:
        for side in ("c1", "c2"):
            either = (getattr(self, side) is None) != (self.diameter is None)
            fields.require(either, side, "give c1 and c2, or else a diameter.")

    @property
    def sides(self) -> tuple[Value, Value, Value]:
        """Both widths, and the radius of the corners."""
        if self.diameter is None:
            return self.c1, self.c2, 0.0
        return self.diameter, self.diameter, self.diameter / 2


@attrs.frozen(kw_only=True)
class Perimeters(Reinforcement):
    """`bars` or `area` count the legs of one perimeter."""

    perimeters: Value = fields.integer(1, 50, doc="number of perimeters")
    first: Value = fields.quantity("mm", 10, 1000, doc="from the column to the first perimeter")
    spacing: Value = fields.quantity("mm", 25, 2000, doc="between perimeters")
    angle: Value = fields.quantity("deg", 45, 90, doc="of the legs to the slab", default=90.0)
    cover: Value = fields.quantity("mm", 10, 150, doc="to the legs at the soffit", default=None)
    studs: bool = fields.flag(doc="headed studs, not links", default=False)
    steel: Steel | None = materials.steel(doc="steel of the legs", default=None)


def _depth(doc: str) -> Value:
    return fields.quantity("mm", 50, 5000, doc=doc, default=None)


def _ratio(doc: str) -> Value:
    return fields.quantity("", 0.0003, 0.08, doc=doc, default=None)


@attrs.frozen(kw_only=True)
class SlabColumn(_materials.ConcreteMember):
    position: str = fields.choice("interior", "edge", "corner", doc="interior, edge or corner")
    column: Support = fields.table(Support, doc="{ c1, c2 } or { diameter }")
    d: Value = _depth("mean effective depth")
    d_y: Value = _depth("effective depth in one direction")
    d_z: Value = _depth("effective depth in the other")
    rho: Value = _ratio("mean ratio of tension steel")
    rho_y: Value = _ratio("ratio of tension steel in one direction")
    rho_z: Value = _ratio("ratio of tension steel in the other")
    sigma_cp: Value = fields.quantity(
        "MPa", -10, 10, doc="mean compression in the slab", default=None
    )
    beta: Value = fields.quantity("", 1, 5, doc="least factor for eccentricity", default=None)
    links: Perimeters | None = fields.table(Perimeters, default=None)

    def __attrs_post_init__(self) -> None:
        for mean in ("d", "rho"):
            given = [getattr(self, name) is not None for name in (mean, f"{mean}_y", f"{mean}_z")]
            either = given in ([True, False, False], [False, True, True])
            fields.require(either, mean, f"give {mean}, or else both {mean}_y and {mean}_z.")

    @property
    def depth(self) -> Value:
        return (self.d_y + self.d_z) / 2 if self.d is None else self.d


def variables(joint: SlabColumn) -> dict[str, Value]:
    c1, c2, _ = joint.column.sides
    values = _materials.strengths(joint) | {
        "position": joint.position,
        "section": "rectangular" if joint.column.diameter is None else "circular",
        "c_1": c1,
        "c_2": c2,
        "d": joint.depth,
        "rho": np.sqrt(joint.rho_y * joint.rho_z) if joint.rho is None else joint.rho,
        "sigma_cp": joint.sigma_cp,
        "beta_given": joint.beta,
        "A_sw": Missing("links"),
    }
    if links := joint.links:
        sized, lacking = links.sized, Missing("links.diameter")
        values |= {
            "A_sw": links.A_s,
            "s_r": links.spacing,
            "s_0": links.first,
            "n_r": links.perimeters,
            "alpha": links.angle,
            "c_w": Missing("links.cover") if links.cover is None else links.cover,
            "studs": links.studs,
            "phi_w": sized.largest if sized else lacking,
            "phi_w_least": sized.smallest if sized else lacking,
            "n_legs": sized.count if sized else lacking,
            **dict.fromkeys(("f_ywk", "f_y_links"), links.steel.f_yk if links.steel else None),
        }
    return {name: value for name, value in values.items() if value is not None}


def perimeter(x: Variables, distance: Value, longest: Value = None) -> Value:
    """Give the length of the line at a distance from the column, 6.4.2.

    An edge or corner column is flush with the slab's edge. `longest` limits each straight side.
    """
    share = {"interior": 2, "edge": 1, "corner": 0.5}[x.position]
    if x.section == "circular":
        return share * np.pi * (x.c_1 / 2 + distance) + (0 if x.position == "interior" else x.c_1)
    c_1, c_2 = (c if longest is None else np.minimum(c, longest) for c in (x.c_1, x.c_2))
    sides = {"interior": 2 * (c_1 + c_2), "edge": 2 * c_1 + c_2, "corner": c_1 + c_2}[x.position]
    return sides + share * np.pi * distance


SLAB_COLUMN = MemberKind(
    name="slab-column",
    title="Flat slab at a column",
    fields=SlabColumn,
    effects=(
        Effect("V", "kN", "force that the slab passes to the column", limit=1e5),
        Effect("M_1", "kNm", "moment passed, with its lever along c1; inwards positive", limit=1e5),
        Effect("M_2", "kNm", "moment passed, with its lever along c2; inwards positive", limit=1e5),
    ),
    variables=variables,
    units=_materials.UNITS | {"sigma_cp": "MPa"},
    derived=_materials.DERIVED,
    parameters=_materials.PARAMETERS,
    not_covered=(
        "bending of the slab, and the moment that it can pass to the column (6.1, 9.4.2)",
        "shear across the slab, joints and bearing (6.2, 6.7)",
        "openings, drops, column heads and footings (6.4.2, 6.4.4)",
        "stresses, cracks and deflection (7.2 to 7.4)",
        "cover, gaps, anchorage and laps (4.4.1, 8.2 to 8.9)",
        "least, edge and integrity steel, and its layout (9.3.1, 9.4.1)",
        "least depth for links, and their least distance from the column (9.3.2, 9.4.3)",
        "fatigue, ties and fire (6.8, 9.10)",
    ),
    figures=slab_column_figures,
    examples=(Path(__file__).parent / "examples" / "slab-column.toml",),
)
