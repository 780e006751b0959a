"""The sampled tail of a proof load. Expected values are quantiles of normal and two-point laws."""

import math

import numpy as np
import pytest

from study_support import fault, hangers, model, normal, study, warned
from tiebar import reliability
from tiebar_testing._tail import Tail


def run(rod, sd=5):
    keys = {"member": {"kind": "hanger"}, "effects": {"test": {"N": 10}}}
    keys |= {"design_load": 1, "distribution": "lognormal", "variables": {"rod": normal(100, sd)}}
    return study("proof-load", hangers(rod), **keys)


def test_a_strength_whose_design_value_is_negative_is_refused():
    """100 - 3.04 * 40 is below zero."""
    assert "variables: in its tail, rod has no resistance" in fault(run, model("rod"), sd=40)


@pytest.mark.parametrize(("samples", "costly"), [(999, True), (1000, False)])
def test_a_tail_takes_a_thousand_samples(samples, costly):
    assert warned(run(model("rod", samples=samples)), "too costly") == costly


def test_the_runs_are_rounded_up_to_equal_groups():
    """One variable has four groups: one in each tail, and as many at the median."""
    sizes = []

    def rod(x, code, calc):
        sizes.append(np.size(x.rod))
        return x.rod

    run(model("rod", rod, samples=1001))
    assert max(sizes) == 1004


@pytest.mark.parametrize(
    ("theta", "expected"),
    [(None, 3), (reliability.distribution("normal", mean=2, sd=0.2), 3 * (1 - 0.16448536))],
)
def test_the_search_finds_a_quantile_with_theta_over_its_mean(theta, expected):
    fixed = Tail(np.array([3.0]), np.array([1.0]))
    assert fixed._quantile(theta, 0.05) == pytest.approx(expected, rel=2e-5)


@pytest.mark.parametrize(
    ("log", "expected"),
    [(-12.1, 0), (-11.9, math.exp(-11.9)), (3.9, math.exp(3.9)), (4.1, math.exp(4))],
)
def test_the_ends_of_the_search(log, expected):
    """The middle run has the factor 1, and another has nearly all the weight."""
    lopsided = Tail(np.exp([0, 0, log]), np.array([0.01, 0.01, 0.98]))
    assert lopsided._quantile(None, 0.5) == pytest.approx(expected, rel=2e-5)
