"""Rows of bars at the edge of a rule on where they stand. Expected values: the sketch, by hand."""

import math

import pytest

from support import case, governs, one, result

from .reference.beam_compare import layer, links


def test_bars_with_no_spacing_crowd_a_row_whose_other_bars_have_one():
    row = [layer("2x20", 55, spacing=490), layer("2x20", 55, spacing=170), layer("10x20", 55)]
    check = one("bar-spacing", {"b": 600, "bottom": row, "top": None})
    governs(check, "gap between bottom bars", effect=20, resistance=490 / 13 - 20)


@pytest.mark.parametrize(("bars", "side"), [("1.4x16", 50), ("1.5x16", 30)])
def test_a_bar_and_a_half_count_as_two_in_a_narrow_web(bars, side):
    # One bar lies in the middle, and two lie above the bottom bars.
    member = {"b": 100, "bottom": layer("2x12", 30), "top": layer(bars, 60), "exposure": "XC1"}
    assert one("cover", member).values["c_top1"] == side - 8


@pytest.mark.parametrize(("M", "verdict"), [(-45, "pass"), (-55, "not-verified")])
def test_two_bars_may_stand_at_the_edges_of_a_flange(M, verdict):
    # They are then 380 mm apart, over 5 (c + phi / 2). With x = 86 mm, (7.14) gives 539 mm and
    # 0.3 mm at 49 kNm. Spread evenly, (7.11) gives 456 mm and 0.3 mm at 57 kNm.
    member = {"flange": {"b": 480, "h": 120}, "top": layer("2x20", 50), "exposure": "XC3"}
    check = one("crack-width", member, {"situation": "quasi-permanent", "M": M})
    assert check.verdict == verdict


def test_a_rounded_area_still_alternates_with_the_other_bars_of_a_slab():
    # Five bars of 12 mm have 565.5 mm2. The row is evenly spread, with no gap of 200 mm.
    row = [layer("5x12", 30, spacing=200), layer(563, 30, diameter=12, spacing=200)]
    slab = {"element": "slab", "b": 1000, "h": 200, "bottom": row, "top": None}
    check = one("bar-spacing", slab)
    bars = 5 + 563 / (36 * math.pi)
    governs(check, "bottom bars of a slab", effect=1000 / bars, resistance=250)


def test_corner_bars_may_lie_on_the_inner_face_of_the_wall():
    # The wall is half of the web, 75 mm, and so is the axis distance of the top bars.
    member = {
        "b": 150,
        "h": 400,
        "flange": {"b": 600, "h": 150},
        "bottom": layer("2x16", 40),
        "top": layer("2x16", 75),
        "links": links("2x8", 100),
    }
    check = one("reinforcement", member, {"T": 10, "M": 10})
    governs(check, "bars for torsion", effect=400 - 75 - 40, resistance=350)


@pytest.mark.parametrize(("area", "verdict"), [(400, "pass"), (399, "not-verified")])
def test_exactly_the_least_steel_is_enough_under_shear_alone(area, verdict):
    member = {"bottom": layer(area, 50), "top": layer(200, 50)}
    check = one("reinforcement", member, {"V": 10}, parameters={"A_s_min": 400})
    assert check.verdict == verdict


def test_with_no_moment_the_lesser_steel_counts_however_little_it_is():
    strip = {"element": "slab", "b": 50, "h": 200, "bottom": layer("1x6", 30, spacing=2000)}
    assert one("shear", strip, {"V": 1}).values["A_sl"] == pytest.approx(9 * math.pi * 50 / 2000)


@pytest.mark.parametrize(
    ("spacing", "loads", "unused"),
    [(240, {"M": 50}, True), (250, {"M": 50}, False), (250, {"V": 50}, True)],
)
def test_links_need_the_parameters_of_bending_only_for_loaded_unheld_bars(spacing, loads, unused):
    # Links hold bars of 16 mm up to a spacing of 240 mm, 9.2.1.2(3).
    member = {"bottom": layer("4x20", 50), "top": layer("2x16", 50), "links": links("2x8", spacing)}
    found = result(case(member, loads, checks=["link-spacing"], parameters={"eps_ud": 0.02}))
    assert ("parameters.eps_ud" in found.unused) == unused
