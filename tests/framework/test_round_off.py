"""A force under 1 N or a moment under 1 Nm is no load: the result is that of a case without it."""

import pytest

import tiebar
from support import REGISTRY, case, result

DEAD = {"type": "permanent", "M": 60, "V": 20}
TINY = [0, 1e-18, -3.6e-18, 0.00099]


def figures(found):
    """The verdict, and the utilisation of each check that has one."""
    return found.verdict, {name: c.utilisation for name, c in found.checks.items() if c.utilisation}


@pytest.mark.parametrize("format", ["partial-factors", "ecov", "global-resistance"])
@pytest.mark.parametrize("effect", ["T", "V", "N"])
@pytest.mark.parametrize("size", TINY)
def test_in_design_effects(effect, size, format):
    found = result(case(loads={"M": 100, effect: size}, format=format))
    assert figures(found) == figures(result(case(loads={"M": 100}, format=format)))
    assert found.checks["bending"].loads[effect] == 0


@pytest.mark.parametrize("size", TINY)
def test_in_an_action_before_its_factor(size):
    found = result(case(actions={"g": DEAD | {"T": size}}))
    assert figures(found) == figures(result(case(actions={"g": DEAD})))


def test_a_check_with_nothing_to_resist_leaves_nothing_in_doubt():
    """The face in tension has no bars, so shear has no effective depth to work with."""
    member, loads = {"top": None}, {"N": 500, "M": -5}
    assert result(case(member, loads | {"V": 1})).checks["shear"].verdict == "not-verified"
    assert figures(result(case(member, loads | {"V": 0}))) == figures(result(case(member, loads)))
    assert "shear" not in result(case(member, loads | {"V": 0})).checks


def test_one_newton_metre_is_a_load():
    assert result(case(loads={"M": 100, "T": "1 Nm"})).checks["bending"].loads["T"] == 0.001


def test_in_a_sum_of_actions():
    crash = {"type": "accidental", "M": 150, "T": -4.9999}
    found = result(case(actions={"g": DEAD | {"T": 5}, "crash": crash}, checks=["bending"]))
    assert dict(found.checks["bending"].loads) == {"M": 210, "V": 20, "T": 0}


def test_in_what_a_line_load_causes():
    member, loads = {"span": 4000, "support": "cantilever", "top": None}, {"w": 1e-9, "N": 100}
    assert figures(result(case(member, loads))) == figures(result(case(member, loads | {"w": 0})))


def test_under_random_loads():
    keys = {"format": "reliability-index", "options": {"method": "form"}}
    found = result(case(actions={"g": {"type": "permanent", "M": 120, "T": 1e-18}}, **keys))
    bare = result(case(actions={"g": {"type": "permanent", "M": 120}}, **keys))
    assert figures(found) == figures(bare)


def test_in_the_variants_of_a_design():
    def least(**more):
        raw = case(loads={"M": 200} | more)
        return tiebar.design(raw, "bottom.area", registry=REGISTRY).values["solution"]

    assert least(T=1e-18) == least() > 0


def test_its_size_follows_the_unit():
    member = {"kind": "formula", "unit": "MN", "resistance": "1e-4"}
    assert result(case(member, {"E": 5e-4}, base={})).verdict == "fail"
    assert result(case(member, {"E": 5e-7}, base={})).utilisation == 0
