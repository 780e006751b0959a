"""What a format's design value really achieves, found by sampling the model."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from tiebar import reliability
from tiebar.plugin import Outcome, Problem, Value
from tiebar.reliability import Distribution, LimitState

# A shortfall in beta below this is within the noise of the samples.
_NOISE = 0.1
# Where each sample is a search for the load at failure, so many give its deviation to 1 %.
_SEARCHES = 3000


def index_of(problem: Problem) -> tuple[Value, Value]:
    """Give alpha_R and the target beta, from the format's options where it has them."""
    alpha_R, beta = (getattr(problem.options, name, None) for name in ("alpha_R", "beta"))
    beta = problem.calc.let("beta", problem.target_beta() if beta is None else beta, text="target")
    return problem.code.alpha_R if alpha_R is None else problem.calc.let("alpha_R", alpha_R), beta


def design_factor(single: Problem, utilisation: float, model_factor: float) -> float:
    """Give the factor on the loads of one row at which its format would only just pass it."""
    # Under partial factors alone, the utilisation need not grow as the loads do.
    if single.model.load_dependent and np.isclose(
        single.evaluate(scale=model_factor).utilisation[0], utilisation, rtol=1e-9
    ):
        return float(single.load_factor()[0] / model_factor)
    return 1 / utilisation


def limit_state(single: Problem, factor: float, theta: Distribution | None = None) -> LimitState:
    """Give the failure of one row under its loads times a factor."""
    laws, held = single.distributions(), single.grows_as_friction()[0]

    def margin(x: Mapping[str, Value]) -> Value:
        rows = single.take(np.zeros(max(map(np.size, x.values())), dtype=np.intp))
        scale = factor / np.maximum(x.get("theta_R", 1.0), 1e-9)  # below zero it resists nothing
        values = {name: x[name] for name in laws}
        share = rows.evaluate(values, factored=False, scale=1.0 if held else scale).utilisation
        return -np.log(share * (scale if held else 1.0))

    return LimitState(margin, laws | ({"theta_R": theta} if theta else {}))


def sampled_index(state: LimitState, samples: int, cov: float) -> float:
    found = reliability.estimate(
        state, method="design-points", samples=samples, target_cov=cov, threads=1
    )
    if found.pf == 1:  # every sample failed
        return float(reliability.beta_of(min(found.pf_lower or 0.5, 1 - 1e-15)))
    return np.inf if found.beta is None else found.beta


def _reached(single: Problem, factor: float) -> float:
    return sampled_index(limit_state(single, factor), 10 * single.model.samples, 0.04)


def audit(problem: Problem, outcome: Outcome) -> None:
    calc = problem.calc
    if problem.model.outside or not problem.distributions():
        calc.warn(True, "it is not audited: that takes random variables, and thousands of runs")
        return
    alpha_R, target = (np.broadcast_to(np.asarray(v), (problem.size,)) for v in index_of(problem))
    model_factor = np.broadcast_to(outcome.model_factor, (problem.size,))
    found, share = np.full((5, problem.size), np.nan), outcome.utilisation
    size = problem.model.samples
    for row in problem.worst_rows(outcome).tolist():
        if not 0 < share[row] < np.inf:
            continue
        single = problem.take(np.array([row]))
        worse = problem.characteristic_values()
        poor = {name: np.broadcast_to(value, problem.size)[row] for name, value in worse.items()}
        # Both in one batch, since a call may cost more than its rows.
        both = {
            name: np.hstack([mean, (dict(single.variables) | poor)[name]])
            for name, mean in single.mean_values().items()
        }
        mean, low = 1 / single.take(np.zeros(2, dtype=np.intp)).resistance(both).utilisation
        factors = single.sample(0, min(size, _SEARCHES) if single.model.load_dependent else size)
        spread = np.log(factors).std(ddof=1)
        design = design_factor(single, float(share[row]), float(model_factor[row]))
        index = _reached(single, design)
        alone = index if model_factor[row] == 1 else _reached(single, design * model_factor[row])
        found[:, row] = spread, np.log(mean / low) / spread, np.mean(factors < low), index, alone
    calc.let("sd_ln_R", found[0], text="audit: deviation of ln R")
    calc.let("c_true", found[1], text="audit: ln(R_m / R_k) over that")
    calc.let("p_k", found[2], text="audit: chance of less than R_k")
    calc.let("beta_true", found[3] / alpha_R, text="audit: beta that R_d reaches")
    alone = found[4] / alpha_R
    calc.let("beta_true_net", alone, text="audit: without the factor for the model")
    calc.warn(
        alone < target - _NOISE,
        "the audit finds this format unsafe here: apart from its allowance for the model, the "
        "design value reaches beta {reached:.2f}, not {target:.2f}",
        reached=alone,
        target=target,
    )
