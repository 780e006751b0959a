"""Failures that no slope leads to. Each region is a half-space, whose beta is its distance."""

import numpy as np
import pytest

from tiebar.reliability import LimitState, distribution, form, nearer_failures


def hidden(count, distances, beyond, seed=0, smooth=6.0):
    """A plane at `smooth` along u0, and for each problem another, beyond which is `beyond`."""
    ways = np.random.default_rng(seed).normal(size=(count, len(distances)))
    ways /= np.linalg.norm(ways, axis=0)

    def margin(x):
        row = x["row"].astype(int)
        along = sum(x[f"u{i}"] * ways[i, row] for i in range(count))
        return np.where(along > np.asarray(distances)[row], beyond, smooth - x["u0"])

    laws = {f"u{i}": distribution("normal", mean=0, sd=1) for i in range(count)}
    rows = distribution("constant", value=np.arange(len(distances), dtype=float))
    return LimitState(margin, laws | {"row": rows}), ways


@pytest.mark.parametrize("beyond", [np.nan, -1.0])
@pytest.mark.parametrize("count", [2, 4, 7])
def test_a_region_in_any_direction_is_found(count, beyond):
    distances = np.linspace(0.5, 4, 30)
    state, ways = hidden(count, distances, beyond)
    found = nearer_failures(state, form(state))
    assert found.beta == pytest.approx(distances, abs=0.03)
    assert found.alpha["u1"] == pytest.approx(-ways[1], abs=0.1)


def test_among_many_variables_a_hint_shows_the_way():
    state, ways = hidden(30, [5.0, 5.0], np.nan)
    assert not (nearer_failures(state, form(state)).beta < 5.9).any()
    toward = {f"u{i}": way + 0.1 for i, way in enumerate(ways)}
    assert nearer_failures(state, form(state), toward).beta == pytest.approx(5, abs=0.05)


def test_a_farther_region_changes_nothing():
    state, _ = hidden(3, [3.1, 4, 9], np.nan, smooth=3)
    assert nearer_failures(state, form(state)).beta == pytest.approx(3, abs=1e-6)


def test_medians_with_no_result_have_no_design_point():
    state, _ = hidden(1, [-0.5, -0.5], np.nan, seed=4)
    known = form(state, {"u0": 5.0})
    assert known.converged.any()
    assert not nearer_failures(state, known).converged.any()
