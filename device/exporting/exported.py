"""A controller as a program for real-time hardware."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...support.errors import InputError


@dataclass(frozen=True)
class Export:
    """The `text` of a program."""

    text: str


def export(controller: Any, out: str | Path | None = None, *, to: str, tick: float | str) -> Export:
    """A table or a tracker as OpenQASM 3, a C header or QUA.

    Args:
        controller: its file.
        out: a file to write the program to.
        to: `openqasm`, `c` or `qua`.
        tick: the period of the hardware's clock.

    Returns:
        The program.

    Example:
        >>> from spectaq.device import export
    """
    raise InputError(f"to = {to!r}: it cannot be written yet")
