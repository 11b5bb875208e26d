"""Gaussian noise whose spectrum is a power of the frequency."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar, Self

from flint import arb

from ....support.errors import InputError
from ...formulas.arithmetic import balls
from ...values.kinds import NUMBER, TIME
from .gaussian import Gaussian
from .source import Dephasing, Source

_PANEL = 2.5  # e-folds of the rate, for one Gauss–Legendre rule
_SIMULATED, _EXACT = 2, 12  # nodes in a panel. Two keep the spectrum within 1%, and twelve a decay to 1e-12


@dataclass(frozen=True)
class OneOverF(Source):
    """1/f noise of unit variance: Ornstein–Uhlenbeck processes of every rate γ, weighted by γ^(1 − exponent)·d ln γ.

    Args:
        kappa: the r.m.s. shift of the data qubit.
        K: the r.m.s. shift of the spectator.
        shortest_time: one over the greatest rate.
        longest_time: one over the least.
        exponent: between those rates, the spectrum falls as 1/f to this power. It lies between 0 and 2.

    Example:
        >>> from spectaq.numeric import OneOverF, Setup, free_time
        >>> round(free_time(Setup(noise=[OneOverF(kappa=1, K=30, shortest_time=1e-3, longest_time=1e3)])), 3)
        1.965
    """

    shortest_time: float
    longest_time: float
    exponent: float = 1.0

    kind = "1/f"
    measures: ClassVar = {"shortest_time": TIME, "longest_time": TIME, "exponent": NUMBER}
    continuous, amplitude, has_rate = True, 1.0, False

    def checked(self, where: Callable[[tuple[Any, ...]], str]) -> Self:
        if self.longest_time <= self.shortest_time:
            raise InputError(
                f"{where(('longest_time',))} = {self.longest_time:g}: "
                f"it must be longer than shortest_time, {self.shortest_time:g}"
            )
        if not 0 <= self.exponent <= 2:
            raise InputError(f"{where(('exponent',))} = {self.exponent:g}: it must lie between 0 and 2")
        return self

    def _modes(self, nodes: int) -> tuple[Gaussian, ...]:
        """By quadrature in ln γ."""
        span = math.log(self.longest_time / self.shortest_time)
        panels = math.ceil(span / _PANEL)
        with balls(64):
            rule = [tuple(map(float, arb.legendre_p_root(nodes, n, weight=True))) for n in range(nodes)]
        places = [((panel + (1 + x) / 2) * span / panels, weight) for panel in range(panels) for x, weight in rule]
        powers = [weight * math.exp((self.exponent - 1) * (place - span / 2)) for place, weight in places]
        sizes = (math.sqrt(power / math.fsum(powers)) for power in powers)
        times = (self.shortest_time * math.exp(place) for place, _ in places)
        return tuple(Gaussian(self.kappa * size, self.K * size, time) for size, time in zip(sizes, times, strict=True))

    def processes(self) -> tuple[Gaussian, ...]:
        return self._modes(_SIMULATED)

    def decays(self) -> list[Dephasing]:
        return [mode.decay() for mode in self._modes(_EXACT)] if self.kappa else []
