"""Policy iteration over the belief, for the least growth of the phase's variance per unit time."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.sparse.linalg import splu

from ...array_types import Indices, Reals
from ...model.setup import Setup
from . import lookahead
from .lookahead import Value
from .moments import moments, steps

_SLICE = 2_000  # beliefs a kernel call, so that Ctrl-C is seen
_MOST_ROUNDS, _RETREATS = 10, 4
# Of the seed's wait. A far shorter step does next to nothing, and would win wherever the interpolation errs low.
_SHORTEST = 0.4
_FAINTEST = 0.75  # of the seed's contrast between the levels
_SETTLED = 3e-4  # a round that gains this fraction leaves about its square to the next


def _waits(fixed: Setup, reset: float, grid: float) -> tuple[Reals, Indices]:
    """The waits on offer, and the indices of those from which a search may begin."""
    values = fixed.values
    K, wait, least = values["K"], values["wait"], max(0.0, values["dead_time"] - reset)

    def lattice(count: float) -> Reals:
        turn = np.linspace(0, math.pi, math.ceil(count) + 1) / K
        near = wait + turn - math.pi / 2 / K
        # A seed far from the first fringe brings its own: a fringe about it, or a range of short waits.
        own = near[near > least + math.pi / K] if K * wait > 0.5 else wait * np.geomspace(0.3, 3, math.ceil(count / 2))
        every = np.unique([*(least + turn), *own, wait, max(wait, least)])
        return every[every >= max(least, _SHORTEST * min(wait, 1.5 / K))]

    waits = lattice(240 * grid)
    return waits, np.unique(np.searchsorted(waits, lattice(12)).clip(0, len(waits) - 1))


class Programme:
    """The best policy with one `reset` time, found from that of a `fixed` setting. Times inside are in its steps."""

    def __init__(self, fixed: Setup, reset: float, grid: float, tick: Callable[[], None] = lambda: None) -> None:
        values, self.tick = fixed.values, tick
        self.setup, self.reset, self.unit = fixed, reset, fixed.step
        self.waits, self._starts = _waits(fixed, reset, grid)
        self.steps = steps(fixed, self.waits, np.full(len(self.waits), reset), self.unit)
        index = min(int(np.searchsorted(self.waits, values["wait"])), len(self.waits) - 1)
        # Half a turn only swaps the outcomes' names, unless false and missed clicks differ.
        self._period = 2 * math.pi if self.steps.skew else math.pi
        self._seed = index, math.remainder(values["theta"] - values["K"] * values["wait"], self._period)
        chances = moments(self.steps, np.array([index]), self.steps.turn[[index]] + self._seed[1])[0, 0].sum(axis=1)
        information = max(0.0, 1 - float(np.sqrt(chances.prod(axis=1)).sum()))
        self.stride = math.sqrt(8 * information)  # about how far an outcome moves the odds
        self.memory = max(1.0, 1 / (information + 2 * fixed.gamma_bar * self.unit))  # in steps
        flips = min(1.0, min(values["gamma_up"], values["gamma_down"]) * self.unit * self.memory)
        reach = 2.5 + max(-math.log(flips), abs(math.log(values["gamma_up"] / values["gamma_down"])))
        widest = min(8 * self.memory * (1 + reach / 8), 2 / (fixed.gamma_bar * self.unit) + 2)
        self.odds = np.linspace(-reach, reach, 2 * math.ceil(grid * max(16, reach / 0.5)) + 1)
        columns = math.ceil(grid * 18)
        pitch = math.asinh(widest) / columns
        self.gaps = np.sinh(pitch * np.arange(-1, columns + 1))
        self.value = Value(np.zeros((len(self.odds), len(self.gaps))), reach, pitch, self.gaps, math.inf, 0.0)
        self._index, self._offset = self._seeded(self.value.G.size)
        self.rounds, self.settled = 0, False

    @property
    def rate(self) -> float:
        """The programme's own estimate of the rate, in the setup's units. No table is known to reach it."""
        return self.value.rate * self.setup.values["kappa"] ** 2 * self.unit / 2

    def _evaluated(self, beliefs: Reals, index: Indices, offset: Reals) -> Value:
        """The value of a policy. The last two beliefs are certain, and fix the rate and the tilt."""
        terms, points, weights = lookahead.equations(self.steps, self.value, beliefs, index, offset)
        count, size = len(beliefs), self.value.G.size
        rows = np.repeat(np.arange(count), points.shape[1])
        draws = sparse.csr_matrix((weights.ravel(), (rows, points.ravel())), (count, size))
        spread = 1 / (2 + 2 * np.cosh(beliefs[:, 0]))
        flips = min(1.0, self.setup.gamma_breve * self.unit)
        border = sparse.csr_matrix(terms[:, 1:] * [flips, -1])
        system = sparse.hstack([sparse.diags(spread[:size], shape=(count, size)) - draws, border])
        scale = 1 / (spread + flips)
        found = splu((sparse.diags(scale) @ system).tocsc()).solve(scale * terms[:, 0])
        G, (rate, tilt) = found[:size].reshape(self.value.G.shape), found[size:].tolist()
        return self.value._replace(G=G, rate=rate * flips, tilt=tilt)

    def _improve(self, beliefs: Reals, index: Indices, offset: Reals, widely: bool = True) -> None:
        starts, plans = self._starts if widely else self._starts[:0], np.empty((len(beliefs), 0, 3))
        for first in range(0, len(beliefs), _SLICE):
            part = slice(first, first + _SLICE)
            lookahead.improve(self.steps, self.value, plans[part], beliefs[part], starts, index[part], offset[part])
            self.tick()
        offset -= self._period * np.round(offset / self._period)
        # A step that hardly tells the levels apart only puts the cost off, and a table would loop in it for ever.
        idle = self._contrast(index, offset) < _FAINTEST * self._contrast(*self._seeded(1))
        index[idle], offset[idle] = self._seed

    def _contrast(self, index: Indices, offset: Reals) -> Reals:
        """The difference between the two levels' chances of a click, without a flip."""
        turn = self.steps.turn[index]
        return np.array(np.abs((1 - 2 * self.steps.error[index]) * np.sin(turn) * np.sin(turn + offset)))

    def _seeded(self, count: int) -> tuple[Indices, Reals]:
        return np.full(count, self._seed[0]), np.full(count, self._seed[1])

    def _checked_value(self, beliefs: Reals, index: Indices, offset: Reals) -> Value | None:
        """A policy's value, after taking back the new actions with which the interpolation has misled the search.

        Doubt about the level never helps, so G is not negative; and a better policy does not raise G by much.
        """
        for _ in range(_RETREATS):
            try:
                value = self._evaluated(beliefs, index, offset)
            except RuntimeError:  # singular
                return None
            if self.rounds == 1:
                return value if value.rate > 0 else None
            margin = np.abs(self.value.G) + np.median(np.abs(self.value.G))
            wrong = np.flatnonzero((value.G / margin < -0.1) | ((value.G - self.value.G) / margin > 10))
            wrong = wrong[(index[wrong] != self._index[wrong]) | (offset[wrong] != self._offset[wrong])]
            if not len(wrong):
                return value if 0 < value.rate < 1.01 * self.value.rate else None
            index[wrong], offset[wrong] = self._index[wrong], self._offset[wrong]
        return None

    def solve(self) -> "Programme":
        """Improve the policy until its rate settles, and keep the best."""
        grid = np.stack(np.meshgrid(self.odds, self.gaps, indexing="ij"), axis=-1).reshape(-1, 2)
        beliefs = np.vstack([grid, [[math.inf, 0], [-math.inf, 0]]])
        index, offset = self._seeded(len(beliefs))
        while self.rounds < _MOST_ROUNDS and not self.settled:
            if self.rounds:
                self._improve(beliefs, index, offset)
            self.rounds += 1
            value = self._checked_value(beliefs, index, offset)
            if value is None:
                break
            self.settled = self.rounds > 2 and abs(value.rate - self.value.rate) < _SETTLED * value.rate
            self.value, self._index, self._offset = value, index.copy(), offset.copy()
        return self

    def actions(self, beliefs: Reals, widely: bool = True) -> tuple[Indices, Reals]:
        """The best wait's index and angle for each row of odds and gap. Off the grid, the fixed setting's."""
        row = np.searchsorted((self.odds[1:] + self.odds[:-1]) / 2, beliefs[:, 0])
        nearest = row * len(self.gaps) + np.searchsorted((self.gaps[1:] + self.gaps[:-1]) / 2, beliefs[:, 1])
        index, offset = self._index[nearest], self._offset[nearest]
        self._improve(beliefs, index, offset, widely)
        outside = beliefs[:, 1] > self.gaps[-1]
        index[outside], offset[outside] = self._seed
        return index, np.where(beliefs[:, 0] >= 0, 1, -1) * (self.steps.turn[index] + offset)

    def policy(self, odds: ArrayLike, gap: ArrayLike) -> tuple[Reals, Reals]:
        """The wait and angle at ln(p₊/p₋) = `odds`, when ∫z dt has a mean larger by `gap` given +1 than given −1."""
        odds, gap = np.broadcast_arrays(np.asarray(odds, float), np.asarray(gap, float))
        index, angle = self.actions(np.column_stack([odds.ravel(), gap.ravel() / self.unit]))
        return self.waits[index].reshape(odds.shape), angle.reshape(odds.shape)
