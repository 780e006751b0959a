"""Where the bars of a beam's layers stand across its width."""

from __future__ import annotations

from functools import reduce

import numpy as np

from tiebar.plugin import Value, Variables
from tiebar_en1992._beam_geometry import face_cover_axis, layers, tags
from tiebar_en1992._readings import FLANGE_EDGES


def height(x: Variables, tag: str) -> Value:
    """Give the distance from the bottom face to a layer."""
    return x[f"a_{tag}"] if tag in tags(x, "bottom") else x.h - x[f"a_{tag}"]


def gap_between(x: Variables, tag: str, other: str) -> Value:
    """Give the clear height between two layers."""
    return abs(height(x, tag) - height(x, other)) - (x[f"phi_{tag}"] + x[f"phi_{other}"]) / 2


def side_by_side(x: Variables, tag: str, other: str) -> Value:
    """Tell where two layers are so nearly level that they are one row of bars."""
    return np.asarray(gap_between(x, tag, other) < 0)


def in_row(x: Variables, tag: str, name: str) -> Value:
    """Sum a property over a layer and those beside it."""
    sized = (other for _, other in layers(x) if other != tag and f"phi_{other}" in x)
    beside = {other: side_by_side(x, tag, other) for other in sized}
    others = (
        np.where(level, x[f"{name}_{other}"], 0) for other, level in beside.items() if level.any()
    )
    return sum(others, x[f"{name}_{tag}"])


def in_flange(x: Variables, tag: str) -> Value:
    if "b_f" not in x:
        return np.False_
    return np.asarray(x.h - height(x, tag) + x[f"phi_{tag}"] / 2 <= x.h_f)


def width(x: Variables, tag: str) -> Value:
    """Give the width of the concrete round a layer."""
    flange = in_flange(x, tag)
    return np.where(flange, x.b_f, x.b) if flange.any() else x.b


def side_axis(x: Variables, face: str, tag: str) -> Value:
    """Give the distance from the sides to a layer's outer bars: by default that of the face."""
    if f"s_{tag}" in x:
        return (width(x, tag) - (x[f"n_{tag}"] - 1) * x[f"s_{tag}"]) / 2
    side, middle = face_cover_axis(x, face), width(x, tag) / 2
    if not np.any(narrow := np.asarray(side >= middle)):
        return side
    # One bar lies in the middle. Several, such as side bars, lie above those of the other face.
    least = reduce(np.minimum, (x[f"a_{other}"] for _, other in layers(x)), middle)
    return np.where(narrow, np.where(np.asarray(in_row(x, tag, "n")) < 1.5, middle, least), side)


def spacing(x: Variables, face: str, tag: str) -> Value:
    """Give the distance between the bars of a layer's row."""
    count = in_row(x, tag, "n")
    if f"s_{tag}" in x:
        return x[f"s_{tag}"] if count is x[f"n_{tag}"] else x[f"s_{tag}"] * x[f"n_{tag}"] / count
    spread = width(x, tag) / count
    if not has_sides(x, face):
        return spread
    web = np.where(np.asarray(count) >= 1.5, (x.b - 2 * side_axis(x, face, tag)) / (count - 1), x.b)
    flange = in_flange(x, tag)
    if FLANGE_EDGES.holds(x):
        between = (x.b_f - 2 * side_axis(x, face, tag)) / np.maximum(count - 1, 1)
        spread = np.maximum(spread, between)
    return np.where(flange, spread, web) if flange.any() else web


def has_sides(x: Variables, face: str) -> bool:
    """Tell a beam, or a slab's rib, from a strip whose bars go on beyond its width."""
    return bool(x.element == "beam" or ("b_f" in x and face == "bottom"))


def places(x: Variables, tag: str) -> Value:
    """Give each bar's distance from the centre line, by the given spacing. NaN pads the rows."""
    count, apart, _ = np.broadcast_arrays(
        np.round(np.asarray(x[f"n_{tag}"])),
        np.asarray(x[f"s_{tag}"]),
        np.atleast_1d(np.asarray(x.M)),
    )
    index = np.arange(count.max() + 1)[:, None]
    return np.where(index < count, (index - (count - 1) / 2) * apart, np.nan)


def _alternating_gaps(x: Variables, tag: str) -> tuple[Value, Value] | None:
    """In a slab, the other bars of a row stand in a layer's gaps, and may not fill them all."""
    if (count := in_row(x, tag, "n")) is x[f"n_{tag}"]:
        return None
    parts = np.round(np.asarray(count / x[f"n_{tag}"]), 2)
    clear = x[f"s_{tag}"] / np.ceil(parts) - in_row(x, tag, "phi_sum") / count
    return np.asarray(clear), np.asarray(x[f"s_{tag}"] / np.floor(parts))


def _placed_gaps(x: Variables, face: str, tag: str) -> tuple[Value, Value] | None:
    """Give the least clear gap and the greatest spacing, where several spacings place a row.

    Both are NaN in the rows where they do not.
    """
    if f"s_{tag}" in x and not has_sides(x, face):
        return _alternating_gaps(x, tag)
    placed = [other for _, other in layers(x) if f"s_{other}" in x and f"n_{other}" in x]
    if tag not in placed or len(placed) < 2:
        return None
    level = {other: side_by_side(x, tag, other) for other in placed}
    y = [np.where(level[other], places(x, other), np.nan) for other in placed]
    phi = [
        np.broadcast_to(np.asarray(x[f"phi_{other}"]), own.shape)
        for other, own in zip(placed, y, strict=True)
    ]
    order = np.argsort(np.vstack(y), axis=0)
    centres, sizes = (np.take_along_axis(np.vstack(part), order, axis=0) for part in (y, phi))
    apart, shared = np.diff(centres, axis=0), sum(level.values()) > 1
    clear = np.fmin.reduce(apart - (sizes[1:] + sizes[:-1]) / 2)
    # A layer with no spacing may stand in the widest gap.
    whole = shared & (np.isfinite(centres).sum(axis=0) >= np.round(np.asarray(in_row(x, tag, "n"))))
    return np.where(shared, clear, np.nan), np.where(whole, np.fmax.reduce(apart), np.nan)


def greatest_spacing(x: Variables, face: str, tag: str) -> Value:
    apart, gaps = spacing(x, face, tag), _placed_gaps(x, face, tag)
    return apart if gaps is None else np.where(np.isnan(gaps[1]), apart, gaps[1])


def widest_spacing(x: Variables, face: str, tag: str) -> Value:
    """Give the greatest spacing, or more where a given one leaves some of the width bare."""
    apart = greatest_spacing(x, face, tag)
    if f"s_{tag}" not in x:
        return apart
    if not has_sides(x, face):
        return np.maximum(apart, width(x, tag) / in_row(x, tag, "n"))
    # A bare side is half a gap.
    sides = (
        np.where(side_by_side(x, tag, other), side_axis(x, own, other), np.inf)
        for own, other in layers(x)
        if f"phi_{other}" in x
    )
    return np.maximum(apart, 2 * reduce(np.minimum, sides))


def clear_spacing(x: Variables, face: str, tag: str) -> Value:
    clear = spacing(x, face, tag) - in_row(x, tag, "phi_sum") / in_row(x, tag, "n")
    gaps = _placed_gaps(x, face, tag)
    return clear if gaps is None else np.where(np.isnan(gaps[0]), clear, gaps[0])


def in_outstand(x: Variables, face: str, tag: str) -> Value:
    """Tell where a layer must lie beside the web: by its spacing, or for lack of room."""
    if not (flange := in_flange(x, tag)).any():
        return flange
    if f"s_{tag}" in x:
        return flange & np.asarray((x[f"n_{tag}"] - 1) * x[f"s_{tag}"] + x[f"phi_{tag}"] > x.b)
    gaps = (in_row(x, tag, "n") - 1) * np.maximum(x[f"phi_{tag}"], 20)
    return flange & np.asarray(in_row(x, tag, "phi_sum") + gaps > x.b - face_cover_axis(x, face))
