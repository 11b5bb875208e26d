"""Independent sources joined into one Markov chain."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np
from numpy.typing import NDArray

from .sources import Chain, Source, Telegraph

Reals = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Levels:
    """`generator[j, i]` is the rate from level i to level j; `data` and `spectator` are the qubits' shifts there."""

    generator: Reals
    data: Reals
    spectator: Reals
    stationary: Reals

    def __len__(self) -> int:
        return len(self.data)


def _steady(rates: Reals) -> Reals:
    """By the elimination of Grassmann, Taksar and Heyman, which never subtracts."""
    rates, chances = rates.copy(), np.ones(len(rates))
    for last in range(len(rates) - 1, 0, -1):
        rates[:last, last] /= rates[last, :last].sum()
        rates[:last, :last] += np.outer(rates[:last, last], rates[last, :last])
    for level in range(1, len(rates)):
        chances[level] = chances[:level] @ rates[:level, level]
    return np.asarray(chances / chances.sum(), float)


def levels_of(source: Source, resolution: int) -> Levels:
    """One source. Gaussian noise is the sum of `resolution` − 1 equal fluctuators."""
    if isinstance(source, Telegraph):
        values, rates = np.array([1.0, -1.0]), np.array([[0, source.gamma_down], [source.gamma_up, 0]], float)
    elif isinstance(source, Chain):
        values, rates = np.array(source.levels, float), np.array(source.rates, float)
    else:
        count = resolution - 1
        values = np.arange(count, -count - 1, -2) / np.sqrt(count)
        flips = np.arange(1, resolution) / (2 * source.correlation_time)
        rates = np.diag(flips[::-1], 1) + np.diag(flips, -1)
    return Levels(rates.T - np.diag(rates.sum(axis=1)), source.kappa * values, source.K * values, _steady(rates))


def joined(first: Levels, second: Levels) -> Levels:
    """Two independent chains as one."""
    return Levels(
        np.kron(first.generator, np.eye(len(second))) + np.kron(np.eye(len(first)), second.generator),
        np.add.outer(first.data, second.data).ravel(),
        np.add.outer(first.spectator, second.spectator).ravel(),
        np.outer(first.stationary, second.stationary).ravel(),
    )


def joint(sources: Sequence[Source], resolution: int = 80) -> Levels:
    """All of them, in Kronecker order."""
    return reduce(joined, (levels_of(source, resolution) for source in sources))
