"""Loading a profile, with those that it extends and a case's overrides."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

import attrs

from tiebar import fields
from tiebar._contracts.models import CONSEQUENCE_CLASSES, SITUATIONS
from tiebar._errors import InputError, unknown, within
from tiebar._input import readers
from tiebar._input.files import check_schema, read_toml
from tiebar._input.schema import as_table, structure
from tiebar._profiles.parameters import ParameterReader, restate
from tiebar._profiles.profile import CASE, OVERRIDE, Entry, Profile
from tiebar._profiles.variables import read_variables
from tiebar._registry import Registry

_USES = ("load_model", "format", "consequence_model", "audit")
_STOCK = WeakKeyDictionary[Registry, dict[Any, tuple[Profile, list[bytes]]]]()
"""A profile takes longer to read than most checks take, so those of plugins are kept."""


@attrs.frozen(kw_only=True)
class _File:
    title: str = fields.text(default="")
    extends: str | None = fields.text(default=None)
    inherited_status: str | None = fields.choice("unconfirmed", default=None)
    uses: Any = fields.raw(default={})
    notes: dict[str, str] = fields.named(fields.text(), default={})
    parameters: Any = fields.raw(default={})
    variables: Any = fields.raw(default={})


def load_profile(reference: str | Path, folder: Path, registry: Registry) -> Profile:
    """Load a profile by its name, or by its path from `folder`."""
    if _is_own_file(reference):
        return _load(reference, folder, registry, ())
    known, key = _STOCK.setdefault(registry, {}), (reference, len(registry.plugins))
    if key not in known or known[key][1] != _contents(known[key][0]):
        profile = _load(reference, folder, registry, ())
        known[key] = profile, _contents(profile)
    return attrs.evolve(known[key][0], read=set(), unconverted=set())


def _is_own_file(reference: str | Path) -> bool:
    return isinstance(reference, Path) or reference.lower().endswith(".toml") or "/" in reference


def _contents(profile: Profile) -> list[bytes]:
    return [path.read_bytes() for path in profile.files if path.is_file()]


def with_overrides(
    profile: Profile, parameters: Any, variables: Any, file: str, registry: Registry
) -> Profile:
    """Lay the `[parameters]` and `[variables]` of a case over its profile."""
    blank = Entry(value=0.0, status=OVERRIDE, origin=CASE, file=file)
    reader = ParameterReader(declared=profile.declared, keys=_keys(profile, registry), blank=blank)
    return _overlaid(profile, reader, parameters, variables)


def _overlaid(
    profile: Profile, reader: ParameterReader, parameters: Any, variables: Any
) -> Profile:
    with within("parameters"):
        parameters = reader.read(parameters, profile.parameters)
    with within("variables"):
        variables = read_variables(variables, profile.variables, reader.blank)
    return attrs.evolve(profile, parameters=parameters, variables=variables)


def _load(
    reference: str | Path, folder: Path, registry: Registry, heirs: tuple[Path, ...]
) -> Profile:
    name, own_file = str(reference), _is_own_file(reference)
    path = folder / reference if own_file else registry.code_profiles[name]
    if own_file and not path.is_file():
        raise InputError("", f"there is no profile file {str(path)!r}. Check its name and folder.")
    if path.resolve() in heirs:
        cycle = " -> ".join(heir.name for heir in (*heirs, path))
        raise InputError("", f"the profiles extend each other: {cycle}. Remove one `extends`.")
    raw = read_toml(path)
    with within(file=str(path)):
        check_schema(raw)
        file = structure(_File, raw, also=["schema"])
        if file.extends is None:
            parent = Profile(
                name="",
                declared=registry._parameters(),
                consequence_model=registry.consequence_models.__getitem__,
            )
        else:
            with within("extends"):
                parent = _load(file.extends, path.parent, registry, (*heirs, path.resolve()))
        profile = attrs.evolve(
            parent,
            name=name,
            title=file.title or name,
            lineage=(name, *parent.lineage),
            files=(path, *parent.files),
            notes={**parent.notes, **file.notes},
        )
        with within("uses"):
            profile = _with_uses(profile, file.uses, registry, strict=own_file)
        inherited = parent.parameters
        if file.inherited_status:
            inherited = {
                key: restate(tree, status=file.inherited_status, stands_in=True)
                for key, tree in inherited.items()
            }
        reader = ParameterReader(
            declared=profile.declared,
            keys=_keys(profile, registry),
            blank=Entry(value=0.0, origin=name, file=str(path)),
            # A stock profile may hold the parameters of a plugin that failed to load.
            strict=own_file or not any(plugin.error for plugin in registry.plugins),
        )
        return _overlaid(
            attrs.evolve(profile, parameters=inherited), reader, file.parameters, file.variables
        )


def _with_uses(profile: Profile, raw: Any, registry: Registry, *, strict: bool) -> Profile:
    uses, models = dict(profile.uses), dict(profile.models)
    for key, item in as_table(raw).items():
        with within(key):
            if key in _USES:
                uses[key] = readers.Text().read(item)
                continue
            if not isinstance(item, Mapping):
                raise InputError("", unknown("key", key, _USES))
            if strict and key not in models:
                _ = registry.members[key]  # a misspelt kind would leave its models unused
        chosen = dict(models.get(key, {}))
        for check, model in item.items():
            with within(f"{key}.{check}"):
                chosen[check] = None if model is False else readers.Text().read(model)
        models[key] = chosen
    return attrs.evolve(profile, uses=uses, models=models)


def _keys(profile: Profile, registry: Registry) -> Callable[[str], list[str]]:
    """Tell which words can select from a parameter's table: see `Code`."""
    words = [*SITUATIONS, *CONSEQUENCE_CLASSES, *profile.models]
    checks = [check for models in profile.models.values() for check in models]
    for member in registry.members._all():
        words += [member.name, *readers.possible_words(member.fields)]
        checks += member.models
    # All checks share the combinations, so a load factor cannot depend on the check.
    shared = {p.name for model in registry.load_models._all() for p in model.parameters}
    return lambda name: words if name in shared else words + checks
