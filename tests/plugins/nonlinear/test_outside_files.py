"""The outside files that a run's inputs lead to. Nothing is run: the rules are in the manual."""

import json
import os

import pytest

from tiebar_nonlinear._outside import Outside

pytestmark = pytest.mark.skipif(os.name != "posix", reason="the paths are those of POSIX")


@pytest.fixture
def watched(tmp_path):
    """Tell whether some inputs lead to a file. `@` stands for the outside folder."""

    def find(target, *texts, arguments=(), encoding="utf-8", beside=None):
        for name, text in {target: "1", **(beside or {})}.items():
            (tmp_path / "o" / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / "o" / name).write_text(text)
        folder = str(tmp_path / "o")
        copied = {str(n): t.replace("@", folder).encode(encoding) for n, t in enumerate(texts)}
        words = ["{python}", *(word.replace("@", folder) for word in arguments)]
        found = Outside(tmp_path / "job/a.runs").snapshot(words, copied, [])
        return str(tmp_path / "o" / target) in found.states

    return find


@pytest.mark.parametrize(
    ("target", "text"),
    [
        ("My Models/a.inp", "*INCLUDE,INPUT=@/My Models/a.inp"),
        ("My Models/d.tcl", "source {@/My Models/d.tcl}"),
        ("My Models/d.txt", "cat @/My\\ Models/d.txt more"),
        ("Träger/d.txt", json.dumps({"data": "@/Träger/d.txt"})),
        ("wall.inp", "abaqus job=@/wall"),
        ("lib.py", "export PYTHONPATH=/nowhere:@\npython -m lib"),
        ("lib.py", "import sys; sys.path.append('@'); import lib"),
        ("lib.py", "sys.path.append('@')\nimportlib.import_module('lib')"),
    ],
)
def test_paths_as_programs_write_them(watched, target, text):
    assert watched(target, text)
    assert not watched("other.txt", text)


def test_a_large_deck_and_a_wide_one_are_searched(watched):
    include = "*INCLUDE,INPUT=@/a.inp\n"
    assert watched("a.inp", f"1, {'0.' + '5' * 990}\n" * 2200 + include)
    assert watched("a.inp", include, encoding="utf-16")
    assert not watched("a.inp", "\0" + include)


def test_a_folder_and_an_import_from_it_may_stand_apart(watched):
    assert watched("lib.py", "from lib import R", arguments=["PYTHONPATH=@"])
    assert watched("lib.py", "sys.path.insert(0, '@')", "import lib")
    assert not watched("lib.py", "import lib")


def test_a_file_below_an_outside_script(watched):
    script = {"m.py": "Path(__file__).parent / 'data' / 'd.txt'"}
    assert watched("data/d.txt", arguments=["@/m.py"], beside=script)


def test_the_deck_of_a_job_that_an_argument_names(watched):
    assert watched("wall.inp", arguments=["job=@/wall"])


@pytest.mark.parametrize("listed", [False, True])
def test_a_file_that_grows_is_a_log_unless_it_is_listed(tmp_path, listed):
    (path := tmp_path / "d.txt").write_text("1\n")
    outside = Outside(tmp_path / "job/a.runs")
    before = outside.snapshot(["{python}", str(path)], {}, [str(path)] * listed)
    path.write_text("1\n2\n")
    assert (str(path) in before.record()["reads"]) == listed


def test_a_module_or_a_job_that_is_run_by_its_name(watched):
    assert watched("pk/run.py", arguments=["PYTHONPATH=@", "python", "-m", "pk.run"])
    assert watched("wall.py", "export PYTHONPATH=@:$PYTHONPATH\npython -m wall")
    assert watched("wall.inp", "cd @\nabaqus job=wall interactive")


@pytest.mark.parametrize(
    ("folder", "found"),
    [
        ("join(dirname(__file__), '../common')", True),
        ("Path(__file__).parent.parent / 'common'", True),
        ("Path(__file__).parent / 'common'", False),
    ],
)
def test_an_import_from_beside_an_outside_scripts_folder(watched, folder, found):
    script = {"lib/m.py": f"sys.path.insert(0, {folder})\nimport g"}
    assert watched("common/g.py", arguments=["@/lib/m.py"], beside=script) == found


@pytest.mark.parametrize(
    ("target", "script"),
    [
        ("p.py", "try: from p import R"),
        ("p.py", "import os, \\\n  p"),
        ("p.py", "__all__ = ['a', 'p']"),
        ("k/__main__.py", "run('python -m k')"),
    ],
)
def test_other_forms_of_an_import(watched, target, script):
    assert watched(target, arguments=["@/m.py"], beside={"m.py": script})


def test_a_comma_or_an_entity_in_a_path(watched):
    assert watched("Hall, east/d.inp", "*INCLUDE, INPUT=@/Hall, east/d.inp, PASSWORD=x")
    assert watched("R&D/d.inp", "<m>@/R&amp;D/d.inp</m>")
    assert watched("a (b)/d;e.inp", "open('@/a (b)/d;e.inp')")


def test_a_path_from_the_home_folder(watched, tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    assert watched("d.txt", "cat ~/o/d.txt")


def test_an_import_from_the_package_above(watched):
    assert watched("a/p.py", arguments=["@/a/b/m.txt"], beside={"a/b/m.txt": "from ..p import R"})


@pytest.mark.parametrize(("name", "page"), [("Träger.inp", "cp1252"), ("стена.inp", "cp1251")])
def test_a_deck_in_a_code_page(watched, name, page):
    assert watched(name, f"*INCLUDE, INPUT=@/{name}", encoding=page)


@pytest.mark.parametrize(
    ("target", "text"),
    [
        ("d.txt", json.dumps({"source": 'R = open("@/d.txt").read()\n'})),
        ("d.db", "connect('file:@/d.db?mode=ro')"),
        ("l.zip", "sys.path.insert(0, '@/l.zip/src')"),
    ],
)
def test_a_path_within_a_longer_text(watched, target, text):
    assert watched(target, text)


@pytest.mark.parametrize(
    "line", ["R=$(cat @/My\\ Data/d.txt)", "R=`cat @/My\\ Data/d.txt`", 'cat @/"My Data"/d.txt']
)
def test_a_path_as_a_shell_quotes_it(watched, line):
    assert watched("My Data/d.txt", line)
