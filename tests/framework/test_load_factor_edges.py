"""The settings of the searches on a member: for its load factor, its index and its design.

Each member is made so that one setting decides its result. Expected values are closed forms: the
load at which a band of failure starts, the distance of a plane, or a law of friction at its load.
"""

import math

import attrs
import numpy as np
import pytest

import tiebar
from study_support import FIXED, check, hanger, hangers, lognormal, model, normal
from support import case, registry_with
from tiebar import fields
from tiebar.plugin import Effect, Limit, MemberKind, SafetyFormat

UNDIVIDED = {"gamma_R": 1}


@pytest.fixture
def resistances(tmp_path):
    """Give the resistance of a member for each pair of N and V, all in one table."""

    def run(registry, loads):
        rows = "".join(f"m{i},hanger,{N},{V}\n" for i, (N, V) in enumerate(loads))
        (tmp_path / "m.csv").write_text(f"member,kind,N,V\n{rows}")
        raw = {"code": "en1992", "members": str(tmp_path / "m.csv"), "options": UNDIVIDED}
        found = tiebar.check(raw, format="characteristic", registry=registry).results
        return [each.checks["rod"].resistance for each in found]

    return run


# A failure below the load factor that the search has found


def banded(x, code, calc):
    """It fails from 100 to 113.5, a little over an eighth in the logarithm, and beyond 9091."""
    return np.where((x.N > 100) & (x.N < 113.5), 1, 1e4 - x.N / 10)


def test_a_band_of_an_eighth_is_met_up_to_seventeen_times_the_load(resistances):
    loads = [(N, 0) for N in 100 / np.geomspace(1.01, 17.6, 60)]
    found = resistances(hanger(banded, load_dependent=True), loads)
    assert found == pytest.approx([100] * 60)


def test_the_members_before_it_do_not_hide_a_band(resistances):
    """The first 70 are loaded beyond the band."""
    found = resistances(hanger(banded, load_dependent=True), [(200, 0)] * 70 + [(50, 0)] * 3)
    assert found == pytest.approx([1e4 / 1.1] * 70 + [100] * 3)


@pytest.mark.parametrize(("first", "R"), [(63, 100), (64, 1e4 / 1.1)])
def test_a_band_is_sought_in_the_first_64_samples_and_if_met_in_all(first, R):
    found = []

    def verify(problem):
        rows = problem.take(np.zeros(70, dtype=np.intp))
        found.extend(50 * rows.load_factor({"rod": np.where(np.arange(70) < first, 0, 1)}))
        return problem.evaluate()

    def function(x, code, calc):
        return np.where(x.rod > 0, banded(x, code, calc), 1e4 - x.N / 10)

    own = SafetyFormat(name="trial", title="Trial", verify=verify)
    check(
        hangers(model("rod", function, load_dependent=True), safety_formats=[own]),
        "trial",
        {},
        {"N": 50},
    )
    assert found[69] == pytest.approx(R)


# Friction is held at the given loads, which are N = 100 and V = 90 unless told


def joint(law, **keys):
    def function(x, code, calc):
        return Limit(x.V, law(x, code))

    return hanger(function, resists=("V", "N"), load_dependent=True, **keys)


def capped(friction, **keys):
    """A joint with a cohesion of 40, whose load factor would take it to its cap of 1000."""
    return joint(lambda x, code: np.minimum(40 + friction(x, code), 1000), **keys)


def resistance(registry, variables=None, **keys):
    loads = {"N": 100, "V": 90}
    found = check(registry, "characteristic", variables or {}, loads, options=UNDIVIDED, **keys)
    return found.resistance


@pytest.mark.parametrize(("power", "held"), [(0.101, True), (0.099, False)])
def test_growth_that_doubles_as_the_loads_grow_a_thousandfold_has_no_end(power, held):
    R = 100 if held else 90 * (100 / 90) ** (1 / (1 - power))
    assert resistance(joint(lambda x, code: 100 * (x.N / 100) ** power)) == pytest.approx(R)


@pytest.mark.parametrize(("cap", "R"), [(2.1e5, 100), (1.9e5, 1000 / 9)])
def test_a_cap_under_twice_the_resistance_at_a_million_times_the_loads_is_an_end(cap, R):
    registry = joint(lambda x, code: np.minimum(10 * x.N**0.5, cap))
    assert resistance(registry) == pytest.approx(R)


def test_a_limit_on_the_ratio_of_two_loads_is_held():
    registry = hanger(
        lambda x, *_: Limit(x.V / (x.N + 40), 1), resists=("V", "N"), load_dependent=True
    )
    found = check(registry, "characteristic", {}, {"N": 100, "V": 120}, options=UNDIVIDED)
    assert found.utilisation == pytest.approx(120 / 140)


def test_friction_in_some_samples_holds_them_all():
    """A strong rod gives another law with the same resistance at the given loads: rod + 40."""
    registry = capped(lambda x, code: x.rod * np.where(x.rod < 100, x.N / 100, x.N**0.9 / 100**0.9))
    keys = {"options": {"samples": 500}}
    found = check(registry, "global-factor", {"rod": normal(100, 7)}, {"N": 100, "V": 90}, **keys)
    assert found.values["V_R"] == pytest.approx(7 / 140, rel=0.01)


@pytest.mark.parametrize(("unit", "R"), [("kN", 100), ("MPa", 100), ("kNm", 1000 / 9)])
def test_a_force_is_held_however_it_grows_and_a_moment_is_not(unit, R):
    def function(x, code, calc):
        return Limit(x.V, np.minimum(10 * np.maximum(x.N, 1) ** 0.5, 1000), unit)

    registry = hanger(function, resists=("V", "N"), load_dependent=True)
    assert resistance(registry) == pytest.approx(R)


@pytest.mark.parametrize(("own", "held"), [(0, True), (0.99, True), (1.01, False)])
def test_a_moment_that_only_the_loads_give_is_held(own, held):
    """A wall rocks at 1.25 N (1 - N / 500), which is 100 at the given N, and 0.9 N at N = 140."""

    def function(x, code, calc):
        return Limit(x.V, np.maximum(1.25 * x.N * (1 - x.N / 500), own), "kNm")

    registry = hanger(function, resists=("V", "N"), load_dependent=True)
    assert resistance(registry) == pytest.approx(100 if held else 126)


def taken_off(part, ratio=False):
    def function(x, code, calc):
        E = np.maximum(x.V - part(x.N, code.gamma_c), 0)
        return Limit(E / x.rod, 1) if ratio else Limit(E, x.rod)

    return hanger(function, resists=("V", "N"), load_dependent=True)


@pytest.mark.parametrize("format", ["ecov", "probabilistic", "reliability-index"])
@pytest.mark.parametrize("V", [40, 90])
def test_friction_that_is_taken_off_the_effect_is_not_verified(format, V):
    actions = {"g": {"type": "permanent", "N": 100, "V": V}}
    registry = taken_off(lambda N, gamma: N / gamma)
    found = check(registry, format, {"rod": normal(100, 7)}, actions=actions)
    assert found.verdict == "not-verified"
    assert "gamma_c" in found.reason
    assert "takes off the effect" in found.reason


@pytest.mark.parametrize(
    ("part", "ratio"),
    [
        (lambda N, gamma: N / 2, False),
        (lambda N, gamma: N * gamma / 2, False),
        (lambda N, gamma: N / np.where(gamma > 1.51, 3, 2), False),
        (lambda N, gamma: N / np.where(gamma > 1.49, 2, 1), False),
        (lambda N, gamma: -N / 2 * gamma, False),
        (lambda N, gamma: N / 2 / gamma, True),
    ],
)
def test_other_parts_of_an_effect_leave_it_verified(part, ratio):
    """No factor, one that helps, a threshold either side, a load that adds, and a ratio."""
    found = check(taken_off(part, ratio), "ecov", {"rod": normal(110, 7)}, {"N": 20, "V": 40})
    assert found.verdict == "pass"


def test_a_resistance_that_falls_at_the_given_loads_takes_the_whole_load_state():
    """R = 230 - N beyond N = 80, and 90 / theta_R meets it at theta_R = 190 / 230."""
    registry = joint(lambda x, code: np.minimum(x.rod - 30 + x.N, x.rod + 130 - x.N))
    laws = FIXED | {"rod": normal(100, 1e-6), "theta_R": normal(1, 0.1)}
    actions = {"g": {"type": "permanent", "N": 100, "V": 90}}
    found = check(registry, "reliability-index", laws, actions=actions, options={"method": "form"})
    assert found.resistance == pytest.approx((1 - 190 / 230) / 0.1, rel=1e-3)


def test_friction_that_starts_late_is_held():
    late = capped(lambda x, code: np.maximum(x.N - 5, 0) / code.gamma_c)
    assert resistance(late) == pytest.approx(135)


@pytest.mark.parametrize("level", [0.02, 0.3, 0.6, 1, 1.5, 2.2, 3.3, 5])
@pytest.mark.parametrize(("width", "held"), [(0.0101, True), (0.0099, False)])
def test_friction_is_held_though_another_mode_governs_at_most_loads(level, width, held):
    """The resistance is 10 N^0.5 + 40, but for a straight piece around one multiple of N."""
    low, high = 100 * level * (1 - width), 100 * level * (1 + width)

    def law(x, code):
        straight = np.interp(x.N, [low, high], 10 * np.sqrt([low, high]))
        return np.where((low < x.N) & (high > x.N), straight, 10 * np.sqrt(x.N))

    whole = 90 * ((100 + (100**2 + 4 * 90 * 40) ** 0.5) / 180) ** 2
    assert resistance(capped(law)) == pytest.approx(140 if held else whole, rel=1e-4)


@pytest.mark.parametrize(("bend", "R"), [(0.95e-9, 140), (-0.95e-9, 140), (1.05e-9, 180)])
def test_growth_is_in_proportion_if_its_steps_agree_to_a_billionth(bend, R):
    """From one kN of N to the next, the rise falls by the share `bend`."""
    curved = capped(lambda x, code: np.minimum(np.maximum(x.N - bend * x.N**2 / 2, 70), 140))
    assert resistance(curved) == pytest.approx(R)


def test_each_member_of_a_table_is_judged_by_its_own_growth(resistances):
    """By N: friction with no cap, friction under one, and growth by a lever arm that shortens."""

    def law(x, code):
        rate = np.where(x.N > 1.5 * x.V, 1 - x.N / 1e6, 1)
        return np.minimum(40 + rate * x.N, np.where(x.N < 1.1 * x.V, np.inf, 1000))

    found = resistances(joint(law), [(95, 90), (120, 90), (150, 90)])
    assert found == pytest.approx([135, 160, 1000])


def test_the_uncertainty_of_friction_under_a_cap_does_not_cancel():
    """Only theta_R varies, so beta is that of its falling to V over the resistance."""
    laws = FIXED | {"rod": normal(100, 1e-6), "theta_R": normal(1, 0.1)}
    keys = {
        "actions": {"g": {"type": "permanent", "N": 100, "V": 90}},
        "options": {"method": "form"},
    }
    found = check(capped(lambda x, code: x.rod / 100 * x.N), "reliability-index", laws, **keys)
    assert found.resistance == pytest.approx((1 - 90 / 140) / 0.1, rel=1e-3)


def test_the_uncertainty_of_the_loads_does_not_cancel_either():
    laws = FIXED | {"rod": normal(100, 1e-6), "theta_E": normal(1, 0.1)}
    actions = {"g": {"type": "permanent", "N": 100, "V": 100}}
    registry = capped(lambda x, code: x.rod / 100 * x.N)
    found = check(registry, "reliability-index", laws, actions=actions, options={"method": "form"})
    assert found.resistance == pytest.approx(4, rel=1e-3)


@pytest.mark.parametrize("cap", [60, 25])
def test_a_load_that_helps_varies_apart_though_it_passes_a_cap_at_design_strengths(cap):
    """Without its factor the cap is far off, and the margin is 100 + N - V."""

    def law(x, code):
        return x.rod + np.minimum(x.N, np.where(code.gamma_c > 1, cap, 1e3))

    laws = FIXED | {"rod": normal(100, 1e-6), "permanent": normal(1, 0.1)}
    actions = {"a": {"type": "permanent", "N": 100}, "b": {"type": "permanent", "V": 150}}
    found = check(
        joint(law), "reliability-index", laws, actions=actions, options={"method": "form"}
    )
    assert found.resistance == pytest.approx(50 / math.hypot(10, 15), rel=1e-3)


def test_the_steps_of_friction_are_those_at_the_given_loads():
    def function(x, code, calc):
        return Limit(x.V, calc.let("slip", x.N + 40))

    registry = hanger(function, resists=("V", "N"), load_dependent=True)
    found = check(registry, "characteristic", {}, {"N": 100, "V": 90}, options=UNDIVIDED)
    assert found.values["slip"] == pytest.approx(140)


def test_a_factor_on_the_random_loads_divides_friction():
    """It is how an audit takes a member to a utilisation of 1."""
    found = []

    def verify(problem):
        (mode, *_) = problem.failure_modes(1.25)
        means = {name: np.array([law.mean]) for name, law in mode.state.variables.items()}
        found.extend([*mode.state.function(means), *mode.effect(means)])
        return problem.evaluate()

    own = SafetyFormat(name="trial", title="Trial", verify=verify, random_loads=True)
    friction = model(
        "rod", lambda x, *_: Limit(x.V, x.rod + x.N), resists=("V", "N"), load_dependent=True
    )
    keys = {"actions": {"g": {"type": "permanent", "N": 50, "V": 90}}}
    check(hangers(friction, safety_formats=[own]), "trial", FIXED | {"rod": normal(100, 1)}, **keys)
    assert found[:2] == pytest.approx([math.log(150 / 112.5), 112.5])


# A step in one scenario, beside the design point of another


def test_a_ray_that_fails_three_beyond_the_nearest_scenario_is_followed():
    """With snow it fails at 4.02. Without, it fails where three strengths are low and four high.

    That plane lies at 3.7, and the ray of any two of them meets it just short of 7.
    """
    names = {f"f{i}": 1 if i < 3 else -1 for i in range(7)}

    def resistance(x, code, calc):
        along = sum(sign * (x[name] / 10 - 10) for name, sign in names.items()) / 7**0.5
        return np.where(x.N > 150, 200 * math.exp(0.402), np.where(along < -3.7, 1, 1000))

    laws = dict.fromkeys(names, normal(100, 10)) | {"theta_R": lognormal(0.1)}
    laws["snow"] = normal(1, 1e-6)
    keys = {"options": {"method": "form"}}
    keys["actions"] = {"g": {"type": "permanent", "N": 100}, "s": {"type": "snow", "N": 100}}
    registry = hanger(resistance, more=dict.fromkeys(names, 100.0))
    found = check(registry, "reliability-index", FIXED | laws, **keys)
    assert found.resistance == pytest.approx(3.7, abs=0.03)


# The design of a field that may have either sign


@attrs.frozen(kw_only=True)
class Shim:
    offset: float = fields.quantity("mm", -1e9, 1e9, default=1.0)


@pytest.mark.parametrize(("low", "high"), [(9e-4, 1.1e-3), (2.8, 3.5), (900, 1100)])
def test_a_design_is_sought_in_half_decades_to_a_thousand_times_the_given_value(low, high):
    """It passes only between the two offsets, and no utilisation shows the way there."""
    kind = MemberKind(
        name="shim",
        fields=Shim,
        effects=(Effect("N", "kN"),),
        variables=attrs.asdict,
        models={"fit": "fit"},
    )
    fit = model("fit", lambda x, *_: np.where((x.offset >= low) & (x.offset <= high), 20, 5))
    registry = registry_with(members=[kind], resistance_models=[fit])
    raw = case(None, {"N": 10}, base={"kind": "shim"})
    found = tiebar.design(raw, "offset", registry=registry).values
    assert found["solution"] == pytest.approx(low, rel=2e-5)
