"""A table at work on one fluctuator."""

from typing import Any

import numpy as np
from scipy.sparse.csgraph import connected_components

from ...array_types import Reals
from ...controllers.steady import graph_of
from ...controllers.table import Table
from ...model.problem import Problem
from .experiment import NO_TRACE, Experiment, generator
from .table_kernel import States, run

_PILOT_FLIPS, _PILOT_WORK = 200, 200_000  # of the run that measures how much work a unit of time takes


def _laps(following: Any, amounts: list[Reals]) -> Reals:
    """Each amount summed round the cycle on which a state lies, if every state leads to one other."""
    group = connected_components(graph_of(following[:, None]), connection="strong")[1]
    return np.stack([np.where(group[following] == group, np.bincount(group, each)[group], 0) for each in amounts], 1)


def physics(problem: Problem, table: Table) -> States:
    """The true physics, straight from the parameters."""
    values = problem.values
    angle = problem.true_angle(table.angle)
    duration = problem.true_steps(table.wait, table.reset_time)
    wait, kappa = problem.true_wait(table.wait), values["kappa"] + values["kappa_error"]
    false, missed, dephasing = problem.readout
    contrast = (1 - (false + missed)) * np.exp(-dephasing * wait)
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
    return States(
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


class TableExperiment(Experiment):
    """Only flips and unusual outcomes cost work."""

    def __init__(self, problem: Problem, table: Table) -> None:
        self.states, self.flip_rate = physics(problem, table), problem.setup.gamma_breve
        self.step = float(np.median(self.states.duration))

    def run(self, random: Any, every: int, errors: Reals, trace: Reals, limit: Any) -> tuple[int, int]:
        work, flips, _ = run(self.states, random, every * self.step, errors, trace, limit)
        return (-1 if work > limit[0] else work), flips

    def work_per_step(self, seed: int) -> float:
        horizon, limit = _PILOT_FLIPS / self.flip_rate, np.array([_PILOT_WORK])
        work, _, time = run(self.states, generator(seed), horizon, np.zeros(1), NO_TRACE, limit)
        return work * self.step / time
