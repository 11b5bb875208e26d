"""Decay at any time: a fluctuator's on the Bloch sphere, and that of Gaussian noise from its Lyapunov equation."""

from ..formulas.arithmetic import Number
from .maps import generator, stationary_state
from .tools import Context, Matrix, expm

_CANCELLED = 64  # bits; a covariance over a short step is far smaller than the exponential's other elements


def _bloch_length(ctx: Context, time: Number, kappa: Number, rates: tuple[Number, Number], pulses: int) -> Number:
    """The Bloch vector's x and y at each level turn about z. Evenly spaced pulses about x reverse y."""
    motion, state = ctx.zeros(4), ctx.zeros(4, 1)
    motion[:2, :2] = motion[2:, 2:] = generator(ctx, 0, *rates)
    motion[2:, :2], motion[:2, 2:] = ctx.diag([kappa, -kappa]), ctx.diag([-kappa, kappa])
    state[:2, 0] = stationary_state(ctx, *rates)
    interval = expm(ctx, motion * time / (pulses + 1))
    x_up, x_down, y_up, y_down = (interval * ctx.diag([1, 1, -1, -1])) ** pulses * interval * state
    return ctx.hypot((x_up + x_down).real, (y_up + y_down).real)


def free_coherence(ctx: Context, tau: Number, kappa: Number, gamma_up: Number, gamma_down: Number) -> Number:
    """Under one fluctuator."""
    return _bloch_length(ctx, tau, kappa, (gamma_up, gamma_down), pulses=0)


def echo_coherence(ctx: Context, tau: Number, kappa: Number, gamma_up: Number, gamma_down: Number) -> Number:
    """The same with one pulse halfway."""
    return _bloch_length(ctx, tau, kappa, (gamma_up, gamma_down), pulses=1)


def _interval(ctx: Context, time: Number, pull: Number, diffusion: Number, probing: bool) -> tuple[Matrix, Matrix]:
    """The transition matrix and the added covariance of z and two integrals, by Van Loan's block exponential."""
    drift, block = ctx.matrix([[-pull, 0, 0], [int(probing), 0, 0], [1, 0, 0]]), ctx.zeros(6)
    block[:3, :3], block[3:, 3:], block[0, 3] = -drift, drift.T, diffusion
    with ctx.extraprec(_CANCELLED + int(3 * pull * time)):  # the block grows as much as the noise decays
        whole = expm(ctx, block * time).apply(ctx.re)
        return whole[3:, 3:].T, whole[3:, 3:].T * whole[:3, 3:]


def step(ctx: Context, tau: Number, reset_time: Number, pull: Number, diffusion: Number) -> tuple[Matrix, Matrix]:
    """The means and covariances of z, its integral over the probe and that over the step, from z = 1.

    The noise relaxes at the rate `pull`, and kicks add the variance `diffusion` in unit time.
    """
    probe, in_probe = _interval(ctx, tau, pull, diffusion, probing=True)
    reset, in_reset = _interval(ctx, reset_time, pull, diffusion, probing=False)
    return (reset * probe)[:, 0], reset * in_probe * reset.T + in_reset


def gaussian_step(ctx: Context, tau: Number, reset_time: Number, correlation_time: Number) -> tuple[Matrix, Matrix]:
    """The same for Ornstein–Uhlenbeck noise of unit variance."""
    return step(ctx, tau, reset_time, 1 / correlation_time, 2 / correlation_time)


def _gaussian_coherence(ctx: Context, tau: Number, kappa: Number, correlation_time: Number, sign: int) -> Number:
    """The phase is the integral over the first half, plus `sign` times that over the second."""
    mean, covariance = gaussian_step(ctx, tau / 2, tau / 2, correlation_time)
    weights = kappa * ctx.matrix([0, 1 - sign, sign])
    return ctx.exp(-(weights.T * (mean * mean.T + covariance) * weights)[0] / 2)


def gaussian_free_coherence(ctx: Context, tau: Number, kappa: Number, correlation_time: Number) -> Number:
    """Under Ornstein–Uhlenbeck noise."""
    return _gaussian_coherence(ctx, tau, kappa, correlation_time, sign=1)


def gaussian_echo_coherence(ctx: Context, tau: Number, kappa: Number, correlation_time: Number) -> Number:
    """The same with one pulse halfway."""
    return _gaussian_coherence(ctx, tau, kappa, correlation_time, sign=-1)
