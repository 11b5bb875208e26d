"""MOAAAR on a chain of levels: what the controller believes of a step, and what really happens."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..model.levels import Levels
from ..model.resolution import resolved
from ..model.setup import UNKNOWN_ERRORS, Setup
from .levels import Reals, StepMaps, step_maps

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


def views(setup: Setup, fluctuators: Sequence[int] = ()) -> tuple[View, ...]:
    """The true view, and after it the believed one if they differ. `fluctuators` resolves the Gaussian sources."""
    values, sources = setup.values, setup.sources

    def view(levels: Levels, angles: Reals, wait: float) -> View:
        maps = step_maps(levels, wait, values["reset_time"], setup.clicks, values["dephasing"])
        return View(levels, maps, angles, wait, wait + values["reset_time"])

    levels = resolved(sources, fluctuators)
    angles = levels.spectator * values["wait"]
    if setup.two_level is not None:
        angles = np.sign(angles) * setup.two_level.values["theta"]
    believed = view(levels, angles, values["wait"])
    if not any(values[name] for name in UNKNOWN_ERRORS):
        return (believed,)
    angles = angles + np.where(angles < 0, -1, 1) * values["angle_error"]
    if not (values["kappa_error"] or values["wait_error"]):
        return replace(believed, angles=angles), believed
    flat = replace(sources[0], kappa=sources[0].kappa + values["kappa_error"])
    return view(resolved((flat, *sources[1:]), fluctuators), angles, values["wait"] + values["wait_error"]), believed
