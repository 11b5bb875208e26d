"""Choose among named arrays, as .npz, HDF5 and xarray hold them, and load only those that are needed."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...numeric.values.entries import read_entry
from ...support.errors import InputError, quoted
from .arrays import FEW, column_of, columns_of, from_matrix
from .choosing import rises
from .names import HERTZ, names_counter, names_run, names_time, seconds_in, split_unit, words
from .table import COLUMNS, MAX_SAMPLES, ROWS, Choice, Column, Key, Table, check_size, listed

_INTERVALS = {"dt", "deltat", "interval", "timestep"} | {
    first + second for first in ("sample", "sampling", "time") for second in ("interval", "period")
}
_RATES = {"fs", "samplerate", "samplingrate", "samplingfrequency", "samplefrequency"}
_MINOR = 100  # an array so many times smaller than another is a setting, not the record


@dataclass(eq=False)
class Stored:
    """An array that is not loaded yet. `headings` name its columns, and `axes` its dimensions."""

    path: str
    shape: tuple[int, ...]
    load: Callable[[], Any]
    unit: str = ""
    headings: tuple[str, ...] = ()
    axes: tuple[str, ...] = ()
    coordinate: bool = False
    preferred: bool = False  # where the file's layout puts the measurement

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    @property
    def sides(self) -> tuple[int, ...]:
        return tuple(side for side in self.shape if side > 1)

    @property
    def group(self) -> str:
        return self.path.rpartition("/")[0]

    @property
    def name(self) -> str:
        return self.path.rpartition("/")[2]

    @property
    def auxiliary(self) -> bool:
        """Whether it tells when the samples were taken, not what they are."""
        named = names_time(self.name, self.unit) or names_run(self.name) or self.name in ("index", "idx")
        return len(self.sides) == 1 and (self.coordinate or named)

    def loaded(self) -> Any:
        check_size(max(self.shape, default=1), self.size)
        return self.load().reshape(self.sides)


def _choices(arrays: list[Stored]) -> str:
    return listed([f"{a.path!r} ({' × '.join(map(str, a.shape))})" for a in arrays])


def _named(arrays: list[Stored], key: Key, flag: str) -> tuple[Stored | None, Key]:
    """The array that PATH or PATH:COLUMN names, and the column in it."""
    if not isinstance(key, str):
        return None, key
    head, _, tail = key.rpartition(":")
    for path, inner in ((key.strip("/"), None), (head.strip("/"), tail)):
        found = [a for a in arrays if a.path == path] or [a for a in arrays if a.name == path]
        if len(found) > 1:
            raise InputError(f"{flag} {quoted(key)} fits {_choices(found)}; give the whole path")
        if found:
            return found[0], inner
    return None, key


def _measured(arrays: list[Stored], key: Key) -> list[Stored]:
    """The one array that may hold the values, or several that make one table."""
    if preferred := [a for a in arrays if a.preferred]:
        return preferred[:1]
    found = [a for a in arrays if not a.auxiliary] or arrays
    largest = max(a.size for a in found)
    found = [a for a in found if a.size * _MINOR > largest]
    if len(found) == 1 or (len({(a.group, a.sides) for a in found}) == 1 and len(found[0].sides) == 1):
        return found
    cause = "the values may be in" if key is None else f"--column {quoted(key)} names no array; there are"
    raise InputError(f"{cause} {_choices(found)}; choose with --column PATH, or PATH:N for a column of a 2-D array")


def _columns(array: Stored) -> list[Column]:
    columns = columns_of(array.name, array.loaded(), array.unit)
    if len(columns) == 1:
        columns[0].alias, columns[0].coordinate = array.path, array.coordinate
    return columns


def _two_dimensional(main: Stored, beside: list[Stored], choice: Choice) -> Table:
    if len(main.sides) > 2:
        raise InputError(f"{_choices([main])} has more than two axes; save one of time and one of columns or runs")
    whole = column_of(main.name, main.loaded(), main.unit)
    if len(main.headings) == main.sides[1]:
        columns = [column_of(name, data) for name, data in zip(main.headings, whole.data.T, strict=True)]
        return Table(columns + [c for a in beside if a.size == main.sides[0] for c in _columns(a)])
    axes = [axis for axis, side in zip(main.axes, main.shape, strict=False) if side > 1]
    clocks = [a for a in beside if names_time(a.name, a.unit) or seconds_in(a.unit) or choice.time in (a.path, a.name)]
    timed = {axis for a in clocks for axis in a.axes}
    found = (
        [n for n, axis in enumerate(axes) if axis in timed or names_time(axis)]
        or [n for n, axis in enumerate(axes) if names_counter(axis) or names_run(axes[1 - n])]
        or [n for n, side in enumerate(main.sides) if any(a.size == side for a in clocks)]
    )
    axis = found[0] if len(found) == 1 else None
    if axis is not None and axes and (choice.run == axes[1 - axis] or names_run(axes[1 - axis])):
        choice = replace(choice, run=ROWS if axis else COLUMNS)
    return from_matrix(whole, choice, axis, [c for a in clocks for c in _columns(a)])


def _interval(scalars: list[Stored], main: Stored) -> tuple[str, float, str] | None:
    """The interval or sampling rate that is stored nearest to the values."""
    near = [s for s in scalars if f"{main.path}/".startswith(f"{s.group}/") or not s.group]
    for scalar in sorted(near, key=lambda s: (-len(s.group), "".join(words(s.name)) in _RATES)):
        stem, unit = "".join(words(scalar.name)), scalar.unit or split_unit(scalar.name)[1]
        if stem not in _INTERVALS | _RATES:
            continue
        value = np.asarray(scalar.load()).reshape(())[()]
        try:
            if isinstance(value, np.timedelta64):
                return scalar.name, float(value / np.timedelta64(1, "s")), "s"
            if stem in _RATES:
                return scalar.name, 1 / (float(value) * HERTZ[unit.lower() or "hz"]), "s" if unit else ""
            if isinstance(value, str | bytes):
                entry = read_entry("wait", value.decode() if isinstance(value, bytes) else str(value))
                return scalar.name, float(entry.value), "s" if entry.system == "SI" else unit
            return scalar.name, float(value), unit
        except (ValueError, TypeError, KeyError, ZeroDivisionError):
            return scalar.name, math.nan, ""  # refused only if it is needed
    return None


def from_store(stored: list[Stored], choice: Choice) -> tuple[Table, Choice]:
    """The table around the chosen array, and the choice that is left to make in it."""
    arrays = [a for a in stored if a.size > 1]
    if not arrays:
        raise InputError("it holds no array of samples")
    main, column = _named(arrays, choice.column, "--column")
    clock, time = _named(arrays, choice.time, "--time-column")
    labels, run = _named(arrays, choice.run, "--run-column")
    asked = [a for a in (clock, labels) if a and len(a.sides) == 1]
    measured = [main] if main else _measured([a for a in arrays if a not in asked] or arrays, column)
    first = measured[0]
    for array in filter(None, (clock, labels)):
        if array is not first and not (array in asked and array.size in first.sides):
            raise InputError(f"{_choices([array])} does not go with the values in {_choices([first])}")
    beside = [a for a in arrays if a in asked or (a.group == first.group and a.auxiliary and a.size in first.sides)]
    choice = Choice(
        column, clock.path if clock and time is None else time, labels.path if labels and run is None else run
    )
    if len(first.sides) > 1:
        table = _two_dimensional(first, beside, choice)
        if not any(c.alias == choice.run for c in table.columns) and choice.run in first.axes:
            choice = replace(choice, run=None)
    else:
        # Neighbours may hold the times under any name, so a few are looked at; many would only cost memory.
        peers = [a for a in arrays if (a.group, a.sides) == (first.group, first.sides)]
        wanted = [a for a in arrays if a in measured or a in beside]
        check_size(first.size, first.size * len(wanted))
        affordable = len(peers) <= FEW and first.size * len(peers) <= MAX_SAMPLES
        table = Table([])
        for array in arrays:
            if array in wanted:
                table.columns += _columns(array)
            elif affordable and array in peers:
                with suppress(InputError):
                    table.columns += [c for c in _columns(array) if rises(c.data)]
        if main and column is None and any(c.alias == main.path for c in table.columns):
            choice = replace(choice, column=main.path)
    if not main and len(measured) == 1 and first.path:
        table.notes.insert(0, f"the record is {first.path!r}")
    table.interval = _interval([a for a in stored if a.size == 1], first)
    return table, choice
