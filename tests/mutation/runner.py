"""Runs one plugin's tests against its mutants, each in a fork of one warm pytest session.

A mutant in a function is forked after collection. One that takes effect at import is forked
before it, which is slower.
"""

import contextlib
import gc
import importlib
import json
import os
import resource
import signal
import sys
import tempfile
import time
import traceback
from collections import defaultdict
from functools import partial

import pytest

import cache
import patching
from scope import PLUGINS, ROOT, suite

TIMEOUT, IMPORT = "a timeout or a crash", "the import"
_MEMORY = 8 << 30
_STARTED = time.time()


def forked(function):
    """Give what `function(answer)` returns or answers early in a fork, or TIMEOUT if it dies."""
    with tempfile.TemporaryFile("w+") as file:

        def answer(value, sort="value"):
            json.dump({sort: value}, file)
            file.flush()
            os._exit(0)

        if not (child := os.fork()):
            try:
                answer(function(answer))
            except BaseException:
                answer(traceback.format_exc(), "error")
        os.waitpid(child, 0)
        file.seek(0)
        found = json.loads(file.read() or "{}")
    if "error" in found:
        raise RuntimeError(found["error"])
    return found.get("value", TIMEOUT)


def _last_edit():
    files = (file for sort in ("py", "toml") for file in ROOT.glob(f"[!.]*/**/*.{sort}"))
    return max(file.stat().st_mtime for file in files)


def _silence(descriptor):
    os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)


def _allow(seconds):
    """Limit processor time, so that a busy machine does not make a mutant look noticed."""
    signal.setitimer(signal.ITIMER_PROF, 3 + 5 * seconds)
    signal.setitimer(signal.ITIMER_REAL, 120 + 20 * seconds)


class Runner:
    """A pytest plugin that takes over the session at collection."""

    def __init__(self, plugin, mutants, sources, report, longest):
        self.plugin, self.mutants, self.sources, self.report = plugin, mutants, sources, report
        self.longest = longest
        self.seconds = {}
        """The duration of each test that passes on the real code."""
        self.covering = defaultdict(set)
        self.at_import = set()
        self.killers = cache.load(f"killers-{plugin}") or {}
        """The test that last noticed each mutant, with its file and line."""
        self.sound = {TIMEOUT, IMPORT}
        self.items, self.functions = {}, []
        self.failed = lambda test: None

    def run(self):
        with tempfile.TemporaryDirectory() as self.scratch:
            options = ["-p", "no:cacheprovider", "-p", "no:xdist", "-p", "no:faulthandler"]
            options += ["-s", "--tb=no", "--basetemp", f"{self.scratch}/tmp"]
            options += ["-c", str(ROOT / "pyproject.toml"), str(ROOT / "tests/plugins")]
            self.error = "pytest did not start"
            _silence(1)
            pytest.main(options, plugins=[self])
        if self.error:
            raise SystemExit(self.error)

    @pytest.hookimpl(tryfirst=True)
    def pytest_collection(self, session):
        from hypothesis import Phase, settings

        self.session = session
        phases = (Phase.explicit, Phase.generate)
        settings.register_profile("unshrunk", settings(), phases=phases, report_multiple_bugs=False)
        settings.load_profile("unshrunk")
        try:
            with contextlib.chdir(self.scratch):
                self._measure()
                self._try_all()
            self.error = None
        except Exception:
            self.error = traceback.format_exc()
        return True

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_makereport(self, item, call):
        if call.excinfo:
            self.failed(item.nodeid)

    @pytest.hookimpl(tryfirst=True)
    def pytest_collectreport(self, report):
        if report.failed:
            self.failed(IMPORT)

    def _collect(self, files):
        items = self.session.perform_collect([str(ROOT / file) for file in files])
        self.items = {item.nodeid: item for item in items}

    def _run(self, tests, before):
        items = [self.items[test] for test in tests if test in self.items]
        for item, following in zip(items, [*items[1:], None], strict=False):
            before(item.nodeid)
            item.ihook.pytest_runtest_protocol(item=item, nextitem=following)

    def _measure(self):
        """Learn which tests run which lines. Only test files that have changed are run again."""
        files = suite(self.plugin)
        shared = sorted((PLUGINS / f"tiebar_{self.plugin}").rglob("*.py"))
        for folder in sorted({ROOT / "tests", *(file.parent for file in files)}):
            shared += [p for p in sorted(folder.glob("*.py")) if not p.name.startswith("test_")]
        libraries = {}
        for file in files:
            name = "lines-" + cache.digest(file, *shared)
            if (found := cache.load(name)) is None:
                found = forked(partial(self._trace, file))
                if found["failed"]:
                    print(f"Left out, as they fail already: {found['failed']}", file=sys.stderr)
                else:
                    cache.store(name, found)
            self.seconds |= {t: s for t, s in found["seconds"].items() if s <= self.longest}
            libraries |= dict.fromkeys(found["libraries"])
            for module, line, contexts in found["lines"]:
                if "" in contexts:
                    self.at_import.add((module, line))
                # A fixture may be made once for all the tests of its file.
                tests = found["seconds"] if "fixture" in contexts else contexts
                self.covering[module, line].update(tests)
        for library in libraries:
            with contextlib.suppress(Exception):
                importlib.import_module(library)
        if any(name.startswith("tiebar_") for name in sys.modules):
            raise RuntimeError("a plugin was imported before it could be mutated")

    def _trace(self, file, answer):
        import coverage

        package = PLUGINS / f"tiebar_{self.plugin}"
        tracer = coverage.Coverage(data_file=None, config_file=False, include=f"{package}/*")
        started, stopped, failed = {}, set(), []

        class Watcher:
            @pytest.hookimpl(wrapper=True)
            def pytest_fixture_setup(self, fixturedef):
                if fixturedef.scope == "function":
                    return (yield)
                tracer.switch_context("fixture")
                try:
                    return (yield)
                finally:
                    tracer.switch_context(list(started)[-1])

            def pytest_runtest_logreport(self, report):
                if report.failed:
                    failed.append(report.nodeid)

        def before(test):
            started[test] = time.process_time() + os.times().children_user
            tracer.switch_context(test)

        self.session.config.pluginmanager.register(Watcher())
        self.failed = stopped.add
        _silence(2)
        tracer.start()
        self._collect([file])
        self._run(self.items, before)
        tracer.stop()
        times = [*started.values(), time.process_time() + os.times().children_user]
        seconds = {t: times[i + 1] - times[i] for i, t in enumerate(started) if t not in stopped}
        data = tracer.get_data()
        return {
            "failed": [file.name] if IMPORT in stopped else failed,
            "seconds": seconds,
            "lines": [
                (os.path.relpath(module, PLUGINS), line, contexts)
                for module in data.measured_files()
                for line, contexts in data.contexts_by_lineno(module).items()
            ],
            "libraries": [
                name
                for name, module in list(sys.modules.items())
                if not name.startswith(("tiebar_", "__"))
                and (path := getattr(module, "__file__", None))
                and not path.startswith((str(ROOT / "tests"), tempfile.gettempdir() + "/tmp"))
            ],
        }

    def _lines(self, mutant):
        first, last = mutant.statement
        return [(mutant.file, line) for line in range(first, last + 1)]

    def _is_early(self, mutant):
        return not mutant.in_function or not self.at_import.isdisjoint(self._lines(mutant))

    def _tests(self, mutant):
        """Put first the tests that noticed this mutant or its neighbours, and then the fastest."""
        tests = set(self.seconds)
        if not self._is_early(mutant):
            tests &= set().union(*(self.covering[line] for line in self._lines(mutant)))
        distance = {}
        for key, (test, file, line) in self.killers.items():
            if file == mutant.file and test in tests:
                away = -1 if key == mutant.key else abs(line - mutant.line)
                distance[test] = min(away, distance.get(test, away))
        near = sorted(distance, key=lambda test: (distance[test], self.seconds[test]))[:4]
        return near + sorted(tests - set(near), key=lambda test: (self.seconds[test], test))

    def _try_all(self):
        def late(answer):
            self._collect(sorted({test.split("::")[0] for test in self.seconds}))
            gc.unfreeze()  # What is frozen cannot be listed.
            self.functions = patching.live_functions()
            gc.freeze()
            for mutant in self.mutants:
                if not self._is_early(mutant):
                    self._try(mutant)
            return self.killers

        gc.freeze()
        if self.seconds:
            self.killers = forked(late)
        for mutant in self.mutants:
            if self._is_early(mutant) or not self.seconds:
                self._try(mutant)
        cache.store(f"killers-{self.plugin}", self.killers)

    def _try(self, mutant):
        tests = self._tests(mutant)
        rounds = [tests]
        if tests and not self.items:
            # Collection is the slow part, so the likeliest file goes first and alone.
            file = tests[0].split("::")[0]
            likely = [test for test in tests[:30] if test.startswith(file)]
            rounds = [likely, [test for test in tests if test not in likely]]
        killer = None
        for some in filter(None, rounds):
            if killer := forked(partial(self._attempt, mutant, some)):
                break
        if killer and killer not in self.sound:
            if forked(partial(self._attempt, None, [killer])):
                if _last_edit() > _STARTED:
                    raise RuntimeError("the checkout changed during the run. Start it again")
                print(f"Left out, as it fails when run alone: {killer}", file=sys.stderr)
                del self.seconds[killer]
                return self._try(mutant)
            self.sound.add(killer)
        if killer:
            self.killers[mutant.key] = killer, mutant.file, mutant.line
        return self.report(mutant, killer)

    def _attempt(self, mutant, tests, answer):
        """Answer with the first test that fails."""
        _silence(2)
        resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
        self.failed = answer
        _allow(5)
        if mutant:
            path, original = str(PLUGINS / mutant.file), self.sources[mutant.file]
            patching.at_import(path, mutant.apply(original))
            if self.functions:
                patching.in_place(path, original, mutant.apply(original), self.functions)
        if not self.items:
            self._collect(sorted({test.split("::")[0] for test in tests}))
        self._run(tests, lambda test: _allow(self.seconds[test]))
