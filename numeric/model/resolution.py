"""How finely to cut Gaussian noise into levels.

It is the sum of many equal fluctuators. Their levels lie 2/√count apart, and the error falls as 1/count once a step
holds a few flips and neighbours differ little in phase. Levels far out in the tails are left off.
"""

import math
from collections.abc import Sequence
from functools import reduce

import numpy as np

from .levels import Levels, joined, levels_of
from .noise_tables import MAX_LEVELS
from .sources import Gaussian, Source

_REACH = 4.6  # standard deviations kept; the tails beyond hold 1e-4 of the variance
_FLIPS = 2.0  # in a step
_TURN = 0.25  # the most that the phases of neighbouring levels differ by in a step
_FEWEST = 64


def needed(source: Gaussian, wait: float) -> float:
    """The number of fluctuators that resolves this source at this wait."""
    phase = max(abs(source.K), abs(source.kappa)) * wait
    # A spectator that learns little in a step leaves a belief that is wider than one step's drift.
    flips = (
        2 * _FLIPS * source.correlation_time / wait * min(1.0, 4 * phase * math.sqrt(wait / source.correlation_time))
    )
    return max(_FEWEST, flips, (2 * phase / _TURN) ** 2)


def counts(sources: Sequence[Source], wait: float) -> tuple[int, ...]:
    """Fluctuators for each Gaussian source: a power of two, so that like setups share it, or all there is room for."""
    smooth = [source for source in sources if isinstance(source, Gaussian)]
    if not smooth:
        return ()
    discrete = math.prod(len(levels_of(source, 2)) for source in sources if not isinstance(source, Gaussian))
    room = max(4, math.floor((MAX_LEVELS / discrete) ** (1 / len(smooth)) + 1e-9))
    most = max(room - 1, math.floor(((room - 1) / _REACH) ** 2))
    return tuple(min(most, 2 ** math.ceil(math.log2(needed(source, wait)))) for source in smooth)


def _trimmed(source: Gaussian, count: int) -> Levels:
    ups = np.arange(count, -1, -1)
    ups = ups[abs(2 * ups - count) <= _REACH * math.sqrt(count)]
    falls, rises = ups[:-1], count - ups[1:]
    rates = (np.diag(falls, 1) + np.diag(rises, -1)) / (2 * source.correlation_time)
    chances, values = np.cumprod([1, *(falls / rises)]), (2 * ups - count) / math.sqrt(count)
    generator = rates.T - np.diag(rates.sum(axis=1))
    return Levels(generator, source.kappa * values, source.K * values, chances / chances.sum())


def resolved(sources: Sequence[Source], fluctuators: Sequence[int]) -> Levels:
    """The joint chain, with these numbers of fluctuators for the Gaussian sources in turn."""
    left = iter(fluctuators)
    parts = [
        _trimmed(source, next(left)) if isinstance(source, Gaussian) else levels_of(source, 2) for source in sources
    ]
    return reduce(joined, parts)
