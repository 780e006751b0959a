"""Every limit of punching, in both editions. Expected values: the reference calculation."""

from functools import partial

import pytest

from support import case, governs, one, result

from .column_support import JOINT, Trial, each, each_table, in_a_table
from .reference.punching import link_spacing, punching

NEW = "en1992-2023"
PLAIN, THROUGH, BEYOND = "without links", "through the links", "beyond the links"
FACE = "crushing at the column"
V = {"V": 400}
old = partial(Trial, "punching", punching, JOINT)
new = partial(Trial, "punching", punching, JOINT | {"aggregate": 20}, code=NEW)
legs = partial(Trial, "link-spacing", link_spacing, JOINT, loads=V)
EDGE, CORNER, ROUND = {"position": "edge"}, {"position": "corner"}, {"column": {"diameter": 400}}
BY_MOMENTS = {"beta": 1}


def column(c1, c2):
    return {"column": {"c1": c1, "c2": c2}}


def links(bars="12x10", perimeters=5, first=100, spacing=150, **more):
    return {"links": dict(bars=bars, perimeters=perimeters, first=first, spacing=spacing, **more)}


def capped(*arguments, **more):
    return links(*arguments, cover=30, **more)


CONCRETE = {
    "interior": old(PLAIN, {}, V),
    "edge": old(PLAIN, EDGE, V),
    "edge, a shallow column": old(PLAIN, EDGE | column(250, 500), V),
    "corner": old(PLAIN, CORNER, V),
    "corner, a small column": old(PLAIN, CORNER | column(300, 250), V),
    "round": old(PLAIN, ROUND, V),
    "round at an edge": old(PLAIN, ROUND | EDGE, V),
    "round at a corner": old(PLAIN, ROUND | CORNER, V),
    "two depths and ratios": old(
        PLAIN, {"d": None, "rho": None, "d_y": 260, "d_z": 240, "rho_y": 0.012, "rho_z": 0.005}, V
    ),
    "a thin slab": old(PLAIN, {"d": 150}, V),
    "heavy steel": old(PLAIN, {"rho": 0.03}, V),
    "light steel": old(PLAIN, {"rho": 0.002}, V),
    "compression": old(PLAIN, {"sigma_cp": 2}, V),
    "heavy compression": old(PLAIN, {"sigma_cp": 6}, V),
    "tension": old(PLAIN, {"sigma_cp": -2}, V),
    "tension that leaves nothing": old(PLAIN, {"sigma_cp": -9}, V),
    "a small column": old(FACE, column(120, 120) | {"d": 400}, V),
    "a given beta": old(PLAIN, {"beta": 1.3}, V),
}
INTERIOR = {
    "M_1": old(PLAIN, {}, V | {"M_1": -120}),
    "M_2": old(PLAIN, {}, V | {"M_2": 120}),
    "no force": old(PLAIN, {}, {"M_1": 120}),
    "a trace of force": old(PLAIN, {}, {"V": 0.5, "M_1": 0.1}),
    "a trace of M_2": old(PLAIN, {}, {"V": 0.5, "M_2": 1}),
    "both, by (6.43)": old(PLAIN, {}, V | {"M_1": 120, "M_2": -90}),
    "both, by (6.39)": old(PLAIN, column(300, 1000), V | {"M_1": 5, "M_2": 300}),
    "M_1 on the short side": old(PLAIN, column(300, 1000), V | {"M_1": 300}),
    "a ratio of 0.6": old(PLAIN, column(300, 500), V | {"M_1": 200}),
    "a ratio of 2.5": old(PLAIN, column(750, 300), V | {"M_1": 200}),
    "a moment within the approximate beta": old(PLAIN, {}, V | {"M_1": 5}),
    "round, both": old(PLAIN, ROUND, V | {"M_1": 120, "M_2": -90}),
}
OUTER = {
    "edge, inwards": old(PLAIN, EDGE | BY_MOMENTS, V | {"M_1": 60}),
    "edge, a trace inwards": old(PLAIN, EDGE | BY_MOMENTS, V | {"M_1": 0.5}),
    "edge, no moment": old(PLAIN, EDGE | BY_MOMENTS, V),
    "edge, a deep column": old(PLAIN, EDGE | BY_MOMENTS | column(1200, 300), V | {"M_1": 60}),
    "edge, along": old(PLAIN, EDGE | BY_MOMENTS | column(900, 300), V | {"M_2": -90}),
    "edge, along a wide column": old(PLAIN, EDGE | BY_MOMENTS | column(300, 900), V | {"M_2": 90}),
    "edge, along with no force": old(PLAIN, EDGE | BY_MOMENTS, {"M_2": 90}),
    "edge, outwards": old(PLAIN, EDGE | BY_MOMENTS | column(400, 400), {"V": 340, "M_1": -150}),
    "edge, a trace outwards": old(PLAIN, EDGE | BY_MOMENTS, {"V": 0.5, "M_1": -0.01}),
    "edge, outwards and along": old(PLAIN, EDGE | BY_MOMENTS, V | {"M_1": -50, "M_2": 40}),
    "edge, outwards with no force": old(PLAIN, EDGE | BY_MOMENTS, {"M_1": -50}),
    "edge, the centroid beside the column": old(
        PLAIN, EDGE | BY_MOMENTS | column(1500, 300), V | {"M_1": -50}
    ),
    "edge, a long column with no moment": old(FACE, EDGE | column(2500, 200), {"V": 900}),
    "edge, the same with a moment": old(FACE, EDGE | column(2500, 200), V | {"M_1": 10}),
    "round at a corner, a given beta": old(PLAIN, CORNER | ROUND | BY_MOMENTS, {"V": 220}),
    "edge, a given beta over the formula's": old(PLAIN, EDGE | {"beta": 1.7}, V | {"M_1": 60}),
    "corner, inwards": old(PLAIN, CORNER | BY_MOMENTS, V | {"M_1": 60, "M_2": 30}),
    "corner, a large column": old(PLAIN, CORNER | BY_MOMENTS | column(900, 800), V | {"M_1": 60}),
    "corner, outwards": old(PLAIN, CORNER | BY_MOMENTS, V | {"M_1": -60, "M_2": -30}),
    "corner, only M_2 outwards": old(PLAIN, CORNER | BY_MOMENTS, V | {"M_2": -30}),
    "corner, outwards with no force": old(PLAIN, CORNER | BY_MOMENTS, {"M_1": -30}),
    "corner, one each way under a trace": old(
        PLAIN, CORNER | BY_MOMENTS, {"V": 0.5, "M_1": -0.1, "M_2": 0.2}
    ),
    "corner, one each way": old(PLAIN, CORNER | BY_MOMENTS, {"V": 100, "M_1": -20, "M_2": 90}),
}
SMALL = {"V": 20}
NO_FORMULA = {
    "inwards with no force": old(PLAIN, EDGE, {"M_1": 0.5}),
    "M_2 inwards with no force": old(PLAIN, CORNER, {"M_2": 0.5}),
    "inwards with a trace of force": old(PLAIN, EDGE, {"V": 1, "M_1": 0.5}),
    "round at an edge with a moment": old(PLAIN, EDGE | ROUND, SMALL | {"M_2": 1}),
    "round at an edge, outwards": old(PLAIN, EDGE | ROUND, SMALL | {"M_1": -300}),
    "and failing without it": old(PLAIN, EDGE | ROUND, V | {"M_1": 1}),
    "2023 at an edge": new(PLAIN, EDGE | BY_MOMENTS, SMALL | {"M_1": 250}),
    "2023, failing without the moment": new(PLAIN, CORNER, V | {"M_1": 250}),
}
# v_min is 0.523 MPa, and the interior joint has it at V = 417 kN.
UPLIFT = {
    "uplift within v_min": old(PLAIN, {}, {"V": -410}),
    "uplift over v_min": old(PLAIN, {}, {"V": -425}),
    "uplift that fails": old(PLAIN, {}, {"V": -700}),
    "uplift gains nothing from compression": old(PLAIN, {"sigma_cp": 2}, {"V": -425}),
    "uplift within what tension leaves": old(PLAIN, {"sigma_cp": -2}, {"V": -250}),
    "uplift over what tension leaves": old(PLAIN, {"sigma_cp": -2}, {"V": -265}),
    "a trace of uplift under a moment": old(PLAIN, {}, {"V": -0.5, "M_1": 350}),
    "no uplift under that moment": old(PLAIN, {}, {"M_1": 350}),
    "uplift at an edge": old(PLAIN, EDGE | BY_MOMENTS, {"V": -50, "M_1": 1}),
    "uplift at an edge, the other sign": old(PLAIN, EDGE | BY_MOMENTS, {"V": -50, "M_1": -1}),
    "uplift at an edge, no moment": old(PLAIN, EDGE | BY_MOMENTS, {"V": -50}),
    "2023, uplift within the least stress": new(PLAIN, {}, {"V": -330}),
    "2023, uplift over it": new(PLAIN, {}, {"V": -345}),
}
HEAVY = {"V": 750}
LINKS = {
    "through": old(THROUGH, links(), HEAVY),
    "beyond": old(BEYOND, links("16x12", 3), HEAVY),
    "two perimeters": old(BEYOND, links("16x12", 2, 110, 165), HEAVY),
    "fewer perimeters than a crack crosses": old(BEYOND, links("8x8", 4, 110, 80), HEAVY),
    "inclined": old(THROUGH, links(angle=60), HEAVY),
    "of mild steel": old(THROUGH, links(steel="S240"), HEAVY),
    "too light to help": old(PLAIN, links("4x6"), HEAVY),
    "too short to help": old(PLAIN, links("16x12", 2, 30, 50), HEAVY),
    "one perimeter": old(PLAIN, links("16x12", 1, 110), HEAVY),
    "the first too far": old(PLAIN, links(first=111), HEAVY),
    "too far apart": old(PLAIN, links(spacing=166), HEAVY),
    "links at a corner": old(BEYOND, CORNER | links(perimeters=3), {"V": 200}),
    "links round a round column": old(BEYOND, ROUND | EDGE | links(perimeters=3), {"V": 300}),
    "no limit on the links": old(FACE, links("24x16", 12), {"V": 1300}),
    "the British limit": old(THROUGH, column(600, 600) | links("24x16", 12), HEAVY, "en1992-uk"),
    "the British class": old(PLAIN, {"concrete": "C70/85"}, HEAVY, "en1992-uk"),
    "the German links": old(THROUGH, links("16x12", 7), HEAVY, "en1992-de"),
    "the German outer perimeter": old(BEYOND, links("20x14", 4), HEAVY, "en1992-de"),
    "a small German column": old(
        FACE, column(210, 210) | {"rho": 0.02, "concrete": "C25/30"}, V, "en1992-de"
    ),
    "the Norwegian face": old(FACE, links("24x16", 12), HEAVY, "en1992-no"),
    "the Swedish face": old(FACE, links("24x16", 12), HEAVY, "en1992-se"),
}
SECOND_GENERATION = {
    "2023": new(PLAIN, {}, V),
    "2023, edge": new(PLAIN, EDGE, V),
    "2023, corner": new(PLAIN, CORNER, V),
    "2023, round": new(PLAIN, ROUND, V | {"M_1": 80}),
    "2023, long sides": new(PLAIN, column(1500, 900), V | {"M_1": 90, "M_2": -120}),
    "2023, a small column": new(PLAIN, column(100, 100), V),
    "2023, a vast round column": new(PLAIN, {"column": {"diameter": 4000}}, V),
    "2023, heavy steel": new(PLAIN, {"rho": 0.04}, V),
    "2023, the least refined beta": new(PLAIN, BY_MOMENTS, V | {"M_1": 1}),
    "2023, a moment within the approximate beta": new(PLAIN, {}, V | {"M_1": 1}),
    "2023, beta = 1": new(PLAIN, BY_MOMENTS, {"V": 650}),
    "2023, beta = 1 at a corner": new(PLAIN, CORNER | BY_MOMENTS, {"V": 200}),
    "2023, a given beta": new(PLAIN, {"beta": 1.3}, V),
    "2023, no stress in the plane": new(PLAIN, {"sigma_cp": 0}, V),
    "2023, no gain from compression": new(PLAIN, {"sigma_cp": 2}, V),
    "2023, tension": new(PLAIN, {"sigma_cp": -0.5}, V),
    "2023, through": new(THROUGH, capped("10x8"), HEAVY),
    "2023, inclined": new(THROUGH, capped("10x8", angle=60), HEAVY),
    "2023, links that carry it all": new(THROUGH, capped("16x14", 9), HEAVY),
    "2023, studs": new(THROUGH, capped("16x14", 9, studs=True), HEAVY),
    "2023, thick legs under a light load": new(BEYOND, capped("8x20", 3), V),
    "2023, links round a small column": new(
        PLAIN, CORNER | column(100, 100) | {"d": 600} | capped(), V
    ),
    "2023, beyond": new(BEYOND, column(900, 300) | capped("16x12", 3), HEAVY),
    "2023, links that do not count": new(PLAIN, capped(first=111), HEAVY),
}
SPACING = {
    "one ring": legs("least number of perimeters", links(perimeters=1)),
    "rings apart": legs("spacing of perimeters", links("24x12", 3, 60, 160)),
    "the first ring": legs("first perimeter", links("24x12", 3, 108, 100)),
    "the first ring beyond 2 d": legs("first perimeter", links("24x12", 3, 700, 100)),
    "legs within": legs("legs within 2 d", links("8x14", 4, 60, 140)),
    "a ring at 2 d": legs("legs within 2 d", links("8x14", 5, 80, 120)),
    "a ring at 2 d, by inexact numbers": legs("legs within 2 d", links("8x14", 5, 79.7, 120.1)),
    "all rings within": legs("legs within 2 d", links("6x14", 3, 60, 100)),
    "legs beyond": legs("legs beyond 2 d", links("12x14", 8, 60, 140)),
    "thin legs": legs("least leg", links("12x6", 4, 60, 150)),
    "thin inclined legs": legs("least leg", links("16x6", 4, 60, 150, angle=45, steel="S240")),
    "legs at a corner": legs("legs within 2 d", CORNER | links("3x14", 4, 60, 140)),
}
TRIALS = CONCRETE | INTERIOR | OUTER | NO_FORMULA | UPLIFT | LINKS | SECOND_GENERATION | SPACING


@each(TRIALS)
def test_alone(trial):
    trial.alone()


@each_table(TRIALS)
def test_in_a_table(trials, tmp_path):
    in_a_table(tmp_path, trials)


def test_the_steps_of_each_moment_bear_its_number():
    values = one("punching", None, V | {"M_2": 120}, base=JOINT).values
    assert {name for name in values if name.startswith(("W_", "k_M"))} == {"W_2", "k_M2"}


def test_no_arc_lies_before_a_centroid_that_is_beside_the_column():
    values = one("punching", EDGE | column(1500, 300), V | {"M_1": -50}, base=JOINT).values
    assert (values["y_1"] < 1500, values["phi_1"]) == (True, 0)


def test_uplift_passes_at_exactly_the_least_stress():
    member = {"rho": 0.02}
    check = one("punching", member, {"V": -400}, base=JOINT, parameters={"v_min": "v_Ed"})
    assert check.verdict == "pass"


def warns(text, member, loads, **keys):
    found = result(case(member, loads, base=JOINT, checks=["punching"], **keys))
    return any(text in warning for warning in found.warnings)


@pytest.mark.parametrize(
    ("text", "member", "loads", "expected"),
    [
        ("approximate value", {}, V, True),
        ("approximate value", {}, V | {"M_1": 1}, False),
        ("approximate value", {"beta": 1.2}, V, False),
        ("do not count", links(first=111), V, True),
        ("do not count", links(first=110), V, False),
        # v_Ed is 1.5 v_Rd,c at V = 870.5 kN.
        ("A1:2014", links(), {"V": 875}, True),
        ("A1:2014", links(), {"V": 866}, False),
    ],
)
def test_warnings(text, member, loads, expected):
    assert warns(text, member, loads) is expected


def test_no_links_leave_nothing_to_space():
    assert "link-spacing" not in result(case(None, V, base=JOINT)).checks


@pytest.mark.parametrize(
    ("first", "spacing", "mode", "limit"),
    [(400, 100, "first perimeter", 110), (100, 400, "spacing of perimeters", 165)],
)
def test_legs_of_unknown_size_still_have_their_perimeters_checked(first, spacing, mode, limit):
    given = {"links": {"area": 1200, "perimeters": 4, "first": first, "spacing": spacing}}
    found = result(case(given, V, base=JOINT))
    governs(found.checks["link-spacing"], mode, effect=400, resistance=limit)
    assert any("links.diameter" in text for text in found.not_checked)
