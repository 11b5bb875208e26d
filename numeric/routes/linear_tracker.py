"""The linear tracker of one Gaussian source: its Kalman recursion in numbers, and the same filter on true paths."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..formulas.arithmetic import Number
from .decay import gaussian_step, step
from .maps import likelihood
from .tools import Context, Matrix

END, PROBE, WHOLE = range(3)  # z at the end of a step, its integral over the probe, and over the whole step
_STRIDE = 1.05  # of the search for the least fixed point; it would miss two that lie closer than this


def quadrature_gain(ctx: Context, spread: Number, readout_error: Number) -> Number:
    """The covariance of the reading with a Gaussian phase, over the phase's variance, by the trapezoidal rule."""
    reach = ctx.sqrt(2 * ctx.prec)  # beyond it the bell, and below this spacing the rule's error, are under e^−prec
    spacing = 2 * ctx.pi / (reach + abs(spread))
    units = [n * spacing for n in range(1, int(reach / spacing) + 1)]

    def reading(phase: Number) -> Number:
        return 2 * likelihood(ctx, 0, ctx.pi / 2, phase, 1, readout_error) - 1

    odd = (unit * ctx.npdf(unit) * (reading(spread * unit) - reading(-spread * unit)) for unit in units)
    return ctx.fsum(odd) * spacing / spread


@dataclass(frozen=True)
class Filter:
    """A step's means and covariances, and the `information` in a reading: 1/its variance, as a measure of x.

    That depends on the variance of the error in x before the reading.
    """

    mean: Matrix
    kicks: Matrix
    information: Callable[[Number], Number]

    def before(self, row: int, column: int, variance: Number, covariance: Number = 0) -> Number:
        """A covariance just before the reading. The error in z had `variance`, and `covariance` with that in X."""
        carried = self.mean[row] * (column == WHOLE) + self.mean[column] * (row == WHOLE)
        return self.mean[row] * self.mean[column] * variance + carried * covariance + self.kicks[row, column]

    def after(self, row: int, column: int, *state: Number) -> Number:
        """The same just after it."""
        explained = self.before(row, PROBE, *state) * self.before(column, PROBE, *state)
        return self.before(row, column, *state) - explained * self.information(self.before(PROBE, PROBE, *state))

    def steady(self, ctx: Context) -> tuple[Number, Number]:
        """The least fixed point, which a tracker reaches from a known z."""

        def rise(variance: Number) -> Number:
            return self.after(END, END, variance) - variance

        high = self.after(END, END, 0)
        while rise(high) > 0:
            high *= _STRIDE
        variance = ctx.findroot(rise, (high / _STRIDE, high), solver="anderson", verify=False)
        # The covariance obeys a linear recursion, so two of its values give the fixed point.
        start, end = (self.after(END, WHOLE, variance, covariance) for covariance in (0, 1))
        return variance, start / (1 - end + start)

    def growth(self, ctx: Context) -> Number:
        """What a step adds to the variance of X in lock."""
        return self.after(WHOLE, WHOLE, *self.steady(ctx))


def _own_spread(ctx: Context, K: Number, readout_error: Number) -> Callable[[Number], Number]:
    """A reading has unit variance, and the gain that `quadrature_gain` checks."""
    return lambda variance: (K * (1 - 2 * readout_error)) ** 2 * ctx.exp(-(K**2) * variance)


def _given_spread(ctx: Context, K: Number, spread: Number, readout_error: Number) -> Callable[[Number], Number]:
    """A reading adds the noise that it has at this spread, whatever the filter's own."""
    known = (spread / K) ** 2
    noise = 1 / _own_spread(ctx, K, readout_error)(known) - known
    return lambda variance: 1 / (variance + noise)


def _tracker(
    ctx: Context, tau: Number, reset_time: Number, K: Number, correlation_time: Number, error: Number
) -> Filter:
    return Filter(*gaussian_step(ctx, tau, reset_time, correlation_time), _own_spread(ctx, K, error))


def _spread(ctx: Context, tracker: Filter, K: Number) -> Number:
    return K * ctx.sqrt(tracker.before(PROBE, PROBE, *tracker.steady(ctx)))


def spread(ctx: Context, tau: Number, reset_time: Number, K: Number, correlation_time: Number, error: Number) -> Number:
    """The r.m.s. error of the predicted phase, in lock."""
    return _spread(ctx, _tracker(ctx, tau, reset_time, K, correlation_time, error), K)


def rate(ctx: Context, tau: Number, reset_time: Number, kappa: Number, K: Number, *others: Number) -> Number:
    """Half the variance that the data qubit's phase gains in unit time. `others` are t_c and the readout error."""
    return kappa**2 * _tracker(ctx, tau, reset_time, K, *others).growth(ctx) / (2 * (tau + reset_time))


def rate_at_spread(
    ctx: Context, tau: Number, reset_time: Number, kappa: Number, K: Number, *others: Number, diffusing: bool = False
) -> Number:
    """The same; `others` are t_c, a given spread and the readout error. `diffusing` noise does not relax."""
    correlation_time, given, error = others
    moments = step(ctx, tau, reset_time, 0 if diffusing else 1 / correlation_time, 2 / correlation_time)
    return kappa**2 * Filter(*moments, _given_spread(ctx, K, given, error)).growth(ctx) / (2 * (tau + reset_time))


def spread_map(ctx: Context, tau: Number, reset_time: Number, K: Number, *others: Number) -> list[Number]:
    """The squared spread that is reached with the noise of a given one, and its slope by a central difference."""
    correlation_time, given, error = others

    def reached(square: Number) -> Number:
        information = _given_spread(ctx, K, ctx.sqrt(square), error)
        return _spread(ctx, Filter(*gaussian_step(ctx, tau, reset_time, correlation_time), information), K) ** 2

    return [reached(given), ctx.diff(reached, given)]


def rate_scale(ctx: Context, kappa: Number, K: Number, correlation_time: Number) -> Number:
    """The rate under diffusing noise, over that at κ = K = t_c = 1. Each wait is the one that gives the same spread."""

    def at_a_fixed_spread(K: Number, correlation_time: Number) -> Number:
        def tracker(log_wait: Number) -> Filter:
            return Filter(*step(ctx, ctx.exp(log_wait), 0, 0, 2 / correlation_time), _own_spread(ctx, K, 0))

        def excess(log_wait: Number) -> Number:
            """The kicks of one probe are to spread the phase by 0.1 rad, which keeps the lock."""
            return ctx.log(100 * K**2 * tracker(log_wait).kicks[PROBE, PROBE])

        log_wait = ctx.findroot(excess, (-1, 0), solver="secant")
        return tracker(log_wait).growth(ctx) / ctx.exp(log_wait)

    return kappa**2 * at_a_fixed_spread(K, correlation_time) / at_a_fixed_spread(ctx.one, ctx.one)


def simulated_rate(
    ctx: Context, tau: Number, reset_time: Number, kappa: Number, K: Number, *others: Number, runs: int, seed: int
) -> tuple[float, float]:
    """The slope of −ln C over 60 steps with true sines and true paths, and one standard error. Slips count."""
    correlation_time, readout_error = others
    warm_up, counted = 10, 60  # the runs start with the covariances of the lock, and only their shape has to settle
    tracker = _tracker(ctx, tau, reset_time, K, correlation_time, readout_error)
    state = tracker.steady(ctx)
    gain = ctx.sqrt(tracker.information(tracker.before(PROBE, PROBE, *state)))
    kick = np.array([[float(gain * tracker.before(row, PROBE, *state))] for row in (END, WHOLE)])
    mean, kicks = (np.array(each.tolist(), float) for each in (tracker.mean, tracker.kicks))
    variances, axes = np.linalg.eigh(kicks)
    root = axes * np.sqrt(variances.clip(0))  # without a reset the two integrals are one, and Cholesky fails
    random, contrast = np.random.default_rng(seed), float(1 - 2 * readout_error)
    z = random.normal(0, float(ctx.sqrt(state[0])), runs)  # less its estimate, as is its integral
    total = z * float(state[1] / state[0])
    signals = []
    for count in (warm_up, counted):
        for _ in range(count):
            end, probe, whole = mean * z + root @ random.standard_normal((3, runs))
            reading = np.where(random.uniform(-1, 1, runs) < contrast * np.sin(float(K) * probe), 1, -1)
            z, total = np.stack([end, total + whole]) - kick * reading
        signals.append(np.cos(float(kappa) * total))
    first, last = signals
    time = counted * float(tau + reset_time)
    error = np.std(first / first.mean() - last / last.mean(), ddof=1) / np.sqrt(runs)
    return float(np.log(first.mean() / last.mean()) / time), float(error / time)
