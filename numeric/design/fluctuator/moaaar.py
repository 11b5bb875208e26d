"""MOAAAR as a finite table."""

import math
from typing import Any

import numpy as np

from ....support.errors import InputError
from ....support.progress import Progress
from ...controllers.table import Table
from ...engines.long_time.finite_controller import MOST_WORK, FiniteController
from ...engines.registry import estimate
from ...model.problem import Problem
from ...model.setup import Setup
from ...runtime.allowance import Allowance
from ...values.uncertain import Uncertain, against
from ..result import Design

_GROWTH = 1.3  # of the table per round: slow, so that a small budget goes to the edges that matter most
_QUICK_ROUNDS, _QUICK_WORK = 16, 2_000  # the work is in sweeps of each state


def as_table(flows: Any, start: int, setup: Setup) -> Table:
    """The finite controller's states that can be reached from `start`, which comes first."""
    sides, nexts, turns = (flows[name].tolist() for name in ("side", "next", "turn"))
    order, numbers = [start], {start: 0}
    for state in order:
        for target in nexts[state]:
            if numbers.setdefault(target, len(order)) == len(order):
                order.append(target)
    values = setup.values
    signs, guess = [1 - 2 * sides[state] for state in order], values["kappa"] * setup.step
    phases = [
        [sign * guess - math.atan2(turn.imag, 1 + turn.real) for turn in turns[state]]
        for sign, state in zip(signs, order, strict=True)
    ]
    return Table(
        angle=np.array(signs) * values["theta"],
        wait=np.full(len(order), values["wait"]),
        reset_time=np.full(len(order), values["reset_time"]),
        next=np.array([[numbers[target] for target in nexts[state]] for state in order], np.int64),
        phase=np.array(phases),
    )


def moaaar_table(
    setup: Setup, max_states: int = 100_000, rtol: float = 1e-4, progress: Progress | None = None
) -> Design:
    """The smallest table found whose rate is within `rtol` of the unbounded one, or the best of `max_states` states."""
    problem = Problem(setup)
    unbounded = estimate(problem, rtol=min(1e-5, rtol / 10), progress=progress)

    def tick() -> None:
        if progress:
            progress(math.log(finite.count) / math.log(max_states + 1), f"a table of {finite.count:,} states")

    finite = FiniteController(problem, max_states, Allowance(MOST_WORK, tick))
    start = int(finite.maps.stationary[1] > finite.maps.stationary[0])
    best, kept, threshold, most = math.inf, None, math.inf, 2
    for _ in range(500):
        finite.refine(threshold, most)
        finite.solve(rtol / 10)
        achieved = finite.decay / setup.true_step
        if finite.unsettled <= rtol * finite.loss and abs(achieved - unbounded.rate) < abs(best - unbounded.rate):
            best, kept = achieved, finite.flows[: finite.count].copy()
        largest = finite.distortion()[1]
        done = abs(best - unbounded.rate) <= rtol * unbounded.rate or finite.count >= finite.max_states
        if done or not largest or finite.allowance.spent:
            break
        threshold, most = largest / 2, max(finite.count + 1, int(_GROWTH * finite.count))
    if kept is None:
        raise InputError(f"max_states = {max_states}: no table this small has a rate that settles; allow more")
    warnings = [*unbounded.warnings, *finite.allowance.warnings]
    if best > 1.1 * unbounded.rate:
        rates = against(best, Uncertain(unbounded.rate, unbounded.error), setup.si)
        warnings.append(f"this table's rate is well above the unbounded one ({rates}); allow more states")
    return Design(as_table(kept, start, problem.setup), best, rtol * best, warnings, fixed=setup, reference=unbounded)


def quick_table(believed: Setup, max_states: int) -> Table:
    """MOAAAR's table for a setup with no unknown errors, made in a few rounds and without finding its rate."""
    finite = FiniteController(Problem(believed), max_states, Allowance(_QUICK_WORK * max_states))
    threshold = 0.01 * min(1.0, believed.gamma_breve * believed.step)
    for _ in range(_QUICK_ROUNDS):
        finite.refine(threshold, min(max_states, 2 * finite.count + 10))
        largest = finite.distortion()[1]
        if finite.count >= finite.max_states or not largest:
            break
        finite.solve(1e-2)
        threshold = min(threshold, finite.distortion()[1] or threshold) / 8
    start = int(finite.maps.stationary[1] > finite.maps.stationary[0])
    return as_table(finite.flows[: finite.count], start, believed)
