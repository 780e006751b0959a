"""Reading a program's output. The rules are those of docs/nonlinear.md; the units are SI."""

import pytest

from tiebar_nonlinear._output import tail
from tiebar_nonlinear._printed import read


@pytest.mark.parametrize(
    "text",
    [
        pytest.param("resistance = 500\n" + "83018.25\n" * 120_000, id="a long log"),
        pytest.param("x" * (2**20 - 8) + "\nresistance = 500\n7", id="across two blocks"),
        pytest.param(f"resistance = 900\n{'x' * 2_200_000}\nresistance = 500\n7", id="long line"),
        pytest.param("1\n" * 2**19 + "500" + "\n" * 2**20, id="blank lines"),
        "50 %\rresistance = 500\n7",
        "Resistance: 5.0D+2 ",
        pytest.param("the resistance is 100\nthe resistance is 500\n500\n", id="load steps"),
    ],
)
def test_the_result_is_found_anywhere_in_the_output(reading, text):
    assert reading(text).resistance == 500


def test_a_resistance_may_be_less_than_one(reading):
    assert reading("resistance = 0.5", unit="MN").resistance == 0.5


@pytest.mark.parametrize(
    "streams", [["", "resistance = 5\nmode = shear"], ["mode = shear", "resistance = 5"]]
)
def test_the_mode_is_found_on_either_stream(reading, streams):
    assert reading(*streams).mode == "shear"


def test_wide_characters_and_the_last_mode(reading):
    found = reading("mode = a\nmode = b\nmode = c\nresistance = 500", encoding="utf-16")
    assert (found.resistance, found.mode) == (500, "c")


@pytest.mark.parametrize(
    ("given", "unit", "expected"),
    [
        *(("2280 kN", "kN", 2280), ("2.28MN", "kN", 2280), ("2.28e6 N", "kN", 2280)),
        *(("2280 [кН]", "MN", 2.28), ("5e6 N*mm", "kNm", 5), ("500 kNcm", "kN·m", 5)),
        *(("3 N/mm²", "kPa", 3000), ("2 GPa", "MPa", 2000), ("7 N/mm", "kN/m", 7)),
        *(("12 storeys", "storeys", 12), ("9 KN", "kN", 9)),
    ],
)
def test_a_stated_unit_is_converted(reading, given, unit, expected):
    found = reading(f"resistance = {given}", unit=unit)
    assert (found.resistance, found.unit) == (pytest.approx(expected), unit)


@pytest.mark.parametrize(
    "given", ["2280 kNm", "2280 mN", "2280 kip", "2,280", "2280 (diverged)", "2280 500", "2 kN/m"]
)
def test_anything_else_after_the_number_fails_the_run(reading, given):
    assert "cannot be converted to kN" in reading(f"resistance = {given}").failure


@pytest.mark.parametrize(
    "text", ["5\nresistance = nan", "resistance = 0", "1e999", "Elapsed 1250", "", "resistance ="]
)
def test_no_positive_number_fails_the_run(reading, text):
    assert "no positive number" in reading(text).failure


@pytest.mark.parametrize(
    "streams",
    [
        ["resistance = 1250\n[INFO] resistance = 500"],
        ['resistance = 1250\n{"resistance": 500}'],
        ["resistance = 1250\n[INFO] resistance = 500\n[INFO] resistance = 1250"],
        ["final resistance [kN]: 500\n9999"],
        ["resistance is 500\n9999"],
        ["resistance = 1250", "INFO:resistance=500"],
        ["resistance = 1250", "resistance = 500000 N"],
        ["resistance = 1.25 MN\nshear resistance [N] = 500000"],
        ["resistance = 500\nmode = shear\nresistance = 1250\nmode = bending"],
        ["mode = shear\nresistance = 500000 N\nmode = bending\nresistance = 1250"],
    ],
)
def test_a_lower_result_in_another_form_or_mode_fails_the_run(reading, streams):
    assert "but also" in reading(*streams).failure


@pytest.mark.parametrize(
    ("earlier", "named"),
    [("1243.7", True), ("1244", False), ("0.5", True), ("0", False), ("1.25 MN", False)],
)
def test_the_last_line_counts_and_a_lower_one_is_named(reading, earlier, named):
    found = reading(f"resistance = {earlier}\nmode = a\nresistance = 1250\nmode = a")
    assert (found.resistance, f"resistance = {earlier}" in found.doubt) == (1250, named)


@pytest.mark.parametrize(("later", "named"), [("1257", True), ("1256", False), ("1244", False)])
def test_a_later_value_is_the_same_within_rounding(reading, later, named):
    found = reading(f"resistance = 1250\nthe resistance is {later}")
    assert (found.resistance, later in found.passed_over) == (1250, named)


def test_a_higher_value_is_named_though_an_equal_one_follows(reading):
    found = reading("resistance = 1250\nthe resistance is 1400\nthe resistance is 1250")
    assert (found.resistance, found.passed_over) == (1250, "the resistance is 1400")


def test_a_long_line_is_quoted_to_the_width_of_a_terminal(reading):
    line = "resistance = 500 " + "x" * 200
    assert repr(line[:80]) in reading(line).failure
    found = reading(f"resistance = 500\n{'x' * 200} resistance is 900")
    assert found.passed_over.endswith("x resistance is 900")
    assert len(found.passed_over) <= 80


def test_the_log_keeps_the_last_mebibyte_of_a_stream(tmp_path):
    path = tmp_path / "stdout"
    assert tail(path) == ""
    path.write_bytes(b"one\r\ntwo")
    assert tail(path) == "one\ntwo"
    path.write_bytes(b"ab" + b"c" * (2**20 - 1))
    kept = tail(path)
    assert (kept[:2], len(kept)) == ("bc", 2**20)


@pytest.mark.parametrize("caption", ["Elapsed", "CPU time [s]:", "Время счёта", "iterations"])
def test_a_bare_number_under_the_caption_of_a_timing_fails_the_run(reading, caption):
    for end in ("\n", ""):
        assert "may be no resistance" in reading(f"500\n{caption}\n\n1250{end}").failure


@pytest.mark.parametrize(
    ("above", "named"),
    [
        ("", False),
        ("Peak load:", False),
        ("500", True),
        ("time 3 s", True),
        ("Done", True),
        ("load step 3", True),
    ],
)
def test_a_bare_number_after_other_output_is_named(reading, above, named):
    found = reading(f"{above}\n1250\n")
    assert (found.resistance, f"1250, after '{above}'" in found.doubt) == (1250, named)


@pytest.mark.parametrize(("length", "whole"), [(4096, True), (4097, False)])
def test_a_line_that_is_cut_short_between_blocks_gives_no_result(reading, length, whole):
    text = ("\n" + "resistance = 500".ljust(length)).rjust(2**20, "1")
    assert (reading(text).resistance == 500) == whole


def test_a_caption_holds_for_a_number_in_the_next_block(reading):
    text = "resistance = 1250\n" + "\nPeak load\n".rjust(2**20 - 18, "1") + "500"
    assert "but also 'Peak load 500'" in reading(text).failure


@pytest.mark.parametrize(("before", "after", "found"), [(99, 300, 1), (100, 100, 0), (300, 99, 1)])
def test_a_warning_near_either_end_of_the_sequel_is_quoted(reading, before, after, found):
    doubt = reading("resistance = 1250\n" + "a\n" * before + "warning\n" + "a\n" * after).doubt
    assert doubt.endswith("'warning'" if found else "'a'")


@pytest.mark.parametrize(
    ("text", "R"),
    [
        ("Peak load [N]\n1250000", 1250),
        ("Capacity, MN:\n1.25", 1250),
        ("N at peak load in kN\n1250", 1250),
        ("Step 12 [kN]\n1250", 1250),
        ("Step 12 [N]\n1250", None),
        ("Peak load [kNm]\n1250", None),
        ("Load [kN] and force [N]\n1250", None),
        ("resistance = 1250\nunit = N", None),
        ("Units: N, mm, MPa\nresistance = 1250", None),
        ("Units: N, mm\nresistance = 1250 kN", 1250),
        ("Units: N\nunits: kN, m, MPa\nresistance = 1250", 1250),
        ("units: metric\nresistance = 1250", 1250),
    ],
)
def test_a_unit_that_stands_apart_from_the_number(reading, text, R):
    found = reading(text)
    assert found.resistance == pytest.approx(R) if R else "after the number" in found.failure


@pytest.mark.parametrize(
    ("lines", "fails"),
    [
        ("converged = False", True),
        ('"success": false,', True),
        ("status: FAILED", True),
        ("status = diverged", True),
        ("diverged = 1", True),
        ("mode = not converged", True),
        ("converged = true\nconverged = no", True),
        ("converged = no\nconverged = true", False),
        ("converged = no\nconverged = unknown", True),
        ("status = diverged\nstatus = stopped", True),
        ("status = failed\nstatus = ok", False),
        ("diverged = false\nstatus = ok\nconvergence = 1e-06", False),
        ("mode = shear failure", False),
    ],
)
def test_a_run_that_says_it_did_not_end_well_fails(reading, lines, fails):
    assert ("it reported" in reading(f"resistance = 1250\n{lines}\n").failure) == fails


@pytest.mark.parametrize(
    "line",
    [
        "[WARNING] is_converged = np.False_",
        "step 40, solver status: NOT_CONVERGED",
        "step 40: converged = F",
        "Analysis did not converge",
        "solver diverged at step 3",
    ],
)
def test_any_word_of_a_mishap_counts_only_after_the_result(reading, line):
    assert "it reported" in reading(f"resistance = 1250\n{line}\n").failure
    assert reading(f"resistance = 1200\n{line}\nresistance = 1250\n").resistance == 1250


@pytest.mark.parametrize(
    "text",
    [
        "# Units: lbf, in\nlength unit: mm\nresistance = 1250",
        "All forces in N\nresistance = 1250",
        "Peak load (kgf)\n1250",
        "Step at peak load:\n40",
        "Load step\n2000",
        "Deflection at peak load (mm)\n40",
        "Peak load (pounds)\n1250",
        "Units are N, mm\nresistance = 1250",
        "resistance = 1250\nresistance of the wall = 500",
        "resistance = 1250\nresistance_shear = 500",
    ],
)
def test_output_that_leaves_the_number_in_doubt(reading, text):
    assert reading(text).failure


@pytest.mark.parametrize("text", ["units: kN, m\nresistance = 1250", "Step 12 [kN]\n1250"])
def test_a_unit_that_stands_apart_is_kept_with_the_run(reading, text):
    assert reading(text).unit == "kN"


def test_an_applied_load_is_named_and_a_factor_is_no_resistance(reading):
    for caption in ("Applied load", "Peak load factor", "Peak load (stone)"):
        assert caption in reading(f"{caption}\n1250").doubt
    assert reading("resistance = 1250\nresistance_factor = 0.75").resistance == 1250


@pytest.mark.parametrize(
    "text",
    [
        "units: N-mm-s\nresistance = 1250",
        "resistance = 0\nmode = shear\nresistance = 1250\nmode = bending",
        "resistance = 1250\nPeak load (kN)\n500",
    ],
)
def test_further_output_that_speaks_against_the_number(reading, text):
    assert reading(text).failure


@pytest.mark.parametrize(
    "text",
    ["resistance = 0\nresistance = 1250000 [N]", "resistance = 1250\n# resistance = 1250 kN"],
)
def test_a_value_with_a_unit_ties_the_run_to_that_unit(reading, text):
    found = reading(text)
    assert (found.resistance, found.doubt + found.passed_over) == (1250, "")
    assert found.unit + found.read_in == "kN"


def test_an_underline_does_not_hide_a_captions_unit(reading):
    assert reading("Peak load (N)\n-----\n1250000\n").resistance == pytest.approx(1250)


def test_a_moments_unit_may_have_a_space(tmp_path):
    (path := tmp_path / "out").write_text("resistance = 1.25 MN m\n")
    found = read([path], "kNm")
    assert (found.resistance, found.passed_over) == (1250, "")
    path.write_text("resistance = 1250\n[INFO] resistance = 50000 kN cm\n")
    assert "but also" in read([path], "kNm").failure
