"""How the rate under slow Gaussian noise depends on K and t_c, by scale invariance.

For K·t_c ≫ 1 a tracker follows z over times far below t_c, where it diffuses freely. That problem has no scale of time
or of z. Nor has a controller that sets its wait by its own posterior, if the readout takes no time.
"""

from functools import cache

from sympy import Dummy, Expr, ImmutableMatrix, Symbol, expand_log, log, solve

from . import gaussian_noise
from .step import Step
from .symbols import K, correlation_time, kappa

LABEL = r"\Gamma_{\mathrm{OU}}"
TIME_SCALE, NOISE_SCALE = Symbol("u", positive=True), Symbol("v", positive=True)
OF_K, OF_TIME = Symbol("a", real=True), Symbol("b", real=True)


@cache
def rescaled() -> dict[Expr, Expr]:
    """The parameters of the same experiment with t → u·t and z → v·z. Phases are kept, and D is z² over a time."""
    diffusion, stretched = gaussian_noise.diffusion(), Dummy("stretched", positive=True)
    (time,) = solve(diffusion.subs(correlation_time, stretched) - diffusion * NOISE_SCALE**2 / TIME_SCALE, stretched)
    return {each: each / (TIME_SCALE * NOISE_SCALE) for each in (kappa, K)} | {correlation_time: time}


def power_law() -> Expr:
    """As κ → 0 the rate is of second order in κ. Two free scales leave no function of K and t_c but a power."""
    return kappa**2 * K**OF_K * correlation_time**OF_TIME


@cache
def conditions() -> ImmutableMatrix:
    """A rate goes as 1/u and ignores v. These are the powers of u and v that the law has beyond that."""
    excess = expand_log(log(TIME_SCALE * power_law().xreplace(rescaled()) / power_law()))
    return ImmutableMatrix([(scale * excess.diff(scale)).expand() for scale in (TIME_SCALE, NOISE_SCALE)])


@cache
def exponents() -> dict[Expr, Expr]:
    """Both powers must vanish."""
    (solution,) = solve(list(conditions()), [OF_K, OF_TIME], dict=True)
    return dict(solution)


def rate_scale() -> Expr:
    """The rate, but for a constant that depends on the controller."""
    return power_law().subs(exponents())


def derivation() -> list[Step]:
    """From the two rescalings to the law."""
    return [
        Step("Over times far below t_c the noise diffuses, and only D matters.", "D", gaussian_noise.diffusion()),
        Step(
            "Stretch time by u and the noise by v. With these parameters, every phase and outcome stays the same.",
            r"(\kappa',K',t_{\mathrm{c}}')",
            ImmutableMatrix([list(rescaled().values())]),
        ),
        Step("At second order in κ, the rate is a constant times some powers.", LABEL, power_law()),
        Step("It must go as 1/u and ignore v, so two powers vanish.", r"\mathbf{0}", conditions()),
        Step("That fixes both exponents. The constant depends on the controller.", LABEL, rate_scale()),
    ]
