"""Tables of runs. The rules are those of docs/nonlinear.md, and the rows are worked by hand."""

import pytest

import tiebar
from study_support import warned
from support import case, refusal, result

WALL = {"kind": "external", "unit": "kN", "concrete": "C30/37", "runs": "r.csv"}


@pytest.fixture
def tabled(tmp_path, monkeypatch):
    """A case whose design run has f_c = 20, and whose mean run has f_c = 38."""
    monkeypatch.chdir(tmp_path)

    def write(*lines, **member):
        (tmp_path / "r.csv").write_text("\n".join(lines))
        return case(member, {"E": 600}, base=WALL)

    return write


def reason(raw, **keys):
    return str(result(raw | keys).checks["resistance"].reason)


@pytest.mark.parametrize(("row", "contested"), [("21,799", True), ("20.5,800", False)])
def test_a_row_within_5_per_cent_contests_a_run_if_it_gives_less(tabled, row, contested):
    assert ("seems meant" in reason(tabled("f_c,resistance", "20,800", row))) == contested


def test_the_first_unused_row_and_the_lowest_rival_are_named(tabled):
    raw = tabled("f_c,resistance", "20,800", "20.2,790", "20.4,700", "20.6,750")
    assert warned(result(raw), "not used: 3, from the one with f_c = 20.2")
    assert reason(raw).startswith("the row with f_c = 20.4 matches no planned run")


@pytest.mark.parametrize("inputs", ["38.76,100", "38,98"])
@pytest.mark.parametrize(("R", "contested"), [(783, True), (785, False)])
def test_a_change_of_2_per_cent_explains_no_more_than_that(tabled, inputs, R, contested):
    lines = ("f_c,t,resistance", "38,100,800", f"{inputs},{R}")
    raw = tabled(*lines, values={"t": 100}, unfavourable=["f_c"])
    found = reason(raw, format="global-factor", options={"V_R": 0.1})
    assert ("seems meant" in found) == contested


def test_a_run_of_another_table_does_not_account_for_a_row(tabled, tmp_path):
    tabled("f_c,resistance", "20,800", "16.667,700")
    (tmp_path / "other.csv").write_text("f_c,resistance\n16.667,700")
    members = {"A": WALL, "B": WALL | {"concrete": "C25/30", "runs": "other.csv"}}
    found = tiebar.check({"code": "en1992", "members": members, "effects": {"u": {"E": 600}}})
    assert [warned(each, "match no planned run") for each in found.results] == [True, False]


def test_a_column_counts_though_some_of_its_cells_are_blank(tabled):
    assert "note = 'diverged'" in reason(
        tabled("f_c,resistance,note", "20,800,diverged", "30,900,")
    )
    assert "further resistance" in refusal(tabled("f_c,resistance,Vu", "20,800,500", "30,900,"))


def test_a_plan_finds_no_fault_with_results_that_it_does_not_have_yet():
    assert not tiebar.plan(case({"runs": None}, {"E": 600}, base=WALL), format="ecov").warnings


@pytest.mark.parametrize(("heading", "cell"), [("converged", ""), ("ok", "no"), ("valid", "no")])
def test_a_column_that_does_not_say_that_the_run_ended_well(tabled, heading, cell):
    assert f"{heading} = {cell!r}" in reason(tabled(f"f_c,{heading},resistance", f"20,{cell},800"))


def test_a_column_under_the_name_of_a_mode_is_a_further_resistance(tabled):
    assert "further resistance" in refusal(tabled("f_c,resistance,shear", "20,800,500"))


def test_a_status_counts_as_read_and_in_every_row_of_a_run(tabled):
    lines = ("f_c,status,resistance", "20,ok,800")
    assert not warned(result(tabled(*lines)), "not read")
    assert "status = 'diverged'" in reason(tabled(*lines, "20,diverged,"))


@pytest.mark.parametrize(
    ("note", "mishap"),
    [
        *(
            (note, True)
            for note in ("RuntimeError: stopped", "Segmentation fault", "ERROR_LICENSE")
        ),
        *((note, True) for note in ("singular matrix", "converged=False", "killed")),
        *((note, False) for note in ("shear failure", "no errors", "converged=True")),
    ],
)
def test_a_note_is_judged_as_a_programs_output_is(tabled, note, mishap):
    assert (note in reason(tabled("f_c,resistance,note", f"20,800,{note}"))) == mishap


def test_a_failed_row_of_no_planned_run_is_named(tabled):
    raw = tabled("f_c,resistance,mode", "20,800,", "21,,diverged")
    assert warned(result(raw), "match no planned run")


@pytest.mark.parametrize(("E_s", "named"), [(170_000, True), (200_000, False)])
def test_a_modulus_that_no_run_gets_is_named(tabled, E_s, named):
    raw = tabled("f_c,f_y,resistance", "20,400,800", steel={"f_yk": 460, "E_s": E_s})
    assert warned(result(raw), "`steel.E_s` is not passed") == named
