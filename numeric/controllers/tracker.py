"""A controller that is a linear filter."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ..array_types import Reals


@dataclass(frozen=True, eq=False)
class Tracker:
    """A linear filter, whose state is a vector s that starts at zero.

    In each step it measures at `angle`·s + π/2. On the outcome y it adds `phase`·s + `phase_kick[y]` to its estimate of
    the data qubit's phase, and then sets s to `decay`∘s + `kick[y]`.

    Args:
        wait: how long the spectator probes.
        reset_time: how long it idles afterwards.
        decay: the share of each entry of s that outlasts a step, from −1 to 1.
        angle: the spectator's phase in a probe, for each entry.
        phase: the data qubit's phase in a step, likewise.
        kick: two vectors, for the outcomes 0 and 1.
        phase_kick: two numbers, likewise.

    Example:
        >>> from spectaq.numeric import Setup, Tracker, replay
        >>> loop = Tracker(0.01, 0, decay=[0.9], angle=[1], phase=[0.1], kick=[[0.5], [-0.5]], phase_kick=[0, 0])
        >>> replay(Setup(kappa=10, K=100, gamma_up=1, gamma_down=1), [0, 1], controller=loop).estimate
        [0.0, 0.05]
    """

    wait: float
    reset_time: float
    decay: "Reals"
    angle: "Reals"
    phase: "Reals"
    kick: "Reals"
    phase_kick: "Reals"

    description = "a tracker"

    @property
    def step(self) -> float:
        """The length of a step."""
        return self.wait + self.reset_time

    @property
    def response(self) -> float:
        """At most about this much of a shift of the spectator is taken for a shift of the data qubit."""
        kicked = zip(self.phase, self.angle, *self.kick, strict=True)
        ratios = [abs(phase / angle) if angle else math.inf for phase, angle, a, b in kicked if phase and a != b]
        return float(max([0, *ratios]) + abs(self.phase_kick[0] - self.phase_kick[1]) / 2) * self.wait / self.step
