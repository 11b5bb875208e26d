"""A table's coherence when it and the noise start in their joint steady state."""

import math
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np
from scipy.sparse import csr_array, diags, identity
from scipy.sparse.linalg import splu

from ...controllers import Table
from ...controllers.steady import steady_part
from ...model.decay import turned
from ...model.levels import Levels
from ...model.problem import Problem
from ...steps.table import transitions
from ...steps.transitions import turn
from ..long_time import tables
from ..results import Estimate, Point
from ..table_levels import refinements

_WORK = 3e7  # elements of the map, over all the steps that are summed
_MOST_STEPS = 4_000
_EVEN = 1e-12  # steps whose lengths differ by less are equal
_GAPS = 2  # the error, in gaps between two ways of timing unequal steps
_ENOUGH = 2  # a table that adds half of the expected phase in a whole step adds all of it in a part
_LEAK = 1e-13  # of the chance in a step, which makes the steady state the answer to a linear system


def _exponent(change: complex) -> float:
    """−ln|1 + change|."""
    return -math.log1p(max(2 * change.real + abs(change) ** 2, -1 + 1e-16)) / 2


def _steady(moves: Any, stationary: Any, equal: bool) -> Any:
    """The chance of each state and level at the start of a step. `equal` is whether all steps are as long."""
    others = moves - diags(moves.diagonal())  # the chances are rounded, so what stays is taken as what does not leave
    solver = splu((diags(_LEAK + np.ravel(others.sum(axis=0))) - others).tocsc())
    steady = abs(solver.solve(solver.solve(np.resize(stationary, moves.shape[0])))).reshape(-1, len(stationary))
    if equal:  # then the chance of each level is known, however rare the jumps
        steady *= stationary / (steady.sum(axis=0) + 1e-300)
    return steady.ravel() / steady.sum()


class _Steps:
    """The mean of e^{iφ} by state and level is the steady chance plus `change`, which keeps a small loss exact."""

    def __init__(self, step: Any, source: Any) -> None:
        self.step, self.source, self.change, self.exponents = step, source, np.zeros_like(source), [0.0]

    def after(self, count: int) -> float:
        """−ln C after so many steps."""
        while len(self.exponents) <= count:
            self.change = self.step @ self.change + self.source
            self.exponents.append(_exponent(complex(self.change.sum())))
        return self.exponents[count]


class _Sum:
    """A table on given levels."""

    def __init__(self, problem: Problem, levels: Levels, table: Table) -> None:
        steps, after, _ = transitions(problem, levels, table)
        self.problem, self.levels, self.table, size = problem, levels, table, len(levels) * len(table)
        rows = (len(levels) * table.next[:, :, None, None] + after).ravel()
        columns = np.broadcast_to(np.arange(size).reshape(-1, 1, 1, len(levels)), steps.chances.shape).ravel()
        moves, turns = (
            csr_array((each.ravel(), (rows, columns)), (size, size))
            for each in (steps.chances, steps.chances * steps.drift)
        )
        lengths = problem.true_steps(table.wait, table.reset_time).repeat(len(levels))
        self.steady = _steady(moves, levels.stationary, equal=np.ptp(lengths) <= _EVEN * lengths.max())
        self.step = float(self.steady @ lengths)
        self.unevenness = float(self.steady @ abs(lengths / self.step - 1))
        self.rounding = 0.0 if problem.one_fluctuator else levels.rounding(lengths.max())
        self.window = int(max(16, min(_MOST_STEPS, _WORK / moves.nnz)))
        self.counted, self.shortest = _Steps(moves + turns, turns @ self.steady), float(lengths.min())
        # In ticks of the shortest length, a step that ends by chance has its own length in the mean.
        waiting = (moves + turns - identity(size)).multiply(self.shortest / lengths).tocsr()
        self.timed = _Steps(identity(size) + waiting, self.counted.source * self.shortest / self.step)
        weights = self.steady.reshape(len(table), -1)
        given = weights.sum(axis=1) + 1e-300
        expected = weights @ levels.data / given * lengths[:: len(levels)]
        added = np.einsum("sl,synl,sy->s", weights, steps.chances, table.phase)
        self.corrects = float(np.clip(_ENOUGH * (added @ expected) / (given @ expected**2 + 1e-300), 0, 1))

    @cached_property
    def rate(self) -> Estimate:
        return tables.rate(self.problem, self.table, 1e-4, None)

    def _within_a_step(self, time: float, change: Any) -> float:
        """Each state corrects by the phase that it expects, as far as the table does so in whole steps."""
        turns, steady = turned(self.levels, time), self.steady.reshape(len(self.table), -1)
        chances, own = steady.sum(axis=1), steady @ turns
        correction = turn(-self.corrects * np.angle(chances + own))
        later = change.reshape(steady.shape) @ (1 + turns)
        return _exponent(complex(own.sum() + (chances + own) @ correction + later @ (1 + correction)))

    def _mistiming(self, whole: int) -> float:
        """The relative error from counting steps in place of time, if a state's length goes with the noise."""
        last = min(self.window, math.floor(whole * self.step / self.shortest))
        if self.unevenness <= _EVEN or not last:
            return 0.0
        ticks = np.linspace(last / 4, last, 8).round().clip(1).astype(int)  # the two can cross
        counted = np.interp(ticks * self.shortest / self.step, range(whole + 1), self.counted.exponents[: whole + 1])
        timed = np.array([self.timed.after(each) for each in ticks])
        return _GAPS * float((abs(timed - counted) / np.maximum(np.minimum(timed, counted), 1e-300)).max())

    def at(self, time: float) -> Point:
        """Unequal steps count by their mean length. Beyond the window, the long-time rate takes over."""
        steps = time / self.step
        whole = min(self.window, math.floor(steps * (1 + 1e-12)))
        exponent, further = self.counted.after(whole), max(0.0, time - whole * self.step)
        error = exponent * (self._mistiming(whole) + self.rounding * whole)
        if steps < self.window + 1:
            exponent = self._within_a_step(further, self.counted.change) if further else exponent
            rounding = 1e-15 * (1.0 if whole else min(1.0, float(abs(self.levels.data).max()) * time) ** 2)
            return Point(exponent, error + rounding + exponent * (self.unevenness / max(1.0, steps) + self.rounding))
        slope = (exponent - self.counted.after(whole // 2)) / ((whole - whole // 2) * self.step)
        error += abs(slope - self.rate.rate) * min(further, 1 / self.levels.relaxation_rate)
        return Point(exponent + self.rate.rate * further, error + self.rate.error * further)


def in_lock(problem: Problem, table: Table, times: Iterable[float]) -> Iterator[Point]:
    """Gaussian noise is cut into levels twice, and the difference counts as error."""
    table = steady_part(table)
    sums = [_Sum(problem, levels, table) for _, levels in list(islice(refinements(problem, table), 3))[-2:]]
    for time in times:
        points = [each.at(time) for each in sums]
        yield points[-1]._replace(error=points[-1].error + 2 * abs(points[-1].exponent - points[0].exponent))
