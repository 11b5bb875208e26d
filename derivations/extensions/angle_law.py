"""The angle-error law with the maps' own slopes, its linear and quartic terms, and the window of a fitted slope."""

from dataclasses import replace
from functools import cache, partial

from sympy import Expr, Lt, Rational, cos, cot, sin

from ...numeric import rate
from ...symbolic import angle_law, angle_slope
from ...symbolic.angle_law import C1, C2, C4
from ...symbolic.notation import GAMMA_BAR, GAMMA_BREVE, named
from ...symbolic.symbols import K, Theta, angle_error, kappa, tau, w
from ..paper.angle_error import KICK, LINEAR_COEFFICIENT, PRINTED_PAIRS, RATE, UNIT
from ..paper.angle_samples import coefficients, signed
from ..paper.common import ISOLATED_FLIPS
from ..paper.engines import (
    DEVICES,
    LONG_TIME,
    Point,
    compared,
    exact,
    fitted,
    paper_setup,
    rate_sample,
    setup_at,
    value_of,
)
from ..statements.approximate import Limit
from ..statements.claim import Claim, Identity
from ..statements.measured import Bound, Measured
from ..statements.quoted import Cases, Route, figure
from ..statements.samples import Sample

SLOPE = named("slope", r"H_{\mathrm{fit}}", positive=True)
LIMIT = named("long_time", r"H_\infty", positive=True)

_SURVIVAL = cos(Theta) ** (2 * w - 2)
_OFFSET = (
    sin(Theta) ** 2 * (Rational(1, 12) - cot(Theta) / (4 * Theta) + 1 / (4 * Theta**2))
    + (cot(Theta) ** 2 - 1 / Theta**2) / 2
)
_PAIR_ERROR = (w + _OFFSET * _SURVIVAL) / (1 - (cos(Theta) + sin(Theta) / Theta) ** 2 * _SURVIVAL / 4)
_SIZES = (1e5, 1e7, 1e9)


def _pair_kick() -> Expr:
    return -2 * angle_law.pair_error() * kappa * tau


def _long_time(device: Point, size: float, error: float) -> Sample:
    point = {**device, K: size, angle_error: error}
    return replace(rate_sample(point, coefficients(device[Theta]), rtol=1e-12), small=size * abs(error) ** 3)


@cache
def _at_the_bound() -> list[list[Sample]]:
    """KδΘ² = 2, the scaling of Table 1, with both signs on both devices."""
    return [
        [_long_time(device, size, error=sign * (2 / size) ** 0.5) for size in _SIZES]
        for device in DEVICES
        for sign in (1, -1)
    ]


@cache
def _at_and_below_the_bound() -> list[list[Sample]]:
    """Also KδΘ³ = ±1/K, where the linear term stands out from all that the law omits."""
    below = [
        [_long_time(device, size, error=sign * size ** (-2 / 3)) for size in _SIZES]
        for device in DEVICES
        for sign in (1, -1)
    ]
    return _at_the_bound() + below


def _beyond_second_order(sample: Sample) -> Sample:
    values, setup = sample.values, setup_at({key: sample.values[key] for key in (*DEVICES[0], K)})
    pairs = values[C2] * values[K] * values[angle_error] ** 2 / setup.gamma_breve
    second_order = setup.rate_unit * (value_of("H_theta", theta=values[Theta]) + pairs)
    return replace(sample, reference=sample.reference - second_order)


@cache
def _remainders() -> list[list[Sample]]:
    """What is left at the bound once H_Θ and the term in δΘ² are taken from the long-time rate."""
    return [[_beyond_second_order(sample) for sample in approach] for approach in _at_the_bound()]


@cache
def _simulated() -> list[Sample]:
    """One sign on each device, at KδΘ² = 2 and a K so large that the omitted terms are far below the scatter."""
    size = 1e8
    return [
        rate_sample(
            {**device, K: size, angle_error: sign * (2 / size) ** 0.5},
            coefficients(device[Theta]),
            method="monte-carlo",
            rtol=0.003,
        )
        for device, sign in zip(DEVICES, (1, -1), strict=True)
    ]


def _simulated_rates(digits: int) -> list[Sample]:
    return _simulated()


def _c1_from_the_formula() -> Cases:
    return {"": (value_of("angle_c1", theta="theta_star"), 1e-15)}  # a double's rounding


def _central_difference(size: float, step: float) -> tuple[float, float]:
    below, above = (rate(paper_setup(K=size, angle_error=error), rtol=1e-12) for error in (-step, step))
    return (above.scaled_rate - below.scaled_rate) / (2 * step), (above.error + below.error) / (2 * step)


def _c1_from_the_rate() -> Cases:
    """The omitted terms fall tenfold from the first difference to the second, so their gap bounds what is left."""
    coarse, _ = _central_difference(size=1e5, step=1e-5)
    fine, error = _central_difference(size=1e6, step=1e-6)
    return {"": (fine, abs(fine - coarse) + error)}


def _slopes_and_rates() -> list[Sample]:
    """Both signs of an error in the angle at Fig. 4's parameters, and of one in κ at Fig. 5's."""
    cases: dict[str, dict[str, float]] = {signed(error): {"angle_error": error} for error in (-0.1, 0.1)}
    cases |= {"δκ = −0.02": {"K": 20, "kappa_error": -0.02}, "δκ = +0.02": {"K": 20, "kappa_error": 0.02}}
    limits = {at: exact(**case) for at, case in cases.items()}
    return [
        compared(at, {SLOPE: fitted(5, **case), LIMIT: limits[at].scaled_rate}, error=limits[at].error)
        for at, case in cases.items()
    ]


def terms_at_the_bound(size: float) -> dict[str, float]:
    """The scaled rate at the paper's parameters and δΘ = √(γ̆/K), for K = `size`: by Eq. 65, by term, and exactly."""
    angle, error = value_of("theta_star"), size**-0.5
    c = coefficients(angle)
    pairs = float(PRINTED_PAIRS.subs({K: size, GAMMA_BREVE: 1, angle_error: error, Theta: angle}))
    return {
        "printed": value_of("H_theta", theta=angle) + pairs,
        "quadratic": c[C2] * size * error**2 - pairs,
        "quartic": c[C4] * size**2 * error**4,
        "linear": c[C1] * error,
        "exact": exact(1e-6, K=size, angle_error=error).scaled_rate,
    }


_ours = partial(Claim, origin="extension")

CLAIMS = (
    _ours(
        id="pair-error",
        sources=("Eq. 63",),
        title="The phase error of a false pair, with the maps' own slopes",
        statement=Identity(label=KICK, printed=-2 * _PAIR_ERROR * kappa * tau, derived=_pair_kick),
        note="This is the limit K → ∞. It defines the d that replaces w in c₂ and c₄.",
    ),
    _ours(
        id="angle-c1",
        sources=("Eq. 65",),
        title="The coefficient of δΘ in the scaled rate",
        assumes=ISOLATED_FLIPS,
        statement=Identity(label="c_1", printed=LINEAR_COEFFICIENT, derived=angle_slope.c1),
        note="It is the change in the variance of the Before-time, as K → ∞.",
    ),
    _ours(
        id="angle-c1-value",
        sources=("Eq. 65",),
        title="The coefficient of δΘ at the best angle",
        repeats="angle-c1",
        statement=figure(
            label=r"c_1(\Theta^\star)",
            text="-0.530",
            routes=[
                Route(by="the closed form", compute=_c1_from_the_formula),
                Route(by="a central difference of the long-time rate", compute=_c1_from_the_rate),
            ],
        ),
        note="An angle that is slightly too large costs less than one that is as much too small.",
    ),
    _ours(
        id="corrected-angle-law",
        sources=("Eq. 65",),
        title="The angle-error law with its linear and quartic terms",
        stated_as="approximation",
        statement=Limit(
            label=RATE,
            printed=UNIT * angle_law.law_short(),
            approaches=_at_and_below_the_bound,
            against=LONG_TIME,
            regime="K ≫ γ̄ with KδΘ² fixed or falling, and both signs",
            small="K|δΘ|³",
            order=1,
        ),
        note="It holds for unequal flip rates too. The first term that it omits is odd in δΘ, and at the bound in "
        "Table 1 is of the same order as the linear one.",
    ),
    _ours(
        id="corrected-angle-law-sampled",
        sources=("Eq. 65",),
        title="The leading terms of that law, by Monte Carlo",
        repeats="corrected-angle-law",
        stated_as="approximation",
        statement=Measured(
            label=RATE,
            printed=UNIT * angle_law.leading_law(),
            samples=_simulated_rates,
            against="Monte Carlo, allowing four standard errors,",
        ),
    ),
    _ours(
        id="angle-quartic-term",
        sources=("Eq. 65", "Table 1"),
        title="At the bound on δΘ, the quartic term is of leading order",
        stated_as="approximation",
        statement=Limit(
            label=r"\bar\Gamma^{\delta\Theta}_{\mathrm{rest}}",
            printed=UNIT * C4 * K**2 * angle_error**4 / GAMMA_BAR**2,
            approaches=_remainders,
            against="the long-time rate less its terms in H_Θ and c₂",
            regime="K ≫ γ̄ with KδΘ² fixed, and both signs",
            small="K|δΘ|³",
            order=1,
        ),
        note="The paper says that it neglects δΘ⁴. But the kicks of false pairs all point against the noise and add "
        "up like an error in κ, so this term carries K² and does not fade at the bound. The bound's scaling stands.",
    ),
    _ours(
        id="slope-is-rate",
        sources=("Fig. 4", "Fig. 5", "Sec. 3.1"),
        title="With unknown errors, a slope through 18 steps falls short of the long-time rate",
        statement=Bound(label="", printed=Lt(SLOPE, LIMIT), samples=_slopes_and_rates, against=LONG_TIME),
        reading="The window is our choice: the 18 steps of Fig. 10, less the first five. The paper does not give the "
        "one behind Figs. 4 and 5, and this says nothing about their points.",
        note="A window that ends before the noise relaxes misses part of an error that builds up along z(t).",
    ),
)
