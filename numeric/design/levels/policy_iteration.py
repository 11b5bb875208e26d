"""Policy iteration on a table itself: each state's step and links are chosen for what is true in that state.

To second order, the future costs Σ chance·variance + 2·moment·bias over the levels, with a `bias` and a `variance` for
each state and level. These count the rarest events, such as a slipped fringe, at their true weight.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ...array_types import Reals
from .phases import Fitted, fitted, iterative_solution
from .probes import Probes
from .wiring import Wiring

_MOVES = ((0, 0.0), (-2, 0.0), (-1, 0.0), (1, 0.0), (0, -0.2), (0, 0.2))  # of the wait's index, and of the angle
_GROWTH = 0.5
_LEAST_SHARE = 0.01  # of the states changed at once; below it the search ends


class _Choices(NamedTuple):
    cost: Reals
    waits: Any
    angles: Reals
    next: Any


class _CostToGo:
    """What each state of a fitted table goes on to cost."""

    def __init__(self, probes: Probes, found: Fitted, tick: Callable[[], None]) -> None:
        self.probes, self.found, self.tick = probes, found, tick
        wiring, phases = found.wiring, found.table.phase[..., None]
        ones = np.ones((*wiring.next.shape, len(probes.levels)))
        self.bias = self._over_later_steps(self._expected(ones, 1) - self._expected(phases * ones))
        ahead = self.bias[wiring.next]
        squares = 2 * self._expected(ones, 2) + 2 * self._expected(ahead - phases, 1)
        squares += self._expected(phases * (phases - 2 * ahead))
        self.variance = self._over_later_steps(squares - 2 * found.rate * (found.table.wait + probes.idle)[:, None])

    def _expected(self, values: Reals, order: int = 0) -> Reals:
        self.tick()
        return self.probes.pulled(self.found.wiring.waits, self.found.wiring.angles, values, order)

    def _over_later_steps(self, costs: Reals) -> Reals:
        """Over all later steps, of costs whose mean is zero. A rough sum serves, as every proposal is rated afresh."""

        def product(x: Reals) -> Any:
            return x - self._expected(x[self.found.wiring.next]) + np.vdot(self.found.chances, x)

        return iterative_solution(product, costs, rtol=1e-5, maxiter=300)[0]

    def entering(self, chances: Reals, moments: Reals) -> Reals:
        """[belief, state]: the cost of going on from that state, with the best phase on the way in."""
        costs = np.hstack([chances, 2 * moments]) @ np.hstack([self.variance, self.bias]).T
        return np.asarray(costs - (chances @ self.bias.T) ** 2)

    def after(self, waits: Any, angles: Reals, chances: Reals, moments: Reals) -> tuple[Reals, Reals, Reals, Reals]:
        """The step's own cost; then, by outcome, its chance and the belief that follows."""
        probes = self.probes
        ends = np.maximum(probes.applied(waits, angles, chances), 1e-200)
        moved = probes.applied(waits, angles, moments) + probes.applied(waits, angles, chances, 1)
        odds, totals = ends.sum(axis=2, keepdims=True), moved.sum(axis=2, keepdims=True)
        totals, moved = (np.where(odds > 1e-13, each / odds, 0) for each in (totals, moved))
        free = probes.free.sum(axis=2)[waits]
        cost = 2 * (free[:, 2] * chances + free[:, 1] * moments).sum(axis=1) - (odds * totals**2).sum(axis=(1, 2))
        cost -= 2 * self.found.rate * (probes.waits[waits] + probes.idle)
        ends, size = ends / odds, chances.shape[1]
        return cost, odds[..., 0], ends.reshape(-1, size), (moved - totals * ends).reshape(-1, size)

    def best_steps(self, chances: Reals, moments: Reals, near: Any) -> _Choices:
        """For each belief, the best step among those like that of the state `near`, with the best links."""
        wiring, rows, tried = self.found.wiring, np.arange(len(chances)), []
        turns = np.angle(chances @ self.probes.fringe[:, 0].sum(axis=1).T)
        for shift, turn in _MOVES:
            self.tick()
            waits = np.clip(wiring.waits[near] + shift, 0, len(self.probes.waits) - 1)
            change = turns[rows, waits] - turns[rows, wiring.waits[near]] + turn
            angles = wiring.angles[near] + (change + np.pi) % (2 * np.pi) - np.pi
            cost, odds, *ends = self.after(waits, angles, chances, moments)
            onward = self.entering(*ends)
            links = onward.argmin(axis=1)
            cost += (odds * onward[np.arange(len(links)), links].reshape(-1, 2)).sum(axis=1)
            tried.append((cost, waits, angles, links.reshape(-1, 2)))
        best = np.argmin([each[0] for each in tried], axis=0)
        return _Choices(*(np.array(column)[best, rows] for column in zip(*tried, strict=True)))


def _proposals(future: _CostToGo, room: int) -> Callable[[float, float], Wiring]:
    """The wiring with given shares of new and of changed states, those that promise most."""
    found, wiring = future.found, future.found.wiring
    visits, count = found.chances.sum(axis=1), len(wiring.waits)
    chances, moments = found.chances / visits[:, None], found.moments / visits[:, None]
    cost, odds, *ends = future.after(wiring.waits, wiring.angles, chances, moments)
    onward = future.entering(*ends)
    now = cost + (odds * onward[np.arange(2 * count), wiring.next.ravel()].reshape(-1, 2)).sum(axis=1)
    own = future.best_steps(chances, moments, np.arange(count))
    changed = np.argsort(visits * (own.cost - now), kind="stable")
    # An edge may also get a state of its own.
    fresh = future.best_steps(ends[0], ends[1], onward.argmin(axis=1)) if room else own
    gains = (visits[:, None] * odds).ravel() * (onward.min(axis=1) - fresh.cost) if room else np.empty(0)
    split = np.argsort(-gains, kind="stable")[: min(room, int((gains > 0).sum()))]

    def wired(new: float, altered: float) -> Wiring:
        edges, states = split[: math.ceil(new * count)], changed[: math.ceil(altered * count)]
        waits, angles, links = wiring.waits.copy(), wiring.angles.copy(), wiring.next.copy()
        waits[states], angles[states], links[states] = own.waits[states], own.angles[states], own.next[states]
        links[edges // 2, edges % 2] = count + np.arange(len(edges))
        return Wiring(
            np.append(waits, fresh.waits[edges]),
            np.append(angles, fresh.angles[edges]),
            np.vstack([links, fresh.next[edges]]),
            np.append(visits, np.zeros(len(edges))),
        ).reachable()

    return wired


def improved(probes: Probes, found: Fitted, states: int, rounds: int, tick: Callable[[], None]) -> Fitted:
    """A table of at most `states` states that is no worse. A round tries new states or changed ones, in turn."""
    shares, wired = [_GROWTH, 0.2], None
    for number in range(rounds if np.isfinite(found.rate) else 0):
        room, kind = max(0, states - len(found.table)), number % 2
        if max(shares[0] * bool(room), shares[1]) < _LEAST_SHARE:
            break
        if shares[kind] < _LEAST_SHARE or not (room or kind):
            continue
        wired = wired or _proposals(_CostToGo(probes, found, tick), room)
        trial = fitted(probes, wired(0, shares[1]) if kind else wired(shares[0], 0), tick)
        if trial.rate < found.rate * (1 - 1e-5):
            found, wired = trial, None
            shares[kind], shares[1 - kind] = min(_GROWTH, 2 * shares[kind]), max(shares[1 - kind], _LEAST_SHARE)
        else:
            shares[kind] /= 3
    return found
