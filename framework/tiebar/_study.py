"""Running a study file."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import attrs

from tiebar._contracts.studies import Findings
from tiebar._errors import InputError, within
from tiebar._input.case import Source, read_source
from tiebar._input.files import check_schema
from tiebar._input.schema import readers, structure
from tiebar._input.title_block import TitleBlock, digests
from tiebar._output import files, json, language
from tiebar._profiles.profile import Entry
from tiebar._progress import Progress, silent
from tiebar._registry import Registry
from tiebar._study_context import Settings, StudyContext
from tiebar._verify import unused
from tiebar._verify.results import read_only
from tiebar._verify.verification import Verification
from tiebar._workspace import Workspace


@attrs.frozen(eq=False, kw_only=True)
class StudyResult:
    """What `tiebar.run` returns."""

    study: str
    values: Mapping[str, Any] = attrs.field(converter=read_only)
    warnings: tuple[str, ...]
    verdict: str | None
    """None unless the study has a verdict of its own, or reached no answer ("not-verified")."""
    versions: Mapping[str, str] = attrs.field(converter=read_only, repr=False)
    _findings: Findings = attrs.field(repr=False)
    _title: str = attrs.field(default="", repr=False)
    _spec: Any = attrs.field(default=None, repr=False)
    _used: Mapping[str, Entry] = attrs.field(factory=dict, repr=False)
    _inputs: tuple[Path, ...] = attrs.field(default=(), repr=False)
    _verification: Verification | None = attrs.field(default=None, repr=False)
    """The check of a designed member, which is then its report."""
    _registry: Registry = attrs.field(factory=Registry, repr=False)
    _title_block: TitleBlock = attrs.field(default=TitleBlock(), repr=False)
    _digests: Sequence[tuple[str, str]] = attrs.field(default=(), repr=False)

    def to_dict(self) -> dict[str, Any]:
        """Return what `--json` prints."""
        return json.document(**json.plain(self))

    def write_report(self, path: str | os.PathLike[str], *, lang: str = "en") -> None:
        """Write the study as one self-contained HTML file."""
        from tiebar._output.report import study_report

        files.check_output(Path(path), self._inputs)
        if self._verification is None:
            with language.spoken(language.load(lang, self._registry)):
                files.write_text(Path(path), study_report(self))
        else:
            self._verification._write_report(Path(path), lang, self._findings.summary)

    def _repr_html_(self) -> str:
        from tiebar._output.notebook import study_html

        return study_html(self)


def run(
    study: Source,
    *,
    allow_commands: bool = False,
    jobs: int = 1,
    scheduler: str | None = None,
    registry: Registry | None = None,
    progress: Progress | None = None,
) -> StudyResult:
    """Run a study file, or a mapping with the same keys. Bad input raises `InputError`."""
    registry = registry or Registry.installed()
    raw, file = read_source(study)
    workspace = Workspace(
        file,
        allow_commands=allow_commands,
        jobs=jobs,
        scheduler=scheduler,
        progress=progress or silent,
    )
    with within(file=str(file or "")), workspace:
        check_schema(raw)
        if "study" not in raw and "member" in raw:
            raise InputError("study", "missing. If this is a case file, give it to `tiebar check`.")
        settings = structure(Settings, raw, also=list(raw))
        with within("study"):
            chosen = registry.studies[settings.study]
        spec: Any = structure(chosen.fields, raw, also=["schema", *readers(Settings)])
        context = StudyContext(settings, chosen, file, registry, workspace)
        findings = context._with_remarks(chosen.run(spec, context))
    warnings = list(findings.warnings)
    if doubtful := [path for path, entry in context._used.items() if entry.status == "unconfirmed"]:
        warnings.append(f"no source confirms these parameters: {', '.join(doubtful)}")
    warnings += context._periods()
    if idle := context._unused():
        warnings.append(unused.warning(idle))
    inputs = (*context._inputs, *workspace._inputs, *registry._files)
    return StudyResult(
        study=chosen.name,
        values=findings.values,
        warnings=tuple(warnings),
        verdict=findings.verdict,
        versions=registry._versions(),
        findings=findings,
        title=chosen.title,
        spec=spec,
        used=context._used,
        inputs=inputs,
        registry=registry,
        title_block=settings.title_block,
        digests=digests(inputs, None if file else raw),
    )
