"""One member, checked in many variants: what studies do with members."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import attrs
import numpy as np

from tiebar._calc.calc import Calc
from tiebar._errors import InputError
from tiebar._input.batch import Batch
from tiebar._input.readers import Quantity
from tiebar._profiles.load import with_overrides
from tiebar._profiles.profile import Entry
from tiebar._registry import Registry
from tiebar._types import Floats, Ints, Value
from tiebar._verify.job import Job, plan_jobs
from tiebar._verify.outcome import rank
from tiebar._verify.problem import Check, Problem
from tiebar._verify.random_loads import FailureMode
from tiebar._verify.results import Result
from tiebar._verify.runner import Runner, is_strength
from tiebar._verify.sheet import Sheet
from tiebar._verify.solve import Solver
from tiebar._verify.variants import Variants
from tiebar._workspace import Workspace


class Trials:
    """Only ultimate checks of strength are run, unless `every_check` is asked for.

    `fields` maps dotted paths of the member to values, and `factors` maps actions to what their
    effects are multiplied by. Arrays among them make one variant each.
    """

    def __init__(
        self,
        _raw: Mapping[str, Any],
        _workspace: Workspace,
        _registry: Registry,
        _used: dict[str, Entry],
    ) -> None:
        self._variants, self._registry, self._used = (
            Variants(_raw, _workspace._file, _registry),
            _registry,
            _used,
        )
        self._raw, self._workspace = _raw, _workspace
        self._jobs: dict[str | None, Job] = {}
        self._sent_away = False

    def __reduce__(self) -> tuple[Any, ...]:
        # Another process has its own installed plugins.
        self._sent_away = True
        return _revived, (self._raw, self._workspace._file)

    def effects(self, action: str) -> dict[str, float]:
        """Give the characteristic load effects of one action."""
        actions = self._variants.member.without_round_off().actions
        assert actions is not None
        column = list(actions.actions).index(action)
        return {name: float(table[0, column]) for name, table in actions.effects.items()}

    def unit(self, field: str) -> str:
        """Give the unit of a numeric field, or raise an InputError."""
        return self._variants.reader(field).unit

    def read(self, field: str, raw: Any) -> float:
        """Convert what a user wrote, such as "0.2 m", to the unit of a numeric field."""
        return Quantity(self.unit(field), -np.inf, np.inf).read(raw)

    def values(self) -> dict[str, float]:
        """Give the numeric fields that the member has, by dotted path."""
        found = {path: self._variants.present(path) for path in self._variants.numeric()}
        return {path: value for path, value in found.items() if value is not None}

    def problems(self) -> dict[str, Problem]:
        """Give each check of strength as a problem of one row: its worst design combination."""
        runner = Runner(self._job(None, {}), self._variants.member)
        found = {}
        for check in self._strength(runner):
            whole = [runner.problem(check, rows, Calc()) for rows in runner.rows(check)]
            worst = [one.take(one.worst_rows(one.evaluate())) for one in whole]
            if worst := [one for one in worst if one.evaluate().applies.all()]:
                found[check.name] = max(worst, key=lambda one: rank(one.evaluate())[0])
        return found

    def failure_modes(
        self, fields: Mapping[str, Floats]
    ) -> tuple[Ints, dict[str, list[FailureMode]]]:
        """Give the variants that are valid members, and each check's persistent scenarios.

        Each mode is a batch of problems, one for each valid variant.
        """

        def modes(batch: Batch) -> dict[str, list[FailureMode]]:
            runner, found = Runner(self._job(None, {}), batch), {}
            for check in self._strength(runner):
                if check.model.outside:
                    raise InputError("member", "an outside solver is too slow. Use a formula.")
                if "persistent" in runner.situations(check):
                    problem = runner.variant_problem(check)
                    found[check.name] = [mode for mode in problem.failure_modes() if mode.acts]
                    for note in problem.calc._notes if found[check.name] else ():
                        if note.level == "unverified":
                            raise InputError("variables", f"{note.text(0)}.")
                    self._variants.refuse_fixed_laws(batch, runner.job.profile, check.used)
                    self._used |= runner.used | check.used
            return {name: acting for name, acting in found.items() if acting}

        valid, found = self._variants.attempt(fields, modes)
        return valid, found or {}

    def _has_read(self, path: str) -> bool:
        """Tell whether any trial read a parameter, or may have done so in another process."""
        return self._sent_away or any(path in job.profile.read for job in self._jobs.values())

    def _distributions(self) -> set[str]:
        """Give the paths of the case's own distributions."""
        return {path for _, path in self._job(None, {}).profile.own_laws()}

    def _idle(self) -> set[str]:
        """Give the options that no format of a trial has, and what is idle in `[variables]`."""
        if self._sent_away:
            return set()
        jobs = self._jobs.values()
        options = set.intersection(*({*job.foreign_options} for job in jobs))
        keys = (path for job in jobs for path in job.profile.idle_keys())
        idle = {f"options.{key}" for key in options} | {k for k in keys if not self._has_read(k)}
        return idle | self._unread_variables()

    def _unread_variables(self) -> set[str]:
        """Give the user's distributions for variables of the member that no model reads."""
        runner = Runner(job := self._job(None, {}), self._variants.member)
        laws = [(name, path) for name, path in job.profile.own_laws() if name in runner.variables]
        if not laws or any(check.model.outside for check in self._strength(runner)):
            return set()
        read = Sheet(job, self._variants.member)._reads.variables
        return {path for name, path in laws if name not in read}

    def _strength(self, runner: Runner) -> list[Check]:
        checks = map(runner.check, runner.job.checks or ())
        return [check for check in checks if is_strength(check.model)]

    def check(
        self,
        fields: Mapping[str, Value] | None = None,
        factors: Mapping[str, Value] | None = None,
        *,
        format: str | None = None,
        parameters: Mapping[str, Any] | None = None,
        every_check: bool = False,
    ) -> list[Result]:
        job = self._job(format, parameters or {})
        job = attrs.evolve(job, checks=None) if every_check else job
        sheet = Sheet(job, self._variants.batch(fields or {}, factors))
        self._variants.refuse_fixed_laws(sheet.batch, job.profile, sheet.used)
        self._used |= {} if parameters else sheet.used
        return [sheet.result(member) for member in range(sheet.batch.size)]

    def solve(
        self,
        field: str,
        factors: Mapping[str, float] | None = None,
        *,
        format: str | None = None,
        parameters: Mapping[str, Any] | None = None,
    ) -> float | None:
        """Find the value of a field at which the member just passes."""
        return (
            Solver(self._variants, self._job(format, parameters or {}), field, factors=factors)
            .solve()
            .value
        )

    def _job(self, format: str | None, parameters: Mapping[str, Any]) -> Job:
        if format not in self._jobs:
            (job,) = plan_jobs(
                self._variants.case, [], [format] if format else [], self._registry, self._workspace
            )
            self._jobs[format] = attrs.evolve(
                job, checks=job.checks or _strength_checks(job, self._variants.member)
            )
        job = self._jobs[format]
        if not parameters:
            return job
        return attrs.evolve(
            job, profile=with_overrides(job.profile, parameters, {}, "", self._registry)
        )


def _revived(raw: Mapping[str, Any], file: Path | None) -> Trials:
    return Trials(raw, Workspace(file), Registry.installed(), {})


def _strength_checks(job: Job, batch: Batch) -> tuple[str, ...] | None:
    runner = Runner(job, batch)
    tables = [loads.effects for loads in (runner.batch.actions, *runner.batch.given) if loads]
    loaded = {name for table in tables for name, values in table.items() if values.any()}
    models = {name: runner.check(name).model for name in job.models(batch.kind)}
    return (
        tuple(
            name
            for name, model in models.items()
            if is_strength(model) and loaded & {*model.resists}
        )
        or None
    )
