"""Independent runs of a tracker on the true noise, which is never cut into levels or made Gaussian."""

import math
from concurrent.futures import Executor
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from ...array_types import Reals
from ...controllers import Tracker
from ...model.decay import turned
from ...model.problem import Problem
from ...steps.gaussian import Modes, gaussian_step
from ...steps.linear_loop import LinearLoop, LinearNoise
from ..monte_carlo.experiment import generator
from ..monte_carlo.sources import processes_of
from . import kernel
from .kernel import DATA_SHIFT, ESTIMATE, LANES, NEXT_JUMP, SPECTATOR_SHIFT, TRUE_PHASE, WORST_ERROR

_SLIP = 1.5 * math.pi  # an error of the predicted phase from which the loop is pulled to the next fringe
_JUMP_WORK = 30  # steps of one mode that take as long as a jump
_AT_ONCE = 3e7  # work between two looks at Ctrl-C
_SHARED = 2e5  # work that repays a second thread


def _root(covariance: Reals) -> Reals:
    """A factor of a covariance that may be singular, and whose entries differ greatly in size."""
    scale = np.sqrt(np.maximum(covariance.diagonal(), 1e-300))
    values, vectors = np.linalg.eigh(covariance / scale / scale[:, None])
    return np.asarray(scale[:, None] * vectors * np.sqrt(np.maximum(values, 0)))


def given_zero_state(loop: LinearLoop) -> Reals:
    """The covariance of the modes when the tracker is in lock and its state is zero."""
    modes = loop.modes
    if not loop.stable:
        return np.eye(modes)
    factor = _root(loop.steady)
    sizes = np.linalg.norm(factor[modes:], axis=1, keepdims=True)
    _, strengths, told = np.linalg.svd(factor[modes:] / np.where(sizes > 1e-140, sizes, math.inf), full_matrices=False)
    known = factor[:modes] @ told[strengths > 1e-6].T
    return np.asarray(loop.steady[:modes, :modes] - known @ known.T)


def work_of(problem: Problem, tracker: Tracker) -> float:
    """Of one step of one run."""
    noise = problem.true
    jumps = sum(chain.jump_rate for chain in noise.chains) * tracker.step
    return 3 + len(noise.gaussians) + len(tracker.decay) / 4 + (_JUMP_WORK + len(noise.chains)) * jumps


class Ensemble:
    """`loop` is the linear model of the same tracker, and `work` that of one step of all the runs."""

    def __init__(self, problem: Problem, tracker: Tracker, runs: int, seed: int) -> None:
        noise, wait = problem.true, problem.true_wait(tracker.wait)
        self.noise, self.tracker, self.random, self.done = noise, tracker, generator(seed), 0
        self.linear, self.gaussians, self.readout = LinearNoise.of(noise), len(noise.gaussians), problem.readout
        self.loop = LinearLoop(self.linear.merged(), problem.readout, tracker, wait)
        self.step, self.blocks = wait + tracker.reset_time, -(-runs // LANES)
        self.modes = Modes(*(column[: self.gaussians] for column in self.linear.modes))
        self.levels = [chain.as_levels() for chain in noise.chains]
        self.chains, self.count = processes_of(noise), self.blocks * LANES
        self.jump_rate, self.work = (
            sum(chain.jump_rate for chain in noise.chains),
            self.count * work_of(problem, tracker),
        )
        sensitivities = np.stack([self.chains.kappa, self.chains.K], axis=1)[: len(noise.chains), None]
        self.physics = kernel.Physics(
            *gaussian_step(self.modes, wait, tracker.reset_time),
            shifts=self.chains.values[:, :, None] * sensitivities,
            leave=self.chains.leave,
            destinations=self.chains.destinations,
            wait=float(wait),
            step=float(self.step),
            even_chance=0.5 + problem.readout.skew,
            half_contrast=float(problem.readout.contrast(wait)) / 2,
            angle_error=float(problem.values["angle_error"]),
        )
        arrays = (np.array(getattr(tracker, name), float, order="C") for name in kernel.Filter._fields)
        self.filter, self.runs = kernel.Filter(*arrays), self._drawn()

    def _drawn(self) -> kernel.Runs:
        """The noise in its steady state, and the tracker at zero."""
        chains, count = self.chains, len(self.chains.values)
        each = np.arange(count)[:, None]
        draws = self.random.random((self.blocks, count, LANES))
        level = (chains.stationary[:, None, :] <= draws[..., None]).sum(axis=-1)
        until = self.random.standard_exponential(level.shape) / chains.leave[each, level]
        sums = np.zeros((self.blocks, kernel.SUMS, LANES))
        sums[:, [DATA_SHIFT, SPECTATOR_SHIFT]] = self.physics.shifts[each, level].sum(axis=1).swapaxes(1, 2)
        sums[:, NEXT_JUMP] = until.min(axis=1, initial=math.inf)
        modes = self.random.standard_normal((self.blocks, self.gaussians, LANES))
        state = np.zeros((self.blocks, len(self.tracker.decay), LANES))
        counters = self.random.integers(2**64, size=self.blocks, dtype=np.uint64)
        return kernel.Runs(modes, state, sums, level, until, counters)

    @cached_property
    def calm(self) -> LinearLoop:
        """The linear model without the chains."""
        kappa, K, time = self.linear.modes
        kept = np.where(np.arange(len(time)) < self.gaussians, 1, 1e-9)  # with zeros, no mode might be left
        noise = self.linear._replace(modes=Modes(kappa * kept, K * kept, time)).merged()
        loop = LinearLoop(noise, self.readout, self.tracker, self.physics.wait) if self.levels else self.loop
        return loop if loop.stable else self.loop

    def excursions(self, time: float) -> float:
        """Half the most that the chains add to −ln C in this time, by being away from their commonest levels."""
        commonest = [max(zip(each.stationary, each.generator.diagonal(), strict=True)) for each in self.levels]
        return float(sum(-math.log(2 * p - 1) / 2 - stay * time if p > 0.5 else math.inf for p, stay in commonest))

    def standardised(self) -> Reals:
        """Each run's noise, as the modes of the linear model."""
        chains, count = self.chains, len(self.chains.values)
        values = chains.values[np.arange(count)[:, None], self.runs.level]
        chances = np.diff(chains.stationary, prepend=0, axis=1)
        means = (chances * chains.values).sum(axis=1, keepdims=True)
        spreads = np.sqrt((chances * (chains.values - means) ** 2).sum(axis=1, keepdims=True))
        return np.asarray(self.linear.merging() @ np.concatenate([self.runs.modes, (values - means) / spreads], axis=1))

    def lock(self, problem: Problem) -> None:
        """Draw the tracker's state from its law in lock, given the noise. The linear model must have such a law."""
        loop, modes = self.loop, self.loop.modes
        along = loop.steady[modes:, :modes]
        scatter, state = _root(loop.steady[modes:, modes:] - along @ along.T), self.runs.state
        state[:] = along @ self.standardised() + scatter @ self.random.standard_normal(state.shape)
        state += loop.mean_state(problem.readout, self.physics.wait)[:, None]

    def centre(self) -> None:
        """Leave the tracker at zero, and move the Gaussian noise to where a tracker in lock would then have it."""
        if self.loop.modes == len(self.linear.modes.time):
            count = self.gaussians
            self.runs.modes[:] = _root(given_zero_state(self.loop)[:count, :count]) @ self.runs.modes

    def advance(self, steps: int, pool: Executor | None = None, threads: int = 1) -> None:
        """Each block has its own random numbers, so the threads change nothing."""
        while steps > 0:
            count = min(steps, max(1, int(_AT_ONCE / self.work)))
            arguments = self.physics, self.filter, self.runs
            if pool is None or threads == 1 or count * self.work < _SHARED:
                kernel.advance(*arguments, 0, self.blocks, self.done, count)
            else:
                edges = [self.blocks * n // threads for n in range(threads + 1)]
                tasks = [pool.submit(kernel.advance, *arguments, *span, self.done, count) for span in pairwise(edges)]
                for task in tasks:
                    task.result()
            self.done, steps = self.done + count, steps - count

    def restart(self) -> None:
        """Start the data qubit."""
        self.runs.sums[:, [TRUE_PHASE, ESTIMATE, WORST_ERROR]] = 0

    @property
    def slipped(self) -> float:
        """The share of runs that have slipped since then."""
        return float((self.runs.sums[:, WORST_ERROR] > _SLIP).mean())

    def _ahead(self, time: float) -> tuple[Any, Any]:
        """The phase and −ln|·| of the mean of e^{iφ} over the start of the next step, given each run, if corrected."""
        ahead = gaussian_step(self.modes, time, 0.0)
        phase = ahead.phases[1] @ self.runs.modes - time / self.step * (self.filter.phase @ self.runs.state)
        fall = np.full(phase.shape, ahead.noise[-1, -1] / 2)
        for n, levels in enumerate(self.levels):
            change, level = turned(levels, time), self.runs.level[:, n]
            phase += np.angle(1 + change)[level]
            fall -= np.log1p(np.maximum(2 * change.real + abs(change) ** 2, -1 + 1e-16))[level] / 2
        return phase, fall

    def loss(self, further: float = 0.0) -> tuple[float, float]:
        """1 − C, a time within the next step from now, and its standard error."""
        phase, fall = self._ahead(further) if further else (0.0, 0.0)
        phase = phase + self.runs.sums[:, TRUE_PHASE] - self.runs.sums[:, ESTIMATE]
        phase -= np.angle(np.exp(1j * phase - fall).mean())
        lost = (2 * np.exp(-fall) * np.sin(phase / 2) ** 2 - np.expm1(-fall)).ravel()
        return float(lost.mean()), float(lost.std() / math.sqrt(len(lost) - 1))
