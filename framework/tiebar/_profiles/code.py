"""The `code` of a model: a profile's parameters, for one situation."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress

import numpy as np

from tiebar._calc.calc import Calc
from tiebar._calc.expr import plain, symbol
from tiebar._calc.variables import Variables
from tiebar._contracts.models import CONSEQUENCE_CLASSES, ConsequenceModel, ModelFunction, Parameter
from tiebar._errors import Fault, InputError, unknown, within
from tiebar._input.formula import Formula
from tiebar._input.units import conversion
from tiebar._profiles import consequences
from tiebar._profiles.parameters import read_value
from tiebar._profiles.profile import CASE, DEFAULT, Entry, Law, Profile
from tiebar._profiles.reads import Reads
from tiebar._reliability.laws import Distribution
from tiebar._reliability.specify import distribution, refuse_relative_sd
from tiebar._types import Value

_YEARLY = 0.98
_RATIOS = ("cov", "quantile", "shape", "sigma", "mu")


class Code:
    """Gives `code.gamma_c`, with tables looked up and formulas worked out.

    A table is entered by the design situation, the consequence class, the check, the kind of
    member or any word among its variables. A formula may use the other parameters, the member's
    variables and the steps that the model has named so far.
    """

    def __init__(
        self,
        _profile: Profile,
        _labels: frozenset[str],
        _used: dict[str, Entry],
        _x: Variables | None = None,
        _calc: Calc | None = None,
        _factored: bool = True,
        _rescope: Callable[..., tuple[Variables, Code]] | None = None,
        _reads: Reads | None = None,
        _remarks: Calc | None = None,
    ) -> None:
        self._profile, self._labels, self._used = _profile, _labels, _used
        self._reads = _reads or Reads()
        self._x = _x or Variables({}, {})
        self._calc = _calc
        self._outer_calc = _calc or _remarks  # of the run whose result rests on these parameters
        self._consulted: Mapping[str, Value] | None = None  # the variables of a consequence model
        self._factored = _factored
        self._rescope = _rescope
        self._read: dict[str, Value] = {}

    def __getattr__(self, name: str) -> Value:
        if name.startswith("_"):
            raise AttributeError(name)
        if name not in self._read:
            self._read[name] = self._value(name, (), {})
        return self._read[name]

    def __contains__(self, name: str) -> bool:
        declared = self._profile.declared.get(name)
        return name in self._profile.parameters or bool(declared and declared.default is not None)

    def get(self, name: str, /, *keys: str, **values: Value) -> Value:
        """Read a parameter with further keys for its table, and further values for its formula."""
        return self._value(name, keys, values) if keys or values else getattr(self, name)

    def for_check(self, name: str | None, calc: Calc, /, **values: Value) -> tuple[Variables, Code]:
        """Give the `x` and the `code` that another check of the member would get.

        A model that borrows another's rule needs them, since a parameter may differ by check.
        Their steps go into `calc`, and `values` replace variables or load effects. With no name,
        it is this check again.
        """
        if self._rescope is None:
            raise TypeError("only the code of a resistance model belongs to a check")
        x, code = self._rescope(name, calc, values)
        code._outer_calc = self._outer_calc
        return x, code

    def distribution(self, name: str, period: float | None = None) -> Distribution | None:
        """Give the distribution that the profile or the case has for a variable, if any.

        One that is the maximum over a period of years is converted to `period`.
        """
        if (found := self._profile.law(name, self._labels)) is None:
            return None
        path, law = found
        self._used[path] = law.entry
        self._profile.read.add(path)
        if name in self._x._values:
            self._reads.scattered = True
            self._require_fixed(name, law)
        with within(path, file=law.entry.file):
            made = distribution(
                law.family, **{k: self._number(name, path, k, v) for k, v in law.values.items()}
            )
            if isinstance(sd := law.values.get("sd"), tuple) and sd[1] == "%":
                refuse_relative_sd(made)
        if period and not law.period:
            if law.values.get("quantile") == _YEARLY:
                with within(path, file=law.entry.file):
                    message = "the quantile 0.98 is usually that of a year's maximum. Give 1 if so."
                    raise InputError("period", f"missing: {message}")
            self._profile.unconverted.add(path)
        if not (period and law.period):
            return made
        self._profile.read.add(f"{path}.period")
        return made.maximum(period / law.period)

    def is_for(self, name: str, key: str) -> bool:
        """Tell that a variable's distribution does not list a word under `not_for`."""
        found = self._profile.law(name, self._labels)
        self._profile.read.update([f"{found[0]}.not_for"] if found else [])
        return found is None or key not in found[1].not_for

    def _require_fixed(self, name: str, law: Law) -> None:
        """Refuse the user's distribution for a grade, or for another value that one rests on."""
        if name.endswith("k") and name[:-1] in self._x._values:
            message = f"{name} names the grade, and is fixed. Give that of {name[:-1]} instead."
            raise InputError(f"variables.{name}", message)
        formulas = (value for value in law.values.values() if isinstance(value, Formula))
        for other in (n for formula in formulas for n in formula.names if n != name):
            found = self._profile.law(other, self._labels)
            if found and found[1].entry.origin == CASE and law.entry.origin != CASE:
                message = (
                    f"the distribution of {name} takes {other} as a fixed number, so this scatter "
                    f"would not reach it. Give the distribution of {name} instead."
                )
                raise InputError(found[0], message)

    @property
    def consequence_model(self) -> ConsequenceModel:
        """The model that the profile names."""
        name, look_up = self._profile.uses.get("consequence_model"), self._profile.consequence_model
        with within("uses.consequence_model"):
            if name is None or look_up is None:
                message = f"the profile {self._profile.name!r} has none. Name one in it."
                raise InputError("", message)
            return look_up(name)

    def consequences(self, aside: Calc | None = None, /, **values: Value) -> Value:
        """Run the profile's consequence model, with `area` in m2 and `t_ref` in years.

        The loss is in the model's unit. Where the model does not hold it is NaN, and the check or
        the study is not verified. With `aside`, the model's remarks and refusals go there and
        leave the result alone: that is for a trial, such as the points of a curve.
        """
        return self._consult(self.consequence_model.function, values, aside)

    def admissible_probability(self, aside: Calc | None = None, /, **values: Value) -> Value:
        """Ask that model how probable a failure with such consequences may be."""
        model = self.consequence_model
        if model.admissible is None:
            message = f"model {model.name!r} sets no target. Give options.beta."
            raise InputError("uses.consequence_model", message)
        return self._consult(model.admissible, values, aside)

    def _consult(
        self, function: ModelFunction, values: Mapping[str, Value], aside: Calc | None
    ) -> Value:
        model, calc = self.consequence_model, Calc()
        # A model that consults itself has its variables already, and in its own units.
        nested = self._consulted is not None
        given = {**(self._consulted or {}), **values}
        given = given if nested else consequences.in_own_units(model, given)
        strict = aside is None and not nested
        consequences.refuse_outside(model, given, calc)
        if strict:
            consequences.raise_refusal(calc)

        def run(part: ModelFunction, used: dict[str, Entry]) -> tuple[Value, list[str]]:
            x = Variables(given, {})
            code = Code(self._profile, self._labels, used, x, _reads=self._reads, _remarks=calc)
            code._consulted = given
            return consequences.attempt(lambda: part(x, code, calc), x)

        if function is not model.function and not nested:
            # What the model says of its loss holds for its target too.
            with suppress(InputError):
                run(model.function, {})
        result, lacking = run(function, self._used)
        calc.require(not lacking, f"it needs {', '.join(lacking)}, which is not known here")
        result = consequences.where_it_holds(result, calc)
        if strict:
            consequences.raise_refusal(calc)
        if nested and aside is None and self._outer_calc:
            self._outer_calc._notes += calc._notes
        else:
            consequences.hand_on(calc, aside or self._outer_calc)
        return result

    def _number(
        self, name: str, path: str, key: str, value: float | Formula | tuple[float, str]
    ) -> Value:
        if isinstance(value, Formula):
            nominal = {"nominal": self._x[name]} if name in self._x else {}
            return value({n: plain(self._name(n, path, (), nominal)) for n in value.names})
        if isinstance(value, tuple):
            with within(key):
                return value[0] * conversion(
                    value[1], "" if key in _RATIOS else self._x._unit(name)
                )
        return value

    def _value(self, name: str, keys: tuple[str, ...], values: Mapping[str, Value]) -> Value:
        declared = self._profile.declared.get(name) or Parameter(name)
        self._reads.factored |= declared.partial_factor
        if declared.partial_factor and not self._factored:
            value: Value = 1.0
        else:
            path, entry = self._entry(declared, self._labels.union(keys))
            self._used[path] = entry
            self._profile.read.add(path)
            if isinstance(entry.value, Formula):
                scope = {n: self._name(n, path, keys, values) for n in entry.value.names}
                return self._result(declared, path, entry, entry.value(scope))
            value = entry.value
        if self._x._symbolic and not isinstance(value, str):
            return symbol(name, value, declared.unit)
        return value

    def _entry(self, declared: Parameter, labels: frozenset[str]) -> tuple[str, Entry]:
        path, tree = declared.name, self._profile.parameters.get(declared.name)
        if tree is None:
            if declared.default is None:
                mend = "Add it under [parameters], or extend a profile that has it."
                raise self._error(path, f"the profile {self._profile.name!r} lacks it. {mend}")
            value = read_value(declared, declared.default)
            return path, Entry(value=value, status="unconfirmed", origin="plugin default")
        while not isinstance(tree, Entry):
            self._reads.keys.update(tree)
            fitting = [key for key in tree if key in labels] or [k for k in tree if k == DEFAULT]
            if len(fitting) > 1:
                both = " and ".join(map(repr, fitting))
                raise self._error(path, f"the keys {both} both fit. Nest one in the other.")
            if not fitting and tree.keys() <= set(CONSEQUENCE_CLASSES):
                own = ", ".join(sorted(labels.intersection(CONSEQUENCE_CLASSES)))
                raise InputError(
                    "consequence_class",
                    f"the profile gives {path} only for {' and '.join(tree)}. Use such a class, "
                    f"or give parameters.{path} for {own}.",
                )
            if not fitting:
                raise self._error(
                    path,
                    f"the table has {', '.join(tree)}, and nothing for this case "
                    f"({', '.join(sorted(labels))}). Add a key for it, or `default`.",
                )
            path, tree = f"{path}.{fitting[0]}", tree[fitting[0]]
        return path, tree

    def _name(
        self, name: str, path: str, keys: tuple[str, ...], values: Mapping[str, Value]
    ) -> Value:
        steps = self._calc._named if self._calc else {}
        if name in values:
            value = values[name]
        elif name in self._x._names() and name in self and name not in self._profile.declared:
            raise self._error(name, "the member has a variable of this name. Choose another.")
        elif name in self or name in self._profile.declared:
            value = self.get(name, *keys, **values)
        elif name in steps:
            value = steps[name]
        elif name in self._x._names():
            value = self._x[name]
        else:
            known = [*values, *steps, *self._x._names(), *self._profile.parameters]
            raise self._error(path, unknown("name", name, known))
        if isinstance(value, str):
            raise self._error(path, f"{name} is a word, not a number. Use it as a table's key.")
        return value

    def _result(self, declared: Parameter, path: str, entry: Entry, value: Value) -> Value:
        number = np.asarray(plain(value), dtype=float)
        valid = (number >= declared.low) & (number <= declared.high) & np.isfinite(number)
        message = f"the formula gives {{value:.4g}}, outside {declared.low:g} to {declared.high:g}"
        if self._calc is None:
            if not valid.all():
                raise self._error(path, message.format(value=number[~valid][0]) + ". Mend it.")
            return value
        outer = self._outer_calc or self._calc
        outer.require(valid, f"parameter {declared.name}: {message}", value=number)
        return self._calc.let(
            declared.name, value, declared.unit, entry.clause, declared.description
        )

    def _error(self, path: str, message: str) -> InputError:
        file = self._used[path].file if path in self._used else ""
        field = path if path.startswith("variables.") else f"parameters.{path}"
        return InputError._of([Fault(field, message, file)])
