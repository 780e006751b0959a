"""The files that a run reads where they lie, so that a stored run is known to be out of date.

They are not copied to the run's folder: scripts named by an absolute or a parent path, what those
name in turn, and the program itself.
"""

from __future__ import annotations

import contextlib
import hashlib
import io
import os
import re
import shutil
from collections.abc import Iterable, Mapping, Sequence
from itertools import islice
from pathlib import Path, PurePath
from typing import Any

import attrs

from tiebar_nonlinear._file_names import looks_upwards, modules_in, names_in, paths_in, text_of

_MOST_FILES, _MOST_FOLDERS = 2000, 200
_LOGS = ("", ".log", ".out", ".txt", ".csv")


def is_below(name: str) -> bool:
    return not PurePath(name).anchor and ".." not in PurePath(name).parts and "\0" not in name


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:  # too long to be a name
        return False


def _is_folder(path: Path) -> bool:
    try:
        return path.is_dir()
    except OSError:
        return False


def digest(path: Path, length: int | None = None) -> str:
    """Give the digest of a file, or of its start. One that is not there gives ""."""
    if not _is_file(path):
        return ""
    found = hashlib.sha256()
    try:
        left = path.stat().st_size if length is None else length
        with path.open("rb") as file:
            while left and (chunk := file.read(min(left, 2**20))):
                found.update(chunk)
                left -= len(chunk)
    except OSError:  # a program that may be run and not read
        return f"unreadable, of {path.stat().st_mtime_ns}"
    return found.hexdigest()


@attrs.frozen
class _State:
    digest: str
    size: int


@attrs.frozen
class Snapshot:
    """The outside files of one run, as they were before it."""

    states: Mapping[str, _State]
    named: frozenset[str]
    """Those that the case file names."""
    inputs: frozenset[str]
    """Those under `files`. None of them is a log, even if the run adds to it."""

    def record(self) -> dict[str, Any]:
        """Describe the files as they were before a run, which has now ended."""
        written = sorted(name for name in self.states if self._was_written(name))
        return {"reads": self._digests(written), "writes": written}

    def _digests(self, written: Sequence[str]) -> dict[str, str]:
        found = {name: state.digest for name, state in self.states.items()}
        return {name: value for name, value in found.items() if value and name not in written}

    def _was_written(self, name: str) -> bool:
        """Tell a log from a model that was edited meanwhile, which must be run again."""
        path, before = Path(name), self.states[name]
        if not before.digest:
            return _is_file(path)
        if name in self.inputs or not _may_be_log(path) or digest(path) == before.digest:
            return False
        return path.suffix in (".log", ".out") or digest(path, before.size) == before.digest

    def holds(self, record: Mapping[str, Any], store: Path) -> bool:
        """Tell whether a stored run was made with the files as they are."""
        if "reads" in record:
            return bool(record["reads"] == self._digests(record["writes"]))
        # A record that does not say is good only if its command names no outside model.
        if not (named := list(filter(_is_file, map(Path, self.named)))):
            return True
        last = max(path.stat().st_mtime for path in store.glob("*.json"))
        return all(_may_be_log(path) and path.stat().st_mtime <= last for path in named)


class Outside:
    """The state of the outside files before a set of runs."""

    def __init__(self, store: Path) -> None:
        self._folder, self._store = store.parent.resolve(), store.resolve()
        self._states: dict[Path, _State] = {}
        self._reached: dict[Path | bytes, set[Path]] = {}
        self._relative: dict[Path | bytes, set[str]] = {}
        self._folders: dict[Path | bytes, set[Path]] = {}
        self._listings: dict[Path, set[str]] = {}

    def _from_run(self, name: str) -> Path:
        # The run's own folder does not exist yet.
        return Path(name if PurePath(name).anchor else os.path.normpath(self._store / "run" / name))

    def anchored(self, word: str) -> str:
        """Make a parent path absolute where it leads to a file from the case's folder alone."""
        for name in sorted(names_in(word), key=len, reverse=True):
            path = self._folder / name
            if name.startswith("..") and _is_file(path) and not _is_file(self._from_run(name)):
                literal = str(path.resolve()).replace("\\", "\\\\")
                word = re.sub(rf"(?<![./\\]){re.escape(name)}", literal, word)
        return word

    def snapshot(
        self, arguments: Sequence[str], copied: Mapping[str, bytes], listed: Iterable[str]
    ) -> Snapshot:
        names = {name for word in arguments for name in names_in(word) if not is_below(name)}
        inputs = {self._folder / name for name in listed}
        named = {*map(self._from_run, names), *inputs}
        paths, bare = set(named), PurePath(arguments[0]).name == arguments[0]
        if bare and "\0" not in arguments[0] and (program := shutil.which(arguments[0])):
            paths.add(Path(program).absolute())
        line = " ".join(f'"{word}"\n{word}' for word in arguments).encode()
        for content in (line, *copied.values()):
            paths |= self._reach(content)
        new = set(paths)
        while True:
            self._follow(paths, new)
            new = self._in_folders([line, *copied.values(), *paths]) - paths
            if not new or len(paths) >= _MOST_FILES:
                states = {str(path): self._states[path] for path in sorted(paths)}
                return Snapshot(states, frozenset(map(str, named)), frozenset(map(str, inputs)))
            named |= new
            paths |= new

    def _follow(self, paths: set[Path], start: Iterable[Path]) -> None:
        """Note the state of some files, and add to `paths` all that they lead to."""
        waiting = list(start)
        while waiting:
            path = waiting.pop()
            if path not in self._states:
                size = path.stat().st_size if _is_file(path) else 0
                self._states[path] = _State(digest(path), size)
            # What a log mentions is no input.
            text = self._states[path].size and path.suffix not in (".log", ".out")
            if text and len(paths) < _MOST_FILES:
                new = self._reach(path) - paths
                paths |= new
                waiting += new

    def _in_folders(self, scripts: Sequence[Path | bytes]) -> set[Path]:
        """Find the files that relative names lead to from any folder that a run may change to."""
        names = set[str]().union(*(self._relative.get(script, ()) for script in scripts))
        folders = sorted(set[Path]().union(*(self._folders.get(script, ()) for script in scripts)))
        by_start: dict[str, list[str]] = {}
        for name in names:
            start = re.split(r"[/\\]", name.removeprefix("./"))[0]
            by_start.setdefault(start.casefold(), []).append(name)
        found = set()
        for folder in islice(folders, _MOST_FOLDERS):  # the list grows on the way
            for start in sorted(by_start.keys() & self._listing(folder)):
                for path in (Path(os.path.normpath(folder / name)) for name in by_start[start]):
                    if _is_file(path):
                        found.add(path)
                    elif start != ".." and path not in folders and _is_folder(path):
                        folders.append(path)
        return found

    def _listing(self, folder: Path) -> set[str]:
        if folder not in self._listings:
            self._listings[folder] = {".."}
            with contextlib.suppress(OSError):
                self._listings[folder] |= {each.name.casefold() for each in folder.iterdir()}
        return self._listings[folder]

    def _reach(self, script: Path | bytes) -> set[Path]:
        """Find the files that a script names or imports: an outside one, or the text of a copy."""
        if script not in self._reached:
            self._reached[script] = set()
            with contextlib.suppress(OSError):
                with script.open("rb") if isinstance(script, Path) else io.BytesIO(script) as file:
                    found = self._mentioned(script, text_of(file))
                self._reached[script] = {Path(os.path.normpath(p)) for p in found if _is_file(p)}
        return self._reached[script]

    def _mentioned(self, script: Path | bytes, text: str) -> set[Path]:
        names, modules = paths_in(text), set(modules_in(text))
        found = {self._from_run(name) for name in names if not is_below(name)}
        places = {Path(os.path.normpath(path)) for path in found}
        if isinstance(script, Path):
            folder = script.resolve().parent
            found |= {folder / name.lstrip("/\\") for name in (*names, *modules) if "." in name}
            if script.suffix == ".py":
                places |= {folder, folder.parent} if looks_upwards(text) else {folder}
                places |= {Path(os.path.normpath(folder / n)) for n in names if n.startswith("../")}
        # A script may join "/data.txt" to a folder that it is given, or import from there.
        self._relative[script] = {name.lstrip("/\\") for name in names} | modules
        # A lone slash is a division, and two dots lead to the stored runs.
        self._folders[script] = {
            path for path in places if path.name and path != self._store and _is_folder(path)
        }
        return found


def _may_be_log(path: Path) -> bool:
    runs = os.name == "posix" and os.access(path, os.X_OK)
    return path.suffix.lower() in _LOGS and not runs and _is_file(path)
