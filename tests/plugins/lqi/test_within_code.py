"""Expected values: the exact P_f and costs from `search_support`, and (C.3) of EN 1990."""

from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats

from study_support import hangers, lognormal, model, summary, warned
from tiebar.plugin import Parameter
from tiebar_lqi._economy import Economy
from tiebar_lqi._within_code import best_within_code

from .search_support import ECONOMIC, FIXED, among, entry, flat, rate, run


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


@pytest.mark.parametrize(("target", "missed"), [(5.49, False), (5.51, True)])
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


def test_a_target_for_one_year_is_converted_to_50():
    found = run(
        require_code=True, vary=among(8), parameters={"beta_target": 4.7, "target_period": 1}
    )
    assert found.values["beta_target"] == pytest.approx(stats.norm.ppf(stats.norm.cdf(4.7) ** 50))


def test_the_summary_says_what_the_code_costs():
    more = 100 * (entry(40)["life_cycle_cost"] / entry(4)["life_cycle_cost"] - 1)
    assert f"differs by {more:+.1f} % from the optimum" in summary(run(vary=among(4, 40)))


@pytest.mark.parametrize(("given", "named"), [({}, 1), ({"share": 0.9}, 0)])
def test_the_codes_warnings_are_passed_on_and_an_unconfirmed_parameter_is_named_once(given, named):
    def rod(x, code, calc):
        calc.warn(True, "the thread is short")
        return code.share * x.rod

    found = run(
        registry=hangers(model("rod", rod, parameters=(Parameter("share", default=0.9),))),
        member={"kind": "hanger"},
        actions={"load": {"type": "permanent", "N": 100}},
        variables=FIXED | {"permanent": lognormal(0.5)},
        vary={"rod": {"values": [400]}},
        cost="rod",
        parameters=given,
    )
    assert warned(found, "the thread is short")
    assert sum("share" in text for text in found.warnings) == named


def economy(cost, pf, fatalities=1):
    """A design costs society cost / 2 + 2 * fatalities * pf in a year."""
    rates = {"discount": 0.25, "obsolescence": 0.25, "icaf": 0, "swtp": 2}
    return Economy(cost=cost, demolition=0, fatalities=fatalities, rate=pf, **rates)


def test_a_rival_is_safer_and_saves_lives_for_less_than_swtp():
    # Society pays 10, 9, 10, 12, 8 and 9.5. The last design is the least safe.
    cost, pf = np.array([[4, 6, 12, 20, 14, 1], [4, 3, 2, 1, 0.5, 4.5]])
    assert economy(cost, pf).rivals(0).tolist() == [4, 1]


def test_a_design_that_risks_no_life_has_no_rival():
    assert economy(np.array([1, 2]), np.array([1, 2]), fatalities=0).rivals(1).tolist() == []


def test_designs_are_checked_in_blocks_that_double_from_128_to_4096():
    sizes = []

    def check(some, **keys):
        sizes.append(len(some["row"]))
        return [SimpleNamespace(verdict="fail")] * sizes[-1]

    blocks = [128, 256, 512, 1024, 2048, 4096, 4096, 1]
    rows = np.arange(sum(blocks))
    assert (
        best_within_code(SimpleNamespace(check=check), {"row": rows}, economy(1 + rows, 0 * rows))
        is None
    )
    assert sizes == blocks
