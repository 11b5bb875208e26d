"""The levels on which a table is run exactly.

Gaussian noise is the sum of n equal fluctuators, whose cumulants beyond the second fall as powers of 1/n. So a result
is found for n, 2n and 4n, and extrapolated.
"""

import math
from collections.abc import Iterator
from functools import reduce
from typing import Any

import numpy as np

from ...support.errors import InputError
from ..controllers import Table
from ..model.levels import Levels, joined
from ..model.noise import MAX_LEVELS
from ..model.problem import Problem
from ..model.sources import Cut
from ..steps.levels_table import reach

MOST_TRANSITIONS = 4_000_000  # each takes about 200 bytes
TAIL = 1e-11  # the rarest level of a Gaussian source, relative to the commonest: a table can fail in the nearer tails
ENOUGH = 0.01  # a relative error that ends a costly refinement
_MOST_WORK = 5e8  # different times, by the cube of the levels
_FIRST = (64, 32, 16, 12, 8, 4)  # fluctuators for a Gaussian source in the third chain: the most that fit
_FEWEST, _MOST_FLUCTUATORS = 12, 512
_TURN = 0.5  # the most that the phases of neighbouring levels may differ by in a step


def transition_count(problem: Problem, table: Table, levels: Levels) -> int:
    """How many transitions matter."""
    return int(2 * len(table) * reach(levels, problem.true_steps(table.wait, table.reset_time)).size)


def _levels(problem: Problem, table: Table, fluctuators: int) -> Levels | str:
    """The true levels with so many fluctuators for each Gaussian source, or why they do not fit."""
    parts = problem.true.parts([Cut(fluctuators, rarest=TAIL)] * len(problem.true.gaussians))
    if math.prod(map(len, parts)) > MAX_LEVELS:
        return f"its Gaussian noise needs more than {MAX_LEVELS} joint levels"
    levels = reduce(joined, parts)
    if (count := transition_count(problem, table, levels)) > MOST_TRANSITIONS:
        return f"{len(table):,} states on {len(levels)} levels make {count:,} transitions, above {MOST_TRANSITIONS:,}"
    times, most = len(np.unique([table.wait, table.reset_time], axis=1).T), int(_MOST_WORK / len(levels) ** 3)
    return f"it has {times:,} different timings, and {len(levels)} levels allow {most:,}" if times > most else levels


def refinements(problem: Problem, table: Table) -> Iterator[tuple[int, Levels]]:
    """Ever finer chains that fit, at least three, each with twice the fluctuators; only one without Gaussian noise."""
    if problem.one_fluctuator:
        yield 1, problem.true.levels()
        return
    for count in _FIRST if problem.true.gaussians else [1]:
        if isinstance(levels := _levels(problem, table, count), Levels):
            break
    else:
        raise InputError(
            f"controller: too large for an exact result on this noise: {levels}; use the method monte-carlo"
        )
    if not problem.true.gaussians:
        yield count, levels
        return
    count //= 4
    while count <= _MOST_FLUCTUATORS and isinstance(levels := _levels(problem, table, count), Levels):
        yield count, levels
        count *= 2


def resolves(problem: Problem, table: Table, fluctuators: int) -> bool:
    """Whether the spectator can take the chain for continuous noise. Until then, its trend says nothing."""
    phase = max(abs(source.K) for source in problem.true.gaussians) * float(table.wait.max())
    return fluctuators >= _FEWEST and 2 * phase / math.sqrt(fluctuators) <= _TURN


def extrapolated(coarse: Any, middle: Any, fine: Any) -> tuple[Any, Any]:
    """Richardson's limit, and its error: three times the last correction, or more while changes do not halve."""
    first, second = middle - coarse, fine - middle
    regular = abs(first - 2 * second) <= abs(second) / 2
    limit = fine + second + (2 * second - first) / 3
    irregular = np.maximum(2 * abs(second), abs(first))
    return np.where(regular, limit, fine), np.where(regular, abs(2 * second - first) + abs(second) / 50, irregular)
