"""The long-time rate as the leading eigenvalue of a controller with finitely many states."""

from dataclasses import dataclass

from ....support.progress import Progress
from ...controllers import Moaaar, Table
from ...model.problem import Problem
from ..engine import RateEngine, count_option, rtol_option
from ..results import Estimate


@dataclass(frozen=True)
class MoaaarRate(RateEngine[Moaaar]):
    """MOAAAR with nearby beliefs merged, refined until its rate settles."""

    method, needs_one_fluctuator = "long-time", True
    rtol: float = rtol_option(1e-6)
    max_states: int = count_option(300_000, 2, 5_000_000)

    def rate(self, problem: Problem, controller: Moaaar, progress: Progress | None = None) -> Estimate:
        from .refinement import rate

        return rate(problem, self.rtol, self.max_states, progress)


@dataclass(frozen=True)
class TableRate(RateEngine[Table]):
    """A table on any sources, with its steps from a series."""

    method, stands_for, runs = "long-time", ("auto",), (Table,)
    rtol: float = rtol_option(1e-6)

    def rate(self, problem: Problem, controller: Table, progress: Progress | None = None) -> Estimate:
        from .tables import rate

        return rate(problem, controller, self.rtol, progress)


class FluctuatorTableRate(TableRate):
    """A table on one fluctuator, with its steps by quadrature."""

    needs_one_fluctuator = True

    def rate(self, problem: Problem, controller: Table, progress: Progress | None = None) -> Estimate:
        from .tables import fluctuator_rate

        return fluctuator_rate(problem, controller, self.rtol, progress)
