"""A data qubit with no spectator, under ideal echo pulses. No rate here includes `data_dephasing`."""

import math

from ...support.errors import InputError, quoted
from ..model.problem import Problem
from ..model.setup import Setup
from .free_decay import uncontrolled_rate

_STRIDE = 1.2  # between the intervals that are tried: under strong coupling the echo rate does not only rise
_STRIDES = 250  # by then the echo rate is the free one, in doubles


def echo_rate(setup: Setup, interval: float) -> float:
    """The long-time rate of a data qubit without a spectator, under ideal π pulses.

    Args:
        setup: the device.
        interval: the time between two pulses.

    Returns:
        The rate, without `data_dephasing`.

    Example:
        >>> from spectaq.numeric import Setup, echo_rate
        >>> round(echo_rate(Setup(kappa=0.2, K=100, gamma_up=1, gamma_down=1), 0.1), 8)
        6.64e-05
    """
    if not 0 < interval < math.inf:
        raise InputError(f"the echo interval is {quoted(interval)}: it must be a positive, finite time")
    return math.fsum(decay.echo_rate(float(interval)) for decay in Problem(setup).true.decays())


def matching_interval(setup: Setup, rate: float) -> float | None:
    """The spacing of echo pulses at which, as it grows, their rate first reaches a given one.

    Args:
        setup: the device.
        rate: the rate to match, without `data_dephasing`.

    Returns:
        The time between pulses; None where free decay already does as well.

    Example:
        >>> from spectaq.numeric import Setup, matching_interval
        >>> round(matching_interval(Setup(kappa=0.2, K=100, gamma_up=1, gamma_down=1), 6.64e-5), 3)
        0.1
    """
    from scipy.optimize import brentq

    if not rate >= 0:
        raise InputError(f"the rate to match is {quoted(rate)}: it must not be negative")
    if rate >= uncontrolled_rate(setup):
        return None
    if rate == 0:
        return 0.0
    parts = Problem(setup).true.decays()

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
