"""Single shots of a qubit whose outcome follows a fluctuator's level, but for errors."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.special import expit, logit

from ...numeric.array_types import Reals
from .hidden_chain import HiddenChain, Maximum, maximum
from .samples import Samples

_ODDS = (-20.0, 5.0)  # of an error, as a logarithm


class Shots(HiddenChain):
    """The parameters are the two rates, and the log-odds of a 1 at the low level and of a 0 at the high one."""

    def __init__(self, samples: Samples, tick: Callable[[], None], states: int = 2) -> None:
        super().__init__(samples, 2, states, tick)

    def on(self, samples: Samples) -> "Shots":
        return type(self)(samples, self.tick)

    def ones(self, point: Reals) -> Reals:
        """The chance of a 1 in each state."""
        return np.asarray(expit(point[..., 2:4] * [1, -1]))

    def errors(self, point: Reals) -> Reals:
        """The chances of a false and of a missed click."""
        return np.asarray(expit(point[2:4]))

    def fill(self, point: Reals) -> None:
        for row, chance in zip(self.densities, self.ones(point), strict=True):
            np.multiply(self.samples.values, 2 * chance - 1, out=row)
            row += 1 - chance

    def summed(self, point: Reals) -> Any:
        ones = self.chances @ self.samples.values
        return ones, self.chances.sum(axis=1) - ones

    def emitted(self, point: Reals, sums: Any) -> Any:
        return np.log(self.ones(point)) @ sums[0] + np.log1p(-self.ones(point)) @ sums[1]

    def own_bounds(self) -> list[tuple[float, float]]:
        return [_ODDS] * 2

    def expected_values(self, point: Reals) -> tuple[Reals, tuple[float, float]]:
        return self.ones(point), (-1, 2)


class UnresetShots(Shots):
    """The high level flips the qubit, and the low one leaves it. A state is (the level, the qubit's own state).

    The last parameter is for a misread qubit, which shows as two changes in a row. Where shots are missing,
    the level goes on, but the qubit's state is lost.
    """

    def __init__(self, samples: Samples, tick: Callable[[], None]) -> None:
        super().__init__(samples, tick, states=4)
        self.is_gap = samples.steps > 1.5 * samples.step

    def ones(self, point: Reals) -> Reals:
        return np.asarray(expit(point[..., 4:] * np.array([1, -1, 1, -1])))

    def errors(self, point: Reals) -> Reals:
        """Those of one shot after a reset, in which a wrong flip and a misreading each give the wrong outcome."""
        wrong, misread = expit(point[2:4]), expit(point[4])
        return np.asarray(wrong * (1 - misread) + (1 - wrong) * misread)

    def moves(self, point: Reals) -> Reals:
        flips = super().ones(point)[..., None, :, None, None]
        qubit = np.where(self.is_gap[:, None, None, None], 0.5, np.where(np.eye(2), 1 - flips, flips))
        moves = np.einsum("...kab,...kbqr->...kaqbr", super().moves(point), qubit)
        return np.asarray(moves.reshape(*moves.shape[:-4], 4, 4))

    def surprises(self, point: Reals) -> Reals:
        """None until two shots after a gap, since the qubit may have kept its state after all."""
        is_gap = self.is_gap[self.samples.kinds]
        return np.where(is_gap | np.roll(is_gap, 1), 0, super().surprises(point))

    def own_bounds(self) -> list[tuple[float, float]]:
        return [_ODDS] * 2 + [(_ODDS[0], 0.0)]


def _guess(shots: Reals, step: float) -> Reals:
    """From the mean and the autocovariance, which falls from the levels' variance at their relaxation rate."""
    mean, lags = (shots.sum() + 1) / (len(shots) + 2), 2 ** np.arange(max(1, int(np.log2(len(shots) / 4))))
    offsets = shots - mean
    covariances = np.array([offsets[lag:] @ offsets[:-lag] / (len(shots) - lag) for lag in lags])
    variance = float(np.clip(covariances[0], 0.01 * mean * (1 - mean), 0.95 * mean * (1 - mean)))
    relaxation = 1 / (step * lags[np.argmax(np.append(covariances[:-1], 0) < variance / 2)])
    contrast = (variance / (mean * (1 - mean))) ** 0.5
    errors = (1 - contrast) * np.array([mean, 1 - mean])
    return np.concatenate([np.log(relaxation * np.array([mean, 1 - mean])), logit(errors)])


def fit_shots(samples: Samples, reset: bool, tick: Callable[[], None]) -> Maximum:
    """The values are 0 and 1. The low level is the one at which a 1, or without a `reset` a change, is the rarer."""
    shots = samples.values if reset else abs(np.diff(samples.values))
    guess = _guess(shots, samples.step)
    model = Shots(samples, tick) if reset else UnresetShots(samples, tick)
    best = maximum(model, guess if reset else np.append(guess, guess[2:].min() - 1.5))
    if best.point[2] + best.point[3] > 0:
        best = maximum(model, np.concatenate([best.point[1::-1], -best.point[3:1:-1], best.point[4:]]))
    return best
