"""Making a distribution from what users know of it."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from typing import Any

import attrs
import numpy as np

from tiebar import fields
from tiebar._errors import InputError, unknown
from tiebar._input.readers import Quantity
from tiebar._input.schema import READER
from tiebar._reliability import laws
from tiebar._reliability.laws import Distribution, special
from tiebar._types import Value
from tiebar.numerics import find_root

_ANY = (-1e300, 1e300)
_FACTOR = 2
"""A variable with a lesser mean may be a ratio or a factor."""


def _lognormal(mean: Value, sd: Value) -> Distribution:
    variance = np.log1p((sd / mean) ** 2)
    return laws.Lognormal(np.log(mean) - variance / 2, np.sqrt(variance))


def _gumbel(mean: Value, sd: Value) -> Distribution:
    scale = sd * math.sqrt(6) / math.pi
    return laws.Gumbel(mean - np.euler_gamma * scale, scale)


def _weibull(mean: Value, sd: Value) -> Distribution:
    target, gammaln = np.atleast_1d(np.log1p((sd / mean) ** 2)), special().gammaln
    inverse = find_root(
        lambda t, rows: gammaln(1 + 2 * t) - 2 * gammaln(1 + t) - target[rows],
        np.zeros(len(target)),
        np.full(len(target), 20.0),
        1e-14,
    ).reshape(np.shape(sd / mean))[()]
    return laws.Weibull(1 / inverse, mean / special().gamma(1 + inverse))


def _shifted(cls: type[laws.Weibull], shape: float) -> Callable[[Value, Value], Distribution]:
    def make(mean: Value, sd: Value) -> Distribution:
        unit = cls(shape, 1.0)
        return cls(shape, sd / unit.sd, mean - sd * unit.mean / unit.sd)

    return make


@attrs.frozen
class _Family:
    by_moments: Callable[[Value, Value], Distribution]
    by_native: Callable[..., Distribution]
    native: tuple[str, ...]
    shiftable: bool = False
    """It also takes `loc`, its lower bound."""
    positive: bool = False
    cov: float | None = None
    """Its coefficient of variation above zero, where the shape is fixed."""


_FAMILIES = {
    "normal": _Family(laws.Normal, laws.Normal, ("loc", "scale")),
    "lognormal": _Family(_lognormal, laws.Lognormal, ("mu", "sigma"), positive=True),
    "gumbel": _Family(_gumbel, laws.Gumbel, ("loc", "scale")),
    "weibull": _Family(_weibull, laws.Weibull, ("shape", "scale"), True, positive=True),
    "gamma": _Family(
        lambda mean, sd: laws.Gamma((mean / sd) ** 2, sd**2 / mean),
        laws.Gamma,
        ("shape", "scale"),
        True,
        positive=True,
    ),
    "exponential": _Family(
        _shifted(laws.Exponential, 1),
        lambda scale, loc=0.0: laws.Exponential(1, scale, loc),
        ("scale",),
        True,
        cov=1,
    ),
    "rayleigh": _Family(
        _shifted(laws.Rayleigh, 2),
        lambda scale, loc=0.0: laws.Rayleigh(2, scale * math.sqrt(2), loc),
        ("scale",),
        True,
        cov=math.sqrt(4 / math.pi - 1),
    ),
    "uniform": _Family(
        lambda mean, sd: laws.Uniform(mean - math.sqrt(3) * sd, mean + math.sqrt(3) * sd),
        laws.Uniform,
        ("low", "high"),
    ),
}
FAMILIES = (*_FAMILIES, "constant")
_MOMENTS = {"mean", "sd", "cov", "characteristic", "quantile"}
KEYS = (*sorted(_MOMENTS), "value", "loc", "scale", "shape", "rate", "mu", "sigma", "low", "high")


def distribution(family: str, /, **given: Value) -> Distribution:
    """Make a distribution of one of the `FAMILIES`.

    Give `mean` with `sd` or `cov`; or `characteristic` and its `quantile` with `sd` or `cov`; or
    the family's own parameters. Arrays make a batch.
    """
    if family not in FAMILIES:
        raise InputError("distribution", unknown("distribution", family, FAMILIES))
    values = {key: np.asarray(value, dtype=float)[()] for key, value in given.items()}
    for key, value in values.items():
        if key not in KEYS:
            raise InputError(key, unknown("key", key, KEYS))
        fields.require(np.all(np.isfinite(value)), key, "it is not a finite number. Give one.")
        if key in ("sd", "cov", "scale", "shape", "rate", "sigma"):
            mend = 'Make it positive, or use distribution = "constant".'
            fields.require(np.all(value > 0), key, f"it is not above zero. {mend}")
    if family == "constant":
        fields.require(
            set(values) in ({"value"}, {"mean"}), "value", "a constant takes this alone."
        )
        return laws.Constant(*values.values())
    law = _FAMILIES[family]
    if family == "exponential" and "rate" in values and "scale" not in values:
        values["scale"] = 1 / values.pop("rate")
    if values.keys() - ({"loc"} if law.shiftable else set()) == set(law.native):
        if family == "uniform":
            fields.require(np.all(values["low"] < values["high"]), "high", "it must be above low.")
        return law.by_native(**values)
    return _by_moments(family, law, values)


def _by_moments(family: str, law: _Family, values: Mapping[str, Value]) -> Distribution:
    place, spread = values.keys() - {"sd", "cov"}, values.keys() & {"sd", "cov"}
    if (
        place not in ({"mean"}, {"characteristic", "quantile"})
        or len(spread) > 1
        or not (spread or law.cov)
    ):
        raise InputError(
            "",
            f"a {family} variable takes mean with sd or cov; or characteristic and quantile with "
            f"sd or cov; or {' and '.join(law.native)}. It has {', '.join(values) or 'none'}.",
        )
    key = "mean" if "mean" in values else "characteristic"
    if law.positive or not spread:
        fields.require(np.all(values[key] > 0), key, f"a {family} variable is positive. Mend it.")
    cov = values.get("cov", law.cov)
    if "sd" not in values:
        fields.require(np.all(values[key] != 0), "cov", "it means nothing at zero. Give sd.")
    mean = values["mean"] if "mean" in values else _mean_of(law, values, cov)
    return law.by_moments(mean, values["sd"] if "sd" in values else cov * np.abs(mean))


def _mean_of(law: _Family, values: Mapping[str, Value], cov: Value) -> Value:
    """Find the mean at which the characteristic value is the given quantile."""
    x_k, level = values["characteristic"], values["quantile"]
    fields.require(
        np.all((level > 0) & (level < 1)), "quantile", "give a probability, such as 0.05."
    )
    if "sd" not in values:
        ratio = x_k / law.by_moments(np.sign(x_k), cov).quantile(level)
        mean = np.where(ratio > 0, ratio * np.sign(x_k), np.nan)
    elif not law.positive:
        mean = x_k - law.by_moments(0.0, values["sd"]).quantile(level)
    else:
        shape = np.broadcast_shapes(*map(np.shape, values.values()))
        x_k, level, sd = (np.broadcast_to(v, shape).ravel() for v in (x_k, level, values["sd"]))
        mean = find_root(
            lambda t, rows: (
                law.by_moments(t * x_k[rows], sd[rows]).quantile(level[rows]) - x_k[rows]
            ),
            np.full(len(x_k), 0.02),
            1 + 50 * sd / x_k,
            1e-13,
        )
        mean = (mean * x_k).reshape(shape)
    fields.require(
        np.all(np.isfinite(mean)), "characteristic", "no mean gives it. Lessen the scatter."
    )
    return np.asarray(mean)[()]


def refuse_relative_sd(law: Distribution) -> None:
    """A deviation in per cent is a plain number, which suits only a ratio or a factor."""
    message = "in per cent it would be a plain number, not a share of the mean. Give it as `cov`."
    fields.require(np.all(np.abs(law.mean) < _FACTOR), "sd", message)


class _PerCent(float):
    """A number that was written in per cent."""


@attrs.frozen
class _Deviation(Quantity):
    def read(self, raw: Any) -> float:
        value = super().read(raw)
        return _PerCent(value) if str(raw).rstrip().endswith("%") else value


def _number(doc: str) -> Value:
    return fields.quantity("", *_ANY, doc=doc, default=None)


@attrs.frozen(kw_only=True)
class RandomVariable:
    """The table that describes a variable in a study file."""

    distribution: str = fields.choice(*FAMILIES, doc="family of distribution")
    mean: Value = _number("mean")
    sd: Value = attrs.field(
        default=None, metadata={READER: _Deviation("", *_ANY, doc="standard deviation")}
    )
    cov: Value = _number("coefficient of variation")
    characteristic: Value = _number("characteristic value")
    quantile: Value = _number("probability of a lower value")
    value: Value = _number("value")
    loc: Value = _number("location")
    scale: Value = _number("scale")
    shape: Value = _number("shape")
    rate: Value = _number("rate")
    mu: Value = _number("mean of the logarithm")
    sigma: Value = _number("deviation of the logarithm")
    low: Value = _number("lower bound")
    high: Value = _number("upper bound")
    period: Value = fields.quantity(
        "years", 1e-6, 1e4, doc="of which it is the maximum", default=None
    )

    def __attrs_post_init__(self) -> None:
        law = self.build()
        if isinstance(self.sd, _PerCent):
            refuse_relative_sd(law)

    def build(self, period: float | None = None) -> Distribution:
        """Make the distribution. A maximum over its own period is converted to `period`."""
        given = {key: value for key in KEYS if (value := getattr(self, key)) is not None}
        law = distribution(self.distribution, **given)
        return law.maximum(period / self.period) if period and self.period else law
