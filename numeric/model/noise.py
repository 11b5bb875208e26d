"""All the noise that acts on the qubits."""

import math
from collections.abc import Iterable, Sequence
from functools import reduce
from typing import TYPE_CHECKING

from .sources import Chain, Cut, Gaussian, Source
from .sources.source import Dephasing

if TYPE_CHECKING:
    from .levels import Levels

MAX_LEVELS = 256  # joint ones, for the engines that need levels


class Noise:
    """Independent `processes`, whose phases add: the `chains`, which jump, and the `gaussians`, which drift."""

    def __init__(self, sources: Iterable[Source]) -> None:
        self.sources = list(sources)
        self.processes = [process for source in self.sources for process in source.processes()]
        self.chains = [each for each in self.processes if isinstance(each, Chain)]
        self.gaussians = [each for each in self.processes if isinstance(each, Gaussian)]

    @property
    def relaxation_rate(self) -> float:
        """The slowest rate at which any part forgets its past."""
        return min(process.relaxation_rate for process in self.processes)

    @property
    def room(self) -> int:
        """How many levels each Gaussian process may have, within the limit on joint levels."""
        left = MAX_LEVELS / math.prod(chain.level_count for chain in self.chains)
        return int(left ** (1 / max(1, len(self.gaussians))) + 1e-9)

    def parts(self, cuts: Sequence[Cut] = ()) -> list["Levels"]:
        """Each process as a chain. `cuts` are for the Gaussian ones in turn."""
        left = iter(cuts)
        return [process.as_levels(next(left) if process.continuous else None) for process in self.processes]

    def levels(self, cuts: Sequence[Cut] = ()) -> "Levels":
        """All of them as one chain."""
        from .levels import joined

        return reduce(joined, self.parts(cuts))

    def by_source(self) -> list[list[float]]:
        """[process, source]: what a unit of each process adds to the value of each source."""
        sizes = [
            (n, each.size / (source.size or 1)) for n, source in enumerate(self.sources) for each in source.processes()
        ]
        return [[size * (n == column) for column in range(len(self.sources))] for n, size in sizes]

    def decays(self) -> list[Dephasing]:
        """What each source does to a data qubit on its own. Their exponents add."""
        return [decay for source in self.sources for decay in source.decays()]

    def free_rate(self) -> float:
        """The long-time rate of a data qubit that is left alone."""
        return math.fsum(decay.free_rate() for decay in self.decays())
