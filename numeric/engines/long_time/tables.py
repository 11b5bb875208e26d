"""The exact rate and curve of a table on any sources.

Gaussian noise is the sum of n equal fluctuators, whose cumulants beyond the second fall as powers of 1/n. So a result
is found for n, 2n and 4n, and extrapolated.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import reduce
from typing import Any

import numpy as np

from ....support.errors import InputError
from ....support.progress import Progress
from ...controllers.steady import steady_part
from ...controllers.table import Table
from ...model.levels import Levels, joined, levels_of
from ...model.noise_tables import MAX_LEVELS
from ...model.problem import relaxation, true_sources
from ...model.setup import Setup
from ...model.sources import Gaussian, Source
from ...runtime.blas import one_thread
from ...steps.fluctuator_table import Steps, chained, durations
from ...steps.levels_table import reach, transitions
from ..estimate import Estimate
from ..paths.tables import merged
from .table_modes import Walk, solved, ticker

MOST_TRANSITIONS = 4_000_000  # each takes about 200 bytes
_MOST_WORK = 5e8  # different times, by the cube of the levels
_FIRST = (64, 32, 16, 12, 8, 4)  # fluctuators for a Gaussian source in the third chain: the most that fit
_FEWEST, _MOST_FLUCTUATORS = 12, 512
_TURN = 0.5  # the most that the phases of neighbouring levels may differ by in a step
_TAIL = 1e-11  # the rarest level of a Gaussian source, relative to the commonest
_CHEAP, _ENOUGH = 200_000, 0.01  # beyond so many transitions, this relative error ends the refinement
_LEFT_OUT = 1e-8  # the relative effect of transitions too rare to keep


def _excess(setup: Setup, table: Table, levels: Levels) -> str | None:
    """Why the table is too large for these levels, if it is."""
    count = 2 * len(table) * reach(levels, durations(setup, table)).size
    if count > MOST_TRANSITIONS:
        return f"{len(table):,} states on {len(levels)} levels make {count:,} transitions, above {MOST_TRANSITIONS:,}"
    times, most = len(np.unique([table.wait, table.reset_time], axis=1).T), int(_MOST_WORK / len(levels) ** 3)
    return f"it has {times:,} different timings, and {len(levels)} levels allow {most:,}" if times > most else None


def _trimmed(source: Source, count: int) -> Levels:
    """Gaussian noise loses its far tails. A table can fail in the nearer ones, so those must stay."""
    levels = levels_of(source, count + 1)
    if not isinstance(source, Gaussian):
        return levels
    kept = levels.stationary > _TAIL * levels.stationary.max()
    generator, chances = levels.generator[np.ix_(kept, kept)], levels.stationary[kept]
    generator -= np.diag(generator.sum(axis=0))
    return Levels(generator, levels.data[kept], levels.spectator[kept], chances / chances.sum())


def _too_large(reason: str) -> InputError:
    return InputError(f"controller: too large for an exact result on this noise: {reason}; use the method monte-carlo")


def _levels(setup: Setup, table: Table, count: int) -> Levels | str:
    """The true levels with `count` fluctuators for each Gaussian source, or why they do not fit."""
    parts = [_trimmed(source, count) for source in true_sources(setup)]
    if _smooth(setup) and math.prod(map(len, parts)) > MAX_LEVELS:
        return f"its Gaussian noise needs more than {MAX_LEVELS} joint levels"
    levels = reduce(joined, parts)
    return _excess(setup, table, levels) or levels


def _smooth(setup: Setup) -> list[Gaussian]:
    return [source for source in setup.sources if isinstance(source, Gaussian)]


def _ladder(setup: Setup, table: Table) -> Iterator[tuple[int, Levels]]:
    """Ever finer chains that fit, at least three, each with twice the fluctuators; only one without Gaussian noise."""
    for count in _FIRST if _smooth(setup) else [1]:
        if isinstance(levels := _levels(setup, table, count), Levels):
            break
    else:
        raise _too_large(str(levels))
    if not _smooth(setup):
        yield count, levels
        return
    count //= 4
    while count <= _MOST_FLUCTUATORS and isinstance(levels := _levels(setup, table, count), Levels):
        yield count, levels
        count *= 2


def _resolves(setup: Setup, table: Table, count: int) -> bool:
    """Whether the spectator can take the chain for continuous noise. Until then, its trend says nothing."""
    phase = max(abs(source.K) for source in _smooth(setup)) * float(table.wait.max())
    return count >= _FEWEST and 2 * phase / math.sqrt(count) <= _TURN


def _extrapolated(coarse: Any, middle: Any, fine: Any) -> tuple[Any, Any]:
    """Richardson's limit, and its error: three times the last correction, or more while changes do not halve."""
    first, second = middle - coarse, fine - middle
    regular = abs(first - 2 * second) <= abs(second) / 2
    limit = fine + second + (2 * second - first) / 3
    irregular = np.maximum(2 * abs(second), abs(first))
    return np.where(regular, limit, fine), np.where(regular, abs(2 * second - first) + abs(second) / 50, irregular)


@one_thread()
def rate_on(
    setup: Setup, levels: Levels, table: Table, rtol: float = 1e-9, tick: Callable[[], None] = lambda: None
) -> Estimate:
    """The rate on given levels, whose own error is not counted. `setup` gives the readout and the timing errors."""
    table = steady_part(table)
    if reason := _excess(setup, table, levels):
        raise _too_large(reason)
    # The solver measures every mode against the first level, so that should be a common one.
    first = int(levels.stationary.argmax())
    order = np.roll(np.arange(len(levels)), -first)
    levels = Levels(
        levels.generator[np.ix_(order, order)], levels.data[order], levels.spectator[order], levels.stationary[order]
    )
    steps, after, rounding = transitions(setup, levels, table, tick)
    kappa = float(abs(levels.data[levels.stationary > 0.01 * levels.stationary[0]]).max())
    walk = Walk(table, steps, after, durations(setup, table), kappa, 2 / relaxation(setup.sources), rounding)
    found = solved(walk, rtol, tick)
    # Newton's last change can be small by chance, so no more is claimed than it was asked for.
    error = max(found.error, rtol * found.rate / 2) + _LEFT_OUT * found.rate * (len(after) < len(levels))
    return replace(found, error=error, details=found.details | {"levels": len(levels)})


@one_thread()
def rate(setup: Setup, table: Table, rtol: float = 1e-9, progress: Progress | None = None) -> Estimate:
    """The rate of a table in its steady state, on a device that may have unknown errors."""
    table = steady_part(table)
    tick, smooth, found = ticker(table, progress), _smooth(setup), list[Estimate]()
    for count, levels in _ladder(setup, table):
        if not smooth:
            return rate_on(setup, levels, table, rtol, tick)
        found.append(rate_on(setup, levels, table, max(rtol / 10, 1e-6), tick))
        if len(found) < 3:
            continue
        # Slips of the phase depend exponentially on the cumulants, so the logarithm is the smoother.
        logarithm, doubt = _extrapolated(*np.log([each.rate for each in found[-3:]]))
        doubt += np.dot([1 / 3, 2, 8 / 3], [each.error / each.rate for each in found[-3:]])
        value, relative, sound = math.exp(logarithm), math.expm1(min(doubt, 50)), _resolves(setup, table, count)
        costly = 2 * len(table) * reach(levels, durations(setup, table)).size > _CHEAP
        if sound and relative <= (max(rtol, _ENOUGH) if costly else rtol):
            break
    tails = sum(100 * _TAIL * source.kappa**2 * source.correlation_time for source in smooth)
    error = value * (relative if sound else max(relative, 1)) + tails
    warnings = [warning for warning in found[-1].warnings if not warning.startswith("rtol")]
    if not sound:
        warnings.append(
            f"the {len(levels)} joint levels that fit with this table do not resolve the Gaussian noise, "
            "so this rate is only a guide; use monte-carlo"
        )
    elif error > rtol * value:
        warnings.append(
            f"rtol = {rtol:g} was not reached with the Gaussian noise on {len(levels)} joint levels. "
            f"The relative error is {error / value:.1g}."
        )
    return Estimate(value, error, tuple(warnings), found[-1].details)


def _curve_on(setup: Setup, levels: Levels, table: Table, count: int, tick: Callable[[], None]) -> Any:
    steps, after, _ = transitions(setup, levels, table)
    width, size = len(levels), len(levels) * len(table)
    length, places = durations(setup, table).repeat(width), (width * table.next[:, :, None, None] + after).ravel()
    now = Steps(np.zeros(size), np.zeros(size, complex), np.zeros(size))
    now.chances[width * table.start : width * (table.start + 1)] = levels.stationary
    times, lost = [0.0], [0.0]
    for _ in range(count):
        times.append(times[-1] + float(now.chances @ length))
        now = merged(chained(now.arranged(lambda each: each.reshape(-1, 1, 1, width)), steps), places, size)
        whole = merged(now, np.zeros(size, np.int64), 1)
        lost.append(min(1.0, float(whole.spread[0] / (1 + abs(1 + whole.drift[0])))))  # the spread is 1 − C²
        tick()
    return np.array([times, lost])


@one_thread()
def curve(
    setup: Setup, table: Table, count: int, progress: Progress | None = None, rtol: float = 1e-6
) -> tuple[list[float], list[float], list[str]]:
    """The mean time and 1 − C after 0 to `count` steps, and a warning if Gaussian noise leaves more than `rtol`."""
    tick, curves = ticker(table, progress), list[Any]()
    for fluctuators, levels in _ladder(setup, table):
        curves.append(_curve_on(setup, levels, table, count, tick))
        if not _smooth(setup):
            return curves[0][0].tolist(), curves[0][1].tolist(), []
        if len(curves) < 3:
            continue
        (times, lost), errors = _extrapolated(*curves[-3:])
        worst, sound = (errors[1] / np.maximum(lost, 1e-300)).max(), _resolves(setup, table, fluctuators)
        if sound and worst <= max(rtol, _ENOUGH):
            break
    known = f"1 − C has a relative error of about {worst:.1g}" if sound else "the curve is only a guide"
    warning = f"rtol = {rtol:g} was not reached: with the Gaussian noise on {len(levels)} joint levels, {known}"
    return times.tolist(), np.clip(lost, 0, 1).tolist(), [] if sound and worst <= rtol else [warning]
