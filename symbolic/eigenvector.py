"""H_Θ with a reset time, from the stable no-click eigenvectors of H·F (Eqs. 73–77). K is the unit."""

from functools import cache

from sympy import Expr, ImmutableMatrix, Integer, cancel, collect, expand, factor

from . import idle_gaps, noise
from .algebra import tidy
from .before_time import scaled
from .dyson import CSC2, ORDER, RING, SIGNS, Series, as_formula, i_kappa, order, small, step_series, times, with_kappa
from .notation import H_THETA
from .step import Step
from .symbols import K, Theta, kappa, theta_sr


@cache
def minor_component(sign: int) -> Series:
    """The eigenvector is 1 at z = sign and r at the other value; solve for r order by order."""
    null, r = step_series(sign, 0), RING(0)
    for power in range(1, ORDER + 1):
        eigenvalue = null[sign, sign] + times(null[sign, -sign], r)
        residual = null[-sign, sign] + times(null[-sign, -sign] - eigenvalue, r)
        # At zeroth order the map is diag(1, cos²Θ): a change of r lowers the residual by sin²Θ times as much.
        r += times(small**power * order(residual, power), CSC2)
    return r


def eigenvector_order(sign: int, power: int) -> Expr:
    """The coefficient of 1/Kⁿ in r."""
    return with_kappa(as_formula(order(minor_component(sign), power)))


def amplitude(sign: int, outcome: int) -> Series:
    """Apply one step to the eigenvector and sum over z."""
    step, r = step_series(sign, outcome), minor_component(sign)
    return sum((step[z, sign] + times(step[z, -sign], r) for z in SIGNS), RING(0))


def modulus(series: Series) -> list[Expr]:
    """The orders of |series|, whose lowest order is positive: solve |a|² = a·a* term by term."""
    terms = [as_formula(order(series, power)) for power in range(ORDER + 1)]
    start = next(power for power, term in enumerate(terms) if term != 0)
    terms = terms[start:]
    root = [terms[0]]
    for n in range(1, len(terms)):
        square = sum(terms[j] * terms[n - j].subs(i_kappa, -i_kappa) for j in range(n + 1))
        root.append(cancel(expand(square - sum(root[j] * root[n - j] for j in range(1, n))) / (2 * root[0])))
    return [Integer(0)] * start + root


@cache
def loss_orders(sign: int) -> list[Expr]:
    """The bracket of Eq. 75, order by order: the coherence before a step, less that after it."""
    before = modulus(1 + minor_component(sign))
    null, click = (modulus(amplitude(sign, outcome)) for outcome in (0, 1))
    return [tidy(with_kappa(a - b - c), Theta) for a, b, c in zip(before, null, click, strict=True)]


@cache
def loss_per_step() -> Expr:
    """The relative loss, averaged over the noise. The lower orders vanish, so the norm 1 + r counts as 1."""
    if any(loss != 0 for sign in SIGNS for loss in loss_orders(sign)[:ORDER]):
        raise ArithmeticError("a step loses coherence below third order")
    losses = ImmutableMatrix([loss_orders(sign)[ORDER] for sign in SIGNS])
    return factor(losses.dot(noise.stationary_state())) / K**ORDER


def rate() -> Expr:
    """The loss over the whole length of a step, reset time included."""
    return loss_per_step() * K / (Theta + theta_sr)


@cache
def H_theta_reset() -> Expr:
    """The scaled rate."""
    return collect(expand(scaled(rate())), theta_sr)


def reset_coefficient(power: int) -> Expr:
    """The coefficient of θ_srⁿ in the scaled rate."""
    return H_theta_reset().coeff(theta_sr, power)


def H_theta_reset_short() -> Expr:
    """The scaled rate, with its part that is free of θ_sr named."""
    return H_theta_reset() - reset_coefficient(0) + H_THETA


def click_slope(sign: int) -> Expr:
    """The phase that a click adds to the estimate, in units of −sign·κτ, without a reset time (Eq. A.3)."""
    size, turned = (as_formula(order(amplitude(sign, 1), n)).subs(theta_sr, 0) for n in (1, 2))
    return tidy(-sign * turned.coeff(i_kappa) / (size * Theta), Theta)


def _null_map_order(power: int) -> ImmutableMatrix:
    null = step_series(1, 0)
    return ImmutableMatrix([[with_kappa(as_formula(order(null[to, of], power))) for of in SIGNS] for to in SIGNS])


def derivation() -> list[Step]:
    """From the expansion of H·F to the scaled rate, and the second route beside it."""
    loss = collect(expand(cancel(loss_orders(1)[ORDER] / kappa**2)), theta_sr, factor) * kappa**2
    return [
        Step("Take K = 1 and s = +1. Without noise, the no-click map is diagonal.", "M_0", _null_map_order(0)),
        Step("Dyson's series gives its first order in κ and the flip rates.", "M_1", _null_map_order(1)),
        Step("Its stable eigenvector is (1, r). At first order:", "r_1", eigenvector_order(1, 1)),
        Step("At second order r gains a phase.", "r_2", eigenvector_order(1, 2)),
        Step("The chance of a click starts at first order.", "a_1", factor(as_formula(order(amplitude(1, 1), 1)))),
        Step("The coherence lost in a step cancels up to third order, where it is:", r"\ell_+", loss),
        Step("Average over s and divide by the whole step.", r"H_\Theta^{\theta_{\mathrm{sr}}}", H_theta_reset()),
        *idle_gaps.derivation(),
        Step("The two routes differ by:", r"\Delta", expand(H_theta_reset() - idle_gaps.H_theta_reset())),
    ]
