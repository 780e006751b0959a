"""Cracked sections whose plane is chosen first. The loads follow from it by statics."""

import math

import pytest

from support import one

AREA, ALPHA_E = 3 * math.pi * 16**2 / 4, 2e5 / (22000 * 3.8**0.3)
BARS = {"bars": "3x16", "axis": 40}
SLAB = {"element": "slab", "b": 1000, "h": 200, "bottom": BARS, "top": BARS}
SLAB |= {"exposure": "XC1", "creep": 0}


def cracked(x, gradient=0.2):
    concrete = 1000 * gradient * max(x, 0) ** 2 / 2
    pulls = {d: ALPHA_E * gradient * (d - x) * AREA for d in (40, 160)}
    M = concrete * (100 - x / 3) + sum(pull * (d - 100) for d, pull in pulls.items())
    loads = {"N": (concrete - sum(pulls.values())) / 1e3, "M": M / 1e6}
    return one("crack-width", SLAB, loads | {"situation": "quasi-permanent"}).values


@pytest.mark.parametrize("x", [-20, 0.5, 30])
def test_the_second_moment_about_the_neutral_axis(x):
    I_cr = 1000 * max(x, 0) ** 3 / 3 + ALPHA_E * AREA * ((40 - x) ** 2 + (160 - x) ** 2)
    assert cracked(x)["I_cr"] == pytest.approx(I_cr, rel=1e-10)


def test_the_least_compressed_zone_makes_it_bending():
    """The bars lie far apart, so (7.14) holds."""
    found = cracked(0.5)
    assert (found["k_2"], found["s_r_max"]) == pytest.approx((0.5, 1.3 * 199.5))
