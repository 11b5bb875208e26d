"""The telegraph noise and its map H, from the master equation (Eqs. 14, 19, 23, 24, 29, 30)."""

from functools import cache

from sympy import (
    Expr,
    Function,
    I,
    ImmutableMatrix,
    cosh,
    exp,
    expand,
    eye,
    factor,
    limit,
    sinh,
    sqrt,
)

from .notation import ETA, GAMMA_BAR, LAMBDA
from .step import Step
from .symbols import gamma_down, gamma_up, k, kappa, tau

Z = ImmutableMatrix([[1, 0], [0, -1]])
ONE = ImmutableMatrix(eye(2))

# e^(−a)·cosh(√b) and e^(−a)·sinh(√b)/√b: entire in b, so there is no branch cut and no 0/0 at λ = 0.
damped_cosh = Function("damped_cosh")
damped_sinhc = Function("damped_sinhc")


def master_equation() -> ImmutableMatrix:
    """Each flip takes probability from one value of z and gives it to the other."""
    up, down = ImmutableMatrix([1, 0]), ImmutableMatrix([0, 1])
    return gamma_up * (up - down) * down.T + gamma_down * (down - up) * up.T


@cache
def stationary_state() -> ImmutableMatrix:
    """The distribution that the master equation leaves unchanged."""
    (state,) = master_equation().nullspace()
    return (state / sum(state)).applyfunc(factor)


def generator() -> ImmutableMatrix:
    """Between flips x grows at the rate z, so e^{ikx} gains ikz."""
    return master_equation() + I * k * Z


def traceless_part() -> ImmutableMatrix:
    """What is left of the generator once the common decay is taken out."""
    return (generator() - generator().trace() / 2 * ONE).applyfunc(expand)


@cache
def lambda_squared() -> Expr:
    """A traceless 2×2 matrix squares to a number; λ is the gap between the eigenvalues."""
    real, imaginary = expand(-4 * traceless_part().det()).as_real_imag()
    still = real.subs(k, 0)
    return factor(still) + (real - still) + I * factor(imaginary)


def lambda_() -> Expr:
    """The principal root."""
    return sqrt(lambda_squared())


def eta() -> Expr:
    """The difference of the generator's diagonal elements."""
    return generator()[1, 1] - generator()[0, 0]


def _exponential(even: Expr, odd: Expr, asymmetry: Expr) -> ImmutableMatrix:
    """Even powers of the traceless part are numbers; odd ones are multiples of it."""
    part = traceless_part()
    return even * ONE + odd * ImmutableMatrix([[-asymmetry / 2, part[0, 1]], [part[1, 0], asymmetry / 2]])


def free_map_short() -> ImmutableMatrix:
    """H = exp(τ·generator), in terms of λ and η."""
    half = LAMBDA * tau / 2
    return exp(-GAMMA_BAR * tau) * _exponential(cosh(half), 2 * sinh(half) / LAMBDA, ETA)


@cache
def free_map(wave_number: Expr = k) -> ImmutableMatrix:
    """H, in terms of the rates."""
    names = {LAMBDA: lambda_(), ETA: eta(), GAMMA_BAR: -generator().trace() / 2}
    return free_map_short().xreplace(names).xreplace({k: wave_number})


def free_map_entire(wave_number: Expr = k) -> ImmutableMatrix:
    """H in the form that is evaluated."""
    decay, square = -generator().trace() / 2 * tau, lambda_squared() * tau**2 / 4
    entire = _exponential(damped_cosh(decay, square), tau * damped_sinhc(decay, square), eta())
    return entire.xreplace({k: wave_number})


@cache
def free_map_critical() -> ImmutableMatrix:
    """The limit of H where the two eigenvalues meet, at λ = 0."""
    return free_map_short().applyfunc(lambda element: limit(element, LAMBDA, 0))


def uncontrolled_rate() -> Expr:
    """At long times only the slower eigenvalue is left; its real part has Re λ = √((|λ²| + Re λ²)/2)."""
    imaginary = lambda_squared().coeff(I).subs(k, kappa)
    real = lambda_squared().subs(I, 0).subs(k, kappa)
    return -generator().trace() / 2 - sqrt(2 * sqrt(real**2 + imaginary**2) + 2 * real) / 4


@cache
def uncontrolled_rate_weak() -> Expr:
    """The slower eigenvalue to second order in κ; the first order is only a phase."""
    curvature = (lambda_() / 2).diff(k, 2).subs(k, 0)
    return factor(-curvature / 2) * kappa**2


def derivation() -> list[Step]:
    """From the master equation to H."""
    return [
        Step("The master equation moves probability between z = +1 and z = −1.", "L", master_equation()),
        Step("Its stationary state.", r"P_{\mathrm{ss}}", stationary_state()),
        Step("Weighting each history by exp(ikx) adds ikz to the diagonal.", "G", generator()),
        Step("Take out half the trace, which is a common decay.", "N", traceless_part()),
        Step("N squares to λ²/4 times the identity.", r"\lambda^2", lambda_squared()),
        Step("Its diagonal is ∓η/2.", r"\eta", eta()),
        Step("So the series of exp(τG) splits into a cosh and a sinh.", r"\mathbf{H}", free_map_short()),
        Step("At λ = 0 the map is the limit.", r"\mathbf{H}_{\lambda=0}", free_map_critical()),
    ]


def uncontrolled_derivation() -> list[Step]:
    """From H to the decay of a data qubit that is left alone."""
    return [
        *derivation(),
        Step("The slower eigenvalue of G at k = κ sets the decay.", r"\Gamma^{\mathrm{nc}}", uncontrolled_rate()),
        Step("For weak coupling, expand it in κ.", r"\Gamma^{\mathrm{nc}}_{\kappa\to0}", uncontrolled_rate_weak()),
    ]
