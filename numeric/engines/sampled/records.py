"""Sampled records of one protocol, and the time scales that say how long they must be."""

import math
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import Future

import numpy as np

from ....support.threads import ThreadPool
from ...array_types import Indices, Reals
from ...steps.levels_moaaar import TIE, View
from . import kernel
from .kernel import BINS, BINS_PER_E, THRESHOLDS

_THINNING = 2.5  # each threshold is passed this many times less often than the one below
_FLOOR = 1e-8  # of the chance of a jump in a step: a level that holds less of the norm is dropped
_LONGEST = 2**50  # steps in a stretch
_MARGIN = 16  # doubles


def _apart(*shape: int) -> Reals:
    """Zeros that share no cache line with another thread's."""
    return np.zeros(math.prod(shape) + 2 * _MARGIN)[_MARGIN:-_MARGIN].reshape(shape)


class Walker:
    """One record, which can be carried on. It writes only to its own arrays, so any thread may run it."""

    def __init__(self, walks: "Walks", seed: int) -> None:
        self.walks, self.histogram, size = walks, _apart(BINS), len(walks.true.levels)
        self.state = seed, _apart(walks.views, 3, size), _apart(6)
        stack, splits = _apart(THRESHOLDS + 2, 3, size), _apart(THRESHOLDS + 1, 4).view(np.int64)
        self.splitting = np.full(THRESHOLDS, np.inf), self.histogram, stack, splits, _apart(6)

    def run(self, starts: Indices, steps: int, allowed: float) -> tuple[Reals, float]:
        """[stretch, sum] and the work; see `kernel.walk`."""
        walks = self.walks
        return kernel.walk(
            walks.model, walks.hidden, self.state, self.splitting, walks.thresholds, starts, steps, allowed
        )

    def walk(self, starts: Indices, steps: int) -> Reals:
        """[stretch, sum], with the work counted."""
        sums, work = self.run(starts, steps, math.inf)
        self.walks.work += work
        return sums


class Walks:
    """What the kernel needs. If `driven`, a hidden path of the noise draws the outcomes, alike in like setups."""

    def __init__(self, views: Sequence[View], driven: bool) -> None:
        self.true, self.views, self.work = views[0], len(views), 0.0
        levels, step = self.true.levels, self.true.step
        size, exits = len(levels), -np.diag(levels.generator)
        self.rates = levels.generator.T + np.diag(exits)
        self.jump_chance = float(exits.max() * step)
        floor = _FLOOR * min(1.0, float(exits.min() * step))
        reached = self.true.maps.harmonics[0, 0] > floor
        bands = np.stack([reached.argmax(axis=1), size - reached[:, ::-1].argmax(axis=1)], axis=1)
        maps = np.array([view.maps.harmonics.reshape(9, size, size).transpose(1, 0, 2) for view in views], order="C")
        weights = np.array([view.weights[:, 0] for view in views], order="C")
        self.thresholds = np.full(THRESHOLDS, np.inf)
        self.model = maps, bands.astype(np.int64), weights, floor, TIE
        jumps = np.ascontiguousarray(np.cumsum(self.rates, axis=1) * step)
        self.hidden = driven, jumps, levels.spectator * step, self.true.wait / step
        self.relaxation = math.ceil(1 / max(levels.relaxation_rate * step, 1 / _LONGEST))  # in steps
        # Where one level is rare, the noise relaxes long before it next jumps.
        self.stretch = max(self.relaxation, int(min(0.25 / (levels.jump_rate * step), _LONGEST)))

    def together(
        self, jobs: Sequence[tuple[Walker, Indices, float]], threads: int, tick: Callable[[], None]
    ) -> Reals | None:
        """[record, stretch, sum], or None if the work runs out. A job holds the total work by which it must end.

        The work is booked in the jobs' order. One that starts early may run further than it would have alone, but is
        held to the same limit afterwards, so the threads change nothing.
        """
        waiting, running, done = deque(jobs), deque[Future[tuple[Reals, float]]](), []
        with ThreadPool(threads) as pool:
            for _, _, limit in jobs:
                while waiting and len(running) < 2 * threads - 1:
                    walker, starts, own_limit = waiting.popleft()
                    running.append(pool.submit(walker.run, starts, self.stretch, float(own_limit - self.work)))
                sums, work = running.popleft().result()
                if self.work + work > limit:
                    self.work = max(self.work, float(math.ceil(limit)))
                    return None
                self.work += work
                done.append(sums)
                tick()
        return np.array(done)

    def split(self, walkers: Sequence[Walker]) -> None:
        """From now on, split records in the rare and costly beliefs, at quantiles of the merging loss."""
        histogram = np.sum([walker.histogram for walker in walkers], axis=0)
        shares = np.cumsum(histogram) / histogram.sum()
        wanted = _THINNING ** -np.arange(2.0, THRESHOLDS + 2)
        bins = np.searchsorted(shares, wanted)
        # Thresholds that coincide would multiply the copies at once, so they keep a bin apart.
        bins = np.minimum.accumulate(bins + np.arange(THRESHOLDS)) - np.arange(THRESHOLDS)
        self.thresholds = np.where(wanted > shares[shares > 0][0], np.exp(-bins / BINS_PER_E), np.inf)

    def memory(self) -> float:
        """The steps that it takes to tell the guess from the level most like it, by Bhattacharyya's distance."""
        levels, weights = self.true.levels, self.true.weights[:, 0]
        phases = levels.spectator * self.true.wait
        null = np.clip(weights @ np.array([np.ones(len(levels)), np.cos(phases), np.sin(phases)]), 0, 1)
        own = np.diag(null)[:, None]
        overlap = np.sqrt(own * null) + np.sqrt((1 - own) * (1 - null))
        closest = float(overlap[np.subtract.outer(levels.data, levels.data) != 0].max(initial=0))
        return math.inf if closest >= 1 else max(1.0, -1 / math.log(max(closest, 1e-300)))

    def unseen(self, steps: float) -> float:
        """Roughly the share of the loss that falls in levels which so many steps visit too seldom."""
        levels = self.true.levels
        flux = levels.stationary[:, None] * self.rates
        costs = (flux * np.subtract.outer(levels.data, levels.data) ** 2).sum(axis=1)
        visits = flux.sum(axis=1) * steps * self.true.step
        return float(costs @ np.exp(-visits / 10) / max(costs.sum(), 1e-300))
