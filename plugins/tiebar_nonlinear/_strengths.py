"""The strengths that go into an analysis, and the properties that follow from them."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from pathlib import Path

import attrs
import numpy as np

from tiebar import fields, materials
from tiebar.materials import Concrete, Steel
from tiebar.plugin import Calc, Code, Effect, Parameter, Value, Variables
from tiebar_nonlinear._symbols import is_design_value, is_plain, is_strength

EXAMPLES = Path(__file__).parent / "examples"
PARAMETERS = (
    Parameter("gamma_c", "partial factor for concrete", low=1, high=3, partial_factor=True),
    Parameter("gamma_s", "partial factor for steel", low=1, high=2, partial_factor=True),
    Parameter("alpha_cc", "long-term factor on compressive strength", low=0.5, high=1),
)
UNITS = {"f_*": "MPa", "E_[cs]": "MPa"}
_TAKEN = ("f_c", "f_ck", "f_y", "f_yk", "E", "E_s", "run", "situation", "member", "pi", "python")
GRADES = {"f_ck": "f_c", "f_yk": "f_y"}
FACTORED_RUNS = ("design", "reduced")
_GLOBAL = 1.1 * 1.15
"""EN 1992-2 5.7 takes each strength at this multiple of its design value."""


def strengths(concrete: Concrete | None, steel: Steel | None) -> dict[str, Value]:
    values = {"f_ck": concrete.f_ck, "f_c": concrete.f_ck} if concrete else {}
    return values | ({"f_yk": steel.f_yk, "f_y": steel.f_yk, "E_s": steel.E_s} if steel else {})


def analysed(
    x: Variables, code: Code, calc: Calc, names: Collection[str] = ("f_c", "f_y")
) -> dict[str, Value]:
    """Give the strengths as the analysis takes them: divided by whatever factors apply."""
    values = {}
    if "f_c" in names and "f_c" in x:
        values["f_c"] = calc.let(
            "f_c_a", code.alpha_cc * x.f_c / code.gamma_c, "MPa", text="in the analysis"
        )
    if "f_y" in names and "f_y" in x:
        values["f_y"] = calc.let("f_y_a", x.f_y / code.gamma_s, "MPa", text="in the analysis")
    return values


def own_values(x: Variables, calc: Calc, names: Collection[str]) -> dict[str, Value]:
    """Give the user's values as the analysis takes them: divided by their `partial_factors`."""
    values = {name: x[name] for name in names}
    for name, factor in x.member.partial_factors.items():
        if name in values and x.run in FACTORED_RUNS:
            divisor = factor if x.run == "design" else np.maximum(factor / _GLOBAL, 1)
            values[name] = calc.let(f"{name}_a", x[name] / divisor, text="in the analysis")
        elif np.any(factor > 1):
            calc.warn(True, f"partial_factors.{name} is not applied")
    return values


def require_factors(x: Variables, calc: Calc, bare: Sequence[str]) -> None:
    """Verify nothing by partial factors if some values are `bare` of them."""
    calc.require(
        not bare or x.run not in FACTORED_RUNS,
        f"no partial factor reaches {', '.join(bare)}. Under `partial_factors`, give each strength "
        "its own, and 1 to a value that needs none",
    )


def concrete_properties(f: Value, f_ck: Value, calc: Calc) -> dict[str, Value]:
    """Apply EN 1992-1-1 table 3.1 to the strength f. The ultimate strain follows the class."""
    table = "EN 1992-1-1 Table 3.1"
    ultimate = np.where(f_ck <= 50, 0.0035, (2.8 + 27 * ((90 - f_ck) / 100) ** 4) / 1000)
    return {
        "E_c": calc.let("E_c", 22000 * (f / 10) ** 0.3, "MPa", table),
        "eps_c1": calc.let("eps_c1", np.minimum(0.7 * f**0.31, 2.8) / 1000, "", table),
        "eps_cu1": calc.let("eps_cu1", ultimate, "", table),
    }


@attrs.frozen(kw_only=True)
class Analysed:
    """The fields of a member that is known only by one resistance."""

    unit: str = fields.text(doc="of the resistance and of E")
    concrete: Concrete | None = materials.concrete(default=None)
    steel: Steel | None = materials.steel(default=None)
    values: dict[str, Value] = fields.named(
        fields.quantity("", -1e18, 1e18), doc="characteristic or nominal value", default={}
    )
    partial_factors: dict[str, Value] = fields.named(
        fields.quantity("", 1, 5), doc="divides that value under partial factors", default={}
    )
    unfavourable: tuple[str, ...] = fields.many(
        fields.text(), doc="more of it is worse", default=()
    )

    def __attrs_post_init__(self) -> None:
        for name in self.values:
            usable = name.isidentifier() and name not in _TAKEN and name != "unfavourable"
            fields.require(usable, f"values.{name}", "this name cannot be used. Choose another.")
        for name in self.partial_factors:
            field, own = f"partial_factors.{name}", name in self.values or name in GRADES
            message = "it is none of the `values`. The code gives the factors of f_c and f_y."
            fields.require(own and name in self.numbers, field, message)
            message = "more of it is worse, so dividing it is unsafe. Give its design value."
            fields.require(name not in self.unfavourable, field, message)
        for name in self.unfavourable:
            fields.require(
                name in self.numbers,
                "unfavourable",
                f"{name!r} is no variable. Add it to `values`.",
            )

    @property
    def numbers(self) -> dict[str, Value]:
        return strengths(self.concrete, self.steel) | self.values

    @property
    def factored(self) -> list[str]:
        return [name for name, factor in self.partial_factors.items() if np.any(factor > 1)]

    def bare(self, varied: Collection[str] | None = None) -> list[str]:
        """List the values that may be strengths, have no factor and are not `varied`."""
        settled = {*self.partial_factors, *self.unfavourable, *(varied or ())}
        return [
            name
            for name, value in self.values.items()
            if np.any(value > 0)
            and not (name in settled or is_plain(name) or is_design_value(name))
        ]

    def fixed_strengths(self, varied: Collection[str]) -> list[str]:
        """List the values that need a distribution, where those `varied` have one."""
        own = (*self.factored, *filter(is_strength, self.partial_factors), *self.bare(varied))
        return [name for name in own if name not in GRADES]


def variables(member: Analysed) -> dict[str, Value]:
    own = {"unfavourable": member.unfavourable, "own strengths": member}
    return member.numbers | own | {"member": member}


def effects(member: Analysed | None) -> tuple[Effect, ...]:
    return (Effect("E", member.unit if member else "", "action effect", limit=1e12),)
