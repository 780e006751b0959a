"""Expected values: the exact P_f and costs of each design, from `search_support`."""

import math
import statistics

import numpy as np
import pytest
from scipy import stats

from study_support import (
    ONE,
    SEEDS,
    assert_range,
    fault,
    hangers,
    lognormal,
    model,
    summary,
    table,
    units,
    warned,
)
from tiebar import reliability
from tiebar.reliability import Estimate

from .search_support import (
    ECONOMIC,
    FIXED,
    MEMBER,
    SIGMA,
    among,
    entry,
    flat,
    least_acceptable,
    rate,
    run,
)


def test_every_value_where_life_quality_governs():
    found, p = run(swtp=1e6), least_acceptable(1e6)
    values, beta = found.values, math.log(p) / SIGMA
    assert ECONOMIC < p < 7
    chosen = {"optimum": p, "economic": ECONOMIC, "least_acceptable": p, "within_code": 8}
    for (name, size), row in zip(chosen.items(), table(found, "Designs"), strict=True):
        assert flat(values.get(name, values)) == pytest.approx(entry(size))
        cells = [row[key] for key in ("values.p", "beta", "Cost", "Life cycle")]
        assert (row[""], cells) == (
            name.replace("_", " "),
            pytest.approx(list(entry(size).values())),
        )
    expected = {
        "designs": 7,
        "governs": "life quality",
        "reference_period": 50,
        "beta_period": beta,
        "beta_50": beta,
        "code_verdict": "fail",
        "code_utilisation": 5 * 1.35 * 1.06 / p,
        "icaf": 3000,
        "swtp": 1e6,
    }
    assert {name: values[name] for name in expected} == pytest.approx(expected)
    assert [values["pf"], values["pf_independent"]] == pytest.approx([rate(p)] * 2, rel=1e-4)
    assert values["beta_sampled"] == pytest.approx(entry(p)["beta"], abs=0.015)
    assert values["beta_checks"] == pytest.approx({"resistance": beta})
    assert table(found, "The optimum over 50") == [
        pytest.approx({"Check": "resistance", "beta": beta})
    ]
    assert f"7 designs has beta = {entry(p)['beta']:.2f} for one year" in summary(found)
    assert f"Over 50 years its beta is {beta:.2f}.\nIt fails the code." in summary(found)
    within = f"has values.p = 8.\nThat has beta = {math.log(8) / SIGMA:.2f} over 50 years"
    assert within in summary(found)
    assert [row["Code"] for row in table(found, "Designs")] == ["fail", "fail", "fail", "pass"]
    assert (units(found)["pf"], found.verdict) == ("per year", None)
    assert warned(found, "does not pass the code's check")
    assert not any(warned(found, words) for words in ("edge", "left out", "sampling"))


def test_economy_governs_where_a_life_is_cheap():
    values = run().values
    assert (flat(values), values["governs"]) == (pytest.approx(entry(ECONOMIC)), "economy")
    assert flat(values["least_acceptable"]) == pytest.approx(entry(2))


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"demolition": None}, entry(2, demolition=0)),
        ({"fatalities": 0}, entry(2, deaths=0)),
        ({"fatalities": "area / 4", "obsolescence": 0.05}, entry(2, deaths=5, omega=0.05)),
    ],
)
def test_the_parts_of_the_cost(keys, expected):
    assert flat(run(vary=among(2), **keys).values) == pytest.approx(expected)


def test_a_small_area_and_cost_are_sound():
    assert run(vary=among(2), area=0.01, cost=0.02).values["cost"] == pytest.approx(2)


@pytest.mark.parametrize("require_code", [False, True])
def test_without_fatalities_economy_governs(require_code):
    sizes = [3, 8, 9, 10, 12]
    found = run(
        fatalities="0", demolition="1e7 * cost", vary=among(*sizes), require_code=require_code
    )
    best = min(sizes, key=lambda p: entry(p, demolition=1e7, deaths=0)["life_cycle_cost"])
    assert (found.values["design"], found.values["governs"]) == ({"values.p": best}, "economy")


@pytest.mark.parametrize("period", [1, 200])
def test_the_periods(period):
    """With a fixed resistance of 3, a year's failures are those of its greatest load."""
    law = {"distribution": "gumbel", "mean": 1, "sd": 0.25, "period": 1}
    variables = FIXED | {"snow": law, "theta_snow": ONE}
    variables["r"] = {"distribution": "normal", "mean": 1, "sd": 1e-5}
    keys = {"actions": {"load": {"type": "snow", "E": 1}}, "variables": variables}
    values = run(**keys, vary=among(3), parameters={"reference_period": period}).values
    scale = 0.25 * math.sqrt(6) / math.pi
    year = stats.gumbel_r(1 - np.euler_gamma * scale, scale).cdf(3)
    expected = [stats.norm.ppf(year**years) for years in (1, 50, period)]
    found = [values[name] for name in ("beta", "beta_50", "beta_period")]
    assert found == pytest.approx(expected, rel=1e-4)


def test_a_long_period_does_not_dilute_the_rate_of_failure():
    values = run(vary=among(3), parameters={"reference_period": 1000}).values
    assert (flat(values), values["reference_period"]) == (pytest.approx(entry(3)), 1000)


def test_prices_and_statistics_that_do_nothing_are_named():
    nation = {"gdp_per_capita": 32_000, "life_expectancy": 80, "employed": 8, "population": 10}
    keys = {"prices": {"base": 1, "steel": 1}, "life_quality": nation | {"annual_income": 20_000}}
    assert warned(run(vary=among(3), **keys), "not used: life_quality, prices.steel")
    for constant in (None, 30):  # beside a given SWTP, which is all that it would serve
        own = (
            keys["life_quality"]
            | {"growth": 0.02}
            | ({"demographic_constant": 30} if constant else {})
        )
        found = run(vary=among(3), life_quality=own)
        assert warned(found, "life_quality.demographic_constant") == bool(constant)


@pytest.mark.parametrize(("sizes", "edge"), [((2, 3), True), ((7, 8), True), ((3,), False)])
def test_an_edge_is_that_of_a_field_that_varies(sizes, edge):
    assert warned(run(vary=among(*sizes)), "on the edge of the range of values.p") == edge


def test_a_large_grid_is_solved_block_by_block():
    done, vary = [], {"values.p": {"low": 1, "high": 3.5, "step": 0.0002}}
    member = MEMBER | {"values": {"p": 3, "r": 20}}
    found = run(vary=vary, member=member, swtp=1e9, progress=done.append)
    assert flat(found.values) == pytest.approx(entry(3.5))
    assert done == pytest.approx([10_000 / 12_501, 1])


def test_a_design_that_surely_fails_or_stands_has_a_finite_beta(monkeypatch):
    monkeypatch.setattr(reliability, "estimate", lambda *a, **keys: Estimate(method="importance"))
    values = run(vary=among(0.01)).values
    assert values["pf"] == pytest.approx(-math.log(1e-15) / 50, rel=1e-4)
    assert values["beta_period"] == pytest.approx(stats.norm.ppf(1e-15), rel=1e-4)
    assert run(vary=among(math.exp(14))).values["beta"] == pytest.approx(35.1, abs=0.02)


def test_the_statistics_give_what_the_file_leaves_out():
    # w = 0.2 and q = 0.4, so ICAF is 1.6e6 and SWTP 2.4e6.
    nation = {"gdp_per_capita": 32_000, "life_expectancy": 80, "employed": 8, "population": 10}
    nation |= {"annual_income": 20_000, "hours_per_week": 42, "demographic_constant": 30}
    found = run(life_quality=nation | {"growth": 0.1}, icaf=None)
    assert (found.values["icaf"], found.values["swtp"]) == pytest.approx((1.6e6, 0))
    assert warned(found, "the discount rate lies outside 6.00% to 9.00%")
    assert run(life_quality=nation, swtp=None).values["swtp"] == pytest.approx(2.4e6)


@pytest.mark.parametrize(
    ("shift", "apart"), [(0.149, False), (0.151, True), (-0.149, False), (-0.151, True)]
)
def test_sampling_must_agree_with_form_within_0_15(shift, apart, monkeypatch):
    beta = entry(3)["beta"] + shift
    sampled = Estimate(method="importance", pf=1 - stats.norm.cdf(beta) ** 50, warnings=("few",))
    monkeypatch.setattr(reliability, "estimate", lambda *arguments, **keys: sampled)
    found = run(vary=among(3))
    assert (found.values["beta_sampled"], found.warnings[0]) == (pytest.approx(beta), "few")
    assert warned(found, f"sampling gives the optimum beta = {beta:.2f}") == apart
    lower = stats.norm.isf(sampled.pf) if shift < -0.15 else math.log(3) / SIGMA
    assert found.values["beta_50"] == pytest.approx(lower)
    assert found.values["economic"]["beta_50"] == pytest.approx(lower)


def test_the_optimum_is_sampled_to_2_percent_with_the_seed_on_one_thread(monkeypatch):
    calls = []
    monkeypatch.setattr(
        reliability, "estimate", lambda *a, **keys: calls.append(keys) or Estimate(method=a[1])
    )
    run(vary=among(3), seed=9)
    assert calls == [{"target_cov": 0.02, "seed": 9, "threads": 1}]


def test_sampling_that_finds_nothing_confirms_nothing(monkeypatch):
    monkeypatch.setattr(reliability, "estimate", lambda *a, **keys: Estimate(method="importance"))
    found = run(vary=among(3))
    assert (found.values["beta_sampled"], warned(found, "could not confirm")) == (None, True)


@pytest.mark.parametrize("seed", [None, 5])
def test_the_moment_index_is_that_of_200_samples_of_R_minus_E(seed):
    r = 10 * np.exp(SIGMA * np.random.default_rng(seed or 0).standard_normal(200))
    margins = (3 * r - 10).tolist()
    beta = statistics.mean(margins) / statistics.stdev(margins)
    values = run(method="moments", vary=among(3, 1), swtp=1e9, seed=seed).values
    assert values["beta_50"] == pytest.approx(min(beta, math.log(3) / SIGMA))
    assert (values["beta_period"], values["beta_checks"]["resistance"]) == pytest.approx(
        (beta, beta)
    )
    assert values["pf_independent"] == pytest.approx(values["pf"])


def test_beta_50_is_forms_where_a_normal_curve_misses_the_tail_of_the_load(monkeypatch):
    """R = 9 E at the medians: the moments give over 4, and the exact beta is ln(9) / 0.8."""
    monkeypatch.setattr(reliability, "estimate", lambda *a, **keys: Estimate(method="importance"))
    variables = FIXED | {"permanent": lognormal(0.8), "r": lognormal(1e-5, 10)}
    values = run(method="moments", vary=among(9), variables=variables).values
    assert values["beta_period"] > 4
    assert values["beta_50"] == pytest.approx(math.log(9) / 0.8)


def pulled_or_pushed(x, code, calc):
    return np.where(x.N > 0, x.rod, x.rod / 2)


HANGERS = hangers(
    model("rod", pulled_or_pushed),
    model("weld"),
    model("gap", lambda x, code, calc: np.where(x.rod > 350, 1e3, 1.0), deterministic=True),
)
HANGER = {
    "registry": HANGERS,
    "member": {"kind": "hanger", "weld": 300},
    "actions": {"load": {"type": "permanent", "N": 100}},
    "variables": FIXED | {"permanent": lognormal(0.5)},
    "vary": {"rod": {"values": ["0.3 MN", 400, 20_000]}},
    "cost": "rod",
}


def test_checks_that_share_all_their_scatter_fail_together():
    found = run(**HANGER)
    values, pf = found.values, stats.norm.sf(math.log(3) / 0.5)
    assert values["design"] == {"rod": 300}
    assert values["beta_checks"] == pytest.approx(dict.fromkeys(("rod", "weld"), math.log(3) / 0.5))
    assert values["pf"] == pytest.approx(-math.log(1 - pf) / 50, rel=1e-4)
    assert values["pf_independent"] == pytest.approx(2 * values["pf"], rel=1e-4)
    assert [row["rod [kN]"] for row in table(found, "Designs")] == [300, 300, 300, 400]


def test_the_code_adds_its_other_checks_and_an_invalid_design_is_left_out():
    found = run(**HANGER, checks=["rod"])
    assert (found.values["designs"], found.values["code_verdict"]) == (3, "fail")
    assert list(found.values["beta_checks"]) == ["rod"]
    assert found.values["within_code"]["design"] == {"rod": 400}
    assert warned(found, "1 designs are left out")


def test_the_moment_index_takes_the_worst_scenario():
    actions = {"wind": {"type": "wind", "N": -100}, "snow": {"type": "snow", "N": 100}}
    variables = FIXED | dict.fromkeys(("wind", "snow", "theta_wind", "theta_snow"), ONE)
    variables["rod"] = {"distribution": "normal", "mean": "nominal", "sd": 40}
    keys = {"actions": actions, "variables": variables, "vary": {"rod": {"values": [300]}}}
    values = run(**HANGER | keys, method="moments", checks=["rod"]).values
    assert values["beta_period"] == pytest.approx((150 - 100) / 20, rel=0.1)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"vary": {}}, "vary: it is empty"),
        ({"sweep": {"member.values.p": [1]}}, "sweep.member.values.p: it is varied too"),
        ({"sweep": {"member.unit": []}}, "it makes 0 cases"),
        ({"sweep": {"member.x": [1] * 3, "member.y": [1] * 67}}, "it makes 201 cases"),
        ({"sweep": {"member.x": [1] * 200}}, "sweep.member.x: the file has no such key"),
        ({"sweep": {"member": [1]}}, "no such key"),
        ({"sweep": {"member.unit.k": [1]}}, "no such key"),
        ({"sweep": {"member.unit.k.N": [1]}}, "no such key"),
        ({"swtp": None}, "swtp: missing"),
        ({"icaf": None}, "icaf: missing"),
        ({"life_quality": {"employed": 1}}, "life_quality.gdp_per_capita: missing"),
        ({"prices": {"base": 1, "values_r": 1}}, "prices.values_r: the member has a field"),
        ({"prices": {"base": 1, "area": 1}}, "prices.area: a formula has this name"),
        ({"area": "cost"}, "area: unknown name 'cost'"),
        ({"area": 0}, "area: it is not a positive"),
        ({"cost": "values_p - 2"}, "cost: it is not a positive"),
        ({"cost": "exp(1000)"}, "cost: it is not a positive"),
        ({"demolition": -0.01}, "demolition: it is not a positive"),
        (HANGER | {"vary": {"rod": {"values": [2e4]}}}, "vary: no design is a valid member"),
        (HANGER | {"actions": {"load": {"type": "permanent", "V": 1}}}, "no check of strength"),
    ],
)
def test_refusals(keys, words):
    assert words in fault(run, **keys)


@pytest.mark.parametrize(
    ("field", "low", "high"),
    [
        ("discount_rate", 1e-4, 0.3),
        ("obsolescence", 0, 0.3),
        ("icaf", 0, 1e15),
        ("swtp", 0, 1e15),
        ("seed", *SEEDS),
    ],
)
def test_the_range_of_a_field(field, low, high):
    assert_range(lambda value: run(**{field: value}), field, low, high)


def test_the_range_of_a_price():
    assert_range(lambda value: run(prices={"base": value}), "base", -1e15, 1e15)
