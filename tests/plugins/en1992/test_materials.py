"""Design values of the materials. Expected values: structuralcodes, or the clause by hand."""

import pytest
from structuralcodes.codes import ec2_2004 as peer

import tiebar
from support import one

from .column_support import COLUMN

BEAM = {"bottom": {"bars": "4x20", "axis": 50}, "exposure": "XC1"}
BEAM["links"] = {"bars": "2x10", "spacing": 100}


@pytest.mark.parametrize("f_ck", [12, 30, 50, 51, 70, 90])
def test_table_3_1(f_ck):
    concrete = {"concrete": {"f_ck": f_ck}}
    found = dict(one("bending", concrete, {"M": 50}).values)
    found |= one("torsion", BEAM | concrete, {"T": 5}).values
    found |= one("crack-width", BEAM | concrete, {"M": 50, "situation": "quasi-permanent"}).values
    expected = {
        "eps_c2": peer.eps_c2(f_ck),
        "eps_cu2": peer.eps_cu2(f_ck),
        "n_c": peer.n_parabolic_rectangular(f_ck),
        "f_ctm": peer.fctm(f_ck),
        "f_ctd": peer.fctd(peer.fctk_5(peer.fctm(f_ck)), 1, 1.5),
        "E_cm": peer.Ecm(peer.fcm(f_ck)),
    }
    assert {name: found[name] for name in expected} == pytest.approx(expected)


# This format passes in 0.85 f_ck and 1.1 f_yk, with no partial factors.
GLOBAL = {"format": "global-resistance"}


def test_the_tensile_strength_follows_the_real_compressive_strength():
    values = one("torsion", BEAM, {"T": 5}, parameters={"alpha_ct": 0.9}, **GLOBAL).values
    assert values["f_ctd"] == pytest.approx(0.9 * 0.7 * 0.3 * (0.85 * 30) ** (2 / 3))


def test_links_of_another_grade_and_a_capped_class_scale_with_the_real_strengths():
    member = {"concrete": "C70/85", "links": {"bars": "2x10", "spacing": 100, "steel": "S240"}}
    values = one("shear", member, {"V_z": 90}, base=COLUMN, code="en1992-uk", **GLOBAL).values
    found = [values[name] for name in ("f_ywd", "f_c_v", "f_cd_v")]
    assert found == pytest.approx([1.1 * 240, 0.85 * 50, 0.85 * 50])


@pytest.mark.parametrize(("own", "strength"), [(None, 1.1 * 240), (270, 270)])
def test_links_of_another_grade_take_the_profiles_law_unless_they_have_one(own, strength):
    """V_Rd,s of (6.8) at the flattest strut, with z = 0.9 d and the mean strength."""
    links = {"area": 100, "spacing": 100, "steel": {"f_yk": 240}}
    laws = {"f_ywk": {"distribution": "lognormal", "mean": own, "cov": 0.05}} if own else {}
    keys = {"format": "global-factor", "options": {"V_R": 0.1}, "variables": laws}
    found = one("shear", {"links": links}, {"V": 90, "M": 10}, **keys)
    assert found.values["R_m"] == pytest.approx(100 / 100 * 405 * strength * 2.5 / 1000)


def lognormal(mean):
    return {"distribution": "lognormal", "mean": mean, "cov": 0.045}


@pytest.mark.parametrize(
    ("grade", "laws", "keys", "strength"),
    [
        (240, {"f_y": lognormal(650)}, {}, 1.1 * 240),
        (240, {"f_y_links": lognormal(300)}, {}, 300),
        (240, {}, {"code": "sp5.03.01", "situation": "accidental"}, 240 + 60),
        (500, {"f_y": lognormal(450)}, {}, 450),
    ],
)
def test_tested_main_bars_speak_only_for_links_of_their_grade(grade, laws, keys, strength):
    links = {"area": 50, "spacing": 100, "steel": {"f_yk": grade}}
    loads = {"V": 90, "M": 10, "situation": keys.get("situation", "persistent")}
    keys = {"code": keys.get("code", "en1992"), "format": "global-factor", "options": {"V_R": 0.1}}
    found = one("shear", {"links": links}, loads, variables=laws, **keys)
    assert found.values["f_ywd"] == pytest.approx(strength)


def test_global_resistance_takes_no_links_that_lie_below_their_grade():
    member = {"links": {"area": 100, "spacing": 100, "steel": "S240"}}
    found = one("shear", member, {"V": 90}, variables={"f_y_links": lognormal(230)}, **GLOBAL)
    assert "f_y_links lies below the grade" in found.reason


def test_links_of_each_row_of_a_table_follow_their_own_grade(tmp_path):
    head = "member,kind,concrete,steel,b,h,bottom.bars,bottom.axis,links.bars,links.spacing"
    row = "beam,C30/37,B500B,300,500,4x20,50,2x8,200"
    text = f"{head},links.steel,V,M\na,{row},S240,90,10\nb,{row},B500B,90,10\n"
    (tmp_path / "m.csv").write_text(text)
    raw = {"code": "en1992", "members": str(tmp_path / "m.csv"), "checks": ["shear"]}
    raw |= {"options": {"V_R": 0.1}, "variables": {"f_y": lognormal(450)}}
    found = tiebar.check(raw, format="global-factor").results
    assert [each.checks["shear"].values["f_ywd"] for each in found] == pytest.approx([264, 450])
