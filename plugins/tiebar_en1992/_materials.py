"""Material properties, EN 1992-1-1 section 3.

`f_c` and `f_y` are the strengths that the safety format passes in. `f_ck` and `f_yk` name the
class, and the constants of table 3.1 follow the class.
"""

from __future__ import annotations

import attrs
import numpy as np

from tiebar import fields, materials
from tiebar.materials import Concrete, Steel
from tiebar.plugin import Calc, Code, Missing, Parameter, Value, Variable, Variables

VARIABLES = (
    Variable("f_ck", "MPa", 12, 90),
    Variable("f_c", "MPa"),
    Variable("f_yk", "MPa", 240, 600),
    Variable("f_y", "MPa"),
    Variable("E_s", "MPa"),
)
PARAMETERS = (
    Parameter("gamma_c", "partial factor for concrete", low=1, high=3, partial_factor=True),
    Parameter("gamma_s", "partial factor for steel", low=1, high=2, partial_factor=True),
    Parameter("alpha_cc", "long-term factor on compressive strength", low=0.5, high=1),
    Parameter(
        "gamma_ct", "partial factor for concrete in tension", low=1, high=3, partial_factor=True
    ),
    Parameter("alpha_ct", "long-term factor on tensile strength", low=0.5, high=1),
    Parameter("eta_cc", "factor for the brittleness of strong concrete", low=0.5, high=1),
    Parameter("k_tc", "factor for sustained load", low=0.5, high=1),
    Parameter("f_ck_max_shear", "highest class that counts in shear", "MPa", low=12, high=120),
)
# The members of this plugin name their variables alike, so the first letters tell the unit.
UNITS = {
    "A_*": "mm2",
    "f_*": "MPa",
    "E_*": "MPa",
    "[abcdhls]": "mm",
    "[abcdhls]_*": "mm",
    "phi_*": "mm",
}
_TABLE = "Table 3.1"


@attrs.frozen(kw_only=True)
class ConcreteMember:
    """The fields that every member of this plugin has."""

    concrete: Concrete = materials.concrete()
    steel: Steel = materials.steel()
    aggregate: Value = fields.quantity("mm", 4, 63, doc="size of the aggregate", default=None)


def strengths(member: ConcreteMember) -> dict[str, Value]:
    concrete, steel = member.concrete, member.steel
    return {
        "d_g": Missing("aggregate") if member.aggregate is None else member.aggregate,
        "f_ck": concrete.f_ck,
        "f_c": concrete.f_ck,
        "f_yk": steel.f_yk,
        "f_y": steel.f_yk,
        "E_s": steel.E_s,
    }


def f_cd(x: Variables, code: Code, calc: Calc) -> Value:
    value = code.alpha_cc * x.f_c / code.gamma_c
    return calc.let("f_cd", value, "MPa", "3.1.6(1)", "design strength of the concrete")


def f_yd(x: Variables, code: Code, calc: Calc) -> Value:
    return calc.let("f_yd", x.f_y / code.gamma_s, "MPa", "3.2.7(2)", "design strength of the steel")


def f_ywk(x: Variables, code: Code, calc: Calc) -> Value:
    """Stands in where the links have no grade of their own."""
    return x.f_yk


def f_ywd(x: Variables, code: Code, calc: Calc) -> Value:
    # Links of another grade vary with the main steel only if they have no distribution.
    other = np.asarray(x.f_ywk != x.f_yk)
    if not other.any():
        strength = x.f_y
    elif x.run != "design" and code.distribution("f_ywk"):
        strength = x.f_ywk
    elif x.run != "design" and code.distribution("f_y_links"):
        strength = np.where(other, x.f_y_links, x.f_y)
    else:
        strength = x.f_ywk * x.f_y / x.f_yk
    return calc.let("f_ywd", strength / code.gamma_s, "MPa", "3.2.7(2)", "design strength of links")


def eps_c2(x: Variables, code: Code, calc: Calc) -> Value:
    value = np.where(x.f_ck <= 50, 0.002, (2 + 0.085 * (x.f_ck - 50) ** 0.53) / 1000)
    return calc.let("eps_c2", value, "", _TABLE, "strain at the peak stress")


def eps_cu2(x: Variables, code: Code, calc: Calc) -> Value:
    value = np.where(x.f_ck <= 50, 0.0035, (2.6 + 35 * ((90 - x.f_ck) / 100) ** 4) / 1000)
    return calc.let("eps_cu2", value, "", _TABLE, "ultimate strain")


def n_c(x: Variables, code: Code, calc: Calc) -> Value:
    value = np.where(x.f_ck <= 50, 2.0, 1.4 + 23.4 * ((90 - x.f_ck) / 100) ** 4)
    return calc.let("n_c", value, "", _TABLE, "exponent of the parabola")


def mean_tensile_strength(f_ck: Value) -> Value:
    return np.where(f_ck <= 50, 0.3 * f_ck ** (2 / 3), 2.12 * np.log(1 + (f_ck + 8) / 10))


def f_ctm(x: Variables, code: Code, calc: Calc) -> Value:
    return calc.let("f_ctm", mean_tensile_strength(x.f_ck), "MPa", _TABLE, "mean tensile strength")


def f_ctd(x: Variables, code: Code, calc: Calc) -> Value:
    f_ct = 0.7 * x.f_ctm
    if np.any(x.f_c != x.f_ck):
        f_ct = f_ct * (x.f_c / x.f_ck) ** (2 / 3)
    value = code.alpha_ct * f_ct / code.gamma_ct
    return calc.let("f_ctd", value, "MPa", "3.1.6(2)", "design tensile strength")


def E_cm(x: Variables, code: Code, calc: Calc) -> Value:
    return calc.let("E_cm", 22000 * ((x.f_ck + 8) / 10) ** 0.3, "MPa", _TABLE, "secant modulus")


def D_lower(x: Variables, code: Code, calc: Calc) -> Value:
    if "d_g" in x:
        return x.d_g
    calc.warn(True, "the aggregate is taken as 16 mm. If it is finer, give `aggregate`")
    return calc.let("D_lower", 16.0, "mm", text="size of the aggregate, assumed")


def _capped(x: Variables, code: Code) -> bool:
    return bool(np.any(x.f_ck > code.f_ck_max_shear))


def f_ck_v(x: Variables, code: Code, calc: Calc) -> Value:
    if not _capped(x, code):
        return x.f_ck
    value = np.minimum(x.f_ck, code.f_ck_max_shear)
    return calc.let("f_ck_v", value, "MPa", "3.1.2(2)", "class that counts in shear")


def f_c_v(x: Variables, code: Code, calc: Calc) -> Value:
    return calc.let("f_c_v", x.f_c * x.f_ck_v / x.f_ck, "MPa") if _capped(x, code) else x.f_c


def f_cd_v(x: Variables, code: Code, calc: Calc) -> Value:
    return calc.let("f_cd_v", x.f_cd * x.f_ck_v / x.f_ck, "MPa") if _capped(x, code) else x.f_cd


DERIVED = {f.__name__: f for f in (f_cd, f_yd, f_ywk, f_ywd, f_ctm, f_ctd, E_cm, D_lower)}
DERIVED |= {f.__name__: f for f in (eps_c2, eps_cu2, n_c, f_ck_v, f_c_v, f_cd_v)}
