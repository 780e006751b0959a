"""Tables that can be read, but whose rows do not fit the members or the case that they are for."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from tiebar._errors import shorten
from tiebar._input import units
from tiebar._input.batch import Batch
from tiebar._tables.by_member import anywhere, numbers, spread
from tiebar._tables.captions import Heading
from tiebar._tables.descriptions import field_at, members_of
from tiebar._tables.forces import Forces
from tiebar._tables.grid import Grid, test
from tiebar._tables.heights import has_ends
from tiebar._tables.patterns import lazy
from tiebar._tables.places import Places, heads_places, numbered
from tiebar._tables.senses import is_support
from tiebar._tables.situations import stated_situations
from tiebar._tables.strays import phrases
from tiebar._types import Bools, Floats, Ints, pick

_CLASS = lazy(
    r"(?:consequence|reliability|последств|над[её]жн)\D{0,30}[CRСК][CС][ -]?([123])\b", re.I
)
_LASTING = lazy(r"quasi|(?<![a-z])QP(?![a-z])|квази|длительн", re.I)
_PER_METRE = lazy(
    r"(?<!\d )\b(?:[kM]?N|[кМ]?Н|tf?|тс?)[ *·.-]?[mм] ?/ ?(?:[mм]\b|п\.? ?м)"
    r"|(?:\b(?:forces?|moments?|results?|values|усилия|моменты)\b[^\d;.]{0,30}|^)"
    r"(?:\b(?:per|на) (?:1 ?)?(?:m\b|met(?:re|er)|unit (?:width|length)|м\b|метр|п\.? ?м|пог))"
    r"|\b(?:forces?|shear|усилия)\W+(?:(?:are|in|в)\W+)*(?:kN|кН) ?/ ?[mм]\b",
    re.I,
)
_WHOLE = lazy(r"\b(?:[kM]?N|[кМ]?Н|tf?|тс?)[ *·.-]?[mм]\b(?! ?/)", re.I)
_END = lazy(r"(?:left|right|[lr]hs|[lrij])(?:[ -]end)?|end(?:[ -]?(?:left|right|\w))?", re.I)
_METRE, _MOST_METRES = 1000, 50
_FEW = 4
"""So many columns in a table of members, which has tiebar's own signs, may well be ties."""
_UPLIFT = 0.25
"""Up to this share of a column's greatest force may act the other way, as under wind."""
_CENTRE_LINES = 1.25
"""An analysis may run between centre lines, and so this far beyond a clear length."""


def refuse_hanging(
    grid: Grid,
    headings: Mapping[str, Heading],
    batches: Sequence[Batch],
    owners: Ints,
    forces: Forces,
    actions: Mapping[str, Any],
) -> None:
    """Columns that are hardly ever in compression are likely to be in another program's signs."""
    if forces.tension_positive is not None or "N" in forces.reverse:
        return
    columns = np.hstack([[], *(batch.order for batch in batches if has_ends(batch))])
    N = numbers(grid, heading := headings["N"]) * np.isin(owners, columns)
    if "case" in headings:
        types = {name: raw.get("type") for name, raw in actions.items() if isinstance(raw, Mapping)}
        dead = [name for name, own in types.items() if str(own).lower() == "permanent"]
        weights = N * test(grid.words(headings["case"]), dead.__contains__)
        N = weights if weights.any() else N
    if N.max(initial=0) >= -_UPLIFT * N.min(initial=0):
        return
    message = (
        "columns are hardly ever in compression, which is positive. Set forces.tension_positive"
    )
    message += " to true, or to false if they are ties"
    if forces.file or len(columns) > _FEW:
        grid.fault(None, heading, f"{message}.")
    else:
        grid.warn(f"{grid.path.name}: {message}")


def refuse_upside_down(
    grid: Grid,
    headings: Mapping[str, Heading],
    batches: Sequence[Batch],
    owners: Ints,
    forces: Forces,
) -> None:
    """Refuse members that sag at each support and hog between them, and simple spans that hog."""
    if "M" not in headings or (forces.states_signs and not forces.reverse):
        return
    M = numbers(grid, headings["M"]) * (-1 if "M" in forces.reverse else 1)
    simple = [batch.order for batch in batches if field_at(batch.spec, "support") == "simple"]
    likely = np.isin(owners, np.hstack([[], *simple])) & (M < 0) & ~anywhere(owners, M > 0)
    named = np.zeros_like(likely)
    read = {heading.position for heading in headings.values()}
    unread = (h for h in grid.headings if h.position not in read and heads_places(h))
    if section := headings.get("section") or next(unread, None):
        headings = {**headings, "section": section}
        sections = grid.words(headings["section"])
        # In the sum of a section's rows, wind from both sides cancels and the weight is left.
        point = numbered(zip(owners.tolist(), sections.index.tolist(), strict=True))
        inverted = partial(_is_inverted, np.asarray(np.bincount(point, M)[point], float), owners)
        there, ends = test(sections, is_support), set(filter(_END.fullmatch, sections.distinct))
        named = inverted(there, ~there)
        likely |= inverted(*Places.read(grid, headings).extremes(owners))
        if len(ends) > 1:
            likely |= inverted(there := test(sections, ends.__contains__), ~there)
    # A table of members has tiebar's own signs, and a beam on the ground bends this way.
    if len(rows := np.flatnonzero(named | (likely & bool(forces.file)))):
        message = "it would sag at the supports or nowhere, and hog between them. Sagging is"
        mend = 'Set forces.reverse to ["M"], or to [] if the signs are right.'
        grid.fault(rows, headings["M"], f"{message} positive. {mend}")
    elif likely.any():
        message = "a member sags at its ends or nowhere, and hogs between them. Sagging is positive"
        grid.warn(f"{grid.path.name}: {message}")


def _is_inverted(M: Floats, owners: Ints, ends: Bools, middle: Bools) -> Bools:
    usual = anywhere(owners, (ends & (M <= 0)) | (middle & (M >= 0)))
    return anywhere(owners, ends) & anywhere(owners, middle) & ~usual


def refuse_per_metre(
    grid: Grid, others: Collection[Heading], batches: Sequence[Batch], owners: Ints
) -> None:
    """Forces for each metre of a slab or a wall are too small for a member that is wider."""
    wide = [np.zeros(0, dtype=np.intp)]
    for batch in batches:
        b, h = (field_at(batch.spec, side) for side in "bh")
        if b is not None and h is not None:
            is_wide = (b > _METRE) | ((h > _METRE) & (b != _METRE))
            wide.append(batch.order[np.broadcast_to(is_wide, batch.size)])
    if not len(rows := np.flatnonzero(np.isin(owners, np.hstack(wide)))):
        return
    cells = (cell for heading in others for cell in _wordings(grid, heading))
    around = grid.around
    for text in dict.fromkeys((*around.titles, *around.texts, *around.unread, *cells)):
        # A list of a program's units has those of bars too.
        if _PER_METRE.search(line := units.tidy(text[:1000])) and not _WHOLE.search(line):
            message = f"the text {shorten(text)} speaks of forces for each metre, and the member is"
            mend = "Multiply them by its width, and remove the text or list it in forces.ignore."
            grid.fault(rows, None, f"{message} wider. {mend}")


def refuse_lost_service_rows(
    grid: Grid,
    headings: Mapping[str, Heading],
    batches: Sequence[Batch],
    owners: Ints,
    forces: Forces,
) -> None:
    """A quasi-permanent row that counts as a persistent one leaves the cracks unchecked."""
    if "combination" not in headings or "case" in headings:
        return
    lasting = test(grid.words(headings["combination"]), lambda name: bool(_LASTING.search(name)))
    exposed = [batch.order for batch in batches if field_at(batch.spec, "exposure")]
    if (lost := lasting & np.isin(owners, np.hstack([[], *exposed]))).any():
        lost &= stated_situations(grid, headings, forces.situations) == ""
    if lost.any():
        message = "it would count as persistent, and no crack be checked. Give its `situation`."
        grid.fault(np.flatnonzero(lost), headings["combination"], message)


def refuse_higher_class(grid: Grid, others: Collection[Heading], stated: str | None) -> None:
    """Refuse text that gives a higher class of consequences than the case does."""
    cells = (f"{h.text} {cell}" for h in others for cell in _wordings(grid, h))
    for text in (*grid.around.texts, *cells):
        if (match := _CLASS.search(text[:1000])) and f"CC{match[1]}" > (stated or "CC2"):
            mend = "Give consequence_class in the case file, or list it in forces.ignore."
            grid.fault(None, None, f"the text {shorten(text)} is not read. {mend}")


def _wordings(grid: Grid, heading: Heading) -> list[str]:
    # Cells that differ only in a digit have one wording, and there are three classes.
    return [cell for alike in phrases(grid.distinct(heading)).values() for cell in alike[:3]]


def name_long_members(
    grid: Grid, headings: Mapping[str, Heading], batches: Sequence[Batch], owners: Ints
) -> None:
    """Warn where the sections of a member lie farther apart than it is long."""
    heading = headings.get("section")
    if heading is None:
        return
    along = numbers(grid, heading)
    # Bare whole numbers may name nodes, and others above this may be millimetres or per cents.
    unit = heading.unit or ("m" if (along % 1).any() and along.max() < _MOST_METRES else "")
    if units.dimension(unit) != "length":
        return
    reach = spread(owners, along * units.conversion(unit, "mm"))
    for batch in batches:
        for path in ("length", "span"):
            if (own := field_at(batch.spec, path)) is None:
                continue
            rows, members = members_of(batch, owners)
            if len(long := members[reach[rows] > _CENTRE_LINES * pick(own, members)]):
                names = shorten(", ".join(batch.names[i] for i in np.unique(long).tolist()))
                grid.warn(f"{grid.path.name}: the sections of {names} reach beyond `{path}`")
