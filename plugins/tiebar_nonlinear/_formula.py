"""The kind `formula`: a resistance written as an expression."""

from __future__ import annotations

import re
from functools import reduce

import attrs
import numpy as np

from tiebar import fields
from tiebar.fields import Formula
from tiebar.plugin import Calc, Code, Limit, MemberKind, ResistanceModel, Value, Variables
from tiebar_nonlinear import _strengths

_CHARACTERISTIC = re.compile(r"f_?\w*k")
"""The name of a characteristic strength."""


@attrs.frozen(kw_only=True)
class Member(_strengths.Analysed):
    resistance: Formula = fields.formula(doc="a formula of f_c, f_y and the `values`")

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        self.resistance.check_names(self.numbers, "resistance")


def _require_factors(x: Variables, calc: Calc) -> None:
    """Partial factors reach only f_c and f_y. Any other strength needs one in the formula."""
    formula = x.member.resistance
    own = [name for name in formula.names if name in x.member.values]
    grades = {"f_ck", "f_yk"} & {*formula.names} if {"f_c", "f_y"}.isdisjoint(formula.names) else ()
    if not (bare := sorted([*filter(_CHARACTERISTIC.fullmatch, own), *grades])):
        return
    numbers = [*map(float, re.findall(r"(?<![\w.])\d*\.\d+", formula.text)), *(x[n] for n in own)]
    sizes = [np.asarray(number) for number in numbers]
    factored = reduce(np.logical_or, ((n > 0.5) & (n < 2.5) & (n != 1) for n in sizes), np.False_)
    names = ", ".join(bare)
    calc.require(factored, f"no partial factor divides {names}. Write one in the formula")
    calc.warn(not grades, f"{names} takes no partial factor but what the formula holds")


def resistance(x: Variables, code: Code, calc: Calc) -> Value:
    formula = x.member.resistance
    values = {name: x[name] for name in formula.names}
    values |= _strengths.analysed(x, code, calc, formula.names)
    for fixed, varied in (("f_ck", "f_c"), ("f_yk", "f_y")):
        if any(fixed in mode.names and varied not in mode.names for mode in formula.least_of()):
            message = (
                f"{fixed} takes no partial factor and no scatter. For the strength, write {varied}"
            )
            # A formula for partial factors may hold its own, but no other format could know.
            calc.warn(x.run == "design", message)
            calc.require(x.run == "design", message)
    if x.run == "design":
        _require_factors(x, calc)
    idle = [f"values.{name}" for name in x.member.values if name not in formula.names]
    calc.warn(bool(idle), f"the formula does not use {', '.join(idle)}")
    unit, modes = x.member.unit, formula.least_of()
    if len(modes) == 1:
        return calc.let("R", formula(values), unit, text="resistance")
    return [
        Limit(x.E, calc.let(f"R_{number}", mode(values), unit), unit, mode=mode.text)
        for number, mode in enumerate(modes, 1)
    ]


MODEL = ResistanceModel(
    name="formula",
    title="Resistance by formula",
    function=resistance,
    resists=("E",),
    parameters=_strengths.PARAMETERS,
    numerical=True,
    load_dependent=False,
)
KIND = MemberKind(
    name="formula",
    title="Member with a resistance formula",
    fields=Member,
    effects=_strengths.effects,
    variables=_strengths.variables,
    units=_strengths.UNITS,
    models={"resistance": MODEL.name},
    not_covered=("anything but this one resistance",),
    examples=(_strengths.EXAMPLES / "formula.toml",),
)
