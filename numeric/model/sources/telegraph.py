"""Random telegraph noise."""

from dataclasses import dataclass
from typing import ClassVar

from ...values.kinds import RATE
from .chain import Chain
from .source import Source


@dataclass(frozen=True)
class Telegraph(Source):
    """A fluctuator, whose value flips between +1 and −1.

    Args:
        kappa: the data qubit's sensitivity.
        K: the spectator's sensitivity.
        gamma_up: the rate of flips from −1 to +1.
        gamma_down: the rate of flips from +1 to −1.

    Example:
        >>> from spectaq.numeric import Setup, Telegraph
        >>> Setup(noise=[Telegraph(kappa=0.2, K=100, gamma_up=1, gamma_down=3)]).sensitivity
        100.0
    """

    gamma_up: float
    gamma_down: float

    kind = "telegraph"
    measures: ClassVar = {"gamma_up": RATE, "gamma_down": RATE}

    def processes(self) -> tuple[Chain]:
        return (Chain(self.kappa, self.K, (1.0, -1.0), ((0.0, self.gamma_down), (self.gamma_up, 0.0))),)
