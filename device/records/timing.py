"""Give each row its time and its run."""

from typing import NamedTuple

import numpy as np

from ...numeric.array_types import Indices, Reals
from ...support.errors import InputError
from .choosing import Roles, rises
from .names import seconds_in
from .spacing import along_runs, even_grid, since_start
from .table import Column, Table

_RESTART = 0.1  # a time that falls into this first part of its run's span has started again
_AGREEMENT = 0.01


class Interval(NamedTuple):
    """The time between samples, in seconds if `si`."""

    size: float
    si: bool


class Timing(NamedTuple):
    """The table's `rows` in the order of the record, with their times and the first index of each run."""

    rows: Indices
    times: Reals
    starts: Indices
    si: bool


def _rows_and_starts(table: Table, roles: Roles) -> tuple[Indices, Indices]:
    """The rows that have a time, run by run."""
    clock = roles.time or roles.counter
    timed = np.isfinite(clock.data) if clock else np.ones(len(roles.values[0].data), bool)
    rows = np.flatnonzero(timed)
    if not len(rows):
        raise InputError("the time column is empty; choose another with --time-column")
    if len(lost := np.flatnonzero(~timed & np.isfinite(roles.values[0].data))):
        table.warnings.append(f"values without a time are left out: {len(lost):,}, the first at {table.place(lost[0])}")
    starts = np.searchsorted(rows, table.breaks)
    if roles.run:
        labels = roles.run.data[rows]
        # A spreadsheet may label only the first row of a run.
        labels = labels[np.maximum.accumulate(np.where(np.isnan(labels), 0, np.arange(len(labels))))]
        labels[np.isnan(labels)] = -np.inf
        if np.mean(labels[1:] != labels[:-1] if len(rows) > 1 else 0) > 0.5:  # the runs take turns
            order = np.argsort(labels, kind="stable")
            rows, labels, starts = rows[order], labels[order], starts[:0]
        starts = np.append(starts, np.flatnonzero(labels[1:] != labels[:-1]) + 1)
        if len(starts) > len(rows) / 2:
            raise InputError(f"column {table.label(roles.run)} gives most runs one sample; check --run-column")
    return rows, np.union1d([0], starts[starts < len(rows)])


def _disorder(table: Table, clock: Column, rows: Indices, index: int) -> InputError:
    before, now = clock.data[rows[index - 1 : index + 1]]
    fault = f"repeats {now:.12g}" if now == before else f"falls from {before:.12g} to {now:.12g}"
    cure = "give --interval if the samples are evenly spaced" if now == before else "sort the rows"
    return InputError(
        f"{table.place(rows[index])}: column {table.label(clock)} {fault}, but times must rise within a run; "
        f"{cure}, name the runs with --run-column, or choose another --time-column"
    )


def _with_restarts(table: Table, clock: Column, rows: Indices, times: Reals, starts: Indices) -> Indices:
    """A fall starts a run if it goes back to the beginning and goes on from there. Any other is a fault."""
    falls = np.setdiff1d(np.flatnonzero(times[1:] < times[:-1]) + 1, starts)
    starts = np.union1d(starts, falls)
    previous = starts[np.searchsorted(starts, falls) - 1]
    first, last = times[previous], times[falls - 1]
    back = times[falls] <= first + _RESTART * (last - first)
    goes_on = (falls + 1 < len(times)) & (times.take(falls + 1, mode="clip") <= last)
    again = back & goes_on & (falls - previous > 1)
    if not again.all():
        raise _disorder(table, clock, rows, falls[~again][0])
    if len(falls):
        table.notes.append(f"column {table.label(clock)} starts again, so there are {len(starts):,} runs")
    return starts


def _stated(table: Table, time_unit: float | None) -> Interval:
    if not table.interval:
        rising = [column for column in table.columns if column.kind == "numbers" and rises(column.data)]
        other = f", or --time-column if column {table.choices(rising)} holds times" if rising else ""
        raise InputError(
            f'the time between samples is not stated; give --interval, such as "128 ns", or 1 to count samples{other}'
        )
    name, size, unit = table.interval
    if not 0 < size < np.inf or (unit and not seconds_in(unit)):
        raise InputError(f"the stored {name!r} is no positive time; give --interval")
    size *= seconds_in(unit) or time_unit or 1.0
    assumed = "" if unit or time_unit else "; it has no unit and is taken in SI (--time-unit gives another)"
    table.notes.append(f"the interval is {size:.6g} s, from the stored {name!r}{assumed}")
    return Interval(size, True)


def _scale(table: Table, time: Column, time_unit: float | None) -> float | None:
    own = seconds_in(time.unit.lower())  # of times, MS can only be milliseconds
    if own and time_unit and own != time_unit:
        raise InputError(f"column {table.label(time)} is in {time.unit!r} already; leave out --time-unit")
    return own or time_unit


def timing(table: Table, roles: Roles, interval: Interval | None, time_unit: float | None) -> Timing:
    """An `interval` wins over a time column, which then still shows runs and gaps. `time_unit` is in seconds."""
    clock = roles.time or roles.counter
    if not (interval or roles.time):
        interval = _stated(table, time_unit)
    rows, starts = _rows_and_starts(table, roles)
    if clock is None:
        assert interval
        return Timing(rows, since_start(np.arange(len(rows), dtype=float), starts) * interval.size, starts, interval.si)

    times = clock.data[rows]
    starts = _with_restarts(table, clock, rows, times, starts)
    repeats = np.setdiff1d(np.flatnonzero(times[1:] == times[:-1]) + 1, starts)
    if not roles.time and interval:
        if len(repeats):
            cure = "name the runs with --run-column, or remove the row"
            raise InputError(f"{table.place(rows[repeats[0]])}: column {table.label(clock)} repeats a count; {cure}")
        counts = since_start(times, starts)
        stride = max(np.gcd.reduce(counts.astype(np.int64)), 1)  # every tenth row of a longer record has no gaps
        return Timing(rows, counts * (interval.size / stride), starts, interval.si)

    grid, scale = even_grid(times, starts), _scale(table, clock, time_unit)
    if interval:
        table.notes.append(f"--interval sets the times, in place of column {table.label(clock)}")
        if not grid:
            table.warnings.append(f"column {table.label(clock)} is uneven, but --interval spaces the samples evenly")
        elif scale and interval.si and abs(grid.step * scale / interval.size - 1) > _AGREEMENT:
            table.warnings.append(f"--interval disagrees with the time column's step of {grid.step * scale:.6g} s")
        counts = grid.counts if grid else since_start(np.arange(len(rows), dtype=float), starts)
        return Timing(rows, counts * interval.size, starts, interval.si)

    if len(repeats) and not grid:
        raise _disorder(table, clock, rows, repeats[0])
    if abs(times[0]) > np.ptp(times):  # a distant origin would cost the steps their digits
        times -= times[0]
    if grid:
        even = along_runs(times[starts], starts, len(times)) + grid.counts * grid.step
        if np.abs(even - times).max() > 1e-3 * grid.step:
            table.notes.append("the times are even but for their rounding, and are taken as even")
        times = even
    if not scale:
        table.notes.append("the times have no known unit; --time-unit gives them one")
    return Timing(rows, times * (scale or 1.0), starts, bool(scale))
