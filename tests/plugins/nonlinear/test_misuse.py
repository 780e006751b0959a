"""Input that would make a format unsafe is refused or not verified."""

import pytest

from support import case, refusal, result

MEMBER = {"kind": "formula", "concrete": "C30/37", "steel": "B500B", "unit": "kN"}


def formula(text, member=None, **keys):
    return result(case({"resistance": text, **(member or {})}, {"E": 500}, base=MEMBER, **keys))


def test_partial_factors_do_not_lower_an_unfavourable_strength():
    assert formula("1500 - 25 * f_c", {"unfavourable": ["f_c"]}).verdict == "not-verified"


def test_an_unfavourable_value_is_never_taken_below_the_given_one():
    found = formula(
        "2 * f_y - P",
        {"values": {"P": 300}, "unfavourable": ["P"]},
        format="characteristic",
        options={"gamma_R": 1.2},
        variables={"P": {"distribution": "normal", "mean": 200, "sd": 10}},
    )
    assert found.checks["resistance"].resistance == pytest.approx((1000 - 300) / 1.2)


def test_a_design_result_above_the_mean_is_refused():
    member = {"kind": "external", "results": {"mean": 1250, "design": 2000}}
    assert "results.design" in refusal(case(member, {"E": 1500}, base=MEMBER))
