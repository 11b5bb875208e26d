"""The rate when the data qubit's sensitivity is off by δκ (Eqs. 66–70).

The best correction is the conditional mean c = κ·E[X|Y], so the residue R = κX − c is uncorrelated with c.
A rate is half a variance per unit time.
"""

from sympy import Add, Expr, ImmutableMatrix, collect, expand, factor

from . import before_time, noise
from .notation import H_THETA, named
from .step import Step
from .symbols import K, gamma_breve, kappa, kappa_error

IDEAL_RATE = named("Gamma_ideal", r"\bar{\Gamma}", positive=True)
UNCONTROLLED_RATE = named("Gamma_nc", r"\Gamma^{\mathrm{nc}}", positive=True)

# Phases as vectors in the plane of (R, c).
RESIDUE, CORRECTION = ImmutableMatrix([1, 0]), ImmutableMatrix([0, 1])
NOISE = (RESIDUE + CORRECTION) / kappa


def covariance(first: ImmutableMatrix, second: ImmutableMatrix) -> Expr:
    """Half the covariance per unit time. R gives the ideal rate, and R + c = κX the uncontrolled one."""
    return expand(first.dot(ImmutableMatrix([[IDEAL_RATE, 0], [0, UNCONTROLLED_RATE - IDEAL_RATE]]) * second))


def rate() -> Expr:
    """Half the variance of (κ + δκ)X − c, per unit time."""
    error = (kappa + kappa_error) * NOISE - CORRECTION
    return collect(covariance(error, error), kappa_error)


def H_theta_kappa_short() -> Expr:
    """The scaled rate, for κ ≪ γ̄ ≪ K."""
    unit = kappa**2 * gamma_breve / (2 * K**2)
    law = rate().subs({IDEAL_RATE: H_THETA * unit, UNCONTROLLED_RATE: noise.uncontrolled_rate_weak()})
    return Add(*(factor(term / unit) for term in Add.make_args(law)))


def H_theta_kappa() -> Expr:
    """The same, with H_Θ written out."""
    return H_theta_kappa_short().subs(H_THETA, before_time.H_theta())


def derivation() -> list[Step]:
    """From the orthogonality of the residue to the δκ law."""
    return [
        Step("The residue R = κX − c sets the ideal rate.", r"\mathrm{Var}(R)/2T", covariance(RESIDUE, RESIDUE)),
        Step("The noise itself sets the uncontrolled one.", r"\mathrm{Var}(X)/2T", covariance(NOISE, NOISE)),
        Step("R is uncorrelated with c, so:", r"\mathrm{Cov}(X,R)/2T", covariance(NOISE, RESIDUE)),
        Step("The phase left on the data qubit is R + δκ·X.", r"\bar{\Gamma}^{\delta\kappa}", rate()),
        Step("In units of κ²γ̆/2K², with both rates put in.", r"H^{\delta\kappa}", H_theta_kappa_short()),
    ]
