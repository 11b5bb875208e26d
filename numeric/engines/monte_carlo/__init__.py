"""Sampled runs, with the noise in continuous time and outcomes by Born's rule. Only MOAAAR's belief uses a map."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from ....support.machine import cores
from ....support.progress import Progress
from ...controllers import Moaaar, Table
from ...model.problem import Problem
from ..engine import (
    RateEngine,
    Runs,
    SimulationEngine,
    count_option,
    rtol_option,
)
from ..results import Estimate, Simulated

if TYPE_CHECKING:
    from .experiment import Experiment

SEEDS = (0, 2**64 - 1)


@dataclass(frozen=True)
class _MonteCarlo(RateEngine[Runs], SimulationEngine[Runs]):
    """The rate comes from the phase errors of independent runs. With no `threads` given, every core is used."""

    method, needs_levels = "monte-carlo", False
    rtol: float = rtol_option(0.01)
    seed: int = count_option(0, *SEEDS)
    threads: int | None = count_option(None, 1, 1024)
    max_steps: int = count_option(2_000_000_000, 1, 10**15)

    @abstractmethod
    def experiment(self, problem: Problem, controller: Runs) -> "Experiment":
        """The controller at work on the true noise."""

    def rate(self, problem: Problem, controller: Runs, progress: Progress | None = None) -> Estimate:
        from ...controllers.steady import steady_part
        from .windows import rate

        steady: Any = steady_part(controller) if isinstance(controller, Table) else controller
        experiment, threads = self.experiment(problem, steady), self.threads or cores()
        return rate(experiment, problem.true.relaxation_rate, self.rtol, self.seed, threads, self.max_steps, progress)

    def simulate(self, problem: Problem, controller: Runs, steps: int, seed: int) -> Simulated:
        return self.experiment(problem, controller).simulated(steps, seed)


class FluctuatorMonteCarlo(_MonteCarlo[Moaaar]):
    """MOAAAR on one fluctuator, skipping the stretches in which nothing happens."""

    needs_one_fluctuator = True

    def experiment(self, problem: Problem, controller: Moaaar) -> "Experiment":
        from .moaaar import MoaaarExperiment

        return MoaaarExperiment(problem)


class TableMonteCarlo(_MonteCarlo[Table]):
    """A table on one fluctuator, likewise."""

    runs, needs_one_fluctuator = (Table,), True

    def experiment(self, problem: Problem, controller: Table) -> "Experiment":
        from .table import TableExperiment

        return TableExperiment(problem, controller)


class MonteCarlo(_MonteCarlo[Moaaar | Table]):
    """MOAAAR or a table on any sources, step by step."""

    runs = (Moaaar, Table)

    def experiment(self, problem: Problem, controller: Moaaar | Table) -> "Experiment":
        from .sources import SourcesExperiment

        return SourcesExperiment(problem, controller)
