"""Recover an even grid from times that were rounded when they were saved."""

from typing import NamedTuple

import numpy as np

from ...numeric.array_types import Indices, Reals

_NEGLIGIBLE = 1e-3  # of a step: jitter that no fit can feel
_PATTERN = 8  # fewer odd steps than this are dropped or doubled rows, not the beat of a coarse rounding


class Grid(NamedTuple):
    """Each sample lies `counts` steps after the start of its run."""

    counts: Reals
    step: float


def along_runs(per_run: Reals, starts: Indices, size: int) -> Reals:
    """One number for each run, repeated for each of its samples."""
    return np.repeat(per_run, np.diff(starts, append=size))


def since_start(data: Reals, starts: Indices) -> Reals:
    """Each number less the first of its run."""
    return data - along_runs(data[starts], starts, len(data))


def _whole(numbers: Reals) -> bool:
    return bool(np.all(np.abs(numbers - np.rint(numbers)) <= 1e-14 * numbers))


def _decade(sizes: Reals) -> Reals:
    return np.asarray(10 ** np.floor(np.log10(np.maximum(sizes, 1e-200)) + 1e-13))


def _resolution(times: Reals, step: float) -> Reals:
    """The last place of each time, whether it was cut to so many decimals, so many digits or single precision."""
    sizes = np.abs(times)
    some = np.concatenate([sizes[:500], sizes[:: len(sizes) // 997 + 1], sizes[-500:]])
    top = float(_decade(some).max())
    fixed = next((top / 10**n for n in range(13) if _whole(some / (top / 10**n))), 0.0)
    digits = next((n for n in range(12) if _whole(some / _decade(some) * 10**n)), None)
    single = top < 1e30 and np.array_equal(some, some.astype(np.float32))
    last = np.maximum(sizes * (2.0**-23 if single else 2.0**-51), max(fixed, _NEGLIGIBLE * step))
    return last if digits is None else np.maximum(last, _decade(sizes) / 10**digits)


def _fitted_step(elapsed: Reals, counts: Reals, starts: Indices, last: Reals) -> float | None:
    """The slope by weighted least squares, with an offset for each run, if no time is off by over its last place."""
    weights = (last.min() / last) ** 2
    total = np.add.reduceat(weights, starts)
    x, y = (v - along_runs(np.add.reduceat(weights * v, starts) / total, starts, len(v)) for v in (counts, elapsed))
    weights *= x
    step = float(weights @ y / (weights @ x))
    y -= step * x
    return step if step > 0 and np.all(np.abs(y) <= last) else None


def even_grid(times: Reals, starts: Indices) -> Grid | None:
    """The grid on which these times evidently lie, with or without gaps; None if they are uneven."""
    steps = np.delete(np.diff(times), starts[1:] - 1)
    if not len(steps) or not (mean := float(steps.mean())) > 0:
        return None
    rows = since_start(np.arange(len(times), dtype=float), starts)
    if np.ptp(steps) <= 1e-6 * mean:
        return Grid(rows, float(f"{mean:.14g}"))
    usual = float(np.median(steps[:: len(steps) // 100_000 + 1]))
    elapsed, last = since_start(times, starts), _resolution(times, usual)
    odd = np.count_nonzero(np.abs(steps - mean) > 0.45 * mean)
    if not 0 < odd < _PATTERN and (step := _fitted_step(elapsed, rows, starts, last)):
        return Grid(rows, step)
    single = steps[np.abs(steps - usual) < 0.4 * usual]
    if not len(single) or steps.min() < 0.6 * usual:
        return None
    counts = since_start(np.cumsum(np.rint(np.diff(times, prepend=times[0]) / single.mean())), starts)
    # With gaps allowed, a loose tolerance would let any times pass.
    step = _fitted_step(elapsed, counts, starts, np.minimum(last, usual / 4))
    return Grid(counts, float(f"{step:.14g}")) if step else None
