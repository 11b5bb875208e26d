"""The slowest modes that carry some of the coherence, by Arnoldi's method.

A table can have slower modes that carry none: a counter that corrects nothing still knows the phase. So the Krylov
space grows from the constant function, whose mean after n steps is the coherence, and is never restarted. Its norm is
the steady state's, in which a step can only shrink a function. A power of the step separates slow modes from fast.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

_DIMENSION = 60
_POWERS = (1, 5, 23, 101, 401, 1601, 6421)  # primes, so that modes of different frequencies stay apart
_MOST_WORK, _OVERHEAD = 1.5e9, 4_000  # in elements multiplied; the same for calling a product
_ROUNDING = 1e-15
_FAINT = 1e-9  # a mode whose share of the constant function is smaller could be made of rounding
_SETTLED = 1e-6


class RitzMode(NamedTuple):
    """`decay` is −ln|λ| per step. `share` is the size of the mode's part of the constant function."""

    decay: float
    error: float
    share: float
    vector: Any


def _ritz_modes(step: Callable[[Any], Any], power: int, weights: Any) -> list[RitzMode]:
    """From the slowest on, without the faint ones."""
    most = min(_DIMENSION, len(weights))
    basis, projected = np.ones((most + 1, len(weights)), complex), np.zeros((most + 1, most), complex)
    for size in range(1, most + 1):
        vector = basis[size - 1]
        for _ in range(power):
            vector = step(vector)
        for _ in range(2):
            overlaps = (basis[:size] @ (weights * vector.conj())).conj()
            vector = vector - overlaps @ basis[:size]
            projected[:size, size - 1] += overlaps
        rest = projected[size, size - 1] = math.sqrt(weights @ abs(vector) ** 2)
        if rest <= _ROUNDING * power:
            break
        basis[size] = vector / rest
    values, right = np.linalg.eig(projected[:size, :size])
    left, decays = np.linalg.inv(right), -np.log(abs(values) + 1e-300)
    errors = (rest * abs(right[-1]) + _ROUNDING * power * np.linalg.norm(left, axis=1)) / abs(values)
    kept = [n for n in np.argsort(decays) if abs(left[n, 0]) > _FAINT]
    # An eigenvalue that is small and uncertain may be as large as its residual, and no larger.
    return [
        RitzMode(decays[n] / power, math.log1p(errors[n]) / power, abs(left[n, 0]), right[:, n] @ basis[:size])
        for n in kept
        if values[n]
    ]


def slowest_modes(matrix: Any, steady: Any, period: int, tick: Callable[[], None]) -> tuple[list[RitzMode], bool]:
    """The modes of `matrix` from the slowest on, and whether the first has settled with no rival left unresolved."""
    modes, decay = list[RitzMode](), 0.0
    for power in (period * each for each in _POWERS):
        if modes and power * _DIMENSION * (matrix.nnz + _OVERHEAD) > _MOST_WORK:
            break
        tick()
        scaled = matrix * math.exp(decay)  # or its powers would underflow
        modes = [mode._replace(decay=mode.decay + decay) for mode in _ritz_modes(scaled.dot, power, steady + 1e-30)]
        if not modes:
            break
        decay = modes[0].decay
        rivals = [mode for mode in modes if mode.decay - 3 * mode.error <= decay]
        if all(mode.error <= _SETTLED * abs(decay) + 100 * _ROUNDING for mode in rivals):
            return modes, True
    return modes, False
