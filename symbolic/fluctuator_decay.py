"""The coherence after any time τ under one fluctuator: left alone, and with one ideal π pulse halfway.

The noise starts in its stationary state, and nobody looks at where it ends. So each is a sum over H times that state.
"""

from collections.abc import Callable
from functools import cache

from sympy import Abs, Expr, ImmutableMatrix, cosh, exp, expand, factor, sinh

from . import noise
from .echo import GAP
from .notation import GAMMA_BAR
from .step import Step
from .symbols import gamma_bar, k, kappa, tau

FREE_LABEL = r"\mathcal{C}^{\mathrm{free}}"
ECHO_LABEL = r"\mathcal{C}^{\mathrm{echo}}"

# H(time, k) = even + odd·N(k), where N is the generator's traceless part. Such a function gives the two numbers.
Parts = Callable[[Expr, Expr], tuple[Expr, Expr]]


def _gap(wave_number: Expr) -> Expr:
    return noise.lambda_().xreplace({k: wave_number})


def _hyperbolic(gap: Callable[[Expr], Expr]) -> Parts:
    """Without the common decay."""

    def parts(time: Expr, wave_number: Expr) -> tuple[Expr, Expr]:
        half = gap(wave_number) * time / 2
        return cosh(half), 2 * sinh(half) / gap(wave_number)

    return parts


def _entire(time: Expr, wave_number: Expr) -> tuple[Expr, Expr]:
    """With the common decay: finite at λ = 0, and free of overflow."""
    decay, square = gamma_bar * time, noise.lambda_squared().xreplace({k: wave_number}) * time**2 / 4
    return noise.damped_cosh(decay, square), time * noise.damped_sinhc(decay, square)


@cache
def average(*wave_numbers: Expr) -> Expr:
    """The stationary state after N(k) for each k in turn, summed over the noise."""
    state: ImmutableMatrix = noise.stationary_state()
    for wave_number in wave_numbers:
        state = noise.traceless_part().xreplace({k: wave_number}) * state
    total = expand(factor(sum(state)))
    return sum(factor(total.coeff(kappa, power)) * kappa**power for power in range(len(wave_numbers) + 1))


def _free(parts: Parts) -> Expr:
    even, odd = parts(tau, kappa)
    return Abs(even + odd * average(kappa), evaluate=False)


def _echo(parts: Parts) -> Expr:
    (even, odd), (even_back, odd_back) = parts(tau / 2, kappa), parts(tau / 2, -kappa)
    mixed = odd * even_back * average(kappa) + even * odd_back * average(-kappa)
    return even * even_back + mixed + odd * odd_back * average(kappa, -kappa)


def _shortened(value: Expr) -> Expr:
    return exp(-GAMMA_BAR * tau) * value.xreplace({gamma_bar: GAMMA_BAR, 2 * gamma_bar: 2 * GAMMA_BAR})


def free_short() -> Expr:
    """|Σ H(τ, κ)·P|, in terms of λ."""
    return _shortened(_free(_hyperbolic(GAP)))


def free() -> Expr:
    """The same, in terms of the flip rates."""
    return exp(-gamma_bar * tau) * _free(_hyperbolic(_gap))


def free_entire() -> Expr:
    """The form that is evaluated."""
    return _free(_entire)


def echo_short() -> Expr:
    """Σ H(τ/2, −κ)·H(τ/2, κ)·P. By detailed balance it is a sum of squared moduli, so it needs no modulus itself."""
    return _shortened(_echo(_hyperbolic(GAP)))


def echo() -> Expr:
    """The same, in terms of the flip rates."""
    return exp(-gamma_bar * tau) * _echo(_hyperbolic(_gap))


def echo_entire() -> Expr:
    """The form that is evaluated. The modulus only drops an imaginary part that rounding leaves."""
    return Abs(_echo(_entire), evaluate=False)


def free_derivation() -> list[Step]:
    """From the master equation to the free decay."""
    return [
        Step("The noise starts in its stationary state.", r"P_{\mathrm{ss}}", noise.stationary_state()),
        Step(
            "Weighted by exp(ikx), it moves by a common decay γ̄ and this traceless matrix.", "N", noise.traceless_part()
        ),
        Step("N squares to λ²/4, so H is a cosh, plus a sinh times N.", r"\lambda^2", noise.lambda_squared()),
        Step("Start from that state, and sum over where the noise ends.", r"\langle N(\kappa)\rangle", average(kappa)),
        Step("The coherence is the modulus. It beats when κ exceeds the flip rates.", FREE_LABEL, free_short()),
    ]


def echo_derivation() -> list[Step]:
    """From the free decay to one echo."""
    return [
        *free_derivation(),
        Step(
            "A π pulse halfway reverses κ. The product of the two maps needs one more average.",
            r"\langle N(-\kappa)N(\kappa)\rangle",
            average(kappa, -kappa),
        ),
        Step("Its four terms have a real, positive sum.", ECHO_LABEL, echo_short()),
    ]
