"""The languages that a controller can be written in."""

from collections.abc import Callable
from typing import NamedTuple

from . import c_header, openqasm, qua
from .fixed_point import Precision
from .program import Program
from .ticks import Clock


class Target(NamedTuple):
    """`clock` takes the tick, and whether it is in seconds. A target with no `precision` has doubles."""

    description: str
    write: Callable[[Program], str]
    clock: Callable[[float, bool], Clock]
    precision: Precision | None
    has_loop: bool = True


TARGETS = {
    "openqasm": Target("OpenQASM 3", openqasm.write, lambda tick, _: Clock(tick, 1, 2**53), None),
    "c": Target("a C header", c_header.write, lambda tick, _: Clock(tick, 1, 2**32 - 1), c_header.PRECISION, False),
    "qua": Target("QUA", qua.write, qua.clock, qua.PRECISION),
}
