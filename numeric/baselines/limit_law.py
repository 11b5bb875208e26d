"""The spectator's own law for K → ∞."""

import math

from flint import acb

from .. import emitted
from ..formulas.arithmetic import balls
from ..model.noise import Noise
from ..model.setup import Setup


def limit_law(setup: Setup) -> float | None:
    """The rate as K → ∞ at this K·wait, with no imperfection, if the level after each jump is soon identified.

    Args:
        setup: the device, of which only the noise and the wait count.

    Returns:
        The rate. None with Gaussian noise, and where the data qubit feels a jump that the spectator does not.

    Example:
        >>> from spectaq.numeric import Setup, limit_law
        >>> round(limit_law(Setup(kappa=0.2, K=100, gamma_up=1, gamma_down=1)), 10)
        2.5084e-06
    """
    if (noise := Noise(setup.sources)).gaussians:
        return None
    wait, costs = setup.values["wait"], []
    with balls(256) as ar:
        for levels in noise.parts():
            flow = levels.generator * levels.stationary
            for new, old in zip(*(flow > 0).nonzero(), strict=True):
                data, spectator = (float(each[new] - each[old]) for each in (levels.data, levels.spectator))
                if data and not spectator:
                    return None
                if data:
                    scaled = float(emitted.H_theta(ar, acb(abs(spectator)) * wait / 2).real)
                    costs.append(flow[new, old] * (data / spectator) ** 2 * scaled / 2)
    return math.fsum(costs)
