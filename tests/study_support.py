"""Running a study or a format on a tiny problem, and reading what it found or why it refused."""

import math
import re

import attrs
import pytest

import tiebar
from support import REGISTRY, case, registry_with, result, without_none
from tiebar import fields
from tiebar.plugin import Effect, MemberKind, ModelUncertainty, ResistanceModel

SEEDS = (0, 2**53)
"""Every whole number up to 2^53 is exact in a float."""
ONE = {"distribution": "constant", "value": 1}
FIXED = dict.fromkeys(("permanent", "theta_E", "theta_wind", "theta_snow", "theta_R"), ONE)


def normal(mean, sd):
    return {"distribution": "normal", "mean": mean, "sd": sd}


def lognormal(sigma, median=1):
    return {"distribution": "lognormal", "mu": math.log(median), "sigma": sigma}


def uncertainty(mean, cov):
    return ModelUncertainty(mean=mean, cov=cov, source="test")


@attrs.frozen(kw_only=True)
class Hanger:
    rod: float = fields.quantity("kN", 0, 1e4, default=100.0)
    weld: float = fields.quantity("kN", 0, 1e4, default=100.0)


def model(name, function=None, **keys):
    """A model of a hanger. Unless told, it resists N by the field of its own name."""
    keys = {"resists": ("N",), "load_dependent": False, "samples": 2000} | keys
    return ResistanceModel(name=name, function=function or (lambda x, code, calc: x[name]), **keys)


def hangers(*models, **provided):
    """A registry with the kind `hanger`, which has a check for each model."""
    kind = MemberKind(
        name="hanger",
        fields=Hanger,
        effects=(Effect("N", "kN"), Effect("V", "kN")),
        variables=attrs.asdict,
        models={one.name: one.name for one in models},
    )
    return registry_with(members=[kind], resistance_models=list(models), **provided)


def hanger(function, *, more=None, units=None, **keys):
    """A registry with a hanger of one check, whose rod and weld are 100 unless told."""
    kind = MemberKind(
        name="hanger",
        fields=Hanger,
        effects=(Effect("N", "kN"), Effect("V", "kN")),
        variables=lambda member: attrs.asdict(member) | (more or {}),
        units=units or {},
        models={"rod": "rod"},
    )
    return registry_with(members=[kind], resistance_models=[model("rod", function, **keys)])


def check(registry, format, variables, loads=None, **keys):
    raw = case(None, loads, base={"kind": "hanger"}, format=format, variables=variables, **keys)
    return result(raw, registry).checks["rod"]


def by_form(function, variables, resists="N", **loads):
    """The index under some actions, which are permanent and fixed unless told."""
    actions = {name: {"type": "permanent"} | effects for name, effects in loads.items()}
    keys = {"actions": actions, "options": {"method": "form"}}
    registry = hanger(function, resists=(resists,))
    return check(registry, "reliability-index", FIXED | variables, **keys)


def study(name, registry=REGISTRY, progress=None, **keys):
    """Run a study. A key set to None is left out."""
    return tiebar.run(without_none({"study": name, **keys}), registry=registry, progress=progress)


def fault(attempt, *arguments, **keys):
    """The message with which an attempt is refused."""
    with pytest.raises(tiebar.InputError) as caught:
        attempt(*arguments, **keys)
    return str(caught.value)


def warned(found, words):
    return any(words in text for text in found.warnings)


def summary(found):
    return found._findings.summary


def units(found):
    return found._findings.units


def captions(found):
    return [item.caption for item in (*found._findings.tables, *found._findings.figures)]


def rows_of(table):
    return [dict(zip(table.headings, row, strict=True)) for row in table.rows]


def table(found, caption):
    """The rows of the table whose caption starts so, each by its headings."""
    (one,) = [item for item in found._findings.tables if item.caption.startswith(caption)]
    return rows_of(one)


def assert_range(attempt, field, low, high):
    """The nearest number beyond each end is refused, and the message names the field and ends."""
    for value in (math.nextafter(low, -math.inf), math.nextafter(high, math.inf)):
        if math.isfinite(value):
            message = fault(attempt, value)
            ends = re.search(rf"\b{field}\b.*range, (\S+) to ([-+.\de]*\d|inf)", message)
            assert ends, message
            assert list(map(float, ends.groups())) == pytest.approx([low, high], rel=1e-5, abs=0)
