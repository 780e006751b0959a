"""Running the user's program: once for each set of inputs, and never twice."""

from __future__ import annotations

import contextlib
import hashlib
import json
import math
import tempfile
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path, PurePath

import attrs

from tiebar.plugin import InputError, Workspace
from tiebar_nonlinear._outside import Snapshot
from tiebar_nonlinear._printed import Run
from tiebar_nonlinear._processes import Supervised
from tiebar_nonlinear._records import Record
from tiebar_nonlinear._stated_units import conversion
from tiebar_nonlinear._supervisor import remove


@attrs.frozen
class Task:
    """All that a run needs, so that it can travel to another machine."""

    record: Record
    files: Mapping[str, bytes]

    @classmethod
    def of(
        cls,
        arguments: tuple[str, ...],
        files: Mapping[str, bytes],
        *,
        store: Path,
        output: str | None,
        inputs: Mapping[str, float],
        unit: str,
        timeout: float,
        before: Snapshot,
    ) -> Task:
        digests = {name: hashlib.sha256(content).hexdigest() for name, content in files.items()}
        text = json.dumps([arguments, digests, output], sort_keys=True)
        given = (d for name, d in digests.items() if output and PurePath(name) == PurePath(output))
        record = Record(
            store=str(store.resolve()),
            key=hashlib.sha256(text.encode()).hexdigest()[:24],
            arguments=arguments,
            inputs=inputs,
            output=output,
            given_output=next(given, ""),
            unit=unit,
            timeout=timeout,
            before=before,
        )
        return cls(record, files)


def execute(task: Task) -> Run:
    """Make a run and store it at once, for its result may never reach the one who asked."""
    record = task.record
    try:
        # Each attempt has a new folder, since one that was cut off may still be writing to its own.
        folder = Path(tempfile.mkdtemp(prefix=f"{record.key}-", dir=record.store))
    except OSError:  # a worker that does not share the user's disk
        with tempfile.TemporaryDirectory(prefix="tiebar-", ignore_cleanup_errors=True) as store:
            return _attempt(
                Task(attrs.evolve(record, store=store), task.files), Path(store, record.key)
            )
    return _attempt(task, folder)


def _attempt(task: Task, folder: Path) -> Run:
    record = task.record
    try:
        _fill(folder, task)
        program = Supervised(folder)
    except BaseException as error:
        remove(folder)
        if not isinstance(error, OSError):
            raise
        return Run(failure=f"it could not start ({error})")
    with program:
        settle = partial(record.settle, folder)
        run = record.read(folder, program.run(record.arguments, record.timeout, settle))
        with contextlib.suppress(InputError):  # `run_all` tries again, and reports it.
            record.save(run)
        program.release(keep_folder=bool(run.failure))
    record.clear(folder, run)
    return run


def _fill(folder: Path, task: Task) -> None:
    folder.mkdir(exist_ok=True)
    for name, content in task.files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
        (folder / name).chmod(0o755 if Path(name) == Path(task.record.arguments[0]) else 0o644)


def run_all(tasks: Sequence[Task], workspace: Workspace, ahead: Sequence[Task] = ()) -> list[Run]:
    """Make the runs that are not stored, and beside them those that will be asked for next.

    A failed one is not stored, and is remembered until the calculation ends.
    """
    done: dict[str, Run] = workspace.memory.setdefault("runs", {})
    missing: dict[str, Task] = {}
    for task in (*tasks, *ahead):
        if (key := task.record.key) not in done and key not in missing:
            if run := task.record.load():
                done[key] = run
            else:
                missing[key] = task
    if wanted := list(missing.values()):
        _make_store(workspace.store)
        for index, run in workspace.map(execute, wanted, waits=True):
            record = wanted[index].record
            if run.failure or record.load() != run:  # The worker has a disk of its own.
                record.save(run)
            done[record.key] = record.described(run)
    return [_in_unit(done[task.record.key], task.record.unit) for task in tasks]


def _make_store(store: Path) -> None:
    try:
        store.mkdir(exist_ok=True)
    except OSError as error:
        message = f"the folder for the runs cannot be made ({error.strerror}). Move the case file."
        raise InputError(str(store), message) from None


def _in_unit(run: Run, unit: str) -> Run:
    """Members with different units may share a run."""
    if math.isnan(factor := conversion(run.unit, unit)):
        return Run(failure=f"the program gives {run.unit}, which cannot be converted to {unit}")
    return attrs.evolve(run, resistance=run.resistance * factor)
