"""How finely to cut Gaussian noise into levels.

It is the sum of many equal fluctuators. Their levels lie 2/√count apart, and the error falls as 1/count once a step
holds a few flips and neighbours differ little in phase. Levels far out in the tails are left off.
"""

import math

from .noise import Noise
from .sources import Cut, Gaussian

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


def cuts_for(noise: Noise, wait: float) -> list[Cut]:
    """For each Gaussian process: a power of two, so that like setups share it, or all there is room for."""
    gaps = max(4, noise.room) - 1
    most = max(gaps, math.floor((gaps / _REACH) ** 2))
    return [Cut(min(most, 2 ** math.ceil(math.log2(needed(each, wait)))), _REACH) for each in noise.gaussians]
