"""Turn lines of data into numbers: by NumPy's reader wherever it can, and one by one only where it cannot."""

import re
import warnings
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...numeric.array_types import Indices, Reals
from ...support.errors import InputError, quoted
from .cells import MISSING, is_comment, kind_of, number, split
from .layout import Layout
from .stamps import Stamps, is_stamp

_THOUSANDS = re.compile(r"(?<![\d.:])[1-9]\d{0,2}\.\d{3}(?!\d)")  # beside decimal commas, a point may group them
_SPELLINGS = dict.fromkeys((*MISSING, '""'), "nan") | {"True": "1", "False": "0", "TRUE": "1", "FALSE": "0"}
_SMALLEST = 64  # lines: below this, halving a piece to find its odd line costs more than it saves


class Rows:
    """The rows read so far. A row has one number for each column, and three for a timestamp."""

    def __init__(self, layout: Layout, header: list[str]) -> None:
        self.layout = layout
        self.blocks: list[Reals] = []
        self.lines: list[NDArray[np.uint32]] = []
        self.blanks: list[int] = []  # the numbers of the empty lines
        self.headers: list[int] = []  # and of those that repeat the header
        self.stray: tuple[int, str] | None = None  # a line that is no row: the footer, unless a row follows it
        self.stamps = {n: Stamps() for n, kind in enumerate(layout.kinds) if kind == "stamps"}
        self._codes: dict[str, float] = {"": np.nan}
        self._header = {line.strip() for line in header if not is_comment(line)}
        self._plain = set(layout.kinds) == {"numbers"}
        self._commas = any(m == "," for m, kind in zip(layout.marks, layout.kinds, strict=True) if kind == "numbers")

    def _block(self, columns: list[Any]) -> Reals:
        for n, kind in enumerate(self.layout.kinds):
            if kind == "labels":
                columns[n] = [self._codes.setdefault(cell.strip(), len(self._codes)) for cell in columns[n]]
            elif kind == "stamps":
                columns[n] = self.stamps[n].parts(list(columns[n]))
        return np.column_stack(columns).astype(float)

    def _keep(self, block: Reals, lines: Indices) -> None:
        if self.stray:
            raise InputError(f"line {self.stray[0]}: {self.stray[1]}; correct the line, or start it with #")
        self.blocks.append(block)
        self.lines.append(lines.astype(np.uint32))

    def _at_once(self, lines: list[str]) -> Reals | None:
        kinds = self.layout.kinds
        dtype: Any = float if self._plain else [("", float if kind == "numbers" else object) for kind in kinds]
        try:
            with warnings.catch_warnings(action="ignore"):  # that there are no rows
                read = np.loadtxt(
                    lines, dtype, None, self.layout.separator, quotechar='"', ndmin=2 if self._plain else 1
                )
        except ValueError:
            return None
        if len(read) != len(lines) or (self._plain and read.shape[1] != len(kinds)):
            return None
        return read if self._plain else self._block([read[name] for name in read.dtype.names or ()])

    def _filled(self, text: str) -> str:
        """The text with nan in its empty cells."""
        if "labels" in self.layout.kinds:  # which must keep their spelling
            return text
        for word, spelling in _SPELLINGS.items():
            text = text.replace(word, spelling)
        if s := self.layout.separator:
            text = f"\n{text}\n".replace(s + s, f"{s}nan{s}").replace(s + s, f"{s}nan{s}")
            text = text.replace(f"{s}\n", f"{s}nan\n").replace(f"\n{s}", f"\nnan{s}")[1:-1]
        return text

    def _row(self, line: str) -> list[Any] | str:
        """The cells of one line, or what is wrong with it."""
        kinds, cells = self.layout.kinds, split(line, self.layout.separator)
        if any(cells[len(kinds) :]) or (len(cells) < len(kinds) and not self.layout.separator):
            return f"{quoted(line)} has {len(cells)} columns, where the others have {len(kinds)}"
        row: list[Any] = [*cells, *[""] * len(kinds)][: len(kinds)]
        for n, (cell, kind, mark) in enumerate(zip(row, kinds, self.layout.marks, strict=True)):
            if kind == "numbers":
                row[n] = number(cell, mark)
                if row[n] is None:
                    like = f" with the decimal mark {mark!r} of the others" if kind_of(cell) == "numbers" else ""
                    return f"{quoted(cell)} in column {n + 1} is not a number{like}"
            elif kind == "stamps" and not is_stamp(cell) and kind_of(cell):
                return f"{quoted(cell)} in column {n + 1} is not a timestamp"
        return row

    def _one_by_one(self, lines: list[str], numbers: Indices) -> None:
        rows: list[list[Any]] = []
        kept: list[int] = []
        for line, place in zip(lines, numbers.tolist(), strict=True):
            if isinstance(row := self._row(line), str):
                if line.strip() in self._header:
                    self.headers.append(place)
                elif not self.stray:
                    self._flush(rows, kept)
                    self.stray = place, row
            elif not self.stray or any(split(line, self.layout.separator)):
                rows.append(row)
                kept.append(place)
        self._flush(rows, kept)

    def _flush(self, rows: list[list[Any]], kept: list[int]) -> None:
        if rows:
            self._keep(self._block(list(zip(*rows, strict=True))), np.array(kept))
        rows.clear()
        kept.clear()

    def _quickly(self, text: str, lines: list[str]) -> Reals | None:
        if self._commas and self.layout.separator == ",":
            return None
        if self._commas:
            if "." in text and _THOUSANDS.search(text):
                return None
            text = text.replace(",", ".")
            lines = text.split("\n")
        block = self._at_once(lines)
        if block is None and (filled := self._filled(text)) != text:
            return self._at_once(filled.split("\n"))
        return block

    def _add(self, lines: list[str], numbers: Indices, halvings: int = 4) -> None:
        if (block := self._quickly("\n".join(lines), lines)) is not None:
            self._keep(block, numbers)
        elif halvings and len(lines) > _SMALLEST:
            half = len(lines) // 2
            self._add(lines[:half], numbers[:half], halvings - 1)
            self._add(lines[half:], numbers[half:], halvings - 1)
        else:
            self._one_by_one(lines, numbers)

    def add(self, text: str, first: int) -> int:
        """Read whole lines, of which the first has this number, and give the number of the next."""
        text = text.removesuffix("\n")
        lines = text.split("\n")
        numbers, after = np.arange(first, first + len(lines)), first + len(lines)
        commented = any(mark in text for mark in ("#", "%", "//", "!"))
        if not commented and "" not in lines and (block := self._quickly(text, lines)) is not None:
            self._keep(block, numbers)
            return after
        separator = self.layout.separator
        keep = np.array([bool(line.strip()) or bool(separator and separator in line) for line in lines])
        self.blanks += numbers[~keep].tolist()
        if commented:
            keep &= [not is_comment(line) for line in lines]
        if keep.any():
            self._add([lines[n] for n in np.flatnonzero(keep).tolist()], numbers[keep])
        return after
