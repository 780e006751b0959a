"""The number formats of a workbook that show more than the number: a unit, a sign or a scale."""

from __future__ import annotations

import re
from typing import NamedTuple

from tiebar._tables.patterns import lazy

_PART = lazy(r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].|general|e[-+]|(.)', re.I)
_BUILT_IN = {"9": "0%", "10": "0.00%"}


class Format(NamedTuple):
    code: str
    texts: tuple[str, ...]
    """The words that it shows beside a number."""
    scaled: bool
    positive: str
    """What it shows beside a positive number, where a negative one has something else."""
    negates: bool
    """It shows a positive number with a minus sign, or in brackets."""
    percent: bool
    """It shows a hundred times the number."""


def read_format(code: str) -> Format:
    texts, digits = [""], ""
    for quoted, escaped, currency, bare in _PART.findall(code):
        digits += bare or " "
        if bare == ";":
            texts.append("")
        elif bare not in tuple("0#?,@") and (bare != "." or texts[-1].strip()):
            texts[-1] += quoted + escaped + currency + bare
    # Neither the symbol in "M = 150" is a unit, nor the letters for the signs in 50 C and 50 T.
    texts = [re.sub(r"^\s*\w+ *=", "", text) for text in texts]
    first = texts[0].strip()
    negates = bool(re.fullmatch(r"[-−–].*|.*[-−–]|\([\s.]*\)", first)) and bool(
        re.search("[0#]|general", code, re.I)
    )
    words = [text.strip(" ()[]+-,") for text in texts if re.search(r"[^\W\d]|±", text)]
    if len({word.lower() for word in words}) > 1 and max(map(len, words)) == 1:
        words = []
    # Each comma after the last digit divides what is shown by 1000, and a literal digit adds one.
    scaled = bool(
        re.search(r"[0#?]\.?,+(?![0#?,])", digits) or re.search(r'[0#](?:"|\\)[ ×x*]*\d', code)
    )
    positive = first.strip("()[] ") if len(texts) > 1 or len(first) > 1 else ""
    return Format(code, tuple(dict.fromkeys(words)), scaled, positive, negates, "%" in digits)


def telling_styles(xml: bytes) -> tuple[dict[int, Format], dict[int, Format]]:
    """Give the formats with words, a sign or a scale, by the number of their style.

    The first are those of cells, and the second those of conditional formatting.
    """
    from xml.etree.ElementTree import fromstring

    styles = fromstring(xml)
    own = styles.iterfind("{*}numFmts/{*}numFmt")
    codes = _BUILT_IN | {each.get("numFmtId", ""): each.get("formatCode", "") for each in own}
    of_cells = [codes.get(xf.get("numFmtId", ""), "") for xf in styles.iterfind("{*}cellXfs/{*}xf")]
    conditional = [
        "".join(each.get("formatCode", "") for each in style.iterfind("{*}numFmt"))
        for style in styles.iterfind("{*}dxfs/{*}dxf")
    ]
    return _telling(of_cells), _telling(conditional)


def _telling(codes: list[str]) -> dict[int, Format]:
    formats = {code: read_format(code) for code in set(codes)}
    return {number: formats[code] for number, code in enumerate(codes) if any(formats[code][1:])}
