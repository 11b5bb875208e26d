"""A run in lock with all its noise: its coherence at any time, and its coherence time."""

import math
from collections.abc import Iterable, Iterator
from itertools import tee
from typing import Any, NamedTuple

import numpy as np

from ..baselines.decay_times import Alone, crossing
from ..controllers import Table, Tracker
from ..model.problem import Problem
from ..model.setup import Setup
from ..model.simpler import without_faint
from .engine import LockEngine
from .registry import engine_for
from .results import Point

_STRIDE = 1.12  # between the times at which the engine is asked; between them the exponent is a power of the time
_LEAST_ERROR = 2e-3  # of the engine's part, from that
_IGNORED = 0.005  # a source of which a tracker corrects less than this share counts by its exact free decay


class SteadyLoss(NamedTuple):
    """MOAAAR at the settings of `setup`, in a run so long that its own `rate` tells all but the start."""

    setup: Setup
    rate: float
    error: float

    def at(self, time: float) -> Point:
        """The start may be worth as much as a relaxation time and two steps."""
        start = 1 / Problem(self.setup.seen or self.setup).true.relaxation_rate + 2 * self.setup.step
        return Point(self.rate * time, self.error * time + self.rate * min(start, time))


Running = Table | Tracker | SteadyLoss


class Lifetime(NamedTuple):
    """When the coherence first falls to 1/e. `slip_rate` is that of the slips that were seen."""

    time: float
    error: float
    slip_rate: float = 0.0


def _own(setup: Setup, controller: Running, times: Iterable[float], horizon: float, **options: Any) -> Iterator[Point]:
    if (seen := setup.seen) is None:
        return (Point(0.0, 0.0) for _ in times)
    if isinstance(controller, SteadyLoss):
        return map(controller.at, times)
    if isinstance(controller, Tracker):
        seen = without_faint(seen, Problem(seen).true_wait(controller.wait), controller.response / _IGNORED)
    problem, faint, (times, asked) = Problem(seen.seen or seen), Alone(seen.unseen), tee(times)
    engine: LockEngine[Any] = engine_for(LockEngine, problem, controller, **options)
    return (
        Point(each.exponent + lost, math.hypot(each.error, 2 * _IGNORED * lost), each.slip_rate)
        for lost, each in zip(map(faint.free, times), engine.in_lock(problem, controller, asked, horizon), strict=True)
    )


def exponents(setup: Setup, controller: Running, times: list[float], **options: Any) -> list[Point]:
    """−ln C at these rising times, with `data_dephasing` and the noise that the spectator does not feel."""
    unseen, points = Alone.unseen(setup), _own(setup, controller, times, times[-1], **options)
    return [each._replace(exponent=each.exponent + unseen.free(time)) for time, each in zip(times, points, strict=True)]


def _rising(start: float, ceiling: float) -> Iterator[float]:
    time = start
    while time < ceiling:
        yield time
        time *= _STRIDE
    yield ceiling


def lifetime(setup: Setup, controller: Running, expected: float, **options: Any) -> Lifetime:
    """`expected` is a guess at the answer, by which the work is planned."""
    unseen = Alone.unseen(setup)
    ceiling = min(unseen.free_time, 1e6 * expected)
    start = min(expected / 4, max(expected / 20, Alone.of(setup).earliest))
    times, asked = tee(_rising(start, ceiling))
    early, before, known = 0.0, Point(0.0, 0.0), {0.0: 0.0}
    for late, point in zip(times, _own(setup, controller, asked, expected, **options), strict=True):
        known[late] = point.exponent
        if point.exponent + unseen.free(late) >= 1 or late == ceiling:
            break
        early, before = late, point
    is_power = before.exponent > 0 and point.exponent > 0
    power = math.log(point.exponent / before.exponent) / math.log(late / early) if is_power else 1.0

    def own(time: float) -> float:
        return float(point.exponent * (time / late) ** power)

    time = crossing(lambda time: own(time) + unseen.free(time), early, late)
    if unseen.beats:  # the strides may have passed over a dip
        places, values = list(known), list(known.values())
        first = unseen.first_fall(
            lambda t: float(np.interp(t, places, values)) + unseen.free(t), min(start, unseen.earliest)
        )
        time = first if first < early or time * sum(spread for spread, _ in unseen.beats) > 2 else time
    # Sampling scatters the local power. An exponent grows at least as the time, but for the ripple within a step.
    growth = own(time) + (unseen.free(time) - unseen.free(0.99 * time)) / 0.01
    error = math.hypot(point.error * time / late, _LEAST_ERROR * own(time))
    return Lifetime(time, time * min(1.0, error / min(max(growth, 0.5), 2)), point.slip_rate)
