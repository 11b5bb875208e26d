"""How large each imperfection may be: the size at which it alone multiplies the ideal rate by a factor."""

import math
from dataclasses import replace
from functools import cache

from .rates import rate
from .setup import UNKNOWN_ERRORS, Setup
from .uncontrolled import uncontrolled_rate

IMPERFECTIONS = ("reset_time", "readout_error", "dephasing", "dead_time", *UNKNOWN_ERRORS)
_STRIDE = 1.5  # small enough not to step over a peak of the rate


def _scales(ideal: Setup, field: str, sign: int) -> tuple[float, float]:
    """A size that matters little, by Table 1's scalings, and the largest that makes sense."""
    values, wait = ideal.values, ideal.step
    flips = min(1.0, ideal.gamma_breve * wait)
    return {
        "reset_time": (wait / 4, 1e6 * (wait + 1 / ideal.gamma_bar)),
        "dead_time": (wait, min(1e11 * wait, 1e6 * (wait + 1 / ideal.gamma_bar))),
        "readout_error": (0.004, 0.5),
        "dephasing": (0.008 / wait, 40 / wait),
        "angle_error": (math.sqrt(flips) / 4, math.pi),
        "kappa_error": (values["kappa"] * flips / 4, 1e6 * (values["kappa"] + ideal.gamma_bar)),
        "wait_error": (wait * flips / 4, wait * (0.999 if sign < 0 else 3)),
    }[field]


def tolerance(ideal: Setup, field: str, factor: float, sign: int = 1) -> float | None:
    """The value of one field, of this sign, that gives `factor` times the ideal rate; None if none does."""
    from scipy.optimize import brentq

    target = factor * rate(ideal).rate
    if field not in UNKNOWN_ERRORS and target >= uncontrolled_rate(
        ideal
    ):  # what is known cannot make it worse than none
        return None
    rtol = max(1e-10, min(1e-4, (factor - 1) / 1000))

    @cache
    def excess(size: float) -> float:
        changed = replace(ideal, **{field: sign * size})
        return math.log(rate(changed, rtol=rtol, max_states=30_000).rate / target)

    high, largest = _scales(ideal, field, sign)
    low = 0.0
    while excess(high) < 0:
        if high >= largest:
            return None
        low, high = high, min(largest, high * _STRIDE * max(1.0, math.exp(-excess(high) / 4)))
    return sign * float(brentq(excess, low, high, rtol=1e-5, xtol=1e-12 * high))
