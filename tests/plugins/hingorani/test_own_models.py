"""A user's consequence model. Expected values are sums over one bay, worked by hand."""

import tomllib
from statistics import NormalDist

import numpy as np
import pytest

import tiebar
from study_support import fault, study, units, warned
from support import REGISTRY, registry_with
from tiebar.plugin import ConsequenceModel, Variable

BAY = {"girder_bays": 1, "slab_bays": 1, "girder_span": 5000, "slab_span": 6000, "storeys": 3}
CHANCES = dict.fromkeys(("interior", "edge-girder", "edge-slab", "corner"), 1e-7)
RISK = {"building": BAY, "failure_probability": CHANCES}
POPULATION = {"population": {"storeys": [11]}, "failure_probability": CHANCES}
STUDIES = [("risk", RISK), ("risk", POPULATION), ("target", {"collapse_area": 90})]
FLOOR = REGISTRY._examples()["tied-floor"]


@pytest.fixture
def own(tmp_path):
    """Give the `code` and the `registry` that put a model to use."""
    file = tmp_path / "own.toml"
    file.write_text('extends = "sp5.03.01"\nuses.consequence_model = "own"')

    def keys(function, **declared):
        model = ConsequenceModel(name="own", function=function, **declared)
        return {"code": str(file), "registry": registry_with(consequence_models=[model])}

    return keys


def floor(keys):
    """Check a floor whose four bays have 144 m2."""
    return tiebar.check(FLOOR, format="ecov", checks="energy-balance", **keys).results[0]


def crowd(x, code, calc):
    return x.area / 10


def one_in_100(x, code, calc):
    return 0.01


def small_only(x, code, calc):
    calc.require(x.area < 80, "no data at {A:.0f} m2", A=x.area)
    return 0.01


def doubtful(x, code, calc):
    calc.warn(x.area > 80, "few data")
    calc.omit(True, "injuries")
    calc.warn(x.area > 1999, "a remark on a trial")
    return 0.01


def test_a_model_gets_the_storey_and_leaves_the_limits_alone(own):
    found = study("risk", **RISK, **own(lambda x, code, calc: 100 * x.storey + x.storeys_above))
    rows = found.values["scenario_table"]
    assert [(row["area"], row["fatalities"]) for row in rows] == [(90, 103), (60, 202), (30, 301)]
    assert found.values["risk"] == pytest.approx(4 * 1e-7 * 606)
    assert found.values["acceptable_per_area"] == pytest.approx(1.12e-3, abs=5e-6)


def test_a_storey_that_is_not_known_is_not_guessed(own):
    keys = own(lambda x, code, calc: x.storey, admissible=lambda x, code, calc: 1e-6 / x.storey)
    found = study("target", collapse_area=90, **keys)
    assert (found.verdict, warned(found, "needs storey")) == ("not-verified", True)
    found = study("target", collapse_area=90, storey=4, **keys)
    assert (found.values["pf"], found.warnings) == (pytest.approx(2.5e-7), ())
    assert "needs storey" in floor(keys).checks["energy-balance"].reason
    keys = own(lambda x, code, calc: x.storey, admissible=lambda x, *_: 0.01 / x.storeys_above)
    beta = floor(keys).checks["energy-balance"].values["beta"]
    assert beta == pytest.approx(NormalDist().inv_cdf(0.99))


@pytest.mark.parametrize(("name", "keys"), STUDIES)
def test_a_study_heeds_the_models_remarks(own, name, keys):
    found = study(name, **keys, **own(small_only))
    assert found.verdict == "not-verified"
    assert sum("consequence model: no data at" in text for text in found.warnings) == 1
    for value in (-1, np.nan):
        assert study(name, **keys, **own(lambda *_, v=value: v)).verdict == "not-verified"
    found = study(name, **keys, **own(doubtful))
    assert found.verdict != "not-verified"
    assert (warned(found, "few data"), warned(found, "injuries")) == (True, True)
    assert warned(found, "a trial") == (keys is POPULATION)


@pytest.mark.parametrize("part", ["function", "admissible"])
def test_a_floor_heeds_the_models_remarks(own, part):
    sound = {"function": crowd, "admissible": one_in_100}
    found = floor(own(**sound | {part: small_only}))
    assert found.verdict == "not-verified"
    assert "no data at 144 m2" in found.checks["energy-balance"].reason
    found = floor(own(**sound | {part: doubtful}))
    assert (found.verdict != "not-verified", warned(found, "few data")) == (True, True)


def test_a_range_refuses_the_area_but_not_the_curve(own):
    keys = own(crowd, variables=(Variable("area", "m2", 1, 100), Variable("t_ref", "years")))
    assert "within 1 to 100 m2" in fault(study, "target", collapse_area=101, **keys)
    found = study("target", collapse_area=90, criterion="derived", **keys)
    assert (found.verdict, found.values["pf"]) == (None, pytest.approx(0.65e-2 / 9**2 / 0.05))
    assert found.values["threshold_area"] == pytest.approx(10 * 0.5**0.5)


def test_the_area_comes_in_the_models_unit_and_its_target_holds(own):
    def admissible(x, code, calc):
        return 1e-5 / code.consequences(area=x.area)

    keys = own(
        lambda x, *_: x.area / 1e7, admissible=admissible, variables=(Variable("area", "mm2"),)
    )
    found = study("target", collapse_area=90, **keys).values
    assert (found["fatalities"], found["pf"]) == pytest.approx((9, 1e-5 / 9))
    assert found["governing"] == "model"
    lax = study("target", collapse_area=36, **own(one_in_100, admissible=lambda *_: 0.1)).values
    assert (lax["pf"], lax["governing"]) == (0.013, "individual")
    keys = own(crowd, variables=(Variable("area", "ft2"),))
    assert "Declare it in" in fault(study, "target", collapse_area=90, **keys)


@pytest.mark.parametrize("area", [30, 500])
def test_the_published_target_follows_more_fatalities(own, area):
    """Table 7 has P_f = 0.65e-4 / N^2 / 0.05."""
    found = study("target", collapse_area=area, **own(lambda x, *_: x.area / 2))
    assert found.values["pf"] == pytest.approx(1.3e-3 / (area / 2) ** 2)
    assert (found.values["governing"], warned(found, "more people die")) == ("societal", True)
    for level in ("CC2", "CC3"):
        assert not warned(study("target", collapse_area=area, consequence_class=level), "more peo")


def test_a_building_and_a_floor_follow_the_parameters_of_the_fatalities():
    keys = {"parameters": {"fatality_factor": 2}}
    found = study("risk", **RISK, **keys)
    targets = [-NormalDist().inv_cdf(1.3e-3 / (2 * A**0.5 - 1) ** 2) for A in (90, 60, 30, 144)]
    assert [row["target"] for row in found.values["scenario_table"]] == pytest.approx(targets[:3])
    case = tomllib.loads(FLOOR.read_text("utf-8")) | keys
    result = tiebar.check(case, format="ecov", checks="energy-balance").results[0]
    assert result.checks["energy-balance"].values["beta"] == pytest.approx(targets[3])
    assert (warned(found, "more people die"), warned(result, "more people die")) == (True, True)


@pytest.mark.parametrize(("name", "keys"), STUDIES)
def test_cc1_is_blamed_on_the_class(name, keys):
    assert "consequence_class: " in fault(study, name, **keys, consequence_class="CC1")


def test_a_floor_in_cc1_is_blamed_on_the_class():
    raw = tomllib.loads(FLOOR.read_text("utf-8")) | {"consequence_class": "CC1"}
    assert "consequence_class: " in fault(tiebar.check, raw, format="ecov")


def test_a_floor_says_whose_target_it_meets(own):
    assert warned(floor(own(crowd, admissible=one_in_100)), "not held to table 7")
    assert not warned(floor({}), "not held to table 7")


def test_money_is_not_set_against_limits_on_fatalities(own):
    keys = own(lambda x, code, calc: 1000 * x.area, unit="EUR")
    found = study("risk", **RISK, **keys)
    assert (found.values["risk"], units(found)["risk"]) == (pytest.approx(4e-7 * 180_000), "EUR")
    assert found.verdict == "not-verified"
    assert {found.values[name] for name in ("alarp", "individual_risk", "fn_curve")} == {None}
    zone = {"acceptable": 0, "intolerable": 5}
    assert study("risk", **RISK, alarp=zone, **keys).values["alarp"] == "tolerable"
    found = study("risk", **POPULATION, **keys)
    assert (found.verdict, found.values["r"]) == ("not-verified", None)
    found = study("target", collapse_area=90, **keys).values
    assert (found["fatalities"], found["loss"], found["unit"]) == (None, 90_000, "EUR")
    assert "Use published" in fault(study, "target", collapse_area=90, criterion="derived", **keys)


@pytest.mark.parametrize(("criterion", "idle"), [("published", True), ("derived", False)])
def test_a_parameter_of_the_other_criterion_is_named(criterion, idle):
    keys = {"criterion": criterion, "parameters": {"risk_per_area": 1e-5}}
    assert warned(study("target", collapse_area=36, **keys), "parameters.risk_per_area") == idle
