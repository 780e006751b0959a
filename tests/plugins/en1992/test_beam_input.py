"""What a beam accepts. Expected values: the ranges as they were released, and statics."""

import math
import re

import pytest

from support import REGISTRY, case, refusal, result

from .reference.beam_compare import BEAM, layer, links

FIELDS = {
    "b": (50, 20_000),
    "h": (50, 10_000),
    "span": (300, 100_000),
    "tributary_width": (50, 50_000),
    "creep": (0, 8),
    "structural_class": (1, 6),
    "flange.b": (50, 30_000),
    "flange.h": (20, 5000),
    "links.spacing": (25, 2000),
    "links.angle": (45, 90),
    "links.cot_theta": (0.5, 10),
    "anchorage.bottom": (50, 10_000),
    "anchorage.top": (50, 10_000),
    "anchorage.stress": (10, 600),
}
LOADS = {"N": 1e6, "M": 1e6, "V": 1e5, "T": 1e5, "w": 1e4, "q": 500}


def ranges(message, table):
    pattern = rf"{table}\.(\S+): .* plausible range, (\S+) to ([\d.e+]*\d)"
    return {name: (float(low), float(high)) for name, low, high in re.findall(pattern, message)}


def test_ranges_of_the_fields():
    member = {}
    for path in FIELDS:
        table, _, name = path.rpartition(".")
        (member.setdefault(table, {}) if table else member)[name] = -99
    assert ranges(refusal(case(member, base=BEAM)), "member") == FIELDS


def test_ranges_of_the_loads():
    message = refusal(case(None, dict.fromkeys(LOADS, 1e9), base=BEAM))
    assert ranges(message, "given") == {name: (-most, most) for name, most in LOADS.items()}


def flange(b, h):
    return {"flange": {"b": b, "h": h}}


def steel(bottom, top=None):
    return {"bottom": bottom and layer(bottom, 50), "top": top and layer(top, 50)}


TEE = flange(900, 100)
# A member just outside each rule, one just inside, and the start of the refusal.
EDGES = [
    (steel(None), steel(None, 400), "bottom: missing"),
    (flange(299, 100), flange(300, 100), "flange.b: the flange is narrower"),
    (flange(900, 500), flange(900, 499), "flange.h: the flange is as deep"),
    (steel(20_000, 10_001), steel(20_000, 10_000), "bottom: the steel is over a fifth"),
    (TEE | steel(None, 42_001), TEE | steel(None, 42_000), "top: the steel is over a fifth"),
    ({"top": layer("2x16", 251)}, {"top": layer("2x16", 250)}, "top.axis: the bars are not in"),
    (
        {"bottom": [layer(900, 50), layer(200, 500)]},
        {"bottom": [layer(900, 50), layer(200, 499)]},
        "bottom.2.axis: the bars are not in",
    ),
    (
        {"bottom": layer("2x12+2x32", 16)},
        {"bottom": layer("2x12+2x32", 16.5), "links": None},
        "bottom.axis: the bars stick out",
    ),
    (
        TEE | {"bottom": layer("4x20", 50, spacing=100)},
        TEE | {"bottom": layer("4x20", 50, spacing=99)},
        "bottom.spacing: at this spacing",
    ),
    (
        TEE | {"top": layer("4x20", 50, spacing=300)},
        TEE | {"top": layer("4x20", 50, spacing=299)},
        "top.spacing: at this spacing",
    ),
    (steel("12x25"), steel("11x25+1x24"), "bottom.bars: the bars do not fit"),
    (
        {"bottom": [layer("8x20", 50), layer("7x20", 59.5), layer(300, 50)]},
        {"bottom": [layer("8x20", 50), layer("7x20", 60), layer(300, 50)]},
        "bottom.1.bars: the bars do not fit",
    ),
    ({"links": links("15x10", 100)}, {"links": links("14x10+1x9", 100)}, "links.bars: the legs"),
    ({"links": links(6000, 100)}, {"links": links(5999, 100)}, "links.area: the legs"),
    ({"anchorage": {"shape": "bent"}}, {"anchorage": {"top": 500}}, "anchorage.bottom: missing"),
    (
        {"top": None, "anchorage": {"top": 500}},
        {"top": None, "anchorage": {"bottom": 500}},
        "anchorage.top: that face has no bars",
    ),
]


@pytest.mark.parametrize(("outside", "inside", "message"), EDGES)
def test_a_beam_that_cannot_be_built_is_refused(outside, inside, message):
    keys = {"base": BEAM, "checks": ["bending"]}
    assert f"member.{message}" in refusal(case(outside, {"M": 1}, **keys))
    assert result(case(inside, {"M": 1}, **keys)).checks["bending"].effect == 1


def test_bars_given_by_area_need_not_be_a_whole_strip():
    member = {"bottom": layer(1500, 50, diameter=10, spacing=100)}
    assert result(case(member, {"M": 1}, base=BEAM, checks=["bending"])).verdict == "pass"


SIMPLE, SLAB = {"span": 6000, "support": "simple"}, {"element": "slab", "b": 800}


@pytest.mark.parametrize(
    ("member", "loads", "M", "V"),
    [
        (SIMPLE, {"w": 10}, 45, 30),
        (SIMPLE | {"support": "cantilever", "span": 3000}, {"w": 10}, -45, 30),
        (SIMPLE | {"tributary_width": 2500}, {"q": 4}, 45, 30),
        (SIMPLE | {"tributary_width": 2500}, {"q": 4, "w": 2}, 54, 36),
        (SIMPLE | SLAB, {"q": 5}, 18, 12),
        (SIMPLE | SLAB | {"tributary_width": 2000}, {"q": 5}, 45, 30),
        (SIMPLE | SLAB | flange(1200, 100), {"q": 5}, 27, 18),
    ],
)
def test_uniform_loads(member, loads, M, V):
    found = result(case(member, loads, base=BEAM, checks=["shear"])).checks["shear"].loads
    assert (found["M"], found["V"]) == pytest.approx((M, V))


@pytest.mark.parametrize(
    ("member", "field"),
    [
        ({"support": "simple"}, "span"),
        (SIMPLE | {"support": "end-span"}, "support"),
        (SIMPLE, "tributary_width"),
    ],
)
def test_what_an_area_load_needs(member, field):
    assert f"member.{field}: " in refusal(case(member, {"q": 5}, base=BEAM))


@pytest.mark.parametrize(
    ("member", "lacking"),
    [
        ({"bottom": layer(900, 50)}, "bar-spacing: add bottom.diameter"),
        ({"top": [layer("2x16", 50), layer(200, 100)]}, "bar-spacing: add top.2.diameter"),
        ({"top": layer(200, 50)}, "cover: add exposure"),
        ({"top": layer(200, 50)}, "anchorage: add anchorage"),
        ({"links": None}, "link-spacing: add links"),
        ({"links": links(150, 100)}, "torsion: add links.diameter"),
        ({"support": "simple"}, "deflection: add span"),
        ({"span": 6000}, "deflection: add support"),
    ],
)
def test_a_check_names_the_field_that_it_lacks(member, lacking):
    found = result(case(member, {"M": 10, "T": 5}, base=BEAM))
    assert f"{lacking} to the member" in found.not_checked


INF = math.inf
ULTIMATE, GRADES = ("persistent", "accidental"), {"f_ck": (12, 90), "f_yk": (240, 600)}
WEB = GRADES | {"alpha": (45, 90), "f_ywk": (240, 600)}
CONCRETE = {"C_Rd_c": (0.03, 0.3), "k_1": (0, 0.5), "v_min": (0, 10)}
TRUSS = {"nu": (0.1, 1), "nu_1": (0.1, 1), "alpha_cw": (0, 1.25), "z": (0, INF)}
TRUSS |= {"cot_theta_min": (0.5, 3), "cot_theta_max": (1, 5)}
BENDING = {"eps_ud": (0, 0.2), "theta_0": (0, 0.02), "lambda_lim": (0, INF), "c_curvature": (8, 12)}
STRESSES = dict.fromkeys(["k_sigma_c", "k_linear_creep", "k_sigma_s"], (0.3, 1))
CRACKS = {"w_max": (0.05, 0.6), "h_c_eff": (0, INF), "s_r_close": (0, INF)}
CRACKS |= {"k_3": (0, 20), "k_4": (0.1, 1)}
SPANS = {"K_deflection": (0.2, 2), "k_steel_stress": (0, INF), "span_depth_max": (0, INF)}
LINKS = {"rho_w_min": (0, 0.02), "s_l_max": (0, INF), "s_t_max": (0, INF)}
# What it resists and when, its uncertainty, and the ranges of its variables and parameters.
MODELS = {
    "bending": ("MN", ULTIMATE, (1.03, 0.07), GRADES | BENDING),
    "shear": ("V", ULTIMATE, (1.4, 0.25), WEB | CONCRETE | TRUSS),
    "tie-force": ("VNMT", ULTIMATE, (1.4, 0.25), WEB | TRUSS),
    "torsion": ("T", ULTIMATE, (1.4, 0.25), WEB | CONCRETE | TRUSS),
    "stress-limits": ("MN", ("characteristic", "quasi-permanent"), None, GRADES | STRESSES),
    "crack-width": ("MN", "crack_situation", None, GRADES | CRACKS),
    "deflection": ("M", ("persistent",), None, GRADES | SPANS),
    "beam-reinforcement": ("", ULTIMATE, None, {"A_s_min": (0, INF), "A_s_max": (0, INF)}),
    "beam-bar-spacing": ("", (), None, {"s_max_slab": (0, INF)}),
    "beam-links": ("", ULTIMATE, None, LINKS),
    "beam-cover": ("", (), None, {"c_min_dur": (5, 100), "delta_c_dev": (0, 25)}),
    "anchorage": ("", (), None, {"f_yk": (400, 600)}),
}


@pytest.mark.parametrize("name", MODELS)
def test_what_a_model_declares(name):
    model = REGISTRY.resistance_models[f"en1992-{name}"]
    scatter = model.uncertainty and (model.uncertainty.mean, model.uncertainty.cov)
    declared = (*model.variables, *model.parameters)
    bounds = {item.name: (item.low, item.high) for item in declared if item.low > -INF}
    assert ("".join(model.resists), model.situations, scatter, bounds) == MODELS[name]
    assert model.deterministic == (scatter is None or model.name == "en1992-tie-force")


def test_the_links_lie_within_the_concrete():
    """Bars of 20 mm inside links of 8 mm need an axis distance of over 18 mm."""
    links = {"links": {"bars": "2x8", "spacing": 200}}
    column = {"kind": "column", "length": 3000, "braced": True, "bottom": None, "top": None}
    for field, member in (("bottom", links), ("reinforcement", links | column)):
        tight, enough = ({field: {"bars": "4x20", "axis": axis}} for axis in (18, 18.1))
        assert f"{field}.axis: the links" in refusal(case(member | tight, {"N": 10}))
        assert result(case(member | enough, {"N": 10})).checks["bending"].verdict == "pass"
