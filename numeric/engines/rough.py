"""A cheap rate for any setup, for searches."""

from ..model.setup import Setup
from .auto.choice import better
from .belief_grid import refinement as ladder
from .estimate import Estimate
from .long_time import refinement

_STATES, _FINITE_WORK = 1_000, 3e3  # enough for a controller with few beliefs
_GRID_WORK = 3e3  # over rtol


def rough_rate(setup: Setup, rtol: float = 0.02) -> Estimate:
    """The rate to about `rtol`, for a small amount of work that grows as `rtol` shrinks. Read its `error`.

    As from every engine, it is without `data_dephasing`.
    """
    if (simple := setup.two_level) is None:
        from .sampled import norm_loss as sampled

        return sampled.rate(setup, rtol)
    # The finite controller's error jumps from setup to setup, so it is held to a far tighter tolerance.
    finite = refinement.rate(simple, min(rtol, 1e-3), _STATES, work=_FINITE_WORK)
    if not finite.warnings:
        return finite
    return better(finite, ladder.rate(simple, rtol, work=min(ladder.MOST_WORK, _GRID_WORK / rtol)))
