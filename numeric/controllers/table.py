"""A controller as a table of states."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True, eq=False)
class Table:
    """In a state: probe for `wait`, measure at `angle`, and idle for `reset_time`.

    On the outcome y, add `phase[state, y]` to the estimate and go to `next[state, y]`.
    """

    angle: NDArray[np.float64]
    wait: NDArray[np.float64]
    reset_time: NDArray[np.float64]
    next: NDArray[np.int64]
    phase: NDArray[np.float64]
    start: int = 0

    def __len__(self) -> int:
        return len(self.angle)
