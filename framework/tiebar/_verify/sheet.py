"""The results of one job on one batch, and the rules that make a member's verdict."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from tiebar._calc.calc import Calc
from tiebar._calc.variables import MissingInputError
from tiebar._contracts.models import SERVICEABILITY, ULTIMATE
from tiebar._errors import Faults, InputError, PluginError
from tiebar._input.batch import Batch
from tiebar._profiles.profile import Entry
from tiebar._profiles.reads import Reads
from tiebar._progress import Progress, part, silent
from tiebar._types import Ints, Value
from tiebar._verify import unused
from tiebar._verify.coverage import Coverage, Tally
from tiebar._verify.gravity import against_gravity
from tiebar._verify.job import Job
from tiebar._verify.ledger import Ledger, concerned, known
from tiebar._verify.loading import Rows
from tiebar._verify.outcome import NO_RANK, VERDICTS, Outcome, verdict_index
from tiebar._verify.problem import Check
from tiebar._verify.results import Result
from tiebar._verify.runner import Runner, is_strength
from tiebar._verify.scatter import bare_strengths
from tiebar._verify.slopes import too_steep

SYSTEM = "system"


class Remarks:
    """Messages for all members of a batch, or for some."""

    def __init__(self) -> None:
        self.common: list[str] = []
        self.own: dict[int, dict[str, str]] = defaultdict(dict)

    def add(self, text: str, members: Ints | None = None) -> None:
        if members is None:
            self.common.append(text)
        else:
            for member in members.tolist():
                self.own[member][text] = text

    def of(self, member: int) -> tuple[str, ...]:
        return tuple(dict.fromkeys((*self.own.get(member, {}).values(), *self.common)))


class Sheet:
    """Runs every check when it is made, and tells `advance` what share is done."""

    def __init__(self, job: Job, batch: Batch, advance: Progress = silent) -> None:
        self.job, self.batch = job, batch
        self.ledgers: dict[str, Ledger] = {}
        self.checks: dict[str, Check] = {}
        self.not_checked, self.warnings = Remarks(), Remarks()
        self.warnings.common += batch.warnings
        self.used: dict[str, Entry] = {}
        self.records: dict[tuple[str, int, str], Calc] = {}
        """Under random loads: the record of each check, member and situation."""
        self._modes: dict[tuple[int, str], list[tuple[Check, Rows, Outcome]]] = defaultdict(list)
        self._runner = Runner(job, batch)
        self.warnings.common += self._runner.loading.warnings()
        if batch.kind.self_weight and any(rows.situation == "accidental" for rows in batch.given):
            self.warnings.common.append("the member's own weight is added to accidental effects")
        self._unverified = np.zeros(batch.size, dtype=bool)
        self._strength_shown = np.zeros(batch.size, dtype=bool)
        self._coverage, self._reads = Coverage(self._runner), Reads()
        self._unused = Remarks()
        names = list(job.models(batch.kind))
        asked = [name for name in names if job.checks is None or name in job.checks]
        for name in names:
            if name in asked:
                self._attempt(name, part(advance, asked.index(name) / len(asked), 1 / len(asked)))
            else:
                self._leave_out(name)
        self._check_systems()
        for reason, members in self._coverage.gaps(narrowed=job.checks is not None):
            self._withhold(reason, members)
        for reason, members in (*against_gravity(self._runner.batch), *too_steep(job, batch)):
            self._withhold(reason, members)
        self._conclude()

    def name_unused(self) -> Sheet:
        """Add what was given and not used to the results. A study's many trials go without."""
        common = list(unused.inputs(self._runner, self._reads, self._coverage.origins))
        for path, members in self._coverage.unused():
            if len(members := np.unique(members)) == self.batch.size:
                common.append(path)
            else:
                self._unused.add(path, members)
        self._unused.common += common
        self.warnings.common += unused.periods(self.job.profile)
        if self._unused.own:
            for member in range(self.batch.size):
                if paths := self._unused.of(member):
                    self.warnings.own[member]["unused"] = unused.warning(paths)
        elif common:
            self.warnings.add(unused.warning(common))
        return self

    def result(self, member: int) -> Result:
        return Result(
            member=self.batch.names[member],
            kind=self.batch.kind.name,
            code=self.job.profile.name,
            format=self.job.format.name,
            verdict=VERDICTS[self.verdicts[member]],
            utilisation=known(self.utilisation[member]),
            not_checked=self.not_checked.of(member),
            warnings=self.warnings.of(member),
            unconfirmed=self.unconfirmed,
            unused=tuple(sorted(self._unused.of(member))),
            checks={
                name: ledger.result(member)
                for name, ledger in self.ledgers.items()
                if ledger.rank[member] > NO_RANK
            },
        )

    def governing(self) -> Value:
        """Name each member's worst check."""
        ranks = [
            np.full(self.batch.size, NO_RANK),
            *(ledger.rank for ledger in self.ledgers.values()),
        ]
        return np.take(np.array(["", *self.ledgers], dtype=object), np.argmax(ranks, axis=0))

    def _leave_out(self, name: str) -> None:
        self.not_checked.add(f"{name}: not among the checks asked for")
        try:
            self._count_as_resisting(self._runner.check(name))
        except (PluginError, MissingInputError):
            self._coverage.declare(ULTIMATE, tuple(effect.name for effect in self.batch.effects))

    def _count_as_resisting(self, check: Check) -> None:
        if is_strength(check.model):
            self._coverage.declare(self._runner.situations(check), check.model.resists)

    def _attempt(self, name: str, advance: Progress) -> None:
        try:
            check = self._runner.check(name)
        except PluginError as error:
            if not any(plugin.error for plugin in self.job.registry.plugins):
                raise
            self._withhold(f"{name}: {error.faults[0].message}")
            return
        try:
            if not set(self._runner.situations(check)).isdisjoint(SERVICEABILITY):
                self._coverage.has_service_checks = True
            self._run(check, advance)
        except MissingInputError as missing:
            if self.job.checks:
                place = self.batch.place(missing.field, 0)
                raise InputError(place, f"missing. Add it: the check {name!r} needs it.") from None
            self.not_checked.add(f"{name}: add {missing.field} to the member")
        else:
            self._count_as_resisting(check)
            self._reads.absorb(check.reads)

    def _run(self, check: Check, advance: Progress) -> None:
        name, model = check.name, check.model
        ledger, faults, loaded = Ledger(model.name, self.batch.size), Faults(), False
        tally, situations = Tally(check, self.batch.size), self._runner.situations(check)
        lacking = {s: np.ones(self.batch.size, bool) for s in situations if s in SERVICEABILITY}
        refused: dict[tuple[str, int], str] = {}
        for rows in self._runner.rows(check):
            # Sampling is too slow to repeat for a report, and one row costs little to record.
            loaded, calc = True, Calc(_recording=bool(rows.scenarios))
            outcome = self._runner.verify(check, rows, calc)
            ledger.enter(rows, outcome, calc)
            if any(other.reads.scattered for other in self.checks.values()):
                for reason, members in self._runner.beyond_quantiles(check, rows, outcome):
                    self._withhold(f"{name}: {reason}", members)
            if rows.situation in lacking:
                lacking[rows.situation][rows.owner] = False
            # A format may leave out the rows that it knows cannot govern.
            tally.enter(rows, outcome.applies | calc._applies)
            if rows.scenarios:
                key = (int(rows.owner[0]), rows.situation)
                self.records[name, *key] = calc
                if outcome.applies[0]:
                    self._modes[key].append((check, rows, outcome))
            for note in calc._notes:
                for member, text in concerned(note, rows) if note.level != "unverified" else ():
                    if note.level == "refused":
                        refused.setdefault((note.field, member), text)
                    else:
                        listed = self.not_checked if note.level == "omitted" else self.warnings
                        listed.own[member].setdefault(name + note.message, f"{name}: {text}")
            advance((int(rows.owner[-1]) + 1) / self.batch.size)
            if rows.searched:
                self.warnings.add(_SEARCHED, rows.owner[:1])
        for (field, member), text in refused.items():
            faults.add(self.batch.place(field, member), text, np.array([member]))
        faults.raise_any()
        if not loaded:
            self._report_no_load(check)
            return
        self.ledgers[name], self.checks[name] = ledger, check
        self.used |= check.used
        self._coverage.enter(tally)
        for path in unused.ignored_scatter(check, self._runner):
            reason = (
                f"{path}: this format does not take it in. Use `adjusted` or `reliability-index`"
            )
            self._withhold(reason, np.flatnonzero(ledger.rank > 0))
        for situation, members in lacking.items():
            self.not_checked.add(f"{name}: {_no_load(check, [situation])}", np.flatnonzero(members))
        idle = np.flatnonzero(ledger.rank == NO_RANK)
        self.not_checked.add(f"{name}: it does not apply under these loads", idle)
        if is_strength(model):
            self._strength_shown |= ledger.rank > NO_RANK
            if bare := ", ".join(bare_strengths(check)):
                self.warnings.add(f"{name}: {_BARE.format(bare)}")

    def _check_systems(self) -> None:
        ledger, together = Ledger("series-system", self.batch.size), self.job.format.system
        for (member, situation), modes in self._modes.items():
            if together is None or len(modes) < 2:
                continue
            check, rows, _ = modes[0]
            calc = self.records[SYSTEM, member, situation] = Calc(_recording=True)
            outcome = together([mode[2] for mode in modes], self._runner.problem(check, rows, calc))
            ledger.enter(rows, outcome, calc)
            self.ledgers[SYSTEM] = ledger
            self._reads.absorb(check.reads)
            self.warnings.own[member] |= {n.message: f"{SYSTEM}: {n.text(0)}" for n in calc._notes}
            for own in (self.ledgers[mode[0].name] for mode in modes):
                if own.situation[member] == situation:
                    own.annotate(member, "beta_system", float(outcome.resistance[0]))

    def _report_no_load(self, check: Check) -> None:
        lack = _no_load(check, self._runner.situations(check))
        if self.job.checks:
            raise InputError("checks", f"{check.name!r} is asked for, but {lack}. Give one.")
        self.not_checked.add(f"{check.name}: {lack}")

    def _withhold(self, reason: str, members: Ints | None = None) -> None:
        self.not_checked.add(reason, members)
        self._unverified[slice(None) if members is None else members] = True

    def _conclude(self) -> None:
        size = self.batch.size
        ranks = np.max([np.full(size, NO_RANK), *(l.rank for l in self.ledgers.values())], axis=0)
        if self.job.checks is None:
            bare = np.flatnonzero(~self._strength_shown & ~self._unverified)
            self._withhold("strength: no ultimate load was checked", bare)
        self.verdicts = np.maximum(verdict_index(ranks), self._unverified | (ranks == NO_RANK))
        figures = [np.full(size, np.nan), *(l.utilisation for l in self.ledgers.values())]
        self.utilisation = np.fmax.reduce(figures, axis=0)
        for subject in self.batch.kind.not_covered:
            self.not_checked.add(f"{subject}: no check covers it")
        noted: dict[str, list[str]] = defaultdict(list)
        for name, ledger in self.ledgers.items():
            if name in self.job.profile.notes and ledger.rank.max() > NO_RANK:
                noted[self.job.profile.notes[name]].append(name)
        self.warnings.common += [f"{', '.join(names)}: {note}" for note, names in noted.items()]
        combining = self._runner.loading.reads(self._coverage.origins)
        self._reads.absorb(combining)
        self.used = dict(sorted((combining.parameters | self.used).items()))
        self.unconfirmed = tuple(
            p for p, entry in self.used.items() if entry.status == "unconfirmed"
        )
        if stand_ins := [path for path in self.unconfirmed if self.used[path].stands_in]:
            self.warnings.add(
                f"no national rule was found for {', '.join(stand_ins)}: "
                "the recommended ones stood in, unconfirmed for this code"
            )
        if others := [path for path in self.unconfirmed if path not in stand_ins]:
            self.warnings.add(f"no source confirms these parameters: {', '.join(others)}")
        for plugin in self.job.registry.plugins:
            if plugin.error:
                self.warnings.add(f"plugin {plugin.name!r} failed to load: {plugin.error}")


_BARE = "the model reads {} and no partial factor, so its result is taken as a design value"
_SEARCHED = (
    "there are too many combinations to check each: the governing ones were found by a search, "
    "which may miss a slightly worse one"
)


def _no_load(check: Check, situations: Sequence[str]) -> str:
    effects = " or ".join(check.model.resists) or "load"
    return f"no {effects} is given in a {' or '.join(situations)} situation"
