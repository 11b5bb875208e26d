"""The best fixed wait and idle time for MOAAAR on any sources, by its rough rate."""

import math
from dataclasses import replace
from functools import cache

import numpy as np

from ....support.errors import InputError
from ....support.progress import Progress
from ...engines.sampled.norm_loss import rough_rate
from ...model.problem import Problem
from ...model.setup import Setup
from .tables import natural_waits

_SCAN, _FRINGE = 14, 8  # waits in the first scan, and in the fringe after the dead time
_VALLEYS, _HALVINGS = 2, 3


def timed(setup: Setup, wait: float) -> Setup:
    """The setup at a wait, idling for what is left of the dead time."""
    reset, dead = setup.values["reset_time"], setup.values["dead_time"]
    idle = dead - wait if wait + reset < dead * (1 - 1e-14) else setup.reset_time
    return replace(setup, theta=wait * setup.sensitivity, wait=wait, reset_time=idle)


def best_fixed(setup: Setup, idling: bool, progress: Progress) -> Setup | None:
    """A scan of waits, whose best two are refined. Confusions make narrow peaks, so a better wait may be missed."""
    natural, gap = natural_waits(Problem(setup).believed), setup.values["dead_time"] - setup.values["reset_time"]
    least, dephasing = 0.0 if idling else gap, setup.values["dephasing"]
    usual = min(*natural, 1 / dephasing if dephasing else math.inf)
    scan = np.geomspace(usual / 3, 2.5 * min(max(natural), 30 * usual), _SCAN)
    ratio = float(scan[1] / scan[0])
    spacings = {float(wait): float(wait) * (ratio - 1) for wait in scan if wait >= least}
    if gap > scan[0]:
        spacings |= {gap + 2 * usual * place / _FRINGE: 2 * usual / _FRINGE for place in range(_FRINGE)}
    total = len(spacings) + 2 * _VALLEYS * _HALVINGS

    @cache
    def value(wait: float) -> float:
        progress(min(1.0, value.cache_info().currsize / total), "scanning the wait")
        try:
            found = rough_rate(Problem(timed(setup, wait))) if wait >= least and wait > 0 else math.inf
        except InputError:  # as for a wait shorter than a negative wait_error
            return math.inf
        return found if found > 0 else math.inf

    ends = []
    for wait in sorted(spacings, key=value)[:_VALLEYS]:
        spacing = spacings[wait]
        for _ in range(_HALVINGS):
            spacing /= 2
            wait = min((wait, wait - spacing, wait + spacing), key=value)
        ends.append(wait)
    best = min(ends, key=value)
    return timed(setup, best) if value(best) < math.inf else None
