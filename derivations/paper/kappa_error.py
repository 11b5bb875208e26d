"""Section 5, second half: the rate when κ is off (Eqs. 70, 71, Fig. 5), and what Sec. 8 says of it."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cache, partial

from sympy import Expr, Lt

from ...numeric import Setup, rate
from ...numeric.baselines.free_decay import uncontrolled_rate
from ...symbolic import kappa_law, noise
from ...symbolic.kappa_law import IDEAL_RATE, UNCONTROLLED_RATE
from ...symbolic.notation import GAMMA_BAR, GAMMA_BREVE, H_THETA, named
from ...symbolic.symbols import K, Theta, gamma_down, gamma_up, kappa, kappa_error
from ..statements.approximate import Gauged, Limit
from ..statements.claim import Claim, Identity
from ..statements.measured import Bound
from ..statements.samples import Sample
from .engines import LONG_TIME, Point, as_K_grows, compared, exact, paper_setup, rate_sample, value_of

LINEAR = named("linear_part", r"|\bar\Gamma_{\mathrm{odd}}|", positive=True)
QUADRATIC = named("quadratic_part", r"\bar\Gamma_{\mathrm{even}}", positive=True)

RATE = r"\bar\Gamma^{\delta\kappa}"
PRINTED_LAW = IDEAL_RATE + 2 * kappa_error / kappa * IDEAL_RATE + kappa_error**2 / kappa**2 * UNCONTROLLED_RATE
PRINTED_UNCONTROLLED = kappa**2 * GAMMA_BREVE / (2 * GAMMA_BAR**2)
PRINTED_IDEAL = kappa**2 * GAMMA_BREVE / (2 * K**2) * H_THETA
_CLOSED_LAW = PRINTED_LAW.subs({IDEAL_RATE: PRINTED_IDEAL, UNCONTROLLED_RATE: PRINTED_UNCONTROLLED})
FIGURE_LAW = _CLOSED_LAW.subs({GAMMA_BAR: 1, GAMMA_BREVE: 1})  # at the flip rates of Fig. 5

_RTOL = 1e-9


def weak_coupling(**protocol: float) -> list[list[Sample]]:
    """κ falls tenfold with δκ = ±0.7κ. At K = 4 all three terms of the law count."""

    def sample(data: float, share: float) -> Sample:
        ideal = Setup(**{"kappa": data, "K": 4, "gamma_up": 1, "gamma_down": 1} | protocol)
        found = rate(replace(ideal, kappa_error=share * data), rtol=_RTOL)
        rates = {IDEAL_RATE: rate(ideal, rtol=_RTOL).rate, UNCONTROLLED_RATE: uncontrolled_rate(ideal)}
        return Sample(
            at=f"κ = {data}, δκ = {share}κ",
            values={kappa: data, kappa_error: share * data, **rates},
            reference=found.rate,
            error=found.error * ideal.rate_unit,
            small=data,
        )

    return [[sample(data, share) for data in (0.1, 0.03, 0.01)] for share in (0.7, -0.7)]


@cache
def _other_protocols() -> list[list[Sample]]:
    """Another angle, a wait that does not match the angle, and a reset time."""
    protocols = ({"theta": 1.3}, {"theta": 1.5, "wait": 0.4}, {"reset_time": 0.2})
    return [approach for protocol in protocols for approach in weak_coupling(**protocol)]


def _at_the_bound(size: float, error: float) -> Point:
    return {kappa_error: error / size}


def _growing_K() -> list[list[Sample]]:
    """K grows with K·δκ = ±0.7, which is a few times Table 1's bound."""
    return [approach for error in (0.7, -0.7) for approach in as_K_grows(partial(_at_the_bound, error=error))()]


def figure_point(error: float, size: float = 20) -> Point:
    """The parameters of Fig. 5."""
    return {kappa: 0.2, K: size, gamma_up: 1, gamma_down: 1, Theta: value_of("theta_star"), kappa_error: error}


@cache
def _figure_samples(errors: Iterable[float]) -> list[Sample]:
    """The long-time rate at the parameters of Fig. 5, for both signs of each δκ."""
    signed = sorted({sign * error for error in errors for sign in (1, -1)})
    return [replace(rate_sample(figure_point(error), rtol=1e-5), at=f"δκ = {error:g}") for error in signed]


def _without_error(*sizes: float) -> list[Sample]:
    """The parameters of Fig. 5 at δκ = 0, for each K."""
    return [replace(rate_sample(figure_point(0, size), rtol=1e-7), at=f"K = {size:g}") for size in sizes]


def _parts_at_the_bound() -> list[Sample]:
    """The parts of the added rate that are odd and even in δκ, at δκ/κ = γ̄/K, from the K of Fig. 5 upwards."""

    def sample(size: float) -> Sample:
        bound = paper_setup().values["kappa"] / size
        above, ideal, below = (exact(K=size, kappa_error=sign * bound) for sign in (1, 0, -1))
        odd = abs(above.scaled_rate - below.scaled_rate) / 2
        even = (above.scaled_rate + below.scaled_rate) / 2 - ideal.scaled_rate
        error = above.error + ideal.error + below.error  # the engine's own
        return compared(at=f"K = {size:g}", values={LINEAR: odd, QUADRATIC: even}, error=error)

    return [sample(size) for size in (20, 100, 1000)]


def _last_term() -> Expr:
    return kappa_law.rate().subs({IDEAL_RATE: 0, UNCONTROLLED_RATE: noise.uncontrolled_rate_weak()})


_law_for_small_kappa = partial(Limit, label=RATE, printed=PRINTED_LAW, against=LONG_TIME, small="κ", order=2)

CLAIMS = (
    Claim(
        id="kappa-law",
        sources=("Eq. 70",),
        title="The δκ law follows from Eqs. 66 to 69",
        repeats="kappa-limit",
        statement=Identity(label=RATE, printed=PRINTED_LAW, derived=kappa_law.rate),
        stated_as="approximation",
        note="This proves the algebra at second order in the phase. kappa-limit sets the law against the exact rate.",
    ),
    Claim(
        id="kappa-limit",
        sources=("Eq. 70",),
        title="The exact rate tends to the δκ law",
        statement=_law_for_small_kappa(approaches=cache(weak_coupling), regime="κ ≪ γ̄, at K = 4 and δκ = ±0.7κ"),
        stated_as="approximation",
        note="The law needs neither a large K nor a δκ that is small beside κ, if its two rates are the exact ones.",
    ),
    Claim(
        id="kappa-any-protocol",
        sources=("Sec. 8", "Eq. 70"),
        title="The δκ law does not depend on the protocol",
        statement=_law_for_small_kappa(
            approaches=_other_protocols, regime="κ ≪ γ̄, with another angle, another wait or a reset time"
        ),
        reading="The law keeps its form, with each protocol's own ideal rate and its best final correction.",
        stated_as="remark",
    ),
    Claim(
        id="kappa-last-term-leads",
        sources=("Sec. 5",),
        title="The quadratic term outweighs the linear one",
        statement=Bound(label="", printed=Lt(LINEAR, QUADRATIC), samples=_parts_at_the_bound, against=LONG_TIME),
        reading="We take Table 1's bound, δκ/κ = γ̄/K, as the relevant regime, and compare the parts of the added "
        "scaled rate that are odd and even in δκ.",
        stated_as="remark",
    ),
    Claim(
        id="kappa-bound",
        sources=("Eq. 71",),
        title="The term that sets the bound on δκ",
        statement=Identity(
            label=r"\delta\kappa^2\,\Gamma^{\mathrm{nc}}/\kappa^2",
            printed=kappa_error**2 / kappa**2 * PRINTED_UNCONTROLLED,
            derived=_last_term,
        ),
        note="This is the equality in Eq. 71. kappa-bound-scaling tests the bound that is drawn from it.",
    ),
    Claim(
        id="kappa-scaling",
        sources=("Eq. 70", "Eq. 71"),
        title="With δκ/κ of order γ̄/K, the rate still falls as 1/K²",
        repeats="kappa-bound-scaling",
        statement=Limit(
            label=RATE,
            printed=PRINTED_IDEAL + kappa_error**2 / kappa**2 * PRINTED_UNCONTROLLED,
            approaches=cache(_growing_K),
            against=LONG_TIME,
            regime="K ≫ γ̄ with K·δκ fixed, of either sign",
            small="1/K",
            order=1,
        ),
        reading="The two terms that Eq. 71 compares. The linear term is of higher order in this limit.",
        stated_as="approximation",
    ),
    Claim(
        id="figure-5",
        sources=("Fig. 5", "Sec. 5"),
        title="Eq. 70 against the rate at K = 20",
        statement=Gauged(
            label=RATE,
            printed=FIGURE_LAW,
            samples=partial(_figure_samples, errors=(0, 0.0025, 0.005, 0.01, 0.015, 0.02, 0.03, 0.04, 0.05)),
            against=LONG_TIME,
            span="the parameters of Fig. 5 and δκ from −0.05 to 0.05",
            beyond=partial(_figure_samples, errors=(0.15, 0.5)),
        ),
        reading="The text gives neither the figure's range nor its points. We go to five times Table 1's bound, and "
        "take the two rates in Eq. 70 from Eqs. 48 and 30, at γ↑ = γ↓ = 1.",
        stated_as="approximation",
    ),
    Claim(
        id="figure-5-offset",
        sources=("Fig. 5", "Sec. 5"),
        title="The offset at δκ = 0 that the paper puts down to its small K",
        repeats="figure-5",
        statement=Gauged(
            label=r"\bar\Gamma",
            printed=PRINTED_IDEAL,
            samples=partial(_without_error, 20),
            against=LONG_TIME,
            span="the parameters of Fig. 5 and δκ = 0",
            beyond=partial(_without_error, 100, 1000),
        ),
        stated_as="remark",
    ),
)
