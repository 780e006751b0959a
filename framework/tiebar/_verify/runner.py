"""Running the checks of one job on one batch of members."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

import attrs
import numpy as np

from tiebar._calc.calc import Calc
from tiebar._contracts.models import SITUATIONS, ULTIMATE, ResistanceModel
from tiebar._errors import InputError, PluginError, within
from tiebar._input.batch import Batch
from tiebar._input.readers import chosen_words
from tiebar._profiles.code import Code
from tiebar._profiles.profile import Entry
from tiebar._profiles.reads import Reads
from tiebar._types import Floats, Ints, Value, pick
from tiebar._verify.job import Job
from tiebar._verify.loading import Loading, Rows
from tiebar._verify.outcome import Outcome, rank, unverified, verdict_index
from tiebar._verify.problem import Check, Problem
from tiebar._verify.target import with_first_year


class Runner:
    def __init__(self, job: Job, batch: Batch) -> None:
        self.job, self.batch = job, batch.without_round_off()
        self.variables = batch.variables()
        self._labels = frozenset(
            (job.consequence_class, batch.kind.name, *words(batch.spec, self.variables))
        )
        self.loading = Loading(
            self.batch.with_self_weight(), job.load_model() if batch.actions else None, self._code
        )

    @property
    def used(self) -> dict[str, Entry]:
        """The parameters that the load model has read."""
        return self.loading.reads().parameters

    def _code(self, situation: str, reads: Reads | None = None) -> Code:
        reads = reads or Reads()
        return Code(self.job.profile, self._labels | {situation}, reads.parameters, _reads=reads)

    def check(self, name: str) -> Check:
        """Resolve a check's model, or raise a PluginError."""
        kind, profile = self.batch.kind, self.job.profile
        with within(f"uses.{kind.name}.{name}", file=str(profile.files[0])):
            model = self.job.registry.resistance_models[self.job.models(kind)[name]]
            effects = [effect.name for effect in self.batch.effects]
            if foreign := [effect for effect in model.resists if effect not in effects]:
                message = f"the model resists {foreign[0]}, which a {kind.name} lacks. Use another."
                raise PluginError("", message)
        return Check(
            name=name,
            model=model,
            kind=kind,
            effects=self.batch.effects,
            profile=profile,
            labels=self._labels | {name},
            workspace=self.job.workspace,
        )

    def situations(self, check: Check) -> tuple[str, ...]:
        named = check.model.situations
        if isinstance(named, str) and named not in SITUATIONS:
            named = check.scope("persistent", self.variables, Calc())[1].get(named)
        return (named,) if isinstance(named, str) else tuple(named)

    def rows(self, check: Check) -> Iterator[Rows]:
        return self.random_rows(check) if self.is_random(check) else self.design_rows(check)

    def design_rows(self, check: Check) -> Iterator[Rows]:
        severity = partial(self._severity, check)
        return self.loading.rows(self.situations(check), check.model.resists, severity)

    def random_rows(self, check: Check) -> Iterator[Rows]:
        severity = partial(self._severity, check)
        return self.loading.random_rows(self.situations(check), check.model.resists, severity)

    def is_random(self, check: Check) -> bool:
        ultimate = is_strength(check.model) and set(self.situations(check)) <= set(ULTIMATE)
        return self.job.format.random_loads and ultimate

    def verify(self, check: Check, rows: Rows, calc: Calc) -> Outcome:
        """Run a check on some rows. Where it has nothing to resist, it leaves nothing in doubt."""
        outcome = self._apply(check, rows, calc)
        if rows.scenarios or not check.model.resists:
            return outcome
        given = [rows.effects[name] for name in check.model.resists if name in rows.effects]
        if not given or (loaded := np.any(given, axis=0)).all():
            return outcome
        applies = outcome.applies & (loaded | ~np.isnan(outcome.utilisation))
        calc._notes = [
            attrs.evolve(note, rows=(loaded | applies) & np.asarray(note.rows, dtype=bool))
            for note in calc._notes
        ]
        return attrs.evolve(outcome, applies=applies)

    def _apply(self, check: Check, rows: Rows, calc: Calc) -> Outcome:
        """Apply the safety format, or the model alone where no format bears on it."""
        problem = self.problem(check, rows, calc)
        exempt = self.job.format.random_loads and not rows.scenarios
        if check.model.deterministic or rows.situation not in ULTIMATE or exempt:
            return problem.evaluate(record="")
        try:
            with np.errstate(all="ignore"):
                verify = self.job.format.verify
                outcome = with_first_year(problem, verify(problem), verify)
                if self.job.audit and not rows.scenarios:
                    with check.reads.apart_from_scatter():
                        self.job.auditor()(problem, outcome)
        except (
            ArithmeticError,
            AttributeError,
            LookupError,
            RuntimeError,
            TypeError,
            ValueError,
        ) as error:
            if isinstance(error, InputError):
                raise
            message = f"{self.job.format.name!r} raised {type(error).__name__}: {error}"
            raise PluginError("format", f"{message}. Report it to the plugin's author.") from error
        for reason in doubts(rows):
            calc.require(~outcome.applies, reason)
        for note in calc._notes:
            if note.level == "unverified":
                outcome = unverified(outcome, note.rows)
        return outcome

    def beyond_quantiles(
        self, check: Check, rows: Rows, outcome: Outcome
    ) -> Iterator[tuple[str, Ints]]:
        """Yield the members that pass a rule of strength only without the user's scatter."""
        laws = {name for name, _ in check.profile.own_laws()} & self.variables.keys()
        if not (laws and check.model.deterministic and check.model.uncertainty):
            return
        problem = self.problem(attrs.evolve(check, reads=Reads()), rows, Calc())
        values = {n: v for n, v in problem.characteristic_values().items() if n in laws}
        worse = verdict_index(rank(problem.evaluate(values))) > verdict_index(rank(outcome))
        reason = "it keeps its partial factors, and would not pass at the 5 % or 95 % quantiles of"
        yield f"{reason} {', '.join(values)}", np.unique(rows.owner[worse])

    def variant_problem(self, check: Check) -> Problem:
        """Give one problem for all members, which are variants of one, under random loads."""
        rows, calc = self.loading.variant_rows(partial(self._severity, check)), Calc()
        for reason in doubts(rows):
            calc.require(False, reason)
        return self.problem(check, rows, calc)

    def problem(self, check: Check, rows: Rows, calc: Calc) -> Problem:
        zero = np.zeros(len(rows.owner))
        owner = int(rows.owner[0]) if len(rows.owner) == 1 else rows.owner
        return Problem(
            setting=check,
            scenarios=rows.scenarios,
            situation=rows.situation,
            size=len(rows.owner),
            members=rows.owner,
            variables={name: pick(value, owner) for name, value in self.variables.items()},
            effects={effect.name: rows.effects.get(effect.name, zero) for effect in check.effects},
            options=self.job.options,
            calc=calc,
        )

    def _severity(self, check: Check, rows: Rows) -> Floats:
        return rank(self.problem(check, rows, Calc()).evaluate())


def words(spec: Any, variables: Mapping[str, Value]) -> list[str]:
    """List the words of a member that select from the profile's tables."""
    return [*(value for value in variables.values() if isinstance(value, str)), *chosen_words(spec)]


def doubts(rows: Rows) -> list[str]:
    """List why the random loads of some rows are not known well enough."""
    pairs = ((each.rule.unverified, action) for each in rows.scenarios for action in each.effects)
    return list(dict.fromkeys(reasons[action] for reasons, action in pairs if action in reasons))


def is_strength(model: ResistanceModel) -> bool:
    """Tell whether passing this model shows that a load is carried."""
    return bool(model.resists) and not model.deterministic
