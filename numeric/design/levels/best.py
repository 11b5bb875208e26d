"""The table to export for any sources. Its rate comes from the exact engine, never from the design."""

import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import count, product

from ....support.errors import InputError
from ....support.progress import Progress
from ...controllers.limits import check_limits
from ...controllers.table import Table
from ...engines.estimate import Estimate
from ...engines.long_time import tables
from ...model.setup import UNKNOWN_ERRORS, Setup
from ...runtime.blas import one_thread
from ..error_box import Errors, WorstCase
from .tables import designs, moaaar_design

_RTOL = 1e-4
_ENOUGH = 0.02  # a relative error at which missing that tolerance is not worth a warning
_TICKS = 3_000  # after which the progress shown is one half


@dataclass(frozen=True)
class Chosen:
    """`estimate` is the rate on the device as given, signs included."""

    table: Table
    estimate: Estimate
    worst_case: WorstCase | None = None

    @property
    def bound(self) -> float:
        """The worst rate found, with its error."""
        found = self.worst_case.worst[1] if self.worst_case else self.estimate
        return found.rate + found.error

    @property
    def warnings(self) -> list[str]:
        """Those that matter at this accuracy."""
        settled = self.estimate.error <= _ENOUGH * self.estimate.rate
        return [text for text in self.estimate.warnings if not (settled and text.startswith("rtol ="))]


def corners(setup: Setup) -> list[Errors]:
    """Every choice of signs for the unknown errors; none if there are no errors."""
    sizes = {name: abs(setup.values[name]) for name in UNKNOWN_ERRORS if setup.values[name]}
    points = product(*((size, -size) for size in sizes.values()))
    return [dict(zip(sizes, point, strict=True)) for point in points if point]


def _ticker(progress: Progress | None) -> Callable[[], None]:
    ticks = count()

    def tick() -> None:
        if progress and not (done := next(ticks)) % 20:
            progress(done / (done + _TICKS), "designing a table")

    return tick


def _rated(setup: Setup, table: Table, points: Iterable[Errors], progress: Progress | None) -> Chosen:
    def at(errors: Errors) -> Estimate:
        return tables.rate(setup.with_values(errors), table, _RTOL, progress)

    found = [(errors, at(errors)) for errors in points]
    if not found:
        return Chosen(table, at({}))
    given = next(rate for errors, rate in found if errors.items() <= setup.values.items())
    centre = dict.fromkeys(found[0][0], 0.0)
    return Chosen(table, given, WorstCase(found, [(centre, at(centre))]))


@one_thread()
def moaaar_table(setup: Setup, max_states: int, progress: Progress | None = None) -> Chosen:
    """MOAAAR at the device's own settings, as nearly as a table of practical size holds it."""
    return _rated(setup, moaaar_design(setup, max_states, False, _ticker(progress)), [], progress)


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
) -> Chosen:
    """The best table found. `fixed` is MOAAAR's best setting, whose table is the fallback; `quick` tries no corners."""
    tick, points = _ticker(progress), [] if quick else corners(setup)
    rated, refusal = list[Chosen](), InputError("no table was found for this device")
    for table in designs(setup, fixed, can_idle, max_states, quick, tick):
        try:
            check_limits(table, setup, can_idle)
            rated.append(_rated(setup, table, points, progress))
        except InputError as error:
            refusal = error
        if rated and rated[0].estimate.error <= 5 * _ENOUGH * rated[0].estimate.rate:
            break
    if min((each.bound for each in rated), default=math.inf) > fixed_rate:
        with suppress(InputError):
            believed = replace(fixed, **dict.fromkeys(UNKNOWN_ERRORS, 0.0))
            rated.append(_rated(setup, moaaar_design(believed, max_states, quick, tick), points, progress))
    if not rated:
        raise refusal
    return min(rated, key=lambda each: each.bound)
