"""Speed and memory, as ratios within one run. `make bench` runs every part; or name some: run.py engines growth."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from baseline import step_maps, sum_over_paths

from spectaq.numeric import Setup, coherence, rate
from spectaq.numeric.model.setup import PAPER

SPECTAQ = [sys.executable, "-m", "spectaq.cli"]
EXAMPLES = Path(__file__).parent.parent / "examples"


def seconds(job: Callable[[], Any]) -> float:
    """The time of one call."""
    start = time.perf_counter()
    job()
    return time.perf_counter() - start


def interleaved(jobs: dict[str, Callable[[], Any]], rounds: int) -> dict[str, float]:
    """Each job's median time, after one call that compiles it."""
    times = [{name: seconds(job) for name, job in jobs.items()} for _ in range(rounds + 1)][1:]
    return {name: statistics.median(each[name] for each in times) for name in jobs}


def process(*command: object) -> tuple[float, float]:
    """The seconds and peak megabytes of a command. A small launcher starts it, so that it inherits none of ours."""
    launcher = (
        "import resource, subprocess, sys, time; start = time.perf_counter();"
        "subprocess.run(sys.argv[1:], check=True, capture_output=True);"
        "print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    elapsed, peak = subprocess.check_output([sys.executable, "-c", launcher, *map(str, command)]).split()
    return float(elapsed), int(peak) / (2**20 if sys.platform == "darwin" else 2**10)


def engines() -> None:
    """Whole Python calls on a new Setup, against the paper's method in NumPy."""
    jobs: dict[str, Callable[[], Any]] = {
        "baseline": partial(sum_over_paths, step_maps(), step_maps(0.1), 18),
        "coherence, 18 steps, δΘ = 0.1": lambda: coherence(Setup(**PAPER, angle_error=0.1), 18),
        "rate, δΘ = 0.1, τ_sr = 0.005": lambda: rate(Setup(**PAPER, angle_error=0.1, reset_time=0.005)),
        "rate, ε = 0.02, rtol 1e-5": lambda: rate(Setup(**PAPER, readout_error=0.02), rtol=1e-5),
        "the same at K = 1e4": lambda: rate(Setup(**PAPER | {"K": 1e4}, readout_error=0.02), rtol=1e-5),
    }
    baseline = jobs.pop("baseline")
    print(f"  {'':<32}{'baseline':>10}{'first call after it':>21}{'the next four':>19}")
    for name, call in jobs.items():
        # The baseline's arrays flush the processor's caches, so the first call after it is timed apart.
        rounds = [[seconds(baseline), *(seconds(call) for _ in range(5))] for _ in range(41)][1:]
        base, first = (statistics.median(each[n] for each in rounds) for n in (0, 1))
        later = statistics.median(elapsed for each in rounds for elapsed in each[2:])
        ratios = "".join(f"{1e3 * elapsed:10.2f} ms{base / elapsed:6.1f}×" for elapsed in (first, later))
        print(f"  {name:<32}{1e3 * base:7.1f} ms{ratios}")
    job = partial(rate, Setup(**PAPER, readout_error=0.02), "monte-carlo", 0.004)
    steps, times = job().details["steps"], interleaved({str(n): partial(job, threads=n) for n in (1, 2)}, 2)
    for threads, elapsed in times.items():
        print(f"  monte-carlo, {threads} thread(s){steps / elapsed / 1e6:14.1f} M steps/s{times['1'] / elapsed:6.2f}×")


def growth() -> None:
    """Time in the process; and the peak memory of the same job as a command."""
    noisy = {"readout_error": 0.02}
    cases: list[tuple[str, dict[str, float], dict[str, float]]] = [
        *(("coherence", {"angle_error": 0.1}, {"steps": steps}) for steps in (18, 24, 30)),
        *(("rate", noisy | {"K": K}, {"rtol": 1e-6}) for K in (1e2, 1e4, 1e8, 1e12)),
        *(("rate", noisy, {"rtol": rtol}) for rtol in (1e-3, 1e-9)),
        ("rate", {"wait": 0.028}, {"rtol": 1e-6}),
    ]
    for name, changes, options in cases:
        job = partial({"coherence": coherence, "rate": rate}[name], Setup(**PAPER | changes), **options)
        flags = [f"--{key.replace('_', '-')}={value:g}" for key, value in (changes | options).items()]
        peak, elapsed = process(*SPECTAQ, name, *flags)[1], seconds(job)
        elapsed = elapsed if elapsed > 0.5 else interleaved({"": job}, 3)[""]
        print(f"  {' '.join([name, *flags]):<58}{1e3 * elapsed:10.1f} ms{peak:6.0f} MB")


def commands() -> None:
    """Whole commands, against the import of mpmath and NumPy."""
    quick = {
        "import mpmath, numpy": [sys.executable, "-c", "import mpmath, numpy"],
        "--help": [*SPECTAQ, "--help"],
        "eval": [*SPECTAQ, "eval", "H_theta", "theta=theta_star"],
        "budget": [*SPECTAQ, "budget", EXAMPLES / "transmon.toml"],
    }
    times = interleaved(
        {name: partial(subprocess.run, c, check=True, capture_output=True) for name, c in quick.items()}, 5
    )
    with tempfile.TemporaryDirectory() as folder:
        for words in (["verify", "46"], ["verify"], ["report", "--out", folder]):
            times[" ".join(words[:2]).removesuffix(" --out")] = process(*SPECTAQ, *words)[0]
    for name, elapsed in times.items():
        print(f"  {name:<22}{elapsed:8.2f} s{elapsed / times['import mpmath, numpy']:8.1f}×")


def sweeps() -> None:
    """Whole commands, on one worker and two, and with ten times the points."""
    results = {}
    for points, workers in ((1_000, 2), (10_000, 2), (10_000, 1)):
        with tempfile.TemporaryDirectory() as folder:
            grid = ["--vary", f"K=50:500:{points // 20}:log", "--vary", "readout_error=0:0.02:20"]
            results[points, workers] = process(
                *SPECTAQ, "sweep", *grid, "--workers", workers, "--out", f"{folder}/out.csv"
            )
        print("  {:>6,} points, {} worker(s){:8.1f} s{:6.0f} MB".format(points, workers, *results[points, workers]))
    print(f"  two workers against one: {results[10_000, 1][0] / results[10_000, 2][0]:.2f}×")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (engines, growth, commands, sweeps)}
    print(f"{os.cpu_count()} cores, Python {sys.version.split()[0]}")
    for name in sys.argv[1:] or parts:
        print(f"{name}: {parts[name].__doc__}", flush=True)
        parts[name]()
