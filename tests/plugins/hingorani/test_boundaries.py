"""Targets and warnings at their boundaries.

Expected values are worked by hand from Tur, Tur and Lizahub (2024). Table 7 admits 0.013 up to
40 m2, and 1.3e-3 / N^2 above. The derived limits are 0.26 and 0.13 / N^2, which meet at N^2 = 1/2.
"""

import math

import attrs
import pytest

from study_support import fault, study, warned
from support import REGISTRY, registry_with
from tiebar.plugin import ConsequenceModel, Findings

CHANCES = dict.fromkeys(("interior", "edge-girder", "edge-slab", "corner"), 1e-7)
BAY = {"girder_bays": 1, "slab_bays": 1, "girder_span": 5000, "slab_span": 6000}
MEETING = math.sqrt(0.5)
HALF = {"parameters": {"published_individual": 0.25}, "t_ref": 2}
OUTNUMBERED = "more people die"


@pytest.fixture
def own(tmp_path):
    """Give the keys that put to use a model of the loss, and of the target, by the area."""
    file = tmp_path / "own.toml"
    file.write_text('extends = "sp5.03.01"\nuses.consequence_model = "own"')

    def keys(loss, target=None):
        model = ConsequenceModel(
            name="own",
            function=lambda x, *_: loss(x.area),
            admissible=target and (lambda x, *_: target(x.area)),
        )
        return {"code": str(file), "registry": registry_with(consequence_models=[model])}

    return keys


def risk(storeys=1, **keys):
    """Assess one bay of 30 m2 on each storey."""
    return study("risk", building=BAY | {"storeys": storeys}, failure_probability=CHANCES, **keys)


def population(**keys):
    """Derive criteria from two buildings, of 30 and 90 m2."""
    table = {"plans": [BAY], "storeys": [1, 3]}
    return study("risk", population=table, failure_probability=CHANCES, **keys)


def target(area=30, **keys):
    return study("target", collapse_area=area, **keys)


def test_a_target_of_exactly_one_half_is_void():
    found = risk(**HALF)
    (row,) = found.values["scenario_table"]
    assert (found.verdict, row["meets"]) == ("not-verified", "not verified")
    assert math.isnan(row["target"])
    assert "t_ref: " in fault(target, **HALF)


def test_a_void_yearly_target_is_blamed_on_the_criterion_unless_a_short_period_mends_it():
    keys = {"parameters": {"published_individual": 0.6}}
    assert "criterion: " in fault(target, **keys)
    assert target(t_ref=0.5, **keys).values["pf"] == pytest.approx(0.3)


@pytest.mark.parametrize(("years", "longer"), [(1, False), (1.5, True)])
def test_one_year_is_shown_beside_any_longer_period(years, longer):
    assert ("target_year" in risk(t_ref=years).values["scenario_table"][0]) == longer
    assert warned(target(t_ref=years), "also meet that of one year") == longer


@pytest.mark.parametrize(
    ("criterion", "area", "years", "pf"),
    [
        ("published", 30, 5, 5 * 0.013),
        ("published", 30, 100, 1),
        ("derived", 10, 1, 0.26),
        ("derived", 144, 5, 5 * 0.13 / (0.27 * 12 - 1) ** 2),
    ],
)
def test_a_members_target_grows_with_the_period_up_to_certainty(criterion, area, years, pf):
    def run(_, context):
        return Findings(values={"pf": context.code.admissible_probability(area=area, t_ref=years)})

    asking = attrs.evolve(REGISTRY.studies["target"], name="own", run=run)
    keys = {"collapse_area": 1, "parameters": {"target_criterion": criterion}}
    assert study("own", registry_with(studies=[asking]), **keys).values["pf"] == pytest.approx(pf)


def test_a_few_more_fatalities_lower_the_published_target(own):
    """At 400 m2 the paper's curve gives 4.4, and table 7 has 0.27 * 400^0.565 = 7.97."""
    assert target(400, **own(lambda area: 8.2)).values["pf"] == pytest.approx(1.3e-3 / 8.2**2)


def test_one_scenario_with_more_fatalities_is_enough_for_the_warning(own):
    assert warned(risk(3, **own(lambda area: 10.0 * (area > 80))), OUTNUMBERED)


@pytest.mark.parametrize(("share", "governing"), [(0.95, "model"), (1.05, "societal")])
def test_more_fatalities_are_blamed_only_where_they_set_the_target(own, share, governing):
    found = target(**own(lambda area: 10.0, lambda area: share * 1.3e-5))
    assert found.values["governing"] == governing
    assert warned(found, OUTNUMBERED) == (governing == "societal")


def test_a_model_that_repeats_table_7_does_not_govern(own):
    assert target(**own(lambda area: 0.0, lambda area: 0.013)).values["governing"] == "individual"


def test_a_model_that_admits_certain_failure_does_not_govern(own):
    """With F_1 = 1, four deaths lower the limit at 90 m2 from 1.7 to 1 / 4^2 / 0.05 = 1.25."""
    keys = own(lambda area: 4.0 * (area > 80), lambda area: 1.0)
    assert warned(risk(3, parameters={"published_F_1": 1}, **keys), OUTNUMBERED)


def test_a_known_loss_with_no_target_is_not_verified(own):
    found = target(**own(lambda area: 1.0, lambda area: math.nan))
    assert (found.verdict, found.values) == ("not-verified", {"beta": None, "pf": None})


def test_one_building_outside_the_model_leaves_a_population_not_verified(own):
    assert population(**own(lambda area: 80 - area)).verdict == "not-verified"


@pytest.mark.parametrize(("admitted", "laxer"), [(1, False), (1 / 1.5, True)])
def test_criteria_that_admit_more_than_the_profile_are_named(admitted, laxer):
    density = population().values["risk_per_area_mean"]
    found = population(parameters={"risk_per_area": admitted * density})
    assert warned(found, "times the risk") == laxer


@pytest.mark.parametrize("area", [0, 5e-4, 9.9e6])
def test_the_threshold_is_found_at_either_end_of_the_areas(own, area):
    found = target(criterion="derived", **own(lambda A: MEETING * (1 + A) / (1 + area)))
    assert found.values["threshold_area"] == pytest.approx(area, abs=1e-6)


@pytest.mark.parametrize("lost", [0.5, MEETING, 1.0])
def test_a_constant_loss_has_no_threshold(own, lost):
    assert target(criterion="derived", **own(lambda area: lost)).values["threshold_area"] is None


@pytest.mark.parametrize("field", ["storey", "storeys_above"])
def test_storeys_run_from_1_to_200(field):
    for count in (1, 200):
        assert target(**{field: count}).values["pf"] == pytest.approx(0.013)
    for count in (0, 201):
        assert f"{field}: " in fault(target, **{field: count})
