"""What a step of each state does: the chance of each transition, and the mean and variance of e^{iφ} on it.

A table can have thousands of different steps, too many for balls. So each is an integral over the time that the noise
spends away from the level where it began, whose density is known. Every term is positive, and doubles suffice.
A step that would need too many nodes comes from the emitted maps, in balls.
"""

import math
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from flint import acb, acb_mat
from scipy.special import i0e, i1e, roots_legendre

from .. import emitted
from ..array_types import Reals
from ..controllers.table import Table
from ..formulas.arithmetic import Number, balls
from ..model.problem import Problem
from .transitions import Steps, Transitions, chained, corrected, mixture, turn

_NODES = (12, 16, 24, 32, 64, 128, 256)
_AT_ONCE = 20_000  # nodes
_LEVELS = np.array([1.0, -1.0])


@cache
def _rule(nodes: int) -> tuple[Reals, Reals]:
    """Gauss–Legendre on [0, 1], after a node at 0 that stands for no flip."""
    places, weights = roots_legendre(nodes)
    return np.append(0, (1 + places) / 2)[:, None, None], np.append(0, weights / 2)[:, None, None]


def _histories(values: dict[str, float], time: Reals, nodes: int) -> tuple[Reals, Reals]:
    """The chances [node, z after, z before, step] and ∫z dt [node, z before, step] of the noise's histories."""
    away, weights = _rule(nodes)
    leave = np.array([[values["gamma_down"]], [values["gamma_up"]]]) * time
    home, both = 1 - away, leave[0] * leave[1]
    x = np.maximum(2 * np.sqrt(both * away * home), 1e-100)
    common = weights * np.exp(x - leave * home - leave[::-1] * away)
    odd, even = common * leave * i0e(x), common * (both * home * 2 * i1e(x) / x)
    even[0] = np.exp(-leave)
    return np.where(np.eye(2, dtype=bool)[..., None], even[:, None], odd[:, None]), _LEVELS[:, None] * time * (
        home - away
    )


def _by_quadrature(problem: Problem, angle: Reals, wait: Reals, idle: Reals, nodes: int) -> Steps:
    values, readout = problem.values, problem.readout
    kappa = values["kappa"] + values["kappa_error"]
    chances, area = _histories(values, wait, nodes)
    half = (angle - values["K"] * area) / 2
    born = readout.floors(wait)[:, None] + readout.contrast(wait) * np.stack([np.cos(half), np.sin(half)], axis=1) ** 2
    steps = mixture(chances[:, None] * born[:, :, None], turn(kappa * area)[:, None, None], 0)
    if idle.any():
        times, which = np.unique(idle, return_inverse=True)
        chances, area = _histories(values, times, nodes)
        resting = mixture(chances, turn(kappa * area)[:, None], 0)
        # The level between the probe and the idle time goes first, to be summed over.
        first = steps.arranged(lambda each: each.swapaxes(0, 1)[:, :, None])
        second = resting.arranged(lambda each: each[..., which].swapaxes(0, 1)[:, None, :, None])
        steps = mixture(*chained(first, second))
    return steps.arranged(lambda each: np.moveaxis(each, -1, 0))


def in_balls(problem: Problem, angle: float, wait: float, idle: float) -> Steps:
    """One step, with its true angle and wait, from the emitted maps."""
    values = problem.values
    rates = [values[name] for name in ("kappa", "K", "K", "gamma_up", "gamma_down")]
    with balls(150 + math.ceil(sum(2 * abs(math.log2(rate * wait)) for rate in rates))) as ar:
        K, up, down = (acb(values[name]) for name in ("K", "gamma_up", "gamma_down"))
        false, missed, dephasing = map(acb, problem.readout)

        def elements(kappa: Number) -> list[Number]:
            rest = acb_mat(emitted.H(ar, acb(idle), kappa, up, down))
            probes = (
                acb_mat(emitted.F_clicks(ar, acb(angle), acb(wait), y, kappa, K, up, down, false, missed, dephasing))
                for y in range(2)
            )
            return [z for probe in probes for z in (rest * probe).entries()]

        chances, true = elements(acb(0)), elements(acb(values["kappa"]) + values["kappa_error"])
        means = [z / p if p.real > 0 else acb(1) for z, p in zip(true, chances, strict=True)]
        parts = chances, [mean - 1 for mean in means], [1 - mean * mean.conjugate() for mean in means]
        p, drift, spread = (np.array([complex(z) for z in part]).reshape(2, 2, 2) for part in parts)
    return Steps(np.maximum(p.real, 0), drift, np.maximum(spread.real, 0))


def _distinct(columns: Reals) -> tuple[Reals, Any]:
    """As np.unique along an axis, which is ten times slower."""
    order = np.lexsort(columns)
    fresh = np.append(True, np.diff(columns[:, order]).any(axis=0))
    which = np.empty_like(order)
    which[order] = fresh.cumsum() - 1
    return columns[:, order[fresh]], which


def transitions(problem: Problem, table: Table, tick: Callable[[], None] = lambda: None) -> Transitions:
    """The true steps of a table, where φ is the data qubit's phase less what the table adds to its estimate."""
    values = problem.values
    actions, which = _distinct(
        np.array([problem.true_angle(table.angle), problem.true_wait(table.wait), table.reset_time])
    )
    slow_rates = 2 * abs(values["kappa"] + values["kappa_error"]) + 2 * problem.setup.gamma_bar
    phase_range = np.maximum((values["K"] + slow_rates) * actions[1], slow_rates * actions[2])
    # So many nodes integrate e^{i·phase_range·x} over [−1, 1] to the last digit.
    sizes = np.searchsorted(_NODES, phase_range / 2 + 4 * np.cbrt(phase_range) + 6)
    shape = (len(sizes), 2, 2, 2)
    steps = Steps(np.empty(shape), np.empty(shape, complex), np.empty(shape))
    for size in np.unique(sizes):
        group, nodes = np.flatnonzero(sizes == size), _NODES[size] if size < len(_NODES) else _AT_ONCE
        for at in range(0, len(group), _AT_ONCE // nodes):
            some = group[at : at + _AT_ONCE // nodes]
            angle, wait, idle = actions[:, some]
            if size < len(_NODES):
                found = _by_quadrature(problem, angle, wait, idle, nodes)
            else:
                found = in_balls(problem, angle.item(), wait.item(), idle.item())
            steps.chances[some], steps.drift[some], steps.spread[some] = found
            tick()
    drift = corrected(steps.drift[which], table.phase[:, :, None, None])
    return Transitions(Steps(steps.chances[which], drift, steps.spread[which]), np.array([[0, 0], [1, 1]]))
