"""Expected values: a lognormal resistance under a fixed load has an exact P_f for each design.

The costs and the constraint are equations 10 to 25 of Lapina (2021), worked design by design.
"""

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
    study,
    summary,
    table,
    units,
    warned,
)
from tiebar import reliability
from tiebar.reliability import Estimate

SIGMA, SIZES = 0.4, [2, 3, 4, 5, 6, 7, 8]
FIXED = {"permanent": ONE, "theta_R": ONE, "theta_E": ONE}
# The code sees a fifth of the median strength, so it needs p >= 5 * 1.35 * 1.06 = 7.2.
MEMBER = {"kind": "formula", "unit": "kN", "resistance": "p * r", "values": {"p": 3, "r": 2}}
MEMBER["partial_factors"] = {"p": 1, "r": 1}
SEARCH = {
    "member": MEMBER,
    "actions": {"load": {"type": "permanent", "E": 10}},
    "variables": FIXED | {"r": lognormal(SIGMA, 10)},
    "vary": {"values.p": {"values": SIZES}},
    "prices": {"base": 1000},
    "area": 20,
    "cost": "base + 10 * values_p",
    "demolition": "0.5 * cost",
    "discount_rate": 0.04,
    "icaf": 3000,
    "swtp": 0,
}


def run(**keys):
    return study("optimum", **SEARCH | keys)


def among(*sizes):
    return {"values.p": {"values": list(sizes)}}


def rate(p):
    return -stats.norm.logcdf(math.log(p) / SIGMA) / 50


def entry(p, demolition=0.5, deaths=2, omega=0.02):
    C = 1000 + 10 * p
    total = C + C * omega / 0.04 + rate(p) * (C + demolition * C + deaths * 3000) / 0.04
    beta = stats.norm.isf(1 - math.exp(-rate(p)))
    return {"p": p, "beta": beta, "cost": C / 20, "life_cycle_cost": total / 20}


def flat(found):
    names = ("beta", "cost", "life_cycle_cost")
    return {"p": found["design"]["values.p"]} | {name: found[name] for name in names}


ECONOMIC = min(SIZES, key=lambda p: entry(p)["life_cycle_cost"])


def least_acceptable(swtp):
    def beaten(p):
        safer = (q for q in SIZES if q > p)
        return any(0.06 * 10 * (q - p) < swtp * 2 * (rate(p) - rate(q)) for q in safer)

    return min(p for p in SIZES if not beaten(p))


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


def test_the_best_design_within_the_code_is_acceptable_too():
    sizes = among(*np.arange(6, 12, 0.2).tolist())
    assert run(vary=sizes).values["within_code"]["design"] == pytest.approx({"values.p": 7.2})
    found = run(vary=sizes, swtp=1e10)
    assert found.values["within_code"]["design"] == found.values["design"]
    assert found.values["design"]["values.p"] > 8
    assert (found.values["code_verdict"], warned(found, "does not pass")) == ("pass", False)
    found = run(vary=among(3, 7))
    assert ("within_code" in found.values, found.verdict) == (False, None)
    assert "No design of the grid passes the code" in summary(found)


def test_the_answer_passes_the_code_where_that_is_required():
    found = run(require_code=True)
    values = found.values
    assert (flat(values), found.verdict) == (pytest.approx(entry(8)), "pass")
    assert (values["code_verdict"], values["governs"]) == ("pass", "the code")
    assert values["pf"] == pytest.approx(rate(8), rel=1e-3)
    assert values["beta_sampled"] == pytest.approx(entry(8)["beta"], abs=0.015)
    assert flat(values["without_code"]) == pytest.approx(entry(ECONOMIC))
    assert not warned(found, "does not pass")


@pytest.mark.parametrize("require_code", [False, True])
def test_without_fatalities_economy_governs(require_code):
    sizes = [3, 8, 9, 10, 12]
    found = run(
        fatalities="0", demolition="1e7 * cost", vary=among(*sizes), require_code=require_code
    )
    best = min(sizes, key=lambda p: entry(p, demolition=1e7, deaths=0)["life_cycle_cost"])
    assert (found.values["design"], found.values["governs"]) == ({"values.p": best}, "economy")


@pytest.mark.parametrize(("target", "missed"), [(5.45, False), (5.55, True)])
def test_a_design_within_the_code_stands_beside_its_target(target, missed):
    """Its beta over 50 years is ln(8) / 0.4 = 5.2."""
    found = run(require_code=True, vary=among(8), parameters={"beta_target": target})
    assert f"The target of its class is {target} over 50 years." in summary(found)
    assert (found.values["beta_target"], warned(found, "misses the target")) == (target, missed)


def test_there_is_no_answer_where_the_code_is_required_and_no_design_passes():
    found = run(require_code=True, vary=among(3, 7))
    assert (found.verdict, found.values["design"], found.values["beta"]) == ("fail", None, None)
    assert summary(found).startswith("No design of the grid passes the code")
    found = run(require_code=True, vary=among(6), sweep={"member.values.r": [20, 2]})
    assert [one["design"] for one in found.values["cases"]] == [{"values.p": 6}, None]
    assert "passes the code in case 2." in summary(found)
    assert found.verdict == "fail"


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
    assert run(vary=among(0.01)).values["pf"] == pytest.approx(-math.log(1e-15) / 50, rel=1e-4)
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


def test_a_sweep_searches_each_case():
    done = []
    sweep = {"actions.load.E": [10, "20 kN"], "member.values.r": [2, 20]}
    found = run(sweep=sweep, vary=among(6), progress=done.append)
    cases = [{"actions.load.E": E, "member.values.r": r} for E in (10, "20 kN") for r in (2, 20)]
    assert [one["case"] for one in found.values["cases"]] == cases
    betas = [entry(p)["beta"] for p in (6, 6, 3, 3)]
    assert [one["beta"] for one in found.values["cases"]] == pytest.approx(betas)
    rows = table(found, "The optimum of each case")
    assert [row["beta"] for row in rows] == pytest.approx(betas)
    names = ("Case", "load.E", "values.r", "values.p", "Code")
    assert [rows[2][name] for name in names] == ["3", "20 kN", "2", 6, "fail"]
    assert rows[2]["beta_50"] == pytest.approx(math.log(3) / SIGMA)
    assert [row["values.p"] for row in table(found, "The best design within")] == [None, 6, None, 6]
    assert "passes the code in 2 of 4 cases" in summary(found)
    assert "No design of the grid passes the code in cases 1, 3." in summary(found)
    assert warned(found, "no design to build (cases 1, 3)")
    assert (done, found.values["designs"]) == ([0.25, 0.5, 0.75, 1], 1)
    assert SEARCH["actions"]["load"]["E"] == 10


def test_a_sweep_shows_the_optimum_and_no_other_design():
    found = run(sweep={"actions.load.E": [10]}, swtp=1e6)
    assert table(found, "The optimum of each")[0]["values.p"] == least_acceptable(1e6)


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
