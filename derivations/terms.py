"""Term by term: each emitted function against an independent numerical route. The tests and the table share this."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import mpmath

from ..numeric.emitted import SIGNATURES
from ..numeric.evaluation import evaluate_formula
from ..numeric.formulas.arithmetic import Floats, Number, bits_for
from ..numeric.routes import (
    before_time,
    chains,
    clicks,
    decay,
    eigenvectors,
    false_pairs,
    information,
    linear_tracker,
    maps,
    two_modes,
)
from ..numeric.values.constants import constant

ROUTE_GUARD_DIGITS = 15


@dataclass(frozen=True)
class Term:
    """A formula at one point. `labels` names each of its elements in LaTeX, row by row."""

    formula: str
    labels: tuple[str, ...]
    at: Mapping[str, str]
    method: str
    route: Callable[..., Any]
    case: str = ""

    @property
    def name(self) -> str:
        """How a failure names it."""
        return f"{self.formula} {self.case}".strip()


@dataclass(frozen=True)
class Agreement:
    """One element, both ways, and how many digits agree (at most as many as were asked for)."""

    label: str
    emitted: Number
    numerical: Number
    digits: int


def flattened(value: Any) -> list[Number]:
    """The elements of a number, a list, rows or a matrix."""
    value = value.tolist() if hasattr(value, "tolist") else value
    return [element for part in value for element in flattened(part)] if isinstance(value, list) else [value]


def agreeing_digits(value: Number, other: Number, most: int) -> int:
    """Significant digits of `value` that `other` shares; decimal places where `value` is zero."""
    context = Floats(bits_for(most + 20)).context
    error = abs(context.convert(value) - other) / (abs(context.convert(value)) or 1)
    return most if error == 0 else max(0, min(most, int(mpmath.floor(-mpmath.log10(error)))))


def compare(term: Term, digits: int) -> list[Agreement]:
    """Evaluate a term both ways."""
    emitted = flattened(evaluate_formula(term.formula, digits, term.at).number)
    ar = Floats(bits_for(digits + ROUTE_GUARD_DIGITS))
    arguments = [constant(name, term.at[name]).at(ar) for name in SIGNATURES[term.formula].domains]
    numerical = flattened(term.route(ar.context, *arguments))
    rows = zip(term.labels, emitted, numerical, strict=True)
    return [Agreement(label, value, other, agreeing_digits(value, other, digits)) for label, value, other in rows]


def _elements(*names: str) -> tuple[str, ...]:
    return tuple(f"{name}{{}}^{{{to}}}_{{{of}}}" for name in names for to in "+-" for of in "+-")


def _of_three(name: str) -> tuple[str, ...]:
    return tuple(f"{name}{{}}^{{{to}}}_{{{of}}}" for to in ("+2", "0", "-2") for of in ("+2", "0", "-2"))


def _moments(suffix: str) -> tuple[str, ...]:
    return tuple(rf"\langle {power}\rangle_{{{suffix}}}" for power in ("1", r"t_{\mathrm{B}}", r"t_{\mathrm{B}}^2"))


_RATES = {"gamma_up": "3", "gamma_down": "0.5"}
_ANGLE = {"theta": "1.2"}
_WAVE = {"k": "2.5", **_RATES}
_PROBE = {"theta": "1.3", "tau": "0.21", "y": "1", "kappa": "0.2", "K": "7", **_RATES, "readout_error": "0.03"}
_CLICKS = {"false_click": "0.01", "missed_click": "0.07", "dephasing": "0.5"}
_UNEQUAL = {name: value for name, value in _PROBE.items() if name != "readout_error"} | _CLICKS
_SPECTATOR = {**_ANGLE, "K": "50"}
_RESET = {**_ANGLE, "theta_sr": "0.7"}
_FALSE = {**_ANGLE, "angle_error": "0.1"}
_ECHO = {"tau": "0.3", "kappa": "0.2", **_RATES}
_GAUSSIAN = {"tau": "0.3", "kappa": "2", "correlation_time": "1.7"}
_STEP = {"tau": "0.03", "reset_time": "0.01", "correlation_time": "1.7"}
_TRACKER = {**_STEP, "K": "20", "readout_error": "0.03"}
_AT_A_SPREAD = {**_TRACKER, "kappa": "0.2", "angle_error": "0.4"}
_LYAPUNOV, _KALMAN = "Lyapunov's equation", "the Kalman recursion"
_BLOCH = "Bloch equations with pulses"
_EXPM, _QUAD, _SUM = "matrix exponential", "quadrature", "direct sum"
_LIMIT, _BORN = "eigenvectors, extrapolated in 1/K", "Born's rule"

# fmt: off
TERMS: tuple[Term, ...] = (
    Term("stationary_state", ("P_+", "P_-"), _RATES, _EXPM, maps.stationary_state),
    Term("lambda", (r"\lambda",), _WAVE, "eigenvalues", maps.lambda_),
    Term("eta", (r"\eta",), _WAVE, _EXPM, maps.eta),
    Term("H", _elements("H"), {"tau": "0.3", **_WAVE}, _EXPM, maps.free_map),
    Term("H", _elements("H"), {"tau": "1", "k": "1", "gamma_up": "1", "gamma_down": "1"}, _EXPM, maps.free_map, "λ=0"),
    Term("uncontrolled_rate", (r"\Gamma^{\mathrm{nc}}",), {"kappa": "0.2", **_RATES}, "eigenvalues",
         maps.uncontrolled_rate),
    Term("uncontrolled_rate_weak", (r"\Gamma^{\mathrm{nc}}_{\kappa\to0}",), {"kappa": "0.2", **_RATES},
         "eigenvalues, extrapolated in κ", maps.uncontrolled_rate_weak),
    *(Term("likelihood", (rf"\wp({y}|\theta,x)",), {"y": y, "theta": "1.3", "x": "0.1", "K": "7",
           "readout_error": "0.03"}, _BORN, maps.likelihood, f"y={y}") for y in "01"),
    Term("effective_readout_error", (r"\epsilon_{\mathrm{eff}}",), {"dephasing": "0.5", "tau": "0.21",
         "readout_error": "0.03"}, _EXPM, maps.effective_readout_error),
    Term("fourier_weights", ("c_0", "c_{+}", "c_{-}"), {"theta": "1.3", "y": "1", "readout_error": "0.03"},
         "discrete Fourier transform", maps.fourier_weights),
    Term("F_components", _elements("F_{(0)}", "F_{(+)}", "F_{(-)}"), _PROBE, "Fourier transform of a " + _EXPM,
         maps.fourier_components),
    *(Term("F", _elements("F"), _PROBE | {"y": y}, _EXPM, maps.measured_map, f"y={y}") for y in "01"),
    Term("click_weights", tuple(rf"c^{{\mathrm{{fm}}}}_{{{n}}}" for n in "0+-"),
         {"theta": "1.3", "tau": "0.21", "y": "1", **_CLICKS}, "discrete Fourier transform", clicks.weights),
    *(Term("F_clicks", _elements(r"F^{\mathrm{fm}}"), _UNEQUAL | {"y": y}, _EXPM, clicks.measured_map, f"y={y}")
      for y in "01"),
    Term("before_time_first", (r"\wp_0(t_{\mathrm{B}})",), {"t": "0.01", **_SPECTATOR}, _BORN, before_time.density),
    *(Term("before_time_interval", (rf"\wp_{m}(t_{{\mathrm{{B}}}})",), {"t": t, "m": m, **_SPECTATOR}, _BORN,
           lambda ctx, t, m, theta, K: before_time.density(ctx, t, theta, K), f"m={m}")
      for m, t in (("1", "0.03"), ("2", "0.06"), ("3", "0.09"))),
    Term("before_time_density", (r"\wp(t_{\mathrm{B}})",), {"t": "0.2", **_SPECTATOR}, _BORN, before_time.density),
    Term("first_interval_moments", _moments("0"), _SPECTATOR, _QUAD,
         lambda ctx, theta, K: before_time.interval_moments(ctx, 0, theta, K)),
    *(Term("later_interval_moments", _moments(m), {"m": m, **_SPECTATOR}, _QUAD, before_time.interval_moments, f"m={m}")
      for m in "123"),
    Term("before_time_mean", (r"\langle t_{\mathrm{B}}\rangle",), _SPECTATOR, _QUAD, before_time.mean),
    Term("before_time_variance", (r"\mathrm{Var}\,t_{\mathrm{B}}",), _SPECTATOR, _QUAD, before_time.variance),
    Term("H_theta", (r"H_\Theta",), _ANGLE, _QUAD, before_time.H_theta),
    Term("H_theta_slope", (r"\partial_\Theta H_\Theta",), _ANGLE, _QUAD, partial(before_time.H_theta_derivative, 1)),
    Term("H_theta_curvature", (r"\partial_\Theta^2 H_\Theta",), _ANGLE, _QUAD,
         partial(before_time.H_theta_derivative, 2)),
    Term("theta_star", (r"\Theta^\star",), {}, _QUAD, lambda ctx: before_time.theta_minimum(ctx, 0)),
    Term("theta_minimum", (r"\Theta^{(1)}",), {"index": "1"}, _QUAD, before_time.theta_minimum),
    Term("theta_threshold", (r"\tilde\Theta^{(0)}",), {"index": "0"}, _QUAD, before_time.theta_threshold),
    Term("eigenvector_orders", tuple(f"r_{n}^{{{sign}}}" for n in "123" for sign in "+-"),
         {**_RESET, "kappa": "0.2", **_RATES}, _LIMIT, eigenvectors.eigenvector_orders),
    Term("reset_coefficients", tuple(rf"[\theta_{{\mathrm{{sr}}}}^{n}]\,H" for n in "012"), _ANGLE, _LIMIT,
         eigenvectors.reset_coefficients),
    Term("H_theta_reset", (r"H_\Theta^{\theta_{\mathrm{sr}}}",), _RESET, _LIMIT, eigenvectors.H_theta_reset),
    Term("gapped_moments", _moments(r"\mathrm{sr}"), _RESET, _QUAD, before_time.moments),
    *(Term("pair_probability", (rf"\wp(Y_{w})",), {"w": w, **_FALSE}, _BORN, false_pairs.pair_probability, f"w={w}")
      for w in "12345"),
    Term("w_squared", (r"\langle w^2\rangle",), _FALSE, _SUM, false_pairs.w_squared),
    Term("w_squared_total", (r"\Sigma w^2",), {**_FALSE, "steps": "10"}, _SUM, false_pairs.w_squared_total),
    Term("w_squared_expansion", tuple(rf"[\delta\Theta^{n}]\,\langle w^2\rangle" for n in "012"), _ANGLE, _SUM,
         false_pairs.w_squared_expansion),
    Term("w_squared_total_expansion", tuple(rf"[\delta\Theta^{n}]\,\Sigma w^2/N_2" for n in "01234"), _ANGLE, _SUM,
         false_pairs.w_squared_total_expansion),
    *(Term("pair_error", (f"d_{w}",), {"w": w, **_ANGLE}, "products of maps", false_pairs.pair_error, f"w={w}")
      for w in "123"),
    Term("angle_c1", ("c_1",), _ANGLE, _QUAD, before_time.angle_c1),
    Term("angle_c2", ("c_2",), _ANGLE, _SUM, lambda ctx, theta: theta * false_pairs.pair_moment(ctx, theta, 2)),
    Term("angle_c4", ("c_4",), _ANGLE, _SUM, lambda ctx, theta: false_pairs.pair_moment(ctx, theta, 1) ** 2 / 4),
    Term("two_mode_moments", tuple(rf"T_c\langle {power}\rangle" for power in ("1", "t", "t^2")), _ANGLE, _QUAD,
         two_modes.weighted_moments),
    Term("H_two_modes", (r"H_\Theta^{\mathrm{two}}",), _ANGLE, _QUAD, two_modes.scaled_rate),
    Term("flip_information", (r"I_{\max}",), {"K": "7"}, "overlap of two states", information.on_the_equator),
    Term("H_three_levels", _of_three("H"), {"tau": "0.3", **_WAVE}, _EXPM, chains.free_map_of_three),
    Term("F_three_levels", _of_three("F"), _PROBE, _EXPM, chains.measured_map_of_three),
    Term("jump_cost", (r"c_{\mathrm{jump}}",), {"kappa": "0.2", "K": "7", "tau": "0.4"}, _QUAD, chains.jump_cost),
    Term("fluctuator_law", (r"\bar\Gamma_{K\to\infty}",), {"kappa": "0.2", "K": "7", "tau": "0.21", **_RATES}, _QUAD,
         chains.fluctuator_law),
    Term("echo_rate", (r"\Gamma^{\mathrm{echo}}",), _ECHO, _BLOCH, chains.echo_rate),
    Term("echo_rate_weak", (r"\Gamma^{\mathrm{echo}}_{\kappa\to0}",), _ECHO, "Bloch equations, extrapolated in κ",
         chains.echo_rate_weak),
    Term("echo_rate_fast", (r"\Gamma^{\mathrm{echo}}_{\tau\to0}",), _ECHO, "Bloch equations, extrapolated in τ",
         chains.echo_rate_fast),
    Term("echo_matching_interval", (r"\tau_{\mathrm{echo}}",), _SPECTATOR, "quadrature and Bloch equations",
         chains.echo_matching_interval),
    Term("free_coherence", (r"\mathcal{C}^{\mathrm{free}}",), _ECHO, "Bloch equations", decay.free_coherence),
    Term("echo_coherence", (r"\mathcal{C}^{\mathrm{echo}}",), _ECHO, _BLOCH, decay.echo_coherence),
    Term("gaussian_free_coherence", (r"\mathcal{C}^{\mathrm{free}}_{\mathrm{OU}}",), _GAUSSIAN, _LYAPUNOV,
         decay.gaussian_free_coherence),
    Term("gaussian_echo_coherence", (r"\mathcal{C}^{\mathrm{echo}}_{\mathrm{OU}}",), _GAUSSIAN, _LYAPUNOV,
         decay.gaussian_echo_coherence),
    Term("gaussian_mean", tuple(f"m_{row}" for row in "zxX"), _STEP, _EXPM,
         lambda ctx, *step: decay.gaussian_step(ctx, *step)[0]),
    Term("gaussian_covariance", tuple(f"Q_{{{row}{column}}}" for row in "zxX" for column in "zxX"), _STEP,
         _LYAPUNOV, lambda ctx, *step: decay.gaussian_step(ctx, *step)[1]),
    Term("quadrature_gain", ("g",), {"angle_error": "0.4", "readout_error": "0.03"}, _QUAD,
         linear_tracker.quadrature_gain),
    Term("tracker_spread_map", (r"(\delta\Theta')^2", r"\partial(\delta\Theta')^2"),
         {**_TRACKER, "angle_variance": "0.16"}, _KALMAN, linear_tracker.spread_map),
    Term("tracker_spread", (r"\delta\Theta_{\mathrm{rms}}",), _TRACKER, _KALMAN, linear_tracker.spread),
    Term("tracker_rate_at_spread", (r"\Gamma^{\mathrm{track}}(\delta\Theta)",), _AT_A_SPREAD, _KALMAN,
         linear_tracker.rate_at_spread),
    Term("tracker_rate", (r"\Gamma^{\mathrm{track}}",), {**_TRACKER, "kappa": "0.2"}, _KALMAN, linear_tracker.rate),
    Term("tracker_rate_slow", (r"\Gamma^{\mathrm{track}}_{\mathrm{slow}}",), _AT_A_SPREAD,
         _KALMAN + " for diffusing noise", partial(linear_tracker.rate_at_spread, diffusing=True)),
    Term("gaussian_rate_scale", (r"\Gamma_{\mathrm{OU}}",), {"kappa": "0.2", "K": "20", "correlation_time": "1.7"},
         _KALMAN + " at matched waits", linear_tracker.rate_scale),
)
# fmt: on
