"""The fixed point of the linear tracker's Riccati recursion, which has no closed form."""

from flint import acb

from ...support.errors import InputError
from .. import emitted
from .arithmetic import BALLS, Arithmetic, Number

_CLOSE = 2.0**-30  # a relative step at which Newton's method takes over
_MOST_STEPS = 5_000  # enough until the wait is within about 1e-5 of the one at which the lock is lost


def tracker_spread(
    ar: Arithmetic, tau: Number, reset_time: Number, K: Number, correlation_time: Number, readout_error: Number
) -> Number:
    """The least δΘ that the filter reproduces.

    A larger δΘ makes the reading noisier, which makes δΘ larger. So the map's iterates rise from zero to its least
    fixed point, and never pass it. Newton's method finishes; a slope below 1 on the way shows that it skipped none.
    """

    def mapped(square: Number) -> list[Number]:
        rows = emitted.tracker_spread_map(ar, tau, reset_time, K, correlation_time, square, readout_error)
        return [value for (value,) in rows]

    below = ar.ratio(0)
    for _ in range(_MOST_STEPS):
        before, below = below, mapped(below)[0]
        if ar is BALLS:
            if below.rel_accuracy_bits() < 60:
                raise ArithmeticError("this precision cannot follow the recursion")
            below = acb(below.real.lower())
        if ar.estimate(below - before) < _CLOSE * ar.estimate(below):
            break
    else:
        raise InputError("these arguments are too near those at which the tracker loses its lock; change tau a little")
    root = ar.root(lambda square: mapped(square)[0] - square, lambda square: mapped(square)[1] - 1, below)
    if ar is BALLS and not mapped(acb(root.real.union(below.real)))[1].real < 1:
        raise ArithmeticError("this precision cannot certify that the fixed point is the least")
    return ar.sqrt(root)


def tracker_rate(
    ar: Arithmetic,
    tau: Number,
    reset_time: Number,
    kappa: Number,
    K: Number,
    correlation_time: Number,
    readout_error: Number,
) -> Number:
    """The closed form at that δΘ."""
    spread = tracker_spread(ar, tau, reset_time, K, correlation_time, readout_error)
    return emitted.tracker_rate_at_spread(ar, tau, reset_time, kappa, K, correlation_time, spread, readout_error)
