"""A cracked rectangle in service. Each load is worked by statics from a chosen neutral axis."""

import math

import numpy as np
import pytest

from support import case, one, result
from tiebar.plugin import Calc

from .column_support import table_results

ALPHA_E = 200_000 / (22_000 * 3.8**0.3)
BAR = 100 * math.pi
"""The area of a bar of 20 mm."""
LASTING = {"situation": "quasi-permanent"}
WIDE = {"b": 1500, "exposure": "XC3", "creep": 0, "top": None}
WIDE["bottom"] = [{"bars": "2x20", "axis": 50}, {"bars": "2x20", "axis": 150}]
DEPTHS = (450, 350)


def loads_at(x, gradient=0.05):
    """Give N and M about mid-depth, where the concrete's stress grows by `gradient` MPa per mm."""
    zone = max(x, 0)
    forces = [(1500 * zone**2 / 2, zone / 3), *((ALPHA_E * 2 * BAR * (x - d), d) for d in DEPTHS)]
    return LASTING | {
        "N": gradient * sum(force for force, _ in forces) / 1e3,
        "M": gradient * sum(force * (250 - depth) for force, depth in forces) / 1e6,
    }


@pytest.mark.parametrize("x", [0.5, 120])
def test_the_second_moment_about_the_neutral_axis(x):
    I_cr = 1500 * x**3 / 3 + sum(ALPHA_E * 2 * BAR * (d - x) ** 2 for d in DEPTHS)
    assert one("crack-width", WIDE, loads_at(x)).values["I_cr"] == pytest.approx(I_cr, rel=1e-10)


def test_both_sides_of_the_balance_are_the_first_moment_of_the_compression_zone(monkeypatch):
    sides = []
    monkeypatch.setattr(Calc, "balance", lambda _, left, right, *words: sides.append((left, right)))
    # With no N, 750 x^2 = alpha_e 2 BAR (800 - 2 x).
    bent = max(np.roots([750, 4 * ALPHA_E * BAR, -1600 * ALPHA_E * BAR]))
    rows = {"pulled": loads_at(40), "bent": LASTING | {"N": 0, "M": 50}}
    result(case(WIDE, effects=rows, checks=["crack-width"]))
    for side in sides[0]:
        assert side == pytest.approx([750 * 40**2, 750 * bent**2], rel=1e-9)


def test_the_thinnest_compression_zone_makes_it_bending():
    """k_2 is 0.5, and bars 1400 mm apart take (7.14), though (7.11) gives more."""
    values = one("crack-width", WIDE, loads_at(0.5)).values
    assert (values["k_2"], values["s_r_max"]) == pytest.approx((0.5, 1.3 * 499.5))


def test_a_face_that_is_barely_compressed_needs_no_bars(tmp_path):
    member = case(WIDE)["member"] | {"bottom": dict(zip("12", WIDE["bottom"], strict=True))}
    members = {"compressed": (member | loads_at(0.5), {}), "pulled": (member | loads_at(-20), {})}
    found = table_results(tmp_path, members, "en1992", checks=["crack-width"])
    assert found["compressed"].checks["crack-width"].reason is None
    assert "has no bars" in found["pulled"].checks["crack-width"].reason


def test_bars_beyond_mid_depth_are_no_part_of_the_tie():
    """With them, the Norwegian h - d + 1.5 phi would be 290 mm and so take them in."""
    member = WIDE | {"bottom": [{"bars": "2x12", "axis": 50}, {"bars": "4x32", "axis": 260}]}
    values = one("crack-width", member, LASTING | {"M": 50}, code="en1992-no").values
    assert values["A_s_eff"] == pytest.approx(2 * 36 * math.pi)


def test_under_uniform_compression_depths_are_below_the_top():
    member = {"top": {"area": 1350, "axis": 50}}
    values = one("stress-limits", member, {"situation": "characteristic", "N": 900}).values
    assert (values["d_top1"], values["d_bot1"]) == (50, 450)
