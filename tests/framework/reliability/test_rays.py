"""Failures that no slope leads to.

Each region is a half-space, a band, a corner or a ball, whose beta is its distance.
"""

import numpy as np
import pytest
from scipy import stats

from tiebar.reliability import LimitState, distribution, estimate, form, nearer_failures


def directions(count, size, seed=0):
    ways = np.random.default_rng(seed).normal(size=(count, size))
    return ways / np.linalg.norm(ways, axis=0)


def standard(count):
    return {f"u{i}": distribution("normal", mean=0, sd=1) for i in range(count)}


def batch(margin, count, size):
    """So many problems. The margin takes points, one in each column, and the problem of each."""
    laws = standard(count)
    rows = distribution("constant", value=np.arange(size, dtype=float))
    return LimitState(
        lambda x: margin(np.array([x[name] for name in laws]), x["row"].astype(int)),
        laws | {"row": rows},
    )


def hidden(count, distances, beyond, seed=0, smooth=6.0):
    """A plane at `smooth` along u0, and for each problem another, beyond which is `beyond`."""
    ways = directions(count, len(distances), seed)

    def margin(u, row):
        along = (u * ways[:, row]).sum(axis=0)
        return np.where(along > np.asarray(distances)[row], beyond, smooth - u[0])

    return batch(margin, count, len(distances)), ways


def nearest(state, hints=()):
    toward = {f"u{i}": hint for i, hint in enumerate(hints)}
    return nearer_failures(state, form(state), toward).beta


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


# In each of the following, one setting of the search decides whether the failure is found.


def stepped(fails, count, size=2, smooth=None):
    """Problems that fail where told, and beyond a plane at `smooth` along u0 if there is one."""

    def margin(u, row):
        return np.where(fails(u, row), -1.0, 1.0 if smooth is None else smooth - u[0])

    return batch(margin, count, size)


def test_rays_reach_seven_deviations_either_way():
    state = stepped(lambda u, row: np.where(row, u[0], -u[0]) > 6.99, 1)
    assert nearest(state) == pytest.approx(6.99, abs=0.02)


@pytest.mark.parametrize(("smooth", "step"), [(3, 2.937), (0.105, 0.052)])
def test_a_step_a_little_nearer_than_the_design_point_replaces_it(smooth, step):
    """It is in the first problem alone."""
    state = stepped(lambda u, row: (u[1] > step) & (row == 0), 2, smooth=smooth)
    assert nearest(state) == pytest.approx([step, smooth], abs=0.003)


def leaning(smooth, step, hint):
    """The index with a step across the diagonal of 36 variables, which only a hint's ray meets.

    The hint has its parts along u0, along that diagonal, and the rest along a variable to spare.
    """
    state = stepped(lambda u, _: u[2:].sum(axis=0) / 6 > step, 38, smooth=smooth)
    onward, across = hint
    return nearest(state, [onward, np.sqrt(1 - onward**2 - across**2), *[across / 6] * 36])


def test_a_ray_that_fails_one_and_a_half_beyond_the_design_point_is_followed():
    assert leaning(3.76, 3.5, (0, 3.5 / 5.24)) == pytest.approx(3.5, abs=0.03)


def test_a_ray_that_ends_three_tenths_short_of_the_tangent_plane_shows_another_failure():
    assert leaning(4, 3.5, ((4 - 0.31) / 7, 0.8)) == pytest.approx(3.5, abs=0.03)


def test_with_no_hint_as_many_planes_are_found_as_24_random_rays_meet():
    """No axis meets them within 7. A random ray does if its cosine to the normal is over a half.

    Among 9 variables the square of that cosine has the distribution Beta(1/2, 4).
    """
    normals = np.sign(directions(9, 600, seed=1)) / 3
    found = nearest(stepped(lambda u, row: (u * normals[:, row]).sum(axis=0) > 3.5, 9, 600))
    missed = (1 - stats.beta.sf(0.5**2, 0.5, 4) / 2) ** 24
    assert np.mean(found < 3.6) > 1 - missed - 0.03


def test_a_band_an_eighth_as_wide_as_a_ray_is_long_is_met_before_the_failure_at_its_end():
    starts = np.linspace(0.5, 3.4, 60)
    state = stepped(lambda u, row: (abs(u[0] - starts[row] - 0.44) < 0.44) | (u[0] > 6.9), 1, 60)
    assert nearest(state) == pytest.approx(starts, abs=0.02)


def test_a_band_a_sixteenth_as_wide_as_the_way_to_the_design_point_is_met():
    starts = np.linspace(0.4, 3.4, 60)

    def margin(u, row):
        along = 0.6 * u[0] + 0.8 * u[1]
        return np.where(abs(along - starts[row] - 0.125) < 0.125, -1, 4 - along)

    assert nearest(batch(margin, 2, 60)) == pytest.approx(starts, abs=0.03)


def test_a_ray_that_meets_a_ball_askew_is_turned_to_its_nearest_point():
    """Its centre lies at 6 and its radius is 3. Each hint is 22 degrees off."""
    ways, aside = directions(6, 60, seed=1), directions(6, 60, seed=2)
    aside -= ways * (ways * aside).sum(axis=0)
    state = stepped(lambda u, row: np.linalg.norm(u - 6 * ways[:, row], axis=0) < 3, 6, 60)
    found = nearest(state, ways + 0.4 * aside / np.linalg.norm(aside, axis=0))
    assert np.mean(abs(found - 3)) < 0.06


def test_the_small_slopes_of_a_hundred_variables_are_resolved():
    ways = directions(100, 4, seed=1)
    state = stepped(lambda u, row: (u * ways[:, row]).sum(axis=0) > 4, 100, 4)
    assert nearest(state, ways + 0.8 * np.roll(ways, 1, 1)) == pytest.approx(4, abs=0.015)


@pytest.mark.parametrize("block", [7, 64])
def test_the_size_of_the_blocks_changes_nothing(monkeypatch, block):
    distances = [1, 2, 3]
    state, _ = hidden(3, distances, np.nan)
    whole = nearest(state)
    monkeypatch.setattr("tiebar._reliability.rays._BLOCK", block)
    assert nearest(state).tolist() == whole.tolist() == pytest.approx(distances, abs=0.03)


@pytest.mark.parametrize("seed", range(3))
def test_a_failure_two_deviations_short_of_the_tangent_plane_is_followed_to_its_branch(seed):
    """Only the trial at 6 along u1 shows the corner, and it lies 2.05 short of the plane.

    The bound on the other variables shuts out the widened samples, and next to no probability.
    """
    laws, cosine = standard(60), (3.95 - 2.05) / 6

    def margin(x):
        u = np.array([x[name] for name in laws])
        corner = (u[1] > 3.7) & (u[0] < 1) & ((u[2:] ** 2).sum(axis=0) < 120)
        return np.where(corner, -1, 3.95 - cosine * u[1] - np.sqrt(1 - cosine**2) * u[0])

    keys = {"samples": 100_000, "target_cov": 0.05, "seed": seed, "threads": 1}
    found = estimate(LimitState(margin, laws), "design-points", **keys)
    pf = stats.norm.sf(3.95) + stats.norm.sf(3.7) * stats.norm.cdf(1)
    assert found.pf == pytest.approx(pf, rel=0.2, abs=0)
