"""The loss per step, from many short records or from a few long ones. Each has an error meant to cover the truth."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...array_types import Reals
from ...values.uncertain import OWN_PART
from .records import Walker, Walks

SIGMAS = 3.5  # standard errors in an `error`
_SETTLING = 6  # stretches that are dropped from the start of a long record
_WINDOW = 4  # stretches; what the noise remembers beyond them is under 1% of a variance's growth
_FEWEST = 4 * _WINDOW
_MOST = 50_000  # stretches in one record
_HEAVY = 0.25  # the loss in a stretch above which windows of them can no longer be averaged
_SLICE = 1e8  # work between two reports of progress


@dataclass(frozen=True)
class Plan:
    """When to stop: at this relative error or this much work. `tick` hears of the work, `records` are independent."""

    rtol: float
    work: float
    records: int
    threads: int = 1
    tick: Callable[[], None] = lambda: None


@dataclass(frozen=True)
class Loss:
    """Per step. `warning` says why the error cannot be trusted, if so."""

    mean: float
    error: float
    steps: int
    warning: str | None = None


def _short_length(walks: Walks) -> int:
    return math.ceil(min(12 * walks.memory() + 4, 2_000))


def short_bias(walks: Walks) -> float:
    """The relative weight of what short records seldom hold: a jump, and a second one before the first is placed."""
    return walks.jump_chance * (2 * _short_length(walks) + 10 * min(walks.memory(), 1e30) ** 3)


def from_short_records(walks: Walks, plan: Plan) -> Loss:
    """Start in each level, let the belief settle, and weight the loss by the level's chance.

    The loss of a step is already a mean over its jumps, so this needs none to be sampled, however rare they are.
    """
    chances, length, bias = walks.true.levels.stationary, _short_length(walks), short_bias(walks)
    if length > (longest := max(2, int(plan.work / (4 * len(chances) ** 3)))):
        length, bias = longest, max(bias, 2.0)
    starts = np.stack([np.arange(len(chances)), np.full(len(chances), -1)], axis=1).ravel()
    walker, means, start, rounds = Walker(walks, 0), np.zeros(0), walks.work, 1
    while True:
        before = walks.work
        sums = walker.walk(np.tile(starts, rounds), length)[1::2, 0]
        means = np.append(means, sums.reshape(rounds, -1) @ chances / length)
        plan.tick()
        mean, count = float(means.mean()), len(means)
        spread = SIGMAS * float(means.std(ddof=1)) / math.sqrt(count) if count > 1 else mean
        spread += 2 * (float(means.max()) - mean) / count
        # Rare false clicks must have had their chance before a small spread is believed.
        settled = count * length >= 500 * plan.records and spread <= max(plan.rtol - bias, plan.rtol / 2) * mean
        hopeless = plan.rtol and bias > 1 and spread <= bias * mean / 10  # more work would not lower the bias
        if settled or hopeless or walks.work - start >= plan.work:
            warning = "the noise relaxes too slowly to be sampled, and some levels are hard to tell apart"
            return Loss(mean, spread + bias * mean, 2 * length * count * len(chances), warning if bias > 1 else None)
        rounds = max(1, min(count, int(min(_SLICE, plan.work / 8) * rounds / (walks.work - before))))


def _left_out(each: Reals) -> Reals:
    """The mean, and then the jackknife's means."""
    return np.append(each.mean(), (each.sum() - each) / (len(each) - 1))


def _excess(exponents: Reals, width: int) -> Reals:
    """⟨Re z⟩ − ln|⟨e^z⟩| over windows of so many stretches: of all records, and then without each in turn."""
    running = np.cumsum(np.pad(exponents, ((0, 0), (1, 0))), axis=1)
    windows = running[:, width:] - running[:, :-width]
    means, linear = _left_out(np.expm1(windows).mean(axis=1)), _left_out(windows.real.mean(axis=1))
    return np.asarray(linear - np.log1p(np.maximum(2 * means.real + abs(means) ** 2, 1e-15 - 1)) / 2, float)


def _summary(sums: Reals, length: int, walks: Walks) -> Loss:
    """The coherence is the mean of e^{−loss + i·missed phase}: the mean loss, and the growth of what that leaves."""
    records, stretches, _ = sums.shape
    losses, missed = sums[..., 0], sums[..., 1] - sums[..., 1].mean()
    steadier = sums[..., 2]
    plain, steps = _left_out(steadier.mean(axis=1)), records * stretches * length
    size = plain[0] + float(np.mean(missed**2)) / 2
    if size > _HEAVY:
        fall = f"{OWN_PART}, ln C falls by {size:.2g} meanwhile, above {_HEAVY:g}"
        return Loss(size / length, size / length, steps, f"the coherence is lost before the noise relaxes ({fall})")
    exponents = losses.mean() - losses + 1j * missed
    narrow, middle, wide = (_excess(exponents, width) for width in (_WINDOW // 2, _WINDOW, 2 * _WINDOW))
    growth = (wide - middle) / _WINDOW
    values = plain + growth
    spread = SIGMAS * math.sqrt((records - 1) * float(values[1:].var()))
    # A memory of one stretch leaves a tenth of the change from half the window; a longer one, more.
    unsettled = abs(growth[0] - (middle[0] - narrow[0]) / (_WINDOW // 2)) / 4
    # What was seen once might as well have come twice more, or not at all.
    slips = 2 * float((steadier + missed**2 / 2).max() - size) / losses.size
    # What is left of each record's start shows in the first stretch, and falls by a third or more with each later one.
    transient = 3 * abs(float(steadier[:, 0].mean()) - plain[0]) / stretches
    error = spread + unsettled + slips + transient + 2 * walks.unseen(steps) * abs(values[0])
    return Loss(max(float(values[0]), 0.0) / length, float(error) / length, steps)


def from_long_records(walks: Walks, plan: Plan) -> Loss | None:
    """Records of many relaxation times, cut into stretches. None if the work would not pay for them."""
    length, start = walks.stretch, walks.work
    firsts = np.searchsorted(np.cumsum(walks.true.levels.stationary), (np.arange(plan.records) + 0.5) / plan.records)
    walkers = [Walker(walks, seed) for seed in range(plan.records)]
    jobs = [
        (walker, np.array([first] + [-1] * (_SETTLING + _FEWEST - 1)), start + plan.work * (n + 4) / plan.records)
        for n, (walker, first) in enumerate(zip(walkers, firsts, strict=True))
    ]
    if (opening := walks.together(jobs, plan.threads, plan.tick)) is None:
        return None
    sums, cost = opening[:, _SETTLING:], (walks.work - start) / (_SETTLING + _FEWEST)
    while True:
        loss, done, before = _summary(sums, length, walks), sums.shape[1], walks.work
        affordable = min(int((plan.work - before + start) / cost), _MOST - done)
        # A few hundred stretches can miss the costly ones altogether, and then look precise.
        trusted = before - start >= plan.work / 40 or done >= _MOST / 40
        if loss.warning or affordable <= done // 20 or (trusted and loss.error <= plan.rtol * loss.mean):
            return loss
        if walks.views == 1:
            walks.split(walkers)
        more = np.full(min(affordable, done // 2), -1)
        pieces = np.array_split(more, math.ceil(len(more) * cost / plan.records / _SLICE))
        for piece in filter(len, pieces):
            jobs = [(walker, piece, start + 2 * plan.work) for walker in walkers]
            if (added := walks.together(jobs, plan.threads, plan.tick)) is None:
                return loss
            sums = np.concatenate([sums, added], axis=1)
        cost = (walks.work - before) / len(more)
