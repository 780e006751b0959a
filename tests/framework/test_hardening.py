"""Odd files, odd terminals, limits, and parsers under any text."""

import base64
import contextlib
import json
import os
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tiebar
from support import REGISTRY
from tiebar._conformance.printed import parse
from tiebar._input.readers import leaf_readers
from tiebar.fields import Formula
from tiebar.tables import DataTable

BEAM = REGISTRY._examples()["beam"].read_text("utf-8")
NAMED = BEAM.replace("B1", "Балка перекрытия")


def tiebar_command(*words, **options):
    return subprocess.run([sys.executable, "-m", "tiebar", *words], check=False, **options)


@pytest.mark.parametrize(
    "data",
    [
        NAMED.encode("utf-8-sig"),
        NAMED.encode("utf-16"),
        NAMED.encode("utf-16-be"),
        NAMED.encode("cp1251"),
        NAMED.replace("\n", "\r\n").encode(),
        NAMED.replace(" = ", "\u00a0=\u00a0").replace(" mm", "\u00a0mm").encode(),
        NAMED.replace("550 mm", "0,55 m").encode(),
    ],
    ids=range(7),
)
def test_toml_as_windows_editors_save_it(cli, data):
    Path("clean.toml").write_text(NAMED, "utf-8")
    Path("odd.toml").write_bytes(data)
    assert cli("check", "odd.toml", "--json")[:2] == cli("check", "clean.toml", "--json")[:2]


@pytest.mark.parametrize(("lang", "encoding"), [("en", "ascii"), ("ru", "ascii"), ("ru", "cp866")])
def test_a_terminal_that_is_not_utf_8(tmp_path, lang, encoding):
    (tmp_path / "b.toml").write_text(NAMED, "utf-8")
    env = os.environ | {"PYTHONIOENCODING": encoding}
    done = tiebar_command(
        "check", tmp_path / "b.toml", "--lang", lang, env=env, capture_output=True
    )
    assert done.returncode == 0
    assert ("PASS" if encoding == "ascii" else "ВЫПОЛНЕНО") in done.stdout.decode(encoding)


@pytest.mark.parametrize(
    ("moment", "status", "flags"), [(95, 0, []), (95, 0, ["--json"]), (950, 1, [])]
)
def test_a_closed_pipe_leaves_the_status_as_the_verdict(tmp_path, moment, status, flags):
    (tmp_path / "b.toml").write_text(BEAM.replace("95 kNm", f"{moment} kNm"))
    read, write = os.pipe()
    os.close(read)
    done = tiebar_command("check", tmp_path / "b.toml", *flags, stdout=write, stderr=write)
    os.close(write)
    assert done.returncode == status


def bomb(path):
    book = zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1)
    with book, book.open("xl/worksheets/sheet1.xml", "w") as sheet:
        for _ in range(1100):
            sheet.write(bytes(2**20))


def with_formula(text):
    return BEAM + f"\n[parameters]\ngamma_c = {json.dumps(text)}"


ACTIONS = "".join(f'[actions.a{i}]\ntype = "permanent"\nM = 1\n' for i in range(5000))
TOO_MUCH = {
    "size.toml": (lambda: "#" * 21 * 2**20, "larger than 20 MB"),
    "nested.toml": (lambda: "a = " + "[" * 50_000, "nested"),
    "dotted.toml": (lambda: "a." * 50_000 + "a = 1", "nested"),
    "actions.toml": (lambda: BEAM + ACTIONS, "over 200"),
    "long.toml": (lambda: with_formula("1+" * 20_000 + "1"), "longer than"),
    "deep.toml": (lambda: with_formula("(" * 5000 + "1" + ")" * 5000), "nested"),
    "samples.toml": (
        lambda: f'format = "probabilistic"\n{BEAM}\n[options]\nsamples = 1e15',
        "samples",
    ),
    "rows.csv": (lambda: "member,kind\n" + "a,b\n" * 2_100_000, "rows"),
    "bomb.xlsx": (None, "unpack"),
}


@pytest.mark.skipif(sys.platform != "linux", reason="the caps are Linux's")
@pytest.mark.parametrize("name", TOO_MUCH)
def test_past_a_limit_the_refusal_fits_under_caps_on_memory_and_work(tmp_path, name):
    import resource

    def caps():
        resource.setrlimit(resource.RLIMIT_DATA, (2**30, 2**30))
        resource.setrlimit(resource.RLIMIT_CPU, (30, 30))

    (content, words), path = TOO_MUCH[name], tmp_path / name
    path.write_text(content()) if content else bomb(path)
    env = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    done = tiebar_command(
        "check", path, "--code", "en1992", preexec_fn=caps, env=env, capture_output=True, text=True
    )
    assert done.returncode == 2
    assert words in done.stderr.replace(str(path), "")


def test_a_tower_of_powers_verifies_nothing(cli):
    Path("b.toml").write_text(with_formula("9**9**9"))
    status, out, _ = cli("check", "b.toml")
    assert status == 3
    assert "gamma_c: the formula gives inf" in out


PIECES = [
    *"0129.,eE+-*/()[]x×Ø %²_'\"\n\t\0",
    "mm",
    "kN",
    "C",
    "B",
    "S",
    "500",
    "/37",
    "min(",
    "inf",
    "٣",
]
TEXT = st.one_of(st.text(max_size=12), st.lists(st.sampled_from(PIECES), max_size=10).map("".join))
READERS = leaf_readers(REGISTRY.members["beam"].fields)


@pytest.mark.parametrize("field", ["h", "creep", "bottom.bars", "concrete", "steel"])
@settings(max_examples=600)
@given(TEXT)
def test_a_field_gives_a_value_or_an_input_error(field, text):
    with contextlib.suppress(tiebar.InputError):
        assert not re.search(r"\b(nan|inf)\b", repr(READERS[field].read(text)))


@settings(max_examples=1000)
@given(TEXT)
def test_a_formula_gives_a_number_or_an_input_error(text):
    with contextlib.suppress(tiebar.InputError):
        formula = Formula(text)
        assert isinstance(formula(dict.fromkeys(formula.names, 2.0)) + 0.0, float)


@settings(max_examples=300)
@given(TEXT, TEXT)
def test_headings_give_a_column_or_an_input_error(tmp_path_factory, unit, other):
    path = tmp_path_factory.getbasetemp() / "headings.csv"
    path.write_text(f"a,h{unit},{other}\n1,2,3\n", "utf-8")
    with contextlib.suppress(tiebar.InputError):
        table = DataTable(path, ["a", "h"], others=True)
        assert len(table.numbers("h", "mm")) == len(table)


@pytest.mark.parametrize("name", ["[red]x[/red]", "<script>x</script>", "$\\frac{$", "{{ 7 * 7 }}"])
def test_markup_in_a_name_stays_text(cli, name):
    Path("b.toml").write_text(BEAM.replace('"B1"', json.dumps(name)))
    formats = ("--format", "ecov", "--format", "partial-factors")
    out = cli("check", "b.toml", "--check", "bending", *formats, "--report", "b.html")[1]
    page = parse(Path("b.html").read_text("utf-8"))
    assert name in out
    assert name in [heading.text for heading in page.iter("h1")]
    assert page.find(".//script") is None
    group = {"group": name[:12], "storey": 0, "worst": "2.1", "best": 0}
    html = tiebar.run({"study": "condition", "groups": [group]})._repr_html_()
    svg = base64.b64decode(parse(html).find(".//img").get("src").partition(",")[2]).decode()
    assert name[:12] in [text.text for text in parse(svg).iter("text")]
