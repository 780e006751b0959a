"""What the name of a user's value says about it."""

from __future__ import annotations

import re

_STRENGTH = re.compile(
    r"f(?:_\w+|[bcmptuvyF][a-z]{0,3})|F_?[uy]\w*|[cCsS]_?u\w?|[ps]_?y|R_?[bsy]\w*|\w+_\w?R[kd]\w*"
    r"|(?:tau|sig|eps|τ|σ|ε)\w*|\w*(?:strength|strain|yield|cohesion|friction|bond(?!_l))\w*"
)
_DESIGN_VALUE = re.compile(r"f_?(?:[bcfmptuvy][tw]?\d*_?)?d|\w+_\w?Rd\w*")
_SIZE = re.compile(
    r"[AaBbDdHhILltWz](?:_\w+|\d*|[cfgpsvw]\d?|eff?|s[lvw]|ps|pl|el|net)"
    r"|area|width|depth|height|length|thickness|span|spacing|diameter|lever(?:_arm)?"
)
_COEFFICIENT = re.compile(
    r"(?:[akKmnrsux]|alpha|beta|chi|eta|kappa|lam(?:bda)?|nu|omega|psi|rho|theta|xi|zeta)"
    r"(?:_\w+|\d*)|C(?:_?Rd_?c)?|k(?:mod|def|cr|sys)|cot_?theta|count|ratio"
    r"|e(?:_?(?:[\dixyz]|min|tot))?|eccentricity|imperfection|creep|cover|mesh"
)
# The subscript of a characteristic or an ultimate value.
_LIMITING = re.compile(r".*_(?:[a-z]{0,2}[ku]|ult)")
_FACTOR = re.compile(r"(?:gamma|γ)_?(?:[Mm](?:\d|_?[a-z]{1,2})?|[bcfpstvR]|cu|phi)?")


def is_design_value(name: str) -> bool:
    return bool(_DESIGN_VALUE.fullmatch(name)) and not _COEFFICIENT.fullmatch(name)


def is_strength(name: str) -> bool:
    """Tell a name such as f_pk, tau_Rk or eps_fu, but not that of a design value."""
    return bool(_STRENGTH.fullmatch(name)) and not _DESIGN_VALUE.fullmatch(name)


def is_size(name: str) -> bool:
    return bool(_SIZE.fullmatch(name)) and name != "a"


def is_plain(name: str) -> bool:
    """Tell the name of a size, a count or a coefficient."""
    usual = is_size(name) or _COEFFICIENT.fullmatch(name)
    return bool(usual) and not is_strength(name) and not _LIMITING.fullmatch(name)


def is_factor(name: str) -> bool:
    """Tell the name of a material's partial factor. Any other covers no strength."""
    return bool(_FACTOR.fullmatch(name))
