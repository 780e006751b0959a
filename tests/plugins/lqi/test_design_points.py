"""Expected values: the geometry of effects and margins that are linear in normal variables."""

from types import SimpleNamespace

import numpy as np
import pytest

from tiebar import reliability
from tiebar.reliability import LimitState, distribution
from tiebar_lqi._design_points import _beyond_a_turn, _reversals, nearest


def scenario(names, margin=None, moment=None, **designs):
    """A mode of standard normal variables. Each list in `designs` has an entry for each design."""
    laws = {name: distribution("normal", mean=0, sd=1) for name in names}
    laws |= {name: np.array(values, dtype=float) for name, values in designs.items()}
    inputs = (lambda x: {"M": moment(x)}) if moment else lambda x: {}
    return SimpleNamespace(state=LimitState(margin, laws), inputs=inputs)


def beta(mode):
    return nearest("a", mode)[0]


def starts(usual, slope):
    """Where FORM also starts, under M = usual + slope * u."""
    mode = scenario("u", None, lambda x: x["M0"] + x["k"] * x["u"], M0=usual, k=slope)
    return [start["u"] for start in _reversals("a", mode)]


@pytest.mark.parametrize("size", [1, -1, 0.01, -100])
@pytest.mark.parametrize(
    ("turn", "start"), [(0.1, 2.5), (1.9, 2.5), (2, 3.5), (3, 4.5), (4, 5.5), (5, 6.5), (6, None)]
)
def test_a_start_lies_half_a_step_beyond_the_first_of_2_to_6_that_turns_the_effect(
    size, turn, start
):
    """A load that opposes the effect is followed even if it has not turned it by then."""
    assert starts([size * turn], [-size]) == [start or 6.5]
    assert starts([size * turn], [size]) == ([-start] if start else [])


def test_an_effect_of_zero_turns_where_it_becomes_negative():
    assert (starts([0], [-1]), starts([0], [1])) == ([2.5], [-2.5])


def test_an_opposing_load_is_followed_until_it_has_turned_every_design():
    assert starts([1.5, 3.5], [-1, -1]) == [4.5]


def test_one_design_in_which_a_load_may_turn_the_effect_is_enough_for_a_start():
    assert starts([1.5, 1.5], [-1, 0]) == [6.5]
    assert starts([1.5, 1.5], [1, 0]) == [-2.5]


def test_a_scenario_that_no_load_can_turn_takes_one_search(monkeypatch):
    searches, form = [], reliability.form
    monkeypatch.setattr(reliability, "form", lambda *a: searches.append(a) or form(*a))
    mode = scenario("u", lambda x: 3 - x["u"], lambda x: 10 + x["u"])
    assert (beta(mode), len(searches)) == (pytest.approx([3]), 1)


def dropping(after, **designs):
    """M turns at u = 3, where the margin drops from 13 to `after`."""

    def margin(x):
        return np.where(x["u"] < 3, 10 + x["u"], after(x))

    return scenario("urst", margin, lambda x: x["size"] * (3 - x["u"]), **designs)


def weak(x):
    """It fails 3 from the medians of three strengths, in a wedge that is too narrow for rays."""
    return 3 + (x["r"] + x["s"] + x["t"]) / np.sqrt(3) + 20 * (x["u"] - 3.03)


@pytest.mark.parametrize("sizes", [[1, -1], [1, 1, -1], [1, 10]])
def test_each_design_fails_one_percent_beyond_its_own_turn(sizes):
    expected = [np.hypot(3.03, 3)] * len(sizes)
    assert beta(dropping(weak, size=sizes)) == pytest.approx(expected, rel=1e-5)


def test_a_design_without_the_effect_does_not_hide_the_turn_of_another():
    assert beta(dropping(weak, size=[0, 1]))[1] == pytest.approx(np.hypot(3.03, 3), rel=1e-5)


@pytest.mark.parametrize("margin", [0.0, -1.0])
def test_a_design_with_no_margin_after_the_turn_fails_there(margin):
    mode = dropping(lambda x: margin, size=[1])
    assert _beyond_a_turn("a", mode, "M", np.array([3.0])) == pytest.approx([3.03])


@pytest.mark.parametrize(("share", "found"), [(0.95e-6, np.hypot(3.03, 4)), (1.05e-6, np.inf)])
def test_a_variable_with_under_a_millionth_of_the_turn_is_left_free_to_fail(share, found):
    mode = scenario("ur", lambda x: 4 + x["r"], lambda x: 3 - x["u"] + share * x["r"])
    assert _beyond_a_turn("a", mode, "M", np.array([3.0])) == pytest.approx(found)


def test_a_ray_runs_through_each_start():
    """Only a narrow band along u = v fails, from 3 on each."""

    def margin(x):
        aside = np.hypot(x["u"] - x["v"], x["r"])
        return np.where((x["u"] + x["v"] > 6) & (aside < 0.1), -1.0, 1.0)

    mode = scenario("uvr", margin, lambda x: 2 - x["u"] - x["v"])
    assert beta(mode) == pytest.approx([3 * np.sqrt(2)], abs=0.02)


def test_a_design_that_is_hardly_loaded_stands_beside_one_that_is_solved():
    mode = scenario("u", lambda x: 3 - x["k"] * x["u"], k=[1, 0])
    assert beta(mode) == pytest.approx([3, np.inf])


@pytest.mark.parametrize("failed", [-1.0, 0.0])
@pytest.mark.parametrize(("poor", "found"), [(3.9, np.nan), (4.1, np.inf)])
def test_a_design_that_fails_with_every_variable_4_out_has_no_known_beta(poor, found, failed):
    """No ray reaches the corner. Far tails show r as a strength; the others count as loads."""

    def margin(x):
        corner = np.minimum.reduce([-x["r"], x["u"], x["v"], x["w"]]) > poor
        return np.where(corner, failed, 2.0 + (x["r"] > 7.5) - (x["u"] > 7.5))

    assert beta(scenario("ruvw", margin)) == pytest.approx([found], nan_ok=True)
