"""Refusing loads whose sign a table gives otherwise than by the numbers themselves."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping

import numpy as np

from tiebar._errors import shorten
from tiebar._input import units
from tiebar._tables.by_member import TRACE, anywhere, greatest, numbers
from tiebar._tables.captions import Heading, as_text, fold
from tiebar._tables.forces import Forces
from tiebar._tables.grid import Grid, test
from tiebar._tables.patterns import lazy
from tiebar._tables.senses import BENDING, CANTILEVER, SENSES, Sense, is_support, is_upwards
from tiebar._tables.strays import phrases
from tiebar._types import Bools, Floats, Ints

_MINUS = lazy(r"^-|\w-\s*(?:[\[(,]|$)|\(-\)|[\[(]-\w")
_ABSOLUTE = lazy(r"\babs(?:olute)?\b", re.I)
_NEGATIVE = lazy(r"M-|neg(?:ative)?\.?|отр(?:иц\w*)?\.?", re.I)
_OF_FACES = lazy(
    r"^(?!.*(?:compress|сжат|druck))"
    r".*(?:\b(?:face|side|fib(?:re|er)|layer)\b|tension|seite|гран[ьи]|волокн|растян)",
    re.I,
)
_TOP = lazy(r"(?:top|upper|oben|с?верх\w*)(?: \w+)?\.?", re.I)
_OF_SIGNS = lazy(r"\b(?:signs?|sense|vorzeichen|знак\w*)\b|\+ ?/ ?-|±", re.I)
_MINUS_ALONE = lazy(r"\(?[-−–](?:ve|1)?\)?|neg(?:ativ\w*)?\.?|minus|минус|отр(?:иц\w*)?\.?", re.I)
_MAGNITUDES = lazy(
    r"\b(?:absolute values?|magnitudes?|unsigned|по модулю|без знака|betr[aä]g|absolutwert"
    r"|(?:red|bracket\w*|parenthes\w+) .{0,20}negativ|negativ.{0,20}(?:\bred\b|bracket))",
    re.I,
)
_END_FORCES = lazy(r"\b(?:beam|member|element|frame) (?:end|joint) forces", re.I)
_AT_ENDS = (("L/C", "node"), ("Load", "jt"))
# Headings that only programs write which take tension as positive.
_EXPORTS = (
    *("P V2", "P M2", "P M3", "P M33", "M2 M3", "Qy Qz", "My Qz", "Mk Qz", "MT Vz", "Shear-z"),
    *("dx Vz", "dx My", "Vy Vz Mx", "Nx Vz", "Myy"),
)


def refuse_other_signs(
    grid: Grid,
    given: Mapping[str, Heading],
    left: Collection[Heading],
    labels: Collection[Heading],
    forces: Forces,
    owners: Ints,
) -> None:
    """`given` are the headings of the loads, `left` those unread, and `labels` name the rows."""
    for other in (*left, *grid.notes) if given else ():
        if _holds_signs(grid, other):
            message = "it gives signs, and nothing reads it. Put them before the numbers, or list"
            grid.fault(None, other, f"{message} it in forces.ignore.")
    if any(key[0] == "M" and not key.endswith(("_top", "_bottom")) for key in given):
        _refuse_end_forces(grid)
    if "N" in given:
        _ask_for_convention(grid, given, forces)
    for key, heading in given.items():
        turned = key in forces.reverse or (key == "N" and bool(forces.tension_positive))
        sense = SENSES.get(key)
        if not turned and (message := _contradiction(grid, heading, sense)):
            grid.fault(None, heading, message)
        if sense is None:
            continue
        if turned and (message := _needless_reversal(grid, heading, sense)):
            grid.fault(None, heading, message)
        for other in (*left, *grid.notes, *labels):
            rows, marks = _contradicted(grid, heading, other, sense, turned=turned)
            if len(rows) and (other in labels or all(re.match(CANTILEVER, m, re.I) for m in marks)):
                rows = rows[~_may_be_least(numbers(grid, heading) * (1 - 2 * turned), owners)[rows]]
            if len(rows):
                message = f"it would count as {sense.usual}, but the column {other.text!r} says"
                grid.fault(rows, heading, f"{message} {min(marks)!r}. Mend its sign, or that word.")


def refuse_unsigned_uplift(
    grid: Grid, given: Mapping[str, Heading], cases: Heading, forces: Forces
) -> None:
    """Refuse a load that has no sign, and would press down in a load case such as uplift."""
    lifting = test(grid.words(cases), is_upwards)
    turned = {*forces.reverse, *(["N"] if forces.tension_positive else [])}
    for key in sorted({"N", "w", "q"} & given.keys() - turned):
        values = numbers(grid, given[key])
        if values.min() >= 0 and len(rows := np.flatnonzero(lifting & (values > 0))):
            message = "it would act downwards, despite its load case. Give it a minus sign."
            grid.fault(rows, given[key], message)


def _refuse_end_forces(grid: Grid) -> None:
    """Refuse the forces on a member's ends, whose signs mean the opposite at its second end."""
    message = "whose sign has another meaning at each end. Export the forces in its sections"
    for text in filter(_END_FORCES.search, grid.around.texts):
        mend = "or if they are those, list its first words in forces.ignore."
        grid.fault(None, None, f"{shorten(text)} are forces on a member's ends, {message}, {mend}")
    names = {fold(heading.name): heading for heading in grid.all_headings}
    for case, node in _AT_ENDS:
        if fold(case) in names and node in names:
            said = f"beside {case}, it marks the forces on a member's ends, {message}"
            grid.fault(None, names[node], f"{said}, or if they are those, rename it.")


def _ask_for_convention(grid: Grid, given: Mapping[str, Heading], forces: Forces) -> None:
    """Under headings that are not tiebar's own, the sign of N is another program's."""
    heading, names = given["N"], {fold(each.name) for each in grid.all_headings}
    stated = forces.tension_positive is not None or "N" in forces.reverse
    if stated or not numbers(grid, heading).any():
        return
    mend = "Set forces.tension_positive to true, or to false if compression is positive"
    if any(names.issuperset(map(fold, known.split())) for known in _EXPORTS):
        message = "programs that write these headings take tension as positive."
        grid.fault(None, heading, f"{message} {mend} here.")
    elif forces.strict:
        grid.fault(None, heading, f"its sign is not stated, and forces.strict is set. {mend}.")
    elif given.keys() & forces.columns.keys():
        grid.warn(f"{grid.path.name}: {heading.text!r} is taken as positive in compression. {mend}")


def _holds_signs(grid: Grid, heading: Heading) -> bool:
    """Tell a column of signs from one in which a dash stands for nothing."""
    cells = grid.distinct(heading)
    if _OF_SIGNS.search(heading.text) or "+" in cells:
        return any(_MINUS_ALONE.fullmatch(as_text(cell)) for cell in cells)
    return False


def _may_be_least(values: Floats, owners: Ints) -> Bools:
    """Among signed numbers, a member's most hogging may be a small sagging moment."""
    most = greatest(owners, values)
    signed = values < -TRACE * most
    return np.asarray(anywhere(owners, signed) | ((values <= most / 2) & signed.any()))


def _has_both_signs(grid: Grid, heading: Heading) -> bool:
    values = numbers(grid, heading)
    return bool(values.min() < 0 < values.max())


def _is_fixed_end(grid: Grid, heading: Heading, other: Heading, word: str) -> bool:
    """Tell the name of a support whose moment is too great to be the sagging beside a pin."""
    if not is_support(word):
        return False
    sizes = np.abs(numbers(grid, heading))
    there = test(grid.glance(other), lambda cell: isinstance(cell, str) and is_support(cell))
    return bool(sizes[there].max() > sizes[~there].max(initial=0) / 3)


def _contradiction(grid: Grid, heading: Heading, sense: Sense | None) -> str:
    texts = {units.tidy(text[:1000]): text for text in grid.around.texts}
    own = [units.tidy(text) for text in (heading.text, heading.unit)]
    formats = grid.around.formats_of(heading)
    shown = [each.code for each in formats if each.negates or _marks_minus(each.positive, sense)]
    opposite = [line for line in (*own, *texts) if sense and sense.is_opposite(line)]
    headed = any(_MINUS.search(text) or (sense and sense.is_minus(text)) for text in own)
    said = [t for t in texts if sense and sense.is_minus(t)]
    if sense and _ABSOLUTE.search(heading.text):
        texts[heading.text] = heading.text
        said.append(heading.text)
    texts |= {text: text for note in grid.notes for text in phrases(grid.distinct(note))}
    said += [t for t in texts if sense and _MAGNITUDES.search(t)]
    if not (shown or opposite or headed or said):
        return ""
    values, key = numbers(grid, heading), sense.key if sense else BENDING.key
    if not values.any():
        return ""
    if shown:
        return (
            f"its number format, {shown[0]}, shows the other sign than the cells hold. {key}, or "
            "give it a plain format."
        )
    if sense and opposite:
        return (
            f"the table says {shorten(opposite[0])}, but tiebar takes {sense.usual} as positive. "
            f"{key}, or mend the text."
        )
    if headed and -values.min() < values.max():
        return (
            "its heading means a minus sign, and its greatest number has none. Give the numbers "
            "their signs, or list it in forces.reverse."
        )
    if values.min() < 0:
        return ""
    assert sense is not None
    return (
        f"the table says {shorten(texts[said[0]])}, but no number has a minus sign, so all would "
        f"count as {sense.usual}. Give them their signs. If they are right, remove the text or "
        "list its first words in forces.ignore."
    )


def _needless_reversal(grid: Grid, heading: Heading, sense: Sense) -> str:
    lines = [units.tidy(text[:1000]) for text in (heading.text, heading.unit, *grid.around.texts)]
    # A text that states both ways, such as that of a program and of the table, decides nothing.
    if any(map(sense.is_opposite, lines)) or not numbers(grid, heading).any():
        return ""
    for line in lines:
        if sense.is_opposite(line, turned=True):
            return (
                f"the table says {shorten(line)}, as tiebar does, but the case reverses its sign. "
                "Remove that from [forces], or mend the text."
            )
    return ""


def _marks_minus(text: str, sense: Sense | None) -> bool:
    return sense is not None and (text.upper() == sense.letters[1] or sense.is_minus(text))


def _contradicted(
    grid: Grid, heading: Heading, other: Heading, sense: Sense, *, turned: bool
) -> tuple[Ints, set[str]]:
    """Give the rows in which a word, such as Tension or T, is at odds with the number."""
    words = phrases(grid.distinct(other))
    pair = set(sense.letters)
    lettered = pair in ({word.upper() for word in words}, set(re.findall(r"\w", other.text)))
    marks = {w for w in words if _marks_minus(w, sense) and (len(w) > 1 or lettered)}
    if fold(other.name) in ("combination", "case"):  # uplift need not outweigh the dead load
        marks = {mark for mark in marks if "uplift" not in mark.casefold()}
    if sense is BENDING and _OF_FACES.search(other.text):
        marks |= set(filter(_TOP.fullmatch, words))
    if sense is BENDING:
        ends = {
            word
            for word in words
            if _NEGATIVE.fullmatch(word) or _is_fixed_end(grid, heading, other, word)
        }
        if ends and not _has_both_signs(grid, heading):
            marks |= ends
    # A longer note, such as "see the tension piles", may be about anything.
    if not (marks := {mark for mark in marks if len(re.findall(r"[^\W\d]{2,}", mark)) <= 3}):
        return np.zeros(0, dtype=np.intp), marks
    sign = -1 if turned else 1
    positive = test(grid.glance(heading), lambda cell: isinstance(cell, float) and sign * cell > 0)
    marked = {cell for mark in marks for cell in words[mark]}
    return np.flatnonzero(positive & test(grid.glance(other), marked.__contains__)), marks
