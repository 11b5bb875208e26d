"""What this machine offers."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

# New objects between two sweeps of the garbage collector, in a process of our own. SymPy makes them by the million, and
# each full sweep also visits every library that is loaded.
RARE_SWEEPS = 200_000

_share: ContextVar[int | None] = ContextVar("share of the cores", default=None)


def cores() -> int:
    """How many cores the calling thread may keep busy."""
    present = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(present, _share.get() or present)


@contextmanager
def limited_to(count: int) -> Iterator[None]:
    """Make `cores` answer at most `count` in this thread, for work that is one of several running side by side."""
    token = _share.set(count)
    try:
        yield
    finally:
        _share.reset(token)
