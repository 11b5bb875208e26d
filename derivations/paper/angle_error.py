"""Sections 3.1 and 4: the coherence with unknown errors (Eq. 50), and the angle-error law (Eqs. 63–65, Fig. 4)."""

from functools import partial

from sympy import Expr, I, Integer, Lt, Sum, cos, cot, csc, exp

from ...numeric.formulas.arithmetic import Floats
from ...numeric.routes.false_pairs import record_probability
from ...symbolic import before_time, false_pairs
from ...symbolic.angle_law import C2
from ...symbolic.notation import GAMMA_BREVE, H_THETA, modulus
from ...symbolic.symbols import K, Theta, angle_error, kappa, tau, w
from ..proving.names import F_MAP, START, SUM_OVER_Z
from ..statements.approximate import Gauged, Limit
from ..statements.claim import Claim, Correction, Identity
from ..statements.measured import Bound, Measured
from ..statements.quoted import Cases, Route, figure
from . import angle_samples as samples
from .angle_samples import LARGE_MISS, MEAN_W2, PHASE_OF, SMALL_MISS
from .common import Y
from .engines import LONG_TIME, exponent

UNIT = kappa**2 * GAMMA_BREVE / (2 * K**2)
RATE = r"\bar\Gamma^{\delta\Theta}"
KICK = r"\Delta\varphi_{\mathrm{pair}}"
LINEAR_COEFFICIENT = (
    2 * csc(Theta) ** 2 * ((1 + Theta**2 - 3 * Theta**2 * csc(Theta) ** 2) * cot(Theta) - 2 * Theta * cot(Theta) ** 2)
)

_EVEN_PART = r"[\bar\Gamma^{\delta\Theta}+\bar\Gamma^{-\delta\Theta}]/2-\bar\Gamma"
PRINTED_PAIRS = K / GAMMA_BREVE * angle_error**2 / 2 * Theta * (3 + cos(2 * Theta)) * csc(Theta) ** 4
_PRINTED_BRACE = H_THETA + PRINTED_PAIRS
_BELIEVED = SUM_OVER_Z * F_MAP(Theta, tau, Y) * START
_TRUE = SUM_OVER_Z * F_MAP(Theta + angle_error, tau, Y) * START

_BEST_ANGLE, _OTHER_ANGLE = "1.50055", "1.2"
_BY_MAPS = "products of the maps along the pair, as K → ∞"
_BY_PATHS = "a slope through the sum over all paths"
_TINY_ERRORS = "K ≫ γ̄ with γ↑ = γ↓ and KδΘ fixed"
_OUR_WINDOW = (
    "The text gives neither the figure's points nor its number of steps. We recompute them by its method, with the "
    "18 steps of Fig. 10, and the sizes of δΘ are our choice."
)


def _first_line() -> Expr:
    """Eq. 65's first line, with Eq. 62 at second order in δΘ."""
    pairs = 2 * kappa**2 * before_time.wait * angle_error**2 * false_pairs.w_squared_total_expansion()[2]
    return before_time.rate_from(before_time.variance()) + pairs


def _chance_of_two_pairs(sign: int, size: float) -> float:
    record = [1, 1, 0, 1, 1]
    return float(record_probability(Floats(128).context, record, theta=1.5, angle_error=sign * size))


def _power_of_two_pairs() -> Cases:
    """The power of δΘ in the chance of a record with two pairs, from either side of zero."""
    sides = {"for δΘ > 0": 1, "for δΘ < 0": -1}
    return {side: exponent(partial(_chance_of_two_pairs, sign)) for side, sign in sides.items()}


def _even_part(formula: Expr) -> Limit:
    return Limit(
        label=_EVEN_PART,
        printed=formula,
        approaches=samples.even_parts,
        against=LONG_TIME,
        regime=_TINY_ERRORS,
        small="1/K",
        order=1,
    )


CLAIMS = (
    Claim(
        id="misinformed-coherence",
        sources=("Eq. 50",),
        title="The coherence when the controller's maps are wrong",
        statement=Measured(
            label=r"\mathcal{C}^\delta",
            printed=modulus(Sum(exp(-I * PHASE_OF(_BELIEVED)) * _TRUE, (Y, 0, 1))),
            samples=samples.one_misinformed_step,
            against="the density matrices of both qubits, evolved, measured and corrected",
        ),
        reading="It is tested on one step, with the angle error that Sec. 3.1 takes as its example.",
    ),
    Claim(
        id="second-click",
        sources=("Sec. 4",),
        title="The chance of the correcting click, against one",
        repeats="short-pairs-dominate",
        stated_as="approximation",
        statement=Gauged(
            label=r"\wp^{\delta\Theta}(1)",
            printed=Integer(1),
            samples=samples.second_clicks,
            against="Born's rule",
            span="Θ = Θ* and |δΘ| ≤ 0.2",
        ),
    ),
    Claim(
        id="pair-phase",
        sources=("Eq. 63",),
        title="The phase error of a false pair, with slopes of one",
        stated_as="approximation",
        root="angle-law",
        statement=Gauged(
            label=KICK,
            printed=-2 * w * kappa * tau,
            samples=partial(samples.pair_kicks, _BEST_ANGLE),
            beyond=partial(samples.pair_kicks, _OTHER_ANGLE),
            against=_BY_MAPS,
            span="Θ = Θ* and w ≤ 3",
        ),
        reading="Only the last term of Eq. 63 is new; the rest is Eq. 38.",
        note="The paper says that it sets the slopes to one here. That matters most for adjacent clicks, which the "
        "controller reads as an excursion longer than one step.",
    ),
    Claim(
        id="pair-mean-square",
        sources=("Eq. 64",),
        title="The mean square error of a false pair, with slopes of one",
        stated_as="approximation",
        root="angle-law",
        statement=Gauged(
            label=r"\langle\Delta\varphi^2\rangle",
            printed=4 * kappa**2 * tau**2 * MEAN_W2,
            samples=partial(samples.mean_square_kicks, _BEST_ANGLE),
            beyond=partial(samples.mean_square_kicks, _OTHER_ANGLE),
            against=_BY_MAPS,
            span="Θ = Θ* and small δΘ",
        ),
        reading="Only the last term of Eq. 64 is new; the rest is Eq. 39. Both sides are taken per pair.",
        note="It carries the unit slopes of Eq. 63.",
    ),
    Claim(
        id="angle-prefactor",
        sources=("Eq. 65",),
        title="The prefactor of the angle-error law",
        stated_as="approximation",
        statement=Identity(label=RATE, printed=kappa**2 / (2 * K**2) * _PRINTED_BRACE, derived=_first_line),
        correction=Correction(
            replacement=Identity(label=RATE, printed=UNIT * _PRINTED_BRACE, derived=_first_line),
            consequence="The second line lacks the factor γ̆ that the first line and Eq. 48 have. Fig. 4 has γ̆ = 1, "
            "so it is not affected.",
            slip=True,
        ),
        reading="The second line is set against the first.",
    ),
    Claim(
        id="angle-law",
        sources=("Eq. 65",),
        title="The coefficient of δΘ² in the angle-error law",
        stated_as="approximation",
        statement=_even_part(UNIT * PRINTED_PAIRS),
        correction=Correction(
            replacement=_even_part(UNIT * C2 * K * angle_error**2 / GAMMA_BREVE),
            consequence="The printed coefficient is too low at both angles tested. The paper says that it sets the "
            "slopes to one in Eq. 63, so that a false pair of length w costs a phase of 2κτw. The maps give 2κτd, with "
            "d a little above w, and so c₂ = Θ⟨d²⟩ in place of Θ⟨w²⟩. This approximation does not improve as δΘ "
            "shrinks, nor as K grows. The form of the term, and so the bound in Table 1, stands.",
        ),
        reading="Eq. 65 is offered as the expansion to second order in δΘ, so its term in δΘ² is set against the even "
        "part of the rate. The prefactor is that of angle-prefactor. The test keeps to errors at which δΘ⁴, which "
        "the paper says it neglects, is negligible.",
    ),
    Claim(
        id="angle-linear-term",
        sources=("Eq. 65",),
        title="The rate at −δΘ against that at +δΘ",
        repeats="angle-law",
        stated_as="approximation",
        root="angle-law",
        statement=Gauged(
            label=RATE,
            printed=samples.MIRRORED,
            samples=partial(samples.opposite_signs, 1e2),
            beyond=partial(samples.opposite_signs, 1e4, 1e6),
            against=LONG_TIME,
            span="Table 1's bound on δΘ at K = 100",
        ),
        reading="Eq. 65 is even in δΘ; the paper does not discuss its sign. It says that it takes the Before-time as "
        "independent of the false clicks.",
        note="The angle error also changes how soon a true flip is seen, which adds c₁δΘ to the scaled rate. At the "
        "bound, this and the other odd terms fade as K grows.",
    ),
    Claim(
        id="two-pairs",
        sources=("Sec. 4",),
        title="Two false pairs are of fourth order in δΘ",
        statement=figure(
            label=r"\mathrm{power}",
            text="4",
            routes=[Route(by="the slope of a logarithmic plot of Born's rule", compute=_power_of_two_pairs)],
        ),
        note="The paper says that it neglects this order; angle-quartic-term shows when that matters.",
    ),
    Claim(
        id="figure-4-small",
        sources=("Fig. 4", "Sec. 4"),
        title="Eq. 65 against the sum over paths at small δΘ",
        stated_as="remark",
        statement=Gauged(
            label=r"H^{\delta\Theta}",
            printed=_PRINTED_BRACE,
            samples=partial(samples.figure_4, 0.02, 0.05),
            beyond=partial(samples.figure_4, 0.1, 0.2),
            against=_BY_PATHS,
            span="K = 100 and |δΘ| ≤ 0.05",
        ),
        reading=_OUR_WINDOW,
        note="The match is closer for positive δΘ, where the odd terms offset the low coefficient of δΘ².",
    ),
    Claim(
        id="figure-4-large",
        sources=("Fig. 4", "Sec. 4"),
        title="Eq. 65 departs from the sum over paths at large δΘ",
        stated_as="remark",
        statement=Bound(
            label="",
            printed=Lt(SMALL_MISS, LARGE_MISS),
            samples=partial(samples.growing_misses, _PRINTED_BRACE),
            against=_BY_PATHS,
        ),
        reading=f"{_OUR_WINDOW} Δ is the relative distance: the largest for |δΘ| ≤ 0.05, and that at 0.15 or 0.2.",
    ),
)
