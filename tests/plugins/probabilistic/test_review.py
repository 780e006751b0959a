"""The audit that runs unasked. Lognormal variables give closed forms for the beta reached."""

import math
from types import SimpleNamespace

import attrs
import numpy as np
import pytest
from scipy import stats

import tiebar
from study_support import ONE, hangers, lognormal, model, uncertainty, warned
from support import case, one, result
from tiebar import reliability
from tiebar._output.report import verification_report
from tiebar.plugin import Limit
from tiebar.reliability import Estimate, LimitState, distribution
from tiebar_probabilistic._audit import sampled_index

SIGMA = 0.1
ROD = {"rod": lognormal(SIGMA, 100)}
R_K = 100 * math.exp(SIGMA * stats.norm.ppf(0.05))


def rods(samples=20_000, **keys):
    return hangers(model("rod", samples=samples, **keys))


def gamma_for(beta):
    return R_K / (100 * math.exp(-0.8 * beta * SIGMA))


def check(beta, registry=None, loads={"N": 50}, **keys):  # noqa: B006
    keys = {"format": "characteristic", "variables": ROD} | keys
    raw = case(None, loads, base={"kind": "hanger"}, options={"gamma_R": gamma_for(beta)}, **keys)
    return result(raw, registry or rods())


@pytest.mark.parametrize(("beta", "said"), [(3.49, True), (3.51, False)])
def test_a_shortfall_of_three_tenths_is_said(beta, said):
    found = check(beta)
    values = found.checks["rod"].values
    assert warned(found, f"reaches beta {beta}, not 3.80") == said
    assert values.get("beta_reached") == (pytest.approx(beta, rel=1e-4) if said else None)
    assert found.verdict == "pass"


def test_a_slow_model_is_not_audited_unasked():
    assert not warned(check(3, rods(2000)), "reaches beta")


def test_another_mode_in_the_tail():
    member = {"kind": "formula", "unit": "kN", "concrete": "C30/37", "steel": "B500B"}
    member["resistance"] = "min(2 * f_y, 34 * f_c)"
    values = one("resistance", loads={"E": 600}, base=member, format="ecov").values
    safe = 1.0
    for mean, cov in ((1100, 0.045), (34 * 38, 4.8 / 38)):
        sigma = math.sqrt(math.log(1 + cov**2))
        safe *= stats.lognorm.sf(1.06 * values["R_d"], sigma, scale=mean / math.exp(sigma**2 / 2))
    assert values["beta_reached"] == pytest.approx(stats.norm.ppf(safe) / 0.8, rel=1e-3)
    assert values["better_format"] == "probabilistic"


def test_a_resistance_with_a_step_is_sampled():
    steps = rods(function=lambda x, code, calc: 50 + 50.0 * (x.rod > 80))
    found = check(3.8, steps).checks["rod"]
    assert found.values["beta_reached"] == pytest.approx(math.log(1.25) / SIGMA / 0.8, abs=0.1)


@pytest.mark.parametrize(
    ("mean", "cov", "said"),
    [(1, 0.105, True), (1, 0.1, False), (0.8, 0.05, True), (1.05, 0.097, False), (2, 0.2, False)],
)
def test_a_model_that_scatters_or_overrates(mean, cov, said):
    values = check(3.8, rods(uncertainty=uncertainty(mean, cov))).checks["rod"].values
    sigma = math.sqrt(math.log(1 + cov**2))
    index = (0.8 * 3.8 * SIGMA + math.log(mean) - sigma**2 / 2) / math.hypot(SIGMA, sigma)
    assert values.get("beta_reached") == (pytest.approx(index / 0.8, rel=1e-3) if said else None)
    assert values.get("better_format") == ("adjusted" if said else None)


def test_a_format_that_is_told_too_little_scatter_of_the_model():
    keys = {"format": "adjusted", "variables": ROD, "options": {"mean_theta": 1, "V_theta": 0.01}}
    raw = case(None, {"N": 50}, base={"kind": "hanger"}, **keys)
    found = result(raw, rods(uncertainty=uncertainty(1, 0.2))).checks["rod"]
    sigma = math.sqrt(math.log(1 + 0.2**2))
    index = (math.log(100 / found.resistance) - sigma**2 / 2) / math.hypot(SIGMA, sigma)
    assert found.values["beta_reached"] == pytest.approx(index / 0.8, rel=1e-3)


def test_a_resistance_that_does_not_vary_has_no_tail():
    keys = {"format": "characteristic", "variables": ROD, "options": {"gamma_R": 1}}
    raw = case(None, {"N": 50}, base={"kind": "hanger"}, **keys)
    found = result(raw, rods(function=lambda x, code, calc: 100 + 0 * x.rod))
    assert (found.verdict, warned(found, "reaches beta")) == ("pass", False)


def test_where_every_sample_fails_beta_is_what_so_many_can_show():
    """After n failures of n, P_f is at least 0.025^(1/n). Here n is from 100 to 20 000."""
    state = LimitState(lambda x: 0 * x["u"] - 1, {"u": distribution("normal", mean=0, sd=1)})
    assert stats.norm.isf(0.025 ** (1 / 20_000)) <= sampled_index(state, 20_000, 0.1) < -1.7


@pytest.mark.parametrize(("spread", "said"), [(0.17, False), (0.18, True)])
def test_the_worst_scenario_of_the_loads_may_fall_short_by_three_tenths(spread, said):
    """The imposed load helps. Under the wind alone, beta is 3.60 and then 3.45."""
    variables = ROD | dict.fromkeys(("theta_E", "theta_wind", "theta_R_default"), ONE)
    variables |= {"wind": lognormal(spread)}
    actions = {"a": {"type": "wind", "N": 20}, "b": {"type": "imposed", "category": "B", "N": -1}}
    values = check(3.8, loads=None, actions=actions, variables=variables).checks["rod"].values
    beta = (0.8 * 3.8 * SIGMA + math.log(1.5)) / math.hypot(SIGMA, spread)
    assert values.get("beta_reached") == (pytest.approx(beta, rel=1e-3) if said else None)


@pytest.mark.parametrize(("type", "factor", "spread"), [("accidental", 1, 0), ("wind", 1.5, 0.5)])
def test_loads_that_do_not_carry_their_share(type, factor, spread):
    variables = ROD | dict.fromkeys(("theta_E", "theta_wind", "theta_R_default"), ONE)
    variables |= {"wind": lognormal(spread)} if spread else {}
    found = check(3.8, loads=None, actions={"a": {"type": type, "N": 20}}, variables=variables)
    beta = (0.8 * 3.8 * SIGMA + math.log(factor)) / math.hypot(SIGMA, spread)
    assert found.checks["rod"].values["beta_reached"] == pytest.approx(beta, rel=1e-3)
    assert warned(found, "Use the format reliability-index")


@pytest.mark.parametrize(("spread", "said"), [(0.19, False), (0.23, True)])
def test_the_loads_are_named_beside_a_cause_that_explains_less(spread, said):
    """The resistance alone reaches 3.4. Under the wind it is 3.15, and then 2.70."""
    variables = ROD | dict.fromkeys(("theta_E", "theta_wind", "theta_R_default"), ONE)
    variables |= {"wind": lognormal(spread)}
    found = check(3.4, loads=None, actions={"a": {"type": "wind", "N": 20}}, variables=variables)
    beta = (0.8 * 3.4 * SIGMA + math.log(1.5)) / math.hypot(SIGMA, spread)
    values = found.checks["rod"].values
    assert values["beta_reached"] == pytest.approx(beta if said else 3.4, rel=1e-3)
    assert values["better_format"] == ("reliability-index" if said else "probabilistic")


def test_an_accident_that_does_not_govern_is_audited_too():
    actions = {"g": {"type": "permanent", "N": 20}, "hit": {"type": "accidental", "N": 5}}
    found = check(3.8, loads=None, actions=actions)
    assert found.checks["rod"].situation == "persistent"
    assert warned(found, "rod, accidental: at a utilisation of 1")


def test_the_lowest_beta_of_all_situations_is_given():
    """The persistent one governs and reaches 3.4; with no scatter, the accident 0.8 times that."""
    actions = {"g": {"type": "permanent", "N": 20}, "hit": {"type": "accidental", "N": 5}}
    steady = dict.fromkeys(("theta_E", "theta_R_default", "permanent"), ONE)
    found = check(3.4, loads=None, actions=actions, variables=ROD | steady)
    assert warned(found, "rod: at a utilisation of 1 this format reaches beta 3.40")
    assert found.checks["rod"].values["beta_reached"] == pytest.approx(0.8 * 3.4, rel=1e-3)


@pytest.mark.parametrize("action", [{"type": "temperature"}, {"type": "imposed", "category": "E"}])
def test_loads_that_cannot_be_audited_are_named(action):
    assert warned(check(3.8, loads=None, actions={"a": action | {"N": 20}}), "is not audited")


def test_probabilistic_reads_a_high_target_off_its_sample():
    """In CC3 the strut alone sets the quantile, which a fitted lognormal misses by a tenth."""
    member = {"kind": "formula", "unit": "kN", "concrete": "C30/37", "steel": "B500B"}
    member["resistance"] = "min(2 * f_y, 34 * f_c)"
    keys = {"format": "probabilistic", "consequence_class": "CC3"}
    sigma = math.sqrt(math.log(1 + (4.8 / 38) ** 2))
    R_q = 34 * 38 * math.exp(-0.8 * 4.3 * sigma - sigma**2 / 2)
    found = one("resistance", loads={"E": 600}, base=member, **keys)
    assert found.values["R_q"] == pytest.approx(R_q, rel=0.005)


def test_design_effects_of_an_accident_cannot_be_audited():
    found = check(3.8, loads={"N": 50, "situation": "accidental"})
    assert warned(found, "in an accident the loads have no factors")
    assert not warned(check(3.8), "in an accident")


def test_only_the_members_nearest_to_their_limit_are_audited(tmp_path):
    loads = [200, 1, *range(50, 62)]
    rows = "".join(f"m{N},hanger,{N}\n" for N in loads)
    (tmp_path / "m.csv").write_text(f"member,kind,N\n{rows}")
    raw = {"code": "en1992", "members": str(tmp_path / "m.csv"), "variables": ROD}
    raw |= {"format": "characteristic", "options": {"gamma_R": gamma_for(3)}}
    results = tiebar.check(raw, registry=rods()).results
    assert [warned(each, "Use --audit") for each in results] == [True] * 2 + [False] * 12
    assert [warned(each, "reaches beta 3.00") for each in results] == [False] * 2 + [True] * 12


def test_it_stands_beside_the_verdict(cli, tmp_path):
    (tmp_path / "floor.toml").write_text(cli("example", "tied-floor")[1])
    printed = cli("check", tmp_path / "floor.toml")[1]
    assert "Use reliability-index" in printed.split("Verdict: ")[-1]
    report = verification_report(tiebar.check(tmp_path / "floor.toml"))
    assert "this format reaches only beta" in report.split("<h2>")[0]


def formula(text, format, **keys):
    member = {"kind": "formula", "unit": "kN", "resistance": text, "values": {"a": 100, "b": 100}}
    variables = dict.fromkeys("ab", lognormal(SIGMA, 100))
    keys = {"format": format, "variables": variables, "options": {"gamma_R": 1.25}} | keys
    return one("resistance", base=member, **keys).values


def test_a_step_in_the_tail_that_no_slope_leads_to():
    found = formula("where(b > 130, 0.3, 1) * a", "characteristic", loads={"E": 10})
    safe = stats.norm.cdf(math.log(1.3) / SIGMA) * stats.norm.cdf(math.log(125 / R_K) / SIGMA)
    assert found["beta_reached"] == pytest.approx(stats.norm.ppf(safe) / 0.8, abs=0.08)


def test_a_model_with_no_result_at_design_values_is_audited_all_the_same():
    """It has none below f_c = 28, and the design strength is 20."""
    member = {"kind": "formula", "unit": "kN", "concrete": "C30/37", "steel": "B500B"}
    member["resistance"] = "2 * f_y + sqrt(f_c - 28)"
    sigma = math.sqrt(math.log(1 + (4.8 / 38) ** 2))
    index = (math.log(38 / 28) - sigma**2 / 2) / sigma
    found = one("resistance", loads={"E": 600}, base=member, format="ecov")
    assert found.values["beta_reached"] == pytest.approx(index / 0.8, abs=0.15)


@pytest.mark.parametrize("N", [20, 60])
def test_friction_is_audited_at_the_loads_that_give_it(N):
    """R = rod N / 100 is lognormal, and R_d its 5 % quantile over 1.05, whatever N is."""

    def sliding(x, code, calc):
        return Limit(x.V, x.rod * x.N / 100)

    joint = hangers(model("rod", sliding, resists=("V", "N"), load_dependent=True, samples=10_000))
    keys = {"format": "characteristic", "options": {"gamma_R": 1.05}, "variables": ROD}
    found = result(case(None, {"N": N, "V": 10}, base={"kind": "hanger"}, **keys), joint)
    reached = (stats.norm.ppf(0.95) + math.log(1.05) / SIGMA) / 0.8
    assert found.checks["rod"].values["beta_reached"] == pytest.approx(reached, abs=0.01)


def test_a_member_that_no_load_brings_to_its_limit_is_not_audited():
    def shed(x, code, calc):
        return Limit(x.N * np.exp(-x.N / 50), x.rod / code.gamma_s)

    steady = rods(function=shed, load_dependent=True)
    raw = case(None, {"N": 50}, base={"kind": "hanger"}, variables=ROD)
    numerical = attrs.evolve(steady.resistance_models["rod"], numerical=True)
    assert warned(result(raw, hangers(numerical)), "no load was found")


def test_the_loads_are_set_against_the_worse_of_two_causes():
    """The tail gives 3.4 and the model 1.8. Under random loads it is 3.05, which is no worse."""
    variables = ROD | dict.fromkeys(("theta_E", "permanent"), ONE)
    keys = {"actions": {"g": {"type": "permanent", "N": 20}}, "variables": variables}
    found = check(3.4, rods(uncertainty=uncertainty(1, 0.155)), loads=None, **keys)
    assert warned(found, "Use the format probabilistic")
    assert warned(found, "Use the format adjusted")
    assert not warned(found, "the loads do not carry")


def test_a_constant_beside_a_strength_that_varies_does_not_hide_its_tail():
    values = check(3, variables=ROD | {"weld": ONE}).checks["rod"].values
    assert values["beta_reached"] == pytest.approx(3, rel=1e-4)


def test_a_model_that_adds_no_failure_to_those_of_the_tail_is_not_blamed(monkeypatch):
    """No design point is confirmed, so both are sampled, and the samples are made to agree."""
    unconfirmed = SimpleNamespace(beta=[math.nan])
    monkeypatch.setattr(reliability, "nearer_failures", lambda state, points: unconfirmed)
    alike = Estimate(method="design-points", pf=stats.norm.sf(2))
    monkeypatch.setattr(reliability, "estimate", lambda state, **keys: alike)
    found = check(3.8, rods(uncertainty=uncertainty(1, 0.2)))
    assert found.checks["rod"].values["beta_reached"] == pytest.approx(2 / 0.8)
    assert not warned(found, "the model scatters")


@pytest.mark.parametrize(("p", "planes"), [(0.61, 1), (0.62, 2)])
def test_planes_that_face_nearly_the_same_way_count_once(p, planes):
    """The cosine between the two is 2 p q / (p^2 + q^2) with q = 1 - p: 0.908, and then 0.891."""
    text = f"min(a ** {p} * b ** {1 - p}, a ** {1 - p} * b ** {p})"
    found = formula(text, "characteristic", loads={"E": 10}, options={"gamma_R": 1})
    safe = stats.norm.cdf(stats.norm.ppf(0.95) / math.hypot(p, 1 - p)) ** planes
    assert found["beta_reached"] == pytest.approx(stats.norm.ppf(safe) / 0.8, rel=1e-3)


def test_two_ways_out_of_a_failure_at_the_medians_are_not_put_in_series():
    """Either strength would do, if it lay 0.5 or 1 deviation above its median."""
    either = rods(function=lambda x, code, calc: np.maximum(x.rod, x.weld), numerical=True)
    laws = {
        name: lognormal(SIGMA, 100 / math.exp(u * SIGMA)) for name, u in (("rod", 0.5), ("weld", 1))
    }
    keys = {"variables": laws, "options": {"gamma_Rd": 1}}
    found = result(case(None, {"N": 50}, base={"kind": "hanger"}, **keys), either)
    index = stats.norm.isf(stats.norm.cdf(0.5) * stats.norm.cdf(1))
    assert found.checks["rod"].values["beta_reached"] == pytest.approx(index / 0.8, abs=0.15)
