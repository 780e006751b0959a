"""The kind `tied-floor`: precast slabs on girders, round a column that is lost."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from statistics import NormalDist

import attrs
import numpy as np

from tiebar import fields, materials
from tiebar.materials import Concrete, Steel
from tiebar.plugin import Calc, Code, Effect, MemberKind, Missing, Value, Variables
from tiebar.sections import Reinforcement
from tiebar_ties._drawing import plan_figures

# The bays on each side of the column: along the girders, and along the slabs.
SIDES = {"interior": (2, 2), "edge-girder": (2, 1), "edge-slab": (1, 2), "corner": (1, 1)}
TIES = {"g": "girder_tie", "l": "link_slab_tie", "s": "slab_tie"}
# f_u / f_y and the strain at f_u: Tur, Tur and Lizahub (2024), and EN 1992-1-1 Annex C.
_DUCTILITY = {"S240": (1.30, 0.15), "S500": (1.08, 0.05)}
_DUCTILITY |= {"A": (1.05, 0.025), "B": (1.08, 0.05), "C": (1.15, 0.075)}


@attrs.frozen(kw_only=True)
class Tie(Reinforcement):
    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        fields.require(
            self.sized is not None, "diameter", "missing. The slip of a tie depends on it."
        )


@attrs.frozen(kw_only=True)
class Floor:
    removed_column: str = fields.choice(*SIDES, doc="interior, edge-girder, edge-slab or corner")
    edge_restraint: bool | None = fields.flag(
        doc="something holds the joint horizontally", default=None
    )
    girder_span: Value = fields.quantity("mm", 2000, 30_000, doc="span of the girders")
    slab_span: Value = fields.quantity("mm", 2000, 30_000, doc="span of the slabs")
    slab_width: Value = fields.quantity("mm", 300, 30_000, doc="spacing of the slabs' ties")
    girder_weight: Value = fields.quantity("kN/m", 0, 100, doc="self-weight of a girder")
    column_weight: Value = fields.quantity("kN", 0, 2000, doc="of one storey's column", default=0.0)
    concrete: Concrete = materials.concrete(doc="concrete round the ties")
    steel: Steel = materials.steel(doc="steel of the ties")
    k: Value = fields.quantity("", 1.01, 2, doc="f_u / f_y, in place of the grade's", default=None)
    eps_su: Value = fields.quantity("", 0.005, 0.4, doc="strain at f_u", default=None)
    bond: str = fields.choice("good", "poor", doc="good or poor")
    girder_tie: Tie = fields.table(Tie, doc="{ area, diameter } or { bars }")
    link_slab_tie: Tie = fields.table(Tie, doc="that of the slab in the column line")
    slab_tie: Tie = fields.table(Tie, doc="that of each other slab")
    tie_scale: Value = fields.quantity(
        "", 0.01, 100, doc="factor on those three areas", default=1.0
    )
    vertical_tie: Reinforcement | None = fields.table(Reinforcement, default=None)
    balance: str = fields.choice("work", "element-sum", doc="form of the balance", default="work")
    storeys_above: Value = fields.integer(1, 200, doc="floors that would fall", default=1)
    t_ref: Value = fields.quantity("years", 0.001, 100, doc="period of the target", default=1.0)
    floor_area: Value = fields.quantity("m2", 10, 1e6, doc="of one storey", default=None)

    def __attrs_post_init__(self) -> None:
        fields.require(
            self.removed_column == "interior" or self.edge_restraint is not None,
            "edge_restraint",
            "missing. At an edge or corner, say whether something holds the joint horizontally.",
        )
        message = "missing. Give k and eps_su, or a grade with a ductility class such as B500B."
        for name, value in zip(("k", "eps_su"), self.ductility, strict=True):
            fields.require(np.isfinite(value), name, message)

    @property
    def ductility(self) -> tuple[Value, Value]:
        def of(grade: str) -> tuple[float, float]:
            return _DUCTILITY.get(grade) or _DUCTILITY.get(grade[-1:], (np.nan, np.nan))

        k, eps_su = (part[()] for part in np.vectorize(of, otypes=[float, float])(self.steel.name))
        return k if self.k is None else self.k, eps_su if self.eps_su is None else self.eps_su

    @property
    def bays(self) -> tuple[int, int]:
        return SIDES[self.removed_column]


def variables(floor: Floor) -> dict[str, Value]:
    values = {
        "f_ck": floor.concrete.f_ck,
        "f_c": floor.concrete.f_ck,
        "f_yk": floor.steel.f_yk,
        "f_y": floor.steel.f_yk,
        "E_s": floor.steel.E_s,
        **dict(zip(("k", "eps_su"), floor.ductility, strict=True)),
        "l_g": floor.girder_span,
        "l_s": floor.slab_span,
        "s": floor.slab_width,
        "sides": floor.bays,
        "held": floor.removed_column == "interior" or floor.edge_restraint,
        "bond": floor.bond,
        "balance": floor.balance,
        "n_above": floor.storeys_above,
        "t_ref": floor.t_ref,
        "A_v": floor.vertical_tie.A_s if floor.vertical_tie else Missing("vertical_tie"),
        "A_floor": Missing("floor_area") if floor.floor_area is None else floor.floor_area,
    }
    for tag, name in TIES.items():
        tie = getattr(floor, name)
        # Of mixed bars the thinnest slips least, and so breaks first.
        values |= {f"A_{tag}": floor.tie_scale * tie.A_s, f"phi_{tag}": tie.sized.smallest}
    return values


def A_bays(x: Variables, code: Code, calc: Calc) -> Value:
    area = x.sides[0] * x.sides[1] * x.l_g * x.l_s / 1e6
    return calc.let("A_bays", area, "m2", text="the bays round the column")


def beta_member(x: Variables, code: Code, calc: Calc) -> Value:
    """A damaged floor's target follows from the people at risk, not from its consequence class."""
    area = calc.let("A_col", x.A_bays * x.n_above, "m2", text="area that would collapse")
    chance = code.admissible_probability(area=area, t_ref=x.t_ref, storeys_above=x.n_above)
    calc.warn(
        code.consequence_model.name != "hingorani",
        "the target is that of your own consequence model, and is not held to table 7. The study "
        "`target` compares the two",
    )
    return -np.vectorize(NormalDist().inv_cdf)(np.clip(chance, 1e-300, 1 - 1e-9))[()]


def analyse(floor: Floor, loads: Mapping[str, Value]) -> dict[str, Value]:
    return {
        "F": loads["q"] * floor.bays[0] * floor.bays[1] * floor.girder_span * floor.slab_span / 4e6
    }


def self_weight(floor: Floor) -> dict[str, Value]:
    return {
        "F": floor.bays[0] * floor.girder_weight * floor.girder_span / 2000 + floor.column_weight
    }


TIED_FLOOR = MemberKind(
    name="tied-floor",
    title="Tied floor after the loss of a column",
    fields=Floor,
    effects=(Effect("F", "kN", "load that the column carried from this floor", limit=1e5),),
    loads=(Effect("q", "kPa", "uniform load on the floor", limit=500),),
    analyse=analyse,
    self_weight=self_weight,
    variables=variables,
    units={
        "A_floor": "m2",
        "A_*": "mm2",
        "f_*": "MPa",
        "E_s": "MPa",
        "l_*": "mm",
        "phi_*": "mm",
        "s": "mm",
    },
    derived={"A_bays": A_bays, "beta_member": beta_member},
    models={
        name: name for name in ("energy-balance", "horizontal-ties", "vertical-ties", "damage-area")
    },
    not_covered=(
        "anchorage of the ties",
        "rotation of the joints",
        "the frame under the ties' pull",
    ),
    figures=plan_figures,
    examples=(Path(__file__).parent / "examples" / "tied-floor.toml",),
)
