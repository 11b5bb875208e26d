"""Read .npy and .npz. Nothing is unpickled, and a header's sizes are checked before memory is taken."""

import math
import zipfile
import zlib
from functools import partial
from pathlib import Path
from tokenize import TokenError
from typing import IO, Any

from numpy.lib import format as npy

from ...support.errors import InputError
from .arrays import from_array
from .stores import Stored, from_store
from .table import Choice, Table, check_size

_DAMAGE = (ValueError, EOFError, SyntaxError, TokenError, RuntimeError, zipfile.BadZipFile, zlib.error)


def _header(file: IO[bytes]) -> tuple[tuple[int, ...], Any]:
    read = npy.read_array_header_1_0 if npy.read_magic(file) == (1, 0) else npy.read_array_header_2_0
    shape, _, dtype = read(file)
    return shape, dtype


def _array(file: IO[bytes], length: int) -> Any:
    shape, dtype = _header(file)
    if dtype.hasobject:
        raise InputError("it holds pickled Python objects, which could run code; save plain arrays of numbers")
    size = math.prod(shape)
    check_size(max(shape, default=1), size * math.ceil(dtype.itemsize / 8))
    if size * dtype.itemsize > length - file.tell():
        raise InputError(f"it is cut short: its header promises {size:,} numbers; save or copy it again")
    file.seek(0)
    return npy.read_array(file, allow_pickle=False)


def _member(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> Any:
    with archive.open(member) as file:
        return _array(file, member.file_size)


def _archive(archive: zipfile.ZipFile, choice: Choice) -> tuple[Table, Choice]:
    members = [member for member in archive.infolist() if member.filename.endswith(".npy")]
    if not members:
        raise InputError("it is a spreadsheet or an archive without NumPy arrays; save the record as CSV")
    stored, pickled = [], []
    for member in members:
        with archive.open(member) as file:
            shape, dtype = _header(file)
        name = member.filename.removesuffix(".npy")
        if dtype.hasobject and name != choice.column:
            pickled.append(name)
        else:
            stored.append(Stored(name, shape, partial(_member, archive, member)))
    if pickled and all(array.size < 2 for array in stored):
        raise InputError("it holds pickled Python objects, which could run code; save plain arrays of numbers")
    table, choice = from_store(stored, choice)
    table.warnings += [f"{name!r} holds pickled objects, and is left out" for name in pickled]
    return table, choice


def read_numpy(path: Path, zipped: bool, choice: Choice) -> tuple[Table, Choice]:
    """The table in a .npy file or a `zipped` .npz, and the choice that is left to make in it."""
    try:
        if zipped:
            with zipfile.ZipFile(path) as archive:
                return _archive(archive, choice)
        with path.open("rb") as file:
            return from_array(_array(file, path.stat().st_size), choice), choice
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(f"it is damaged ({error}); save or copy it again") from None
