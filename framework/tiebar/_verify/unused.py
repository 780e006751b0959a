"""Naming the fields and settings that the user gave and no check read."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator
from functools import partial
from typing import Any

from tiebar._contracts.models import CONSEQUENCE_CLASSES
from tiebar._input import schema
from tiebar._input.batch import Batch, effects_of
from tiebar._input.readers import Quantity
from tiebar._profiles.profile import CASE, Profile
from tiebar._profiles.reads import Reads
from tiebar._types import is_number
from tiebar._verify import probe
from tiebar._verify.loading import Loading, Origin
from tiebar._verify.problem import Check
from tiebar._verify.runner import Runner, words


def warning(paths: Iterable[str]) -> str:
    return f"given, and not used: {', '.join(sorted(paths))}"


def periods(profile: Profile) -> Iterator[str]:
    """Yield a warning for each load that the user's own reference period has left as it is."""
    if "reference_period" in profile.overrides():
        for path in sorted(profile.unconverted):
            yield f"{path} has no `period`, so reference_period does not change it"


def inputs(runner: Runner, reads: Reads, origins: Collection[Origin]) -> Iterator[str]:
    """Yield the path of whatever was given for a whole batch and not used, apart from loads."""
    job, batch = runner.job, runner.batch
    yield from (f"member.{path}" for path in _fields(batch, reads))
    yield from _action_keys(runner.loading, origins)
    if job.class_stated and reads.keys.isdisjoint(CONSEQUENCE_CLASSES):
        yield "consequence_class"
    yield from (f"parameters.{p}" for p in job.profile.overrides() if p not in reads.parameters)
    # A format samples every variable that has a distribution, whether or not a model reads it.
    idle = runner.variables.keys() - reads.variables
    for name, path in job.profile.own_laws():
        if path not in reads.parameters or name in idle:
            yield path
    yield from job.profile.idle_keys()
    yield from (f"options.{key}" for key in job.foreign_options)


def ignored_scatter(check: Check, runner: Runner) -> Iterator[str]:
    """Yield the user's distributions of the resistance that a format left out beside others."""
    profile, reads = check.profile, check.reads
    if not reads.scattered:
        return
    thetas = [f"theta_R_{check.name}", "theta_R"]
    if check.model.uncertainty is None:
        thetas.append("theta_R_default")
    for situation, read in reads.names.items():
        labels = check.labels | {situation}
        laws = [profile.law(name, labels) for name in read if is_number(runner.variables.get(name))]
        laws.append(next(filter(None, (profile.law(name, labels) for name in thetas)), None))
        for path, law in sorted(filter(None, laws), key=lambda found: found[0]):
            if law.entry.origin == CASE and path not in reads.parameters:
                yield path


def _fields(batch: Batch, reads: Reads) -> list[str]:
    """List the stated fields on which nothing that was read depends."""
    kind, read = batch.kind, reads.variables
    loads = [load.name for load in kind.loads if load.name in batch.causes]
    weighed = batch.actions or any(given.situation == "accidental" for given in batch.given)

    def outcome(spec: Any) -> Any:
        values = kind.variables(spec)
        return (
            {name: values[name] for name in read if name in values},
            reads.keys.intersection(words(spec, values)),
            effects_of(kind, spec),
            [kind.analyse(spec, {load: 1.0}) for load in loads] if kind.analyse else None,
            kind.self_weight(spec) if kind.self_weight and weighed else None,
        )

    declared = schema.readers(kind.fields)
    paths = [path for path in batch.stated if path.partition(".")[0] in declared]
    # One member shows that most fields are used. Only the rest are tried on all members.
    specs = [schema.take(batch.spec, 0), batch.spec] if batch.size > 1 else [batch.spec]
    for spec in specs:
        variants = {path: partial(probe.changed, spec, path.split(".")) for path in paths}
        paths = probe.idle(spec, variants, outcome)
    return paths if paths and probe.is_as_stated(specs[0], batch.stated) else []


def _action_keys(loading: Loading, origins: Collection[Origin]) -> Iterator[str]:
    """Yield the numbers among the actions' keys that change no combination that was checked."""
    actions, stated = loading.actions, loading.stated
    holders: dict[str, list[str]] = {}
    for name, action in actions.items():
        for key, reader in schema.readers(type(action)).items():
            if key in stated[name] and isinstance(reader, Quantity):
                holders.setdefault(key, []).append(name)

    def variants(key: str) -> Iterator[dict[str, Any]]:
        each = (probe.changed(actions[name], [key]) for name in holders[key])
        for others in zip(*each, strict=True):
            yield actions | dict(zip(holders[key], others, strict=True))

    def outcome(others: dict[str, Any]) -> Any:
        return [loading.rules_for(others, origin, Reads()) for origin in origins]

    changes: dict[str, Callable[[], Iterator[Any]]] = {k: partial(variants, k) for k in holders}
    for key in probe.idle(actions, changes, outcome):
        for name in holders[key]:
            if probe.is_as_stated(actions[name], list(schema.stated(stated[name]))):
                yield f"actions.{name}.{key}"
