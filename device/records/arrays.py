"""Arrays and lists as tables."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from typing import Any

import numpy as np

from ...numeric.array_types import Reals
from ...numeric.values.foreign import is_quantity
from ...support.errors import InputError, quoted
from .choosing import rises
from .names import split_unit
from .table import COLUMNS, ROWS, Choice, Column, Table, check_size

FEW = 16  # up to so many series side by side may be different quantities; more are runs


def _plain(cell: Any) -> Any:
    if isinstance(cell, datetime) and cell.tzinfo:
        return cell.astimezone(UTC).replace(tzinfo=None)
    return None if type(cell).__name__ in ("NAType", "NaTType", "MaskedConstant") else cell


def _from_objects(array: Any) -> Any:
    """Numbers or times if the cells are such, and otherwise text."""
    cells = [_plain(cell) for cell in array.ravel().tolist()]
    first = next((cell for cell in cells if cell is not None), None)
    kind = "M8[ns]" if isinstance(first, date) else "m8[ns]" if isinstance(first, timedelta) else "f8"
    try:
        return np.array(cells, kind).reshape(array.shape)
    except (ValueError, TypeError, OverflowError):
        return np.array([str(cell) for cell in cells]).reshape(array.shape)


def column_of(name: str, given: Any, unit: str = "") -> Column:
    """An array of any shape and type as doubles, with NaN where it is masked."""
    if is_quantity(given):
        given, unit = given.magnitude, format(given.units, "~C")
    array = np.asarray(given)
    check_size(0, array.size)
    if array.dtype.kind in "OUST":
        array = _from_objects(array)
    column = Column(name, array, unit or split_unit(name)[1])
    if array.dtype.kind in "mM":
        known = array[~np.isnat(array)]
        try:
            data = (array - known[0]) / np.timedelta64(1, "s") if known.size else np.full(array.shape, np.nan)
        except TypeError:
            raise InputError("months and years are no fixed times; give the times in days or less") from None
        column = Column(name, data, "s", "stamps")
    elif array.dtype.kind == "U":
        column = Column(
            name, np.unique(array, return_inverse=True)[1].astype(float).reshape(array.shape), kind="labels"
        )
    elif array.dtype.kind == "c":
        raise InputError("the values are complex; project them on the line that joins the levels, and give that")
    elif array.dtype.kind not in "biuf":
        raise InputError(f"{quoted(name or given)} does not hold plain numbers")
    column.data = np.asarray(column.data, float)
    if np.ma.isMaskedArray(given):
        column.data = np.where(np.ma.getmaskarray(given), np.nan, column.data)
    return column


def columns_of(name: str, given: Any, unit: str = "") -> list[Column]:
    """One series as a column, or as one for each of its fields or complex parts."""
    dtype = getattr(given, "dtype", None)
    if fields := getattr(dtype, "names", None):
        return [column for field in fields if given[field].ndim == 1 for column in columns_of(field, given[field])]
    if getattr(dtype, "kind", "") == "c":
        return [column_of(f"{name}.{part}".lstrip("."), getattr(given, part), unit) for part in ("real", "imag")]
    return [column_of(name, given, unit)]


def _roughness(matrix: Reals) -> float:
    """The mean square step along the rows, which is least along time if the levels last."""
    steps = np.diff(matrix[:1000, :1000])
    steps = steps[np.isfinite(steps)]
    return float(np.mean(steps**2)) if steps.size else 0.0


def _time_axis(matrix: Reals) -> int:
    if min(matrix.shape) <= FEW:
        return int(matrix.shape[1] > max(matrix.shape[0], 2))
    if (down := rises(matrix[:, 0])) != rises(matrix[0]):
        return 0 if down else 1
    vertical, horizontal = _roughness(matrix.T), _roughness(matrix)
    margin = 1.05 + 10 / np.sqrt(matrix[:1000, :1000].size)  # well beyond what chance gives
    if max(vertical, horizontal) > margin * min(vertical, horizontal):
        return int(horizontal < vertical)
    raise InputError(
        f"it has {len(matrix):,} rows and {matrix.shape[1]:,} columns, and either may be the runs; "
        f"give --run-column {ROWS} or --run-column {COLUMNS}, or take one column with --column"
    )


def _alike(series: Reals) -> bool:
    """Whether each series has its mean within the range of all the others, as runs of one measurement do."""
    some = np.ma.masked_invalid(series[:, :100_000])
    means = some.mean(axis=1)
    return bool(some.min(axis=1).max() <= means.min() and means.max() <= some.max(axis=1).min())


def from_matrix(whole: Column, choice: Choice, axis: int | None = None, beside: Sequence[Column] = ()) -> Table:
    """A 2-D array without names. `axis` is that of time if known, and `beside` are series along it."""
    if choice.run in (ROWS, COLUMNS):
        axis = int(choice.run == ROWS)
    elif axis is None:
        picked = choice != Choice() and min(whole.data.shape) > FEW
        axis = 0 if picked else _time_axis(whole.data)
    series = whole.data if axis else whole.data.T
    count, length = series.shape
    beside = [replace(column, coordinate=True) for column in beside if len(column.data) == length]
    as_runs = choice.run in (ROWS, COLUMNS) or (count > FEW and choice.run is None)
    if not as_runs or choice.column is not None or (choice.time is not None and not beside):
        table = Table([*(replace(whole, name="", data=data) for data in series), *beside])
        table.runs, table.sideways = as_runs or bool(axis and count > 2 and _alike(series)), bool(axis)
        if axis:
            table.notes.append(f"the array's {count:,} rows are read as columns")
        return table
    if not beside and count > 1 and rises(series[0]):
        beside, series, count = [Column("", series[0])], series[1:], count - 1
    check_size(series.size)
    columns = [replace(column, data=np.tile(column.data, count)) for column in beside]
    note = f"each of {count:,} {ROWS if axis else COLUMNS} is taken as a run"
    return Table([*columns, replace(whole, data=series.ravel())], np.arange(1, count) * length, notes=[note])


def joined(tables: list[Table]) -> Table:
    """Tables one after another, each a run."""
    check_size(sum(len(table.columns[0].data) for table in tables))
    if not tables:
        raise InputError("it has no samples")
    if len({tuple((c.name, c.unit, c.kind) for c in table.columns) for table in tables}) > 1:
        raise InputError("the runs differ in their columns or units; give them all alike")
    columns = [
        replace(parts[0], data=np.concatenate([part.data for part in parts]))
        for parts in zip(*(table.columns for table in tables), strict=True)
    ]
    offsets = np.cumsum([0, *(len(table.columns[0].data) for table in tables[:-1])])
    breaks = [np.append(0, table.breaks) + offset for table, offset in zip(tables, offsets, strict=True)]
    if len({table.interval for table in tables}) > 1:
        raise InputError("the runs state different intervals; give each its times")
    note = f"each of {len(tables):,} arrays is taken as a run"
    return Table(columns, np.concatenate(breaks)[1:], interval=tables[0].interval, notes=[note])


def _from_runs(runs: Sequence[Any], choice: Choice) -> Table:
    return joined([from_array(run, choice) for run in runs if len(run)])


def _is_series(item: Any) -> bool:
    return isinstance(item, list | tuple | range) or getattr(item, "ndim", 0) > 0


def from_array(given: Any, choice: Choice) -> Table:
    """An array or a list: one series, series side by side, or runs of different lengths."""
    ragged = isinstance(given, np.ndarray) and given.dtype == object and given.ndim == 1
    if (ragged or isinstance(given, list | tuple)) and len(given) and _is_series(given[0]):
        if not all(map(_is_series, given)):
            raise InputError("the list mixes arrays and single numbers; give a list of numbers, or a list of runs")
        if len(set(map(len, given))) > 1 or np.ndim(given[0]) > 1:
            return _from_runs(given, choice)
        if not isinstance(given[0], list | tuple) and len(given[0]) > FEW:
            if len(given) > FEW and not rises(column_of("", given[0]).data):
                return _from_runs(given, Choice())
            return Table([column for series in given for column in columns_of("", series)], runs=True, sideways=True)
    if not (isinstance(given, np.ndarray) or is_quantity(given)) or ragged:
        if isinstance(given, range):
            check_size(len(given))
        try:
            given = np.array(list(given) if ragged else given)
        except (ValueError, TypeError):
            raise InputError("the list must hold plain numbers, or arrays of them") from None
    if not len(given.shape):
        raise InputError(f"{quoted(given.item())} is no record; give a path, an array, or a pandas or xarray object")
    if 0 in given.shape:
        raise InputError("it has no samples")
    shape = tuple(size for size in given.shape if size > 1) or (1,)
    if len(shape) > 2:
        raise InputError(
            f"its shape is {tuple(given.shape)}; give one axis of time, and at most one of columns or runs"
        )
    given = given.reshape(shape)
    return Table(columns_of("", given)) if len(shape) == 1 else from_matrix(column_of("", given), choice)
