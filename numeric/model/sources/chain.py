"""What makes a matrix of rates a Markov chain with one steady state."""

import math
from collections.abc import Sequence
from dataclasses import replace

from ....support.errors import InputError
from . import Chain

_ROUNDING = 1e-9  # of a diagonal entry that was typed as minus its row's sum


def without_diagonal(row: Sequence[float], index: int, label: str) -> tuple[float, ...]:
    """A row whose entry on the diagonal may be 0 or, as in a generator, minus the sum of the others."""
    others = math.fsum(rate for column, rate in enumerate(row) if column != index)
    if row[index] and not math.isclose(row[index], -others, rel_tol=_ROUNDING):
        raise InputError(
            f"{label} = {row[index]:.12g}: on the diagonal it must be 0, or minus the sum of the rest of its row, "
            f"{0 - others:.12g}; a row holds the rates out of one level"
        )
    return (*row[:index], 0.0, *row[index + 1 :])


def _closed_sets(rates: Sequence[Sequence[float]]) -> list[list[int]]:
    """The smallest sets of levels that the chain never leaves, by Warshall's closure on rows of bits."""
    count = len(rates)
    reach = [sum(1 << j for j, rate in enumerate(row) if rate or i == j) for i, row in enumerate(rates)]
    for via in range(count):
        reach = [bits | reach[via] if bits >> via & 1 else bits for bits in reach]
    sets = {bits: [level for level in range(count) if bits >> level & 1] for bits in reach}
    return [levels for bits, levels in sets.items() if all(reach[level] == bits for level in levels)]


def _listed(levels: Sequence[int]) -> str:
    numbers = ", ".join(str(level + 1) for level in levels[:6]) + ", …" * (len(levels) > 6)
    return f"row{'s' * (len(levels) > 1)} {numbers}"


def steady_part(chain: Chain, label: str = "rates") -> Chain:
    """The chain without the levels to which it never returns, which are empty in the steady state."""
    kept, *others = _closed_sets(chain.rates)
    if others:
        raise InputError(
            f"{label}: the chain has no single steady state, since no rate leads out of {_listed(kept)}, "
            f"and none out of {_listed(others[0])}; join them by a rate"
        )
    if len({chain.levels[level] for level in kept}) == 1:
        raise InputError(
            f"{label}: the steady state has no noise, since the chain stays at the level {chain.levels[kept[0]]:g} "
            f"({_listed(kept)}); it must move between two different levels"
        )
    if len(kept) == len(chain.levels):
        return chain
    rates = tuple(tuple(chain.rates[i][j] for j in kept) for i in kept)
    return replace(chain, levels=tuple(chain.levels[level] for level in kept), rates=rates)
