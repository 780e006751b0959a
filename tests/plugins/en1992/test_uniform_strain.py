"""The two ends of the interaction curve, where the strain is uniform. Values are by statics."""

from unittest.mock import Mock

import pytest

import tiebar
from support import REGISTRY, case, one
from tiebar._verify.explain import explain

F_YD = 500 / 1.15


def test_a_thrust_at_the_plastic_centroid_meets_the_squash_load():
    """At eps_c2 the bars take 400 MPa, 200 mm above the centre of 3000 kN of concrete."""
    member = {"top": {"area": 4000, "axis": 50}, "bottom": None}
    check = one("bending", member, {"N": 5000, "M": 5000 * 1600 * 0.2 / 4600 * (1 - 1e-12)})
    assert (check.verdict, check.values["N_Rd"]) == ("fail", pytest.approx(4600))


def test_a_pull_at_the_centroid_of_the_bars_yields_them_all():
    """It lies 4900 * (3 - 1) / 4 = 2450 mm below the centre."""
    member = {"h": 10_000, "bottom": {"area": 3000, "axis": 100}}
    member |= {"top": {"area": 1000, "axis": 100}}
    check = one("bending", member, {"N": -2000, "M": 2000 * 2.45})
    assert check.values["N_Rd"] == pytest.approx(-4 * F_YD)


def test_the_curve_is_drawn_with_the_strengths_of_the_governing_combination():
    rows = {"light": {"M": 10}, "governing": {"N": 100, "M": 200}}
    parameters = {"gamma_s": "where(N > 0, 1.25, 1.15)"}
    raw = case(effects=rows, checks=["bending"], parameters=parameters)
    results = tiebar.check(raw, registry=REGISTRY).results
    (figure,) = explain(*results._locate(0)).checks[0].figures
    figure.draw(axes := Mock())
    _, N = axes.fill.call_args.args
    assert N.min() == pytest.approx(-1750 * 500 / 1.25 / 1000)
