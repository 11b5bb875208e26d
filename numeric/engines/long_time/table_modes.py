"""The exact long-time rate of a table.

The table's state and the noise form a Markov chain whose steps have unequal lengths T. The coherence decays as e^{−st},
where s and a vector ℓ satisfy E[ℓ_j·e^{iφ} | i] = e^{−sT_i}·ℓ_i. Newton's method finds both. The real part of s can be
far below the rounding of its imaginary part, so it is taken from a sum of positive terms: in the steady state,

    E[|ℓ_i|²·(1 − e^{−2·Re s·T_i})] = E|ℓ_j·e^{iφ} − e^{−sT_i}·ℓ_i|².
"""

import math
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csc_array, csr_array
from scipy.sparse.csgraph import dijkstra

from ....support.errors import InputError
from ...controllers.table import Table
from ...steps.transitions import Steps, squared
from ..results import Estimate, MissedTolerance
from .arnoldi import slowest_modes
from .linear import Solver

_EPSILON = 2.0**-52
_MOST_ROUNDS = 25
_NEAR = 0.3  # while ℓ stays this near to 1, its mode is the steady state's own
_STRONG = 0.01  # a loss per step from which Re s needs no care
_RARE = 1e-3
_ALONE = 1e-4  # a mean |ℓ − 1|² that leaves the other modes no coherence to speak of
_FORGETS = 0.03  # a loss over the table's memory that is too small for another mode to be slower
_SMALL_SHARE = 0.01


class _Mode(NamedTuple):
    rate: float
    error: float
    s: complex
    future: Any  # ℓ − 1
    share: float = 1.0  # of the coherence


class Walk(NamedTuple):
    """A table on a device. `steps` is indexed [state, outcome, n, level], and leads to the level `after[n, level]`."""

    table: Table
    steps: Steps
    after: Any
    durations: Any
    kappa: float  # the largest shift of the data qubit that is common
    memory: float  # the longest time for which the noise stays
    rounding: Any = 0.0  # [state, level]: the absolute error of the variance that a step adds


class _Chain:
    """Arrays are indexed [transition, levels·state + level]."""

    def __init__(self, walk: Walk, tick: Callable[[], None]) -> None:
        self.levels, self.next, self.tick = walk.after.shape[1], walk.table.next, tick
        self.size = self.levels * len(walk.table)
        self.chances, self.drift, self.spread = (
            each.transpose(1, 2, 0, 3).reshape(-1, self.size) for each in walk.steps
        )
        self.target = (self.levels * walk.table.next.T[:, None, :, None] + walk.after[:, None]).reshape(-1, self.size)
        self.source = np.broadcast_to(np.arange(self.size), self.target.shape)
        self.time, self.moves = walk.durations.repeat(self.levels), self.target != self.source
        self.leaving = (self.chances * self.moves).sum(axis=0)
        self.longest = float(self.time.max())
        self.unequal = bool(np.ptp(self.time) > 4 * _EPSILON * self.longest)
        self.plain = self._solver(self.leaving, self.chances, self.time / self.longest, 0)
        self.steady, self.unsteady = self._steady_state()
        self.step = float(self.steady @ self.time)

    def _solver(self, diagonal: Any, weights: Any, border: Any, pivot: int, direct: bool = False) -> Solver:
        """For diagonal − weights, which is singular, with `border` in place of the column `pivot`."""
        kept, every = self.moves & (self.target != pivot), np.arange(self.size)
        entries = np.concatenate([-weights[kept], np.where(every == pivot, 0, diagonal), border])
        rows = np.concatenate([self.source[kept], every, every])
        columns = np.concatenate([self.target[kept], every, np.full(self.size, pivot)])
        return Solver(csc_array((entries, (rows, columns)), shape=(self.size,) * 2), self.tick, direct)

    def _steady_state(self) -> tuple[Any, Any]:
        """The chance of each state and level at the start of a step, and the last correction to it."""
        steady, moving = np.zeros(self.size), self.chances * self.moves
        for _ in range(4):
            excess = np.bincount(self.target.ravel(), (moving * steady).ravel(), self.size) - self.leaving * steady
            excess[0] = 1 - steady @ self.time / self.longest
            change = self.plain(excess, "T")
            steady += change
            if abs(change).sum() < 1e-10 * (steady @ self.leaving):
                break
        unsure = abs(change) if self.plain.sound else abs(steady)
        return np.maximum(steady, 0) / steady.sum(), unsure / steady.sum()

    def _misses(self, s: complex, future: Any) -> Any:
        """ℓ_j·E e^{iφ} − e^{−sT}·ℓ_i."""
        later = future[self.target]
        return (later - future) + self.drift * (1 + later) - np.expm1(-s * self.time) * (1 + future)

    def _decay(self, s: complex, future: Any, misses: Any) -> tuple[float, float]:
        """Re s, and the part of its error that more rounds would not show."""
        if s.real * self.step > _STRONG:
            return s.real, 100 * _EPSILON * (s.real + math.exp(min(s.real * self.step, 600)) / self.step)
        sizes = squared(1 + future)
        costs = (self.chances * (squared(misses) + self.spread * sizes[self.target])).sum(axis=0)
        variance, weights, rate = float(self.steady @ costs), self.steady * sizes, 0.0
        for _ in range(6):
            lost = -np.expm1(-2 * rate * self.time)
            rate += (variance - weights @ lost) / (weights @ (2 * self.time * (1 - lost)))
        relative = self.unsteady @ costs / variance + self.unsteady @ (sizes * self.time) / (weights @ self.time)
        return float(rate), float(rate * relative)

    def _jacobian(self, s: complex, future: Any, pivot: int) -> Solver:
        shrink = np.expm1(-s * self.time)
        diagonal = self.leaving + shrink - (self.chances * self.drift * ~self.moves).sum(axis=0)
        border = self.time / self.longest * (1 + shrink) * (1 + future)
        return self._solver(diagonal, self.chances * (1 + self.drift), border, pivot, self.plain.factors is not None)

    def newton(self, rtol: float, s: complex = 0j, future: Any = None) -> _Mode:
        """Newton's method, from the steady state's own mode unless another start is given."""
        solver, pivot = (self.plain, 0) if future is None else (None, int((self.steady * squared(1 + future)).argmax()))
        future = np.zeros(self.size, complex) if future is None else (1 + future) / (1 + future[pivot]) - 1
        misses, last, rates = self._misses(s, future), math.inf, [math.inf] * 2
        for _ in range(_MOST_ROUNDS):
            try:
                solver = solver or self._jacobian(s, future, pivot)
                change = solver((self.chances * misses).sum(axis=0))
            except RuntimeError:  # singular
                break
            s, size = s - complex(change[pivot]) / self.longest, math.sqrt(self.steady @ squared(change))
            change[pivot] = 0
            future = future + change
            misses = self._misses(s, future)
            rate, hidden = self._decay(s, future, misses)
            if not math.isfinite(rate + size):
                break
            rates.append(rate)
            moved, stuck = abs(rate - rates[-2]), size > last / 2 and size < 1e-9
            if len(rates) > 4:  # a change can be small by chance, so expect it to shrink no faster than the corrections
                moved = max(moved, abs(rates[-2] - rates[-3]) * min(1.0, size / last) if last else 0.0)
            if solver.sound and size < 1e-4 and (moved <= rtol * rate / 2 or stuck):
                return _Mode(rate, (max(moved, abs(rate - rates[-3])) if stuck else moved) + hidden, s, future)
            if not solver.sound:
                break
            solver, last = solver if size < min(last / 30, _NEAR) else None, size
        return _Mode(math.inf, math.inf, s, future)

    def memory(self) -> float:
        """Roughly the time in which the table and the noise forget their state, by inverse iteration."""
        vector, growth = np.random.default_rng(0).normal(size=self.size), 0.0
        for _ in range(3):
            vector = self.plain(vector)
            vector[0] = 0
            vector -= self.steady @ vector
            growth = math.sqrt(self.steady @ vector**2)
            vector /= growth
        return growth * self.step if self.plain.sound else math.inf

    def share(self, mode: _Mode) -> float:
        """The mode's part of the coherence at a given time, as the residue of its Laplace transform; 0 if unknown.

        That time falls within a step, so e^{st + iφ} is integrated over the step, as if the noise stayed.
        """
        if not mode.error < mode.rate / 10:
            return 0.0
        growth = np.log((self.chances * (1 + self.drift)).sum(axis=0) * np.exp(mode.s * self.time))
        integral = self.time / self.longest * np.where(growth == 0, 1, np.expm1(growth) / growth)
        weights = self.steady * squared(1 + mode.future)
        solver = self._jacobian(mode.s, mode.future, pivot := int(weights.argmax()))
        residue = solver(integral * np.exp(-mode.s * self.time))[pivot]
        return float(abs(residue)) * math.sqrt(weights.sum()) if solver.sound else 0.0

    def search(self, rtol: float, s: complex) -> tuple[list[_Mode], bool]:
        """The slowest modes of the map at `s`, refined by Newton's method, and whether the search settled."""
        weights = self.chances / self.chances.sum(axis=0) * (1 + self.drift) * np.exp(s * self.time)
        matrix = csr_array((weights.ravel(), (self.source.ravel(), self.target.ravel())), shape=(self.size,) * 2)
        count = len(self.next)
        graph = csr_array((np.ones(2 * count), (np.arange(count).repeat(2), self.next.ravel())), shape=(count, count))
        depth = dijkstra(graph, indices=0, unweighted=True).astype(int)
        period = int(np.gcd.reduce((depth[:, None] + 1 - depth[self.next]).ravel()))
        found, settled = slowest_modes(matrix, self.steady, period, self.tick)
        modes = []
        for ritz in found[:3]:
            if not self.unequal and ritz.decay - ritz.error > found[0].decay + found[0].error:
                break
            # A mode of a whole period, on the states of one step in it, gives a mode of the single step.
            part = first = ritz.vector * (depth % period == 0).repeat(self.levels)
            vector = np.zeros_like(part)
            for _ in range(period):
                vector, part = vector + part, matrix @ part * math.exp(ritz.decay)
            turn = np.angle(np.vdot(self.steady * first, part)) / period
            vector *= np.exp(-1j * turn * (-depth % period).repeat(self.levels))
            start = s + (ritz.decay - 1j * turn) / self.step
            rough = _Mode(start.real, ritz.error / self.step, start, vector - 1)
            mode = self.newton(rtol, start, vector - 1)
            if self.unequal:  # the map at s is only a guide, so all that is asked is that the mode stays the same one
                ends = np.array([vector, 1 + mode.future])
                overlaps = abs(ends.conj() * self.steady @ ends.T)
                same = overlaps[0, 1] ** 2 > overlaps[0, 0] * overlaps[1, 1] / 4 and math.isfinite(mode.rate)
                rough = rough._replace(error=rough.error + abs(start - s))
            else:
                same = abs(mode.rate - rough.rate) <= 10 * rough.error + mode.error < math.inf
            modes.append((mode if same else rough)._replace(share=ritz.share))
        return modes, settled


def _carrying(chain: _Chain, slowest: _Mode, seen: list[_Mode]) -> _Mode:
    """With unequal steps a small share cannot be told from none, so a faint mode only widens the error."""
    if (share := chain.share(slowest)) < _SMALL_SHARE:
        for mode in sorted(seen, key=lambda each: each.rate):
            if chain.share(mode) >= _SMALL_SHARE:
                return mode._replace(error=mode.error + abs(mode.rate - slowest.rate) + slowest.error, share=share)
        fastest = max(mode.rate for mode in (slowest, *seen) if mode.rate < math.inf or mode is slowest)
        slowest = slowest._replace(error=slowest.error + fastest)
    return slowest._replace(share=share)


def _slowest(chain: _Chain, kappa: float, rtol: float) -> tuple[_Mode, bool]:
    """The slowest mode that carries coherence, and whether that is sure.

    When the phase left over is large, each level of the noise has a mode of its own, and they compete.
    """
    own = chain.newton(rtol)
    weights, future = chain.steady.reshape(-1, chain.levels), own.future.reshape(-1, chain.levels)
    # Among many levels, the rare ones are far out and soon left.
    shares = np.maximum(weights.sum(axis=0), _RARE * (chain.levels > 2))
    distance = ((weights * squared(future)).sum(axis=0) / shares).max()
    weak = own.rate * chain.step < _STRONG and distance < _NEAR**2
    if weak and (distance < _ALONE or own.rate * chain.memory() < _FORGETS):
        return own, True
    # With unequal steps the map depends on s. It is searched at each level's frequency, and then at the best mode's s.
    turning = [0.0, kappa, -kappa] if chain.unequal and kappa * chain.longest > 0.1 else [0.0]
    searches = [chain.search(rtol, 1j * each) for each in turning]
    best, seen = own._replace(error=math.inf), [own, *(mode for modes, _ in searches for mode in modes)]
    for _ in range(4):
        last = best
        best = min((best, *(mode for modes, _ in searches for mode in modes)), key=lambda m: m.rate + m.error)
        if not chain.unequal or not best.rate + 2 * best.error < (last.rate + last.error) * (1 - 1e-9):
            modes, settled = searches[-1]
            sure = settled and all(mode.rate + mode.error >= best.rate * (1 - 1e-6) - best.error for mode in modes)
            return _carrying(chain, best, seen) if chain.unequal else best, sure
        searches = [chain.search(rtol, best.s)]
        seen += searches[0][0]
    return _carrying(chain, best, seen), False


def _without_memory(walk: Walk) -> Walk:
    """If the estimate only grows with the time, whatever is seen, then any one state does what the table does."""
    table, speed = walk.table, walk.table.phase / walk.durations[:, None]
    if np.ptp(speed) > 4 * _EPSILON * abs(speed).max():
        return walk
    one = Table(table.angle[:1], table.wait[:1], table.reset_time[:1], 0 * table.next[:1], table.phase[:1])
    steps, rounding = walk.steps.arranged(lambda each: each[:1]), np.atleast_2d(walk.rounding)[:1]
    return walk._replace(table=one, steps=steps, durations=walk.durations[:1], rounding=rounding)


def solved(walk: Walk, rtol: float, tick: Callable[[], None]) -> Estimate:
    """The rate of a walk whose table has only its steady states."""
    whole, walk, mode = walk, _without_memory(walk), None
    table, kappa = walk.table, walk.kappa
    with np.errstate(all="ignore"), suppress(RuntimeError, np.linalg.LinAlgError):  # a singular matrix
        chain = _Chain(walk, tick)
        details = {"states": len(whole.table), "mean_step": (chain if walk is whole else _Chain(whole, tick)).step}
        mode, sure = _slowest(chain, kappa, rtol)
    if mode is None or not 0 <= mode.rate <= mode.rate + mode.error < math.inf:
        raise InputError(
            "controller: no steady rate was found, as the table forgets its past too slowly, or a step leaves no "
            "coherence; try monte-carlo, or coherence"
        )
    # A step's phase is rounded, and the same rounding recurs for as long as the noise stays.
    phase = _EPSILON * (kappa + chain.steady @ abs(table.phase).max(axis=1).repeat(chain.levels) / chain.step)
    rounding = phase**2 * max(walk.memory, chain.step)
    # The last correction can understate what is left, so little more is claimed than was asked for.
    unsettled = max(mode.error, 0.4 * min(rtol, 1e-8) * mode.rate)
    error = unsettled + 1e-13 * mode.rate + rounding + 2 * math.sqrt(rounding * mode.rate)
    error += (chain.steady * np.ravel(walk.rounding)).sum() / chain.step
    warnings: list[str] = []
    faint_rival = chain.unequal and mode.share < _SMALL_SHARE
    if error > max(rtol, 1e-6) * mode.rate and not faint_rival:
        warnings.append(MissedTolerance.of(rtol, "in doubles", error / mode.rate))
    if not sure:
        error = max(error, mode.rate)
        warnings.append(
            "the table forgets its past so slowly that its slowest mode could not be told from the others: "
            "the rate is only a guide; use coherence for the exact curve"
        )
    elif faint_rival:
        warnings.append(
            "the table has a slower mode, which carries little of the coherence or none: the error reaches down to it"
        )
    elif mode.share < _SMALL_SHARE:
        warnings.append(
            f"this is the rate of the slowest mode, which carries only about {mode.share:.1g} of the coherence or "
            "less. The rest is lost sooner; use coherence for the exact curve"
        )
    if mode.rate * chain.step > _STRONG and chain.unequal:
        error = max(error, mode.rate)
        warnings.append(
            "the steps are unequal and each loses much, so a slower mode than the one found may exist: "
            "the rate is only an upper bound, and its error reaches down to zero"
        )
    return Estimate(mode.rate, float(error), tuple(warnings), details)
