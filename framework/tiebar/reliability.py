"""Probabilities of failure.

state = LimitState(
    lambda x: x["R"] - x["E"],
    {"R": distribution("lognormal", mean=9, cov=0.1), "E": distribution("gumbel", mean=4, sd=1)},
)
estimate(state).beta
"""

from tiebar._reliability.direct import latin_hypercube
from tiebar._reliability.estimate import DesignPoint, Estimate
from tiebar._reliability.first_order import DesignPoints, form
from tiebar._reliability.laws import Distribution
from tiebar._reliability.limit_state import LimitState, beta_of, convert_beta, parallel, series
from tiebar._reliability.methods import METHODS, estimate
from tiebar._reliability.rays import nearer_failures
from tiebar._reliability.specify import FAMILIES, RandomVariable, distribution

__all__ = [
    "FAMILIES",
    "METHODS",
    "DesignPoint",
    "DesignPoints",
    "Distribution",
    "Estimate",
    "LimitState",
    "RandomVariable",
    "beta_of",
    "convert_beta",
    "distribution",
    "estimate",
    "form",
    "latin_hypercube",
    "nearer_failures",
    "parallel",
    "series",
]
