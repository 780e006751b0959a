"""Each cell of the page of clauses is true: a check of the profile, or a line of every result."""

import re
import tomllib

import pytest

import tiebar
from support import REGISTRY, ROOT

LINES = (ROOT / "docs/clauses.md").read_text("utf-8").partition("\n## ")[0].splitlines()
HEAD, _, *ROWS = ([c.strip(" `") for c in row.split("|")[1:-1]] for row in LINES if row[:1] == "|")
USES = tomllib.loads((ROOT / "codes/en1992.toml").read_text("utf-8"))["uses"]


def number(clause):
    return tuple(map(int, clause.split(".")))


def spans(lines):
    for line in lines:
        for low, high in re.findall(r"(\d+(?:\.\d+)+)(?: to (\d+(?:\.\d+)+))?", line):
            yield number(low), number(high or low)


@pytest.mark.parametrize("kind", HEAD[2:])
def test_a_clause_is_checked_or_listed(kind):
    found = tiebar.check(REGISTRY._examples()[kind], registry=REGISTRY).results[0]
    listed = list(spans(found.not_checked))
    cells = [(number(row[0]), row[HEAD.index(kind)]) for row in ROWS]
    assert {cell for _, cell in cells} <= {*USES[kind], "listed", "-", "not verified"}
    assert [
        clause
        for clause, cell in cells
        if cell == "listed" and not any(a <= clause and clause[: len(b)] <= b for a, b in listed)
    ] == []
