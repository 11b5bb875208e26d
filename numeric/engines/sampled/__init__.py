"""MOAAAR's long-time rate for any sources."""

from dataclasses import dataclass

from ....support.progress import Progress
from ...controllers import Moaaar
from ...model.problem import Problem
from ..engine import RateEngine, rtol_option
from ..results import Estimate


@dataclass(frozen=True)
class Sampled(RateEngine[Moaaar]):
    """The norm that the belief loses along sampled records."""

    method, stands_for = "sampled", ("auto", "long-time")
    rtol: float = rtol_option(0.01)

    def rate(self, problem: Problem, controller: Moaaar, progress: Progress | None = None) -> Estimate:
        from .norm_loss import rate

        return rate(problem, self.rtol, progress)
