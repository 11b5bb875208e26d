"""A policy held in finitely many beliefs: each outcome leads to the nearest one."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

from ...array_types import Reals
from .policies import Policy
from .probes import Probes
from .wiring import Wiring

_GROWTH, _FEWEST = 0.15, 6  # new states in a round
_NEGLIGIBLE = 1e-7  # a distortion, per jump of the noise
_TINY = 1e-200


class Graph:
    """A state's belief is the `chances` of the levels, and their `moments`: chance times mean phase, summing to 0."""

    def __init__(self, probes: Probes, policy: Policy, tick: Callable[[], None]) -> None:
        self.probes, self.policy, self.tick = probes, policy, tick
        levels = probes.levels
        start = levels.stationary[None]
        spread = np.sqrt(levels.stationary @ (levels.data - levels.stationary @ levels.data) ** 2)
        self._unit = 4 * spread * (float(np.median(probes.waits)) + probes.idle) or 1.0
        self.leak, size = probes.leak, len(levels)
        self.chances, self.moments, self.angles = np.empty((0, size)), np.empty((0, size)), np.empty(0)
        self.waits, self._links = np.empty(0, int), np.empty(0, int)
        # An edge is numbered 2·state + outcome, and has the belief that it would lead to in an unbounded table.
        self._odds, self._distances = np.empty(0), np.empty(0)
        self._ends, self._points, self._end_points = (np.empty((0, 2 * size)) for _ in range(3))
        self._add(start, 0 * start)

    def __len__(self) -> int:
        return len(self.chances)

    def _placed(self, chances: Reals, moments: Reals) -> Reals:
        """Coordinates in which distance is Hellinger's, plus the r.m.s. difference of the levels' mean phases."""
        roots = np.sqrt(chances)
        return np.hstack([roots, moments / (np.maximum(roots, 1e-7) * self._unit)])

    def _add(self, chances: Reals, moments: Reals) -> None:
        probes, old, size = self.probes, len(self), chances.shape[1]
        waits, angles = self.policy(probes, chances)
        after = np.maximum(probes.applied(waits, angles, chances), _TINY).reshape(-1, size)
        moved = (probes.applied(waits, angles, moments) + probes.applied(waits, angles, chances, 1)).reshape(-1, size)
        odds = after.sum(axis=1, keepdims=True)
        after, moved = after / odds, np.where(odds > 1e-14, moved / odds, 0)
        moved -= after * moved.sum(axis=1, keepdims=True)
        for name, more in {
            "chances": chances,
            "moments": moments,
            "waits": waits,
            "angles": angles,
            "_odds": odds[:, 0] / np.repeat(odds.reshape(-1, 2).sum(axis=1), 2),
            "_ends": np.hstack([after, moved]),
            "_points": self._placed(chances, moments),
            "_end_points": self._placed(after, moved),
            "_links": np.zeros(len(odds), int),
            "_distances": np.full(len(odds), np.inf),
        }.items():
            setattr(self, name, np.concatenate([getattr(self, name), more]))
        self._link(np.arange(2 * old), old)
        self._link(np.arange(2 * old, 2 * len(self)), 0)

    def _link(self, edges: Any, first: int) -> None:
        """Redirect those of `edges` that are nearer to a state from `first` on."""
        points = self._points[first:]
        halves = (points**2).sum(axis=1) / 2
        for at in range(0, len(edges), 512):
            some = edges[at : at + 512]
            nearest = (self._end_points[some] @ points.T - halves).argmax(axis=1)
            distances = ((self._end_points[some] - points[nearest]) ** 2).sum(axis=1)
            better = distances < self._distances[some]
            self._links[some[better]], self._distances[some[better]] = first + nearest[better], distances[better]

    def _visits(self) -> Reals:
        """The share of the steps that each state expects. A rare return to the start makes it unique."""
        size = len(self)
        moves = sparse.csc_array((self._odds, (self._links, np.arange(2 * size) // 2)), shape=(size, size))
        start = np.zeros(size)
        start[0] = self.leak
        return np.asarray(np.maximum(spsolve(sparse.identity(size, format="csc") - (1 - self.leak) * moves, start), 0))

    def grown(self, states: int) -> Wiring:
        """Add the beliefs whose merging distorts most, up to so many states."""
        while len(self) < states:
            self.tick()
            flows = np.repeat(self._visits(), 2) * self._odds
            costs = flows * self._distances
            room = min(states - len(self), max(_FEWEST, int(_GROWTH * len(self))))
            edges = np.argsort(-costs, kind="stable")[: 2 * room]
            edges = edges[costs[edges] > max(_NEGLIGIBLE * 1e5 * self.leak, 1e-3 * costs.max())]
            if not len(edges):
                break
            points = self._end_points[edges]
            squares = (points**2).sum(axis=1)
            close = squares[:, None] + squares - 2 * points @ points.T < self._distances[edges] / 2
            chosen = edges[~np.triu(close, 1).any(axis=0)][:room]  # of two that are alike, the first serves both
            self._add(*np.hsplit(self._ends[chosen], 2))
        return Wiring(self.waits, self.angles, self._links.reshape(-1, 2).copy(), self._visits())
