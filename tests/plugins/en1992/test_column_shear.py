"""Shear in columns, and in beams by the 2023 rules. Expected values: the reference calculation."""

from functools import partial

import pytest

from support import BEAM, case, governs, one, result

from .column_support import COLUMN, Trial, cage, circle, each, each_table, in_a_table, table_results
from .reference.column_shear import beam_shear, shear

NEW, PLAIN = "en1992-2023", "concrete without links"
OBLONG = COLUMN | {"b": 300, "h": 600, "aggregate": 16, **cage("12x20", 3)}
column = partial(Trial, "shear", shear, OBLONG)
beam = partial(Trial, "shear", beam_shear, BEAM | {"aggregate": 16, "top": None}, code=NEW)


def links(bars="2x8", spacing=200, **more):
    return {"links": {"bars": bars, "spacing": spacing, **more}}


COLUMNS = {
    "along h": column(PLAIN, {}, {"N": 300, "V_z": -90}),
    "along b": column(PLAIN, {}, {"N": 300, "V_y": -90}),
    "equal forces": column(PLAIN, {}, {"N": 300, "V_y": 50, "V_z": -50}),
    "mostly along h": column(PLAIN, {}, {"N": 300, "V_y": -40, "V_z": 90}),
    "mostly along b": column("both directions", cage("12x20", 2), {"V_y": -90, "V_z": 60}),
    "a trace along h": column("both directions", cage("12x20", 2), {"V_y": 2, "V_z": 1}),
    "a trace along b": column(
        "both directions", {"b": 600, "h": 300, **cage("12x20", 6)}, {"V_y": 1, "V_z": 2}
    ),
    "links": column("links yield", links(), {"N": 300, "V_z": 200}),
    "links across the shorter side": column("links yield", links("2x10"), {"V_y": 150, "V_z": 60}),
    "links of mild steel": column("links yield", links("2x12", steel="S240"), {"V_z": 200}),
    "links of the same steel": column("links yield", links("2x10", steel="B500B"), {"V_z": 200}),
    "struts": column("struts crush", links("4x12", 60), {"N": 2800, "V_z": 400}),
    # The links carry 266 kN along h and 123 kN along b, and the column is 3 m long.
    "end moments that the links carry": column(
        "links yield", links(), {"V_z": 9, "M_y_top": 400, "M_y_bottom": -390}
    ),
    "end moments that they do not": column(
        "links yield", links(), {"V_z": 9, "M_y_top": -400, "M_y_bottom": 420}
    ),
    "equal end moments": column(
        "links yield", links(), {"V_z": 9, "M_y_top": 500, "M_y_bottom": 500}
    ),
    "end moments across the given force": column(
        "links yield", links(), {"V_z": -200, "M_z_top": 300}
    ),
    "a failure outranks the end moments": column(
        "links yield", links(), {"V_z": 300, "M_y_top": 990}
    ),
    "a capped class": column(PLAIN, {"concrete": "C70/85"}, {"N": 2000, "V_z": 90}, "en1992-uk"),
    "the class at the cap": column(PLAIN, {"concrete": "C50/60"}, {"V_z": 90}, "en1992-uk"),
    "a class under the cap": column(PLAIN, {}, {"V_z": 90}, "en1992-uk"),
    "the German lever arm": column("links yield", links(), {"V_y": 60, "V_z": 260}, "en1992-de"),
    "the Danish struts": column("struts crush", links("4x12", 60), {"V_z": 400}, "en1992-dk"),
    "the French least stress": column(PLAIN, cage("4x10", 2), {"V_z": 60}, "en1992-fr"),
    "Norwegian fine aggregate": column(PLAIN, {"aggregate": 8}, {"N": -90, "V_z": 60}, "en1992-no"),
    "2023": column(PLAIN, cage("12x25", 5), {"V_z": 90}, NEW),
    "2023, no gain from compression": column(PLAIN, cage("12x25", 5), {"N": 900, "V_z": 90}, NEW),
    "2023, tension": column(PLAIN, {}, {"N": -200, "V_z": 60}, NEW),
    "2023, both ways": column("both directions", {}, {"N": -200, "V_y": 60, "V_z": 20}, NEW),
}
LIGHT = {"bottom": {"area": 300, "axis": 50}}
BEAMS = {
    "no axial force": beam(PLAIN, {}, {"V": 50, "M": 50}),
    "compression": beam(PLAIN, {}, {"N": 100, "V": 50, "M": 50}),
    "heavy compression": beam(PLAIN, {}, {"N": 900, "V": 50, "M": 50}),
    "tension": beam(PLAIN, {}, {"N": -100, "V": -50, "M": 50}),
    "a shear span under d": beam(PLAIN, {}, {"N": -100, "V": 50, "M": 5}),
    "a trace of shear": beam(PLAIN, {}, {"N": -0.01, "V": 0.002}),
    "the least stress": beam(PLAIN, LIGHT, {"V": 50, "M": 20}),
    "the least stress in compression": beam(PLAIN, LIGHT, {"N": 0.5, "V": 50, "M": 20}),
    "no least stress in tension": beam(PLAIN, LIGHT, {"N": -0.5, "V": 50, "M": 20}),
    "coarse aggregate": beam(PLAIN, {"aggregate": 32}, {"V": 50, "M": 50}),
    "strong concrete": beam(PLAIN, {"concrete": "C80/95", "aggregate": 32}, {"V": 50, "M": 50}),
    "a truss": beam("links yield", links(), {"V": 150, "M": 50}),
}
TRIALS = COLUMNS | BEAMS


@each(TRIALS)
def test_alone(trial):
    trial.alone()


@each_table(COLUMNS)
def test_columns_in_a_table(trials, tmp_path):
    in_a_table(tmp_path, trials)


def test_beams_in_a_table(tmp_path):
    in_a_table(tmp_path, BEAMS)


@pytest.mark.parametrize(
    ("loads", "verdict"),
    [
        ({"V_y": 1}, "not-verified"),
        ({"V_z": 1}, "not-verified"),
        ({"T": 1}, "not-verified"),
        ({"V_y": 0}, "pass"),
    ],
)
def test_a_circle_has_no_rule_for_shear_and_no_column_has_one_for_torsion(loads, verdict):
    assert result(case(circle(400), {"N": 100} | loads, base=COLUMN)).verdict == verdict


def test_a_circle_with_no_shear_passes_beside_one_that_has_some(tmp_path):
    member = {key: value for key, value in (COLUMN | circle(400)).items() if value}
    rows = {"none": (member, {"N": 100}), "some": (member, {"N": 100, "V_z": 5})}
    found = table_results(tmp_path, rows)
    assert [found[name].verdict for name in rows] == ["pass", "not-verified"]


@pytest.mark.parametrize(("z", "verdict"), [(450, "pass"), (451, "not-verified")])
def test_the_lever_arm_lies_within_the_depth(z, verdict):
    assert one("shear", loads={"V": 9, "M": 9}, code=NEW, parameters={"z": z}).verdict == verdict


def test_aggregate_that_is_not_given_is_taken_as_16_mm():
    found = result(case(loads={"V": 9, "M": 9}, code=NEW, checks=["shear"]))
    assert found.checks["shear"].values["d_dg"] == 16 + 16
    assert any("taken as 16 mm" in warning for warning in found.warnings)


def test_a_hogging_moment_lengthens_the_shear_span_as_a_sagging_one_does():
    trial = BEAMS["tension"]
    turned = {"top": BEAM["bottom"], "aggregate": 16}
    check = one("shear", turned, trial.loads | {"M": -50}, code=NEW)
    governs(check, PLAIN, utilisation=trial.worked.utilisation)


def test_with_neither_shear_nor_moment_the_axial_force_changes_nothing():
    assert one("shear", loads={"N": -100, "V": 0}, code=NEW).values["k_vp"] == 1


def test_steps_that_do_not_apply_are_not_shown():
    values = COLUMNS["the class at the cap"].run().checks["shear"].values
    assert not {"V_Rd_y", "V_Rd_z", "f_ck_v"} & set(values)


WALL = {"b": 2000, "h": 200, **cage("20x12", 10), **links("10x6")}


@pytest.mark.parametrize(
    ("changes", "force", "legs"),
    [
        (WALL, "V_y", 2),
        (WALL, "V_z", 10),
        (WALL | links("12x6"), "V_z", 12),
        (WALL | links("1x6"), "V_y", 1),
        (cage("8x20", 3) | links("4x6"), "V_y", 4),
        # With no diameter, each of the ten bars may have a leg, of 6 mm or more.
        (WALL | {"links": {"area": 20 * 28.2743, "spacing": 200}}, "V_y", 4),
        (WALL | {"links": {"area": 20 * 28.2743, "spacing": 200}}, "V_z", 20),
        (WALL | {"links": {"area": 4 * 28.2743, "spacing": 200}}, "V_y", 2),
        (WALL | {"links": {"area": 28.2743, "spacing": 200}}, "V_y", 1),
    ],
)
def test_the_cross_ties_of_a_wall_carry_no_shear_along_it(changes, force, legs):
    # (6.8) for legs of 6 mm at 200 mm.
    values = one("shear", changes, {force: 50}, base=COLUMN).values
    each = 28.2743 / 200 * 0.9 * values["d"] * 500 / 1.15 * values["cot_theta"] / 1000
    assert values["V_Rd_s"] == pytest.approx(legs * each, rel=1e-5)


@pytest.mark.parametrize(
    ("loads", "verdict"),
    [
        ({"M_y_top": 180, "M_y_bottom": -180}, "not-verified"),
        ({"M_z_top": 180, "M_z_bottom": -180}, "not-verified"),
        ({"M_y_top": 180, "M_y_bottom": 100}, "pass"),
        ({"M_y_top": 180, "M_y_bottom": -180, "V_y": 1}, "pass"),
        ({"M_y_top": 180, "M_y_bottom": -180, "V_z": 1}, "pass"),
    ],
)
def test_end_moments_need_their_shear_though_none_is_given(loads, verdict):
    # 360 kNm over 1.2 m is 300 kN, twice what the column holds. With a V, `shear` says so.
    member = {"b": 400, "h": 400, "length": 1200, **cage("8x20", 3), **links("2x6", 300)}
    assert one("reinforcement", member, {"N": 500} | loads, base=COLUMN).verdict == verdict


@pytest.mark.parametrize(
    ("loads", "listed"),
    [
        ({"M_y_top": 200, "M_y_bottom": -200}, True),
        ({"M_z_top": 0.5}, True),
        ({"M_y_top": 50, "M_y_bottom": 50}, False),
    ],
)
def test_a_round_column_with_unequal_end_moments_does_not_pass_in_shear(loads, listed):
    member = {"b": None, "h": None, "diameter": 450, "length": 1500}
    member["reinforcement"] = {"bars": "8x20", "axis": 50}
    found = result(case(member, {"N": 500, "V_z": 0} | loads, base=COLUMN))
    assert ("circular section has no rule" in str(found.not_checked)) == listed
    assert any(line.startswith("shear: ") for line in found.not_checked) == listed
    assert ("shear" not in found.checks, found.checks["reinforcement"].verdict) == (listed, "pass")


@pytest.mark.parametrize(("V_z", "verdict"), [(0, "pass"), (5, "not-verified")])
def test_a_circle_with_links_passes_only_with_no_shear(V_z, verdict):
    found = result(case(circle(400) | links(), {"N": 100, "V_z": V_z}, base=COLUMN))
    assert found.checks["shear"].verdict == verdict


def test_all_legs_count_where_the_sides_have_as_many_bars():
    member = {"links": {"area": 100, "spacing": 200}}
    assert "A_sw_v" not in one("shear", member, {"V_z": 50}, base=COLUMN).values
