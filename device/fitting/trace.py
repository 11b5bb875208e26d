"""An analogue trace of a few levels under white noise, with outliers."""

import math
from collections.abc import Callable
from typing import Any, cast

import numpy as np
from scipy.special import expit, logit

from ...numeric.array_types import Reals
from . import kernel
from .checks import is_white
from .hidden_chain import HiddenChain, Maximum, maximum
from .samples import Samples

FEW = 40_000  # samples, on which first guesses are tried

_OUTLIER_ODDS, _NO_OUTLIERS = (-25.0, -1.0), -20.0  # as logarithms
_FAR = 6  # standard deviations
_APART = 1.5  # of the sum of two spreads; normal noise that is cut in two gives 1.3
_LASTING = 0.4  # jumps out of a level in a step


class Trace(HiddenChain):
    """After the rates come each level's mean, the logarithm of its spread, and the log-odds of an outlier.

    An outlier is as likely anywhere between the least value and the greatest. The values should be of the order of 1.
    """

    def __init__(self, samples: Samples, count: int, tick: Callable[[], None]) -> None:
        super().__init__(samples, count, count, tick)
        self.ends = float(samples.values.min()), float(samples.values.max())
        # A digitiser's steps must not be taken for levels with no noise.
        grain = np.diff(np.unique(samples.values[:FEW]))
        self.least_spread = max(1e-4, float(grain.min()) / 4 if len(grain) >= 2 * count else 0)

    def on(self, samples: Samples) -> "Trace":
        other = Trace(samples, self.count, self.tick)
        other.ends = self.ends
        return other

    def parts(self, point: Reals) -> tuple[Reals, Reals, Any]:
        """The means, the spreads and the share of outliers."""
        middle = self.rate_count + self.count
        return point[..., self.rate_count : middle], np.exp(point[..., middle:-1]), expit(point[..., -1])

    def _floor(self, point: Reals) -> float:
        return float(expit(point[-1])) / (self.ends[1] - self.ends[0])

    def fill(self, point: Reals) -> None:
        means, spreads, outliers = self.parts(point)
        for row, mean, spread in zip(self.densities, means, spreads, strict=True):
            kernel.normal_densities(self.samples.values, mean, spread, 1 - outliers, self._floor(point), row)

    def summed(self, point: Reals) -> Any:
        means, values = self.parts(point)[0], self.samples.values
        rows = zip(means, self.densities, self.chances, strict=True)
        return means, np.array([kernel.normal_sums(values, mean, self._floor(point), *each) for mean, *each in rows]).T

    def emitted(self, point: Reals, sums: Any) -> Any:
        (means, spreads, outliers), (about, (counts, first, second)) = self.parts(point), sums
        squares = second - 2 * (means - about) * first + (means - about) ** 2 * counts
        others = max(0.0, len(self.samples) - counts.sum())
        normal = counts.sum() * np.log1p(-outliers) - np.log(spreads) @ counts - (squares / spreads**2).sum(axis=-1) / 2
        return normal + others * np.log(outliers)

    def own_bounds(self) -> list[tuple[float, float]]:
        spreads = math.log(self.least_spread), math.log(self.ends[1] - self.ends[0])
        return [self.ends] * self.count + [spreads] * self.count + [_OUTLIER_ODDS]

    def without_outliers(self, point: Reals) -> Reals:
        return np.append(point[:-1], _NO_OUTLIERS)

    def expected_values(self, point: Reals) -> tuple[Reals, tuple[float, float]]:
        means, spreads, _ = self.parts(point)
        return means, (float((means - _FAR * spreads).min()), float((means + _FAR * spreads).max()))

    def residuals(self, point: Reals) -> Reals:
        """Each value less its level; 0 for an outlier."""
        self.smoothed(point)
        (means, (low, high)), values = self.expected_values(point), self.samples.values
        found = means @ self.chances
        np.subtract(values, found, out=found)
        found[(values <= low) | (values >= high)] = 0
        return np.asarray(found)

    def ordered(self, point: Reals) -> Reals:
        """With the levels from the lowest up."""
        order = np.argsort(self.parts(point)[0])
        rates = np.log(self.rates(point)[np.ix_(order, order)][self.off_diagonal])
        return np.concatenate([rates, point[self.rate_count : -1].reshape(2, -1)[:, order].ravel(), point[-1:]])


def _clustered(samples: Samples, means: Reals, noise: float, rounds: int = 15) -> Reals:
    """A point from k-means on a smoothed trace, and the jumps between its clusters."""
    count, values = len(means), samples.values
    ordered = np.sort(values)
    sums = np.r_[0, ordered.cumsum()]
    for _ in range(rounds):
        borders = (means[1:] + means[:-1]) / 2
        places = np.r_[0, np.searchsorted(ordered, borders, side="right"), len(values)]
        sizes = np.diff(places)
        means = np.sort(np.where(sizes, np.diff(sums[places]) / np.maximum(sizes, 1), means))
    nearest = np.searchsorted(borders, values)
    jumps = np.bincount(count * nearest[:-1] + nearest[1:], minlength=count**2).reshape(count, count) + 0.5
    rates = (jumps / (sizes[:, None] + 1) / samples.step)[~np.eye(count, dtype=bool)]
    spread = math.hypot(noise, 0.05 * float(np.diff(means).min()), 1e-4)
    return np.concatenate([np.log(rates), means, np.full(count, math.log(spread)), [logit(1e-3)]])


def _smoothed(samples: Samples, width: int) -> Samples:
    """Medians of so many samples, without the farthest."""
    smooth = samples.thinned(width, width)
    ends = np.quantile(smooth.values[:: 1 + len(smooth) // FEW], [1e-3, 0.999])
    return smooth.with_values(np.clip(smooth.values, *ends))


def first_guesses(samples: Samples, count: int) -> list[Reals]:
    """From the trace smoothed until the levels stand out of the noise: with them evenly spaced, or equally full."""
    values = samples.values[:: max(1, len(samples) // FEW)]
    quiet = abs(np.diff(samples.values[:FEW]))
    noise = 1.048 * float(np.median(quiet)) or 0.886 * float(quiet.mean())  # as for normal noise
    signal = max(float(np.clip(values, *np.quantile(values, [0.01, 0.99])).var()) - noise**2, noise**2 / 50, 1e-8)
    width = int(np.clip(count**2 * noise**2 / signal, 1, max(1, len(samples) // 200)))
    width = max(3, width) if len(samples) > 600 and abs(values).max() > 2 * _FAR else width  # against outliers
    smooth = _smoothed(part := samples.part(FEW * max(3, width // 2)), width)
    if part is not samples and _has_few_jumps(smooth, count):
        smooth = _smoothed(samples.head(8 * FEW * width), width)
    starts = np.linspace(smooth.values.min(), smooth.values.max(), count)
    filled = np.quantile(smooth.values[:: 1 + len(smooth) // FEW], (np.arange(count) + 0.5) / count)
    first, second = (_clustered(smooth, each, noise) for each in (starts, filled))
    usual = [first] if abs(first - second).max() < 0.05 else [first, second]
    return usual + _with_a_rare_level(samples.head(5 * FEW), count, noise)


def _with_a_rare_level(samples: Samples, count: int, noise: float) -> list[Reals]:
    """Smoothing erases a level that is seldom and briefly visited. Unlike outliers, its samples come in a row."""
    values, guesses = samples.values, []
    *common, low, high = np.quantile(values[::5], [*(np.arange(count - 1) + 0.5) / (count - 1), 0.1, 0.9])
    for is_far in (values < low - 2.5 * noise, values > high + 2.5 * noise):
        if (is_pair := is_far[1:] & is_far[:-1]).sum() > 5 + 3 * is_far.mean() * is_far.sum():
            guesses.append(_clustered(samples, np.sort([*common, np.median(values[1:][is_pair])]), noise, 1))
    return guesses


def _has_few_jumps(samples: Samples, count: int) -> bool:
    means = np.linspace(samples.values.min(), samples.values.max(), count)
    nearest = np.searchsorted((means[1:] + means[:-1]) / 2, samples.values)
    return bool(np.bincount(nearest[1:][np.diff(nearest) != 0], minlength=len(means)).min() < 20)


def stand_apart(best: Maximum, by: float = _APART) -> bool:
    """Whether the levels are well apart and lasting. The wiggles of filtered noise, or the edges of jumps, are not."""
    model = cast(Trace, best.model)
    means, spreads, _ = model.parts(best.point)
    order = np.argsort(means)
    are_apart = (np.diff(means[order]) > by * (spreads[order][1:] + spreads[order][:-1])).all()
    return bool(are_apart and model.rates(best.point).sum(axis=1).max() * model.samples.step < _LASTING)


def _likeliest(found: list[Maximum]) -> Maximum:
    """Under filtered noise it pays to split a level in two, so there levels that stand apart come first."""
    best, *others = sorted(found, key=lambda each: -each.found.log_likelihood)
    apart = [] if stand_apart(best) else [each for each in others if stand_apart(each)]
    return apart[0] if apart and not is_white(best.model.surprises(best.point)) else best


def fit_trace(samples: Samples, count: int, tick: Callable[[], None], guesses: list[Reals] | None = None) -> Maximum:
    """The best of the maxima near the guesses. Those of a long record are first tried on a part."""
    model, guesses = Trace(samples, count, tick), guesses or first_guesses(samples, count)
    if len(samples) > 4 * FEW and len(guesses) > 1:
        short = model.on(samples.part(FEW))
        tried = _likeliest([maximum(short, each, 2) for each in guesses])
        guesses = [tried.point] if tried.leavings.min() > 20 else guesses
    best = _likeliest([maximum(model, each) for each in guesses])
    ordered = model.ordered(best.point)
    return best if abs(ordered - best.point).max() < 1e-9 else Maximum.at(model, ordered)
