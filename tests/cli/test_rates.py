import json
import os
import pty
import select
import shutil
import signal
import subprocess
import sys

import pytest


def test_rate_prints_the_documented_keys(spectaq):
    result = json.loads(spectaq("rate", "--K", "20", "--json").stdout)
    assert result["scaled_rate"] == pytest.approx(1.20257923, abs=result["error"] + 1e-7)
    assert result["rate"] == pytest.approx(result["scaled_rate"] * 0.2**2 / 2 / 20**2)
    assert (result["method"], result["warnings"], result["setup"]["K"]) == ("long-time", [], 20)


def test_warnings_go_to_standard_error(spectaq):
    done = spectaq("rate", "--method", "paths", "--kappa-error", "-0.002", "--steps", 12)
    assert "relax" in done.stderr
    assert "scaled rate" in done.stdout
    assert "warning" not in done.stdout


def test_coherence_prints_the_curve_and_draws_it(spectaq, tmp_path):
    curve = json.loads(spectaq("coherence", "--steps", 10, "--json", "--plot", "plots/curve.png").stdout)
    assert len(curve["time"]) == len(curve["decoherence"]) == 11
    assert (tmp_path / "plots/curve.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("words", "field"),
    [
        (["rate", "--gamma-up", "-1"], "gamma_up = "),
        (["rate", "--K", "nan"], "K = "),
        (["rate", "--kappa", "lots"], "kappa = "),
        (["rate", "--readout-error", "0.6"], "readout_error = "),
        (["rate", "--K", "5 MHz"], "kappa, gamma_up, gamma_down"),
        (["coherence", "--steps", "31"], "steps = 31"),
        (["coherence", "--steps", "3", "--plot", "curve.doc"], "plot = 'curve.doc'"),
    ],
)
def test_bad_input_names_the_field(spectaq, words, field):
    done = spectaq(*words, status=2)
    assert field in done.stderr
    assert done.stdout == ""


@pytest.mark.parametrize(
    "words",
    [
        ["rate", "--wait", "0.028", "--max-states", "5000000", "--rtol", "1e-12"],
        ["rate", "--method", "monte-carlo", "--rtol", "1e-6", "--max-steps", "1e14"],
        ["coherence", "--steps", "30", "--rtol", "1e-15"],
    ],
    ids=lambda words: words[2],
)
def test_long_work_shows_progress_on_a_terminal_and_stops_on_ctrl_c(words):
    screen, terminal = pty.openpty()
    command = [sys.executable, "-m", "spectaq.cli", *words]
    default = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)  # noqa: E731  (a background job ignores it)
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=terminal, preexec_fn=default) as process:
        try:
            assert select.select([screen], [], [], 180)[0]
            assert b"% " in os.read(screen, 1000)
            process.send_signal(signal.SIGINT)
            assert process.communicate(timeout=60)[0] == b""
            assert process.returncode == 130
        finally:
            process.kill()


def test_compiled_code_is_cached_when_the_install_is_read_only(root, tmp_path):
    """A file in the place of __pycache__ stops even root from writing there."""
    site = tmp_path / "site"
    for folder in ("support", "notation", "numeric"):
        shutil.copytree(root / folder, site / "copy_" / folder, ignore=shutil.ignore_patterns("__pycache__"))
    (site / "copy_/numeric/runtime/__pycache__").touch()
    (site / "copy_/numeric/runtime/probe.py").write_text(
        "from .compiling import kernel\n@kernel\ndef twice(x):\n    return 2 * x\n"
    )
    code = "from copy_.numeric.runtime.probe import twice; print(twice(2), sum(twice.stats.cache_hits.values()))"

    def run(cache):
        env = os.environ | {"PYTHONPATH": str(site), "XDG_CACHE_HOME": str(cache), "HOME": str(cache)}
        env.pop("NUMBA_CACHE_DIR", None)
        return subprocess.check_output([sys.executable, "-c", code], env=env, text=True, cwd=tmp_path).split()

    assert [run(tmp_path / "cache") for _ in range(2)] == [["4", "0"], ["4", "1"]]
    assert run("/dev/null/nowhere") == ["4", "0"]
