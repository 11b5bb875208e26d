"""A table's decoherence after each step. Records that end in one state share their future."""

from typing import Any

import numpy as np

from ....support.progress import Progress
from ...controllers import Table
from ...model.levels import Levels
from ...model.problem import Problem
from ...runtime.blas import one_thread
from ...steps.table import transitions
from ...steps.transitions import Steps, chained, merged
from ..results import Curve, MissedTolerance
from ..table_levels import ENOUGH, extrapolated, refinements, resolves


def _curve_on(problem: Problem, levels: Levels, table: Table, count: int, progress: Progress | None) -> Any:
    steps, after, _ = transitions(problem, levels, table)
    width, size = len(levels), len(levels) * len(table)
    length = problem.true_steps(table.wait, table.reset_time).repeat(width)
    places = (width * table.next[:, :, None, None] + after).ravel()
    now = Steps(np.zeros(size), np.zeros(size, complex), np.zeros(size))
    now.chances[width * table.start : width * (table.start + 1)] = levels.stationary
    times, lost = [0.0], [0.0]
    for number in range(count):
        times.append(times[-1] + float(now.chances @ length))
        now = merged(chained(now.arranged(lambda each: each.reshape(-1, 1, 1, width)), steps), places, size)
        whole = merged(now, np.zeros(size, np.int64), 1)
        lost.append(min(1.0, float(whole.spread[0] / (1 + abs(1 + whole.drift[0])))))  # the spread is 1 − C²
        if progress:
            progress((number + 1) / count, f"of {count:,} steps on {width} levels")
    return np.array([times, lost])


@one_thread()
def curve(problem: Problem, table: Table, count: int, rtol: float = 1e-6, progress: Progress | None = None) -> Curve:
    """After 0 to `count` steps, with a warning if Gaussian noise leaves more than `rtol`."""
    curves = []
    for fluctuators, levels in refinements(problem, table):
        curves.append(_curve_on(problem, levels, table, count, progress))
        if not problem.true.gaussians:
            rounding = 0 if problem.one_fluctuator else levels.rounding(float((table.wait + table.reset_time).max()))
            missed = [MissedTolerance.of(rtol, "on this stiff chain", rounding)] if rounding > rtol else []
            return Curve(curves[0][0].tolist(), curves[0][1].tolist(), missed)
        if len(curves) < 3:
            continue
        (times, lost), errors = extrapolated(*curves[-3:])
        worst, resolved = (errors[1] / np.maximum(lost, 1e-300)).max(), resolves(problem, table, fluctuators)
        if resolved and worst <= max(rtol, ENOUGH):
            break
    where, warnings = f"with the Gaussian noise on {len(levels)} joint levels", list[str]()
    if not resolved:
        warnings.append(f"rtol = {rtol:g} was not reached: {where}, the curve is only a guide")
    elif worst > rtol:
        warnings.append(MissedTolerance.of(rtol, where, worst))
    return Curve(times.tolist(), np.clip(lost, 0, 1).tolist(), warnings)
