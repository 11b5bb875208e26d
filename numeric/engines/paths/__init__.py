"""Sums over all records (Eq. 50), and the same maps along one record."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from ....support.progress import Progress
from ...controllers import Moaaar, Table
from ...model.problem import Problem
from ...values.domains import whole_number
from ..engine import CurveEngine, LockEngine, RateEngine, ReplayEngine, count_option, option, rtol_option
from ..results import Curve, Estimate, Point, Replayed


@dataclass(frozen=True)
class SlopeFit(RateEngine[Moaaar]):
    """The paper's method: a line through −ln C, without its first `drop` steps."""

    method, needs_one_fluctuator = "paths", True
    rtol: float = rtol_option(1e-6)
    steps: int = count_option(18, 2, CurveEngine.most_steps)
    drop: int | None = option(None, lambda _, value: value)  # its range depends on `steps`

    def rate(self, problem: Problem, controller: Moaaar, progress: Progress | None = None) -> Estimate:
        from .fluctuator import rate

        usual = min(10, self.steps * 5 // 9, self.steps - 2)  # 10 of 18, or that share of fewer
        drop = whole_number("drop", usual if self.drop is None else self.drop, 0, self.steps - 2)
        return rate(problem, self.steps, drop, self.rtol, progress)


@dataclass(frozen=True)
class LevelsCurve(CurveEngine[Moaaar]):
    """MOAAAR on any sources, in doubles."""

    method = "paths"
    rtol: float = rtol_option(1e-6, finest=1e-15)

    def curve(self, problem: Problem, controller: Moaaar, steps: int, progress: Progress | None = None) -> Curve:
        from .levels import curve

        return curve(problem, steps, self.rtol, progress)


class FluctuatorCurve(LevelsCurve):
    """MOAAAR on one fluctuator, in interval arithmetic wherever doubles cannot vouch for `rtol`."""

    needs_one_fluctuator = True

    def curve(self, problem: Problem, controller: Moaaar, steps: int, progress: Progress | None = None) -> Curve:
        from .fluctuator import decoherence

        lost = decoherence(problem, steps, self.rtol, progress)
        return Curve([n * problem.true_step for n in range(steps + 1)], list(map(float, lost)))


@dataclass(frozen=True)
class TableCurve(CurveEngine[Table]):
    """A table, whose records share their future once they end in the same state."""

    method, runs, most_steps = "paths", (Table,), 10_000
    rtol: float = rtol_option(1e-6, finest=1e-11)

    def curve(self, problem: Problem, controller: Table, steps: int, progress: Progress | None = None) -> Curve:
        from .tables import curve

        return curve(problem, controller, steps, self.rtol, progress)


class TableInLock(LockEngine[Table]):
    """The same from the table's steady state."""

    method, runs = "paths", (Table,)

    def in_lock(self, problem: Problem, controller: Table, times: Iterable[float], horizon: float) -> Iterator[Point]:
        from .in_lock import in_lock

        return in_lock(problem, controller, times)


class FluctuatorReplay(ReplayEngine[Moaaar]):
    """MOAAAR on one fluctuator, in interval arithmetic."""

    method, needs_one_fluctuator = "paths", True

    def replay(self, problem: Problem, controller: Moaaar, outcomes: Sequence[int]) -> Replayed:
        from .branch import replay

        return replay(problem, outcomes)


class LevelsReplay(ReplayEngine[Moaaar | Table]):
    """MOAAAR or a table on any sources, in doubles."""

    method, runs = "paths", (Moaaar, Table)

    def replay(self, problem: Problem, controller: Moaaar | Table, outcomes: Sequence[int]) -> Replayed:
        from .replay import replay

        return replay(problem, controller, outcomes)
