"""The table to export for any sources. Its rate comes from the exact engine, never from the design."""

import math
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

from ....support.errors import InputError
from ....support.progress import Progress, ticker
from ...controllers import Table
from ...controllers.limits import check_limits
from ...engines.long_time import tables
from ...engines.results import Estimate, unless_only_tolerance
from ...model.problem import Problem
from ...model.setup import Setup
from ...model.simpler import averaged
from ...runtime.blas import one_thread
from ..error_box import error_sizes, grid_over, without_errors
from ..result import Design, Errors, WorstCase
from .tables import designs, moaaar_design

_RTOL = 1e-4
_ENOUGH = 0.02  # a relative error at which missing that tolerance is not worth a warning
_TICKS = 3_000  # after which the progress shown is one half


def _rated(setup: Setup, table: Table, corners: Iterable[Errors], progress: Progress | None) -> Design:
    def at(errors: Errors) -> Estimate:
        return tables.rate(Problem(setup.with_values(errors)), table, _RTOL, progress)

    if found := [(errors, at(errors)) for errors in corners]:
        given = next(rate for errors, rate in found if errors.items() <= setup.values.items())
        centre = dict.fromkeys(found[0][0], 0.0)
        case = WorstCase(found, [(centre, at(centre))])
    else:
        given, case = at({}), None
    warnings = unless_only_tolerance(given.warnings) if given.error <= _ENOUGH * given.rate else given.warnings
    return Design(table, given.rate, given.error, list(warnings), worst_case=case)


def _bound(design: Design) -> float:
    return design.worst.rate + design.worst.error


@one_thread()
def moaaar_table(setup: Setup, max_states: int, progress: Progress | None = None) -> Design:
    """MOAAAR at the device's own settings, as nearly as a table of practical size holds it."""
    tick = ticker(progress, _TICKS, "designing a table")
    return _rated(setup, moaaar_design(Problem(setup), max_states, False, tick), [], progress)


@one_thread()
def best_table(
    setup: Setup,
    can_idle: bool,
    fixed: Setup,
    fixed_rate: float,
    *,
    quick: bool = False,
    max_states: int = 100_000,
    progress: Progress | None = None,
) -> Design:
    """The best table found. `fixed` is MOAAAR's best setting, whose table is the fallback; `quick` tries no corners."""
    tick, corners = ticker(progress, _TICKS, "designing a table"), [] if quick else grid_over(error_sizes(setup))
    rated, refusal = list[Design](), InputError("no table was found for this device")
    for model in dict.fromkeys((averaged(setup), setup)):
        first = len(rated)
        for table in designs(Problem(model), fixed, can_idle, max_states, quick, tick):
            try:
                check_limits(table, setup, can_idle)
                rated.append(_rated(setup, table, corners, progress))
            except InputError as error:
                refusal = error
            if rated[first:] and rated[first].error <= 5 * _ENOUGH * rated[first].rate:
                break
    if min(map(_bound, rated), default=math.inf) > fixed_rate:
        with suppress(InputError):
            fallback = moaaar_design(Problem(without_errors(fixed)), max_states, quick, tick)
            rated.append(_rated(setup, fallback, corners, progress))
    if not rated:
        raise refusal
    return replace(min(rated, key=_bound), fixed=fixed)
