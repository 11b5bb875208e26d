"""The exact long-time rate of a table."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ....support.progress import Progress, ticker
from ...controllers import Table
from ...controllers.steady import steady_part
from ...model.levels import Levels
from ...model.problem import Problem
from ...runtime.blas import one_thread
from ...steps import fluctuator_table, levels_table
from ..results import Estimate, MissedTolerance, unless_only_tolerance
from ..table_levels import ENOUGH, TAIL, extrapolated, refinements, resolves, transition_count
from .table_modes import Walk, solved

_CHEAP = 200_000  # transitions, beyond which a refinement is costly
_LEFT_OUT = 1e-8  # the relative effect of transitions too rare to keep


@one_thread()
def fluctuator_rate(problem: Problem, table: Table, rtol: float = 1e-9, progress: Progress | None = None) -> Estimate:
    """The rate of a table in its steady state, on one fluctuator."""
    table, values = steady_part(table), problem.values
    tick, kappa = ticker(progress, 200, f"a table of {len(table):,} states"), values["kappa"] + values["kappa_error"]
    with np.errstate(all="ignore"):
        steps, after, _ = fluctuator_table.transitions(problem, table, tick)
    durations = problem.true_steps(table.wait, table.reset_time)
    return solved(Walk(table, steps, after, durations, abs(kappa), 1 / problem.setup.gamma_bar), rtol, tick)


@one_thread()
def rate_on(
    problem: Problem, levels: Levels, table: Table, rtol: float = 1e-9, tick: Callable[[], None] = lambda: None
) -> Estimate:
    """The rate on given levels, whose own error is not counted."""
    table = steady_part(table)
    # The solver measures every mode against the first level, so that should be a common one.
    first = int(levels.stationary.argmax())
    order = np.roll(np.arange(len(levels)), -first)
    levels = Levels(
        levels.generator[np.ix_(order, order)], levels.data[order], levels.spectator[order], levels.stationary[order]
    )
    steps, after, rounding = levels_table.transitions(problem, levels, table, tick)
    kappa = float(abs(levels.data[levels.stationary > 0.01 * levels.stationary[0]]).max())
    durations = problem.true_steps(table.wait, table.reset_time)
    found = solved(Walk(table, steps, after, durations, kappa, 2 / problem.true.relaxation_rate, rounding), rtol, tick)
    # Newton's last change can be small by chance, so no more is claimed than it was asked for.
    error = max(found.error, rtol * found.rate / 2) + _LEFT_OUT * found.rate * (len(after) < len(levels))
    error += levels.rounding(durations.max()) * found.rate
    return replace(found, error=error, details=found.details | {"levels": len(levels)})


@one_thread()
def rate(problem: Problem, table: Table, rtol: float = 1e-9, progress: Progress | None = None) -> Estimate:
    """The rate of a table in its steady state, on any sources."""
    table = steady_part(table)
    tick = ticker(progress, 200, f"a table of {len(table):,} states")
    gaussians = problem.true.gaussians
    found = list[Estimate]()
    for count, levels in refinements(problem, table):
        if not gaussians:
            return rate_on(problem, levels, table, rtol, tick)
        found.append(rate_on(problem, levels, table, max(rtol / 10, 1e-6), tick))
        if len(found) < 3:
            continue
        # Slips of the phase depend exponentially on the cumulants, so the logarithm is the smoother.
        logarithm, log_error = extrapolated(*np.log([each.rate for each in found[-3:]]))
        log_error += np.dot([1 / 3, 2, 8 / 3], [each.error / each.rate for each in found[-3:]])
        value, relative, resolved = math.exp(logarithm), math.expm1(min(log_error, 50)), resolves(problem, table, count)
        costly = transition_count(problem, table, levels) > _CHEAP
        if resolved and relative <= (max(rtol, ENOUGH) if costly else rtol):
            break
    tails = sum(100 * TAIL * source.kappa**2 * source.correlation_time for source in gaussians)
    error = value * (relative if resolved else max(relative, 1)) + tails
    warnings = list(unless_only_tolerance(found[-1].warnings))
    if not resolved:
        warnings.append(
            f"the {len(levels)} joint levels that fit with this table do not resolve the Gaussian noise, "
            "so this rate is only a guide; use monte-carlo"
        )
    elif error > rtol * value:
        warnings.append(
            MissedTolerance.of(rtol, f"with the Gaussian noise on {len(levels)} joint levels", error / value)
        )
    return Estimate(value, error, tuple(warnings), found[-1].details)
