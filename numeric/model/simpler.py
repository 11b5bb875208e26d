"""A setup with less in its noise, as a controller sees it."""

import math
from collections.abc import Callable
from dataclasses import replace

from .noise import Noise
from .noise_tables import ReadSources
from .setup import Setup
from .sources import Source

_FAINT = 0.05  # radians, by which all the faint sources together may turn the spectator in a probe
_MOSTLY = 0.8  # of the time


def _with_sources(setup: Setup, sources: list[Source]) -> Setup:
    """They replace `setup.sources`. A flat fluctuator that has changed becomes a table, unless it has an error."""
    if tuple(sources) == setup.sources:
        return setup
    if setup.kappa is not None and (sources[0] == setup.sources[0] or setup.values["kappa_error"]):
        return replace(setup, noise=ReadSources(sources[1:]))
    return replace(setup, kappa=None, K=None, gamma_up=None, gamma_down=None, noise=ReadSources(sources))


def _unfelt(setup: Setup, is_ignored: Callable[[Source], bool]) -> Setup:
    sources = [replace(source, K=0.0) if is_ignored(source) else source for source in setup.sources]
    return _with_sources(setup, sources) if any(source.K for source in sources) else setup


def averaged(setup: Setup) -> Setup:
    """Levels that mix within a probe act as their mean. No reported figure rests on this."""
    return _with_sources(setup, [source.averaged() for source in setup.sources])


def without_faint(setup: Setup, wait: float, ratio: float = 0.0) -> Setup:
    """With K = 0 for jumps that a probe barely feels, if their κ/K is above `ratio` and other noise is felt."""
    noise = Noise(source for source in setup.sources if source.K)

    def is_faint(source: Source) -> bool:
        if source.continuous or not source.K or abs(source.kappa) <= ratio * abs(source.K):
            return False
        turn = sum(2 * abs(chain.K) * max(map(abs, chain.levels)) for chain in Noise([source]).chains) * wait
        return turn * math.sqrt(len(noise.chains)) < _FAINT

    return _unfelt(setup, is_faint)


def without_rare(setup: Setup) -> Setup:
    """With K = 0 for chains that mostly rest at one level, if other noise is felt. For designs only."""

    def is_rare(source: Source) -> bool:
        return not source.continuous and all(each.as_levels().stationary.max() > _MOSTLY for each in source.processes())

    return _unfelt(setup, is_rare)
