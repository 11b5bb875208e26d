"""The one way in for a measured record."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ...numeric.values.domains import sized
from ...numeric.values.entries import read_entry
from ...support.errors import InputError, quoted
from ...support.progress import Progress
from .choosing import choose
from .hdf5_files import read_hdf5
from .names import seconds_in
from .numpy_files import read_numpy
from .objects import from_object
from .record import Record
from .table import COLUMNS, ROWS, Choice, Key, Table, check_size
from .text_files import read_text
from .timing import Interval, timing

_HDF5 = b"\x89HDF\r\n\x1a\n"
_FOREIGN = {
    (b"CDF\x01", b"CDF\x02", b"CDF\x05"): "it is netCDF-3; save it as netCDF-4",
    (b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05"): "it is a pickle, which could run code; save it as .npy",
    (b"\x1f\x8b", b"BZh", b"\xfd7zXZ"): "it is compressed; unpack it first",
    (b"MATLAB 5",): "it is MATLAB's older format; save it with -v7.3, or as CSV",
    (b"\xd0\xcf\x11\xe0",): "it is a spreadsheet; save it as CSV",
}


def _interval(given: Any, time_unit: float | None) -> Interval | None:
    if given is None:
        return None
    if hasattr(given, "total_seconds") or isinstance(given, np.timedelta64):
        given = f"{float(getattr(given, 'to_numpy', lambda: np.timedelta64(given))() / np.timedelta64(1, 's'))!r} s"
    try:
        entry = read_entry("wait", given)
        size = float(sized("wait", entry.value, "positive"))
    except InputError as error:
        raise InputError(str(error).replace("wait", "--interval", 1)) from None
    if entry.system in ("SI", "converted"):
        return Interval(size, True)
    return Interval(size * (time_unit or 1.0), bool(time_unit))


def _time_unit(given: Any) -> float | None:
    if given is None:
        return None
    if size := seconds_in(str(given)):
        return size
    raise InputError(f"--time-unit {quoted(given)} is no unit of time; give one of ps, ns, us, ms, s, min, h and d")


def _from_file(path: Path, choice: Choice, progress: Progress | None) -> tuple[Table, Choice]:
    """The content tells the format, whatever the file is called."""
    if path.exists() and not path.is_file():
        raise InputError("it is a folder or a pipe; give the record's file")
    with path.open("rb") as file:
        start = file.read(4096)
    if start.startswith((b"\x93NUMPY", b"PK\x03\x04", b"PK\x05\x06")):
        return read_numpy(path, start.startswith(b"PK"), choice)
    if any(start.startswith(_HDF5, offset) for offset in (0, 512, 1024, 2048)):
        return read_hdf5(path, choice)
    for marks, reason in _FOREIGN.items():
        if start.startswith(marks):
            raise InputError(reason)
    return read_text(path, choice, progress), choice


def _record(table: Table, choice: Choice, interval: Interval | None, time_unit: float | None) -> Record:
    if not table.columns or not len(table.columns[0].data):
        raise InputError("it has no samples")
    check_size(len(table.columns[0].data))
    if choice.run == ROWS:
        if not len(table.breaks) and not table.runs:
            raise InputError(f"--run-column {ROWS} needs a 2-D array, or a file that holds only numbers")
        choice = replace(choice, run=COLUMNS)
    roles = choose(table, choice, spaced=interval is not None)
    rows, times, starts, si = timing(table, roles, interval, time_unit)
    count = len(roles.values)
    check_size(count * len(rows))
    values = np.concatenate([column.data[rows] for column in roles.values])
    if count > 1:
        times, starts = np.tile(times, count), (np.arange(count)[:, None] * len(rows) + starts).ravel()
    if len(missing := np.flatnonzero(~np.isfinite(values))):
        first = table.place(rows[missing[0] % len(rows)])
        table.warnings.append(f"empty or non-finite values are left as gaps: {len(missing):,}, the first at {first}")
        values, times = np.delete(values, missing), np.delete(times, missing)
        starts = np.unique(starts - np.searchsorted(missing, starts))
        starts = starts[starts < len(values)]
    if len(values) < 2:
        raise InputError("it has fewer than two samples")
    return Record(values, times, starts.astype(np.int64), si, roles.values[0].unit, None, table.notes, table.warnings)


def read_record(
    record: Any,
    *,
    interval: Any = None,
    column: Key = None,
    time_column: Key = None,
    run_column: Key = None,
    time_unit: str | None = None,
    progress: Progress | None = None,
) -> Record:
    """The samples in a file, an array, a list of runs, or a pandas or xarray object, with their times.

    `interval` is the time between samples, and wins over a time column. `time_unit` is the unit of times that have
    none. Columns go by name, by number from 1, or as PATH or PATH:COLUMN among stored arrays; a `run_column` of "rows"
    or "columns" says that each of those is a run. What is not given is taken where only one choice makes sense, and
    is asked for otherwise.

    >>> read_record([0, 0, 1, None, 1], interval=2).times
    array([0., 2., 4., 8.])
    """
    unit = _time_unit(time_unit)
    spacing, choice = _interval(interval, unit), Choice(column, time_column, run_column)
    path = Path(os.fsdecode(record)) if isinstance(record, str | os.PathLike) else None
    where = "the record" if path is None else repr(str(path))
    try:
        with np.errstate(all="ignore"):
            table, choice = from_object(record, choice) if path is None else _from_file(path, choice, progress)
            result = replace(_record(table, choice, spacing, unit), source=path)
    except InputError as error:
        raise InputError(f"{where}: {error}") from None
    except OSError as error:
        raise InputError(f"cannot read {where}: {error.strerror or error}") from None
    except MemoryError:
        raise InputError(f"{where} does not fit in memory; save a part of it") from None
    if progress:
        progress(1.0, "reading")
    return result
