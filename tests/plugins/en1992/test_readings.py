"""Clauses with a usual and a stricter reading. Each value is the clause worked by hand."""

import math

import pytest

from support import case, one, result

PLAIN = {"format": "characteristic", "options": {"gamma_R": 1}}
F_YD = 500 / 1.15


def verdicts(name, member, loads, key, sizes, **keys):
    return [one(name, member, loads | {key: size}, **keys).verdict for size in sizes]


# With 2 per mille at the flange's middle, x = 250 mm. The web takes 733.3 kN and the outstands
# 791.7 kN, with 71.67 and 39.27 kNm about the top. At 3.5 per mille on top, M_Rd is 731.2 kNm.
TEE = {"concrete": "C20/25", "b": 200, "h": 600, "flange": {"b": 600, "h": 100}, "top": None}
TEE["bottom"] = {"area": 3050, "axis": 50}
STRICT = 1525 * 0.55 - 71.6667 - 39.2708
UNFACTORED = {"parameters": {"gamma_c": 1, "gamma_s": 1}}


def test_a_flange_that_needs_more_than_eps_c2_is_not_verified():
    found = verdicts("bending", TEE, {}, "M", (727.7, 727.9, 731, 731.5), **UNFACTORED)
    assert found == ["pass", "not-verified", "not-verified", "fail"]
    assert "6.1(5)" in one("bending", TEE, {"M": 729}, **UNFACTORED).reason


def test_other_formats_hold_the_flange_to_eps_c2():
    found = one("bending", TEE, {"M": 500}, **PLAIN)
    assert (found.resistance, found.values["x"]) == pytest.approx((STRICT, 250), rel=1e-5)


def test_compression_fills_the_flange_as_steel_does():
    """1500 kN of the pull become N, which acts at the centroid, 237.5 mm down."""
    member, M = TEE | {"bottom": {"area": 50, "axis": 50}}, STRICT - 1500 * (0.55 - 0.2375)
    found = verdicts("bending", member, {"N": 1500}, "M", (M - 0.1, M + 0.1), **UNFACTORED)
    assert found == ["pass", "not-verified"]


def test_a_flange_with_no_outstand_is_a_rectangle():
    """The block of 17 / 21 b x f_c acts 99 / 238 x down."""
    member = TEE | {"flange": {"b": 200, "h": 100}, "bottom": {"area": 1700, "axis": 50}}
    M_Rd = 850 * (0.55 - 99 / 238 * 0.85 / (17 / 21 * 4))
    assert one("bending", member, {"M": 100}, **PLAIN).resistance == pytest.approx(M_Rd)


def test_the_chords_in_torsion_keep_to_the_flanges_strain():
    member = TEE | {"links": {"bars": "2x12", "spacing": 100}}
    loads = {"V": 300, "T": 0.001}
    found = verdicts("torsion", member, loads, "M", (727.7, 728), **UNFACTORED)
    assert found == ["pass", "not-verified"]


# The bars lie 100 and 450 mm down, so 350 mm apart. Under N = -100 kN, M moves the tension from the
# centroid by 10 mm for each kNm.
TIE = {"top": {"area": 1350, "axis": 100}, "links": {"bars": "2x8", "spacing": 100}}
TIE["links"]["cot_theta"] = 2.5
PER_MM = 32 * math.pi / 100 * F_YD * 2.5 / 1000
"""V_Rd,s of (6.8) for each mm of z."""
JUST = (0.999, 1.001)


@pytest.mark.parametrize(
    ("N", "M", "verdict"),
    [
        (-100, 19.9, "not-verified"),
        (-100, 20.1, "pass"),
        (-100, -14.9, "not-verified"),
        (-100, -15.1, "pass"),
        (-0.5, 0.01, "not-verified"),
        (100, 10, "pass"),
    ],
)
def test_z_is_the_distance_of_the_chords_where_a_tension_lies_between_them(N, M, verdict):
    sizes = [share * 350 * PER_MM for share in JUST]
    assert verdicts("shear", TIE, {"N": N, "M": M}, "V", sizes) == ["pass", verdict]


@pytest.mark.parametrize(("name", "code"), [("torsion", "en1992"), ("shear", "en1992-2023")])
def test_each_truss_takes_that_distance(name, code):
    loads, sizes = {"N": -100, "M": 10, "T": 0.001}, [share * 350 * PER_MM for share in JUST]
    member = TIE | {"b": 500}
    assert verdicts(name, member, loads, "V", sizes, code=code) == ["pass", "not-verified"]


def test_the_shift_rule_takes_that_distance():
    """The bars hold V d / z, and by the lever rule 150 / 350 of N."""
    V = (1350 * F_YD / 1000 - 100 * 150 / 350) * 350 / 450
    sizes = [share * V for share in JUST]
    found = verdicts("tie-force", TIE | {"links": None}, {"N": -100, "M": 10}, "V", sizes)
    assert found == ["pass", "not-verified"]


def test_other_formats_take_that_distance():
    found = one("shear", TIE, {"N": -100, "M": 10, "V": 200}, **PLAIN)
    assert found.resistance == pytest.approx(350 * PER_MM * 1.15)


def test_each_row_has_its_own_lever_arm():
    rows = {"tie": {"N": -100, "M": 10, "V": 10}, "strut": {"N": 100, "M": 10, "V": 400 * PER_MM}}
    assert result(case(TIE, effects=rows, checks=["shear"])).verdict == "pass"


COLUMN = {"kind": "column", "concrete": "C30/37", "steel": "B500B", "b": 400, "h": 400}
COLUMN |= {"reinforcement": {"bars": "8x25", "axis": 50}, "length": 2000, "braced": True}
COLUMN["links"] = {"bars": "2x8", "spacing": 100}


@pytest.mark.parametrize(("N", "verdict"), [(-0.5, "not-verified"), (0, "pass")])
@pytest.mark.parametrize("way", ["one", "both", "end moments"])
def test_a_column_in_tension_takes_the_distance_of_its_bars(N, verdict, way):
    found = []
    for V in (share * 300 * PER_MM for share in JUST):
        loads = {
            "one": {"V_z": V},
            "both": {"V_y": 0.6 * V, "V_z": 0.8 * V},
            "end moments": {"V_z": 1, "M_y_top": V, "M_y_bottom": -V},
        }[way]
        rows = {"own": loads | {"N": N}, "tie": {"N": -1, "V_z": 1}}
        found.append(result(case(effects=rows, base=COLUMN, checks=["shear"])).verdict)
    assert found == ["pass", verdict]


JOINT = {"kind": "slab-column", "concrete": "C30/37", "steel": "B500B", "d": 200, "rho": 0.01}
JOINT |= {"position": "edge", "column": {"c1": 1500, "c2": 500}}
REDUCED = 600 + 500 + 400 * math.pi
"""u1* of figure 6.20. u1 is 2400 mm more."""


def test_a_long_edge_column_must_hold_on_its_reduced_perimeter():
    """v_Rd,c is 0.24 times the cube root of 30, and V_Rd is that on u1* d or on u1 d / 1.4."""
    per_mm = 0.24 * 30 ** (1 / 3) * 0.2
    sizes = [share * u * per_mm for u in (REDUCED, (REDUCED + 2400) / 1.4) for share in JUST]
    found = verdicts("punching", {}, {}, "V", sizes, base=JOINT)
    assert found == ["pass", "not-verified", "not-verified", "fail"]


@pytest.mark.parametrize(("code", "name"), [("en1992", "beta"), ("en1992-2023", "beta_e")])
@pytest.mark.parametrize(("c1", "beta"), [(1500, 1 + 2400 / REDUCED), (600, 1.4)])
def test_other_formats_raise_the_approximate_beta(code, name, c1, beta):
    member = {"column": {"c1": c1, "c2": 500}}
    found = one("punching", member, {"V": 100}, base=JOINT, code=code, **PLAIN)
    assert found.values[name] == pytest.approx(beta)


def test_a_tie_is_doubted_beside_rows_that_are_none():
    rows = {"tie": {"N": -100, "M": 10, "V": 360 * PER_MM}, "plain": {"M": 10, "V": 10}}
    assert result(case(TIE, effects=rows, checks=["shear"])).verdict == "not-verified"


def test_a_slight_compression_is_no_tie():
    rows = {"tie": {"N": -100, "M": 10, "V": 10}, "strut": {"N": 0.5, "M": 0.01, "V": 400 * PER_MM}}
    assert result(case(TIE, effects=rows, checks=["shear"])).verdict == "pass"


def test_any_compression_is_said_to_bear_on_z():
    found = result(case(TIE, {"N": 0.5, "M": 10, "V": 300}, checks=["shear"]))
    assert any("may shorten the lever arm" in line for line in found.not_checked)


def slender_about(axis):
    """Give a column, and the greatest moment that it carries along its whole length."""
    base = COLUMN | {"length": 7000, "z" if axis == "y" else "y": {"effective_length": 1000}}
    whole = one("bending", {}, {"N": 1500, f"M_{axis}": 100}, base=base)
    return base, 100 + whole.resistance - whole.effect


@pytest.mark.parametrize("axis", ["y", "z"])
def test_a_load_across_a_column_allows_no_equivalent_moment(axis):
    base, most = slender_about(axis)
    loads, ends = {"N": 1500, f"M_{axis}": 1}, (most - 1.1, most - 0.9)
    found = verdicts("bending", {}, loads, f"M_{axis}_top", ends, base=base)
    assert found == ["pass", "not-verified"]


def test_a_row_with_no_load_across_keeps_its_equivalent_moment():
    base, most = slender_about("y")
    rows = {"ends": {"N": 1500, "M_y_top": most + 1}, "across": {"N": 10, "M_y": 1, "M_y_top": 1}}
    assert result(case(effects=rows, base=base, checks=["bending"])).verdict == "pass"


@pytest.mark.parametrize(
    ("width", "layer", "verdict"),
    [(951, {}, "pass"), (953, {}, "not-verified"), (1000, {"spacing": 250}, "pass")],
)
def test_cracks_must_hold_with_a_flanges_bars_spread_to_its_edges(width, layer, verdict):
    """Beyond 5 (c + phi / 2) = 280 mm, or a flange of 3 * 280 + 2 * 56 mm, (7.14) takes over."""
    member = {"h": 700, "flange": {"b": width, "h": 180}, "exposure": "XC1"}
    member |= {"bottom": {"bars": "3x20", "axis": 55}, "top": {"bars": "4x25", "axis": 56} | layer}
    loads = {"situation": "quasi-permanent", "M": -270}
    assert one("crack-width", member, loads).verdict == verdict
