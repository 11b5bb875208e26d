"""MOAAAR at work on one fluctuator."""

import math
from typing import Any

from ...array_types import Reals
from ...formulas.arithmetic import balls
from ...model.problem import Problem
from ...steps.fluctuator import exact_maps, precision
from .experiment import Experiment
from .moaaar_kernel import Step, run


def physics(problem: Problem) -> Step:
    """The true physics, straight from the parameters."""
    values, step = problem.values, problem.true_step
    with balls(precision(problem)):
        at = problem.exact()
        wait, believed = at.wait + at.wait_error, at.wait + at.reset_time
        contrast = (1 - at.false_click - at.missed_click) * (-at.dephasing * wait).exp()
        phase = (at.kappa + at.kappa_error) * (believed + at.wait_error)
        small = (
            at.theta + at.angle_error - at.K * wait,
            contrast,
            (1 - contrast + at.false_click - at.missed_click) / 2,
            phase,
            phase - at.kappa * believed,
        )
        mismatch, *rest = (float(z.real) for z in small)
    probing = (values["wait"] + values["wait_error"]) / step
    flips = values["gamma_down"] * step, values["gamma_up"] * step
    return Step(*flips, probing, values["K"] * step, mismatch, *rest)


class MoaaarExperiment(Experiment):
    """Only clicks and flips cost work."""

    def __init__(self, problem: Problem) -> None:
        self.physics, self.maps, self.step = physics(problem), exact_maps(problem).rounded, problem.true_step
        self.flips = problem.setup.gamma_breve * problem.step

    def run(self, random: Any, every: int, errors: Reals, trace: Reals, limit: Any) -> tuple[int, int]:
        return run(self.physics, self.maps.believed, self.maps.stationary, random, every, errors, trace, limit)

    def work_per_step(self, seed: int) -> float:
        clicks = self.physics.floor + math.sin(self.physics.mismatch / 2) ** 2 + self.flips
        return max(min(1.0, 40 * clicks), self.flips)
