"""One check on a batch of rows, as a safety format sees it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fnmatch import fnmatchcase
from functools import cached_property, partial
from typing import Any

import attrs
import numpy as np

from tiebar._calc.calc import Calc
from tiebar._calc.expr import plain
from tiebar._calc.variables import Missing, MissingInputError, Variables
from tiebar._contracts.members import Effect, MemberKind
from tiebar._contracts.models import Limit, ResistanceModel
from tiebar._errors import InputError
from tiebar._profiles.code import Code
from tiebar._profiles.profile import Entry, Profile
from tiebar._profiles.reads import Reads, Watched
from tiebar._reliability.estimate import DesignPoint
from tiebar._reliability.laws import Distribution
from tiebar._reliability.specify import distribution
from tiebar._types import Bools, Floats, Ints, Value, is_number, pick
from tiebar._verify import characteristic, growth, random_loads, resistance, screening, target
from tiebar._verify.outcome import Outcome, unverified, worst
from tiebar._verify.random_loads import FailureMode
from tiebar._verify.scatter import NO_SCATTER, fixed_strengths, is_steady
from tiebar._verify.scenarios import Scenario
from tiebar._workspace import Workspace


@attrs.frozen(eq=False, kw_only=True)
class Check:
    """A model in its setting: what stays the same for all rows of a batch."""

    name: str
    model: ResistanceModel
    kind: MemberKind
    effects: tuple[Effect, ...]
    profile: Profile
    labels: frozenset[str]
    workspace: Workspace
    reads: Reads = attrs.field(factory=Reads)

    @property
    def used(self) -> dict[str, Entry]:
        return self.reads.parameters

    def unit(self, name: str) -> str:
        units = {e.name: e.unit for e in self.effects} | {
            v.name: v.unit for v in self.model.variables
        }
        patterns = (unit for key, unit in self.kind.units.items() if fnmatchcase(name, key))
        return units[name] if name in units else next(patterns, "")

    def scope(
        self,
        situation: str,
        values: Mapping[str, Value],
        calc: Calc,
        *,
        factored: bool = True,
        symbolic: bool = False,
    ) -> tuple[Variables, Code]:
        """Make the `x` and the `code` of one run."""

        def rescope(
            name: str | None, own: Calc, changes: Mapping[str, Value]
        ) -> tuple[Variables, Code]:
            name = name or self.name
            other = attrs.evolve(self, name=name, labels=self.labels - {self.name} | {name})
            recorded = symbolic and own._recording
            # Python's own floats raise or turn complex where numpy's give NaN.
            given = {
                key: np.float64(value) if type(value) is float else value
                for key, value in {**values, **changes}.items()
            }
            return other.scope(situation, given, own, factored=factored, symbolic=recorded)

        derived: dict[str, Any] = {}
        seen, labels = self.reads.names[situation], self.labels | {situation}
        x = Variables({"situation": situation, **values}, derived, self.unit, symbolic, seen)
        code = Code(self.profile, labels, self.used, x, calc, factored, rescope, self.reads)
        derived.update({name: partial(f, x, code, calc) for name, f in self.kind.derived.items()})
        return x, code


@attrs.frozen(eq=False, kw_only=True)
class Problem:
    """Rows of one check: each is a member under one combination, all in one situation."""

    _check: Check = attrs.field(alias="setting")
    _scenarios: Sequence[Scenario] = ()
    situation: str
    size: int
    members: Ints
    """The member that each row belongs to."""
    variables: Mapping[str, Value]
    """The characteristic or nominal value of each basic variable."""
    effects: Mapping[str, Value]
    """The design load effects."""
    options: Any = None
    """The format's own options."""
    calc: Calc = attrs.field(factory=Calc)
    """The record for the format's own steps and warnings."""

    def __attrs_post_init__(self) -> None:
        seen = self._check.reads.names[self.situation]
        object.__setattr__(self, "variables", Watched(self.variables, seen))

    @property
    def model(self) -> ResistanceModel:
        return self._check.model

    @property
    def check(self) -> str:
        return self._check.name

    def unit(self, variable: str) -> str:
        return self._check.unit(variable)

    def distributions(self) -> dict[str, Distribution]:
        """Give the distributions that the profile or case has for the member's variables."""
        code = self._check.scope(self.situation, self.variables, Calc())[1]
        numeric = (name for name, value in self.variables.items() if is_number(value))
        laws = {name: law for name in numeric if (law := code.distribution(name))}
        if "t_ref" in laws and target.own_period(self) is not None:
            raise InputError("variables.t_ref", "the period of a target is fixed. Leave it out.")
        return laws

    def uncertainty(self) -> Distribution | None:
        """Give the model's uncertainty: that of the case or the profile, or else its own."""
        code, own = (
            self._check.scope(self.situation, self.variables, Calc())[1],
            self.model.uncertainty,
        )
        if law := code.distribution(f"theta_R_{self.check}") or code.distribution("theta_R"):
            return law
        if own is None:
            return code.distribution("theta_R_default")
        self._check.used[f"variables.theta_R_{self.check}"] = Entry(
            value=f"{own.distribution}, mean {own.mean:g}, cov {own.cov:g}",
            source=own.source,
            status=own.status,
            origin=self.model.name,
        )
        return distribution(own.distribution, mean=own.mean, cov=own.cov)

    def target_beta(self) -> Value:
        """Give the target reliability index: the member's own `beta_member`, or the profile's.

        It is for the period that the loads cover.
        """
        return target.target_beta(self)

    def failure_modes(self, scale: float = 1.0) -> list[FailureMode]:
        """Give a limit state for each scenario of random loads, which `scale` multiplies.

        Those that hardly load the member are left out. The rows are not verified if a strength
        has no distribution.
        """
        modes = screening.without_slight(self, random_loads.failure_modes(self, scale))
        for mode in [mode for mode in modes if mode.acts][:1]:
            # The sum of all actions may be nothing, and a model with no load may read nothing.
            means = mode.inputs({name: law.mean for name, law in mode.state.variables.items()})
            loaded = attrs.evolve(self, effects={name: means[name] for name in self.effects})
            loaded.require_scatter()
            self.calc.require(not is_steady(loaded), NO_SCATTER)
        return modes

    def design_points(self, modes: Sequence[FailureMode]) -> list[DesignPoint | None]:
        """Give the nearest design point of each of one row's modes, or None where FORM fails."""
        return screening.design_points(self, modes)

    def require_scatter(self) -> None:
        """Leave the rows not verified if the model has read a strength with no distribution."""
        for rows, reason in fixed_strengths(self):
            self.calc.require(~rows, reason)

    @property
    def code(self) -> Code:
        return self._scope()[1]

    def _scope(self) -> tuple[Variables, Code]:
        values, symbolic = {**self.variables, **self.effects}, self.calc._recording
        if symbolic:
            values = {name: _as_float(value) for name, value in values.items()}
        return self._check.scope(self.situation, values, self.calc, symbolic=symbolic)

    def take(self, rows: Ints) -> Problem:
        """Return some rows, with a fresh record. Repeat a row to sample it."""
        return attrs.evolve(
            self,
            size=len(rows),
            members=self.members[rows],
            variables={name: pick(value, rows) for name, value in self.variables.items()},
            effects={name: pick(value, rows) for name, value in self.effects.items()},
            calc=Calc(),
        )

    def evaluate(
        self,
        values: Mapping[str, Value] | None = None,
        *,
        factored: bool = True,
        scale: Value = 1.0,
        run: str = "",
        record: str | None = None,
    ) -> Outcome:
        """Run the model.

        `values` replace basic variables or load effects. Without `factored`, every partial factor
        is 1. `scale` multiplies all load effects together. With `record`, the run's steps and
        warnings become part of the result, under that heading. `run` names the values for the
        model, as `x.run`: "design", "characteristic", "mean", "reduced" or "sample".
        """
        given = {name: plain(value) for name, value in (values or {}).items()}
        effects = {
            name: given.get(name, value) * plain(scale) for name, value in self.effects.items()
        }
        named = {"run": run or ("design" if factored else "sample")}
        attempt = partial(self._run, given | effects, named, factored)
        recording = record is not None and self.calc._recording
        calc = Calc(_recording=recording, _title=record or "")
        outcome = attempt(calc, symbolic=False)
        if recording:
            # A model may use numpy in ways that cannot be recorded. Its report then shows the
            # values of its steps without their formulas, and never a different result.
            written = Calc(_recording=True, _title=calc._title)
            again = attempt(written, symbolic=True)
            if np.allclose(again.utilisation, outcome.utilisation, rtol=1e-8, equal_nan=True):
                calc = written
        if record is not None:
            self.calc._adopt(calc)
        self.calc._applies = self.calc._applies | outcome.applies
        return outcome

    def load_factor(
        self, values: Mapping[str, Value] | None = None, *, factored: bool = True
    ) -> Floats:
        """Find the factor on the whole load state, N and M together, at which each row fails.

        A resistance that would grow with them as friction does is held at the given loads.
        """
        return resistance.load_factor(self, values or {}, factored=factored)

    def grows_as_friction(self) -> Bools:
        """Tell the rows in which a factor divides the resistance, and not the whole load state."""
        if not self.model.load_dependent:
            return np.zeros(self.size, dtype=bool)
        return growth.grows_as_friction(self, {})

    def resistance(
        self, values: Mapping[str, Value], *, run: str = "sample", record: str | None = None
    ) -> Outcome:
        """Give the effect times the load factor at failure, with no partial factors."""
        return resistance.resistance(self, values, run, record)

    def mean_values(self) -> dict[str, Value]:
        return {name: law.mean for name, law in self.distributions().items()}

    def characteristic_values(self) -> dict[str, Value]:
        """Give those that differ from the given: 5 % or 95 % quantiles, where those are worse."""
        return dict(self._characteristic)

    @cached_property
    def _characteristic(self) -> dict[str, Value]:
        return characteristic.characteristic_values(self)

    def worst_rows(self, outcome: Outcome) -> Ints:
        """Give the row of each member that governs an outcome."""
        return resistance.worst_rows(self, outcome, 1)

    def critical_rows(self, mean: Outcome) -> Ints:
        """Give the rows worth sampling: the worst at mean values, and with each variable poor."""
        return resistance.critical_rows(self, mean)

    def sample(self, row: int, size: int | None = None, seed: int = 0) -> Floats:
        """Give one row's load factor at failure, for a Latin hypercube of its variables."""
        return resistance.sample(self, row, size or self.model.samples, seed)

    def _run(
        self,
        given: Mapping[str, Value],
        named: Mapping[str, str],
        factored: bool,
        calc: Calc,
        *,
        symbolic: bool,
    ) -> Outcome:
        values = {**self.variables, **given, **named}
        calc._workspace = self._check.workspace
        if symbolic:
            values = {name: _as_float(value) for name, value in values.items()}
        x, code = self._check.scope(
            self.situation, values, calc, factored=factored, symbolic=symbolic
        )
        try:
            with np.errstate(all="ignore"):
                calc._limits = self._limits(self.model.function(x, code, calc), x)
                self._check_ranges(x, calc, given)
                outcome = worst(calc._limits, self.size)
        except (InputError, MissingInputError):
            raise
        except (Exception, SystemExit) as error:
            calc.require(False, f"model {self.model.name!r} raised {type(error).__name__}: {error}")
            calc._limits = []
            outcome = worst([Limit(np.nan, np.nan)], self.size)
        for note in calc._notes:
            if note.level == "unverified":
                outcome = unverified(outcome, note.rows)
        return outcome

    def _limits(self, result: Any, x: Variables) -> list[Limit]:
        if isinstance(result, list | tuple) and all(isinstance(item, Limit) for item in result):
            limits = list(result) or [Limit(0.0, 0.0)]
        elif isinstance(result, Limit):
            limits = [result]
        elif result is not None and len(self.model.resists) == 1:
            name = self.model.resists[0]
            limits = [Limit(abs(x[name]), result, self._check.unit(name))]
        else:
            raise TypeError("it must return a Limit, or a resistance to its one effect")
        return [attrs.evolve(limit, clause=limit.clause or self.model.clause) for limit in limits]

    def _check_ranges(self, x: Variables, calc: Calc, given: Mapping[str, Value]) -> None:
        # A format's own values, such as samples, may lie beyond the range of nominal ones.
        nominal = {name: v for name, v in self.variables.items() if not isinstance(v, Missing)}
        for variable in self.model.variables:
            name = variable.name
            if name in nominal or name in x._read:
                value = plain(nominal[name] if name in nominal else x._read[name])
                if name in nominal or name in self.effects or given.keys() <= self.effects.keys():
                    span = f"{variable.low:g} to {variable.high:g} {variable.unit}".strip()
                    message = f"{name} = {{value:.5g}} is outside the model's range, {span}"
                    calc.require(
                        (value >= variable.low) & (value <= variable.high), message, value=value
                    )


def _as_float(value: Value) -> Value:
    return float(np.asarray(value).item()) if is_number(value) else value
