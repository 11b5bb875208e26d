"""A tracked frequency: Gaussian or 1/f noise under white noise of measurement, by its exact likelihood.

The mean and the overall size follow in closed form, which leaves the shape and the share of white noise to find.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.ndimage import median_filter
from scipy.optimize import minimize

from ...numeric.array_types import Reals
from . import kernel
from .samples import Samples

Shape = Callable[[float], tuple[Reals, Reals]]  # from one parameter to the modes' powers and correlation times

_WHITE = (-25.0, 12.0)  # the logarithm of its variance, over that of the source
_FAR = 7  # robust standard deviations from its neighbours, beyond which a sample is an outlier
_FEW = 50_000  # samples, on which the search starts
_NONE = np.zeros(0)


@dataclass(frozen=True)
class DriftFit:
    """`errors` are those of the shape's parameter, of `size` and of `white`; the last two are r.m.s. values.

    `gain` is the log-likelihood beyond that of white noise alone.
    """

    parameter: float
    size: float
    white: float
    mean: float
    mean_error: float
    errors: Reals
    log_likelihood: float
    gain: float
    surprises: Reals


def without_outliers(samples: Samples) -> Samples:
    """Without the lone samples that lie far from the median of their neighbours."""
    offsets = abs(samples.values - median_filter(samples.values, 5, mode="mirror"))
    return samples.kept(offsets <= _FAR * 1.048 * float(np.median(abs(np.diff(samples.values))) or np.inf))


class _Likelihood:
    def __init__(self, samples: Samples, shape: Shape, tick: Callable[[], None]) -> None:
        self.samples, self.shape, self.tick, self.free = samples, shape, tick, len(samples) - 1
        self.sums = cache(self._sums)

    def _sums(self, parameter: float, white: float) -> Reals:
        return self.filtered(parameter, white, self.samples.values, _NONE)

    def filtered(self, parameter: float, white: float, values: Reals, out: Reals) -> Reals:
        self.tick()
        powers, times = self.shape(parameter)
        kept = np.exp(-np.divide.outer(self.samples.steps, times))
        return kernel.kalman(values, self.samples.kinds, kept, powers, math.exp(white), out)

    def variance(self, parameter: float, white: float) -> float:
        """The likeliest one of the source."""
        squares, mixed, units, _ = self.sums(parameter, white)
        return max(float(squares - mixed**2 / units), 1e-300) / self.free

    def __call__(self, parameter: float, white: float) -> float:
        """With the mean integrated out, or a short record would seem to relax too soon."""
        _, _, units, logarithm = self.sums(parameter, white)
        misfit = self.free * (1 + math.log(2 * math.pi * self.variance(parameter, white)))
        return -float(misfit + logarithm + math.log(units)) / 2

    def greatest(self, start: tuple[float, float], bounds: tuple[float, float], reach: float) -> tuple[float, float]:
        """By a simplex of this `reach`: a slow drift leaves a long ridge, on which gradients stall."""
        toward = np.where(start > np.mean([bounds, _WHITE], axis=1), -reach, reach)
        options = {"initial_simplex": start + np.eye(3, 2) * toward, "xatol": 0.1, "fatol": 0.003}
        found = minimize(lambda at: -self(*at), start, method="Nelder-Mead", bounds=[bounds, _WHITE], options=options)
        return float(found.x[0]), float(found.x[1])


def _errors(likelihood: _Likelihood, point: tuple[float, float]) -> Reals:
    """Of the parameter and of both sizes. The white share is varied as it is, since its logarithm is flat near zero."""
    (powers, times), white = likelihood.shape(point[0]), math.exp(point[1])
    nudges = np.array([0.01, 0.003 * (white - powers @ np.expm1(-2 * likelihood.samples.step / times))])
    here = np.array([point[0], max(white, 1.01 * nudges[1])])

    def around(quantity: Callable[[float, float], float]) -> Reals:
        firsts, shares = here[:, None] + nudges[:, None] * [-1, 0, 1]
        return np.array([[quantity(first, math.log(share)) for share in shares] for first in firsts])

    grid, variances = around(likelihood), around(likelihood.variance)
    mixed = (grid[2, 2] + grid[0, 0] - grid[2, 0] - grid[0, 2]) / 4
    information = -np.array([[np.diff(grid[:, 1], 2)[0], mixed], [mixed, np.diff(grid[1], 2)[0]]])
    free = 2 if np.linalg.det(information) > 0 else 1  # on its edge, the share need not be at a maximum
    if information[0, 0] <= 0:
        return np.full(3, np.inf)
    covariance = np.zeros((2, 2))
    covariance[:free, :free] = np.linalg.inv(information[:free, :free])
    slopes = np.array([variances[2, 1] - variances[0, 1], variances[1, 2] - variances[1, 0]]) / 2
    rows = np.array([[nudges[0], 0], slopes, slopes * here[1] + [0, variances[1, 1] * nudges[1]]])
    squares = likelihood.variance(*point) * np.array([1, white])
    errors = np.sqrt(np.einsum("ai,ij,aj->a", rows, covariance, rows) + np.r_[0, 2 * squares**2] / likelihood.free)
    return np.asarray(np.r_[errors[0], np.sqrt(squares + errors[1:]) - np.sqrt(squares)])


def fit_drift(samples: Samples, shape: Shape, bounds: tuple[float, float], tick: Callable[[], None]) -> DriftFit:
    """`bounds` are those of the shape's parameter."""
    short, whole = _Likelihood(samples.head(_FEW), shape, tick), _Likelihood(samples, shape, tick)
    starts = [(float(each), white) for each in np.linspace(*bounds, 9)[1:-1] for white in (-8.0, -4.0, -1.5, 1.0)]
    point = short.greatest(max(starts, key=lambda each: short(*each)), bounds, 0.5)
    point = whole.greatest(point, bounds, 0.03) if len(samples) > _FEW else point
    variance, (_, mixed, units, _) = whole.variance(*point), whole.sums(*point)
    whole.filtered(*point, samples.values - mixed / units, surprises := np.zeros(len(samples)))
    sizes = math.sqrt(variance) * np.array([1, math.exp(point[1] / 2)])
    errors, gain = _errors(whole, point), whole(*point) - whole(point[0], 50.0)
    size, white = sizes
    return DriftFit(
        point[0], size, white, mixed / units, size / math.sqrt(units), errors, whole(*point), gain, surprises / size
    )


def one_mode(logarithm: float) -> tuple[Reals, Reals]:
    """The shape of Gaussian noise, from the logarithm of its correlation time."""
    return np.ones(1), np.exp([logarithm])


def fit_one_mode(samples: Samples, tick: Callable[[], None]) -> DriftFit:
    """With any correlation time that the record could show."""
    return fit_drift(samples, one_mode, (math.log(samples.step / 5), math.log(10 * samples.duration)), tick)
