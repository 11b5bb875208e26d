"""Section 7, second half: the rate with readout error (Eqs. 85, 86, Fig. 10)."""

import math
import statistics
from collections.abc import Callable, Iterable
from functools import cache, partial
from itertools import product

from sympy import Integer, Lt, exp

from ...numeric import Rate, Run, replay
from ...symbolic.notation import named
from ...symbolic.symbols import epsilon
from ..statements.approximate import Gauged
from ..statements.claim import Claim
from ..statements.measured import Bound
from ..statements.samples import Sample
from .engines import LONG_TIME, compared, exact, fitted, paper_setup

FIGURE_11_CASES: dict[str, dict[str, float]] = {"ideal": {}, "δΘ": {"angle_error": 0.2}, "ε": {"readout_error": 0.01}}

EXCESS_AT_100 = named("excess_100", r"(\bar\Gamma^\epsilon/\bar\Gamma^0-1)_{K=100}", positive=True)
SLOPE = named("slope_11_18", r"\bar\Gamma_{\mathrm{slope}}", positive=True)
WITH_READOUT = named("rate_readout", r"\bar\Gamma^\epsilon", positive=True)
WITH_ANGLE = named("rate_angle", r"\bar\Gamma^{\delta\Theta}", positive=True)

RTOL = 1e-6  # asked of the engine; each sample carries the error that the engine reports
DROPPED = 10  # of 18 steps, as the caption of Fig. 10 says
SENSITIVITIES = (60, 100, 200, 400)  # ours: the caption says only that K = 20 and 40 are too small
_INSET = (0.01, 0.02, 0.03, 0.04)  # the inset ends at 0.04; the lower end is ours
_SMALL = (1e-4, 1e-3, 0.005, *_INSET, 0.05)  # the text's ε < 0.05, down to where the cost is a few percent
_EXCESS = r"\bar\Gamma^\epsilon/\bar\Gamma^0-1"
_OUR_K = "The paper does not list its K; we take 60 to 400, above the two that it rules out."
_OUR_RANGE = "The paper does not give the lower end of its fit; we take ε = 0.01."

Point = tuple[float, float]  # ε and K


def quotient(top: Rate, bottom: Rate) -> tuple[float, float]:
    """The ratio of two scaled rates, and its error."""
    ratio = top.scaled_rate / bottom.scaled_rate
    return ratio, ratio * (top.error / top.scaled_rate + bottom.error / bottom.scaled_rate)


def cost(error: float, size: float) -> tuple[float, float]:
    """Γ^ε/Γ⁰ at K = `size`, and its error."""
    return quotient(exact(RTOL, readout_error=error, K=size), exact(RTOL, K=size))


@cache
def figure_11_run(case: str, record: tuple[int, ...]) -> Run:
    """One of the three controllers of Fig. 11 on a record."""
    return replay(paper_setup(**FIGURE_11_CASES[case]), record)


def _at(error: float, size: float) -> str:
    return f"ε = {error:g}, K = {size:g}"


def _ratio(error: float, size: float) -> Sample:
    ratio, uncertainty = cost(error, size)
    return Sample(at=_at(error, size), values={epsilon: error}, reference=ratio, error=uncertainty)


def _excess(error: float, size: float) -> Sample:
    ratio, uncertainty = cost(error, size)
    return Sample(at=_at(error, size), values={epsilon: error}, reference=ratio - 1, error=uncertainty)


def _excess_beside_100(error: float, size: float) -> Sample:
    (ratio, uncertainty), (usual, its_uncertainty) = cost(error, size), cost(error, size=100)
    values = {EXCESS_AT_100: usual - 1}
    return Sample(at=_at(error, size), values=values, reference=ratio - 1, error=uncertainty + its_uncertainty)


def _slope_beside_rate(error: float, size: float) -> Sample:
    slope, rate = fitted(DROPPED, readout_error=error, K=size), exact(RTOL, readout_error=error, K=size)
    return Sample(at=_at(error, size), values={SLOPE: slope}, reference=rate.scaled_rate, error=rate.error)


def _over(sample: Callable[[float, float], Sample], points: Iterable[Point]) -> Callable[[], list[Sample]]:
    """Samples of one kind, at each ε and K."""
    listed = list(points)
    return cache(lambda: [sample(error, size) for error, size in listed])


def _line(part: str) -> list[Sample]:
    """The slope or intercept of Eq. 85, fitted by the paper's method over the inset's range, at each K."""

    def fit(size: float) -> float:
        ratios = [fitted(DROPPED, readout_error=error, K=size) / fitted(DROPPED, K=size) for error in _INSET]
        line = statistics.linear_regression([math.log(error) for error in _INSET], [math.log(z - 1) for z in ratios])
        return float(getattr(line, part))

    # The sums over paths are good to 1e-9, and the two fits magnify that by less than 1e5.
    return [Sample(at=f"K = {size}", values={}, reference=fit(size), error=1e-4) for size in SENSITIVITIES]


def _equally_many_false_clicks() -> list[Sample]:
    """The two errors of Fig. 11, with either sign of δΘ."""
    readout = exact(RTOL, readout_error=0.01)
    angles = {error: exact(1e-3, angle_error=error) for error in (0.2, -0.2)}
    return [
        compared(
            at=f"δΘ = {error} and ε = 0.01",
            values={WITH_READOUT: readout.scaled_rate, WITH_ANGLE: angle.scaled_rate},
            error=readout.error + angle.error,
        )
        for error, angle in angles.items()
    ]


_FIT = "a line fitted to rates that are found by the paper's method"
_FIT_SPAN = "ε from 0.01 to 0.04 and K from 60 to 400"

CLAIMS = (
    Claim(
        id="figure-10-window",
        sources=("Fig. 10",),
        title="The slope through the last 8 of 18 steps against the rate",
        statement=Gauged(
            label=r"\bar\Gamma^\epsilon",
            printed=SLOPE,
            samples=_over(_slope_beside_rate, product(_SMALL, SENSITIVITIES)),
            against=LONG_TIME,
            span="ε up to 0.05 and K from 60 to 400",
            beyond=_over(_slope_beside_rate, [(0.1, 100), (0.1, 400)]),
        ),
        stated_as="approximation",
        reading=f"The caption does not give the figure's whole range of ε; we take that of the fit. {_OUR_K}",
        note="A larger ε or K needs a longer window.",
    ),
    Claim(
        id="readout-power",
        sources=("Eq. 85",),
        title="The fitted power of ε",
        statement=Gauged(label="a", printed=Integer(1), samples=partial(_line, "slope"), against=_FIT, span=_FIT_SPAN),
        stated_as="fit",
        reading=f"{_OUR_RANGE} {_OUR_K}",
    ),
    Claim(
        id="readout-offset",
        sources=("Eq. 85",),
        title="The fitted offset",
        statement=Gauged(
            label="b", printed=Integer(4), samples=partial(_line, "intercept"), against=_FIT, span=_FIT_SPAN
        ),
        stated_as="fit",
        reading=f"The logarithm is natural, as Eq. 86 shows. {_OUR_RANGE} {_OUR_K}",
    ),
    Claim(
        id="readout-line",
        sources=("Eq. 85", "Fig. 10"),
        title="The fitted line for the excess over the perfect rate",
        repeats="readout-law",
        statement=Gauged(
            label=_EXCESS,
            printed=exp(4) * epsilon,
            samples=_over(_excess, product(_INSET, SENSITIVITIES)),
            against=LONG_TIME,
            span=_FIT_SPAN,
            beyond=_over(_excess, [(0.005, 100), (1e-3, 100), (1e-4, 100), (0.1, 100), (0.02, 1e4)]),
        ),
        stated_as="fit",
        reading=f"{_OUR_RANGE} {_OUR_K}",
        note="The line is fitted to this range. At smaller ε the excess is small, but lies well above it.",
    ),
    Claim(
        id="e-to-the-four",
        sources=("Eq. 86",),
        title="50 in place of e⁴",
        statement=Gauged(
            label="e^4",
            printed=Integer(50),
            samples=lambda: [Sample(at="b = 4", values={}, reference=math.exp(4))],
            against="direct evaluation",
            span="b = 4",
        ),
        stated_as="approximation",
    ),
    Claim(
        id="readout-law",
        sources=("Eq. 86", "Fig. 10"),
        title="The fitted law for the rate with a small readout error",
        statement=Gauged(
            label=r"\bar\Gamma^\epsilon/\bar\Gamma^0",
            printed=1 + 50 * epsilon,
            samples=_over(_ratio, product(_SMALL, SENSITIVITIES)),
            against=LONG_TIME,
            span="ε from 0.0001 to 0.05 and K from 60 to 400",
            beyond=_over(_ratio, [(0.1, 100), (0.02, 1e4)]),
        ),
        stated_as="fit",
        reading=_OUR_K,
    ),
    Claim(
        id="readout-independent-of-K",
        sources=("Fig. 10", "Sec. 7"),
        title="Taking the cost of a readout error as independent of K",
        statement=Gauged(
            label=_EXCESS,
            printed=EXCESS_AT_100,
            samples=_over(_excess_beside_100, product((*_INSET, 0.05), (60, 200, 400))),
            against=LONG_TIME,
            span="ε from 0.01 to 0.05 and K from 60 to 400",
            beyond=_over(_excess_beside_100, [(1e-3, 400), (0.02, 1e4)]),
        ),
        stated_as="approximation",
        reading=f"Each K is compared with K = 100. {_OUR_RANGE} {_OUR_K}",
        note="The dependence on K is stronger at a smaller ε, and over a wider range of K.",
    ),
    Claim(
        id="unknown-error-costs-more",
        sources=("Sec. 7",),
        title="With equally many false clicks, an angle error costs more than a readout error",
        statement=Bound(
            label="", printed=Lt(WITH_READOUT, WITH_ANGLE), samples=_equally_many_false_clicks, against=LONG_TIME
        ),
        stated_as="remark",
        reading="At the parameters of Fig. 11, in units of κ²γ̆/2K².",
    ),
)
