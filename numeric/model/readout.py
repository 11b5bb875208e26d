"""How the spectator is read."""

from typing import Any, NamedTuple


class Readout(NamedTuple):
    """A null is reported as a click with the chance `false_click`, and a click as a null with `missed_click`.

    While the spectator probes, `dephasing` shrinks its contrast. A `wait` may be an array.
    """

    false_click: float = 0.0
    missed_click: float = 0.0
    dephasing: float = 0.0

    @property
    def mean_error(self) -> float:
        """The mean of the two errors."""
        return (self.false_click + self.missed_click) / 2

    @property
    def skew(self) -> float:
        """What the difference of the two errors adds to the chance of a click."""
        return (self.false_click - self.missed_click) / 2

    @property
    def blind(self) -> bool:
        """Whether the outcomes are pure chance, so that no protocol can gain anything."""
        return self.mean_error == 0.5

    def contrast(self, wait: Any) -> Any:
        """How much likelier a click is when the spectator points against the measured direction than along it."""
        import numpy as np

        return (1 - 2 * self.mean_error) * np.exp(-self.dephasing * wait)

    def floors(self, wait: Any) -> Any:
        """The least chances of a null and of a click, along a new first axis. Born's rule adds `contrast` times its."""
        import numpy as np

        faded = (0.5 - self.mean_error) * -np.expm1(-self.dephasing * wait)
        return np.array([self.missed_click + faded, self.false_click + faded])

    def blurred(self, lost: float) -> "Readout":
        """After it loses a further share of its contrast."""
        added = (0.5 - self.mean_error) * lost
        return Readout(self.false_click + added, self.missed_click + added, self.dephasing)
