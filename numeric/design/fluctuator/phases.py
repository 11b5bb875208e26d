"""The phases that suit a table's graph best, and what its states then know. All is to second order in κ.

Merging two beliefs into one state makes their own phase increments drift. Here the increments are chosen afresh, to
minimise the long-time variance of the phase's error for the graph as it stands.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu

from ....support.errors import InputError
from ...array_types import Indices, Reals
from ...controllers.steady import graph_of
from ...controllers.table import Table
from ...model.setup import Setup
from .moments import moments, steps

_BLIND = 1e-7  # the least difference between the levels' chances of a click; the fit divides by it
_SYMMETRIC = {"SymmetricMode": True}  # keeps the ordering of a factorisation that needs no pivoting
_SIGNS = np.array([1.0, -1.0])


@dataclass(frozen=True)
class Fit:
    """`rate` is the growth of the variance of ∫z dt per unit time, and `phase` the increments of its estimate.

    By state and level: `weight` is the stationary chance, `past` the mean error so far, `future` the mean of the error
    to come, and `cost` the variance to come, less `rate` times the time.
    """

    rate: float
    phase: Reals
    weight: Reals
    past: Reals
    future: Reals
    cost: Reals


def recurrent(links: Indices) -> Indices:
    """The states of the largest part of a graph that is never left."""
    labels = connected_components(graph_of(links), connection="strong")[1]
    sizes = np.bincount(labels)
    sizes[labels[(labels[links] != labels[:, None]).any(axis=1)]] = 0
    return np.flatnonzero(labels == sizes.argmax())


class _Chain:
    """The Markov chain of state and level. Its transitions are indexed [state, y, z after, z before]."""

    def __init__(self, chances: Reals, links: Indices, anchor: int) -> None:
        self.size = size = 2 * len(links)
        self.source = np.broadcast_to(np.arange(size).reshape(-1, 1, 1, 2), chances.shape).ravel()
        self.target = np.broadcast_to(2 * links[:, :, None, None] + np.arange(2)[:, None], chances.shape).ravel()
        # The diagonal is the sum of what leaves: 1 less what stays would cancel when flips are rare.
        moves = np.where(self.source == self.target, 0, chances.ravel())
        pin = np.zeros(size)
        pin[anchor] = 1
        leaving = sparse.diags(np.bincount(self.source, moves, size) + pin)
        self._factors = splu(
            (leaving - sparse.csc_matrix((moves, (self.target, self.source)), (size, size))).tocsc(),
            permc_spec="MMD_AT_PLUS_A",
            diag_pivot_thresh=0,
            options=_SYMMETRIC,
        )
        weight = self._factors.solve(pin)
        self.weight = np.maximum(weight / weight.sum(), 1e-100).reshape(-1, 2)

    def gathered(self, flows: Reals) -> Reals:
        """The stationary total, by state and level, of what the transitions add."""
        return np.array(self._factors.solve(np.bincount(self.target, flows.ravel(), self.size))).reshape(-1, 2)

    def to_come(self, costs: Reals) -> Reals:
        """The sum over the future of costs by state and level, whose mean is zero."""
        return np.array(self._factors.solve(costs.ravel(), trans="T")).reshape(-1, 2)


def fit(step: Reals, time: Reals, links: Indices, anchor: int = 0) -> Fit | None:
    """Fit a recurrent graph with the moments `step`; None if a step is blind. `anchor` is a likely 2·state + level.

    With h the mean error to come, a transition's error plus the change in h has the mean zero from either level, and
    its mean square is the rate. The two means fix a state's two phases, which leaves least squares in h.
    """
    chance, first, second = step
    outcome = chance.sum(axis=2)  # [state, y, z]
    if not np.abs(outcome[:, 1, 0] - outcome[:, 1, 1]).min() > _BLIND:
        return None
    chain, count = _Chain(chance, links, anchor), len(links)
    side = chain.weight.argmax(axis=1)
    wrong = (np.arange(2) != side[:, None]).astype(float)  # h is zero at the likelier level
    guess = _SIGNS[side] * time
    # A transition's error is linear in (1, h here, h after a null, h after a click).
    form = np.zeros((4, *chance.shape))
    form[0] = (-2 * guess[:, None] * wrong)[:, None, None, :]
    form[1] = -wrong[:, None, None, :]
    for y in range(2):
        form[2 + y, :, y] = wrong[links[:, y]][:, :, None]
    means = (form * chance).sum(axis=(2, 3))
    means[0] += first.sum(axis=(1, 2))
    inverse = np.stack([outcome[:, 1, ::-1] * _SIGNS, -outcome[:, 0, ::-1] * _SIGNS], axis=1)
    inverse /= (outcome[:, 0, 0] * outcome[:, 1, 1] - outcome[:, 1, 0] * outcome[:, 0, 1])[:, None, None]
    increments = np.einsum("syz,ksz->ksy", inverse, means)
    form -= increments[..., None, None]

    weight, unknowns = chain.weight[:, None, None, :], np.column_stack([np.arange(count), links])
    size, flat = 8 * count, form.reshape(4, -1)
    rows, columns = np.tile(np.arange(size), 3), unknowns.T.repeat(8, axis=1).ravel()
    design = sparse.csr_matrix((flat[1:].ravel(), (rows, columns)), (size, count))
    normal = design.T @ sparse.diags((weight * chance).ravel()) @ design
    scale = sparse.diags(1 / np.sqrt(normal.diagonal() + 1e-200))
    system = (scale @ normal @ scale + 1e-14 * sparse.identity(count)).tocsc()
    pull = design.T @ (weight * (chance * form[0] + first)).ravel()
    h = -(scale @ splu(system, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options=_SYMMETRIC).solve(scale @ pull))

    solution = np.vstack([np.ones(count), h[unknowns.T]])
    error = np.einsum("ks,ksyab->syab", solution, form)
    squares = (chance * error**2 + 2 * first * error + second).sum(axis=(1, 2))
    rate = float((chain.weight * squares).sum() / (chain.weight.sum(axis=1) @ time))
    future = h[:, None] * wrong
    past = chain.gathered(weight * (chance * error + first)) / chain.weight - future
    # Shift each state's estimate to its conditional mean, which is what a run that ends there needs.
    centre = (past * chain.weight).sum(axis=1) / chain.weight.sum(axis=1)
    phase = guess[:, None] + (np.einsum("ks,ksy->sy", solution, increments) + (centre[links] - centre[:, None]))
    cost = chain.to_come(squares - rate * time[:, None])
    return Fit(rate, phase, chain.weight, past - centre[:, None], future + centre[:, None], cost)


def refitted(setup: Setup, table: Table) -> Table:
    """A table with the best phases for a device, whose unknown errors are ignored. Passing states keep their phases."""
    kept = recurrent(table.next)
    times, index = np.unique(np.column_stack([table.wait, table.reset_time])[kept], axis=0, return_inverse=True)
    known, index = steps(setup, times[:, 0], times[:, 1], setup.step), index.ravel()
    step, links = moments(known, index, table.angle[kept]), np.searchsorted(kept, table.next[kept])
    found = fit(step, known.time[index], links, int(_Chain(step[0], links, 0).weight.argmax()))
    if found is None:
        raise InputError("the table's phases cannot be fitted: in one of its states the outcome says nothing")
    phase = table.phase.copy()
    phase[kept] = found.phase * (setup.values["kappa"] * setup.step)
    return replace(table, phase=phase)
