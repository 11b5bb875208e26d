"""A table's rate as half the growth of its leftover phase's variance, from the master equation and Born's rule.

This is the leading order in that phase. It shares no map and no solver with the engines.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy.linalg import expm
from scipy.sparse import csc_array, diags
from scipy.sparse.linalg import splu

from ..controllers.table import Table


def _moments(values: Mapping[str, float], angle: float, wait: float) -> Any:
    """E[uⁿ] on each transition, as [n, outcome, z before, z after], where u = ∫(z − sign of the angle) dt / wait."""
    up, down, levels = values["gamma_up"], values["gamma_down"], np.array([1, -1])
    flips, ahead = np.array([[-down, down], [up, -up]]) * wait, np.diag(levels - np.sign(angle))

    def derivatives(wave: float) -> Any:
        # The exponential of a block-triangular matrix holds the Taylor coefficients of the exponential of its blocks.
        blocks = np.kron(np.eye(3), flips + 1j * wave * wait * np.diag(levels)) + np.kron(np.eye(3, k=1), ahead)
        return expm(blocks)[:2].reshape(2, 3, 2).swapaxes(0, 1) * np.array([1, 1, 2])[:, None, None]

    free, fringe = derivatives(0).real, (np.exp(-1j * angle) * derivatives(values["K"])).real
    return np.stack([free + fringe, free - fringe], axis=1) / 2


def rate(values: Mapping[str, float], table: Table) -> float:
    """For a table that measures at ±Θ with one wait and no idle time, on a device whose only flaw is `angle_error`."""
    wait, size = float(table.wait[0]), 2 * len(table)
    angle = abs(table.angle[0]) + values["angle_error"]
    plus, minus = (_moments(values, sign * angle, wait) for sign in (1, -1))
    signs = np.sign(table.angle)[:, None, None, None]
    # Each array is indexed [state, outcome, z before, z after].
    p, first, second = np.where(signs > 0, plus[:, None], minus[:, None])
    added = table.phase[..., None, None] / (values["kappa"] * wait) - signs
    state, outcome, before, after = np.indices(p.shape).reshape(4, -1)
    places = 2 * state + before, 2 * table.next[state, outcome] + after
    chance, mean, square = (
        csc_array((each.ravel(), places), shape=(size, size))
        for each in (p, first - added * p, second - 2 * added * first + added**2 * p)
    )
    # Adding one at the start's place makes 1 − P regular, and fixes the constant that each solution leaves free.
    start = 2 * table.start + int(table.angle[table.start] < 0)
    anchor = (np.arange(size) == start).astype(float)
    factors = splu(csc_array(diags(1 + anchor) - chance))
    steady = factors.solve(anchor, "T")
    steady /= steady.sum()
    drift = steady @ mean.sum(axis=1)
    to_come = factors.solve(mean.sum(axis=1) - drift)
    to_come -= steady @ to_come
    variance = steady @ (square.sum(axis=1) + 2 * (mean @ to_come)) - drift**2
    return float(values["kappa"] ** 2 * wait * variance / 2)
