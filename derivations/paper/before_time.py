"""Section 2.5: the Before-time and its density (Eqs. 36–45)."""

from functools import partial
from typing import Any

from sympy import Dummy, Expr, Integer, cos, expand, integrate

from ...numeric.formulas.arithmetic import Number
from ...numeric.routes import before_time as numerical
from ...numeric.routes import eigenvectors, maps
from ...numeric.routes.tools import Context, quadrature
from ...symbolic import before_time
from ...symbolic.notation import named
from ...symbolic.symbols import K, Theta, kappa, m, t, tau
from ..statements.approximate import Limit
from ..statements.claim import Claim, Definition, Identity
from ..statements.samples import approaching
from .common import DECADES, MEAN_TB, MEAN_TB2, OTHER_RATES, RATES, T, words

MSE = named("MSE", r"\langle(\phi-\varphi)^2\rangle", positive=True)
CHANCE = named("p_m", r"\wp(Y|t_{\mathrm{B}},m)", positive=True)

_PRINTED_FIRST = 1 - cos(K * t) ** 2
_PRINTED_LATER = cos(-m * Theta + K * t) ** 2 * cos(Theta) ** (2 * (m - 1)) * (1 - cos(Theta) ** 2)


def _weak_coupling(angle: str, small: str) -> dict[Any, str]:
    """κ/K → 0 at a fixed angle."""
    return {kappa: small, Theta: angle}


def _strong_spectator(rates: dict[Any, str], small: str) -> dict[Any, str]:
    """K → ∞, at an angle far enough from π/2 that late clicks matter."""
    return {K: str(round(1 / float(small))), Theta: "1.2", kappa: "0.2", **rates}


def _short_wait(rates: dict[Any, str], small: str) -> dict[Any, str]:
    """τ → 0 at unequal rates; for equal ones there is no error to follow."""
    return {tau: small, **rates}


def _one_flip(ctx: Context, data: Number, angle: Number) -> tuple[dict[Any, Any], Number]:
    """The coherence that one flip of unknown date costs, with K = 1."""
    mean = numerical.characteristic_function(ctx, 2 * data, angle)
    return {MSE: 4 * data**2 * numerical.variance(ctx, angle, K=1)}, 1 - abs(mean)


def _estimate(ctx: Context, spectator: Number, angle: Number, *slow: Number) -> tuple[dict[Any, Any], Number]:
    """The maps' estimate of the phase after nulls for about a unit of time, and one click."""
    null, click = eigenvectors.step_maps(ctx, 1, angle, 0, *(z / spectator for z in slow))
    vector, nulls = eigenvectors.dominant(ctx, null), int(spectator / angle)
    phase = nulls * ctx.arg(sum(null * vector) / sum(vector)) + ctx.arg(sum(click * vector) / sum(vector))
    return {T: (nulls + 1) * angle / spectator, MEAN_TB: numerical.mean(ctx, angle, spectator)}, phase


def _flip_density(ctx: Context, wait: Number, up: Number, down: Number) -> Number:
    """The density of a flip at the very start of an interval, given that it holds exactly one."""

    def one_flip(time: Number) -> list[Number]:
        stays_up = maps.free_map(ctx, tau=time, k=0, gamma_up=0, gamma_down=down)[0, 0]
        stays_down = maps.free_map(ctx, tau=wait - time, k=0, gamma_up=up, gamma_down=0)[1, 1]
        return [stays_up * stays_down]

    return one_flip(ctx.mpf(0))[0] / quadrature(ctx, one_flip, start=0, stop=wait)[0]


def _real_phase() -> Expr:
    """κ∫z dt, when z is +1 until the Before-time begins."""
    time = Dummy("time", real=True)
    return expand(kappa * (integrate(1, (time, 0, T - t)) + integrate(-1, (time, T - t, T))))


def _averaged(polynomial: Expr) -> Expr:
    return expand(polynomial).xreplace({t**2: MEAN_TB2, t: MEAN_TB})


def _mean_square_error() -> Expr:
    return _averaged((_real_phase() - _averaged(_real_phase())) ** 2)


CLAIMS = (
    Claim(
        id="mean-square-error",
        sources=("Eq. 36",),
        title="Lost coherence is half the mean square error",
        statement=Limit(
            label=r"1-\mathcal{C}^{\mathrm{c}}",
            printed=MSE / 2,
            approaches=approaching(_one_flip, DECADES, partial(_weak_coupling, "1.4")),
            against="the exact average over the Before-time",
            regime="κ ≪ K",
            small="κ/K",
            order=2,
        ),
        stated_as="approximation",
    ),
    Claim(
        id="real-phase",
        sources=("Eq. 37",),
        title="The real phase after one flip",
        statement=Identity(label=r"\phi(T)", printed=kappa * T - 2 * kappa * t, derived=_real_phase),
    ),
    Claim(
        id="estimated-phase",
        sources=("Eq. 38",),
        title="The estimated phase after one click",
        statement=Limit(
            label=r"\varphi_T",
            printed=kappa * T - 2 * kappa * MEAN_TB,
            approaches=approaching(
                _estimate, DECADES, partial(_strong_spectator, RATES), partial(_strong_spectator, OTHER_RATES)
            ),
            against="the phase of the coherence vector",
            regime="K ≫ γ̄ and T of the order of 1/γ̄",
            small="1/K",
            order=2,
        ),
        stated_as="approximation",
        note="The error is of second order in γ̄/K, as the text says.",
    ),
    Claim(
        id="error-from-before-time",
        sources=("Eq. 39",),
        title="The mean square error of one flip",
        statement=Identity(
            label=r"\langle(\phi-\varphi)^2\rangle",
            printed=4 * kappa**2 * (MEAN_TB2 - MEAN_TB**2),
            derived=_mean_square_error,
        ),
    ),
    Claim(
        id="intervals",
        sources=("Eq. 40", "Eq. 41"),
        title="The intervals of the Before-time",
        statement=Definition(
            label=r"\mathcal{T}_m",
            printed=words(r"[m\tau\le t_{\mathrm{B}}<(m+1)\tau]"),
            code="symbolic.before_time.density",
        ),
    ),
    Claim(
        id="uniform-flip-time",
        sources=("Eq. 42",),
        title="The flip's time is uniform within an interval",
        statement=Limit(
            label=r"\wp(t_{\mathrm{B}}|\mathcal{T}_m)",
            printed=1 / tau,
            approaches=approaching(
                _flip_density, DECADES, partial(_short_wait, RATES), partial(_short_wait, OTHER_RATES)
            ),
            against="the density of a single flip",
            regime="γτ ≪ 1",
            small="τ",
            order=1,
        ),
        stated_as="approximation",
        reading="The whole of Sec. 2.5 works in the asymptotic limit, so this is tested as a limit.",
    ),
    Claim(
        id="first-interval",
        sources=("Eq. 43",),
        title="A click in the step of the flip",
        statement=Identity(
            label=r"\wp(Y|t_{\mathrm{B}},\mathcal{T}_0)",
            printed=_PRINTED_FIRST,
            derived=lambda: before_time.first_interval() * before_time.wait,
        ),
    ),
    Claim(
        id="later-intervals",
        sources=("Eq. 44",),
        title="A click m steps later",
        statement=Identity(
            label=r"\wp(Y|t_{\mathrm{B}},\mathcal{T}_m)",
            printed=_PRINTED_LATER,
            derived=lambda: before_time.later_interval() * before_time.wait,
        ),
    ),
    Claim(
        id="before-time-density",
        sources=("Eq. 45",),
        title="The density of the Before-time",
        repeats="later-intervals",
        statement=Identity(
            label=r"\wp(Y,t_{\mathrm{B}})",
            printed=CHANCE / tau,
            derived=before_time.later_interval,
            where=lambda: {CHANCE: _PRINTED_LATER, tau: Theta / K},
        ),
        reading="Only the interval that holds the Before-time adds to the sum; it is tested for m ≥ 1.",
    ),
    Claim(
        id="before-time-norm",
        sources=("Eq. 45", "Sec. 2.5"),
        title="The density integrates to one",
        statement=Identity(
            label=r"\int_0^\infty\wp(t_{\mathrm{B}})\,dt_{\mathrm{B}}",
            printed=Integer(1),
            derived=partial(before_time.moment, power=0),
        ),
        note="A lone flip is always detected in the end.",
    ),
)
