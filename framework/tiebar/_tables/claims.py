"""Free text that gives a member's fields other values, such as a note `h = 400` or `3x16`.

The names and the values are those that the member's own kind reads, so a plugin's count too.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Sequence
from functools import cache, partial, reduce

import numpy as np

from tiebar._errors import shorten
from tiebar._input import units
from tiebar._input.batch import Batch
from tiebar._input.readers import Choice, Designation, chosen_words
from tiebar._input.schema import Column
from tiebar._tables.captions import Heading, as_text
from tiebar._tables.descriptions import Field, Fields, as_word, field_at, members_of
from tiebar._tables.grid import Grid
from tiebar._tables.patterns import lazy
from tiebar._tables.strays import phrases
from tiebar._types import Bools, Ints

_WORD = lazy(r"[^\W\d][\w.]*")
_VALUE = lazy(
    r"(?P<sign> ?[=:] ?| (?:is |of |now |only |(?:reduced |changed |increased )?to )*)"
    r"(?:(?P<number>\d+(?:[.,]\d+)?)(?![\w./]*\d) ?(?P<unit>[^\s\d,;.()]+2?)?"
    r"|(?P<word>[\w/Ø⌀×-]+))",
    re.I,
)
# Neither a part of a decimal, nor the sides of a bay in metres.
_TOKEN = lazy(r"(?<![\w/])(?<!\d[.,])[\wØ⌀×]++(?:/\d+)?+(?![.,]\d+ ?[mм]?\b(?![xх×])| ?[mм]\b)")
_SPACING = lazy(
    r"(?:@|(?<=\d )c/c|(?<=[HTØ]\d )at|(?<=[HTØ]\d\d )at|(?:link|stirrup)s? (?:\S+ )?at"
    r"|(?:\b[HT]|Ø)(?:[68]|1[026])[-/](?=\d\d[05]\b)) ?(\d{2,3})\b(?![.,]\d| ?(?:%|cm|kN))",
    re.I,
)
_NAME_AFTER = lazy(r" ([^\W\d]+)\b(?![ :=]*\S*\d)")
_IN_CELLS = lazy(
    r"(?<=[^\W\d])(?: ?[\[(](?P<before>\w+)[\])])?(?:(?:,? ?[=:])?,|(?(before) ?[=:]|(?!))) "
    r"(?P<number>\d+(?:[.,]\d+)?)(?:,? (?P<after>[^\W\d]\w*))?(?=$|, )"
)
"""A value in the cell after its name, or after its unit: `h [mm], 400` or `h =, 400, mm`."""
_COUNTED = lazy(r"(?<=\b\d)-(?=[HTØ]\d)")
_GRADE_AFTER_SIZE = lazy(r"\d[xх×]\d{3,4}[ _-]?([CС]\d\d(?:[/_]\d\d)?)(?!\d)", re.I)
_PLAN = lazy(r"\b(?:grid|bays?|panels?|сетка|ячейка)\b", re.I)
_ELEMENTS = {
    name: lazy(rf"\b(?:{name}s?|{russian}\w*)\b", re.I)
    for name, russian in (
        *(("beam", "балк"), ("column", "колонн"), ("slab", "плит"), ("wall", "стен")),
        *(("footing", "фундамент"), ("pile", "сва[ия]")),
    )
}
# What is hardly the mark of a member or a grid line. Two long numbers are a section's sides.
_TELLING = lazy(r"(?!\d\d+[xх×]\d\d+$)\D?\d+\D\d+|\D\d{3}\D|\D\D\d", re.I)
_MOST_WORDS, _LEAST_SIZE = 3, 100

Claim = tuple[tuple[Field, ...], float | str]
"""A value, and the fields of which one should have it."""


def refuse_claims(
    grid: Grid, others: Collection[Heading], batches: Sequence[Batch], owners: Ints
) -> None:
    """`others` are the columns to screen, and `owners` holds the number of each row's member."""
    kinds = {batch.kind.name: batch.kind for batch in batches}
    claims = {name: cache(partial(_claims, Fields(kind))) for name, kind in kinds.items()}
    for heading in others:
        wordings = phrases(grid.distinct(heading))
        for name, read in claims.items():
            telling = {cell for first, alike in wordings.items() if read(first) for cell in alike}
            own = [batch for batch in batches if batch.kind.name == name]
            for batch in own if telling else ():
                rows, members = members_of(batch, owners)
                column = grid.glance(heading).take(rows)
                said = [
                    read(cell) if cell in telling and not is_of_neighbour(cell, batch) else ()
                    for cell in column.distinct
                ]
                for fields, differs in _compared(said, column.index, batch, members):
                    if differs.any():
                        text = as_text(column.distinct[column.index[differs][0]])
                        mend = "start this heading with #"
                        grid.fault(rows[differs], heading, _message(text, fields, mend))
    # A title may speak of any of the members.
    for text in grid.around.texts:
        verdicts: dict[Claim, list[bool]] = {}
        for batch in batches:
            members = np.arange(batch.size)
            for claim in () if is_of_neighbour(text, batch) else claims[batch.kind.name](text):
                ((_, differs),) = _compared([[claim]], np.zeros_like(members), batch, members)
                verdicts.setdefault(claim, []).append(bool(differs.all()))
        for fields, _ in (claim for claim, own in verdicts.items() if all(own)):
            grid.fault(None, None, _message(text, fields, "list its first words in forces.ignore"))


def _message(text: str, fields: Sequence[Field], mend: str) -> str:
    names = " or ".join(dict.fromkeys(f"`{field.name}`" for field in fields))
    return (
        f"the text {shorten(text)} is not read, and the member has another value of {names}, or "
        f"none. Mend the member. If the text changes nothing, {mend}."
    )


def _compared(
    said: Sequence[Sequence[Claim]], index: Ints, batch: Batch, members: Ints
) -> Iterator[tuple[tuple[Field, ...], Bools]]:
    """Yield the fields that some cells speak of, and the rows in which none has that value."""
    columns: dict[tuple[tuple[Field, ...], int], list[float | str]] = {}
    for cell, own in enumerate(said):
        for place, (fields, value) in enumerate(own):
            columns.setdefault((fields, place), [""] * len(said))[cell] = value
    for (fields, _), cells in columns.items():
        each = (field.differs(Column(cells, index), batch.spec, members) for field in fields)
        # The spacing of bars that the member is checked without can do it no harm.
        idle = all(
            f.path.endswith("spacing") and field_at(batch.spec, f.path) is None for f in fields
        )
        yield fields, reduce(np.logical_and, each) & (not idle)


def _claims(fields: Fields, text: str) -> list[Claim]:
    line = _IN_CELLS.sub(_in_words, _COUNTED.sub("", units.tidy(text[:1000])))
    spacings = tuple(field for path, field in fields.all.items() if path.endswith("spacing"))
    spaced = [(spacings, float(size)) for size in _SPACING.findall(line) if spacings]
    concrete = fields.called("concrete")
    graded = [((concrete,), grade) for grade in _GRADE_AFTER_SIZE.findall(line) if concrete]
    return [*_named(fields, line), *_unnamed(fields, line), *spaced, *graded]


def _in_words(match: re.Match[str]) -> str:
    units_given = (unit for unit in (match["before"], match["after"]) if units.is_unit(unit or "?"))
    unit = next(units_given, "")
    rest = f", {match['after']}" if match["after"] and match["after"] != unit else ""
    return f" {'=' if '=' in match[0] else 'is'} {match['number']} {unit}".rstrip() + rest


def is_of_neighbour(text: str, batch: Batch) -> bool:
    """Tell a text that opens with another sort of member, as "slab h = 200" does beside a beam."""
    own = {*batch.kind.name.split("-"), *chosen_words(batch.spec)}
    opens = any(words.match(text) for name, words in _ELEMENTS.items() if name not in own)
    return opens and not any(_ELEMENTS[name].search(text) for name in own & _ELEMENTS.keys())


def _named(fields: Fields, line: str) -> Iterator[Claim]:
    words = list(_WORD.finditer(line))
    for last, word in enumerate(words):
        if not (value := _VALUE.match(line, word.end())):
            continue
        starts = (other.start() for other in words[max(last + 1 - _MOST_WORDS, 0) : last + 1])
        field = next(filter(None, (fields.called(line[at : word.end()]) for at in starts)), None)
        # With no sign between them, "B 12" is a mark and "span 2" counts the spans.
        stated = value["sign"].strip() == "=" or (len(word[0]) > 1 and ":" in value["sign"])
        if field is None or not (stated or len(word[0]) > 1 or value["sign"].strip(" :")):
            continue
        if value["word"]:
            yield (field,), value["word"]
        elif units.is_unit(value["unit"] or "?"):
            yield (field,), f"{value['number'].replace(',', '.')} {value['unit']}"
        elif (number := float(value["number"].replace(",", "."))) >= _LEAST_SIZE or stated:
            yield (field,), number


def _unnamed(fields: Fields, line: str) -> Iterator[Claim]:
    """Yield the designations, such as bars or a grade, that no name of a field leads."""
    for token in _TOKEN.finditer(line):
        if not _TELLING.fullmatch(token[0]) or (_PLAN.search(line) and token[0][0].isdigit()):
            continue
        worded = (f for f in fields.all.values() if isinstance(f.reader, Choice | Designation))
        own = tuple(field for field in worded if as_word(token[0], field.reader) is not None)
        # A name after it, as in "3x16 bottom", is its own unless another value follows that.
        after = _NAME_AFTER.match(line, token.end())
        if after and (named := fields.called(after[1])) in own:
            own = tuple(field for field in own if named and field.name == named.name)
        if own:
            yield own, token[0]
