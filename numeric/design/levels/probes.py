"""The steps that a design may choose from, to second order in the data qubit's phase."""

import math
from typing import Any

import numpy as np
from scipy.linalg import expm

from ...array_types import Reals
from ...model.levels import Levels
from ...model.noise import Noise
from ...model.readout import Readout
from ...model.sources import Cut, Gaussian

PER_OCTAVE = 6
_REACH = 4.8  # of the grid for Gaussian noise, in standard deviations


def tracking_wait(source: Gaussian) -> float:
    """About the longest wait at which a spectator keeps hold of Gaussian noise."""
    return float(source.correlation_time * 0.3 * (abs(source.K) * source.correlation_time + 1) ** (-2 / 3))


def _cut(source: Gaussian, most: int) -> Cut:
    """At most so many levels, whose spacing is below the spread of a tracking belief."""
    spacing = max(min(0.4, 1.8 * math.sqrt(tracking_wait(source) / source.correlation_time)), 2 * _REACH / most)
    return Cut(max(1, math.ceil(4 / spacing**2)) if most >= 24 else most - 1, _REACH)


def design_levels(noise: Noise) -> Levels:
    """The chain on which a table is designed. A reported rate never rests on it."""
    return noise.levels([_cut(source, max(2, noise.room)) for source in noise.gaussians])


def _moments(levels: Levels, K: float, time: float) -> Any:
    """The maps weighted by 1, φ and φ²/2, where φ is the data qubit's phase; `K` scales the spectator's."""
    size, largest = len(levels), abs(levels.data).max() * time or 1.0
    drift = levels.generator + 1j * K * np.diag(levels.spectator) if K else levels.generator
    block = np.kron(np.eye(3), drift * time) + np.kron(np.eye(3, k=1), np.diag(levels.data * time / largest))
    return expm(block)[:size].reshape(size, 3, size).swapaxes(0, 1) * largest ** np.arange(3)[:, None, None]


def _product(later: Any, earlier: Any) -> Any:
    return np.array([sum(later[k] @ earlier[order - k] for k in range(order + 1)) for order in range(3)])


def _moments_at(levels: Levels, K: float, times: Reals) -> list[Any]:
    """The moments at each time; a time that is twice another costs one product."""
    known: dict[float, Any] = {}
    for time in times:
        half = known.get(time / 2)
        known[time] = _moments(levels, K, time) if half is None else _product(half, half)
    return [known[time] for time in times]


def wait_grid(shortest: float, longest: float) -> Reals:
    """Geometric, with exact doublings."""
    steps = np.arange(math.ceil(PER_OCTAVE * math.log2(longest / shortest)) + 1)
    return np.asarray(shortest * 2 ** (steps % PER_OCTAVE / PER_OCTAVE) * 2.0 ** (steps // PER_OCTAVE))


class Probes:
    """Each wait is `least` plus one of `extras`, and is followed by `idle`.

    `free` and `fringe` are indexed [wait, order, level after, level before]. At the angle θ a null has the map
    `nulls`·free + Re(e^{−iθ}·fringe), and a click has the rest of `free`.
    """

    def __init__(
        self,
        levels: Levels,
        least: float,
        extras: Reals,
        idle: float,
        readout: Readout,
        blur: float = 0,
    ) -> None:
        self.levels, self.waits, self.idle = levels, least + extras, idle
        self._given = least, extras, idle, readout
        self.nulls = 0.5 - readout.skew
        self.contrast = readout.contrast(self.waits) * np.exp(-blur * self.waits**2 / 2)
        maps = []
        for K in (0, 1):
            moments = _moments_at(levels, K, extras)
            if least or idle:
                rest = _product(_moments(levels, 0, idle), _moments(levels, K, least))
                moments = [_product(rest, each) for each in moments]
            maps.append(np.array(moments))
        self.free, self.fringe = maps[0], maps[1] * self.contrast[:, None, None, None] / 2
        parts = np.concatenate([self.free, self.fringe.real, self.fringe.imag], axis=2)
        self._rows = np.ascontiguousarray(parts.swapaxes(2, 3))

    def on(self, levels: Levels, blur: float) -> "Probes":
        """The same steps on other levels, beside a shift of the spectator whose variance is `blur`."""
        return Probes(levels, *self._given, blur)

    @property
    def flips(self) -> float:
        """Jumps per unit time."""
        return self.levels.jump_rate

    @property
    def leak(self) -> float:
        """A chance per step, far below a jump's, of starting afresh. It makes a table's steady state unique."""
        return max(1e-14, 1e-5 * min(self.flips * float(np.median(self.waits) + self.idle), 0.01))

    def applied(self, waits: Any, angles: Reals, vectors: Reals, order: int = 0) -> Reals:
        """Each state's two maps on its vector, as [state, outcome, level]. `waits` are indices."""
        parts = np.empty((len(vectors), 3 * len(self.levels)))
        for wait in np.flatnonzero(np.bincount(waits)):
            group = waits == wait
            parts[group] = vectors[group] @ self._rows[wait, order]
        return np.asarray(self._mixes(angles) @ parts.reshape(len(vectors), 3, -1))

    def pulled(self, waits: Any, angles: Reals, values: Reals, order: int = 0) -> Reals:
        """The transpose of `applied`: the mean, by [state, level before], of values by [state, outcome, level]."""
        parts = (self._mixes(angles).swapaxes(1, 2) @ values).reshape(len(values), -1)
        means = np.empty((len(values), len(self.levels)))
        for wait in np.flatnonzero(np.bincount(waits)):
            group = waits == wait
            means[group] = parts[group] @ self._rows[wait, order].T
        return means

    def _mixes(self, angles: Reals) -> Reals:
        nulls = np.stack([np.full(len(angles), self.nulls), np.cos(angles), np.sin(angles)], axis=1)
        return np.stack([nulls, np.array([1, 0, 0]) - nulls], axis=1)
