"""What we assert, beyond the paper. Each claim here has `origin="extension"`."""

from types import ModuleType

from . import (
    angle_law,
    chains,
    clicks,
    coherence_times,
    echo,
    hedging,
    kappa_error,
    optimum,
    pair_lengths,
    readout_cost,
    timing,
    tolerances,
    tracking,
)

SECTIONS: tuple[ModuleType, ...] = (
    angle_law,
    pair_lengths,
    kappa_error,
    timing,
    readout_cost,
    clicks,
    tolerances,
    hedging,
    optimum,
    chains,
    echo,
    coherence_times,
    tracking,
)
