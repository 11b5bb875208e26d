import contextlib
import functools
import gc
import io
import json
import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import settings

from spectaq.cli import main
from spectaq.support.machine import RARE_SWEEPS
from spectaq.support.workers import Workers

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")

gc.set_threshold(RARE_SWEEPS)

ROOT = Path(__file__).parent.parent
REFERENCE = json.loads((ROOT / "tests/data/reference.json").read_text())


def strict_approx(expected, rel=None, abs=None, nan_ok=False, *, approx=pytest.approx):
    """`pytest.approx` without its hidden absolute tolerance of 1e-12, which lets any rate below that pass."""
    if abs is None:
        return approx(expected, rel=1e-6 if rel is None else rel, abs=0, nan_ok=nan_ok)
    size = np.abs(list(expected.values()) if isinstance(expected, dict) else expected).max()
    assert not 0 < size <= abs, f"abs={abs} would accept 0 for {expected}"
    return approx(expected, rel=rel, abs=abs, nan_ok=nan_ok)


def strict_all(conditions):
    """`all`, which fails when there is nothing to test."""
    conditions = iter(conditions)
    for first in conditions:
        return bool(first) and all(conditions)
    pytest.fail("all() was given nothing, so it could not fail")


pytest.approx = strict_approx


def pytest_itemcollected(item):
    item.module.all = strict_all


def pytest_generate_tests(metafunc):
    """A test that takes `reference_<key>` runs once for each row of that key."""
    for key, rows in REFERENCE.items():
        if f"reference_{key}" in metafunc.fixturenames:
            names = [
                " ".join(map(str, [row.get("name", n), *list(row.get("setup", ()))[4:]])) for n, row in enumerate(rows)
            ]
            metafunc.parametrize(f"reference_{key}", rows, ids=names)


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def reference():
    return REFERENCE


@pytest.fixture(scope="session")
def program():
    """Find a system program. Without it a test skips, except in CI, where `.ci/run` has installed it."""

    def find(name):
        if path := shutil.which(name):
            return path
        if os.environ.get("CI"):
            pytest.fail(f"{name} is missing, and CI must run this test")
        pytest.skip(f"{name} is not installed")

    return find


def run_in_this_process(words, folder):
    """A command, without the second or two that a new interpreter takes over its imports."""
    stdout, stderr = io.StringIO(), io.StringIO()
    with pytest.MonkeyPatch.context() as patch, contextlib.redirect_stdout(stdout), contextlib.redirect_stderr(stderr):
        patch.chdir(folder)
        patch.setattr(sys, "argv", ["spectaq", *words])
        patch.setattr(sys, "excepthook", sys.excepthook)  # Typer replaces it
        with pytest.raises(SystemExit) as ended:
            main()
    return subprocess.CompletedProcess(words, ended.value.code, stdout.getvalue(), stderr.getvalue())


@pytest.fixture
def spectaq(tmp_path):
    """Run the command in an empty folder. Given `env`, even an empty one, it gets a process of its own."""

    def run(*words, status=0, env=None):
        words = list(map(str, words))
        if env is None:
            done = run_in_this_process(words, tmp_path)
        else:
            command = [sys.executable, "-m", "spectaq.cli", *words]
            done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, env=os.environ | env)
        assert "Traceback" not in done.stderr, done.stderr
        assert done.returncode == status, done.stderr
        return done

    return run


@pytest.fixture(scope="session")
def printed_json(tmp_path_factory):
    """What a command line prints with --json. It runs once, in this process; {root} and {out} stand for folders."""

    @functools.cache
    def run(line):
        folders = {"root": ROOT, "out": tmp_path_factory.mktemp("out")}
        done = run_in_this_process([*(word.format(**folders) for word in shlex.split(line)), "--json"], folders["out"])
        assert done.returncode == 0, done.stderr
        return done.stdout

    return lambda line: json.loads(run(line))


@pytest.fixture(scope="session")
def decided():
    """The result of a claim, by its id, decided once.

    The tests that need it, or any slow derivation, are in the xdist group "derivations", and so share one process.
    """
    from spectaq.derivations.claims import CLAIMS
    from spectaq.derivations.statements.result import decide

    return functools.cache(lambda claim_id: decide(CLAIMS[claim_id]))


@pytest.fixture
def one_worker(monkeypatch):
    """Let every pool use the worker process that is kept, and not start its own, where the pool is not under test."""
    start = Workers.__init__
    monkeypatch.setattr(Workers, "__init__", lambda pool, size, keep=False: start(pool, 1, keep=True))


@pytest.fixture(scope="session")
def key_paths():
    """Every key in a JSON value, as `best.setup.K` or `claims[].id`."""

    def paths(value, at=""):
        if isinstance(value, list):
            return {path for each in value for path in paths(each, f"{at}[]")}
        if isinstance(value, dict):
            inner = {f"{at}.{key}".lstrip("."): each for key, each in value.items()}
            return {*inner, *(path for key, each in inner.items() for path in paths(each, key))}
        return set()

    return paths


@pytest.fixture(scope="session")
def compile_latex(program):
    """Compile a document, and require that nothing is missing or runs off the page."""

    def run(path):
        for _ in range(2):
            command = [program("pdflatex"), "-interaction=nonstopmode", "-halt-on-error", path.name]
            done = subprocess.run(command, cwd=path.parent, capture_output=True, text=True, errors="replace")
            assert done.returncode == 0, done.stdout[-2000:]
        log = path.with_suffix(".log").read_text(errors="replace")
        assert [line for line in log.splitlines() if line.startswith(("Overfull", "Missing character"))] == []

    return run
