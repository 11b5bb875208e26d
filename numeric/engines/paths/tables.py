"""A table's decoherence after each step: over all records, or along one."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ....support.errors import InputError
from ....support.progress import Progress
from ...controllers.table import Table
from ...model.setup import Setup
from ...steps.fluctuator import Reals
from ...steps.fluctuator_table import Steps, chained, durations, squared, steps_of


def _stationary(setup: Setup) -> Reals:
    return np.array([setup.values[name] / (2 * setup.gamma_bar) for name in ("gamma_up", "gamma_down")])


def merged(cases: Steps, places: NDArray[np.int64], size: int) -> Steps:
    """Merge the exclusive cases that end in the same place."""
    chances, drift, spread = (each.ravel() for each in cases)
    total: Any = np.bincount(places, chances, size)
    shares = chances / np.where(total > 0, total, 1)[places]
    mean = np.bincount(places, shares * drift.real, size) + 1j * np.bincount(places, shares * drift.imag, size)
    variance: Any = np.bincount(places, shares * (spread + squared(drift - mean[places])), size)
    return Steps(total, mean, variance)


def curve(setup: Setup, table: Table, count: int, progress: Progress | None) -> tuple[list[float], list[float]]:
    """The mean time and 1 − C after 0 to `count` steps. Records that end in one state share their future."""
    steps, length, size = steps_of(setup, table), durations(setup, table).repeat(2), 2 * len(table)
    places = (2 * table.next[:, :, None] + np.arange(2)).repeat(2)
    now = Steps(np.zeros(size), np.zeros(size, complex), np.zeros(size))
    now.chances[2 * table.start : 2 * table.start + 2] = _stationary(setup)
    times, lost = [0.0], [0.0]
    for number in range(count):
        times.append(times[-1] + float(now.chances @ length))
        now = merged(chained(now.arranged(lambda each: each.reshape(-1, 1, 1, 2)), steps), places, size)
        whole = merged(now, np.zeros(size, np.int64), 1)
        lost.append(min(1.0, float(whole.spread[0] / (1 + abs(1 + whole.drift[0])))))  # the spread is 1 − C²
        if progress:
            progress((number + 1) / count, f"of {count:,} steps")
    return times, lost


def replay(
    setup: Setup, table: Table, outcomes: Sequence[int]
) -> tuple[list[float], list[int], list[float], list[float]]:
    """After each step: the time, the sign of the next angle, the estimate, and the mean of 1 − cos(phase left)."""
    steps, nexts, states, lost = steps_of(setup, table), table.next.tolist(), [table.start], list[float]()
    chances, drift = _stationary(setup), np.zeros(2, complex)
    for outcome in outcomes:
        flows, gained = steps.chances[states[-1], outcome] * chances, steps.drift[states[-1], outcome]
        chances = flows.sum(axis=1)
        if not (total := chances.sum()) > 0:
            raise InputError(f"the outcome of step {len(states)} is impossible in this setup")
        sums = (flows * (drift + gained + drift * gained)).sum(axis=1)
        lost.append(float(-sums.sum().real / total))
        chances, drift = chances / total, sums / np.maximum(chances, 1e-300)
        states.append(nexts[states[-1]][outcome])
    before, after = np.array(states[:-1], int), np.array(states[1:], int)
    time, estimate = durations(setup, table)[before].cumsum(), table.phase[before, np.array(outcomes, int)].cumsum()
    return time.tolist(), np.where(table.angle[after] < 0, -1, 1).tolist(), estimate.tolist(), lost
