"""Section 2.5: the moments of the Before-time, H_Θ and its minimum (Eqs. 46–49)."""

from functools import cache
from typing import Any

from sympy import Expr, Rational, cot, csc

from ...numeric.formulas.arithmetic import Floats, Number
from ...numeric.routes import before_time as numerical
from ...symbolic import before_time
from ...symbolic.notation import GAMMA_BREVE
from ...symbolic.symbols import K, Theta, gamma_down, gamma_up, kappa
from ..statements.claim import Claim, Correction, Identity
from ..statements.quoted import Cases, Route, figure
from .common import ISOLATED_FLIPS, MEAN_TB, MEAN_TB2, PRINTED_H_THETA, certified

_PRINTED_VARIANCE = (
    3 * Theta**2 * csc(Theta) ** 4
    + Rational(1, 3) * Theta**2
    - 1
    - (2 * Theta * (Theta - cot(Theta)) + 1) * csc(Theta) ** 2
) / (4 * K**2)
_PRINTED_FLIPS = gamma_up * gamma_down / (gamma_up + gamma_down) + gamma_down * gamma_up / (gamma_up + gamma_down)

_BITS = 120
_ROUNDING = 1e-15  # the quadrature and the root are far better than the double that reports them


def _moments() -> dict[Any, Any]:
    return {MEAN_TB: before_time.mean(), MEAN_TB2: before_time.moment(power=2)}


def _rate() -> Expr:
    return before_time.rate_from(before_time.variance())


@cache
def _angle_by_quadrature() -> Number:
    return numerical.theta_minimum(Floats(_BITS).context, index=0)


def _best_angle() -> Cases:
    return {"": (float(_angle_by_quadrature()), _ROUNDING)}


def _best_rate() -> Cases:
    return {"": (float(numerical.H_theta(Floats(_BITS).context, _angle_by_quadrature())), _ROUNDING)}


def _wait(printed: Expr) -> Identity:
    return Identity(label=r"\tau", printed=printed, derived=lambda: before_time.wait)


_ANGLE_ROUTES = (
    Route(by="a certified root", compute=certified("theta_star")),
    Route(by="minimising the variance from a quadrature", compute=_best_angle),
)

CLAIMS = (
    Claim(
        id="before-time-mean",
        sources=("Eq. 46",),
        title="The mean Before-time",
        statement=Identity(
            label=r"\langle t_{\mathrm{B}}\rangle",
            printed=(Theta + cot(Theta) + Theta * csc(Theta) ** 2) / (2 * K),
            derived=before_time.mean,
        ),
    ),
    Claim(
        id="before-time-variance",
        sources=("Eq. 47",),
        title="The variance of the Before-time",
        statement=Identity(
            label=r"\mathrm{Var}\,t_{\mathrm{B}}", printed=_PRINTED_VARIANCE, derived=before_time.variance
        ),
    ),
    Claim(
        id="rate-from-variance",
        sources=("Eq. 48",),
        title="The rate, from the cost of a flip and their number",
        repeats="ideal-limit",
        statement=Identity(
            label=r"\bar\Gamma",
            printed=2 * kappa**2 * (MEAN_TB2 - MEAN_TB**2) * _PRINTED_FLIPS,
            derived=_rate,
            where=_moments,
        ),
        stated_as="approximation",
        note="The same moments stand on both sides, so this tests only the factor before them. The rate itself is "
        "tested by ideal-limit.",
    ),
    Claim(
        id="ideal-rate",
        sources=("Eq. 48",),
        title="The rate in terms of H_Θ",
        assumes=ISOLATED_FLIPS,
        repeats="ideal-limit",
        statement=Identity(
            label=r"\bar\Gamma", printed=kappa**2 * GAMMA_BREVE / (2 * K**2) * PRINTED_H_THETA, derived=_rate
        ),
        stated_as="approximation",
    ),
    Claim(
        id="H-theta",
        sources=("Eq. 49",),
        title="The scaled rate H_Θ",
        assumes=ISOLATED_FLIPS,
        statement=Identity(label=r"H_\Theta", printed=PRINTED_H_THETA, derived=before_time.H_theta),
        note="It follows from Born's rule and a uniform time of the flip, with no use of the maps.",
    ),
    Claim(
        id="optimal-wait",
        sources=("Sec. 2.5",),
        title="The wait of the optimal protocol",
        statement=_wait(printed=Theta),
        correction=Correction(
            replacement=_wait(printed=Theta / K),
            consequence="After Eq. 49 the wait is written without its 1/K. Eq. 32 has it, and the results use it.",
            slip=True,
        ),
    ),
    Claim(
        id="theta-star",
        sources=("Eq. 49", "Sec. 2.4", "Sec. 2.5"),
        title="The best angle",
        statement=figure(label=r"\Theta^\star", text="1.50055", routes=_ANGLE_ROUTES),
    ),
    Claim(
        id="theta-star-rounded",
        sources=("Fig. 2", "Fig. 4", "Fig. 5"),
        title="The best angle, as the captions round it",
        repeats="theta-star",
        statement=figure(label=r"\Theta^\star", text="1.50", routes=_ANGLE_ROUTES),
        reading="These are the digits of Fig. 2. The other two captions give one fewer.",
    ),
    Claim(
        id="H-star",
        sources=("Eq. 49", "Sec. 1", "Sec. 2.4", "Sec. 2.5"),
        title="The best scaled rate",
        statement=figure(
            label=r"H^\star",
            text="1.254",
            routes=[
                Route(by="interval arithmetic", compute=certified("H_theta", theta="theta_star")),
                Route(by="minimising the variance from a quadrature", compute=_best_rate),
            ],
        ),
    ),
)
