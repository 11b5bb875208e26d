"""Section 2.4: the adaptive protocol (Eqs. 32–35), and the gain that it brings."""

from dataclasses import replace
from functools import cache, partial
from typing import Any

from flint import acb
from sympy import Abs, arg, cos

from ...numeric.baselines.free_decay import uncontrolled_rate
from ...numeric.evaluation import evaluate_formula
from ...numeric.formulas.arithmetic import Number, midpoint
from ...numeric.routes import eigenvectors, maps
from ...numeric.routes.tools import Context, Matrix
from ...numeric.routes.two_qubits import TwoQubits
from ...symbolic import before_time, measurement
from ...symbolic.notation import GAMMA_BAR, GAMMA_BREVE, H_THETA, named, named_function
from ...symbolic.symbols import K, Theta, kappa, s
from ..statements.approximate import Limit
from ..statements.claim import Claim, Definition, Identity
from ..statements.measured import Measured
from ..statements.samples import Sample, approaching, by_route
from .common import DECADES, OTHER_RATES, QUBITS, RATES, words
from .engines import LONG_TIME, as_K_grows, setup_at
from .qubits import mapped, probed

UP, DOWN = named("A_up", "A^{+}"), named("A_down", "A^{-}")
FUTURE = named_function("future_coherence", r"\mathcal{C}_{\mathrm{later}}", real=True)

_PRINTED_ZETA = (Abs(UP) - Abs(DOWN)) / (Abs(UP) + Abs(DOWN))
_PRINTED_ALPHA = K / kappa * arg(UP / DOWN, evaluate=False)


def _weak_coupling(rates: dict[Any, str], small: str) -> dict[Any, str]:
    """κ → 0 at a K so low that the record leaves the noise in real doubt."""
    return {kappa: small, K: "4", **rates}


def _strong_spectator(rates: dict[Any, str], small: str) -> dict[Any, str]:
    """K → ∞ at the paper's κ."""
    return {K: str(round(1 / float(small))), Theta: "1.25", kappa: "0.2", **rates}


def _mean_noise(ctx: Context, data: Number, spectator: Number, *rates: Number) -> tuple[dict[Any, Any], Number]:
    """The vector after a click and a null; and the mean of z, from the same record at κ = 0."""
    angle = ctx.mpf("1.2")

    def vector(wave: Number) -> Matrix:
        click = maps.measured_map(ctx, angle, angle / spectator, 1, wave, spectator, *rates)
        null = maps.measured_map(ctx, -angle, angle / spectator, 0, wave, spectator, *rates)
        return null * click * maps.stationary_state(ctx, *rates)

    (up, down), chances = vector(data), vector(0)
    return {UP: up, DOWN: down}, (chances[0] - chances[1]) / sum(chances)


def _alpha(ctx: Context, spectator: Number, angle: Number, *slow: Number) -> tuple[dict[Any, Any], Number]:
    """The stable no-click vector; and the limit of α, from the derived orders of that eigenvector."""
    null, _ = eigenvectors.step_maps(ctx, 1, angle, 0, *(z / spectator for z in slow))
    vector = eigenvectors.dominant(ctx, null)
    data, up, down = map(float, slow)
    at = {"theta": float(angle), "theta_sr": 0, "kappa": data, "gamma_up": up, "gamma_down": down}
    (first, _), (second, _), _ = evaluate_formula("eigenvector_orders", 30, at).number
    return {UP: vector[0], DOWN: vector[1]}, -second.imag / first.real / data


def _future(ctx: Context, *model: Number) -> tuple[dict[Any, Any], Number]:
    """The share of the coherence that survives two more probes: from α and ζ alone, and from the whole state."""
    data, spectator, *_ = model
    system = TwoQubits(ctx, *model)
    *_, present = probed(system, system.start)

    def from_statistics(*statistics: Number) -> Number:
        alpha, zeta = (ctx.mpf(midpoint(acb(ball).real)) for ball in statistics)
        vector = ctx.matrix([(1 + zeta) * ctx.expj(alpha * data / spectator), 1 - zeta])
        return sum(map(abs, mapped(ctx, vector, *model))) / abs(sum(vector))

    up, down = system.amplitudes(present)
    later = sum(map(system.coherence, probed(system, present)))
    return {UP: up, DOWN: down, FUTURE: from_statistics}, later / system.coherence(present)


@cache
def _gains() -> list[list[Sample]]:
    """K → ∞ and κ → 0 together, for equal and for unequal rates."""

    def gain(sample: Sample) -> Sample:
        free_rate = uncontrolled_rate(setup_at(sample.values))
        return replace(sample, reference=sample.reference / free_rate, error=sample.error / free_rate)

    return [list(map(gain, approach)) for approach in as_K_grows(lambda size: {kappa: 1 / size})()]


CLAIMS = (
    Claim(
        id="protocol",
        sources=("Eq. 32",),
        title="The adaptive protocol",
        statement=Definition(
            label=r"(\theta_{n+1},\tau_{n+1})",
            printed=words(r"(s_n\Theta,\Theta/K)"),
            code="numeric.steps.fluctuator.exact_maps",
        ),
    ),
    Claim(
        id="zeta",
        sources=("Eq. 33",),
        title="ζ is nearly the mean of the noise",
        statement=Limit(
            label=r"\langle z\rangle_Y",
            printed=_PRINTED_ZETA,
            approaches=approaching(
                _mean_noise, DECADES, partial(_weak_coupling, RATES), partial(_weak_coupling, OTHER_RATES)
            ),
            against="the conditional mean of z",
            regime="κτ ≪ 1",
            small="κ",
            order=2,
        ),
        stated_as="approximation",
    ),
    Claim(
        id="alpha",
        sources=("Eq. 34",),
        title="α is of order one",
        statement=Limit(
            label=r"\alpha_\infty",
            printed=_PRINTED_ALPHA,
            approaches=approaching(
                _alpha, DECADES, partial(_strong_spectator, RATES), partial(_strong_spectator, OTHER_RATES)
            ),
            against="its finite limit on the stable eigenvector",
            regime="K ≫ γ̄",
            small="1/K",
            order=1,
        ),
        stated_as="remark",
        reading="Order one is taken to mean a finite limit as K grows, and is tested after a long run of nulls.",
    ),
    Claim(
        id="sufficient-statistics",
        sources=("Eq. 33", "Eq. 34", "Sec. 2.4"),
        title="α and ζ are sufficient statistics",
        statement=Measured(
            label=r"\mathcal{C}_{\mathrm{later}}(Y)",
            printed=FUTURE(_PRINTED_ALPHA, _PRINTED_ZETA),
            samples=by_route(_future, *QUBITS),
            against="the density matrices of both qubits, carried through the whole record",
        ),
        reading="Sufficient for what is still to come: the share of the coherence that survives two further probes "
        "is computed from α and ζ alone.",
        note="α and ζ fix the coherence vector up to a complex factor, whose phase the final correction also needs.",
    ),
    Claim(
        id="no-click",
        sources=("Eq. 35",),
        title="A right guess never clicks while the noise is still",
        statement=Identity(
            label=r"\wp(1|\theta,x)",
            printed=1 - cos(0) ** 2,
            derived=lambda: measurement.click_probability(s * Theta, K * s * before_time.wait),
        ),
    ),
    Claim(
        id="suppression",
        sources=("Sec. 1", "Sec. 2.4"),
        title="The spectator multiplies the rate by H_Θ·(γ̄/K)²",
        statement=Limit(
            label=r"\bar\Gamma/\Gamma^{\mathrm{nc}}",
            printed=H_THETA * (GAMMA_BAR / K) ** 2,
            approaches=_gains,
            against="the long-time rate over the exact uncontrolled one",
            regime="κ ≪ γ̄ ≪ K",
            small="1/K",
            order=1,
        ),
        stated_as="approximation",
        reading="The text gives the factor as a number, which is H_Θ at the best angle and has its own claim.",
        note="The suppression is quadratic in the spectator's sensitivity, as the abstract says.",
    ),
    Claim(
        id="ideal-limit",
        sources=("Eq. 48",),
        title="The exact rate tends to Eq. 48",
        statement=Limit(
            label=r"\bar\Gamma",
            printed=kappa**2 * GAMMA_BREVE / (2 * K**2) * H_THETA,
            approaches=as_K_grows(lambda size: {}),
            against=LONG_TIME,
            regime="K ≫ γ̄",
            small="1/K",
            order=1,
        ),
        stated_as="approximation",
        note="The Before-time argument gives the true limit of the full maps, for equal and for unequal rates.",
    ),
)
