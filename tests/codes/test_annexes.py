"""Expected values are each annex's rule worked by hand, or the worked examples named."""

import math

import pytest

from support import BEAM, case, one, refusal, result

DEAD = {"type": "permanent", "M": 100}


def office(M, category="B"):
    return {"type": "imposed", "category": category, "M": M}


SNOW, WIND = {"type": "snow", "M": 20}, {"type": "wind", "M": 60}


@pytest.mark.parametrize(
    ("code", "consequence_class", "actions", "expected"),
    [
        ("uk", "CC3", [office(30), WIND], 135 + 90 + 1.05 * 30),
        ("nl", "CC1", [office(30)], 110 + 1.35 * 30),
        ("nl", "CC3", [office(30)], 130 + 1.65 * 30),
        ("nl", "CC2", [office(5)], 135 + 0.75 * 5),
        ("no", "CC2", [office(30)], 135 + 1.05 * 30),
        ("no", "CC2", [office(60)], 120 + 90),
        ("se", "CC2", [office(5)], 0.91 * 135),
        ("se", "CC3", [office(60), SNOW | {"s_k": 2.5}], 120 + 90 + 1.5 * 0.7 * 20),
        ("se", "CC3", [office(60), SNOW], 120 + 90 + 1.5 * 0.8 * 20),
        ("dk", "CC2", [office(10)], 120),
        ("dk", "CC2", [office(60), SNOW], 100 + 90 + 1.5 * 0.3 * 20),
        ("dk", "CC2", [office(60, "E"), SNOW], 100 + 90 + 1.5 * 0.6 * 20),
        ("dk", "CC3", [WIND, SNOW], 1.1 * (100 + 90)),
        ("dk", "CC3", [WIND | {"M": -150}], 90 - 1.1 * 225),
        ("fr", "CC2", [office(60), {"type": "accidental", "M": 200}], 300 + 0.3 * 60),
    ],
)
def test_combinations(code, consequence_class, actions, expected):
    named = {f"a{i}": action for i, action in enumerate([DEAD, *actions])}
    check = one(
        "bending", actions=named, code=f"en1992-{code}", consequence_class=consequence_class
    )
    assert check.loads["M"] == pytest.approx(expected)


def test_Concrete_Centre_slab_load():
    actions = {"g": DEAD | {"M": 5.9}, "q": office(3.3)}
    check = one("bending", actions=actions, code="en1992-uk", parameters={"combination": "6.10ab"})
    assert (check.combination[:5], round(check.effect, 1)) == ("6.10b", 12.3)


def test_the_uk_has_one_alpha_cc_for_bending_and_another_for_shear():
    checks = result(case(loads={"M": 50, "V": 20}, code="en1992-uk")).checks
    assert [checks[name].values["f_cd"] for name in ("bending", "shear")] == pytest.approx([17, 20])


def test_the_uk_caps_the_strength_in_shear():
    found = [
        one("shear", {"concrete": grade}, {"M": 1, "V": 9}, code="en1992-uk")
        for grade in ("C50/60", "C80/95")
    ]
    assert found[0].resistance == pytest.approx(found[1].resistance)


def sofistik(**links):
    return {"top": {"bars": "2x16", "axis": 44}, "links": {"bars": "2x12", "spacing": 100} | links}


def test_SOFiSTiK_DCE_EN6():
    loads = {"M": 1, "V": 343.25}
    values = one("shear", sofistik(cot_theta=1), loads, code="en1992-de").values
    assert (values["z"], values["V_Rd_max"]) == pytest.approx((384, 734.4))
    assert one("shear", sofistik(), loads, code="en1992-de").values["cot_theta"] == pytest.approx(
        1.6, abs=2e-3
    )
    assert "1 to 1.6" in refusal(case(sofistik(cot_theta=2), loads, code="en1992-de"))


@pytest.mark.parametrize(("N", "expected"), [(0, 1), (-100, 1 + 100 * 450 / (3 * 50_000))])
def test_second_generation_shear(N, expected):
    check = one("shear", {"aggregate": 16}, {"N": N, "M": 50, "V": 50}, code="en1992-2023")
    tau = 0.66 / 1.4 * math.cbrt(100 * 0.01 * 30 * 32 / (450 * expected))
    assert check.resistance == pytest.approx(tau * 300 * 405 / 1000)


def test_the_second_generation_says_what_still_follows_2004():
    found = result(case({"concrete": "C60/75"}, {"M": 50}, code="en1992-2023"))
    assert found.checks["bending"].values["f_cd"] == pytest.approx(math.cbrt(40 / 60) * 0.85 * 40)
    assert any(text.startswith("bending") and "2004" in text for text in found.warnings)


def test_the_dutch_annex_takes_cracks_in_the_frequent_combination():
    member = {"bottom": {"bars": "4x20", "axis": 50}, "exposure": "XS1"}
    check = one("crack-width", member, actions={"g": DEAD, "q": office(40)}, code="en1992-nl")
    assert (check.loads["M"], check.resistance) == (120, 0.2)


def test_a_recommended_rule_that_stands_in_is_named():
    warnings = result(case(loads={"M": 50, "V": 9}, code="en1992-nl")).warnings
    assert any("C_Rd_c" in text and "stood in" in text for text in warnings)


def test_show_and_diff(cli):
    rows = {
        line.split()[0]: line.split()
        for line in cli("codes", "show", "en1992-uk")[1].splitlines()
        if line.strip()
    }
    assert rows["xi"][1] == "0.925"
    assert (rows["xi"][-1], rows["gamma_Q"][-1]) == ("en1992-uk", "en1992")
    changed = [
        line.split()[0] for line in cli("codes", "diff", "en1992", "en1992-uk")[1].splitlines()
    ]
    assert {"xi", "alpha_cc.default"} <= set(changed)
    assert not {"gamma_Q", "alpha_cc.shear"} & set(changed)


@pytest.mark.parametrize("annex", ["", "-de", "-dk", "-fr", "-se"])
def test_a_cap_on_the_class_in_shear_reaches_every_annex(annex):
    """Capped at 50 MPa, C80/95 resists as C50/60 does: by v_min, and at a column's face."""
    slab = {"element": "slab", "b": 1000, "h": 200, "bottom": {"area": 300, "axis": 30}}
    joint = {"kind": "slab-column", "position": "interior", "steel": "B500B", "d": 400}
    joint |= {"column": {"c1": 150, "c2": 150}, "rho": 0.002}
    keys = {"code": f"en1992{annex}", "parameters": {"f_ck_max_shear": 50}}
    for name, member, base in (("shear", slab, BEAM), ("punching", {}, joint)):
        high, capped = (
            one(name, member | {"concrete": grade}, {"V": 100}, base=base, **keys).utilisation
            for grade in ("C80/95", "C50/60")
        )
        assert high == pytest.approx(capped)


def test_plain_bars_crack_twice_as_far_apart_under_the_german_annex():
    """k_1 of (7.11) is 1.6 in place of 0.8."""
    member = {"exposure": "XC3", "bottom": {"bars": "4x20", "axis": 45}}
    loads = {"M": 70, "situation": "quasi-permanent"}
    plain, ribbed = (
        one("crack-width", member | {"steel": {"f_yk": f_yk}}, loads, code="en1992-de").effect
        for f_yk in (240, 400)
    )
    assert plain == pytest.approx(2 * ribbed)
