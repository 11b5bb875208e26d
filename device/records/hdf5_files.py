"""Read HDF5 and netCDF-4. Nothing that lies in another file is followed."""

from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ...support.errors import InputError
from .stores import Stored, from_store
from .table import Choice, Table, check_size

_PYCQED = "Experimental Data/Data"
_BARE_DIMENSION = "This is a netCDF dimension but not a netCDF variable"
_NETCDF_FILL = 9.969209968386869e36  # what netCDF leaves in floats that were never written


def _texts(node: Any, name: str) -> list[str]:
    cells = np.ravel(node.attrs.get(name, [])).tolist()
    return [cell.decode(errors="replace") if isinstance(cell, bytes) else str(cell) for cell in cells]


def _text(node: Any, *names: str) -> str:
    """Quantify keeps its attributes as JSON, so in quotes."""
    return next((text.strip('"') for name in names for text in _texts(node, name)), "")


def _headings(dataset: Any) -> tuple[str, ...]:
    """The names of the columns, which PycQED keeps on the dataset or on its group."""
    names, units = (
        _texts(dataset.parent, f"sweep_parameter_{what}") + _texts(dataset.parent, f"value_{what}")
        for what in ("names", "units")
    )
    from_group = [f"{name} ({unit})" for name, unit in zip(names, units, strict=False)]
    return tuple(name.removesuffix(" ()") for name in _texts(dataset, "column_names") or from_group)


def _load(dataset: Any) -> Any:
    """The numbers, unpacked by netCDF's conventions."""
    if dataset.is_virtual or dataset.external:
        raise InputError(f"the numbers of {dataset.name!r} lie in other files, which are not followed; give that file")
    check_size(0, dataset.size * -(-dataset.dtype.itemsize // 8))
    data, attributes = np.asarray(dataset[()]), dataset.attrs
    if data.dtype.kind not in "iuf":
        return data
    missing = data == _NETCDF_FILL if data.dtype.kind == "f" else np.zeros(data.shape, bool)
    for name in ("_FillValue", "missing_value"):
        if name in attributes:
            missing |= np.isin(data, attributes[name])
    if data.dtype.kind == "i" and _text(dataset, "_Unsigned") == "true":
        data = data.view(data.dtype.str.replace("i", "u"))
    if "scale_factor" in attributes or "add_offset" in attributes:
        scale, offset = (np.ravel(attributes.get(*pair))[0] for pair in (("scale_factor", 1), ("add_offset", 0)))
        data = data.astype(float) * float(scale) + float(offset)
    return np.where(missing, np.nan, data) if missing.any() else data


def _attributes(path: str, node: Any) -> list[Stored]:
    return [Stored(f"{path}/{name}".lstrip("/"), (), partial(_attribute, node, name)) for name in node.attrs]


def _attribute(node: Any, name: str) -> Any:
    value = np.ravel(node.attrs[name])
    return value[0] if len(value) == 1 else np.nan


def _stored(file: Any, h5py: Any) -> list[Stored]:
    stored = _attributes("", file)

    def visit(path: str, node: Any) -> None:  # h5py visits hard links only
        stored.extend(_attributes(path, node))
        if not isinstance(node, h5py.Dataset) or node.shape is None or _text(node, "NAME").startswith(_BARE_DIMENSION):
            return
        if node.size > 1 and node.dtype.kind not in "biufc" and not node.dtype.names:
            return
        array = Stored(path, node.shape, partial(_load, node), _text(node, "units", "unit"), preferred=path == _PYCQED)
        array.coordinate = _text(node, "CLASS") == "DIMENSION_SCALE"
        if node.ndim == 2:
            array.headings = _headings(node)
        if "DIMENSION_LIST" in node.attrs:
            array.axes = tuple(axis[0].name.rpartition("/")[2] if len(axis) else "" for axis in node.dims)
        elif array.coordinate:
            array.axes = (array.name,)
        stored.append(array)

    file.visititems(visit)
    # netCDF names on each variable those that are its coordinates.
    coordinates = {
        word for a in stored if a.name == "coordinates" for word in _text(file[a.group or "/"], a.name).split()
    }
    for array in stored:
        array.coordinate |= array.name in coordinates
    return stored


def read_hdf5(path: Path, choice: Choice) -> tuple[Table, Choice]:
    """The table in an HDF5 or netCDF-4 file, and the choice that is left to make in it."""
    try:
        import h5py
    except ImportError:
        raise InputError('HDF5 and netCDF-4 need h5py; install it with: pip install "spectaq[hdf5]"') from None
    try:
        with h5py.File(path, "r") as file:
            return from_store(_stored(file, h5py), choice)
    except InputError:
        raise
    except (OSError, KeyError, RuntimeError, TypeError, ValueError) as error:
        raise InputError(f"it cannot be read as HDF5 ({error}); it may be damaged, or still being written") from None
