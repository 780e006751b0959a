"""Loads whose names, headings or member speak against their signs. The rules are the manual's."""

import pytest

from support import BEAM, case, refusal, result

COLUMN = {key: BEAM[key] for key in ("concrete", "steel", "b", "h")} | {
    "kind": "column",
    "reinforcement": {"bars": "4x20", "axis": 50},
    "length": 3000,
    "braced": True,
}
JOINT = {"kind": "slab-column", "position": "interior", "concrete": "C30/37", "steel": "B500B"}
JOINT |= {"column": {"c1": 400, "c2": 400}, "d": 220, "rho": 0.01}
CANTILEVER = {"support": "cantilever", "span": 2000}
SIMPLE = {"support": "simple", "span": 4000}


@pytest.fixture
def frame(tmp_path):
    def make(member, text, **forces):
        (tmp_path / "f.csv").write_text(text, "utf-8")
        forces["file"] = str(tmp_path / "f.csv")
        return {"code": "en1992", "members": {"B1": member}, "forces": forces}

    return make


@pytest.mark.parametrize(("name", "key"), [("hogging", "M"), ("ULS_tension", "N")])
def test_an_effect_has_the_sign_of_its_name(name, key):
    assert f"effects.{name}.{key}" in refusal(case(effects={name: {key: 50}}))
    assert result(case(effects={name: {key: -50}})).checks["bending"].loads[key] == -50
    signed = case(effects={name: {key: 50}, "other": {key: -5}})
    assert result(signed).checks["bending"].loads[key] in (50, -5)


def test_a_support_moment_is_no_sagging_unless_it_is_slight():
    assert "effects.support.M" in refusal(case(effects={"span": {"M": 90}, "support": {"M": 31}}))
    assert result(case(effects={"span": {"M": 90}, "support": {"M": 29}})).verdict == "pass"


@pytest.mark.parametrize(("name", "key"), [("uplift", "N"), ("wind suction", "w"), ("wind ±", "M")])
def test_an_action_has_the_sign_of_its_name(name, key):
    actions = {name: {"type": "wind", key: 5}}
    assert f"actions.{name}.{key}" in refusal(case(SIMPLE, actions=actions))


def test_uplift_in_a_table_of_load_cases(frame):
    actions = {"actions": {"dead": {"type": "permanent"}, "uplift": {"type": "wind"}}}
    text = "member;case;w\nB1;dead;4\nB1;uplift;13"
    assert "row 3, column 'w': it would act down" in refusal(frame(BEAM | SIMPLE, text) | actions)
    found = result(frame(BEAM | SIMPLE, text.replace("13", "-13")) | actions)
    assert found.checks["bending"].loads["M"] == pytest.approx((4 - 1.5 * 13) * 4**2 / 8)


def test_a_table_of_members_has_no_smaller_section(tmp_path):
    heads = "member;kind;concrete;steel;b;h;bottom.bars;bottom.axis;section;M"
    (tmp_path / "m.csv").write_text(f"{heads}\nB1;beam;C30/37;B500B;300;500;4x20;50;300x400;9")
    assert "smaller section" in refusal(tmp_path / "m.csv", code="en1992")


def test_uplift_may_leave_a_combination_in_compression():
    assert result(case(effects={"uplift": {"N": 50, "M": 20}})).verdict == "pass"


@pytest.mark.parametrize(("name", "refused"), [("live", True), ("dead", True), ("crane", False)])
def test_a_load_case_among_the_effects_is_not_left_out_of_the_sum(name, refused):
    raw = case(actions={"g": {"type": "permanent", "M": 50}}, effects={name: {"M": 60}})
    if refused:
        assert "load cases" in refusal(raw)
        raw["effects"][name]["situation"] = "persistent"
    assert result(raw).checks["bending"].effect == pytest.approx(1.35 * 50)


def sags(**loads):
    found = result(case(CANTILEVER, checks=["bending"], **loads))
    said = any("a cantilever hogs" in reason for reason in found.not_checked)
    assert found.verdict == ("not-verified" if said else "pass")
    return said


@pytest.mark.parametrize(("hogging", "said"), [(0, True), (-4.9, True), (-5.1, False)])
def test_a_cantilever_that_only_sags_is_not_verified(hogging, said):
    assert sags(effects={"a": {"M": 50}, "b": {"M": hogging}}) == said


@pytest.mark.parametrize(
    ("type", "M", "said"),
    [
        *(("permanent", 2.1, True), ("permanent", 1.9, False)),
        *(("snow", 10, True), ("wind", 40, False), ("snow", -10, False)),
    ],
)
def test_no_weight_makes_a_cantilever_sag(type, M, said):
    """Its own weight gives -20 kNm."""
    actions = {"g": {"type": "permanent", "w": 10}, "other": {"type": type, "M": M}}
    assert sags(actions=actions) == said


@pytest.mark.parametrize(
    ("member", "text", "words"),
    [
        (COLUMN, "member;N;Sway\nB1;500;yes", "value of `braced`"),
        (COLUMN, "member;N;note\nB1;500;sway frame", "value of `braced`"),
        (JOINT, "member;V;Location\nB1;300;edge", "value of `position`"),
        (JOINT, "member;V;note\nB1;300;corner column", "value of `position`"),
        (JOINT, "member;Section;V\nB1;C250x250;300", "smaller section"),
        (JOINT, "member;V;rho [%]\nB1;300;0.4", "value of `rho`"),
        (COLUMN, "member;N;reinforcement\nB1;500;4x12", "value of `reinforcement.bars`"),
        (BEAM | SIMPLE, "member;M;note\nB1;-50;cantilever", "value of `support`"),
    ],
)
def test_a_word_that_calls_the_member_less_well_held(frame, member, text, words):
    assert words in refusal(frame(member, text))


@pytest.mark.parametrize("text", ["Sway\nB1;500;no", "Frame\nB1;500;non-sway"])
def test_a_word_that_agrees_with_the_member(frame, text):
    assert result(frame(COLUMN, f"member;N;{text}")).checks["bending"].loads["N"] == 500


@pytest.mark.parametrize(("given", "N"), [(True, 420), (False, -420)])
def test_a_program_that_takes_tension_as_positive(frame, given, N):
    text, columns = "member;P;M3\nB1;-420;2", {"N": "P", "M": "M3"}
    assert "tension_positive" in refusal(frame(BEAM, text, columns=columns))
    found = result(frame(BEAM, text, columns=columns, tension_positive=given))
    assert found.checks["bending"].loads["N"] == N


@pytest.mark.parametrize(("type", "w", "said"), [("snow", -2, True), ("wind", -2, False)])
def test_a_weight_that_acts_upwards_is_named(type, w, said):
    actions = {"g": {"type": "permanent", "w": 20}, "other": {"type": type, "w": w}}
    found = result(case(SIMPLE, actions=actions))
    assert [text for text in found.warnings if "upwards" in text] == said * [
        "actions.other.w is negative, so this weight is taken to act upwards"
    ]


@pytest.mark.parametrize("V", ["13.8 tf", "13800 кгс"])
def test_a_bare_load_beside_tonnes(V):
    assert "effects.given.M: it has no unit" in refusal(case(loads={"M": 20.6, "V": V}))
    found = result(case(loads={"M": "20.6 kNm", "N": 0, "V": V}))
    assert found.checks["shear"].effect == pytest.approx(13.8 * 9.80665)


ALONG = "member;{};section;N;M_y;M_z\nB1;U;top;900;-70;0\nB1;U;base;950;0;40\n"


def test_a_columns_greatest_moments_count_together(frame):
    together = result(case(None, {"N": 950, "M_y": -70, "M_z": 40}, base=COLUMN)).checks["bending"]
    found = result(frame(COLUMN, ALONG.format("combination"))).checks["bending"]
    assert (found.utilisation, found.combination) == (
        together.utilisation,
        "U at top + M_z of U at base",
    )
    actions = {"actions": {"U": {"type": "permanent"}}}
    loads = result(frame(COLUMN, ALONG.format("case")) | actions).checks["bending"].loads
    assert (loads["N"], loads["M_y"], loads["M_z"]) == pytest.approx((1.35 * 950, -94.5, 54))


@pytest.mark.parametrize(
    ("text", "together"),
    [
        ("combination;M_y;M_z\nB1;U;70;0\nB1;U;0;40", True),
        ("combination;M_y;M_z\nB1;U;70;0\nB2;U;0;40", True),
        ("section;M_y;M_z\nB1;top;70;0\nB1;base;0;40", True),
        ("combination;M_y;M_z\nB1;U;70;0\nB1;V;0;40", False),
        ("M_y;M_z\nB1;70;0\nB1;0;40", False),
    ],
)
def test_only_the_moments_of_one_combination_count_together(frame, text, together):
    ids = {"ids": ["B1", "B2"]} if "B2" in text else {}
    loads = result(frame(COLUMN | ids, f"member;{text}")).checks["bending"].loads
    assert loads["M_y"] * loads["M_z"] == 70 * 40 * together


def test_a_sign_of_multiplication_is_no_wildcard(frame):
    raw = frame(
        BEAM, "member;combination;M\nB1;1.35*G+1.5*Q;50", situations={"1*G+1*Q": "accidental"}
    )
    assert "no combination has such a name" in refusal(raw)
