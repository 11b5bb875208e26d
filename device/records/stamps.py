"""Timestamps in text, as seconds."""

import re
import warnings
from datetime import date

import numpy as np

from ...numeric.array_types import Reals
from ...support.errors import InputError

_STAMP = re.compile(
    r"(?:(?P<day>\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4})|(?P<days>\d+) days?)?(?:^|,?\s+|[T_]|$)"
    r"(?:(?P<h>\d{1,3}):(?P<m>\d\d)(?::(?P<s>\d\d))?(?:[.,](?P<part>\d+))?\s*(?P<half>[AP]M)?"
    r"\s*(?:Z|UTC|GMT)?(?:(?P<sign>[-+])(?P<zh>\d\d):?(?P<zm>\d\d)?)?)?",
    re.IGNORECASE,
)
_ISO = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d")
_DAY = 86_400


def is_stamp(cell: str) -> bool:
    """Whether a cell holds a date, a time of day, or both."""
    return bool(cell and _STAMP.fullmatch(cell))


def _ordinal(text: str, day_first: bool) -> float:
    parts = re.split("[-/.]", text)
    a, b, c = map(int, parts)
    year, month, day = (a, b, c) if len(parts[0]) > 2 else (c, b, a) if day_first or "." in text else (c, a, b)
    try:
        return date(year + 2000 if year < 100 else year, month, day).toordinal() - date(1970, 1, 1).toordinal()
    except ValueError:
        return np.nan


class Stamps:
    """A column that is read piece by piece. Whether 01/02 is in January is left open until all dates are seen."""

    def __init__(self) -> None:
        self._dates = {"": 0}

    def _one(self, cell: str) -> tuple[float, float, float]:
        if not (cell and (match := _STAMP.fullmatch(cell))):
            return 0, np.nan, np.nan
        days, h, m, s, zh, zm = (int(match[name] or 0) for name in ("days", "h", "m", "s", "zh", "zm"))
        if match["part"] and not match["s"]:  # a spreadsheet's mm:ss.0
            h, m, s = 0, h, m
        if match["half"]:
            h = h % 12 + (12 if match["half"].upper() == "PM" else 0)
        zone = (zh * 60 + zm) * (-60 if match["sign"] == "-" else 60)
        code = self._dates.setdefault(match["day"] or "", len(self._dates))
        return code, days * _DAY + h * 3600 + m * 60 + s - zone, float(f"0.{match['part'] or 0}")

    def parts(self, cells: list[str]) -> Reals:
        """For each cell a code for its date, whole seconds and their fraction, which one double could not hold."""
        if cells and _ISO.match(cells[0]):
            with warnings.catch_warnings(action="ignore"):  # that time zones are converted
                try:
                    stamps = np.array(cells, "M8[ns]")
                except ValueError:
                    pass
                else:
                    whole, rest = np.divmod(stamps.view(np.int64), 10**9)
                    return np.column_stack([0 * whole, np.where(np.isnat(stamps), np.nan, whole), rest / 1e9])
        return np.array([self._one(cell.strip()) for cell in cells], float).reshape(-1, 3)

    def seconds(self, parts: Reals) -> Reals:
        """The seconds since the first stamp."""
        known = np.flatnonzero(np.isfinite(parts[:, 1]))
        readings = []
        for day_first in (True, False):
            days = np.array([_ordinal(text, day_first) if text else 0 for text in self._dates])
            if np.isfinite(days).all():
                whole = days[parts[:, 0].astype(int)] * _DAY + parts[:, 1]
                readings.append(whole - whole[known[0]] + (parts[:, 2] - parts[known[0], 2]))
        if not readings or not np.array_equal(readings[0], readings[-1], equal_nan=True):
            dates = ", ".join(list(self._dates)[1:4])
            raise InputError(f"the day and the month cannot be told apart in {dates}; write dates as 2025-01-31")
        return np.asarray(readings[0])
