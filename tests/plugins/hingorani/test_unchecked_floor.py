"""Floors that the analysis cannot judge in full. A beta is (R - mean) / sd of a normal load."""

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
    tie_scale: float = fields.quantity("", 0.001, 1000, default=1.0)
    tie: float = fields.quantity("kN", 0, 1000, default=101.05)


DEAD = {"type": "permanent", "F": 100}
SPANS = {"girder_span": 5000, "slab_span": 6000}


def risk(tie, dead=DEAD, mean=1, **keys):
    model = ResistanceModel(name="tie", function=tie, resists=("F",), situations=("accidental",))
    kind = MemberKind(
        name="plain-floor",
        fields=Floor,
        effects=(Effect("F", "kN"), Effect("V", "kN")),
        variables=attrs.asdict,
        models={"tie": "tie"},
    )
    keys |= {
        "registry": registry_with(members=[kind], resistance_models=[model]),
        "floor": {"kind": "plain-floor"},
        "variables": {"theta_E": ONE, "theta_R": ONE, "dead": normal(mean, 0.1)},
        "options": {"method": "form"},
    }
    return study("risk", actions={"dead": dead}, **keys)


def test_a_floor_that_barely_holds_does_not_hide_an_unchecked_effect():
    building = dict.fromkeys(("girder_bays", "slab_bays", "storeys"), 1) | SPANS
    chances = risk(lambda x, *_: x.tie, building=building).values["failure_probability"]
    assert chances["corner"] == pytest.approx(NormalDist().cdf(-0.105), rel=1e-4)
    assert risk(lambda x, *_: x.tie, DEAD | {"V": 5}, building=building).verdict == "not-verified"


def test_a_floor_that_resists_nothing_is_sure_to_fail_beside_a_sound_one():
    """Ties of 400 kN, scaled to a quarter, carry nothing. Those of 125 kN get beta = 1."""

    def tie(x, code, calc):
        return x.tie * x.tie_scale * (x.tie_scale > 0.5)

    plans = [{"girder_bays": 1, "slab_bays": 1} | SPANS]
    population = {"plans": plans, "storeys": [1], "vary": {"tie": [125, 400]}}
    found = risk(tie, mean=0.9, population=population)
    assert found.values["pf_mean"] == pytest.approx((NormalDist().cdf(-1) + 1) / 2, rel=1e-4)
