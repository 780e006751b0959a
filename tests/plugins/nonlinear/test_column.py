"""Expected values come from OpenSeesPy, from Euler's load and from the squash load."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support import one

BARS = {"area": 942, "axis": 50}
COLUMN = {"kind": "nonlinear-column", "concrete": "C30/37", "steel": "B500B", "b": 300, "h": 300}
COLUMN |= {
    "bottom": BARS,
    "top": BARS,
    "length": 6000,
    "eccentricity": 30,
    "imperfection": 0,
    "creep": 0,
}
E_C, EPS_C1 = 22000 * 3**0.3, 0.7 * 30**0.31 / 1000


def analysed(N=100, **member):
    return one(
        "resistance", member, {"N": N}, base=COLUMN, format="characteristic", options={"gamma_R": 1}
    )


@pytest.mark.parametrize(
    ("length", "eccentricity"),
    [(2000, 15), (2000, 150), (6000, 30), (9000, 60), (6000, 300), (14000, 20)],
)
def test_against_opensees(length, eccentricity):
    pytest.importorskip("openseespy")
    from tiebar_nonlinear.examples.opensees_column import analyse

    load, _ = analyse(30, 500, E_C, EPS_C1, length, eccentricity)
    assert analysed(length=length, eccentricity=eccentricity).resistance == pytest.approx(
        load, rel=6e-3
    )


def test_a_very_slender_straight_column_buckles_at_eulers_load():
    stiffness = 1.05 * E_C * 300**4 / 12 + 2e5 * 1884 * 100**2
    check = analysed(length=80_000, eccentricity=0)
    assert check.resistance == pytest.approx(math.pi**2 * stiffness / 80_000**2 / 1000, rel=0.01)
    assert check.mode == "instability"


def test_a_stub_carries_its_squash_load():
    assert analysed(length=300, eccentricity=0).resistance == pytest.approx(
        2700 + 1.884 * 2e5 * EPS_C1, rel=0.01
    )
    assert analysed(length=300, eccentricity=200).mode.startswith("concrete")


@settings(max_examples=3)
@given(st.integers(-120, 120), st.integers(1000, 12_000), st.integers(200, 2500))
def test_a_mirrored_column_is_the_same_and_a_longer_one_weaker(eccentricity, length, area):
    other = {"area": area, "axis": 40}
    found = analysed(
        top=other, eccentricity=eccentricity, length=length, imperfection=10
    ).resistance
    assert analysed(
        bottom=other, eccentricity=-eccentricity, length=length, imperfection=10
    ).resistance == pytest.approx(found)
    assert (
        analysed(
            top=other, eccentricity=eccentricity, length=1.3 * length, imperfection=10
        ).resistance
        < found
    )


def test_the_imperfection_defaults_to_the_codes_and_creep_weakens():
    e_i = 2 / 6**0.5 / 200 * 3000
    assert analysed(imperfection=None).resistance == pytest.approx(
        analysed(eccentricity=30 + e_i).resistance
    )
    assert analysed(creep=2).resistance < 0.9 * analysed().resistance


def test_tension_is_not_verified():
    assert analysed(N=-10).verdict == "not-verified"


def test_unequal_steel_leaves_no_jump_where_the_load_crosses_the_middle():
    """The section's centre lies towards the heavier face, so the load gains as it moves there."""
    stocky = {"length": 1000, "top": {"area": 3000, "axis": 50}}
    below, above, near = (analysed(**stocky, eccentricity=e).resistance for e in (0, 0.05, 8))
    assert above == pytest.approx(below, rel=2e-3)
    assert 1.03 * below < near < (30 * 300**2 + 500 * 3942) / 1000


def test_a_stocky_column_of_unknown_creep_is_taken_to_have_none():
    stocky = {"length": 500, "eccentricity": 1, "steel": {"f_yk": 600}}
    unknown, none, some = (analysed(**stocky, creep=ratio).resistance for ratio in (None, 0, 1))
    assert unknown == none < 0.99 * some


def test_layers_are_numbered_from_one():
    law = {"A_bot1": {"distribution": "constant", "value": 400}}
    keys = {"base": COLUMN, "format": "global-factor", "options": {"V_R": 0.1}}
    given = one("resistance", {"bottom": BARS | {"area": 400}}, {"N": 100}, **keys)
    assert one("resistance", {}, {"N": 100}, variables=law, **keys).resistance == given.resistance
