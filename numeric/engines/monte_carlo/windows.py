"""The long-time rate by Monte Carlo.

A run records the phase that the correction leaves. Over a window T its change has the coherence A·exp(−ΓT) once the
noise has relaxed, so Γ comes from windows T and 2T together. Runs are independent, and give the standard error.
"""

import math
from typing import Any

import numpy as np

from ....support.errors import InputError
from ....support.progress import Progress
from ....support.threads import ThreadPool
from ...values.uncertain import OWN_PART
from ..results import Estimate, MissedTolerance
from .experiment import NO_TRACE, Experiment, generator

_BATCH = 32  # runs between two looks at the error, whatever the number of threads
_MARKS = 4  # to a window
_LAGS = (_MARKS // 2, _MARKS, 2 * _MARKS)
_WORK_PER_RUN = 300_000
_FEWEST_FLIPS = 2_000  # below this the standard error is itself unsure
_FAINT = 0.2  # a coherence below this drowns in noise, so the window is cut


def _decay(deficits: Any) -> Any:
    """−ln C from the mean of 1 − e^{iΔ}."""
    return -np.log1p(np.maximum(abs(deficits) ** 2 - 2 * deficits.real, 1e-16 - 1)) / 2


def _with_error(runs: Any, short: int, long: int) -> tuple[float, float]:
    """The growth of −ln C per mark between two lags, and its jackknife error."""

    def growth(means: Any) -> Any:
        return (_decay(means[..., long]) - _decay(means[..., short])) / (_LAGS[long] - _LAGS[short])

    others = growth((runs.sum(axis=0) - runs) / (len(runs) - 1))
    return float(growth(runs.mean(axis=0))), float(others.std() * math.sqrt(len(runs) - 1))


class _Runs:
    """Runs of one length, with a mark each `every` steps."""

    def __init__(self, experiment: Experiment, seed: int, max_steps: int) -> None:
        self.run, self.work_per_step, self.seed = experiment.run, experiment.work_per_step(seed), seed
        self.max_steps, self.work = max_steps, 0
        self.limit = np.array([max(max_steps // 8, 100 * _WORK_PER_RUN)])  # for one run

    def restart(self, every: int) -> None:
        """Forget the runs so far, and set the window."""
        self.every, self.flips, self.deficits = every, 0, list[Any]()
        self.marks = 3 * _MARKS + int(min(4096, max(2 * _MARKS, _WORK_PER_RUN / (1 + every * self.work_per_step))))

    def one(self, number: int) -> tuple[int, int, list[complex]]:
        """The work, the flips, and the mean of 1 − e^{iΔ} at each lag. The first window lets the start fade."""
        errors, random = np.zeros(self.marks), generator(self.seed, self.every, number)
        work, flips = self.run(random, self.every, errors, NO_TRACE, self.limit)
        changes = [errors[_MARKS + lag :] - errors[_MARKS:-lag] for lag in _LAGS]
        return work, flips, [complex(2 * np.mean(np.sin(each / 2) ** 2), -np.mean(np.sin(each))) for each in changes]

    def add_batch(self, pool: ThreadPool) -> None:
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


def rate(
    experiment: Experiment,
    relaxation: float,
    rtol: float,
    seed: int,
    threads: int,
    max_steps: int,
    progress: Progress | None,
) -> Estimate:
    """Run until the standard error is below `rtol`, or the budget is spent. The noise forgets at `relaxation`."""
    # The slope between T and 2T is off by exp(−x)/x of the rate at most, for x relaxation times in T.
    relaxations = max(6.0, math.log(3 / rtol))
    full = max(2, math.ceil(relaxations / (relaxation * experiment.step) / _MARKS))
    runs = _Runs(experiment, seed, max_steps)
    runs.restart(min(full, 2**52))
    if full > 2**52 or _BATCH * runs.marks * full * runs.work_per_step > max(max_steps, 2 * _BATCH * _WORK_PER_RUN):
        raise runs.too_long()
    with ThreadPool(threads) as pool:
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

    warnings: list[str] = []
    if error > rtol * growth:
        relative = error / growth if growth > 0 else math.inf
        warnings.append(MissedTolerance.of(rtol, f"within max_steps = {max_steps:,}", relative))
    if runs.flips < _FEWEST_FLIPS:
        warnings.append(
            f"the noise flipped only {runs.flips:,} times within max_steps = {max_steps:,}, not {_FEWEST_FLIPS:,}, "
            "so the standard error is itself unsure"
        )
    if runs.every < full:
        error = math.hypot(error, growth, growth - _with_error(deficits, 0, 1)[0])
        warnings.append(
            f"the coherence is gone before the noise relaxes: {OWN_PART} it allows a window of "
            f"{runs.every * _MARKS:,} steps, not {full * _MARKS:,}, so only the rate's order of magnitude is known"
        )
    time = runs.every * experiment.step
    details = {"steps": runs.work, "runs": len(deficits), "seed": seed} | experiment.details
    return Estimate(growth / time, error / time, tuple(warnings), details)
