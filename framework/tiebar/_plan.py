"""The verb `plan`."""

from __future__ import annotations

from collections.abc import Sequence

from tiebar._api import CodeReference, listed, verify
from tiebar._contracts.models import Table
from tiebar._contracts.studies import Findings
from tiebar._errors import InputError, within
from tiebar._input.case import Source
from tiebar._input.sources import read_case
from tiebar._registry import Registry
from tiebar._study import StudyResult
from tiebar._verify.job import plan_jobs
from tiebar._workspace import Workspace


def plan(
    case: Source,
    *,
    code: CodeReference | Sequence[CodeReference] | None = None,
    format: str | Sequence[str] | None = None,
    registry: Registry | None = None,
) -> StudyResult:
    """List, in `values["runs"]`, the runs that an outside solver must make for some formats."""
    registry = registry or Registry.installed()
    parsed = read_case(case, registry)
    workspace = Workspace(parsed.file, planning=True)
    verification = verify(
        parsed, list(plan_jobs(parsed, listed(code), listed(format), registry, workspace))
    )
    with within(file=str(parsed.file or "")):
        if not (runs := list(workspace._planned.values())):
            raise InputError(
                "member.kind", 'tiebar solves this member itself. Plan a kind = "external".'
            )
    headings = list(dict.fromkeys(heading for run in runs for heading in run))
    table = Table("Runs", headings, [[run.get(heading) for heading in headings] for run in runs])
    doubts = (
        f"{name} would not be verified: {check.reason}"
        for result in verification.results
        for name, check in result.checks.items()
        if check.reason
    )
    values = {"count": len(runs), "runs": runs}
    return StudyResult(
        study="plan",
        values=values,
        warnings=tuple(dict.fromkeys(doubts)),
        verdict=None,
        versions=verification.versions,
        findings=Findings(values=values, tables=[table]),
        inputs=parsed.inputs,
    )
