"""What a program prints beside its result. The rules are those of docs/nonlinear.md."""

import pytest


@pytest.mark.parametrize(
    "streams",
    [
        ["resistance = 1250\n[INFO] resistance = nan"],
        ['resistance = 1250\n{"resistance": null}'],
        ["resistance = 1250", "resistance = NaN"],
        ["resistance = 1250\nN"],
        ["resistance = 1250\n\n[kip]\nDone"],
        ["units: kN, mm (output in N)\nresistance = 1250"],
        ['{"unit": "N"}\nresistance = 1250'],
        ["Peak load\n500\nmode = shear\nPeak load\n1250", "mode = a\nmode = b\nresistance is 500"],
        ["resistance = 1250\nPeak load [N]\n-----\n500000\nEnd of job"],
    ],
)
def test_no_number_or_another_unit_elsewhere_fails_the_run(reading, streams):
    assert reading(*streams).failure


@pytest.mark.parametrize("text", ["resistance = 1250\nkN", "units: kN, N/mm2\nresistance = 1250"])
def test_the_members_own_unit_raises_no_doubt(reading, text):
    found = reading(text)
    assert (found.resistance, found.unit, found.doubt) == (1250, "kN", "")


def test_a_lower_number_under_an_earlier_caption_is_named(reading):
    found = reading("Peak load\n500\nPeak load\n1250")
    assert (found.resistance, found.doubt.endswith("'Peak load 500'")) == (1250, True)


@pytest.mark.parametrize(
    "line",
    [
        "Traceback (most recent call last):",
        "run.sh: line 3: 41 Segmentation fault",
        "run.sh: line 3: solver: command not found",
        "Killed",
    ],
)
def test_a_crash_fails_the_run_unless_the_result_follows_it(reading, line):
    assert "it reported" in reading("resistance = 1250", line).failure
    assert "it reported" in reading(f"resistance = 1250\n{line}").failure
    assert reading(f"{line}\nresistance = 1250").resistance == 1250


@pytest.mark.parametrize(
    ("line", "fails"),
    [
        ("***ERROR: too many attempts", True),
        ("[ERROR] negative Jacobian", True),
        ("Analysis aborted", True),
        ("the stiffness matrix is singular", True),
        ("error: 1e-9", False),
        ("Error norm 1e-9", False),
        ("aborted = no", False),
    ],
)
def test_an_error_after_the_result_fails_the_run(reading, line, fails):
    assert ("it reported" in reading(f"resistance = 1250\n{line}").failure) == fails


@pytest.mark.parametrize(
    ("sequel", "named"),
    [
        ("Rechnung abgebrochen\nEnde", "Rechnung abgebrochen"),
        ("Elapsed 3 s\nWarning: not a peak\nEnd", "Warning: not a peak"),
        ("status = stopped", "status = stopped"),
        ("x" * 100, "x" * 80),
        ("mode = shear\nstatus = ok\nunits: kN\n=====\nDone.", ""),
        ("a remark\nresistance = 1250", ""),
    ],
)
def test_any_other_text_after_the_result_is_named(reading, sequel, named):
    found = reading(f"resistance = 1250\n{sequel}\n")
    assert (found.resistance, found.doubt.partition("not read: ")[2].strip("'")) == (1250, named)


@pytest.mark.parametrize(
    ("lines", "fails"),
    [
        *((line, True) for line in ("force_unit = N", "output_units: N, mm", "unit_system = SI")),
        *((line, True) for line in ('{"force_unit": "N"}', "Единицы: Н, мм")),
        ("force_unit = N\ninput_unit = kN", True),
        ("force_unit = kip\ninput_unit = kN", True),
        ("force_unit = kN\nstress_unit = MPa", False),
        ("units: SI (kN, m)", False),
        ("job_status = ABORTED", True),
    ],
)
def test_keys_as_a_script_spells_them(reading, lines, fails):
    assert bool(reading(f"{lines}\nresistance = 1250").failure) == fails


@pytest.mark.parametrize(
    ("line", "outcome"),
    [
        *((line, "fails") for line in ("Floating point exception", "Bus error", "Aborted")),
        *((line, "fails") for line in ("WARNING:root:converged = False", "   while executing")),
        ("INFO - converged = no\nINFO - converged = yes", ""),
        ("step 1\nValueError: no mesh\nstep 2", "ValueError: no mesh"),
        ("error = 1e-9, no error, error norm small", ""),
    ],
)
def test_what_the_other_stream_says(reading, line, outcome):
    found = reading("resistance = 1250", line)
    assert ("fails" if found.failure else found.doubt.partition(": ")[2].strip("'")) == outcome


@pytest.mark.parametrize("key", ["failure mode", "[INFO] mode", "failure_mode"])
def test_modes_under_a_longer_key_count_too(reading, key):
    text = f"{key} = shear\nresistance = 500\n{key} = bending\nresistance = 1250"
    assert "but also" in reading(text).failure


@pytest.mark.parametrize("earlier", ["nan", "-500"])
def test_an_earlier_line_with_no_positive_number_is_named(reading, earlier):
    assert earlier in reading(f"resistance = {earlier}\nresistance = 0\nresistance = 1250").doubt


@pytest.mark.parametrize(
    "lines",
    [
        "units:\n  force: {}\n  length: mm",
        "UNITS\nFORCE {}\nLENGTH MM",
        "Units:\n- mm\n- {}",
        '"units": {{\n "length": "mm",\n "force": "{}"\n}}',
        "force = {}",
    ],
)
def test_units_over_several_lines(reading, lines):
    assert reading(lines.format("N") + "\nresistance = 1250").failure
    assert reading(lines.format("kN") + "\nresistance = 1250").unit == "kN"


@pytest.mark.parametrize(
    ("line", "named"),
    [("step 3: load 1200 N", True), ("load [MN] 1.2", True), ("N = 5, a N: 7, 30 N/mm2", False)],
)
def test_another_unit_in_passing_is_named_beside_a_bare_number(reading, line, named):
    assert (line in reading(f"{line}\nresistance = 1250").doubt) == named
    assert not reading(f"{line}\nresistance = 1250 kN").doubt


@pytest.mark.parametrize(
    ("line", "fails"),
    [
        ("\x1b[31mstatus = diverged\x1b[0m", True),
        ("Analysis status: diverged", True),
        ("failure mode = not converged", True),
        ("step converged = False", False),
    ],
)
def test_a_report_in_colour_or_under_two_words(reading, line, fails):
    assert bool(reading(f"{line}\nresistance = 1250").failure) == fails


def test_an_error_is_named_before_the_result_and_fails_the_run_after_it(reading):
    line = "12:00:00 - ERROR - solver stopped"
    assert line in reading(f"{line}\nresistance = 1250").doubt
    assert "it reported" in reading(f"resistance = 1250\n{line}").failure


@pytest.mark.parametrize(
    ("lines", "fails"),
    [
        ("analysis_status = diverged\nexport_status = ok", True),
        ("status = diverged\nlicense status = ok", True),
        ("solver status = diverged\nsolver_status = ok", False),
        ("mode = didn't converge", True),
        ("mode = max iterations reached", True),
        ("Abaqus/Analysis exited with errors", True),
    ],
)
def test_only_a_success_of_the_same_thing_clears_a_mishap(reading, lines, fails):
    assert bool(reading("resistance = 1250", lines).failure) == fails


@pytest.mark.parametrize(
    ("line", "named"),
    [("ended with 30 errors", True), ("did not converge", True), ("0 errors, no errors", False)],
)
def test_errors_in_the_plural_are_named(reading, line, named):
    assert (line in reading("resistance = 1250", line).doubt) == named


def test_a_unit_in_passing_ties_a_bare_number_to_the_members(reading):
    assert reading("load 1250 kN\nresistance = 1250").read_in == "kN"
    assert reading("load 1250\nresistance = 1250").read_in == ""


@pytest.mark.parametrize(
    ("value", "fails"), [("False", True), ("np.False_", True), ("True", False)]
)
def test_a_report_in_a_python_dict(reading, value, fails):
    assert (
        bool(reading("resistance = 1250", f"INFO:root:{{'converged': {value}}}").failure) == fails
    )


@pytest.mark.parametrize("end", ["Killed      sh a.sh", "Floating point exceptionsh a.sh"])
def test_a_crash_as_bash_tells_it(reading, end):
    assert "it reported" in reading("resistance = 1250", f"s.sh: line 2: 15018 {end}").failure


@pytest.mark.parametrize("line", ["ERROR: 3 elements are distorted", "Error 2: cannot open mesh"])
def test_a_count_or_a_code_after_an_error_is_no_residual(reading, line):
    assert line in reading("resistance = 1250", line).doubt
    assert "it reported" in reading(f"resistance = 1250\n{line}").failure


@pytest.mark.parametrize(("units", "fails"), [("t, m", True), ("[T], [m]", True), ("MN, t", False)])
def test_a_tonne_is_a_force_where_no_other_is_stated(reading, units, fails):
    assert bool(reading(f"units: {units}\nresistance = 900", unit="MN").failure) == fails
