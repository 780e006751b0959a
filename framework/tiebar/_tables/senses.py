"""The words for the two senses of a load, such as sagging and hogging."""

from __future__ import annotations

import re

from tiebar._tables.patterns import lazy

_SIGN = lazy(
    r"(?P<plus>positiv|\bplus\b|положительн|плюс|> ?0|(?<![\d.])\+(?! ?\d))|negativ|minus"
    r"|отрицательн|минус|< ?0|-ve\b|(?<=[(«\"'/=:]) ?-(?! ?\d)|(?<=\w )-(?=$|[,;])|(?<=, )-(?= )",
    re.I,
)
_TOP_POSITIVE = lazy(
    r"zug oben positiv|(?:positive|плюс|положительн)[^,;.]{0,30}"
    r"(?:tension (?:at|on|in)(?: the)? top|растянут\w* верх)",
    re.I,
)
_UPWARDS = lazy(r"(?<![^\W\d_])(?:uplift|suction|(?:wind)?sog|отсос|отрыв)(?![^\W\d_])", re.I)
CANTILEVER = r"^(?:cantilever|консол\w+|kragarm)(?: \w+)?$"
_SIDE = r"(?:\w|at|over|left|right|end|inner|interior|на|над|лев\w+|прав\w+|средн\w+)"
_SUPPORT = lazy(rf"(?:{_SIDE} )*(?:sup(?:p|port)?|опор\w+|stütze|auflager)(?: {_SIDE})?", re.I)


class Sense:
    """The words for the two senses of a load."""

    def __init__(self, usual: str, plus: str, minus: str, letters: str, key: str) -> None:
        self.usual, self.letters, self.key = usual, letters, key
        self.plus, self.minus = lazy(rf"\b(?:{plus})\b", re.I), lazy(rf"\b(?:{minus})\b", re.I)

    def is_opposite(self, text: str, *, turned: bool = False) -> bool:
        """Tell whether a text pairs the senses and the signs otherwise than they are read.

        That is tiebar's own way, or the reverse if the load is `turned`.
        """
        letter = self.letters[not turned]
        if re.search(rf"\(\+(?:\) ?)?{letter}\b|\({letter}\+", text):
            return True
        if self is BENDING and not turned and _TOP_POSITIVE.search(text):
            return True
        signs = [match["plus"] is not None for match in _SIGN.finditer(text)]
        # The words of another load's convention take their own signs.
        senses = sorted(
            (match.start(), sense is self, words is sense.plus)
            for sense in SENSES.values()
            for words in (sense.plus, sense.minus)
            for match in words.finditer(text)
            if not _SIGN.match(match[0])
        )
        return any(
            own and (plus != sign) != turned
            for (_, own, plus), sign in zip(senses, signs, strict=False)
        )

    def is_minus(self, text: str) -> bool:
        denied = re.match(r"(?:no|not|без|нет) ", text, re.I)
        return bool(self.minus.search(text)) and not self.plus.search(text) and not denied


_AXIAL = Sense(
    "compression",
    r"compress\w+|comp|druck(?:kr[aä]ft\w*)?|сжат\w+|сжима\w+",
    r"tension|tensile|tens|uplift|tie force|zug(?:kr[aä]ft\w*)?"
    r"|N?раст|(?-i:N_?t)|растяж\w+|растяг\w+",
    "CT",
    "Set forces.tension_positive",
)
BENDING = Sense(
    "sagging",
    r"sag(?:ging)?|pos(?:itive|\.)? moments?|feldmomente?|прол[её]тн\w+",
    r"(?:M_?)?hog(?:ging)?|[MМ][ _]?(?:neg|оп|отр|sup(?:port)?|top)|neg(?:ative|\.)? m(?:oments?)?"
    rf"|отрицательн\w+ момент\w*|момент\w* на опор\w+|cantilever root|kragarm|{CANTILEVER}"
    r"|support moments?|tension (?:(?:at|on)(?: the)? )?top|top in tension"
    r"|[MМ][\W_]+(?:(?:at|over|на|у) )?(?:supports?|опор\w*|stütze)"
    r"|stützmomente?|опорн\w+ момент\w*",
    "SH",
    "List it in forces.reverse",
)
SENSES = {"N": _AXIAL, "M": BENDING}


def means_minus(name: str, key: str) -> bool:
    """Tell a name, such as hogging, that speaks of the negative sense of N or M."""
    return key in SENSES and SENSES[key].is_minus(name)


def is_support(name: str) -> bool:
    """Tell the name of a section such as "left support", from one such as "near support"."""
    return bool(_SUPPORT.fullmatch(re.sub(r"[\W\d_]+", " ", name).strip()))


def is_upwards(name: str) -> bool:
    return bool(_UPWARDS.search(name))
