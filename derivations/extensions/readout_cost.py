"""The cost of a readout error outside the range of the fit in Eq. 86."""

from functools import partial
from itertools import pairwise
from typing import Any

from sympy import Lt

from ...numeric import rate
from ...symbolic.notation import named
from ..paper.engines import LONG_TIME, compared, exact, paper_setup
from ..paper.readout_rate import RTOL, quotient
from ..paper.table import DOUBLING, doubling
from ..statements.claim import Claim
from ..statements.measured import Bound
from ..statements.quoted import Cases, Route, figure
from ..statements.samples import Sample

THRESHOLD = named("threshold_K", r"\epsilon_{K}", positive=True)
NEXT_THRESHOLD = named("threshold_100K", r"\epsilon_{100K}", positive=True)

_PER_ERROR = r"(\bar\Gamma^\epsilon/\bar\Gamma^0-1)/\epsilon"


def _per_error(error: float, standard_errors: int = 1, **options: Any) -> Cases:
    """What stands in the place of Eq. 86's coefficient, at the paper's parameters."""
    ratio, uncertainty = quotient(rate(paper_setup(readout_error=error), **options), exact(RTOL))
    return {"": ((ratio - 1) / error, standard_errors * uncertainty / error)}


def _thresholds() -> list[Sample]:
    """From the paper's K up to where the threshold has nearly stopped moving."""
    found = [doubling("readout_error", (size, 1, 1)) for size in (1e2, 1e4, 1e6)]
    return [
        compared(
            at=low.at,
            values={THRESHOLD: low.reference, NEXT_THRESHOLD: high.reference},
            error=low.error + high.error,
        )
        for low, high in pairwise(found)
    ]


CLAIMS = (
    Claim(
        id="readout-cost-below-fit",
        sources=("Eq. 86",),
        title="The cost per unit of readout error at ε = 0.001, K = 100",
        statement=figure(
            label=_PER_ERROR,
            text="132",
            routes=[
                Route(by=LONG_TIME, compute=partial(_per_error, error=1e-3)),
                Route(
                    by="the sum over all records of 20 steps",
                    compute=partial(_per_error, error=1e-3, method="paths", steps=20, drop=18),
                ),
            ],
        ),
        origin="extension",
        note="Below the range of the fit, the excess falls more slowly than ε.",
    ),
    Claim(
        id="readout-cost-above-fit",
        sources=("Eq. 86",),
        title="The cost per unit of readout error at ε = 0.1, K = 100",
        statement=figure(
            label=_PER_ERROR,
            text="96",
            routes=[
                Route(by=LONG_TIME, compute=partial(_per_error, error=0.1)),
                Route(
                    by="Monte Carlo",
                    compute=partial(
                        _per_error, error=0.1, standard_errors=4, method="monte-carlo", rtol=0.01, threads=1
                    ),
                ),
            ],
        ),
        origin="extension",
        note="Above the range of the fit, the excess grows faster than ε.",
    ),
    Claim(
        id="readout-bound-grows",
        sources=("Table 1", "Fig. 10"),
        title="A far more sensitive spectator tolerates somewhat more readout error",
        statement=Bound(label="", printed=Lt(THRESHOLD, NEXT_THRESHOLD), samples=_thresholds, against=DOUBLING),
        origin="extension",
        reading="For K/γ̄ from 10² to 10⁶, at equal flip rates.",
    ),
)
