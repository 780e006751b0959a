"""Auditing, without being asked, whether a format reaches its own target."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import attrs
import numpy as np

from tiebar._calc.calc import Calc
from tiebar._calc.expr import plain
from tiebar._contracts.models import ULTIMATE
from tiebar._errors import InputError
from tiebar._verify.explain import governing_rows
from tiebar._verify.ledger import Ledger
from tiebar._verify.problem import Check, Problem
from tiebar._verify.results import CheckResult
from tiebar._verify.runner import Runner, doubts, is_strength
from tiebar._verify.sheet import Sheet

_MOST = 12
"""So many members of a job are audited, unless the user asks for all."""
# A model that can afford fewer samples than this is too slow.
_CHEAP = 10_000
_LEFT_OUT = (
    f"only the {_MOST} members nearest to their limit were audited for whether the format reaches "
    "its target. Use --audit for all"
)

_NOT_AUDITED = "whether the loads carry their share of the target is not audited"


def review(sheets: Sequence[Sheet]) -> None:
    """Add the findings to the sheets of one job."""
    job = sheets[0].job
    name = job.profile.uses.get("audit")
    due = [(sheet, checks) for sheet in sheets if (checks := _due(sheet))]
    if not due or name not in job.registry.safety_formats:
        return
    # A false pass matters most, so the members that only just pass come first.
    shares = np.hstack([sheet.utilisation for sheet, _ in due])
    order = np.argsort(np.where(shares <= 1, 1 - shares, shares), kind="stable")
    chosen = np.sort(order if job.audit else order[:_MOST])
    start = 0
    for sheet, checks in due:
        own = chosen[(chosen >= start) & (chosen < start + sheet.batch.size)] - start
        start += sheet.batch.size
        for member in own.tolist():
            _review_member(sheet, member, checks)
        if len(own) < sheet.batch.size:
            sheet.warnings.add(_LEFT_OUT, np.setdiff1d(np.arange(sheet.batch.size), own))


def _due(sheet: Sheet) -> list[str]:
    """List the checks whose factors were not calibrated for their model and its target."""
    kind = sheet.batch.kind
    return [
        name
        for name, check in sheet.checks.items()
        if is_strength(check.model)
        and not sheet.job.format.random_loads
        and not check.model.outside
        and check.model.samples >= _CHEAP
        and (check.reads.scattered or check.model.numerical or "beta_member" in kind.derived)
    ]


def _review_member(sheet: Sheet, member: int, names: Sequence[str]) -> None:
    job = attrs.evolve(sheet.job, audit=False)
    if (reviewer := job.registry.safety_formats[job.profile.uses["audit"]].review) is None:
        return
    runner, said = Runner(job, sheet.batch.of(member)), sheet.warnings.own[member]
    for name in (name for name in names if sheet.ledgers[name].rank[member] > 0):
        check, ledger = runner.check(name), sheet.ledgers[name]
        findings = []
        for found, factor in _worst_of_each_situation(runner, check, ledger, member):
            problem = runner.problem(check, governing_rows(found), calc := Calc())
            # The model need have no result at design values, which this format has not used.
            effect, resistance = np.array([[found.effect], [found.resistance]], dtype=float)
            outcome = attrs.evolve(problem.evaluate(), effect=effect, resistance=resistance)
            random = _under_random_loads(runner, check, found.situation, calc)
            # What only the audit would need, such as a distribution, is no fault of the input.
            try:
                with np.errstate(all="ignore"):
                    reviewer(problem, attrs.evolve(outcome, model_factor=factor), random)
            except InputError as error:
                _say_not_audited(calc, error)
            about = (
                name
                if found.situation == ledger.situation[member]
                else f"{name}, {found.situation}"
            )
            for note in (note for note in calc._notes if note.level == "warning"):
                said[about + note.message] = f"{about}: {note.text(0)}"
            findings.append({key: plain(value) for key, value in calc._named.items()})
        for values in sorted(findings, key=lambda values: values.get("beta_reached", np.inf)):
            for key in values.keys() - ledger.result(member).values.keys():
                ledger.annotate(member, key, values[key])


def _worst_of_each_situation(
    runner: Runner, check: Check, ledger: Ledger, member: int
) -> Iterator[tuple[CheckResult, float]]:
    """Yield each result with its factor for the model. A milder one may have the lower beta."""
    others: dict[str, Ledger] = {}
    for rows in runner.rows(check):
        if rows.situation != ledger.situation[member]:
            own = others.setdefault(rows.situation, Ledger(ledger.model, 1))
            own.enter(rows, runner.verify(check, rows, calc := Calc()), calc)
    for own, row in ((ledger, member), *((other, 0) for other in others.values())):
        if own.situation[row] in ULTIMATE and 0 < own.utilisation[row] < np.inf:
            yield own.result(row), float(own.model_factor[row])


def _under_random_loads(runner: Runner, check: Check, situation: str, calc: Calc) -> Problem | None:
    try:
        for rows in runner.random_rows(check) if runner.batch.actions else ():
            if rows.situation == situation:
                for reason in doubts(rows):
                    calc.warn(True, f"{_NOT_AUDITED}: {reason}")
                return None if doubts(rows) else runner.problem(check, rows, Calc())
    except InputError as error:
        _say_not_audited(calc, error)
    return None


def _say_not_audited(calc: Calc, error: InputError) -> None:
    calc.warn(True, f"{_NOT_AUDITED}: {error.faults[0].field}: {error.faults[0].message}")
