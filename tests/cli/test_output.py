import json
import os
import re
import subprocess
import sys

import pytest

from spectaq.cli import formulas, main, terminal
from spectaq.cli.spelling import spelt
from spectaq.device import load
from spectaq.notation.parsing import parse
from spectaq.support.workers import WorkerError

COMMAND = [sys.executable, "-m", "spectaq.cli"]
C_LOCALE = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("κ²γ̆/2K²", "kappa^2 gamma_breve/2K^2"),
        ("Kτ′ ≤ 10⁻³", "K tau' <= 10^-3"),
        ("γ↑γ↓/γ̄", "gamma_up gamma_down/gamma_bar"),
        ("H_Θ at Θ* ± δΘ", "H_Theta at Theta* +/- delta_Theta"),
        ("2π × 5 MHz, 3 µs, 2°", "2pi * 5 MHz, 3 us, 2 deg"),
        ("⟨d²⟩ → N₂", "<d^2> -> N_2"),
        ("é 日", "e <U+65E5>"),
    ],
)
def test_symbols_are_spelt_out(text, expected):
    assert spelt(text) == expected


@pytest.mark.parametrize("formula", ["(Θ + cot Θ + Θ csc²Θ)/(2K)", "(Kδκ/(κγ̄))² − 2πτ·γ̆", "κ²K⁻¹√(γ↑γ↓)"])
def test_a_spelt_formula_is_the_same_formula(formula):
    assert spelt(formula).isascii()
    assert parse(spelt(formula)) == parse(formula)


def test_every_symbol_in_the_source_has_a_spelling(root):
    printed = [
        file for folder in ("cli", "derivations", "device", "symbolic") for file in (root / folder).rglob("*.py")
    ]
    words = {word for file in printed if file.name != "spelling.py" for word in file.read_text("utf-8").split()}
    assert [word for word in words if "<U+" in spelt(word)] == []


@pytest.mark.parametrize(
    ("words", "status", "environment", "expected"),
    [
        (["rate", "--help"], 0, {"PYTHONIOENCODING": "ascii"}, "delta_Theta"),
        (["show", "H_theta_kappa"], 0, {"PYTHONIOENCODING": "cp437"}, "2*H_theta*kappa_error/kappa"),
        (["rate", "--method", "asymptotic"], 0, {"PYTHONIOENCODING": "cp1252"}, "kappa^2 gamma_breve"),
        (["rate", "--K", "5 ns"], 2, C_LOCALE, "2pi"),
    ],
)
def test_output_is_readable_without_unicode(spectaq, words, status, environment, expected):
    done = spectaq(*words, status=status, env=environment)
    text = done.stderr if status else done.stdout
    assert expected in text
    assert text.isascii()
    assert not re.search(r"\\[ux]|<U\+", text)


def test_a_table_stays_aligned(spectaq):
    lines = spectaq("coherence", "--steps", 2, env={"PYTHONIOENCODING": "cp1252"}).stdout.splitlines()
    assert lines[0].index("1 - C") == lines[2].rindex(" ") + 1
    code = "from spectaq.cli.terminal import *; prepare_streams(); print_table([('κ²', 'a'), ('K', 'b')])"
    table = subprocess.check_output([sys.executable, "-c", code], env=os.environ | {"PYTHONIOENCODING": "cp437"})
    assert table.decode().splitlines() == ["kappa^2  a", "K        b"]


def test_what_is_printed_under_a_code_page_reads_back(spectaq, tmp_path):
    page = {"PYTHONIOENCODING": "cp1252"}
    (path := tmp_path / "device.toml").write_text(spectaq("template", env=page).stdout, "ascii")
    words = ("rate", path, "--method", "asymptotic", "--reset-time", "2 us")
    setup = load(path, reset_time="2 us").setup.values
    assert json.loads(spectaq(*words, "--json", env=page).stdout)["setup"] == setup
    printed = dict(re.findall(r"\b(K|reset_time) ([^;]+);", spectaq(*words, env=page).stdout.partition("setup")[2]))
    assert printed == {"K": "2pi * 5 MHz", "reset_time": "2 us"}
    assert load(path, **printed).setup.values == pytest.approx(setup, rel=1e-15)


def test_a_sweeps_ranges_read_back(spectaq, tmp_path):
    (path := tmp_path / "device.toml").write_text(spectaq("template").stdout, "utf-8")
    typed = {"dephasing": ("20 ms", "50 ms"), "theta": ("80 deg", "86 deg"), "K": ("5 MHz", "6 MHz")}
    words = [f"--vary={name}={start}:{stop}:2" for name, (start, stop) in typed.items()]
    words += ["--out=rates.csv", "--method=paths", "--workers=1"]
    printed = spectaq("sweep", path, *words, env={"PYTHONIOENCODING": "cp1252"}).stdout
    for name, ends in typed.items():
        for end, echo in zip(ends, re.search(rf"{name} from (.+?) to ([^;\n]+)", printed).groups(), strict=True):
            assert load(path, **{name: echo}).values[name] == pytest.approx(
                load(path, **{name: end}).values[name], 1e-4
            )


@pytest.mark.parametrize("words", [["eval", "theta_star"], ["list", "--json"], ["--help"]])
def test_a_closed_pipe_ends_the_command_quietly(words):
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run([*COMMAND, *words], stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr) == (1, b"")


@pytest.mark.parametrize("error", [WorkerError("the worker\nstopped"), EOFError("the worker stopped")])
def test_a_broken_worker_or_file_is_one_line_and_status_1(error, monkeypatch, capsys):
    def broken():
        raise error

    monkeypatch.setattr(formulas.evaluation, "quantities", broken)
    monkeypatch.setattr(terminal, "prepare_streams", lambda: None)
    monkeypatch.setattr(sys, "argv", ["spectaq", "list"])
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)  # Typer replaces it
    with pytest.raises(SystemExit, match=r"^1$"):
        main()
    assert re.fullmatch(r"error: .*the worker stopped.*\n", capsys.readouterr().err)
