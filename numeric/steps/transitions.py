"""The steps of a table as a Markov chain: each transition has a chance, and a mean and a variance of e^{iφ}."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ..array_types import Complexes, Indices, Reals


class Steps(NamedTuple):
    """Indexed [state, outcome, z after, z before]. On a transition, e^{iφ} has the mean 1 + `drift`."""

    chances: Reals
    drift: Complexes
    spread: Reals

    def arranged(self, change: Callable[[Any], Any]) -> "Steps":
        """The three arrays, each indexed or reshaped in the same way."""
        return Steps(*map(change, self))


class Transitions(NamedTuple):
    """`steps` is indexed [state, outcome, n, level], and leads to the level `after[n, level]`.

    `rounding[state, level]` bounds the absolute error of the variance that a step adds.
    """

    steps: Steps
    after: Any
    rounding: Any = 0.0


def turn(phase: Any) -> Any:
    """e^{i·phase} − 1."""
    return -2 * np.sin(phase / 2) ** 2 + 1j * np.sin(phase)


def squared(z: Any) -> Any:
    """|z|²."""
    return z.real**2 + z.imag**2


def mixture(chances: Any, drift: Any, spread: Any) -> Steps:
    """Merge the exclusive cases along the first axis."""
    total = chances.sum(axis=0)
    shares = chances / np.where(total > 0, total, 1)
    mean = (shares * drift).sum(axis=0)
    return Steps(total, mean, (shares * (spread + squared(drift - mean))).sum(axis=0))


def chained(first: Steps, second: Steps) -> Steps:
    """One thing and then another, whose phases are independent."""
    return Steps(
        first.chances * second.chances,
        first.drift + second.drift + first.drift * second.drift,
        first.spread + second.spread - first.spread * second.spread,
    )


def merged(cases: Steps, places: Indices, size: int) -> Steps:
    """Merge the exclusive cases that end in the same place."""
    chances, drift, spread = (each.ravel() for each in cases)
    total: Any = np.bincount(places, chances, size)
    shares = chances / np.where(total > 0, total, 1)[places]
    mean = np.bincount(places, shares * drift.real, size) + 1j * np.bincount(places, shares * drift.imag, size)
    variance: Any = np.bincount(places, shares * (spread + squared(drift - mean[places])), size)
    return Steps(total, mean, variance)


def corrected(drift: Any, phase: Any) -> Any:
    """The drift that is left when the controller adds `phase` to its estimate."""
    correction = turn(-phase)
    return drift + correction + drift * correction
