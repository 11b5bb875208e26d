"""Python's containers as tables. pandas and xarray are known by their classes, so neither is imported."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from ...numeric.values.foreign import is_quantity
from ...support.errors import InputError
from .arrays import columns_of, from_array, joined
from .names import names_time
from .stores import Stored, from_store
from .table import Choice, Column, Table, check_size


def _library(value: object) -> set[str]:
    return {kind.__module__.partition(".")[0] for kind in type(value).__mro__}


def _is_pandas(value: object) -> bool:
    return "pandas" in _library(value) and hasattr(value, "to_numpy") and hasattr(value, "size")


def _is_xarray(value: object) -> bool:
    return "xarray" in _library(value) and hasattr(value, "coords")


def _is_labelled(value: object) -> bool:
    return (_is_pandas(value) or _is_xarray(value)) and getattr(value, "ndim", 1) > 0


def _pandas_columns(name: object, series: Any) -> list[Column]:
    if hasattr(series.dtype, "units"):  # a column of Pint's
        data = series.values.quantity
    else:
        data = series.to_numpy("M8[ns]") if getattr(series.dtype, "tz", None) else series.to_numpy()
    return columns_of("" if name is None else str(name), data, str(getattr(series, "attrs", {}).get("units", "")))


def _from_pandas(frame: Any) -> Table:
    """The index comes last, so that the columns keep their numbers."""
    check_size(len(frame), frame.size)
    items = frame.items() if frame.ndim == 2 else [(getattr(frame, "name", None), frame)]
    # Unnamed columns are numbered from 0 by pandas, and from 1 here.
    columns = [c for name, series in items for c in _pandas_columns(None if type(name) is int else name, series)]
    index = getattr(frame, "index", None)
    if index is not None and (index.name or type(index).__name__ != "RangeIndex" or index.step != 1):
        for level, name in enumerate(index.names):
            values = index.get_level_values(level)
            counts = name is None and values.dtype.kind in "iu"
            for column in _pandas_columns("index" if counts else name, values):
                column.coordinate, column.alias = True, "index"
                columns.append(column)
    return Table(columns)


def _scalars(group: str, attributes: Mapping[Any, Any]) -> list[Stored]:
    plain = {name: value for name, value in attributes.items() if np.isscalar(value)}
    return [Stored(f"{group}/{name}".lstrip("/"), (), partial(np.asarray, value)) for name, value in plain.items()]


def _xarray_store(given: Any) -> list[Stored]:
    variables = dict(given.data_vars) if hasattr(given, "data_vars") else {given.name or "values": given}
    stored = _scalars("", given.attrs)
    for name, array in [*given.coords.items(), *variables.items()]:
        path, unit = str(name).replace("/", " per "), str(array.attrs.get("units", array.attrs.get("unit", "")))
        load = partial(lambda a: a.data if hasattr(a.data, "magnitude") else a.values, array)
        stored.append(Stored(path, array.shape, load, unit, axes=tuple(map(str, array.dims))))
        stored[-1].coordinate = name not in variables
        stored += _scalars(path, array.attrs)
    return stored


def _mapping_store(given: Mapping[Any, Any]) -> list[Stored]:
    try:
        arrays = {str(name): v if is_quantity(v) else np.asanyarray(v) for name, v in given.items()}
    except ValueError:
        raise InputError("each entry of the dict must be an array; give runs of different lengths as a list") from None
    return [Stored(name, np.shape(array), partial(arrays.get, name)) for name, array in arrays.items()]


def _from_labelled(items: Sequence[Any], choice: Choice) -> tuple[Table, Choice]:
    """A list of pandas or xarray objects: a table's columns if one of them is named as its time, and else runs."""
    names = [str(item.name or "") if getattr(item, "ndim", 0) == 1 else "" for item in items]
    if len(set(names)) == len(items) and any(map(names_time, names)):
        return from_store(_mapping_store(dict(zip(names, items, strict=True))), choice)
    parts = [from_object(item, choice) for item in items if len(item)]
    tables = [table for table, _ in parts if table.columns]
    if all(getattr(item, "ndim", 0) == 1 for item in items):  # a series is often named after its run
        for column in (column for table in tables for column in table.columns if not column.coordinate):
            column.name = names[0]
    return joined(tables), parts[0][1]


def from_object(given: Any, choice: Choice) -> tuple[Table, Choice]:
    """The table in anything but a file, and the choice that is left to make in it."""
    if _is_pandas(given):
        return _from_pandas(given), choice
    if _is_xarray(given):
        return from_store(_xarray_store(given), choice)
    if isinstance(given, Mapping):
        return from_store(_mapping_store(given), choice)
    if isinstance(given, list | tuple) and given and all(map(_is_labelled, given)):
        return _from_labelled(given, choice)
    return from_array(given, choice), choice
