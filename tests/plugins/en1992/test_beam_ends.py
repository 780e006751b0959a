"""Forces beside a uniform load. Expected values: statics, and the section checked by itself."""

import pytest

import tiebar
from support import BEAM, REGISTRY, case, one, result

SIMPLE = {"span": 6000, "support": "simple", "top": {"bars": "2x8", "axis": 46}}
CANTILEVER = {"span": 3000, "support": "cantilever", "bottom": {"bars": "2x8", "axis": 46}}
CANTILEVER["top"] = {"bars": "4x20", "axis": 50}
LINKS = {"links": {"bars": "2x10", "spacing": 125}}


@pytest.mark.parametrize(
    ("name", "member", "forces", "end"),
    [
        ("bending", SIMPLE, {"N": -270}, {"M": 0.09, "V": 60}),
        ("bending", SIMPLE, {"M": -60}, {"M": -59.91, "V": 60}),
        ("bending", CANTILEVER, {"N": -270}, {"M": -0.09, "V": 0}),
        ("torsion", SIMPLE | LINKS, {"T": 30}, {"M": 0.09, "V": 60}),
    ],
)
def test_a_force_fails_where_the_moment_no_longer_relieves_it(name, member, forces, end):
    check = one(name, member, {"w": 20} | forces)
    assert (check.verdict, check.combination.endswith(" at the end")) == ("fail", True)
    assert {key: check.loads.get(key, 0) for key in end} == pytest.approx(end)
    assert check.utilisation == pytest.approx(one(name, member, forces | end).utilisation)


def test_a_given_shear_of_either_sign_meets_the_greatest_moment():
    member = SIMPLE | {"curtailed": True}
    check, expected = (one("tie-force", member, {"w": 20, "V": V}) for V in (-100, 100))
    assert (check.effect, check.loads["M"]) == pytest.approx((expected.effect, 90))


@pytest.mark.parametrize(("member", "M"), [(SIMPLE, 0.09), (CANTILEVER, -90)])
def test_a_given_shear_of_either_sign_adds_to_that_of_the_load(member, M):
    check = one("shear", member, {"w": 20, "V": -100})
    assert check.combination.endswith(", with V reversed")
    assert (check.effect, check.loads["M"]) == pytest.approx((160, M))
    assert one("shear", member, {"w": 20, "V": 100}).effect == pytest.approx(160)


def test_the_load_and_the_force_may_be_different_actions():
    actions = {"G": {"type": "permanent", "w": 20}, "W": {"type": "wind", "N": -180}}
    check = result(case(SIMPLE, actions=actions)).checks["bending"]
    assert (check.verdict, check.combination.endswith(" at the end")) == ("fail", True)
    assert (check.loads["N"], check.loads["M"]) == pytest.approx((-270, 0.09))


@pytest.mark.parametrize("heading", ["combination", "case"])
def test_in_a_table_only_the_members_with_forces_have_an_end(heading, tmp_path):
    rows = [f"member,{heading},w,N", "A,G,20,0.0001", "B,G,20,-270", "C,G,0,-20", "D,G,20,0"]
    (path := tmp_path / "forces.csv").write_text("\n".join(rows))
    members = dict.fromkeys("ABCD", BEAM | SIMPLE)
    raw = {"code": "en1992", "members": members, "forces": {"file": str(path)}}
    raw |= {"actions": {"G": {"type": "permanent"}}} if heading == "case" else {}
    found = tiebar.check(raw, registry=REGISTRY).results
    assert [each.verdict for each in found[:2]] == ["pass", "fail"]
    ends = [any("the end" in str(c.combination) for c in each.checks.values()) for each in found]
    assert ends == [False, True, False, False]


@pytest.mark.parametrize(
    "loads",
    [
        {"actions": {"G": {"type": "permanent", "w": 20}}, "effects": {"point": {"M": 100}}},
        {"effects": {"spread": {"w": 20}, "point": {"M": 100}}},
    ],
)
def test_forces_that_are_checked_apart_from_a_load_are_not_said_to_be_added(loads):
    assert "added" not in str(result(case(SIMPLE, **loads)).warnings)


def anchored(face, **loads):
    member = {"bottom": {"bars": "4x20", "axis": 50}, "top": {"bars": "4x20", "axis": 50}}
    member |= {"anchorage": {face: 900, "stress": 100}}
    return result(case(member, loads))


def test_an_axial_tension_adds_to_the_pull_on_the_anchorage():
    """Each of two equal chords takes half of it."""
    check = anchored("bottom", N=-200, M=0.001).checks["tie-force"]
    assert (check.effect, check.resistance) == pytest.approx((100, 125.66), rel=0.03)


@pytest.mark.parametrize("loads", [{"M": 100}, {"M": 100, "N": 0.5}, {"M": 0.5}])
def test_a_moment_alone_does_not_pull_on_the_other_faces_anchorage(loads):
    assert "tie-force" not in anchored("top", **loads).checks


def test_any_moment_is_named_beside_a_stress_that_leaves_it_out():
    assert "leaves out M" in str(anchored("bottom", V=150, M=1).not_checked)
