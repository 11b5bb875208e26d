"""A tracker on any sources, by simulating many runs at once."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from ....support.machine import cores
from ....support.progress import Progress
from ...controllers import Tracker
from ...model.problem import Problem
from ..engine import CurveEngine, Engine, LockEngine, ReplayEngine, SimulationEngine, count_option, rtol_option
from ..monte_carlo import SEEDS
from ..results import Curve, Point, Replayed, Simulated


class _Tracking(Engine):
    method, runs, needs_levels = "monte-carlo", (Tracker,), False


@dataclass(frozen=True)
class TrackerInLock(_Tracking, LockEngine[Tracker]):
    """`work` is counted in steps of one mode of one run, each about a nanosecond; `most_runs` bounds the memory."""

    seed: int = count_option(0, *SEEDS)
    threads: int | None = count_option(None, 1, 1024)
    work: int = count_option(1_200_000_000, 1, 10**15)
    most_runs: int = count_option(32_768, 64, 10**7)

    def in_lock(self, problem: Problem, controller: Tracker, times: Iterable[float], horizon: float) -> Iterator[Point]:
        from .curves import Effort, in_lock

        effort = Effort(self.work, self.most_runs, self.seed, self.threads or cores())
        return in_lock(problem, controller, times, horizon, effort)


@dataclass(frozen=True)
class TrackerCurve(_Tracking, CurveEngine[Tracker]):
    """From the state zero. It draws as many runs as would give `rtol`, within a limit."""

    most_steps = 10_000
    rtol: float = rtol_option(0.003, finest=1e-15)

    def curve(self, problem: Problem, controller: Tracker, steps: int, progress: Progress | None = None) -> Curve:
        from .curves import from_zero

        return from_zero(problem, controller, steps, self.rtol, progress)


class TrackerReplay(_Tracking, ReplayEngine[Tracker]):
    """The decoherence to expect is exact for a few levels, and otherwise that of a Gaussian belief."""

    def replay(self, problem: Problem, controller: Tracker, outcomes: Sequence[int]) -> Replayed:
        from .records import replay

        return replay(problem, controller, outcomes)


class TrackerSimulation(_Tracking, SimulationEngine[Tracker]):
    """One run of an ensemble."""

    def simulate(self, problem: Problem, controller: Tracker, steps: int, seed: int) -> Simulated:
        from .records import simulate

        return simulate(problem, controller, steps, seed)
