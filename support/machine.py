"""What this machine offers."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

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
