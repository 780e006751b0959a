"""Expected values: the reference calculation, and closed forms at the ends of the axial range."""

from functools import partial

import numpy as np
import pytest

import tiebar
from support import REGISTRY, case, governs, one, result
from tiebar.plugin import Calc
from tiebar_en1992 import _broyden, _column_bending

from .column_support import COLUMN, Trial, cage, circle, each, each_table, in_a_table, table_results
from .reference.column_bending import bending

bends = partial(Trial, "bending", bending, COLUMN, "bending", rel=2e-5)
axial = partial(Trial, "bending", bending, COLUMN, "axial force", rel=2e-5)
spent = partial(Trial, "bending", bending, COLUMN, "bending at the axial resistance", rel=2e-5)


def ends(top, bottom, axis="y"):
    return {f"M_{axis}_top": top, f"M_{axis}_bottom": bottom}


def restrained(y, z, **changes):
    return {"y": dict(zip(("k1", "k2"), y, strict=True)), "z": {"effective_length": z}, **changes}


OBLONG = {"b": 300, "h": 500, "length": 1200, **cage("10x20", 3)}
TALL = {"b": 600, "h": 350, "length": 7000, **cage("10x20", 3)}
WALL = OBLONG | {"b": 6000, "h": 200}
SWAYS = {"braced": False, "b": 500, "creep": 1.0}
SECTIONS = {
    "about y": bends(OBLONG, {"N": 800, "M_y": -250}),
    "about z": bends(OBLONG, {"N": 0, "M_z": 90}),
    "mostly about y": bends(OBLONG, {"N": 800, "M_y": 250, "M_z": -30}),
    "mostly about z": bends(OBLONG, {"N": 500, "M_y": 20, "M_z": 140}),
    "a trace about z": bends(OBLONG, {"N": 0, "M_y": 200, "M_z": 0.1}),
    "a trace about y": bends(OBLONG, {"N": 0, "M_y": 0.1, "M_z": 100}),
    "in tension": bends(OBLONG, {"N": -500, "M_y": 120, "M_z": 50}),
    "all compressed": bends(OBLONG, {"N": 3900, "M_y": 70, "M_z": 30}),
    "two bars along b": bends(OBLONG | cage("12x16", 2), {"N": 900, "M_y": 150, "M_z": 80}),
    "two bars along h": bends(OBLONG | cage("8x25", 4), {"N": 900, "M_y": 150, "M_z": 80}),
    "a wall": bends(OBLONG | {"b": 2000, "h": 200}, {"N": 2000, "M_y": 90, "M_z": 900}),
    # Its neutral axis is turned by only 6e-6 rad, and it fails by half a percent.
    "a wall in tension": bends(WALL, {"N": -1340, "M_y": 2.6, "M_z": 2.08}),
    "mild steel": bends(OBLONG | {"steel": "S240"}, {"N": 3000, "M_y": 100, "M_z": 40}),
    "C50": bends(OBLONG | {"concrete": "C50/60"}, {"N": 1500, "M_y": 250, "M_z": 90}),
    # The parabola's exponent is no longer whole, so the product's quadrature is not exact.
    "C55": bends(OBLONG | {"concrete": "C55/67"}, {"N": 1500, "M_y": 250, "M_z": 90}, rel=5e-4),
    "C90": bends(OBLONG | {"concrete": "C90/105"}, {"N": 8000, "M_y": 300, "M_z": 150}, rel=2e-3),
    "an area and a count": bends(
        {"reinforcement": {"area": 3000, "count": 12, "axis": 45}, "h": 450},
        {"N": 700, "M_y": 150, "M_z": 60},
    ),
    "the least eccentricity": bends({"b": 2000, "h": 900, **cage("4x12")}, {"N": 100}, rel=1e-4),
    "a limit on the steel's strain": bends(OBLONG, {"N": -1000, "M_y": 70}, "en1992-de"),
    "and skew": bends(OBLONG, {"N": -1200, "M_y": 40, "M_z": 15}, "en1992-de"),
    "second generation": bends(OBLONG, {"N": 800, "M_y": 250}, "en1992-2023"),
    "squashed": axial(OBLONG, {"N": 3000}),
    "crushed": spent(TALL, {"N": 9000, "M_y": 50}),
    "pulled": axial(OBLONG, {"N": -900}),
    "torn": axial(OBLONG, {"N": -1500}),
    "torn and bent": spent(OBLONG, {"N": -1500, "M_y": 20}),
}
SLENDER = {
    "single curvature": bends(TALL, {"N": 1500, **ends(90, 40)}),
    "the greater moment below": bends(TALL, {"N": 1500, **ends(-40, -90)}),
    "double curvature, stocky": bends(TALL, {"N": 600, **ends(-180, 120)}),
    "the least equivalent moment": bends(TALL | {"length": 11000}, {"N": 1500, **ends(90, -70)}),
    "the lesser end governs": bends(TALL, {"N": 900, **ends(150, -140)}, "en1992-de"),
    "small ends of one sign": bends(TALL, {"N": 1500, **ends(0.9, 0.5)}),
    "the imperfection outweighs the ends": bends(TALL, {"N": 1500, **ends(15, -15)}),
    "a load across": bends(TALL, {"N": 1500, "M_y": 15, **ends(70, 0)}),
    "opposed at the top": bends(TALL, {"N": 1000, "M_y": 40, **ends(-150, 0)}),
    "opposed at the bottom": bends(TALL, {"N": 1000, "M_y": -60, **ends(-70, 30)}),
    "opposed at both ends": bends(TALL, {"N": 1000, "M_y": 200, **ends(-60, -80)}),
    "about both axes": bends(TALL, {"N": 1500, **ends(60, 20), **ends(-50, 140, "z")}),
    "no creep": bends(TALL | {"creep": 0}, {"N": 2200, "M_y": 80}),
    "too slender for creep to count": bends(TALL | {"length": 9500}, {"N": 800, "M_y": 80}),
    "softer steel": bends(TALL | {"steel": {"f_yk": 450, "E_s": 190000}}, {"N": 1500, "M_y": 80}),
    "restrained ends": bends(TALL | restrained((0.3, 2), 4000), {"N": 1800, **ends(120, 60)}),
    "sway by the frame": bends(restrained((0.8, 2), 3000, **SWAYS), {"N": 900, **ends(120, -60)}),
    "sway by the ends": bends(restrained((0.1, 50), 5000, **SWAYS), {"N": 900, **ends(-30, 110)}),
    "sway one way only": bends(
        {"z": {"effective_length": 6500, "braced": False}}, {"N": 900, **ends(90, -90, "z")}
    ),
    "held one way only": bends(
        {"braced": False, "y": {"braced": True}, "z": {"effective_length": 6500}},
        {"N": 900, **ends(130, -90)},
    ),
    "the German limit": bends(TALL, {"N": 600, **ends(-180, 120)}, "en1992-de"),
}
ROUND = {
    "round, bars on the axis": bends(circle(500) | cage("6x25"), {"M_y": 150}),
    "round, bars off the axis": bends(circle(500) | cage("6x25"), {"N": 900, "M_z": 250}),
    "round, all compressed": bends(circle(500) | cage("12x20"), {"N": 4700, "M_y": 100}, rel=1e-4),
    "round, worst between two turns": bends(
        circle(400) | cage("5x32", axis=45) | {"length": 1200}, {"N": 824, "M_y": 200}
    ),
    "round and skew": bends(circle(400), {"N": 900, **ends(90, -90), **ends(-40, 40, "z")}),
    "round, skew at one end": bends(
        circle(400) | {"z": {"effective_length": 2000}},
        {"N": 900, "M_y_top": 120, "M_z_bottom": -0.5},
    ),
    "round, skew within the least eccentricity": bends(
        circle(900) | {"length": 1200} | cage("4x12"), {"N": 100, "M_y": 0.5, "M_z": 0.5}
    ),
    "round and slender": bends(circle(400) | {"length": 6000}, {"N": 900, **ends(90, 30)}),
}
TRIALS = SECTIONS | SLENDER | ROUND


@each(TRIALS)
def test_alone(trial):
    trial.alone()


@each_table(SECTIONS, SLENDER, ROUND)
def test_in_a_table(trials, tmp_path):
    in_a_table(tmp_path, trials)


@pytest.mark.parametrize("name", ["about z", "a wall in tension", "round, bars off the axis"])
def test_bracketing_finds_the_plane_that_iteration_misses(name, monkeypatch):
    monkeypatch.setattr(_broyden, "_MAX_ITERATIONS", 0)
    TRIALS[name].alone()


def test_rows_keep_their_order_across_blocks(tmp_path, monkeypatch):
    monkeypatch.setattr(_column_bending, "_BLOCK", 3)
    names = ("torn and bent", "about y", "mostly about z", "crushed", "in tension")
    in_a_table(tmp_path, {name: SECTIONS[name] for name in names})


@pytest.mark.parametrize("changes", [OBLONG, circle(500)], ids=["oblong", "round"])
def test_the_resistance_is_smooth_enough_to_differentiate(changes, tmp_path):
    # Over so short a range of N, a smooth function is a straight line.
    member = bends(changes).member
    rows = {f"C{i}": (member, {"N": 800 + i / 1e3, "M_y": 150, "M_z": 60}) for i in range(8)}
    found = table_results(tmp_path, rows, checks=["bending"])
    M_Rd = np.array([found[name].checks["bending"].resistance for name in rows])
    assert np.diff(M_Rd).all()
    assert np.diff(M_Rd, 2) / M_Rd[0] == pytest.approx(0, abs=1e-11)


def test_a_load_across_the_column_keeps_it_slender():
    # With r_m from the end moments it would count as stocky, and pass.
    member = {"b": 600, "h": 300, "length": 4500, "creep": 0.5, **cage("8x25", 4)}
    trial = bends(member, {"N": 1500, "M_y": 15, "M_y_top": 55, "M_z": 395})
    trial.alone()
    assert trial.worked.utilisation == pytest.approx(1.068, abs=1e-3)


# With gamma_s = 1 the bars carry exactly 1000 kN.
TIE = {"reinforcement": {"area": 2000, "count": 4, "axis": 50}}


def tie(**loads):
    return one("bending", TIE, loads, base=COLUMN, parameters={"gamma_s": 1})


@pytest.mark.parametrize("N", [-999, -999.5, -1000])
def test_no_moment_is_left_in_the_last_thousandth_of_the_axial_resistance(N):
    check = tie(N=N, M_y=0.5)
    governs(check, "bending at the axial resistance", effect=0.5, resistance=0)
    assert check.verdict == "fail"
    governs(tie(N=N), "axial force", effect=-N, resistance=1000)


def test_just_short_of_that_the_concrete_balances_what_the_bars_have_left():
    # 1.05 kN acts on a sliver at the face, 200 mm from the centre.
    governs(tie(N=-998.95, M_y=0.5), "bending", effect=0.5, resistance=0.21, rel=1e-3)


@pytest.mark.parametrize(("limit", "slender"), [(40, False), (39.99, True)])
def test_second_order_effects_begin_above_the_limit(limit, slender):
    # The radius of gyration is 100 mm.
    member = circle(400) | {"length": 4000}
    check = one("bending", member, {"N": 500}, base=COLUMN, parameters={"lambda_lim": limit})
    assert (check.values["M_2_y"] > 0) == slender


def test_the_report_says_what_was_assumed_and_where_the_imperfection_acts(tmp_path):
    raw = case({"b": 250}, {"N": 1000}, base=COLUMN, checks=["bending"])
    tiebar.check(raw, registry=REGISTRY).write_report(tmp_path / "report.html")
    report = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "effective creep ratio, assumed" in report
    assert "with the imperfection about z" in report


def test_the_report_shows_an_equilibrium_that_holds(monkeypatch):
    sides = []
    monkeypatch.setattr(Calc, "balance", lambda _, left, right, *words: sides.append((left, right)))
    one("bending", OBLONG, {"N": 2000, "M_y": 100}, base=COLUMN)
    assert np.ravel(sides[0]) == pytest.approx([2000, 2000])


@pytest.mark.parametrize(("l_0", "warned"), [(1499, True), (1500, False)])
def test_an_effective_length_under_half_the_length_is_named(l_0, warned):
    found = result(case({"y": {"effective_length": l_0}}, {"N": 500}, base=COLUMN))
    assert any("under half the length" in text for text in found.warnings) is warned


@pytest.mark.parametrize(
    ("changes", "N", "moments"),
    [
        ({"length": 2200, "creep": 0}, 1000, (184, 184)),
        ({"length": 4000}, 2500, (90, -90)),
    ],
)
def test_a_round_column_that_fails_does_so_however_the_axes_lie(changes, N, moments):
    skew = [moment / 2**0.5 for moment in moments]
    for loads in (ends(*moments), ends(*skew) | ends(*skew, "z")):
        assert (
            one("bending", circle(400) | changes, {"N": N} | loads, base=COLUMN).verdict == "fail"
        )
