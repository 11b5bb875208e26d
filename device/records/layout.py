"""Find from a text file's first lines how it is laid out."""

import re
from collections import Counter
from dataclasses import dataclass, field
from itertools import pairwise

from ...support.errors import InputError, quoted
from .cells import is_comment, kind_of, number, split
from .headings import headings

_SAMPLE = 200  # lines
_WIDE = 1000  # columns beyond these are taken to be like the last of them
_BITS = re.compile(r"\s*0[01]{3,}\s*")
_PAIR = re.compile(r"\s*([-+]?\d+)(?:,(\d+(?:[eE][-+]?\d+)?))?\s*")
_SPACED_COMMAS = re.compile(r"(?:^|\s)[-+]?\d+,\d[\deE+-]*\s+[-+]?\d|\d\s+[-+]?\d+,\d[\deE+-]*(?:\s|$)")


@dataclass
class Layout:
    """`start` is the index of the first line of data. `kinds` and decimal `marks` go by column."""

    separator: str | None
    kinds: list[str]
    marks: list[str]
    start: int = 0
    names: list[str] = field(default_factory=list)
    aliases: list[str] = field(default_factory=list)
    sweeps: bool = False  # a blank line starts a run
    warnings: list[str] = field(default_factory=list)

    def fits(self, cells: list[str]) -> bool:
        """Whether these cells make a row of data."""
        pairs = [
            (kind_of(cell), kind) for cell, kind in zip(cells[:_WIDE], self.kinds, strict=False) if kind != "labels"
        ]
        short = len(cells) < len(self.kinds) and any(self.kinds[len(cells) :])
        return (
            not short
            and not any(cells[len(self.kinds) :])
            and all(seen in ("", kind or "numbers") for seen, kind in pairs)
        )


def _one_number(lines: list[str], sample: list[str], picked: bool) -> bool:
    """Whether lines such as 12,5 hold one number each, or two."""
    pairs = [match for line in sample if (match := _PAIR.fullmatch(line))]
    others = [
        line for line in sample if not _PAIR.fullmatch(line) and kind_of(split(line, ",")[0]) in ("numbers", "stamps")
    ]
    if len(pairs) <= len(sample) / 2 or any(not line.endswith(",") for line in others):
        return False
    if any(match[1] == "-0" or re.match(r"0\d", match[2] or "") for match in pairs):
        return True
    first = next(n for n, line in enumerate(lines) if _PAIR.fullmatch(line))
    if header := next((line for line in reversed(lines[:first]) if line.strip()), ""):
        if len(split(header, ",")) == 2:
            return False
        if not is_comment(header):
            return True
    if sum(not match[2] for match in pairs) > 1:
        return True
    if picked or sum(int(b[1]) > int(a[1]) for a, b in pairwise(pairs)) >= 0.85 * (len(pairs) - 1):
        return False
    raise InputError(
        f"line {first + 1}: {quoted(lines[first])} may be one number with a decimal comma, or two columns; "
        "add a line that names the column, or for two choose one with --column"
    )


def _separator(lines: list[str], sample: list[str], picked: bool) -> str | None:
    bare = [re.sub('"[^"]*"', "q", line) for line in sample]
    for separator in ";|\t,":
        if sum(separator in line for line in bare) <= len(bare) / 2:
            continue
        if separator == "\t" and sum(bool(re.search(r",\t|\t,|\t\t[-\d]", line)) for line in bare) > 0.9 * len(bare):
            return "," if ",\t" in bare[-1] else None  # the tabs only pad
        spaced = sum(bool(_SPACED_COMMAS.search(line)) and ":" not in line for line in bare) > len(bare) / 2
        if separator != "," or not (spaced or _one_number(lines, sample, picked)):
            return separator
    cells = [cell for line in sample for cell in split(line, None)]
    if sum(":" in cell for cell in cells) > len(cells) / 2 and any("." in cell for cell in cells):
        stamps = sum(kind_of(cell) == "stamps" for cell in cells)
        return ":" if stamps < len(cells) / 2 else None
    return None


def _evident_mark(cells: list[str]) -> str:
    """The decimal mark that alone can explain some of these cells; 1,234 tells nothing."""
    votes = Counter(
        mark
        for cell in cells
        for mark, other in (".,", ",.")
        if number(cell, other) is None and kind_of(cell) == "numbers"
    )
    return votes.most_common(1)[0][0] if votes else ""


def _marks(columns: list[list[str]], separator: str | None, warnings: list[str]) -> list[str]:
    own = [_evident_mark(cells) for cells in columns]
    shared = next(filter(None, own), "")
    if not shared:
        numbers = [cell for cells in columns for cell in cells if kind_of(cell) == "numbers"]
        comma, point = (next((cell for cell in numbers if mark in cell), "") for mark in ",.")
        shared = "," if comma or (separator == ";" and not point) else "."
        if comma and separator != ";":
            warnings.append(f"the comma in {comma!r} is taken as a decimal mark; if it groups thousands, remove it")
    return [mark or shared for mark in own]


def _is_flawed_row(cells: list[str], above: list[str], layout: Layout) -> bool:
    """Whether a line that comes before the first whole row is data too: one with gaps, or with a fault to report."""
    if layout.fits(cells):
        return any(cell.strip("-") for cell in cells)
    if len(above) != len(layout.kinds):
        return False
    if len(above) == 1:
        return bool(re.fullmatch(r"\S*\s?\S*\d[.,]\d+\W?", " ".join(cells)) and not re.search(r"\d", above[0]))
    spoilt = all(re.search(r"\b\d", cell) for cell in cells) and "numbers" in map(kind_of, cells)
    return spoilt or kind_of(cells[0]) == layout.kinds[0] != "labels"


def _start(lines: list[str], layout: Layout) -> int:
    above: list[tuple[int, list[str]]] = [(-1, [])]
    for start, line in enumerate(lines):
        if not line.strip() or is_comment(line):
            continue
        cells = split(line, layout.separator)
        if layout.fits(cells) and {"numbers", "stamps"} & set(map(kind_of, cells)):
            while len(above) > 1 and _is_flawed_row(above[-1][1], above[-2][1], layout):
                start = above.pop()[0]
            return start
        above.append((start, cells))
    raise InputError("its rows do not have their numbers in the same columns")


def layout_of(lines: list[str], picked: bool) -> Layout:
    """The layout of a file that starts with these lines. `picked` says that the user has named a column."""
    body = [line for line in lines if re.search(r"\d|true|false", line, re.IGNORECASE) and not is_comment(line)]
    if not body:
        raise InputError("it has no rows of numbers")
    # The later lines are past any title, and a cut line shows its separator as well as a whole one.
    sample = body[-_SAMPLE:]
    if bits := next(filter(_BITS.fullmatch, sample), None):
        raise InputError(
            f"line {lines.index(bits) + 1}: {quoted(bits)} is a string of bits; put separators between them"
        )
    separator = _separator(lines, [line[:2000] for line in sample], picked)
    rows = [split(line, separator) for line in sample[-max(3, 200_000 // len(sample[-1])) :]]
    rows = [row for row in rows if any(kind_of(cell) in ("numbers", "stamps") for cell in row)]
    if not rows:
        raise InputError(f"it has no rows of numbers; line {lines.index(sample[-1]) + 1} is {quoted(sample[-1])}")
    width = Counter(map(len, reversed(rows))).most_common(1)[0][0]
    columns = [list(cells) for cells in zip(*(row[:_WIDE] for row in rows if len(row) == width), strict=True)]
    seen = [Counter(filter(None, map(kind_of, reversed(cells)))) for cells in columns]
    layout = Layout(separator, [kinds.most_common(1)[0][0] if kinds else "" for kinds in seen], [])
    layout.marks = _marks(columns, separator, layout.warnings)

    for by_column in (layout.kinds, layout.marks):
        by_column += by_column[-1:] * (width - _WIDE)
    layout.start = start = _start(lines, layout)
    unclosed = [n for n, line in enumerate(lines[: start + 1]) if line.count('"') % 2 and not is_comment(line)]
    if len(unclosed) > 1 and unclosed[-1] >= start - 1:
        raise InputError(f"line {unclosed[-2] + 1}: a quoted cell goes on in another line; keep each row on one line")
    layout.names, layout.aliases, layout.sweeps = headings(lines[:start], separator, layout.kinds)
    layout.kinds = [kind or "numbers" for kind in layout.kinds]
    return layout
