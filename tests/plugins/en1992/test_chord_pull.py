"""The lever arm, and the pull on the chords. Expected values are the clauses worked by hand."""

import pytest

from support import case, one, result

LONG_ARM = {"z": "1.1 * d"}
TOO_LONG = ("not-verified", "the lever arm z is greater than the effective depth")


def test_a_lever_arm_beyond_the_bars_does_not_lessen_their_pull():
    member, loads = {"element": "slab", "curtailed": True}, {"V": 60, "M": 230}
    check = one("tie-force", member, loads, parameters=LONG_ARM)
    assert (check.verdict, check.reason) == TOO_LONG


def test_a_lever_arm_of_d_makes_the_shifted_pull_equal_to_the_shear():
    check = one("tie-force", None, {"V": 60, "M": 100}, parameters={"z": "d"})
    assert (check.verdict, check.effect) == ("pass", pytest.approx(60))


def test_a_run_with_mean_values_does_not_shorten_such_a_lever_arm_unasked():
    member = {"links": {"bars": "2x10", "spacing": 100}}
    keys = {"format": "global-factor", "options": {"V_R": 0.1}, "parameters": LONG_ARM}
    check = one("shear", member, {"V": 60, "M": 10}, **keys)
    assert (check.verdict, check.reason) == TOO_LONG


@pytest.mark.parametrize(
    ("face", "loads"),
    [("bottom", {"N": 100}), ("top", {"N": 100}), ("top", {"M": 0.5}), ("bottom", {"M": -0.5})],
)
def test_a_load_that_pulls_on_no_anchorage_needs_no_lever_arm(face, loads):
    bars = {"bars": "4x20", "axis": 50}
    member = {"bottom": bars, "top": bars, "anchorage": {face: 900, "stress": 100}}
    assert "tie-force" not in result(case(member, loads, parameters=LONG_ARM)).checks


def test_nor_does_it_beside_a_load_that_pulls():
    """z = 420 mm fits the bottom bars, at d = 450 mm, and not the top ones, at 400 mm."""
    rows = {"sheared": {"V": 60, "M": 100}, "hogging": {"M": -10}}
    member = {"top": {"area": 400, "axis": 100}}
    check = one("tie-force", member, effects=rows, parameters={"z": 420})
    assert (check.verdict, check.effect) == ("pass", pytest.approx(60 * 450 / 420))


def test_the_least_compression_may_bow_a_long_beam_and_pull_on_its_bars():
    """lambda = 693 is above its limit of 628. K_r = K_phi = 1, and d = 450 mm."""
    span, N, M = 100_000, 0.9, 10
    bars = {"area": 400, "axis": 50}
    member = {"span": span, "curtailed": True, "bottom": bars, "top": bars}
    e_i, e_2 = span / 600, 500 / 1.15 / (2e5 * 0.45 * 450) * span**2 / 10
    found = one("tie-force", member, {"N": N, "M": M, "V": 1})
    assert found.values["F_M"] == pytest.approx((1000 * M + N * (e_i + e_2 + 200)) / 405 - N)


def test_without_compression_the_pull_is_that_of_the_given_moment():
    member = {"top": None, "bottom": {"area": 400, "axis": 50}, "curtailed": True}
    found = one("tie-force", member, {"M": 50, "V": 1}).values
    assert found["F_M"] == pytest.approx(50 / 0.405)
    assert "M_Ed" not in found
