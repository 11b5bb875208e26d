"""The code in the README and the manual runs, each page in an empty folder, and prints what the page shows.

| Block | What happens |
|---|---|
| `sh` | each line runs, and must succeed |
| `console` | each `$` line runs, and must print what follows it. A failure needs `$ echo $?` next |
| `python`, `pycon` | it runs; `pycon` as a doctest |
| `toml file=NAME` and the like | it is saved under that name |

A line of `...` stands for output that is left out. `make tutorials` rewrites the output that no longer matches, and the
pictures.
"""

import doctest
import os
import re
import shlex
import shutil
from decimal import Decimal
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
FRAGMENTS = ROOT / "docs/architecture.md"  # its recipes have a test of their own
REWRITE = bool(os.environ.get("REWRITE_PAGES"))

BLOCK = re.compile(r"(?ms)^```(\w*)(?: file=(\S+))?\n(.*?)^```$")
NUMBER = re.compile(r"(\d+(?:\.\d+)?(?:e[-+]?\d+)?)")
IN_DOUBLES = ("rate", "coherence", "budget", "sweep", "controller", "fit", "export")  # their last digits may vary


def same_line(shown, printed, exact):
    """Unless `exact`, a number may be off by one in its last digit or by its error, and that by a factor of ten."""
    ours, theirs = (NUMBER.split(" ".join(line.split())) for line in (shown, printed))
    if exact or ours[::2] != theirs[::2]:
        return ours == theirs
    for n in range(1, len(ours), 2):
        a, b = Decimal(ours[n]), Decimal(theirs[n])
        allowed = Decimal(ours[n + 2]) if ours[n + 1] == " ± " else Decimal(1).scaleb(a.as_tuple().exponent)
        if not (a / 10 <= b <= 10 * a if ours[n - 1] == " ± " else abs(a - b) <= allowed):
            return False
    return True


def matches(shown, printed, exact):
    if not shown:
        return not printed
    if shown[0] == "...":
        return any(matches(shown[1:], printed[n:], exact) for n in range(len(printed) + 1))
    return bool(printed) and same_line(shown[0], printed[0], exact) and matches(shown[1:], printed[1:], exact)


@pytest.fixture
def shell(spectaq, one_worker, monkeypatch, tmp_path):
    """Run `spectaq …`, perhaps with `> FILE`. Gives the lines that it prints, without the progress."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "96")

    def run(line, status=0):
        program, *words = shlex.split(line, comments=True)
        assert program == "spectaq", f"cannot run {line}"
        if words[-2:-1] == [">"]:
            Path(words[-1]).write_text(spectaq(*words[:-2], status=status).stdout, "utf-8")
            return []
        done = spectaq(*words, status=status)
        messages = [each for each in done.stderr.splitlines() if each.startswith(("warning:", "error:"))]
        return [each.rstrip() for each in done.stdout.splitlines()] + messages

    return run


def run_script(shell, script):
    for line in script.splitlines():
        if line.startswith("make "):
            assert f"\n{line.split()[1]}:" in (ROOT / "Makefile").read_text("utf-8")
        elif line and not line.startswith("pip install ."):  # tests/test_project.py tries the installed package
            shell(line)


def run_session(shell, session):
    """The session as it should read."""
    lines = []
    for step in re.split(r"(?m)^\$ (?!echo)", session)[1:]:
        step, _, status = step.partition("$ echo $?\n")
        command, *shown = step.splitlines()
        printed, exact = shell(command, int(status or 0)), command.split()[1] not in IN_DOUBLES
        lines += [f"$ {command}", *(shown if matches(shown, printed, exact) else printed)]
        lines += ["$ echo $?", status.strip()] if status else []
    return "\n".join(lines) + "\n"


def run_doctest(source, names, page):
    test, report = doctest.DocTestParser().get_doctest(source, names, page.name, str(page), 0), []
    outcome = doctest.DocTestRunner(verbose=False).run(test, out=report.append, clear_globs=False)
    assert outcome.attempted
    assert not outcome.failed, "".join(report)
    names.update(test.globs)


def with_code(pages):
    return [page for page in pages if page != FRAGMENTS and BLOCK.search(page.read_text("utf-8"))]


@pytest.mark.parametrize("page", with_code(PAGES), ids=lambda page: page.relative_to(ROOT).as_posix())
def test_the_code_runs_and_prints_what_the_page_shows(page, shell):
    text, names = page.read_text("utf-8"), {}

    def run(block):
        language, file, code = block.groups()
        if file:
            assert text.count(file) > 1, f"nothing uses {file}"
            Path(file).write_text(code, "utf-8")
            if (example := ROOT / "examples" / file).exists():
                assert code == example.read_text("utf-8")
        elif language == "console":
            return f"```console\n{run_session(shell, code)}```"
        elif language == "sh":
            run_script(shell, code)
        elif language == "pycon":
            run_doctest(code, names, page)
        else:
            assert language == "python", f"a block of {language or 'no language'} cannot be tried: {code}"
            exec(code, names)
        return block[0]

    real = BLOCK.sub(run, text)
    pictures = re.findall(r"!\[.*?\]\((.*?)\)", text) if page.parent.name == "tutorials" else []
    assert [each for each in pictures if not Path(each).exists()] == [], "a tutorial draws its own pictures"
    if REWRITE:
        page.write_text(real, "utf-8")
        for picture in pictures:
            shutil.copy(picture, page.parent)
    else:
        assert text == real, "run `make tutorials`, and read the words around what changed"


@pytest.mark.parametrize(
    ("shown", "printed", "exact", "expected"),
    [
        ("rate 1.254", "rate  1.255", False, True),
        ("rate 1.254 ± 0.02", "rate 1.264 ± 0.03", False, True),
        ("rate 1.254 ± 0.02", "rate 1.284 ± 0.03", False, False),
        ("rate 1.254", "rate 1.255", True, False),
        ("rate 1.254", "rate 1.256", False, False),
        ("rate 1.254e-5", "rate 1.254e-6", False, False),
        ("rate 1.254", "rate -1.254", False, False),
        ("rate 1 ± 2e-7", "rate 1 ± 2e-5", False, False),
        ("proved", "differs", False, False),
        ("a", "a\nwarning: b", False, False),
        ("a\n...\nd", "a\nb\nc\nd", True, True),
        ("a\n...\nd", "a\nb\nc", True, False),
    ],
)
def test_stale_output_is_noticed(shown, printed, exact, expected):
    assert matches(shown.splitlines(), printed.splitlines(), exact) is expected


def test_the_commands_and_flags_in_the_prose_exist(shell):
    prose = "\n".join(BLOCK.sub("", page.read_text("utf-8")) for page in PAGES)
    overview = "\n".join(shell("spectaq --help"))
    commands = re.findall(r"(?m)^  (\S+)", overview.partition("Commands:")[2])
    helps = {name: "\n".join(shell(f"spectaq {name} --help")) for name in commands}
    flag = re.compile(r"(?<![\w-])--[A-Za-z][\w-]*")
    for span in re.findall(r"`([^`\n]+)`", prose):
        first, *rest = span.removeprefix("spectaq ").split() or [""]
        if span.startswith("spectaq ") and first.isalpha() and first.islower():
            assert first in helps, span
        if first in helps:
            assert set(flag.findall(" ".join(rest))) <= set(flag.findall(helps[first])), span
        elif flag.fullmatch(first):
            assert first in flag.findall("\n".join([overview, *helps.values()])), span


def test_the_links_of_the_readme_lead_somewhere():
    """Sphinx checks those of the manual."""
    links = re.findall(r"\]\((?!https?:)([^)#]+)(?:#([^)]+))?\)", (ROOT / "README.md").read_text("utf-8"))
    assert links
    for path, anchor in links:
        assert (ROOT / path).exists(), path
        if anchor:
            text = (ROOT / path).read_text("utf-8")
            titles = [re.sub(r"[^\w -]", "", title).lower() for title in re.findall(r"(?m)^#+ (.*)", text)]
            assert anchor in [title.replace(" ", "-") for title in titles], anchor
