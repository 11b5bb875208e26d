"""A record as the likelihoods take it: each sample with the kind of step that leads to it."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ...numeric.array_types import Indices, Reals
from ..records.record import Record

_KINDS = 2_000  # of step; where there are more lengths, like ones share their mean
_FEW = 10_000  # samples, which tell the range of the bulk
_FAR, _WILD, _NO_LEVEL = 5, 100, 1e12  # times that range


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
        values, gaps, kinds = np.ascontiguousarray(values, float), np.diff(times), np.ones(len(times), np.int64)
        kinds[starts] = 0
        inner = (np.delete(gaps, starts[1:] - 1) if len(starts) > 1 else gaps) if kinds.any() else np.ones(1)
        shortest = inner.min()
        if (spread := float(np.log(inner.max() / shortest))) <= 1e-6:
            return cls(values, times, kinds, np.array([np.inf, inner.mean()]), stride)
        places = (np.log(inner / shortest) * ((_KINDS - 1) / max(spread, 1.0))).astype(np.int64)
        counts = np.bincount(places)
        kinds[kinds > 0] = (counts > 0).cumsum()[places]
        return cls(
            values, times, kinds, np.r_[np.inf, np.bincount(places, inner)[counts > 0] / counts[counts > 0]], stride
        )

    @classmethod
    def of_record(cls, record: Record) -> "Samples":
        """All of it."""
        return cls.of(record.values, record.times, record.starts)

    @cached_property
    def counts(self) -> Indices:
        """Of each kind of step."""
        if len(self.steps) == 2:
            return np.array([len(self) - (inner := np.count_nonzero(self.kinds)), inner])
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

    def kept(self, is_kept: Any) -> "Samples":
        """With gaps in place of the others."""
        if is_kept.all():
            return self
        run = (self.kinds == 0).cumsum()[is_kept]
        return Samples.of(self.values[is_kept], self.times[is_kept], np.flatnonzero(np.diff(run, prepend=0)))

    def without_wild_values(self) -> "Samples":
        """Such as −999 or 9.9e37 for a failed reading. A rare level may lie as far, but it has noise, or lasts."""
        low, high = np.quantile(self.values[:: 1 + len(self) // _FEW], [0.1, 0.9])
        if high == low or (self.values.max() - high) + (low - self.values.min()) < _FAR * (high - low):
            return self
        distances = abs(self.values - (low + high) / 2) / (high - low)
        places = np.flatnonzero((distances > _FAR) & (distances < _NO_LEVEL))
        if len(places) < 2:
            return self.kept(distances <= _WILD)
        change, lasts = np.median(abs(np.diff(self.values[places]))), np.median(np.diff(places)) == 1
        if change == 0 and not lasts and np.median(distances[places]) > 2 * distances[distances <= _FAR].max():
            return self.kept(distances <= _FAR)
        is_level = change > 0 and (lasts or change < _FAR * (high - low))
        return self.kept(distances <= (_NO_LEVEL if is_level else _WILD))

    def head(self, count: int) -> "Samples":
        """The first few."""
        return replace(self, values=self.values[:count], times=self.times[:count], kinds=self.kinds[:count])

    def part(self, count: int, pieces: int = 8) -> "Samples":
        """So many, in runs that are spread over the whole."""
        if count >= len(self):
            return self
        length = count // pieces
        firsts = np.linspace(0, len(self) - length, pieces).astype(int)

        def joined(column: Any) -> Any:
            return np.concatenate([column[first : first + length] for first in firsts])

        kinds = joined(self.kinds)
        kinds[::length] = 0
        return replace(self, values=joined(self.values), times=joined(self.times), kinds=kinds)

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
        ordered = np.sort(values[kept, :width], axis=1)  # np.median is slow on short rows
        medians = (ordered[:, (width - 1) // 2] + ordered[:, width // 2]) / 2
        return Samples.of(medians, self.times[places], np.flatnonzero(np.diff(run, prepend=0)), self.stride * stride)
