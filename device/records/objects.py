"""Python's containers as tables. pandas and xarray are known by their classes, so neither is imported."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from .arrays import columns_of, from_array
from .stores import Stored, from_store
from .table import Choice, Column, Table, check_size


def _library(value: object) -> set[str]:
    return {kind.__module__.partition(".")[0] for kind in type(value).__mro__}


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


def from_object(given: Any, choice: Choice) -> tuple[Table, Choice]:
    """The table in anything but a file, and the choice that is left to make in it."""
    if "pandas" in _library(given) and hasattr(given, "to_numpy"):
        return _from_pandas(given), choice
    if "xarray" in _library(given) and hasattr(given, "coords"):
        return from_store(_xarray_store(given), choice)
    if isinstance(given, Mapping):
        arrays = {str(name): np.asanyarray(v) if not hasattr(v, "magnitude") else v for name, v in given.items()}
        return from_store([Stored(name, np.shape(a), partial(arrays.get, name)) for name, a in arrays.items()], choice)
    return from_array(given, choice), choice
