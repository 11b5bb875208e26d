"""Section 7, first half, and Appendix B: readout error and dephasing in the maps (Eqs. 80–84, 87, B.1–B.4)."""

from functools import cache
from typing import Any

from sympy import Add, Expr, I, ImmutableMatrix, Rational, cos, exp, pi, sin, solve

from ...numeric.formulas.arithmetic import BALLS, Number
from ...numeric.routes import maps
from ...numeric.routes.tools import Context, Matrix, quadrature
from ...symbolic import false_pairs, measurement
from ...symbolic.notation import H_MAP, named_function
from ...symbolic.symbols import K, angle_error, chi, epsilon, k, kappa, tau, theta, x, y
from ..statements.approximate import Limit
from ..statements.claim import Claim, Correction, Identity, wording
from ..statements.measured import Measured
from ..statements.samples import Sample, by_route, route_sample
from .common import DECADES, OTHER_RATES, PRINTED_LIKELIHOOD, RATES

PROBE = named_function("g", "g", real=True)

_ON = ImmutableMatrix([[1, exp(-I * theta)], [exp(I * theta), 1]]) / 2
_OFF = ImmutableMatrix([[1, 0], [0, 1]]) - _ON
_EFFECTS = ImmutableMatrix([(1 - epsilon) * _ON + epsilon * _OFF, (1 - epsilon) * _OFF + epsilon * _ON])
_SWING = (-1) ** y * (1 - 2 * epsilon)
_SMEARED = (2 * PROBE(0) + _SWING * exp(-I * theta) * PROBE(-K) + _SWING * exp(I * theta) * PROBE(K)) / 4
_PRINTED_F = Rational(1, 4) * (
    2 * H_MAP(tau, kappa) + _SWING * Add(*(exp(-I * xi * theta) * H_MAP(tau, kappa + xi * K) for xi in (1, -1)))
)
_BY_HISTORIES = "a quadrature over the noise's histories"
_BY_LINDBLAD = "the solved Lindblad equation"
_DIGITS = 30  # far below the errors of the first-order formulas

# Both outcomes, both signs of the angle, unequal flip rates, and nothing small.
_MEASUREMENTS = (
    {theta: "1.3", tau: "0.3", y: "0", epsilon: "0.03", kappa: "0.9", K: "7", **RATES},
    {theta: "-0.6", tau: "0.4", y: "1", epsilon: "0.2", kappa: "2.1", K: "3", **OTHER_RATES},
)
_SHIFTS = ({tau: "0.3", kappa: "0.9", k: "2.5", **RATES}, {tau: "0.3", kappa: "0.9", k: "-2.5", **OTHER_RATES})


def _dephased(ctx: Context, rate: Number, wait: Number, outcome: Number, angle: Number, spectator: Number) -> Any:
    """Born's rule after the Lindblad equation, with the noise still at +1."""
    step = maps.measured_map(
        ctx, theta=angle, tau=wait, y=outcome, kappa=0, K=spectator, gamma_up=0, gamma_down=0, dephasing=rate
    )
    return {x: wait}, step[0, 0].real


@cache
def _as_dephasing_vanishes() -> list[list[Sample]]:
    """Both outcomes and both signs of the angle, away from the protocol's own angle."""

    def sample(rate: str, outcome: str, angle: str) -> Sample:
        point = {chi: rate, tau: "0.7", y: outcome, theta: angle, K: "3"}
        return route_sample(_dephased, point, digits=_DIGITS, small=float(rate))

    return [[sample(rate, outcome, angle) for rate in DECADES] for outcome in "01" for angle in ("1.3", "-1.3")]


@cache
def _as_both_vanish() -> list[list[Sample]]:
    """ε and χ fall together, with either one the larger part of the sum."""

    def sample(size: str, wait: str) -> Sample:
        point = {chi: size, tau: wait, epsilon: size}
        return route_sample(maps.effective_readout_error, point, digits=_DIGITS, small=float(size))

    return [[sample(size, wait) for size in DECADES] for wait in ("0.7", "5")]


def _integrated_map(ctx: Context, *values: Number) -> Matrix:
    """Eq. B.1, integrated as it stands."""
    angle, wait, outcome, error, data, spectator, *rates = values

    def weight(noise: Number) -> Number:
        return maps.likelihood(ctx, outcome, angle, noise, spectator, error) * ctx.expj(data * noise)

    return maps.history_average(ctx, weight, wait, *rates)


def _shifted_transform(ctx: Context, wait: Number, data: Number, wave: Number, *rates: Number) -> Matrix:
    """Eq. B.2, integrated as it stands."""
    return maps.history_average(ctx, lambda noise: ctx.expj((data - wave) * noise), wait, *rates)


def _gaussian(wave: Number) -> Number:
    return BALLS.exp(-((wave - 1) ** 2) / 2)


def _smeared_transform(ctx: Context, angle: Number, outcome: Number, error: Number, spectator: Number) -> Any:
    """∫ g(k)·(the likelihood's transform)(k) dk for a Gaussian g, done as ∫ likelihood(x)·ĝ(x) dx."""

    def integrand(noise: Number) -> list[Number]:
        return [maps.likelihood(ctx, outcome, angle, noise, spectator, error) * ctx.expj(noise) * ctx.npdf(noise)]

    reach = int(ctx.sqrt(2 * ctx.prec)) + 1  # where the Gaussian falls below the precision
    total = ctx.fsum(quadrature(ctx, integrand, n, n + 1)[0] for n in range(-reach, reach))
    return {PROBE: _gaussian}, 2 * ctx.pi * total


_SMEARING = by_route(_smeared_transform, *({theta: "1.3", y: outcome, epsilon: "0.03", K: "0.8"} for outcome in "01"))


def _transform(printed: Expr) -> Measured:
    label = r"\int g(k)\,\mathcal{F}[\wp^\epsilon](k)\,dk"
    return Measured(label=label, printed=printed, samples=_SMEARING, against="a quadrature")


def _wrong_click() -> Expr:
    """The chance of a click when the angle matches the spectator's phase."""
    return measurement.likelihood().subs({y: 1, theta: K * x})


def _equivalent_error() -> Expr:
    (error,) = solve(_wrong_click() - false_pairs.false_click(), epsilon)
    return error


CLAIMS = (
    Claim(
        id="effects",
        sources=("Eq. 80",),
        title="The effects with readout error",
        statement=Identity(
            label=r"(E_0^\epsilon;E_1^\epsilon)",
            printed=_EFFECTS.expand(),
            derived=lambda: ImmutableMatrix([measurement.effect(0), measurement.effect(1)]).expand(),
        ),
    ),
    Claim(
        id="likelihood-with-error",
        sources=("Eq. 81",),
        title="The likelihood with readout error",
        statement=Identity(
            label=r"\wp^\epsilon(y|\theta,x)",
            printed=PRINTED_LIKELIHOOD - (-1) ** y * epsilon * cos(theta - K * x),
            derived=measurement.likelihood,
        ),
    ),
    Claim(
        id="click-from-readout-error",
        sources=("Sec. 7",),
        title="A right guess still clicks, with chance ε",
        statement=Identity(label=r"\wp^\epsilon(1|Kx,x)", printed=epsilon, derived=_wrong_click),
    ),
    Claim(
        id="dephased-state",
        sources=("Eq. 82",),
        title="The dephased spectator, from a Lindblad equation",
        statement=Identity(
            label=r"\rho_{\mathrm{s}}",
            printed=ImmutableMatrix([[1, exp(-chi * tau - I * K * x)], [exp(-chi * tau + I * K * x), 1]]) / 2,
            derived=measurement.dephased_state,
        ),
    ),
    Claim(
        id="likelihood-with-dephasing",
        sources=("Eq. 83",),
        title="The likelihood with dephasing",
        statement=Limit(
            label=r"\wp^\chi",
            printed=PRINTED_LIKELIHOOD - (-1) ** y * chi * tau / 2 * cos(theta - K * x),
            approaches=_as_dephasing_vanishes,
            against=_BY_LINDBLAD,
            regime="χτ ≪ 1",
            small="χ",
            order=2,
        ),
        stated_as="approximation",
    ),
    Claim(
        id="dephasing-argument",
        sources=("Eq. 83",),
        title="What the likelihood with dephasing is conditioned on",
        statement=wording(
            "The left side is conditioned on the noise z.",
            conflict="The right side depends on the integrated noise x, as in Eq. 81, with which it is then compared.",
        ),
        correction=Correction(
            replacement=wording("The left side is conditioned on the integrated noise x."),
            consequence="The left side has z for the integrated noise x.",
            slip=True,
        ),
    ),
    Claim(
        id="errors-add",
        sources=("Sec. 7", "Sec. 8"),
        title="Dephasing adds χτ/2 to the readout error",
        statement=Limit(
            label=r"\epsilon_{\mathrm{eff}}",
            printed=epsilon + chi * tau / 2,
            approaches=_as_both_vanish,
            against=_BY_LINDBLAD,
            regime="ε ≪ 1 and χτ ≪ 1",
            small="ε = χ",
            order=1,
        ),
        stated_as="approximation",
        reading="To first order in the two imperfections together.",
    ),
    Claim(
        id="measured-map-with-error",
        sources=("Eq. 84", "Eq. B.4"),
        title="F with readout error",
        statement=Identity(label=r"\mathbf{F}^\epsilon", printed=_PRINTED_F, derived=measurement.measured_map_short),
    ),
    Claim(
        id="equivalent-errors",
        sources=("Eq. 87",),
        title="The readout error that clicks as often as an angle error",
        statement=Identity(label=r"\epsilon", printed=sin(angle_error / 2) ** 2, derived=_equivalent_error),
        reading="The two likelihoods are compared for a right guess and no flip, where the text puts a click at ε.",
    ),
    Claim(
        id="appendix-superscript",
        sources=("App. B", "Eq. 81", "Eq. B.1", "Eq. B.4"),
        title="The superscript ε in Appendix B",
        statement=wording(
            "The appendix repeats Eq. 81, and then writes the elements of F, without the superscript ε.",
            conflict="Without it the names are those of the perfect case. Eqs. 81 and 84 have it.",
        ),
        correction=Correction(
            replacement=wording("Both carry the superscript ε, as in Eqs. 81 and 84."),
            consequence="The likelihood and F lack their superscript ε. The appendix's words say which are meant.",
            slip=True,
            ambiguous=True,
        ),
    ),
    Claim(
        id="measured-map-with-error-integral",
        sources=("Eq. B.1", "Eq. B.4"),
        title="The integral that defines F gives the appendix's result",
        repeats="measured-map-with-error",
        statement=Measured(
            label=r"\int e^{i\kappa x}\wp^\epsilon(y|x)\wp(x,z'|z)\,dx",
            printed=_PRINTED_F,
            samples=by_route(_integrated_map, *_MEASUREMENTS),
            against=_BY_HISTORIES,
        ),
    ),
    Claim(
        id="shifted-transform",
        sources=("Eq. B.2",),
        title="The noise's transform at κ − k",
        statement=Measured(
            label=r"\int e^{i(\kappa-k)x}\wp(x,z'|z)\,dx",
            printed=H_MAP(tau, kappa - k),
            samples=by_route(_shifted_transform, *_SHIFTS),
            against=_BY_HISTORIES,
        ),
    ),
    Claim(
        id="likelihood-harmonics",
        sources=("Eq. B.3",),
        title="The weights of the likelihood's three harmonics",
        repeats="transform-normalisation",
        statement=Identity(
            label="(c_0;c_{-K};c_{+K})",
            printed=Rational(1, 4) * ImmutableMatrix([2, _SWING * exp(-I * theta), _SWING * exp(I * theta)]),
            derived=measurement.fourier_weights,
        ),
    ),
    Claim(
        id="transform-normalisation",
        sources=("Eq. B.3",),
        title="The normalisation of the likelihood's transform",
        statement=_transform(_SMEARED),
        correction=Correction(
            replacement=_transform(2 * pi * _SMEARED),
            consequence="It is right as a sum over three harmonics. As the integral that is written, each δ needs a 2π "
            "and the convolution a 1/2π. These cancel, so Eq. B.4 is right either way.",
            slip=True,
            ambiguous=True,
        ),
        reading="Each δ is written as Kronecker's, which would be right for a sum over the three harmonics. The "
        "appendix defines the transform and the convolution as integrals, so we take it as Dirac's, and integrate "
        "it against the Gaussian g(k) = exp(−(k − 1)²/2).",
    ),
)
