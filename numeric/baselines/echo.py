"""What a spectator is measured against: free decay, echo pulses, and its own law for K → ∞.

They hold for any sources, and none includes `data_dephasing`.
"""

import math

import numpy as np
from flint import acb

from ...support.errors import InputError, quoted
from .. import emitted
from ..formulas.arithmetic import balls
from ..model.levels import levels_of
from ..model.setup import Setup
from ..model.sources import Gaussian
from .decays import decays
from .free_decay import uncontrolled_rate

__all__ = ["echo_rate", "limit_law", "matching_interval", "uncontrolled_rate"]

_STRIDE = 1.2  # between the intervals that are tried: under strong coupling the echo rate does not only rise
_STRIDES = 250  # by then the echo rate is the free one, in doubles


def echo_rate(setup: Setup, interval: float) -> float:
    """The long-time rate of a data qubit without a spectator, under ideal π pulses `interval` apart."""
    if not 0 < interval < math.inf:
        raise InputError(f"the echo interval is {quoted(interval)}: it must be a positive, finite time")
    return math.fsum(decay.echo_rate(float(interval)) for decay in decays(setup))


def matching_interval(setup: Setup, rate: float) -> float | None:
    """The spacing of echo pulses at which, as it grows, their rate first reaches `rate`.

    None where free decay already does as well.
    """
    from scipy.optimize import brentq

    if not rate >= 0:
        raise InputError(f"the rate to match is {quoted(rate)}: it must not be negative")
    if rate >= uncontrolled_rate(setup):
        return None
    if rate == 0:
        return 0.0
    parts = decays(setup)

    def excess(interval: float) -> float:
        return math.fsum(part.echo_rate(interval) for part in parts) / rate - 1

    short = math.sqrt(rate / sum(part.echo_coefficient() for part in parts)) / math.sqrt(_STRIDE)
    while excess(short) >= 0:
        short /= _STRIDE
    for _ in range(_STRIDES):
        if excess(short * _STRIDE) >= 0:
            return float(brentq(excess, short, short * _STRIDE, xtol=1e-13 * short))
        short *= _STRIDE
    return None


def limit_law(setup: Setup) -> float | None:
    """The rate as K → ∞ at this K·wait, with no imperfection, if the level after each jump is soon identified.

    None with Gaussian noise, and where the data qubit feels a jump that the spectator does not.
    """
    if any(isinstance(source, Gaussian) for source in setup.sources):
        return None
    wait, costs = setup.values["wait"], []
    with balls(256) as ar:
        for source in setup.sources:
            levels = levels_of(source, resolution=2)
            flow = levels.generator * levels.stationary
            for new, old in zip(*np.nonzero(flow > 0), strict=True):
                data, spectator = (float(each[new] - each[old]) for each in (levels.data, levels.spectator))
                if data and not spectator:
                    return None
                if data:
                    scaled = float(emitted.H_theta(ar, acb(abs(spectator)) * wait / 2).real)
                    costs.append(flow[new, old] * (data / spectator) ** 2 * scaled / 2)
    return math.fsum(costs)
