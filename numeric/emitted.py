"""Generated from the derivations in symbolic/ by `make emit`. Do not edit."""

from .formulas.arithmetic import Arithmetic, Number, Rows
from .formulas.signature import Signature


def lambda_(ar: Arithmetic, k: Number, gamma_up: Number, gamma_down: Number) -> Number:
    """The gap between the generator's eigenvalues (principal root)."""
    return ar.sqrt(-4*k**2 - 4*ar.i*k*(gamma_down - gamma_up) + (gamma_down + gamma_up)**2)


def eta(ar: Arithmetic, k: Number, gamma_up: Number, gamma_down: Number) -> Number:
    """The difference of the generator's diagonal elements."""
    return gamma_down - gamma_up - 2*ar.i*k


def H(ar: Arithmetic, tau: Number, k: Number, gamma_up: Number, gamma_down: Number) -> Rows:
    """The map of a time without measurement."""
    x0 = (ar.ratio(1, 2))*gamma_down
    x1 = (ar.ratio(1, 2))*gamma_up
    x2 = tau*(x0 + x1)
    x3 = ar.i*k
    x4 = (ar.ratio(1, 4))*tau**2*(-4*k**2 - 4*x3*(gamma_down - gamma_up) + (gamma_down + gamma_up)**2)
    x5 = ar.damped_cosh(x2, x4)
    x6 = -x0 + x1 + x3
    x7 = tau*ar.damped_sinhc(x2, x4)
    return [[x5 + x6*x7, gamma_up*x7], [gamma_down*x7, x5 - x6*x7]]


def uncontrolled_rate(ar: Arithmetic, kappa: Number, gamma_up: Number, gamma_down: Number) -> Number:
    """The exact long-time rate of a data qubit left alone."""
    x0 = kappa**2
    x1 = (gamma_down + gamma_up)**2
    return (ar.ratio(1, 2))*gamma_down + (ar.ratio(1, 2))*gamma_up - ar.ratio(1, 4)*ar.sqrt(-8*x0 + 2*x1 + 2*ar.sqrt(16*x0*(gamma_down - gamma_up)**2 + (-4*x0 + x1)**2))


def uncontrolled_rate_weak(ar: Arithmetic, kappa: Number, gamma_up: Number, gamma_down: Number) -> Number:
    """The uncontrolled rate when κ is far below the flip rates."""
    return 4*gamma_down*gamma_up*kappa**2/(gamma_down + gamma_up)**3


def likelihood(ar: Arithmetic, y: Number, theta: Number, x: Number, K: Number, readout_error: Number) -> Number:
    """The probability of an outcome, given the integrated noise."""
    return ar.power(-1, y)*(ar.ratio(1, 2) - readout_error)*ar.cos(K*x - theta) + ar.ratio(1, 2)


def effective_readout_error(ar: Arithmetic, dephasing: Number, tau: Number, readout_error: Number) -> Number:
    """The one readout error that stands for readout error and dephasing."""
    x0 = ar.exp(-dephasing*tau)
    return readout_error*x0 - ar.ratio(1, 2)*x0 + ar.ratio(1, 2)


def F(ar: Arithmetic, theta: Number, tau: Number, y: Number, kappa: Number, K: Number, gamma_up: Number, gamma_down: Number, readout_error: Number) -> Rows:
    """The map of a probe that ends in the outcome y."""
    x0 = (ar.ratio(1, 2))*gamma_down
    x1 = (ar.ratio(1, 2))*gamma_up
    x2 = tau*(x0 + x1)
    x3 = -(gamma_down + gamma_up)**2
    x4 = ar.i*kappa
    x5 = 4*gamma_down - 4*gamma_up
    x6 = (ar.ratio(1, 4))*tau**2
    x7 = x6*(-4*kappa**2 - x3 - x4*x5)
    x8 = (ar.ratio(1, 2))*ar.damped_cosh(x2, x7)
    x9 = -x0 + x1
    x10 = x4 + x9
    x11 = tau*ar.damped_sinhc(x2, x7)
    x12 = (ar.ratio(1, 2))*x11
    x13 = K + kappa
    x14 = ar.i*x13
    x15 = x6*(-4*x13**2 - x14*x5 - x3)
    x16 = ar.damped_cosh(x2, x15)
    x17 = x14 + x9
    x18 = tau*ar.damped_sinhc(x2, x15)
    x19 = ar.i*theta
    x20 = (ar.ratio(1, 4))*ar.power(-1, y)*(1 - 2*readout_error)
    x21 = x20*ar.exp(-x19)
    x22 = -K + kappa
    x23 = ar.i*x22
    x24 = x6*(-4*x22**2 - x23*x5 - x3)
    x25 = ar.damped_cosh(x2, x24)
    x26 = x23 + x9
    x27 = tau*ar.damped_sinhc(x2, x24)
    x28 = x20*ar.exp(x19)
    x29 = x18*x21
    x30 = x27*x28
    return [[x10*x12 + x21*(x16 + x17*x18) + x28*(x25 + x26*x27) + x8, gamma_up*x29 + gamma_up*x30 + x1*x11], [gamma_down*x29 + gamma_down*x30 + x0*x11, -x10*x12 + x21*(x16 - x17*x18) + x28*(x25 - x26*x27) + x8]]


def F_clicks(ar: Arithmetic, theta: Number, tau: Number, y: Number, kappa: Number, K: Number, gamma_up: Number, gamma_down: Number, false_click: Number, missed_click: Number, dephasing: Number) -> Rows:
    """F with unequal false and missed clicks, and the spectator's dephasing."""
    x0 = ar.power(-1, y)
    x1 = (ar.ratio(1, 2))*x0*(-false_click + missed_click) + ar.ratio(1, 2)
    x2 = (ar.ratio(1, 2))*gamma_down
    x3 = (ar.ratio(1, 2))*gamma_up
    x4 = tau*(x2 + x3)
    x5 = -(gamma_down + gamma_up)**2
    x6 = ar.i*kappa
    x7 = 4*gamma_down - 4*gamma_up
    x8 = (ar.ratio(1, 4))*tau**2
    x9 = x8*(-4*kappa**2 - x5 - x6*x7)
    x10 = ar.damped_cosh(x4, x9)
    x11 = -x2 + x3
    x12 = x11 + x6
    x13 = tau*ar.damped_sinhc(x4, x9)
    x14 = K + kappa
    x15 = ar.i*x14
    x16 = x8*(-4*x14**2 - x15*x7 - x5)
    x17 = ar.damped_cosh(x4, x16)
    x18 = x11 + x15
    x19 = tau*ar.damped_sinhc(x4, x16)
    x20 = ar.i*theta
    x21 = (ar.ratio(1, 4))*x0*(-false_click - missed_click + 1)*ar.exp(-dephasing*tau)
    x22 = x21*ar.exp(-x20)
    x23 = -K + kappa
    x24 = ar.i*x23
    x25 = x8*(-4*x23**2 - x24*x7 - x5)
    x26 = ar.damped_cosh(x4, x25)
    x27 = x11 + x24
    x28 = tau*ar.damped_sinhc(x4, x25)
    x29 = x21*ar.exp(x20)
    x30 = x1*x13
    x31 = x19*x22
    x32 = x28*x29
    return [[x1*(x10 + x12*x13) + x22*(x17 + x18*x19) + x29*(x26 + x27*x28), gamma_up*x30 + gamma_up*x31 + gamma_up*x32], [gamma_down*x30 + gamma_down*x31 + gamma_down*x32, x1*(x10 - x12*x13) + x22*(x17 - x18*x19) + x29*(x26 - x27*x28)]]


def before_time_interval(ar: Arithmetic, t: Number, m: Number, theta: Number, K: Number) -> Number:
    """That density's formula on the interval m ≥ 1."""
    return K*ar.sin(theta)**2*ar.power(ar.cos(theta), 2*m - 2)*ar.cos(K*t - theta*m)**2/theta


def before_time_mean(ar: Arithmetic, theta: Number, K: Number) -> Number:
    """The mean Before-time."""
    x0 = (ar.ratio(1, 2))*theta
    return (x0*ar.csc(theta)**2 + x0 + (ar.ratio(1, 2))*ar.cot(theta))/K


def before_time_variance(ar: Arithmetic, theta: Number, K: Number) -> Number:
    """The variance of the Before-time."""
    x0 = theta**2
    x1 = ar.csc(theta)
    x2 = x1**2
    x3 = (ar.ratio(1, 2))*x2
    return (theta*x3*ar.cot(theta) + (ar.ratio(3, 4))*x0*x1**4 - x0*x3 + (ar.ratio(1, 12))*x0 - ar.ratio(1, 4)*x2 + ar.ratio(-1, 4))/K**2


def H_theta(ar: Arithmetic, theta: Number) -> Number:
    """The scaled rate of the ideal protocol as K → ∞."""
    x0 = theta**2
    x1 = ar.csc(theta)
    x2 = x1**2
    x3 = 2*x2
    return theta*x3*ar.cot(theta) + 3*x0*x1**4 - x0*x3 + (ar.ratio(1, 3))*x0 - x2 - 1


def H_theta_reset(ar: Arithmetic, theta: Number, theta_sr: Number) -> Number:
    """The scaled rate with a reset time θ_sr/K."""
    x0 = theta**2
    x1 = ar.csc(theta)
    x2 = x1**2
    x3 = 2*x2
    x4 = x1**4
    x5 = 8*theta
    return theta*x3*ar.cot(theta) + theta_sr**2*(-4*x2 + 4*x4 + ar.ratio(1, 3)) + theta_sr*((ar.ratio(2, 3))*theta - x2*x5 + x4*x5) - x0*x3 + 3*x0*x4 + (ar.ratio(1, 3))*x0 - x2 - 1


def H_theta_kappa(ar: Arithmetic, theta: Number, kappa_error: Number, kappa: Number, K: Number, gamma_up: Number, gamma_down: Number) -> Number:
    """The scaled rate with an error in κ."""
    x0 = theta**2
    x1 = ar.csc(theta)
    x2 = x1**2
    x3 = 2*x2
    x4 = theta*x3*ar.cot(theta) + 3*x0*x1**4 - x0*x3 + (ar.ratio(1, 3))*x0 - x2 - 1
    return 4*K**2*kappa_error**2/(kappa**2*(gamma_down + gamma_up)**2) + x4 + 2*kappa_error*x4/kappa


def w_squared(ar: Arithmetic, theta: Number, angle_error: Number) -> Number:
    """The mean of w², given one false pair."""
    x0 = ar.csc(theta + (ar.ratio(1, 2))*angle_error)
    return 2*x0**4 - x0**2


def w_squared_total(ar: Arithmetic, theta: Number, angle_error: Number, steps: Number) -> Number:
    """That mean times the number of false pairs expected."""
    x0 = (ar.ratio(1, 2))*angle_error
    x1 = ar.csc(theta + x0)
    return steps*(2*x1**4 - x1**2)*ar.sin(x0)**2


def pair_error(ar: Arithmetic, w: Number, theta: Number) -> Number:
    """The phase error that a false pair of length w leaves, in units of 2κτ."""
    x0 = ar.power(ar.cos(theta), 2*w - 2)
    x1 = ar.sin(theta)**2
    x2 = (ar.ratio(1, 4))*x1
    x3 = theta**(-2)
    x4 = x2*x3
    x5 = ar.cot(theta)/theta
    return (w + x0*((ar.ratio(1, 12))*x1 - x2*x5 - ar.ratio(1, 2)*x3 + x4 + (ar.ratio(1, 2))*ar.csc(theta)**2 + ar.ratio(-1, 2)))/(-x0*((ar.ratio(1, 2))*x1*x5 - x2 + x4 + ar.ratio(1, 4)) + 1)


def angle_c1(ar: Arithmetic, theta: Number) -> Number:
    """The coefficient of δΘ in the scaled rate."""
    x0 = ar.csc(theta)
    x1 = x0**2
    x2 = 4*theta
    x3 = x0**4
    x4 = ar.cot(theta)
    x5 = 2*x1*x4
    x6 = theta**2
    return x1*x2 - x2*x3 - 6*x3*x4*x6 + x5*x6 + x5


def H_two_modes(ar: Arithmetic, theta: Number) -> Number:
    """The scaled rate as K → ∞ of our rule that checks each click; its wait is Θ/K."""
    x0 = ar.sin(theta)
    x1 = theta + (ar.ratio(1, 2))*ar.pi()*(ar.ratio(1, 2) - ar.ratio(1, 2)*x0)
    x2 = 2*theta
    x3 = x2 + ar.pi()
    x4 = x0 + 1
    x5 = theta/x4
    x6 = ar.pi()**2
    x7 = theta**2
    x8 = 6*ar.pi()
    return ((ar.ratio(4, 3))*theta**3 - ar.ratio(1, 2)*theta*x6 - 2*theta + 8*x3*x7/x4**2 - ar.ratio(1, 12)*ar.pi()*x4*(x6 - 6) + x5*(-theta*x8 + 4*theta*ar.cos(theta) + x6) + (ar.ratio(1, 6))*x7*x8 - ar.ratio(1, 6)*x8 + (ar.ratio(1, 6))*ar.pi()**3)/x1 - 4*((ar.ratio(1, 4))*theta*(x2 - ar.pi()) + (ar.ratio(1, 2))*x3*x5)**2/x1**2


def flip_information(ar: Arithmetic, K: Number) -> Number:
    """The most Fisher information that a spectator can hold about the time of a flip."""
    return 4*K**2


def jump_cost(ar: Arithmetic, kappa: Number, K: Number, tau: Number) -> Number:
    """The coherence lost as K → ∞ to one jump of any chain, which changes the shifts by κ and K."""
    x0 = K**2
    x1 = tau**2*x0
    x2 = K*tau
    x3 = (ar.ratio(1, 2))*x2
    x4 = ar.csc(x3)
    x5 = x4**2
    return (ar.ratio(1, 2))*kappa**2*((ar.ratio(3, 4))*x1*x4**4 - ar.ratio(1, 2)*x1*x5 + (ar.ratio(1, 12))*x1 + x2*x5*ar.cot(x3) - x5 - 1)/x0


def fluctuator_law(ar: Arithmetic, kappa: Number, K: Number, tau: Number, gamma_up: Number, gamma_down: Number) -> Number:
    """What each independent fluctuator adds to the rate as K → ∞, at the wait τ."""
    x0 = K**2
    x1 = tau**2*x0
    x2 = K*tau
    x3 = ar.csc(x2)
    x4 = x3**2
    x5 = 2*x4
    return gamma_down*gamma_up*kappa**2*(3*x1*x3**4 - x1*x5 + (ar.ratio(1, 3))*x1 + x2*x5*ar.cot(x2) - x4 - 1)/(x0*(gamma_down + gamma_up))


def echo_rate(ar: Arithmetic, tau: Number, kappa: Number, gamma_up: Number, gamma_down: Number) -> Number:
    """The exact long-time rate without a spectator, under ideal echo pulses τ apart."""
    x0 = 2*tau
    x1 = tau**2
    x2 = (ar.ratio(1, 2))*gamma_down
    x3 = (ar.ratio(1, 2))*gamma_up
    x4 = tau*(x2 + x3)
    x5 = 4*kappa**2
    x6 = (gamma_down + gamma_up)**2
    x7 = ar.i*kappa
    x8 = 4*x7*(gamma_down - gamma_up)
    x9 = (ar.ratio(1, 4))*x1
    x10 = x9*(-x5 + x6 - x8)
    x11 = ar.damped_sinhc(x4, x10)
    x12 = x9*(-x5 + x6 + x8)
    x13 = ar.damped_sinhc(x4, x12)
    x14 = ar.damped_cosh(x4, x10)
    x15 = -x2 + x3 + x7
    x16 = tau*x11
    x17 = ar.damped_cosh(x4, x12)
    x18 = x2 - x3 + x7
    x19 = tau*x13
    x20 = gamma_down*gamma_up*x1*x11*x13 + (ar.ratio(1, 2))*(x14 - x15*x16)*(x17 + x18*x19) + (ar.ratio(1, 2))*(x14 + x15*x16)*(x17 - x18*x19)
    return -ar.ratio(1, 2)*ar.log(abs(x20 + ar.sqrt(x20**2 - ar.exp(-gamma_down*x0 - gamma_up*x0))))/tau


def echo_rate_weak(ar: Arithmetic, tau: Number, kappa: Number, gamma_up: Number, gamma_down: Number) -> Number:
    """The rate under echo, to second order in κ."""
    x0 = gamma_down + gamma_up
    x1 = ar.exp(-tau*x0)
    return 4*gamma_down*gamma_up*kappa**2*(1 + 2*(x1 - 1)/(tau*x0*(x1 + 1)))/x0**3


def echo_rate_fast(ar: Arithmetic, tau: Number, kappa: Number, gamma_up: Number, gamma_down: Number) -> Number:
    """The rate under echo, to second order in τ."""
    return (ar.ratio(1, 3))*gamma_down*gamma_up*kappa**2*tau**2/(gamma_down + gamma_up)


def echo_matching_interval(ar: Arithmetic, theta: Number, K: Number) -> Number:
    """The spacing of echo pulses that does as well as the ideal spectator, as K → ∞."""
    x0 = theta**2
    x1 = ar.csc(theta)
    x2 = x1**2
    x3 = 2*x2
    return ar.sqrt(3)*ar.sqrt(theta*x3*ar.cot(theta) + 3*x0*x1**4 - x0*x3 + (ar.ratio(1, 3))*x0 - x2 - 1)/K


def free_coherence(ar: Arithmetic, tau: Number, kappa: Number, gamma_up: Number, gamma_down: Number) -> Number:
    """The coherence of a data qubit that is left alone with a fluctuator for the time τ."""
    x0 = tau*((ar.ratio(1, 2))*gamma_down + (ar.ratio(1, 2))*gamma_up)
    x1 = gamma_down + gamma_up
    x2 = ar.i*kappa*(gamma_down - gamma_up)
    x3 = (ar.ratio(1, 4))*tau**2*(-4*kappa**2 + x1**2 - 4*x2)
    return abs(tau*((ar.ratio(1, 2))*x1 - x2/x1)*ar.damped_sinhc(x0, x3) + ar.damped_cosh(x0, x3))


def echo_coherence(ar: Arithmetic, tau: Number, kappa: Number, gamma_up: Number, gamma_down: Number) -> Number:
    """The coherence after τ under a fluctuator, with one ideal π pulse halfway."""
    x0 = (ar.ratio(1, 2))*tau
    x1 = x0*((ar.ratio(1, 2))*gamma_down + (ar.ratio(1, 2))*gamma_up)
    x2 = kappa**2
    x3 = 4*x2
    x4 = gamma_down + gamma_up
    x5 = x4**2
    x6 = ar.i*kappa*(gamma_down - gamma_up)
    x7 = 4*x6
    x8 = tau**2
    x9 = (ar.ratio(1, 16))*x8
    x10 = x9*(-x3 + x5 - x7)
    x11 = ar.damped_cosh(x1, x10)
    x12 = x9*(-x3 + x5 + x7)
    x13 = ar.damped_cosh(x1, x12)
    x14 = ar.damped_sinhc(x1, x10)
    x15 = ar.damped_sinhc(x1, x12)
    x16 = x6/x4
    return abs(x0*x11*x15*(x16 + (ar.ratio(1, 2))*x4) + x0*x13*x14*(-x16 + (ar.ratio(1, 2))*x4) + x11*x13 + (ar.ratio(1, 4))*x14*x15*x8*(x2 + (ar.ratio(1, 4))*x5))


def gaussian_free_coherence(ar: Arithmetic, tau: Number, kappa: Number, correlation_time: Number) -> Number:
    """The coherence after τ under Ornstein–Uhlenbeck noise of unit variance."""
    return ar.exp(-correlation_time*kappa**2*(-correlation_time + correlation_time*ar.exp(-tau/correlation_time) + tau))


def gaussian_echo_coherence(ar: Arithmetic, tau: Number, kappa: Number, correlation_time: Number) -> Number:
    """The coherence after τ under that noise, with one ideal π pulse halfway."""
    x0 = tau/correlation_time
    return ar.exp(-correlation_time*kappa**2*(-3*correlation_time - correlation_time*ar.exp(-x0) + 4*correlation_time*ar.exp(-ar.ratio(1, 2)*x0) + tau))


def gaussian_mean(ar: Arithmetic, tau: Number, reset_time: Number, correlation_time: Number) -> Rows:
    """From z = 1, the means of that noise after a probe and a reset, and of its integrals over the probe and both."""
    x0 = 1/correlation_time
    x1 = ar.exp(-tau*x0)
    return [[ar.exp(x0*(-reset_time - tau))], [correlation_time*(1 - x1)], [correlation_time*(-x1*ar.exp(-reset_time*x0) + 1)]]


def gaussian_covariance(ar: Arithmetic, tau: Number, reset_time: Number, correlation_time: Number) -> Rows:
    """The covariances of those three, given the noise at the start."""
    x0 = 1/correlation_time
    x1 = reset_time*x0
    x2 = tau*x0
    x3 = ar.exp(-2*x2)
    x4 = x3*ar.exp(-2*x1)
    x5 = ar.exp(-x2)
    x6 = 2*x5
    x7 = ar.exp(-x1)
    x8 = correlation_time*x7
    x9 = x8*(x3 - x6 + 1)
    x10 = correlation_time*(x4 - x6*x7 + 1)
    x11 = 3*correlation_time
    x12 = -2*tau
    x13 = correlation_time*x3
    x14 = correlation_time*(2*correlation_time*x5*x7 + 2*correlation_time*x5 - 2*correlation_time - x12 - x13*x7 - x8)
    return [[1 - x4, x9, x10], [x9, correlation_time*(4*correlation_time*x5 - x11 - x12 - x13), x14], [x10, x14, correlation_time*(-correlation_time*x4 + 2*reset_time + 2*tau - x11 + 4*x5*x8)]]


def quadrature_gain(ar: Arithmetic, angle_error: Number, readout_error: Number) -> Number:
    """The mean slope of a ±1 reading in quadrature, if its angle has a Gaussian r.m.s. error δΘ."""
    return (1 - 2*readout_error)*ar.exp(-ar.ratio(1, 2)*angle_error**2)


def tracker_rate_slow(ar: Arithmetic, tau: Number, reset_time: Number, kappa: Number, K: Number, correlation_time: Number, angle_error: Number, readout_error: Number) -> Number:
    """The tracker's rate at a given δΘ, for noise that is far slower than a step."""
    x0 = kappa**2
    x1 = angle_error**2
    return (ar.ratio(1, 12))*reset_time**2*x0/correlation_time + (ar.ratio(1, 2))*x0*(reset_time + tau)*(-x1 + ar.exp(x1)/(1 - 2*readout_error)**2)/(K**2*tau**2)


def gaussian_rate_scale(ar: Arithmetic, kappa: Number, K: Number, correlation_time: Number) -> Number:
    """The rate under Ornstein–Uhlenbeck noise for K·t_c ≫ 1, but for a constant factor."""
    return kappa**2/(ar.power(K, ar.ratio(4, 3))*ar.power(correlation_time, ar.ratio(1, 3)))


def stationary_state(ar: Arithmetic, gamma_up: Number, gamma_down: Number) -> Rows:
    """The noise's stationary state."""
    x0 = 1/(gamma_down + gamma_up)
    return [[gamma_up*x0], [gamma_down*x0]]


def fourier_weights(ar: Arithmetic, theta: Number, y: Number, readout_error: Number) -> Rows:
    """The likelihood's harmonics 0, +1 and −1."""
    x0 = ar.i*theta
    x1 = (ar.ratio(1, 4))*ar.power(-1, y)*(1 - 2*readout_error)
    return [[ar.ratio(1, 2)], [x1*ar.exp(-x0)], [x1*ar.exp(x0)]]


def click_weights(ar: Arithmetic, theta: Number, tau: Number, y: Number, false_click: Number, missed_click: Number, dephasing: Number) -> Rows:
    """Those harmonics with unequal false and missed clicks, and dephasing."""
    x0 = ar.power(-1, y)
    x1 = ar.i*theta
    x2 = (ar.ratio(1, 4))*x0*(-false_click - missed_click + 1)*ar.exp(-dephasing*tau)
    return [[(ar.ratio(1, 2))*x0*(-false_click + missed_click) + ar.ratio(1, 2)], [x2*ar.exp(-x1)], [x2*ar.exp(x1)]]


def F_components(ar: Arithmetic, theta: Number, tau: Number, y: Number, kappa: Number, K: Number, gamma_up: Number, gamma_down: Number, readout_error: Number) -> Rows:
    """The three Fourier components of F, stacked."""
    x0 = (ar.ratio(1, 2))*gamma_down
    x1 = (ar.ratio(1, 2))*gamma_up
    x2 = tau*(x0 + x1)
    x3 = -(gamma_down + gamma_up)**2
    x4 = ar.i*kappa
    x5 = 4*gamma_down - 4*gamma_up
    x6 = (ar.ratio(1, 4))*tau**2
    x7 = x6*(-4*kappa**2 - x3 - x4*x5)
    x8 = (ar.ratio(1, 2))*ar.damped_cosh(x2, x7)
    x9 = -x0 + x1
    x10 = x4 + x9
    x11 = tau*ar.damped_sinhc(x2, x7)
    x12 = (ar.ratio(1, 2))*x11
    x13 = K + kappa
    x14 = ar.i*x13
    x15 = x6*(-4*x13**2 - x14*x5 - x3)
    x16 = ar.damped_cosh(x2, x15)
    x17 = x14 + x9
    x18 = tau*ar.damped_sinhc(x2, x15)
    x19 = ar.i*theta
    x20 = (ar.ratio(1, 4))*ar.power(-1, y)*(1 - 2*readout_error)
    x21 = x20*ar.exp(-x19)
    x22 = x18*x21
    x23 = -K + kappa
    x24 = ar.i*x23
    x25 = x6*(-4*x23**2 - x24*x5 - x3)
    x26 = ar.damped_cosh(x2, x25)
    x27 = x24 + x9
    x28 = tau*ar.damped_sinhc(x2, x25)
    x29 = x20*ar.exp(x19)
    x30 = x28*x29
    return [[x10*x12 + x8, x1*x11], [x0*x11, -x10*x12 + x8], [x21*(x16 + x17*x18), gamma_up*x22], [gamma_down*x22, x21*(x16 - x17*x18)], [x29*(x26 + x27*x28), gamma_up*x30], [gamma_down*x30, x29*(x26 - x27*x28)]]


def H_three_levels(ar: Arithmetic, tau: Number, k: Number, gamma_up: Number, gamma_down: Number) -> Rows:
    """The general H, for the sum of two equal fluctuators."""
    x0 = gamma_up*tau
    x1 = gamma_down*tau
    x2 = ar.i*k
    x3 = 2*x2
    x4 = tau*x3 + x0 - x1
    x5 = x0 + x1
    x6 = tau**2
    x7 = gamma_up*x6
    x8 = gamma_down*x7
    x9 = 2*x8
    x10 = gamma_down**2
    x11 = x10*x6
    x12 = gamma_up**2*x6
    x13 = k**2*x6
    x14 = gamma_down*x6
    x15 = x14*x2
    x16 = 4*x15
    x17 = x2*x7
    x18 = 4*x17
    x19 = x11 + x12 - 4*x13 - x16 + x18
    x20 = ar.damped_sinhc(x5, x19 + x9)
    x21 = ar.exp(-x5)
    x22 = ar.damped_sinhc((ar.ratio(1, 2))*x0 + (ar.ratio(1, 2))*x1, (ar.ratio(1, 4))*x11 + (ar.ratio(1, 4))*x12 - x13 - x15 + x17 + (ar.ratio(1, 2))*x8)**2
    x23 = (ar.ratio(1, 2))*x22
    x24 = x19*x23 + x21
    x25 = x0*x20
    x26 = x1*x20
    return [[x20*x4 + x24, x23*(x12 + x3*x7 - x8) + x25, x12*x22], [x23*(-2*x11 + x16 + x9) + 2*x26, x21 + x22*x9, x23*(2*gamma_down*gamma_up*x6 - 2*x12 - x18) + 2*x25], [x11*x22, x23*(x10*x6 - x14*x3 - x8) + x26, -x20*x4 + x24]]


def F_three_levels(ar: Arithmetic, theta: Number, tau: Number, y: Number, kappa: Number, K: Number, gamma_up: Number, gamma_down: Number, readout_error: Number) -> Rows:
    """The general F, for the sum of two equal fluctuators."""
    x0 = ar.i*kappa
    x1 = 2*tau
    x2 = gamma_up*tau
    x3 = gamma_down*tau
    x4 = x2 - x3
    x5 = x0*x1 + x4
    x6 = x2 + x3
    x7 = tau**2
    x8 = gamma_up*x7
    x9 = gamma_down*x8
    x10 = 2*x9
    x11 = x0*x8
    x12 = 4*x11
    x13 = kappa**2*x7
    x14 = gamma_down*x7
    x15 = x0*x14
    x16 = 4*x15
    x17 = gamma_up**2*x7
    x18 = gamma_down**2
    x19 = x18*x7
    x20 = x17 + x19
    x21 = x12 - 4*x13 - x16 + x20
    x22 = ar.damped_sinhc(x6, x10 + x21)
    x23 = (ar.ratio(1, 2))*x22
    x24 = K + kappa
    x25 = ar.i*x24
    x26 = x1*x25 + x4
    x27 = x25*x8
    x28 = 4*x27
    x29 = x24**2*x7
    x30 = x14*x25
    x31 = 4*x30
    x32 = x20 + x28 - 4*x29 - x31
    x33 = ar.damped_sinhc(x6, x10 + x32)
    x34 = ar.exp(-x6)
    x35 = (ar.ratio(1, 2))*x2 + (ar.ratio(1, 2))*x3
    x36 = (ar.ratio(1, 4))*x19
    x37 = (ar.ratio(1, 4))*x17
    x38 = x36 + x37 + (ar.ratio(1, 2))*x9
    x39 = ar.damped_sinhc(x35, x27 - x29 - x30 + x38)**2
    x40 = (ar.ratio(1, 2))*x39
    x41 = x32*x40 + x34
    x42 = ar.i*theta
    x43 = ar.exp(-x42)
    x44 = ar.power(-1, y)*(1 - 2*readout_error)
    x45 = (ar.ratio(1, 4))*x44
    x46 = x43*x45
    x47 = -K + kappa
    x48 = ar.i*x47
    x49 = x1*x48 + x4
    x50 = x48*x8
    x51 = 4*x50
    x52 = x47**2*x7
    x53 = x14*x48
    x54 = 4*x53
    x55 = x20 + x51 - 4*x52 - x54
    x56 = ar.damped_sinhc(x6, x10 + x55)
    x57 = ar.damped_sinhc(x35, x38 + x50 - x52 - x53)**2
    x58 = (ar.ratio(1, 2))*x57
    x59 = x34 + x55*x58
    x60 = ar.exp(x42)
    x61 = x45*x60
    x62 = (ar.ratio(1, 2))*x34
    x63 = ar.damped_sinhc(x35, x11 - x13 - x15 + x38)**2
    x64 = (ar.ratio(1, 4))*x63
    x65 = x21*x64 + x62
    x66 = x17 - x9
    x67 = x2*x33
    x68 = x2*x56
    x69 = (ar.ratio(1, 2))*x63
    x70 = x37*x44
    x71 = x39*x43
    x72 = x57*x60
    x73 = x10 - 2*x19
    x74 = x3*x33
    x75 = x3*x56
    x76 = -2*gamma_down*gamma_up*x7 + 2*x17
    x77 = x36*x44
    x78 = -x18*x7 + x9
    return [[x23*x5 + x46*(x26*x33 + x41) + x61*(x49*x56 + x59) + x65, x2*x23 + x46*(x40*(2*x27 + x66) + x67) + x61*(x58*(2*x50 + x66) + x68) + x64*(2*x11 + x66), x17*x69 + x70*x71 + x70*x72], [x22*x3 + x46*(x40*(x31 + x73) + 2*x74) + x61*(x58*(x54 + x73) + 2*x75) + x64*(x16 + x73), x46*(x10*x39 + x34) + x61*(x10*x57 + x34) + x62 + x63*x9, x2*x22 + x46*(x40*(-x28 - x76) + 2*x67) + x61*(x58*(-x51 - x76) + 2*x68) + x64*(-x12 - x76)], [x19*x69 + x71*x77 + x72*x77, x23*x3 + x46*(x40*(-2*x30 - x78) + x74) + x61*(x58*(-2*x53 - x78) + x75) + x64*(-2*x15 - x78), -x23*x5 + x46*(-x26*x33 + x41) + x61*(-x49*x56 + x59) + x65]]


def before_time_first(ar: Arithmetic, t: Number, theta: Number, K: Number) -> Number:
    """The density on the first interval."""
    return K*ar.sin(K*t)**2/theta


def first_interval_moments(ar: Arithmetic, theta: Number, K: Number) -> Rows:
    """Moments 0, 1 and 2 over the first interval."""
    x0 = 1/theta
    x1 = ar.cot(theta)
    x2 = ar.sin(theta)**2
    x3 = (ar.ratio(1, 2))*x2
    x4 = x1*x3
    x5 = (ar.ratio(1, 4))*x0*x2
    return [[-x0*x4 + ar.ratio(1, 2)], [((ar.ratio(1, 4))*theta - x4 + x5)/K], [((ar.ratio(1, 6))*theta**2 - theta*x4 + x1*x5 + x3 + ar.ratio(-1, 4))/K**2]]


def later_interval_moments(ar: Arithmetic, m: Number, theta: Number, K: Number) -> Rows:
    """Moments 0, 1 and 2 over the interval m."""
    x0 = 1/theta
    x1 = ar.cot(theta)
    x2 = ar.sin(theta)**2
    x3 = (ar.ratio(1, 2))*x2
    x4 = x1*x3
    x5 = x2*ar.power(ar.cos(theta), 2*m - 2)
    x6 = (ar.ratio(1, 2))*m
    x7 = (ar.ratio(1, 4))*x0*x2
    x8 = theta**2
    x9 = m**2
    x10 = theta*x4
    return [[x5*(x0*x4 + ar.ratio(1, 2))], [x5*(theta*x6 + (ar.ratio(1, 4))*theta + m*x4 + x4 - x7)/K], [x5*(theta*m*x1*x2 - m*x3 - x1*x7 + x10*x9 + x10 - x3 + x6*x8 + (ar.ratio(1, 2))*x8*x9 + (ar.ratio(1, 6))*x8 + ar.ratio(1, 4))/K**2]]


def H_theta_slope(ar: Arithmetic, theta: Number) -> Number:
    """dH/dΘ."""
    x0 = ar.cot(theta)
    x1 = ar.csc(theta)
    x2 = 4*x0*x1**2
    x3 = theta**2
    return (ar.ratio(2, 3))*theta - 12*x0*x1**4*x3 + x2*x3 + x2


def H_theta_curvature(ar: Arithmetic, theta: Number) -> Number:
    """d²H/dΘ²."""
    x0 = ar.csc(theta)
    x1 = 8*x0**2
    x2 = x0**4
    x3 = theta**2
    x4 = 60*x3
    x5 = theta*ar.cot(theta)
    return x0**6*x4 + x1*x3 + x1*x5 + x1 - x2*x4 - 24*x2*x5 - 12*x2 + ar.ratio(2, 3)


def eigenvector_orders(ar: Arithmetic, theta: Number, theta_sr: Number, kappa: Number, gamma_up: Number, gamma_down: Number) -> Rows:
    """Orders 1, 2, … of the minor component, for s = +1 and s = −1."""
    x0 = ar.cot(theta)
    x1 = (ar.ratio(1, 2))*x0
    x2 = gamma_down*x1
    x3 = ar.csc(theta)
    x4 = x3**2
    x5 = theta_sr*x4
    x6 = gamma_down*x5
    x7 = (ar.ratio(1, 2))*gamma_down
    x8 = theta*x4
    x9 = gamma_up*x1
    x10 = gamma_up*x5
    x11 = (ar.ratio(1, 2))*gamma_up
    x12 = gamma_down**2
    x13 = (ar.ratio(1, 4))*x12
    x14 = theta*x5
    x15 = x12*x14
    x16 = gamma_down*gamma_up
    x17 = theta_sr**2
    x18 = x3**4
    x19 = x17*x18
    x20 = x16*x19
    x21 = theta_sr*x18
    x22 = (ar.ratio(3, 2))*theta*x21
    x23 = x16*x22
    x24 = theta**2
    x25 = x18*x24
    x26 = (ar.ratio(1, 2))*x16
    x27 = x25*x26
    x28 = ar.i*kappa
    x29 = gamma_down*x28
    x30 = gamma_up*x2*x8
    x31 = x10*x2
    x32 = 3*x21
    x33 = x0*x8
    x34 = x0*x28
    x35 = x24*x4
    x36 = x13*x35
    x37 = x17*x4
    x38 = 2*x19
    x39 = (ar.ratio(1, 4))*x16
    x40 = gamma_up**2
    x41 = (ar.ratio(1, 4))*x40
    x42 = x11*x28
    x43 = theta*gamma_up
    x44 = x43*x6
    x45 = x19*x40
    x46 = x14*x40
    x47 = gamma_up*x28
    x48 = 2*x28
    x49 = x35*x41
    x50 = (ar.ratio(1, 2))*x40
    x51 = x1*x40
    x52 = gamma_down**3
    x53 = (ar.ratio(1, 8))*x0
    x54 = gamma_down*x40
    x55 = x53*x54
    x56 = kappa**2
    x57 = x2*x47
    x58 = (ar.ratio(1, 8))*x8
    x59 = (ar.ratio(1, 4))*x5
    x60 = x47*x6
    x61 = theta_sr**3
    x62 = gamma_up*x12
    x63 = theta*x18
    x64 = (ar.ratio(3, 4))*x21
    x65 = x28*x8
    x66 = x26*x65
    x67 = theta**3
    x68 = x3**6
    x69 = x54*x61
    x70 = x53*x62
    x71 = (ar.ratio(11, 4))*x19
    x72 = (ar.ratio(9, 4))*x25
    x73 = (ar.ratio(1, 12))*x4*x67
    x74 = x54*x73
    x75 = x18*x67
    x76 = gamma_down*x56
    x77 = (ar.ratio(1, 3))*x4*x67
    x78 = x67*x68
    x79 = 2*x76
    x80 = x62*x73
    x81 = (ar.ratio(9, 8))*x78
    x82 = (ar.ratio(2, 3))*x4
    x83 = x61*x82
    x84 = 4*x61
    x85 = x68*x76
    x86 = x61*x62
    x87 = x17*x8
    x88 = x16*x28
    x89 = x77*x88
    x90 = x16*x48
    x91 = x75*x90
    x92 = x78*x90
    x93 = x83*x88
    x94 = x18*x84
    x95 = x88*x94
    x96 = x68*x84
    x97 = x88*x96
    x98 = (ar.ratio(1, 4))*x52
    x99 = x0*x35
    x100 = x0*x37
    x101 = x12*x28
    x102 = 2*x101
    x103 = gamma_down*x45
    x104 = 10*theta
    x105 = theta*x62
    x106 = x17*x68
    x107 = (ar.ratio(13, 2))*x106
    x108 = 2*x24
    x109 = theta_sr*x24
    x110 = 8*x109
    x111 = (ar.ratio(3, 4))*x24
    x112 = x109*x68
    x113 = x0*x21
    x114 = 4*x113
    x115 = x87*x90
    x116 = 11*theta*x28
    x117 = x116*x20
    x118 = x104*x106*x88
    x119 = x108*x60
    x120 = 9*theta_sr*x25*x88
    x121 = x110*x68
    x122 = x121*x88
    x123 = x88*x99
    x124 = x100*x88
    x125 = 2*x34
    x126 = x125*x44
    x127 = theta*x114*x88
    x128 = x0*x79
    x129 = x0*x25
    x130 = (ar.ratio(11, 8))*x129
    x131 = x12*x19
    x132 = (ar.ratio(5, 2))*x0
    x133 = 10*x106
    x134 = theta*x12*x28
    x135 = x125*x16*x25
    x136 = x125*x20
    x137 = gamma_up**3
    x138 = gamma_up*x56
    x139 = 2*x138
    x140 = (ar.ratio(1, 4))*x137
    x141 = x28*x40
    x142 = theta*x54
    x143 = x43*x56
    return [[x2 + x6 + x7*x8, x10 + x11*x8 + x9], [theta*gamma_down*gamma_up*theta_sr*x4 + 2*ar.i*theta*gamma_down*kappa*theta_sr*x4 + (ar.ratio(3, 2))*theta*theta_sr*x12*x18 + (ar.ratio(1, 2))*theta*x0*x12*x4 - theta*x29*x32 + (ar.ratio(1, 2))*gamma_down*gamma_up*x17*x4 + (ar.ratio(1, 4))*gamma_down*gamma_up*x24*x4 + (ar.ratio(1, 4))*gamma_down*gamma_up + ar.i*gamma_down*kappa*x17*x4 + (ar.ratio(1, 2))*ar.i*gamma_down*kappa*x24*x4 + (ar.ratio(1, 2))*ar.i*gamma_down*kappa + (ar.ratio(1, 2))*theta_sr*x0*x12*x4 + x12*x17*x18 + (ar.ratio(1, 2))*x12*x18*x24 - ar.ratio(1, 2)*x12*x37 - x13 - x15 - x20 - x23 - x25*x29 - x27 - x29*x33 - x29*x38 - x30 - x31 - x34*x6 - x36, -theta*x10*x48 + x10*x34 - x20 + x22*x40 - x23 + x25*x47 + x25*x50 + x26*x37 - x27 + x28*x32*x43 - x30 - x31 + x33*x47 + x35*x39 - x35*x42 - x37*x47 - x37*x50 + x38*x47 + x39 - x41 - x42 + x44 + x45 - x46 - x49 + x5*x51 + x51*x8], [theta*gamma_down*theta_sr*x0*x18*x40 + 2*theta*gamma_down*theta_sr*x0*x4*x56 + 11*theta*gamma_down*x17*x18*x56 + (ar.ratio(1, 2))*theta*gamma_down*x17*x4*x40 + (ar.ratio(5, 2))*theta*gamma_down*x17*x40*x68 + (ar.ratio(1, 2))*theta*gamma_down*x4*x56 + 2*theta*gamma_up*theta_sr*x0*x12*x4 + (ar.ratio(13, 2))*theta*gamma_up*x12*x17*x18 + (ar.ratio(3, 8))*theta*gamma_up*x12*x4 + 2*ar.i*theta*kappa*theta_sr*x0*x12*x4 + 11*ar.i*theta*kappa*x12*x17*x18 + (ar.ratio(1, 2))*ar.i*theta*kappa*x12*x4 + theta*theta_sr*x0*x18*x52 - ar.ratio(11, 4)*theta*x103 - theta*x114*x76 + (ar.ratio(1, 2))*theta*x17*x4*x52 + (ar.ratio(5, 2))*theta*x17*x52*x68 - theta*x52*x71 + 9*gamma_down*theta_sr*x18*x24*x56 + (ar.ratio(1, 2))*gamma_down*theta_sr*x24*x4*x40 + 2*gamma_down*theta_sr*x24*x40*x68 + gamma_down*theta_sr*x4*x56 + (ar.ratio(1, 2))*gamma_down*x0*x17*x18*x40 + gamma_down*x0*x17*x4*x56 + (ar.ratio(1, 2))*gamma_down*x0*x18*x24*x40 + gamma_down*x0*x24*x4*x56 - gamma_down*x0*x49 + (ar.ratio(1, 2))*gamma_down*x0*x56 - gamma_down*x100*x41 + 4*gamma_down*x18*x56*x61 + 2*gamma_down*x18*x56*x67 + (ar.ratio(1, 6))*gamma_down*x4*x40*x61 + gamma_down*x40*x61*x68 + (ar.ratio(1, 2))*gamma_down*x40*x67*x68 + (ar.ratio(19, 4))*gamma_up*theta_sr*x12*x18*x24 + gamma_up*theta_sr*x12*x4 + (ar.ratio(3, 2))*gamma_up*x0*x12*x17*x4 + (ar.ratio(3, 4))*gamma_up*x0*x12*x24*x4 + (ar.ratio(3, 8))*gamma_up*x0*x12 + 3*gamma_up*x12*x18*x61 + gamma_up*x12*x18*x67 - gamma_up*x131*x132 + 9*ar.i*kappa*theta_sr*x12*x18*x24 + ar.i*kappa*theta_sr*x12*x4 + ar.i*kappa*x0*x12*x17*x4 + ar.i*kappa*x0*x12*x24*x4 + (ar.ratio(1, 2))*ar.i*kappa*x0*x12 + 4*ar.i*kappa*x12*x18*x61 + 2*ar.i*kappa*x12*x18*x67 + (ar.ratio(1, 2))*theta_sr*x24*x4*x52 + 2*theta_sr*x24*x52*x68 - theta_sr*x52*x72 - theta_sr*x54*x72 + (ar.ratio(1, 2))*x0*x17*x18*x52 + (ar.ratio(1, 2))*x0*x18*x24*x52 - x1*x14*x52 - x10*x111*x12 - x100*x98 - x101*x121 - x101*x77 - x101*x83 - x101*x96 - x102*x24*x5 - x102*x78 - x102*x87 - x104*x17*x85 - x105*x107 - ar.ratio(7, 2)*x105*x113 - x108*x56*x6 - x110*x85 - ar.ratio(19, 4)*x112*x62 - x114*x134 + x115 - x117 + x118 + x119 - x12*x125*x25 - x120 + x122 - x123 - x124 - x125*x131 - x126 + x127 - x128*x19 - x128*x25 - x130*x62 - x133*x134 + x135 + x136 - x18*x52*x61 - ar.ratio(1, 2)*x18*x52*x67 - x18*x69 - x2*x46 + (ar.ratio(1, 6))*x4*x52*x61 + (ar.ratio(1, 12))*x4*x52*x67 - x4*x70 - x40*x7*x75 - x41*x6 - x52*x53 - x52*x58 - x52*x59 + x52*x61*x68 + (ar.ratio(1, 2))*x52*x67*x68 - x54*x58 - x55 - x57 - x60 - ar.ratio(3, 8)*x62*x63 - x62*x64 - x62*x81 - x62*x87 - x66 - 3*x68*x86 + x74 - x76*x77 - x76*x83 - x78*x79 - x79*x87 - x80 - x82*x86 - x84*x85 + x89 - x91 + x92 + x93 - x95 + x97 - x98*x99, 2*theta*gamma_down*theta_sr*x0*x4*x40 + (ar.ratio(13, 2))*theta*gamma_down*x17*x18*x40 + (ar.ratio(3, 8))*theta*gamma_down*x4*x40 + theta*gamma_up*theta_sr*x0*x12*x18 + 2*theta*gamma_up*theta_sr*x0*x4*x56 + (ar.ratio(1, 2))*theta*gamma_up*x12*x17*x4 + (ar.ratio(5, 2))*theta*gamma_up*x12*x17*x68 + 11*theta*gamma_up*x17*x18*x56 + (ar.ratio(1, 2))*theta*gamma_up*x4*x56 + 4*ar.i*theta*kappa*theta_sr*x0*x18*x40 + 2*ar.i*theta*kappa*x17*x4*x40 + 10*ar.i*theta*kappa*x17*x40*x68 + theta*theta_sr*x0*x137*x18 + (ar.ratio(1, 2))*theta*x137*x17*x4 + (ar.ratio(5, 2))*theta*x137*x17*x68 - theta*x137*x71 + (ar.ratio(19, 4))*gamma_down*theta_sr*x18*x24*x40 + gamma_down*theta_sr*x4*x40 + (ar.ratio(3, 2))*gamma_down*x0*x17*x4*x40 + (ar.ratio(3, 4))*gamma_down*x0*x24*x4*x40 + (ar.ratio(3, 8))*gamma_down*x0*x40 + 3*gamma_down*x18*x40*x61 + gamma_down*x18*x40*x67 + (ar.ratio(1, 2))*gamma_up*theta_sr*x12*x24*x4 + 2*gamma_up*theta_sr*x12*x24*x68 + 9*gamma_up*theta_sr*x18*x24*x56 + gamma_up*theta_sr*x4*x56 + (ar.ratio(1, 2))*gamma_up*x0*x12*x17*x18 + (ar.ratio(1, 2))*gamma_up*x0*x12*x18*x24 + gamma_up*x0*x17*x4*x56 + gamma_up*x0*x24*x4*x56 - gamma_up*x0*x36 + (ar.ratio(1, 2))*gamma_up*x0*x56 - gamma_up*x100*x13 + (ar.ratio(1, 6))*gamma_up*x12*x4*x61 + gamma_up*x12*x61*x68 + (ar.ratio(1, 2))*gamma_up*x12*x67*x68 + 4*gamma_up*x18*x56*x61 + 2*gamma_up*x18*x56*x67 + 2*ar.i*kappa*theta_sr*x24*x4*x40 + 8*ar.i*kappa*theta_sr*x24*x40*x68 + 2*ar.i*kappa*x0*x17*x18*x40 + 2*ar.i*kappa*x0*x18*x24*x40 + (ar.ratio(2, 3))*ar.i*kappa*x4*x40*x61 + (ar.ratio(1, 3))*ar.i*kappa*x4*x40*x67 + 4*ar.i*kappa*x40*x61*x68 + 2*ar.i*kappa*x40*x67*x68 + (ar.ratio(1, 2))*theta_sr*x137*x24*x4 + 2*theta_sr*x137*x24*x68 - theta_sr*x137*x72 - 9*theta_sr*x25*x28*x40 - theta_sr*x62*x72 + (ar.ratio(1, 2))*x0*x137*x17*x18 + (ar.ratio(1, 2))*x0*x137*x18*x24 - x0*x139*x19 - x1*x137*x14 - x10*x108*x56 - x10*x13 - x100*x140 - x100*x141 - x103*x132 - x107*x142 - x11*x12*x75 - x111*x40*x6 - ar.ratio(19, 4)*x112*x54 - ar.ratio(7, 2)*x113*x142 - x114*x143 - x115 - x116*x45 + x117 - x118 - x119 + x120 - x121*x138 - x122 + x123 + x124 - x125*x46 + x126 - x127 - x129*x139 - x130*x54 - ar.ratio(11, 4)*x131*x43 - x133*x143 - x135 - x136 - x137*x18*x61 + (ar.ratio(1, 6))*x137*x4*x61 + (ar.ratio(1, 12))*x137*x4*x67 - x137*x53 - x137*x58 - x137*x59 + x137*x61*x68 + (ar.ratio(1, 2))*x137*x67*x68 - ar.ratio(1, 2)*x137*x75 - x138*x77 - x138*x83 - x138*x96 - x139*x78 - x139*x87 - x140*x99 - 2*x141*x75 - x141*x94 - x141*x99 - x15*x9 - x18*x86 - x28*x40*x5 - x28*x51 - x4*x55 - x50*x65 - ar.ratio(3, 8)*x54*x63 - x54*x64 - x54*x81 - x54*x87 + x57 - x58*x62 + x60 + x66 - 3*x68*x69 - x69*x82 - x70 - x74 + x80 - x89 + x91 - x92 - x93 + x95 - x97]]


def reset_coefficients(ar: Arithmetic, theta: Number) -> Rows:
    """The coefficients of θ_sr⁰, θ_sr¹ and θ_sr²."""
    x0 = theta**2
    x1 = ar.csc(theta)
    x2 = x1**2
    x3 = 2*x2
    x4 = x1**4
    x5 = 8*theta
    return [[theta*x3*ar.cot(theta) - x0*x3 + 3*x0*x4 + (ar.ratio(1, 3))*x0 - x2 - 1], [(ar.ratio(2, 3))*theta - x2*x5 + x4*x5], [-4*x2 + 4*x4 + ar.ratio(1, 3)]]


def gapped_moments(ar: Arithmetic, theta: Number, theta_sr: Number) -> Rows:
    """Moments 0, 1 and 2 of K times the Before-time with idle gaps."""
    x0 = (ar.ratio(1, 2))*theta
    x1 = ar.cot(theta)
    x2 = (ar.ratio(1, 2))*x1
    x3 = ar.csc(theta)
    x4 = x3**2
    x5 = theta_sr*x4
    x6 = theta*theta_sr
    x7 = theta**2
    x8 = theta_sr**2
    x9 = x3**4
    x10 = 2*x8
    return [[1], [-ar.ratio(1, 2)*theta_sr + x0*x4 + x0 + x2 + x5], [theta*x1*x4 - ar.ratio(3, 2)*theta*x5 - theta_sr*x2 + x0*x1 + x1*x5 - x10*x4 + x10*x9 + 3*x6*x9 - ar.ratio(1, 3)*x6 + x7*x9 + (ar.ratio(1, 3))*x7 + (ar.ratio(1, 3))*x8 + ar.ratio(-1, 2)]]


def two_mode_moments(ar: Arithmetic, theta: Number) -> Rows:
    """Moments 0, 1 and 2 of the two-mode rule's delay, times its cycle."""
    x0 = ar.sin(theta) + 1
    x1 = ar.pi()*x0
    x2 = 2*theta
    x3 = x2 + ar.pi()
    x4 = (ar.ratio(1, 4))*theta
    x5 = 1/x0
    x6 = ar.pi()**2
    x7 = theta**2
    x8 = 6*ar.pi()
    return [[-ar.ratio(1, 4)*x1 + (ar.ratio(1, 2))*x3], [(ar.ratio(1, 2))*theta*x3*x5 + x4*(x2 - ar.pi())], [(ar.ratio(1, 3))*theta**3 - ar.ratio(1, 8)*theta*x6 - ar.ratio(1, 2)*theta - ar.ratio(1, 48)*x1*(x6 - 6) + x4*x5*(-theta*x8 + 4*theta*ar.cos(theta) + x6) + (ar.ratio(1, 24))*x7*x8 - ar.ratio(1, 24)*x8 + (ar.ratio(1, 24))*ar.pi()**3 + 2*x3*x7/x0**2]]


def pair_probability(ar: Arithmetic, w: Number, theta: Number, angle_error: Number) -> Number:
    """The chance that a step starts a false pair of length w."""
    x0 = (ar.ratio(1, 2))*angle_error
    x1 = theta + x0
    return ar.sin(x0)**2*ar.sin(x1)**2*ar.power(ar.cos(x1), 2*w - 2)


def w_squared_expansion(ar: Arithmetic, theta: Number) -> Rows:
    """⟨w²⟩ in powers of δΘ."""
    x0 = ar.csc(theta)
    x1 = x0**2
    x2 = x0**4
    x3 = ar.cot(theta)
    return [[-x1 + 2*x2], [x1*x3 - 4*x2*x3], [5*x0**6 + (ar.ratio(1, 2))*x1 - ar.ratio(19, 4)*x2]]


def w_squared_total_expansion(ar: Arithmetic, theta: Number) -> Rows:
    """The total per step, in powers of δΘ."""
    x0 = ar.csc(theta)
    x1 = x0**2
    x2 = x0**4
    x3 = ar.cot(theta)
    return [[0], [0], [-ar.ratio(1, 4)*x1 + (ar.ratio(1, 2))*x2], [(ar.ratio(1, 4))*x1*x3 - x2*x3], [(ar.ratio(5, 4))*x0**6 + (ar.ratio(7, 48))*x1 - ar.ratio(59, 48)*x2]]


def pair_shape(ar: Arithmetic, theta: Number) -> Rows:
    """The a and b of d_w."""
    x0 = theta**(-2)
    x1 = ar.sin(theta)**2
    x2 = (ar.ratio(1, 4))*x1
    x3 = x0*x2
    x4 = ar.cot(theta)/theta
    return [[-ar.ratio(1, 2)*x0 + (ar.ratio(1, 12))*x1 - x2*x4 + x3 + (ar.ratio(1, 2))*ar.csc(theta)**2 + ar.ratio(-1, 2)], [(ar.ratio(1, 2))*x1*x4 - x2 + x3 + ar.ratio(1, 4)]]


def angle_coefficients(ar: Arithmetic, theta: Number, mean_d: Number, mean_d2: Number) -> Rows:
    """c₂ and c₄ from the moments of d_w."""
    return [[theta*mean_d2], [(ar.ratio(1, 4))*mean_d**2]]


def tracker_spread_map(ar: Arithmetic, tau: Number, reset_time: Number, K: Number, correlation_time: Number, angle_variance: Number, readout_error: Number) -> Rows:
    """The δΘ² that the tracker reaches with the reading of a given δΘ², and its slope."""
    x0 = K**2
    x1 = 1/correlation_time
    x2 = ar.exp(-2*tau*x1)
    x3 = ar.exp(-tau*x1)
    x4 = correlation_time*(-correlation_time*x2 + 4*correlation_time*x3 - 3*correlation_time + 2*tau)
    x5 = correlation_time**2
    x6 = reset_time*x1
    x7 = ar.exp(-2*x6)
    x8 = x2 - 2*x3 + 1
    x9 = x8**2
    x10 = -x2*x7 + 1
    x11 = -ar.exp(angle_variance)/(1 - 2*readout_error)**2
    x12 = (-angle_variance - x11)/x0
    x13 = x10*x12
    x14 = x10*x4
    x15 = 1 - x3
    x16 = x15**2*x5
    x17 = x1*(-reset_time - tau)
    x18 = ar.exp(2*x17)
    x19 = x10*x16
    x20 = x12*(1 - x18) + 2*x15*x5*x8*ar.exp(x17)*ar.exp(-x6) - x18*x4 - x19 + x4
    x21 = ar.sqrt(-4*x16*(-x13 - x14 + x5*x7*x9) + x20**2)
    x22 = x20 + x21
    x23 = 1/x22
    x24 = x16*(2*x13 + 2*x14 - 2*x5*x7*x9)
    x25 = 2*x19
    return [[x0*(x23*x24 + x4)], [(-x11 - 1)*(x23*x25 + x24*(x18 - 1 - ((ar.ratio(1, 2))*x20*(2 - 2*x18) + x25)/x21)/x22**2)]]


def tracker_rate_at_spread(ar: Arithmetic, tau: Number, reset_time: Number, kappa: Number, K: Number, correlation_time: Number, angle_error: Number, readout_error: Number) -> Number:
    """The tracker's rate at a given δΘ."""
    x0 = 2*correlation_time
    x1 = angle_error**2
    x2 = 1/correlation_time
    x3 = ar.exp(-reset_time*x2)
    x4 = ar.exp(-tau*x2)
    return correlation_time*kappa**2*(-tau**2*x0/((reset_time + tau)*(2*correlation_time**2*(x3 - 1)*(x4 - 1)/(x3*x4 - 1) + tau*x0 + (-x1 + ar.exp(x1)/(1 - 2*readout_error)**2)/K**2)) + 1)


SIGNATURES: dict[str, Signature] = {
    'lambda': Signature("The gap between the generator's eigenvalues (principal root).", 'Eq. 24', {'k': 'real', 'gamma_up': 'nonnegative', 'gamma_down': 'nonnegative'}, lambda_, {}, True),
    'eta': Signature("The difference of the generator's diagonal elements.", 'Eq. 24', {'k': 'real', 'gamma_up': 'nonnegative', 'gamma_down': 'nonnegative'}, eta, {}, True),
    'H': Signature('The map of a time without measurement.', 'Eq. 23', {'tau': 'nonnegative', 'k': 'real', 'gamma_up': 'nonnegative', 'gamma_down': 'nonnegative'}, H, {}, True),
    'uncontrolled_rate': Signature('The exact long-time rate of a data qubit left alone.', 'Eq. 29', {'kappa': 'real', 'gamma_up': 'nonnegative', 'gamma_down': 'nonnegative'}, uncontrolled_rate, {}, False),
    'uncontrolled_rate_weak': Signature('The uncontrolled rate when κ is far below the flip rates.', 'Eq. 30', {'kappa': 'real', 'gamma_up': 'nonnegative', 'gamma_down': 'nonnegative'}, uncontrolled_rate_weak, {'gamma_down + gamma_up': lambda ar, kappa, gamma_up, gamma_down: gamma_down + gamma_up}, False),
    'likelihood': Signature('The probability of an outcome, given the integrated noise.', 'Eqs. 7, 81', {'y': 'outcome', 'theta': 'real', 'x': 'real', 'K': 'positive', 'readout_error': 'error probability'}, likelihood, {}, False),
    'effective_readout_error': Signature('The one readout error that stands for readout error and dephasing.', 'Eqs. 82, 83', {'dephasing': 'nonnegative', 'tau': 'nonnegative', 'readout_error': 'error probability'}, effective_readout_error, {}, False),
    'F': Signature('The map of a probe that ends in the outcome y.', 'Eqs. 26, 84', {'theta': 'real', 'tau': 'nonnegative', 'y': 'outcome', 'kappa': 'real', 'K': 'positive', 'gamma_up': 'nonnegative', 'gamma_down': 'nonnegative', 'readout_error': 'error probability'}, F, {}, True),
    'F_clicks': Signature("F with unequal false and missed clicks, and the spectator's dephasing.", 'our extension of Eq. 84', {'theta': 'real', 'tau': 'nonnegative', 'y': 'outcome', 'kappa': 'real', 'K': 'positive', 'gamma_up': 'nonnegative', 'gamma_down': 'nonnegative', 'false_click': 'error probability', 'missed_click': 'error probability', 'dephasing': 'nonnegative'}, F_clicks, {}, True),
    'before_time_density': Signature('The probability density of the Before-time.', 'Eq. 45', {'t': 'nonnegative', 'theta': 'positive', 'K': 'positive'}, None, {'sin(theta)': lambda ar, t, theta, K: ar.sin(theta)}, False),
    'before_time_interval': Signature("That density's formula on the interval m ≥ 1.", 'Eq. 44', {'t': 'nonnegative', 'm': 'count', 'theta': 'positive', 'K': 'positive'}, before_time_interval, {}, False),
    'before_time_mean': Signature('The mean Before-time.', 'Eq. 46', {'theta': 'positive', 'K': 'positive'}, before_time_mean, {'sin(theta)': lambda ar, theta, K: ar.sin(theta)}, False),
    'before_time_variance': Signature('The variance of the Before-time.', 'Eq. 47', {'theta': 'positive', 'K': 'positive'}, before_time_variance, {'sin(theta)': lambda ar, theta, K: ar.sin(theta)}, False),
    'H_theta': Signature('The scaled rate of the ideal protocol as K → ∞.', 'Eq. 49', {'theta': 'positive'}, H_theta, {'sin(theta)': lambda ar, theta: ar.sin(theta)}, False),
    'theta_star': Signature('The best angle: the first minimum of H_theta.', 'Eq. 49', {}, None, {}, False),
    'theta_minimum': Signature('The minimum of H_theta between index·π and (index + 1)·π.', 'Eq. 79', {'index': 'index'}, None, {}, False),
    'theta_threshold': Signature('The angle past that minimum where H_theta has risen to the next one.', 'Eq. 78', {'index': 'index'}, None, {}, False),
    'H_theta_reset': Signature('The scaled rate with a reset time θ_sr/K.', 'Eq. 77', {'theta': 'positive', 'theta_sr': 'nonnegative'}, H_theta_reset, {'sin(theta)': lambda ar, theta, theta_sr: ar.sin(theta)}, False),
    'H_theta_kappa': Signature('The scaled rate with an error in κ.', 'Eq. 70', {'theta': 'positive', 'kappa_error': 'real', 'kappa': 'real', 'K': 'positive', 'gamma_up': 'nonnegative', 'gamma_down': 'nonnegative'}, H_theta_kappa, {'sin(theta)': lambda ar, theta, kappa_error, kappa, K, gamma_up, gamma_down: ar.sin(theta), 'kappa': lambda ar, theta, kappa_error, kappa, K, gamma_up, gamma_down: kappa, 'gamma_down + gamma_up': lambda ar, theta, kappa_error, kappa, K, gamma_up, gamma_down: gamma_down + gamma_up}, False),
    'w_squared': Signature('The mean of w², given one false pair.', 'Eq. 57', {'theta': 'positive', 'angle_error': 'real'}, w_squared, {'sin(theta + angle_error/2)': lambda ar, theta, angle_error: ar.sin(theta + (ar.ratio(1, 2))*angle_error)}, False),
    'w_squared_total': Signature('That mean times the number of false pairs expected.', 'Eq. 62', {'theta': 'positive', 'angle_error': 'real', 'steps': 'count'}, w_squared_total, {'sin(theta + angle_error/2)': lambda ar, theta, angle_error, steps: ar.sin(theta + (ar.ratio(1, 2))*angle_error)}, False),
    'pair_error': Signature('The phase error that a false pair of length w leaves, in units of 2κτ.', 'Eq. 63', {'w': 'count', 'theta': 'positive'}, pair_error, {'sin(theta)': lambda ar, w, theta: ar.sin(theta)}, False),
    'angle_c1': Signature('The coefficient of δΘ in the scaled rate.', 'Eq. 65', {'theta': 'positive'}, angle_c1, {'sin(theta)': lambda ar, theta: ar.sin(theta)}, False),
    'angle_c2': Signature('The coefficient of K·δΘ²/γ̆ in the scaled rate.', 'Eq. 65', {'theta': 'positive'}, None, {'sin(theta)': lambda ar, theta: ar.sin(theta)}, False),
    'angle_c4': Signature('The coefficient of K²·δΘ⁴/γ̄² in the scaled rate.', 'Eq. 65', {'theta': 'positive'}, None, {'sin(theta)': lambda ar, theta: ar.sin(theta)}, False),
    'H_two_modes': Signature('The scaled rate as K → ∞ of our rule that checks each click; its wait is Θ/K.', 'our extension of Eq. 49', {'theta': 'positive'}, H_two_modes, {'sin(theta) + 1': lambda ar, theta: ar.sin(theta) + 1}, False),
    'flip_information': Signature('The most Fisher information that a spectator can hold about the time of a flip.', 'our extension of Eq. 49', {'K': 'positive'}, flip_information, {}, False),
    'jump_cost': Signature('The coherence lost as K → ∞ to one jump of any chain, which changes the shifts by κ and K.', 'our extension of Eq. 49', {'kappa': 'real', 'K': 'positive', 'tau': 'nonnegative'}, jump_cost, {'sin(K*tau/2)': lambda ar, kappa, K, tau: ar.sin((ar.ratio(1, 2))*K*tau)}, False),
    'fluctuator_law': Signature('What each independent fluctuator adds to the rate as K → ∞, at the wait τ.', 'our extension of Eq. 49', {'kappa': 'real', 'K': 'positive', 'tau': 'nonnegative', 'gamma_up': 'nonnegative', 'gamma_down': 'nonnegative'}, fluctuator_law, {'sin(K*tau)': lambda ar, kappa, K, tau, gamma_up, gamma_down: ar.sin(K*tau), 'gamma_down + gamma_up': lambda ar, kappa, K, tau, gamma_up, gamma_down: gamma_down + gamma_up}, False),
    'echo_rate': Signature('The exact long-time rate without a spectator, under ideal echo pulses τ apart.', 'our extension of Eq. 29', {'tau': 'nonnegative', 'kappa': 'real', 'gamma_up': 'nonnegative', 'gamma_down': 'nonnegative'}, echo_rate, {'tau': lambda ar, tau, kappa, gamma_up, gamma_down: tau}, False),
    'echo_rate_weak': Signature('The rate under echo, to second order in κ.', 'our extension of Eq. 30', {'tau': 'nonnegative', 'kappa': 'real', 'gamma_up': 'nonnegative', 'gamma_down': 'nonnegative'}, echo_rate_weak, {'tau': lambda ar, tau, kappa, gamma_up, gamma_down: tau, 'gamma_down + gamma_up': lambda ar, tau, kappa, gamma_up, gamma_down: gamma_down + gamma_up}, False),
    'echo_rate_fast': Signature('The rate under echo, to second order in τ.', 'our extension of Eq. 30', {'tau': 'nonnegative', 'kappa': 'real', 'gamma_up': 'nonnegative', 'gamma_down': 'nonnegative'}, echo_rate_fast, {'gamma_down + gamma_up': lambda ar, tau, kappa, gamma_up, gamma_down: gamma_down + gamma_up}, False),
    'echo_matching_interval': Signature('The spacing of echo pulses that does as well as the ideal spectator, as K → ∞.', 'our extension of Eq. 49', {'theta': 'positive', 'K': 'positive'}, echo_matching_interval, {'sin(theta)': lambda ar, theta, K: ar.sin(theta)}, False),
    'free_coherence': Signature('The coherence of a data qubit that is left alone with a fluctuator for the time τ.', 'our extension of Eq. 29', {'tau': 'nonnegative', 'kappa': 'real', 'gamma_up': 'nonnegative', 'gamma_down': 'nonnegative'}, free_coherence, {'gamma_down + gamma_up': lambda ar, tau, kappa, gamma_up, gamma_down: gamma_down + gamma_up}, False),
    'echo_coherence': Signature('The coherence after τ under a fluctuator, with one ideal π pulse halfway.', 'our extension of Eq. 29', {'tau': 'nonnegative', 'kappa': 'real', 'gamma_up': 'nonnegative', 'gamma_down': 'nonnegative'}, echo_coherence, {'gamma_down + gamma_up': lambda ar, tau, kappa, gamma_up, gamma_down: gamma_down + gamma_up}, False),
    'gaussian_free_coherence': Signature('The coherence after τ under Ornstein–Uhlenbeck noise of unit variance.', 'our extension of Eq. 29', {'tau': 'nonnegative', 'kappa': 'real', 'correlation_time': 'positive'}, gaussian_free_coherence, {}, False),
    'gaussian_echo_coherence': Signature('The coherence after τ under that noise, with one ideal π pulse halfway.', 'our extension of Eq. 29', {'tau': 'nonnegative', 'kappa': 'real', 'correlation_time': 'positive'}, gaussian_echo_coherence, {}, False),
    'gaussian_mean': Signature('From z = 1, the means of that noise after a probe and a reset, and of its integrals over the probe and both.', 'our extension of Eq. 73', {'tau': 'nonnegative', 'reset_time': 'nonnegative', 'correlation_time': 'positive'}, gaussian_mean, {}, False),
    'gaussian_covariance': Signature('The covariances of those three, given the noise at the start.', 'our extension of Eq. 73', {'tau': 'nonnegative', 'reset_time': 'nonnegative', 'correlation_time': 'positive'}, gaussian_covariance, {}, False),
    'quadrature_gain': Signature('The mean slope of a ±1 reading in quadrature, if its angle has a Gaussian r.m.s. error δΘ.', 'our extension of Eq. 81', {'angle_error': 'real', 'readout_error': 'error probability'}, quadrature_gain, {}, False),
    'tracker_spread': Signature('The δΘ at which the linear tracker of Ornstein–Uhlenbeck noise settles; P solves its Riccati equation.', 'our extension of Eq. 49', {'tau': 'nonnegative', 'reset_time': 'nonnegative', 'K': 'positive', 'correlation_time': 'positive', 'readout_error': 'error probability'}, None, {'tau': lambda ar, tau, reset_time, K, correlation_time, readout_error: tau, '1 - 2*epsilon': lambda ar, tau, reset_time, K, correlation_time, readout_error: 1 - 2*readout_error}, False),
    'tracker_rate': Signature('The rate under that tracker, with δΘ = tracker_spread. It counts no slips.', 'our extension of Eq. 49', {'tau': 'nonnegative', 'reset_time': 'nonnegative', 'kappa': 'real', 'K': 'positive', 'correlation_time': 'positive', 'readout_error': 'error probability'}, None, {'tau': lambda ar, tau, reset_time, kappa, K, correlation_time, readout_error: tau, '1 - 2*epsilon': lambda ar, tau, reset_time, kappa, K, correlation_time, readout_error: 1 - 2*readout_error}, False),
    'tracker_rate_slow': Signature("The tracker's rate at a given δΘ, for noise that is far slower than a step.", 'our extension of Eq. 49', {'tau': 'nonnegative', 'reset_time': 'nonnegative', 'kappa': 'real', 'K': 'positive', 'correlation_time': 'positive', 'angle_error': 'real', 'readout_error': 'error probability'}, tracker_rate_slow, {'tau': lambda ar, tau, reset_time, kappa, K, correlation_time, angle_error, readout_error: tau, '1 - 2*epsilon': lambda ar, tau, reset_time, kappa, K, correlation_time, angle_error, readout_error: 1 - 2*readout_error}, False),
    'gaussian_rate_scale': Signature('The rate under Ornstein–Uhlenbeck noise for K·t_c ≫ 1, but for a constant factor.', 'our extension of Eq. 49', {'kappa': 'real', 'K': 'positive', 'correlation_time': 'positive'}, gaussian_rate_scale, {}, False),
    'stationary_state': Signature("The noise's stationary state.", None, {'gamma_up': 'nonnegative', 'gamma_down': 'nonnegative'}, stationary_state, {}, False),
    'fourier_weights': Signature("The likelihood's harmonics 0, +1 and −1.", None, {'theta': 'real', 'y': 'outcome', 'readout_error': 'error probability'}, fourier_weights, {}, True),
    'click_weights': Signature('Those harmonics with unequal false and missed clicks, and dephasing.', None, {'theta': 'real', 'tau': 'nonnegative', 'y': 'outcome', 'false_click': 'error probability', 'missed_click': 'error probability', 'dephasing': 'nonnegative'}, click_weights, {}, True),
    'F_components': Signature('The three Fourier components of F, stacked.', None, {'theta': 'real', 'tau': 'nonnegative', 'y': 'outcome', 'kappa': 'real', 'K': 'positive', 'gamma_up': 'nonnegative', 'gamma_down': 'nonnegative', 'readout_error': 'error probability'}, F_components, {}, True),
    'H_three_levels': Signature('The general H, for the sum of two equal fluctuators.', None, {'tau': 'nonnegative', 'k': 'real', 'gamma_up': 'nonnegative', 'gamma_down': 'nonnegative'}, H_three_levels, {}, True),
    'F_three_levels': Signature('The general F, for the sum of two equal fluctuators.', None, {'theta': 'real', 'tau': 'nonnegative', 'y': 'outcome', 'kappa': 'real', 'K': 'positive', 'gamma_up': 'nonnegative', 'gamma_down': 'nonnegative', 'readout_error': 'error probability'}, F_three_levels, {}, True),
    'before_time_first': Signature('The density on the first interval.', None, {'t': 'nonnegative', 'theta': 'positive', 'K': 'positive'}, before_time_first, {}, False),
    'first_interval_moments': Signature('Moments 0, 1 and 2 over the first interval.', None, {'theta': 'positive', 'K': 'positive'}, first_interval_moments, {}, False),
    'later_interval_moments': Signature('Moments 0, 1 and 2 over the interval m.', None, {'m': 'count', 'theta': 'positive', 'K': 'positive'}, later_interval_moments, {}, False),
    'H_theta_slope': Signature('dH/dΘ.', None, {'theta': 'positive'}, H_theta_slope, {}, False),
    'H_theta_curvature': Signature('d²H/dΘ².', None, {'theta': 'positive'}, H_theta_curvature, {}, False),
    'eigenvector_orders': Signature('Orders 1, 2, … of the minor component, for s = +1 and s = −1.', None, {'theta': 'positive', 'theta_sr': 'nonnegative', 'kappa': 'real', 'gamma_up': 'nonnegative', 'gamma_down': 'nonnegative'}, eigenvector_orders, {}, True),
    'reset_coefficients': Signature('The coefficients of θ_sr⁰, θ_sr¹ and θ_sr².', None, {'theta': 'positive'}, reset_coefficients, {}, False),
    'gapped_moments': Signature('Moments 0, 1 and 2 of K times the Before-time with idle gaps.', None, {'theta': 'positive', 'theta_sr': 'nonnegative'}, gapped_moments, {}, False),
    'two_mode_moments': Signature("Moments 0, 1 and 2 of the two-mode rule's delay, times its cycle.", None, {'theta': 'positive'}, two_mode_moments, {}, False),
    'pair_probability': Signature('The chance that a step starts a false pair of length w.', None, {'w': 'count', 'theta': 'positive', 'angle_error': 'real'}, pair_probability, {}, False),
    'w_squared_expansion': Signature('⟨w²⟩ in powers of δΘ.', None, {'theta': 'positive'}, w_squared_expansion, {}, False),
    'w_squared_total_expansion': Signature('The total per step, in powers of δΘ.', None, {'theta': 'positive'}, w_squared_total_expansion, {}, False),
    'pair_shape': Signature('The a and b of d_w.', None, {'theta': 'positive'}, pair_shape, {}, False),
    'angle_coefficients': Signature('c₂ and c₄ from the moments of d_w.', None, {'theta': 'positive', 'mean_d': 'positive', 'mean_d2': 'positive'}, angle_coefficients, {}, False),
    'tracker_spread_map': Signature('The δΘ² that the tracker reaches with the reading of a given δΘ², and its slope.', None, {'tau': 'nonnegative', 'reset_time': 'nonnegative', 'K': 'positive', 'correlation_time': 'positive', 'angle_variance': 'nonnegative', 'readout_error': 'error probability'}, tracker_spread_map, {}, False),
    'tracker_rate_at_spread': Signature("The tracker's rate at a given δΘ.", None, {'tau': 'nonnegative', 'reset_time': 'nonnegative', 'kappa': 'real', 'K': 'positive', 'correlation_time': 'positive', 'angle_error': 'real', 'readout_error': 'error probability'}, tracker_rate_at_spread, {}, False),
}
