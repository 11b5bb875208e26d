"""The decay of a data qubit under one Markov chain: left alone, and under echo pulses.

Each result is a tiny difference from a steady state. Small chains get the bits that this costs. For large ones that
is too slow, so they are put in a basis in which the difference itself is computed, in doubles. That loses a digit
for each power of ten between the fastest rate and the slowest relaxation, so a stiff chain gets the bits too.
"""

import math
from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from flint import acb, acb_mat, arb

from ...support.errors import InputError
from ..array_types import Complexes
from ..formulas.arithmetic import balls
from .levels import Levels

# The cost in balls grows as the cube of the levels: up to so many, a chain of this stiffness or more is worth it.
_IN_BALLS = {10: 0.0, 24: 1e4, 64: 1e7}
_STIFFEST = 1e8  # for doubles, which then keep about six digits
_TAYLOR_TERMS = 13  # enough for a double at a norm of 1/4
_WELL_APART = 1e-3  # an eigenvalue this far below the next is refined; each pass then gains three digits or more
_SHORT = 3e-8  # rate × interval, below which the leading order errs less than doubles do


class Decay(ABC):
    """Only the levels that the steady state visits take part."""

    def __init__(self, levels: Levels) -> None:
        kept = levels.stationary > 0
        self.flips = levels.generator[np.ix_(kept, kept)].copy()
        np.fill_diagonal(self.flips, 0)
        self.shifts, self.steady = levels.data[kept], levels.stationary[kept]
        self.spread, self.fastest = float(np.ptp(self.shifts)), float(self.flips.sum(axis=0).max())

    def echo_coefficient(self) -> float:
        """The echo rate over the interval squared, as that goes to zero."""
        return float((self.flips * self.steady * np.subtract.outer(self.shifts, self.shifts) ** 2).sum() / 24)

    @abstractmethod
    def free_rate(self) -> float:
        """Minus the real part of the slowest eigenvalue."""

    @abstractmethod
    def free_exponent(self, time: float) -> float:
        """−ln C after this time, from the steady state."""

    @abstractmethod
    def echo_exponent(self, time: float) -> float:
        """The same with one π pulse halfway, which conjugates the second half's map."""

    @abstractmethod
    def echo_rate(self, interval: float) -> float:
        """From the largest eigenvalue of H(κ)·H(−κ)."""


class InBalls(Decay):
    """The definitions as they stand, at a precision that follows the spread of the scales."""

    def _bits(self, time: float) -> int:
        scales = np.log2([self.spread, *self.flips[self.flips > 0]]) + math.log2(time)
        return 160 + 4 * math.ceil(max(scales.max(), 0) - min(scales.min(), 0) - math.log2(self.steady.min()))

    def _generator(self) -> Any:
        matrix = acb_mat(self.flips.tolist())
        for level, shift in enumerate(self.shifts.tolist()):
            leaving = sum(map(arb, self.flips[:, level].tolist()))
            matrix[level, level] = acb(-leaving, arb(shift) - float(self.shifts[0]))
        return matrix

    def free_rate(self) -> float:
        with balls(self._bits(1 / self.fastest)):
            return float(-max(value.real.mid() for value in self._generator().eig(algorithm="approx")))

    def _exponent(self, whole_map: Any) -> float:
        start = acb_mat([[chance] for chance in self.steady.tolist()])
        return float(-abs(acb(sum((whole_map * start).entries()) / sum(start.entries()))).mid().log())

    def free_exponent(self, time: float) -> float:
        with balls(self._bits(time)):
            return self._exponent((self._generator() * time).exp())

    def echo_exponent(self, time: float) -> float:
        with balls(self._bits(time)):
            half = (self._generator() * (time / 2)).exp()
            return self._exponent(half.conjugate() * half)

    def echo_rate(self, interval: float) -> float:
        with balls(self._bits(interval)):
            half = (self._generator() * interval).exp().mid()
            cycle = half * half.conjugate()
            size = max(abs(entry).mid() for entry in cycle.entries())
            largest = max(abs(value).mid() for value in (cycle / size).mid().eig(algorithm="approx"))
            return float(-(largest * size).log() / (2 * interval))


def matrix_expm1(matrix: Complexes) -> Complexes:
    """exp(matrix) − 1, without ever adding the 1."""
    halvings = max(0, math.frexp(4 * np.abs(matrix).sum(axis=0).max())[1])
    result = small = matrix * 0.5**halvings
    for order in range(_TAYLOR_TERMS, 1, -1):
        result = small + small @ result / order
    for _ in range(halvings):
        result = 2 * result + result @ result
    return result


def turned(levels: Levels, time: float) -> Complexes:
    """The mean of e^{iφ} − 1 after this time, from each level. An added row gathers it, so the jumps never cancel."""
    matrix: Any = np.zeros((len(levels) + 1,) * 2, complex)
    matrix[:-1, :-1], matrix[-1, :-1] = levels.generator + 1j * np.diag(levels.data), 1j * levels.data
    return matrix_expm1(matrix * time)[-1, :-1]


def _refined(matrix: Complexes, values: Complexes, chosen: int) -> complex:
    """An eigenvalue near zero belongs to the steady state, and its Schur complement gives it in full."""
    value = values[chosen]
    if abs(value) < _WELL_APART * np.abs(np.delete(values, chosen)).min():
        value = 0j
        for _ in range(6):
            rest = matrix[1:, 1:] - value * np.eye(len(matrix) - 1)
            value = matrix[0, 0] - matrix[0, 1:] @ np.linalg.solve(rest, matrix[1:, 0])
    return complex(value)


def _log_modulus(change: complex) -> float:
    """ln|1 + change|."""
    square = 2 * change.real + abs(change) ** 2
    return math.log1p(square) / 2 if square > -1 else -math.inf


class InDoubles(Decay):
    """The first basis vector is the steady state, and the others carry no probability."""

    def __init__(self, levels: Levels) -> None:
        super().__init__(levels)
        basis = np.eye(len(self.steady))
        basis[0], basis[:, 0] = -1, self.steady
        inverse = np.eye(len(self.steady)) - self.steady[:, None]
        inverse[0] = 1
        still = inverse @ (self.flips - np.diag(self.flips.sum(axis=0))) @ basis
        shifts = self.shifts - self.shifts[0]
        turning = inverse * (shifts - shifts @ self.steady) @ basis
        still[0] = still[:, 0] = turning[0, 0] = 0
        self.generator: Complexes = still + 1j * turning

    def free_rate(self) -> float:
        from scipy.linalg import eigvals

        values = eigvals(self.generator)
        return -_refined(self.generator, values, int(values.real.argmax())).real

    def free_exponent(self, time: float) -> float:
        return -_log_modulus(matrix_expm1(self.generator * time)[0, 0])

    def echo_exponent(self, time: float) -> float:
        half = matrix_expm1(self.generator * time / 2)
        return -_log_modulus(2 * half[0, 0].real + half[0].conj() @ half[:, 0])

    def echo_rate(self, interval: float) -> float:
        from scipy.linalg import eigvals, expm

        if self.fastest * interval < _SHORT and (self.spread * interval) ** 2 < _SHORT:
            return self.echo_coefficient() * interval**2
        half = matrix_expm1(self.generator * interval)
        cycle = 2 * half.real + half @ half.conj()
        values = eigvals(cycle)
        growth = 2 * values.real + np.abs(values) ** 2
        if growth.max() > -0.5:
            return -_log_modulus(_refined(cycle, values, int(growth.argmax()))) / (2 * interval)
        free = self.free_rate()  # taken out, or a long interval would underflow
        half = expm((self.generator + free * np.eye(len(cycle))) * interval)
        return free - math.log(np.abs(eigvals(half @ half.conj())).max()) / (2 * interval)


def decay_under(levels: Levels) -> Decay | None:
    """None if the data qubit's shift never changes."""
    decay = InBalls(levels)
    if not decay.spread:
        return None
    stiffness = max(decay.fastest, decay.spread) / levels.relaxation_rate
    if any(len(levels) <= most and stiffness >= least for most, least in _IN_BALLS.items()):
        return decay
    if stiffness > _STIFFEST:
        raise InputError(
            f"noise: a chain of {len(levels)} levels is too stiff: its fastest rate or shift is {stiffness:.1g} times "
            f"its slowest relaxation, and above {max(_IN_BALLS)} levels the limit is {_STIFFEST:g}; "
            "merge the levels that exchange fastest"
        )
    return InDoubles(levels)
