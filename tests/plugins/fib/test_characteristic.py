"""Characteristic values, and what a format without partial factors needs in their place.

Expected values are quantiles of normal variables, put into the formula by hand.
"""

import attrs
import numpy as np
import pytest

from study_support import hangers, lognormal, model
from support import REGISTRY, case, one, registry_with, result

Z = 1.6448536
STEEL = {"kind": "formula", "unit": "kN", "steel": "B500B", "concrete": "C30/37"}
ACTIONS = {"g": {"type": "permanent", "E": 10}}


def normal(mean, sd):
    return {"distribution": "normal", "mean": mean, "sd": sd}


def check(resistance, values=None, variables=None, format="ecov", member=None, **options):
    member = {"resistance": resistance, "values": values} | (member or {})
    keys = {"format": format, "variables": variables, "options": options, "actions": ACTIONS}
    return one("resistance", member, base=STEEL, **keys)


@pytest.mark.parametrize("format", ["ecov", "characteristic"])
@pytest.mark.parametrize(
    ("formula", "given", "R_k"),
    [
        ("f_y * a", 40, 500 * (40 - 5 * Z)),
        ("f_y * a", 20, 500 * 20),
        ("f_y * (100 - a)", 20, 500 * (60 - 5 * Z)),
        ("f_y * (100 - a)", 70, 500 * 30),
    ],
)
def test_the_worse_of_the_given_value_and_the_quantile(format, formula, given, R_k):
    found = check(formula, {"a": given}, {"a": normal(40, 5)}, format, gamma_R=1.5)
    assert found.values["R_k"] == pytest.approx(R_k)


def test_each_combination_has_its_own_worse_side():
    """The rod's strength is what the weld loses."""
    either = hangers(
        model("rod", lambda x, code, calc: (x.N > 0) * x.rod + (x.N < 0) * (300 - x.rod))
    )
    raw = case(base={"kind": "hanger"}, variables={"rod": normal(100, 10)}, format="characteristic")
    raw |= {"options": {"gamma_R": 1}}
    for push, R_k in ((-50, 100 - 10 * Z), (-500, 200 - 10 * Z)):
        found = result(raw | {"effects": {"pull": {"N": 50}, "push": {"N": push}}}, either)
        assert found.checks["rod"].resistance == pytest.approx(R_k)


def test_global_resistance_takes_a_worse_dimension_and_no_weaker_steel():
    found = check("f_y * a", {"a": 40}, {"a": normal(40, 5)}, "global-resistance")
    assert found.resistance == pytest.approx(550 * (40 - 5 * Z) / 1.27)
    weak = check("f_y", None, {"f_y": normal(500, 40)}, "global-resistance")
    assert "below the grade" in weak.reason


@pytest.mark.parametrize(("f_y", "verdict"), [(495, "pass"), (494.9, "not-verified")])
def test_global_resistance_lets_the_steel_lie_a_hundredth_below_its_grade(f_y, verdict):
    variables = {"f_y": {"distribution": "constant", "value": f_y}, "a": normal(40, 5)}
    found = check("f_y * a", {"a": 40}, variables, "global-resistance")
    assert found.verdict == verdict
    assert ("below the grade" in str(found.reason)) == (verdict != "pass")


def test_global_resistance_raises_links_of_another_grade_as_it_does_the_bars():
    """EN 1992-1-1 (6.8), with 1 mm2 of links for each mm, z = 405 mm and cot theta = 2.5."""
    links = {"area": 100, "spacing": 100, "steel": {"f_yk": 240}}
    found = one("shear", {"links": links}, {"V": 90, "M": 10}, format="global-resistance")
    assert found.resistance == pytest.approx(0.405 * 1.1 * 240 * 2.5 / 1.27)


def outside(**results):
    return {"kind": "external", "resistance": None, "results": results}


def test_global_resistance_sets_no_share_aside_for_an_outside_model():
    """A plugin that builds on the format sees the share. It is 1 where there is none."""
    format, shares = REGISTRY.safety_formats["global-resistance"], set()

    def verify(problem):
        outcome = format.verify(problem)
        shares.add(outcome.model_factor)
        return outcome

    registry = registry_with(safety_formats=[attrs.evolve(format, name="own", verify=verify)])
    raw = case(outside(reduced=127), base=STEEL, actions=ACTIONS, format="own")
    assert result(raw, registry).checks["resistance"].resistance == pytest.approx(127 / 1.27)
    assert shares == {1}


@pytest.mark.parametrize(("above", "verdict"), [(1, "pass"), (0, "pass"), (-0.1, "not-verified")])
def test_a_given_variation_may_not_put_r_d_above_the_characteristic_result(above, verdict):
    R_d = float(100 / np.exp(0.5 * 4 * 0.125))  # the product is exact in binary
    member = outside(mean=100, characteristic=R_d + above)
    options = {"alpha_R": 0.5, "beta": 4, "V_R": 0.125, "gamma_Rd": 1}
    found = check(None, format="global-factor", member=member, **options)
    assert found.verdict == verdict
    assert ("V_R is too small" in str(found.reason)) == (verdict != "pass")


@pytest.mark.parametrize("bias", [0.8, 1.2])
@pytest.mark.parametrize(("R_k", "verdict"), [(78, "pass"), (77, "not-verified")])
def test_the_models_bias_has_no_part_in_that_comparison(bias, R_k, verdict):
    """Without the bias R_d is 100 exp(-0.25) = 77.9."""
    options = {"alpha_R": 0.5, "beta": 4, "V_R": 0.125, "mean_theta": bias, "V_theta": 0}
    found = check(None, format="adjusted", member=outside(mean=100, characteristic=R_k), **options)
    assert found.verdict == verdict


@pytest.mark.parametrize(
    ("given", "worse", "verdict"),
    [
        (40, [], "not-verified"),
        (32.5, [], "pass"),
        (47.5, [], "not-verified"),
        (48.3, ["a"], "pass"),
    ],
)
def test_results_that_cannot_be_repeated_need_values_that_are_characteristic(given, worse, verdict):
    member = {"kind": "external", "resistance": None, "results": {"mean": 90, "characteristic": 80}}
    member["unfavourable"] = worse
    assert check(None, {"a": given}, {"a": normal(40, 5)}, member=member).verdict == verdict


SAMPLING = ("ecov", "global-factor", "adjusted", "probabilistic", "reliability-index")


@pytest.mark.parametrize("format", SAMPLING)
@pytest.mark.parametrize(
    ("formula", "values", "words"),
    [
        ("500", None, "no margin"),
        ("cap + f_c", {"cap": 500}, "Give variables.cap"),
        ("f_yk + f_c", None, "write f_y"),
        ("f_y + 100 * f_t", {"f_t": 3}, "Give variables.f_t"),
    ],
)
def test_a_strength_that_does_not_vary_is_not_verified(format, formula, values, words):
    found = check(formula, values, format=format, samples=20, method="form")
    assert (found.verdict, words in found.reason) == ("not-verified", True)


@pytest.mark.parametrize(("weld", "lone"), [(None, True), (lognormal(0.1, 100), False)])
@pytest.mark.parametrize("join", [np.add, np.minimum])
def test_a_strength_is_known_by_the_partial_factor_that_divides_it(join, weld, lone):
    both = model("rod", lambda x, code, calc: join(x.rod / code.gamma_s, x.weld / code.gamma_c))
    variables = {"rod": lognormal(0.1, 100)} | ({"weld": weld} if weld else {})
    raw = case(None, {"N": 10}, base={"kind": "hanger"}, variables=variables, format="ecov")
    assert ("drops gamma_c" in str(result(raw, hangers(both)).checks["rod"].reason)) == lone


def only_strong(x, code, calc):
    calc.require(x.rod > 10, "too weak")
    return (x.rod + x.weld) / code.gamma_c


@pytest.mark.parametrize(
    ("function", "lost"),
    [
        (lambda x, code, calc: (x.rod + x.weld) / code.gamma_c, True),
        (only_strong, True),
        # The rod is 100 as given, 85 at its 5 % quantile and 100.5 at its mean.
        (lambda x, code, calc: np.minimum(x.rod, x.weld + 0.2) / code.gamma_c, True),
        (lambda x, code, calc: np.minimum(x.rod, x.weld + 20) / code.gamma_c, False),
        # A fixed part counts from a hundredth of the whole.
        (lambda x, code, calc: (x.rod + 1.02) / code.gamma_c, True),
        (lambda x, code, calc: (x.rod + 1.00) / code.gamma_c, False),
        (lambda x, code, calc: x.rod / code.gamma_c + x.weld, False),
        (lambda x, code, calc: x.weld * x.rod**0.01 / code.gamma_c, False),
    ],
)
def test_a_fixed_strength_that_shares_its_factor(function, lost):
    keys = {"variables": {"rod": lognormal(0.1, 100)}, "format": "global-factor"}
    raw = case(None, {"N": 10}, base={"kind": "hanger"}, **keys)
    found = result(raw, hangers(model("rod", function))).checks["rod"]
    assert ("drops gamma_c" in str(found.reason)) == lost


@pytest.mark.parametrize(("pull", "lost"), [(-70, True), (-60, False)])
def test_a_lost_factor_is_found_in_any_row_that_needs_it(pull, lost):
    """With gamma_c = 1.5 each side carries 66.7, and the rod's row is the worst."""
    sides = model("rod", lambda x, code, calc: np.where(x.N > 0, x.rod, x.weld) / code.gamma_c)
    effects = {"first": {"N": 71}, "second": {"N": pull}}
    keys = {"variables": {"rod": lognormal(0.01, 100)}, "format": "global-factor"}
    found = result(case(base={"kind": "hanger"}, effects=effects, **keys), hangers(sides)).checks[
        "rod"
    ]
    assert ("drops gamma_c" in str(found.reason)) == lost


def test_a_strangers_strength_is_known_by_its_unit():
    registry = hangers(model("rod", lambda x, code, calc: x.rod + x.weld))
    kind = attrs.evolve(registry.members["hanger"], name="glued", units={"weld": "MPa"})
    registry = registry_with(members=[kind], resistance_models=[registry.resistance_models["rod"]])
    raw = case(None, {"N": 10}, base={"kind": "glued"}, variables={"rod": lognormal(0.1, 100)})
    assert "Give variables.weld" in result(raw, registry, format="ecov").checks["rod"].reason


@pytest.mark.parametrize("format", ["characteristic", "global-resistance", "ecov", "probabilistic"])
def test_a_users_model_uncertainty_is_not_passed_over(format):
    raw = case({"resistance": "f_y"}, {"E": 10}, base=STEEL, format=format)
    raw |= {"variables": {"theta_R": lognormal(0.2)}, "options": {"gamma_R": 1.5, "samples": 20}}
    assert result(raw).verdict == "not-verified"


def unknown_below_failure():
    def rod(x, code, calc):
        calc.require(np.abs(x.N - x.rod + 5) > 5, "it is not known")
        return x.rod

    return hangers(model("rod", rod, load_dependent=True))


@pytest.mark.parametrize("format", ["characteristic", "ecov"])
@pytest.mark.parametrize(("N", "verdict"), [(10, "pass"), (65, "not-verified"), (500, "fail")])
def test_a_resistance_ends_where_the_model_stops_giving_a_result(format, N, verdict):
    """At its characteristic strength the rod is known to carry 60, and to fail above 70."""
    raw = case({"rod": 70}, {"N": N}, base={"kind": "hanger"}, variables={"rod": normal(80, 5)})
    found = result(raw | {"options": {"gamma_R": 1}}, unknown_below_failure(), format=format)
    assert found.verdict == verdict
    if verdict == "pass":
        assert found.checks["rod"].values["R_k"] == pytest.approx(60)


@pytest.mark.parametrize(("share", "verdict"), [(0.99, "pass"), (0.7, "not-verified")])
def test_the_force_in_the_tie_heeds_corroded_bars(share, verdict):
    """At cot theta = 1 the bars take half of V: 100 of their 113 kN."""
    bars = {"area": 260, "axis": 50}
    member = {"bottom": bars, "top": bars, "links": {"bars": "2x12", "spacing": 100}}
    keys = {"checks": ["shear", "tie-force"], "format": "characteristic"}
    keys |= {"options": {"gamma_R": 1}, "variables": {"A_bot1": normal(260 * share, 1)}}
    assert result(case(member, {"V": 200, "M": 0.1}, **keys)).verdict == verdict


def test_a_grade_in_one_mode_is_not_excused_by_a_strength_in_another():
    assert "write f_c" in check("min(34 * f_c, 10 * f_ck + f_y)").reason


def test_global_resistance_does_not_reduce_a_grade():
    """A term in f_ck would lose gamma_c, and not get the 0.85 in its place."""
    graded = model("graded", lambda x, code, calc: x.f_ck / code.gamma_c + x.f_y, resists=("V",))
    kind = attrs.evolve(REGISTRY.members["beam"], name="graded", models={"graded": "graded"})
    raw = case({"kind": "graded"}, {"V": 10}, format="global-resistance")
    found = result(raw, registry_with(members=[kind], resistance_models=[graded]))
    assert "drops gamma_c" in found.checks["graded"].reason


def test_a_given_variation_says_that_an_outside_result_takes_no_scatter():
    raw = case(outside(mean=100), {"E": 10}, base=STEEL, options={"V_R": 0.1})
    warnings = result(raw, format="global-factor").warnings
    assert any("the scatter of the distributions is not used" in text for text in warnings)
