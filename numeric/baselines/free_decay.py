"""The data qubit without a spectator, at its true sensitivity and without `data_dephasing`."""

import math
from collections.abc import Sequence

from flint import acb, acb_mat

from .. import emitted
from ..formulas.arithmetic import balls
from ..model.problem import Problem
from ..model.setup import Setup

_BITS = 1024  # a Setup's rates are within 1e60 of each other, and the results cancel at most their fourth power


def uncontrolled_rate(setup: Setup) -> float:
    """The exact long-time rate of a data qubit that is left alone.

    Args:
        setup: the device, of which only the noise and `kappa_error` count.

    Returns:
        The rate, without `data_dephasing`.

    Example:
        >>> from spectaq.numeric import Setup, uncontrolled_rate
        >>> round(uncontrolled_rate(Setup(kappa=0.2, K=100, gamma_up=1, gamma_down=1)), 6)
        0.020204
    """
    if not (problem := Problem(setup)).one_fluctuator:
        return problem.true.free_rate()
    with balls(_BITS) as ar:
        at = problem.exact()
        value = acb(emitted.uncontrolled_rate(ar, at.kappa + at.kappa_error, at.gamma_up, at.gamma_down)).real
        return 0.0 if value.contains(0) else float(value)


def uncontrolled_decoherence(setup: Setup, times: Sequence[float]) -> list[float]:
    """1 − C at these times (Eq. 29)."""
    if not (problem := Problem(setup)).one_fluctuator:
        parts = problem.true.decays()
        return [-math.expm1(-sum(part.free_exponent(float(time)) for part in parts)) if time else 0.0 for time in times]
    with balls(_BITS) as ar:
        at = problem.exact()
        start = acb_mat(emitted.stationary_state(ar, at.gamma_up, at.gamma_down))
        maps = (emitted.H(ar, acb(time), at.kappa + at.kappa_error, at.gamma_up, at.gamma_down) for time in times)
        return [float(1 - abs(sum((acb_mat(each) * start).entries()))) for each in maps]
