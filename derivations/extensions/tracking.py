"""A spectator under Gaussian noise: the loss of the linear tracker, and how the rate scales with K."""

from functools import cache

from sympy import Rational, Symbol, exp, tanh

from ...numeric.formulas.arithmetic import Floats
from ...numeric.routes import adaptive_tracker, linear_tracker
from ...symbolic import gaussian_law, tracker
from ...symbolic.symbols import K, angle_error, correlation_time, epsilon, kappa, reset_time, tau
from ..proving.sampling import point_text
from ..statements.approximate import Gauged
from ..statements.claim import Claim, Identity
from ..statements.measured import Measured
from ..statements.samples import Sample, exact_point

_STANDARD_ERRORS = 4  # the allowance of a Monte Carlo reference
_STEP = tau + reset_time
_READING_NOISE = (exp(angle_error**2) / (1 - 2 * epsilon) ** 2 - angle_error**2) / K**2
_IN_PROBE, _IN_RESET = (tanh(time / (2 * correlation_time)) for time in (tau, reset_time))
# At zero frequency, the spectrum of the integrals over successive probes.
_PROBES = 2 * correlation_time * tau - 4 * correlation_time**2 * _IN_PROBE * _IN_RESET / (_IN_PROBE + _IN_RESET)
_RATE = kappa**2 * correlation_time * (1 - 2 * correlation_time * tau**2 / (_STEP * (_PROBES + _READING_NOISE)))
_SPREAD = "δΘ is the r.m.s. error of the phase that the tracker predicts for the spectator."
_LINEAR = (
    "The noise is one Ornstein–Uhlenbeck process of unit variance, whose correlation falls by e in t_c.",
    "The tracker's errors are Gaussian, so it never slips; and its loss is of second order in κ.",
)
# The waits set the spread. Each κ leaves a coherence of about a half, where its logarithm is measured best.
_TRACKED = (
    {tau: "0.002", reset_time: "0.003", kappa: "6", K: "200", correlation_time: "1", epsilon: "0.05"},
    {tau: "0.056", reset_time: "0.01", kappa: "2", K: "25", correlation_time: "3", epsilon: "0.02"},
)
_SLIPPING = {tau: "0.02", reset_time: "0", kappa: "11", K: "100", correlation_time: "1", epsilon: "0"}
_SENSITIVITIES = (1e3, 1e4, 1e5, 1e6)  # K·t_c; what the law leaves out is of relative order (K·t_c)^(−2/3), 1% at most


def _on_true_paths(point: dict[Symbol, str], seed: int) -> Sample:
    ar, values = Floats(80), exact_point(point)
    wait, reset, coupling, *spectator = map(ar.exact, values.values())
    spread = linear_tracker.spread(ar.context, wait, reset, *spectator)
    rate, error = linear_tracker.simulated_rate(ar.context, wait, reset, coupling, *spectator, runs=16_000, seed=seed)
    at = f"{point_text(values)}, where δΘ is {float(spread):.2f}"
    return Sample(at, values | {angle_error: spread}, rate, _STANDARD_ERRORS * error)


@cache
def _in_lock() -> list[Sample]:
    return [_on_true_paths(point, seed) for seed, point in enumerate(_TRACKED)]


@cache
def _slipping() -> list[Sample]:
    return [_on_true_paths(_SLIPPING, seed=len(_TRACKED))]


@cache
def _fitted_exponent() -> Sample:
    """Each K has its own seed. With one seed the runs would be rescaled copies, and the fit would be no test."""
    found = [
        adaptive_tracker.rates(size, 1, runs=32, steps=250, seed=seed).posterior
        for seed, size in enumerate(_SENSITIVITIES)
    ]
    slope, error = adaptive_tracker.exponent(_SENSITIVITIES, found)
    at = f"K·t_c from 10³ to 10⁶, where the fit gives {slope:.3f} ± {error:.3f} (one standard error)".replace("-", "−")
    return Sample(at, {}, slope, _STANDARD_ERRORS * error)


CLAIMS = (
    Claim(
        id="quadrature-gain",
        sources=("Eq. 7", "Eq. 81"),
        title="A reading in quadrature has this share of the phase's covariance with any variable",
        statement=Identity(
            label=tracker.GAIN_LABEL, printed=(1 - 2 * epsilon) * exp(-(angle_error**2) / 2), derived=tracker.gain
        ),
        reading="The reading is ±1. The error of the predicted phase is Gaussian, with the r.m.s. value δΘ.",
        origin="extension",
    ),
    Claim(
        id="tracker-rate",
        sources=("Eq. 49",),
        title="At its Riccati fixed point, the linear tracker loses what Wiener's filter does at zero frequency",
        statement=Identity(label=tracker.RATE_LABEL, printed=_RATE, derived=tracker.rate),
        reading=_SPREAD,
        origin="extension",
        assumes=_LINEAR,
    ),
    Claim(
        id="tracker-rate-slow",
        sources=("Eq. 49",),
        title="The linear tracker's rate for noise that is far slower than a step",
        statement=Identity(
            label=tracker.SLOW_LABEL,
            printed=kappa**2 * (_STEP * _READING_NOISE / (2 * tau**2) + reset_time**2 / (12 * correlation_time)),
            derived=tracker.rate_slow,
        ),
        reading=_SPREAD,
        origin="extension",
        assumes=_LINEAR,
        note="The second term does not fall with K: it is the noise that the spectator misses while it is reset.",
    ),
    Claim(
        id="tracker-rate-simulated",
        sources=("Eq. 49",),
        title="The linear tracker's rate, against runs in which it can slip",
        repeats="tracker-rate",
        statement=Gauged(
            label=tracker.RATE_LABEL,
            printed=_RATE,
            samples=_in_lock,
            beyond=_slipping,
            against="a simulation with Born's rule on true paths",
            span="δΘ from 0.2 to 0.56, over 60 steps",
        ),
        reading=_SPREAD,
        origin="extension",
        stated_as="approximation",
    ),
    Claim(
        id="gaussian-law",
        sources=("Eq. 49",),
        title="Under slow Gaussian noise, scale invariance fixes the rate up to a constant",
        statement=Identity(
            label=gaussian_law.LABEL,
            printed=kappa**2 * K ** Rational(-4, 3) * correlation_time ** Rational(-1, 3),
            derived=gaussian_law.rate_scale,
        ),
        origin="extension",
        assumes=(
            "K·t_c ≫ 1, so that the noise diffuses freely over the times that matter; and κ → 0.",
            "Nothing else has a scale: there is no reset time, dead time or dephasing, and the wait is free.",
            "The constant is finite, which fails if slips are never mended.",
        ),
    ),
    Claim(
        id="gaussian-law-simulated",
        sources=("Eq. 49",),
        title="A tracker whose wait adapts has that exponent, slips included",
        statement=Measured(
            label=r"\mathrm{d}\ln\Gamma/\mathrm{d}\ln K",
            printed=Rational(-4, 3),
            samples=lambda _digits: [_fitted_exponent()],
            against="a simulated Bayesian tracker",
        ),
        reading="The tracker reads in quadrature, after a dithered wait of 0.5/(K × the spread of its posterior). The "
        "rate is the growth of its posterior variance, at second order in κ.",
        origin="extension",
        note="Slips too rare to occur in the simulation count only through the weight that the posterior gives them.",
    ),
)
