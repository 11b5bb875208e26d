"""The rows of a sweep's CSV file, as this program writes them or as a spreadsheet has saved them again."""

import codecs
import csv
import io
import math
import re
from collections.abc import Iterator
from decimal import Decimal
from typing import BinaryIO

from ...support.errors import quoted
from .grid import Axis, Grid

NUMBERS = ("rate", "scaled_rate", "error")
COLUMNS = (*NUMBERS, "status", "rate_error")  # format version 1 lacks the last

Cells = tuple[float | None, float | None, float | None, str, float | None]

_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?", re.ASCII)
_START_OF_NUMBER = re.compile(r"-?(\d+(\.\d*)?(e([-+]\d*)?)?)?", re.ASCII)
_MARKS = {codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF32_BE: "utf-32", b"\xff\xfe": "utf-16", b"\xfe\xff": "utf-16"}
_COARSEST = 5e-3  # a varied value must keep three digits, or it may as well be another value


def rate_error(rate: float, scaled_rate: float, error: float) -> float | None:
    """The error of `rate`, from a row's own cells; None if they do not show the unit."""
    return error * (rate / scaled_rate) if scaled_rate else None if error else 0.0


def _encoding(start: bytes) -> str:
    for mark, name in _MARKS.items():
        if start.startswith(mark):
            return name
    return "utf-16-be" if start[:1] == b"\0" else "utf-16-le" if start[1:2] == b"\0" else "utf-8-sig"


def _position(axis: Axis, cell: str) -> int:
    """The one grid value that rounds to this cell."""
    value = float(cell)
    try:
        return axis.position(value)
    except (ValueError, ArithmeticError):
        pass
    half_digit = 0.5 * 10.0 ** int(Decimal(cell).as_tuple().exponent) + 1e-14 * abs(value)
    low, high, sign = 0, axis.count - 1, math.copysign(1, axis.stop - axis.start)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if sign * axis.value(middle) <= sign * value else (low, middle)
    gaps = {n: abs(axis.value(n) - value) for n in range(max(0, low - 1), min(axis.count, high + 2))}
    near = [n for n, gap in gaps.items() if gap <= half_digit]
    if not near:
        raise ValueError(f"{axis.name} = {cell} is not on the grid")
    if len(near) > 1 or gaps[near[0]] > _COARSEST * abs(value):
        raise ValueError(f"{axis.name} = {cell} has too few digits to tell which point it is")
    return near[0]


class Sheet:
    """Yields each row's point and cells. What is not a row of this grid raises a ValueError, at the line `line`.

    Unless `proportional`, `rate_error` does not follow from other cells, and `scaled_rate` and `error` may be empty.
    """

    def __init__(self, file: BinaryIO, grid: Grid, proportional: bool = True) -> None:
        self.proportional = proportional
        self.file, self.grid, self.line = file, grid, 0
        self.names = [*(axis.name for axis in grid.axes), *COLUMNS]
        self._mark = ""  # the decimal mark, once one has been seen
        self._unended = False
        self._places: list[int] = []
        self._positions: list[dict[str, int]] = [{} for _ in grid.axes]

    def _lines(self) -> Iterator[str]:
        self.file.seek(0)
        encoding = _encoding(self.file.read(4))
        self.file.seek(0)
        text = io.TextIOWrapper(self.file, encoding, "surrogateescape", newline="")
        try:
            while line := text.readline():
                self.line, self._unended = self.line + 1, line[-1] not in "\r\n"
                if not line.isascii() and re.search("[\udc80-\udcff]", line):
                    # Only a status can hold such letters, so a wrong guess at the code page changes no number.
                    line = line.encode("utf-8", "surrogateescape").decode("cp1252")
                yield line
        except UnicodeError:
            if not self._unended or encoding != "utf-8-sig":
                raise ValueError("its encoding is unknown; save it as UTF-8") from None
            yield line.encode("utf-8", "replace").decode()  # cut within a letter
        finally:
            if not self.file.closed:
                text.detach()

    def _read_header(self, cells: list[str]) -> None:
        found, names = [cell.lower() for cell in cells], [name.lower() for name in self.names]
        if missing := [name for name in self.names[:-1] if name.lower() not in found]:
            raise ValueError(f"the first row must name the columns, and lacks {missing[0]!r}")
        for place, name in enumerate(found):
            if name and (name not in names or name in found[:place]):
                raise ValueError(f"the column {quoted(cells[place])} was added; keep it in a copy of the file")
        self._places = [found.index(name) for name in names if name in found]

    def _number(self, name: str, cell: str) -> str:
        """A cell as Python reads it. One file has one decimal mark, since 1,000 and 1.000 could be misread."""
        if not _NUMBER.fullmatch(cell):
            raise ValueError(f"{name} = {quoted(cell)} is not a plain number")
        if mark := "." if "." in cell else "," if "," in cell else "":
            if self._mark not in ("", mark):
                raise ValueError(f"{name} = {quoted(cell)}: the numbers have both points and commas")
            self._mark = mark
        return cell.replace(",", ".")

    def _point(self, cells: list[str]) -> int:
        number = 0
        for axis, known, cell in zip(self.grid.axes, self._positions, cells, strict=False):
            if (position := known.get(cell)) is None:
                position = _position(axis, self._number(axis.name, cell))
                if len(known) < 10_000:
                    known[cell] = position
            number = number * axis.count + position
        return number

    def _row(self, found: list[str]) -> tuple[int, Cells]:
        if added := [cell for place, cell in enumerate(found) if cell and place not in self._places]:
            raise ValueError(f"{quoted(added[0])} stands outside the sweep's columns; keep it in a copy of the file")
        cells = [found[place] if place < len(found) else "" for place in self._places] + [""]
        number = self._point(cells)
        *numbers, status, last = cells[len(self.grid.axes) :][: len(COLUMNS)]
        if not status.startswith(("ok", "warning", "failed")):
            raise ValueError(f"status = {quoted(status)} is not a sweep's; delete the row to compute it again")
        if status.startswith("failed"):
            if any(numbers) or last:
                raise ValueError("a failed point has numbers; delete the row to compute it again")
            return number, (None, None, None, status, None)
        if not self.proportional and not last:
            raise ValueError("rate_error is missing; delete the row to compute it again")
        if not self.proportional and not any(numbers[1:]):
            rate, spread = float(self._number("rate", numbers[0])), float(self._number("rate_error", last))
            return number, (rate, None, None, status, spread)
        rate, scaled, error = (float(self._number(*pair)) for pair in zip(NUMBERS, numbers, strict=True))
        absolute = float(self._number("rate_error", last)) if last else rate_error(rate, scaled, error)
        return number, (rate, scaled, error, status, absolute)

    def _torn(self, cells: list[str]) -> bool:
        """Whether these are the first characters of a row exactly as this program writes it, and not all of them."""
        axes, (*whole, last) = self.grid.axes, cells
        if len(cells) > len(self._places) or self._places != list(range(len(self._places))):
            return False
        results = whole[len(axes) :]
        try:
            if any(repr(axis.value(axis.position(float(c)))) != c for axis, c in zip(axes, whole, strict=False)):
                return False
            numbers = [float(cell) for cell in results[:3] if cell]
        except (ValueError, ArithmeticError):
            return False
        filled = results[:3] if self.proportional or any(results[1:3]) else results[:1]
        if any(filled) and list(map(repr, numbers)) != filled:
            return False
        if len(whole) < len(axes):
            axis = axes[len(whole)]
            return any(repr(axis.value(n)).startswith(last) for n in range(axis.count))
        if len(results) < 3:
            return bool(_START_OF_NUMBER.fullmatch(last))
        if len(results) == 3:
            if last == "ok":
                return len(cells) < len(self._places)
            lead = "warning: " if numbers else "failed: "
            return last.startswith(lead) or lead.startswith(last) or last == "o"
        if numbers and not self.proportional:  # nothing tells whether all its digits are there
            return bool(_START_OF_NUMBER.fullmatch(last))
        expected = repr(rate_error(*numbers)) if numbers else ""
        return expected != last and expected.startswith(last)

    def __iter__(self) -> Iterator[tuple[int, Cells]]:
        lines = self._lines()
        first = next((line for line in lines if not re.fullmatch(r'[\s,;|"]*|sep=.\s*', line)), "")
        if not first or (self._unended and ",".join(self.names).startswith(first)):
            return
        delimiter = max(",;\t|", key=first.count)
        self._read_header([cell.strip() for cell in next(csv.reader([first], delimiter=delimiter))])
        missing = self.grid.size
        for line in lines:  # one at a time, so that a stray quotation mark cannot swallow the rows after it
            found = next(csv.reader([line.rstrip("\r\n\x1a")], delimiter=delimiter, skipinitialspace=True), [])
            cells = [cell.strip() for cell in found]
            if any(cells) and not (self._unended and missing and self._torn(found)):
                missing -= 1
                yield self._row(cells)
