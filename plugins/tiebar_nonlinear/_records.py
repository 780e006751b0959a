"""What is kept of a run: its record, or the log and the folder of one that failed."""

from __future__ import annotations

import contextlib
import json
import math
from collections.abc import Mapping
from pathlib import Path

import attrs

from tiebar.plugin import write_text
from tiebar_nonlinear._endings import reported
from tiebar_nonlinear._output import tail
from tiebar_nonlinear._outside import Snapshot, digest
from tiebar_nonlinear._printed import Run, read
from tiebar_nonlinear._processes import failure
from tiebar_nonlinear._stated_units import conversion
from tiebar_nonlinear._supervisor import remove

SCHEMA = 1
_REMARKS = ("passed_over", "doubt", "unit", "read_in")


@attrs.frozen
class Record:
    """All that it takes to read and store a run, in whichever process is left to do so."""

    store: str
    key: str
    arguments: tuple[str, ...]
    inputs: Mapping[str, float]
    output: str | None
    given_output: str
    """The digest of an input that has the output's name."""
    unit: str
    timeout: float
    before: Snapshot

    def path(self, suffix: str) -> Path:
        return Path(self.store, self.key + suffix)

    def load(self) -> Run | None:
        """Give the stored run, if it was made with the files as they are."""
        try:
            stored = json.loads(self.path(".json").read_text("utf-8"))
            remarks = {name: str(stored[name]) for name in _REMARKS if name in stored}
            run = Run(float(stored["resistance"]), str(stored["mode"]), **remarks)
            ended_well = not reported(f"mode = {run.mode}")
            fits = run.read_in in ("", self.unit) and not math.isnan(
                conversion(run.unit, self.unit)
            )
            usable = ended_well and fits
            return run if usable and self.before.holds(stored, Path(self.store)) else None
        except (OSError, ValueError, LookupError, TypeError):
            return None

    def read(self, folder: Path, ending: str) -> Run:
        streams = [folder / "stdout.log", folder / "stderr.log"]
        sources = [folder / self.output] if self.output else streams
        written = all(source.is_file() for source in sources) and not (
            self.given_output and digest(sources[0]) == self.given_output
        )
        if reason := failure(ending, self.timeout):
            run = Run(failure=reason)
        elif written:
            run = read(sources, self.unit, streams if self.output else ())
        else:
            run = Run(failure=f"it did not write {self.output or 'stdout.log'}")
        return attrs.evolve(run, log="".join(map(tail, streams))) if run.failure else run

    def save(self, run: Run) -> None:
        if run.failure:
            write_text(self.path(".log"), run.log)
            return
        stored = {"schema": SCHEMA, "inputs": self.inputs, "command": self.arguments}
        stored |= {"resistance": run.resistance, "mode": run.mode, **self.before.record()}
        stored |= {name: text for name in _REMARKS if (text := getattr(run, name))}
        write_text(self.path(".json"), json.dumps(stored, indent=2))
        with contextlib.suppress(OSError):
            self.path(".log").unlink()
        remove(self.path(".failed"))

    def clear(self, folder: Path, run: Run) -> None:
        """Remove a run's folder. Of a run's failed attempts, the last is kept."""
        if run.failure:
            remove(self.path(".failed"))
            with contextlib.suppress(OSError):
                folder.rename(self.path(".failed"))
        else:
            remove(folder)

    def settle(self, folder: Path, ending: str) -> None:
        """Do for a finished run what tiebar was stopped from doing."""
        try:
            run = self.read(folder, ending)
            self.save(run)
        except OSError:
            return
        self.clear(folder, run)

    def described(self, run: Run) -> Run:
        """Add to a failure which run it was, and where to look."""
        if not run.failure:
            return run
        last = run.log.strip().rpartition("\n")[2][:200]
        inputs = ", ".join(f"{name} = {value:.5g}" for name, value in self.inputs.items())
        ending = f"ends: {last}" if last else "is empty"
        where = f"Its log, {Path(self.store).name}/{self.key}.log, {ending}"
        return Run(failure=f"the run with {inputs} failed: {run.failure}. {where}")
