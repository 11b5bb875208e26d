"""Ask SymPy for a proposal, within a counted amount of work."""

import sys
from collections.abc import Callable
from inspect import CO_GENERATOR
from types import FrameType
from typing import Any, TypeVar

T = TypeVar("T")

MAX_CALLS = 1_500_000  # of Python functions; about a second


class _Spent(BaseException):
    """Not an `Exception`, which SymPy would catch in places."""


def proposed(ask: Callable[[], T], calls: int = MAX_CALLS) -> T | None:
    """None if SymPy fails in any way, or takes too long."""

    def count(frame: FrameType, *_: Any) -> None:
        nonlocal calls
        calls -= 1
        if calls < 0 and not frame.f_code.co_flags & CO_GENERATOR:  # one that is being closed would swallow it
            raise _Spent

    before = sys.gettrace()
    sys.settrace(count)
    try:
        return ask()
    except (_Spent, Exception):
        return None
    finally:
        sys.settrace(before)
