"""A Markov chain in continuous time that is seen through noise, and its parameters by maximum likelihood.

A model has a vector of free parameters, which starts with the logarithms of the rates. One pass over the samples gives
the expected log-likelihood of samples and states together. By Fisher's identity, it has the gradient that is sought.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import minimize

from ...numeric.array_types import Reals
from ...numeric.model.levels import Levels
from . import kernel
from .samples import Samples

_SLOWEST, _FASTEST = 1e-3, 5.0  # a rate, times the record's length; and times its step
_NUDGE = 1e-4
_SETTLED, _NEAR = 0.02, 0.3  # the gradient, in about standard errors: at a maximum, and at a start for Newton's steps
_ROUNDS, _PASSES = 8, 40
_PART, _MANY = 64_000, 150  # samples of a long record, and the jumps out of each level that they need
_CLOSE = 0.02  # the square of the distance to the maximum, in standard errors
_BY_CHANCE = 3.0  # log-likelihood that one more parameter seldom gains
_SEEN = 0.3  # events, below which a parameter lies on its edge, and has no curvature to give an error


class Pass(NamedTuple):
    """`jumps` is the expected number of each move, by kind of step; `sums` are the model's own."""

    log_likelihood: float
    jumps: Reals
    sums: Any


def _steady(rates: Reals) -> Reals:
    """Of a stack of chains at once, by the elimination of Grassmann, Taksar and Heyman, which never subtracts."""
    rates, chances = rates.copy(), np.ones(rates.shape[:-1])
    for last in range(rates.shape[-1] - 1, 0, -1):
        rates[..., :last, last] /= rates[..., last, :last].sum(axis=-1, keepdims=True)
        rates[..., :last, :last] += rates[..., :last, last, None] * rates[..., None, last, :last]
    for level in range(1, rates.shape[-1]):
        chances[..., level] = (chances[..., :level] * rates[..., :level, level]).sum(axis=-1)
    return np.asarray(chances / chances.sum(axis=-1, keepdims=True))


class HiddenChain(ABC):
    """`count` levels. `chances` has those of each state at each sample, from the latest pass.

    `rates`, `moves` and `emitted` also take a stack of points.
    """

    def __init__(self, samples: Samples, count: int, states: int, tick: Callable[[], None]) -> None:
        self.samples, self.count, self.tick = samples, count, tick
        self.states, self.rate_count = (0.0,) * states, count * (count - 1)
        self.densities, self.chances = np.empty((2, states, len(samples)))
        self.off_diagonal = ~np.eye(count, dtype=bool)
        self._smoothed: tuple[bytes, Pass] | None = None

    @abstractmethod
    def on(self, samples: Samples) -> "HiddenChain":
        """The same model of other samples."""

    @abstractmethod
    def fill(self, point: Reals) -> None:
        """Write each sample's `densities`."""

    @abstractmethod
    def summed(self, point: Reals) -> Any:
        """The sums over the samples that `emitted` needs."""

    @abstractmethod
    def emitted(self, point: Reals, sums: Any) -> Any:
        """The expected log-likelihood of the samples, given the states."""

    @abstractmethod
    def own_bounds(self) -> list[tuple[float, float]]:
        """Of the parameters after the rates."""

    @abstractmethod
    def expected_values(self, point: Reals) -> tuple[Reals, tuple[float, float]]:
        """The mean value in each state, and the limits beyond which one is an outlier."""

    def without_outliers(self, point: Reals) -> Reals | None:
        """The point at which the model expects none, if it has any."""
        return None

    @cached_property
    def bounds(self) -> Reals:
        """The least and the greatest value of each parameter."""
        rates = math.log(_SLOWEST / self.samples.duration), math.log(_FASTEST / self.samples.step)
        return np.array([rates] * self.rate_count + self.own_bounds()).T

    def rates(self, point: Reals) -> Reals:
        """From the row's level to the column's."""
        rates = np.zeros((*point.shape[:-1], self.count, self.count))
        rates[..., self.off_diagonal] = np.exp(point[..., : self.rate_count])
        return rates

    def levels(self, point: Reals) -> Levels:
        """The chain."""
        return Levels.of(self.rates(point), np.zeros(self.count), np.zeros(self.count))

    def moves(self, point: Reals) -> Reals:
        """The chances of each kind of step, [kind, before, after]. A run starts in the steady state."""
        rates, same = self.rates(point), np.eye(self.count)
        steady, generator = _steady(rates)[..., None, :], rates - same * rates.sum(axis=-1, keepdims=True)
        if self.count == 2:
            values, projectors = np.einsum("...ii", generator)[..., None], same - steady
        else:
            values, vectors = np.linalg.eig(generator)
            projectors = np.einsum("...im,...mj->...mij", vectors, np.linalg.inv(vectors))
        changes = np.expm1(self.samples.steps[1:, None] * values[..., None, :]) @ projectors.reshape(*values.shape, -1)
        moves = np.empty((*point.shape[:-1], len(self.samples.steps), self.count, self.count))
        moves[..., 0, :, :], moves[..., 1:, :, :] = (
            steady,
            same + changes.real.reshape(*changes.shape[:-1], *same.shape),
        )
        return np.asarray(np.maximum(moves, 1e-40))

    def filtered(self, point: Reals, moves: Reals | None = None) -> float:
        """The log-likelihood. It leaves in `chances` those given the samples so far."""
        self.tick()
        self.fill(point)
        self._smoothed, moves = None, self.moves(point) if moves is None else moves
        return kernel.forward(self.states, self.samples.kinds, moves, self.densities, self.chances)

    def smoothed(self, point: Reals) -> Pass:
        """One pass each way, unless it was the latest."""
        if self._smoothed is None or self._smoothed[0] != point.tobytes():
            moves = self.moves(point)
            log_likelihood, flows = self.filtered(point, moves), np.zeros(moves.shape)
            kernel.backward(self.states, self.samples.kinds, moves, self.densities, self.chances, flows)
            self._smoothed = point.tobytes(), Pass(log_likelihood, flows * moves, self.summed(point))
        return self._smoothed[1]

    def surprises(self, point: Reals) -> Reals:
        """What each sample has that the earlier ones did not predict. If the model is right, these are uncorrelated."""
        self.smoothed(point)
        (means, limits), samples = self.expected_values(point), self.samples
        model = self.moves(point), self.densities, means, np.array(limits)
        kernel.surprises(self.states, samples.kinds, *model, samples.values, found := np.empty(len(samples)))
        return found

    def slopes(self, point: Reals, found: Pass) -> tuple[Reals, Reals]:
        """The gradient, and the curvature that each parameter would have if the states were known."""
        nudges = _NUDGE * np.eye(len(point))
        points = np.vstack([point, point + nudges, point - nudges])
        expected = np.log(self.moves(points)).reshape(len(points), -1) @ found.jumps.ravel()
        expected += self.emitted(points, found.sums)
        above, below = (expected[1:] - expected[0]).reshape(2, -1)
        return (above - below) / (2 * _NUDGE), -(above + below) / _NUDGE**2


@dataclass(frozen=True)
class Maximum:
    """Where the likelihood of a `model` is greatest. `curvature` is as in `HiddenChain.slopes`.

    `inflation` is the covariance in units of `scale`, where a part of the record has told it.
    """

    model: HiddenChain
    point: Reals
    found: Pass
    gradient: Reals
    curvature: Reals
    inflation: Reals | None = None

    @classmethod
    def at(cls, model: HiddenChain, point: Reals) -> "Maximum":
        """Any point, with what one pass tells of it."""
        found = model.smoothed(point)
        gradient, curvature = model.slopes(point, found)
        return cls(model, point, found, gradient, curvature)

    @property
    def scale(self) -> Reals:
        """About each parameter's standard error, and at most 1."""
        return 1 / np.sqrt(np.maximum(np.maximum(self.curvature, abs(self.gradient)), 1))

    @property
    def leavings(self) -> Reals:
        """The expected number of steps that leave each level."""
        count = self.model.count
        jumps = self.found.jumps[1:].sum(axis=0)
        between = jumps.reshape(count, len(jumps) // count, count, -1).sum(axis=(1, 3))
        return np.asarray((between * self.model.off_diagonal).sum(axis=1))

    def is_settled(self, within: float) -> bool:
        """Whether no parameter that is free to move would gain."""
        low, high = self.model.bounds
        is_held = ((self.point <= low) & (self.gradient < 0)) | ((self.point >= high) & (self.gradient > 0))
        return bool(abs(self.gradient * self.scale * ~is_held).max() < within)

    @cached_property
    def covariance(self) -> Reals | None:
        """From the observed information; None if the samples do not fix the parameters."""
        free, scale = np.flatnonzero(self.curvature > _SEEN), self.scale
        if self.inflation is not None:
            return self.inflation * np.outer(scale, scale)
        nudged = (Maximum.at(self.model, self.point + 0.1 * scale * np.eye(len(scale))[n]) for n in free)
        information = np.array([(self.gradient - each.gradient)[free] * scale[free] / 0.1 for each in nudged])
        information = (information + information.T) / 2
        if np.linalg.eigvalsh(information).min() < 1e-7:
            return None
        covariance = np.zeros((len(scale), len(scale)))
        covariance[np.ix_(free, free)] = np.linalg.inv(information) * np.outer(scale[free], scale[free])
        return covariance

    def error_of(self, quantity: Callable[[Reals], Any]) -> Any:
        """The standard error of a number or an array that follows from the parameters."""
        if self.covariance is None:
            return np.full(np.shape(quantity(self.point)), np.inf)
        nudges = _NUDGE * np.eye(len(self.point))
        slopes = np.array([quantity(self.point + each) - quantity(self.point - each) for each in nudges]) / (2 * _NUDGE)
        return np.sqrt(np.einsum("i...,ij,j...->...", slopes, self.covariance, slopes))


def _climbed(start: Maximum, passes: int, within: float) -> Maximum:
    """By quasi-Newton steps, in units in which the first is about that of the EM algorithm."""
    model, scale, best = start.model, start.scale, start
    length = max(1.0, float(np.linalg.norm(start.gradient * scale)))  # SciPy's first step has the length 1

    def cost(shift: Reals) -> tuple[float, Reals]:
        nonlocal best
        here = Maximum.at(model, np.clip(start.point + shift * scale * length, *model.bounds)) if shift.any() else start
        best = here if here.found.log_likelihood >= best.found.log_likelihood else best
        if best.is_settled(within):
            raise StopIteration
        return (start.found.log_likelihood - here.found.log_likelihood) / length**2, -here.gradient * scale / length

    bounds = ((model.bounds - start.point) / (scale * length)).T
    try:
        options = {"maxfun": passes, "ftol": 0, "gtol": 0, "maxcor": 25}
        minimize(cost, np.zeros(len(scale)), jac=True, method="L-BFGS-B", bounds=bounds, options=options)
    except StopIteration:
        return best
    return best


def _from_a_part(model: HiddenChain, point: Reals) -> Maximum | None:
    """By Newton's steps. How far hidden states inflate the errors is much the same in any part with many jumps."""
    part = maximum(model.on(model.samples.part(_PART)), point, within=_NEAR)
    plain = model.without_outliers(part.point)  # a share of outliers that is only chance would be slow to settle
    if plain is not None and part.model.filtered(plain) > part.found.log_likelihood - _BY_CHANCE:
        part = maximum(part.model, plain, within=_NEAR)
    if part.leavings.min() < _MANY or part.covariance is None:
        return None
    inflation, best = part.covariance / np.outer(part.scale, part.scale), Maximum.at(model, part.point)
    for _ in range(_ROUNDS):
        unseen = (np.diag(inflation) == 0) & (np.maximum(best.curvature, best.gradient) > _SEEN)
        step = best.scale * (inflation @ (best.gradient * best.scale))
        # These follow their counts of events, as in the EM algorithm.
        step[unseen] = np.log1p(np.maximum(best.gradient[unseen] / np.maximum(best.curvature[unseen], 1e-3), -0.9))
        if step @ best.gradient < _CLOSE:
            return replace(best, inflation=inflation + np.diag(unseen))
        before, best = best, Maximum.at(model, np.clip(best.point + step, *model.bounds))
        if best.found.log_likelihood < before.found.log_likelihood:
            break
    return None


def maximum(model: HiddenChain, point: Reals, rounds: int = _ROUNDS, within: float = _SETTLED) -> Maximum:
    """The nearest one. The units are set afresh after each round, and soonest at first, when they change most."""
    if len(model.samples) > 4 * _PART and (quick := _from_a_part(model, point)):
        return quick
    best = Maximum.at(model, np.clip(point, *model.bounds))
    for number in range(rounds):
        before, best = best, _climbed(best, min(_PASSES, 8 * 2**number), within)
        if best.is_settled(within) or best.found.log_likelihood - before.found.log_likelihood < 1e-3:
            break
    return best
