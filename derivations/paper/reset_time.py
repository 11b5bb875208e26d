"""Section 6.1: the reset time (Eqs. 72–77, Fig. 7), and what Secs. 3 and 8 say of it."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cache, partial
from typing import Any

from sympy import Expr, Lt, Rational, csc

from ...numeric.formulas.arithmetic import Number
from ...numeric.routes.tools import Context
from ...numeric.routes.two_qubits import TwoQubits
from ...symbolic import before_time, eigenvector, idle_gaps
from ...symbolic.notation import GAMMA_BREVE, H_MAP, H_THETA, named
from ...symbolic.symbols import K, Theta, gamma_down, gamma_up, kappa, tau, theta_sr
from ..proving.names import F_MAP, START
from ..statements.approximate import Gauged, Limit
from ..statements.claim import Claim, Correction, Definition, Identity
from ..statements.measured import Bound, Measured
from ..statements.samples import Sample, by_route
from .common import ISOLATED_FLIPS, QUBITS, TAU_SR, words
from .engines import LONG_TIME, Point, as_K_grows, compared, exact, rate_sample, value_of

LOSS = named("loss", r"\sum_s P_{\mathrm{ss}}(s)\,\ell_s", positive=True)
WITHOUT = named("H_no_reset", r"H_{\tau_{\mathrm{sr}}=0}", positive=True)
WITH = named("H_with_reset", r"H_{\tau_{\mathrm{sr}}>0}", positive=True)

PRINTED_H_RESET = (
    H_THETA
    + theta_sr * (2 * Theta / 3 - 8 * Theta * csc(Theta) ** 2 + 8 * Theta * csc(Theta) ** 4)
    + theta_sr**2 * (Rational(1, 3) - 4 * csc(Theta) ** 2 + 4 * csc(Theta) ** 4)
)
PRINTED_RATE = PRINTED_H_RESET * GAMMA_BREVE * kappa**2 / (2 * K**2)

_RATE, _FACTOR = r"\bar\Gamma^{\theta_{\mathrm{sr}}}", r"H_\Theta^{\theta_{\mathrm{sr}}}"
_H_RESET = named("H_reset", _FACTOR, positive=True)
_BOTH_QUBITS = "the density matrices of both qubits, evolved and measured"
_IDLE = H_MAP(TAU_SR, kappa)
_TIMES = {Theta: "1.3", tau: "0.21", TAU_SR: "0.13"}
# A matched wait and a slow noise, so that a click turns the sign and the null after it does not.
_ADAPTIVE = {kappa: "0.9", K: "20", gamma_up: "1", gamma_down: "1", Theta: "1.5", tau: "0.075", TAU_SR: "0.05"}


def _one_step(ctx: Context, *values: Number) -> list[Number]:
    """Probe, click, and idle."""
    *model, angle, wait, reset = values
    system = TwoQubits(ctx, *model)
    return system.amplitudes(system.idled(system.measured(system.evolved(system.start, wait), angle, 1), reset))


def _click_then_null(ctx: Context, *values: Number) -> list[Number]:
    """Two steps from s₀ = +1, each with the sign that Eq. 33 gave before it."""
    *model, angle, wait, reset = values
    system = TwoQubits(ctx, *model)
    state, sign = system.start, 1
    for outcome in (1, 0):
        state = system.idled(system.measured(system.evolved(state, wait), sign * angle, outcome), reset)
        plus, minus = system.amplitudes(state)
        sign = 1 if abs(plus) >= abs(minus) else -1
    return system.amplitudes(state)


def _idling(ctx: Context, *values: Number) -> list[Number]:
    """The spectator stays coupled, and is reset unread."""
    *model, reset = values
    system = TwoQubits(ctx, *model)
    return system.amplitudes(system.idled(system.start, reset))


_CLICK_THEN_NULL = by_route(_click_then_null, _ADAPTIVE)


def _two_steps(*, first_sign: int, second_sign: int) -> Measured:
    return Measured(
        label=r"\underline{A}_2",
        printed=_IDLE * F_MAP(second_sign * Theta, tau, 0) * _IDLE * F_MAP(first_sign * Theta, tau, 1) * START,
        samples=_CLICK_THEN_NULL,
        against=_BOTH_QUBITS,
    )


def _gapped_rate() -> Expr:
    return before_time.rate_from((idle_gaps.moment(2) - idle_gaps.moment(1) ** 2) / K**2)


def _rate_in_short() -> Expr:
    return _H_RESET * GAMMA_BREVE * kappa**2 / (2 * K**2)


def _eigenvector_loss() -> dict[Any, Any]:
    return {LOSS: eigenvector.loss_per_step(), tau: Theta / K, TAU_SR: theta_sr / K}


def _loss_over(*, duration: Expr) -> Identity:
    return Identity(
        label=_RATE, printed=LOSS / duration, derived=_gapped_rate, where=_eigenvector_loss, shown=_rate_in_short
    )


def _fixed_reset(size: float) -> Point:
    """A reset time of order 1/K, as Eq. 72 has it."""
    return {theta_sr: 0.7}


@cache
def _figure_samples(angles: Iterable[float]) -> list[Sample]:
    """The long-time rate at the parameters of Fig. 7, for each θ_sr."""

    def sample(angle: float) -> Sample:
        point = {kappa: 0.2, K: 100, gamma_up: 1, gamma_down: 1, Theta: value_of("theta_star"), theta_sr: angle}
        return replace(rate_sample(point, rtol=1e-5), at=f"θ_sr = {angle:g}")

    return [sample(angle) for angle in angles]


def _with_and_without() -> list[Sample]:
    """θ_sr from 0.1 to 10, at the parameters of Fig. 7."""
    ideal, samples = exact(), []
    for angle in (0.1, 0.3, 1, 3, 10):
        found = exact(reset_time=angle / 100)
        values = {WITHOUT: ideal.scaled_rate, WITH: found.scaled_rate}
        samples.append(compared(at=f"θ_sr = {angle}", values=values, error=ideal.error + found.error))
    return samples


CLAIMS = (
    Claim(
        id="reset-angle",
        sources=("Eq. 72",),
        title="The reset time in units of 1/K",
        statement=Definition(
            label=r"\tau_{\mathrm{sr}}", printed=words(r"\theta_{\mathrm{sr}}/K"), code="symbolic.dyson.step_series"
        ),
    ),
    Claim(
        id="reset-step-sign",
        sources=("Eq. 73",),
        title="The sign that each step of the product takes",
        statement=_two_steps(first_sign=-1, second_sign=-1),
        correction=Correction(
            replacement=_two_steps(first_sign=1, second_sign=-1),
            consequence="Step j takes the sign of step j − 1, as Eq. 32 and the sentence before Eq. 73 say: its own "
            "sign is known only after its result. No result changes.",
            slip=True,
        ),
        reading="Written out for a click and then a null, whose signs are s₀ = +1 and s₁ = s₂ = −1. Later steps stand "
        "to the left, as under Eq. 31.",
    ),
    Claim(
        id="steps-with-reset",
        sources=("Eq. 73", "Eq. 74"),
        title="A step with a reset time is H·F",
        statement=Measured(
            label=r"\underline{A}_1",
            printed=_IDLE * F_MAP(Theta, tau, 1) * START,
            samples=by_route(_one_step, *(each | _TIMES for each in QUBITS)),
            against=_BOTH_QUBITS,
        ),
    ),
    Claim(
        id="eigenvector-rate",
        sources=("Eq. 75",),
        title="The rate from the stable eigenvectors",
        statement=_loss_over(duration=tau),
        correction=Correction(
            replacement=_loss_over(duration=tau + TAU_SR),
            consequence="A step lasts τ + τ_sr, not τ. Eq. 77 is what the full step gives, so the result stands.",
            slip=True,
        ),
        reading="ℓ_s is the relative loss in the bracket, at leading order in 1/K, and the eigenvectors are those of "
        "the null result. The model's side is the rate from the Before-time with idle gaps.",
    ),
    Claim(
        id="reset-rate",
        sources=("Eq. 76",),
        title="The rate with a reset time, at order 1/K²",
        repeats="reset-limit",
        statement=Identity(label=_RATE, printed=PRINTED_RATE, derived=eigenvector.rate, shown=_rate_in_short),
    ),
    Claim(
        id="H-reset",
        sources=("Eq. 77",),
        title="The scaled rate with a reset time, by the eigenvectors",
        statement=Identity(
            label=_FACTOR,
            printed=PRINTED_H_RESET,
            derived=eigenvector.H_theta_reset,
            shown=eigenvector.H_theta_reset_short,
        ),
    ),
    Claim(
        id="H-reset-gaps",
        sources=("Eq. 77",),
        title="The reset-time law, by the Before-time with idle gaps",
        assumes=ISOLATED_FLIPS,
        repeats="H-reset",
        statement=Identity(label=_FACTOR, printed=PRINTED_H_RESET, derived=idle_gaps.H_theta_reset),
        note="The paper's Before-time method, carried over to a reset time, gives Eq. 77 without any eigenvector.",
    ),
    Claim(
        id="reset-limit",
        sources=("Eq. 76",),
        title="The exact rate tends to Eq. 76",
        statement=Limit(
            label=_RATE,
            printed=PRINTED_RATE,
            approaches=as_K_grows(_fixed_reset),
            against=LONG_TIME,
            regime="K ≫ γ̄ with θ_sr fixed",
            small="1/K",
            order=1,
        ),
        stated_as="approximation",
    ),
    Claim(
        id="figure-7",
        sources=("Fig. 7", "Sec. 6.1"),
        title="Eq. 76 against the rate at K = 100",
        statement=Gauged(
            label=_RATE,
            printed=PRINTED_RATE,
            samples=partial(_figure_samples, angles=tuple(n / 2 for n in range(11))),
            against=LONG_TIME,
            span="the parameters of Fig. 7 and θ_sr from 0 to 5",
            beyond=partial(_figure_samples, angles=(10, 30, 100)),
        ),
        reading="The text gives neither the figure's range nor its points. It takes θ_sr to be of order one.",
        stated_as="approximation",
    ),
    Claim(
        id="reset-adds-decoherence",
        sources=("Sec. 3", "Fig. 6"),
        title="A reset time adds decoherence",
        statement=Bound(label="", printed=Lt(WITHOUT, WITH), samples=_with_and_without, against=LONG_TIME),
        stated_as="remark",
    ),
    Claim(
        id="reset-as-no-spectator",
        sources=("Sec. 8", "Sec. 6.1"),
        title="During a reset the data qubit dephases as if there were no spectator",
        statement=Measured(
            label=r"\underline{A}(\tau_{\mathrm{sr}})",
            printed=_IDLE * START,
            samples=by_route(_idling, *(each | {TAU_SR: "0.13"} for each in QUBITS)),
            against=_BOTH_QUBITS,
        ),
        reading="The conclusion gives no formula. We take it as Sec. 6.1 does: the reset acts by the map H of Eq. 29.",
        stated_as="remark",
        note="What this adds to the long-time rate is given by Eq. 77.",
    ),
)
