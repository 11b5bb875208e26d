"""A trace as a sensor gives it: on a baseline that drifts, and with noise that is filtered.

A plain hidden Markov model takes the wiggles of filtered noise for jumps. The chain itself is as well described by
every second sample, or every fourth; so the trace is thinned until its noise is white, or its rates stop changing.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple, cast

import numpy as np

from ...numeric.array_types import Reals
from .checks import correlation, has_one_level, is_white
from .drift import fit_one_mode, without_outliers
from .hidden_chain import Maximum, maximum
from .samples import Samples
from .trace import FEW, Trace, first_guesses, fit_trace, stand_apart

MAX_LEVELS = 6

_FURTHER = 30.0  # log-likelihood that a further level must gain
_CLEARLY = 5.0  # log-likelihood by which levels must beat Gaussian noise
_EDGE = 2  # thinned samples on each side of a jump
_LEAST = 150  # samples, after thinning
_PIECES, _PIECE = 96, 150  # of the baseline: at most so many, of at least so many samples
_PASSES = 5
_QUICKEST = 0.7  # relaxation in a step, beyond which thinning would lose the jumps
_STEADY = 0.01  # of a rate, by which thinning may change it beyond chance


class TraceFit(NamedTuple):
    """`baseline` was taken off the samples. A fit `is_settled` if thinning whitened it or steadied its rates."""

    best: Maximum
    baseline: Reals | None
    is_white: bool
    is_settled: bool = True
    hides_a_level: bool = False


def _piece_means(values: Reals, pieces: int) -> Reals:
    edges = np.linspace(0, len(values), pieces + 1).astype(int)
    return np.asarray(np.add.reduceat(values, edges[:-1]) / np.diff(edges))


def _through(means: Reals, count: int) -> Reals:
    """Straight lines through the middles of the pieces, continued to both ends, about zero."""
    middles = (np.arange(-1, len(means) + 1) + 0.5) * count / len(means)
    heights = np.pad(means - means.mean(), 1, "reflect", reflect_type="odd")
    return np.asarray(np.interp(np.arange(count), middles, heights))


def _on_a_baseline(samples: Samples, means: Reals, pieces: int, plain: Maximum, passes: int) -> tuple[Maximum, Reals]:
    """The levels and the baseline in turn, from its `means` over pieces. Jumps that are seen drop out of it."""
    count, tick, guesses = plain.model.count, plain.model.tick, None
    baseline = _through(means, len(samples))
    for number in range(passes):
        level = samples.with_values(samples.values - baseline)
        model = Trace(level, count, tick)
        tried = [maximum(model, each, 1) for each in guesses or first_guesses(level, count)]
        best = max(tried, key=lambda each: each.found.log_likelihood)
        if number < passes - 1:
            guesses = [best.point]
            baseline += _through(_piece_means(model.residuals(best.point), pieces), len(samples))
    return best, baseline


def _levelled(samples: Samples, count: int, tick: Callable[[], None], guesses: list[Reals] | None = None) -> TraceFit:
    """With a baseline, if what the levels leave over is still correlated from one piece to the next."""
    best, pieces = fit_trace(samples, count, tick, guesses), min(_PIECES, len(samples) // _PIECE)
    model, baseline = cast(Trace, best.model), None
    left = _piece_means(model.residuals(best.point), pieces) if pieces >= 8 else np.zeros(1)
    if pieces >= 8 and correlation(left - left.mean(), 1) > min(0.6, 3.5 / math.sqrt(pieces)):
        few = samples.thinned(1 + len(samples) // FEW)
        held = np.clip(few.values, *model.expected_values(best.point)[1])
        starts = [left, *(_piece_means(held, each) for each in dict.fromkeys((max(4, pieces // 12), pieces // 2)))]
        tried = [_on_a_baseline(few, each, pieces, best, _PASSES) for each in starts]
        drifting, baseline = max(tried, key=lambda each: each[0].found.log_likelihood)
        if few is not samples:
            drifting, baseline = _on_a_baseline(samples, _piece_means(baseline, pieces), pieces, best, 2)
        if drifting.found.log_likelihood > best.found.log_likelihood + pieces:
            best = fit_trace(drifting.model.samples, count, tick, [drifting.point])
        else:
            baseline = None
    return TraceFit(best, baseline, is_white(best.model.surprises(best.point)))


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


def _thinned_enough(samples: Samples, first: TraceFit) -> TraceFit:
    """The fit at the least thinning that will do."""
    fits, count, tick = [first], first.best.model.count, first.best.model.tick
    while not fits[-1].is_white:
        latest = fits[-1].best
        if len(fits) > 2 and not has_one_level(latest) and all(_agree(each.best, latest) for each in fits[-3:-1]):
            return fits[-2]
        stride = 2 * latest.model.samples.stride
        relaxation = latest.model.levels(latest.point).relaxation_rate * samples.step * stride
        # The wiggles of filtered noise are quick too, but thinning slows them.
        if len(fits) > 1 and relaxation > _QUICKEST and _agree(fits[-2].best, latest):
            return fits[-2]._replace(is_settled=False)
        if len(thinner := samples.thinned(stride, stride // 2)) < _LEAST or np.ptp(thinner.values) == 0:
            return fits[-1]._replace(is_settled=False)
        fits = [*fits[-2:], _levelled(thinner, count, tick, [latest.point] if stand_apart(latest) else None)]
    return fits[-1]


def _hides_a_level(best: Maximum) -> bool:
    """Whether a fit with one more level finds it."""
    model = best.model
    samples = model.samples.head(3 * FEW)
    if np.ptp(samples.values) == 0:
        return False
    richer = fit_trace(samples, model.count + 1, model.tick)
    return stand_apart(richer) and richer.found.log_likelihood > model.on(samples).filtered(best.point) + _FURTHER


def fit_real_trace(samples: Samples, count: int, tick: Callable[[], None]) -> TraceFit:
    """A further level is sought where the fit leaves correlations or outliers."""
    first = _levelled(samples, count, tick)
    low, high = first.best.model.expected_values(first.best.point)[1]
    outliers = np.count_nonzero((first.best.model.samples.values < low) | (first.best.model.samples.values > high))
    hides = count < MAX_LEVELS and (not first.is_white or outliers > 10) and _hides_a_level(first.best)
    return _thinned_enough(samples, first)._replace(hides_a_level=bool(hides))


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
    if model.samples.stride == 1 or not stand_apart(best):
        return np.zeros(model.count)
    residuals, chances = model.residuals(best.point), model.chances
    weights = np.lib.stride_tricks.sliding_window_view(chances, 2 * _EDGE + 1, axis=1).prod(axis=2)
    return np.asarray(weights @ residuals[_EDGE:-_EDGE] / (weights.sum(axis=1) + 1))
