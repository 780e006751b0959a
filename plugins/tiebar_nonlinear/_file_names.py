"""Finding in a script, or in an argument, all that may be the name of a file."""

from __future__ import annotations

import codecs
import io
import os
import re
from collections.abc import Iterator
from itertools import accumulate
from typing import BinaryIO

_WHOLE = 2**21
"""Of a longer text, as of a mesh, only the lines that may hold a name are searched."""
_TELLING = re.compile(r"[/\\.][^\W\d]{2}|[^\W\d][/\\]|import|include", re.I)
_PIECE = re.compile(r"""[^\s"'=,;()<>|&@\[\]{}]+""")
_QUOTED = re.compile(r""""([^"\n]{1,500})"|'([^'\n]{1,500})'""")
_SPACED = re.compile(r"""(?:\b[A-Za-z]:|\.\.|(?<![\w.)\]]))[/\\][^\s/][^\n"';<>|{}]{0,300}""")
_ESCAPE = re.compile(r"\\u(?!0000)([0-9a-c][0-9a-f]{3})")
_IMPORT = re.compile(r"(?:^|[;:])[ \t]*(?:from +([\w.]+) +)?import +(\([^)]*\)|[^\n;]*)", re.M)
_BY_NAME = re.compile(r"(?:-m|import_module|__import__|run_module)(?=\W+([\w.]+))")
_EXPORTED = re.compile(r"__all__\W*([^\])]*)")
_MODULES = (".py", "/__init__.py", "/__main__.py")
_JOB = re.compile(r"(?:\b(?:job|input|inp)[ \t]*=|(?<!\w)-[ij]\b)(?=\W*([\w-]+))", re.I)
_UPWARDS = re.compile(r"""["']\.\.["'/]|parent\.parent|parents\[|pardir|dirname\([\w.]*dirname""")
_QUOTING = re.compile(r"""\\(?= )|(?<=/)["'](?=\w)|(?<=\w)["'](?=/)""")
"""What a shell takes out of a path."""
_CODE_PAGES = ("cp1250", "cp1251", "cp1252")
_WITHIN = re.compile(r"(?:\?|(?<=\.zip)[/\\]).*")
"""The query of a URI, or a path within an archive."""
_DECKS = (".inp", ".dat", ".tcl", ".py")
"""A program may add these to the name of a job."""


def text_of(file: BinaryIO) -> str:
    """Give the text to search. A binary file has none."""
    start, size = file.read(1000), file.seek(0, os.SEEK_END)
    wide = start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    if b"\0" in start and not wide:
        return ""
    file.seek(0)
    reading = ("utf-16", "replace") if wide else ("utf-8-sig", "surrogateescape")
    with io.TextIOWrapper(file, *reading) as lines:
        text = lines.read() if size <= _WHOLE else "".join(filter(_TELLING.search, lines))
    if re.search("[\udc80-\udcff]", text):  # It is not UTF-8, so it may be in any code page.
        content = text.encode("utf-8", "surrogateescape")
        text = "\n".join([text, *(content.decode(page, "replace") for page in _CODE_PAGES)])
    return re.sub(r"(?m)^#!.*", "", text)


def names_in(text: str) -> set[str]:
    parts = {*_PIECE.findall(text), *(one or two for one, two in _QUOTED.findall(text))}
    if len(text) < 1000:
        parts |= {text, text.partition("=")[2], text.removeprefix("@")}
    # An option may be joined to its path, as in -i../model.py or in:/models/wall.py.
    parts |= {re.sub(r"^(?:-+\w+:?|\w{2,}:)(?=[./\\])", "", part) for part in parts}
    # A shell's variable may hold the folder, as in $LIB/model.py.
    parts |= {re.sub(r"^(?:\$\w+|%\w+%)(?=[/\\])", "", part) for part in parts}
    return {part for part in parts if "\0" not in part and re.search(r"[^\W\deE]|[/\\]", part)}


def paths_in(text: str) -> set[str]:
    """List the names in a script, and what they may stand for once a program has read them."""
    names = names_in(text.replace('\\"', '"'))  # as in a notebook
    names |= {_WITHIN.sub("", name) for name in names}
    names |= {_ESCAPE.sub(lambda match: chr(int(match[1], 16)), name) for name in names}
    # With no quotes around it, a path may end at any space, comma or bracket.
    for rest in _SPACED.findall(_QUOTING.sub("", text).replace("&amp;", "&").replace("\0", "\n")):
        names |= {*accumulate(re.split("(?=[ ,)`])", rest))}
    names |= {part for name in names for part in name.split(":") if "/" in part}
    stems = {*_JOB.findall(text), *(name for name in names if re.search(r"[/\\][\w-]+$", name))}
    names |= {stem + end for stem in stems for end in _DECKS}
    if home := os.environ.get("HOME"):
        names |= {home + rest for rest in re.findall(r"(?:~|\$\{?HOME}?)(/[^\s\"';&|)]+)", text)}
    return names


def looks_upwards(text: str) -> bool:
    """Tell a script that may work from the folder above its own."""
    return bool(_UPWARDS.search(text))


def modules_in(text: str) -> Iterator[str]:
    """List the files that the imports of a Python script may lead to."""
    text = text.replace("\\\n", " ")
    named = (*_BY_NAME.findall(text), *_EXPORTED.findall(text))
    yield "__main__.py"
    for package, names in (*_IMPORT.findall(text), *(("", each) for each in named)):
        up = "../" * max(len(package) - len(package.lstrip(".")) - 1, 0)
        for name in re.findall(r"[\w.]+", names) or [""]:
            parts = list(filter(None, f"{package}.{name}".split(".")))
            for end in range(1, len(parts) + 1):
                yield from (up + "/".join(parts[:end]) + last for last in _MODULES)
