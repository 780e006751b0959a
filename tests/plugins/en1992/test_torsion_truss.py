"""The wall and the strut angle of the space truss. Expected values are 6.3.2 by hand.

In 300 x 500 mm, A_k is 80 000 mm2 and u_k 1200 mm.
"""

import math

import pytest

from support import one

F_YD, LEG = 500 / 1.15, math.pi * 25


def twisted(area, spacing, **keys):
    bars = {"area": area, "axis": 50}
    member = {"links": {"bars": "2x10", "spacing": spacing}, "bottom": bars, "top": bars}
    return one("torsion", member, {"T": 50}, **keys)


@pytest.mark.parametrize("steepest", [0.5, 1.2])
def test_links_and_bars_yield_together_whatever_the_steepest_strut(steepest):
    check = twisted(700, 150, parameters={"cot_theta_min": steepest})
    links, bars = LEG / 150, 1400 / 1200
    assert check.values["cot_theta"] == pytest.approx(math.sqrt(bars / links), rel=1e-5)
    assert check.resistance == pytest.approx(0.16 * F_YD * math.sqrt(links * bars), rel=1e-5)


def test_the_best_strut_is_no_flatter_than_the_code_allows():
    """Links and bars would yield together at cot(theta) = 1.49."""
    found = twisted(700, 150, parameters={"cot_theta_max": 1.4}).values
    assert found["cot_theta_opt"] == pytest.approx(1.4)


def test_limits_that_shear_shares_are_not_shown_twice():
    found = twisted(700, 150).values
    assert found.keys() & {"cot_theta", "cot_theta_min_V", "cot_theta_max_V"} == {"cot_theta"}


@pytest.mark.parametrize(("b", "h", "axis"), [(100, 500, 60), (1000, 200, 100)])
def test_a_wall_whose_centre_line_encloses_nothing_resists_nothing(b, h, axis):
    member = {"b": b, "h": h, "top": None, "bottom": {"area": 400, "axis": axis}}
    check = one("torsion", member, {"T": 0.001})
    assert (check.verdict, check.values["A_k"], check.resistance) == ("fail", 0, 0)
