"""What the data qubit feels of each source. The sources are independent, so their exponents add."""

from dataclasses import dataclass, replace

from flint import arb

from ..formulas.arithmetic import balls
from ..model.decay import Decay, decay_under
from ..model.levels import levels_of
from ..model.setup import Setup
from ..model.sources import Gaussian

_BITS = 4096  # the closed forms cancel the square of a ratio of two doubles at most


@dataclass(frozen=True)
class GaussianDecay:
    """Ornstein–Uhlenbeck noise in closed form: the phase is Gaussian, so −ln C is half its variance."""

    kappa: float
    memory: float

    def echo_coefficient(self) -> float:
        """The echo rate over the interval squared, as that goes to zero."""
        return self.kappa**2 / (12 * self.memory)

    def free_rate(self) -> float:
        """The long-time rate without pulses."""
        return self.kappa**2 * self.memory

    def free_exponent(self, time: float) -> float:
        """−ln C after this time."""
        with balls(_BITS):
            span = arb(time) / self.memory
            return float((span + (-span).expm1()) * self.memory * self.free_rate())

    def echo_rate(self, interval: float) -> float:
        """The long-time rate with pulses."""
        with balls(_BITS):
            half = arb(interval) / self.memory / 2
            return float((1 - half.tanh() / half) * self.free_rate())


def decays(setup: Setup) -> list[Decay | GaussianDecay]:
    """One for each source that dephases the data qubit, at its true sensitivity."""
    first, *others = setup.sources
    found = (
        GaussianDecay(source.kappa, source.correlation_time)
        if isinstance(source, Gaussian)
        else decay_under(levels_of(source, resolution=2))
        for source in (replace(first, kappa=first.kappa + setup.values["kappa_error"]), *others)
    )
    return [decay for decay in found if decay is not None]
