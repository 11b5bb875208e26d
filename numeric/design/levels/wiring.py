"""A table before it has phases."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse.csgraph import breadth_first_order

from ...array_types import Reals
from ...controllers.steady import graph_of


@dataclass(frozen=True, eq=False)
class Wiring:
    """`waits` are indices into the probes' waits, and `visits` is a guess at each state's share of the steps."""

    waits: Any
    angles: Reals
    next: Any
    visits: Reals

    def reachable(self) -> "Wiring":
        """Without the states that the first never leads to."""
        count, moves = len(self.waits), graph_of(self.next)
        kept, number = breadth_first_order(moves, 0, return_predecessors=False), np.zeros(count, int)
        number[kept] = np.arange(len(kept))
        visits = self.visits[kept] + 1e-12
        return Wiring(self.waits[kept], self.angles[kept], number[self.next[kept]], visits / visits.sum())
