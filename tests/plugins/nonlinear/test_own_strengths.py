"""Strengths among a member's `values`. Expected values are the formulas worked by hand."""

import math

import pytest

import tiebar
from study_support import warned
from support import case, refusal, result

MEMBER = {"kind": "formula", "unit": "kN", "concrete": "C30/37", "steel": "B500B"}
VALUES = {
    **{"A": 2, "A_p": 0.5, "As": 3, "b": 0.3, "d": 0.5, "k": 2, "L": 40, "cap": 450, "P": 50},
    **{"f_pk": 1640, "fu": 360, "f_pd": 1400, "E_f": 165_000, "eps_fu": 0.01},
    **{"gamma_p": 1.15, "γ": 3, "gamma_Rd": 1.1},
}
F_CD, F_YD, GAMMA_RD = 20, 500 / 1.15, 1.06
SCATTERS = {"distribution": "lognormal", "mean": "nominal", "cov": 0.05}


def raw(text, factors=None, member=None, **keys):
    own = {"resistance": text, "values": VALUES, "partial_factors": factors or {}}
    return case(own | (member or {}), {"E": 1}, base=MEMBER, **keys)


def check(*args, **keys):
    return result(raw(*args, **keys)).checks["resistance"]


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("0.9 * A_p * f_pk", "f_pk"),
        ("A * f_y + k * A_p * f_pk / 1.15", "f_pk"),
        ("A * f_y + A * fu", "fu"),
        ("A * f_y + A_p * E_f * eps_fu", "E_f, eps_fu"),
        ("A * E_s * eps_fu", "eps_fu"),
        ("A * f_y + cap", "cap"),
        ("As * 355", "As"),
        ("min(A * f_y, As * 355) / 2", "As"),
        ("A * min(f_y, cap)", "cap"),
        ("A * min(f_y, 3.3 * cap)", "cap"),
        ("max(f_y, 0.38 * cap)", "cap"),
        ("A * min(f_y, 0.9 * f_pk)", "f_pk"),
        ("min(A * f_y, 100 * cap)", "cap"),
        ("A * sqrt(f_c * f_pk)", "f_pk"),
        ("A_p * f_pk * (d - 0.001 * A_p * f_pk / (b * f_c))", "f_pk"),
        ("f_pk / gamma_p * (1 - k / fu)", "f_pk, fu"),
        ("A * f_y / gamma_p + A_p * f_pk", "f_pk"),
        ("A_p * f_pk / gamma_Rd", "f_pk"),
        ("A * (f_y + 1.75)", "A"),
        ("A * (f_c - 5)**0.67", "A"),
    ],
)
def test_a_value_that_no_factor_reaches_is_named(text, named):
    found = check(text)
    assert found.verdict == "not-verified"
    assert found.reason.startswith((f"no partial factor reaches {named}. ", f"{named} must mult"))
    assert ("must multiply" in found.reason) == named.startswith("A")


@pytest.mark.parametrize(
    ("text", "factors", "R"),
    [
        ("A * f_y * (d - 0.001 * A * f_y / (b * f_c))", {}, 2 * F_YD * (0.5 - F_YD / 3000)),
        ("k * b * d * f_c**0.1", {}, 0.3 * F_CD**0.1),
        ("pi**2 * E_s * k / L**2", {}, math.pi**2 * 250),
        ("A * f_y - P", {}, 2 * F_YD - 50),
        ("A * (f_y + 1.6)", {}, 2 * (F_YD + 1.6)),
        ("A * min(f_y, 400)", {}, 800),
        ("b * f_c**(1/3) + A * min(f_y, 400)", {}, 0.3 * F_CD ** (1 / 3) + 800),
        ("sqrt(f_pk * fu) / gamma_p", {}, (1640 * 360) ** 0.5 / 1.15),
        ("A * min(f_y, 3.4 * cap)", {}, 2 * F_YD),
        ("max(f_y, 0.36 * cap)", {}, F_YD),
        ("A * min(f_y, k * 40 * sqrt(f_c))", {}, 160 * F_CD**0.5),
        ("f_c * (1 - f_ck / 250)", {}, 0.88 * F_CD),
        ("A_p * f_pd", {}, 700),
        ("A * f_y + A_p * f_pk / gamma_p", {}, 2 * F_YD + 820 / 1.15),
        ("A_p * f_pk / γ", {}, 820 / 3),
        ("0.18 / gamma_p * b * f_ck**(1/3)", {}, 0.054 / 1.15 * 30 ** (1 / 3)),
        ("0.9 * A_p * f_pk", {"f_pk": 1.15}, 738 / 1.15),
        ("A_p * f_pk / 1.15", {"f_pk": 1}, 820 / 1.15),
        ("A * f_y + A_p * E_f * eps_fu", {"eps_fu": 1.25}, 2 * F_YD + 660),
        ("A * min(f_y, cap)", {"cap": 1.5}, 600),
        ("2 * f_ck", {"f_ck": 1.5}, 40),
    ],
)
def test_the_design_resistance_with_a_factor_on_every_strength(text, factors, R):
    assert check(text, factors).resistance == pytest.approx(R / GAMMA_RD)


@pytest.mark.parametrize("gamma", [0.99, 1, 3.01])
def test_a_gamma_out_of_range_is_no_factor(gamma):
    found = check("f_pk / gamma", member={"values": {"f_pk": 1640, "gamma": gamma}})
    assert (found.verdict == "pass") == (gamma == 1)


def named(text, name, **keys):
    return raw(text.format(name), member={"values": {name: 2}}, **keys)


@pytest.mark.parametrize(
    "name", ["A_sw", "Aps", "kmod", "e_0", "beff", "h0", "width", "k_1", "n", "rho_l", "C_Rdc"]
)
def test_a_size_or_a_coefficient_may_stand_beside_a_root(name):
    assert result(named("{} * sqrt(f_c)", name)).verdict == "pass"


@pytest.mark.parametrize("name", ["pullout", "N_0", "E_f", "e_fe", "t_bk", "x_u"])
def test_an_unknown_name_is_a_strength_unless_the_formula_has_no_room_for_one(name):
    assert result(named("{} * f_c**0.99", name)).verdict == "not-verified"
    assert result(named("{} * f_c", name)).verdict == "pass"


STRENGTHS = ["f_yield", "f_rod", "fFtu", "Fy", "c_u", "R_bn", "N_Rkp", "tau", "eps_fu", "strength"]


@pytest.mark.parametrize("name", STRENGTHS)
def test_a_name_of_a_strength_always_needs_its_factor(name):
    assert result(named("{} * f_c", name)).verdict == "not-verified"


@pytest.mark.parametrize("name", ["f_ywd", "fctd", "f_c0d", "P_Rd"])
def test_a_design_value_is_named_as_one(name):
    found = result(named("{} + f_c", name))
    assert found.checks["resistance"].resistance == pytest.approx((2 + F_CD) / GAMMA_RD)
    assert warned(found, f"{name} is taken as a design value")
    listed = raw(name, {name: 1}, {"values": {name: 2}})
    assert not warned(result(listed), "is taken as")


@pytest.mark.parametrize("name", ["gamma_inst", "gamma_n", "gamma_R_d", "gamma_0", "gamma_model"])
def test_a_factor_that_is_no_materials_covers_no_strength(name):
    assert "f_pk" in check(f"f_pk / {name}", member={"values": {"f_pk": 900, name: 1.1}}).reason


def test_the_strengths_of_soil_are_named_at_once():
    values = {"A": 2, "c": 10, "N": 300, "phi": 0.5}
    found = check("c * A + N * tan(phi)", member={"values": values})
    assert "reaches c, N, phi. " in found.reason


@pytest.mark.parametrize(("name", "verdict"), [("x", "pass"), ("A", "not-verified")])
def test_the_scatter_of_a_size_covers_no_other_value(name, verdict):
    keys = {"format": "ecov", "variables": {name: SCATTERS}}
    assert check(f"p * {name}", member={"values": {"p": 9, name: 2}}, **keys).verdict == verdict


def test_a_factor_must_not_raise_the_resistance():
    assert "let fu raise" in check("f_pk / fu", {"f_pk": 1.5, "fu": 1.5}).reason
    assert check("min(f_y, f_pk)", {"f_pk": 1.5}).resistance == pytest.approx(F_YD / GAMMA_RD)


@pytest.mark.parametrize(
    ("text", "format", "verdict"),
    [
        ("A * 355", "ecov", "not-verified"),
        ("A * (2.0 + 0.001 * f_y)", "probabilistic", "not-verified"),
        ("A * 355", "characteristic", "pass"),
        ("A * 1000 * 2.5", "ecov", "pass"),
    ],
)
def test_the_scatter_of_a_size_does_not_cover_a_number_like_a_strength(text, format, verdict):
    keys = {"format": format, "variables": {"A": SCATTERS}, "options": {"gamma_R": 2}}
    assert check(text, **keys).verdict == verdict


@pytest.mark.parametrize(("power", "named"), [(0.92, True), (0.93, False)])
def test_a_factor_that_a_power_weakens_is_named(power, named):
    found = result(raw(f"f_pk**{power} + 0.01 * f_y", {"f_pk": 1.5}))
    assert warned(found, "lower this formula by less") == named


def test_a_strength_that_scatters_does_not_hide_a_bare_number():
    keys = {"format": "ecov", "variables": {"f_pk": SCATTERS, "A": SCATTERS}}
    assert "A must multiply" in check("f_pk + A * 355", **keys).reason


@pytest.mark.parametrize(("gamma", "verdict"), [(1, "not-verified"), (1.4, "pass")])
def test_a_gamma_of_one_excuses_no_scatter(gamma, verdict):
    member = {"values": {"c": 40, "gamma_c": gamma}}
    assert check("f_y + c / gamma_c", member=member, format="ecov").verdict == verdict


def test_a_term_that_scatters_may_be_added():
    assert check("f_y + k", format="ecov", variables={"k": SCATTERS}).verdict == "pass"


@pytest.mark.parametrize(("text", "named"), [("sqrt(f_c)", True), ("sqrt(f_c * f_y)", False)])
def test_a_root_of_the_concretes_strength_is_named(text, named):
    assert warned(result(raw(text)), "lower this formula by less") == named


def test_a_stiffness_may_be_great():
    found = check("k * EI / 1e12", {"EI": 1}, {"values": {"k": 2, "EI": 8e12}})
    assert found.resistance == pytest.approx(16 / GAMMA_RD)


def test_a_value_that_needs_no_factor_speaks_for_no_other():
    assert "reaches cap" in check("k * cap", {"k": 1}).reason
    assert "reaches cap" in check("E_f * cap", {"E_f": 1}).reason
    assert check("L * 355", {"L": 1}).verdict == "pass"


@pytest.mark.parametrize("format", ["partial-factors", "ecov"])
def test_a_value_is_designed_from_a_size_that_passes(format):
    """Under ECOV the figure is tested elsewhere, and here only that it is found."""
    found = tiebar.design(
        raw("A * f_y - P", format=format) | {"effects": {"U": {"E": 400}}}, "values.A"
    )
    least = (400 * GAMMA_RD + 50) / F_YD
    assert found.values["solution"] == pytest.approx(least, rel=1e-4 if "-" in format else 0.1)


def test_the_factor_of_one_strength_does_not_serve_another():
    assert "reaches fu" in check("sqrt(f_pk * fu)", {"f_pk": 1.15}).reason


@pytest.mark.parametrize("text", ["f_yk", "f_y * f_yk", "0.12 * f_ck**(1/3) + f_c"])
@pytest.mark.parametrize("format", ["partial-factors", "ecov"])
def test_a_grade_does_not_stand_for_its_strength(text, format):
    assert "For the strength, write f_" in check(text, format=format).reason


def test_a_grade_with_a_factor_still_has_no_scatter():
    assert "write f_c" in check("f_ck + f_y", {"f_ck": 1.5}, format="ecov").reason


@pytest.mark.parametrize("format", ["ecov", "probabilistic"])
@pytest.mark.parametrize(
    ("factors", "varied", "verdict"),
    [
        ({}, [], "not-verified"),
        ({}, ["A_p"], "not-verified"),
        ({}, ["E_f"], "not-verified"),
        ({}, ["eps_fu"], "pass"),
        ({"eps_fu": 1.25}, ["E_f"], "not-verified"),
        ({"eps_fu": 1.25}, ["eps_fu"], "pass"),
        ({"eps_fu": 1}, [], "not-verified"),
        ({"eps_fu": 1, "E_f": 1}, ["eps_fu"], "pass"),
    ],
)
def test_scatter_must_take_the_place_of_the_factor(format, factors, varied, verdict):
    keys = {"format": format, "variables": dict.fromkeys(varied, SCATTERS)}
    assert check("A * f_y + A_p * E_f * eps_fu", factors, **keys).verdict == verdict


@pytest.mark.parametrize(("factor", "share"), [(1.15, 1), (1.5, 1.1 * 1.15 / 1.5)])
def test_global_resistance_reduces_a_strength_as_it_does_concrete(factor, share):
    """EN 1992-2 5.7 takes 1.1 gamma_s / gamma_c f_ck."""
    keys = {"format": "global-resistance", "variables": {"cap": SCATTERS | {"mean": 600}}}
    assert check("f_y + cap", **keys).verdict == "not-verified"
    found = check("f_y + cap", {"cap": factor}, **keys)
    assert found.resistance == pytest.approx((550 + share * 450) / 1.27)


@pytest.mark.parametrize(("factor", "named"), [(1.15, True), (1, False)])
def test_a_factor_that_the_format_drops_is_named(factor, named):
    keys = {"format": "characteristic", "options": {"gamma_R": 2}}
    found = result(raw("f_pk", {"f_pk": factor}, **keys))
    assert found.checks["resistance"].resistance == pytest.approx(820)
    assert warned(found, "partial_factors.f_pk is not applied") == named


@pytest.mark.parametrize(
    ("name", "member"),
    [("f_c", {}), ("f_u", {}), ("f_ck", {"concrete": None}), ("P", {"unfavourable": ["P"]})],
)
def test_a_factor_that_cannot_be_applied_is_refused(name, member):
    assert f"partial_factors.{name}" in refusal(raw("f_y", {name: 1.5}, member))


@pytest.mark.parametrize(("factor", "fits"), [(0.99, False), (1, True), (5, True), (5.01, False)])
def test_the_range_of_a_factor(factor, fits):
    member = raw("f_pk", {"f_pk": factor})
    if fits:
        assert result(member).verdict == "pass"
    else:
        assert "partial_factors.f_pk" in refusal(member)


def outside(**member):
    own = {"kind": "external", "concrete": None, "steel": None, "values": {"f_u": 500, "t": 8}}
    return case(own | member, {"E": 1}, base=MEMBER)


def test_an_outside_solver_gets_the_design_value():
    (row,) = tiebar.plan(outside(partial_factors={"f_u": 1.25})).values["runs"]
    assert (row["f_u"], row["t"]) == (400, 8)


@pytest.mark.parametrize(
    ("member", "verdict"),
    [
        ({}, "not-verified"),
        ({"partial_factors": {"f_u": 1}}, "pass"),
        ({"unfavourable": ["f_u"]}, "pass"),
    ],
)
def test_a_strength_of_an_outside_solver_is_known_by_its_name(tmp_path, member, verdict):
    (runs := tmp_path / "runs.csv").write_text("f_u,t,resistance\n500,8,90\n")
    assert result(outside(runs=str(runs), **member)).verdict == verdict


@pytest.mark.parametrize("format", ["partial-factors", "ecov"])
@pytest.mark.parametrize(
    ("name", "verdict"),
    [("tan_phi", "not-verified"), ("t_ult", "not-verified"), ("creep", "pass"), ("t", "pass")],
)
def test_any_value_of_an_outside_solver_may_be_a_strength(format, name, verdict):
    results = {"design": 90, "characteristic": 100, "mean": 120}
    member = outside(values={name: 2}, results=results, concrete="C30/37")
    assert result(member, format=format).verdict == verdict


def test_a_plan_says_that_its_runs_would_verify_nothing():
    assert any("no partial factor reaches f_u" in each for each in tiebar.plan(outside()).warnings)
    assert not tiebar.plan(outside(partial_factors={"f_u": 1})).warnings
