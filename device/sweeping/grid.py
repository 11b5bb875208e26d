"""The grid of a sweep."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from ...numeric.values.constants import constant
from ...numeric.values.domains import whole_number
from ...numeric.values.entries import read_entry
from ...numeric.values.kinds import KINDS, Entry, field_of
from ...support.errors import InputError, quoted
from ..reading.description import field_name

MAX_POINTS = 1_000_000


@dataclass(frozen=True)
class Axis:
    """One varied field."""

    name: str
    start: float
    stop: float
    count: int
    log: bool

    def __post_init__(self) -> None:
        if self.log and not self.start * self.stop > 0:
            raise InputError(f"{self.name}: a log grid needs ends of one sign, and not zero")
        if self.count == 1 and self.start != self.stop:
            raise InputError(f"{self.name}: a grid of one point needs equal ends")
        if self.count > 1 and abs(self.stop - self.start) <= 1e-12 * self.count * max(abs(self.start), abs(self.stop)):
            raise InputError(f"{self.name}: the ends are too close together for {self.count:,} points")

    def value(self, position: int) -> float:
        """A grid value, cut to 15 digits so that 0.3 is 0.3."""
        if position in (0, self.count - 1):
            return self.stop if position else self.start
        share = position / (self.count - 1)
        if self.log:
            return float(f"{self.start * (self.stop / self.start) ** share:.15g}")
        value = self.start * (1 - share) + self.stop * share
        return 0.0 if abs(value) < 1e-15 * abs(self.stop - self.start) else float(f"{value:.15g}")

    def position(self, value: float) -> int:
        """Where a value stands on the grid; ValueError if it does not."""
        share = 0.0
        if self.count > 1:
            linear = (value - self.start) / (self.stop - self.start)
            share = math.log(value / self.start) / math.log(self.stop / self.start) if self.log else linear
        position = round(share * (self.count - 1))
        if not 0 <= position < self.count or not math.isclose(self.value(position), value, rel_tol=1e-13):
            raise ValueError(f"{self.name} = {value} is not on the grid")
        return position


def parse_range(text: str) -> tuple[str, list[Entry], int, bool]:
    """NAME=START:STOP:COUNT[:log] as the field, its two ends, the count, and whether it is logarithmic."""
    key, equals, rest = str(text).partition("=")
    parts = [part.strip() for part in rest.split(":")]
    if not equals or len(parts) < 3 or parts[3:] not in ([], ["log"], ["lin"]):
        raise InputError(f"vary = {quoted(text)}: write NAME=START:STOP:COUNT, with :log after it for a log grid")
    name = field_name(key, others=())
    if field_of(name) not in KINDS:
        raise InputError(
            f"vary = {quoted(text)}: name a table's number and one of its keys, as in noise.1.K, noise.1.gamma_up, "
            "noise.1.correlation_time, noise.1.levels.2 or noise.1.rates.1.2"
        )
    ends = [read_entry(field_of(name), part, label=name) for part in parts[:2]]
    # In 1:5% or 1:5deg, the unit may have been meant for both ends.
    styles = {(end.relative, bool(end.unit)) for end in ends if constant(name, end.value).value != 0}
    if len(styles) > 1:
        raise InputError(f"vary = {quoted(text)}: give both ends in the same way, each with its unit")
    return name, ends, whole_number(f"the count of {name}", parts[2], 1, MAX_POINTS), parts[3:] == ["log"]


@dataclass(frozen=True)
class Grid:
    """Every combination of the axes' values, numbered with the last axis running fastest."""

    axes: tuple[Axis, ...]

    def __post_init__(self) -> None:
        if self.size > MAX_POINTS:
            raise InputError(f"vary: the sweep has {self.size:,} points; at most {MAX_POINTS:,} are allowed")

    @cached_property
    def size(self) -> int:
        """The number of points."""
        return math.prod(axis.count for axis in self.axes)

    def point(self, number: int) -> dict[str, float]:
        """The varied fields at one point."""
        values = {}
        for axis in reversed(self.axes):
            number, position = divmod(number, axis.count)
            values[axis.name] = axis.value(position)
        return dict(reversed(values.items()))

    def number(self, values: Sequence[float]) -> int:
        """The inverse of `point`."""
        number = 0
        for axis, value in zip(self.axes, values, strict=True):
            number = number * axis.count + axis.position(value)
        return number
