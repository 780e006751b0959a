"""Which loads act together, and over what period.

The member is a rod of fixed strength under normal loads, so beta is the margin at the means over
the root of the summed variances. Maxima over a period follow from scipy's distributions.
"""

import math
import tomllib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import tiebar
from study_support import ONE, fault, hangers, lognormal, model, study
from support import REGISTRY, case, result

FIXED = dict.fromkeys(("theta_E", "theta_wind", "theta_snow", "theta_imposed", "theta_R"), ONE)
NORMAL = {"distribution": "normal", "mean": 1, "sd": 0.2}
LAWS = FIXED | dict.fromkeys(("wind", "snow", "imposed"), NORMAL)
# It is weak against a push.
RODS = hangers(model("rod", lambda x, code, calc: (x.N > 0) * x.rod + (x.N <= 0) * x.weld))
FLOOR = tomllib.loads(REGISTRY._examples()["tied-floor"].read_text())


def action(type, N, **keys):
    return {"type": type, "N": N} | ({"category": "A"} if type == "imposed" else {}) | keys


def check(actions, rod=250, weld=10, variables=LAWS, **keys):
    member = {"kind": "hanger", "rod": rod, "weld": weld}
    keys = {"format": "reliability-index", "options": {"method": "form"}} | keys
    return result(case(base=member, actions=actions, variables=variables, **keys), RODS).checks[
        "rod"
    ]


def test_a_load_that_helps_against_uplift_is_absent():
    actions = {"g": action("permanent", 80), "w": action("wind", -50), "q": action("imposed", 60)}
    found = check(actions)
    assert found.resistance == pytest.approx(40 / math.hypot(8, 10), rel=1e-4)
    assert "q" not in found.combination


def test_a_reversal_far_from_the_medians_is_found():
    found = check({"g": action("permanent", 100), "w": action("wind", -50)})
    assert found.resistance == pytest.approx(60 / math.hypot(10, 10), rel=1e-4)


def test_among_many_loads_those_of_each_sign_act_alone():
    up = {f"w{i}": action("wind", -10) for i in range(4)}
    down = {f"s{i}": action("snow", 10) for i in range(4)}
    found = check({"g": action("permanent", 50), **up, **down}, 130)
    assert found.resistance == pytest.approx(20 / math.hypot(5, 2, 2, 2, 2), rel=1e-4)


LOADS = st.builds(action, st.sampled_from(["wind", "snow", "imposed"]), st.integers(-40, 90))


@settings(max_examples=8, derandomize=True, deadline=None)
@given(st.lists(LOADS, min_size=1, max_size=5))
def test_a_further_variable_action_never_raises_beta(loads):
    """Here the loads have the profile's distributions."""
    actions = {"g": action("permanent", 100)} | {f"a{i}": load for i, load in enumerate(loads)}
    fewer = dict(list(actions.items())[:-1])
    before, after = (
        check(each, variables={"rod": lognormal(0.1, 400)}) for each in (fewer, actions)
    )
    assert after.resistance <= before.resistance + 1e-3


@pytest.mark.parametrize(
    ("parts", "how", "deviation"),
    [
        ([25] * 4, None, 10),
        ([25] * 4, "independently", 5),
        ([90, 90, -80], None, math.hypot(18, 8)),
        ([90, 90, -80], "together", 10),
    ],
)
def test_permanent_actions_that_add_up_vary_together(parts, how, deviation):
    actions = {f"g{i}": action("permanent", N) for i, N in enumerate(parts)}
    found = check(actions, 130, 1000, parameters=how and {"permanent_actions": how})
    assert found.resistance == pytest.approx(30 / deviation, rel=1e-4)


@pytest.mark.parametrize(
    ("parameters", "target"),
    [
        ({"reference_period": 1}, stats.norm.ppf(stats.norm.cdf(3.8) ** (1 / 50))),
        ({"reference_period": 100}, 3.8),
        (
            {"reference_period": 1, "beta_target": {"CC3": 5.2}},
            stats.norm.ppf(stats.norm.cdf(3.8) ** (1 / 50)),
        ),
        ({"reference_period": 1, "beta_target": 4.2}, 4.2),
        (
            {"reference_period": 5, "beta_target": 3, "target_period": 20},
            stats.norm.ppf(stats.norm.cdf(3) ** (1 / 4)),
        ),
    ],
)
def test_the_target_is_for_the_period_of_the_loads(parameters, target):
    found = check({"s": action("snow", 100)}, parameters=parameters)
    assert found.effect == pytest.approx(target)


def test_a_profile_that_gives_both_keeps_its_target(tmp_path):
    own = 'extends = "en1992"\n[parameters]\nbeta_target = 4.7\nreference_period = 1'
    (tmp_path / "yearly.toml").write_text(own)
    assert check({"s": action("snow", 100)}, code=str(tmp_path / "yearly.toml")).effect == 4.7


@pytest.mark.parametrize(("years", "then"), [(100, 1), (1, 0.1)])
def test_a_profiles_target_is_converted_from_its_own_period(tmp_path, years, then):
    own = f'extends = "en1992"\n[parameters]\nbeta_target = 4\nreference_period = {years}'
    (tmp_path / "own.toml").write_text(own)
    keys = {"code": str(tmp_path / "own.toml"), "parameters": {"reference_period": then}}
    found = check({"s": action("snow", 100)}, **keys)
    assert found.effect == pytest.approx(stats.norm.ppf(stats.norm.cdf(4) ** (then / years)))


def test_a_deviation_in_per_cent_suits_only_a_factor():
    law = {"distribution": "normal", "sd": "10 %"}
    actions = {"g": action("permanent", 200)}
    assert "variables.rod.sd" in fault(check, actions, variables=LAWS | {"rod": law | {"mean": 2}})
    found = check(actions, variables=LAWS | {"g": law | {"mean": 1}}, weld=1000)
    assert found.resistance == pytest.approx(50 / 20, rel=1e-4)
    keys = {"limit_state": "R - 1", "method": "form"}
    assert "R.sd" in fault(study, "reliability", variables={"R": law | {"mean": 2}}, **keys)
    found = study("reliability", variables={"R": law | {"mean": 1.9}}, **keys)
    assert found.values["beta"] == pytest.approx(9, rel=1e-4)


def test_a_period_or_an_exception_that_does_nothing_is_named():
    extra = {"period": 5, "not_for": ["E"]}
    laws = FIXED | {"rod": lognormal(0.1, 250) | extra, "imposed": NORMAL | extra}
    raw = case(base={"kind": "hanger"}, actions={"q": action("imposed", 50)}, variables=laws)
    found = result(raw | {"options": {"method": "form"}}, RODS, format="reliability-index")
    keys = [path for path in found.unused if path.count(".") == 2]
    assert keys == ["variables.rod.not_for", "variables.rod.period"]


def test_an_option_of_no_format_that_a_study_uses_is_named():
    keys = {
        "member": {"kind": "hanger"},
        "options": {"gamma_Rd": 1.2, "V_R": 0.1, "method": "form"},
    }
    keys |= {"actions": {"g": action("permanent", 50), "s": action("snow", 50)}, "variables": LAWS}
    found = study("calibration", RODS, code="en1992", load_ratios=[0.5], **keys)
    assert any(text.startswith("given, and not used: options.V_R") for text in found.warnings)
    assert any("gamma_Rd is for numerical models" in text for text in found.warnings)


@pytest.mark.parametrize("own", [None, "store", "imposed_E", "imposed"])
def test_storage_needs_a_distribution_of_its_own(own):
    variables = FIXED | ({own: NORMAL} if own else {})
    found = check({"store": action("imposed", 125, category="E")}, variables=variables)
    if own:
        assert found.resistance == pytest.approx(5, rel=1e-4)
    else:
        assert (found.verdict, "variables.store" in found.reason) == ("not-verified", True)


def floor(t_ref=1, category="B", format="reliability-index", **keys):
    actions = {"dead": {"type": "permanent", "q": 4}}
    actions["use"] = {"type": "imposed", "category": category, "q": 3}
    raw = FLOOR | {"member": FLOOR["member"] | {"t_ref": t_ref}, "actions": actions}
    raw |= {"checks": ["energy-balance"], "options": {"method": "form"}, **keys}
    return result(raw, format=format).checks["energy-balance"]


def test_a_floors_loads_cover_the_period_of_its_target():
    # The greatest of four Gumbel values is Gumbel, moved by ln 4 times the scale.
    mean = 0.2 + math.log(4) * 0.22 * math.sqrt(6) / math.pi
    longer = {"use": {"distribution": "gumbel", "mean": mean, "sd": 0.22}}
    year, twenty = floor().values, floor(20).values
    assert twenty["beta"] == pytest.approx(floor(variables=longer).resistance, rel=1e-4)
    assert floor(5).values["beta"] == year["beta"]
    assert stats.norm.sf(twenty["beta_t"]) == pytest.approx(20 * stats.norm.sf(year["beta_t"]))


def test_a_longer_period_does_not_turn_a_fail_into_a_pass():
    raw = FLOOR | {"checks": ["energy-balance"], "options": {"method": "form"}}
    year, thirty = (
        result(
            raw | {"member": FLOOR["member"] | {"tie_scale": 1.25, "t_ref": t_ref}},
            format="reliability-index",
        ).checks["energy-balance"]
        for t_ref in (1, 30)
    )
    assert thirty.values["beta"] > thirty.values["beta_t"]
    assert (thirty.verdict, thirty.resistance) == ("fail", year.resistance)


def test_a_longer_period_does_not_ease_a_format_with_design_loads():
    assert floor(20, format="ecov").resistance == floor(format="ecov").resistance


def test_a_target_that_admits_half_of_all_floors_is_void():
    small = {"removed_column": "corner", "edge_restraint": True, "storeys_above": 1}
    member = FLOOR["member"] | small | {"girder_span": 6000, "slab_span": 6000, "t_ref": 39}
    assert "as often as not" in floor(member=member).reason


def test_the_papers_imposed_load_is_that_of_homes_and_offices():
    assert "category D" in floor(category="D").reason


def test_only_the_ties_have_the_ties_uncertainty():
    hit = {"hit": action("accidental", 100)}
    own = hangers(
        model("rod", uncertainty=tiebar.plugin.ModelUncertainty(mean=1, cov=0.25, source=""))
    )
    raw = case({"rod": 200}, base={"kind": "hanger"}, actions=hit, code="sp5.03.01")
    raw |= {
        "variables": {"theta_E": ONE, "rod": ONE | {"value": 200}},
        "options": {"method": "form"},
    }
    sigma = math.sqrt(math.log(1 + 0.25**2))
    found = result(raw, own, format="reliability-index").checks["rod"]
    assert found.resistance == pytest.approx(math.log(2) / sigma - sigma / 2, rel=1e-4)


def test_a_floor_is_calibrated_to_its_own_target():
    keys = {key: FLOOR[key] for key in ("code", "member", "actions")}
    keys |= {"checks": ["energy-balance"], "load_ratios": [0.3], "options": {"method": "form"}}
    assert study("calibration", **keys).values["target"] == pytest.approx(floor().effect)


def test_no_optimum_rests_on_the_wrong_distribution():
    raw = tomllib.loads(REGISTRY._examples()["flat-slab-optimum"].read_text())
    raw["actions"]["store"] = {"type": "imposed", "category": "E", "q": 5}
    raw.get("variables", {}).pop("imposed", None)
    assert "category E" in fault(tiebar.run, raw)


def test_a_study_names_a_distribution_that_no_trial_reads():
    keys = {key: FLOOR[key] for key in ("code", "member", "actions")}
    keys |= {"checks": ["energy-balance"], "load_ratios": [0.3], "options": {"method": "form"}}
    found = study("calibration", variables={"snow": NORMAL, "theta_E": ONE}, **keys)
    assert "given, and not used: variables.snow" in found.warnings


def test_a_permanent_load_that_helps_varies_apart_from_one_that_harms():
    """Friction: the resistance to V is the rod plus N. At failure their margin is linear."""
    slides = hangers(model("rod", lambda x, code, calc: x.rod + x.N, resists=("V",)))
    actions = {"above": action("permanent", 100), "fill": action("permanent", 0, V=150)}
    raw = case(
        base={"kind": "hanger"}, actions=actions, variables=FIXED, options={"method": "form"}
    )
    found = result(raw, slides, format="reliability-index").checks["rod"]
    assert found.resistance == pytest.approx(50 / math.hypot(10, 15), rel=1e-4)


def test_storage_does_not_share_the_users_distribution_for_offices():
    actions = {"store": action("imposed", 50, category="E"), "office": action("imposed", 50)}
    assert "category E" in check(actions).reason


@pytest.mark.parametrize(("mean", "refused"), [(100, True), ("nominal", False)])
def test_a_distribution_follows_the_field_that_is_designed(mean, refused):
    variables = {"rod": {"distribution": "normal", "mean": mean, "sd": 1}}
    raw = case(None, {"N": 50}, base={"kind": "hanger"}, variables=variables)
    raw |= {"format": "global-factor", "options": {"V_R": 0.1}}
    if refused:
        assert "would not follow" in fault(tiebar.design, raw, "rod", registry=RODS)
    else:
        solution = tiebar.design(raw, "rod", registry=RODS).values["solution"]
        assert solution == pytest.approx(50 * 1.06 * math.exp(0.304), rel=1e-4)


def test_an_effect_of_zero_adds_no_check():
    actions = {"g": {"type": "permanent", "M": 100, "V": 40, "T": 0}}
    raw = case({"links": {"bars": "2x8", "spacing": 200}}, actions=actions)
    found = result(raw | {"options": {"method": "form"}}, format="reliability-index")
    assert (found.verdict, "torsion" in found.checks) == ("pass", False)


@pytest.mark.parametrize("method", ["form", "importance", "design-points"])
@pytest.mark.parametrize("weld", [0, 1])
def test_a_reversal_that_little_resists_is_not_hidden_by_another_failure(weld, method):
    actions = {"g": action("permanent", 100), "w": action("wind", -55)}
    found = check(actions, 140, weld, options={"method": method})
    assert found.resistance == pytest.approx((45 + weld) / math.hypot(10, 11), abs=0.03)


def test_a_resistance_that_drops_when_another_effect_reverses():
    """It fails under V if N reverses and theta_R is low as well, which are independent."""
    drops = model("rod", lambda x, code, calc: x.rod / (1 + (x.N < 0)), resists=("V",))
    actions = {"g": action("permanent", 100, V=40), "w": action("wind", -70)}
    variables = LAWS | {"permanent": ONE, "theta_R": lognormal(0.2)}
    raw = case(base={"kind": "hanger"}, actions=actions, variables=variables, checks=["rod"])
    found = result(raw, hangers(drops), format="reliability-index").checks["rod"]
    chance = stats.norm.sf(30 / 14) * stats.norm.cdf(math.log(0.8) / 0.2)
    assert found.resistance == pytest.approx(stats.norm.isf(chance), abs=0.03)


def test_an_accidental_action_has_no_place_in_a_load_ratio():
    actions = FLOOR["actions"] | {"blast": {"type": "accidental", "q": 1}}
    assert "actions.blast" in fault(study, "calibration", member=FLOOR["member"], actions=actions)


def test_permanent_actions_may_cancel():
    actions = {"left": action("permanent", 40), "right": action("permanent", -40)}
    variables = LAWS | {"theta_R": lognormal(1e-3)}
    found = check(actions, 20, 20, variables, options={})
    assert found.resistance == pytest.approx(
        stats.norm.isf(2 * stats.norm.sf(20 / 32**0.5)), abs=0.03
    )


@pytest.mark.parametrize(("uplift", "verdict"), [(-40, "pass"), (-60, "not-verified")])
def test_what_the_model_cannot_judge_counts_as_a_failure(uplift, verdict):
    def pulled(x, code, calc):
        calc.require(x.N > 0, "it is pushed")
        return x.rod

    actions = {"g": action("permanent", 100), "w": action("wind", uplift)}
    raw = case({"rod": 200}, base={"kind": "hanger"}, actions=actions, variables=LAWS)
    found = result(raw, hangers(model("rod", pulled)), format="reliability-index").checks["rod"]
    assert found.verdict == verdict
    assert found.values["beta"] == pytest.approx(
        (100 + uplift) / math.hypot(10, uplift / 5), abs=0.03
    )


def test_the_optimum_sees_a_resistance_that_drops_at_a_reversal():
    """Its beta is the distance to the corner where N has reversed and theta_R is low."""
    drops = model("rod", lambda x, code, calc: x.rod / (1 + (x.N < 0)), resists=("V",))
    keys = {"actions": {"g": action("permanent", 100, V=40), "w": action("wind", -70)}}
    keys |= {"variables": LAWS | {"permanent": ONE, "theta_R": lognormal(0.2)}, "checks": ["rod"]}
    keys |= {"member": {"kind": "hanger"}, "vary": {"rod": {"values": [100]}}, "icaf": 1, "swtp": 1}
    keys |= {"area": "1", "cost": "rod", "demolition": "0", "discount_rate": 0.04}
    found = study("optimum", hangers(drops), code="en1992", **keys).values["beta_checks"]["rod"]
    assert found == pytest.approx(math.hypot(30.3 / 14, math.log(0.8) / 0.2), abs=0.02)


def little_push(x, code, calc):
    calc.require(x.N > -60, "it is pushed")
    return x.rod


# In the first the medians push already, so that failure lies on their own side of the reversal.
@pytest.mark.parametrize("uplift", [-110, -90])
@pytest.mark.parametrize("method", ["form", "design-points"])
def test_a_push_that_the_model_cannot_judge_is_not_hidden_by_the_pull(uplift, method):
    keys = {"actions": {"g": action("permanent", 100), "w": action("wind", uplift)}}
    keys |= {"variables": LAWS, "options": {"method": method}, "format": "reliability-index"}
    raw = case({"rod": 140}, base={"kind": "hanger"}, **keys)
    found = result(raw, hangers(model("rod", little_push))).checks["rod"]
    assert found.verdict == "not-verified"
    beta = (160 + uplift) / math.hypot(10, uplift / 5)
    assert found.values["beta"] == pytest.approx(beta, abs=0.03)


@pytest.mark.parametrize("uplift", [-110, -90])
def test_the_optimum_sees_a_push_that_the_model_cannot_judge(uplift):
    keys = {"actions": {"g": action("permanent", 100), "w": action("wind", uplift)}}
    keys |= {"variables": LAWS, "checks": ["rod"], "member": {"kind": "hanger"}}
    keys |= {"vary": {"rod": {"values": [140]}}, "icaf": 1, "swtp": 1}
    keys |= {"area": "1", "cost": "rod", "demolition": "0", "discount_rate": 0.04}
    found = study("optimum", hangers(model("rod", little_push)), code="en1992", **keys)
    beta = (160 + uplift) / math.hypot(10, uplift / 5)
    assert found.values["beta_checks"]["rod"] == pytest.approx(beta, abs=0.03)


def test_the_period_of_a_target_has_no_distribution():
    raw = FLOOR | {"variables": {"t_ref": lognormal(0.1, 30)}}
    assert "variables.t_ref" in fault(tiebar.check, raw, format="adjusted")


def test_a_distribution_that_no_model_reads_is_named():
    keys = {"variables": LAWS | {"weld": lognormal(0.1)}, "options": {"method": "form"}}
    raw = case(base={"kind": "hanger"}, actions={"g": action("permanent", 50)}, **keys)
    assert "variables.weld" in result(raw, hangers(model("rod")), format="reliability-index").unused


def test_a_theta_R_below_zero_resists_nothing():
    """theta_R 250 - 10 is normal."""
    theta = {"theta_R": {"distribution": "normal", "mean": 1, "sd": 0.3}, "permanent": ONE}
    found = check({"g": action("permanent", 10)}, 250, 250, LAWS | theta, options={})
    assert found.resistance == pytest.approx(240 / 75, abs=0.03)


def optimum_beta(function, actions, variables):
    keys = {"actions": actions, "variables": variables, "member": {"kind": "hanger"}}
    keys |= {"vary": {"rod": {"values": [200]}}, "icaf": 1, "swtp": 1, "checks": ["rod"]}
    keys |= {"area": "1", "cost": "rod", "demolition": "0", "discount_rate": 0.04}
    return study("optimum", hangers(model("rod", function)), code="en1992", **keys).values


def test_the_optimum_sees_a_load_that_reverses_by_itself():
    laws = LAWS | {"permanent": {"distribution": "normal", "mean": 1, "sd": 0.3}}
    found = optimum_beta(lambda x, *_: (x.N > 0) * x.rod, {"g": action("permanent", 50)}, laws)
    assert found["beta_50"] == pytest.approx(1 / 0.3, abs=0.05)


def test_the_optimum_sees_a_step_in_the_resistance():
    laws = LAWS | {"weld": lognormal(0.1, 100)}
    actions = {"g": action("permanent", 120)}
    found = optimum_beta(lambda x, *_: np.where(x.weld > 135, 1, x.rod), actions, laws)
    assert found["beta_50"] == pytest.approx(math.log(1.35) / 0.1, abs=0.05)


def test_a_study_names_a_distribution_that_no_model_reads_and_idle_weights():
    keys = {"member": {"kind": "hanger"}, "options": {"method": "form"}, "weights": [1]}
    keys["actions"] = {"g": action("permanent", 50), "s": action("snow", 50)}
    keys["variables"] = {"rod": lognormal(0.1, 100), "weld": lognormal(0.1), "theta_R": ONE}
    found = study("calibration", hangers(model("rod")), code="en1992", load_ratios=[0.5], **keys)
    idle = {"given, and not used: variables.weld", "given, and not used: weights"}
    assert idle <= set(found.warnings)


@pytest.mark.parametrize(("own", "said"), [({}, True), ({"period": 50}, False)])
def test_a_reference_period_that_does_not_reach_a_load_is_named(own, said):
    keys = {"variables": LAWS | {"snow": NORMAL | own}, "options": {"method": "form"}}
    keys |= {"parameters": {"reference_period": 100}, "member": {"kind": "hanger"}}
    keys["actions"] = {"g": action("permanent", 30), "s": action("snow", 30)}
    checked = result({"code": "en1992"} | keys, RODS, format="reliability-index")
    studied = study("calibration", RODS, code="en1992", load_ratios=[0.5], **keys)
    text = "variables.snow has no `period`, so reference_period does not change it"
    assert (text in checked.warnings, text in studied.warnings) == (said, said)


def test_the_study_of_a_limit_state_names_what_it_does_not_use():
    keys = {"limit_state": "2 - E", "method": "form", "reference_period": 50}
    idle = study("reliability", variables={"E": NORMAL}, seed=1, code="en1992", **keys)
    assert "given, and not used: code, reference_period, seed" in idle.warnings
    used = study("reliability", variables={"E": NORMAL | {"period": 1}}, **keys)
    assert not any("not used" in text for text in used.warnings)


def test_a_floor_that_passes_shows_the_worse_of_its_two_periods():
    member = FLOOR["member"] | {"tie_scale": 2}
    year, thirty = (floor(member=member | {"t_ref": t_ref}) for t_ref in (1, 30))
    assert thirty.values["beta_t"] / thirty.values["beta"] < year.utilisation < 1
    assert thirty.utilisation == year.utilisation
