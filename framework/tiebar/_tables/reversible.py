"""Refusing loads that are said to act in both senses, as those of a spectrum do, and have one."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping

import numpy as np

from tiebar._errors import shorten
from tiebar._tables.by_member import TRACE, greatest, numbers
from tiebar._tables.captions import Heading
from tiebar._tables.grid import Grid, test
from tiebar._tables.patterns import lazy
from tiebar._tables.strays import phrases
from tiebar._types import Bools, Ints

_EITHER = lazy(
    r"(?:±|\+ ?/ ?[-−]|(?<![-+\w])\+-(?![-+]))(?! ?\d)|\|\w+\||\breversible\b"
    r"|either (?:direction|sense|sign)"
    r"|знакоперемен|wechselnd|resp(?:onse)? ?spec|\(RS\)|\b(?:CQC|SRSS)\b",
    re.I,
)


def is_reversible(text: str) -> bool:
    # A combination such as G ± W may keep the sign of G.
    return bool(_EITHER.search(text)) and not re.search(r"\w ?(?:±|\+/-) ?\w", text)


def refuse_one_sign(
    grid: Grid, given: Mapping[str, Heading], others: Collection[Heading], owners: Ints
) -> None:
    """`given` are the headings of the loads, and `others` those of the labels and the notes."""
    everywhere = np.ones(len(grid), dtype=bool)
    said = {text: everywhere for text in grid.around.texts if is_reversible(text)}
    for other in others:
        said |= _marked(grid, other)
    for heading in (heading for key, heading in given.items() if key[0] in "NM"):
        own = [heading.text, *(each.code for each in grid.around.formats_of(heading))]
        for text, rows in (said | dict.fromkeys(filter(_EITHER.search, own), everywhere)).items():
            values = np.where(rows, numbers(grid, heading), 0)
            least, most = np.sort([greatest(owners, values), greatest(owners, -values)], axis=0)
            if len(lone := np.flatnonzero(rows & (least < TRACE * most))):
                message = f"the table says {shorten(text)}, but only one sign would be checked."
                mend = "Give a row or a load case for each sign, or remove those words."
                grid.fault(lone, heading, f"{message} {mend}")
                break


def _marked(grid: Grid, heading: Heading) -> dict[str, Bools]:
    """Give the rows in which a column says so, under one of its words for it."""
    cells = grid.distinct(heading)
    texts = phrases(cells)
    marks = {cell for text in filter(is_reversible, texts) for cell in texts[text]}
    marks |= {"±", "+/-"}.intersection(cells)
    return {min(marks): test(grid.glance(heading), marks.__contains__)} if marks else {}
