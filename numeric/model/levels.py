"""Noise as one Markov chain, in arrays."""

from dataclasses import dataclass

import numpy as np

from ...support.errors import InputError
from ..array_types import Reals

_RESOLVED = 1e-6  # of the longest lifetime; no chain turns so fast that a shorter one could decay more slowly
_MOST_JUMPS = 1e10


def _steady(rates: Reals) -> Reals:
    """By the elimination of Grassmann, Taksar and Heyman, which never subtracts."""
    rates, chances = rates.copy(), np.ones(len(rates))
    for last in range(len(rates) - 1, 0, -1):
        rates[:last, last] /= rates[last, :last].sum()
        rates[:last, :last] += np.outer(rates[:last, last], rates[last, :last])
    for level in range(1, len(rates)):
        chances[level] = chances[:level] @ rates[:level, level]
    return np.asarray(chances / chances.sum(), float)


def _times_before_first(rates: Reals) -> Reals:
    """[i, j]: the mean time in level j, from level i until level 0 is reached. It overwrites `rates`."""
    times = np.diag(np.sign(np.arange(len(rates), dtype=float)))
    for last in range(len(rates) - 1, 0, -1):
        times[last] /= rates[last, :last].sum()
        rates[last, :last] /= rates[last, :last].sum()
        times[1:last] += np.outer(rates[1:last, last], times[last])
        rates[:last, :last] += np.outer(rates[:last, last], rates[last, :last])
    for level in range(2, len(rates)):
        times[level] += rates[level, :level] @ times[:level]
    return times


@dataclass(frozen=True, eq=False)
class Levels:
    """`generator[j, i]` is the rate from level i to level j; `data` and `spectator` are the qubits' shifts there."""

    generator: Reals
    data: Reals
    spectator: Reals
    stationary: Reals

    def __len__(self) -> int:
        return len(self.data)

    @classmethod
    def of(cls, rates: Reals, data: Reals, spectator: Reals, stationary: Reals | None = None) -> "Levels":
        """`rates[i, j]` leads from level i to level j, and the diagonal is zero."""
        stationary = _steady(rates) if stationary is None else stationary
        return cls(rates.T - np.diag(rates.sum(axis=1)), data, spectator, stationary)

    @property
    def jump_rate(self) -> float:
        """Jumps per unit time."""
        return float(-self.generator.diagonal() @ self.stationary)

    @property
    def relaxation_rate(self) -> float:
        """The slowest rate at which the chain forgets its past, from the largest eigenvalues of the group inverse."""
        order = np.argsort(-self.stationary)
        centring = np.eye(len(self)) - self.stationary[order]
        lifetimes = np.linalg.eigvals(centring @ _times_before_first(self.generator.T[np.ix_(order, order)]) @ centring)
        return float((1 / lifetimes[abs(lifetimes) > _RESOLVED * abs(lifetimes).max()]).real.min())

    def rounding(self, time: float) -> float:
        """The relative error of the map of this time, in doubles: each squaring doubles it. Refuse too stiff a step."""
        jumps = float(-self.generator.diagonal().min() * time)
        if jumps > _MOST_JUMPS:
            raise InputError(
                f"noise: the chain is too stiff for this step: its fastest level is left {jumps:.1g} times in one, "
                f"and the limit is {_MOST_JUMPS:g}; merge the levels that exchange fastest"
            )
        return 1e-15 * (1 + jumps)


def joined(first: Levels, second: Levels) -> Levels:
    """Two independent chains as one, in Kronecker order."""
    return Levels(
        np.kron(first.generator, np.eye(len(second))) + np.kron(np.eye(len(first)), second.generator),
        np.add.outer(first.data, second.data).ravel(),
        np.add.outer(first.spectator, second.spectator).ravel(),
        np.outer(first.stationary, second.stationary).ravel(),
    )
