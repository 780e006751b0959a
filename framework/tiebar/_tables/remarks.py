"""Labels and notes that call a member smaller, or less well held, than it is given."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Sequence
from typing import Any

import numpy as np

from tiebar._errors import shorten
from tiebar._input.batch import Batch
from tiebar._input.schema import Column
from tiebar._tables.captions import Heading
from tiebar._tables.claims import is_of_neighbour
from tiebar._tables.descriptions import field_at
from tiebar._tables.grid import Grid, test
from tiebar._tables.patterns import lazy
from tiebar._tables.senses import CANTILEVER
from tiebar._tables.strays import phrases
from tiebar._types import Ints

# What a cell under any heading, or a note, may say of a field.
_WORDS = {
    ("braced", False): lazy(
        r"\b(?:(?<!non.)(?<!no )sway|unbraced|not braced)|^(?:cantilever|консол|krag)", re.I
    ),
    ("position", "edge"): lazy(r"^(?:at )?(?:slab )?edge(?: columns?)?$|^крайн|^rand", re.I),
    ("position", "corner"): lazy(r"^corner(?: columns?)?$|^углов|^eck", re.I),
    ("support", "cantilever"): lazy(CANTILEVER, re.I),
}
_SIDE = r"(\d{2,4}|[01][.,]\d+)"
_SIZE = lazy(
    rf"(?<![\d.,]){_SIDE}(?: ?[^\W\dxх]+)? ?[xх×*/] ?(?:[bhwd] ?=? ?)?{_SIDE}"
    r"(?![\d.,]| ?[xх×*/])"
    rf"|(?:\brect\w*|\bR\b)\W*{_SIDE}[;, ]+{_SIDE}"
    rf"|(?:[Ø⌀]|\bD|\bcirc[a-z]*\W*|\bsq\w*? ) ?{_SIDE}|{_SIDE} ?(?:dia|sq)",
    re.I,
)
_WIDTH, _DEPTH = (
    lazy(rf"(?<![^\W\dxх])(?:{letters})(?![^\W\dxх])|{words}", re.I)
    for letters, words in (("[bw]", "wid(?:e|th)"), ("[hd]", "deep|depth|high|height"))
)
_ROUND = lazy(r"[Ø⌀]|\bD ?\d|\bcirc|\d ?dia", re.I)
_SIZE_ALONE = lazy(
    r"(?:(?:section|size|beam|changed|reduced|now|to|сечение|балка|b ?x ?h|[BC])\W*)*"
    r"(\d{2,4}) ?[xх×] ?(\d{2,4})"
    r"|(?!\w+ (?:above|below))(?:.*\b(?:to|now|is|are|beams?|col(?:umns?)?\.?|[A-Z]+\d+) )?"
    r"(\d{3,4}) ?[xх×] ?(\d{3,4})(?: ?mm)?(?: ?\(rev[^)]*\))?\W*"
    r"|[Ø⌀] ?(\d{3,4})",
    re.I,
)
_OF_SIZES = lazy(r"sect|size|profil|property|ж[её]стк|querschnitt|сечение", re.I)
_DIAMETERS = ("diameter", "column.diameter")
_ROUNDED = 0.01


def refuse_remarks(
    grid: Grid, others: Collection[Heading], batches: Sequence[Batch], owners: Ints
) -> None:
    """`others` are the columns to screen, and `owners` holds the number of each row's member."""
    said = {heading: phrases(grid.distinct(heading)) for heading in others}
    for (path, value), pattern in _WORDS.items():
        for heading, texts in said.items():
            if not (marks := {c for text in filter(pattern.search, texts) for c in texts[text]}):
                continue
            other = [b.order for b in batches if field_at(b.spec, path) not in (None, value)]
            theirs = np.isin(owners, np.hstack([[], *other]))
            if (rows := theirs & test(grid.glance(heading), marks.__contains__)).any():
                message = (
                    f"it says {shorten(min(marks))}, but the member has another value of `{path}`."
                )
                mend = "Mend the member, or that word."
                grid.fault(np.flatnonzero(rows), heading, f"{message} {mend}")
        concerned = [own for b in batches if (own := field_at(b.spec, path)) is not None]
        for text in filter(pattern.search, grid.around.texts if concerned else ()):
            if value not in concerned:
                message = f"the text {shorten(text)} fits no member's `{path}`. Mend them, or list"
                grid.fault(None, None, f"{message} its first words in forces.ignore.")
    for heading in others:
        search = _SIZE.search if _OF_SIZES.search(heading.name) else _SIZE_ALONE.fullmatch
        if len(small := _smaller(grid.glance(heading), search, batches, owners)):
            message = "it gives a smaller section than the member has. Mend the member."
            grid.fault(small, heading, f"{message} If it means another, list it in forces.ignore.")
    # A title may speak of any of the members.
    for text in filter(_SIZE_ALONE.fullmatch, grid.around.texts):
        column = Column([text], np.zeros_like(owners))
        if len(_smaller(column, _SIZE_ALONE.fullmatch, batches, owners)) == len(owners):
            message = f"the text {shorten(text)} gives a smaller section than any member has."
            grid.fault(
                None, None, f"{message} Mend them, or list its first words in forces.ignore."
            )


def _smaller(
    column: Column, search: Callable[[str], Any], batches: Sequence[Batch], owners: Ints
) -> Ints:
    """Give the rows with a size, such as 300x400 or 30x40, that is less than b by h."""
    found = [search(cell) if isinstance(cell, str) else None for cell in column.distinct]
    if not any(found):
        return np.zeros(0, dtype=np.intp)
    sides = (
        [float(n.replace(",", ".")) for n in m.groups() if n] if m else [np.inf] for m in found
    )
    sizes = np.array([(each[0], each[-1]) for each in sides])
    short = sizes.min(axis=1, keepdims=True)
    sizes *= np.select([short < 2, short < 100], [1000, 10], 1)
    order = np.array([_order(m.string) if m else 0 for m in found])
    sizes = np.where(order[:, None] < 0, sizes[:, ::-1], sizes)[column.index]
    is_round = np.array([bool(m and _ROUND.search(m[0])) for m in found])[column.index]
    own, counts = np.zeros((owners.max() + 1, 2)), np.zeros(len(owners), dtype=bool)
    upright = counts.copy()
    for batch in batches:
        rows = np.isin(owners, batch.order)
        upright |= rows & (field_at(batch.spec, "b") is not None)
        aside = [bool(m and is_of_neighbour(m.string, batch)) for m in found]
        counts |= rows & ~np.array(aside)[column.index]
        # A circle is less than the square around it.
        is_round &= ~rows | all(field_at(batch.spec, d) is None for d in _DIAMETERS)
        for side, name in enumerate("bh"):
            given = (
                field_at(batch.spec, each) for each in (name, f"column.c{side + 1}", *_DIAMETERS)
            )
            own[batch.order, side] = next((size for size in given if size is not None), 0)
    own = own[owners]
    least = np.where(is_round, 1 + _ROUNDED, 1 - _ROUNDED)[:, None] * own
    # The member's own sides may stand in either order, unless the text says which is which.
    same = np.isclose(np.sort(sizes), np.sort(own), rtol=_ROUNDED).all(axis=1)
    turned = upright & (sizes < least).any(axis=1) & ~(same & (order[column.index] == 0))
    return np.flatnonzero(counts & (turned | (np.sort(sizes) < np.sort(least)).any(axis=1)))


def _order(text: str) -> int:
    """Give 1 if a text names the width and then the depth, -1 for the reverse, or else 0."""
    width, depth = _WIDTH.search(text), _DEPTH.search(text)
    return int(np.sign(depth.start() - width.start())) if width and depth else 0
