"""What every kind of noise has in common. NumPy loads only when levels or a decay are asked for."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, Protocol, Self

from ...values.kinds import KINDS, RATE, SENSITIVITY, TIME

if TYPE_CHECKING:
    from ..levels import Levels


class Cut(NamedTuple):
    """How continuous noise is cut into levels: as a sum of equal fluctuators, without the far tails."""

    fluctuators: int = 64
    reach: float = math.inf  # in standard deviations
    rarest: float = 0.0  # the least chance of a level, over that of the commonest


@dataclass(frozen=True)
class Source(ABC):
    """A source of noise z(t), which shifts the data qubit by `kappa`·z and the spectator by `K`·z.

    Either may be zero or negative. A user may give any value as text or with a unit. A `Setup` reads them, and holds
    sources whose values are floats.
    """

    kappa: float
    K: float

    kind: ClassVar[str]  # its name in a device file
    measures: ClassVar[dict[str, str]]  # what each of its further fields measures, which decides its units
    has_rate: ClassVar[bool] = True  # whether a long-time rate under it means anything

    def __init_subclass__(cls) -> None:
        for key, measure in vars(cls).get("measures", {}).items():
            if KINDS.setdefault(key, measure) != measure:
                raise TypeError(f"{cls.__name__}.{key} is a {measure}, and elsewhere a {KINDS[key]}; rename it")

    @abstractmethod
    def processes(self) -> tuple["Process", ...]:
        """The independent Markov chains and Gaussian processes whose sum it is. The engines see only these."""

    def checked(self, where: Callable[[tuple[Any, ...]], str]) -> Self:
        """The source once its numbers are read, or an `InputError` if they clash. `where` names a number."""
        return self

    def steady(self) -> Self:
        """The source without what plays no part in its steady state."""
        return self

    def averaged(self) -> Self:
        """With levels that mix faster than the spectator can tell them apart taken as their mean. For designs only."""
        return self

    def as_json(self) -> dict[str, Any]:
        """Its table in a device file."""
        return {"kind": self.kind, **vars(self)}

    def frequencies(self) -> dict[str, float]:
        """Each frequency or rate that it sets, by a name for a message."""
        times = {f"{key}⁻¹": 1 / value for key, value in vars(self).items() if KINDS[key] == TIME}
        sizes = {key: abs(value) for key, value in vars(self).items() if KINDS[key] in (SENSITIVITY, RATE)}
        return {key: size for key, size in sizes.items() if size} | times

    def decays(self) -> list["Dephasing"]:
        """What it does to a data qubit without a spectator, in parts whose exponents add."""
        return [decay for process in self.processes() if process.kappa and (decay := process.decay()) is not None]

    @property
    def continuous(self) -> bool:
        """Whether it drifts, so that levels only approximate it."""
        return any(process.continuous for process in self.processes())

    @property
    def amplitude(self) -> float:
        """Half the distance between the outermost levels, or the r.m.s. value of continuous noise."""
        return max(each.size / (self.size or 1) * each.amplitude for each in self.processes())

    @property
    def size(self) -> float:
        """Both sensitivities as one positive number."""
        return math.hypot(self.kappa, self.K)


class Process(Source):
    """A source that engines can run as it is."""

    def processes(self) -> tuple["Process", ...]:
        return (self,)

    @property
    @abstractmethod
    def level_count(self) -> int:
        """Its levels; for continuous noise, the fewest that are of use."""

    @property
    @abstractmethod
    def relaxation_rate(self) -> float:
        """The slowest rate at which it forgets its past."""

    @property
    @abstractmethod
    def jump_rate(self) -> float:
        """How often it changes by as much as its own size."""

    @abstractmethod
    def as_levels(self, cut: Cut | None = None) -> "Levels":
        """It as a Markov chain."""

    @abstractmethod
    def decay(self) -> "Dephasing | None":
        """What it does to a data qubit without a spectator; None if nothing."""


class Dephasing(Protocol):
    """The decay of a data qubit under one process."""

    def free_rate(self) -> float:
        """The long-time rate without pulses."""

    def free_exponent(self, time: float) -> float:
        """−ln C after this time, from the steady state."""

    def echo_exponent(self, time: float) -> float:
        """The same with one ideal π pulse halfway."""

    def echo_rate(self, interval: float) -> float:
        """The long-time rate under ideal π pulses `interval` apart."""

    def echo_coefficient(self) -> float:
        """The echo rate over the interval squared, as that goes to zero."""
