"""The target reliability index of a problem, over the period that its loads cover."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import attrs
import numpy as np

from tiebar._calc.calc import Calc
from tiebar._calc.expr import plain
from tiebar._contracts.models import Parameter
from tiebar._profiles.code import Code
from tiebar._profiles.profile import CASE, Entry
from tiebar._reliability.limit_state import convert_beta
from tiebar._types import Value
from tiebar._verify.outcome import Outcome, rank

if TYPE_CHECKING:
    from tiebar._verify.problem import Problem

_PERIODS = ("reference_period", "target_period")


def own_period(problem: Problem) -> Value:
    """Give the years that a member's own target is for, or None."""
    has_target = "beta_member" in problem._check.kind.derived or "beta_member" in problem.variables
    return problem.variables.get("t_ref") if has_target else None


def _first_year(problem: Problem) -> Problem | None:
    if (years := own_period(problem)) is None or not np.any(years > 1):
        return None
    return attrs.evolve(problem, variables={**problem.variables, "t_ref": np.minimum(years, 1.0)})


def with_first_year(
    problem: Problem, outcome: Outcome, verify: Callable[[Problem], Outcome]
) -> Outcome:
    """Hold a member to its yearly target too: a weak one fails at once, not evenly over time."""
    if not problem._scenarios or (year := _first_year(problem)) is None:
        return outcome
    first = verify(attrs.evolve(year, calc=Calc()))
    problem.calc.let("target_year", float(first.effect[0]), text="in the first year")
    problem.calc.let("beta_year", float(first.resistance[0]), text="in the first year")
    if rank(first)[0] <= rank(outcome)[0]:
        return outcome
    name = f"{first.combination}, first year"
    return attrs.evolve(outcome, effect=first.effect, resistance=first.resistance, combination=name)


def target_beta(problem: Problem) -> Value:
    if not problem._scenarios:
        # Design loads do not grow with the period, so neither may the chance that is admitted.
        problem = _first_year(problem) or problem
    x, code = problem._scope()
    beta = x.beta_member if "beta_member" in x else code.beta_target
    own = any(path.startswith("beta_target") for path in code._profile.overrides())
    if "beta_member" in x and own and _entry(code, "beta_target").origin == CASE:
        beta = np.maximum(plain(beta), plain(code.beta_target))  # the user may ask for more
    if "beta_member" not in x and problem._scenarios and problem.situation == "persistent":
        beta = _for_the_loads(beta, code, problem)
    problem.calc.require(
        np.asarray(plain(beta)) > 0,
        "the target admits a failure as often as not. Shorten its period, or give options.beta",
    )
    return beta


def _for_the_loads(beta: Value, code: Code, problem: Problem) -> Value:
    """Raise a target where the loads are the greatest of a shorter period than its own."""
    if not all(name in code for name in _PERIODS):
        return beta
    years, usual = (float(plain(code.get(name))) for name in _PERIODS)
    loads, stated = (_entry(code, name) for name in _PERIODS)
    target = _age(code, _entry(code, "beta_target"))
    if target < _age(code, stated):
        # Whoever gave this target meant it for the period that the loads had then.
        then: Entry | None = loads
        while then and _age(code, then) < target:
            then = then.replaced
        if then is loads:
            return beta
        usual = then.value if then and isinstance(then.value, float) else usual
    if years >= usual:
        return beta
    return problem.calc.solved(
        "beta_T", convert_beta(plain(beta), usual, years), "", "EN 1990 (C.3)", "for the period"
    )


def _entry(code: Code, name: str) -> Entry:
    """Give the value of a parameter's table that fits this member."""
    return code._entry(code._profile.declared.get(name) or Parameter(name), code._labels)[1]


def _age(code: Code, entry: Entry) -> int:
    """Tell how far back a value was given: 0 in the case, 1 in its profile, and so on."""
    levels = (CASE, *code._profile.lineage)
    return levels.index(entry.origin) if entry.origin in levels else len(levels)
