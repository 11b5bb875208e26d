"""Read CSV and other text, piece by piece."""

import codecs
import io
from pathlib import Path

import numpy as np

from ...numeric.array_types import Reals
from ...support.errors import InputError
from ...support.progress import Progress
from .arrays import FEW, from_matrix
from .layout import layout_of
from .names import split_unit
from .rows import Rows
from .table import ROWS, Choice, Column, Table, check_size

_PIECE = 2**19  # characters
_HEAD = 2_000  # lines that start with a number
_LONGEST = 2**25  # characters in a line


def _encoding(start: bytes) -> str:
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    for zeros, others, name in ((start[1::2], start[::2], "utf-16-le"), (start[::2], start[1::2], "utf-16-be")):
        if zeros.count(0) > 0.8 * len(zeros) and 0 not in others:
            return name
    if 0 in start.rstrip(b"\0"):
        raise InputError("it is neither text, NumPy nor HDF5; save the record as CSV, .npy, .npz or HDF5")
    try:
        codecs.getincrementaldecoder("utf-8")().decode(start)
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8-sig"


def _line(file: io.TextIOWrapper) -> str:
    line = file.readline(_LONGEST)
    if len(line) == _LONGEST:
        raise InputError(f"a line is longer than {_LONGEST:,} characters; save one sample to a line")
    return line


def _head(file: io.TextIOWrapper) -> list[str]:
    """Enough lines to reach well past any title."""
    lines: list[str] = []
    size = numeric = 0
    while numeric < _HEAD and (len(lines) < 8 or size < 4 * _PIECE) and (line := _line(file)):
        lines.append(line.rstrip("\n\0\x1a"))
        size += len(line)
        numeric += line.lstrip(' \t"+-')[:1].isdigit()
    return lines


def _read(path: Path, picked: bool, progress: Progress | None) -> Rows:
    size = path.stat().st_size
    with path.open("rb") as raw:
        encoding = _encoding(raw.read(2**16))
        raw.seek(0)
        file = io.TextIOWrapper(raw, encoding, errors="replace")
        head = _head(file)
        layout = layout_of(head, picked)
        rows = Rows(layout, head[: layout.start])
        place = rows.add("\n".join(head[layout.start :]) + "\n", layout.start + 1)
        while text := file.read(_PIECE) + _line(file):
            place = rows.add(text, place)
            count = place - 1 - layout.start - len(rows.blanks)
            check_size(count, count * len(layout.kinds))
            if progress:
                progress(min(raw.tell() / size, 1.0), "reading")
    return rows


def _columns(rows: Rows, numbers: Reals) -> list[Column]:
    columns: list[Column] = []
    at, layout = 0, rows.layout
    for n, (name, alias, kind) in enumerate(zip(layout.names, layout.aliases, layout.kinds, strict=True)):
        column = Column(name, numbers[:, at], split_unit(name)[1] or split_unit(alias)[1], alias=alias)
        if kind == "labels":
            column.kind = "labels"
        elif kind == "stamps":
            parts = numbers[:, at : at + 3]
            column.data, column.unit, column.kind = rows.stamps[n].seconds(parts), "s", "stamps"
            day = columns[-1] if columns and columns[-1].kind == "stamps" else None
            if day and not np.nansum(day.data % 86_400) and np.nanmax(parts[:, 1]) <= 86_400:  # a date, then its hour
                column.data += day.data
                day.kind = "labels"
        at += 3 if kind == "stamps" else 1
        columns.append(column)
    while len(columns) > 1 and not columns[-1].name and np.isnan(columns[-1].data).all():
        columns.pop()
    return columns


def _with_blanks(table: Table, rows: Rows) -> None:
    """An empty line starts a sweep of QCoDeS, is a missing sample in a lone column, and otherwise means nothing."""
    assert table.lines is not None
    blanks = np.array(rows.blanks, np.int64)
    blanks = blanks[(blanks > table.lines[0]) & (blanks < table.lines[-1])]
    before = np.searchsorted(table.lines, blanks)
    double_spaced = len(np.unique(before)) == len(table.lines) - 1
    starts = np.array(rows.headers, np.int64)
    if rows.layout.sweeps and not double_spaced:
        starts = np.append(starts, blanks)
    elif len(blanks) and not double_spaced and len(rows.layout.kinds) == 1:
        table.columns[0].data = np.insert(table.columns[0].data, before, np.nan)
        table.lines = np.insert(table.lines, before, blanks)
    elif len(blanks) and not double_spaced:
        table.notes.append(f"empty lines are skipped, the first at line {blanks[0]}; they start no run")
    breaks = np.unique(np.searchsorted(table.lines, starts))
    table.breaks = breaks[(breaks > 0) & (breaks < len(table.lines))]


def read_text(path: Path, choice: Choice, progress: Progress | None) -> Table:
    """The table in a text file."""
    rows = _read(path, choice != Choice(), progress)
    if not rows.blocks:
        raise InputError(f"line {rows.stray[0]}: {rows.stray[1]}" if rows.stray else "it has no rows of numbers")
    numbers, layout = np.concatenate(rows.blocks), rows.layout
    rows.blocks.clear()
    plain = set(layout.kinds) == {"numbers"}
    if plain and (choice.run == ROWS or (len(layout.kinds) > FEW and not any(layout.names))):
        matrix = numbers[:, :-1] if np.isnan(numbers[:, -1]).all() else numbers  # a separator may end each line
        table = Table([Column("", matrix[0])]) if len(matrix) == 1 else from_matrix(Column("", matrix), choice)
    else:
        table = Table(_columns(rows, numbers), lines=np.concatenate(rows.lines))
        _with_blanks(table, rows)
    table.warnings += layout.warnings
    if rows.stray:
        table.warnings.append(f"line {rows.stray[0]} and any after it are left out as a footer: {rows.stray[1]}")
    return table
