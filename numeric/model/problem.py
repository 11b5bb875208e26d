"""The noise as it really is, which the controller may not know."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .levels import levels_of
from .setup import Setup
from .sources import Gaussian, Source


def true_sources(setup: Setup) -> list[Source]:
    """`kappa_error` belongs to the flat fluctuator, which comes first."""
    first, *others = setup.sources
    return [replace(first, kappa=first.kappa + setup.values.get("kappa_error", 0.0)), *others]


def relaxation(sources: Sequence[Source]) -> float:
    """The slowest rate at which any source forgets its past."""

    def gap(source: Source) -> float:
        if isinstance(source, Gaussian):
            return 1 / source.correlation_time
        rates = np.sort(-np.linalg.eigvals(levels_of(source, 2).generator).real)
        return float(max(rates[1], 1e-16 * rates[-1]))

    return min(map(gap, sources))
