"""Links, as beams and columns have them."""

from __future__ import annotations

import attrs

from tiebar import fields, materials
from tiebar.materials import Steel
from tiebar.plugin import Missing, Value
from tiebar.sections import Reinforcement


@attrs.frozen(kw_only=True)
class Links(Reinforcement):
    """`bars` or `area` count all legs at one place along the member."""

    spacing: Value = fields.quantity("mm", 25, 2000, doc="of the links along the member")
    angle: Value = fields.quantity("deg", 45, 90, doc="of the links to the axis", default=90.0)
    cot_theta: Value = fields.quantity(
        "", 0.5, 10, doc="strut angle; optimised unless given", default=None
    )
    steel: Steel | None = materials.steel(doc="steel of the links", default=None)

    def check_fit(self, width: Value) -> None:
        # Legs are at least their own diameter apart, and none is thicker than 50 mm.
        taken = self.sized.diameter_sum if self.sized else self.A_s / 40
        message = "the legs do not fit in the width. Count only those at one place."
        fields.require(2 * taken < width, "links.bars" if self.bars else "links.area", message)

    def check_cover(self, clear: Value, field: str) -> None:
        """`clear` is the depth of concrete over the bars that they go round."""
        message = "the links would stick out of the face. Measure to the centre of the main bars."
        fields.require(clear > (self.sized.largest if self.sized else 0), field, message)


def link_variables(links: Links | None) -> dict[str, Value]:
    if links is None:
        names = ("A_sw", "s_w", "phi_w", "phi_w_least", "n_legs")
        return dict.fromkeys(names, Missing("links")) | {"alpha": 90.0}
    sized, lacking = links.sized, Missing("links.diameter")
    values = {
        "A_sw": links.A_s,
        "s_w": links.spacing,
        "alpha": links.angle,
        "phi_w": sized.largest if sized else lacking,
        "phi_w_least": sized.smallest if sized else lacking,
        "n_legs": sized.count if sized else lacking,
    }
    if links.cot_theta is not None:
        values["cot_theta_given"] = links.cot_theta
    if links.steel is not None:
        values["f_ywk"] = values["f_y_links"] = links.steel.f_yk
    return values
