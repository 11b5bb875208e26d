"""The exact long-time rate of a table on one fluctuator."""

import numpy as np

from ....support.progress import Progress
from ...controllers.steady import steady_part
from ...controllers.table import Table
from ...model.setup import Setup
from ...runtime.blas import one_thread
from ...steps.fluctuator_table import durations, steps_of
from ..estimate import Estimate
from .table_modes import Walk, solved, ticker


@one_thread()
def rate(setup: Setup, table: Table, rtol: float = 1e-9, progress: Progress | None = None) -> Estimate:
    """The rate of a table in its steady state, on a device that may have unknown errors."""
    table = steady_part(table)
    tick, kappa = ticker(table, progress), abs(setup.values["kappa"] + setup.values["kappa_error"])
    with np.errstate(all="ignore"):
        steps, after = steps_of(setup, table, tick), np.array([[0, 0], [1, 1]])
    return solved(Walk(table, steps, after, durations(setup, table), kappa, 1 / setup.gamma_bar), rtol, tick)
