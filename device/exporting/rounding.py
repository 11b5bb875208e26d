"""Round a controller for a target, and rate the result if there is a device."""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from ...numeric import InputError, Setup, Table, Tracker
from .fixed_point import FixedTracker, Precision, rounded_table
from .rating import Rating, best_of, table_rating, tracker_rating
from .source import Source
from .ticks import Ticks, retimed_tables, retimed_tracker


class Rounded(NamedTuple):
    """`adjusted` names the numbers that follow the rounded times. `rating` is text if it says why there is none."""

    controller: Table | Tracker | FixedTracker
    adjusted: tuple[str, ...]
    rating: Rating | str


def _rated(source: Source, rating: Callable[[Setup], Rating]) -> Rating | str:
    if source.device is None:
        return "the controller records no device; give its file with --device"
    try:
        return rating(source.device.setup)
    except InputError as error:
        return str(error).removeprefix("controller: ")


def _table(source: Source, table: Table, ticks: Ticks, tick: float, precision: Precision | None) -> Rounded:
    tables = retimed_tables(table, ticks, tick)
    if precision:
        tables = {adjusted: rounded_table(each, precision) for adjusted, each in tables.items()}
    adjusted = next(iter(tables))
    if source.device:
        with suppress(InputError):  # the rating will say why
            adjusted = best_of(tables, source.device.setup)
    return Rounded(tables[adjusted], adjusted, _rated(source, lambda on: table_rating(on, table, tables[adjusted])))


def _tracker(source: Source, tracker: Tracker, ticks: Ticks, tick: float, precision: Precision | None) -> Rounded:
    adjusted, timed = retimed_tracker(tracker, ticks, tick)
    written = FixedTracker.of(timed, precision) if precision else timed
    guess, run_time = map(source.recorded_time, ("coherence_time", "run_time"))
    return Rounded(written, adjusted, _rated(source, lambda on: tracker_rating(on, tracker, written, guess, run_time)))


def round_for(source: Source, ticks: Ticks, tick: float, precision: Precision | None) -> Rounded:
    """First the times, and then the numbers."""
    if isinstance(source.controller, Table):
        return _table(source, source.controller, ticks, tick, precision)
    return _tracker(source, source.controller, ticks, tick, precision)
