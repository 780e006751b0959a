"""What a report shows of a check, read before it is rendered. Expected: the clauses' own terms."""

import math
from unittest.mock import Mock

import numpy as np
import pytest

import tiebar
from support import REGISTRY, case, one
from tiebar._output import steps
from tiebar._verify.explain import explain

from .column_support import JOINT


def explained(raw):
    return explain(*tiebar.check(raw, registry=REGISTRY).results._locate(0))


def record(name, member, loads):
    return explained(case(member, loads, checks=[name])).checks[0].calc


def step(calc, text):
    (found,) = (one for one in steps.lines(calc) if one.text == text)
    return found


@pytest.mark.parametrize(
    ("angle", "links", "struts"), [(90, "(6.8)", "(6.9)"), (60, "(6.13)", "(6.14)")]
)
def test_the_truss_has_the_equations_of_its_links_angle(angle, links, struts):
    calc = record("shear", {"links": {"bars": "2x8", "spacing": 150, "angle": angle}}, {"V": 150})
    yielding, crushing = step(calc, "links yield"), step(calc, "struts crush")
    assert (yielding.clause, crushing.clause) == (links, struts)
    assert ("sin" in yielding.formula) == (angle < 90)


def test_light_links_show_one_limit():
    """V_Rd,s is 295 kN at the flattest strut, and V_Rd,max is 442 kN."""
    calc = record("shear", {"links": {"bars": "2x8", "spacing": 150}}, {"V": 150})
    assert [limit.text for limit in steps.limits(calc)] == ["links yield"]


SIMPLE = {"span": 6000, "support": "simple"}


@pytest.mark.parametrize(("N", "shown"), [(-0.5, True), (0, False), (0.5, False)])
def test_only_a_tension_enters_the_steel_that_is_needed(N, shown):
    calc = record("deflection", SIMPLE, {"M": 100, "N": N})
    assert (">N<" in step(calc, "steel that the moment needs").formula) == shown


def test_no_cap_on_span_over_depth_is_shown_where_the_code_has_none():
    calc = record("deflection", SIMPLE, {"M": 100})
    assert ">min<" not in step(calc, "greatest span over depth").formula


@pytest.mark.parametrize(("V", "shown"), [(-0.5, True), (0, False), (0.5, False)])
def test_only_uplift_needs_the_least_punching_strength_of_2023(V, shown):
    check = one("punching", {}, {"V": V, "M_1": 10}, base=JOINT, code="en1992-2023")
    assert ("tau_Rdc_min" in check.values) == shown


@pytest.mark.parametrize(
    ("column", "face"), [({"c1": 400, "c2": 300}, 1400), ({"diameter": 400}, 400 * math.pi)]
)
def test_the_drawn_control_perimeter_is_as_long_as_u1(column, face):
    """Figure 6.13, with d = 220 mm. The chords of the arcs lose a part in 10 000."""
    (figure,) = explained(case({"column": column}, {"V": 300}, base=JOINT)).figures
    figure.draw(axes := Mock())
    y, z = axes.plot.call_args_list[0].args
    length = np.hypot(np.diff(y), np.diff(z)).sum()
    assert length == pytest.approx(face + 4 * math.pi * 220, rel=2e-4)
