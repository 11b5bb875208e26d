"""A table's coherence when it and the noise start in their joint steady state."""

import math
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import islice

import numpy as np
from scipy.sparse import csr_array, identity
from scipy.sparse.linalg import splu

from ...controllers import Table
from ...controllers.steady import steady_part
from ...model.decay import turned
from ...model.levels import Levels
from ...model.problem import Problem
from ...steps.table import transitions
from ..long_time import tables
from ..results import Estimate, Point
from ..table_levels import refinements

_WORK = 3e7  # elements of the map, over all the steps that are summed
_MOST_STEPS = 4_000
_LEAK = 1e-13  # of the chance in a step, which makes the steady state the answer to a linear system


def _exponent(change: complex) -> float:
    """−ln|1 + change|."""
    return -math.log1p(max(2 * change.real + abs(change) ** 2, -1 + 1e-16)) / 2


class _Sum:
    """The mean of e^{iφ} by state and level is the `steady` chance plus `change`, which keeps a small loss exact."""

    def __init__(self, problem: Problem, levels: Levels, table: Table) -> None:
        steps, after, _ = transitions(problem, levels, table)
        self.problem, self.levels, self.table, size = problem, levels, table, len(levels) * len(table)
        rows = (len(levels) * table.next[:, :, None, None] + after).ravel()
        columns = np.broadcast_to(np.arange(size).reshape(-1, 1, 1, len(levels)), steps.chances.shape).ravel()
        moves, turns = (
            csr_array((each.ravel(), (rows, columns)), (size, size))
            for each in (steps.chances, steps.chances * steps.drift)
        )
        solver = splu(((1 + _LEAK) * identity(size) - moves).tocsc())
        steady = abs(solver.solve(solver.solve(np.ones(size)))).reshape(len(table), -1)
        # The leak and rounding compete with the noise's slowest jumps, but the chance of each level is known.
        self.steady, self.map = (steady * levels.stationary / (steady.sum(axis=0) + 1e-300)).ravel(), moves + turns
        self.source, self.change, self.exponents = turns @ self.steady, np.zeros(size, complex), [0.0]
        lengths = problem.true_steps(table.wait, table.reset_time).repeat(len(levels))
        self.step = float(self.steady @ lengths)
        self.unevenness = float(self.steady @ abs(lengths / self.step - 1))
        self.rounding = 0.0 if problem.one_fluctuator else levels.rounding(lengths.max())
        self.window = int(max(16, min(_MOST_STEPS, _WORK / self.map.nnz)))

    @cached_property
    def rate(self) -> Estimate:
        return tables.rate(self.problem, self.table, 1e-4, None)

    def _within_a_step(self, time: float) -> float:
        """Each state corrects by the phase that it expects."""
        turns, steady = turned(self.levels, time), self.steady.reshape(len(self.table), -1)
        chances, own, change = steady.sum(axis=1), steady @ turns, self.change.reshape(steady.shape) @ (1 + turns)
        grown = (2 * chances * own.real + abs(own) ** 2) / np.maximum(abs(chances + own) + chances, 1e-300)
        return _exponent(complex(grown.sum() + change @ np.exp(-1j * np.angle(chances + own))))

    def at(self, time: float) -> Point:
        """Unequal steps count by their mean length. Beyond the window, the long-time rate takes over."""
        steps, exponents = time / self.step, self.exponents
        whole = min(self.window, math.floor(steps * (1 + 1e-12)))
        while len(exponents) <= whole:
            self.change = self.map @ self.change + self.source
            exponents.append(_exponent(complex(self.change.sum())))
        further = max(0.0, time - whole * self.step)
        if steps < self.window + 1:
            exponent = self._within_a_step(further) if further else exponents[whole]
            rounding = 1e-15 * (1.0 if whole else min(1.0, float(abs(self.levels.data).max()) * time) ** 2)
            return Point(
                exponent, rounding + exponent * (self.unevenness / max(1.0, steps) + self.rounding * (1 + whole))
            )
        slope = (exponents[-1] - exponents[whole // 2]) / ((whole - whole // 2) * self.step)
        unsettled = abs(slope - self.rate.rate) * min(further, 1 / self.levels.relaxation_rate)
        return Point(exponents[-1] + self.rate.rate * further, unsettled + self.rate.error * further)


def in_lock(problem: Problem, table: Table, times: Iterable[float]) -> Iterator[Point]:
    """Gaussian noise is cut into levels twice, and the difference counts as error."""
    table = steady_part(table)
    sums = [_Sum(problem, levels, table) for _, levels in list(islice(refinements(problem, table), 3))[-2:]]
    for time in times:
        points = [each.at(time) for each in sums]
        yield points[-1]._replace(error=points[-1].error + 2 * abs(points[-1].exponent - points[0].exponent))
