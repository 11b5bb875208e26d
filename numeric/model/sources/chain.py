"""Noise that jumps among several levels, and what makes its rates a Markov chain with one steady state."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, ClassVar, Self

from ....support.errors import InputError
from ...values.kinds import LEVEL, RATE
from .source import Cut, Dephasing, Process

if TYPE_CHECKING:
    from ..levels import Levels


def _closed_sets(rates: Sequence[Sequence[float]]) -> list[list[int]]:
    """The smallest sets of levels that the chain never leaves, by Warshall's closure on rows of bits."""
    count = len(rates)
    reach = [sum(1 << j for j, rate in enumerate(row) if rate or i == j) for i, row in enumerate(rates)]
    for via in range(count):
        reach = [bits | reach[via] if bits >> via & 1 else bits for bits in reach]
    sets = {bits: [level for level in range(count) if bits >> level & 1] for bits in reach}
    return [levels for bits, levels in sets.items() if all(reach[level] == bits for level in levels)]


def _listed(levels: Sequence[int]) -> str:
    numbers = ", ".join(str(level + 1) for level in levels[:6]) + (", …" if len(levels) > 6 else "")
    return f"rows {numbers}" if len(levels) > 1 else f"row {numbers}"


@dataclass(frozen=True)
class Chain(Process):
    """A Markov chain.

    Args:
        kappa: the data qubit's shift at the level 1.
        K: the spectator's shift at the level 1.
        levels: the values among which the noise jumps.
        rates: `rates[i][j]` leads from level i to level j. The diagonal is 0, or minus the sum of the rest of its row.
            It may be a NumPy array, a SciPy sparse matrix, or a pandas or xarray table, which goes by its labels.

    Example:
        >>> from spectaq.numeric import Chain, Setup
        >>> chain = Chain(kappa=0.2, K=40, levels=[1, 0, -2], rates=[[0, 1, 0], [1, 0, 1], [0, 2, 0]])
        >>> Setup(noise=[chain]).sensitivity
        60.0
    """

    levels: Sequence[float]
    rates: Sequence[Sequence[float]]

    kind = "chain"
    measures: ClassVar = {"levels": LEVEL, "rates": RATE}
    continuous = False

    def checked(self, where: Callable[[tuple[Any, ...]], str]) -> Self:
        label = where(("rates",))
        kept, *others = _closed_sets(self.rates)
        if others:
            raise InputError(
                f"{label}: the chain has no single steady state, since no rate leads out of {_listed(kept)}, "
                f"and none out of {_listed(others[0])}; join them by a rate"
            )
        if len({self.levels[level] for level in kept}) == 1:
            raise InputError(
                f"{label}: the steady state has no noise, since the chain stays at the level {self.levels[kept[0]]:g} "
                f"({_listed(kept)}); it must move between two different levels"
            )
        return self

    def steady(self) -> Self:
        kept = _closed_sets(self.rates)[0]
        rates = tuple(tuple(self.rates[i][j] for j in kept) for i in kept)
        return replace(self, levels=tuple(self.levels[level] for level in kept), rates=rates)

    def averaged(self) -> Self:
        import numpy as np

        rates = np.array(self.rates, float)
        groups = _closed_sets((np.maximum(rates, rates.T) > 2 * abs(self.K) * self.amplitude).tolist())
        members = np.array([[level in group for level in range(len(rates))] for group in groups], float)
        weights = members * self.as_levels().stationary
        weights /= weights.sum(axis=1, keepdims=True)
        levels, rates = weights @ self.levels, weights @ rates @ members.T * (1 - np.eye(len(groups)))
        if len(groups) == self.level_count or np.ptp(levels) < 1e-6 * self.amplitude:
            return self
        return replace(self, levels=tuple(levels.tolist()), rates=tuple(map(tuple, rates.tolist())))

    def as_json(self) -> dict[str, Any]:
        return super().as_json() | {"levels": list(self.levels), "rates": [list(row) for row in self.rates]}

    def frequencies(self) -> dict[str, float]:
        rates = [rate for row in self.rates for rate in row if rate]
        shifts = {"kappa × levels": self.kappa * self.amplitude, "K × levels": self.K * self.amplitude}
        shifts = {name: abs(shift) for name, shift in shifts.items() if shift}
        return shifts | {"rates, the least": min(rates), "rates, the greatest": max(rates)}

    @property
    def amplitude(self) -> float:
        return (max(self.levels) - min(self.levels)) / 2

    @property
    def level_count(self) -> int:
        return len(self.levels)

    @property
    def relaxation_rate(self) -> float:
        return self.as_levels().relaxation_rate

    @property
    def jump_rate(self) -> float:
        return self.as_levels().jump_rate

    def as_levels(self, cut: Cut | None = None) -> "Levels":
        import numpy as np

        from ..levels import Levels

        values = np.array(self.levels, float)
        return Levels.of(np.array(self.rates, float), self.kappa * values, self.K * values)

    def decay(self) -> Dephasing | None:
        from ..decay import decay_under

        return decay_under(self.as_levels())
