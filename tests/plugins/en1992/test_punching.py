"""Punching against eurocodepy, published examples and figures worked by hand."""

import math

import pytest

from support import case, one, reference, result

JOINT = {
    "kind": "slab-column",
    "position": "interior",
    "concrete": "C25/30",
    "steel": "B500B",
    "column": {"c1": 500, "c2": 500},
    "d": 164,
    "rho": 0.0083,
}


def punching(member=None, loads=None, **keys):
    return one("punching", member, loads or {"V": 705}, base=JOINT, **keys)


def picked(check, expected):
    return {name: check.values[name] for name in expected}


@pytest.mark.parametrize("row", reference("punching"))
def test_against_eurocodepy(row):
    member = {
        "concrete": {"f_ck": row.fck_MPa},
        "column": {"c1": row.c1_mm, "c2": row.c2_mm},
        "d": row.d_mm,
    }
    check = punching(member | {"rho": None, "rho_y": row.rho_ly, "rho_z": row.rho_lz})
    expected = {"u0": row.u0_mm, "u1": row.u1_mm, "v_Rd_c": row.v_Rdc_MPa, "v_min": row.v_min_MPa}
    expected["v_Rd_max"] = row.v_Rdmax_coeff04_derived_MPa
    assert picked(check, expected) == pytest.approx(expected, rel=1e-6)


def test_JRC_2014_column_B2():
    links = {"area": 830, "perimeters": 6, "first": 60, "spacing": 123}
    expected = {"u1": 4061, "v_Ed": 1.22, "v_Rd_c": 0.66, "v_Ed_0": 2.47, "v_Rd_max": 3.6}
    expected |= {"f_ywd_ef": 291, "v_Rd_cs": 1.22, "u_out_ef": 7490}
    check = punching({"links": links})
    assert picked(check, expected) == pytest.approx(expected, rel=3e-3)
    assert (punching().verdict, check.verdict) == ("fail", "pass")
    assert punching({"links": links | {"perimeters": 4}}).mode == "beyond the links"
    assert punching({"links": links | {"area": 2000, "spacing": 200}}).verdict == "fail"


def test_Concrete_Centre_column_C2():
    member = {"concrete": "C30/37", "column": {"c1": 400, "c2": 400}, "d": None, "rho": None}
    member |= {"d_y": 260, "d_z": 240, "rho_y": 0.0085, "rho_z": 0.0048}
    expected = {"u1": 4741, "v_Ed": 1.17, "v_Rd_c": 0.61, "v_Rd_max": 5.28}
    assert picked(punching(member, {"V": 1204.8}, code="en1992-uk"), expected) == pytest.approx(
        expected, rel=5e-3
    )


def test_Concrete_Centre_edge_column():
    member = {"concrete": "C30/37", "column": {"c1": 400, "c2": 400}, "position": "edge", "d": 250}
    member |= {"rho": None, "rho_y": 0.0080, "rho_z": 0.0069}
    check = punching(member, {"V": 609.5}, code="en1992-uk")
    expected = {"v_Ed": 1.23, "v_Rd_c": 0.64}
    assert picked(check, expected) == pytest.approx(expected, rel=5e-3)


def test_Muttoni_2023():
    member = {"concrete": {"f_ck": 42.8}, "d": 280, "rho": 0.0091, "aggregate": 32}
    member["links"] = {
        "bars": "12x14",
        "perimeters": 4,
        "first": 100,
        "spacing": 200,
        "studs": True,
        "cover": 25,
    }
    expected = {"b_05": 2880, "tau_Ed": 1.66, "k_pb": 1.99, "tau_Rd_c": 1.51, "tau_Rd_max": 2.61}
    assert picked(punching(member, {"V": 1167}, code="en1992-2023"), expected) == pytest.approx(
        expected, rel=3e-3
    )


@pytest.mark.parametrize(
    ("position", "column", "u1", "u0", "beta"),
    [
        ("edge", {"c1": 200, "c2": 500}, 900 + 2 * math.pi * 164, 900, 1.4),
        ("corner", {"c1": 300, "c2": 500}, 800 + math.pi * 164, 3 * 164, 1.5),
        ("interior", {"diameter": 400}, math.pi * (400 + 4 * 164), math.pi * 400, 1.15),
        ("edge", {"diameter": 400}, math.pi * (200 + 2 * 164) + 400, math.pi * 100 + 492, 1.4),
        ("corner", {"diameter": 400}, math.pi * (100 + 164) + 400, 492, 1.5),
    ],
)
def test_perimeters_by_hand(position, column, u1, u0, beta):
    expected = {"u1": u1, "u0": u0, "beta": beta}
    assert picked(punching({"position": position, "column": column}), expected) == pytest.approx(
        expected
    )


U1 = 2000 + 4 * math.pi * 164
W1 = 1.5 * 500**2 + (4 + 2 * math.pi) * 500 * 164 + 16 * 164**2


@pytest.mark.parametrize(
    ("member", "moments", "beta"),
    [
        ({}, {"M_1": -50}, 1 + 0.6 * 100 * U1 / W1),
        ({}, {"M_1": 50, "M_2": 50}, 1 + 1.8 * 2**0.5 * 100 / (500 + 4 * 164)),
        ({"column": {"diameter": 400}}, {"M_2": 50}, 1 + 0.6 * math.pi * 100 / (400 + 4 * 164)),
        ({"position": "corner"}, {"M_1": 50}, (1000 + math.pi * 164) / (492 + math.pi * 164)),
        ({"position": "edge", "beta": 1.7}, {"M_1": 50}, 1.7),
    ],
)
def test_beta_from_moments_by_hand(member, moments, beta):
    assert punching({"beta": 1} | member, {"V": 500} | moments).values["beta"] == pytest.approx(
        beta
    )


def test_moments_only_raise_beta():
    assert punching(loads={"V": 500, "M_1": 0.01}).values["beta"] == pytest.approx(1.15)
    assert punching({"beta": 1.15}, {"V": 500, "M_1": 300}).values["beta"] > 1.8
    assert punching({"position": "corner"}, {"V": 0, "M_1": 900}).verdict == "not-verified"


def test_beta_does_not_cover_a_moment_with_no_formula():
    member = {"position": "edge", "beta": 1}
    loads = {"V": 50, "M_1": 20}
    assert punching(member | {"column": {"diameter": 400}}, loads).verdict == "not-verified"
    assert punching(member, loads, code="en1992-2023").verdict == "not-verified"


def test_a_small_column_crushes_at_its_face():
    found = result(case({"column": {"c1": 150, "c2": 150}, "d": 400}, {"V": 850}, base=JOINT))
    assert (found.verdict, found.checks["punching"].mode) == ("fail", "crushing at the column")


def test_tension_lowers_the_german_strength_beyond_the_links():
    """By k_1 sigma_cp of (6.47), with k_1 = 0.1."""
    links = {"links": {"bars": "20x12", "perimeters": 3, "first": 70, "spacing": 120}}
    plain, pulled = (
        punching(links | {"sigma_cp": stress}, code="en1992-de").values["u_out_ef"]
        for stress in (0, -1)
    )
    force = 1.1 * 705_000 / 164
    assert force / plain - force / pulled == pytest.approx(0.1)
