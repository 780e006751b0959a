"""Expected values: quantiles and tolerance limits from scipy, for samples supplied here."""

import math
import statistics

import attrs
import numpy as np
import pytest
from scipy import stats

import tiebar
from study_support import SEEDS, assert_range, hangers, lognormal, model, warned
from support import REGISTRY, case, registry_with, result
from tiebar.plugin import Problem

RODS = hangers(model("rod"))
# An index of 1.6, at which 20 of 365 points lie below the quantile, and under 20 of 364.
LOW = {"alpha_R": 0.5, "beta": 3.2}
LEVEL = stats.norm.sf(1.6)


def check(N=50, **options):
    keys = {"variables": {"rod": lognormal(0.1, 100)}, "options": options}
    return result(
        case(None, {"N": N}, base={"kind": "hanger"}, format="probabilistic", **keys), RODS
    )


@pytest.fixture
def sampled(monkeypatch):
    """Check the rod as if its sampled resistances were these."""

    def run(resistances, N=50, **options):
        monkeypatch.setattr(Problem, "sample", lambda *arguments: np.array(resistances) / N)
        return check(N, **options)

    return run


def interval(found):
    return [found.checks["rod"].values[name] for name in ("R_q_lower", "R_q", "R_q_upper")]


def test_a_large_sample_gives_its_own_quantile_and_the_binomial_interval(sampled):
    resistances = np.linspace(100, 200, 365)
    found, spread = sampled(resistances, **LOW), 1.96 * stats.binom.std(365, LEVEL) / 365
    values = found.checks["rod"].values
    assert interval(found) == pytest.approx([100 + 100 * (LEVEL + d) for d in (-spread, 0, spread)])
    assert (values["quantile_from"], warned(found, "lognormal was fitted")) == ("sample", False)
    assert values["V_R"] == pytest.approx(statistics.stdev(resistances) / 150)
    assert (values["R_m"], values["samples"]) == pytest.approx((100 * math.exp(0.005), 2000))
    assert found.checks["rod"].resistance == pytest.approx(100 * (1 + LEVEL) / 1.06)


@pytest.mark.parametrize("size", [10, 364])
def test_a_small_sample_gives_a_lognormal_quantile_and_its_tolerance_limits(size, sampled):
    logs = np.linspace(-1, 1, size)
    found = sampled(np.exp(logs), 0.01, gamma_Rd=1.25, **LOW)
    low, high = stats.nct.interval(0.95, size - 1, 1.6 * math.sqrt(size)) / np.sqrt(size)
    expected = [math.exp(-k * statistics.stdev(logs)) for k in (high, 1.6, low)]
    assert interval(found) == pytest.approx(expected)
    assert found.checks["rod"].resistance == pytest.approx(expected[1] / 1.25)
    assert found.checks["rod"].values["quantile_from"] == "fitted lognormal"
    assert warned(found, "a lognormal was fitted")


def test_no_lognormal_is_fitted_to_a_resistance_of_zero(sampled):
    found = sampled(np.linspace(0, 100, 11), **LOW)
    assert interval(found)[:2] == pytest.approx([0, 100 * LEVEL])
    assert found.checks["rod"].values["quantile_from"] == "sample"


def test_the_interval_stays_within_the_sample(sampled):
    assert interval(sampled([0, 100], alpha_R=0.1, beta=0.1))[::2] == pytest.approx([0, 100])


@pytest.mark.parametrize("size", [9, 999])
def test_a_run_without_a_result_leaves_the_member_not_verified(size, sampled):
    found = sampled([*np.linspace(100, 200, size), math.nan], **LOW)
    assert (found.verdict, warned(found, "fitted")) == ("not-verified", False)


@pytest.mark.parametrize(
    ("side", "nudge", "within"),
    [(-1, -0.01, False), (-1, 0.01, True), (1, -0.01, True), (1, 0.01, False)],
)
def test_an_effect_within_the_interval_is_warned_of(side, nudge, within, sampled):
    end = 100 + 100 * (LEVEL + side * 1.96 * stats.binom.std(365, LEVEL) / 365)
    found = sampled(np.linspace(100, 200, 365), (end + nudge) / 1.25, gamma_Rd=1.25, **LOW)
    assert warned(found, "within the 95 % interval") == within


def test_without_a_load_nothing_is_sampled():
    found = check(0)
    assert interval(found) == pytest.approx([100 * math.exp(0.005)] * 3)
    assert (found.verdict, found.checks["rod"].values["V_R"]) == ("pass", 0)


@pytest.mark.parametrize(
    ("options", "asked"), [({}, (2000, 0)), ({"samples": 30, "seed": 4}, (30, 4))]
)
def test_the_size_and_seed_are_those_asked_for(options, asked, monkeypatch):
    def sample(problem, row, size, seed):
        assert (size, seed) == asked
        return np.array([1.8, 2, 2.2])

    monkeypatch.setattr(Problem, "sample", sample)
    assert check(**options).checks["rod"].values["samples"] == (asked[0] or 2000)


def test_each_member_of_a_table_has_its_own_quantile_in_its_worst_combination(tmp_path):
    rows = "a,hanger,100,1,20\na,hanger,100,2,50\nb,hanger,200,1,60\nb,hanger,200,2,20\n"
    (tmp_path / "m.csv").write_text("member,kind,rod,combination,N\n" + rows)
    variables = {"rod": {"distribution": "lognormal", "mean": "nominal", "cov": 0.1}}
    raw = {"code": "en1992", "members": str(tmp_path / "m.csv"), "variables": variables}
    results = tiebar.check(raw, format="probabilistic", registry=RODS).results
    share = math.exp(-3.04 * math.sqrt(math.log(1.01))) / math.sqrt(1.01) / 1.06
    expected = [50 / (100 * share), 60 / (200 * share)]
    assert [one.utilisation for one in results] == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(
    ("field", "low", "high"),
    [
        ("beta", 0.1, 8),
        ("alpha_R", 0.1, 1),
        ("gamma_Rd", 1, 3),
        ("samples", 10, 1e7),
        ("seed", *SEEDS),
    ],
)
def test_the_range_of_an_option(field, low, high):
    assert_range(lambda value: check(**{field: value}), field, low, high)


def test_the_ranges_that_it_declares_for_parameters():
    declared = REGISTRY.safety_formats["probabilistic"].parameters
    ranges = {"beta_target": (-3, 8), "alpha_R": (0.1, 1), "gamma_Rd": (1, 3)}
    assert ranges.items() <= {one.name: (one.low, one.high) for one in declared}.items()


@pytest.mark.parametrize(
    ("keys", "beta", "size"),
    [
        ({"samples": 9999}, 4.3, 9999),
        ({}, 3, 10_000),
        ({}, 4.3, math.ceil(21 / stats.norm.sf(0.8 * 4.3))),
        ({}, 8, 1_000_000),
        ({"load_dependent": True}, 8, 100_000),
    ],
)
def test_a_cheap_model_is_run_until_21_points_lie_below_the_quantile(keys, beta, size, monkeypatch):
    """But at most 100 times as often as usual, or 10 times where each run is a search."""
    monkeypatch.setattr(Problem, "sample", lambda *arguments: np.array([1.8, 2, 2.2]))
    given = {"variables": {"rod": lognormal(0.1, 100)}, "options": {"beta": beta}}
    raw = case(None, {"N": 50}, base={"kind": "hanger"}, format="probabilistic", **given)
    found = result(raw, hangers(model("rod", **{"samples": 10_000} | keys)))
    assert found.checks["rod"].values["samples"] == size


def test_the_highest_target_of_a_table_sets_the_number_of_runs(tmp_path):
    kind = attrs.evolve(
        RODS.members["hanger"], variables=lambda own: {"rod": own.rod, "beta_member": own.weld}
    )
    registry = registry_with(members=[kind], resistance_models=[model("rod", samples=10_000)])
    (tmp_path / "m.csv").write_text("member,kind,weld,N\na,hanger,3,50\nb,hanger,4,50\n")
    raw = {"code": "en1992", "members": str(tmp_path / "m.csv")}
    raw["variables"] = {"rod": lognormal(0.1, 100)}
    strict = tiebar.check(raw, format="probabilistic", registry=registry).results[1].checks["rod"]
    assert strict.values["samples"] == math.ceil(21 / stats.norm.sf(0.8 * 4))
    assert strict.values["quantile_from"] == "sample"
