"""One step of independent Ornstein–Uhlenbeck modes, each of unit variance, with no error from its length."""

from typing import NamedTuple

import numpy as np

from ..array_types import Reals


def bridge(time: Reals, correlation_time: Reals) -> Reals:
    """The joint law of Ornstein–Uhlenbeck noise and its integral over a time, as (a, b, c, d) along the last axis.

    With independent standard normals n and m, x′ = a·x + b·n, and the integral is c·(x + x′) + d·m.
    """
    u = time / correlation_time
    small = np.minimum(u, 0.03)
    series = small**3 * (1 / 6 - small**2 * (1 / 60 - small**2 * 17 / 10080))  # of what cancels in the next line
    variance = np.where(u < 0.03, series, 2 * u - 4 * np.tanh(u / 2))
    integral = correlation_time * np.tanh(u / 2), correlation_time * np.sqrt(variance)
    return np.stack([np.exp(-u), np.sqrt(-np.expm1(-2 * u)), *integral], axis=-1)


class Modes(NamedTuple):
    """Each mode's sensitivities and correlation time."""

    kappa: Reals
    K: Reals
    time: Reals


class GaussianStep(NamedTuple):
    """With a standard normal n for each mode, x′ = `kept`∘x + `fresh`∘n.

    The spectator's phase in the probe and the data qubit's in the whole step are `phases`·x + `fresh_phases`·n, and
    `rest` times two more standard normals. `rest` is lower triangular.
    """

    kept: Reals
    fresh: Reals
    phases: Reals
    fresh_phases: Reals
    rest: Reals

    @property
    def noise(self) -> Reals:
        """The covariance of (x′, the spectator's phase, the data qubit's), given x."""
        factor = np.block([[np.diag(self.fresh), np.zeros((len(self.kept), 2))], [self.fresh_phases, self.rest]])
        return np.asarray(factor @ factor.T)


def gaussian_step(modes: Modes, wait: float, reset_time: float) -> GaussianStep:
    """The bridges of the probe and of the reset, joined. What x′ does not tell of all the modes is summed."""
    (a1, b1, c1, d1), (a2, b2, c2, d2) = (bridge(np.array(time), modes.time).T for time in (wait, reset_time))
    zero = np.zeros(len(a1))
    # Each is a sum of the four normals of the two bridges.
    value = np.array([a2 * b1, zero, b2, zero])
    probe = np.array([c1 * b1, d1, zero, zero])
    areas = np.array([modes.K * probe, modes.kappa * (probe + np.array([c2 * (1 + a2) * b1, zero, c2 * b2, d2]))])
    fresh = np.sqrt((value**2).sum(axis=0))
    along = (areas * value).sum(axis=1) / fresh
    first, second = (areas - along[:, None] * value / fresh).reshape(2, -1)
    size = float(np.linalg.norm(first))
    shared = float(first @ second) / size if size else 0.0
    rest = np.array([[size, 0], [shared, np.linalg.norm(second - shared * first / (size or 1))]])
    means = np.array([modes.K * c1 * (1 + a1), modes.kappa * (c1 * (1 + a1) + c2 * a1 * (1 + a2))])
    return GaussianStep(a1 * a2, fresh, means, np.ascontiguousarray(along), rest)
