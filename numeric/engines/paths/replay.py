"""Single records on any sources: drawn, or given."""

import cmath
from collections.abc import Sequence
from typing import Any

import numpy as np

from ....support.errors import InputError
from ...controllers.table import Table
from ...model.levels import Reals
from ...model.problem import true_sources
from ...model.resolution import counts, resolved
from ...model.setup import Setup
from ...runtime.blas import one_thread
from ...steps.fluctuator_table import durations, turn
from ...steps.levels_table import transitions
from ..monte_carlo import sources_kernel as kernel
from ..monte_carlo.sources import laboratory, moaaar
from ..monte_carlo.windows import generator

_MOST_WORK = 200_000_000
_MOST_ELEMENTS = 30_000_000  # the states that a record visits, by the square of the levels


@one_thread()
def simulate(setup: Setup, steps: int, seed: int, table: Table | None = None) -> tuple[Reals, Reals, Reals]:
    """For each step: every source's value at its end, the outcome, and the true phase gained."""
    noise, actions, belief, order = laboratory(setup, table)
    rows, limit = np.zeros((steps, 2 + len(order))), np.array([_MOST_WORK + steps * belief.work])
    if kernel.run(noise, actions, belief, generator(seed), 1.0, np.zeros(steps), rows, limit)[0] < 0:
        raise InputError(f"steps = {steps}: the noise jumps too often in so many to simulate")
    return rows[:, 2:][:, order], rows[:, 0], rows[:, 1]


def _decisions(setup: Setup, outcomes: Sequence[int], table: Table | None) -> tuple[Table, Any, Reals]:
    """The actions, the state at the start and after each step, and what each step adds to the estimate."""
    belief = None
    if table is None:
        table, belief = moaaar(setup)
        vector = np.outer([1.0, 0, 0, 0], belief.stationary)
    states, added = [table.start], list[float]()
    for outcome in outcomes:
        if belief is None:
            state, phase = table.next[states[-1], outcome], table.phase[states[-1], outcome]
        else:
            state, phase = kernel.update(belief, vector, states[-1], outcome)
        states.append(state)
        added.append(phase)
    return table, np.array(states), np.array(added)


def _expected(setup: Setup, table: Table, states: Any, outcomes: Sequence[int], added: Reals) -> list[float]:
    """The mean of 1 − cos(phase left) after each step, given the record so far."""
    used, places = np.unique(states, return_inverse=True)
    levels = resolved(true_sources(setup), counts(setup.sources, float(np.median(table.wait[states]))))
    if len(used) * len(levels) ** 2 > _MOST_ELEMENTS:
        raise InputError(f"the record visits {len(used):,} states, too many for {len(levels)} levels; shorten it")
    bare = Table(table.angle[used], table.wait[used], table.reset_time[used], table.next[used], 0 * table.phase[used])
    steps, after, _ = transitions(setup, levels, bare)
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
def replay(
    setup: Setup, outcomes: Sequence[int], table: Table | None = None
) -> tuple[list[float], list[int], list[float], list[float]]:
    """After each step: the time, the sign of the next angle, the estimate, and the mean of 1 − cos(phase left)."""
    table, states, added = _decisions(setup, outcomes, table)
    lost = _expected(setup, table, states[:-1], outcomes, added) if len(outcomes) else []
    time, signs = durations(setup, table)[states[:-1]].cumsum(), np.where(table.angle[states[1:]] < 0, -1, 1)
    return time.tolist(), signs.tolist(), added.cumsum().tolist(), lost
