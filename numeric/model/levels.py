"""Noise as one Markov chain, in arrays."""

from dataclasses import dataclass

import numpy as np

from ..array_types import Reals


def _steady(rates: Reals) -> Reals:
    """By the elimination of Grassmann, Taksar and Heyman, which never subtracts."""
    rates, chances = rates.copy(), np.ones(len(rates))
    for last in range(len(rates) - 1, 0, -1):
        rates[:last, last] /= rates[last, :last].sum()
        rates[:last, :last] += np.outer(rates[:last, last], rates[last, :last])
    for level in range(1, len(rates)):
        chances[level] = chances[:level] @ rates[:level, level]
    return np.asarray(chances / chances.sum(), float)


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
        """The slowest rate at which the chain forgets its past."""
        rates = np.sort(-np.linalg.eigvals(self.generator).real)
        return float(max(rates[1], 1e-16 * rates[-1]))


def joined(first: Levels, second: Levels) -> Levels:
    """Two independent chains as one, in Kronecker order."""
    return Levels(
        np.kron(first.generator, np.eye(len(second))) + np.kron(np.eye(len(first)), second.generator),
        np.add.outer(first.data, second.data).ravel(),
        np.add.outer(first.spectator, second.spectator).ravel(),
        np.outer(first.stationary, second.stationary).ravel(),
    )
