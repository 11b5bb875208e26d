"""Keep BLAS to one thread. On small blocks its threads only wait, and their number moves the rounding."""

import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import scipy.sparse.linalg  # noqa: F401  (its BLAS must be loaded before it can be found)
from threadpoolctl import ThreadpoolController

_POOLS = ThreadpoolController()


class _Users:
    """The limit is the whole process's, so the first thread to come sets it and the last to leave lifts it."""

    def __init__(self) -> None:
        self.lock, self.count = threading.Lock(), 0
        self.restore: Callable[[], None] = lambda: None


_USERS = _Users()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=lambda: vars(_USERS).update(vars(_Users())))


@contextmanager
def one_thread() -> Iterator[None]:
    """A context, or a decorator. The caller's own setting comes back afterwards."""
    with _USERS.lock:
        if not _USERS.count:
            _USERS.restore = _POOLS.limit(limits=1, user_api="blas").restore_original_limits
        _USERS.count += 1
    try:
        yield
    finally:
        with _USERS.lock:
            _USERS.count -= 1
            if not _USERS.count:
                _USERS.restore()
