"""The finite controller as a sparse matrix, for the two cases that sweeps handle badly."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.sparse import csc_array, identity
from scipy.sparse.linalg import ArpackError, LinearOperator, eigs, splu

from ...runtime.blas import one_thread
from ...steps.fluctuator import Maps


def _matrix(flows: Any, values: Any) -> Any:
    state, outcome, after, before = np.indices(values.shape)
    places = (2 * flows["next"][state, outcome] + after).ravel(), (2 * state + before).ravel()
    return csc_array((values.ravel(), places), shape=(2 * len(flows),) * 2)


def _weighted(flows: Any, maps: Maps) -> Any:
    return _matrix(flows, (maps.chances * (1 + maps.drift))[flows["side"]] * (1 + flows["turn"])[:, :, None, None])


@one_thread()
def largest_eigenvalue(flows: Any, maps: Maps, tolerance: float, tick: Callable[[], None]) -> float:
    """|λ| by Arnoldi's method in plain doubles, which is enough when much is lost per step; nan if it fails."""
    matrix = _weighted(flows, maps)
    if len(flows) <= 100:
        return float(abs(np.linalg.eigvals(matrix.toarray())).max())

    def product(vector: Any) -> Any:
        tick()
        return matrix @ vector

    try:
        operator, start = LinearOperator(matrix.shape, product, dtype=complex), flows["chance"].ravel() + 0j
        return float(
            abs(eigs(operator, 1, v0=start, ncv=20, maxiter=30, tol=tolerance, return_eigenvectors=False)).max()
        )
    except (ArpackError, TimeoutError):
        return np.nan


@one_thread()
def solve_directly(flows: Any, maps: Maps, flips: float, turning: float) -> tuple[complex, int]:
    """Set both eigenvectors by inverse iteration, for a controller that forgets too slowly to sweep.

    Return λ − 1, and the size of the factors. `flips` is the noise's relaxation per step,
    and `turning` a guess at the phase of λ.
    """
    one, shift = identity(2 * len(flows), format="csc"), 1 + max(1e-4 * flips, 1e-14)
    factors, chance = splu(shift * one - _matrix(flows, maps.chances[flows["side"]])), flows["chance"].ravel()
    for _ in range(4):
        chance = np.maximum(factors.solve(chance), 0)
        chance /= chance.sum()
    weighted = _weighted(flows, maps)
    factors, future = splu(shift * np.exp(1j * turning) * one - weighted), np.ones(len(chance), complex)
    for _ in range(30):
        future = factors.solve(future, trans="T")
        future /= (chance * future).sum()
    flows["chance"], flows["future"] = chance.reshape(-1, 2), future.reshape(-1, 2) - 1
    return complex((chance * (weighted.T @ future - future)).sum()), int(factors.nnz)
