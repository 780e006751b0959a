"""The kind `formula`: a resistance written as an expression."""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import reduce

import attrs
import numpy as np

from tiebar import fields
from tiebar.fields import Formula
from tiebar.plugin import Calc, Code, Limit, MemberKind, ResistanceModel, Value, Variables
from tiebar_nonlinear import _strengths

_CHARACTERISTIC = re.compile(r"f_?\w*k")
"""The name of a characteristic strength."""
_FACTOR = re.compile(r"gam|γ|g$|g_|phi|alpha|eta")
_GRADES = {"f_ck": "f_c", "f_yk": "f_y"}


@attrs.frozen(kw_only=True)
class Member(_strengths.Analysed):
    resistance: Formula = fields.formula(doc="a formula of f_c, f_y and the `values`")

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        self.resistance.check_names(self.numbers, "resistance")


def _grades_as_strengths(formula: Formula, values: Mapping[str, Value]) -> dict[str, Value]:
    """Tell where a higher grade alone raises the resistance. A constant of the class lowers it."""
    numbers = {name: np.asarray(value) for name, value in values.items()}
    found = {}
    for fixed, varied in _GRADES.items():
        if fixed in numbers:
            alone = any(fixed in m.names and varied not in m.names for m in formula.least_of())
            higher = formula(numbers | {fixed: 1.01 * numbers[fixed]})
            found[fixed] = alone | np.asarray(higher > formula(numbers))
    return found


def _may_hold_a_factor(x: Variables) -> Value:
    formula = x.member.resistance
    written = re.findall(r"(?<![\w.])\d*\.\d+", re.sub(r"\*\* *[\d.]+", "", formula.text))
    sizes = [*map(float, written), *(x[n] for n in formula.names if _FACTOR.match(n))]
    fitting = ((n > 0.5) & (n < 2.5) & (n != 1) for n in map(np.asarray, sizes))
    return reduce(np.logical_or, fitting, np.False_)


def _require_factors(x: Variables, calc: Calc, values: Mapping[str, Value]) -> None:
    """Partial factors reach only f_c and f_y, and so does scatter unless the user gives more."""
    formula, design = x.member.resistance, x.run == "design"
    bare = _grades_as_strengths(formula, values)
    for fixed, where in bare.items():
        message = f"{fixed} takes no partial factor and no scatter. For the strength, write "
        # A formula for partial factors may hold its own, but no other format could know.
        calc.warn(where & design, message + _GRADES[fixed])
        calc.require(~where | design, message + _GRADES[fixed])
    if not design:
        return
    for name in formula.names:
        if name in x.member.values and _CHARACTERISTIC.fullmatch(name):
            bare[name] = np.True_
            calc.warn(True, f"{name} takes no partial factor but what the formula holds")
    for name, where in bare.items():
        message = f"no partial factor divides {name}. Write one in the formula"
        calc.require(~where | _may_hold_a_factor(x), message)


def resistance(x: Variables, code: Code, calc: Calc) -> Value:
    formula = x.member.resistance
    values = {name: x[name] for name in formula.names}
    values |= _strengths.analysed(x, code, calc, formula.names)
    _require_factors(x, calc, values)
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
