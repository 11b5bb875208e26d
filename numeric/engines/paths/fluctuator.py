"""The sum over all records (Eq. 50): the exact curve, and the paper's slope fit to it.

The top of the tree of records is walked in balls, and each subtree below is summed in doubles. Where the doubles cannot
vouch for the tolerance, or for a sign, that subtree's root is split in balls and its halves are tried again.
"""

import math
from collections.abc import Iterator

import numpy as np
from flint import acb, arb

from ....support.machine import cores
from ....support.progress import Progress
from ....support.threads import ThreadPool
from ...array_types import Complexes, Reals
from ...formulas.arithmetic import Number, balls
from ...model.problem import Problem
from ...steps.fluctuator import ExactMaps, exact_maps
from ..results import Estimate
from . import kernel
from .branch import Branch
from .kernel import EPSILON

_THREADED = 20  # steps from which a second thread pays for its start
_RELAXED = 5  # e-foldings of the noise's memory that a fit should have behind it


def _coefficients(maps: ExactMaps) -> Complexes:
    """The elements of the believed maps, the true ones, and the chances less the true ones."""
    lost = [chances - true for chances, true in zip(maps.chances, maps.true, strict=True)]
    return np.array([complex(z) for each in (*maps.believed, *maps.true, *lost) for z in each.entries()])


def _sign_effect(problem: Problem) -> float:
    """A bound on how much the sign of the angle changes the chance of an outcome."""
    values = problem.values
    contrast = float(problem.readout.contrast(min(values["wait"], problem.true_wait(values["wait"]))))
    return contrast * max(abs(math.sin(values["theta"] + error)) for error in (0, values["angle_error"]))


def _root(branch: Branch) -> Reals:
    up, down = (complex(z) for z in branch.believed.entries())
    first, second = (complex(z) for z in branch.true.entries())
    rest = [float(z.real) for z in (branch.chances - branch.true).entries()]
    return np.array([up.real, up.imag, down.real, down.imag, first.real, second.real, first.imag, second.imag, *rest])


class _Sum:
    """The deficit Σ_Y ℘(Y)·⟨1 − e^{i·error}⟩ after each number of steps."""

    def __init__(self, problem: Problem, maps: ExactMaps, steps: int, rtol: float, progress: Progress | None) -> None:
        self.maps, self.steps, self.rtol, self.progress = maps, steps, rtol, progress
        self.deficits, self.done = [acb(0)] * (steps + 1), 0.0
        self.coefficients = _coefficients(maps)
        # Where the sign hardly changes what is measured, a near tie decides nothing.
        self.margin = -1.0 if _sign_effect(problem) * steps < rtol / 10 else 16 * EPSILON * steps

    def descendants(self, branch: Branch, level: int, down_to: int) -> Iterator[Branch]:
        """Walk down in balls, adding each record on the way."""
        if level == down_to:
            yield branch
            return
        for outcome in range(2):
            child = branch.after(self.maps, outcome)
            self.deficits[level + 1] += child.deficit
            yield from self.descendants(child, level + 1, down_to)

    def in_doubles(self, root: Reals, level: int) -> Reals | None:
        if level == self.steps or self.rtol < 64 * EPSILON:
            return None
        depth, scratch = self.steps - level, kernel.scratch()
        sums, accurate = kernel.subtree(root, depth, self.coefficients, self.margin, self.rtol, scratch)
        return np.asarray(sums) if accurate else None

    def settle(self, branch: Branch, level: int, sums: Reals | None) -> None:
        if sums is None and level < self.steps:
            for child in self.descendants(branch, level, level + 1):
                self.settle(child, level + 1, self.in_doubles(_root(child), level + 1))
            return
        for later, (lost, turned, _, _) in enumerate(() if sums is None else sums.tolist(), level + 1):
            self.deficits[later] += acb(lost, -turned)
        self.done += 0.5**level
        if self.progress:
            self.progress(self.done, f"of {2**self.steps:,} records")

    def run(self) -> None:
        level = min(self.steps, max(self.steps - kernel.DEEPEST, 1 if self.steps < _THREADED else cores().bit_length()))
        branches = list(self.descendants(Branch.start(self.maps), 0, level))
        with ThreadPool(cores()) as pool:
            each = pool.map if self.steps >= _THREADED else map
            results = each(self.in_doubles, map(_root, branches), [level] * len(branches))
            for branch, sums in zip(branches, results, strict=True):
                self.settle(branch, level, sums)


def decoherence(problem: Problem, steps: int, rtol: float, progress: Progress | None = None) -> list[Number]:
    """1 − C after 0 to `steps` measurements, as real balls whose centres are good to `rtol`."""
    maps, asked = exact_maps(problem, max(0, round(-math.log2(rtol)) - 20) + 3 * steps), rtol / 4
    while True:
        with balls(maps.bits):
            total = _Sum(problem, maps, steps, asked, progress)
            total.run()
            # 1 − C². Arb's power of a real ball that is centred on zero is nan, so multiply.
            squares = [2 * deficit.real - (deficit * deficit.conjugate()).real for deficit in total.deficits[1:]]
            # A phase that all records share is no loss. It cancels here, and takes digits with it.
            pairs = zip(total.deficits[1:], squares, strict=True)
            cancelled = max((float(2 * deficit.real.mid() / abs(square.mid())) for deficit, square in pairs), default=1)
            if not 2 * asked * cancelled > rtol or asked < EPSILON:
                return [arb(0), *(z / (1 + abs(1 - d)) for z, d in zip(squares, total.deficits[1:], strict=True))]
        asked = rtol / 4 / cancelled


def rate(problem: Problem, steps: int, drop: int, rtol: float, progress: Progress | None = None) -> Estimate:
    """Fit a line to −ln C after the measurements `drop` + 1 to `steps`.

    The error is the distance to the long-time rate that the curve itself suggests: its last slopes, carried on at the
    pace at which the noise relaxes.
    """
    flips = 2 * problem.setup.gamma_bar * problem.true_step
    memory = 1 / math.expm1(min(flips, 700))  # in steps
    accuracy = min(rtol, 1e-9)
    lost = np.array([float(z) for z in decoherence(problem, steps, accuracy, progress)])
    decay = -np.log1p(-np.minimum(lost, 1 - 1e-16))
    fit = float(np.polynomial.polynomial.polyfit(np.arange(steps - drop), decay[drop + 1 :], 1)[1])
    slopes = np.diff(decay)
    bends = np.diff(slopes)[-3:]
    ahead = (memory + 1) * abs(bends).max()
    error = 2 * (abs(fit - slopes[-1]) + ahead) + accuracy * decay[-1]
    warnings = []
    if flips * (drop + 1) < _RELAXED:
        warnings.append(
            f"the fit starts after {flips * (drop + 1):.2g} relaxation times of the noise, not {_RELAXED}: too short "
            "a window for it to relax, so the slope may not be the long-time rate; use the long-time method"
        )
    return Estimate(fit / problem.true_step, error / problem.true_step, tuple(warnings), {"steps": steps, "drop": drop})
