"""Every bundled plugin conforms, and each sort of fault is caught."""

import tomllib

import attrs
import numpy as np
import pytest

import tiebar
from support import REGISTRY, plugin
from tiebar import testing
from tiebar.plugin import CombinationRule, ConsequenceModel, ResistanceModel, SafetyFormat, Variable

EXAMPLES = REGISTRY._examples()
CASES = [
    tomllib.loads(path.read_text("utf-8"))
    for kind in REGISTRY.members._all()
    for path in kind.examples
    if path.suffix == ".toml" and path.stem != "opensees"
]
BEAM = tomllib.loads(EXAMPLES["beam"].read_text("utf-8")) | {"checks": ["bending"]}


@pytest.fixture(scope="module")
def cases_by_model():
    found = {}
    for case in CASES:
        if "results" in case["member"]:
            case["member"]["results"]["design"] = 1000
        for code in dict.fromkeys([case["code"], "en1992-2023"]):
            trial = case | {"code": code, "format": "partial-factors"}
            if code == case["code"] or case["code"] == "en1992":
                for check in tiebar.check(trial).results[0].checks.values():
                    found.setdefault(check.model, trial)
    return found


@pytest.mark.parametrize("name", list(REGISTRY.resistance_models))
def test_a_bundled_model(name, cases_by_model):
    testing.check_resistance_model(name, cases_by_model[name])


@pytest.mark.parametrize("name", list(REGISTRY.safety_formats))
def test_a_bundled_format(name):
    testing.check_safety_format(name, BEAM | {"options": {"gamma_R": 1.3, "samples": 1000}})


@pytest.mark.parametrize("name", list(REGISTRY.load_models))
def test_a_bundled_load_model(name):
    testing.check_load_model(name, BEAM)


@pytest.mark.parametrize("name", list(REGISTRY.consequence_models))
def test_a_bundled_consequence_model(name):
    testing.check_consequence_model(name, {"area": 200, "t_ref": 1})


def with_profile(tmp_path, uses):
    (tmp_path / "own.toml").write_text(f'extends = "en1992"\n{uses}')
    return BEAM | {"code": str(tmp_path / "own.toml")}


def changes_its_input(x, code, calc):
    strength = x.f_ck
    strength *= 10
    return strength


@pytest.mark.parametrize(
    ("function", "words"),
    [
        (lambda x, code, calc: 10 * np.mean(x.f_ck), "in an array"),
        (changes_its_input, "changed its input f_ck"),
        (lambda x, code, calc: 99 * np.sqrt(60 - x.f_ck), "f_ck = 64 it gives no finite"),
        (lambda x, code, calc: 300 if x.f_ck > 20 else 200, "raised ValueError"),
        (
            lambda x, code, calc: calc.let("R", calc.let("a", x.f_ck) * calc.let("a", 2 * x.f_ck)),
            "printed line",
        ),
    ],
)
def test_a_faulty_model_is_caught(function, words, tmp_path):
    model = ResistanceModel(
        name="own", function=function, resists=("M",), variables=(Variable("f_ck", "MPa", 12, 90),)
    )
    registry = tiebar.Registry.installed().add(plugin(resistance_models=[model]))
    case = with_profile(tmp_path, '[uses.beam]\nbending = "own"')
    with pytest.raises(AssertionError, match=words):
        testing.check_resistance_model("own", case, registry=registry)


def test_faults_in_the_other_three_sorts_are_caught(tmp_path):
    mixes_rows = SafetyFormat(name="own", verify=lambda p: p.evaluate(scale=1 + 0.01 * p.size))
    forgets = attrs.evolve(
        REGISTRY.load_models["en1990"],
        name="own",
        combine=lambda *_: [CombinationRule("all", [[{"dead": 1.4}]])],
    )
    negative = ConsequenceModel(name="own", function=lambda x, code, calc: x.area - 150)
    registry = tiebar.Registry.installed().add(
        plugin(safety_formats=[mixes_rows], load_models=[forgets], consequence_models=[negative])
    )
    with pytest.raises(AssertionError, match="in an array"):
        testing.check_safety_format("own", BEAM, registry=registry)
    case = with_profile(tmp_path, '[uses]\nload_model = "own"')
    with pytest.raises(AssertionError, match="office"):
        testing.check_load_model("own", case, registry=registry)
    with pytest.raises(AssertionError, match="area = 100"):
        testing.check_consequence_model("own", {"area": 200}, registry=registry)
