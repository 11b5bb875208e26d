"""Pairs of false clicks under an unknown angle error δΘ (Eqs. 52–62). The noise stays at z = +1."""

from functools import cache

from sympy import Dummy, Expr, ImmutableMatrix, cancel, factor, factorial

from .algebra import geometric_sum, tidy
from .before_time import missed
from .measurement import click_probability
from .notation import with_csc
from .step import Step
from .symbols import Theta, angle_error, steps, w

EXPANSION_ORDERS = 5


def false_click() -> Expr:
    """The guess is right, but the angle is not quite."""
    return click_probability(Theta + angle_error, Theta)


def correcting_click() -> Expr:
    """After a false click the guess is wrong, so the angle has the other sign."""
    return click_probability(-(Theta + angle_error), Theta)


def gap_distribution() -> Expr:
    """Chance that the correcting click comes w steps after the false one."""
    return missed(correcting_click()) ** (w - 1) * correcting_click()


def pair_probability() -> Expr:
    """Chance that a given step starts a pair of length w."""
    return false_click() * gap_distribution()


@cache
def gap_moment(power: int) -> Expr:
    """⟨wⁿ⟩, given one false pair."""
    click = Dummy("click")
    return with_csc(cancel(geometric_sum(w**power, w, 1 - click) * click).expand().subs(click, correcting_click()))


def w_squared() -> Expr:
    """⟨w²⟩, given one false pair."""
    return gap_moment(2)


def w_squared_total() -> Expr:
    """The sum of w² over the pairs expected in `steps` steps, to first order in their number."""
    return steps * false_click() * w_squared()


def _taylor(formula: Expr, power: int) -> Expr:
    return tidy(formula.diff(angle_error, power).subs(angle_error, 0) / factorial(power), Theta)


@cache
def w_squared_expansion() -> ImmutableMatrix:
    """The coefficients of δΘ⁰, δΘ¹, … in ⟨w²⟩."""
    return ImmutableMatrix([_taylor(w_squared(), power) for power in range(EXPANSION_ORDERS - 2)])


@cache
def w_squared_total_expansion() -> ImmutableMatrix:
    """The coefficients of δΘ⁰, δΘ¹, … in the total, per step."""
    return ImmutableMatrix([_taylor(w_squared_total() / steps, power) for power in range(EXPANSION_ORDERS)])


def derivation() -> list[Step]:
    """From Born's rule to ⟨w²⟩."""
    leading = steps * angle_error**2 * factor(w_squared_total_expansion()[2])
    return [
        Step("With the right guess, the angle error alone causes a click.", r"p_{\mathrm{false}}", false_click()),
        Step("The guess is now wrong, and each step may put it right.", r"p_{\mathrm{back}}", correcting_click()),
        Step("So the length w of a pair is geometric.", r"\wp(w)", gap_distribution()),
        Step("It is normalised.", r"\sum_w \wp(w)", gap_moment(0)),
        Step("Its mean square follows from q·d/dq on the geometric series.", r"\langle w^2\rangle", w_squared()),
        Step("Its coefficients of δΘ⁰, δΘ¹ and δΘ².", r"\langle w^2\rangle_n", w_squared_expansion()),
        Step("Multiply by the number of pairs expected in N₂ steps.", r"\Sigma w^2", w_squared_total()),
        Step("That total starts at second order in δΘ.", r"(\Sigma w^2)_{\delta\Theta\to0}", leading),
    ]
