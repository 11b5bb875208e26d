"""The linear tracker of one Ornstein–Uhlenbeck source: a Kalman filter that reads the spectator in quadrature.

Its errors are taken to be Gaussian, so it never slips. δΘ is the r.m.s. error with which it predicts the spectator's
phase, and so that of its measurement angle. The loss is of second order in κ.
"""

from functools import cache

from sympy import (
    Dummy,
    Eq,
    Expr,
    ImmutableMatrix,
    Poly,
    Symbol,
    cancel,
    exp,
    expand,
    factor,
    factor_terms,
    fraction,
    integrate,
    oo,
    pi,
    sin,
    sqrt,
    together,
    trigsimp,
)

from . import gaussian_noise, measurement
from .gaussian_noise import END, PROBE, WHOLE, step_time
from .step import Step
from .symbols import K, angle_error, angle_variance, correlation_time, kappa, reset_time, tau, theta, x, y

GAIN_LABEL = "g"
SPREAD_LABEL = r"\delta\Theta_{\mathrm{rms}}"
RATE_LABEL = r"\Gamma^{\mathrm{track}}"
SLOW_LABEL = r"\Gamma^{\mathrm{track}}_{\mathrm{slow}}"

PHASE_ERROR = Symbol("varphi", real=True)  # the spectator's phase, less its prediction
NOISE = Symbol("r", positive=True)  # the variance that one reading adds to x
VARIANCE = Symbol("P", positive=True)  # of the error in z, at the start of a step
COVARIANCE = Symbol("R", real=True)  # of that error and the error in the integral of z so far

# The recursion is solved for any linear step, and the noise's own means and covariances are put in afterwards.
_LETTERS = "zxX"
_MEAN = ImmutableMatrix([Symbol(f"m_{each}", real=True) for each in _LETTERS])


def _covariance_name(*place: int) -> Expr:
    pair = "".join(_LETTERS[n] for n in sorted(place))
    return Symbol(f"Q_{pair}", real=True)


_KICKS = ImmutableMatrix(3, 3, _covariance_name)


def _of_the_noise() -> dict[Expr, Expr]:
    actual = [*gaussian_noise.step_mean(), *gaussian_noise.step_covariance()]
    return dict(zip([*_MEAN, *_KICKS], actual, strict=True))


@cache
def mean_reading() -> Expr:
    """Born's rule a quarter turn from the predicted phase, with a null counted as +1 and a click as −1."""
    chance = measurement.likelihood().subs({theta: pi / 2, x: PHASE_ERROR / K})
    return factor(trigsimp(expand((chance.subs(y, 0) - chance.subs(y, 1)).rewrite(exp)).rewrite(sin)))


@cache
def gain() -> Expr:
    """The reading's covariance with a Gaussian phase error, over that error's variance.

    By parts, that is the mean slope of the reading. Any other jointly Gaussian variable shares the factor.
    """
    unit, size = Dummy("unit", real=True), Dummy("size", positive=True)
    contrast, slope = mean_reading().diff(PHASE_ERROR).as_independent(PHASE_ERROR)
    weighted = slope.subs(PHASE_ERROR, size * unit) * exp(-(unit**2) / 2) / sqrt(2 * pi)
    return factor_terms(contrast * integrate(weighted, (unit, -oo, oo))).subs(size, angle_error)


def reading_noise() -> Expr:
    """A reading of ±1 has unit variance. Divided by gK it is the error in x, of variance δΘ²/K², plus this noise."""
    return (1 / gain() ** 2 - angle_error**2) / K**2


def after_a_reading() -> ImmutableMatrix:
    """The Riccati recursion: the covariances of the three errors after a step, less the integral's earlier variance."""
    carried = ImmutableMatrix(3, 1, lambda row, _: int(row == WHOLE))  # the integral keeps its earlier error
    before = VARIANCE * _MEAN * _MEAN.T + COVARIANCE * (_MEAN * carried.T + carried * _MEAN.T) + _KICKS
    return before - before[:, PROBE] * before[PROBE, :] / (before[PROBE, PROBE] + NOISE)


@cache
def _quadratic() -> Poly:
    """It vanishes where a step leaves P unchanged."""
    return Poly(fraction(together(VARIANCE - after_a_reading()[END, END]))[0], VARIANCE)


def steady_variance() -> Expr:
    """Its positive root, in the form that does not cancel when the reading says little."""
    square, linear, constant = (each.collect(NOISE) for each in _quadratic().all_coeffs())
    return -2 * constant / (linear + sqrt(linear**2 - 4 * square * constant))


def _phase_variance(variance: Expr) -> Expr:
    return K**2 * (_MEAN[PROBE] ** 2 * variance + _KICKS[PROBE, PROBE])


def spread_equation() -> Eq:
    """P depends on δΘ through the reading's noise, so this fixes δΘ."""
    return Eq(angle_error**2, _phase_variance(VARIANCE), evaluate=False)


@cache
def spread_map() -> ImmutableMatrix:
    """The δΘ² that the filter reaches with the reading's noise of a given δΘ², and the slope of that map."""
    noise = reading_noise().subs(angle_error, sqrt(angle_variance))
    reached = _phase_variance(steady_variance())
    both = ImmutableMatrix([reached, reached.diff(NOISE) * noise.diff(angle_variance)])
    return both.xreplace(_of_the_noise() | {NOISE: noise})


@cache
def growth() -> Expr:
    """What a step adds to the variance of the integral, once P and R are steady. P drops out by its quadratic."""
    after = after_a_reading()
    change, offset = Poly(fraction(together(after[END, WHOLE] - COVARIANCE))[0], COVARIANCE).all_coeffs()
    parts = fraction(cancel(together(after[WHOLE, WHOLE]).subs(COVARIANCE, -offset / change)))
    top, bottom = (Poly(part, VARIANCE).rem(_quadratic()).as_expr() for part in parts)
    return cancel(top / bottom)


@cache
def rate_short() -> Expr:
    """κ²/2 times that growth in unit time, written as the share of the free rate κ²t_c that is left."""
    in_probe, in_reset = Dummy("probe"), Dummy("reset")
    decays = {gaussian_noise.relaxed(tau): in_probe, gaussian_noise.relaxed(reset_time): in_reset}
    rational = {name: expand(value).subs(decays) for name, value in _of_the_noise().items()}
    top, bottom = (expand(part.xreplace(rational)) for part in fraction(growth()))
    free = 2 * correlation_time * step_time
    size, rest = Poly(cancel(free * bottom / (free * bottom - top)), NOISE).all_coeffs()
    unreset = cancel(rest / size).subs(in_reset, 1)
    denominator = NOISE + factor(unreset) + factor(rest / size - unreset)
    left = 1 - 1 / (factor(size) * denominator)
    return kappa**2 * correlation_time * left.xreplace({name: decay for decay, name in decays.items()})


def rate() -> Expr:
    """The same, in terms of δΘ."""
    return rate_short().xreplace({NOISE: reading_noise()})


@cache
def rate_slow_short() -> Expr:
    """Let t_c grow with K²/t_c fixed, which keeps δΘ. Both r and the rate then fall as 1/t_c."""
    small = Dummy("small", positive=True)
    scaled = rate_short().xreplace({correlation_time: correlation_time / small, NOISE: NOISE * small}) / small
    # Only a few orders in 1/t_c cancel; the claim on this limit would fail if six were too few.
    expanded = scaled.replace(exp, lambda z: exp(z).series(small, 0, 6).removeO())
    leading = expand(cancel(expanded).subs(small, 0))
    return factor(leading.coeff(NOISE)) * NOISE + factor(leading.subs(NOISE, 0))


def rate_slow() -> Expr:
    """The same, in terms of δΘ."""
    return rate_slow_short().xreplace({NOISE: reading_noise()})


def gain_derivation() -> list[Step]:
    """From Born's rule to what one reading tells."""
    return [
        Step("The chance of the outcome y, by Born's rule.", r"\wp(y|\theta,x)", measurement.likelihood()),
        Step(
            "Measure a quarter turn from the predicted phase, which is off by φ. Count a null as +1, a click as −1.",
            r"\langle\pm1\rangle_\varphi",
            mean_reading(),
        ),
        Step(
            "Let φ be Gaussian, with the r.m.s. value δΘ. The reading then has zero mean and unit variance. Its "
            "covariance with any other variable is that of φ, times its mean slope.",
            GAIN_LABEL,
            gain(),
        ),
        Step("So it measures the integrated noise x, with an added noise of this variance.", "r", reading_noise()),
    ]


def spread_derivation() -> list[Step]:
    """From one reading to the fixed point of the Riccati recursion."""
    return [
        *gain_derivation(),
        Step(
            "The error in z has the variance P. A step has the means m (gaussian_mean) and adds the covariances Q "
            "(gaussian_covariance). The reading then removes what it explains.",
            "P'",
            after_a_reading()[END, END],
        ),
        Step("In lock P′ = P, which is a quadratic.", "P", steady_variance()),
        Step(
            "That sets δΘ, on which r depends. A tracker that starts in lock settles at the least solution.",
            r"(\delta\Theta)^2",
            spread_equation().rhs,
        ),
    ]


def rate_derivation() -> list[Step]:
    """From the fixed point to the data qubit's loss."""
    return [
        *spread_derivation(),
        Step(
            "The error in X, the integral of z so far, has the covariance R with that in z. In lock R′ = R too.",
            "R'",
            after_a_reading()[END, WHOLE],
        ),
        Step("Each step adds this to the variance of X.", r"\Delta V", after_a_reading()[WHOLE, WHOLE]),
        Step(
            "The rate is κ²/2 times that, in unit time. At the fixed point P and R drop out.", RATE_LABEL, rate_short()
        ),
    ]


def slow_derivation() -> list[Step]:
    """From the loss to its limit for slow noise."""
    return [
        *rate_derivation(),
        Step(
            "For noise far slower than a step, two terms are left: the reading's noise, and what the reset hides.",
            SLOW_LABEL,
            rate_slow_short(),
        ),
    ]
