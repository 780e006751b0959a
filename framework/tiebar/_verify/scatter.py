"""A format that drops the partial factors must find scatter in their place."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from typing import TYPE_CHECKING, Any

import attrs
import numpy as np

from tiebar._calc.calc import Calc
from tiebar._calc.expr import plain
from tiebar._calc.variables import Variables
from tiebar._errors import InputError
from tiebar._input import units
from tiebar._profiles.code import Code
from tiebar._profiles.profile import CASE, Entry
from tiebar._profiles.reads import Reads
from tiebar._types import Bools, Floats, is_number

if TYPE_CHECKING:
    from tiebar._verify.outcome import Outcome
    from tiebar._verify.problem import Check, Problem

NO_SCATTER = (
    "the resistance varies in nothing, so this format has no margin. Give distributions under "
    "[variables], or use partial factors"
)
_STRENGTH = re.compile(
    r"f(?:_\w+|[bcmptuvy][a-z]{0,2})|F_?[uy]|c_u|tau(?:_\w+)?|sig(?:ma)?_[uyR]\w*|R_?[bs][tnw]*"
)
# Moduli, acting stresses and loads have the unit of a strength, too. A modulus at its 5 % quantile,
# as timber's, counts as one.
_NO_STRENGTH = re.compile(r"(?![EG][_0]*5$)[EGKgpq](?:_|\d|$)|sigma|stress")
_STEP, _NOISE, _SLIGHT = 1.01, 1e-7, 0.01
_SMALL = 0.01
_GONE = (1e-6, 1e-9)


def _alone(problem: Problem, **changes: Any) -> Problem:
    """Give a problem whose runs leave no trace in the result."""
    check = attrs.evolve(problem._check, reads=Reads(), **changes)
    return attrs.evolve(problem, setting=check, calc=Calc())


def _read_by_the_model(problem: Problem) -> Collection[str]:
    if problem.model.outside:
        return list(problem.variables)
    alone = _alone(problem)
    alone.evaluate(factored=False)
    return alone._check.reads.variables


def _has_stated_uncertainty(problem: Problem) -> bool:
    used = problem._check.used.items()
    return any(entry.origin == CASE for path, entry in used if "theta_R" in path)


def is_steady(problem: Problem) -> bool:
    """Tell that nothing which the model reads varies, and that the user gave it no uncertainty."""
    varies = not problem.distributions().keys().isdisjoint(_read_by_the_model(problem))
    return not varies and not _has_stated_uncertainty(problem)


def fixed_strengths(problem: Problem) -> Iterator[tuple[Bools, str]]:
    """Yield the rows and a reason for each strength that the model reads, and that is fixed."""
    laws, read = problem.distributions(), _read_by_the_model(problem)
    # A kind whose variables the user names knows better which of them are strengths.
    member = problem.variables.get("own strengths")
    own = member.fixed_strengths(laws.keys()) if member else ()
    fixed = []
    for name, value in problem.variables.items():
        if name in laws or name not in read or not is_number(value):
            continue
        stress = units.dimension(problem.unit(name)) == "stress" and not _NO_STRENGTH.match(name)
        # A grade, such as f_ck, only sets constants where the strength f_c varies beside it.
        twins = {name[:-1], name[:3]} & problem.variables.keys() - {name} if name[-1] == "k" else ()
        if name in own or ((stress or _STRENGTH.fullmatch(name)) and not twins):
            fixed.append(name)
    if fixed:
        yield (
            np.ones(problem.size, dtype=bool),
            f"this format applies no partial factor to {', '.join(fixed)}, and has no scatter in "
            f"its place. Give {', '.join(f'variables.{name}' for name in fixed)}",
        )
    if laws and not problem.model.outside and not _has_stated_uncertainty(problem):
        for rows, factor in _lost_factors(problem):
            yield (
                rows,
                f"this format drops {factor}, and a strength that it divides has no distribution. "
                "Give it one under [variables]. If it is a constant of the model, use partial "
                "factors",
            )
    if not problem.model.outside:
        for rows, factor in _factors_in_the_effect(problem):
            yield (
                rows,
                f"this format drops {factor}, which divides a part that the model takes off the "
                "effect. Write that part in the resistance, or use partial factors",
            )


def bare_strengths(check: Check) -> list[str]:
    """List the strengths that a model read under a format with factors, if it asked for none."""
    read = check.reads.variables
    if check.reads.factored or check.reads.scattered or "member" in read:
        return []
    return sorted(name for name in read if _STRENGTH.fullmatch(name) and name[-1] != "d")


def _with_factor(alone: Problem, times: float) -> Iterator[tuple[str, Problem]]:
    """Yield each partial factor that a problem has read, and the problem with a multiple of it."""
    profile = alone._check.profile
    for name in sorted({path.partition(".")[0] for path in alone._check.used}):
        if name in profile.declared and profile.declared[name].partial_factor:
            try:
                entry = Entry(value=times * float(np.max(plain(alone.code.get(name)))))
            except InputError:  # its formula needs a step of the model
                continue
            other = attrs.evolve(profile, parameters={**profile.parameters, name: entry})
            yield name, _alone(alone, profile=other)


def _factors_in_the_effect(problem: Problem) -> Iterator[tuple[Bools, str]]:
    """Yield each partial factor on a load that eases the effect, as friction taken off it is.

    No factor on the resistance reaches that part. Each load in turn is tried small, since at its
    full size it may leave no effect.
    """
    size = problem.size
    names = [name for name in problem.model.resists if np.any(problem.effects.get(name, 0))]
    if len(names) < 2:
        return
    alone, tried = (
        _alone(problem).take(np.tile(np.arange(size), len(names))),
        np.repeat(names, size),
    )

    def run(rows: Problem, share: float = _SMALL) -> Outcome:
        return rows.evaluate({n: rows.effects[n] * np.where(tried == n, share, 1) for n in names})

    def above(one: Outcome, other: Outcome) -> Bools:
        return np.asarray(one.effect > other.effect * (1 + _NOISE))

    small = run(alone)
    # A ratio that is compared with 1 is no effect: all of the resistance stands in it.
    if not (eases := (small.resistance != 1) & above(small, run(alone, _SMALL * _STEP))).any():
        return
    lowered = dict(_with_factor(alone, 1 / _STEP))
    for name, raised in _with_factor(alone, _STEP):
        # A threshold, such as that of slenderness, moves the effect on one side only.
        found = eases & above(run(raised), small) & above(small, run(lowered[name]))
        if found.any():
            yield np.asarray(found.reshape(-1, size).any(axis=0)), name


def _lost_factors(problem: Problem) -> Iterator[tuple[Bools, str]]:
    """Yield each partial factor that divides a fixed part of the resistance, and in which rows."""
    alone = _alone(problem)
    share = np.nan_to_num(alone.evaluate().utilisation)
    # A row that passes with its factors needs no scatter, unless it gives the member's figure.
    worst = np.zeros(problem.members.max() + 1)
    np.maximum.at(worst, problem.members, share)
    rows = np.flatnonzero((share > 1) | ((share > 0) & (share == worst[problem.members])))
    chosen = alone.take(rows)
    if not len(rows) or not (raised := dict(_with_factor(chosen, _STEP))):
        return
    usual = _reserves(chosen)
    for name, other in raised.items():
        # A factor such as phi multiplies the resistance, so more of it takes nothing away.
        if (fixed := _is_fixed(np.abs(usual - _reserves(other)), usual[0])).any():
            yield np.isin(np.arange(problem.size), rows[fixed]), name


def _is_fixed(lost: Floats, reserve: Floats) -> Bools:
    """Tell where what a factor takes away has a part that no strength moves."""
    lost, (given, more, most) = lost[:6], lost[[0, 6, 7]]
    # A cap may go with the strengths, and hide a fixed part. That is left where a line meets zero.
    straight = np.abs(most - 2 * more + given) <= _NOISE * given
    left = given - (more - given) / (_STEP - 1)
    offset = straight & (given > _NOISE * reserve) & (left > _SLIGHT * given)
    first, second = lost[::2], lost[1::2]
    same = np.abs(first - second) <= np.array([_NOISE, _NOISE, _SLIGHT])[:, None] * first
    least = np.array([_NOISE * reserve, _NOISE * reserve, _SLIGHT * lost[0]])
    return np.asarray((same & (first > np.maximum(least, _NOISE * reserve))).any(axis=0) | offset)


def _reserves(problem: Problem) -> Floats:
    """Give the inverse of each row's utilisation in four pairs of states.

    They are at and near the given values, at and near the means, with the strengths all but
    gone, which leaves only a fixed part, and with the strengths one and two steps greater.
    """
    laws, values = problem.distributions(), {}
    for number, (name, law) in enumerate(laws.items()):
        given, step = problem.variables[name], _STEP + number / 1000
        is_size = units.dimension(problem.unit(name)) in ("length", "area")
        gone = [given if is_size else given * share for share in _GONE]
        more = [given if is_size else given * (1 + n * (_STEP - 1)) for n in (1, 2)]
        states = (given, given * step, law.mean, law.mean * step, *gone, *more)
        values[name] = np.hstack([np.broadcast_to(state, problem.size) for state in states])

    def regardless(x: Variables, code: Code, calc: Calc) -> Any:
        """Run the model even where it does not hold."""
        result = problem.model.function(x, code, calc)
        calc._notes.clear()
        return result

    rows = problem.take(np.tile(np.arange(problem.size), 8))
    model, found = attrs.evolve(problem.model, function=regardless), np.empty(rows.size)
    # A model that raises without strength must not hide the other pairs.
    is_gone = np.arange(rows.size) // (2 * problem.size) == 2
    for part in (np.flatnonzero(~is_gone), np.flatnonzero(is_gone)):
        run = _alone(rows.take(part), model=model).evaluate({n: v[part] for n, v in values.items()})
        found[part] = run.utilisation
    with np.errstate(all="ignore"):
        return 1 / found.reshape(8, -1)
