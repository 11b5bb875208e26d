"""The tracker's simulation against the same runs in vectorised NumPy, in one run: python benchmarks/tracking.py."""

import time

import numpy as np

from spectaq.device import budget, controller, load
from spectaq.numeric import Setup, Tracker
from spectaq.numeric.engines.tracking.ensemble import Ensemble
from spectaq.numeric.model.problem import Problem
from spectaq.support.machine import cores
from spectaq.support.threads import ThreadPool

RUNS, STEPS = 8192, 400
NOISES = {
    "Gaussian": {"kind": "gaussian", "kappa": "5 Hz", "K": "50 Hz", "correlation_time": "1 s"},
    "1/f": {"kind": "1/f", "kappa": "5 kHz", "K": "150 kHz", "shortest_time": "1 us", "longest_time": "10 s"},
}


def in_numpy(runs: Ensemble) -> float:
    """1 − C after the steps, from the same start and with the same exact step."""
    physics, tracker, random = runs.physics, runs.tracker, np.random.default_rng(0)
    x, s = (np.hstack(list(rows)) for rows in (runs.runs.modes, runs.runs.state))
    left = np.zeros(runs.count)
    for _ in range(STEPS):
        fresh = random.standard_normal((len(x) + 2, runs.count))
        probed, gained = physics.phases @ x + physics.fresh_phases @ fresh[:-2] + physics.rest @ fresh[-2:]
        x = physics.kept[:, None] * x + physics.fresh[:, None] * fresh[:-2]
        chance = physics.even_chance - physics.half_contrast * np.sin(probed - tracker.angle @ s)
        click = (random.random(runs.count) < chance).astype(int)
        left += gained - tracker.phase @ s - tracker.phase_kick[click]
        s = tracker.decay[:, None] * s + tracker.kick.T[:, click]
    return float(1 - abs(np.exp(1j * left).mean()))


def compiled(runs: Ensemble, threads: int) -> float:
    """The same, by the engine."""
    with ThreadPool(threads) as pool:
        runs.advance(STEPS, pool, threads)
    return runs.loss()[0]


def timed(setup: Setup, tracker: Tracker, threads: int) -> tuple[float, float]:
    """The least seconds of three, and the result. With no threads, it is NumPy's turn."""
    seconds = []
    for _ in range(3):
        (runs := Ensemble(Problem(setup), tracker, RUNS, 0)).lock(Problem(setup))
        start = time.perf_counter()
        lost = compiled(runs, threads) if threads else in_numpy(runs)
        seconds.append(time.perf_counter() - start)
    return min(seconds), lost


if __name__ == "__main__":
    for name, noise in NOISES.items():
        device = load(noise=[noise])
        tracker = controller(device, policy="tracker").tracker
        base, expected = timed(device.setup, tracker, 0)
        print(f"{name}: NumPy takes {1e9 * base / RUNS / STEPS:.0f} ns a step")
        for threads in sorted({1, cores()}):
            seconds, lost = timed(device.setup, tracker, threads)
            if abs(lost - expected) > 5 / np.sqrt(RUNS):
                raise SystemExit(f"the two simulations disagree: {lost} against {expected}")
            print(f"  {threads} thread(s): {1e9 * seconds / RUNS / STEPS:.1f} ns, {base / seconds:.1f}× as fast")
    for kappa in ("5 Hz", "0.5 Hz", "5 mHz", "50 uHz"):
        start = time.perf_counter()
        result = budget(load(noise=[NOISES["Gaussian"] | {"kappa": kappa}]), quick=True).as_json()
        steps = result["coherence_times"]["spectator"] / result["best_settings"]["wait"]
        print(f"a quick budget with {steps:.0e} steps in a coherence time: {time.perf_counter() - start:.1f} s")
