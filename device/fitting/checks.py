"""Whether a fit can be believed."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import chdtri

from ...numeric.array_types import Indices, Reals
from .hidden_chain import Maximum
from .kernel import in_any_order, neighbours
from .samples import Samples
from .shots import UnresetShots

_FALSE_ALARM = 1e-3
_SPANS = (1, 4, 16)  # of samples, over which correlations are summed
_LEAST_GAIN = 15.0  # of log-likelihood over one level; chance seldom gives 10


def correlation(values: Reals, lag: int) -> float:
    """Of values whose mean is zero."""
    return float(values[lag:] @ values[:-lag] / (values @ values or 1))


def is_white(surprises: Reals, spans: Sequence[int] = _SPANS) -> bool:
    """Whether neighbours, and neighbouring sums, are uncorrelated. Jumps make the sizes vary, which is allowed for."""
    score = 0.0
    for span in spans:
        sums = surprises[: len(surprises) // span * span].reshape(-1, span) @ np.ones(span) if span > 1 else surprises
        products, squares = neighbours(sums)
        score += products**2 / (squares or 1)
    return bool(score < chdtri(len(spans), _FALSE_ALARM))


def has_one_level(best: Maximum) -> bool:
    """Whether the samples are about as likely in any order, so that they show no jumps."""
    model = best.model
    model.smoothed(best.point)
    shares = np.maximum(best.found.jumps.sum(axis=(0, 1)) / len(model.samples), 1e-300)
    if isinstance(model, UnresetShots):  # it is the changes that might be independent
        changes = abs(np.diff(model.samples.values))[~model.is_gap[model.samples.kinds[1:]]]
        share, lost = float(np.clip(changes.mean(), 1e-12, 1 - 1e-12)), len(model.samples) - len(changes)
        shuffled = len(changes) * (share * math.log(share) + (1 - share) * math.log1p(-share)) - lost * math.log(2)
    else:
        shuffled = in_any_order(model.states, shares, model.densities)
    return best.found.log_likelihood - shuffled < _LEAST_GAIN


def likeliest_levels(best: Maximum) -> Indices:
    """At each sample."""
    model = best.model
    model.smoothed(best.point)
    chances = model.chances.reshape(model.count, -1, len(model.samples))
    chances = chances.sum(axis=1) if chances.shape[1] > 1 else chances[:, 0]
    return np.asarray((chances[1] > chances[0]).view(np.int8) if model.count == 2 else chances.argmax(axis=0))


def dwell_times(samples: Samples, levels: Indices, count: int) -> list[Reals]:
    """For each level, the stays whose start and end were both seen."""
    is_cut = samples.steps > 20 * samples.step
    edges = np.flatnonzero(np.r_[False, levels[1:] != levels[:-1]] | is_cut.take(samples.kinds))
    is_whole = ~is_cut[samples.kinds[edges]]
    kept, lengths = is_whole[1:] & is_whole[:-1], np.diff(samples.times[edges])
    return [lengths[kept & (levels[edges[:-1]] == level)] for level in range(count)]


def _are_regular(dwells: Reals, step: float) -> bool:
    return len(dwells) >= 40 and bool(dwells.var() < 0.2 * dwells.mean() * (dwells.mean() - 1.2 * step))


def is_periodic(best: Maximum) -> bool:
    """Whether the stays at every level are far more alike than chance would make them."""
    samples = best.model.samples
    dwells = dwell_times(samples, likeliest_levels(best), best.model.count)
    return all(_are_regular(each, samples.step) for each in dwells)


def _change(dwells: Reals) -> bool:
    """Whether the mean differs between the quarters. The score is half of χ², to allow for jumps that go unseen."""
    if len(dwells) < 40:
        return False
    means = np.array([each.mean() for each in np.array_split(dwells, 4)])
    score = len(dwells) * np.log(means.mean() / means).mean()
    return bool(score > chdtri(3, _FALSE_ALARM) and means.max() > 1.5 * means.min())


def are_exponential(dwells: Reals, step: float) -> bool:
    """Whether the longer half, of which none is missed, has the spread of an exponential, which equals its mean."""
    if _are_regular(dwells, step) or _change(dwells):
        return False
    if len(dwells) < 40 or not len(excess := dwells[dwells > np.median(dwells)] - np.median(dwells)):
        return True
    return bool(excess.std() / excess.mean() - 1 < 0.1 + 4 / math.sqrt(len(excess)))
