"""The long-time rate where beliefs spread."""

from dataclasses import dataclass

from ....support.progress import Progress
from ...controllers import Moaaar
from ...model.problem import Problem
from ..engine import RateEngine, rtol_option
from ..results import Estimate


@dataclass(frozen=True)
class BeliefGrid(RateEngine[Moaaar]):
    """The map of one step, on an interpolated grid of beliefs."""

    method, needs_one_fluctuator = "belief-grid", True
    rtol: float = rtol_option(1e-4)

    def rate(self, problem: Problem, controller: Moaaar, progress: Progress | None = None) -> Estimate:
        from .refinement import rate

        return rate(problem, self.rtol, progress)
