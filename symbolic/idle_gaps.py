"""H_Θ with a reset time, from the Before-time of a spectator that idles between its probes (Eq. 77).

Times are in units of 1/K. A step probes for Θ and idles for θ_sr.
"""

from functools import cache

from sympy import Dummy, Expr, Integer, expand

from .algebra import geometric_sum, integral, tidy
from .before_time import first_click, rate_from, scaled, wrong_guess_click
from .step import Step
from .symbols import K, Theta, m, theta_sr

period = Theta + theta_sr


def _window(power: int, start: Expr, stop: Expr, offset: Expr, click: Expr) -> Expr:
    """∫ tⁿ over flips between `start` and `stop` before a measurement that clicks with chance `click`."""
    wrong = wrong_guess_click()
    at_once = integral(offset**power * click, offset, start, stop)
    later = integral((offset + m * period) ** power * (1 - click), offset, start, stop)
    return tidy(at_once + geometric_sum(later, m, 1 - wrong) * wrong, Theta)


@cache
def probing_moment(power: int) -> Expr:
    """The flips that fall while the spectator probes turn it part of the way."""
    offset = Dummy("offset", real=True)
    return _window(power, Integer(0), Theta, offset, first_click(offset / K))


@cache
def idle_moment(power: int) -> Expr:
    """The flips that fall in the gap leave the whole next probe at the other value."""
    return _window(power, Theta, period, Dummy("offset", real=True), wrong_guess_click())


@cache
def moment(power: int) -> Expr:
    """⟨(K·t)ⁿ⟩ for a flip that is uniform over the whole step."""
    return tidy((probing_moment(power) + idle_moment(power)) / period, Theta)


@cache
def H_theta_reset() -> Expr:
    """The scaled rate, from the variance of this Before-time."""
    return expand(scaled(rate_from((moment(2) - moment(1) ** 2) / K**2)))


def derivation() -> list[Step]:
    """From the gapped Before-time to the scaled rate."""
    return [
        Step("Flips during a probe, weighted by their Before-time.", "I_1", probing_moment(1)),
        Step("Flips during a gap are seen only by the next probe.", "J_1", idle_moment(1)),
        Step("Over a whole step, every flip is seen in the end.", r"\langle 1\rangle", moment(0)),
        Step("The mean Before-time.", r"K\langle t_{\mathrm{B}}\rangle", moment(1)),
        Step("Four times its variance is the scaled rate.", r"H_\Theta^{\theta_{\mathrm{sr}}}", H_theta_reset()),
    ]
