"""The ultimate checks of a beam, at their branches. Expected values: the reference calculation."""

import pytest

from support import case, governs, one, refusal, result

from .reference.beam_compare import BEAM, agree, agree_in_a_table, layer, links
from .reference.beam_section import Beam
from .reference.beam_shear import Web

TEE = {"flange": {"b": 1200, "h": 120}}
EQUAL = {"top": layer("4x20", 50)}
UNEQUAL = {"bottom": layer("5x32", 60), "top": layer("2x10", 40)}
SLAB = {"element": "slab", "b": 1000, "h": 250, "bottom": layer("8x12", 30), "top": None}

BENDING = [
    ({}, {"M": 200}),
    ({}, {"M": -100}),
    ({}, {"M": 0}),
    ({"bottom": None}, {"M": 0}),
    ({}, {"M": 0.5, "N": 0.5}),
    ({}, {"M": 0.5, "N": -0.5}),
    ({}, {"N": -200}),
    ({}, {"N": -900, "M": 50}),
    ({}, {"N": -600, "M": 20}),
    ({}, {"N": -600, "M": 70}),
    ({}, {"N": -600, "M": -20}),
    ({}, {"N": -365, "M": 60}),
    ({}, {"N": -355, "M": 60}),
    ({}, {"N": 4500, "M": 120}),
    ({}, {"N": 2000, "M": 10}),
    ({}, {"N": 2000, "M": 40}),
    ({}, {"N": 2000, "M": -40}),
    ({}, {"N": 300, "M": 100}),
    ({}, {"N": 301, "M": 100}),
    ({"h": 900}, {"N": 2000, "M": 10}),
    (EQUAL, {"N": -500}),
    (EQUAL, {"N": 1000}),
    (EQUAL, {"N": 1000, "M": -5}),
    (EQUAL, {"N": 3400, "M": 80}),
    (EQUAL | {"concrete": "C90/105"}, {"N": 8000, "M": 200}),
    (UNEQUAL, {"N": 4300, "M": -100}),
    (UNEQUAL, {"N": 4300, "M": -290}),
    (UNEQUAL | {"steel": "S240"}, {"N": 3700, "M": -125}),
    (UNEQUAL, {"M": 400}),
    (TEE, {"N": 3000, "M": 300}),
    (TEE, {"N": 3000, "M": -300}),
    (TEE, {"N": 5300, "M": -110}),
    (TEE | UNEQUAL, {"N": 6400, "M": -450}),
    ({"span": 9000}, {"N": 100, "M": 50}),
    ({"span": 9000}, {"N": 1500, "M": 50}),
    ({"span": 9000}, {"N": 1500, "M": -250}),
    ({"span": 9000}, {"N": 4000, "M": 50}),
    ({"span": 12_000}, {"N": 900, "M": 5}),
    ({"span": 3000, "support": "cantilever"}, {"N": 1500, "M": -50}),
    ({"span": 6000, "support": "cantilever"}, {"N": -50, "M": -50}),
    ({"span": 1499}, {"M": 100}),
    ({"span": 1499}, {"M": -100}),
    ({"span": 1499}, {"N": -100}),
    ({"span": 1500}, {"M": 100}),
    ({"span": 749, "support": "cantilever"}, {"M": -50}),
    ({"span": 750, "support": "cantilever"}, {"M": -50}),
]
SHEAR = [
    ({}, {"M": 50, "V": 200}),
    ({}, {"V": 0.5}),
    ({}, {"V": 0}),
    (EQUAL | {"top": layer("4x20", 70)}, {"V": 100}),
    ({"top": None}, {"V": 100}),
    ({"bottom": None}, {"V": 100}),
    ({"top": None}, {"M": -5, "V": 100}),
    ({"bottom": [layer("4x20", 50), layer("2x16", 250), layer("2x12", 251)]}, {"M": 5, "V": 100}),
    ({"links": None}, {"M": 50, "V": 60}),
    ({"links": None}, {"M": 50, "V": 60, "N": 900}),
    ({"links": None}, {"M": 50, "V": 60, "N": -900}),
    ({"links": None, "bottom": layer("6x32", 60)}, {"M": 50, "V": 60}),
    ({"links": links("4x12", 60)}, {"M": 50, "V": 600}),
    ({"links": links("2x12", 100)}, {"M": 50, "V": 600}),
    ({"links": links("2x10", 150, cot_theta=2.5)}, {"M": 50, "V": 400, "N": 2200}),
    ({"links": links("2x10", 150, angle=45)}, {"M": 50, "V": 400}),
    ({"links": links("2x6", 600)}, {"M": 50, "V": 60}),
    ({"links": links("4x12", 405, cot_theta=1)}, {"M": 50, "V": 60}),
    ({"links": links("4x12", 406, cot_theta=1)}, {"M": 50, "V": 60}),
    ({"links": links("4x16", 800, cot_theta=1, angle=45)}, {"M": 50, "V": 60}),
    (SLAB | {"h": 150, "links": None}, {"M": 20, "V": 60}),
]
ENDS = {"anchorage": {"bottom": 400, "stress": 150}}
ANCHORED = {"anchorage": {"top": 400, "stress": 150}}
TIE_FORCE = [
    ({}, {"M": 50, "V": 100}),
    ({}, {"M": 50, "V": 300}),
    ({}, {"M": 50, "V": 600}),
    ({}, {"M": 50, "V": 100, "N": -0.5}),
    ({}, {"M": -50, "V": 100, "N": -100}),
    ({}, {"M": 50, "V": 100, "N": 100}),
    ({}, {"M": 50, "V": 100, "T": 20}),
    ({}, {"M": 50, "V": 10, "T": 2}),
    ({}, {"M": 50, "V": 0}),
    ({"links": None}, {"M": 50, "V": 60}),
    ({"links": links(157, 150)}, {"M": 50, "V": 100, "T": 20}),
    ({"links": links("4x12", 405)}, {"M": 50, "V": 20}),
    ({"links": links("4x12", 405, cot_theta=1)}, {"M": 50, "V": 20}),
    ({"links": links("4x12", 600)}, {"M": 50, "V": 20}),
    ({"links": links("2x10", 150, angle=60)}, {"M": 50, "V": 300}),
    ({"bottom": layer("4x20", 240), "flange": {"b": 300, "h": 50}}, {"M": 5, "V": 9, "N": -90}),
    (TEE | {"top": layer("4x20", 200)}, {"M": -5, "V": 20, "N": -100}),
    (SLAB | {"links": links("8x10", 100)}, {"M": 20, "V": 200}),
    ({"curtailed": True}, {"M": 120, "V": 150}),
    ({"curtailed": True}, {"M": -40, "V": 150}),
    (UNEQUAL | {"curtailed": True}, {"M": 300, "V": 150}),
    (ENDS, {"M": 50, "V": 200}),
    (ENDS, {"M": -50, "V": 200}),
    (ANCHORED, {"M": -50, "V": 200}),
    (ENDS | {"curtailed": True}, {"M": 20, "V": 300}),
    (ENDS, {"N": -300}),
    (ENDS, {"N": 300, "M": -50}),
    (ENDS, {"M": 50, "T": 25}),
    (ENDS, {"M": 50, "T": 1}),
    (ANCHORED, {"M": 50, "N": -0.5}),
    (ANCHORED, {"M": 50, "N": -300}),
    (ANCHORED, {"M": 50, "T": 25}),
    (ANCHORED, {"M": 50}),
    (ANCHORED, {"M": 0, "V": 50}),
    (ANCHORED, {"M": -24, "V": 50}),
    (ANCHORED, {"M": -25, "V": 50}),
    (ANCHORED | {"links": None, "support": "cantilever"}, {"M": -0.5}),
    (ANCHORED | {"support": "cantilever"}, {"M": -50, "V": 50}),
    (ANCHORED | {"support": "cantilever"}, {"M": 5, "V": 50}),
    (ENDS | {"support": "cantilever"}, {"M": 0.5}),
    (ENDS | {"support": "cantilever"}, {"M": 150, "V": 50}),
    (ENDS | {"support": "cantilever"}, {"M": 100, "V": 50, "T": 20, "N": -100}),
    (ENDS, {"M": 0, "V": 150}),
    (ENDS, {"M": -5, "V": 150}),
    (ENDS | {"top": None}, {"M": -5, "N": 900}),
    (ANCHORED | {"bottom": None}, {"M": 5, "N": 900}),
    ({"support": "simple"}, {"M": 1, "V": 600}),
    ({"support": "end-span"}, {"M": 1, "V": 600}),
    ({"curtailed": True, "span": 18_000}, {"M": 90, "V": 150, "N": 450}),
    ({"curtailed": True, "span": 18_000}, {"M": -30, "V": 150, "N": 450}),
    ({"curtailed": True}, {"M": 90, "V": 150, "N": 450}),
]
TORSION = [
    ({}, {"T": 25, "M": 50, "V": 100}),
    ({}, {"T": 25}),
    ({}, {"T": 0, "M": 50}),
    ({}, {"T": 20, "M": 200}),
    ({}, {"T": 5, "M": 220, "V": 10}),
    ({}, {"T": 10, "M": 50, "V": 30, "N": -0.5}),
    ({}, {"T": 10, "M": 50, "N": -100}),
    ({}, {"T": 10, "M": 50, "N": -800}),
    ({}, {"T": 10, "M": 50, "V": 30, "N": 500}),
    ({"span": 10_000}, {"T": 20, "M": 100, "V": 30, "N": 900}),
    (TEE, {"T": 30, "M": 150, "V": 50}),
    (EQUAL | {"links": links("4x14", 60)}, {"T": 40, "M": 5, "V": 300}),
    (EQUAL | {"links": links("2x6", 200)}, {"T": 10, "M": 5, "V": 100}),
    ({"links": links("2x12+2x8", 100, cot_theta=1.5)}, {"T": 25, "M": 50, "V": 100}),
    ({"links": links("2x12", 300)}, {"T": 25, "M": 50, "V": 50}),
    ({"links": links("2x12", 301)}, {"T": 25, "M": 50, "V": 50}),
    ({"b": 600, "h": 280, "links": links("2x16", 290)}, {"T": 25, "M": 20}),
    ({"links": links(157, 100, diameter=10)}, {"T": 25, "M": 50}),
    ({"links": links(150, 100, diameter=10)}, {"T": 25, "M": 50}),
    ({"links": links("2x10", 100, angle=80)}, {"T": 25, "M": 50}),
    ({"links": None}, {"T": 10, "M": 50, "V": 30}),
    ({"b": 200}, {"T": 10, "M": 20}),
    ({"b": 200, "top": layer("2x16", 62)}, {"T": 10, "M": 20}),
    ({"b": 500, "h": 200, "top": layer("2x16", 62)}, {"T": 10, "M": 20}),
    ({"b": 600, "h": 900, "top": None}, {"T": 100, "M": 200}),
]
CASES = {"bending": BENDING, "shear": SHEAR, "tie-force": TIE_FORCE, "torsion": TORSION}


@pytest.mark.parametrize(
    ("name", "number"), [(name, number) for name in CASES for number in range(len(CASES[name]))]
)
def test_alone(name, number):
    agree(name, *CASES[name][number])


@pytest.mark.parametrize("name", CASES)
def test_in_one_table(name, tmp_path):
    agree_in_a_table(name, CASES[name], tmp_path)


@pytest.mark.parametrize(
    ("member", "loads"),
    [
        (TEE, {"M": 200}),
        (UNEQUAL, {"M": 400}),
        ({}, {"M": 105, "N": -420}),
        ({}, {"N": -300}),
        ({"top": layer("2x16", 20)}, {"M": 72, "N": -715}),
    ],
)
def test_bending_with_a_limit_on_the_strain_of_steel(member, loads):
    agree("bending", member, loads, eps_ud=0.01)


@pytest.mark.parametrize(("eps_ud", "verdict"), [(0.0025, "not-verified"), (0.0026, "pass")])
def test_the_limit_on_strain_must_let_the_steel_yield(eps_ud, verdict):
    parameters = {"eps_ud": eps_ud, "gamma_s": 1}
    found = one("bending", loads={"M": 50}, parameters=parameters)
    assert found.verdict == verdict
    assert ("below the yield strain" in str(found.reason)) == (verdict != "pass")


def test_a_beam_at_the_limit_of_slenderness_is_not_slender():
    """Its imperfection is 4500 / 300 mm."""
    member, loads = {"span": 9000}, {"N": 1500, "M": 50}
    limit = one("bending", member, loads).values["lambda_y"]
    assert one("bending", member, loads, parameters={"lambda_lim": limit}).effect == 50 + 22.5


def test_the_web_crushes_before_a_high_least_strength_is_reached():
    check = agree("shear", {"links": None}, {"M": 50, "V": 600}, v_min=8)
    governs(check, effect=600, resistance=0.5 * 300 * 450 * 0.528 * 20 / 1000)  # (6.5)


@pytest.mark.parametrize(
    "parameters",
    [{"z": "d"}, {"cot_theta_min": 2.5}, {"cot_theta_min": 0.5}, {"cot_theta_min": 1.6}],
)
@pytest.mark.parametrize("name", ["shear", "tie-force", "torsion"])
def test_parameters_at_their_ends(name, parameters):
    agree(name, {"links": links("4x14", 60)}, {"M": 50, "V": 100, "T": 20}, **parameters)


@pytest.mark.parametrize("cot_theta", [0.999_999, 2.500_001])
def test_a_strut_angle_just_outside_the_code(cot_theta):
    member = {"links": links("2x8", 200, cot_theta=cot_theta)}
    assert "outside this code's range" in refusal(case(member, {"V": 100}))


def test_the_german_lever_arm_follows_the_cover_in_compression():
    for member in ({}, {"top": None}, {"top": layer(400, 45)}, {"bottom": layer("4x20", 30)}):
        for M in (50, -50) if member.get("top", True) else (50,):
            agree("shear", member, {"M": M, "V": 200}, "en1992-de")


def test_a_tube_with_no_hollow_carries_no_torque():
    member = {"b": 120, "bottom": layer("2x12", 65), "top": layer("2x12", 65)}
    assert result(case(member, {"T": 1}, base=BEAM)).checks["torsion"].verdict != "pass"


@pytest.mark.parametrize("loads", [{"T": 25, "M": 120, "V": 80}, {"T": 30, "M": 10, "V": 200}])
def test_the_strut_angle_for_torsion_is_near_the_best(loads):
    web = Web(Beam(BEAM, loads), "torsion")
    angles = (1 + step / 50 for step in range(76))
    best = min(max(web.struts(cot), web.legs(cot), web.chords(cot)) for cot in angles)
    assert 0.99 * best < one("torsion", None, loads, base=BEAM).utilisation < 1.03 * best
