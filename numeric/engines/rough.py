"""A cheap rate for any setup, for searches."""

from ..model.problem import Problem
from .auto.choice import better
from .belief_grid import refinement as grid
from .long_time import refinement
from .results import Estimate

_STATES, _FINITE_WORK = 1_000, 3e3  # enough for a controller with few beliefs
_GRID_WORK = 3e3  # over rtol


def rough_rate(problem: Problem, rtol: float = 0.02) -> Estimate:
    """The rate to about `rtol`, for a small amount of work that grows as `rtol` shrinks. Read its `error`.

    As from every engine, it is without `data_dephasing`.
    """
    if not problem.one_fluctuator:
        from .sampled import norm_loss

        return norm_loss.rate(problem, rtol)
    # The finite controller's error jumps from problem to problem, so it is held to a far tighter tolerance.
    finite = refinement.rate(problem, min(rtol, 1e-3), _STATES, work=_FINITE_WORK)
    if not finite.warnings:
        return finite
    return better(finite, grid.rate(problem, rtol, work=min(grid.MOST_WORK, _GRID_WORK / rtol)), problem.setup.si)
