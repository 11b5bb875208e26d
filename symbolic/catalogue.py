"""Every result that is emitted: the named quantities, and the terms that they are built from."""

from functools import partial

from sympy import Eq, ImmutableMatrix, factor_terms, sin

from . import (
    angle_law,
    angle_slope,
    before_time,
    chain_law,
    chains,
    clicks,
    echo,
    eigenvector,
    false_pairs,
    fluctuator_decay,
    gaussian_law,
    gaussian_noise,
    idle_gaps,
    information,
    kappa_law,
    measurement,
    noise,
    tracker,
    two_modes,
)
from .dyson import ORDER
from .notation import H_THETA, named
from .quantity import Formula, Quantity
from .symbols import (
    K,
    Theta,
    angle_error,
    angle_variance,
    chi,
    correlation_time,
    epsilon,
    false_click,
    gamma_down,
    gamma_up,
    index,
    k,
    kappa,
    kappa_error,
    m,
    mean_d,
    mean_d2,
    missed_click,
    reset_time,
    steps,
    t,
    tau,
    theta,
    theta_sr,
    w,
    x,
    y,
)

_RATES = (gamma_up, gamma_down)
_MATCHED = (sin(Theta),)
_MISMATCHED = (sin(Theta + angle_error / 2),)
_TRACKING = (tau, 1 - 2 * epsilon)
_TRACKER = (tau, reset_time, kappa, K, correlation_time)
_NEXT_MINIMUM = named("H_next", r"H_{\Theta^{(i+1)}}")

# fmt: off
_QUANTITIES = (
    Quantity(
        "lambda", "The gap between the generator's eigenvalues (principal root).", (k, *_RATES),
        noise.lambda_, complex=True, label=r"\lambda", source="Eq. 24", steps=noise.derivation,
    ),
    Quantity(
        "eta", "The difference of the generator's diagonal elements.", (k, *_RATES),
        noise.eta, complex=True, label=r"\eta", source="Eq. 24", steps=noise.derivation,
    ),
    Quantity(
        "H", "The map of a time without measurement.", (tau, k, *_RATES),
        noise.free_map, evaluated=noise.free_map_entire, short=noise.free_map_short, complex=True,
        label=r"\mathbf{H}(\tau,k)", source="Eq. 23", steps=noise.derivation,
    ),
    Quantity(
        "uncontrolled_rate", "The exact long-time rate of a data qubit left alone.", (kappa, *_RATES),
        noise.uncontrolled_rate, label=r"\Gamma^{\mathrm{nc}}", source="Eq. 29", steps=noise.uncontrolled_derivation,
    ),
    Quantity(
        "uncontrolled_rate_weak", "The uncontrolled rate when κ is far below the flip rates.", (kappa, *_RATES),
        noise.uncontrolled_rate_weak, nonzero=(gamma_up + gamma_down,),
        label=r"\Gamma^{\mathrm{nc}}_{\kappa\to0}", source="Eq. 30", steps=noise.uncontrolled_derivation,
    ),
    Quantity(
        "likelihood", "The probability of an outcome, given the integrated noise.", (y, theta, x, K, epsilon),
        measurement.likelihood, label=r"\wp(y|\theta,x)", source="Eqs. 7, 81", steps=measurement.derivation,
    ),
    Quantity(
        "effective_readout_error", "The one readout error that stands for readout error and dephasing.",
        (chi, tau, epsilon), measurement.effective_readout_error,
        label=r"\epsilon_{\mathrm{eff}}", source="Eqs. 82, 83", steps=measurement.dephasing_derivation,
    ),
    Quantity(
        "F", "The map of a probe that ends in the outcome y.", (theta, tau, y, kappa, K, *_RATES, epsilon),
        partial(measurement.measured_map, noise.free_map),
        evaluated=partial(measurement.measured_map, noise.free_map_entire),
        short=measurement.measured_map_short, complex=True,
        label=r"\mathbf{F}", source="Eqs. 26, 84", steps=measurement.derivation,
    ),
    Quantity(
        "F_clicks", "F with unequal false and missed clicks, and the spectator's dephasing.",
        (theta, tau, y, kappa, K, *_RATES, false_click, missed_click, chi),
        partial(clicks.measured_map, noise.free_map), evaluated=partial(clicks.measured_map, noise.free_map_entire),
        short=clicks.measured_map_short, complex=True,
        label=r"\mathbf{F}^{\mathrm{fm}}", source="our extension of Eq. 84", steps=clicks.derivation,
    ),
    Quantity(
        "before_time_density", "The probability density of the Before-time.", (t, Theta, K),
        before_time.density, nonzero=_MATCHED, closed=False,
        label=r"\wp(t_{\mathrm{B}})", source="Eq. 45", steps=before_time.derivation,
    ),
    Quantity(
        "before_time_interval", "That density's formula on the interval m ≥ 1.", (t, m, Theta, K),
        before_time.later_interval, label=r"\wp_m(t_{\mathrm{B}})", source="Eq. 44", steps=before_time.derivation,
    ),
    Quantity(
        "before_time_mean", "The mean Before-time.", (Theta, K),
        before_time.mean, short=lambda: factor_terms(before_time.mean()), nonzero=_MATCHED,
        label=r"\langle t_{\mathrm{B}}\rangle", source="Eq. 46", steps=before_time.derivation,
    ),
    Quantity(
        "before_time_variance", "The variance of the Before-time.", (Theta, K),
        before_time.variance, nonzero=_MATCHED,
        label=r"\mathrm{Var}\,t_{\mathrm{B}}", source="Eq. 47", steps=before_time.derivation,
    ),
    Quantity(
        "H_theta", "The scaled rate of the ideal protocol as K → ∞.", (Theta,),
        before_time.H_theta, nonzero=_MATCHED, label=r"H_\Theta", source="Eq. 49", steps=before_time.derivation,
    ),
    Quantity(
        "theta_star", "The best angle: the first minimum of H_theta.", (),
        lambda: Eq(before_time.H_theta_derivative(1), 0), closed=False,
        label=r"\Theta^\star", source="Eq. 49", steps=before_time.optimum_derivation,
    ),
    Quantity(
        "theta_minimum", "The minimum of H_theta between index·π and (index + 1)·π.", (index,),
        lambda: Eq(before_time.H_theta_derivative(1), 0), closed=False,
        label=r"\Theta^{(i)}", source="Eq. 79", steps=before_time.optimum_derivation,
    ),
    Quantity(
        "theta_threshold", "The angle past that minimum where H_theta has risen to the next one.", (index,),
        lambda: Eq(H_THETA, _NEXT_MINIMUM), closed=False,
        label=r"\tilde{\Theta}^{(i)}", source="Eq. 78", steps=before_time.optimum_derivation,
    ),
    Quantity(
        "H_theta_reset", "The scaled rate with a reset time θ_sr/K.", (Theta, theta_sr),
        eigenvector.H_theta_reset, short=eigenvector.H_theta_reset_short, nonzero=_MATCHED,
        label=r"H_\Theta^{\theta_{\mathrm{sr}}}", source="Eq. 77", steps=eigenvector.derivation,
    ),
    Quantity(
        "H_theta_kappa", "The scaled rate with an error in κ.", (Theta, kappa_error, kappa, K, *_RATES),
        kappa_law.H_theta_kappa, short=kappa_law.H_theta_kappa_short,
        nonzero=(*_MATCHED, kappa, gamma_up + gamma_down),
        label=r"H^{\delta\kappa}", source="Eq. 70", steps=kappa_law.derivation,
    ),
    Quantity(
        "w_squared", "The mean of w², given one false pair.", (Theta, angle_error),
        false_pairs.w_squared, nonzero=_MISMATCHED,
        label=r"\langle w^2\rangle", source="Eq. 57", steps=false_pairs.derivation,
    ),
    Quantity(
        "w_squared_total", "That mean times the number of false pairs expected.", (Theta, angle_error, steps),
        false_pairs.w_squared_total, nonzero=_MISMATCHED,
        label=r"\Sigma w^2", source="Eq. 62", steps=false_pairs.derivation,
    ),
    Quantity(
        "pair_error", "The phase error that a false pair of length w leaves, in units of 2κτ.", (w, Theta),
        angle_law.pair_error, nonzero=_MATCHED, label="d_w", source="Eq. 63", steps=angle_law.derivation,
    ),
    Quantity(
        "angle_c1", "The coefficient of δΘ in the scaled rate.", (Theta,),
        angle_slope.c1, nonzero=_MATCHED, label="c_1", source="Eq. 65", steps=angle_slope.derivation,
    ),
    Quantity(
        "angle_c2", "The coefficient of K·δΘ²/γ̆ in the scaled rate.", (Theta,),
        angle_law.c2, nonzero=_MATCHED, closed=False, label="c_2", source="Eq. 65", steps=angle_law.derivation,
    ),
    Quantity(
        "angle_c4", "The coefficient of K²·δΘ⁴/γ̄² in the scaled rate.", (Theta,),
        angle_law.c4, nonzero=_MATCHED, closed=False, label="c_4", source="Eq. 65", steps=angle_law.derivation,
    ),
    Quantity(
        "H_two_modes", "The scaled rate as K → ∞ of our rule that checks each click; its wait is Θ/K.", (Theta,),
        two_modes.H_two_modes, nonzero=(1 + sin(Theta),),
        label=two_modes.LABEL, source="our extension of Eq. 49", steps=two_modes.derivation,
    ),
    Quantity(
        "flip_information", "The most Fisher information that a spectator can hold about the time of a flip.", (K,),
        information.most, label=information.LABEL,
        source="our extension of Eq. 49", steps=information.derivation,
    ),
    Quantity(
        "jump_cost", "The coherence lost as K → ∞ to one jump of any chain, which changes the shifts by κ and K.",
        (kappa, K, tau), chain_law.jump_cost, nonzero=(sin(K * tau / 2),),
        label=chain_law.JUMP_LABEL, source="our extension of Eq. 49", steps=chain_law.derivation,
    ),
    Quantity(
        "fluctuator_law", "What each independent fluctuator adds to the rate as K → ∞, at the wait τ.",
        (kappa, K, tau, *_RATES), chain_law.fluctuator_law, nonzero=(sin(K * tau), gamma_up + gamma_down),
        label=chain_law.FLUCTUATOR_LABEL, source="our extension of Eq. 49", steps=chain_law.fluctuator_derivation,
    ),
    Quantity(
        "echo_rate", "The exact long-time rate without a spectator, under ideal echo pulses τ apart.",
        (tau, kappa, *_RATES), echo.rate, evaluated=echo.rate_entire, short=echo.rate_short, nonzero=(tau,),
        label=echo.LABEL, source="our extension of Eq. 29", steps=echo.derivation,
    ),
    Quantity(
        "echo_rate_weak", "The rate under echo, to second order in κ.", (tau, kappa, *_RATES),
        echo.rate_weak, nonzero=(tau, gamma_up + gamma_down),
        label=echo.WEAK_LABEL, source="our extension of Eq. 30", steps=echo.derivation,
    ),
    Quantity(
        "echo_rate_fast", "The rate under echo, to second order in τ.", (tau, kappa, *_RATES),
        echo.rate_fast, nonzero=(gamma_up + gamma_down,),
        label=echo.FAST_LABEL, source="our extension of Eq. 30", steps=echo.matching_derivation,
    ),
    Quantity(
        "echo_matching_interval", "The spacing of echo pulses that does as well as the ideal spectator, as K → ∞.",
        (Theta, K), echo.matching_interval, short=echo.matching_interval_short, nonzero=_MATCHED,
        label=echo.MATCHING_LABEL, source="our extension of Eq. 49", steps=echo.matching_derivation,
    ),
    Quantity(
        "free_coherence", "The coherence of a data qubit that is left alone with a fluctuator for the time τ.",
        (tau, kappa, *_RATES), fluctuator_decay.free, evaluated=fluctuator_decay.free_entire,
        short=fluctuator_decay.free_short, nonzero=(gamma_up + gamma_down,), label=fluctuator_decay.FREE_LABEL,
        source="our extension of Eq. 29", steps=fluctuator_decay.free_derivation,
    ),
    Quantity(
        "echo_coherence", "The coherence after τ under a fluctuator, with one ideal π pulse halfway.",
        (tau, kappa, *_RATES), fluctuator_decay.echo, evaluated=fluctuator_decay.echo_entire,
        short=fluctuator_decay.echo_short, nonzero=(gamma_up + gamma_down,), label=fluctuator_decay.ECHO_LABEL,
        source="our extension of Eq. 29", steps=fluctuator_decay.echo_derivation,
    ),
    Quantity(
        "gaussian_free_coherence", "The coherence after τ under Ornstein–Uhlenbeck noise of unit variance.",
        (tau, kappa, correlation_time), gaussian_noise.free, label=gaussian_noise.FREE_LABEL,
        source="our extension of Eq. 29", steps=gaussian_noise.free_derivation,
    ),
    Quantity(
        "gaussian_echo_coherence", "The coherence after τ under that noise, with one ideal π pulse halfway.",
        (tau, kappa, correlation_time), gaussian_noise.echo, label=gaussian_noise.ECHO_LABEL,
        source="our extension of Eq. 29", steps=gaussian_noise.echo_derivation,
    ),
    Quantity(
        "gaussian_mean",
        "From z = 1, the means of that noise after a probe and a reset, and of its integrals over the probe and both.",
        (tau, reset_time, correlation_time), gaussian_noise.step_mean, label=gaussian_noise.MEAN_LABEL,
        source="our extension of Eq. 73", steps=gaussian_noise.step_derivation,
    ),
    Quantity(
        "gaussian_covariance", "The covariances of those three, given the noise at the start.",
        (tau, reset_time, correlation_time), gaussian_noise.step_covariance, label=gaussian_noise.COVARIANCE_LABEL,
        source="our extension of Eq. 73", steps=gaussian_noise.step_derivation,
    ),
    Quantity(
        "quadrature_gain", "The mean slope of a ±1 reading in quadrature, if its angle has a Gaussian r.m.s. error δΘ.",
        (angle_error, epsilon), tracker.gain, label=tracker.GAIN_LABEL,
        source="our extension of Eq. 81", steps=tracker.gain_derivation,
    ),
    Quantity(
        "tracker_spread",
        "The δΘ at which the linear tracker of Ornstein–Uhlenbeck noise settles; P solves its Riccati equation.",
        (tau, reset_time, K, correlation_time, epsilon), tracker.spread_equation, nonzero=_TRACKING, closed=False,
        label=tracker.SPREAD_LABEL, source="our extension of Eq. 49", steps=tracker.spread_derivation,
    ),
    Quantity(
        "tracker_rate", "The rate under that tracker, with δΘ = tracker_spread. It counts no slips.",
        (*_TRACKER, epsilon), tracker.rate, nonzero=_TRACKING, closed=False,
        label=tracker.RATE_LABEL, source="our extension of Eq. 49", steps=tracker.rate_derivation,
    ),
    Quantity(
        "tracker_rate_slow", "The tracker's rate at a given δΘ, for noise that is far slower than a step.",
        (*_TRACKER, angle_error, epsilon), tracker.rate_slow, nonzero=_TRACKING,
        label=tracker.SLOW_LABEL, source="our extension of Eq. 49", steps=tracker.slow_derivation,
    ),
    Quantity(
        "gaussian_rate_scale", "The rate under Ornstein–Uhlenbeck noise for K·t_c ≫ 1, but for a constant factor.",
        (kappa, K, correlation_time), gaussian_law.rate_scale,
        label=gaussian_law.LABEL, source="our extension of Eq. 49", steps=gaussian_law.derivation,
    ),
)

_TERMS = (
    Formula("stationary_state", "The noise's stationary state.", _RATES, noise.stationary_state),
    Formula(
        "fourier_weights", "The likelihood's harmonics 0, +1 and −1.", (theta, y, epsilon),
        measurement.fourier_weights, complex=True,
    ),
    Formula(
        "click_weights", "Those harmonics with unequal false and missed clicks, and dephasing.",
        (theta, tau, y, false_click, missed_click, chi), clicks.weights, complex=True,
    ),
    Formula(
        "F_components", "The three Fourier components of F, stacked.", (theta, tau, y, kappa, K, *_RATES, epsilon),
        lambda: ImmutableMatrix(measurement.fourier_components(noise.free_map)),
        evaluated=lambda: ImmutableMatrix(measurement.fourier_components(noise.free_map_entire)), complex=True,
    ),
    Formula(
        "H_three_levels", "The general H, for the sum of two equal fluctuators.", (tau, k, *_RATES),
        lambda: chains.free_map(*chains.three_levels()), evaluated=chains.three_level_map_entire, complex=True,
    ),
    Formula(
        "F_three_levels", "The general F, for the sum of two equal fluctuators.",
        (theta, tau, y, kappa, K, *_RATES, epsilon), lambda: chains.measured_map(*chains.three_levels()),
        evaluated=partial(measurement.measured_map, chains.three_level_map_entire), complex=True,
    ),
    Formula("before_time_first", "The density on the first interval.", (t, Theta, K), before_time.first_interval),
    Formula(
        "first_interval_moments", "Moments 0, 1 and 2 over the first interval.", (Theta, K),
        lambda: ImmutableMatrix([before_time.first_interval_moment(n) for n in range(3)]),
    ),
    Formula(
        "later_interval_moments", "Moments 0, 1 and 2 over the interval m.", (m, Theta, K),
        lambda: ImmutableMatrix([before_time.later_interval_moment(n) for n in range(3)]),
    ),
    Formula("H_theta_slope", "dH/dΘ.", (Theta,), partial(before_time.H_theta_derivative, 1)),
    Formula("H_theta_curvature", "d²H/dΘ².", (Theta,), partial(before_time.H_theta_derivative, 2)),
    Formula(
        "eigenvector_orders", "Orders 1, 2, … of the minor component, for s = +1 and s = −1.",
        (Theta, theta_sr, kappa, *_RATES),
        lambda: ImmutableMatrix(ORDER, 2, lambda n, side: eigenvector.eigenvector_order(1 - 2 * side, n + 1)),
        complex=True,
    ),
    Formula(
        "reset_coefficients", "The coefficients of θ_sr⁰, θ_sr¹ and θ_sr².", (Theta,),
        lambda: ImmutableMatrix([eigenvector.reset_coefficient(n) for n in range(3)]),
    ),
    Formula(
        "gapped_moments", "Moments 0, 1 and 2 of K times the Before-time with idle gaps.", (Theta, theta_sr),
        lambda: ImmutableMatrix([idle_gaps.moment(n) for n in range(3)]),
    ),
    Formula(
        "two_mode_moments", "Moments 0, 1 and 2 of the two-mode rule's delay, times its cycle.", (Theta,),
        lambda: ImmutableMatrix([two_modes.weighted_moment(n) for n in range(3)]),
    ),
    Formula(
        "pair_probability", "The chance that a step starts a false pair of length w.", (w, Theta, angle_error),
        false_pairs.pair_probability,
    ),
    Formula("w_squared_expansion", "⟨w²⟩ in powers of δΘ.", (Theta,), false_pairs.w_squared_expansion),
    Formula(
        "w_squared_total_expansion", "The total per step, in powers of δΘ.", (Theta,),
        false_pairs.w_squared_total_expansion,
    ),
    Formula("pair_shape", "The a and b of d_w.", (Theta,), angle_law.pair_shape),
    Formula(
        "angle_coefficients", "c₂ and c₄ from the moments of d_w.", (Theta, mean_d, mean_d2),
        lambda: ImmutableMatrix([angle_law.c2(), angle_law.c4()]),
    ),
    Formula(
        "tracker_spread_map", "The δΘ² that the tracker reaches with the reading of a given δΘ², and its slope.",
        (tau, reset_time, K, correlation_time, angle_variance, epsilon), tracker.spread_map,
    ),
    Formula(
        "tracker_rate_at_spread", "The tracker's rate at a given δΘ.", (*_TRACKER, angle_error, epsilon), tracker.rate,
    ),
)
# fmt: on

QUANTITIES: dict[str, Quantity] = {quantity.name: quantity for quantity in _QUANTITIES}
FORMULAS: dict[str, Formula] = {formula.name: formula for formula in (*_QUANTITIES, *_TERMS)}
