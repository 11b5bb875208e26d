"""A table's rate by Monte Carlo, and single runs."""

from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from ....support.errors import InputError
from ....support.progress import Progress
from ...controllers.steady import steady_part
from ...controllers.table import Table
from ...model.setup import Setup
from ...steps.fluctuator import Reals
from ...steps.fluctuator_table import durations, true_angles
from ..estimate import Estimate
from . import table_kernel as telegraph
from . import windows as runs

_PILOT_FLIPS, _PILOT_WORK = 200, 200_000  # of the run that measures how much work a unit of time takes
_NO_TRACE = np.empty((0, 3))


def _laps(following: Any, amounts: list[Reals]) -> Reals:
    """Each amount summed round the cycle on which a state lies, if every state leads to one other."""
    count = len(following)
    graph = csr_array((np.ones(count), (np.arange(count), following)), shape=(count, count))
    group = connected_components(graph, connection="strong")[1]
    return np.stack([np.where(group[following] == group, np.bincount(group, each)[group], 0) for each in amounts], 1)


def laboratory(setup: Setup, table: Table) -> telegraph.Laboratory:
    """The true physics, straight from the parameters."""
    values, angle, duration = setup.values, true_angles(setup, table), durations(setup, table)
    wait, kappa = table.wait + values["wait_error"], values["kappa"] + values["kappa_error"]
    false, missed = setup.clicks
    contrast = (1 - (false + missed)) * np.exp(-values["dephasing"] * wait)
    floor, states = np.maximum(1 - contrast + (false - missed), 0) / 2, np.arange(len(table))
    usual, hazard, laps = [], [], []
    for z in (1, -1):
        half = (angle - z * values["K"] * wait) / 2
        chances = floor + contrast * np.array([np.cos(half), np.sin(half)]) ** 2
        chances[0] = np.maximum(chances[0] + (missed - false), 0)
        usual.append(outcome := chances.argmax(axis=0))
        hazard.append(-np.log1p(-chances.min(axis=0)))
        left = z * kappa * duration - table.phase[states, outcome]
        laps.append(_laps(table.next[states, outcome], [duration, hazard[-1], left]))
    return telegraph.Laboratory(
        leave=np.array([values["gamma_down"], values["gamma_up"]]),
        K=values["K"],
        kappa=kappa,
        angle=angle,
        wait=wait,
        duration=duration,
        floor=floor,
        contrast=contrast,
        next=np.array(table.next, np.int64, order="C"),
        phase=np.array(table.phase, float, order="C"),
        usual=np.stack(usual, 1),
        hazard=np.stack(hazard, 1),
        laps=np.stack(laps, 1),
        start=int(table.start),
    )


def rate(
    setup: Setup, table: Table, rtol: float, seed: int, threads: int, max_steps: int, progress: Progress | None = None
) -> Estimate:
    """Run until the standard error is below `rtol`, or the budget is spent."""
    lab = laboratory(setup, steady_part(table))
    step, horizon = float(np.median(lab.duration)), _PILOT_FLIPS / setup.gamma_breve
    work, _, time = telegraph.run(lab, runs.generator(seed), horizon, np.zeros(1), _NO_TRACE, np.array([_PILOT_WORK]))

    def run(random: Any, every: int, errors: Reals, limit: Any) -> tuple[int, int]:
        work, flips, _ = telegraph.run(lab, random, every * step, errors, _NO_TRACE, limit)
        return (-1 if work > limit[0] else work), flips

    return runs.sampled_rate(
        2 * setup.gamma_bar, runs.Sampler(step, work * step / time, run), rtol, seed, threads, max_steps, progress
    )


def trace(setup: Setup, table: Table, steps: int, seed: int) -> Reals:
    """One run: for each step the noise at its end, the outcome and the true phase gained."""
    rows, limit = np.zeros((steps, 3)), np.array([200_000_000])
    if telegraph.run(laboratory(setup, table), runs.generator(seed), 1.0, np.zeros(steps), rows, limit)[0] > limit[0]:
        raise InputError(f"steps = {steps}: the noise flips too often in so many to simulate")
    return rows
