"""A finite controller that can be refined, and the coherence that it loses per step."""

import math
from collections.abc import Callable

import numpy as np

from ...model.problem import Problem
from ...runtime.allowance import Allowance
from ...steps.fluctuator import exact_maps, information_per_step
from . import beliefs, eigenvalue

MOST_WORK = 1.5e8  # in sweeps of one state
_REFINING, _FACTORING, _PRODUCT = 4, 8, 2  # the same for a state refined, an element factored, a state multiplied
_SLICE = 50_000  # states a kernel call, so that Ctrl-C is seen
_MOST_SWEEPS = 3_000
_PATIENCE = 400  # sweeps, before a direct solution is preferred
_MOST_DIRECT, _MOST_FILL = 30_000, 5_000_000  # states, and elements of the factors
_STRONG_LOSS = 0.02  # above this the noise is no longer the only slow mode, and Arnoldi takes over


def _unsettled(losses: list[float]) -> float:
    """How far the sweeps may be from their limit: the last quarter's spread, extended as a geometric series."""
    size = max(2, len(losses) // 4)
    late, early = losses[-size - 1 :], losses[-2 * size - 1 : -size]
    now, before = max(late) - min(late), max(early) - min(early)
    if not math.isfinite(sum(late)) or late[-1] <= 0:
        return math.inf
    if now <= 1e-14 * late[-1]:
        return now
    return now * max(1, now / (before - now)) if now < 0.99 * before else 100 * now


class FiniteController:
    """`loss` is 1 − |λ|² for the present states, and `unsettled` its error from the eigenvalue solver."""

    def __init__(self, problem: Problem, max_states: int, allowance: Allowance) -> None:
        self.maps = maps = exact_maps(problem).rounded
        self.max_states, self.allowance = max_states, allowance
        values, self._cap = problem.values, min(max_states, _MOST_DIRECT)
        unexpected = max(abs(maps.chances[s, 1, s, s] - abs(maps.believed[s, 1, s, s])) for s in range(2))
        information, flips = information_per_step(maps), problem.setup.gamma_bar * problem.step
        self.memory = max(1.0, 1 / (information + 2 * flips))  # in steps
        self.memory_phase = min(1.0, values["kappa"] * problem.step * self.memory)
        self.rule = beliefs.Rule(
            informed=maps.informed,
            phase_scale=0.35 / self.memory_phase,
            widest=min(2.0, max(information / 3, math.sqrt(flips) / 3, 0.002)),
            unexpected=0.0 if maps.informed else float(unexpected),
            ceiling=4 * (problem.setup.gamma_breve * problem.step + float(unexpected)),
        )
        self.states, self.flows = np.empty(2048, beliefs.STATE), np.empty(2048, beliefs.FLOW)
        beliefs.plant(self.states, self.flows, maps.believed, maps.stationary, self.rule.phase_scale)
        self.count, self.loss, self.unsettled = 2, math.nan, math.inf
        self._shifts, self._flips, self.slow = np.zeros(2, complex), flips, False
        self.before_factoring: Callable[[], None] = lambda: None

    def refine(self, tolerance: float, most: int | None = None) -> bool:
        """Resolve the edges that cost more than `tolerance`. Say whether all were, within `most` states."""
        here, maps = 0, self.maps
        most = min(self.max_states, most or 5 * self.count + int(200 / self.rule.widest) + 2000)
        while here < self.count:
            if self.count + 2 > len(self.states) and self.count < most:
                size = min(2 * len(self.states), self.max_states + 2)
                self.states, self.flows = (np.resize(array, size) for array in (self.states, self.flows))
            before = here
            here, self.count = beliefs.refine(
                self.states, self.flows, here, here + _SLICE, self.count, most,
                maps.believed, maps.chances, self.rule, tolerance,
            )  # fmt: skip
            self.allowance.spend(_REFINING * (here - before))
        return self.count < most

    @property
    def decay(self) -> float:
        """−ln|λ|, the decay per step."""
        return -(math.log1p(-self.loss) if self.loss < 0.5 else math.log(max(1 - self.loss, 1e-300))) / 2

    def distortion(self) -> tuple[float, float]:
        """The total cost of the merged edges, and the largest."""
        return beliefs.distortion(self.states, self.flows, self.count, self.rule)

    def _sweeps(self, rtol: float, choice: int) -> tuple[float, float]:
        maps = self.maps.chances, self.maps.drift, self.maps.spread, self.maps.stationary
        starts, edges = eigenvalue.incoming(self.flows, self.count)
        losses: list[float] = []
        while True:
            batch = np.empty(min(max(2, len(losses) // 4) if losses else 5, max(1, 20 * _SLICE // self.count)))
            step = 1.0 if len(losses) < 60 else 0.9  # damping ends the cycles that a periodic controller can cause
            try:
                eigenvalue.sweep(self.flows, self.count, starts, edges, maps, self._shifts, step, choice, batch)
            except ZeroDivisionError:  # one step leaves no coherence that doubles can see
                return math.nan, math.inf
            losses += batch.tolist()
            if choice == eigenvalue.OTHER or len(losses) >= 12:
                choice = eigenvalue.SAME
            self.allowance.spend(len(batch) * self.count)
            error = _unsettled(losses) if len(losses) >= 5 else math.inf
            most = _PATIENCE if self._may_solve_directly() else _MOST_SWEEPS
            hopeless = not math.isfinite(losses[-1]) or len(losses) >= most or self.allowance.spent
            if hopeless or error <= rtol * losses[-1]:
                return losses[-1], error

    def _settle(self, rtol: float) -> None:
        if self.slow:
            from .sparse import solve_directly

            self.before_factoring()
            turning = float(np.nan_to_num(np.angle(1 + self._shifts[0])))
            shift, size = solve_directly(self.flows[: self.count], self.maps, self._flips, turning)
            self._shifts[:] = shift, 0
            self.allowance.spend(_FACTORING * size)
            # The factors can grow as the square of the states, and a factorisation cannot be interrupted.
            self.max_states = max(self.count, min(self._cap, int(self.count * math.sqrt(_MOST_FILL / size))))
        self.loss, self.unsettled = self._sweeps(rtol, eigenvalue.SLOWER)

    def solve(self, rtol: float) -> None:
        """Find the loss to a relative `rtol`, starting from the last solution."""
        before = self.loss
        self._settle(rtol)
        if not self.loss > before / 100 and not math.isnan(before):  # a far worse controller is a poor start
            self.flows["future"][: self.count], self._shifts[:] = 0, 0
            self._settle(rtol)
        if (
            self.unsettled > rtol * self.loss
            and self.loss < _STRONG_LOSS
            and not self.slow
            and self._may_solve_directly()
        ):
            self.slow = True
            self._settle(rtol)
        other = complex(self._shifts[1])
        if 0 < -2 * other.real - abs(other) ** 2 < 1.5 * self.loss:  # the two slow modes compete
            self.loss, self.unsettled = min((self.loss, self.unsettled), self._sweeps(rtol, eigenvalue.OTHER))
        if not self.loss < _STRONG_LOSS:
            self._arnoldi(rtol)

    def _may_solve_directly(self) -> bool:
        return self.count <= _MOST_DIRECT and self._flips > 1e-10

    def _arnoldi(self, rtol: float) -> None:
        from .sparse import largest_eigenvalue

        def tick() -> None:
            self.allowance.spend(_PRODUCT * self.count)
            if self.allowance.spent:
                raise TimeoutError

        tolerance = max(1e-15, 0.01 * rtol * _STRONG_LOSS)
        self.loss = 1 - largest_eigenvalue(self.flows[: self.count], self.maps, tolerance, tick) ** 2
        self.unsettled = 10 * tolerance + 1e-14 if self.loss > 1e-9 else math.inf
        self.flows["future"][: self.count], self._shifts[:] = 0, 0
