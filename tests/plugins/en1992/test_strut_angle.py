"""A given strut angle. Expected values: the range of (6.7N), 1 to 2.5."""

import pytest

from support import one


@pytest.mark.parametrize(("given", "taken"), [(1 - 1e-9, 1), (2.5 + 1e-9, 2.5)])
def test_an_angle_that_misses_the_range_by_round_off_is_taken_at_its_end(given, taken):
    links = {"bars": "2x8", "spacing": 150, "cot_theta": given}
    assert one("shear", {"links": links}, {"V": 100}).values["cot_theta"] == taken
