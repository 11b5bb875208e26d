"""When the coherence first falls to 1/e, for a data qubit that is left alone or given one echo pulse."""

import math
from collections.abc import Callable
from functools import cached_property, lru_cache

import numpy as np

from ..array_types import Complexes, Reals
from ..model.noise import Noise
from ..model.problem import Problem
from ..model.setup import Setup

Exponent = Callable[[float], float]  # −ln C at a time

_STRIDE = 1.15
_BEAT = 0.25  # radians that two levels' phases may part by in a stride, so that no dip is stepped over
_FINEST = 2e-3  # of the time; faster beats are followed within the stride, for so many points:
_POINTS = 2048
_FORGOTTEN = 20  # relaxation times, after which a chain no longer beats


class Alone:
    """A data qubit under this noise, which also dephases at a plain `rate`."""

    def __init__(self, noise: Noise, rate: float = 0.0) -> None:
        self.rate, self.decays = rate, noise.decays()
        self.chains = chains = [chain for chain in noise.chains if chain.kappa]
        self.beats = [(2 * abs(chain.kappa) * chain.amplitude, _FORGOTTEN / chain.relaxation_rate) for chain in chains]
        # The shift's r.m.s. is at most this, so the coherence cannot have fallen far before `earliest`.
        reach = math.hypot(*(spread for spread, _ in self.beats), *(each.kappa for each in noise.gaussians))
        self.earliest = 0.25 / (reach + rate) if reach + rate else math.inf

    @staticmethod
    @lru_cache(maxsize=8)
    def of(setup: Setup) -> "Alone":
        """Under all the noise, at its true sensitivity, and `data_dephasing`."""
        return Alone(Problem(setup).true, setup.data_rate)

    @staticmethod
    @lru_cache(maxsize=8)
    def unseen(setup: Setup) -> "Alone":
        """Under just what no spectator can correct."""
        return Alone(setup.unseen, setup.data_rate)

    def free(self, time: float) -> float:
        """−ln C."""
        return self.rate * time + math.fsum(decay.free_exponent(time) for decay in self.decays) if time else 0.0

    def echo(self, time: float) -> float:
        """−ln C, with one ideal π pulse halfway."""
        return self.rate * time + math.fsum(decay.echo_exponent(time) for decay in self.decays) if time else 0.0

    @cached_property
    def _waves(self) -> list[tuple[Complexes, Complexes]]:
        """Each chain's factor of C is Σ weight·exp(value·t). These only tell where to look."""
        waves = []
        for levels in (chain.as_levels() for chain in self.chains):
            values, vectors = np.linalg.eig(levels.generator + 1j * np.diag(levels.data))
            waves.append((vectors.sum(axis=0) * np.linalg.lstsq(vectors, levels.stationary)[0], values))
        return waves

    def _beating(self, times: Reals, among: list[int]) -> tuple[Reals, Reals]:
        """These chains' part of C, and the least that their beats could make it."""
        part, least = np.ones(len(times)), np.ones(len(times))
        for weights, values in (self._waves[n] for n in among):
            terms = weights[:, None] * np.exp(np.outer(values - values.real.max(), times))
            part, least = part * abs(terms.sum(axis=0)), least * (2 * abs(terms).max(axis=0) - abs(terms).sum(axis=0))
            least = np.maximum(least, 0)
        return part, least

    def _next(self, exponent: Exponent, time: float) -> tuple[float, float]:
        """The next span in which C may fall to 1/e. It stays above until then."""
        among = [n for n, (spread, lasts) in enumerate(self.beats) if time < lasts and spread * time > _BEAT]
        fine = _BEAT / math.hypot(*(self.beats[n][0] for n in among)) if among else math.inf
        if fine > _FINEST * time:
            return time, min(_STRIDE * time, time + fine)
        ends = time * np.array([1, 1 + _FINEST, _STRIDE])
        part, least = self._beating(ends, among)
        rest = np.exp([1 - exponent(end) for end in ends.tolist()]) / np.maximum(part, 1e-300)  # varies slowly
        if (rest * least > 1 + _FINEST).all():
            return time, _STRIDE * time
        times = np.arange(time, min(ends[1], time + _POINTS * fine), max(fine, 1e-15 * time))[1:]
        below = self._beating(times, among)[0] * np.interp(times, ends, rest) < 1
        end = float(times[below.argmax()] if below.any() else ends[1])
        return max(time, end - fine), end

    def first_fall(self, exponent: Exponent, start: float) -> float:
        """When an exponent that beats as the free one does first reaches 1. It must not have done so before `start`."""
        early, late = 0.0, start
        while late < math.inf and exponent(late) < 1:
            early, late = self._next(exponent, late)
        return crossing(exponent, early, late) if late < math.inf else late

    @cached_property
    def free_time(self) -> float:
        """When the exponent first reaches 1; infinite if nothing dephases the qubit."""
        return self.first_fall(self.free, self.earliest)

    @cached_property
    def echo_time(self) -> float:
        """The same with the pulse, which undoes the beats."""
        return Alone(Noise([])).first_fall(self.echo, self.earliest)


def crossing(exponent: Exponent, early: float, late: float) -> float:
    """Where it passes 1 between two times. This is the Illinois method on C, so a zero of the coherence is harmless."""
    (old, before), (new, now) = ((time, math.exp(1 - exponent(time)) - 1) for time in (early, late))
    while abs(now) > 1e-14 and abs(new - old) > 1e-14 * new and before * now < 0:
        time = (old * now - new * before) / (now - before)
        excess = math.exp(1 - exponent(time)) - 1
        old, before = (new, now) if excess * now < 0 else (old, before / 2)
        new, now = time, excess
    return new


def free_time(setup: Setup) -> float:
    """The coherence time of a data qubit that is left alone.

    Args:
        setup: the device, of which only the noise, `kappa_error` and `data_dephasing` count.

    Returns:
        When the coherence first falls to 1/e.

    Example:
        >>> from spectaq.numeric import Gaussian, Setup, free_time
        >>> round(free_time(Setup(noise=[Gaussian(kappa=100, K=1000, correlation_time=1)])), 5)
        0.01418
    """
    return Alone.of(setup).free_time


def echo_time(setup: Setup) -> float:
    """The coherence time with no spectator and one ideal π pulse halfway, which leaves `data_dephasing` as it is.

    Args:
        setup: the device.

    Returns:
        The length of the shortest such run that ends with a coherence of 1/e.

    Example:
        >>> from spectaq.numeric import Gaussian, Setup, echo_time
        >>> round(echo_time(Setup(noise=[Gaussian(kappa=100, K=1000, correlation_time=1)])), 4)
        0.1077
    """
    return Alone.of(setup).echo_time
