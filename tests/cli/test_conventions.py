"""What people expect of any command: --version, -h, python -m and completion."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import spectaq
from spectaq.cli import _COMMANDS, main

COMPLETE = """
eval "$(_SPECTAQ_COMPLETE=source_bash spectaq)"
COMP_WORDS=(spectaq "$@") COMP_CWORD=$#
_spectaq_completion spectaq
echo "${COMPREPLY[@]}"
"""


@pytest.fixture
def printed(monkeypatch, capsys):
    def run(*words):
        monkeypatch.setattr("sys.argv", ["spectaq", *words])
        with pytest.raises(SystemExit, match=r"^0$"):
            main()
        return capsys.readouterr().out

    return run


def test_the_package_runs_as_a_module_and_knows_its_version(tmp_path):
    output = subprocess.check_output([sys.executable, "-m", "spectaq", "--version"], cwd=tmp_path, text=True)
    assert output == f"spectaq {spectaq.__version__}\n"


@pytest.mark.parametrize("words", [[], *([name] for name in _COMMANDS), ["prove", "x = x"]], ids=" ".join)
def test_h_is_help(printed, words):
    assert printed(*words, "-h") == printed(*words, "--help")
    assert printed(*words, "-h").startswith(" ".join(["Usage: spectaq", *words[:1]]))


@pytest.mark.parametrize("words", [["-sinh(x)"], ["-h*x"], ["-theta"], ["-h = -h"], ["--", "-h"]], ids=" ".join)
@pytest.mark.parametrize("command", [["prove"], ["check", "H_theta"]], ids=" ".join)
def test_a_formula_with_a_minus_and_an_h_arrives_whole(printed, monkeypatch, command, words):
    def prove(formula: str):
        print(formula)

    def check(name: str, formula: str):
        print(formula)

    monkeypatch.setitem(_COMMANDS, "prove", prove)
    monkeypatch.setitem(_COMMANDS, "check", check)
    assert printed(*command, *words) == f"{words[-1]}\n"


@pytest.mark.parametrize(
    ("words", "offered"),
    [
        (["co"], "coherence controller"),
        (["rate", "--gamma"], "--gamma-up --gamma-down"),
        (["eval", "before_time_me"], "before_time_mean"),
        (["sweep", "--method", "mo"], "monte-carlo"),
        (["controller", "--policy", "b"], "best"),
    ],
)
def test_bash_completes(program, words, offered):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    command = [program("bash"), "-c", COMPLETE, "bash", *words]
    assert subprocess.check_output(command, env=os.environ | {"PATH": path}, text=True).strip() == offered
