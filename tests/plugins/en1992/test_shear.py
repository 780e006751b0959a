import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tiebar
from support import case, one, reference, refusal, result


def section(f_ck, b, d, area, **more):
    layer = {"area": area, "axis": 30}
    return {"concrete": {"f_ck": f_ck}, "b": b, "h": d + 30, "bottom": layer, "top": None} | more


@pytest.mark.parametrize("row", reference("shear-concrete"))
def test_without_links_against_structuralcodes(row):
    bottom = {"area": row.Asl_mm2, "axis": row.h_mm - row.d_mm}
    member = section(row.fck_MPa, row.bw_mm, 0, 0, h=row.h_mm, bottom=bottom)
    check = one("shear", member, {"N": row.N_Ed_kN, "M": 1, "V": 10})
    assert check.values["V_Rd_c"] == pytest.approx(row.V_Rdc_kN, rel=1e-6)


@pytest.mark.parametrize("row", reference("shear-links"))
def test_with_links_against_structuralcodes(row):
    links = {
        "area": row.Asw_mm2,
        "spacing": row.s_mm,
        "cot_theta": row.cot_theta,
        "angle": row.alpha_deg,
        "steel": {"f_yk": row.fywk_MPa},
    }
    values = one(
        "shear", section(row.fck_MPa, row.bw_mm, row.d_mm, 900, links=links), {"V": 10}
    ).values
    assert (values["V_Rd_s"], values["V_Rd_max"]) == pytest.approx(
        (row.V_Rds_kN, row.V_Rdmax_kN), rel=1e-6
    )


def test_JRC_2014_beam_at_support_A():
    links = {"area": 31.7, "spacing": 100, "cot_theta": 2.5}
    values = one("shear", section(25, 250, 372, 565, links=links), {"V": 115.52}).values
    found = [values[name] for name in ("V_Rd_c", "V_Rd_s", "V_Rd_max")]
    assert found == pytest.approx([47.90, 115.52, 259.8], rel=2e-3)


def test_JRC_bridge_deck_slab():
    check = one("shear", section(35, 1000, 360, 1848), {"V": 100})
    assert check.resistance == pytest.approx(198, rel=5e-3)
    assert [round(check.values[name], 2) for name in ("k", "v_Rd_c", "v_min")] == [1.75, 0.55, 0.48]


def test_Concrete_Centre_links():
    member = section(30, 300, 392, 1500, links={"area": 42.9, "spacing": 100})
    check = one("shear", member, {"V": 164.5})
    assert check.resistance == pytest.approx(164.5, rel=1e-3)
    assert check.values["V_Rd_max"] * 1000 / (300 * 0.9 * 392) == pytest.approx(3.64, abs=0.005)


@settings(max_examples=12)
@given(st.integers(50, 900), st.floats(1, 2.5), st.sampled_from([45, 60, 90]))
def test_no_strut_angle_beats_the_optimised_one(area, cot_theta, angle):
    links = {"area": area, "spacing": 100, "angle": angle}
    best = one("shear", {"links": links}, {"M": 1, "V": 100})
    fixed = one("shear", {"links": links | {"cot_theta": cot_theta}}, {"M": 1, "V": 100})
    assert best.resistance >= fixed.resistance * (1 - 1e-9)


def test_the_tension_steel_follows_the_moment():
    areas = [one("shear", loads={"M": M, "V": 10}).values["A_sl"] for M in (5, -5, 0)]
    assert areas == [1350, 400, 400]


def test_no_tension_steel_verifies_nothing():
    assert one("shear", {"top": None}, {"M": -5, "V": 1}).verdict == "not-verified"


def test_no_resistance_is_a_failure():
    found = result(case(loads={"N": -1100, "M": 10, "V": 50}, checks=["shear"]))
    assert (found.verdict, found.checks["shear"].resistance) == ("fail", 0)


def test_a_strut_angle_outside_the_code():
    links = {"bars": "2x8", "spacing": 200, "cot_theta": 3}
    message = refusal(case({"links": links}, {"V": 100}))
    assert "member.links.cot_theta: 3 is outside this code's range, 1 to 2.5" in message


def test_links_that_a_crack_can_miss_do_not_count():
    check = one("shear", {"links": {"bars": "2x16", "spacing": 1200}}, {"M": 1, "V": 100})
    assert check.resistance == check.values["V_Rd_c"] < check.values["V_Rd_s"]


@pytest.mark.parametrize("parameters", [{"z": "9 * d"}, {"cot_theta_min": 3}])
def test_impossible_parameters_verify_nothing(parameters):
    links = {"bars": "2x8", "spacing": 200}
    check = one("shear", {"links": links}, {"M": 1, "V": 100}, parameters=parameters)
    assert check.verdict == "not-verified"


@pytest.mark.parametrize(("angle", "equation"), [(90, "(6.8)"), (60, "(6.13)")])
def test_the_report_names_the_equation_of_the_links(angle, equation, tmp_path):
    member = {"links": {"bars": "2x8", "spacing": 150, "angle": angle}}
    tiebar.check(case(member, {"V": 150}, checks=["shear"])).write_report(tmp_path / "r.html")
    assert equation in (tmp_path / "r.html").read_text("utf-8")
