"""References for the claims on an unknown angle error, the paper's and ours."""

from functools import cache
from typing import Any

from ...numeric import rate
from ...numeric.formulas.arithmetic import Number
from ...numeric.routes import false_pairs
from ...numeric.routes.tools import Context
from ...numeric.routes.two_qubits import TwoQubits
from ...symbolic.angle_law import C1, C2, C4
from ...symbolic.notation import named, named_function
from ...symbolic.symbols import K, Theta, angle_error, gamma_down, gamma_up, kappa, tau, w
from ..statements.samples import Sample, route_sample
from .common import QUBITS
from .engines import Point, compared, exact, fitted, setup_at, value_of

PHASE_OF = named_function("phase_of", r"\arg")
MEAN_W2 = named("mean_w2", r"\langle w^2\rangle", positive=True)
MIRRORED = named("rate_mirrored", r"\bar\Gamma^{-\delta\Theta}", positive=True)
SMALL_MISS = named("small_miss", r"\Delta_{\mathrm{small}}", positive=True)
LARGE_MISS = named("large_miss", r"\Delta_{\mathrm{large}}", positive=True)

# Fig. 4's parameters, with Θ* as the paper rounds it.
FIGURE_4: Point = {kappa: 0.2, gamma_up: 1, gamma_down: 1, Theta: 1.50055}
# Equal flip rates, as Sec. 4 assumes; the second device has γ̆ ≠ 1 and another angle.
SYMMETRIC: tuple[Point, ...] = (FIGURE_4, {kappa: 0.2, gamma_up: 2, gamma_down: 2, Theta: 1.3})
_STEP = {kappa: "0.2", tau: "0.015"}
_DROPPED = 5  # points left out of the slope, by Fig. 4's caption


def signed(error: float) -> str:
    """An angle error, for the evidence."""
    return f"δΘ = {error:+g}".replace("-", "−")


@cache
def coefficients(angle: float) -> dict[Any, float]:
    """The corrected law's coefficients at an angle."""
    return {symbol: value_of(f"angle_c{power}", theta=angle) for symbol, power in ((C1, 1), (C2, 2), (C4, 4))}


def _misinformed(ctx: Context, *values: Number) -> tuple[dict[Any, Any], Number]:
    *model, angle, error, wait = values
    system = TwoQubits(ctx, *model)
    probed = system.evolved(system.start, wait)
    phases = [ctx.arg(sum(system.amplitudes(system.measured(probed, angle, y)))) for y in (0, 1)]
    null, click = (system.corrected(system.measured(probed, angle + error, y), phases[y]) for y in (0, 1))
    return {PHASE_OF: lambda product: product[0, 0].arg()}, system.coherence(null + click)


@cache
def one_misinformed_step(digits: int) -> list[Sample]:
    """Two devices where nothing is small, each with a large angle error of either sign."""
    errors = ("0.4", "-0.4")
    points = [each | {Theta: "1.3", angle_error: error, tau: "0.21"} for each in QUBITS for error in errors]
    return [route_sample(_misinformed, point, digits) for point in points]


def second_clicks() -> list[Sample]:
    """Born's rule at Θ*, for both signs up to the largest error that Sec. 4 names."""
    return [
        Sample(
            at=signed(error),
            values={},
            reference=value_of("likelihood", y=1, theta=f"-theta_star-({error})", x="theta_star", K=1),
        )
        for error in (-0.2, -0.1, 0, 0.1, 0.2)
    ]


def _kick(ctx: Context, length: Number, angle: Number, data: Number, wait: Number) -> Number:
    return -2 * data * wait * false_pairs.pair_error(ctx, length, angle)


def _mean_square_kick(ctx: Context, angle: Number, data: Number, wait: Number) -> tuple[dict[Any, Any], Number]:
    mean_square = 4 * (data * wait) ** 2 * false_pairs.pair_moment(ctx, angle, 2)
    return {MEAN_W2: false_pairs.w_squared(ctx, angle, 0)}, mean_square


@cache
def pair_kicks(angle: str) -> list[Sample]:
    """The three shortest pairs, which are those of Eq. 56; longer ones are rare, and closer to the formula."""
    return [route_sample(_kick, {w: length, Theta: angle, **_STEP}, digits=15) for length in "123"]


@cache
def mean_square_kicks(angle: str) -> list[Sample]:
    """The mean over pairs of every length, as δΘ → 0."""
    return [route_sample(_mean_square_kick, {Theta: angle, **_STEP}, digits=15)]


@cache
def _rate(*point: tuple[Any, float]) -> tuple[float, float]:
    setup = setup_at(dict(point))
    result = rate(setup, rtol=1e-12)
    return result.rate, result.error * setup.rate_unit


def _difference(device: Point, size: float, weights: tuple[float, float, float]) -> Sample:
    """A weighted sum of the long-time rates at δΘ = −1/K, 0 and +1/K, for K = `size`."""
    rates = [_rate(*{**device, K: size, angle_error: sign / size}.items()) for sign in (-1, 0, 1)]
    return Sample(
        at=f"Θ = {device[Theta]:g}, K = {size:g}, δΘ = ±{1 / size:g}",
        values={**device, K: size, angle_error: 1 / size, **coefficients(device[Theta])},
        reference=sum(weight * value for weight, (value, _) in zip(weights, rates, strict=True)),
        error=sum(abs(weight) * error for weight, (_, error) in zip(weights, rates, strict=True)),
        small=1 / size,
    )


def even_parts(devices: tuple[Point, ...] = SYMMETRIC) -> list[list[Sample]]:
    """The rise of the rate, averaged over δΘ = ±1/K: so small an error that the neglected δΘ⁴ plays no part."""
    return [[_difference(device, size, weights=(0.5, -1, 0.5)) for size in (1e2, 1e3, 1e4)] for device in devices]


def opposite_signs(*sizes: float) -> list[Sample]:
    """The scaled rate at Table 1's bound for each K and either sign of δΘ, beside that at the other sign."""

    def sample(size: float, error: float) -> Sample:
        found, mirrored = (exact(K=size, angle_error=each) for each in (error, -error))
        return Sample(
            at=f"K = {size:g}, {signed(error)}",
            values={MIRRORED: mirrored.rate},
            reference=found.rate,
            error=found.rate_error + mirrored.rate_error,
        )

    return [sample(size, sign / size**0.5) for size in sizes for sign in (-1, 1)]


def figure_4(*sizes: float) -> list[Sample]:
    """The scaled rate by the paper's own method at K = 100, for both signs of each size of δΘ."""
    return [
        Sample(
            at=signed(error),
            values={**FIGURE_4, K: 100, angle_error: error},
            reference=fitted(_DROPPED, angle_error=error),
        )
        for size in sizes
        for error in (-size, size)
    ]


def growing_misses(law: Any) -> list[Sample]:
    """The law's relative distance from that rate at |δΘ| = 0.15 and 0.2, against its largest up to 0.05."""

    def miss(sample: Sample) -> float:
        _, _, distance, size = sample.compare(law)
        return float(distance / size)

    small = max(map(miss, figure_4(0.02, 0.05)))
    return [compared(sample.at, {SMALL_MISS: small, LARGE_MISS: miss(sample)}) for sample in figure_4(0.15, 0.2)]
