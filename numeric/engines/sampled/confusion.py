"""Notice when MOAAAR loses far more than it must, because two levels look alike."""

import itertools
import math

import numpy as np

from ...baselines.limit_law import limit_law
from ...model.problem import Problem
from ...values.uncertain import Uncertain, against

_FAR = 4  # times the law
_ALIKE = 1.0  # radians; a smaller gap takes over four steps to give a click


def warnings(problem: Problem, rate: Uncertain) -> tuple[str, ...]:
    """One warning if the rate is far above the K → ∞ law and two levels turn the spectator nearly alike."""
    if problem.one_fluctuator or problem.believed.gaussians:
        return ()
    levels, law = problem.believed.levels(), limit_law(problem.setup)
    phases = levels.spectator * problem.values["wait"]
    gaps = abs((np.subtract.outer(phases, phases) + math.pi) % math.tau - math.pi)
    stakes = np.outer(levels.stationary, levels.stationary) * np.subtract.outer(levels.data, levels.data) ** 2
    # Telling them apart takes 1/gap² steps, and the variance of the phase grows as the cube of that time.
    costs = np.where(gaps < _ALIKE, stakes / (gaps + 1e-9) ** 6, 0)
    if not law or rate.value < _FAR * law or not costs.any():
        return ()
    first, second = sorted(np.unravel_index(costs.argmax(), costs.shape))
    values = itertools.product(*(chain.levels for chain in problem.believed.chains))
    names = [", ".join(f"{value:+g}" if value else "0" for value in level) for level in values]
    return (
        f"the rate is far above the K → ∞ law ({against(rate, law, problem.setup.si)}), and MOAAAR can confuse the "
        f"levels ({names[first]}) and ({names[second]}), whose phases in one wait differ by only "
        f"{gaps[first, second]:.2g} modulo 2π; "
        "try another wait, or `controller --policy best`",
    )
