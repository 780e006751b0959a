"""Bars that a given spacing puts where they do less. Expected values are worked from the sketch."""

import math

import numpy as np
import pytest

import tiebar
from support import REGISTRY, case, governs, one, result

from .reference.beam_compare import BEAM, write_table

LINKS = {"bars": "4x10", "spacing": 150}
WIDE = {"b": 600, "h": 600, "top": None, "links": LINKS}
LASTING = {"situation": "quasi-permanent"}


def layer(bars, spacing=None, axis=55):
    return {"bars": bars, "axis": axis} | ({"spacing": spacing} if spacing else {})


@pytest.mark.parametrize(
    ("changes", "bars"),
    [
        ({}, 1000 / 245),
        ({"element": "beam"}, 5),
        ({"flange": {"b": 2000, "h": 60}}, 5),
        ({"bottom": layer("5x16", 190, 35)}, 5),
    ],
)
def test_a_strip_holds_its_width_over_the_spacing(changes, bars):
    slab = {"element": "slab", "b": 1000, "h": 200, "bottom": layer("5x16", 245, 35), "top": None}
    values = one("shear", slab | changes, {"M": 1, "V": 1}).values
    assert values["A_sl"] == pytest.approx(bars * math.pi * 64)


def test_the_top_of_a_ribbed_slab_is_a_strip_of_its_flange():
    slab = {"element": "slab", "flange": {"b": 900, "h": 100}, "top": layer("5x12", 200, 30)}
    assert one("shear", slab, {"M": -1, "V": 1}).values["A_sl"] == pytest.approx(4.5 * math.pi * 36)


def test_a_rib_has_sides():
    slab = {"element": "slab", "flange": {"b": 900, "h": 100}, "top": None, "exposure": "XC1"}
    governs(one("cover", slab | {"bottom": layer("2x16", 260)}), effect=26, resistance=12)


@pytest.mark.parametrize(
    ("inner", "gap"),
    [
        ([layer("2x20", 430), layer("2x12", 100)], 10),
        (layer("2x20", 430), 10),
        (layer("3x16", 210), 17),
        (layer("2x20", 30), 10),
    ],
)
def test_two_spacings_in_a_row_leave_their_own_gap(inner, gap):
    check = one("bar-spacing", WIDE | {"bottom": [layer("2x20", 490), *np.ravel(inner)]})
    governs(check, "gap between bottom bars", effect=20, resistance=gap)


@pytest.mark.parametrize(
    ("bottom", "b", "wide"),
    [
        ([layer("2x20", 490), layer("2x20", 400)], 600, True),
        ([layer("2x20", 490), layer("2x20", 170)], 600, False),
        ([layer("2x20", 490), layer("2x20", 400), layer("2x20")], 600, False),
        ([layer("2x20", 490), layer("2x20", 400, 100), layer("2x20")], 600, False),
        (layer("4x20", 50), 430, True),
        (layer("4x20", 50), 420, False),
    ],
)
def test_a_bare_stretch_of_the_face_cracks_widely(bottom, b, wide):
    # A gap over 5 (c + phi / 2) = 275 mm, or half of it at a side, takes (7.14).
    member = WIDE | {"b": b, "bottom": bottom, "exposure": "XC3"}
    values = one("crack-width", member, LASTING | {"M": 150}).values
    expected = 1.3 * (600 - values["x"]) if wide else values["s_r_close"]
    assert values["s_r_max"] == pytest.approx(expected)


def test_torsion_sees_the_widest_gap_of_a_row():
    top = [layer("2x20", 500, 50), layer("2x20", 410, 50)]
    member = WIDE | {"h": 400, "bottom": layer("4x25"), "top": top}
    check = one("reinforcement", member, {"T": 50, "M": 100})
    governs(check, "bars for torsion", effect=410, resistance=350)


@pytest.mark.parametrize(
    ("top", "verdict"),
    [
        (layer("2x16", 1000), "fail"),
        (layer("4x16", 360), "fail"),
        (layer("4x16", 300), "fail"),
        (layer("4x16", 299), "pass"),
        (layer("6x16", 200), "pass"),
    ],
)
def test_a_corner_bar_lies_in_the_web(top, verdict):
    member = {"h": 400, "flange": {"b": 1200, "h": 120}, "bottom": layer("3x25"), "top": top}
    assert one("reinforcement", member | {"links": LINKS}, {"T": 25, "M": 50}).verdict == verdict


@pytest.mark.parametrize(
    ("top", "cover"),
    [
        (layer("10x16", 110), 17),
        (layer("2x16", 285), 17),
        (layer("2x16", 280), 47),
        (layer("8x16"), 17),
        (layer("7x16"), 47),
        (layer("2x16", 284), 47),
        (layer("9x11", axis=42), 32.5),
        (layer("9x11", axis=41), 35.5),
    ],
)
def test_bars_beside_the_web_need_cover_under_the_flange(top, cover):
    member = {"flange": {"b": 1200, "h": 80}, "top": top, "bottom": layer("3x20")}
    assert one("cover", member | {"exposure": "XC3"}).values["c_top1"] == cover


TWISTED = {"links": {"bars": "2x10", "spacing": 150}}, {"T": 20, "V": 100, "M": 50}


@pytest.mark.parametrize(
    ("parameters", "name", "expected"),
    [
        ({"cot_theta_max": {"shear": 1.0}}, "cot_theta", 1),
        ({"cot_theta_max": {"torsion": 1.0}}, "cot_theta", 1),
        ({"cot_theta_min": {"shear": 2.5}}, "cot_theta", 2.5),
        ({"cot_theta_min": {"torsion": 2.5}}, "cot_theta", 2.5),
        ({"C_Rd_c": {"shear": 0.1}}, "V_Rd_c", 0.1 * (1 + (4 / 9) ** 0.5) * 30 ** (1 / 3) * 135),
        ({"nu_1": {"shear": 0.4}, "cot_theta_max": 1}, "V_Rd_max", 0.4 * 20 * 300 * 405 / 2000),
    ],
)
def test_torsion_takes_its_terms_in_V_from_shear(parameters, name, expected):
    values = one("torsion", *TWISTED, parameters=parameters).values
    assert values[name] == pytest.approx(expected)


@pytest.mark.parametrize(("M", "listed"), [(0, False), (18, True), (-18, False), (19, False)])
def test_the_other_chord_is_listed_where_it_would_not_hold(M, listed):
    # The pull is 0.5 x 440 kN. The top bars hold 173.9 kN, and M / z relieves them of the rest
    # from 18.7 kNm on.
    member = {"links": {"bars": "4x12", "spacing": 100, "cot_theta": 1}}
    found = result(case(member, {"M": M, "V": 440}, checks=["tie-force"]))
    assert any("other face" in line for line in found.not_checked) == listed


@pytest.mark.parametrize(("l_0", "M_0e"), [(4375, 0.4 * 190), (4400, 190)])
def test_a_braced_column_that_buckles_far_beyond_its_length_is_taken_to_sway(l_0, M_0e):
    column = {"kind": "column", "concrete": "C30/37", "steel": "B500B", "b": 400, "h": 400}
    column |= {"reinforcement": {"bars": "8x20", "axis": 50}, "length": 3500, "braced": True}
    loads = {"N": 1500, "M_y_top": 190, "M_y_bottom": -190}
    values = one("bending", {"y": {"effective_length": l_0}}, loads, base=column).values
    assert (values["M_0e_y"], values["r_m_y"] == 1) == (pytest.approx(M_0e), M_0e == 190)


RIB = {"element": "slab", "b": 100, "h": 300, "flange": {"b": 600, "h": 60}, "links": None}


def test_the_bars_of_a_rib_keep_their_cover_at_its_sides():
    check = one("bar-spacing", RIB | {"bottom": layer("2x12", axis=35), "top": None})
    governs(check, "gap between bottom bars", effect=20, resistance=100 - 2 * 35 - 12)


@pytest.mark.parametrize(("b", "cover"), [(90, 35), (108, 44), (120, 45)])
def test_one_bar_has_no_more_cover_than_the_width_leaves(b, cover):
    member = {"b": b, "bottom": layer("1x20"), "top": layer("1x10", axis=30), "links": None}
    assert one("cover", member | {"exposure": "XC3"}).values["c_bot1"] == cover


@pytest.mark.parametrize(("axis", "side"), [(150, 50), (130, 130)])
def test_side_bars_stand_above_the_corner_bars(axis, side):
    member = {"bottom": layer("2x20", axis=50), "top": layer("2x25", axis=axis), "links": None}
    assert one("cover", member | {"exposure": "XC3"}).values["c_top1"] == side - 12.5


def test_the_least_steel_of_a_sagging_T_is_that_of_its_web():
    member = {"flange": {"b": 2500, "h": 200}, "bottom": layer("2x16", axis=50)}
    least = 0.26 * 0.3 * 30 ** (2 / 3) / 500 * 300 * 450  # (9.1N)
    assert one("reinforcement", member, {"M": 50}).values["A_s_min"] == pytest.approx(least)


STRIP = {"element": "slab", "b": 1200, "h": 200, "top": None, "links": None}


@pytest.mark.parametrize(
    ("second", "widest"),
    [(layer("2x16", 600), 300), (layer("4x16", 300), 150), (layer("7x8"), 150)],
)
def test_the_layers_of_a_slab_fill_only_whole_gaps(second, widest):
    check = one("bar-spacing", STRIP | {"bottom": [layer("4x16", 300), second]})
    governs(check, "bottom bars of a slab", effect=widest, resistance=250)


def test_a_bar_in_a_slabs_gap_halves_it():
    check = one("bar-spacing", STRIP | {"bottom": [layer("15x16", 80), layer("3x16", 400)]})
    governs(check, "gap between bottom bars", effect=20, resistance=40 - 16)


def test_one_spacing_in_a_row_leaves_room_for_the_bars_without_one():
    # Twice the bars stand at half the spacing.
    member = WIDE | {"bottom": [layer("2x20", 200), layer("2x20")]}
    governs(one("bar-spacing", member), "gap between bottom bars", effect=20, resistance=80)


def test_a_layer_with_no_spacing_keeps_the_gap_of_those_with_one():
    member = WIDE | {"bottom": [layer("2x20", 490), layer("2x20", 430), layer("1x20")]}
    governs(one("bar-spacing", member), "gap between bottom bars", effect=20, resistance=10)


SHAPES = [
    ([layer("2x20", 200, 50), layer("2x12", 130, 50)], [layer("2x16", axis=48)]),
    ([layer("4x20", 66, 50), layer("2x12", 100, 300)], [layer("2x25", axis=150)]),
    ([layer("3x25", 60, 120), layer("5x12", 45, 45)], [layer("1x25", axis=160)]),
]


@pytest.mark.parametrize("loads", [{"M": 50, "V": 60, "T": 25}, {"M": -20, "V": 30}])
def test_unlike_layouts_in_one_table_give_what_they_give_alone(loads, tmp_path):
    members = [BEAM | {"exposure": "XC3", "bottom": low, "top": up} for low, up in SHAPES]
    given = [loads | {"situation": "persistent", "M": sign * loads["M"]} for sign in (1, -1, 1)]
    path = write_table(members, given, tmp_path)
    together = tiebar.check(path, code="en1992", registry=REGISTRY).results
    for found, member, own in zip(together, members, given, strict=True):
        alone = result({"code": "en1992", "member": member, "effects": {"given": own}})
        for name, check in alone.checks.items():
            assert found.checks[name].utilisation == pytest.approx(check.utilisation), name


def test_rows_of_unlike_counts_in_one_table_keep_all_their_bars(tmp_path):
    # Two bars stand 65 mm from the centre line, and the middle two of the eight 35 mm.
    rows = [[other, layer("2x20", 130)] for other in (layer("2x20", 490), layer("8x20", 70))]
    members = [BEAM | {"b": 600, "bottom": row} for row in rows]
    path = write_table(members, [{"situation": "persistent", "M": 50}] * 2, tmp_path)
    found = tiebar.check(path, code="en1992", registry=REGISTRY, checks=["bar-spacing"]).results
    governs(found[1].checks["bar-spacing"], "gap between bottom bars", effect=20, resistance=10)


MESH = {"element": "slab", "b": 1000, "h": 150, "exposure": "XC3", "links": None, "top": None}
HALVES = {"bottom": layer("5x12", axis=75), "top": layer("5x12", axis=75)}


@pytest.mark.parametrize(
    ("changes", "M", "depth"),
    [
        ({"bottom": layer("10x12", axis=75)}, 0, 150),
        ({"bottom": layer("10x12", axis=75)}, 1.5, 150),
        ({"bottom": layer("10x12", axis=50)}, 6.25, 125),
        ({"bottom": None, "top": layer("10x12", axis=50)}, -6.25, 125),
        (HALVES, 0.1, 150),
    ],
)
def test_a_tie_with_its_bars_at_one_level_cracks_in_pure_tension(changes, M, depth):
    # (7.11) with k_2 = 1, and the concrete on both sides of the bars.
    values = one("crack-width", MESH | changes, LASTING | {"N": -250, "M": M}).values
    rho = 10 * math.pi * 36 / (1000 * depth)
    assert values["s_r_max"] == pytest.approx(3.4 * values["c"] + 0.425 * 0.8 * 12 / rho)


@pytest.mark.parametrize(("N", "M"), [(-250, 1.6), (250, 20), (-0.5, 0.004)])
def test_a_central_mesh_is_bent_by_a_force_beside_it(N, M):
    member = MESH | {"bottom": layer("10x12", axis=75)}
    assert one("crack-width", member, LASTING | {"N": N, "M": M}).values["k_2"] == 0.5


@pytest.mark.parametrize(
    ("support", "most"), [("simple", 1900), ("end-span", 1660), ("interior-span", 1420)]
)
def test_a_flange_wider_than_its_span_allows_is_listed(support, most):
    # (5.7a) and figure 5.2: 300 mm and 0.4 l_0.
    def listed(width, M):
        member = {"flange": {"b": width, "h": 120}, "span": 4000, "support": support}
        return f"at most {most} mm" in str(result(case(member, {"M": M})).not_checked)

    assert listed(most + 1, 0.5)
    assert not any([listed(most - 1, 50), listed(most + 1, 0), listed(most + 1, -50)])
