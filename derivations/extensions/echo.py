"""The alternative to a spectator: ideal π pulses on the data qubit, τ apart."""

from functools import cache

from sympy import Expr, acosh, cosh, sinh, sqrt, tanh

from ...numeric import rate
from ...numeric.baselines.echo import matching_interval
from ...numeric.formulas.arithmetic import Number
from ...numeric.routes import chains, maps
from ...numeric.routes.tools import Context
from ...symbolic import echo
from ...symbolic.notation import GAMMA_BAR, GAMMA_BREVE, H_THETA, named
from ...symbolic.symbols import K, kappa, tau
from ..paper.common import OTHER_RATES, RATES, certified
from ..paper.engines import paper_setup
from ..statements.claim import Claim, Identity
from ..statements.measured import Measured
from ..statements.quoted import Cases, Route, figure
from ..statements.samples import by_route

_THERE, _BACK = named("lambda_plus", r"\lambda_{+}"), named("lambda_minus", r"\lambda_{-}")
_HALF_TRACE = cosh(_THERE * tau / 2) * cosh(_BACK * tau / 2) + 4 * (GAMMA_BAR**2 + kappa**2) * sinh(
    _THERE * tau / 2
) * sinh(_BACK * tau / 2) / (_THERE * _BACK)
# Weak and strong coupling, of both signs, with pulses more and less frequent than the flips.
_POINTS = (
    {tau: "0.05", kappa: "0.2", **RATES},
    {tau: "2.5", kappa: "-0.9", **OTHER_RATES},
    {tau: "0.7", kappa: "6", **RATES},
)


def _with_gaps(ctx: Context, interval: Number, coupling: Number, *rates: Number) -> tuple[dict[Expr, Number], Number]:
    """λ(±κ) from the generator's eigenvalues, and the rate from the Bloch equations."""
    gaps = {_THERE: maps.lambda_(ctx, coupling, *rates), _BACK: maps.lambda_(ctx, -coupling, *rates)}
    return gaps, chains.echo_rate(ctx, interval, coupling, *rates)


@cache
def _matching(size: float) -> float:
    """K times the interval at which the exact rates of echo and of MOAAAR are equal."""
    setup = paper_setup(K=size)
    interval = matching_interval(setup, rate(setup, rtol=1e-10).rate)
    if interval is None:
        raise ArithmeticError("the spectator does no better than free decay")
    return size * interval


def _at_a_large_K() -> Cases:
    """K = 10⁸ stands for K → ∞ to within its distance from K = 10⁶."""
    return {"": (_matching(1e8), abs(_matching(1e8) - _matching(1e6)))}


CLAIMS = (
    Claim(
        id="echo-rate",
        sources=("Eq. 23", "Eq. 29"),
        title="The exact rate under evenly spaced echo pulses",
        statement=Measured(
            label=echo.LABEL,
            printed=GAMMA_BAR - acosh(_HALF_TRACE) / (2 * tau),
            samples=by_route(_with_gaps, *_POINTS),
            against="the Bloch equations with pulses",
        ),
        reading="λ₊ and λ₋ are the λ of Eq. 24 at k = κ and at k = −κ.",
        origin="extension",
        note="We claim no novelty: Chen and Liu (arXiv:1009.0984) give the exact decoherence of a qubit in "
        "telegraph-like noise under pulses.",
    ),
    Claim(
        id="echo-rate-weak",
        sources=("Eq. 30",),
        title="At second order in κ, echo leaves this share of free decay",
        statement=Identity(
            label=echo.WEAK_LABEL,
            printed=kappa**2 * GAMMA_BREVE / (2 * GAMMA_BAR**2) * (1 - tanh(GAMMA_BAR * tau) / (GAMMA_BAR * tau)),
            derived=echo.rate_weak,
        ),
        origin="extension",
    ),
    Claim(
        id="echo-matching",
        sources=("Eq. 49",),
        title="The spacing at which echo does as well as the ideal spectator, as K → ∞",
        statement=Identity(label=echo.MATCHING_LABEL, printed=sqrt(3 * H_THETA) / K, derived=echo.matching_interval),
        origin="extension",
    ),
    Claim(
        id="echo-matching-at-best",
        sources=("Eq. 49",),
        title="That spacing at the best angle",
        repeats="echo-matching",
        statement=figure(
            label=r"K\tau_{\mathrm{echo}}",
            text="1.94",
            routes=[
                Route(
                    by="the certified closed form", compute=certified("echo_matching_interval", theta="theta_star", K=1)
                ),
                Route(by="equating the two exact rates", compute=_at_a_large_K),
            ],
        ),
        origin="extension",
        note="Ideal pulses about as frequent as the spectator's measurements do as well. The spectator's merit is that "
        "it leaves the data qubit untouched until the end.",
    ),
)
