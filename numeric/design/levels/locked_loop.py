"""A phase-locked loop, for noise that moves in small steps.

The state is an estimate of the spectator's shift and a place in a cycle of waits. Each reading is in quadrature, and
moves the estimate by a Kalman gain. Unequal waits in turn keep the loop from locking on to the next fringe.
"""

import math
from collections.abc import Sequence

import numpy as np

from .probes import Probes
from .wiring import Wiring

_REACH = 4.2  # of the estimate, in standard deviations
_SETTLING = 200  # cycles


def locked(probes: Probes, cycle: Sequence[int], boost: float, states: int) -> Wiring:
    """The loop that takes the waits of `cycle` in turn, with `boost` times the gains of a Gaussian belief."""
    levels = probes.levels
    mean = levels.stationary @ levels.spectator
    shifts = levels.spectator - mean
    spread = levels.stationary @ shifts**2 or 1.0
    relaxation = -(shifts @ levels.generator @ (shifts * levels.stationary)) / spread
    waits, contrasts = probes.waits[list(cycle)], probes.contrast[list(cycle)]
    kept, gains = np.exp(-relaxation * (waits + probes.idle)), np.zeros(len(cycle))
    variance = 0.0
    for number in range(_SETTLING * len(cycle)):
        place = number % len(cycle)
        # Past this width a reading would say less and less; the gain is held there, so that the loop pulls back in.
        variance = min(variance, waits.mean() ** -2)
        gains[place] = contrasts[place] * waits[place] * variance * math.exp(-(waits[place] ** 2) * variance / 2)
        variance = spread + (variance - gains[place] ** 2 - spread) * kept[place] ** 2
    count, reach = max(1, states // len(cycle)), _REACH * math.sqrt(spread)
    grid = np.linspace(max(-reach, shifts.min()), min(reach, shifts.max()), count)
    grid = grid[np.argsort(abs(grid), kind="stable")]  # the start is the mean
    # At a quarter turn ahead, a null says that the phase is larger than expected.
    moved = kept[:, None, None] * (grid[:, None] + boost * gains[:, None, None] * np.array([1, -1]))
    following = count * ((np.arange(len(cycle)) + 1) % len(cycle))[:, None, None]
    return Wiring(
        waits=np.repeat(cycle, count),
        angles=(waits[:, None] * (mean + grid) + np.pi / 2).ravel(),
        next=(following + abs(moved[..., None] - grid).argmin(axis=-1)).reshape(-1, 2),
        visits=np.full(count * len(cycle), 1 / (count * len(cycle))),
    )
