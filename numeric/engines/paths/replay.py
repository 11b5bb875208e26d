"""One given record, for MOAAAR or a table on any sources."""

import cmath
from collections.abc import Sequence
from typing import Any

import numpy as np

from ....support.errors import InputError
from ...array_types import Reals
from ...controllers import Moaaar, Table
from ...model.problem import Problem
from ...model.resolution import cuts_for
from ...runtime.blas import one_thread
from ...steps.table import transitions
from ...steps.transitions import turn
from ..monte_carlo import sources_kernel
from ..monte_carlo.sources import moaaar_on_levels
from ..results import Replayed

_MOST_ELEMENTS = 30_000_000  # the states that a record visits, by the square of the levels


def _decisions(problem: Problem, controller: Moaaar | Table, outcomes: Sequence[int]) -> tuple[Table, Any, Reals]:
    """The actions, the state at the start and after each step, and what each step adds to the estimate."""
    if isinstance(controller, Table):
        states, following = [controller.start], controller.next.tolist()
        for outcome in outcomes:
            states.append(following[states[-1]][outcome])
        return controller, np.array(states), controller.phase[states[:-1], list(outcomes)]
    table, belief = moaaar_on_levels(problem)
    states, added, vector = [table.start], list[float](), np.outer([1.0, 0, 0, 0], belief.stationary)
    for outcome in outcomes:
        state, phase = sources_kernel.update(belief, vector, states[-1], outcome)
        states.append(state)
        added.append(phase)
    return table, np.array(states), np.array(added)


def _expected(problem: Problem, table: Table, states: Any, outcomes: Sequence[int], added: Reals) -> list[float]:
    """The mean of 1 − cos(phase left) after each step, given the record so far."""
    used, places = np.unique(states, return_inverse=True)
    levels = problem.true.levels(cuts_for(problem.true, float(np.median(table.wait[states]))))
    if len(used) * len(levels) ** 2 > _MOST_ELEMENTS:
        raise InputError(f"the record visits {len(used):,} states, too many for {len(levels)} levels; shorten it")
    bare = Table(table.angle[used], table.wait[used], table.reset_time[used], table.next[used], 0 * table.phase[used])
    steps, after, _ = transitions(problem, levels, bare)
    chances, drift, lost = levels.stationary, np.zeros(len(levels), complex), list[float]()

    def gathered(flows: Any) -> Any:
        return np.bincount(after.ravel(), flows.ravel(), len(levels))

    for place, outcome, correction in zip(places, outcomes, turn(-added), strict=True):
        flows, gained = steps.chances[place, outcome] * chances, steps.drift[place, outcome]
        gained = gained + correction + gained * correction
        chances, sums = gathered(flows), flows * (drift + gained + drift * gained)
        if not (total := chances.sum()) > 0 or cmath.isnan(correction):
            raise InputError(f"the outcome of step {len(lost) + 1} is impossible in this setup")
        lost.append(float(-sums.real.sum() / total))
        chances, drift = chances / total, (gathered(sums.real) + 1j * gathered(sums.imag)) / np.maximum(chances, 1e-300)
    return lost


@one_thread()
def replay(problem: Problem, controller: Moaaar | Table, outcomes: Sequence[int]) -> Replayed:
    """The guess is the sign of the next angle."""
    table, states, added = _decisions(problem, controller, outcomes)
    lost = _expected(problem, table, states[:-1], outcomes, added) if len(outcomes) else []
    time = problem.true_steps(table.wait, table.reset_time)[states[:-1]].cumsum()
    signs = np.where(table.angle[states[1:]] < 0, -1, 1)
    return Replayed(time.tolist(), signs.tolist(), added.cumsum().tolist(), lost)
