"""The decay per step of a transfer matrix, from its leading eigenvalue λ.

1 − |λ| can be far below the rounding of 1, so the eigenvalue and the eigenvector are kept as λ − 1 and ℓ − 1. Their
real and imaginary parts then keep their own digits, as in differentiation by a complex step.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import identity
from scipy.sparse.linalg import ArpackError, LinearOperator, eigs, splu

from ...runtime.blas import one_thread
from .transfer import Transfer

_OFFSET = 0.01  # of the shift from 1, in units of the noise's relaxation per step
_WEAK = 0.1  # in the same units: an eigenvalue this near to 1 has no rival
_ITERATIONS = 16
_SETTLED = 1e-8
_RIVALS = 4
_MOST_DECAY = 5  # per step; what is left beyond this is lost in the solver's tolerance


class Decay(NamedTuple):
    """−ln|λ|, or nan if it was not found; the solver's error on it; and the elements of the factors."""

    value: float
    error: float
    fill: int


def _decay(shift: complex) -> float:
    return -math.log1p(max(2 * shift.real + abs(shift) ** 2, 1e-16 - 1)) / 2


def _near_one(step: Transfer, factors: Any, relaxation: float) -> tuple[float, float] | None:
    """Residual inverse iteration from ℓ = 1, or None if λ is too far from 1 for it."""
    future, weights = np.zeros_like(step.gain), np.ones_like(step.gain)
    for _ in range(2):
        weights = factors.solve(weights / weights.sum(), trans="T")
    last = change = math.inf
    for _ in range(_ITERATIONS):
        weights = factors.solve(weights / weights.sum(), trans="T")
        moved = step.gain + (step.matrix @ future - future)
        shift = complex((weights * moved).sum() / (weights * (1 + future)).sum())
        if not abs(shift) < _WEAK * relaxation:
            return None
        change, last = abs(_decay(shift) - last), _decay(shift)
        if change <= _SETTLED * last:
            break
        future += factors.solve(moved - shift * (1 + future))
    else:  # a slow iteration is further from its limit than its last change shows
        change *= _ITERATIONS
    return last, change


def _largest_nearby(factors: Any, offset: float, rivals: int) -> tuple[float, float]:
    """Arnoldi's method on the inverse: the largest of the eigenvalues that are nearest to 1."""
    inverse = LinearOperator(factors.shape, factors.solve, dtype=complex)
    start = np.ones(factors.shape[0], complex)
    try:
        found = eigs(inverse, rivals, v0=start, ncv=14, maxiter=12, tol=_SETTLED, return_eigenvectors=False)
    except ArpackError as failure:  # those that did converge need not be the nearest, so that one is sought alone
        nearest = _largest_nearby(factors, offset, 1) if rivals > 1 else (math.nan, math.inf)
        found = getattr(failure, "eigenvalues", ())
        if not any(_decay(offset - 1 / each) < nearest[0] for each in found):
            return nearest
    best = min((complex(offset - 1 / each) for each in found), key=_decay)
    return _decay(best), 10 * _SETTLED * abs(best) * math.exp(_decay(best)) + 1e-14


@one_thread()
def decay(step: Transfer, relaxation: float, informed: bool) -> Decay:
    """`relaxation` is the noise's, per step. With no unknown errors λ is real, so it is the eigenvalue nearest to 1."""
    offset = max(_OFFSET * relaxation, 1e-15)
    try:
        factors = splu(((1 + offset) * identity(len(step.gain), format="csr") - step.matrix).tocsc())
    except RuntimeError:  # exactly singular
        return Decay(math.nan, math.inf, 0)
    value, error = _near_one(step, factors, relaxation) or _largest_nearby(factors, offset, 1 if informed else _RIVALS)
    return Decay(value if value < _MOST_DECAY else math.nan, error, int(factors.nnz))
