"""A stored run serves only the model that made it. Each solver here prints a fixed number."""

import hashlib
import json
import os
import re
import sys

import pytest

from support import refusal, result

RUNNER = "import sys; exec(open(sys.argv[1].split('=')[-1].removeprefix('-i')).read())"


@pytest.fixture
def wall(tmp_path):
    (tmp_path / "job").mkdir()
    (tmp_path / "job/run.py").write_text(RUNNER)

    def write(*command, more=""):
        words = json.dumps([*map(str, command), "{f_c}", "{f_y}"])
        words = words.replace('"{python}"', '"{python}", "-S"')  # It starts faster.
        (tmp_path / "job/wall.toml").write_text(
            'code = "en1992"\neffects.u.E = 600\n[member]\nkind = "external"\nunit = "kN"\n'
            f'concrete = "C30/37"\nsteel = "B500B"\ncommand = {words}\n{more}'
        )
        return tmp_path / "job/wall.toml"

    return write


def resistance(path):
    return result(path, allow_commands=True).checks["resistance"].values["R"]


def follows_edits(path, model, text="print({})"):
    found, records = [], []
    for number in (900, 900, 500):
        model.write_text(text.format(number))
        found.append(resistance(path))
        (record,) = path.with_suffix(".runs").iterdir()
        records.append(record.stat().st_mtime_ns)
    return found == [900, 900, 500] and records[0] == records[1]


@pytest.mark.parametrize(
    "words",
    [
        ["{model}"],
        ["../m.py"],
        ["../../../m.py"],
        ["run.py", "--input=../m.py"],
        ["run.py", "-i{model}"],
        ["-c", "exec(open('{model}').read())"],
    ],
)
def test_an_edited_script_outside_the_folder_runs_again(wall, tmp_path, words):
    model = tmp_path / "m.py"
    path = wall("{python}", *(word.format(model=model.as_posix()) for word in words))
    assert follows_edits(path, model)


@pytest.mark.skipif(os.name != "posix", reason="a script is no program on Windows")
@pytest.mark.parametrize("on_path", [False, True])
def test_an_edited_program_runs_again(wall, tmp_path, monkeypatch, on_path):
    (program := tmp_path / "solver").touch(0o755)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
    path = wall("solver" if on_path else program)
    assert follows_edits(path, program, f"#!{sys.executable}\nprint({{}})")


@pytest.mark.parametrize(
    ("script", "more"),
    [
        ("import part", ""),
        ("import sys; exec(open(sys.path[0] + '/part.py').read())", ""),
        ("__import__('pa' + 'rt')", 'files = ["../part.py"]'),
    ],
)
def test_what_an_outside_script_imports_counts_too(wall, tmp_path, script, more):
    (tmp_path / "m.py").write_text(script)
    assert follows_edits(wall("{python}", "-B", "../m.py", more=more), tmp_path / "part.py")


def test_a_listed_file_must_exist(wall):
    path = wall("{python}", "run.py", more='files = ["../part.py"]')
    assert "member.files" in refusal(path, allow_commands=True)


def test_a_model_edited_during_its_run_runs_again(wall, tmp_path):
    (tmp_path / "m.py").write_text("print(900); open(__file__, 'a').write('\\nprint(500)')")
    path = wall("{python}", "../m.py")
    assert [resistance(path), resistance(path)] == [900, 500]


@pytest.mark.parametrize(("script", "expected"), [("m.py", 777), ("../../m.py", 500)])
def test_a_record_with_no_digests_serves_a_script_in_the_folder(wall, tmp_path, script, expected):
    (tmp_path / "job/m.py").write_text("print(500)")
    resistance(path := wall("{python}", script))
    (stored,) = path.with_suffix(".runs").glob("*.json")
    record = json.loads(stored.read_text())
    digests = {script: hashlib.sha256(b"print(500)").hexdigest()} if script == "m.py" else {}
    key = hashlib.sha256(json.dumps([record["command"], digests, None]).encode()).hexdigest()[:24]
    assert stored.stem == key
    kept = {name: record[name] for name in ("schema", "inputs", "command", "mode")}
    stored.write_text(json.dumps(kept | {"resistance": 777}))
    assert resistance(path) == expected


@pytest.mark.parametrize(
    "script",
    [
        "import sys; print('resistance = 500', file=sys.stderr); print(7)",
        "import sys; sys.stdout.buffer.write('resistance = 500\\n7'.encode('utf-8-sig'))",
    ],
)
def test_the_result_is_found_in_either_stream(wall, tmp_path, script):
    (tmp_path / "job/m.py").write_text(script)
    assert resistance(wall("{python}", "m.py")) == 500


def test_a_table_of_runs_has_no_summary(wall, tmp_path):
    path = wall()
    path.write_text(path.read_text().replace('command = ["{f_c}", "{f_y}"]', 'runs = "r.csv"'))
    rows = "run,f_c,f_y,resistance\nmean,38,550,1200\ndesign,20,434.78,700\n"
    (tmp_path / "job/r.csv").write_text(rows)
    assert resistance(path) == 700
    (tmp_path / "job/r.csv").write_text(rows + "Min,20,434.78,700")
    assert "'Min' sums up" in refusal(path)


@pytest.mark.skipif(os.name != "posix", reason="it needs a shell")
@pytest.mark.parametrize(
    ("line", "wrapped"),
    [("cd {top} && cd lib && {python} m.py", False), ("cd '{top}/lib'\n{python} -B -m m", True)],
)
def test_an_edited_script_in_a_folder_changed_to_runs_again(wall, tmp_path, line, wrapped):
    (tmp_path / "lib").mkdir()
    (tmp_path / "job/r.sh").write_text(line := line.format(top=tmp_path, python=sys.executable))
    path = wall("sh", "r.sh") if wrapped else wall("sh", "-c", line)
    assert follows_edits(path, tmp_path / "lib/m.py")


def test_a_stated_unit_is_stored_with_the_run(wall, tmp_path):
    (tmp_path / "job/m.py").write_text("print('resistance = 2.28 MN')")
    path = wall("{python}", "m.py")
    assert resistance(path) == pytest.approx(2280)
    path.write_text(path.read_text().replace('"kN"', '"N"'))
    assert resistance(path) == pytest.approx(2_280_000)
    path.write_text(path.read_text().replace('"N"', '"kNm"'))
    assert "converted to kNm" in result(path, allow_commands=True).checks["resistance"].reason


def test_only_a_failed_run_keeps_its_folder_until_it_succeeds(wall, tmp_path, monkeypatch):
    script = "import os; os.mkdir('mesh'); open('mesh/a', 'w'); os.chmod('mesh', 0o500)"
    (tmp_path / "job/m.py").write_text(script + "; print(os.environ['LICENCE'])")
    store = (path := wall("{python}", "m.py")).with_suffix(".runs")
    monkeypatch.delenv("LICENCE", raising=False)
    for _ in range(2):
        assert result(path, allow_commands=True).verdict == "not-verified"
    assert sorted(each.suffix for each in store.iterdir()) == [".failed", ".log"]
    assert len(list(store.glob("*.failed/mesh/a"))) == 1
    monkeypatch.setenv("LICENCE", "700")
    assert resistance(path) == 700
    assert [each.suffix for each in store.iterdir()] == [".json"]


def test_other_results_are_named_from_a_stored_run_too(wall, tmp_path):
    lines = "a resistance = 9\\nresistance = 700\\nresistance factor = 1\\nshear resistance = 900"
    (tmp_path / "job/m.py").write_text(f"print('{lines}')")
    for _ in ("run", "stored"):
        found = result(wall("{python}", "m.py"), allow_commands=True)
        assert found.checks["resistance"].values["R"] == 700
        assert "shear resistance = 900" in str(found.warnings)
        assert "a resistance = 9" in str(found.warnings)


def test_a_file_that_a_script_joins_to_a_given_folder(wall, tmp_path):
    (tmp_path / "data").mkdir()
    (tmp_path / "job/s.py").write_text("import sys; print(open(sys.argv[1] + '/d.txt').read())")
    path = wall("{python}", "s.py", tmp_path / "data")
    assert follows_edits(path, tmp_path / "data/d.txt", "{}")


def test_the_order_of_the_files_does_not_make_another_run(wall, tmp_path):
    for name in "ab":
        (tmp_path / "job" / name).write_text(name)
    for files in ('["a", "b"]', '["b", "a"]'):
        path = wall("{python}", "-c", "print(500)", more=f"files = {files}")
        assert resistance(path) == 500
    assert len(list(path.with_suffix(".runs").iterdir())) == 1


def test_a_program_may_write_its_result_over_its_template(wall, tmp_path):
    (tmp_path / "job/deck").write_text("resistance = 900")
    script = "open('deck', 'w').write('resistance = 500')"
    path = wall("{python}", "-c", script, more='template = "deck"\noutput = "deck"')
    assert resistance(path) == 500


def why_not(path):
    return result(path, allow_commands=True).checks["resistance"].reason


@pytest.mark.skipif(os.name != "posix", reason="an open file cannot be removed on Windows")
def test_a_run_that_loses_a_stream_has_no_result(wall):
    script = "import os; print(500); os.remove('stderr.log')"
    assert "it did not write" in why_not(wall("{python}", "-c", script))


def test_a_failure_quotes_200_characters_of_the_log(wall):
    assert why_not(wall("{python}", "-c", "print('x' * 300)")).endswith("ends: " + "x" * 200)


def test_a_run_whose_files_cannot_be_written_does_not_start(wall, monkeypatch):
    def full(*_):
        raise OSError("the disk is full")

    monkeypatch.setattr("pathlib.Path.write_bytes", full)
    assert "it could not start (the disk is full)" in why_not(wall("{python}", "run.py"))


@pytest.mark.skipif(os.name != "posix", reason="Windows has no such modes")
def test_of_the_copied_files_only_the_program_can_be_run(wall, tmp_path):
    (tmp_path / "job/solver").write_text("#!/bin/sh\nexit 3")
    path = wall("./solver", "run.py")
    assert "status 3" in why_not(path)
    (kept,) = path.with_suffix(".runs").glob("*.failed")
    modes = [(kept / name).stat().st_mode & 0o7777 for name in ("solver", "run.py")]
    assert modes == [0o755, 0o644]


def test_a_stored_run_that_did_not_converge_is_made_again(wall, tmp_path):
    (tmp_path / "job/model.py").write_text("print(900)")
    path = wall("{python}", "model.py")
    resistance(path)
    (record,) = path.with_suffix(".runs").iterdir()
    stored = json.loads(record.read_text()) | {"resistance": 2000, "mode": "not converged"}
    record.write_text(json.dumps(stored))
    assert resistance(path) == 900


@pytest.mark.parametrize(
    ("printed", "verdict"),
    [
        ("resistance = 2000", "pass"),
        ("converged = false", "not-verified"),
        ("Peak load (N)", "not-verified"),
    ],
)
def test_the_log_may_speak_against_the_output_file(wall, tmp_path, printed, verdict):
    (tmp_path / "job/model.py").write_text(f"print({printed!r}); open('r', 'w').write('900')")
    found = result(wall("{python}", "model.py", more='output = "r"'), allow_commands=True)
    assert found.verdict == verdict
    assert found.checks["resistance"].values["R"] in (900, None)


@pytest.mark.skipif(sys.platform == "win32", reason="it needs sh")
def test_a_file_in_a_folder_that_a_shell_variable_holds(wall, tmp_path):
    (tmp_path / "lib").mkdir()
    (tmp_path / "job/run.sh").write_text(f'LIB={tmp_path}/lib\ncat "$LIB/r.dat"\n')
    assert follows_edits(wall("sh", "run.sh"), tmp_path / "lib/r.dat", "{}")


def test_a_bare_number_beside_one_with_a_unit_is_read_anew_for_another_unit(wall, tmp_path):
    (tmp_path / "job/model.py").write_text("print('resistance = 500 kN\\nresistance = 1200')")
    path = wall("{python}", "model.py")
    for unit, named in (("N", False), ("kN", True)):
        path.write_text(re.sub('unit = ".*"', f'unit = "{unit}"', path.read_text()))
        warnings = result(path, allow_commands=True).warnings
        assert any("a lower one before" in text for text in warnings) == named


def test_a_file_deep_in_the_folder_is_copied_to_its_place(wall, tmp_path):
    (tmp_path / "job/a/b").mkdir(parents=True)
    (tmp_path / "job/a/b/m.py").write_text("print(500)")
    assert resistance(wall("{python}", "a/b/m.py")) == 500


def test_a_name_that_a_placeholder_completes_is_followed(wall, tmp_path):
    (tmp_path / "job/m.py").write_text(f"exec(open('{tmp_path.as_posix()}/m_{{mesh}}.py').read())")
    path = wall("{python}", "m.py", more='template = "m.py"\nvalues = { mesh = 50 }')
    assert follows_edits(path, tmp_path / "m_50.0.py")
