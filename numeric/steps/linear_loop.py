"""A tracker in lock, as a linear system. It knows nothing of slips, and takes every source as Gaussian.

If the spectator's phase is predicted with an error δ of variance σ², a reading in quadrature, as ±1, has the covariance
c·exp(−σ²/2) times that of δ with anything else. So it is that slope times δ, plus white noise.
"""

import math
from copy import copy
from typing import NamedTuple

import numpy as np

from ..array_types import Reals
from ..controllers import Tracker
from ..model.noise import Noise
from ..model.readout import Readout
from .gaussian import GaussianStep, Modes, gaussian_step

WIDEST = 1.0  # the σ² beyond which the slope is held, since the loop is then out of lock anyway

_MOST_MODES = 24  # beyond these, modes of like rates are merged
_MERGED = 1.25  # e-folds of the rate
_DOUBLINGS = 110  # a Setup's times are within 1e30 steps
_PASSES = 5


class LinearNoise(NamedTuple):
    """`modes` has one for each process, the Gaussian ones first. `means` are the shifts (κ, K) that never change."""

    modes: Modes
    means: Reals

    @classmethod
    def of(cls, noise: Noise) -> "LinearNoise":
        """A chain keeps its variance, and the rate at which its correlation starts to fall."""
        rows, means = [(each.kappa, each.K, each.correlation_time) for each in noise.gaussians], np.zeros(2)
        for chain in noise.chains:
            levels, values = chain.as_levels(), np.array(chain.levels, float)
            shifts = values - (mean := levels.stationary @ values)
            variance = levels.stationary @ shifts**2
            rate = -(shifts @ levels.generator @ (shifts * levels.stationary)) / variance
            rows.append((chain.kappa * math.sqrt(variance), chain.K * math.sqrt(variance), 1 / rate))
            means += mean * np.array([chain.kappa, chain.K])
        return cls(Modes(*np.array(rows, float).T), means)

    def merging(self) -> Reals:
        """Rows that make fewer modes of many: for each range of rates, what the spectator feels, and the rest."""
        kappa, K, time = self.modes
        if len(time) <= _MOST_MODES:
            return np.eye(len(time))
        ranges, rows = np.floor(np.log(time) / _MERGED), []
        for among in (ranges == each for each in np.unique(ranges)):
            felt = among * K / (np.linalg.norm(among * K) or 1)
            rest = among * kappa - (felt @ kappa) * felt
            size = np.linalg.norm(rest)
            rows += [felt, rest / size] if size > 1e-9 * np.linalg.norm(among * kappa) else [felt]
        return np.array([row for row in rows if row.any()])

    def merged(self) -> "LinearNoise":
        """With those modes."""
        rows, (kappa, K, time) = self.merging(), self.modes
        return self._replace(modes=Modes(rows @ kappa, rows @ K, np.exp(rows**2 @ np.log(time))))


def slope_at(readout: Readout, wait: float, variance: float) -> tuple[float, float]:
    """The slope of a reading, and the variance of its white noise."""
    held = min(variance, WIDEST)
    slope = float(readout.contrast(wait)) * math.exp(-held / 2)
    return slope, 1 - 4 * readout.skew**2 - slope**2 * held


def _grown(motion: Reals, noise: Reals, steps: int) -> tuple[Reals, Reals]:
    """The map of so many steps, and the covariance that they add."""
    whole, added = np.eye(len(motion)), np.zeros(motion.shape)
    while steps:
        if steps & 1:
            whole, added = motion @ whole, motion @ added @ motion.T + noise
        motion, noise, steps = motion @ motion, motion @ noise @ motion.T + noise, steps >> 1
    return whole, added


class LinearLoop:
    """The state is (the modes, the tracker's s), about its means. `steady` is its covariance in lock.

    The loop is `stable` if it has such a state. `variance` is then σ².
    """

    def __init__(self, noise: LinearNoise, readout: Readout, tracker: Tracker, wait: float) -> None:
        self.noise, self.tracker, self.variance = noise, tracker, 0.25
        self.step: GaussianStep = gaussian_step(noise.modes, wait, tracker.reset_time)
        self.modes, self.size = len(self.step.kept), len(self.step.kept) + len(tracker.decay)
        for _ in range(_PASSES):
            self.slope, self.white = slope_at(readout, wait, self.variance)
            self.motion, self.kicks = self._one_step()
            self.steady = self._steady()
            if not (stable := bool(np.isfinite(self.steady).all())):
                self.variance = math.inf
                break
            error = np.concatenate([self.step.phases[0], -tracker.angle])
            before, self.variance = self.variance, float(error @ self.steady @ error + self.step.noise[-2, -2])
            if abs(min(before, WIDEST) - min(self.variance, WIDEST)) < 0.01:
                break
        self.stable = stable

    def _one_step(self) -> tuple[Reals, Reals]:
        """Its map and its covariance, with three sums after the state: the true phase, `phase`·s, and the readings."""
        tracker, step, modes, size = self.tracker, self.step, self.modes, self.size
        response = np.zeros(size + 3)  # to a reading
        response[modes:size], response[-1] = (tracker.kick[0] - tracker.kick[1]) / 2, 1
        motion = np.diag(np.concatenate([step.kept, tracker.decay * response[modes:size].astype(bool), np.ones(3)]))
        motion[size, :modes], motion[size + 1, modes:size] = step.phases[1], tracker.phase
        motion[:, :size] += self.slope * np.outer(response, np.concatenate([step.phases[0], -tracker.angle]))
        entry = np.zeros((size + 3, modes + 2))
        entry[:modes, :modes], entry[:, modes], entry[size, modes + 1] = np.eye(modes), self.slope * response, 1
        return motion, entry @ step.noise @ entry.T + self.white * np.outer(response, response)

    def _steady(self) -> Reals:
        """By doubling, which keeps its digits where a mode barely decays in a step."""
        motion, steady = self.motion[: self.size, : self.size], self.kicks[: self.size, : self.size]
        with np.errstate(over="ignore", invalid="ignore"):
            for _ in range(_DOUBLINGS):
                if not 1e-9 < abs(motion).max() < 1e30:
                    break
                motion, steady = motion @ motion, steady + motion @ steady @ motion.T
        return steady if abs(motion).max() <= 1e-9 else np.full(steady.shape, np.nan)

    def with_corrections(self, tracker: Tracker) -> "LinearLoop":
        """The loop of a tracker that differs from this one's only in `phase` and `phase_kick`."""
        loop = copy(self)
        loop.tracker = tracker
        loop.motion, loop.kicks = loop._one_step()
        return loop

    def mean_state(self, readout: Readout, wait: float) -> Reals:
        """The tracker's mean s, which constant shifts and unequal kicks give it."""
        tracker, half = self.tracker, (self.tracker.kick[0] - self.tracker.kick[1]) / 2
        pull = np.diag(1 - tracker.decay) + self.slope * np.outer(half, tracker.angle)
        push = tracker.kick.mean(axis=0) + half * (self.slope * self.noise.means[1] * wait - 2 * readout.skew)
        return np.asarray(np.linalg.lstsq(pull, push, rcond=1e-14)[0])

    @property
    def memory(self) -> float:
        """Roughly, the steps in which the loop makes good an error."""
        gain = self.slope * float(self.tracker.angle @ (self.tracker.kick[0] - self.tracker.kick[1])) / 2
        return 1 / max(abs(gain), 1 - float(abs(self.tracker.decay).max()), 1e-30)

    def sums(self, steps: int, weights: Reals) -> Reals:
        """The covariance, after so many steps in lock, of these combinations of the three sums, one to a row."""
        size, count = self.size, len(weights)
        change = np.block([[np.eye(size), np.zeros((size, 3))], [np.zeros((count, size)), weights]])
        motion = np.eye(size + count)
        motion[:, :size] = change @ self.motion[:, :size]
        whole, added = _grown(motion, change @ self.kicks @ change.T, steps)
        return np.asarray(whole[size:, :size] @ self.steady @ whole[size:, :size].T + added[size:, size:])

    @property
    def left_over(self) -> Reals:
        """The weights of the phase that is left after the correction."""
        return np.array([[1, -1, (self.tracker.phase_kick[1] - self.tracker.phase_kick[0]) / 2]])

    def exponent(self, steps: float) -> float:
        """−ln C, which is half the variance of that phase. Within the first step, it is taken to grow as the square."""
        whole = max(1, round(steps))
        return float(self.sums(whole, self.left_over)[0, 0]) / 2 * (steps / whole) ** (2 if steps < 1 else 1)
