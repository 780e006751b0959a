"""The settings of the searches for failure, and the edges of the rules on scatter.

Each member is made so that one start, step or threshold decides its result. Expected values are
closed forms of normal and lognormal variables, or scipy's distributions and minimisation.
"""

import math

import numpy as np
import pytest
from scipy import optimize, stats

import tiebar
from study_support import FIXED, by_form, check, hanger, lognormal, normal
from support import case, result
from tiebar.plugin import Limit
from tiebar.reliability import DesignPoint, LimitState, distribution, estimate

TAIL = stats.norm.sf
LOW, HIGH = stats.norm(100, 10).ppf([0.05, 0.95])


# FORM on the scenarios of a member


@pytest.mark.parametrize("sense", [1, -1])
def test_a_scenario_counts_if_it_loads_the_member_within_five_deviations(sense):
    """Snow overloads the rod. Without it, 2 % of the rod is used `reach` deviations into a tail."""
    laws = {"wind": normal(1, 0.4), "snow": normal(1, 0.2), "theta_R": lognormal(1e-6)}

    def scenarios(reach):
        size = 2 / (0.5 + 0.4 * reach)
        loads = {"dead": {"N": (0.5 - sense) * size}, "gust": {"type": "wind", "N": sense * size}}
        loads["drift"] = {"type": "snow", "N": 110}
        return by_form(None, laws, **loads).values["scenarios"]

    assert scenarios(4.98) == scenarios(5.02) + 1


# The margins are of the rod, the weld and the load, each in deviations from its mean. In most, the
# slope at the medians leads to a farther failure.
STARTS = {
    "a low variable": (lambda r, w, s: np.minimum((6 - s) / 5, 3.5 + r), 3.5),
    "a high variable": (lambda r, w, s: np.minimum((6 - s) / 5, 3.5 - r), 3.5),
    "a low variable under a raised load": (
        lambda r, w, s: np.minimum((6 + w) / 5, 1.2 * (4 + 0.96 * r - 0.28 * s)),
        4,
    ),
    "the third worst tail": (lambda r, w, s: np.minimum((5 - abs(r)) / 10, (4 + w) / 4), 4),
    "the load's tail, though three are worse": (
        lambda r, w, s: np.minimum((6 - np.maximum(abs(r), w)) / 5, np.maximum(4 - s, -1)),
        4,
    ),
    "far out in the load": (lambda r, w, s: np.minimum((8 + w) / 10, 3 * (6.5 - s)), 6.5),
    "the medians alone": (lambda r, w, s: np.where(r**2 + w**2 + s**2 < 1, 0.5 + r, 1), 0.5),
}


@pytest.mark.parametrize(("margin", "beta"), STARTS.values(), ids=STARTS)
def test_form_starts_at(margin, beta):
    def resistance(x, code, calc):
        return x.N * np.exp(margin(*(value / 10 - 10 for value in (x.rod, x.weld, x.N))))

    laws = {"rod": normal(100, 10), "weld": normal(100, 10), "fill": normal(1, 0.1)}
    assert by_form(resistance, laws, fill={"N": 100}).resistance == pytest.approx(beta, rel=1e-4)


def test_a_skewed_load_does_not_turn_the_start_away_from_a_reversal():
    """A push of 10 fails it. The fill has a long upper tail, but cannot fall below zero."""
    laws = {"dead": normal(1, 0.2), "fill": lognormal(1)}
    loads = {"dead": {"N": 100}, "fill": {"N": 10}}
    found = by_form(lambda x, code, calc: np.where(x.N > 0, 1e4, 10), laws, **loads)
    nearest = optimize.minimize_scalar(lambda u: math.hypot(u, (110 + 10 * math.exp(u)) / 20))
    assert found.resistance == pytest.approx(nearest.fun, rel=1e-4)


# A resistance that jumps where a load effect reverses


def pulled_only(x, code, calc):
    return np.where(x.N > 0, 1e3, 0)


@pytest.mark.parametrize(("uplift", "sigma"), [(50, 0.2), (10, 0.5)])
def test_the_reversal_by_a_skewed_load_is_located(uplift, sigma):
    loads = {"dead": {"N": 100}, "lift": {"N": -uplift}}
    found = by_form(pulled_only, {"lift": lognormal(sigma)}, **loads)
    assert found.values["beta"] == pytest.approx(math.log(100 / uplift) / sigma, abs=0.01)


def reversing_at(turn, function, **laws):
    """The index under V = 40. N is 10 times the deviations that the lift lacks to `turn`."""
    loads = {"dead": {"N": 50 + 10 * turn, "V": 40}, "lift": {"N": -50}}
    return by_form(function, laws | {"lift": normal(1, 0.2)}, "V", **loads).resistance


def test_a_far_reversal_counts_where_form_finds_nothing():
    assert reversing_at(6.9, pulled_only) == pytest.approx(6.9, abs=0.01)


@pytest.mark.parametrize(("onward", "aside"), [(1, 0), (0, 1), (1, 1)])
def test_failure_beyond_a_reversal_is_sought_in_three_directions(onward, aside):
    """It fails in a corner, some deviations on with the lift and some aside to a weaker rod.

    Elsewhere the resistance falls as N rises, so FORM goes against the lift. The trials lie 15 %
    apart, which bounds how far the corner is overshot.
    """

    def resistance(x, code, calc):
        corner = (x.N + 10 * onward < 0) & (x.rod < (100 - 10 * aside if aside else np.inf))
        return np.where(corner, 1, x.rod + 40 - np.maximum(x.N, -30))

    found = reversing_at(3, resistance, rod=normal(100, 10))
    assert math.hypot(3 + onward, aside) <= found
    assert found <= math.hypot(3.01 + 1.15 * onward, 1.15 * aside)


def test_without_a_design_point_the_way_aside_is_to_a_poorer_model():
    """Once N has reversed it resists 50, which fails where theta_R is below 0.8."""
    found = reversing_at(
        3.5, lambda x, code, calc: np.where(x.N > 0, 2 * x.V, 50), theta_R=lognormal(0.2)
    )
    aside = math.log(0.8) / 0.2
    assert math.hypot(3.5, aside) <= found <= math.hypot(3.51, 1.15 * aside)


# The method `design-points`. Among 20 variables every widened sample lies far out.

NAMES = [f"u{i}" for i in range(20)]


def sampled(function, samples, cov=0.05, near=(), seed=0):
    laws = dict.fromkeys(NAMES, distribution("normal", mean=0, sd=1))
    state = LimitState(lambda x: function(np.array([x[name] for name in NAMES])), laws)
    keys = {"samples": samples, "target_cov": cov, "near": near, "seed": seed}
    return estimate(state, "design-points", threads=1, **keys)


@pytest.mark.parametrize("sense", [1, -1])
def test_a_narrow_failure_along_an_axis_is_found(sense):
    """It needs the sum of the others' squares, which is chi-squared, to be under 45."""

    def margin(u):
        narrow = np.where((u[2:] ** 2).sum(axis=0) < 45, 100 * (5 - sense * u[1]), 1)
        return np.minimum((6.5 - u[0]) / 10, narrow)

    found, pf = sampled(margin, 20_000), TAIL(6.5) + TAIL(5) * stats.chi2.cdf(45, 18)
    assert found.pf == pytest.approx(pf, rel=0.15, abs=0)
    assert [point.beta for point in found.design_points] == pytest.approx([5, 6.5], rel=1e-4)


def test_a_corner_that_the_caller_knows_is_sampled():
    corner = dict.fromkeys(NAMES, 0.0) | dict.fromkeys(NAMES[1:4], 2.5)
    near = [DesignPoint(2.5 * 3**0.5, corner, {})]
    found = sampled(
        lambda u: np.where(u[1:4].min(axis=0) >= 2.5, -1, 5.5 - u[0]), 40_000, 0.04, near
    )
    assert found.pf == pytest.approx(TAIL(5.5) + TAIL(2.5) ** 3, rel=0.15, abs=0)


def test_a_step_opposite_the_design_point_is_met_by_the_wide_samples():
    found = sampled(lambda u: np.where(u[:4].sum(axis=0) < -2 * 4, -1, 5.5 - u[0]), 400_000, 0.02)
    assert found.pf == pytest.approx(TAIL(4) + TAIL(5.5), rel=0.15, abs=0)


# Characteristic values

SCATTERED = {"rod": normal(100, 10), "weld": normal(100, 10)}


def at_characteristic(function, N=10, laws=("rod",), **keys):
    variables = {name: SCATTERED[name] for name in laws}
    registry = hanger(function, **keys)
    return check(registry, "characteristic", variables, {"N": N}, options={"gamma_R": 1})


@pytest.mark.parametrize(("harm", "value"), [(0.99e-6, LOW), (1.01e-6, HIGH)])
def test_the_upper_value_is_taken_if_it_harms_by_a_millionth(harm, value):
    found = at_characteristic(lambda x, code, calc: 100 / (1 + harm * (x.rod > 100)))
    assert found.values["rod_char"] == pytest.approx(value)


@pytest.mark.parametrize("outside", [False, True])
def test_each_of_two_variables_goes_to_its_upper_value(outside):
    keys = {"laws": SCATTERED, "outside": outside, "more": {"repeatable": True}}
    found = at_characteristic(lambda x, code, calc: 500 - x.rod - 2 * x.weld, **keys)
    assert found.resistance == pytest.approx(500 - 3 * HIGH)


def test_two_upper_values_that_harm_only_apart_are_not_taken_together():
    def mismatch(x, code, calc):
        return 200 - abs(x.rod - x.weld) - x.rod / 10

    found = at_characteristic(mismatch, laws=SCATTERED)
    assert found.resistance == pytest.approx(200 - (HIGH - LOW) - HIGH / 10)


def test_the_worse_side_is_that_at_the_load_that_fails_the_member():
    found = at_characteristic(
        lambda x, code, calc: np.where(x.N < 50, x.rod, 200 - x.rod), load_dependent=True
    )
    assert found.resistance == pytest.approx(200 - HIGH)


@pytest.mark.parametrize(
    "function",
    [
        pytest.param(lambda x, code, calc: np.where(x.rod < 100, 2 * x.N, 5), id="never fails"),
        pytest.param(lambda x, code, calc: Limit(x.N, 5, applies=x.rod > 90), id="does not apply"),
    ],
)
def test_the_upper_value_is_tried_where_the_lower_gives_no_failure(function):
    found = at_characteristic(function, load_dependent=True)
    assert (found.verdict, found.resistance) == ("fail", pytest.approx(5))


@pytest.mark.parametrize(("share", "verdict"), [(0.999, "not-verified"), (1.001, "fail")])
def test_an_upper_value_without_a_result_stops_a_pass_but_hides_no_failure(share, verdict):
    def known_if_weak(x, code, calc):
        calc.require(x.rod < 110, "it is not known")
        return x.rod

    assert at_characteristic(known_if_weak, share * LOW, load_dependent=True).verdict == verdict


WALL = {"kind": "external", "unit": "kN", "concrete": "C30/37", "steel": "B500B"}
GIVEN = {"a": 40, "f_c": 30, "f_y": 500}


def wall(member, variables=None):
    keys = {"format": "characteristic", "options": {"gamma_R": 1}, "variables": variables}
    return case(member, {"E": 10}, base=WALL, **keys)


@pytest.mark.parametrize(
    ("name", "undercut", "words"),
    [
        ("a", 0.0749, None),
        ("a", 0.0751, "no 5 % value"),
        ("a", 0.99, "no 5 % value"),
        ("f_c", 0.0749, None),
        ("f_c", 0.0751, "Give f_c its 5 % value"),
        ("f_c", 0.95, "Give f_c its 5 % value"),
        ("f_y", 0.95, "Give f_y its 5 % value"),
    ],
)
def test_a_given_result_stands_for_a_value_in_the_lowest_7_5_percent(name, undercut, words):
    law = normal(GIVEN[name] - 2 * stats.norm.ppf(undercut), 2)
    raw = wall({"results": {"characteristic": 80}, "values": {"a": 40}}, {name: law})
    found = result(raw).checks["resistance"]
    assert found.verdict == ("not-verified" if words else "pass")
    assert not words or words in found.reason


def test_an_outside_solver_is_asked_only_about_a_variable_of_unknown_sense():
    member = {"command": ["solver"], "values": {"a": 100, "P": 100}, "unfavourable": ["P"]}
    runs = tiebar.plan(wall(member, dict.fromkeys("aP", normal(100, 10)))).values["runs"]
    points = sorted((run["a"], run["P"], run["f_c [MPa]"], run["f_y [MPa]"]) for run in runs)
    assert np.unique(points, axis=0) == pytest.approx(
        np.array([[a, HIGH, 30, 500] for a in (LOW, HIGH)])
    )


# Strengths that have no scatter

ROD = {"rod": lognormal(0.1, 100)}


def reason(function, variables=ROD, **keys):
    """Why a format without partial factors verifies nothing, or else the verdict."""
    found = check(
        hanger(function, **keys), "global-factor", variables, {"N": 10}, options={"samples": 20}
    )
    return found.reason or found.verdict


@pytest.mark.parametrize(
    ("name", "unit", "strength"),
    [
        *((name, "", True) for name in ("fct", "tau_b", "sigma_y", "R_bt")),
        *((name, "MPa", False) for name in ("E_w", "sigma_cp", "stress")),
        ("glue", "MPa", True),
        ("fill", "", False),
    ],
)
def test_a_strength_is_known_by_its_name(name, unit, strength):
    found = reason(lambda x, code, calc: x.rod + x[name], more={name: 3.0}, units={name: unit})
    assert found.endswith(f"Give variables.{name}" if strength else "pass")


@pytest.mark.parametrize(
    ("name", "varied", "excused"),
    [
        ("f_ctk", "f_ct", True),
        ("f_ctk", "f_c", True),
        ("f_ct", "f_c", False),
        ("f_ctk", "f_y", False),
    ],
)
def test_only_a_grade_is_excused_by_its_strength(name, varied, excused):
    keys = {"variables": {varied: lognormal(0.1, 100)}, "more": {name: 3.0, varied: 100.0}}
    found = reason(lambda x, code, calc: x[varied] + x[name], **keys)
    assert found.endswith("pass" if excused else f"Give variables.{name}")


def test_a_strength_that_the_model_does_not_read_needs_no_scatter():
    assert reason(None, more={"f_t": 3.0}) == "pass"


def test_an_outside_solver_is_taken_to_read_every_strength():
    raw = wall({"results": {"mean": 90, "characteristic": 80}, "values": {"f_t": 3}})
    found = result(raw | {"options": {}}, format="ecov").checks["resistance"]
    assert found.reason.endswith("Give variables.f_t")


def test_the_search_for_lost_factors_asks_no_run_of_an_outside_solver():
    runs = tiebar.plan(wall({}) | {"options": {}}, format="ecov").values["runs"]
    assert sorted(run["run"] for run in runs) == ["characteristic", "mean"]


def assert_lost(found, lost):
    assert found.startswith("this format drops gamma_c" if lost else "pass")


@pytest.mark.parametrize(("level", "lost"), [(0.98, False), (1.02, True)])
def test_a_factor_is_lost_if_a_hundredth_more_of_it_takes_a_ten_millionth(level, lost):
    part = level * 1e-7 * 100 / (1 / 1.5 - 1 / 1.515)
    assert_lost(reason(lambda x, code, calc: x.rod + part / code.gamma_c), lost)


@pytest.mark.parametrize(("change", "lost"), [(0.0099, True), (0.0101, False)])
def test_a_part_is_fixed_if_it_keeps_99_percent_as_the_strength_falls_a_thousandfold(change, lost):
    power = math.log(1 - change) / math.log(1e-3)
    assert_lost(reason(lambda x, code, calc: x.weld * x.rod**power / code.gamma_c), lost)


@pytest.mark.parametrize(("change", "lost"), [(1.0e-5, True), (1.03e-5, False)])
def test_a_model_that_raises_without_strength_is_judged_near_its_usual_values(change, lost):
    """A hundredth more of the rod alters the resistance by `change`, and the next by 1 % less."""

    def resistance(x, code, calc):
        if np.any(x.rod < 1):
            raise ValueError("too weak")
        return x.weld * x.rod ** (change / math.log(1.01)) / code.gamma_c

    assert_lost(reason(resistance), lost)


def test_a_fixed_strength_that_governs_at_the_given_values_alone():
    weaker = {"rod": lognormal(0.1, 80)}
    assert_lost(reason(lambda x, code, calc: np.minimum(x.rod, 90) / code.gamma_c, weaker), True)


@pytest.mark.parametrize(("unit", "lost"), [("mm", True), ("mm2", True), ("kN", False)])
def test_the_scatter_of_a_size_does_not_stand_for_that_of_a_strength(unit, lost):
    assert_lost(reason(lambda x, code, calc: x.rod / code.gamma_c, units={"rod": unit}), lost)


@pytest.mark.parametrize(("fixed", "lost"), [(1.02, True), (1.0, False)])
def test_a_cap_that_goes_with_the_strengths_hides_no_fixed_part(fixed, lost):
    """A part of just over, or just under, a hundredth of the whole."""

    def capped(x, code, calc):
        return np.minimum(x.rod + fixed, 5 * x.rod) / code.gamma_c

    assert_lost(reason(capped), lost)


def test_a_strength_over_a_size_is_not_fixed():
    def ratio(x, code, calc):
        return 100 * x.rod / x.weld / code.gamma_c

    assert_lost(reason(ratio, SCATTERED, units={"weld": "mm"}), False)


def test_a_factor_whose_formula_needs_a_step_of_the_model_is_no_error():
    def resistance(x, code, calc):
        calc.let("wear", 0.1)
        return x.rod / code.gamma_c

    keys = {"parameters": {"gamma_c": "1.4 + wear"}}
    found = check(hanger(resistance), "ecov", ROD, {"N": 10}, **keys)
    assert found.values["R_m"] == pytest.approx(100 * math.exp(0.1**2 / 2))


def two_sided(x, code, calc):
    """With gamma_c = 1.5 the rod carries a pull of 66.7, and the fixed weld as great a push."""
    return np.where(x.N > 0, x.rod, x.weld) / code.gamma_c


@pytest.mark.parametrize(("share", "lost"), [(0.999, False), (1.001, True)])
def test_a_row_that_is_not_the_worst_needs_scatter_once_it_fails_with_its_factors(share, lost):
    keys = {"effects": {"pull": {"N": 68}, "push": {"N": -share * 100 / 1.5}}}
    found = check(hanger(two_sided), "global-factor", ROD, options={"samples": 20}, **keys)
    assert_lost(found.reason or found.verdict, lost)


def test_the_users_model_uncertainty_stands_for_a_lost_factor():
    laws = ROD | {"theta_R": lognormal(0.2)}
    found = by_form(two_sided, laws, dead={"N": -40})
    assert found.resistance == pytest.approx(math.log(100 / 40) / 0.2, rel=1e-4)


def test_the_worst_row_of_each_member_needs_scatter(tmp_path):
    partly_fixed = hanger(lambda x, code, calc: x.rod + (x.N < 0) * x.weld / code.gamma_c)
    (tmp_path / "m.csv").write_text("member,kind,N\npulled,hanger,60\npushed,hanger,-10\n")
    raw = {"code": "en1992", "members": str(tmp_path / "m.csv"), "variables": ROD}
    pulled, pushed = tiebar.check(raw, format="ecov", registry=partly_fixed).results
    assert pulled.verdict == "pass"
    assert_lost(pushed.checks["rod"].reason, True)


# Failures that the usual starts do not lead to


def sampled_index(variables, **loads):
    registry = hanger(lambda x, code, calc: np.where(x.N > 0, x.rod, 0))
    actions = {name: {"type": "permanent"} | effects for name, effects in loads.items()}
    return check(registry, "reliability-index", FIXED | variables, actions=actions).resistance


def test_a_scenario_that_two_loads_reverse_together_is_not_slight():
    laws = {"dead": normal(1, 0.1), "wind": normal(1, 0.2), "snow": normal(1, 0.1)}
    loads = {"dead": {"N": 100}, "gust": {"type": "wind", "N": -48}}
    loads["drift"] = {"type": "snow", "N": 6500}
    found = sampled_index(laws | {"rod": lognormal(0.05, 12000)}, **loads)
    assert found == pytest.approx(52 / math.hypot(10, 9.6), abs=0.03)


def test_a_reversal_by_a_heavy_tail():
    laws = {"wind": lognormal(0.9), "snow": normal(1, 0.1), "rod": lognormal(0.1, 310)}
    loads = {"gust": {"type": "wind", "N": -4}, "drift": {"type": "snow", "N": 100}}
    found = sampled_index(laws, dead={"N": 100}, **loads)
    assert found == pytest.approx(math.log(25) / 0.9, abs=0.03)


def test_a_load_that_reverses_by_itself():
    laws = {"dead": normal(1, 0.3), "snow": normal(1, 0.1), "rod": normal(480, 10)}
    found = sampled_index(laws, dead={"N": 100}, drift={"type": "snow", "N": 200})
    assert found == pytest.approx(1 / 0.3, abs=0.03)


BRANCHES = {
    "step": lambda u: np.where(u[:9].sum(axis=0) / 3 < -4, -1, 5.5 - u[0]),
    "steep": lambda u: np.minimum((5.5 - u[0]) / 10, 100 * (4 + u[1:5].sum(axis=0) / 2)),
}


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("margin", BRANCHES.values(), ids=BRANCHES)
def test_a_branch_that_only_far_samples_show(margin, seed):
    assert sampled(margin, 200_000, seed=seed).beta == pytest.approx(4, abs=0.05)


def test_two_upper_values_that_harm_only_together():
    found = at_characteristic(lambda x, code, calc: 200 - np.minimum(x.rod, x.weld), laws=SCATTERED)
    assert found.resistance == pytest.approx(200 - HIGH)


@pytest.mark.parametrize("members", [1, 70])
def test_the_load_factor_does_not_leap_over_a_pole(tmp_path, members):
    """It fails from 50 to 65, as before the pole of an amplifier, and again beyond 111."""
    rows = "".join(f"m{i},hanger,20\n" for i in range(members))
    (tmp_path / "m.csv").write_text(f"member,kind,N\n{rows}")
    raw = {"code": "en1992", "members": str(tmp_path / "m.csv"), "options": {"gamma_R": 1}}
    registry = hanger(
        lambda x, *_: np.where(abs(x.N - 57.5) < 7.5, 1, x.rod + x.N / 10), load_dependent=True
    )
    found = tiebar.check(raw, format="characteristic", registry=registry).results
    assert [each.checks["rod"].resistance for each in found] == pytest.approx([50] * members)


def test_form_does_not_leap_over_a_band_of_failure():
    """The load is 100 + 10 u. It fails from 133 to 139, and beyond 170."""

    def banded(x, code, calc):
        return np.where((x.N > 133) & (x.N < 139), 1, 170)

    assert by_form(banded, {"fill": normal(1, 0.1)}, fill={"N": 100}).resistance == pytest.approx(
        3.3, abs=0.01
    )


def sliding(cohesion, cap=math.inf):
    """A joint whose coefficient of friction is a hundredth of its rod."""

    def function(x, code, calc):
        return Limit(x.V, np.minimum(x.rod / 100 * x.N + cohesion, cap))

    return hanger(function, resists=("V", "N"), load_dependent=True)


@pytest.mark.parametrize("cohesion", [0, 10])
def test_the_uncertainty_of_a_model_of_friction_does_not_cancel(cohesion):
    """Only theta_R varies, so beta is that of its falling to V over the resistance."""
    keys = {
        "actions": {"g": {"type": "permanent", "N": 100, "V": 50}},
        "options": {"method": "form"},
    }
    laws = FIXED | {"rod": normal(100, 1e-6), "theta_R": normal(1, 0.15)}
    found = check(sliding(cohesion), "reliability-index", laws, **keys)
    assert found.resistance == pytest.approx((1 - 50 / (100 + cohesion)) / 0.15, rel=1e-3)


@pytest.mark.parametrize(
    ("V", "cap", "R"),
    [
        (99, math.inf, 140),
        (101, math.inf, 140),
        (139, math.inf, 140),
        (180, math.inf, 140),
        (120, 1000, 140),
        (99, 130, 130),
    ],
)
def test_friction_is_held_at_the_given_loads(V, cap, R):
    keys = {"options": {"gamma_R": 1.5}}
    found = check(sliding(40, cap), "characteristic", {}, {"N": 100, "V": V}, **keys)
    assert found.resistance == pytest.approx(R / 1.5)


def test_friction_is_held_in_every_sample():
    """R = 40 + rod, so its quantile is that of the rod."""
    found = check(
        sliding(40),
        "probabilistic",
        {"rod": normal(100, 5)},
        {"N": 100, "V": 90},
        options={"samples": 20_000},
    )
    assert found.resistance == pytest.approx((140 - 3.04 * 5) / 1.06, rel=2e-3)


def test_the_far_side_of_a_pole_is_no_design_point():
    """With N = 100 + 10 u, N (1 + 0.02 / (1 - N / 140)) reaches 180 just before the pole."""

    def stress(N):
        return N + 0.02 * N / (1 - N / 140)

    registry = hanger(lambda x, code, calc: Limit(stress(x.N), 180))
    keys = {"actions": {"fill": {"type": "permanent", "N": 100}}, "options": {"method": "form"}}
    laws = FIXED | {"fill": normal(1, 0.1), "theta_R": lognormal(1e-6)}
    first = optimize.brentq(lambda N: stress(N) - 180, 100, 140 - 1e-9)
    found = check(registry, "reliability-index", laws, **keys)
    assert found.resistance == pytest.approx((first - 100) / 10, abs=0.02)
