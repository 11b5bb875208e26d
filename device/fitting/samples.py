"""A record as the likelihoods take it: each sample with the kind of step that leads to it."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...numeric.array_types import Indices, Reals
from ..records.record import Record

_KINDS = 2_000  # of step; where there are more lengths, like ones share their mean


@dataclass(frozen=True, eq=False)
class Samples:
    """`kinds` indexes `steps`. The kind 0 starts a run, and its step is infinite. `stride` is that of `thinned`."""

    values: Reals
    times: Reals
    kinds: Indices
    steps: Reals
    stride: int = 1

    def __len__(self) -> int:
        return len(self.values)

    @classmethod
    def of(cls, values: Reals, times: Reals, starts: Indices, stride: int = 1) -> "Samples":
        """Steps are grouped by their logarithm, which changes the likelihood only at second order."""
        gaps = np.diff(times, prepend=times[0])
        is_step = np.ones(len(gaps), bool)
        is_step[starts] = False
        inner = gaps[is_step] if is_step.any() else np.ones(1)
        shortest, spread = inner.min(), float(np.log(inner.max() / inner.min()))
        kinds = is_step.astype(np.int64)
        if spread > 1e-6:
            places = (np.log(inner / shortest) * ((_KINDS - 1) / max(spread, 1.0))).astype(np.int64)
            kinds[is_step] = (np.bincount(places) > 0).cumsum()[places]
        steps = np.bincount(kinds, gaps, 2) / np.maximum(np.bincount(kinds, minlength=2), 1)
        steps[0] = np.inf
        return cls(np.ascontiguousarray(values, float), times, kinds, steps, stride)

    @classmethod
    def of_record(cls, record: Record) -> "Samples":
        """All of it."""
        return cls.of(record.values, record.times, record.starts)

    @cached_property
    def counts(self) -> Indices:
        """Of each kind of step."""
        return np.bincount(self.kinds, minlength=len(self.steps))

    @cached_property
    def step(self) -> float:
        """The median one."""
        return float(self.steps[1:][np.searchsorted(self.counts[1:].cumsum(), self.counts[1:].sum() / 2)])

    @property
    def duration(self) -> float:
        """Of all the runs together, gaps included."""
        return float(self.steps[1:] @ self.counts[1:])

    def with_values(self, values: Reals) -> "Samples":
        """At the same times."""
        return replace(self, values=values)

    def head(self, count: int) -> "Samples":
        """The first few."""
        return replace(self, values=self.values[:count], times=self.times[:count], kinds=self.kinds[:count])

    def part(self, count: int, pieces: int = 8) -> "Samples":
        """So many, in runs that are spread over the whole."""
        length = count // pieces
        places = (np.linspace(0, len(self) - length, pieces).astype(int)[:, None] + np.arange(length)).ravel()
        kinds = self.kinds[places]
        kinds[::length] = 0
        return replace(self, values=self.values[places], times=self.times[places], kinds=kinds)

    def thinned(self, stride: int, width: int = 1) -> "Samples":
        """One in `stride`, as the median of `width` neighbours. None spans a gap or two runs."""
        if stride == 1:
            return self
        count = len(self) // stride
        values = self.values[: count * stride].reshape(count, stride)
        kinds = self.kinds[: count * stride].reshape(count, stride)
        kept = (self.steps[kinds[:, 1:width]] < 5 * self.step).all(axis=1)
        places = np.flatnonzero(kept) * stride
        run = np.searchsorted(np.flatnonzero(self.kinds == 0), places, side="right")
        medians = np.median(values[kept, :width], axis=1) if width > 1 else values[kept, 0]
        return Samples.of(medians, self.times[places], np.flatnonzero(np.diff(run, prepend=0)), self.stride * stride)

    def cut_at_gaps(self) -> "Samples":
        """With a new run wherever a sample is missing."""
        return Samples.of(self.values, self.times, np.flatnonzero(self.steps[self.kinds] > 1.5 * self.step))
