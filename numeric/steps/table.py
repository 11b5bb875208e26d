"""The steps of a table, by whichever method suits the noise."""

from ..controllers import Table
from ..model.levels import Levels
from ..model.problem import Problem
from . import fluctuator_table, levels_table
from .transitions import Transitions


def transitions(problem: Problem, levels: Levels, table: Table) -> Transitions:
    """On the true `levels`. One fluctuator allows quadrature, which has no limit on the different timings."""
    if problem.one_fluctuator:
        return fluctuator_table.transitions(problem, table)
    return levels_table.transitions(problem, levels, table)
