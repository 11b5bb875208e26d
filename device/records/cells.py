"""One cell of a text file."""

import csv
import math
import re

from .stamps import is_stamp

MISSING = ("#N/A", "N/A", "n/a", "<NA>", "NA", "None", "null", "NULL")
_WORDS = dict.fromkeys(
    [*map(str.lower, MISSING), *"- -- --- ? . – — nat n.a. #div/0! #value! #num! #nv 1.#qnan -1.#ind".split(), ""],
    math.nan,
) | {"true": 1.0, "false": 0.0, "wahr": 1.0, "falsch": 0.0}
_GROUPED = {
    mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(?:[{other} '’\xa0\u202f\u2009]\d{{3}})+(?:[{mark}]\d*)?")
    for mark, other in (".,", ",.")
}
_ASCII = {ord("−"): ord("-")} | {wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)}
_FORTRAN = re.compile(r"(?<=[\d.])[dD](?=[-+]\d)")
_COMMENT = re.compile(r"\s*\"?(?:#(?!N/A|DIV/0!|VALUE!|NUM!|NV\b)|%|//|!)")


def is_comment(line: str) -> bool:
    """Whether a line is a comment. A spreadsheet's #N/A is none."""
    return bool(_COMMENT.match(line))


def split(line: str, separator: str | None) -> list[str]:
    """The cells of a line, without quotes or a comment after them. A `separator` of None is any white space."""
    if '"' not in line:
        cells = line.partition(" # ")[0].split(separator)
    else:
        line = line if separator else line.replace("\t", " ").strip()
        try:
            cells = next(csv.reader([line], delimiter=separator or " ", skipinitialspace=True))
        except csv.Error:
            cells = [line]
    return [cell.strip() for cell in cells]


def number(cell: str, mark: str) -> float | None:
    """The number in a cell with this decimal mark: NaN if the cell is empty, None if it holds something else."""
    text = cell.strip("'\u200b\ufeff\x1a")
    if not text.isascii():
        text = text.translate(_ASCII)
    if (word := _WORDS.get(text.lower())) is not None:
        return word
    if _GROUPED[mark].fullmatch(text):
        text = re.sub(rf"[^-+\d{mark}]", "", text)
    if "_" in text or (mark == "," and "." in text):
        return None
    try:
        return float(_FORTRAN.sub("e", text.replace(mark, ".")))
    except ValueError:
        return None


def kind_of(cell: str) -> str:
    """One of "numbers", "stamps" and "labels", or "" for an empty cell."""
    if (value := number(cell, ".")) is None and (value := number(cell, ",")) is None:
        return "stamps" if is_stamp(cell) else "labels"
    return "" if math.isnan(value) else "numbers"
