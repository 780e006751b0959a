"""Expected values come from a walk over every column of a building, and from the equations of
Tur, Tur and Lizahub (2024) worked one number at a time."""

import itertools
import math
from statistics import NormalDist, fmean, quantiles
from types import SimpleNamespace

import attrs
import pytest

from study_support import assert_range, captions, fault, study, summary, warned
from support import REGISTRY, registry_with
from tiebar import fields
from tiebar.plugin import Effect, Findings, MemberKind, ResistanceModel, StudyContext
from tiebar_hingorani import _risk

CHANCES = {"interior": 0.004, "edge-girder": 0.0003, "edge-slab": 0.013, "corner": 0.02}
BUILDING = {"girder_bays": 3, "slab_bays": 5, "girder_span": 5000, "slab_span": 7200, "storeys": 3}
PLAN = {"girder_span": 5000, "slab_span": 7200, "girder_bays": [2, 3], "slab_bays": [4, 5, 6]}


def beta(pf):
    return -NormalDist().inv_cdf(pf)


def deaths(area):
    return max(0.27 * math.sqrt(area) - 1, 0)


def table_7(area):
    return 1.3e-2 if area <= 40 else 0.65e-4 / (0.27 * area**0.565) ** 2 / 0.05


def columns(girder_bays, slab_bays, girder_span, slab_span, storeys):
    """Yield the sort of each column on each storey, and the area that its loss brings down."""
    for i, j, k in itertools.product(range(girder_bays + 1), range(slab_bays + 1), range(storeys)):
        girders, slabs = 1 + (0 < i < girder_bays), 1 + (0 < j < slab_bays)
        sort = {(2, 2): "interior", (2, 1): "edge-girder", (1, 2): "edge-slab", (1, 1): "corner"}
        yield sort[girders, slabs], girders * slabs * girder_span * slab_span / 1e6 * (storeys - k)


def risk_and_area(chances, *plan):
    risk = sum(chances[sort] * deaths(area) for sort, area in columns(*plan))
    return risk, math.prod(plan) / 1e6


def risk(building=None, **keys):
    keys = {"building": BUILDING | (building or {}), "failure_probability": CHANCES} | keys
    return study("risk", **keys)


def population(table, **keys):
    return study("risk", **{"population": table, "failure_probability": CHANCES} | keys)


def target(area=144, **keys):
    return study("target", collapse_area=area, **keys)


@pytest.mark.parametrize(
    "changes", [{}, {"girder_bays": 1}, {"girder_span": 2500, "slab_span": 4000}], ids=str
)
def test_a_building_column_by_column(changes):
    found, plan = risk(changes), (BUILDING | changes).values()
    every = [(CHANCES[sort], area) for sort, area in columns(*plan)]
    total, area = risk_and_area(CHANCES, *plan)
    short = sum(pf > table_7(lost) for pf, lost in every)
    expected = {"scenarios": len(every), "area": area, "risk": total, "risk_per_area": total / area}
    expected |= {"individual_risk": 10 * total / area, "scenarios_below_target": short}
    assert {name: found.values[name] for name in expected} == pytest.approx(expected)
    assert warned(found, f"{short} scenarios fall short")
    assert (found.values["analyses"], "F-N curve" in captions(found)) == (0, True)

    n = sorted({deaths(lost) for _, lost in every} - {0})
    F = [0.05 * sum(pf for pf, lost in every if deaths(lost) >= x) / len(every) for x in n]
    curve = {name: list(values) for name, values in found.values["fn_curve"].items()}
    line = [0.65e-4 / x**2 for x in n]
    assert curve == {"n": pytest.approx(n), "F": pytest.approx(F), "criterion": pytest.approx(line)}
    assert found.values["fn_criterion_met"] == all(map(float.__le__, F, line))

    for row in found.values["scenario_table"]:
        pf, limit = CHANCES[row["column"]], table_7(row["area"])
        assert (row["beta"], row["target"]) == pytest.approx((beta(pf), beta(limit)))
        assert row["meets"] == ("yes" if pf <= limit else "no")
        assert row["count"] == list(columns(*plan)).count((row["column"], row["area"]))


def test_the_f_n_line_must_be_met_at_every_n():
    small = {sort: pf / 1000 for sort, pf in CHANCES.items()}
    assert risk(failure_probability=small).values["fn_criterion_met"]
    assert not risk(failure_probability=small | {"interior": 0.001}).values["fn_criterion_met"]


def test_a_chance_that_equals_its_target_meets_it():
    one_bay = {"girder_bays": 1, "slab_bays": 1, "storeys": 1}
    found = risk(one_bay, failure_probability=CHANCES | {"corner": 1.3e-2})
    assert found.values["scenario_table"][0]["meets"] == "yes"
    assert (found.values["scenarios_below_target"], warned(found, "fall short")) == (0, False)


def test_a_curve_with_some_chances_of_zero_is_drawn():
    assert "F-N curve" in captions(risk(failure_probability=CHANCES | {"interior": 0}))


def test_the_derived_f_n_line():
    curve = risk(criterion="derived").values["fn_curve"]
    assert list(curve["criterion"]) == pytest.approx([1.3e-2 / 2 / n**2 for n in curve["n"]])


def test_a_risk_on_a_border_belongs_to_the_better_zone():
    density = risk().values["risk_per_area"]
    zones = [{"acceptable": low, "intolerable": density} for low in (density, 0)]
    assert [risk(alarp=zone).values["alarp"] for zone in zones] == ["acceptable", "tolerable"]
    assert "alarp.acceptable" in fault(risk, alarp={"acceptable": 0.2, "intolerable": 0.1})
    assert "at most 1" in fault(risk, alarp={"acceptable": 0.2, "intolerable": 1.1})


SMALL = dict.fromkeys(CHANCES, 1e-6)


@pytest.mark.parametrize(
    ("keys", "verdict", "words"),
    [
        ({}, "pass", "every scenario's target are met"),
        ({"failure_probability": SMALL | {"corner": 2e-4}}, "fail", "acceptable: 8 scenarios"),
        ({"parameters": {"risk_aversion": 4}, "consequence_class": "CC3"}, "fail", "F-N curve"),
        ({"alarp": {"acceptable": 0, "intolerable": 1e-9}}, "fail", "m2 is intolerable"),
        ({"alarp": {"acceptable": 0, "intolerable": 1}}, None, "tolerable only if"),
        ({"t_ref": 38}, "pass", "are met"),
        ({"t_ref": 39}, "not-verified", "target of 4 scenarios admits"),
    ],
)
def test_the_verdict_rests_on_every_criterion(keys, verdict, words):
    """Table 7 admits 1.3e-2 a year at a corner's 36 m2, 1.4e-4 at 72 m2 and 9e-5 at 108 m2."""
    if "consequence_class" in keys:
        keys = keys | {"failure_probability": dict.fromkeys(CHANCES, 5e-7)}
    found = risk(**{"failure_probability": SMALL} | keys)
    assert (found.verdict, words in summary(found)) == (verdict, True)


@pytest.mark.parametrize("years", [0.5, 5, 100])
def test_no_period_makes_a_building_look_better_than_one_year(years):
    chances = CHANCES | {"edge-girder": 4e-5}
    one, found = (risk(failure_probability=chances, t_ref=t).values for t in (1, years))
    for name in ("risk", "alarp", "fn_criterion_met"):
        assert found[name] == one[name]
    share = min(years, 1)
    every = list(columns(*BUILDING.values()))
    assert found["scenarios_below_target"] == sum(chances[s] > share * table_7(a) for s, a in every)
    for row in found["scenario_table"]:
        assert row["pf"] == pytest.approx(1 - (1 - chances[row["column"]]) ** max(years, 1))
        limit = years * table_7(row["area"])
        assert row["target"] == pytest.approx(beta(limit) if limit < 0.5 else math.nan, nan_ok=True)


def test_what_plays_no_part_is_named():
    assert warned(risk(statistic="q95", options={"seed": 1}), "not used: options, statistic")
    idle = {"t_ref": 5, "criterion": "derived", "alarp": {"acceptable": 0, "intolerable": 1}}
    assert warned(population({"plans": PLAN}, **idle), "not used: alarp, criterion, t_ref")
    assert warned(target(storey=2), "not used: storey")
    assert not warned(risk(), "not used")


@pytest.mark.parametrize(
    "keys", [{}, {"consequence_class": "CC3"}, {"parameters": {"fatality_factor": 2}, "t_ref": 5}]
)
def test_the_default_zone_is_that_of_the_cc2_buildings_of_table_1(keys):
    plans = [(g, s, 6000, 6000) for g in (4, 6) for s in (6, 8, 12)]
    plans += [(4, s, 6000, 9000) for s in (4, 6, 8, 10)]
    plans += [(4, s, 7200, 6000) for s in (4, 6, 8, 10, 12)]
    table_6 = dict.fromkeys(CHANCES, 0.008315) | {"corner": 0.007501}
    pairs = [risk_and_area(table_6, *plan, n) for plan in plans for n in range(1, 12)]
    densities, found = [total / area for total, area in pairs], risk(**keys).values
    assert found["acceptable_per_area"] == pytest.approx(fmean(densities))
    q95 = quantiles(densities, n=20, method="inclusive")[-1]
    assert found["intolerable_per_area"] == pytest.approx(q95)


@pytest.mark.parametrize("statistic", ["mean", "q05", "median", "q95"])
def test_the_criteria_of_a_population(statistic):
    keys = {"statistic": statistic, "parameters": {"risk_aversion": 3}}
    found = population({"plans": PLAN, "storeys": [1, 4]}, **keys).values
    plans = itertools.product([2, 3], [4, 5, 6], [5000], [7200], [1, 4])
    densities = [total / area for total, area in (risk_and_area(CHANCES, *p) for p in plans)]
    cuts = quantiles(densities, n=20, method="inclusive")
    density = {"mean": fmean(densities), "q05": cuts[0], "median": cuts[9], "q95": cuts[18]}
    r = 10 * density[statistic]
    expected = {f"risk_per_area_{name}": value for name, value in density.items()}
    expected |= {"buildings": 12, "pf_mean": fmean(CHANCES.values()), "r": r, "F_1": 2 / 3 * r}
    expected |= {
        "pf_individual": r / 0.05,
        "threshold_area": (((2 / 3) ** (1 / 3) + 1) / 0.27) ** 2,
    }
    assert {name: found[name] for name in expected} == pytest.approx(expected)


def test_a_population_that_is_sure_to_fail_or_never_does():
    sure, never = (dict.fromkeys(CHANCES, pf) for pf in (1, 0))
    found = population({"plans": PLAN}, failure_probability=sure)
    assert found.values["pf_individual"] == 1
    assert (warned(found, "it is no target"), warned(found, "times the risk")) == (True, True)
    assert not population({"plans": PLAN}, failure_probability=SMALL).warnings
    assert "no risk" in fault(population, {"plans": PLAN}, failure_probability=never)


@pytest.mark.parametrize(
    ("criterion", "area", "years", "pf", "governing"),
    [
        ("published", 40, 1, 1.3e-2, "individual"),
        ("published", 40.1, 1, table_7(40.1), "societal"),
        ("published", 500, 5, 5 * table_7(500), "societal"),
        ("derived", 39, 0.5, 0.5 * 0.26, "individual"),
        ("derived", 41, 1, 0.65e-2 / deaths(41) ** 2 / 0.05, "societal"),
    ],
)
def test_a_target(criterion, area, years, pf, governing):
    found = target(area, criterion=criterion, t_ref=years)
    threshold = 40 if criterion == "published" else ((math.sqrt(0.5) + 1) / 0.27) ** 2
    expected = {"pf": pf, "beta": beta(pf), "governing": governing, "criterion": criterion}
    expected |= {"fatalities": deaths(area), "threshold_area": threshold}
    assert {name: found.values[name] for name in expected} == pytest.approx(expected)
    assert warned(found, "less cautious") == (criterion == "derived")


def test_a_void_target_is_refused():
    assert "t_ref: " in (message := fault(target, 36, t_ref=39))
    assert "less than 38.4 years" in message
    assert "criterion: " in fault(target, 36, parameters={"published_individual": 0.5})
    found = target(t_ref=50)
    assert math.isnan(found.values["curve"]["beta"][0])
    assert warned(found, "also meet that of one year")


@pytest.mark.parametrize(("area", "first", "last"), [(144, 5, 2000), (2, 2, 2000), (9000, 5, 9000)])
def test_the_curve_of_targets(area, first, last):
    curve = target(area).values["curve"]
    areas = [first * (last / first) ** (i / 399) for i in range(0, 400, 10)]
    assert list(curve["area"]) == pytest.approx(areas)
    assert list(curve["beta"]) == pytest.approx([beta(table_7(each)) for each in areas])


def test_a_member_gets_the_same_target_from_the_profile():
    def run(_, context):
        return Findings(values={"pf": context.code.admissible_probability(area=500, t_ref=1)})

    registry = registry_with(
        studies=[attrs.evolve(REGISTRY.studies["target"], name="own", run=run)]
    )
    assert study("own", registry, collapse_area=1).values["pf"] == pytest.approx(table_7(500))


def test_a_small_collapse_kills_nobody():
    assert target(10).values["fatalities"] == 0


@attrs.frozen(kw_only=True)
class Floor:
    removed_column: str = fields.choice(*CHANCES)
    girder_span: float = fields.quantity("mm", 1, 1e5)
    slab_span: float = fields.quantity("mm", 1, 1e5)
    tie_scale: float = fields.quantity("", 0.001, 1000, default=1.0)
    tie: float = fields.quantity("kN", 0, 1000, default=100.0)


def tie(x, code, calc):
    return x.tie_scale * x.tie * 5000 / x.girder_span


def floors(*functions, fields=Floor):
    """A registry whose floor has exact resistances, so that P_f has a closed form."""
    models = [
        ResistanceModel(name=f"m{i}", function=function, resists=("F",), situations=("accidental",))
        for i, function in enumerate(functions)
    ]
    kind = MemberKind(
        name="plain-floor",
        fields=fields,
        effects=(Effect("F", "kN"),),
        variables=attrs.asdict,
        models={model.name: model.name for model in models},
    )
    return registry_with(members=[kind], resistance_models=models)


ONE = {"distribution": "constant", "value": 1}
FLOOR = {
    "registry": floors(tie),
    "failure_probability": None,
    "floor": {"kind": "plain-floor"},
    "actions": {"dead": {"type": "permanent", "F": 80}},
    "variables": {
        "theta_E": ONE,
        "theta_R": ONE,
        "dead": {"distribution": "normal", "mean": 0.9, "sd": 0.1},
    },
    "options": {"method": "form"},
}


def test_a_floor_is_analysed_as_it_is_given():
    stronger = floors(lambda x, code, calc: 1.1 * tie(x, code, calc), tie)
    found = risk(**FLOOR | {"registry": stronger}).values
    pf = NormalDist(72, 8).cdf(72 - 28)
    assert found["failure_probability"] == pytest.approx(dict.fromkeys(CHANCES, pf), rel=0.03)
    assert found["analyses"] == 4


@attrs.frozen(kw_only=True)
class Ageing(Floor):
    t_ref: float = fields.quantity("years", 0.001, 100)


def test_a_floor_is_analysed_over_the_period_and_must_also_meet_the_target_of_one_year():
    def ageing(x, code, calc):
        return x.tie - (x.t_ref - 1) / 9

    registry = floors(ageing, fields=Ageing)
    found = risk({"girder_bays": 1, "slab_bays": 1}, **FLOOR | {"registry": registry, "t_ref": 10})
    row = found.values["scenario_table"][0]
    assert (row["beta"], row["beta_year"]) == pytest.approx((27 / 8, 28 / 8), rel=1e-3)
    assert (row["target"], row["target_year"]) == pytest.approx(
        (beta(10 * table_7(108)), beta(table_7(108)))
    )
    assert (row["beta"] > row["target"], row["meets"], found.verdict) == (True, "no", "fail")


@pytest.fixture
def analysed(monkeypatch):
    """Stand in for the analysis of floors, and note the periods that it is asked for."""
    stand_in = SimpleNamespace(periods=[], chances=dict(CHANCES))

    def chances(context, case, variants, t_ref, design):
        stand_in.periods.append(t_ref)
        return dict.fromkeys(variants, stand_in.chances), []

    monkeypatch.setattr(_risk, "failure_probabilities", chances)
    return stand_in


@pytest.mark.parametrize(
    ("t_ref", "corner", "periods"), [(1, True, [1]), (1.5, True, [1, 1.5]), (1.5, False, [1])]
)
def test_a_longer_period_is_analysed_if_a_year_has_a_result(t_ref, corner, periods, analysed):
    analysed.chances["corner"] = 0.02 if corner else math.nan
    found = risk(**FLOOR | {"registry": floors(tie, fields=Ageing), "t_ref": t_ref}).values
    assert analysed.periods == periods
    assert found.get("analyses") == (4 * len(periods) if corner else None)


def test_given_probabilities_take_no_analysis_over_any_period():
    assert risk(t_ref=5).values["analyses"] == 0


def test_what_the_analysis_of_a_tied_floor_does_not_read_is_named(analysed):
    vary = {"floor_area": [300], "vertical_tie.area": [500], "girder_tie.area": [500]}
    keys = FLOOR | {"registry": REGISTRY, "floor": {"floor_area": 388}, "options": {"beta": 3}}
    found = population({"plans": PLAN, "storeys": [2], "vary": vary}, **keys)
    varied = "population.vary.floor_area, population.vary.vertical_tie.area"
    assert f"given, and not used: floor.floor_area, options.beta, {varied}" in found.warnings
    assert warned(found, "Not checked: the prescriptive ties")


def test_a_population_is_analysed_over_one_year_whatever_the_period():
    keys = FLOOR | {"registry": floors(tie, fields=Ageing), "t_ref": 10}
    found = population({"plans": PLAN, "storeys": [2]}, **keys).values
    # R_d = E_d, which is one deviation above the mean load. One floor has four sorts of column.
    assert (found["pf_mean"], found["analyses"]) == pytest.approx((NormalDist().cdf(-1), 4), 1e-4)


def test_a_populations_floors_are_designed_for_their_own_loads():
    table = {"plans": PLAN, "storeys": [2], "vary": {"tie": [50, 70, 90, 110, 130, 150, 170]}}
    found = population(table | {"load_factors": {"dead": [1, 2]}}, **FLOOR).values
    # R_d = E_d, which is one deviation above the mean load.
    assert found["pf_mean"] == pytest.approx(NormalDist().cdf(-1), rel=1e-4)
    assert (found["buildings"], found["analyses"]) == (6 * 14, 4 * 14)


def test_a_floor_that_resists_nothing_in_one_check_is_sure_to_fail():
    table = {"plans": PLAN, "storeys": [2]}
    registry = floors(
        tie, lambda x, code, calc: 0 * x.tie if x.removed_column == "corner" else 1.1 * x.tie
    )
    assert risk(**FLOOR | {"registry": registry}).values["failure_probability"]["corner"] == 1
    assert "no ties make it hold" in fault(population, table, **FLOOR | {"registry": registry})


def test_sampling_aims_at_a_cov_of_1_per_cent_and_says_when_it_falls_short(monkeypatch):
    asked, trials = [], StudyContext.trials

    def watched(context, case, *rest):
        asked.append(case["options"])
        return trials(context, case, *rest)

    monkeypatch.setattr(StudyContext, "trials", watched)
    assert not warned(risk(**FLOOR), "cov")
    assert (asked[0]["target_cov"], asked[0]["samples"]) == (0.01, 5_000_000)
    assert warned(risk(**FLOOR | {"options": {"samples": 1000}}), "cov is")


def test_a_floor_with_no_probability_leaves_the_risk_not_verified():
    def corner_unknown(x, code, calc):
        calc.require(x.removed_column != "corner", "no corners")
        return x.tie

    assert risk(**FLOOR | {"registry": floors(corner_unknown)}).verdict == "not-verified"


def test_a_floor_with_a_probability_that_is_not_verified_does_not_count():
    """The model resists F, so it has a P_f. Nothing resists H."""
    kind = FLOOR["registry"].members["plain-floor"]
    registry = registry_with(
        members=[attrs.evolve(kind, effects=(*kind.effects, Effect("H", "kN")))],
        resistance_models=[FLOOR["registry"].resistance_models["m0"]],
    )
    actions = {"dead": {"type": "permanent", "F": 108, "H": 5}}
    found = risk(**FLOOR | {"registry": registry, "actions": actions})
    assert (found.verdict, found.values["risk"]) == ("not-verified", None)


def test_no_ties_make_a_floor_of_no_strength_hold():
    table = {"plans": PLAN, "storeys": [2], "vary": {"tie": [0, 100]}}
    assert "no ties make it hold" in fault(population, table, **FLOOR)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"population": {}}, "building: give"),
        ({"floor": {"bond": "good"}}, "or else [floor]"),
        ({"actions": FLOOR["actions"]}, "actions: with P_f given"),
        (FLOOR | {"building": None, "population": {"vary": {"t_ref": [5]}}}, "vary.t_ref: the"),
        ({"failure_probability": {"corner": 0.1}}, "give exactly"),
        (FLOOR | {"floor": {"slab_span": 6000}}, "floor.slab_span: the study sets it"),
        ({"building": None, "population": {"vary": {"k": [1.1]}}}, "nothing depends on it"),
        ({"building": None, "population": {"load_factors": {"g": [1]}}}, "nothing depends on it"),
        (FLOOR | {"building": None, "population": {"load_factors": {"g": [1]}}}, "no such action"),
    ],
)
def test_input_that_does_not_go_together(keys, words):
    keys = {"building": BUILDING, "failure_probability": CHANCES} | keys
    assert words in fault(study, "risk", **keys)


def test_a_population_has_2_to_100_000_buildings():
    def sized(storeys, values):
        plan = PLAN | {"girder_bays": [2], "slab_bays": [4]}
        return {"plans": plan, "storeys": [1] * storeys, "vary": {"k": [1] * values}}

    assert "makes 1 buildings" in fault(population, sized(1, 1))
    assert "makes 100001 buildings" in fault(population, sized(11, 9091))
    assert "makes 120000 buildings" in fault(population, sized(100, 200) | {"plans": PLAN})
    for allowed in (sized(2, 1), sized(100, 1000)):
        assert "nothing depends on it" in fault(population, allowed)


@pytest.mark.parametrize(
    ("attempt", "field", "low", "high"),
    [
        (lambda v: risk({"girder_span": v}), "girder_span", 2000, 30_000),
        (lambda v: risk({"storeys": v}), "storeys", 1, 200),
        (lambda v: risk(failure_probability=CHANCES | {"corner": v}), "corner", 0, 1),
        (lambda v: risk(alarp={"acceptable": v, "intolerable": 1}), "acceptable", 0, 1e12),
        (lambda v: risk(alarp={"acceptable": 0, "intolerable": v}), "intolerable", 0, 1e12),
        (lambda v: population({"vary": {"k": v}}), "k", -1e9, 1e9),
        (lambda v: population({"load_factors": {"g": v}}), "g", 0, 100),
        (lambda v: target(t_ref=v), "t_ref", 0.001, 100),
        (target, "collapse_area", 0.1, 1e6),
    ],
)
def test_an_implausible_number_is_refused(attempt, field, low, high):
    assert_range(attempt, field, low, high)


def test_what_a_profile_may_give():
    model = REGISTRY.consequence_models["hingorani"]
    declared = (*model.parameters, *REGISTRY.studies["risk"].parameters, *model.variables)
    bounded = {"fatality_offset": (0, math.inf), "risk_aversion": (1.01, 4), "reference_pf": (0, 1)}
    bounded |= {"area": (0, 1e7), "target_criterion": (-math.inf, math.inf)}
    bounded |= dict.fromkeys(("fatality_exponent", "published_exponent"), (1e-12, 2))
    chances = ("death_given_failure", "published_individual", "published_F_1")
    bounded |= dict.fromkeys(chances, (1e-12, 1))
    for one in declared:
        assert (one.low, one.high) == bounded.get(one.name, (1e-12, math.inf)), one.name
