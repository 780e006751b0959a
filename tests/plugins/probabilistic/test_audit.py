"""Expected values: one lognormal strength reaches the index ln(median / R_d) / sigma."""

import math

import numpy as np
import pytest
from scipy import stats

import tiebar
from study_support import ONE, hangers, lognormal, model, warned
from support import case, result
from tiebar import reliability
from tiebar.plugin import Limit, Problem
from tiebar.reliability import Estimate

RODS = hangers(model("rod", lambda x, code, calc: x.rod / code.gamma_s))
MEDIAN = 100 * math.exp(0.2)


def audit(format="characteristic", registry=RODS, N=50, variables=None, **options):
    variables = {"rod": lognormal(0.1, MEDIAN), "weld": ONE} if variables is None else variables
    keys = {"format": format, "variables": variables, "options": options}
    return result(case(None, {"N": N}, base={"kind": "hanger"}, **keys), registry, audit=True)


@pytest.fixture
def asked(monkeypatch):
    """Take FORM, which is exact here, in place of sampling. Gives what was asked of sampling."""
    estimate, calls = reliability.estimate, []

    def exact(state, **keys):
        calls.append(keys)
        return estimate(state, "form")

    monkeypatch.setattr(reliability, "estimate", exact)
    return calls


@pytest.mark.parametrize("N", [0.01, 50, 500])
def test_every_value_of_an_audit_under_any_load(N):
    values = audit(N=N, gamma_R=1.25).checks["rod"].values
    reached = math.log(MEDIAN / 80) / 0.1 / 0.8
    assert (values["sd_ln_R"], values["c_true"]) == pytest.approx((0.1, 2.05), rel=2e-3)
    assert values["p_k"] == pytest.approx(0.02275, abs=1e-3)
    assert values["beta_true"] == values["beta_true_net"] == pytest.approx(reached, abs=0.04)


def test_the_deviation_is_that_of_a_sample(asked, monkeypatch):
    monkeypatch.setattr(Problem, "sample", lambda *arguments: 2 * np.exp([-0.2, 0, 0.2]))
    values = audit(gamma_R=1.25).checks["rod"].values
    assert (values["sd_ln_R"], values["p_k"]) == pytest.approx((0.2, 1 / 3))
    assert asked == [
        {"method": "design-points", "samples": 20_000, "target_cov": 0.04, "threads": 1}
    ]


@pytest.mark.usefixtures("asked")
def test_the_formats_own_options_hold_and_its_factor_for_the_model_is_set_apart():
    found = audit("probabilistic", alpha_R=0.5, beta=3, gamma_Rd=1.2)
    values = found.checks["rod"].values
    net = math.log(MEDIAN / values["R_q"]) / 0.1 / 0.5
    assert values["beta_true_net"] == pytest.approx(net) == pytest.approx(3, abs=0.01)
    assert values["beta_true"] == pytest.approx(net + math.log(1.2) / 0.1 / 0.5)
    assert not warned(found, "unsafe")


@pytest.mark.usefixtures("asked")
@pytest.mark.parametrize(("reached", "unsafe"), [(3.701, False), (3.699, True)])
def test_a_shortfall_of_a_tenth_is_unsafe(reached, unsafe):
    found = audit(gamma_R=math.exp(0.08 * reached - 0.2))
    assert warned(found, "reaches beta 3.70, not 3.80") == unsafe


def test_a_design_value_that_never_fails_reaches_any_beta(monkeypatch):
    monkeypatch.setattr(reliability, "estimate", lambda state, **keys: Estimate(method="auto"))
    found = audit(gamma_R=1)
    assert (found.checks["rod"].values["beta_true"], warned(found, "unsafe")) == (math.inf, False)


@pytest.mark.parametrize(
    "keys", [{"N": 0}, {"registry": hangers(model("rod", lambda x, code, calc: 0 * x.rod))}]
)
def test_there_is_nothing_to_audit_without_a_load_or_a_resistance(keys):
    values = audit(gamma_R=1, **keys).checks["rod"].values
    assert [values[name] for name in ("sd_ln_R", "beta_true", "beta_true_net")] == [None] * 3


@pytest.mark.parametrize(
    "keys", [{"variables": {}}, {"registry": hangers(model("rod", outside=True))}]
)
def test_what_cannot_be_sampled_is_not_audited(keys):
    found = audit(gamma_R=1, **keys)
    assert warned(found, "it is not audited")
    assert "beta_true" not in found.checks["rod"].values


@pytest.mark.usefixtures("asked")
def test_each_member_of_a_table_is_audited_even_after_an_idle_one(tmp_path):
    rows = "a,hanger,100,0\nb,hanger,100,50\nc,hanger,90,50\n"
    (tmp_path / "m.csv").write_text("member,kind,rod,N\n" + rows)
    raw = {"code": "en1992", "members": str(tmp_path / "m.csv"), "options": {"gamma_R": 1}}
    raw["variables"] = {"rod": lognormal(0.1, MEDIAN)}
    results = tiebar.check(raw, format="characteristic", audit=True, registry=RODS).results
    expected = [None, *(pytest.approx(math.log(MEDIAN / R) / 0.08) for R in (100, 90))]
    assert [one.checks["rod"].values["beta_true"] for one in results] == expected


@pytest.mark.usefixtures("asked")
@pytest.mark.parametrize(
    ("format", "options", "net", "gross"),
    [
        ("partial-factors", {"gamma_Rd": 1.2}, 1.15, 1.15 * 1.2**2),
        ("characteristic", {"gamma_R": 1.2}, 1.2**2, 1.2**2),
    ],
)
def test_an_effect_that_grows_as_the_square_of_the_load(format, options, net, gross):
    """A factor on the load then counts twice, and gamma_s, which is on the strength, once."""

    def squared(x, code, calc):
        return Limit(x.N**2 / 100, x.rod / code.gamma_s)

    registry = hangers(model("rod", squared, load_dependent=True, numerical=True))
    values = audit(format, registry, **options).checks["rod"].values
    expected = [math.log(MEDIAN * safety / 100) / 0.1 / 0.8 for safety in (net, gross)]
    assert [values["beta_true_net"], values["beta_true"]] == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(("lower", "pf"), [(None, 0.5), (0.99, 0.99), (1, 1 - 1e-15)])
def test_a_design_value_that_always_fails_reaches_a_finite_beta(lower, pf, monkeypatch):
    """The lower bound of P_f gives it, through scipy's normal law. Without one it is zero."""
    certain = Estimate(method="auto", pf=1, pf_lower=lower)
    monkeypatch.setattr(reliability, "estimate", lambda state, **keys: certain)
    found = audit(gamma_R=1)
    assert found.checks["rod"].values["beta_true"] == pytest.approx(stats.norm.isf(pf) / 0.8)
    assert warned(found, "unsafe")


@pytest.mark.usefixtures("asked")
@pytest.mark.parametrize(
    ("searched", "affordable", "size"),
    [(True, 2000, 2000), (True, 5000, 3000), (False, 5000, 5000)],
)
def test_samples_that_are_each_a_search_are_3000_at_most(searched, affordable, size, monkeypatch):
    """One of the resistances is weak, so p_k is one over their number."""
    monkeypatch.setattr(Problem, "sample", lambda problem, row, n: np.array([1] + [3] * (n - 1)))
    registry = hangers(model("rod", load_dependent=searched, samples=affordable))
    assert audit(registry=registry, gamma_R=1).checks["rod"].values["p_k"] == pytest.approx(
        1 / size
    )
