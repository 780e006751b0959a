"""Inputs that lie on the edge of a rule. Expected values: the clause or statics, by hand."""

import re
from types import SimpleNamespace

import pytest

import tiebar
from support import REGISTRY, case, one, refusal, result
from tiebar._output.report import verification_report

from .column_support import COLUMN, JOINT


@pytest.mark.parametrize(("M", "verdict"), [(20, "not-verified"), (-20, "pass")])
def test_a_cantilever_hogs(M, verdict):
    found = result(case({"support": "cantilever", "span": 2000}, {"M": M}, checks=["bending"]))
    assert found.verdict == verdict
    assert ("a cantilever hogs" in str(found.not_checked)) == (M > 0)


def test_the_sign_of_a_cantilevers_moment_is_minus_one():
    """The hook is public, and gives a sign and not a factor."""
    beam = SimpleNamespace(support="cantilever")
    assert REGISTRY.members["beam"].gravity_signs(beam)["M"][0] == -1


@pytest.mark.parametrize(("b", "listed"), [(2300, False), (2301, True)])
def test_a_flange_may_be_as_wide_as_5_7a_allows(b, listed):
    """300 + 2 * 0.2 * 5000 = 2300 mm."""
    member = {"span": 5000, "support": "simple", "flange": {"b": b, "h": 150}}
    found = result(case(member, {"M": 50}, checks=["bending"]))
    assert ("allows at most 2300 mm" in str(found.not_checked)) == listed


def test_links_with_no_diameter_need_only_some_concrete_over_the_bars():
    def raw(links):
        member = {"bottom": {"bars": "2x32", "axis": 16.5}, "links": links | {"spacing": 200}}
        return case(member, {"M": 50}, checks=["bending"])

    assert result(raw({"area": 100})).checks["bending"].verdict == "pass"
    assert "the links would stick out" in refusal(raw({"bars": "2x8"}))


@pytest.mark.parametrize(("given", "v"), [({}, 0.5), ({"sigma_cp": 1}, 0.6)])
def test_a_rule_for_the_outer_perimeter_takes_no_axial_stress_unless_given(given, v):
    """(6.54), with beta = 1.15 and d = 220 mm."""
    member = {"links": {"bars": "12x10", "perimeters": 5, "first": 100, "spacing": 150}} | given
    parameters = {"v_Rd_c_out": "0.5 + 0.1 * sigma_cp"}
    found = one("punching", member, {"V": 400}, base=JOINT, parameters=parameters)
    assert found.values["u_out_ef"] == pytest.approx(1.15 * 400e3 / (v * 220))


@pytest.mark.parametrize(("angle", "inclined"), [(90, False), (60, True)])
def test_the_report_shows_6_8_for_upright_links_and_6_13_for_others(angle, inclined):
    member = {"links": {"bars": "2x8", "spacing": 200, "angle": angle}}
    report = verification_report(tiebar.check(case(member, {"V": 100}, checks=["shear"])))
    assert bool(re.search(r"\bsin\b", report)) == inclined


def test_a_column_with_no_moment_is_reported_about_y():
    raw = case(None, {"N": -100}, base=COLUMN, checks=["bending"])
    assert "with the imperfection about y" in verification_report(tiebar.check(raw))
