"""The kinds of noise. A source shifts the data qubit by kappa times its value, and the spectator by K times it.

A user may give any value as text or with a unit. A `Setup` reads them, and holds sources whose values are floats.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Telegraph:
    """A fluctuator between +1 and −1."""

    kappa: float
    K: float
    gamma_up: float
    gamma_down: float


@dataclass(frozen=True)
class Chain:
    """A Markov chain on `levels`; `rates[i][j]` leads from level i to level j."""

    kappa: float
    K: float
    levels: Sequence[float]
    rates: Sequence[Sequence[float]]


@dataclass(frozen=True)
class Gaussian:
    """Ornstein–Uhlenbeck noise of unit variance."""

    kappa: float
    K: float
    correlation_time: float


_TRACKABLE = 0.08  # radians, r.m.s.; at about twice this, slips set the error of a sampled rate

Source = Telegraph | Chain | Gaussian
SOURCES: dict[str, type[Source]] = {"telegraph": Telegraph, "chain": Chain, "gaussian": Gaussian}


def kind_of(source: Source) -> str:
    """The `kind` of its table."""
    return next(name for name, kind in SOURCES.items() if isinstance(source, kind))


def table_of(source: Source) -> dict[str, Any]:
    """A source that has been read, as its table."""
    table = {"kind": kind_of(source), **vars(source)}
    if isinstance(source, Chain):
        table |= {"levels": list(source.levels), "rates": [list(row) for row in source.rates]}
    return table


def trackable_wait(sources: Sequence[Source]) -> float:
    """The longest wait over which Gaussian noise is followed without the phase slipping; infinite without such noise.

    Given its value at the start, it spreads the phase by a variance of 2K²τ³/3τ_c. Faster noise cannot be followed.
    """
    smooth = [each for each in sources if isinstance(each, Gaussian)]
    spread = sum(each.K**2 / each.correlation_time for each in smooth if each.K * each.correlation_time > 1)
    return math.cbrt(1.5 * _TRACKABLE**2 / spread) if spread else math.inf


def amplitude(source: Source) -> float:
    """Half the distance between the outermost levels, or the r.m.s. value of Gaussian noise."""
    return (max(source.levels) - min(source.levels)) / 2 if isinstance(source, Chain) else 1.0
