"""What engines return, in the problem's own units and without `data_dephasing`."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ..values.uncertain import OWN_PART


class MissedTolerance(str):
    """The kind of warning which says only that `rtol` was not reached. The stated error still holds."""

    @classmethod
    def of(cls, rtol: float, where: str, reached: float) -> "MissedTolerance":
        """With the relative error that was reached."""
        return cls(f"rtol = {rtol:g} was not reached {where}. The relative error is {reached:.2g}, {OWN_PART}.")


def unless_only_tolerance(warnings: Iterable[str]) -> tuple[str, ...]:
    """The other kinds, for a caller to whom the error reached is enough."""
    return tuple(warning for warning in warnings if not isinstance(warning, MissedTolerance))


@dataclass(frozen=True)
class Estimate:
    """A rate and its absolute error. `method` is set by an engine that chose another."""

    rate: float
    error: float
    warnings: tuple[str, ...] = ()
    details: dict[str, Any] = field(default_factory=dict)
    method: str | None = None


class Curve(NamedTuple):
    """The mean time, and 1 − C, at the start and after each step."""

    time: list[float]
    decoherence: list[float]
    warnings: Sequence[str] = ()
    error: list[float] | None = None  # standard errors, if it was sampled


class Point(NamedTuple):
    """−ln C at one time of a run in lock, and its error. `slip_rate` counts the slips of the phase that were seen."""

    exponent: float
    error: float
    slip_rate: float = 0.0

    @property
    def decoherence(self) -> tuple[float, float]:
        """1 − C, and its error."""
        return -math.expm1(-self.exponent), min(1.0, self.error * math.exp(-self.exponent))


class Replayed(NamedTuple):
    """After each step of a given record: the controller's guess and phase, and the mean of 1 − cos(phase left)."""

    time: list[float]
    sign: list[int]
    estimate: list[float]
    decoherence: list[float]


class Simulated(NamedTuple):
    """Arrays by step: the noise at its end, the outcome, and the true phase gained in it."""

    noise: Any
    outcomes: Any
    phase: Any
