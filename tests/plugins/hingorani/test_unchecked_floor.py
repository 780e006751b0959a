"""A floor with an effect that nothing checks. Its beta is (R - mean) / sd of a normal load."""

from statistics import NormalDist

import attrs
import pytest

from study_support import ONE, normal, study
from support import registry_with
from tiebar import fields
from tiebar.plugin import Effect, MemberKind, ResistanceModel


@attrs.frozen(kw_only=True)
class Floor:
    removed_column: str = fields.text()
    girder_span: float = fields.quantity("mm", 1, 1e5)
    slab_span: float = fields.quantity("mm", 1, 1e5)


def test_a_floor_that_barely_holds_does_not_hide_an_unchecked_effect():
    model = ResistanceModel(
        name="tie", function=lambda *_: 101.05, resists=("F",), situations=("accidental",)
    )
    kind = MemberKind(
        name="plain-floor",
        fields=Floor,
        effects=(Effect("F", "kN"), Effect("V", "kN")),
        variables=attrs.asdict,
        models={"tie": "tie"},
    )
    keys = {
        "registry": registry_with(members=[kind], resistance_models=[model]),
        "building": dict.fromkeys(("girder_bays", "slab_bays", "storeys"), 1)
        | {"girder_span": 5000, "slab_span": 6000},
        "floor": {"kind": "plain-floor"},
        "variables": {"theta_E": ONE, "theta_R": ONE, "dead": normal(1, 0.1)},
        "options": {"method": "form"},
    }
    dead = {"type": "permanent", "F": 100}
    chances = study("risk", actions={"dead": dead}, **keys).values["failure_probability"]
    assert chances["corner"] == pytest.approx(NormalDist().cdf(-0.105), rel=1e-4)
    assert study("risk", actions={"dead": dead | {"V": 5}}, **keys).verdict == "not-verified"
