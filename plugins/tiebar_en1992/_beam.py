"""The kind `beam`: a rectangular or T section, or a strip of a one-way slab."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from functools import partial, reduce
from pathlib import Path

import attrs
import numpy as np

from tiebar import fields
from tiebar.plugin import Effect, MemberKind, Missing, Value
from tiebar.sections import Layer
from tiebar_en1992 import _beam_geometry, _materials
from tiebar_en1992._anchorage import Anchorage, anchorage_variables
from tiebar_en1992._cover import Exposed, exposure_variables
from tiebar_en1992._drawing import beam_figures
from tiebar_en1992._links import Links, link_variables

# Moment and shear force from a uniform load, as multiples of w l^2 and w l.
_STATICS = {"simple": (1 / 8, 1 / 2), "cantilever": (-1 / 2, 1.0)}
_EXAMPLES = ("beam.toml", "slab.toml", "t-beam.toml", "edge-beam.toml", "table.csv")


@attrs.frozen(kw_only=True)
class Flange:
    b: Value = fields.quantity("mm", 50, 30_000, doc="effective width of the top flange")
    h: Value = fields.quantity("mm", 20, 5000, doc="thickness of the top flange")


@attrs.frozen(kw_only=True)
class Beam(Exposed):
    element: str = fields.choice("beam", "slab", doc="beam, or strip of a slab", default="beam")
    b: Value = fields.quantity("mm", 50, 20_000, doc="width of the web")
    h: Value = fields.quantity("mm", 50, 10_000, doc="overall depth")
    flange: Flange | None = fields.table(Flange, default=None)
    bottom: tuple[Layer, ...] = fields.many(fields.table(Layer), default=())
    top: tuple[Layer, ...] = fields.many(fields.table(Layer), default=())
    links: Links | None = fields.table(Links, default=None)
    span: Value = fields.quantity("mm", 300, 100_000, doc="effective span", default=None)
    support: str | None = fields.choice(
        *_STATICS, "end-span", "interior-span", doc="static system", default=None
    )
    tributary_width: Value = fields.quantity(
        "mm", 50, 50_000, doc="width of floor that it carries", default=None
    )
    curtailed: bool = fields.flag(doc="some tension bars end near this section", default=False)
    partitions: bool = fields.flag(doc="it carries partitions that may crack", default=True)
    creep: Value = fields.quantity("", 0, 8, doc="creep coefficient", default=0.0)
    load_duration: str = fields.choice("long", "short", doc="for crack widths", default="long")
    anchorage: Anchorage | None = fields.table(Anchorage, default=None)

    def __attrs_post_init__(self) -> None:
        message = 'missing. Give bars on one face at least: { bars = "4x20", axis = "50 mm" }.'
        fields.require(bool(self.bottom or self.top), "bottom", message)
        for face, layers in (("bottom", self.bottom), ("top", self.top)):
            self._check_layers(face, layers)
        if self.links:
            self.links.check_fit(self.b)
        for face in ("bottom", "top") if self.anchorage else ():
            there = getattr(self.anchorage, face) is None or bool(getattr(self, face))
            fields.require(there, f"anchorage.{face}", "that face has no bars. Leave it out.")
        steel = sum(layer.A_s for layer in (*self.bottom, *self.top))
        concrete = self.b * self.h
        if self.flange:
            message = "the flange is narrower than the web. Give its whole width."
            fields.require(self.flange.b >= self.b, "flange.b", message)
            message = "the flange is as deep as the section. Make it thinner, or leave it out."
            fields.require(self.flange.h < self.h, "flange.h", message)
            concrete = concrete + (self.flange.b - self.b) * self.flange.h
        message = "the steel is over a fifth of the section. Check the areas and their units."
        fields.require(steel <= 0.2 * concrete, "bottom" if self.bottom else "top", message)

    def _check_layers(self, face: str, layers: tuple[Layer, ...]) -> None:
        outermost = reduce(np.minimum, (layer.axis for layer in layers), np.inf)
        for number, layer in enumerate(layers, 1):
            path = f"{face}.{number}" if len(layers) > 1 else face
            fields.require(
                (outermost <= self.h / 2) & (layer.axis < self.h),
                f"{path}.axis",
                f"the bars are not in the {face} half of the section. "
                f"Measure from the {face} face to their centre.",
            )
            if bars := layer.sized:
                message = "the bars stick out of the face. Measure to their centre."
                fields.require(layer.axis > bars.largest / 2, f"{path}.axis", message)
                if self.links:
                    self.links.check_cover(layer.axis - bars.largest / 2, f"{path}.axis")
                width = self.flange.b if self.flange and face == "top" else self.b
                if layer.bars and layer.spacing is not None:
                    message = "at this spacing the bars are wider than the section. Lessen it."
                    fields.require(
                        (bars.count - 1) * layer.spacing < width, f"{path}.spacing", message
                    )
                message = "the bars do not fit in the width. Put them in several layers."
                if layer.bars:
                    beside = sum(
                        other.bars.diameter_sum * (abs(other.axis - layer.axis) < bars.smallest / 2)
                        for other in layers
                        if other.bars
                    )
                    fields.require(beside < width, f"{path}.bars", message)


Analysis = Callable[[Beam, Mapping[str, Value]], dict[str, Value]]


def _strip(beam: Beam, face: str) -> Value:
    """Give the width of slab that a face's bars stand for. A beam's, or a rib's, stand for none."""
    if beam.element == "beam" or (beam.flange and face == "bottom"):
        return None
    return beam.flange.b if beam.flange else beam.b


def variables(beam: Beam) -> dict[str, Value]:
    values = _materials.strengths(beam) | link_variables(beam.links)
    values |= exposure_variables(beam) | anchorage_variables(beam.anchorage)
    values |= {"element": beam.element, "b": beam.b, "h": beam.h, "curtailed": beam.curtailed}
    values |= {"creep": beam.creep, "load_duration": beam.load_duration}
    values |= {"partitions": beam.partitions, "support": beam.support or Missing("support")}
    values["l_eff"] = Missing("span") if beam.span is None else beam.span
    if beam.flange:
        values |= {"b_f": beam.flange.b, "h_f": beam.flange.h}
    for face, layers in (("bottom", beam.bottom), ("top", beam.top)):
        values |= _beam_geometry.layer_variables(face, layers, _strip(beam, face))
    return values


def analyse(beam: Beam, loads: Mapping[str, Value]) -> dict[str, Value]:
    """Give the greatest moment and shear force under uniform loads, as if at one section."""
    fields.require(beam.span is not None, "span", "missing. Line and area loads need the span.")
    fields.require(
        beam.support in _STATICS,
        "support",
        'line and area loads need "simple" or "cantilever". Set it, or give M and V instead.',
    )
    w = loads.get("w", 0.0)
    if "q" in loads:
        width = beam.tributary_width
        if width is None and beam.element == "slab":
            width = beam.flange.b if beam.flange else beam.b
        message = 'missing. An area load needs it, unless element = "slab".'
        fields.require(width is not None, "tributary_width", message)
        w = w + loads["q"] * width / 1000
    moment, shear = _STATICS[str(beam.support)]
    span = beam.span / 1000
    return {"M": moment * w * span**2, "V": shear * w * span}


def _at_the_end(beam: Beam, loads: Mapping[str, Value]) -> dict[str, Value]:
    """Give them at a simple support, or at the tip of a cantilever.

    A thousandth of the moment stays, so that the checks know which face is in tension beside it.
    """
    most = analyse(beam, loads)
    return {"M": most["M"] / 1000, "V": most["V"] if beam.support == "simple" else 0.0}


def _reversed(section: Analysis, beam: Beam, loads: Mapping[str, Value]) -> dict[str, Value]:
    """Give V the opposite sign, so that a given V of either sign adds to it somewhere."""
    found = section(beam, loads)
    return found | {"V": -found["V"]}


def other_sections(forces: Collection[str]) -> dict[str, Analysis]:
    found: dict[str, Analysis] = {"the end": _at_the_end}
    if "V" in forces:
        found["the end, with V reversed"] = partial(_reversed, _at_the_end)
        found["the greatest M, with V reversed"] = partial(_reversed, analyse)
    return found


def gravity_signs(beam: Beam) -> dict[str, tuple[int, str]]:
    reason = (
        "it is positive, and a cantilever hogs under its loads. Give it a minus sign, or leave "
        "out `support` if it truly sags"
    )
    return {"M": (-1, reason)} if beam.support == "cantilever" else {}


BEAM = MemberKind(
    name="beam",
    title="Reinforced concrete beam or one-way slab",
    fields=Beam,
    effects=(
        Effect("N", "kN", "axial force, positive in compression", limit=1e6),
        Effect("M", "kNm", "moment, positive with tension at the bottom", limit=1e6),
        Effect("V", "kN", "shear force", limit=1e5),
        Effect("T", "kNm", "torsional moment", limit=1e5),
    ),
    loads=(
        Effect("w", "kN/m", "uniform line load, downwards", limit=1e4),
        Effect("q", "kPa", "uniform area load, downwards", limit=500),
    ),
    analyse=analyse,
    other_sections=other_sections,
    gravity_signs=gravity_signs,
    variables=variables,
    units=_materials.UNITS,
    derived=_materials.DERIVED | _beam_geometry.DERIVED,
    parameters=_materials.PARAMETERS,
    not_covered=(
        "imperfections and buckling, except in its plane over a given span (5.2, 5.8, 5.9)",
        "hung loads and indirect supports (6.2.1, 9.2.5)",
        "flange shear, joints and punching (6.2.4, 6.2.5, 6.4)",
        "discontinuities and bearing (6.5, 6.7, 9.7, 9.9)",
        "steel for restraint and for side faces (7.3.2, 7.3.3, 9.2.4)",
        "bends, ends of links, laps, large and bundled bars (8.3, 8.5 to 8.9)",
        "where bars end, and steel at supports (9.2.1.2 to 9.2.1.5, 9.3.1.2)",
        "a slab's secondary, corner and edge steel (9.3.1)",
        "fatigue, ties and fire (6.8, 9.10)",
    ),
    figures=beam_figures,
    examples=tuple(Path(__file__).parent / "examples" / name for name in _EXAMPLES),
)
