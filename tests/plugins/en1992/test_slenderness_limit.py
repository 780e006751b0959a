"""(5.13N) by hand under almost no compression, with A = C = 0.7."""

import math

import pytest

from support import one

from .column_support import COLUMN


@pytest.mark.parametrize(("n", "taken"), [(1.05e-6, 1.05e-6), (0, 1e-6)])
def test_the_limit_grows_until_the_relative_force_is_a_millionth(n, taken):
    """A_c f_cd is 3200 kN."""
    omega = 8 * math.pi * 100 * 500 / 1.15 / 3.2e6
    found = one("bending", None, {"N": 3200 * n, "M_y": 50}, base=COLUMN).values
    expected = 20 * 0.7 * math.sqrt(1 + 2 * omega) * 0.7 / math.sqrt(taken)
    assert found["lambda_lim_y"] == pytest.approx(expected)
