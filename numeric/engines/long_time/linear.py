"""Sparse linear systems: factored when small, and by GMRES when the factors might grow as the square of the size."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.sparse import tril, triu
from scipy.sparse.linalg import LinearOperator, gmres, splu

_SMALL, _MOST_FACTORED = 1_500, 60_000  # unknowns
_RESTART, _CYCLES, _RTOL = 60, 4, 1e-7


class Solver:
    """Solves to some digits, which the caller refines. `sound` is whether the last solution got that far."""

    def __init__(self, matrix: Any, tick: Callable[[], None], direct: bool = False) -> None:
        self.matrix, self.tick, self.sound = matrix, tick, True
        self.factors = splu(matrix) if direct or matrix.shape[0] <= _SMALL else None
        if self.factors is None:
            plain = {"permc_spec": "NATURAL", "diag_pivot_thresh": 0, "relax": 1, "panel_size": 1}
            self.halves = [splu(half(matrix, format="csc"), **plain) for half in (tril, triu)]
            self.diagonal = matrix.diagonal()

    def _iterated(self, right: Any, trans: str) -> Any:
        """Symmetric Gauss–Seidel sweeps leave only the few slow modes to GMRES."""
        matrix, (first, second) = (self.matrix, self.halves) if trans == "N" else (self.matrix.T, self.halves[::-1])

        def swept(vector: Any) -> Any:
            self.tick()
            return second.solve(self.diagonal * first.solve(vector, trans), trans)

        operator = LinearOperator(matrix.shape, lambda vector: swept(matrix @ vector), dtype=matrix.dtype)
        cycles = _CYCLES if len(right) <= _MOST_FACTORED else 3 * _CYCLES
        solution, failed = gmres(operator, swept(right), rtol=_RTOL, restart=_RESTART, maxiter=cycles)
        self.sound = not failed
        return solution

    def __call__(self, right: Any, trans: str = "N") -> Any:
        """The solution, or with "T" that of the transposed system."""
        if np.iscomplexobj(right) and self.matrix.dtype != complex:
            real, sound = self(right.real.copy(), trans), self.sound
            solution = real + 1j * self(right.imag.copy(), trans)
            self.sound &= sound
            return solution
        if self.factors is None:
            solution = self._iterated(right, trans)
            if self.sound or len(right) > _MOST_FACTORED:
                return solution
            self.factors, self.sound = splu(self.matrix), True
        self.tick()
        return self.factors.solve(right, trans)
