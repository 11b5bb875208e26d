"""Ornstein–Uhlenbeck noise."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

from flint import arb

from ...formulas.arithmetic import balls
from ...values.kinds import TIME
from .source import Cut, Process

if TYPE_CHECKING:
    from ..levels import Levels

_BITS = 4096  # the closed form cancels the square of a ratio of two doubles at most
_TRACKABLE = 0.08  # radians, r.m.s.; at about twice this, slips set the error of a sampled rate


def _exp_tail(x: float, order: int) -> float:
    """The series of exp(−x) from this power on, without cancellation."""
    if x > 1:
        return math.exp(-x) - sum((-x) ** n / math.factorial(n) for n in range(order))
    total, term = 0.0, (-x) ** order / math.factorial(order)
    while total + term != total:
        order += 1
        total, term = total + term, -term * x / order
    return total


@dataclass(frozen=True)
class GaussianDecay:
    """Ornstein–Uhlenbeck noise in closed form: the phase is Gaussian, so −ln C is half its variance."""

    kappa: float
    correlation_time: float

    def echo_coefficient(self) -> float:
        return self.kappa**2 / (12 * self.correlation_time)

    def free_rate(self) -> float:
        return self.kappa**2 * self.correlation_time

    def free_exponent(self, time: float) -> float:
        return _exp_tail(time / self.correlation_time, 2) * self.correlation_time * self.free_rate()

    def echo_exponent(self, time: float) -> float:
        span = time / self.correlation_time
        if span > 2:
            shape = span - 3 + 4 * math.exp(-span / 2) - math.exp(-span)
        else:
            shape = 4 * _exp_tail(span / 2, 3) - _exp_tail(span, 3)
        return shape * self.correlation_time * self.free_rate()

    def echo_rate(self, interval: float) -> float:
        with balls(_BITS):
            half = arb(interval) / self.correlation_time / 2
            return float((1 - half.tanh() / half) * self.free_rate())


@dataclass(frozen=True)
class Gaussian(Process):
    """Ornstein–Uhlenbeck noise of unit variance.

    Args:
        kappa: the r.m.s. shift of the data qubit.
        K: the r.m.s. shift of the spectator.
        correlation_time: the time in which the noise's correlation falls by e.

    Example:
        >>> from spectaq.numeric import Gaussian, Setup, uncontrolled_rate
        >>> uncontrolled_rate(Setup(noise=[Gaussian(kappa=0.5, K=10, correlation_time=2)]))
        0.5
    """

    correlation_time: float

    kind = "gaussian"
    measures: ClassVar = {"correlation_time": TIME}
    continuous, amplitude, level_count = True, 1.0, 16

    @property
    def relaxation_rate(self) -> float:
        return 1 / self.correlation_time

    jump_rate = relaxation_rate

    def as_levels(self, cut: Cut | None = None) -> "Levels":
        import numpy as np

        from ..levels import Levels

        count, reach, rarest = cut or Cut()
        ups = np.arange(count, -1, -1)
        ups = ups[abs(2 * ups - count) <= reach * math.sqrt(count)]
        commonest = math.comb(count, count // 2)
        chances = np.array([math.comb(count, up) / commonest for up in ups.tolist()])
        ups, chances = ups[chances > rarest], chances[chances > rarest]
        rates = (np.diag(ups[:-1], 1) + np.diag(count - ups[1:], -1)) / (2 * self.correlation_time)
        values = (2 * ups - count) / math.sqrt(count)
        return Levels.of(rates, self.kappa * values, self.K * values, chances / chances.sum())

    def decay(self) -> GaussianDecay:
        return GaussianDecay(self.kappa, self.correlation_time)


def trackable_wait(sources: list[Gaussian]) -> float:
    """The longest wait over which such noise is followed without the phase slipping; infinite if there is none.

    Given its value at the start, it spreads the phase by a variance of 2K²τ³/3τ_c. Faster noise cannot be followed.
    """
    slow = [each for each in sources if abs(each.K) * each.correlation_time > 1]
    spread = sum(each.K**2 / each.correlation_time for each in slow)
    return math.cbrt(1.5 * _TRACKABLE**2 / spread) if spread else math.inf
