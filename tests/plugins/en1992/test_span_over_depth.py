"""The steel that 7.4.2 takes as needed. Expected values: the stress block and statics, by hand."""

import pytest

from support import case, one, result


def test_the_lever_arm_of_a_very_small_moment():
    """The block of 17 / 21 b x f_cd acts 99 / 238 x down. x is just over a thousandth of d."""
    x = 0.00105 * 450
    z = 450 - 99 / 238 * x
    M = 17 / 21 * 300 * x * 20 * z / 1e6
    values = one("deflection", {"span": 6000, "support": "simple"}, {"M": M}).values
    assert values["z_M"] == pytest.approx(z, rel=1e-8)


def test_a_sagging_row_has_no_bearing_on_a_cantilevers_deflection():
    """l / d is 4.4, and (7.16) allows at least 0.4 * 11."""
    member = {"span": 1980, "support": "cantilever", "bottom": None}
    member["top"] = {"area": 1350, "axis": 50}
    rows = {"hogging": {"M": -50}, "sagging": {"M": 5}}
    check = result(case(member, effects=rows, checks=["deflection"])).checks["deflection"]
    assert (check.verdict, check.effect) == ("pass", pytest.approx(4.4))
