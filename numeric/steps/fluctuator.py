"""The maps of one step, from the emitted formulas.

Arrays are indexed [side, outcome, z after, z before], where side and z are 0 for +1 and 1 for −1. The maps are taken
in the frame of the guess: the phase s·κ·step, which the controller adds in any case, is divided out of the believed
and the true ones. What is left is close to real, and its small parts are formed in balls, where they do not cancel.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from flint import acb, acb_mat

from .. import emitted
from ..array_types import Complexes, Reals
from ..formulas.arithmetic import BALLS, Number, balls
from ..model.problem import Problem
from ..model.setup import Exact


def _harmonics(at: Exact, kappa: Number, wait: Number) -> tuple[Number, Number, Number]:
    """The idle map times H at κ, κ + K and κ − K."""

    def free(time: Number, wave: Number) -> Number:
        return acb_mat(emitted.H(BALLS, time, wave, at.gamma_up, at.gamma_down))

    still, ahead = free(wait, kappa), free(wait, kappa + at.K)
    behind = ahead.conjugate() if kappa.is_zero() else free(wait, kappa - at.K)
    if at.reset_time.is_zero():
        return still, ahead, behind
    idle = free(at.reset_time, kappa)
    return idle * still, idle * ahead, idle * behind


def _four_maps(at: Exact, harmonics: tuple[Number, ...], theta: Number, wait: Number, frame: Number) -> list[Number]:
    """H·F for each sign and outcome."""
    still, ahead, behind = harmonics
    (centre,), (plus,), (minus,) = emitted.click_weights(
        BALLS, theta, wait, 0, at.false_click, at.missed_click, at.dephasing
    )
    maps = []
    # The other sign swaps the two harmonics, and the two outcomes add up to the free map.
    for first, second, turn in ((plus, minus, frame), (minus, plus, frame.conjugate())):
        null = still * (turn * centre) + ahead * (turn * first) + behind * (turn * second)
        maps += [null, still * turn - null]
    return maps


def _array(elements: list[Number]) -> Complexes:
    return np.array([complex(z) for z in elements]).reshape(2, 2, 2, 2)


def _elements(maps: list[Number]) -> list[Number]:
    return [z for each in maps for z in each.entries()]


@dataclass(frozen=True)
class ExactMaps:
    """The believed maps, the true ones, and the true ones at κ = 0, which are probabilities; each at 2·side + y."""

    bits: int
    believed: list[Number]
    true: list[Number]
    chances: list[Number]
    stationary: Number

    @cached_property
    def rounded(self) -> "Maps":
        """The same in doubles."""
        with balls(self.bits):
            true, chances = _elements(self.true), _elements(self.chances)
            # Two flips in a step that no rounding can resolve have no weight, and are given no phase.
            means = [z / p if p.real > 0 else acb(1) for z, p in zip(true, chances, strict=True)]
            return Maps(
                informed=self.believed is self.true,
                believed=_array(_elements(self.believed)),
                chances=np.maximum(_array(chances).real, 0),
                drift=_array([mean - 1 for mean in means]),
                spread=np.maximum(_array([1 - mean * mean.conjugate() for mean in means]).real, 0),
                stationary=np.array([float(z.real) for z in self.stationary.entries()]),
            )


@dataclass(frozen=True)
class Maps:
    """A true map is chances·(1 + drift): on a transition, e^{iφ} has the mean 1 + `drift` and variance `spread`."""

    informed: bool
    believed: Complexes
    chances: Reals
    drift: Complexes
    spread: Reals
    stationary: Reals


def precision(problem: Problem) -> int:
    """Bits that resolve the rarest event of a step, two flips, times the square of its phase, with 100 to spare."""
    values = problem.values
    wait, flips = values["wait"], min(values["gamma_up"], values["gamma_down"])
    small = (flips * wait, values["kappa"] * wait, values["K"] * wait, values["K"] * wait)
    large = max(1, values["theta"], *(abs(values[name]) * problem.step for name in ("K", "kappa", "kappa_error")))
    return 100 + math.ceil(sum(2 * abs(math.log2(size)) for size in small) + math.log2(large))


def exact_maps(problem: Problem, extra_bits: int = 0) -> ExactMaps:
    """All the maps of a problem with one fluctuator."""
    bits = precision(problem) + extra_bits
    with balls(bits) as ar:
        at = problem.exact()
        frame = ar.exp(-ar.i * at.kappa * (at.wait + at.reset_time))
        theta, wait = at.theta + at.angle_error, at.wait + at.wait_error
        harmonics = _harmonics(at, at.kappa, at.wait)
        believed = true = _four_maps(at, harmonics, at.theta, at.wait, frame)
        if not (at.wait_error.is_zero() and at.kappa_error.is_zero()):
            true = _four_maps(at, _harmonics(at, at.kappa + at.kappa_error, wait), theta, wait, frame)
        elif not at.angle_error.is_zero():
            true = _four_maps(at, harmonics, theta, wait, frame)
        chances = _four_maps(at, _harmonics(at, acb(0), wait), theta, wait, acb(1))
        return ExactMaps(
            bits, believed, true, chances, acb_mat(emitted.stationary_state(ar, at.gamma_up, at.gamma_down))
        )


def information_per_step(maps: Maps) -> float:
    """How far a step moves log|ratio| towards the truth, on average, where that is least."""
    sizes = [
        abs(each[0][z] + each[1][z]) + 1e-300 for side in maps.believed.tolist() for each in side for z in range(2)
    ]
    return min(
        abs(
            sum(
                sizes[4 * side + 2 * y + z] * math.log(sizes[4 * side + 2 * y + z] / sizes[4 * side + 2 * y + 1 - z])
                for y in range(2)
            )
        )
        for side in range(2)
        for z in range(2)
    )
