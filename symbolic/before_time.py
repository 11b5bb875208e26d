"""The Before-time: how long a flip of the noise waits for its click (Eqs. 43–49).

The controller believes z = +1 and measures at Θ every τ = Θ/K. The noise flips once, at a uniformly random time.
"""

from functools import cache

from sympy import Dummy, Expr, Integer, Piecewise, cos, expand, factor, floor, sin, sqrt

from . import noise
from .algebra import geometric_sum, integral, tidy
from .measurement import click_probability
from .step import Step
from .symbols import K, Theta, gamma_breve, kappa, m, t

wait = Theta / K


def first_click(offset: Expr) -> Expr:
    """Chance that the measurement `offset` after the flip already clicks."""
    return click_probability(Theta, K * (wait - offset) - K * offset)


def wrong_guess_click() -> Expr:
    """Chance of a click in a step that the noise spends wholly at the other value."""
    return click_probability(Theta, -Theta)


def missed(click: Expr) -> Expr:
    """The chance of no click, with 1 − sin² written as cos²."""
    return (1 - click).replace(sin, lambda angle: sqrt(1 - cos(angle) ** 2))


def first_interval() -> Expr:
    """The density for t < τ: the flip is seen at once."""
    return first_click(t) / wait


def later_interval() -> Expr:
    """The density for mτ ≤ t < (m + 1)τ: the flip is missed m times, then seen."""
    wrong = wrong_guess_click()
    return missed(first_click(t - m * wait)) * missed(wrong) ** (m - 1) * wrong / wait


def density() -> Expr:
    """The density on all t ≥ 0."""
    return Piecewise((first_interval(), t < wait), (later_interval().subs(m, floor(t / wait)), True))


@cache
def first_interval_moment(power: int) -> Expr:
    """∫ tⁿ·density over the first interval."""
    angle = Dummy("angle", real=True)
    return tidy(integral(angle**power * first_click(angle / K), angle, Integer(0), Theta) / Theta, Theta) / K**power


@cache
def _missed_moment(power: int) -> Expr:
    """⟨tⁿ⟩ over the flips that their own step misses, if the click comes m steps later."""
    angle = Dummy("angle", real=True)
    weighted = (angle + m * Theta) ** power * missed(first_click(angle / K))
    return tidy(integral(weighted, angle, Integer(0), Theta) / Theta, Theta) / K**power


def later_interval_moment(power: int) -> Expr:
    """∫ tⁿ·density over the interval m ≥ 1."""
    wrong = wrong_guess_click()
    return _missed_moment(power) * missed(wrong) ** (m - 1) * wrong


@cache
def moment(power: int) -> Expr:
    """⟨tⁿ⟩: the intervals form a geometric series in the chance of missing again."""
    wrong = wrong_guess_click()
    later = geometric_sum(expand(_missed_moment(power) * K**power), m, 1 - wrong) * wrong
    return tidy(first_interval_moment(power) * K**power + later, Theta) / K**power


def mean() -> Expr:
    """The mean Before-time."""
    return moment(1)


@cache
def variance() -> Expr:
    """The variance of the Before-time."""
    return tidy((moment(2) - mean() ** 2) * K**2, Theta) / K**2


def flip_rate() -> Expr:
    """Flips per unit time: the probability that leaves each value of z in the stationary state."""
    leaving = -noise.master_equation().diagonal()
    return factor(leaving.dot(noise.stationary_state()))


def rate_from(spread: Expr) -> Expr:
    """A flip dated wrongly by δt leaves the phase 2κ·δt, and costs half its mean square."""
    return flip_rate() * (2 * kappa) ** 2 * spread / 2


def scaled(rate: Expr) -> Expr:
    """A rate in units of κ²γ̆/2K²."""
    return tidy(rate * 2 * K**2 / (kappa**2 * gamma_breve), Theta)


@cache
def H_theta() -> Expr:
    """The scaled rate of the ideal protocol as K → ∞."""
    return scaled(rate_from(variance()))


@cache
def H_theta_derivative(order: int) -> Expr:
    """A derivative of H_Θ in Θ."""
    return tidy(H_theta().diff(Theta, order), Theta)


def derivation() -> list[Step]:
    """From Born's rule to H_Θ."""
    return [
        Step("A flip at a time t before a measurement clicks at once with this chance.", "p_0(t)", first_click(t)),
        Step("Each later measurement clicks with this chance.", "p", wrong_guess_click()),
        Step("The flip's time is uniform, so on the first interval:", r"\wp_0(t_{\mathrm{B}})", first_interval()),
        Step("On the interval m ≥ 1 it was missed m times first.", r"\wp_m(t_{\mathrm{B}})", later_interval()),
        Step("The intervals' probabilities form a geometric series.", "P_m", later_interval_moment(0)),
        Step("With the first interval they add up to one.", r"\sum_m P_m", moment(0)),
        Step("The same sum, weighted by the time.", r"\langle t_{\mathrm{B}}\rangle", mean()),
        Step("And by its square, less the squared mean.", r"\mathrm{Var}\,t_{\mathrm{B}}", variance()),
        Step("Each flip costs 2κ² times that variance, and flips come at this rate.", r"\breve\gamma", flip_rate()),
        Step("The decoherence rate, in units of κ²γ̆/2K².", r"H_\Theta", H_theta()),
    ]


def optimum_derivation() -> list[Step]:
    """From H_Θ to the equation for its minima."""
    says = "The best angle is a root of the slope; there is one between each two poles."
    return [*derivation(), Step(says, r"\partial_\Theta H_\Theta", H_theta_derivative(1))]
