"""The phases of a finished graph, and its rate to second order, which ranks the designs."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, bicgstab, splu

from ...array_types import Reals
from ...controllers.table import Table
from .probes import Probes
from .wiring import Wiring

_DIRECT = 16  # levels up to which the equations are solved by elimination
_ITERATIONS = 400
_CONVERGED = 1e-4  # a relative residual that still ranks the designs
_FLOOR = 1e-20  # the weight of the noise's steady state, which decides where a state is hardly ever visited


@dataclass(frozen=True, eq=False)
class Fitted:
    """`rate` is to second order, on the levels of the design; infinite if its equations were not solved.

    By [state, level], `chances` is the steady state, and `moments` is that times the mean error of the phase.
    """

    table: Table
    rate: float
    wiring: Wiring
    chances: Reals
    moments: Reals


def iterative_solution(product: Callable[[Reals], Reals], right: Reals, **options: Any) -> tuple[Reals, float]:
    """Solve product(x) = right by BiCGSTAB. Return x and its true relative residual; x = right if the method fails."""
    operator = LinearOperator([right.size] * 2, lambda x: product(x.reshape(right.shape)).ravel(), dtype=float)
    length = float(np.linalg.norm(right)) or 1.0
    found = length * bicgstab(operator, right.ravel() / length, **options)[0].reshape(right.shape)
    residual = float(np.linalg.norm(product(found) - right)) / length
    return (found, residual) if residual < 1 else (right, 1.0)


def _balance(
    step: Callable[[Reals], Reals], targets: Any, source: Reals, leak: float, guess: Reals | None
) -> tuple[Reals, bool]:
    """x = source + the sum of step(x) over the edges into each state; with a `guess`, the steady state instead.

    Also whether it was found.
    """
    count, size = source.shape
    steady = guess is not None
    right = source if guess is None else guess
    if size <= _DIRECT:
        blocks = np.stack([step(np.tile(unit, (count, 1))) for unit in np.eye(size)], axis=-1)
        forward = sparse.bsr_array(
            (blocks.reshape(-1, size, size).swapaxes(1, 2), targets, 2 * np.arange(count + 1)), shape=[source.size] * 2
        )
        matrix = sparse.identity(source.size, format="csc") - (1 - leak) * forward.T.tocsc()
        try:
            return splu(matrix).solve(source.ravel() * (leak if steady else 1)).reshape(count, size), True
        except RuntimeError:  # singular
            return right, False
    gather = sparse.csr_array((np.ones(2 * count), (targets, np.arange(2 * count))), shape=(count, 2 * count))

    def product(x: Reals) -> Any:
        return x - gather @ step(x).reshape(-1, size) + (right * x.sum() if steady else 0)

    # A state that waits for a rare jump makes the equations stiff, unless it is scaled by its visits.
    scale = np.repeat(right.sum(axis=1) + 1 / count if steady else np.ones(count), size)
    start, weights = right.ravel() / (np.linalg.norm(right) or 1.0), sparse.diags(scale / scale.max())
    found, residual = iterative_solution(product, right, x0=start, rtol=1e-7, maxiter=_ITERATIONS, M=weights)
    return found, residual < _CONVERGED


def fitted(probes: Probes, wiring: Wiring, tick: Callable[[], None]) -> Fitted:
    """Give each edge the phase that leaves no mean error on it."""
    waits, angles, targets = wiring.waits, wiring.angles, wiring.next.ravel()
    prior, leak = probes.levels.stationary, probes.leak

    def step(vectors: Reals, order: int = 0) -> Reals:
        tick()
        return probes.applied(waits, angles, vectors, order)

    start = np.zeros((len(waits), len(prior)))
    start[0] = prior
    chances, steady = _balance(step, targets, start, leak, np.outer(wiring.visits, prior))
    chances = np.maximum(chances, 0)
    chances = chances / chances.sum() + _FLOOR * prior
    after = np.maximum(step(chances), 1e-200)
    flows = after.sum(axis=2)
    shapes = after / flows[..., None]

    def centred(moments: Reals) -> Reals:
        return np.asarray(moments - shapes * moments.sum(axis=2, keepdims=True))

    gained, source = step(chances, 1), np.zeros_like(chances)
    np.add.at(source, wiring.next, centred(gained))
    moments, balanced = _balance(lambda x: centred(step(x)), targets, source, leak, None)
    totals = (step(moments) + gained).sum(axis=2)
    phases = np.where(flows > 1e-12 * flows.sum(axis=1, keepdims=True), totals / flows, 0)
    variance = 2 * step(chances, 2).sum() + 2 * step(moments, 1).sum() - (totals * phases).sum()
    rate = float(variance / 2 / (chances.sum(axis=1) @ (probes.waits[waits] + probes.idle)))
    table = Table(angles, probes.waits[waits], np.full(len(waits), probes.idle), wiring.next.astype(np.int64), phases)
    return Fitted(table, rate if steady and balanced and rate > 0 else np.inf, wiring, chances, moments)
