"""Resistance and consequence models, and what they declare."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, TypeAlias

import attrs

from tiebar._types import Value

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from tiebar._calc.calc import Calc
    from tiebar._calc.variables import Variables
    from tiebar._profiles.code import Code

ModelFunction: TypeAlias = Callable[["Variables", "Code", "Calc"], Value]

ULTIMATE = ("persistent", "accidental")
SERVICEABILITY = ("characteristic", "frequent", "quasi-permanent")
SITUATIONS = ULTIMATE + SERVICEABILITY
CONSEQUENCE_CLASSES = ("CC1", "CC2", "CC3")
STATUSES = ("confirmed", "two sources", "one source", "unconfirmed")


@attrs.frozen
class Variable:
    """A basic variable of a model. Outside `low` to `high` the model verifies nothing."""

    name: str
    unit: str = ""
    low: float = -math.inf
    high: float = math.inf
    unfavourable: bool = attrs.field(default=False, kw_only=True)
    """More of it lowers the resistance, so its characteristic value is the upper one."""


@attrs.frozen
class Parameter:
    """A value that a profile supplies. No profile may set one that nothing declares."""

    name: str
    description: str = ""
    unit: str = ""
    low: float = attrs.field(default=-math.inf, kw_only=True)
    high: float = attrs.field(default=math.inf, kw_only=True)
    choices: tuple[str, ...] = attrs.field(default=(), kw_only=True)
    """The words that it may be, where it is a word and not a number."""
    keys: tuple[str, ...] = attrs.field(default=(), kw_only=True)
    """Keys that its table may have, beside those that any table may."""
    partial_factor: bool = attrs.field(default=False, kw_only=True)
    """A format that works without partial factors sets it to 1."""
    default: float | str | None = attrs.field(default=None, kw_only=True)
    """Used, as unconfirmed, under a profile that lacks it."""


@attrs.frozen(kw_only=True)
class ModelUncertainty:
    """The ratio of the observed to the predicted resistance."""

    mean: float
    cov: float
    source: str
    status: str = attrs.field(default="unconfirmed", validator=attrs.validators.in_(STATUSES))
    distribution: str = "lognormal"


@attrs.frozen(eq=False)
class Limit:
    """One inequality of a check: the magnitude of `effect` may not exceed `resistance`."""

    effect: Value
    resistance: Value
    unit: str = ""
    clause: str = ""
    mode: str = ""
    """The failure mode or the rule, in a few words."""
    applies: Value = attrs.field(default=True, kw_only=True)


@attrs.frozen
class Figure:
    """A drawing for the report. `draw` gets matplotlib axes, only when a report is written."""

    caption: str
    draw: Callable[[Axes], None]
    size: tuple[float, float] = attrs.field(default=(120, 80), kw_only=True)
    """Width and height on paper, in mm."""


@attrs.frozen
class Table:
    """A table of results, for the terminal and the report."""

    caption: str
    headings: Sequence[str]
    rows: Sequence[Sequence[float | str | None]]


@attrs.frozen(kw_only=True)
class ResistanceModel:
    """A pure, vectorised function `(x, code, calc)` that verifies one check.

    It returns a `Limit`, or several of which the worst governs. It may instead return the bare
    resistance, which is then set against the one effect in `resists`.
    """

    name: str
    function: ModelFunction
    title: str = ""
    clause: str = ""
    resists: tuple[str, ...] = ()
    """The load effects that it verifies. It runs when at least one of them is given."""
    situations: tuple[str, ...] | str = ULTIMATE
    """Its combinations, or the parameter that names them. With none, it runs once, unloaded."""
    variables: tuple[Variable, ...] = ()
    parameters: tuple[Parameter, ...] = ()
    uncertainty: ModelUncertainty | None = None
    numerical: bool = False
    """An analysis and not a code formula, so that a factor for model uncertainty applies."""
    load_dependent: bool = True
    """False if the resistance is the same under any loads, which spares global formats a search."""
    samples: int = 20_000
    """How many runs a format may take to sample it, unless the user says."""
    outside: bool = False
    """Another program makes its runs, so none is made that a format does not need."""
    deterministic: bool = False
    """A rule of detailing or serviceability, which no safety format alters.

    One that states an `uncertainty` is a rule of strength. It must also hold at the quantiles of
    the user's distributions, where the format takes those in.
    """
    figures: Callable[[Variables, Code], Sequence[Figure]] | None = None
    """Draws the check. Its load effects are arrays over the combinations, the governing first."""


@attrs.frozen(kw_only=True)
class ConsequenceModel:
    """A function `(x, code, calc)` that gives the expected loss from a failure, in `unit`.

    It gets `area` and `t_ref` in the units of its `variables`, or else in m2 and years. Where they
    are known, it also gets the lost column's `storey` and the `storeys_above` that would fall.
    """

    name: str
    function: ModelFunction
    title: str = ""
    unit: str = "fatalities"
    admissible: ModelFunction | None = None
    """Gives the admissible probability of a failure with such consequences."""
    variables: tuple[Variable, ...] = ()
    parameters: tuple[Parameter, ...] = ()
