"""The rule that checks each click, as a table. `symbolic/two_modes.py` derives its rate as K → ∞."""

import math

from .table import Table

BEST_THETA = 1.424  # K times the watching wait at which that rate is least, to three decimals


def two_mode_table(kappa: float, K: float, theta: float = BEST_THETA) -> Table:
    """The rule that checks each click before it believes it.

    Args:
        kappa: the data qubit's sensitivity.
        K: the spectator's sensitivity.
        theta: K times the wait while it watches.

    Returns:
        A table whose states 0 and 1 watch and check while the belief is z = +1, and 2 and 3 while it is z = −1.

    Example:
        >>> from spectaq.numeric import Setup, rate, two_mode_table
        >>> setup = Setup(kappa=0.2, K=1e6, gamma_up=1, gamma_down=1)
        >>> round(rate(setup, controller=two_mode_table(0.2, 1e6)).scaled_rate, 3)
        1.218
    """
    import numpy as np

    belief = np.array([1.0, 1.0, -1.0, -1.0])
    wait = np.array([theta, math.pi / 2, theta, math.pi / 2]) / K
    return Table(
        angle=belief * math.pi / 2,
        wait=wait,
        reset_time=np.zeros(4),
        next=np.array([[0, 1], [0, 2], [2, 3], [2, 0]], np.int64),
        phase=np.outer(kappa * belief * wait, [1, 1]),
    )
