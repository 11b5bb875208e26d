"""The columns' names, from the lines above the data."""

import re

from .cells import split
from .names import is_unit

_SHAPE = re.compile(r"#\s*\d+(?:\t\d+)*\s*")


def _cells(line: str, separator: str | None, kinds: list[str]) -> list[str] | None:
    """One cell for each column, if the line has that many. A header need not use the data's separator."""
    line = re.sub(r"^ *(?:#+(?![,;\t])|%+|//|!) ?", "", line)
    width = len(kinds)
    if width == 1:
        return [line.strip().strip('"')]
    filled = max(n for n, kind in enumerate(kinds) if kind) + 1
    ways = [split(line, other) for other in (separator, "\t", ",", ";") if other]
    ways += [re.split(r"\s{2,}", line.strip()), split(line, None), re.split(r"(?<!/)\s+(?![(\[/])", line.strip())]
    ways.append(re.split(r"(?<=[)\]])\s+", line.strip()))
    for cells in ways[:1] if separator and not line.startswith(" ") and separator in line else ways:
        if len(cells) >= filled and not any(cells[width:]):
            return [*cells, *[""] * width][:width]
    return None


def _are_units(cells: list[str]) -> bool:
    bare = [cell for cell in cells if cell and not re.fullmatch(r"[(\[].*[)\]]", cell)]
    return not bare or 2 * sum(map(is_unit, bare)) >= len(bare)


def headings(lines: list[str], separator: str | None, kinds: list[str]) -> tuple[list[str], list[str], bool]:
    """Each column's name, with its unit if a row gives one; its other name; and whether the file is QCoDeS's."""
    blank = [""] * len(kinds)
    lines = [line for line in lines if re.search(r"[^\W_]", line)]
    if len(lines) >= 3 and _SHAPE.fullmatch(lines[-1]) and lines[-3].startswith("#"):
        names, labels = (_cells(line, "\t", kinds) or blank for line in lines[-3:-1])
        return labels if any(labels) else names, names, True
    rows = [_cells(line, separator, kinds) for line in lines[-10:]]
    # Comments may follow the header, but a line of other text ends the search.
    while rows and rows[-1] is None and lines.pop().lstrip().startswith("#"):
        rows.pop()
    if not rows or rows[-1] is None:
        return blank, blank, False
    if len(rows) > 1 and rows[-2] and _are_units(rows[-1]):
        units = [unit.strip("()[] ") for unit in rows[-1]]
        return [f"{name} ({unit})" if unit else name for name, unit in zip(rows[-2], units, strict=True)], blank, False
    return rows[-1], blank, False
