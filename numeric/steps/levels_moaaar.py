"""MOAAAR on a chain of levels: what the controller believes of a step, and what really happens."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..array_types import Reals
from ..model.levels import Levels
from ..model.problem import Problem
from ..model.sources import Cut
from .levels import StepMaps, step_maps

TIE = 1e-13  # levels whose |A| differ by less than this share are tied, and the first is taken


@dataclass(frozen=True, eq=False)
class View:
    """The noise, the maps, and the angle that is measured when each level is the guess."""

    levels: Levels
    maps: StepMaps
    angles: Reals
    wait: float
    step: float

    @property
    def weights(self) -> Reals:
        """[guess, outcome, harmonic]."""
        return np.array([self.maps.weights(angle) for angle in self.angles])


def views(problem: Problem, cuts: Sequence[Cut] = ()) -> tuple[View, ...]:
    """The true view, and after it the believed one if they differ. `cuts` resolve the Gaussian noise."""
    values = problem.values

    def view(levels: Levels, angles: Reals, wait: float) -> View:
        maps = step_maps(levels, wait, values["reset_time"], problem.readout)
        return View(levels, maps, angles, wait, wait + values["reset_time"])

    levels = problem.believed.levels(cuts)
    angles = (
        np.sign(levels.spectator) * values["theta"] if problem.one_fluctuator else levels.spectator * values["wait"]
    )
    believed = view(levels, angles, values["wait"])
    if problem.informed:
        return (believed,)
    if not (values["kappa_error"] or values["wait_error"]):
        return replace(believed, angles=problem.true_angle(angles)), believed
    return view(problem.true.levels(cuts), problem.true_angle(angles), problem.true_wait(values["wait"])), believed
