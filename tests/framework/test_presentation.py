"""Languages, the title block, notebooks and the schema. References: hashlib and jsonschema."""

import hashlib
import json
import re
import tomllib
from pathlib import Path

import jsonschema
import pytest

import tiebar
from support import REGISTRY, plugin
from tiebar._conformance.printed import parse
from tiebar._json_schema import json_schema

EXAMPLES = {name: path for name, path in REGISTRY._examples().items() if path.suffix == ".toml"}
BEAM = tomllib.loads(EXAMPLES["beam"].read_text("utf-8"))
VALIDATOR = jsonschema.Draft7Validator(json_schema(REGISTRY))


@pytest.mark.parametrize(
    "name",
    [
        "beam",
        "edge-beam",
        "column",
        "slab-column",
        "flat-slab",
        "tied-floor",
        "nonlinear-column",
        "formula",
    ],
)
def test_russian_covers_a_report_and_changes_no_number(cli, name):
    # The formula has the same format as the nonlinear column, and is quicker.
    case = [EXAMPLES[name], *(["--format", "partial-factors"] if "nonlinear" in name else [])]
    outputs = [cli("check", *case, "--lang", x, "--report", f"{x}.html") for x in ("en", "ru")]
    english, russian = (parse(Path(f"{x}.html").read_text("utf-8")) for x in ("en", "ru"))
    assert outputs[0][0] == outputs[1][0]
    assert "Вывод" in outputs[1][1]
    assert [n.text for n in english.iter("mn")] == [n.text for n in russian.iter("mn")]
    labels = [*russian.findall(".//div[@class='about']"), *russian.iter("th"), *russian.iter("li")]
    left = {n.text for n in labels if re.search(r"\b[a-z]{3,} [a-z]{3,}\b", n.text or "")}
    assert left == set()


def test_json_stays_english_and_a_name_stays_itself(cli):
    Path("b.toml").write_text(EXAMPLES["beam"].read_text("utf-8").replace("B1", "Verdict"))
    assert (
        cli("check", "b.toml", "--json", "--lang", "ru")[1] == cli("check", "b.toml", "--json")[1]
    )
    assert cli("check", "b.toml", "--lang", "ru")[1].startswith("Verdict (балка)")
    assert cli("check", "b.toml", "--lang", "xx")[0] == 2


def test_a_translation_that_drops_a_value_is_refused(tmp_path):
    (tmp_path / "de.toml").write_text('"over {} kN" = "zu viel"')
    registry = tiebar.Registry.installed().add(plugin(translations=[tmp_path / "de.toml"]))
    with pytest.raises(tiebar.InputError, match=r"de\.toml"):
        tiebar.check(BEAM, registry=registry).write_report(tmp_path / "b.html", lang="de")


@pytest.mark.parametrize(("verb", "name"), [(tiebar.check, "beam"), (tiebar.run, "safety-margin")])
def test_a_report_has_its_title_block_and_the_digest_of_what_was_run(verb, name, tmp_path):
    block = b'\n[title_block]\nproject = "<i>Depot"\ndate = 2026-03-31\n'
    (file := tmp_path / "in.toml").write_bytes(data := EXAMPLES[name].read_bytes() + block)
    result = verb(file)
    file.write_text("changed afterwards")
    result.write_report(tmp_path / "out.html")
    page = parse((tmp_path / "out.html").read_text("utf-8"))
    assert [n.text for n in page.iter("dd")] == ["<i>Depot", None, None, "2026-03-31"]
    assert page.find(".//code").text == hashlib.sha256(data).hexdigest()


def test_a_notebook_shows_verdicts_and_keeps_names_as_text():
    case = BEAM | {"member": BEAM["member"] | {"name": "<script>"}}
    one, many = tiebar.check(case), tiebar.check(case, code=["en1992", "en1992-uk"])
    for result in (one, one.results[0], many, tiebar.design(case, "bottom.area")):
        page = parse(result._repr_html_())
        assert "<script>" in "".join(page.itertext())
        assert page.find(".//script") is None
        assert page.find(".//span[@class='verdict pass']") is not None
    assert len(parse(tiebar.run(EXAMPLES["viaduct"])._repr_html_()).findall(".//img")) == 3


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_schema_accepts_every_example(name):
    VALIDATOR.validate(tomllib.loads(EXAMPLES[name].read_text("utf-8")))


def test_the_schema_is_valid_and_finds_slips(cli):
    jsonschema.Draft7Validator.check_schema(json.loads(cli("schema")[1]))
    assert not VALIDATOR.is_valid(BEAM | {"member": BEAM["member"] | {"hh": 500}})
    assert not VALIDATOR.is_valid({"study": "safety-margin", "beta": 4})


def test_russian_keeps_field_names_and_translates_a_warning_of_one_format(cli):
    formats = ("--format", "ecov", "--format", "partial-factors")
    _, out, error = cli("check", EXAMPLES["beam"], "--lang", "ru", *formats)
    assert "задайте `span`" in out
    assert "разброс этой модели" in error
