"""Born's rule for the spectator, and the map F (Eqs. 2–7, 26, 80–84)."""

from collections.abc import Callable
from functools import cache, reduce
from operator import add

from sympy import (
    Dummy,
    Expr,
    I,
    ImmutableMatrix,
    Integer,
    cos,
    diag,
    exp,
    expand,
    factor_terms,
    pi,
    sin,
    sqrt,
)

from .noise import Z
from .notation import H_MAP
from .step import Step
from .symbols import K, chi, epsilon, kappa, tau, theta, x, y

HARMONICS = (0, 1, -1)


def equatorial(phase: Expr) -> ImmutableMatrix:
    """A qubit state on the equator of the Bloch sphere."""
    return ImmutableMatrix([1, exp(I * phase)]) / sqrt(2)


def projector(state: ImmutableMatrix) -> ImmutableMatrix:
    """The density matrix of a pure state."""
    return (state * state.H).applyfunc(expand)


def rotation(angle: Expr) -> ImmutableMatrix:
    """The evolution under a Hamiltonian along σ_z whose time integral is angle·σ_z/2."""
    return ImmutableMatrix(diag(*(exp(-I * angle * z / 2) for z in Z.diagonal())))


def probed_state() -> ImmutableMatrix:
    """The spectator starts at phase zero and is turned by the integrated noise x."""
    return projector(rotation(K * x) * equatorial(Integer(0)))


@cache
def dephased_state() -> ImmutableMatrix:
    """Solve dρ/dt = −i[Kzσ_z/2, ρ] + (χ/2)(σ_z ρ σ_z − ρ), whose elements decouple."""
    z = Dummy("z", real=True)
    start, hamiltonian = projector(equatorial(Integer(0))), K * z * Z / 2
    change = -I * (hamiltonian * start - start * hamiltonian) + chi / 2 * (Z * start * Z - start)

    def element(row: int, column: int) -> Expr:
        growth = expand(change[row, column] / start[row, column])
        return start[row, column] * exp(growth.subs(z, 0) * tau + growth.coeff(z) * x)

    return ImmutableMatrix(2, 2, element)


def effect(outcome: int) -> ImmutableMatrix:
    """The detector reports `outcome`: rightly, or with probability ε for the opposite state."""
    right, wrong = (projector(equatorial(theta + pi * turn)) for turn in (outcome, 1 - outcome))
    return (1 - epsilon) * right + epsilon * wrong


def born(state: ImmutableMatrix) -> Expr:
    """The probability of the outcome y, as a sum of exponentials."""
    null, click = (expand((effect(outcome) * state).trace()) for outcome in (0, 1))
    return expand(null + click) / 2 + (-1) ** y * expand(null - click) / 2


def _with_cosine(probability: Expr) -> Expr:
    mismatch = Dummy("mismatch", real=True)
    real = expand(expand(probability.subs(theta, mismatch + K * x)).replace(exp, _euler))
    constant, swing = real.as_independent(mismatch, as_Add=True)
    return constant + factor_terms(swing).subs(mismatch, theta - K * x)


def _euler(exponent: Expr) -> Expr:
    real, imaginary = exponent.as_real_imag()
    return exp(real) * (cos(imaginary) + I * sin(imaginary))


@cache
def likelihood() -> Expr:
    """The probability of y given x, with readout error."""
    return _with_cosine(born(probed_state()))


@cache
def dephased_likelihood() -> Expr:
    """The probability of y given x, with readout error and dephasing."""
    return _with_cosine(born(dephased_state()))


@cache
def effective_readout_error() -> Expr:
    """The readout error that alone gives the likelihood of both imperfections together."""
    return expand(dephased_likelihood().subs({y: 1, theta: K * x}))


def click_probability(angle: Expr, phase: Expr) -> Expr:
    """A perfect detector finds the spectator opposite to the measured direction."""
    perfect = likelihood().subs({y: 1, epsilon: 0, theta: angle, x: phase / K})
    return perfect.replace(cos, lambda double: 1 - 2 * sin(expand(double / 2)) ** 2)


@cache
def fourier_weights() -> ImmutableMatrix:
    """The likelihood's coefficients of exp(iξKx), for ξ in HARMONICS."""
    wave = Dummy("wave")
    series = expand(born(probed_state())).subs(exp(I * K * x), wave)
    return ImmutableMatrix([factor_terms(series.coeff(wave, harmonic)) for harmonic in HARMONICS])


def fourier_components(free: Callable[[Expr], ImmutableMatrix]) -> list[ImmutableMatrix]:
    """In ⟨likelihood·exp(iκx)⟩ each harmonic shifts the wave number of H, which is given as `free(k)`."""
    return [weight * free(kappa + harmonic * K) for harmonic, weight in zip(HARMONICS, fourier_weights(), strict=True)]


def measured_map(free: Callable[[Expr], ImmutableMatrix]) -> ImmutableMatrix:
    """F is the sum of its components."""
    return reduce(add, fourier_components(free))


def measured_map_short() -> Expr:
    """F, in terms of H."""
    return measured_map(lambda wave_number: H_MAP(tau, wave_number))


def contrast() -> Expr:
    """How much of the interference fringe readout error and dephasing leave."""
    return factor_terms(1 - 2 * effective_readout_error())


def derivation() -> list[Step]:
    """From the spectator's state to F."""
    return [
        Step("The integrated noise x turns the spectator about z.", r"\rho", probed_state()),
        Step("A null result projects on the direction θ, unless the readout errs.", r"E_0", effect(0).expand()),
        Step("The two effects add up to the identity.", r"E_0 + E_1", (effect(0) + effect(1)).expand()),
        Step("Born's rule gives the likelihood.", r"\wp(y|\theta,x)", likelihood()),
        Step("It has three harmonics exp(iξKx), for ξ = 0, +1, −1.", r"c_\xi", fourier_weights()),
        Step("Averaging with exp(iκx) turns each harmonic into one H.", r"\mathbf{F}", measured_map_short()),
    ]


def dephasing_derivation() -> list[Step]:
    """From the Lindblad equation to an equivalent readout error."""
    return [
        Step("The Lindblad equation damps the coherences while x turns them.", r"\rho", dephased_state()),
        Step("Born's rule, with readout error as well.", r"\wp(y|\theta,x)", dephased_likelihood()),
        Step("Only the contrast of the fringe has changed.", r"1-2\epsilon_{\mathrm{eff}}", contrast()),
        Step("So both act as one readout error.", r"\epsilon_{\mathrm{eff}}", effective_readout_error()),
    ]
