"""Expected values: equations 2 to 13 of Tur and Nadolski (2024), for one lognormal strength."""

import math

import numpy as np
import pytest
from scipy import stats

import tiebar
from study_support import SEEDS, assert_range, fault, hangers, lognormal, model, uncertainty, warned
from support import REGISTRY, case, result
from tiebar import reliability
from tiebar.plugin import Limit, Problem, SafetyFormat

# The given strength, 100, lies 2 deviations below the median.
SIGMA = 0.1
MEDIAN = 100 * math.exp(2 * SIGMA)
R_M = MEDIAN * math.exp(SIGMA**2 / 2)
V_ECOV = math.log(R_M / 100) / 1.65
PLAIN = hangers(model("rod", uncertainty=uncertainty(1.1, 0.08)))


def raw(format, loads=None, **keys):
    keys = {"variables": {"rod": lognormal(SIGMA, MEDIAN)}} | keys
    return case(None, loads or {"N": 50}, base={"kind": "hanger"}, format=format, **keys)


def check(format, registry=PLAIN, audit=False, **keys):
    return result(raw(format, **keys), registry, audit=audit)


def rod(format, **keys):
    return check(format, **keys).checks["rod"]


def by(function, **keys):
    return hangers(model("rod", lambda x, code, calc: function(x), **keys))


CASES = [
    ("characteristic", {"gamma_R": 1.25}, {"R_k": 100, "gamma_R": 1.25, "R_d": 80}, 1),
    (
        "global-factor",
        {"V_R": 0.15, "alpha_R": 0.7, "beta": 4, "gamma_Rd": 1.2},
        {"R_m": R_M, "gamma_R": math.exp(0.42), "R_d": R_M / math.exp(0.42) / 1.2, "beta": 4},
        1.2,
    ),
    (
        "ecov",
        {},
        {"R_m": R_M, "R_k": 100, "V_R": V_ECOV, "R_d": R_M / math.exp(3.04 * V_ECOV) / 1.06},
        1.06,
    ),
    (
        "adjusted",
        {"V_R": 0.15},
        {"mean_theta": 1.1, "V_theta": 0.08, "R_d": R_M * 1.1 / math.exp(3.04 * 0.17)},
        math.exp(3.04 * 0.02) / 1.1,
    ),
    (
        "adjusted",
        {"V_R": 0.15, "mean_theta": 0.9},
        {"V_theta": 0.08, "R_d": R_M * 0.9 / math.exp(3.04 * 0.17)},
        math.exp(3.04 * 0.02) / 0.9,
    ),
    (
        "adjusted",
        {"V_R": 0.15, "V_theta": 0},
        {"mean_theta": 1.1, "R_d": R_M * 1.1 / math.exp(3.04 * 0.15)},
        1 / 1.1,
    ),
]


@pytest.fixture
def _exact_audit(monkeypatch):
    """FORM is exact for one variable."""
    estimate = reliability.estimate
    monkeypatch.setattr(reliability, "estimate", lambda state, **keys: estimate(state, "form"))


@pytest.mark.usefixtures("_exact_audit")
@pytest.mark.parametrize(("format", "options", "expected", "for_model"), CASES)
def test_every_step_and_the_part_of_the_factor_that_is_for_the_model(
    format, options, expected, for_model
):
    found = rod(format, options=options, audit=True)
    assert {name: found.values[name] for name in expected} == pytest.approx(expected)
    assert (found.effect, found.resistance) == pytest.approx((50, expected["R_d"]))
    net = math.log(MEDIAN / (expected["R_d"] * for_model)) / SIGMA / options.get("alpha_R", 0.8)
    assert found.values["beta_true_net"] == pytest.approx(net, abs=1e-4)


def test_the_characteristic_factor_comes_from_the_option_or_else_the_profile():
    assert rod("characteristic", parameters={"gamma_R": 2}).resistance == pytest.approx(50)
    both = rod("characteristic", parameters={"gamma_R": 2}, options={"gamma_R": 4})
    assert both.resistance == pytest.approx(25)
    assert "options.gamma_R: missing" in fault(check, "characteristic")


@pytest.mark.usefixtures("_exact_audit")
@pytest.mark.parametrize(
    ("material", "name", "R"),
    [({"concrete": "C30/37"}, "f_c", 0.85 * 30), ({"steel": "B500B"}, "f_y", 1.1 * 500)],
)
def test_global_resistance_takes_either_material_alone(material, name, R):
    member = {"kind": "formula", "unit": "kN", "resistance": name, **material}
    keys = {"format": "global-resistance", "variables": {name: lognormal(SIGMA, R)}}
    values = (
        result(case(None, {"E": 1}, base=member, **keys), audit=True).checks["resistance"].values
    )
    assert (values["R"], values["R_d"]) == pytest.approx((R, R / 1.27))
    assert values["beta_true_net"] == pytest.approx(math.log(1.27 / 1.06) / SIGMA / 0.8, abs=1e-4)


def test_global_resistance_refuses_a_member_of_neither():
    assert "is for concrete and reinforcement" in fault(check, "global-resistance")


@pytest.mark.parametrize("format", ["global-factor", "ecov", "adjusted"])
def test_a_member_without_a_distribution_is_refused(format):
    assert "no variable of the member has a distribution" in fault(check, format, variables={})


def test_adjusted_needs_an_uncertainty_from_somewhere(monkeypatch):
    monkeypatch.setattr(Problem, "uncertainty", lambda problem: None)
    options = {"V_R": 0.1, "mean_theta": 1}
    assert "options.V_theta: missing" in fault(check, "adjusted", options=options)
    found = rod("adjusted", options=options | {"V_theta": 0})
    assert found.resistance == pytest.approx(R_M / math.exp(0.304))


def test_a_target_of_zero_gives_no_design_value():
    assert "as often as not" in rod("ecov", parameters={"beta_target": 0}).reason
    found = rod("ecov", parameters={"beta_target": 0.01})
    assert found.resistance == pytest.approx(R_M / math.exp(0.008 * V_ECOV) / 1.06)


@pytest.mark.parametrize(
    ("own", "options", "scatters"),
    [
        (uncertainty(1, 0.1), {}, False),
        (uncertainty(1, 0.101), {}, True),
        (uncertainty(1, 0.101), {"gamma_Rd": 1.3}, False),
        (None, {}, False),
    ],
)
def test_gamma_Rd_stands_for_a_scatter_of_a_tenth_at_most(own, options, scatters):
    found = check("ecov", hangers(model("rod", uncertainty=own)), options=options)
    assert warned(found, "scatters more than gamma_Rd") == scatters


@pytest.mark.parametrize(
    ("options", "asked"), [({}, (None, 0)), ({"samples": 30, "seed": 4}, (30, 4))]
)
def test_the_variation_is_that_of_the_sample_asked_for(options, asked, monkeypatch):
    def sample(problem, row, size, seed):
        assert (size, seed) == asked
        return np.array([1.8, 2, 2.2])

    monkeypatch.setattr(Problem, "sample", sample)
    values = rod("global-factor", options=options, loads={"N": 0.5}).values
    assert (values["V_R"], values["samples"]) == pytest.approx((0.1, asked[0] or 2000))


def test_a_combination_that_is_not_sampled_takes_its_own_members_variation(tmp_path):
    (tmp_path / "m.csv").write_text(
        "member,kind,rod,combination,N\n"
        "a,hanger,100,1,20\na,hanger,100,2,50\nb,hanger,200,1,50\nb,hanger,200,2,20\n"
        "c,hanger,300,1,0\n"
    )
    format, seen = REGISTRY.safety_formats["global-factor"], []

    def verify(problem):
        seen.append(format.verify(problem))
        return seen[-1]

    watched = SafetyFormat(name="watched", verify=verify, options=format.options)
    variables = {"rod": {"distribution": "normal", "mean": "nominal", "sd": 10}}
    table = {"code": "en1992", "members": str(tmp_path / "m.csv"), "variables": variables}
    tiebar.check(table, format="watched", registry=hangers(model("rod"), safety_formats=[watched]))
    a, b = (R / math.exp(3.04 * 10 / R) / 1.06 for R in (100, 200))
    assert seen[0].resistance == pytest.approx([a, a, b, b, 300 / 1.06], rel=1e-3)


def test_ecov_is_silent_on_a_sound_member():
    found = check("ecov")
    assert not any(warned(found, words) for words in ("ECOV", "gamma_Rd"))


def test_ecov_compares_load_factors_where_its_runs_name_different_effects():
    """N governs at the mean, with a load factor of 2.4, and V at the given value, with 2."""
    registry = by(
        lambda x: [Limit(x.N, 120.0, "kN", mode="pull"), Limit(x.V, x.rod / 100, "kN", mode="cut")],
        resists=("N", "V"),
    )
    found = check("ecov", registry, loads={"N": 50, "V": 0.5})
    assert [found.checks["rod"].values[name] for name in ("R_m", "R_k")] == pytest.approx(
        [120, 100]
    )
    assert warned(found, "the failure mode differs")


def test_ecov_flags_another_mode_under_any_load_but_none():
    def limits(x):
        return [Limit(x.N, x.rod, mode=f"run at {x.run}")]

    assert warned(check("ecov", by(limits), loads={"N": 0.01}), "mode differs")
    idle = check("ecov", by(limits), loads={"N": 0})
    assert not warned(idle, "mode differs")
    assert idle.checks["rod"].values["R_k"] == pytest.approx(100)


@pytest.mark.parametrize(
    ("excess", "above", "same"),
    [
        (1.05e-9, True, True),
        (0.95e-9, False, True),
        (-0.95e-9, False, True),
        (-1.05e-9, False, False),
    ],
)
def test_ecov_needs_a_characteristic_resistance_below_the_mean(excess, above, same):
    registry = by(lambda x: 0.5 * (1 + excess * (x.run == "characteristic")) + 0 * x.rod)
    found = check("ecov", registry, loads={"N": 0.1})
    assert ("above the mean one" in (found.checks["rod"].reason or "")) == above
    assert (warned(found, "no variation at all") or found.verdict == "not-verified") == same


def test_no_load_and_no_limit_need_no_variation():
    assert not warned(check("ecov", by(lambda x: 9.0), loads={"N": 0}), "no variation")
    for resistance in (lambda x: 9.0, lambda x: 1 / x.rod):
        aside = by(lambda x, R=resistance: Limit(x.N, R(x), mode=x.run, applies=False))
        found = check("ecov", aside)
        assert (found.checks, warned(found, "ECOV")) == ({}, False)


def test_ecov_asks_no_margin_of_an_unloaded_member():
    assert rod("ecov", registry=by(lambda x: 9.0), loads={"N": 0}).verdict == "pass"


def test_two_endless_resistances_are_not_called_the_same():
    found = rod("ecov", registry=by(lambda x: np.inf * x.rod))
    assert (found.verdict, found.reason) == ("not-verified", "the model gave no finite result")


@pytest.mark.parametrize("floor", [100, 110])
def test_a_member_with_no_characteristic_resistance_fails(floor):
    found = rod("ecov", registry=by(lambda x: x.rod - floor))
    assert (found.verdict, found.resistance, found.values["V_R"]) == ("fail", 0, 0)


def test_a_member_with_no_resistance_at_all_fails_without_a_word_on_variation():
    found = check("ecov", by(lambda x: 0.0))
    assert (found.verdict, warned(found, "no variation")) == ("fail", False)


def test_a_run_without_a_result_is_not_blamed_on_ecov():
    found = rod("ecov", registry=by(lambda x: np.where(x.run == "mean", np.nan, x.rod)))
    assert found.reason == "the model gave no finite result"


@pytest.mark.parametrize(("share", "stands"), [(0.0749, True), (0.0751, False)])
def test_a_given_value_that_is_often_undercut_is_not_taken_in_silence(share, stands):
    median = 100 / math.exp(SIGMA * stats.norm.ppf(share))
    found = check("ecov", variables={"rod": lognormal(SIGMA, median)})
    if found.checks["rod"].values["R_k"] == pytest.approx(100):
        assert warned(found, "the given rod is no 5 % value") != stands
    else:
        assert found.checks["rod"].values["R_k"] < 100


def test_an_upper_value_is_not_held_against_the_lower_fractile():
    member = {"kind": "formula", "unit": "kN", "resistance": "1 / gap", "values": {"gap": 2}}
    keys = {"format": "ecov", "variables": {"gap": lognormal(SIGMA)}}
    found = result(case({"unfavourable": "gap"}, {"E": 0.1}, base=member, **keys))
    assert found.checks["resistance"].values["R_k"] == pytest.approx(0.5)
    assert not warned(found, "no 5 % value")


@pytest.mark.parametrize(
    ("format", "field", "low", "high"),
    [
        ("characteristic", "gamma_R", 1, 5),
        ("ecov", "beta", 0.1, 8),
        ("ecov", "alpha_R", 0.1, 1),
        ("ecov", "gamma_Rd", 1, 3),
        ("ecov", "c", 0.5, 5),
        ("global-factor", "V_R", 0.001, 1),
        ("global-factor", "samples", 10, 1e7),
        ("global-factor", "seed", *SEEDS),
        ("adjusted", "mean_theta", 0.3, 3),
        ("adjusted", "V_theta", 0, 1),
    ],
)
def test_the_range_of_an_option(format, field, low, high):
    assert_range(lambda value: check(format, options={field: value}), field, low, high)


@pytest.mark.parametrize(
    ("format", "name", "low", "high"),
    [
        ("characteristic", "gamma_R", 1, 5),
        ("global-resistance", "gamma_global", 1, 3),
        ("global-resistance", "f_c_global", 1, math.inf),
        ("global-resistance", "f_y_global", 1, math.inf),
        ("ecov", "alpha_R", 0.1, 1),
        ("ecov", "beta_target", -3, 8),
        ("ecov", "gamma_Rd", 1, 3),
        ("ecov", "c_ecov", 0.5, 5),
    ],
)
def test_the_range_that_a_format_declares_for_a_parameter(format, name, low, high):
    declared = {one.name: one for one in REGISTRY.safety_formats[format].parameters}
    assert (declared[name].low, declared[name].high) == (low, high)
