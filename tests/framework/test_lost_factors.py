"""A factor that a format drops, or that a model never asks for, must not go unnoticed."""

import pytest

from study_support import FIXED, check, hanger, normal
from support import case, result
from tiebar import InputError
from tiebar.plugin import Parameter

PHI = (Parameter("phi", partial_factor=True, default=0.75),)
LAWS, LOADS = {"rod": normal(110, 5)}, {"N": 50}


@pytest.mark.parametrize(("fixed", "verdict"), [(0, "pass"), (30, "not-verified")])
def test_a_factor_that_multiplies_a_fixed_part_is_missed(fixed, verdict):
    registry = hanger(lambda x, code, calc: code.phi * (x.rod + fixed), parameters=PHI)
    assert check(registry, "ecov", LAWS, LOADS).verdict == verdict


@pytest.mark.parametrize(
    ("name", "verdict"), [("E_05", "not-verified"), ("E_0_05", "not-verified"), ("E_0", "pass")]
)
def test_a_modulus_at_its_quantile_needs_a_distribution(name, verdict):
    keys = {"more": {name: 7400.0}, "units": {name: "MPa"}}
    registry = hanger(lambda x, code, calc: x.rod * x[name] / 7400, **keys)
    assert check(registry, "ecov", LAWS, LOADS).verdict == verdict


@pytest.mark.parametrize(("period", "refused"), [(None, True), (1, False)])
def test_a_yearly_quantile_needs_its_period(period, refused):
    snow = {"distribution": "gumbel", "characteristic": 1, "quantile": 0.98, "cov": 0.5}
    laws = FIXED | LAWS | {"snow": snow | ({"period": period} if period else {})}
    keys = {"actions": {"roof": {"type": "snow", "N": 10}}, "options": {"method": "form"}}
    try:
        found = check(hanger(lambda x, *_: x.rod), "reliability-index", laws, **keys).verdict
    except InputError as error:
        found = str(error)
    assert "variables.snow.period: missing" in found if refused else found == "pass"


@pytest.mark.parametrize(
    ("name", "factor", "format", "named"),
    [
        ("f_t", False, "partial-factors", True),
        ("f_t", True, "partial-factors", False),
        ("f_td", False, "partial-factors", False),
        ("f_t", False, "ecov", False),
    ],
)
def test_a_model_that_asks_for_no_factor_is_named(name, factor, format, named):
    def function(x, code, calc):
        return x[name] * (code.phi if factor else 1)

    registry = hanger(function, more={name: 100.0}, parameters=PHI)
    raw = case(None, LOADS, base={"kind": "hanger"}, format=format)
    found = result(raw | {"variables": {name: normal(110, 5)}}, registry)
    assert any(f"reads {name} and no partial factor" in text for text in found.warnings) == named
