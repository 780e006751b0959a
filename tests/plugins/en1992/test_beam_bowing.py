"""What an axial force adds to a beam's moment and to its rules. Values are worked by hand."""

import pytest

from support import case, one, result


def test_a_stocky_beam_gets_the_imperfection():
    """theta_i is 1 / 200 up to 4 m, and e_i that times half the span."""
    found = one("bending", {"span": 4000}, {"N": 200, "M": 100})
    assert "M_2_y" not in found.values
    assert found.effect == pytest.approx(100 + 200 * 0.01)


@pytest.mark.parametrize(("creep", "phi_ef"), [(2, 15 / 7), (3.5, 3.5)])
def test_a_great_creep_counts_in_the_slenderness(creep, phi_ef):
    found = one("bending", {"span": 4000, "creep": creep}, {"N": 200, "M": 100})
    assert found.values["phi_ef"] == pytest.approx(phi_ef)


# At 10 m and N = 600 kN, K_r = 1, K_phi = 1.082 and d = 450 mm. So e_2 = 116.1 and e_i = 16.7 mm,
# which add 79.7 kNm. The kern takes 50 kNm. The least steel is 0.26 * 2.896 / 500 * 300 * 450.
LEAST = 203.3


@pytest.mark.parametrize(
    ("M", "area", "verdict"),
    [
        (29.5, LEAST - 1, "not-verified"),
        (29.9, LEAST - 1, "pass"),
        (29.5, LEAST + 1, "pass"),
        (0, LEAST - 1, "not-verified"),
        (0, LEAST + 1, "pass"),
        (0.5, LEAST - 1, "not-verified"),
        (-0.5, LEAST - 1, "fail"),
    ],
)
@pytest.mark.parametrize(("sign", "faces"), [(1, ("top", "bottom")), (-1, ("bottom", "top"))])
def test_the_face_that_bowing_may_pull_needs_the_least_steel(M, area, verdict, sign, faces):
    member = {faces[0]: {"area": area, "axis": 50}, faces[1]: {"area": 1350, "axis": 50}}
    member |= {"span": 10_000, "links": {"bars": "2x8", "spacing": 150}}
    assert one("reinforcement", member, {"N": 600, "M": sign * M}).verdict == verdict


def test_a_face_with_no_bars_is_weak():
    found = one("reinforcement", {"span": 10_000, "top": None}, {"N": 600, "M": 5})
    assert "may bow it" in found.reason


def test_tension_bows_nothing():
    rows = {"strut": {"N": 0.5, "M": 50}, "tie": {"N": -100, "M": 1}}
    member = {"span": 10_000, "top": {"area": 100, "axis": 50}}
    assert result(case(member, effects=rows, checks=["reinforcement"])).verdict == "pass"


@pytest.mark.parametrize("N", [1000, -1000])
@pytest.mark.parametrize(
    ("area", "M", "verdict"),
    [(3001, 249, "not-verified"), (3001, -250, "pass"), (3000, 0, "pass")],
)
def test_bars_of_one_sign_share_the_greatest_steel(N, area, M, verdict):
    """It is 4 % of 300 x 500 mm. The load leaves the section at M = 250 kNm."""
    layer = {"area": area, "axis": 50}
    member = {"bottom": layer, "top": layer, "links": {"bars": "2x8", "spacing": 150}}
    assert one("reinforcement", member, {"N": N, "M": M}).verdict == verdict


def test_one_row_of_several_may_strain_all_bars_alike():
    layer = {"area": 3001, "axis": 50}
    rows = {"tie": {"N": -1000, "M": 1}, "bent": {"M": 100}}
    found = result(case({"bottom": layer, "top": layer}, effects=rows, checks=["reinforcement"]))
    assert found.verdict == "not-verified"


@pytest.mark.parametrize(("load", "acts"), [("V", True), ("T", True), ("N", False)])
@pytest.mark.parametrize("area", [LEAST - 1, LEAST + 1])
def test_shear_or_torsion_alone_needs_the_least_steel_in_some_face(load, acts, area):
    member = {"bottom": {"area": 100, "axis": 50}, "top": {"area": area, "axis": 50}}
    rows = {"own": {load: 1}, "strut": {"N": 1}}
    found = result(case(member, effects=rows, checks=["reinforcement"]))
    assert found.verdict == ("not-verified" if acts and area < LEAST else "pass")
