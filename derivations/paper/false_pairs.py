"""Section 4, first half: false pairs under an angle error (Eqs. 51–62)."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache

from sympy import Expr, Integer, Symbol, cos, csc, sin

from ...numeric.evaluation import evaluate, evaluate_formula
from ...numeric.formulas.arithmetic import Floats, Number
from ...numeric.routes import false_pairs as records
from ...numeric.routes import maps
from ...numeric.routes.tools import Context
from ...symbolic import false_pairs, measurement
from ...symbolic.notation import named
from ...symbolic.symbols import K, Theta, angle_error, epsilon, s, steps, theta, w, x, y
from ..statements.approximate import Gauged, Limit
from ..statements.claim import Claim, Correction, Definition, Identity
from ..statements.quoted import Cases, Route, figure
from ..statements.samples import Sample, route_sample
from .common import DECADES, printed_likelihood, words

PAIR = named("p_w", r"\wp(Y_w)", positive=True)
ANY_PAIR = named("p_pair", r"\wp(\mathrm{pair})", positive=True)
SIGN_AFTER = named("s_after", "s_n", real=True)
SIGN_BEFORE = named("s_before", "s_{n-1}", real=True)

_HALF = Theta + angle_error / 2
_FALSE_CLICK = sin(angle_error / 2) ** 2
_PAIR = _FALSE_CLICK * cos(_HALF) ** (2 * (w - 1)) * sin(_HALF) ** 2
_MEAN_SQUARE = (3 + cos(2 * Theta + angle_error)) * csc(_HALF) ** 4 / 2
_TOTAL = steps * _FALSE_CLICK * _MEAN_SQUARE
_ANGLE, _NOISE = s * (Theta + angle_error), s * Theta / K
_EXAMPLE = {"theta": "theta_star", "angle_error": "0.2"}
_SHORTEST_LONG_PAIR = "at w = 3, and less at larger w"
_DIGITS = 20  # of the certified values, and so the relative error of each route below


def _likelihood_with(sign: Symbol) -> Identity:
    """Eq. 52 with the given sign in it, against Born's rule at the angle of Eq. 51."""
    return Identity(
        label=r"\wp^{\delta\Theta}(y_n|\theta_n,x_n)",
        printed=y + (-1) ** y * cos((sign * (Theta + angle_error) - K * x) / 2) ** 2,
        derived=lambda: measurement.likelihood().subs({epsilon: 0, theta: SIGN_BEFORE * (Theta + angle_error)}),
        where=lambda: {SIGN_BEFORE: s, SIGN_AFTER: (1 - 2 * y) * s},
    )


def _along_a_pair() -> Expr:
    """The three factors of Eq. 58, from Eq. 7 with Eqs. 59 and 60 put in."""
    false = printed_likelihood(outcome=1, angle=_ANGLE, noise=_NOISE)
    null = printed_likelihood(outcome=0, angle=-_ANGLE, noise=_NOISE)
    correcting = printed_likelihood(outcome=1, angle=-_ANGLE, noise=_NOISE)
    return false * null ** (w - 1) * correcting


def _exactly_two_clicks(ctx: Context, error: Number, count: Number, angle: Number) -> Number:
    """Follow the chances of no, one and two clicks so far, step by step."""
    false, back = (maps.likelihood(ctx, y=1, theta=sign * (angle + error), x=angle, K=1) for sign in (1, -1))
    step = ctx.matrix([[1 - false, 0, 0], [false, 1 - back, 0], [0, back, 1 - false]])
    return (step ** int(count))[2, 0]


@cache
def _as_pairs_get_rare() -> list[list[Sample]]:
    """Both signs of δΘ, at Θ near Θ* and far from it, in a window that grows but seldom holds two pairs."""

    def sample(size: str, sign: str, angle: str) -> Sample:
        point = {angle_error: sign + size, steps: str(1 / Fraction(size)), Theta: angle}
        return route_sample(_exactly_two_clicks, point, digits=_DIGITS, small=float(size))

    return [[sample(size, sign, angle) for size in DECADES] for sign in ("", "-") for angle in ("1.5", "1.1")]


def _recorded_chance(record: list[int], error: str) -> Number:
    """The chance of a record at Θ*, by Born's rule at each step."""
    ctx = Floats(128).context
    best = ctx.mpf(evaluate("theta_star", 2 * _DIGITS).number)
    return records.record_probability(ctx, record, theta=best, angle_error=ctx.mpf(error))


def _corrected_at_once(*errors: str) -> Callable[[], list[Sample]]:
    """The share of pairs with w = 1, at each of these angle errors."""

    def sample(error: str) -> Sample:
        share = _recorded_chance([1, 1], error) / _recorded_chance([1], error)
        return Sample(at=f"δΘ = {error}", values={}, reference=share)

    return cache(lambda: [sample(error) for error in errors])


def _pair_of_length(length: int) -> Number:
    return evaluate_formula("pair_probability", _DIGITS, _EXAMPLE | {"w": length}).number


def _case(value: Number, name: str = "") -> Cases:
    return {name: (float(value), 1e-15 * float(value))}  # rounded to a double


def _likeliest_long_pair() -> Cases:
    return _case(_pair_of_length(3), name=_SHORTEST_LONG_PAIR)


def _long_pair_by_record() -> Cases:
    return _case(_recorded_chance([1, 0, 0, 1], _EXAMPLE["angle_error"]), name=_SHORTEST_LONG_PAIR)


def _other_readings(at_best_angle: Number, at_right_angle: Number) -> Cases:
    """Two ways from the chance of w = 3 to the printed figure: Eq. 57 in place of Eq. 58, or π/2 in place of Θ*."""
    given_a_pair = at_best_angle / _recorded_chance([1], _EXAMPLE["angle_error"])
    return {**_case(given_a_pair, name="given a pair, at Θ*"), **_case(at_right_angle, name="outright, at Θ = π/2")}


def _other_readings_by_formula() -> Cases:
    right_angle = evaluate_formula("pair_probability", _DIGITS, _EXAMPLE | {"theta": "pi/2", "w": 3}).number
    return _other_readings(_pair_of_length(3), right_angle)


def _other_readings_by_record() -> Cases:
    ctx, record, error = Floats(128).context, [1, 0, 0, 1], _EXAMPLE["angle_error"]
    right_angle = records.record_probability(ctx, record, theta=ctx.pi / 2, angle_error=ctx.mpf(error))
    return _other_readings(_recorded_chance(record, error), right_angle)


CLAIMS = (
    Claim(
        id="true-angle",
        sources=("Eq. 51",),
        title="The angle that is really measured",
        statement=Definition(
            label=r"\theta_{n+1}",
            printed=words(r"s_n(\Theta+\delta\Theta)"),
            code="numeric.routes.false_pairs.record_probability",
        ),
    ),
    Claim(
        id="likelihood-with-angle-error",
        sources=("Eq. 52",),
        title="The index of the sign in the likelihood with an angle error",
        statement=_likelihood_with(SIGN_AFTER),
        correction=Correction(
            replacement=_likelihood_with(SIGN_BEFORE),
            consequence="By Eq. 51, a measurement uses the sign that was chosen after the one before it. "
            "Eqs. 53–55 use that sign, so nothing changes.",
            slip=True,
        ),
        reading="The sign switches at a click and stays at a null, as the text says.",
    ),
    Claim(
        id="false-click",
        sources=("Eq. 53",),
        title="The chance of a false click",
        statement=Identity(label=r"\wp^{\delta\Theta}(1)", printed=_FALSE_CLICK, derived=false_pairs.false_click),
    ),
    Claim(
        id="null-after-false-click",
        sources=("Eq. 54",),
        title="A null after a false click",
        statement=Identity(
            label=r"\wp^{\delta\Theta}(0)",
            printed=cos(s * _HALF) ** 2,
            derived=lambda: 1 - false_pairs.correcting_click(),
        ),
        reading="Here s stands for the value of the noise.",
    ),
    Claim(
        id="correcting-click",
        sources=("Eq. 55",),
        title="The click that corrects it",
        statement=Identity(
            label=r"\wp^{\delta\Theta}(1)", printed=sin(s * _HALF) ** 2, derived=false_pairs.correcting_click
        ),
        reading="Here s stands for the value of the noise.",
    ),
    Claim(
        id="short-pairs-dominate",
        sources=("Sec. 4",),
        title="The share of false pairs that last one step, against one",
        statement=Gauged(
            label=r"\wp(w=1|\mathrm{pair})",
            printed=Integer(1),
            samples=_corrected_at_once("-0.2", "-0.1", "-0.01", "0.01", "0.1", "0.14", "0.2"),
            against="Born's rule along the record",
            span="|δΘ| up to 0.2 at Θ*",
            beyond=_corrected_at_once("-0.5", "0.5"),
        ),
        stated_as="approximation",
        reading="The text asks for |δΘ| ≪ Θ*. We go up to the size of its example, with both signs.",
    ),
    Claim(
        id="pair-records",
        sources=("Eq. 56",),
        title="Records with one false pair",
        statement=Definition(
            label="Y_w", printed=words(r"\{1,0^{w-1},1,0,\ldots\}"), code="numeric.routes.false_pairs.pair_probability"
        ),
    ),
    Claim(
        id="pair-length",
        sources=("Eq. 57",),
        title="The distribution of a pair's length",
        statement=Identity(
            label=r"\wp(w|\mathrm{pair})",
            printed=steps * PAIR / ANY_PAIR,
            derived=false_pairs.gap_distribution,
            where=lambda: {PAIR: _PAIR, ANY_PAIR: steps * _FALSE_CLICK},
        ),
        reading="With Eqs. 58 and 61 put in, and N₂ places for the pair, as the text takes.",
    ),
    Claim(
        id="pair-probability",
        sources=("Eq. 58",),
        title="The chance of a pair of length w",
        statement=Identity(label=r"\wp(Y_w)", printed=_PAIR, derived=false_pairs.pair_probability),
        stated_as="approximation",
        reading="The nulls outside the pair count as certain, as the text says. Given that, the formula is exact.",
    ),
    Claim(
        id="pair-angles",
        sources=("Eq. 59", "Eq. 60"),
        title="The angles and noises along a pair",
        statement=Identity(label=r"\wp(Y_w)", printed=_along_a_pair(), derived=false_pairs.pair_probability),
        reading="They are put into Eq. 7; s stands for the value of the noise.",
    ),
    Claim(
        id="long-pairs",
        sources=("Sec. 4",),
        title="The chance of a pair longer than two steps at δΘ = 0.2",
        statement=figure(label=r"\wp(Y_{w>2})", text="1e-6", routes=[Route(by="Eq. 58", compute=_likeliest_long_pair)]),
        correction=Correction(
            replacement=figure(
                label=r"\wp(Y_3)",
                text="7.8e-9",
                routes=[
                    Route(by="Eq. 58", compute=_likeliest_long_pair),
                    Route(by="Born's rule along the record", compute=_long_pair_by_record),
                ],
            ),
            consequence="At Θ*, Eq. 58 makes long pairs rarer than the 10⁻⁶ printed, which only helps the argument. "
            "That figure is right at Θ = π/2, or given that a pair occurs.",
            slip=True,
        ),
        stated_as="remark",
        reading="The sentence names no angle. We take Θ*, which Sec. 4 has chosen earlier.",
    ),
    Claim(
        id="long-pairs-readings",
        sources=("Sec. 4",),
        title="The chance of a long pair, given that a pair occurs or at a right angle",
        repeats="long-pairs",
        statement=figure(
            label=r"\wp(w=3)",
            text="1e-6",
            routes=[
                Route(by="Eqs. 57 and 58", compute=_other_readings_by_formula),
                Route(by="Born's rule along the record", compute=_other_readings_by_record),
            ],
        ),
        origin="extension",
        root="long-pairs",
        note="Either gives the printed figure, and we cannot tell where it came from.",
    ),
    Claim(
        id="any-pair",
        sources=("Eq. 61",),
        title="The chance of one false pair",
        statement=Limit(
            label=r"\wp(\mathrm{pair})",
            printed=steps * _FALSE_CLICK,
            approaches=_as_pairs_get_rare,
            against="the sum over all records with two clicks",
            regime="1 ≪ N₂ ≪ 1/δΘ²",
            small="|δΘ|",
            order=1,
        ),
        stated_as="approximation",
        reading="The window is long, yet seldom holds a second pair. We take N₂ = 1/|δΘ|.",
    ),
    Claim(
        id="w-squared",
        sources=("Eq. 62",),
        title="The mean of w², given one false pair",
        statement=Identity(label=r"\langle w^2\rangle", printed=_TOTAL, derived=false_pairs.w_squared),
        correction=Correction(
            replacement=Identity(label=r"\langle w^2\rangle", printed=_MEAN_SQUARE, derived=false_pairs.w_squared),
            consequence="The printed form keeps the factor N₂ sin²(δΘ/2), the expected number of false pairs, which "
            "Eq. 57 divides out. Eq. 65 needs just that product, so the rate is unharmed.",
            slip=True,
        ),
        reading="The mean is over Eq. 57, from which the text says that it is calculated.",
    ),
    Claim(
        id="w-squared-total",
        sources=("Eq. 62",),
        title="Eq. 62, as Eq. 65 uses it",
        repeats="w-squared",
        statement=Identity(label=r"\Sigma w^2", printed=_TOTAL, derived=false_pairs.w_squared_total),
        origin="extension",
        root="w-squared",
        note="It is exactly the total of w² over the pairs expected in N₂ steps.",
    ),
)
