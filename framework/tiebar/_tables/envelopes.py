"""Rows of extremes, whose forces need not act together or which lack the other extreme."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping
from functools import partial

import numpy as np

from tiebar._errors import shorten
from tiebar._tables.by_member import Labels, anywhere, label_columns, numbers
from tiebar._tables.captions import Heading
from tiebar._tables.grid import Grid
from tiebar._tables.patterns import lazy
from tiebar._tables.unread import names_force, words_of
from tiebar._types import Bools, Ints

_SIDES = {spelt(word) for word in ("max", "min") for spelt in (str.lower, str.title, str.upper)}
_EXTREMES = [
    lazy(
        rf"^(?:(?P<name>.*)[\W_]|(?:env|comb|uls|cb)\d*)?(?:{word})\W*$|^(?:{word}) (?:env|огиб)",
        re.I,
    )
    for word in (r"max(?:imum)?|макс(?:им\w+)?", r"min(?:imum)?|мин(?:им\w+)?")
]
_ENVELOPE = lazy(
    r"(?<!building )(?<!not an )(?<!no )"
    r"(?:(?<![a-z])env(?:e|uls)?(?![a-z])|envelop|огиб|umhüll|einhüll)"
    r"|^(?:uls|comb\w*)env|(?<![^ /])(?:[AU]LS|ELU|GZT|SGN)(?:/\d+)? ?\(?[+-]\)?$"
    r"|^(?:max )?(?:[+-]ve|positive|negative)$|\b(?:non.?|not )concurrent",
    re.I,
)
_ONE_SIDE = [lazy(rf"(?:{end})$", re.I) for end in (r"\+\)?|abs ?(?:max)?|\(all\)", r"-\)?")]
_ALL = lazy(r"\babs|\(all\)", re.I)
_TOGETHER = lazy(r"(?<!non)(?<!non.)(?<!not )(?:concurrent|correspond|coincid|соответств)", re.I)
_CONCURRENT = lazy(
    r"concurrent|correspond|coincid|соответств"
    r"|(?:\b|\b[NMV]\w?|_)(?:max|min|макс|мин)(?! (?:[+-]ve|positive|negative)$)",
    re.I,
)
_NOT_CONCURRENT = (
    "an envelope, whose N and moment need not act together. Give each combination, or each pair "
    "of extremes under another name."
)


def refuse_envelopes(
    grid: Grid, headings: Mapping[str, Heading], left: Collection[Heading], rows: Ints
) -> None:
    """Refuse ultimate `rows` whose forces need not act together."""
    columns = label_columns(grid, headings, left, rows)
    titled = any(_ENVELOPE.search(t) and not _TOGETHER.search(t) for t in grid.around.texts)
    if titled and not _is_concurrent(columns.values()) and _interact(grid, headings):
        grid.fault(None, None, f"the table's title calls it {_NOT_CONCURRENT}")
    for heading, labels in columns.items():
        if _is_envelope(labels, columns.values()) and _interact(grid, headings):
            grid.fault(None, heading, f"its rows are {_NOT_CONCURRENT}")
        elif heading == headings.get("combination"):
            _refuse_one_side(grid, heading, labels)


def refuse_half_envelopes(
    grid: Grid, left: Collection[Heading], owners: Ints, ultimate: Bools
) -> None:
    for heading in left:
        if _SIDES.isdisjoint(grid.distinct(heading)):
            continue
        column = grid.glance(heading)
        words = np.array([str(cell).lower() for cell in column.distinct])[column.index]
        upper, lower = (anywhere(owners, ultimate & (words == side)) for side in ("max", "min"))
        if len(rows := np.flatnonzero(upper != lower)):
            message = "a member has one side of an envelope. Add the other side, or list it in"
            grid.fault(rows, heading, f"{message} forces.ignore.")


def _refuse_one_side(grid: Grid, heading: Heading, labels: Labels) -> None:
    """Refuse a member whose combinations are all named as one side of an envelope."""
    for side, sign in zip(_EXTREMES, _ONE_SIDE, strict=True):
        names = {text for text in labels.texts if _is_extreme(side, text)}
        sure = {text for text in names if _ENVELOPE.search(text) or text.endswith(")")}
        names |= {
            t for t in labels.texts if sign.search(t) and (_ENVELOPE.search(t) or _ALL.search(t))
        }
        if len(lone := labels.only(sure.__contains__)):
            message = "a member has one side of an envelope. Add the other side, or if it cannot"
            grid.fault(lone, heading, f"{message} govern, rename this one.")
        elif len(labels.only(names.__contains__)):
            name = shorten(min(names))
            grid.warn(f"{grid.path.name}: a member has only rows like {name}, and no other extreme")


def _is_extreme(side: re.Pattern[str], text: str) -> bool:
    """A name such as "N max" is that of the row with the greatest N, and the forces beside it."""
    match = side.search(text)
    return match is not None and not any(map(names_force, words_of(match["name"] or "")[-1:]))


def _is_envelope(labels: Labels, everything: Collection[Labels]) -> bool:
    if len(labels.only(_ENVELOPE.search)) and not _is_concurrent(everything):
        return True
    return all(labels.any(partial(_is_extreme, side)) for side in _EXTREMES)


def _is_concurrent(everything: Collection[Labels]) -> bool:
    return any(labels.any(_CONCURRENT.search) for labels in everything)


def _interact(grid: Grid, headings: Mapping[str, Heading]) -> bool:
    loaded = [key[0] for key, h in headings.items() if key[0] in "NM" and numbers(grid, h).any()]
    return {"N", "M"} <= {*loaded}
