"""The long-time rate by Monte Carlo for any sources, under MOAAAR or a table."""

from dataclasses import replace
from typing import Any

import numpy as np

from ....support.progress import Progress
from ...controllers.steady import steady_part
from ...controllers.table import Table
from ...model.levels import Reals
from ...model.problem import relaxation
from ...model.setup import Setup
from ...runtime.blas import one_thread
from ..estimate import Estimate
from . import sources_kernel as kernel
from .sources import laboratory
from .windows import Sampler, sampled_rate

_NO_TRACE = np.empty((0, 2))


@one_thread()
def rate(
    setup: Setup,
    rtol: float,
    seed: int,
    threads: int,
    max_steps: int,
    progress: Progress | None = None,
    table: Table | None = None,
) -> Estimate:
    """Run until the standard error is below `rtol`, or the budget is spent."""
    noise, actions, belief, _ = laboratory(setup, None if table is None else steady_part(table))
    step = float(np.median(actions.times.sum(axis=1)))

    def run(random: Any, every: int, errors: Reals, limit: Any) -> tuple[int, int]:
        return kernel.run(noise, actions, belief, random, every * step, errors, _NO_TRACE, limit)

    jumps = float((np.diff(noise.stationary, prepend=0) * noise.leave).sum())
    sampler = Sampler(step, belief.work + jumps * step, run)
    found = sampled_rate(relaxation(setup.sources), sampler, rtol, seed, threads, max_steps, progress)
    return replace(found, details=found.details | ({"levels": len(belief.stationary)} if table is None else {}))
