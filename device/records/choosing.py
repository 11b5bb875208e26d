"""Decide which column holds the values, which the times and which the runs, or ask."""

from typing import NamedTuple

import numpy as np

from ...numeric.array_types import Reals
from ...support.errors import InputError, quoted
from .names import is_unit, names_counter, names_run, names_time, seconds_in, split_unit
from .table import COLUMNS, ROWS, Choice, Column, Key, Table

_LOOKED_AT = 100_000  # rows that show how a column behaves


class Roles(NamedTuple):
    """Several columns of `values` are one run each. A `counter` is no time, but shows gaps and new runs."""

    values: list[Column]
    time: Column | None
    counter: Column | None
    run: Column | None


def _steps(data: Reals) -> Reals:
    head = data[:_LOOKED_AT]
    return np.diff(head[np.isfinite(head)])


def rises(data: Reals) -> bool:
    """Whether numbers rise steadily, apart from a few new starts or faults."""
    steps = _steps(data)
    return len(steps) > 0 and bool(np.mean(steps > 0) >= 0.85)


def _constant(column: Column) -> bool:
    return not np.fmax.reduce(column.data) > np.fmin.reduce(column.data)


def _counts(column: Column) -> bool:
    if column.kind != "numbers" or names_time(column.name, column.unit) or seconds_in(column.unit):
        return False
    steps = _steps(column.data)
    if not len(steps) or np.any(steps % 1):
        return False
    if names_counter(column.name):
        return bool(np.mean(steps > 0) > 0.6)
    return bool(np.mean(steps == 1) >= 0.6 and rises(column.data))


def find(table: Table, key: Key, flag: str) -> Column | None:
    """The column of this name or, failing that, of this number."""
    if key is None:
        return None
    text = str(key).strip()
    if isinstance(key, str) and text:
        for found in (
            [c for c in table.columns if text in (c.name, c.alias)],
            [c for c in table.columns if text.casefold() in (c.name.casefold(), split_unit(c.name)[0].casefold())],
        ):
            if len(found) > 1:
                raise InputError(f"{flag} {quoted(key)} fits columns {table.choices(found)}; give the number")
            if found:
                return found[0]
    if text.isdecimal() and len(text) < 10 and 1 <= int(text) <= len(table.columns):
        return table.columns[int(text) - 1]
    raise InputError(f"{flag} {quoted(key)}: no such column; counted from 1, they are {table.choices(table.columns)}")


def _time(table: Table, free: list[Column], spaced: bool) -> Column | None:
    """The best evidence wins: a name or timestamps, then a unit, and last, if no interval is stored, a steady rise."""
    free = [c for c in free if c.kind != "labels" and not _constant(c)]
    named = [c for c in free if c.kind == "stamps" or names_time(c.name, c.unit)]
    rising = [c for c in free if rises(c.data)]
    for found in (
        [c for c in named if c in rising],
        [c for c in rising if seconds_in(c.unit)],
        named,
        [c for c in rising if not (is_unit(c.unit) or table.interval)],
    ):
        if len(found) == 1:
            return found[0]
        if found and not spaced:
            raise InputError(f"the times may be in column {table.choices(found)}; choose with --time-column")
        if found:
            return None
    return None


def _follows_runs(column: Column, clock: Column | None, table: Table) -> bool:
    """Whether a column changes only where a run starts, as the outer setting of a sweep does."""
    starts = table.breaks if clock is None else np.flatnonzero(clock.data[1:] < clock.data[:-1]) + 1
    changes = column.data[1:] != column.data[:-1]
    changes[starts - 1] = False
    return len(starts) > 0 and not changes.any()


def _values(table: Table, free: list[Column], clock: Column | None, as_runs: bool) -> list[Column]:
    numbers = [c for c in free if c.kind == "numbers" and not c.coordinate and np.isfinite(c.data).any()]
    if not numbers:
        raise InputError(f"no column holds measured numbers; there are {table.choices(table.columns)} (see --column)")
    numbers = [c for c in numbers if not (names_time(c.name, c.unit) and rises(c.data))] or numbers
    if as_runs:
        return numbers
    found = [c for c in numbers if not _constant(c) and not _follows_runs(c, clock, table)] or numbers
    if len(found) == 1:
        return found
    if table.runs and (clock is None or clock.coordinate):
        return numbers
    raise InputError(
        f"the values may be in column {table.choices(found)}; choose with --column, "
        f"or give --run-column {ROWS if table.sideways else COLUMNS} if each is a run"
    )


def choose(table: Table, choice: Choice, spaced: bool) -> Roles:
    """The part that each column plays; what was not asked for is noted. `spaced` says that an interval was given."""
    as_runs = choice.run == COLUMNS
    value, time = find(table, choice.column, "--column"), find(table, choice.time, "--time-column")
    run = None if as_runs else find(table, choice.run, "--run-column")
    asked = [c for c in (value, time, run) if c]
    if len(set(asked)) < len(asked):
        raise InputError("--column, --time-column and --run-column must each name a different column")
    for column, flag in ((value, "--column"), (time, "--time-column")):
        if column and column.kind == "labels":
            raise InputError(f"{flag}: column {table.label(column)} holds text, not numbers")
    lone = table.columns[0]
    only_times = names_time(lone.name, lone.unit) and rises(lone.data)
    if len(table.columns) == 1 and not asked and lone.kind == "numbers" and not only_times:
        return Roles(table.columns, None, None, None)

    free = [c for c in table.columns if c not in asked]
    counters = [c for c in free if _counts(c)]
    free = [c for c in free if c not in counters]
    if not (run or as_runs) and (run := next((c for c in free if names_run(c.name)), None)):
        free.remove(run)
        table.notes.append(f"column {table.label(run)} tells the runs apart")
    if not time and (time := _time(table, free, spaced)):
        free.remove(time)
        if not spaced:
            table.notes.append(f"the times are column {table.label(time)}")
    # Of a count through the file and a count within each run, the second says more.
    counter = None if time else min(counters, key=lambda c: float(np.nanmax(c.data)), default=None)
    if counter:
        table.notes.append(f"column {table.label(counter)} counts the samples, and is no time")
    values = [value] if value else _values(table, free, time or counter, as_runs)
    if len(values) > 1:
        table.notes.append(f"each of {len(values):,} series is taken as a run; --column takes one alone")
    elif not value:
        table.notes.append(f"the values are column {table.label(values[0])}")
    return Roles(values, time, counter, run)
