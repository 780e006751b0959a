"""Expected values: EN 1990 D7, worked with scipy's quantiles and the statistics module."""

import math
import statistics

import pytest
from scipy import stats

from study_support import assert_range, fault, study, summary, units, warned

CORES = [31, 36, 38, 40, 45, 44]
LOGS = [math.log(core) for core in CORES]


def run(results=CORES, **keys):
    return study("test-results", results=results, **keys)


def k(probability, count=6, known=False):
    law = stats.norm() if known else stats.t(count - 1)
    return law.isf(probability) * math.sqrt(1 + 1 / count)


def around(cov):
    """Three results with this variation."""
    return [1 - cov, 1, 1 + cov]


def test_every_value_of_a_normal_property():
    found, sd = run(eta_d=0.9, gamma_m=1.25, unit="MPa"), statistics.stdev(CORES)
    assert found.values == pytest.approx(
        {
            "n": 6,
            "mean": 39,
            "cov": sd / 39,
            "k_n": k(0.05),
            "k_d_n": k(0.001),
            "characteristic": 39 - k(0.05) * sd,
            "design": 0.9 * (39 - k(0.001) * sd),
            "beta": 3.8,
            "design_by_factor": 0.9 * (39 - k(0.05) * sd) / 1.25,
        }
    )
    assert (found.verdict, found.warnings) == (None, ())
    names = ("mean", "characteristic", "design", "design_by_factor")
    assert units(found) == dict.fromkeys(names, "MPa")


@pytest.mark.parametrize(
    ("keys", "s"),
    [
        ({}, statistics.stdev(LOGS)),
        ({"min_cov": 0.3}, math.sqrt(math.log(1.09))),
        ({"cov": 0.3}, math.sqrt(math.log(1.09))),
        ({"cov": 0.1}, math.sqrt(math.log(1.01))),
    ],
)
def test_a_lognormal_property(keys, s):
    values, known = run(distribution="lognormal", **keys).values, "cov" in keys
    expected = [math.exp(statistics.mean(LOGS) - k(p, known=known) * s) for p in (0.05, 0.001)]
    assert [values["characteristic"], values["design"]] == pytest.approx(expected)
    assert values["cov"] == pytest.approx(stats.lognorm.std(s) / stats.lognorm.mean(s))
    assert "design_by_factor" not in values


@pytest.mark.parametrize(
    ("keys", "probability"),
    [
        ({"consequence_class": "CC1"}, stats.norm.sf(0.8 * 3.3)),
        ({"consequence_class": "CC3"}, stats.norm.sf(0.8 * 4.3)),
        ({"parameters": {"beta_target": 4.5, "alpha_R": 0.7}}, stats.norm.sf(0.7 * 4.5)),
        # 3.08 lies between the 3.04 of the text and the 3.09 of table D2.
        ({"parameters": {"beta_target": 3.85}}, 0.001),
    ],
)
def test_the_design_value_is_for_the_target(keys, probability):
    found, sd = run(distribution="lognormal", **keys), statistics.stdev(LOGS)
    expected = [math.exp(statistics.mean(LOGS) - k(p) * sd) for p in (0.05, probability)]
    assert [found.values["characteristic"], found.values["design"]] == pytest.approx(expected)
    assert found.warnings == ()
    assert f"is for beta = {found.values['beta']:g} and" in summary(found)


def test_a_profile_without_targets_has_table_d2_for_cc2_alone(tmp_path):
    (bare := tmp_path / "bare.toml").write_text('title = "bare"')
    assert run(code=str(bare)).values["k_d_n"] == pytest.approx(k(0.001))
    assert "beta_target" in fault(run, code=str(bare), consequence_class="CC3")


@pytest.mark.parametrize(("share", "known"), [(0.999, True), (1.001, False)])
def test_results_that_refute_a_known_variation_have_their_own(share, known):
    cov = share * 0.05 * math.sqrt(stats.chi2.isf(0.01, 2) / 2)
    found = run(around(cov), cov=0.05)
    expected = 1 - k(0.05, 3, known) * (0.05 if known else cov)
    assert found.values["characteristic"] == pytest.approx(expected)
    assert warned(found, "counts as unknown") != known


def test_keys_that_do_nothing_are_named():
    assert warned(run(cov=0.15, min_cov=0.1, column="f"), "not used: column, min_cov")
    assert warned(run([9, 10, 11], eta_d=0.9), "not used: eta_d")
    assert not warned(run([9, 10, 11]), "not used")


def test_one_small_result_is_enough_with_a_known_variation():
    found = run(["0.002 m"], cov=0.1)
    assert found.values["design"] == pytest.approx(0.002 * (1 - 0.1 * k(0.001, 1, known=True)))
    assert (found.warnings, units(found)["design"]) == ((), "m")
    assert run([0.002], cov=0.1, distribution="lognormal").values["design"] > 0


@pytest.mark.parametrize(("cov", "more"), [(0.0999, False), (0.1001, True)])
def test_the_scatter_is_set_against_the_stated_one(cov, more):
    known, unknown = run(around(cov), cov=0.1), run(around(cov))
    assert (warned(known, "scatter more"), warned(known, "raised to")) == (more, False)
    assert warned(unknown, "raised to min_cov = 0.1") != more
    assert not warned(unknown, "scatter more")
    assert (known.values["cov"], unknown.values["cov"]) == pytest.approx((0.1, max(cov, 0.1)))


def test_two_results_have_the_scatter_of_a_sample():
    assert warned(run([0.929, 1.071], cov=0.1), "scatter more")
    assert not warned(run([0.93, 1.07], cov=0.1), "scatter more")


def test_a_scatter_just_as_stated_needs_no_warning():
    assert not warned(run(around(0.25), cov=0.25), "scatter more")
    assert not warned(run(around(0.25), min_cov=0.25), "raised to")


@pytest.mark.parametrize(("results", "designed"), [([9, 9, 9], False), ([9, 9, 9, 9], True)])
def test_a_design_value_needs_four_results(results, designed):
    found = run(results, min_cov=0.05)
    assert warned(found, "needs 4 results") != designed
    assert found.values["design"] == (
        pytest.approx(9 * (1 - 0.05 * k(0.001, 4))) if designed else None
    )


def test_a_value_that_is_not_positive_is_withheld():
    edge = 1 / k(0.05, 3)
    kept, lost = (run(around(edge * share), gamma_m=1.5) for share in (0.999, 1.001))
    assert (kept.values["characteristic"], kept.verdict) == (pytest.approx(0.001), None)
    assert not warned(kept, "not positive")
    assert (lost.values["characteristic"], lost.verdict) == (None, "not-verified")
    assert warned(lost, "the characteristic value is not positive")
    assert "design_by_factor" not in lost.values
    found = run(min_cov=0.2)
    assert (found.values["design"], found.verdict) == (None, None)
    assert warned(found, "the design value is not positive")


def test_a_bare_number_has_the_unit_of_the_study():
    assert units(run([1, "1 kN", 1], unit="kN"))["mean"] == "kN"


def test_a_table_may_hold_other_columns_and_a_negative_result(tmp_path):
    (tmp_path / "r.csv").write_text("core,result\na,-1\nb,4\nc,9\n")
    assert run(str(tmp_path / "r.csv")).values["mean"] == pytest.approx(4)


@pytest.mark.parametrize(("marks", "more"), [("ABCDEFGHIJ", ""), ("ABCDEFGHIJK", ", ...")])
def test_ten_repeated_specimens_are_named_at_most(marks, more, tmp_path):
    rows = "".join(f"{mark},{30 + i}\n" for i, mark in enumerate(2 * marks))
    (tmp_path / "r.csv").write_text(f"core,result\n{rows}")
    assert warned(run(str(tmp_path / "r.csv")), f"specimens A, B, C, D, E, F, G, H, I, J{more} are")


@pytest.mark.parametrize(("heading", "marks"), [("Core no.", True), ("core shape", False)])
def test_a_column_holds_marks_if_each_word_of_its_heading_says_so(heading, marks, tmp_path):
    (tmp_path / "r.csv").write_text(f"{heading},result\na,31\na,36\nb,38\n")
    assert warned(run(str(tmp_path / "r.csv")), "more than once") == marks


def test_the_range_of_a_result_in_a_table(tmp_path):
    def attempt(value):
        (tmp_path / "r.csv").write_text(f"core,result\na,{value!r}\nb,4\nc,9\n")
        run(str(tmp_path / "r.csv"))

    assert_range(attempt, "result", -1e15, 1e15)


def test_a_variation_of_five_is_taken_for_a_slip_of_units():
    assert run(around(4.99)).verdict == "not-verified"
    assert "differ wildly" in fault(run, around(5))


@pytest.mark.parametrize(
    ("results", "keys", "words"),
    [
        ([], {"cov": 0.1}, "there are 0, too few"),
        ([1, 2, 0], {"distribution": "lognormal"}, "cannot hold 0"),
        ([1, 2], {"cov": 0.05}, "cov: the two results lie too far apart"),
        (CORES, {"parameters": {"beta_target": 0}}, "needs a target above zero"),
        ([1, -1, 0], {}, "mean is not positive"),
        (["1 kN"] * 3, {"unit": "N"}, "different units"),
        ([1, "1 kN", 1], {}, "different units"),
    ],
)
def test_refusals(results, keys, words):
    assert words in fault(run, results, **keys)


@pytest.mark.parametrize(
    ("field", "low", "high"),
    [("cov", 0.001, 1), ("min_cov", 0, 1), ("eta_d", 0.05, 2), ("gamma_m", 1, 5)],
)
def test_the_range_of_a_field(field, low, high):
    assert_range(lambda value: run(**{field: value}), field, low, high)
