"""A Bayesian tracker of Ornstein–Uhlenbeck noise, whose wait adapts to its posterior, run on true paths.

The spectator is read in quadrature, without error or reset. The posterior of z lives on a grid that follows its mean,
so it holds every alias that a slip could lead to. At second order in κ the data qubit needs only the mean and
the variance of X = ∫z dt at each point. This route is a simulation in doubles, with a statistical error.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from ..array_types import Reals

Moments = NDArray[Any]  # real or complex

WARM_UP = 30  # steps that are not counted; the posterior forgets in about five


@dataclass(frozen=True)
class Tracker:
    """The wait is `reach`/(K × the posterior's spread), times a random factor within e^±`dither`.

    The dither keeps an alias from fitting step after step. A reach of 0.6 loses a little less, but then rare
    slips rule the error. The grid has `points`, which lie `spacing` apart in units
    of (K·t_c)^(−1/3). That unit only sizes the grid: the controller does not know it.
    """

    reach: float = 0.5
    dither: float = 0.3
    points: int = 128
    spacing: float = 0.5


TRACKER = Tracker()


class Estimate(NamedTuple):
    """A value and one standard error."""

    value: float
    error: float


class Rates(NamedTuple):
    """The data qubit's rate over κ²: from the posterior's variance of X, and from the true error of its mean."""

    posterior: Estimate
    paths: Estimate


class _Bridge(NamedTuple):
    """One wait, in each run. Given z and z′ at its ends, the integral has the mean `weight`·(z + z′)."""

    decay: Reals
    end_variance: Reals
    weight: Reals
    variance: Reals

    @classmethod
    def of(cls, wait: Reals, correlation_time: float) -> "_Bridge":
        half = wait / (2 * correlation_time)
        # h − tanh h cancels for a short wait; there its series is good to 1e-12.
        gap = np.where(half < 1e-3, half**3 / 3 - 2 * half**5 / 15, half - np.tanh(half))
        weight, variance = correlation_time * np.tanh(half), 4 * correlation_time**2 * gap
        return cls(np.exp(-2 * half), -np.expm1(-4 * half), weight, variance)


def _added(moments: Moments, mean: Moments, variance: Reals | float = 0) -> Moments:
    """The moments 0, 1 and 2 of X, after an independent term is added to it."""
    chance, first, second = moments
    moved = first + mean * chance
    return np.stack([chance, moved, second + mean * (first + moved) + variance * chance])


class _Posterior:
    """For each run and each z = `centre` + `offsets`: the chance of z, times the moments 0, 1 and 2 of X's error."""

    def __init__(self, offsets: Reals, centre: Reals, spread: float) -> None:
        self.offsets, self.spacing, self.centre = offsets, offsets[1] - offsets[0], centre
        bell = np.exp(-((offsets / spread) ** 2) / 2)
        self.moments = np.zeros((3, len(centre), len(offsets)))
        self.moments[0] = bell / bell.sum()

    def mean_and_spread(self) -> tuple[Reals, Reals]:
        """Of the offset, as columns."""
        mean = self.moments[0] @ self.offsets
        return mean[:, None], np.sqrt(self.moments[0] @ self.offsets**2 - mean**2)[:, None]

    def variance(self) -> Reals:
        """Of X."""
        return np.asarray(self.moments[2].sum(axis=1))

    def after(self, bridge: _Bridge, K: float, predicted: Reals, reading: Reals) -> Reals:
        """Bayes's rule, unnormalised. The reading ±1 has the likelihood 1 ± sin K(x − `predicted`).

        Here x is the integral of the offset. The sine is the imaginary part of a factor for each end of the wait, and
        of one for what the ends leave open, which also shifts the mean of that part by iK times its variance.
        """
        a, half = bridge.decay, bridge.weight * self.offsets
        # As (z′ − az)² = a(z′ − z)² + (1 − a)(z′² − az²), the noise moves by a convolution between two scalings.
        tilt, waves = self.offsets**2 / (2 * (1 + a)), 2 * np.pi * fft.fftfreq(len(self.offsets), self.spacing)
        blur, turn = np.exp(-(waves**2) * bridge.end_variance / (2 * a)), np.exp(1j * K * half)
        start = _added(self.moments * np.exp(a * tilt), half)
        plain = fft.irfft(fft.rfft(start) * blur[:, : len(waves) // 2 + 1], len(waves))
        fringe = turn * reading * np.exp(-1j * K * predicted - K**2 * bridge.variance / 2)
        turned = _added(fft.ifft(fft.fft(start * turn) * blur) * fringe, 1j * K * bridge.variance)
        return _added((plain + turned.imag) * np.exp(-tilt), half, bridge.variance)

    def settle(self, after: Reals, decay: Reals) -> Reals:
        """Take the new moments, and move the grid to the mean. Returns the correction that X needs."""
        totals = after.sum(axis=2, keepdims=True)
        correction = totals[1] / totals[0]
        moments, size = _added(after / totals[0], -correction), len(self.offsets)
        shift = np.rint(moments[0] @ self.offsets / self.spacing).astype(int)[:, None]
        places = (np.arange(size) + shift) % size + size * np.arange(len(shift))[:, None]
        self.moments = moments.reshape(3, -1).take(places, axis=1)
        self.centre = decay * self.centre + shift * self.spacing
        return np.asarray(correction)


def _per_time(gained: Reals, time: Reals) -> Estimate:
    """Half the variance gained in unit time. Runs are independent, which gives the error of this ratio."""
    value = gained.sum() / time.sum() / 2
    error = np.std(gained / 2 - value * time, ddof=1) / time.mean() / np.sqrt(len(time))
    return Estimate(float(value), float(error))


def history(K: float, correlation_time: float, runs: int, seed: int, tracker: Tracker = TRACKER) -> Iterator[Reals]:
    """After each step, for each run: the posterior variance of X, the square of its true error, and the time."""
    random, unit = np.random.default_rng(seed), (K * correlation_time) ** (-1 / 3)
    offsets = (np.arange(tracker.points) - tracker.points // 2) * tracker.spacing * unit
    first_spread = 2 * unit
    posterior = _Posterior(offsets, random.normal(0, np.sqrt(1 - first_spread**2), (runs, 1)), first_spread)
    z = random.normal(posterior.centre, first_spread)
    error, time = np.zeros((2, runs, 1))
    while True:
        mean, spread = posterior.mean_and_spread()
        wait = tracker.reach / (K * spread) * np.exp(random.uniform(-1, 1, z.shape) * tracker.dither)
        bridge = _Bridge.of(wait, correlation_time)
        end = random.normal(bridge.decay * z, np.sqrt(bridge.end_variance))
        x, z = random.normal(bridge.weight * (z + end), np.sqrt(bridge.variance)), end
        mean_weight = bridge.weight * (1 + bridge.decay)
        x -= mean_weight * posterior.centre  # the centre decays as the noise's mean does, so its share is known
        reading = np.where(random.uniform(-1, 1, z.shape) < np.sin(K * (x - mean_weight * mean)), 1.0, -1.0)
        error += x - posterior.settle(posterior.after(bridge, K, mean_weight * mean, reading), bridge.decay)
        time += wait
        yield np.stack([posterior.variance(), error[:, 0] ** 2, time[:, 0]])


def rates(K: float, correlation_time: float, *, runs: int, steps: int, seed: int, tracker: Tracker = TRACKER) -> Rates:
    """Simulate `runs` independent trackers in lock, and count `steps` steps of each. K·t_c must be 100 or more."""
    if K * correlation_time < 100:
        raise ValueError("below K·t_c = 100 the grid spans so much of the noise's range that its scalings lose digits")
    first, last = islice(history(K, correlation_time, runs, seed, tracker), WARM_UP, WARM_UP + steps + 1, steps)
    variance, squared_error, time = last - first
    return Rates(_per_time(variance, time), _per_time(squared_error, time))


def exponent(sensitivities: Sequence[float], found: Sequence[Estimate]) -> Estimate:
    """The slope of ln(rate) against ln K, by least squares, with the error that the rates' errors give it."""
    values, errors = np.array(found).T
    centred = np.log(sensitivities) - np.log(sensitivities).mean()
    weights = centred / (centred @ centred)
    return Estimate(float(weights @ np.log(values)), float(np.linalg.norm(weights * errors / values)))
