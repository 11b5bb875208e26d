"""What every format is brought to: columns of one length, and the user's choice among them."""

from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from ...numeric.array_types import Indices, Reals
from ...support.errors import InputError

MAX_SAMPLES = 10**8
MAX_CELLS = 4 * MAX_SAMPLES  # in all columns together
ROWS, COLUMNS = "rows", "columns"  # as a run column: each row, or each column, is a run
_LISTED = 20

Key = str | int | None


@dataclass(frozen=True)
class Choice:
    """The columns that were asked for, by name or by number from 1."""

    column: Key = None
    time: Key = None
    run: Key = None


@dataclass(eq=False)
class Column:
    """Numbers, with NaN for a missing one. Timestamps are held as seconds, and labels as a code for each."""

    name: str
    data: Reals
    unit: str = ""
    kind: Literal["numbers", "stamps", "labels"] = "numbers"
    coordinate: bool = False  # an index or an axis, so not what was measured
    alias: str = ""


@dataclass(eq=False)
class Table:
    """`breaks` are rows known to start a run, and `lines` each row's line in a text file.

    `interval` is one that the file states: its name, its size and its unit, if any. `runs` says that columns among
    which nothing else decides are runs, and `sideways` that they were saved as rows.
    """

    columns: list[Column]
    breaks: Indices = field(default_factory=lambda: np.zeros(0, np.int64))
    lines: NDArray[Any] | None = None
    interval: tuple[str, float, str] | None = None
    runs: bool = False
    sideways: bool = False
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def place(self, row: int) -> str:
        """Where the user finds this row."""
        return f"sample {row + 1}" if self.lines is None else f"line {self.lines[row]}"

    def label(self, column: Column) -> str:
        """A column's number, and its name if it has one."""
        number = self.columns.index(column) + 1
        return f"{number} ({column.name[:60]!r})" if column.name else str(number)

    def choices(self, columns: list[Column]) -> str:
        """Some columns, for a message."""
        return listed([self.label(column) for column in columns[:_LISTED]], len(columns))


def listed(names: list[str], count: int = 0) -> str:
    """The first few of `count` names."""
    more = max(count, len(names)) - _LISTED
    return ", ".join(names[:_LISTED]) + (f" and {more:,} more" if more > 0 else "")


def check_size(samples: int, cells: int = 0) -> None:
    """Refuse a record beyond the limit, before the memory for it is taken."""
    if samples > MAX_SAMPLES or cells > MAX_CELLS:
        limit = f"{MAX_SAMPLES:,} samples, and {MAX_CELLS:,} numbers in all columns"
        raise InputError(f"it is too large: the limit is {limit}; save a part of it, or means over blocks of samples")
