"""The long-time rate by Monte Carlo, and single runs.

A run records the phase that the correction leaves. Over a window T its change has the coherence A·exp(−ΓT) once the
noise has relaxed, so Γ comes from windows T and 2T together. Runs are independent, and give the standard error.
"""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

import numpy as np

from ....support.errors import InputError
from ....support.progress import Progress
from ...formulas.arithmetic import balls
from ...model.setup import Setup
from ...steps.fluctuator import Reals, exact_maps, precision
from ..estimate import Estimate
from . import moaaar_kernel as telegraph

_BATCH = 32  # runs between two looks at the error, whatever the number of threads
_MARKS = 4  # to a window
_LAGS = (_MARKS // 2, _MARKS, 2 * _MARKS)
_WORK_PER_RUN = 300_000
_FEWEST_FLIPS = 2_000  # below this the standard error is itself unsure
_FAINT = 0.2  # a coherence below this drowns in noise, so the window is cut


def laboratory(setup: Setup) -> telegraph.Laboratory:
    """The true physics, straight from the parameters."""
    values, step = setup.values, setup.true_step
    with balls(precision(setup)):
        at = setup.exact()
        wait, believed = at.wait + at.wait_error, at.wait + at.reset_time
        contrast = (1 - at.false_click - at.missed_click) * (-at.dephasing * wait).exp()
        phase = (at.kappa + at.kappa_error) * (believed + at.wait_error)
        small = (
            at.theta + at.angle_error - at.K * wait,
            contrast,
            (1 - contrast + at.false_click - at.missed_click) / 2,
            phase,
            phase - at.kappa * believed,
        )
        mismatch, *rest = (float(z.real) for z in small)
    probing = (values["wait"] + values["wait_error"]) / step
    flips = values["gamma_down"] * step, values["gamma_up"] * step
    return telegraph.Laboratory(*flips, probing, values["K"] * step, mismatch, *rest)


def generator(seed: int, *stream: int) -> np.random.Generator:
    """The random numbers of one run depend on the seed and the run's number alone."""
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=stream))


def _decay(deficits: Any) -> Any:
    """−ln C from the mean of 1 − e^{iΔ}."""
    return -np.log1p(np.maximum(abs(deficits) ** 2 - 2 * deficits.real, 1e-16 - 1)) / 2


def _with_error(runs: Any, short: int, long: int) -> tuple[float, float]:
    """The growth of −ln C per mark between two lags, and its jackknife error."""

    def growth(means: Any) -> Any:
        return (_decay(means[..., long]) - _decay(means[..., short])) / (_LAGS[long] - _LAGS[short])

    others = growth((runs.sum(axis=0) - runs) / (len(runs) - 1))
    return float(growth(runs.mean(axis=0))), float(others.std() * math.sqrt(len(runs) - 1))


class Sampler(NamedTuple):
    """A controller at work. `run(random, every, errors, limit)` fills `errors` as `telegraph.run` does."""

    step: float  # the time that `every` counts in
    busy: float  # work per step, roughly
    run: Callable[[Any, int, Reals, Any], tuple[int, int]]


def _moaaar(setup: Setup) -> Sampler:
    lab, maps = laboratory(setup), exact_maps(setup).rounded

    def run(random: Any, every: int, errors: Reals, limit: Any) -> tuple[int, int]:
        return telegraph.run(lab, maps.believed, maps.stationary, random, every, errors, np.empty((0, 3)), limit)

    clicks = lab.floor + math.sin(lab.mismatch / 2) ** 2 + setup.gamma_breve * setup.step
    return Sampler(setup.true_step, max(min(1.0, 40 * clicks), setup.gamma_breve * setup.step), run)


class _Runs:
    """Runs of one length, with a mark each `every` steps."""

    def __init__(self, sampler: Sampler, seed: int, max_steps: int) -> None:
        self.run, self.busy, self.seed = sampler.run, sampler.busy, seed
        self.max_steps, self.work = max_steps, 0
        self.limit = np.array([max(max_steps // 8, 100 * _WORK_PER_RUN)])  # for one run

    def restart(self, every: int) -> None:
        """Forget the runs so far, and set the window."""
        self.every, self.flips, self.deficits = every, 0, list[Any]()
        self.marks = 3 * _MARKS + int(min(4096, max(2 * _MARKS, _WORK_PER_RUN / (1 + every * self.busy))))

    def one(self, number: int) -> tuple[int, int, list[complex]]:
        """The work, the flips, and the mean of 1 − e^{iΔ} at each lag. The first window lets the start fade."""
        errors, random = np.zeros(self.marks), generator(self.seed, self.every, number)
        work, flips = self.run(random, self.every, errors, self.limit)
        changes = [errors[_MARKS + lag :] - errors[_MARKS:-lag] for lag in _LAGS]
        return work, flips, [complex(2 * np.mean(np.sin(each / 2) ** 2), -np.mean(np.sin(each))) for each in changes]

    def add_batch(self, pool: ThreadPoolExecutor) -> None:
        """Add _BATCH more."""
        for work, flips, deficits in pool.map(self.one, range(len(self.deficits), len(self.deficits) + _BATCH)):
            if work < 0:
                raise self.too_long()
            self.work, self.flips = self.work + work, self.flips + flips
            self.deficits.append(deficits)

    def too_long(self) -> InputError:
        """The error for a setup whose shortest honest simulation is over the budget."""
        return InputError(
            f"max_steps = {self.max_steps:,} is too few for monte-carlo to outlast the noise's memory in this setup; "
            "raise it, or use the long-time method"
        )


def rate(setup: Setup, rtol: float, seed: int, threads: int, max_steps: int, progress: Progress | None) -> Estimate:
    """The rate of the paper's protocol."""
    return sampled_rate(2 * setup.gamma_bar, _moaaar(setup), rtol, seed, threads, max_steps, progress)


def sampled_rate(
    relaxation: float, sampler: Sampler, rtol: float, seed: int, threads: int, max_steps: int, progress: Progress | None
) -> Estimate:
    """Run until the standard error is below `rtol`, or the budget is spent. The noise forgets at `relaxation`."""
    # The slope between T and 2T is off by exp(−x)/x of the rate at most, for x relaxation times in T.
    relaxations = max(6.0, math.log(3 / rtol))
    full = max(2, math.ceil(relaxations / (relaxation * sampler.step) / _MARKS))
    runs = _Runs(sampler, seed, max_steps)
    runs.restart(min(full, 2**52))
    if full > 2**52 or _BATCH * runs.marks * full * runs.busy > max(max_steps, 2 * _BATCH * _WORK_PER_RUN):
        raise runs.too_long()
    with ThreadPoolExecutor(threads) as pool:
        try:
            while True:
                runs.add_batch(pool)
                deficits = np.array(runs.deficits)
                if len(deficits) == _BATCH and abs(1 - deficits[:, -1].mean()) < _FAINT:
                    if runs.every == 1:
                        raise InputError(
                            "method = 'monte-carlo': the coherence is gone within a few steps; use long-time"
                        )
                    runs.restart(runs.every // 2)
                    continue
                growth, error = _with_error(deficits, 1, 2)
                reached = error <= rtol * growth and runs.flips >= _FEWEST_FLIPS
                if reached or runs.work >= max_steps:
                    break
                if progress:
                    done = (rtol * growth / error) ** 2 if error > 0 else 0
                    progress(min(1.0, max(done, runs.work / max_steps)), f"{runs.work:,} steps")
        finally:
            runs.limit[0] = -1
            pool.shutdown(cancel_futures=True)

    warnings = [] if reached else [f"rtol = {rtol:g} was not reached within max_steps = {max_steps:,}"]
    if runs.flips < _FEWEST_FLIPS:
        warnings.append(f"the noise flipped only {runs.flips} times, so the standard error is itself unsure")
    if runs.every < full:
        error = math.hypot(error, growth, growth - _with_error(deficits, 0, 1)[0])
        warnings.append(
            "the coherence is gone before the noise relaxes, so only the rate's order of magnitude is known"
        )
    time = runs.every * sampler.step
    return Estimate(
        growth / time, error / time, tuple(warnings), {"steps": runs.work, "runs": len(deficits), "seed": seed}
    )


def trace(setup: Setup, steps: int, seed: int) -> tuple[Reals, Reals]:
    """One run: for each step the noise at its end, the outcome and the true phase gained; and the phase left."""
    maps, rows, errors = exact_maps(setup).rounded, np.zeros((steps, 3)), np.zeros(steps)
    limit = np.array([200_000_000])
    if telegraph.run(laboratory(setup), maps.believed, maps.stationary, generator(seed), 1, errors, rows, limit)[0] < 0:
        raise InputError(f"steps = {steps}: the noise flips too often in so many to simulate")
    return rows, errors
