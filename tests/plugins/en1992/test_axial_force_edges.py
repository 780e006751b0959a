"""Slight, concentric and excessive axial forces. Expected values: statics and 6.1, by hand."""

import math

import numpy as np
import pytest

from support import one
from tiebar_en1992._beam_geometry import Shape, Steel, Strip
from tiebar_en1992._bending import _concentric_moment
from tiebar_en1992._strain_plane import Materials, Section

from .column_support import COLUMN, circle
from .reference.beam_compare import agree, agree_in_a_table, layer


def test_the_slightest_compression_has_its_least_eccentricity():
    assert one("bending", loads={"N": 0.5}).effect == pytest.approx(0.5 * 0.020)


def test_a_resistance_of_under_a_kilonewton_metre_is_found_at_its_axial_force():
    small = {"b": 50, "h": 60, "bottom": layer(20, 15), "top": None, "links": None}
    check = agree("bending", small, {"N": 1, "M": 0.2})
    assert check.mode == "bending"
    assert check.resistance < 1


def test_no_moment_is_left_beyond_the_resistance_to_tension():
    # The bars yield at 1750 * 0.435 = 761 kN.
    check = one("bending", loads={"N": -800, "M": 1})
    assert (check.mode, check.utilisation) == ("bending at the axial resistance", math.inf)


def test_a_concentric_tension_is_shown_with_depths_from_the_top():
    values = one("bending", {"top": layer(1350, 50)}, {"N": -500}).values
    assert (values["d_top1"], values["d_bot1"]) == (50, 450)


def test_an_unloaded_beam_keeps_its_resistance_beside_one_with_an_axial_force(tmp_path):
    cases = [({"bottom": None}, loads) for loads in ({"M": 0}, {"N": 100, "M": -20})]
    agree_in_a_table("bending", cases, tmp_path)


def test_the_slenderness_of_a_rectangle_is_that_of_its_depth():
    member = {"b": 100, "h": 100, "bottom": layer(100, 25), "top": None, "span": 1000}
    found = one("bending", member, {"N": 1, "M": 1}).values["lambda_y"]
    assert found == pytest.approx(10 * math.sqrt(12), rel=1e-12)


@pytest.mark.parametrize(
    ("N", "f_yd", "concrete", "stresses"),
    [
        (0.5, 435, 20, (435, 435, 0)),
        (900, 600, 20, (500, 500, 0)),
        (-900, 435, 0, (-435, -435, -435)),
    ],
)
def test_the_search_changes_sides_at_the_resultant_of_a_uniform_strain(N, f_yd, concrete, stresses):
    # A T on its flange, with eps_cu2 under eps_c2 as at C90. The last layer takes no compression.
    strips = (Strip("c", 300, 0, 500), Strip("fl", 500, 400, 500))
    bars = (Steel("a", 400, 50), Steel("b", 900, 450, 1), Steel("c", 600, 400, 0))
    materials = Materials(f_cd=20, f_yd=f_yd, E_s=2e5, eps_c2=2.6e-3, eps_cu2=2.5e-3, n=1.4)
    section = Section(Shape(500, 300, strips, bars), materials, flange_limit=False)
    forces = np.multiply([400, 900, 600], stresses)
    eccentricity = forces @ [250, -150, -100] / (forces.sum() + concrete * 200_000)
    assert _concentric_moment(section, N) == pytest.approx(N * eccentricity / 1000)


def test_a_round_column_has_one_bar_at_a_face():
    values = one("shear", circle(400), {"N": 500, "V_z": 10}, base=COLUMN).values
    assert values["A_sl"] == pytest.approx(100 * math.pi)
