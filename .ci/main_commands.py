"""Try the main commands as installed beside this Python, in an empty folder. It needs no package of its own."""

import csv
import json
import math
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from random import Random

COMMAND = Path(sys.executable).absolute().with_name("spectaq")
H_STAR = 1.254216  # the least scaled rate, as K grows without bound


def run(*words: str, status: int = 0, **environment: str) -> str:
    """The command's output; when it is meant to fail, its message."""
    print("spectaq", *words, flush=True)
    done = subprocess.run([COMMAND, *words], capture_output=True, encoding="utf-8", env=os.environ | environment)
    assert done.returncode == status, done.stdout + done.stderr
    assert "Traceback" not in done.stderr, done.stderr
    assert "Warning:" not in done.stderr, done.stderr  # a library's own
    return done.stdout + done.stderr if status else done.stdout


def arguments() -> None:
    assert "Missing argument" in run("eval", status=2)
    assert "Missing option" in run("sweep", "--out", "a.csv", status=2)
    assert "--kappa" in (text := run("rate", "--help", PYTHONIOENCODING="ascii"))
    assert text.isascii()


def formulas() -> None:
    assert run("eval", "theta_star", "--digits", "6").strip() == "1.50055"
    assert "certified" in run("eval", "H_theta", "theta=theta_star", "--digits", "50", "--enclosure")
    assert run("check", "before_time_mean", "(Θ + cot Θ + Θ csc²Θ)/(2K)").startswith("proved")
    assert run("check", "before_time_mean", "(Θ + cot Θ)/(2K)", status=1).startswith("differs")
    claims = json.loads(run("verify", "23", "46", "47", "--json"))["claims"]
    assert "proved" in {claim["verdict"] for claim in claims}


def rates() -> None:
    for method in ("long-time", "monte-carlo"):
        result = json.loads(run("rate", "--method", method, "--json"))
        assert math.isclose(result["scaled_rate"], H_STAR, rel_tol=0.1), result
    lost = json.loads(run("coherence", "--steps", "6", "--plot", "curve.svg", "--json"))["decoherence"]
    assert 0 < lost[1] < lost[6] < 1e-4, lost
    assert "<svg" in Path("curve.svg").read_text(encoding="utf-8")


def devices() -> None:
    Path("device.toml").write_text(run("template"), encoding="utf-8")
    budget = json.loads(run("budget", "device.toml", "--readout-error", "0", "--plot", "budget.png", "--json"))
    assert math.isclose(budget["setup"]["K"], math.tau * 5e6), budget
    assert budget["gain"] > 1, budget
    assert Path("budget.png").read_bytes().startswith(b"\x89PNG")
    grid = ("--vary", "K=1MHz:9MHz:3", "--vary", "angle_error=-1deg:-0.01deg:2:log", "--readout-error", "0")
    run("sweep", "device.toml", *grid, "--out", "sweep.csv", "--plot", "sweep.pdf")
    rows = list(csv.DictReader(Path("sweep.csv").read_text(encoding="utf-8").splitlines()))
    assert [float(row["rate"]) > 0 for row in rows] == [True] * 6, rows
    assert Path("sweep.pdf").read_bytes().startswith(b"%PDF")
    run("controller", "--out", "table.json")
    assert json.loads(Path("table.json").read_text(encoding="utf-8"))["states"]


def records() -> None:
    random, level = Random(0), 0
    shots = [(level := level ^ (random.random() < 0.02)) ^ (random.random() < 0.05) for _ in range(20_000)]
    Path("shots.txt").write_text("\n".join(map(str, shots)), encoding="utf-8")
    found = json.loads(run("fit", "shots.txt", "--interval", "1ms", "--plot", "fit.png", "--json"))
    assert math.isclose(found["gamma_up"], 20, rel_tol=0.2), found
    run("export", "table.json", "--to", "c", "--tick", "0.001", "--out", "table.h")
    assert "spectaq_update" in Path("table.h").read_text(encoding="utf-8")


def libraries() -> None:
    """What only the report and a cluster use; either would take too long as a whole."""
    code = (
        "import distributed; from spectaq.report.html_maths import Typesetter;"
        r"setter = Typesetter(); print(setter.formula([[r'\frac{\Theta}{2K}']], ''), setter.glyphs())"
    )
    assert "<symbol" in subprocess.check_output([sys.executable, "-c", code], text=True)


with tempfile.TemporaryDirectory() as folder:
    os.chdir(folder)
    for part in (arguments, formulas, rates, devices, records, libraries):
        part()
