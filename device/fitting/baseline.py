"""A trace on a baseline that drifts, or that differs from run to run."""

import math
from collections.abc import Callable
from typing import Any, cast

import numpy as np

from ...numeric.array_types import Reals
from .checks import correlation
from .hidden_chain import Maximum, maximum
from .samples import Samples
from .trace import FEW, Trace, first_guesses, fit_trace

_PIECES, _PIECE = 96, 150  # at most so many, of at least so many samples
_PASSES = 5


def _middle(values: Reals) -> Any:
    """Halfway between the outer levels, however long each lasted."""
    return np.quantile(values, [0.05, 0.95]).mean()


def _smoothed(samples: Samples, values: Reals, pieces: int, summary: Callable[[Reals], Any] = np.mean) -> Reals:
    """Straight lines through a summary of each piece, about zero. They break between runs, unless those are short."""
    starts, lines = np.flatnonzero(samples.kinds == 0), []
    for run in np.split(values, starts[1:] if np.diff(starts, append=len(values)).min() >= _PIECE else []):
        count = max(1, round(pieces * len(run) / len(values)))
        heights = np.pad([summary(each) for each in np.array_split(run, count)], 1, "reflect", reflect_type="odd")
        lines.append(np.interp(np.arange(len(run)), (np.arange(-1, count + 1) + 0.5) * len(run) / count, heights))
    line = np.concatenate(lines)
    return np.asarray(line - line.mean())


def _in_turn(samples: Samples, baseline: Reals, pieces: int, plain: Maximum, passes: int) -> tuple[Maximum, Reals]:
    """The levels and the baseline, each from the other. Jumps that are seen drop out of the baseline."""
    count, tick, guesses = plain.model.count, plain.model.tick, None
    for number in range(passes):
        level = samples.with_values(samples.values - baseline)
        model = Trace(level, count, tick)
        tried = [maximum(model, each, 1) for each in guesses or first_guesses(level, count)]
        best = max(tried, key=lambda each: each.found.log_likelihood)
        if number < passes - 1:
            guesses, baseline = [best.point], baseline + _smoothed(samples, model.residuals(best.point), pieces)
    return best, baseline


def levelled(plain: Maximum) -> tuple[Maximum, Reals | None]:
    """The fit with a baseline taken off, if what the levels leave over is correlated from one piece to the next."""
    model = cast(Trace, plain.model)
    samples, pieces = model.samples, min(_PIECES, len(model.samples) // _PIECE)
    if pieces < 8:
        return plain, None
    residuals, stride = model.residuals(plain.point), 1 + len(samples) // FEW
    left = np.array([each.mean() for each in np.array_split(residuals, pieces)])
    is_steady = correlation(left - left.mean(), 1) < min(0.6, 3.5 / math.sqrt(pieces))
    is_slow = plain.leavings.min() < pieces / 4 and left.var() * len(samples) > 4 * pieces * residuals.var()
    if is_steady and not is_slow:  # slow levels may be the drift itself
        return plain, None
    few = samples.thinned(stride)
    held = np.clip(few.values, *model.expected_values(plain.point)[1])
    starts = [_smoothed(few, residuals[::stride][: len(few)], pieces), _smoothed(few, held, max(4, pieces // 12))]
    starts += [_smoothed(few, held, pieces // 2), _smoothed(few, held, pieces, _middle)]
    tried = [_in_turn(few, each, pieces, plain, _PASSES) for each in starts]
    best, baseline = max(tried, key=lambda each: each[0].found.log_likelihood)
    if stride > 1:
        baseline = np.repeat(np.append(baseline, baseline[-1]), stride)[: len(samples)]
        best, baseline = _in_turn(samples, baseline, pieces, plain, 2)
    if best.found.log_likelihood < plain.found.log_likelihood + pieces:
        return plain, None
    return fit_trace(best.model.samples, model.count, model.tick, [best.point]), baseline
