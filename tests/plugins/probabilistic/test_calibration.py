"""Expected values: one random strength under fixed loads, designed by EN 1990 (6.10).

A design with the load ratio chi then has the safety 1.06 (1.35 (1 - chi) + 1.5 chi).
"""

import math

import attrs
import numpy as np
import pytest
from scipy import interpolate, optimize

from study_support import ONE, assert_range, fault, hangers, lognormal, model, study, table, warned
from support import registry_with
from tiebar import reliability
from tiebar.plugin import Parameter
from tiebar.reliability import Estimate

FIXED = dict.fromkeys(("permanent", "imposed", "theta_imposed", "theta_R", "theta_E"), ONE)
G, Q = {"type": "permanent"}, {"type": "imposed", "category": "B"}
STUDY = {
    "member": {
        "kind": "formula",
        "unit": "kN",
        "resistance": "p * r",
        "values": {"p": 300, "r": 1},
    },
    "actions": {"g": G | {"E": 70}, "q": Q | {"E": 30}},
    "variables": FIXED | {"r": lognormal(0.1)},
    "options": {"method": "form"},
    "load_ratios": [0.2, 0.8],
}


def run(**keys):
    return study("calibration", **STUDY | keys)


def safety(chi, gamma_Q=1.5, gamma_Rd=1.06):
    return gamma_Rd * (1.35 * (1 - np.array(chi)) + gamma_Q * np.array(chi))


def beta(chi, **factors):
    return np.log(safety(chi, **factors)) / 0.1


def test_every_value_over_the_usual_ratios():
    done, ratios = [], [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7]
    found = run(load_ratios=None, progress=done.append)
    values = found.values
    assert (values["target"], list(values["load_ratios"])) == (3.8, ratios)
    assert values["beta"]["en1992"] == pytest.approx(beta(ratios))
    assert (values["beta_min"], values["beta_max"]) == pytest.approx(tuple(beta([0.1, 0.7])))
    assert values["sizes"]["en1992"] == pytest.approx(3 / safety(ratios))
    assert table(found, "Beta") == [
        pytest.approx({"Load ratio": r, "en1992": beta(r)}) for r in ratios
    ]
    assert (found.verdict, warned(found, "no beta"), done) == (None, False, [1])
    assert ("fitted" in values, warned(found, "weights")) == (False, False)


def test_a_field_is_designed_for_the_sum_of_the_loads():
    values = run(solve="values.p").values
    assert values["sizes"]["en1992"] == pytest.approx(100 * safety([0.2, 0.8]), rel=1e-4)
    assert values["beta"]["en1992"] == pytest.approx(beta([0.2, 0.8]), abs=1e-3)


def test_another_profile_stands_beside_and_the_first_is_fitted(tmp_path):
    other, done = str(tmp_path / "lax.toml"), []
    (tmp_path / "lax.toml").write_text('extends = "en1992"\n[parameters]\ngamma_Q = 1.2\n')
    keys = {"compare": [other, "en1992"], "fit": ["gamma_Q"], "load_ratios": [1], "target": 4}
    found = run(progress=done.append, **keys)
    gamma = round(math.exp(0.4) / 1.06, 3)
    expected = {"en1992": beta(1), other: beta(1, gamma_Q=1.2), "fitted": beta(1, gamma_Q=gamma)}
    assert table(found, "Beta") == [pytest.approx({"Load ratio": 1} | expected)]
    assert table(found, "Fitted") == [{"Factor": "gamma_Q", "en1992": 1.5, "Fitted": gamma}]
    assert (found.values["beta_min"], *found.values["beta_fitted"]) == pytest.approx(
        (beta(1), expected["fitted"])
    )
    assert list(found.values["beta"]) == ["en1992", other]
    assert (done, warned(found, "end of its range")) == (pytest.approx([1 / 6, 2 / 6]), False)


@pytest.mark.parametrize(
    ("ratios", "weights"),
    [([0.2, 0.9], None), ([0.1, 0.9], [0.4, 0.01]), ([0.005, 0.9], [90, 0.001])],
)
def test_the_fit_is_weighted_least_squares_with_a_slight_pull_to_the_start(ratios, weights):
    shares = np.array(weights or [1, 1]) / max(weights or [1])

    def misfit(gamma):
        return shares @ (beta(ratios, gamma_Q=gamma) - 3.6) ** 2 + (0.02 * (gamma / 1.5 - 1)) ** 2

    best = optimize.minimize_scalar(misfit, bounds=(1, 3), method="bounded").x
    found = run(fit=["gamma_Q"], load_ratios=ratios, weights=weights, target=3.6)
    assert found.values["fitted"]["gamma_Q"] == pytest.approx(best, abs=1e-3)
    assert not warned(found, "weights")


@pytest.mark.parametrize("target", [1.8, 2.2, 3.4])
def test_beta_is_a_parabola_through_three_sizes_and_its_tangent_beyond(target):
    """A normal strength with a variation of 0.2 has beta = 5 (1 - 1 / safety)."""
    start, steps = 1.6 * 1.35, np.log([0.8, 1, 1.25])
    curve = interpolate.KroghInterpolator(steps, 5 * (1 - 1 / (start * np.exp(steps))))

    def miss(step):
        near = np.clip(step, steps[0], steps[-1])
        return curve(near) + curve.derivative(near) * (step - near) - target

    variables = FIXED | {"r": {"distribution": "normal", "mean": 1, "sd": 0.2}}
    keys = {"variables": variables, "parameters": {"gamma_Rd": 1.6}, "load_ratios": [0]}
    fitted = run(fit=["gamma_Rd"], target=target, **keys).values["fitted"]["gamma_Rd"]
    assert fitted == pytest.approx(1.6 * math.exp(optimize.brentq(miss, -1, 1)), abs=1e-3)


def test_a_factor_stops_at_the_end_of_its_range():
    found = run(fit=["gamma_Rd"], target=1)
    assert found.values["fitted"] == {"gamma_Rd": 1}
    assert warned(found, "gamma_Rd is at the end of its range")


def test_the_loads_are_shared_by_size_in_the_first_effect_that_both_kinds_cause():
    registry = hangers(model("rod", resists=("V",)), model("weld", resists=("V",)))
    actions = {
        "g": {"type": "Permanent", "N": 0, "V": 50},
        "q": Q | {"N": 9, "V": -20},
        "more": G | {"N": 0, "V": 30},
    }
    variables = FIXED | {"rod": lognormal(0.1, 100), "weld": lognormal(0.1, 300)}
    keys = {"member": {"kind": "hanger"}, "actions": actions, "variables": variables}
    values = run(registry=registry, load_ratios=[0, 1], **keys).values
    assert values["sizes"]["en1992"] == pytest.approx([1 / 1.35, 1 / 1.5])
    assert values["beta"]["en1992"] == pytest.approx(np.log([1.35, 1.5]) / 0.1)


@pytest.mark.parametrize(
    ("log_size", "found"), [(11.9, True), (12.1, False), (-11.9, True), (-12.1, False)]
)
def test_the_loads_are_scaled_by_e_to_the_twelfth_at_most(log_size, found):
    actions = {"g": G | {"E": 7e4}, "q": Q | {"E": 3e4}}
    member = STUDY["member"] | {"values": {"p": 1e5 * safety(0) * math.exp(log_size), "r": 1}}
    keys = {"member": member, "actions": actions, "load_ratios": [0]}
    if found:
        assert run(**keys).values["sizes"]["en1992"] == pytest.approx([math.exp(log_size)])
    else:
        assert "member: no design reaches a utilisation of 1" in fault(run, **keys)


def test_one_ratio_without_a_design_is_refused():
    member = STUDY["member"] | {"values": {"p": 100 * safety(0) * math.exp(12.01), "r": 1}}
    assert run(member=member, load_ratios=[1]).verdict is None
    assert "no design reaches" in fault(run, member=member, load_ratios=[1, 0])


def test_a_compared_profile_without_a_beta_leaves_the_study_not_verified(monkeypatch):
    answers = iter([1e-4, None])
    monkeypatch.setattr(
        reliability, "estimate", lambda *a, **keys: Estimate(method=a[1], pf=next(answers))
    )
    assert run(options=None, load_ratios=[1], compare=["en1992-nl"]).verdict == "not-verified"


def test_a_design_without_a_beta_stops_the_fit(monkeypatch):
    calls, answers = [], iter([1e-4, None])

    def estimate(state, method, target_cov, **keys):
        calls.append((method, target_cov))
        return Estimate(method=method, pf=next(answers))

    monkeypatch.setattr(reliability, "estimate", estimate)
    found = run(options=None, fit=["gamma_Q"])
    assert calls == [("design-points", 0.02)] * 2
    assert (found.verdict, "fitted" in found.values) == ("not-verified", False)
    assert warned(found, "some designs got no beta")


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"load_ratios": []}, "load_ratios: give from 1 to 50"),
        ({"load_ratios": [0.5] * 51}, "load_ratios: give from 1 to 50"),
        ({"load_ratios": [0.5] * 50, "weights": [1]}, "weights: give one for each"),
        ({"weights": [0, 0]}, "weights: give one for each"),
        ({"actions": {"g": G | {"E": 70}}}, "give a permanent and a variable action"),
        ({"actions": {"q": Q | {"E": 70}}}, "give a permanent and a variable action"),
        ({"fit": ["gamma"]}, "fit: 'gamma' is no factor"),
        (
            {"fit": ["k"], "registry": hangers(model("rod", parameters=(Parameter("k", low=1),)))},
            "fit: 'k' is no factor",
        ),
        ({"solve": "values.q"}, "values.q"),
        (
            {"solve": "values.p", "member": STUDY["member"] | {"resistance": "r + 0 * p"}},
            "solve: no design reaches",
        ),
    ],
)
def test_refusals(keys, words):
    assert words in fault(run, **keys)


@pytest.mark.parametrize(
    ("field", "low", "high"), [("load_ratios", 0, 1), ("weights", 0, 1e6), ("target", 0.5, 8)]
)
def test_the_range_of_a_field(field, low, high):
    assert_range(lambda value: run(**{field: value}), field, low, high)


def test_only_what_the_first_design_says_of_an_option_is_passed_on():
    def wary(x, code, calc):
        calc.warn(True, "mind the thread")
        calc.warn(True, "method is rough at {N:.0f} kN", N=x.N)
        return x.rod

    keys = {"member": {"kind": "hanger"}, "variables": FIXED | {"rod": lognormal(0.1, 100)}}
    keys |= {"actions": {"g": G | {"N": 70}, "q": Q | {"N": 30}}}
    options = {"method": "form", "gamma_Rd": 1.2}
    found = run(registry=hangers(model("rod", wary)), options=options, **keys)
    assert (warned(found, "gamma_Rd is for numerical"), warned(found, "thread")) == (True, False)
    assert sum("rod: method is rough" in text for text in found.warnings) == 1


def test_the_target_is_the_highest_that_a_design_has():
    """Here a member's own target is a fortieth of its strength, which is 135 and then 150."""
    kind = attrs.evolve(
        hangers(model("rod")).members["hanger"],
        variables=lambda own: {"rod": own.rod, "beta_member": own.rod / 40},
    )
    keys = {"member": {"kind": "hanger"}, "variables": FIXED | {"theta_R": lognormal(0.1)}}
    keys |= {"actions": {"g": G | {"N": 70}, "q": Q | {"N": 30}}, "load_ratios": [0, 1]}
    registry = registry_with(members=[kind], resistance_models=[model("rod")])
    assert run(registry=registry, solve="rod", **keys).values["target"] == pytest.approx(3.75, 1e-3)
