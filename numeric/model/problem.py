"""What every engine is given."""

from dataclasses import replace
from functools import cached_property
from typing import Any

from .noise import MAX_LEVELS, Noise
from .readout import Readout
from .setup import UNKNOWN_ERRORS, Setup
from .sources import Gaussian


class Problem:
    """A setup as the controller believes it to be, and as it truly is. No engine counts `data_dephasing`.

    Where the noise is `one_fluctuator`, however it was given, `setup` and `values` have it as the flat one, and `exact`
    gives every value as a ball.
    """

    def __init__(self, setup: Setup) -> None:
        flat = setup.two_level
        self.one_fluctuator, self.setup = flat is not None, flat or setup
        self.values, self.exact = self.setup.values, self.setup.exact
        self.step, self.true_step = self.setup.step, self.setup.true_step
        self.readout = Readout(*setup.clicks, self.values["dephasing"])

    @cached_property
    def believed(self) -> Noise:
        """The noise that the controller expects."""
        return Noise(self.setup.sources)

    @cached_property
    def true(self) -> Noise:
        """The noise with `kappa_error`, which belongs to the flat fluctuator."""
        first, *others = self.setup.sources
        return Noise([replace(first, kappa=first.kappa + self.values["kappa_error"]), *others])

    @property
    def informed(self) -> bool:
        """Whether there is no error that the controller does not know."""
        return not any(self.values[name] for name in UNKNOWN_ERRORS)

    def true_angle(self, angle: Any) -> Any:
        """Where a measurement meant for `angle` falls: the error adds to its size."""
        return angle + (1 - 2 * (angle < 0)) * self.values["angle_error"]

    def true_wait(self, wait: Any) -> Any:
        """How long a probe meant to last `wait` does."""
        return wait + self.values["wait_error"]

    def true_steps(self, wait: Any, reset_time: Any) -> Any:
        """How long steps with these times last."""
        return self.true_wait(wait) + reset_time

    def excess_levels(self) -> str | None:
        """Why the sources cannot be joined into one chain, if they cannot."""
        count, first = 1, 1 if self.setup.kappa is None else 0
        for number, source in enumerate(self.setup.sources, first):
            for process in source.processes() if source.K else ():
                if (count := count * process.level_count) > MAX_LEVELS and not source.has_rate:
                    return (
                        f"noise.{number} is {source.kind} noise, which has too many time scales; a tracker takes it: "
                        "use `budget`, or `controller --policy tracker`"
                    )
                if count > MAX_LEVELS:
                    return (
                        f"noise.{number} brings the joint levels to {count:,}, and the limit is {MAX_LEVELS:,}; the "
                        f"counts multiply: 2 for a fluctuator, {Gaussian.level_count} for Gaussian noise"
                    )
        return None
