"""A controller as a table of states."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ..array_types import Indices, Reals


@dataclass(frozen=True, eq=False)
class Table:
    """A controller with finitely many states, as arrays with a row for each.

    Args:
        angle: the angle at which the spectator is measured.
        wait: how long it probes before that.
        reset_time: how long it idles afterwards.
        next: `next[state, y]` is the state that follows the outcome y.
        phase: `phase[state, y]` is what that outcome adds to the estimate of the data qubit's phase.
        start: the first state.

    Example:
        >>> from spectaq.numeric import Setup, Table, rate
        >>> idle = Table(angle=[1.5], wait=[0.015], reset_time=[0], next=[[0, 0]], phase=[[0, 0]])
        >>> round(rate(Setup(kappa=0.2, K=100, gamma_up=1, gamma_down=1), controller=idle).rate, 6)
        0.020204
    """

    angle: "Reals"
    wait: "Reals"
    reset_time: "Reals"
    next: "Indices"
    phase: "Reals"
    start: int = 0

    description = "a controller table"

    def __len__(self) -> int:
        return len(self.angle)
