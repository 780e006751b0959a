"""Expected values: the exact P_f and costs of each design, from `search_support`."""

import math

import pytest

from study_support import summary, table, warned

from .search_support import SEARCH, SIGMA, among, entry, least_acceptable, run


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
    # It is below the 7.2 that the code needs. A warning about every case names none.
    assert "passes the code in 0 of 1 cases" in summary(found)
    assert any(text.endswith("no design to build") for text in found.warnings)
