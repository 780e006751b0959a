"""A beam's layers as basic variables, and the geometry that follows from them and the loads."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Sequence
from functools import partial

import attrs
import numpy as np

from tiebar.plugin import Calc, Code, Missing, Value, Variables
from tiebar.sections import Layer

FACES = ("bottom", "top")
_SHORT = {"bottom": "bot", "top": "top"}


def layer_variables(face: str, given: Sequence[Layer], strip: Value) -> dict[str, Value]:
    """Name the layers of a face: `A_bot1` is an area and `a_bot1` its distance from the face.

    A `strip` of a slab holds no more bars than its width over their spacing.
    """
    values: dict[str, Value] = {}
    for number, layer in enumerate(given, 1):
        tag, path = f"{_SHORT[face]}{number}", f"{face}.{number}" if len(given) > 1 else face
        bars, lacking = layer.sized, Missing(f"{path}.diameter")
        share: Value = 1
        if bars and strip is not None and layer.spacing is not None:
            share = np.minimum(strip / (bars.count * layer.spacing), 1)
        values |= {
            f"A_{tag}": share * layer.A_s,
            f"a_{tag}": layer.axis,
            f"n_{tag}": share * bars.count if bars else lacking,
            f"phi_{tag}": bars.largest if bars else lacking,
            f"phi_least_{tag}": bars.smallest if bars else lacking,
            f"phi_sum_{tag}": share * bars.diameter_sum if bars else lacking,
        }
        if layer.spacing is not None:
            values[f"s_{tag}"] = layer.spacing
    return values


def tags(x: Variables, face: str) -> list[str]:
    """List the layers of a face."""
    names = (f"{_SHORT[face]}{number}" for number in itertools.count(1))
    return list(itertools.takewhile(lambda tag: f"A_{tag}" in x, names))


def layers(x: Variables) -> list[tuple[str, str]]:
    """List the face and the name of every layer."""
    return [(face, tag) for face in FACES for tag in tags(x, face)]


@attrs.frozen(eq=False)
class Strip:
    """A rectangle of concrete, between two depths."""

    tag: str
    width: Value
    start: Value
    end: Value


@attrs.frozen(eq=False)
class Steel:
    tag: str
    area: Value
    depth: Value
    held: Value = None
    """0 where it may buckle, so that it takes no compression, and 1 elsewhere."""


@attrs.frozen(eq=False)
class Shape:
    h: Value
    centroid: Value
    strips: tuple[Strip, ...]
    bars: tuple[Steel, ...]


def shape(x: Variables, calc: Calc, top_compressed: Value) -> Shape:
    """Turn the beam so that its more compressed face is at depth 0."""
    flip = partial(np.where, top_compressed)
    strips = [Strip("c", x.b, 0, x.h)]
    if "b_f" in x:
        strips.append(Strip("fl", x.b_f - x.b, flip(0, x.h - x.h_f), flip(x.h_f, x.h)))
    bars = []
    for face, tag in layers(x):
        near, far = x[f"a_{tag}"], x.h - x[f"a_{tag}"]
        depth = flip(far, near) if face == "bottom" else flip(near, far)
        depth = calc.let(f"d_{tag}", depth, "mm", text="depth below the compressed face")
        bars.append(Steel(tag, x[f"A_{tag}"], depth))
    return Shape(x.h, flip(x.y_g, x.h - x.y_g), tuple(strips), tuple(bars))


def _counted(x: Variables, tag: str) -> Value:
    """A layer beyond mid-depth is no tension steel of its face."""
    near = np.asarray(x[f"a_{tag}"] <= x.h / 2)
    return x[f"A_{tag}"] if near.all() else np.where(near, x[f"A_{tag}"], 0.0)


def face_area(x: Variables, face: str) -> Value:
    return sum((_counted(x, tag) for tag in tags(x, face)), 0.0)


def face_axis(x: Variables, face: str) -> Value:
    """Give the distance from a face to the centroid of its steel."""
    own = tags(x, face)
    if len(own) < 2:
        return x[f"a_{own[0]}"] if own else np.nan
    return sum(_counted(x, tag) * x[f"a_{tag}"] for tag in own) / face_area(x, face)


def sagging(x: Variables, code: Code, calc: Calc) -> Value:
    """Tell where the bottom steel is the tension steel.

    With no moment it is the lesser steel, and of equal ones that with the lesser effective depth.
    """
    bottom, top = (np.asarray(face_area(x, face)) for face in FACES)
    M, deeper = np.asarray(x.M), np.asarray(face_axis(x, "bottom") >= face_axis(x, "top"))
    lesser = np.where(np.isclose(bottom, top, rtol=1e-9), deeper, bottom < top)
    return np.where(M == 0, (top == 0) | ((bottom > 0) & lesser), M > 0)


def outermost(x: Variables, face: str, of_layer: Callable[[str], Value]) -> Value:
    """Take a property from the layer nearest to a face: of level ones, the greatest.

    It is NaN for a face with no bars.
    """
    value: Value = np.nan
    nearest: Value = np.inf
    for tag in tags(x, face):
        axis = np.asarray(x[f"a_{tag}"])
        if np.any(nearer := axis < nearest):
            value = of_layer(tag) if nearer.all() else np.where(nearer, of_layer(tag), value)
        if np.any(level := axis == nearest):
            value = np.where(level, np.maximum(value, of_layer(tag)), value)
        nearest = np.minimum(nearest, axis)
    return value


def face_cover_axis(x: Variables, face: str) -> Value:
    """Give the distance from a face to its nearest layer."""
    return outermost(x, face, lambda tag: x[f"a_{tag}"])


def of_face(bottom: Value, value: Callable[[str], Value]) -> Value:
    """Take a property from the bottom face or the top one. A face not taken need not have it."""
    if np.all(bottom) or not np.any(bottom):
        return value("bottom" if np.all(bottom) else "top")
    return np.where(bottom, value("bottom"), value("top"))


def A_sl(x: Variables, code: Code, calc: Calc) -> Value:
    return calc.let("A_sl", of_face(x.sagging, partial(face_area, x)), "mm2", text="tension steel")


def d(x: Variables, code: Code, calc: Calc) -> Value:
    axis = of_face(x.sagging, partial(face_axis, x))
    # With no moment either face may be in tension, and the one with more steel may lie deeper.
    other = of_face(~x.sagging, partial(face_axis, x))
    if np.any(deeper := np.asarray((x.M == 0) & (x.V != 0) & (other > axis))):
        axis = np.where(deeper, other, axis)
    value = x.h - axis
    calc.require(
        ~np.isnan(value), "the face in tension has no bars, so there is no effective depth"
    )
    return calc.let("d", value, "mm", text="effective depth")


def b_w(x: Variables, code: Code, calc: Calc) -> Value:
    return x.b


def A_c(x: Variables, code: Code, calc: Calc) -> Value:
    overhang = (x.b_f - x.b) * x.h_f if "b_f" in x else 0
    return calc.let("A_c", x.b * x.h + overhang, "mm2", text="gross area")


def y_g(x: Variables, code: Code, calc: Calc) -> Value:
    value = (x.b * x.h**2 + (x.b_f - x.b) * x.h_f**2) / (2 * x.A_c) if "b_f" in x else x.h / 2
    return calc.let("y_g", value, "mm", text="depth of the centroid below the top")


def c_v(x: Variables, code: Code, calc: Calc) -> Value:
    def cover(face: str) -> Value:
        face = face if tags(x, face) else FACES[1 - FACES.index(face)]
        return outermost(
            x, face, lambda t: x[f"a_{t}"] - (x[f"phi_{t}"] / 2 if f"phi_{t}" in x else 0)
        )

    return calc.let("c_v", of_face(~x.sagging, cover), "mm", text="cover in the compression zone")


def b_t(x: Variables, code: Code, calc: Calc) -> Value:
    if "b_f" not in x:
        return x.b
    # A flange in compression does not count, by the note to 9.2.1.1(1).
    above = x.b + (x.b_f - x.b) * np.minimum(x.h_f / x.y_g, 1)
    return calc.let("b_t", np.where(x.sagging, x.b, above), "mm", text="mean width in tension")


def second_moment(x: Variables) -> Value:
    about_top = (x.b * x.h**3 + ((x.b_f - x.b) * x.h_f**3 if "b_f" in x else 0)) / 3
    return about_top - x.A_c * x.y_g**2


def W_c(x: Variables, code: Code, calc: Calc) -> Value:
    value = second_moment(x) / np.where(x.sagging, x.h - x.y_g, x.y_g)
    return calc.let("W_c", value, "mm3", text="section modulus at the face in tension")


def V_Ed(x: Variables, code: Code, calc: Calc) -> Value:
    return calc.let("V_Ed", abs(x.V), "kN", text="design shear force")


def sigma_N(x: Variables, code: Code, calc: Calc) -> Value:
    return calc.let("sigma_N", 1000 * x.N / x.A_c, "MPa", text="axial stress, compression positive")


def z_chords(x: Variables, code: Code, calc: Calc) -> Value:
    """Give the distance between the faces' bars where a tension lies between them, or else d."""
    top, bottom = face_axis(x, "top"), x.h - face_axis(x, "bottom")
    depth = x.y_g - 1000 * x.M / x.N
    return np.where((x.N < 0) & (top < depth) & (depth < bottom), bottom - top, x.d)


DERIVED = {f.__name__: f for f in (sagging, A_sl, d, b_w, A_c, y_g, c_v, b_t, W_c)}
DERIVED |= {f.__name__: f for f in (V_Ed, sigma_N, z_chords)}
