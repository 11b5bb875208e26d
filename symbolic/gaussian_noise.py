"""Ornstein–Uhlenbeck noise of unit variance, from its Langevin equation dz = −z·dt/t_c + √D·dW.

Everything that the qubits feel is linear in z. So it is Gaussian, and follows from its response to one kick dW.
"""

from functools import cache

from sympy import Dummy, Expr, ImmutableMatrix, Integer, exp, expand, factor_terms, integrate, oo, solve

from .algebra import integral
from .step import Step
from .symbols import correlation_time, kappa, reset_time, tau

FREE_LABEL = r"\mathcal{C}^{\mathrm{free}}_{\mathrm{OU}}"
ECHO_LABEL = r"\mathcal{C}^{\mathrm{echo}}_{\mathrm{OU}}"
MEAN_LABEL = r"\mathbf{m}"
COVARIANCE_LABEL = r"\mathbf{Q}"
END, PROBE, WHOLE = range(3)  # z at the end of a step, its integral over the probe, and over the probe and the reset

step_time = tau + reset_time
_KICK = Dummy("kick", nonnegative=True)  # the time of a kick


def relaxed(time: Expr) -> Expr:
    """What is left of a unit kick after this time."""
    return exp(-time / correlation_time)


def integrated(time: Expr) -> Expr:
    """What that kick has added to the integral of z by then."""
    age = Dummy("age", nonnegative=True)
    return factor_terms(integral(relaxed(age), age, Integer(0), time))


@cache
def diffusion() -> Expr:
    """The D at which all earlier kicks add up to a unit variance."""
    strength, age = Dummy("D"), Dummy("age", nonnegative=True)
    (value,) = solve(strength * integrate(relaxed(age) ** 2, (age, 0, oo)) - 1, strength)
    return value


def _kicked(product: Expr, start: Expr, stop: Expr) -> Expr:
    """Kicks are independent, so a covariance is D times the integral of the product of two responses."""
    return expand(diffusion() * integral(product, _KICK, start, stop)) if product != 0 else product


def _tidied(value: Expr) -> Expr:
    """In powers of t_c."""
    return factor_terms(expand(value).collect(correlation_time, exact=True))


def _response(during_probe: bool) -> ImmutableMatrix:
    """Of the three variables to a kick. One that comes in the reset is too late for the probe."""
    seen = integrated(tau - _KICK) if during_probe else 0
    return ImmutableMatrix([relaxed(step_time - _KICK), seen, integrated(step_time - _KICK)])


def step_mean() -> ImmutableMatrix:
    """The means of the three variables for z = 1 at the start, which acts as a kick at the time 0."""
    return _response(during_probe=True).subs(_KICK, 0)


@cache
def step_covariance() -> ImmutableMatrix:
    """Their covariances, given z at the start."""
    early, late = _response(during_probe=True), _response(during_probe=False)

    @cache
    def element(row: int, column: int) -> Expr:
        in_probe = _kicked(early[row] * early[column], Integer(0), tau)
        return _tidied(in_probe + _kicked(late[row] * late[column], tau, step_time))

    return ImmutableMatrix(3, 3, lambda *place: element(*sorted(place)))


@cache
def free_variance() -> Expr:
    """Of the integral over τ: from the unknown start, of unit variance, and from the kicks."""
    return _tidied(integrated(tau) ** 2 + _kicked(integrated(tau - _KICK) ** 2, Integer(0), tau))


@cache
def echo_variance() -> Expr:
    """Of the integral over the first half less that over the second, which is twice the first less the whole."""
    early, late = 2 * integrated(tau / 2 - _KICK) - integrated(tau - _KICK), -integrated(tau - _KICK)
    kicks = _kicked(early**2, Integer(0), tau / 2) + _kicked(late**2, tau / 2, tau)
    return _tidied(early.subs(_KICK, 0) ** 2 + kicks)


def free() -> Expr:
    """The mean of exp(iκx) for a Gaussian x."""
    return exp(-(kappa**2) * free_variance() / 2)


def echo() -> Expr:
    """The same with one ideal π pulse halfway."""
    return exp(-(kappa**2) * echo_variance() / 2)


def _kick_steps() -> list[Step]:
    return [
        Step("The noise is a sum of independent kicks. After τ, this is left of one.", "z", relaxed(tau)),
        Step("For a unit variance, the kicks must add this much variance in unit time.", "D", diffusion()),
        Step("By then the kick has added this to the integral of z.", "x", integrated(tau)),
    ]


def free_derivation() -> list[Step]:
    """From the Langevin equation to the free decay."""
    return [
        *_kick_steps(),
        Step("Add the squared responses to the start and to every kick.", r"\mathrm{Var}\,x", free_variance()),
        Step("The phase κx is Gaussian, so the coherence is exp(−½ its variance).", FREE_LABEL, free()),
    ]


def echo_derivation() -> list[Step]:
    """From the free decay to one echo."""
    return [
        *free_derivation(),
        Step(
            "A π pulse halfway subtracts the second half from the first.",
            r"\mathrm{Var}\,x_{\mathrm{echo}}",
            echo_variance(),
        ),
        Step("That phase is Gaussian too.", ECHO_LABEL, echo()),
    ]


def step_derivation() -> list[Step]:
    """From the Langevin equation to one step: a probe, and then a reset."""
    return [
        *_kick_steps(),
        Step(
            "Take z at the end of a step, its integral over the probe, and its integral over the probe and the reset. "
            "Their means are z at the start times this.",
            MEAN_LABEL,
            step_mean(),
        ),
        Step(
            "Each covariance is D times the integral of two responses. The probe misses the kicks in the reset.",
            COVARIANCE_LABEL,
            step_covariance(),
        ),
    ]
