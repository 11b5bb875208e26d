"""A table before it has phases."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order

from ...model.levels import Reals


@dataclass(frozen=True, eq=False)
class Wiring:
    """`waits` are indices into the probes' waits, and `visits` is a guess at each state's share of the steps."""

    waits: Any
    angles: Reals
    next: Any
    visits: Reals

    def reachable(self) -> "Wiring":
        """Without the states that the first never leads to."""
        count = len(self.waits)
        moves = csr_array((np.ones(2 * count), (np.arange(count).repeat(2), self.next.ravel())), shape=(count, count))
        kept, number = breadth_first_order(moves, 0, return_predecessors=False), np.zeros(count, int)
        number[kept] = np.arange(len(kept))
        visits = self.visits[kept] + 1e-12
        return Wiring(self.waits[kept], self.angles[kept], number[self.next[kept]], visits / visits.sum())
