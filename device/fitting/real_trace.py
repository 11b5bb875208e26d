"""A trace as a sensor gives it, with its noise and its jumps filtered.

A plain hidden Markov model takes the wiggles of filtered noise for jumps. The chain itself is as well described by
every second sample, or every fourth; so the trace is thinned until its noise is white, or its rates stop changing.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple, cast

import numpy as np

from ...numeric.array_types import Reals
from .baseline import levelled
from .checks import has_one_level, is_periodic, is_white
from .drift import fit_one_mode, without_outliers
from .hidden_chain import Maximum
from .samples import Samples
from .trace import FEW, Trace, fit_trace, stand_apart

MAX_LEVELS = 6

_FURTHER = 30.0  # log-likelihood that a further level must gain
_SPARE = 15.0  # log-likelihood that a level seldom gains by chance
_CLEARLY = 5.0  # log-likelihood by which levels must beat Gaussian noise
_CLEAN = 2.3  # of the sum of two spreads, from which one sample tells the level
_EDGE = 2  # thinned samples on each side of a jump
_LEAST = 150  # samples, after thinning
_QUICKEST = 0.7  # relaxation in a step, beyond which thinning would lose the jumps
_STEADY = 0.01  # of a rate, by which thinning may change it beyond chance


class TraceFit(NamedTuple):
    """`baseline` was taken off the samples. A fit `is_settled` if thinning whitened it or steadied its rates."""

    best: Maximum
    baseline: Reals | None
    is_settled: bool
    hides_a_level: bool
    is_squared: bool


def _jump_rate(best: Maximum) -> tuple[float, float]:
    """Its logarithm, and the variance of that."""

    def logarithm(point: Reals) -> Any:
        return np.log(best.model.levels(point).jump_rate)

    return float(logarithm(best.point)), float(best.error_of(logarithm)) ** 2


def _agree(fine: Maximum, coarse: Maximum) -> bool:
    """The coarser fit has some of the same samples, so their difference has the difference of their variances."""
    (first, sharp), (second, rough) = _jump_rate(fine), _jump_rate(coarse)
    chance = max(2 * math.sqrt(abs(rough - sharp)), 0.5 * math.sqrt(sharp))
    return math.isfinite(rough + sharp) and abs(first - second) < min(chance + _STEADY, 0.25)


def _thinned_enough(first: Maximum, is_spiky: bool) -> tuple[Maximum, bool]:
    """The fit at the least thinning that will do, and whether any would."""
    fits, samples = [first], first.model.samples
    while not is_white((latest := fits[-1]).model.surprises(latest.point)):
        if len(fits) > 2 and not has_one_level(latest) and all(_agree(each, latest) for each in fits[:-1]):
            return fits[-2], True
        if stand_apart(latest) and is_periodic(latest):
            break
        stride = 2 * latest.model.samples.stride
        relaxation = latest.model.levels(latest.point).relaxation_rate * samples.step * stride
        # The wiggles of filtered noise are quick too, but thinning slows them.
        if len(fits) > 1 and relaxation > _QUICKEST and _agree(fits[-2], latest):
            return fits[-2], False
        guesses = [latest.point] if stand_apart(latest) else None
        # A median blurs the jumps, so it is kept for levels that are close, and for spikes.
        thinner = samples.thinned(
            stride, 1 if stand_apart(latest, _CLEAN) and not is_spiky else max(1, stride // 2 - 1)
        )
        if len(thinner) < _LEAST or np.ptp(thinner.values) == 0:
            return latest, False
        fits = [*fits[-2:], fit_trace(thinner, first.model.count, first.model.tick, guesses)]
    return latest, True


def _squared(best: Maximum) -> Maximum:
    """With the samples that lie between two levels moved to the nearer, if they are the edges of jumps.

    As outliers they would be so many that short stays would seem to be outliers too.
    """
    model = cast(Trace, best.model)
    (means, spreads, outliers), values = model.parts(best.point), model.samples.values
    has_room = (np.diff(means) > 6 * np.minimum(spreads[1:], spreads[:-1])).any()  # for a sample far from its level
    if outliers * len(values) < 10 or not has_room:
        return best
    nearest = np.searchsorted((means[1:] + means[:-1]) / 2, values)
    is_between = (abs(values - means[nearest]) > 2 * spreads[nearest]) & (means[0] < values) & (values < means[-1])
    is_far = is_between & (abs(values - means[nearest]) > 3 * spreads[nearest])
    places = np.flatnonzero(~is_between)
    is_crossed, is_jump = np.diff(is_far.cumsum()[places]) > 0, np.diff(nearest[places]) != 0
    if (is_crossed & is_jump).sum() < 10 + (0.25 + 1.5 * is_jump.mean()) * is_crossed.sum():
        return best
    is_edge = is_between & np.r_[False, is_crossed | is_jump, False][(~is_between).cumsum()]
    squared = model.samples.with_values(np.where(is_edge, means[nearest], values))
    return fit_trace(squared, model.count, model.tick, [best.point])


def _hides_a_level(best: Maximum) -> bool:
    """Whether a fit with one more level finds it."""
    model = best.model
    samples = model.samples.head(3 * FEW)
    if np.ptp(samples.values) == 0:
        return False
    richer = fit_trace(samples, model.count + 1, model.tick)
    return stand_apart(richer) and richer.found.log_likelihood > model.on(samples).filtered(best.point) + _FURTHER


def has_a_spare_level(best: Maximum) -> bool:
    """Whether a chain fits about as well with one level fewer."""
    model = best.model
    if model.count == 2 or stand_apart(best):
        return False
    poorer = fit_trace(model.samples, model.count - 1, model.tick)
    return best.found.log_likelihood < poorer.found.log_likelihood + _SPARE


def fit_real_trace(samples: Samples, count: int, tick: Callable[[], None]) -> TraceFit:
    """A further level is sought where the fit leaves correlations or outliers."""
    rounded, baseline = levelled(fit_trace(samples, count, tick))
    first = _squared(rounded)
    model, (low, high) = first.model, first.model.expected_values(first.point)[1]
    outliers = int(((model.samples.values < low) | (model.samples.values > high)).sum())
    best, is_settled = _thinned_enough(first, first is rounded and outliers > 1e-3 * len(samples))
    hides = count < MAX_LEVELS and (best is not first or not is_settled or outliers > 10) and _hides_a_level(first)
    return TraceFit(best, baseline, is_settled, bool(hides), first is not rounded)


def could_be_gaussian(best: Maximum) -> bool:
    """Whether Gaussian noise with one correlation time is about as likely as the levels."""
    model = best.model

    def lead(count: int) -> float:
        samples = without_outliers(model.samples.head(count))
        if np.ptp(samples.values) == 0:
            return math.inf
        return model.on(samples).filtered(best.point) - fit_one_mode(samples, model.tick).log_likelihood

    return not stand_apart(best) and lead(FEW // 10) < 4 * _CLEARLY and lead(5 * FEW) < _CLEARLY


def edge_shifts(best: Maximum) -> Reals:
    """How far each level moves when the samples beside a jump, which a filter rounds, are left out."""
    model = cast(Trace, best.model)
    if not stand_apart(best):
        return np.zeros(model.count)
    residuals, chances = model.residuals(best.point), model.chances
    weights = np.lib.stride_tricks.sliding_window_view(chances, 2 * _EDGE + 1, axis=1).prod(axis=2)
    return np.asarray(weights @ residuals[_EDGE:-_EDGE] / (weights.sum(axis=1) + 1))
