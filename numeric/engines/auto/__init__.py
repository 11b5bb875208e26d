"""The default method for MOAAAR on one fluctuator."""

from dataclasses import dataclass

from ....support.progress import Progress
from ...controllers import Moaaar
from ...model.problem import Problem
from ..engine import RateEngine, count_option, rtol_option
from ..results import Estimate


@dataclass(frozen=True)
class Auto(RateEngine[Moaaar]):
    """A finite controller, or a grid of beliefs where they spread too far for one."""

    method, needs_one_fluctuator = "auto", True
    rtol: float = rtol_option(1e-6)
    max_states: int = count_option(300_000, 2, 5_000_000)

    def rate(self, problem: Problem, controller: Moaaar, progress: Progress | None = None) -> Estimate:
        from .choice import rate

        return rate(problem, self.rtol, self.max_states, progress)
