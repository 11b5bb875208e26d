"""The data qubit without a spectator, at its true sensitivity and without `data_dephasing`."""

import math
from collections.abc import Sequence

from flint import acb, acb_mat

from .. import emitted
from ..formulas.arithmetic import balls
from ..model.setup import Setup
from .decays import decays

_BITS = 1024  # a Setup's rates are within 1e60 of each other, and the results cancel at most their fourth power


def uncontrolled_rate(setup: Setup) -> float:
    """The exact long-time rate."""
    if (flat := setup.two_level) is None:
        return math.fsum(decay.free_rate() for decay in decays(setup))
    with balls(_BITS) as ar:
        at = flat.exact()
        value = acb(emitted.uncontrolled_rate(ar, at.kappa + at.kappa_error, at.gamma_up, at.gamma_down)).real
        return 0.0 if value.contains(0) else float(value)


def uncontrolled_decoherence(setup: Setup, times: Sequence[float]) -> list[float]:
    """1 − C at these times (Eq. 29)."""
    if (flat := setup.two_level) is None:
        parts = decays(setup)
        return [-math.expm1(-sum(part.free_exponent(float(time)) for part in parts)) if time else 0.0 for time in times]
    with balls(_BITS) as ar:
        at = flat.exact()
        start = acb_mat(emitted.stationary_state(ar, at.gamma_up, at.gamma_down))
        maps = (emitted.H(ar, acb(time), at.kappa + at.kappa_error, at.gamma_up, at.gamma_down) for time in times)
        return [float(1 - abs(sum((acb_mat(each) * start).entries()))) for each in maps]
