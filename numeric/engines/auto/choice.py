"""The default method: a finite controller, or a grid of beliefs where they spread too far for one."""

from dataclasses import replace
from functools import cache

from ....support.progress import Progress
from ...model.problem import Problem
from ...values.uncertain import Uncertain, against
from ..long_time import refinement
from ..results import Estimate

_BEYOND_THE_GRID = 5e-6  # a relative error that the grid does not improve on


class _GridIsBetterError(Exception):
    """Ends the refinement of the finite controller."""


def better(first: Estimate, second: Estimate, si: bool = False) -> Estimate:
    """The estimate with the smaller error, which is widened if the two contradict each other."""
    best, other = (first, second) if first.error <= second.error else (second, first)
    gap = abs(best.rate - other.rate)
    if gap <= best.error + other.error:
        return best
    rates = against(Uncertain(first.rate, first.error), Uncertain(second.rate, second.error), si)
    warning = f"the finite controller and the grid of beliefs differ by more than their errors ({rates})"
    return replace(best, error=gap + other.error, warnings=(warning, *best.warnings))


def rate(problem: Problem, rtol: float, max_states: int, progress: Progress | None = None) -> Estimate:
    """The finite controller's result wherever it is on course for `rtol`; otherwise the more accurate of the two."""

    @cache
    def on_grid() -> Estimate:
        from ..belief_grid import refinement as grid

        return grid.rate(problem, rtol, progress)

    def off_course(relative: float) -> None:
        if relative > _BEYOND_THE_GRID and on_grid().error < min(relative, 0.5) * on_grid().rate:
            raise _GridIsBetterError

    try:
        found = replace(refinement.rate(problem, rtol, max_states, progress, off_course=off_course), method="long-time")
    except _GridIsBetterError:
        return on_grid()
    if found.error <= max(rtol, _BEYOND_THE_GRID) * found.rate or found.details.get("timed_out"):
        return found
    return better(found, on_grid(), problem.setup.si)
