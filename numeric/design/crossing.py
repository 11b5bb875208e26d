"""Where a rate that is costly to compute first reaches a target, in few evaluations."""

import math
from collections.abc import Callable
from typing import NamedTuple

_LEAST_GROWTH, _MOST_GROWTH = 1.3, 12.0  # of the distance, from one try to the next
_OVERSHOOT = 1.03  # so that a good forecast brackets the target
_MOST_REFINEMENTS = 30
_MOST_BRENT = 2_000  # Brent's method takes at most the square of the number of bisections, even across a jump
_FLATTEST = 0.5  # the least power of the distance that is extrapolated


class Span(NamedTuple):
    """Distances from the start: the first to try, the largest that makes sense, and the longest safe stride."""

    first: float
    largest: float
    stride: float = math.inf


def _corrected(place: float, tried: dict[float, float]) -> float:
    """Along the secant to the nearest other try, unless the rate is too flat there to trust it."""
    other = min((each for each in tried if each != place), key=lambda each: abs(each - place), default=None)
    power = 0.0 if other is None else (tried[other] - tried[place]) / (other - place)
    return place - tried[place] / power if power > _FLATTEST else place


def crossing(rate_at: Callable[[float], float], start: float, target: float, span: Span, rtol: float) -> float | None:
    """The distance at which the rate, which is `start` at zero, reaches `target`; None if no try within `span` does.

    What is added to the rate is nearly a power of the distance, so the search is nearly linear in their logarithms.
    It ends when the added rate is within `rtol`, and then takes a last step along the secant without checking it.
    """
    from scipy.optimize import brentq

    tried: dict[float, float] = {}

    def miss(place: float) -> float:
        if place not in tried:
            added = rate_at(min(math.exp(place), span.largest)) - start
            tried[place] = math.log(max(added / (target - start), 1e-9))
        return 0.0 if abs(tried[place]) < rtol else tried[place]

    if span.largest <= 0:
        return None
    end, most = math.log(span.largest), math.log(_MOST_GROWTH)
    low, high = None, min(math.log(span.first), end)
    while miss(high) < 0:
        if high >= end:
            return None
        power = 2.0 if low is None else max(_FLATTEST, (miss(high) - miss(low)) / (high - low))
        growth = min(most, max(math.log(_LEAST_GROWTH), math.log(_OVERSHOOT) - miss(high) / power))
        low, high = high, min(end, high + growth, math.log(math.exp(high) + span.stride))
    for _ in range(_MOST_REFINEMENTS):
        if low is not None or miss(high) == 0:
            break
        lower = high - min(most, miss(high) + math.log(_LEAST_GROWTH))
        low, high = (lower, high) if miss(lower) < 0 else (None, lower)
    if low is not None and miss(high):
        high = brentq(miss, low, high, xtol=rtol / 10, maxiter=_MOST_BRENT)
    return min(span.largest, math.exp(high if miss(high) else _corrected(high, tried)))
