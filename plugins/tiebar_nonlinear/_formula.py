"""The kind `formula`: a resistance written as an expression."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping
from functools import cached_property

import attrs
import numpy as np

from tiebar import fields
from tiebar.fields import Formula
from tiebar.plugin import Calc, Code, Limit, MemberKind, ResistanceModel, Value, Variables
from tiebar_nonlinear import _strengths, _symbols
from tiebar_nonlinear._unfactored import raises, unfactored

_LIKE_STRENGTH = re.compile(r"(?<![\w.])(?!10+\b)\d{2,4}\b")
_NEARLY_TWICE = 1.9


@attrs.frozen(kw_only=True)
class Member(_strengths.Analysed):
    resistance: Formula = fields.formula(doc="a formula of f_c, f_y and the `values`")

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        self.resistance.check_names(self.numbers, "resistance")

    @cached_property
    def without_factor(self) -> list[str]:
        return self.bare()

    def bare(self, varied: Collection[str] | None = None) -> list[str]:
        """List the values that raise the resistance with no factor, and are not `varied`."""
        # A size that scatters does not stand in for the strength beside it.
        strengths = [name for name in varied or () if not _symbols.is_size(name)]
        strengths += [*self.factored, *filter(_symbols.is_strength, self.partial_factors)]
        found = unfactored(
            self.resistance,
            self.numbers,
            strengths,
            self.partial_factors,
            scatter=varied is not None,
        )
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


def _without_margin(x: Variables, code: Code) -> list[str]:
    """List the values that this run leaves with neither a factor nor scatter."""
    formula, bare = x.member.resistance, list(x.member.without_factor)
    if x.run in _strengths.FACTORED_RUNS:
        return bare
    # A formula with no material at all may be a product of any variables that scatter.
    material = _LIKE_STRENGTH.search(formula.text) or {"f_c", "f_y"} & {*formula.names}
    if x.run == "characteristic" or not material:
        return []
    varied = [name for name in bare if not _symbols.is_size(name) and code.distribution(name)]
    return list(x.member.bare(varied)) if varied else bare


def _require_factors(x: Variables, code: Code, calc: Calc) -> None:
    bare = _without_margin(x, code)
    _require_strengths(x, calc, bare)
    if bare and all(map(_symbols.is_plain, bare)):
        calc.require(
            False,
            f"{', '.join(bare)} must multiply a strength, and none has a factor. Put that among "
            "the `values`. If it is a design value already, give 1 to one of them under "
            "`partial_factors`",
        )
    else:
        _strengths.require_factors(x, calc, [n for n in bare if n not in _strengths.GRADES])


def _check_factors(x: Variables, calc: Calc, values: Mapping[str, Value]) -> None:
    """A factor divides its value, which need not lower the resistance, or not as much."""
    if x.run not in _strengths.FACTORED_RUNS:
        return
    formula = x.member.resistance
    own = [name for name in x.member.factored if name in formula.names]
    R = np.asarray(formula(values))
    for name in own:
        calc.require(
            ~(np.asarray(formula({**values, name: x[name]})) < R),
            f"its partial factor would let {name} raise the resistance. Give it 1",
        )
    doubled = {name: 2 * values[name] for name in (*own, "f_c", "f_y") if name in values}
    calc.warn(
        bool(own or "f_c" in doubled)
        & (np.asarray(formula({**values, **doubled})) < _NEARLY_TWICE * R),
        "the factors divide the strengths, and lower this formula by less. If a code divides the "
        "whole resistance, write that in the formula",
    )


def resistance(x: Variables, code: Code, calc: Calc) -> Value:
    formula = x.member.resistance
    values = _strengths.own_values(x, calc, formula.names)
    values |= _strengths.analysed(x, code, calc, formula.names)
    _require_factors(x, code, calc)
    _check_factors(x, calc, values)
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
