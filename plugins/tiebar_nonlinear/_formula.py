"""The kind `formula`: a resistance written as an expression."""

from __future__ import annotations

import re
from collections.abc import Collection

import attrs

from tiebar import fields
from tiebar.fields import Formula
from tiebar.plugin import Calc, Code, Limit, MemberKind, ResistanceModel, Value, Variables
from tiebar_nonlinear import _strengths
from tiebar_nonlinear._unfactored import is_strength, raises, unfactored

_SIZE = re.compile(r"[AbdDhILltWz](?:[_\d]|$)|A[a-z]")


@attrs.frozen(kw_only=True)
class Member(_strengths.Analysed):
    resistance: Formula = fields.formula(doc="a formula of f_c, f_y and the `values`")

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        self.resistance.check_names(self.numbers, "resistance")

    def bare(self, varied: Collection[str] = ()) -> list[str]:
        """List the values that raise a part of the resistance with no factor and none `varied`.

        Where one is named as a strength, that is the one to mend.
        """
        own = [n for n in self.resistance.names if n in self.values or n in _strengths.GRADES]
        margins = ["f_c", "f_y", *self.partial_factors, *varied]
        found = unfactored(self.resistance, self.numbers, own, margins)
        return list(filter(is_strength, found)) or [n for n in found if not _SIZE.match(n)] or found

    def fixed_strengths(self, varied: Collection[str]) -> list[str]:
        # A size that scatters does not stand in for the strength beside it.
        bare = self.bare([name for name in varied if not _SIZE.match(name)])
        return [*super().fixed_strengths(varied), *bare]


def _require_strengths(x: Variables, calc: Calc, bare: Collection[str]) -> None:
    """A grade that stands for its strength gets no scatter, whatever factor it has."""
    formula = x.member.resistance
    for grade, strength in _strengths.GRADES.items():
        if grade in formula.names and raises(formula, x.member.numbers, grade):
            message = f"{grade} takes no partial factor and no scatter. For the strength, write "
            calc.require(x.run == "design" and grade not in bare, message + strength)


def resistance(x: Variables, code: Code, calc: Calc) -> Value:
    formula = x.member.resistance
    values = _strengths.own_values(x, calc, formula.names)
    values |= _strengths.analysed(x, code, calc, formula.names)
    bare = x.member.bare() if x.run in _strengths.FACTORED_RUNS else []
    _require_strengths(x, calc, bare)
    _strengths.require_factors(x, calc, [name for name in bare if name not in _strengths.GRADES])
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
