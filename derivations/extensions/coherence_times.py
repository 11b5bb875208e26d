"""The coherence at any time without a spectator, from which a lab reads its coherence times."""

from sympy import Expr, I, ImmutableMatrix, cosh, exp, sinh

from ...numeric.formulas.arithmetic import Number
from ...numeric.routes import decay, maps
from ...numeric.routes.tools import Context
from ...symbolic import fluctuator_decay, gaussian_noise
from ...symbolic.notation import GAMMA_BAR, modulus, named
from ...symbolic.symbols import correlation_time, gamma_down, gamma_up, kappa, reset_time, tau
from ..paper.common import OTHER_RATES, RATES
from ..statements.claim import Claim, Identity
from ..statements.measured import Measured
from ..statements.samples import by_route

_THERE, _BACK = named("lambda_plus", r"\lambda_{+}"), named("lambda_minus", r"\lambda_{-}")
_DRIFT = I * kappa * (gamma_up - gamma_down) / (2 * GAMMA_BAR)
_STRENGTH, _SPAN = (kappa * correlation_time) ** 2, tau / correlation_time
# Slow decay, and beats; κ of both signs, and either level the likelier.
_POINTS = (
    {tau: "0.8", kappa: "0.9", **RATES},
    {tau: "2.5", kappa: "-0.4", **OTHER_RATES},
    {tau: "1.7", kappa: "6", **OTHER_RATES},
)
_GAPS = "λ₊ and λ₋ are the λ of Eq. 24 at k = κ and at k = −κ."
_OU = "The noise is an Ornstein–Uhlenbeck process of unit variance, whose correlation falls by e in t_c."


def _gaps(ctx: Context, coupling: Number, *rates: Number) -> dict[Expr, Number]:
    """λ(±κ) from the generator's eigenvalues."""
    return {_THERE: maps.lambda_(ctx, coupling, *rates), _BACK: maps.lambda_(ctx, -coupling, *rates)}


def _free(ctx: Context, time: Number, *model: Number) -> tuple[dict[Expr, Number], Number]:
    return _gaps(ctx, *model), decay.free_coherence(ctx, time, *model)


def _echo(ctx: Context, time: Number, *model: Number) -> tuple[dict[Expr, Number], Number]:
    return _gaps(ctx, *model), decay.echo_coherence(ctx, time, *model)


def _printed_free() -> Expr:
    half = _THERE * tau / 2
    return exp(-GAMMA_BAR * tau) * modulus(cosh(half) + 2 * (GAMMA_BAR + _DRIFT) * sinh(half) / _THERE)


def _printed_echo() -> Expr:
    even, even_back = (cosh(gap * tau / 4) for gap in (_THERE, _BACK))
    odd, odd_back = (2 * sinh(gap * tau / 4) / gap for gap in (_THERE, _BACK))
    mixed = (GAMMA_BAR + _DRIFT) * odd * even_back + (GAMMA_BAR - _DRIFT) * even * odd_back
    return exp(-GAMMA_BAR * tau) * (even * even_back + mixed + (GAMMA_BAR**2 + kappa**2) * odd * odd_back)


def _printed_covariance() -> ImmutableMatrix:
    """What the stationary noise has, less what its value at the start explains."""
    t_c = correlation_time
    probe, reset, step = (exp(-time / t_c) for time in (tau, reset_time, tau + reset_time))
    end_probe, end_whole = t_c * reset * (1 - probe) ** 2, t_c * (1 - step) ** 2
    probe_probe = 2 * t_c * tau - t_c**2 * (1 - probe) * (3 - probe)
    whole_whole = 2 * t_c * (tau + reset_time) - t_c**2 * (1 - step) * (3 - step)
    probe_whole = probe_probe + t_c**2 * (1 - reset) * (1 - probe) ** 2
    return ImmutableMatrix(
        [
            [1 - step**2, end_probe, end_whole],
            [end_probe, probe_probe, probe_whole],
            [end_whole, probe_whole, whole_whole],
        ]
    )


CLAIMS = (
    Claim(
        id="free-coherence",
        sources=("Eq. 23", "Eq. 29"),
        title="The coherence at any time under one fluctuator",
        statement=Measured(
            label=fluctuator_decay.FREE_LABEL,
            printed=_printed_free(),
            samples=by_route(_free, *_POINTS),
            against="the Bloch equations",
        ),
        reading="λ₊ is the λ of Eq. 24 at k = κ.",
        origin="extension",
        note="The long-time rate describes this only if the noise relaxes long before the coherence is gone.",
    ),
    Claim(
        id="echo-coherence",
        sources=("Eq. 23", "Eq. 29"),
        title="The same with one ideal π pulse halfway",
        statement=Measured(
            label=fluctuator_decay.ECHO_LABEL,
            printed=_printed_echo(),
            samples=by_route(_echo, *_POINTS),
            against="the Bloch equations with a pulse",
        ),
        reading=_GAPS,
        origin="extension",
    ),
    Claim(
        id="gaussian-free-coherence",
        sources=("Eq. 29",),
        title="The coherence at any time under Gaussian noise",
        statement=Identity(
            label=gaussian_noise.FREE_LABEL,
            printed=exp(-_STRENGTH * (_SPAN - 1 + exp(-_SPAN))),
            derived=gaussian_noise.free,
        ),
        reading=_OU,
        origin="extension",
        note="This and the echo are textbook results. We derive them so that they can be evaluated and checked.",
    ),
    Claim(
        id="gaussian-echo-coherence",
        sources=("Eq. 29",),
        title="The coherence under Gaussian noise, with one ideal π pulse halfway",
        statement=Identity(
            label=gaussian_noise.ECHO_LABEL,
            printed=exp(-_STRENGTH * (_SPAN - 3 + 4 * exp(-_SPAN / 2) - exp(-_SPAN))),
            derived=gaussian_noise.echo,
        ),
        reading=_OU,
        origin="extension",
    ),
    Claim(
        id="gaussian-step",
        sources=("Eq. 73",),
        title="The covariances of a probe and a reset under Gaussian noise",
        statement=Identity(
            label=gaussian_noise.COVARIANCE_LABEL, printed=_printed_covariance(), derived=gaussian_noise.step_covariance
        ),
        reading=f"{_OU} Its value at the start is given. The rows are its value at the end, its integral over the "
        "probe, and its integral over the probe and the reset.",
        origin="extension",
    ),
)
