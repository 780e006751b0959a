"""The search for values with no margin, by the rules of docs/nonlinear.md, worked by hand."""

import pytest

from support import case, result

MEMBER = {"kind": "formula", "unit": "kN", "concrete": "C30/37", "steel": "B500B"}
VALUES = {"A": 2, "k": 2, "p": 2, "P": 50, "cap": 450, "f_pk": 1640, "gamma_p": 1.15}
F_CD, F_YD, GAMMA_RD = 20, 500 / 1.15, 1.06


def check(text, **keys):
    raw = case({"resistance": text, "values": VALUES}, {"E": 1}, base=MEMBER, **keys)
    return result(raw).checks["resistance"]


def named(text):
    reason = check(text).reason or ""
    return reason.removeprefix("no partial factor reaches ").split(" must ")[0].split(". ")[0]


@pytest.mark.parametrize("unit", ["1e-12", "1e6"])
@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("p * sqrt(f_c)", "p"),
        ("p * cap / gamma_p / 1000", "p, cap"),
        ("A * 355", "A"),
        ("min(f_y, k * 200)", "k"),
        ("A * min(f_y, 400)", ""),
    ],
)
def test_the_size_of_the_unit_does_not_matter(text, name, unit):
    assert named(f"{unit} * {text}") == name


@pytest.mark.parametrize(
    ("text", "name"),
    [
        # 3 f_pk / gamma_p is 4278, between 9.4 cap and 9.6 cap.
        ("A * min(f_pk / gamma_p, 9.4 * cap)", "cap"),
        ("A * min(f_pk / gamma_p, 9.6 * cap)", ""),
        # The root governs at the given strengths, and not at a third of them.
        ("A * min(f_y, p * 40 * sqrt(f_c))", "p"),
        ("min(f_y, k * 200) - P", "k"),
        ("max(min(f_y, k * 200) - P, 0)", "k"),
        # The cap is just over a thousandth of f_y.
        ("A * min(f_y, k * 0.26)", "k"),
        ("A * (f_y - 100)", "A"),
    ],
)
def test_a_value_is_named_if_it_may_govern(text, name):
    assert named(text) == name


@pytest.mark.parametrize(
    ("text", "R"),
    [
        ("A * min(f_y, k * 900 / sqrt(f_c))", 3600 / F_CD**0.5),
        ("A * min(f_y - 5 * sqrt(f_c), 400)", 800),
    ],
)
def test_a_part_that_follows_the_known_strengths_is_no_strength(text, R):
    assert check(text).resistance == pytest.approx(R / GAMMA_RD)


@pytest.mark.parametrize(
    ("text", "format"), [("cap - 450", "partial-factors"), ("f_c * (f_ck - 30)", "ecov")]
)
def test_a_resistance_of_nothing_is_not_blamed_on_a_factor(text, format):
    found = check(text, format=format)
    assert found.verdict != "pass"
    assert "partial factor" not in str(found.reason)


@pytest.mark.parametrize("text", ["min(20 * f_ck, f_y)", "A * min(20 * f_ck, f_y)"])
def test_a_grade_that_governs_only_a_strong_member_is_named(text):
    assert "For the strength, write f_c" in check(text, format="ecov").reason


def test_a_value_that_governs_only_near_the_given_strengths_is_named():
    """The cap governs for f_y between 450 and 529."""
    assert named("max(min(f_y, cap), 0.85 * f_y)") == "cap"


@pytest.mark.parametrize(("c", "verdict"), [(-1, "pass"), (0, "pass"), (0.5, "not-verified")])
def test_only_a_positive_value_of_an_outside_solver_may_be_a_strength(c, verdict):
    member = {"kind": "external", "values": {"c": c}, "results": {"design": 90}}
    assert result(case(member, {"E": 1}, base=MEMBER)).verdict == verdict
