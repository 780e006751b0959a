import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support import case, one, reference, result


@pytest.mark.parametrize("row", reference("bending"))
@pytest.mark.parametrize("sign", [1, -1])
def test_against_structuralcodes(row, sign):
    layers = [
        {"area": row.As_bottom_mm2, "axis": row.h_mm - row.d_mm},
        {"area": row.As_top_mm2, "axis": row.d2_mm},
    ][::sign]
    member = {
        "concrete": {"f_ck": row.fck_MPa},
        "steel": {"f_yk": row.fyk_MPa},
        "b": row.b_mm,
        "h": row.h_mm,
        "bottom": layers[0],
        "top": layers[1],
    }
    check = one("bending", member, {"N": row.N_Ed_kN, "M": sign * 0.9 * row.M_Rd_kNm})
    assert check.resistance == pytest.approx(row.M_Rd_kNm, rel=1e-4)
    assert check.values["x"] == pytest.approx(row.x_mm, rel=2e-4)


@pytest.mark.parametrize(
    ("f_ck", "b", "d", "flange", "area", "moment"),
    [
        pytest.param(25, 250, 372, None, 947, 132.9, id="JRC 2014, 3.2.1, support"),
        pytest.param(25, 250, 372, {"b": 2611.2, "h": 180}, 556, 89.3, id="JRC 2014, 3.2.1, span"),
        pytest.param(20, 1000, 170, None, 933, 62.78, id="Eurocode Handbook 2, Annex B"),
    ],
)
def test_published_examples(f_ck, b, d, flange, area, moment):
    # They use the rectangular block, whose lever arm is up to 0.5 % longer than the parabola's.
    member = {"concrete": {"f_ck": f_ck}, "b": b, "h": d + 28, "flange": flange, "top": None}
    check = one("bending", member | {"bottom": {"area": area, "axis": 28}}, {"M": moment})
    assert check.resistance == pytest.approx(moment, rel=5e-3)


EQUAL = {"top": {"area": 1350, "axis": 50}}


def test_concentric_tension_equals_the_closed_form():
    check = one("bending", EQUAL, {"N": -500})
    assert (check.effect, check.unit) == (500, "kN")
    assert check.resistance == pytest.approx(2700 * 0.5 / 1.15)


def test_unequal_steel_in_tension_needs_a_least_moment():
    # N = -700 kN leaves at least 113 kN for the top steel and at most 174 kN: M is 70 to 95 kNm.
    verdicts = [one("bending", loads={"N": -700, "M": M}).verdict for M in (0, 30, 80, 110)]
    assert verdicts == ["fail", "fail", "pass", "fail"]


def fibres(member, f_ck, eps_ud, *, flange_strain=False):
    """The boundary of the N-M domain, by summing thin layers over listed strain planes."""
    h, flange = member["h"], member["flange"]
    y = (np.arange(1000) + 0.5) * h / 1000
    area = np.where(y < flange["h"], flange["b"], member["b"]) * h / 1000
    steel_y = np.array([member["top"]["axis"], h - member["bottom"]["axis"]])
    steel = np.array([member["top"]["area"], member["bottom"]["area"]])
    high = ((90 - f_ck) / 100) ** 4
    peak = 2e-3 + 85e-6 * max(f_ck - 50, 0) ** 0.53
    ultimate, n = (3.5e-3, 2) if f_ck <= 50 else (2.6e-3 + 35e-3 * high, 1.4 + 23.4 * high)
    centroid, sides = area @ y / area.sum(), []
    for depth, steel_depth in ((y, steel_y), (h - y, h - steel_y)):
        x = np.geomspace(1e-3, 1e4, 1500)[:, None] * h
        pivot = (1 - peak / ultimate) * h
        slope = np.where(x > h, peak / (x - pivot), ultimate / x)
        if eps_ud:
            x = np.vstack([np.linspace(-h, 0, 200)[:, None], x])
            slope = np.vstack([np.ones((200, 1)), slope])
            slope = np.minimum(slope, eps_ud / np.maximum(steel_depth.max() - x, 1e-9))
        if flange_strain and flange["b"] > member["b"]:
            middle = depth[y < flange["h"]].mean()
            slope = np.minimum(slope, peak / np.maximum(x - middle, 1e-9))
        concrete = f_ck / 1.5 * (1 - (1 - np.clip(slope * (x - depth) / peak, 0, 1)) ** n) * area
        bars = np.clip(2e5 * slope * (x - steel_depth), -500 / 1.15, 500 / 1.15) * steel
        moment = concrete @ (centroid - y) + bars @ (centroid - steel_y)
        sides.append(np.column_stack([(concrete.sum(1) + bars.sum(1)) / 1e3, moment / 1e6]))
    return np.vstack(sides)


@settings(max_examples=5)
@given(
    st.sampled_from([12, 30, 50, 70]),
    st.integers(300, 1500),
    st.integers(300, 4000),
    st.integers(300, 4000),
    st.sampled_from([0, 0.025]),
)
def test_the_verdict_changes_on_the_boundary_of_a_fibre_model(f_ck, flange, bottom, top, eps_ud):
    member = {
        "concrete": {"f_ck": f_ck},
        "b": 300,
        "h": 500,
        "flange": {"b": flange, "h": 120},
        "bottom": {"area": bottom, "axis": 60},
        "top": {"area": top, "axis": 45},
    }
    boundary = fibres(member, f_ck, eps_ud)
    keys = {"checks": ["bending"], "parameters": {"eps_ud": eps_ud}}
    # The least eccentricity of 6.1(4), 20 mm here, takes the tip off the domain.
    inner = fibres(member, f_ck, eps_ud, flange_strain=True)
    eccentric = inner[np.abs(inner[:, 1]) > 0.02 * inner[:, 0]]
    # Unequal steel can carry a little more than the force at uniform strain. That is not used.
    eccentric = eccentric[eccentric[:, 0] < boundary[-1, 0]]
    inside = {str(i): {"N": N, "M": M} for i, (N, M) in enumerate(0.995 * eccentric[::25])}
    assert result(case(member, effects=inside, **keys)).verdict == "pass"
    for N, M in 1.005 * boundary[bottom % 400 :: 400]:
        assert result(case(member, {"N": N, "M": M}, **keys)).verdict == "fail", (N, M)


def test_compression_has_its_least_eccentricity():
    check = one("bending", EQUAL, {"N": 3800, "M": 20})
    assert (check.effect, check.verdict) == (pytest.approx(3800 * 0.020), "fail")
