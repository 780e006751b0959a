"""The design situation of each row: from its own column, or by the name of its combination."""

from __future__ import annotations

import re
from collections.abc import Mapping
from fnmatch import fnmatchcase

import numpy as np
from numpy.typing import NDArray

from tiebar._contracts.models import SITUATIONS
from tiebar._errors import InputError, shorten
from tiebar._input.readers import Choice
from tiebar._input.statics import Words
from tiebar._tables.captions import Heading
from tiebar._tables.grid import Grid
from tiebar._types import Bools


def stated_situations(
    grid: Grid, headings: Mapping[str, Heading], patterns: Mapping[str, str]
) -> NDArray[np.object_]:
    """Give the situation of each row, or "" where nothing states one."""
    situations = np.full(len(grid), "", dtype=object)
    labels = grid.texts(headings.get("combination")) if patterns else situations[:0]
    chosen, known = {}, set(labels)
    for pattern, situation in reversed(list(patterns.items())):
        # A whole name, such as 1*G+1*Q, is no pattern, and a sign of multiplication no wildcard.
        times = re.sub(r"(?<=\d)\*(?=[^\W\d])", "[*]", pattern) if "+" in pattern else pattern
        names = {pattern} & known or {name for name in known if fnmatchcase(name, times)}
        if not names:
            raise InputError(
                f"forces.situations.{pattern}",
                "no combination has such a name. Mend or remove it.",
            )
        chosen[pattern] = np.array([label in names for label in labels])
        situations[chosen[pattern]] = situation
    if heading := headings.get("situation"):
        column = grid.words(heading)
        for position, word in enumerate(column.distinct):
            rows = np.flatnonzero(column.index == position)
            try:
                if word:
                    situations[rows] = Choice(SITUATIONS).read(word.replace(" ", "-"))
            except InputError as error:
                grid.fault(rows, heading, error.faults[0].message)
    for pattern, situation in patterns.items():
        if (situations[chosen[pattern]] != situation).all():
            raise InputError(
                f"forces.situations.{pattern}",
                "an earlier pattern, or the column `situation`, overrules it in every row. "
                "Put it first, or remove it.",
            )
        if situation == "persistent" and pattern != "*":
            _account_for_overruled(grid, pattern, chosen, labels, situations)
    return situations


def _account_for_overruled(
    grid: Grid, pattern: str, chosen: Mapping[str, Bools], labels: Words, situations: Words
) -> None:
    """Name the rows that a pattern calls persistent in vain. Only a narrower one may win."""
    lost = chosen[pattern] & (situations != "persistent")
    for other, rows in chosen.items():
        crosses = (rows & ~chosen[pattern]).any() and (chosen[pattern] & ~rows).any()
        if crosses and (both := lost & rows).any():
            message = f"{labels[both][0]!r} fits {other!r} too. Make them match different names."
            raise InputError(f"forces.situations.{pattern}", message)
    if lost.any():
        names = shorten(", ".join(dict.fromkeys(labels[lost])))
        warning = f"forces.situations.{pattern} is overruled for {names}"
        if warning not in grid.warnings:
            grid.warn(warning)
