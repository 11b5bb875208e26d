"""Compile kernels with Numba, and keep them on disk."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from .caching import Cache, NoCache

Function = TypeVar("Function", bound=Callable[..., Any])

# Fused multiply-adds only make a result more accurate. The rest of "fast math" could undo a careful sum.
_OPTIONS = {"nogil": True, "error_model": "numpy", "fastmath": {"contract"}}


def _compiled(function: Function, **options: Any) -> Function:
    dispatcher = numba.njit(**(_OPTIONS | options))(function)
    # Numba caches beside the source, or in the user's cache folder when the install is read-only.
    try:
        dispatcher._cache = Cache(function)
    except RuntimeError:
        dispatcher._cache = NoCache(function)
    return cast(Function, dispatcher)


def kernel(function: Function) -> Function:
    """A compiled function. Numba's cache only watches the function's own file, so keep its helpers there."""
    return _compiled(function)


def summing_kernel(function: Function) -> Function:
    """A kernel whose sums may be reordered, so that it can use vector instructions."""
    return _compiled(function, fastmath={"contract", "reassoc", "nsz"})


def inlined(function: Function) -> Function:
    """A helper of a kernel."""
    return cast(Function, numba.njit(inline="always", **_OPTIONS)(function))
