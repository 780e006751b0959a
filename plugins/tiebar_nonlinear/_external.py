"""The kind `external`: a resistance from the user's own finite-element program."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import PurePath

import attrs
import numpy as np

from tiebar import fields
from tiebar.plugin import (
    Calc,
    Code,
    InputError,
    Limit,
    MemberKind,
    ResistanceModel,
    Value,
    Variables,
    Workspace,
)
from tiebar_nonlinear import _strengths
from tiebar_nonlinear._commands import Task, run_all
from tiebar_nonlinear._outside import Outside, is_below
from tiebar_nonlinear._printed import Run
from tiebar_nonlinear._processes import program_names
from tiebar_nonlinear._run_table import FOLLOWING, SAME, STRENGTHS, Point, RunTable

_PLACEHOLDER = re.compile(rb"\{(\w+)\}")
_REQUESTS, _FIRST = "external requests", "external first strengths"


def _result(doc: str) -> Value:
    return fields.quantity("", 1e-12, 1e12, doc=doc, default=None)


@attrs.frozen(kw_only=True)
class Results:
    mean: Value = _result("resistance at mean values")
    characteristic: Value = _result("resistance at characteristic values")
    design: Value = _result("resistance at the design values of persistent situations")
    reduced: Value = _result("resistance at the strengths of global-resistance")

    def __attrs_post_init__(self) -> None:
        if self.mean is not None and self.characteristic is not None:
            message = "it is not below the mean result. Check whether the two are exchanged."
            fields.require(self.characteristic < self.mean, "characteristic", message)
        for name, above in (("design", "characteristic"), ("design", "mean"), ("reduced", "mean")):
            if (low := getattr(self, name)) is not None and (
                high := getattr(self, above)
            ) is not None:
                message = f"it is above the {above} result. Check whether the two are exchanged."
                fields.require(low <= high, name, message)


@attrs.frozen(kw_only=True)
class Member(_strengths.Analysed):
    results: Results | None = fields.table(Results, default=None)
    runs: str | None = fields.text(doc="the table of `tiebar plan`, filled in", default=None)
    command: tuple[str, ...] = fields.many(fields.text(), doc="program and arguments", default=())
    template: str | None = fields.text(doc="input file with {placeholders}", default=None)
    files: tuple[str, ...] = fields.many(fields.text(), doc="other input file", default=())
    output: str | None = fields.text(doc="file that holds the result", default=None)
    timeout: float = fields.quantity("s", 0.01, 1e7, doc="for each run", default=86_400.0)

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        sources = (self.results is not None) + (self.runs is not None) + bool(self.command)
        fields.require(sources <= 1, "results", "give one of results, runs and command.")
        for field in ("template", "files", "output"):
            given = getattr(self, field)
            fields.require(
                bool(self.command) or not given, field, "it goes with `command`. Add that."
            )
            if isinstance(given, str):
                fields.require(is_below(given), field, "name a file in this folder, or below it.")
        fields.require("\0" not in "".join(self.files), "files", "that is not a file's name.")
        message = "this name cannot be used. Choose another."
        fields.require("repeatable" not in self.values, "values.repeatable", message)


def _points(x: Variables, code: Code, calc: Calc) -> list[Point]:
    values = _strengths.analysed(x, code, calc) | _strengths.own_values(x, calc, x.member.values)
    if "f_c" in values:
        f = values["f_c"]
        values |= _strengths.concrete_properties(f, x.f_ck, calc)
        # Table 3.1 at the class, grown with the strength as its own formula grows.
        f_ctm = np.where(
            x.f_ck <= 50, 0.3 * x.f_ck ** (2 / 3), 2.12 * np.log(1 + (x.f_ck + 8) / 10)
        )
        values["f_ct"] = calc.let("f_ct", f_ctm * (f / (x.f_ck + 8)) ** (2 / 3), "MPa")
    columns = np.broadcast_arrays(
        np.atleast_1d(np.asarray(x.E)), *map(np.asarray, values.values())
    )[1:]
    rows = zip(*columns, strict=True) if columns else [()] * np.size(x.E)
    return [{name: float(f"{v:.8g}") for name, v in zip(values, row, strict=True)} for row in rows]


def _heading(name: str) -> str:
    unit = "MPa" if name in STRENGTHS else FOLLOWING.get(name)
    return f"{name} [{unit}]" if unit else name


def _from_results(x: Variables) -> Value:
    name = f"R_{x.run}"
    if x.run == "design" and x.situation != "persistent":
        message = f"`design` is for persistent situations, not {x.situation} ones. Give `runs`"
        raise InputError("member.results", f"{message} (see `tiebar plan`), or a `command`.")
    if name not in x:
        what = (
            "sampled runs" if x.run == "sample" else f"the result at {x.run} values ({x.situation})"
        )
        raise InputError(
            "member.results",
            f"this format needs {what}. Give it, or `runs` (see `tiebar plan`), or a `command`.",
        )
    return x[name]


def _require_first_strengths(x: Variables, points: list[Point], calc: Calc) -> None:
    """One result cannot serve codes or situations whose strengths differ."""
    first = calc.workspace.memory.setdefault(_FIRST, {}).setdefault(str(x.run), {})
    given = [_from_results(x), *(x[f"given {name}"] for name in x.member.numbers)]
    keys = zip(
        *(np.broadcast_to(np.asarray(own), len(points)).tolist() for own in given), strict=True
    )
    calc.require(
        np.array(
            [first.setdefault(key, own) == own for key, own in zip(keys, points, strict=True)]
        ),
        "the result is taken to be for the first code and situation, and this one has other "
        "strengths. Use `runs`",
    )


def _require_given_values(x: Variables, calc: Calc) -> None:
    """Hold a format to the values at which the user's characteristic result was found."""
    for name in x.member.numbers:
        calc.require(
            np.isclose(np.asarray(x[name]), np.asarray(x[f"given {name}"]), rtol=SAME, atol=0),
            f"the characteristic result is at the given values, which the distribution of {name} "
            f"contradicts. Give {name} its 5 % value, {{value:.5g}}, with the result there, or use "
            "`runs` or `command`",
            value=x[name],
        )


@attrs.frozen
class _Request:
    """The runs that a format asks for at one time."""

    member: Member
    points: Sequence[Point]
    timeouts: Sequence[float]


def _from_table(request: _Request, kind: str, calc: Calc) -> list[Run]:
    member, points, workspace = request.member, request.points, calc.workspace
    path = workspace.path(str(member.runs))
    table = RunTable(path, member.unit, points[0])
    runs = list(map(table.run, points))
    # Other members, situations, codes and formats may share the table.
    others = [
        point
        for other in workspace.foreseen.get(_REQUESTS, ())
        if other.member.runs and PurePath(other.member.runs) == PurePath(str(member.runs))
        for point in other.points
    ]
    left = table.left_over([*points, *others])
    for warning in table.warnings:
        calc.warn(True, warning)
    calc.warn(left.any(), table.unused(left))
    return list(table.contested(points, runs, kind, left, member.unfavourable))


def _from_command(request: _Request, workspace: Workspace) -> list[Run]:
    workspace.require_commands("member.command")
    outside = Outside(workspace.store)
    tasks, ahead = _tasks(request, workspace, outside), []
    if workspace.parallel and not workspace.memory.get(_REQUESTS):
        workspace.memory[_REQUESTS] = "made"
        for other in workspace.foreseen.get(_REQUESTS, ()):
            with suppress(InputError):  # It is reported in that member's turn.
                ahead += _tasks(other, workspace, outside) if other.member.command else []
    return run_all(tasks, workspace, ahead)


def _read(name: str, field: str, workspace: Workspace) -> bytes:
    try:
        return workspace.path(name).read_bytes()
    except OSError as error:
        raise InputError(
            f"member.{field}", f"{name!r} cannot be read ({error.strerror}). Check its name."
        ) from None


def _is_file(word: str, workspace: Workspace) -> bool:
    try:
        return is_below(word) and workspace.path(word).is_file()
    except OSError:  # too long to be a name
        return False


def _tasks(request: _Request, workspace: Workspace, outside: Outside) -> list[Task]:
    member, points = request.member, request.points
    # A script that the command names is part of the model, so it is copied and keys the run.
    words = (*program_names(member.command[0]), *member.command[1:])
    scripts = [word for word in words if _is_file(word, workspace)]
    names = (*scripts, *filter(is_below, member.files))
    # An old output stays behind, or it would count where the program writes none.
    output = member.output and PurePath(member.output)
    files = {name: _read(name, "files", workspace) for name in names if PurePath(name) != output}
    listed = [name for name in member.files if not is_below(name)]
    for name in listed:
        message = f"there is no file {name!r}. Check its name."
        fields.require(workspace.path(name).is_file(), "member.files", message)
    template = (
        {member.template: _read(member.template, "template", workspace)} if member.template else {}
    )
    texts = [*template.values(), *(word.encode() for word in member.command)]
    used = {name.decode() for text in texts for name in _PLACEHOLDER.findall(text)}
    for name in points[0].keys() - used - FOLLOWING.keys():
        raise InputError(
            "member.command",
            f"nothing passes {name} to the program. Put {{{name}}} here or in the template.",
        )

    def fill(text: bytes, point: Point) -> bytes:
        numbers = {name.encode(): repr(value).encode() for name, value in point.items()}
        return _PLACEHOLDER.sub(lambda match: numbers.get(match[1], match[0]), text)

    command = list(map(outside.anchored, member.command))
    lines = [tuple(fill(word.encode(), point).decode() for word in command) for point in points]
    filled = [
        files | {name: fill(text, point) for name, text in template.items()} for point in points
    ]
    return [
        Task.of(
            arguments,
            copied,
            store=workspace.store,
            output=member.output,
            inputs={name: value for name, value in point.items() if name not in FOLLOWING},
            unit=member.unit,
            timeout=timeout,
            before=outside.snapshot(arguments, copied, listed),
        )
        for point, arguments, copied, timeout in zip(
            points, lines, filled, request.timeouts, strict=True
        )
    ]


def resistance(x: Variables, code: Code, calc: Calc) -> Value:
    member, workspace, points = x.member, calc.workspace, _points(x, code, calc)
    timeouts = np.broadcast_to(np.asarray(x["run timeout"]) if member.command else 0, len(points))
    request = _Request(member, points, timeouts.tolist())
    _strengths.require_factors(x, calc, member.bare())
    if workspace.planning:
        workspace.memory.setdefault(_REQUESTS, []).append(request)
        for point in points:
            columns = {_heading(name): value for name, value in point.items()}
            workspace.plan(
                {"run": x.run, **columns, f"resistance [{member.unit}]": None, "mode": None}
            )
        # Stand-ins in the order of real results, so that no format finds fault with them.
        return 1.0 if x.run == "mean" else 0.9
    if member.steel and np.any(member.steel.E_s != attrs.fields(type(member.steel)).E_s.default):
        calc.warn(True, "`steel.E_s` is not passed to the analysis, so give it there")
    if member.results is not None:
        if x.run == "characteristic":
            _require_given_values(x, calc)
        _require_first_strengths(x, points, calc)
        return calc.let("R", _from_results(x), member.unit, text="given")
    if member.runs is not None:
        runs = _from_table(request, x.run, calc)
    elif member.command:
        runs = _from_command(request, workspace)
    else:
        raise InputError(
            "member.results", "missing. Give it, or `runs` (see `tiebar plan`), or a `command`."
        )
    failures = list(dict.fromkeys(run.failure for run in runs if run.failure))
    more = f" ({len(failures) - 1} more runs failed)" * (len(failures) > 1)
    calc.require(np.array([not run.failure for run in runs]), "".join(failures[:1]) + more)
    if line := next((run.passed_over for run in runs if run.passed_over), ""):
        calc.warn(True, f"the program also gave a higher value, which is not used: {line!r}")
    if doubt := next((run.doubt for run in runs if run.doubt), ""):
        calc.warn(True, doubt)
    R = calc.let(
        "R",
        np.array([run.resistance for run in runs]),
        member.unit,
        text="from the outside analysis",
    )
    modes = np.array([run.mode for run in runs])
    return [
        Limit(x.E, R, member.unit, mode=mode, applies=modes == mode)
        for mode in dict.fromkeys(modes.tolist())
    ]


def variables(member: Member) -> dict[str, Value]:
    given = attrs.asdict(member.results) if member.results else {}
    results = {f"R_{run}": value for run, value in given.items() if value is not None}
    # The model takes the results as variables alone, so that those which it leaves are named.
    rest = attrs.evolve(member, results=member.results and Results())
    own = _strengths.variables(rest if member.command else attrs.evolve(rest, timeout=1))
    # `x.member` holds a whole batch, and a run may be of some of its rows.
    stated = {f"given {name}": value for name, value in member.numbers.items() if given}
    repeats = {"repeatable": bool(member.command), "run timeout": member.timeout}
    return own | results | stated | repeats


MODEL = ResistanceModel(
    name="external",
    title="Resistance by an outside analysis",
    function=resistance,
    resists=("E",),
    parameters=_strengths.PARAMETERS,
    numerical=True,
    load_dependent=False,
    outside=True,
    samples=50,
)
KIND = MemberKind(
    name="external",
    title="Member analysed by another program",
    fields=Member,
    effects=_strengths.effects,
    variables=variables,
    units=_strengths.UNITS,
    models={"resistance": MODEL.name},
    not_covered=("the outside model itself", "anything but this one resistance"),
    examples=tuple(
        _strengths.EXAMPLES / name
        for name in ("external.toml", "opensees.toml", "opensees_column.py")
    ),
)
