"""What a study may use beside its own fields."""

from __future__ import annotations

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import attrs

from tiebar import fields
from tiebar._calc.calc import Calc
from tiebar._contracts.models import CONSEQUENCE_CLASSES, Parameter
from tiebar._contracts.studies import Findings, Study
from tiebar._errors import InputError, within
from tiebar._input.title_block import TitleBlock
from tiebar._profiles.code import Code
from tiebar._profiles.consequences import first_text
from tiebar._profiles.load import load_profile, with_overrides
from tiebar._profiles.profile import Entry, Profile
from tiebar._registry import Registry
from tiebar._verify import unused
from tiebar._verify.trials import Trials
from tiebar._workspace import Workspace


@attrs.frozen(kw_only=True)
class Settings:
    """The keys that every study file may have."""

    study: str = fields.text(doc="the name of a study; `tiebar plugins` lists them")
    code: str | None = fields.text(default=None)
    consequence_class: str = fields.choice(*CONSEQUENCE_CLASSES, default="CC2")
    parameters: dict[str, Any] = fields.named(fields.raw(), default={})
    title_block: TitleBlock = fields.table(TitleBlock, default=TitleBlock())


class StudyContext:
    """The profile, the plugins and the files of a study."""

    def __init__(
        self,
        _settings: Settings,
        _study: Study,
        _file: Path | None,
        _registry: Registry,
        _workspace: Workspace,
    ) -> None:
        self.registry = _registry
        self.consequence_class = _settings.consequence_class
        self.code_name = _settings.code or _study.default_code
        self.workspace = _workspace
        self.progress = _workspace.progress
        """Takes the share of the study that is done."""
        self._settings, self._file = _settings, _file
        self._folder = _file.parent if _file else Path()
        self._inputs = [_file] if _file else []
        self._used: dict[str, Entry] = {}
        self._remarks = Calc()  # of the consequence model
        self._trials: list[Trials] = []
        self._profile = Profile(name="none", declared=_registry._parameters())
        if self.code_name:
            with within("code"):
                self._profile = load_profile(self.code_name, self._folder, _registry)
            self._inputs += self._profile.files
        self._profile = with_overrides(
            self._profile, _settings.parameters, {}, str(_file or ""), _registry
        )

    @property
    def code(self) -> Code:
        """The parameters of the study's profile."""
        labels = frozenset([self.consequence_class])
        return Code(self._profile, labels, self._used, _remarks=self._remarks)

    def parameter(self, name: str) -> Parameter | None:
        """Give the declaration of a parameter, with its range."""
        return self._profile.declared.get(name)

    def trials(self, case: Mapping[str, Any], key: str = "member") -> Trials:
        """Take a member, as the keys of a case file, to check in many variants.

        The study's code, consequence class and parameters hold unless the case has its own.
        `key` is what the study file calls the member, for errors.
        """
        shared = {
            "code": self.code_name,
            "consequence_class": self.consequence_class,
            "parameters": self._settings.parameters,
        }
        raw = {key: value for key, value in (shared | dict(case)).items() if value is not None}
        try:
            trials = Trials(
                raw,
                self.workspace,
                self.registry,
                self._used if raw.get("code") == self.code_name else {},
            )
        except InputError as error:
            error.faults = tuple(
                attrs.evolve(f, field=re.sub(r"^member\b", key, f.field)) for f in error.faults
            )
            raise
        self._inputs += trials._job(None, {}).profile.files
        self._trials.append(trials)
        return trials

    def _with_remarks(self, findings: Findings) -> Findings:
        """Add what the consequence model said. Where it does not hold, nothing is verified."""
        notes, texts = self._remarks._notes, dict[str, str]()
        for note in notes:
            if note.message not in texts:
                text = first_text(note)
                texts[note.message] = f"Not checked: {text}" if note.level == "omitted" else text
        doubted = findings.verdict != "fail" and any(n.level == "unverified" for n in notes)
        return attrs.evolve(
            findings,
            warnings=[*texts.values(), *findings.warnings],
            verdict="not-verified" if doubted else findings.verdict,
        )

    def _periods(self) -> list[str]:
        profiles = (job.profile for trials in self._trials for job in trials._jobs.values())
        return list(dict.fromkeys(text for each in profiles for text in unused.periods(each)))

    def _unused(self) -> list[str]:
        """List the parameters, variables and options that neither the study nor a trial read."""
        paths = {f"parameters.{path}": path for path in self._profile.overrides()}
        paths |= {path: path for trials in self._trials for path in trials._distributions()}
        idle = set.intersection(*(t._idle() for t in self._trials)) if self._trials else ()
        return [*idle] + [
            name
            for name, path in paths.items()
            if path not in self._used and not any(t._has_read(path) for t in self._trials)
        ]
