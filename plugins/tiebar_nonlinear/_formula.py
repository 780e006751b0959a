"""The kind `formula`: a resistance written as an expression."""

from __future__ import annotations

from collections.abc import Collection

import attrs
import numpy as np

from tiebar import fields
from tiebar.fields import Formula
from tiebar.plugin import Calc, Code, Limit, MemberKind, ResistanceModel, Value, Variables
from tiebar_nonlinear import _strengths, _symbols
from tiebar_nonlinear._unfactored import raises, unfactored


@attrs.frozen(kw_only=True)
class Member(_strengths.Analysed):
    resistance: Formula = fields.formula(doc="a formula of f_c, f_y and the `values`")

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        self.resistance.check_names(self.numbers, "resistance")

    def bare(self, varied: Collection[str] = ()) -> list[str]:
        """List the values that raise the resistance with no factor, and are not `varied`."""
        # A size that scatters does not stand in for the strength beside it.
        strengths = [name for name in varied if not _symbols.is_size(name)]
        strengths += [*self.factored, *filter(_symbols.is_strength, self.partial_factors)]
        found = unfactored(self.resistance, self.numbers, strengths, self.partial_factors)
        # A size is named only where its strength is a bare number.
        return [name for name in found if not _symbols.is_plain(name)] or found


def _require_strengths(x: Variables, calc: Calc, bare: Collection[str]) -> None:
    """A grade that stands for its strength gets no scatter, whatever factor it has."""
    formula = x.member.resistance
    for grade, strength in _strengths.GRADES.items():
        if grade in formula.names and raises(formula, x.member.numbers, grade):
            calc.require(
                x.run == "design" and grade not in bare,
                f"{grade} takes no partial factor and no scatter. For the strength, write "
                f"{strength}. Where a code divides a whole root of it, keep that factor",
            )


def resistance(x: Variables, code: Code, calc: Calc) -> Value:
    formula = x.member.resistance
    values = _strengths.own_values(x, calc, formula.names)
    values |= _strengths.analysed(x, code, calc, formula.names)
    bare = x.member.bare() if x.run in _strengths.FACTORED_RUNS else []
    _require_strengths(x, calc, bare)
    _strengths.require_factors(x, calc, [name for name in bare if name not in _strengths.GRADES])
    for name in (name for name in x.member.factored if name in formula.names):
        calc.require(
            x.run not in _strengths.FACTORED_RUNS
            or ~np.asarray(formula(values) > formula(values | {name: x[name]})),
            f"its partial factor would let {name} raise the resistance. Give it 1",
        )
    for name in filter(_symbols.is_design_value, formula.names):
        calc.warn(name not in x.member.partial_factors, f"{name} is taken as a design value")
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
