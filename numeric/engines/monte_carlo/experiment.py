"""A controller at work on the true noise."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from ....support.errors import InputError
from ...array_types import Reals
from ..results import Simulated

NO_TRACE = np.empty((0, 3))
_MOST_JUMPS = 200_000_000  # in a single run


def generator(seed: int, *stream: int) -> np.random.Generator:
    """The random numbers of one run depend on the seed and the run's number alone."""
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=stream))


class Experiment(ABC):
    """`step` is the typical length of a step. A trace has a row for each, with the outcome, the phase and the noise."""

    step: float
    noise_columns: Any = 2  # of a trace
    work = 1  # of a step that is not skipped

    @abstractmethod
    def run(self, random: Any, every: int, errors: Reals, trace: Reals, limit: Any) -> tuple[int, int]:
        """Write into `errors` the phase left after the correction, once each `every` steps; or fill a `trace`.

        Return the work and the jumps. The work is negative if it passed `limit[0]`, which another thread may lower.
        """

    @abstractmethod
    def work_per_step(self, seed: int) -> float:
        """Roughly, with the skipped steps and the jumps."""

    @property
    def details(self) -> dict[str, Any]:
        """What a result should say of it."""
        return {}

    def simulated(self, steps: int, seed: int) -> Simulated:
        """One run, step by step."""
        trace, limit = np.zeros((steps, 2 + np.size(self.noise_columns))), np.array([_MOST_JUMPS + steps * self.work])
        if self.run(generator(seed), 1, np.zeros(steps), trace, limit)[0] < 0:
            raise InputError(f"steps = {steps}: the noise jumps too often in so many to simulate")
        return Simulated(trace[:, self.noise_columns], trace[:, 0], trace[:, 1])
