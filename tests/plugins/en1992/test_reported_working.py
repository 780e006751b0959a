"""The report shows no term that plays no part. Expected values: the sketch, by hand."""

import re

import pytest

import tiebar
from support import BEAM, REGISTRY, case
from tiebar._output.steps import limits, lines
from tiebar._verify.explain import explain

from .column_support import COLUMN
from .reference.beam_compare import layer


def working(name, member=None, loads=None, **keys):
    results = tiebar.check(case(member, loads, checks=[name], **keys), registry=REGISTRY).results
    return explain(*results._locate(0)).checks[0].calc


def formulas(calc, text):
    return [re.sub("<[^>]*>", "", line.formula) for line in lines(calc) if line.text == text]


def test_cover_that_is_the_same_at_the_sides_is_shown_once():
    calc = working("cover", {"bottom": layer("4x20", 50), "top": None, "exposure": "XC1"})
    (cover,) = formulas(calc, "cover given")
    assert "min" not in cover


@pytest.mark.parametrize(("axis", "either_face"), [(80, False), (100, False), (120, True)])
def test_cover_is_shown_to_the_other_face_only_beyond_mid_depth(axis, either_face):
    bottom = [layer("5x12", 30), layer("5x12", axis)]
    slab = {"element": "slab", "b": 1000, "h": 200, "bottom": bottom, "top": None}
    _, inner = formulas(working("cover", slab | {"exposure": "XC1"}), "cover given")
    assert ("min" in inner) == either_face


def test_of_faces_with_one_axis_distance_the_lesser_steel_gives_the_effective_depth():
    calc = working("shear", {"bottom": layer(400, 50), "top": layer(1350, 50)}, {"V": 10})
    (depth,) = formulas(calc, "effective depth")
    assert "bot1" in depth


def test_a_column_that_tension_alone_breaks_has_no_limit_on_a_moment():
    # The bars yield at 2513 * 0.435 = 1093 kN.
    calc = working("bending", loads={"N": -1200}, base=COLUMN)
    assert [line.text for line in limits(calc)] == ["axial force"]


@pytest.mark.parametrize(
    ("base", "member", "assumed"),
    [
        (COLUMN, {}, True),
        (COLUMN, {"creep": 1}, False),
        (BEAM, {"span": 6000, "support": "simple", "creep": 2.14}, True),
    ],
)
def test_a_creep_ratio_is_called_assumed_unless_the_given_one_counts(base, member, assumed):
    calc = working("bending", member, {"N": 500}, base=base)
    assert bool(formulas(calc, "effective creep ratio, assumed")) == assumed
