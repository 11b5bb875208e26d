"""The maps of one step as power series in 1/K.

K is the unit, and one small parameter multiplies κ, γ↑ and γ↓. The series live in a polynomial ring over the
rationals, where every product is cut after third order: the order at which a step loses coherence.
"""

from functools import cache
from typing import TypeAlias

from sympy import QQ, Dummy, Expr, I, ImmutableMatrix, Integer, Symbol, cot, csc, expand, ring, sin
from sympy.polys.orderings import grlex
from sympy.polys.ring_series import rs_mul
from sympy.polys.rings import PolyElement

from .algebra import integral, tidy
from .measurement import HARMONICS, fourier_weights, rotation
from .noise import Z, master_equation
from .symbols import Theta, epsilon, gamma_down, gamma_up, kappa, theta, theta_sr, y

ORDER = 3

# The maps are real polynomials in iκ, which spares the ring complex coefficients.
i_kappa = Symbol("i_kappa")
_cot, _sin2, _csc2, _small = Symbol("cot"), Symbol("sin2"), Symbol("csc2"), Symbol("small")
RING, small, _COT, _SIN2, CSC2, *_ = ring(
    [_small, _cot, _sin2, _csc2, i_kappa, gamma_up, gamma_down, Theta, theta_sr], QQ, grlex
)
_RELATIONS = [_SIN2 * CSC2 - 1, _COT**2 + 1 - CSC2]

Series: TypeAlias = PolyElement
SeriesMatrix = dict[tuple[int, int], Series]  # keyed by (z after, z before)
SIGNS = (1, -1)


def times(left: Series, right: Series) -> Series:
    """The product, cut after ORDER and in normal form."""
    return rs_mul(left, right, small, ORDER + 1).rem(_RELATIONS)


def order(series: Series, power: int) -> Series:
    """The coefficient of 1/Kⁿ."""
    return series.coeff_wrt(small, power)


def as_formula(series: Series) -> Expr:
    """Back from the ring, still in terms of `i_kappa`."""
    return series.as_expr().xreplace({_cot: cot(Theta), _sin2: sin(Theta) ** 2, _csc2: csc(Theta) ** 2})


def with_kappa(formula: Expr) -> Expr:
    """Write `i_kappa` out."""
    return formula.xreplace({i_kappa: I * kappa})


def _to_ring(formula: Expr) -> Series:
    parts = (factor * tidy(trigonometric, Theta) for factor, trigonometric in _by_monomial(formula))
    names = {cot(Theta): _cot, sin(Theta): _sin2 ** (Integer(1) / 2), csc(Theta): _csc2 ** (Integer(1) / 2)}
    return RING(sum(parts, Integer(0)).xreplace(names))


def _by_monomial(formula: Expr) -> list[tuple[Expr, Expr]]:
    return list(expand(formula).as_coefficients_dict(_small, i_kappa, gamma_up, gamma_down).items())


@cache
def free_series(harmonic: int, duration: Symbol) -> ImmutableMatrix:
    """H(duration, κ + harmonic·K): Dyson's series around the spectator's own rotation."""
    time = Dummy("time", real=True)
    turn, slow = rotation(-2 * harmonic * time), master_equation() + i_kappa * Z
    term = total = turn
    for power in range(1, ORDER + 1):
        term = turn * (turn.H * slow * term).applyfunc(lambda element: integral(element, time, Integer(0), time))
        total += _small**power * term
    return total.subs(time, duration)


def _keyed(matrix: ImmutableMatrix) -> SeriesMatrix:
    return {(to, of): _to_ring(matrix[SIGNS.index(to), SIGNS.index(of)]) for to in SIGNS for of in SIGNS}


@cache
def probe_series(sign: int, outcome: int) -> SeriesMatrix:
    """F for the angle sign·Θ and the wait Θ/K."""
    weights = fourier_weights().subs({theta: sign * Theta, y: outcome, epsilon: 0})
    parts = [weight * free_series(harmonic, Theta) for harmonic, weight in zip(HARMONICS, weights, strict=True)]
    return _keyed(parts[0] + parts[1] + parts[2])


@cache
def step_series(sign: int, outcome: int) -> SeriesMatrix:
    """H·F: a probe, then the reset time."""
    idle, probe = _keyed(free_series(0, theta_sr)), probe_series(sign, outcome)
    return {(to, of): sum((times(idle[to, z], probe[z, of]) for z in SIGNS), RING(0)) for to, of in probe}
