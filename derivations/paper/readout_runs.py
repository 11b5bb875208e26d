"""Section 7, last part: single runs with an angle error and with a readout error (Fig. 11)."""

from sympy import Integer, Lt, sin

from ...symbolic.notation import named
from ...symbolic.symbols import angle_error
from ..statements.approximate import Gauged
from ..statements.claim import Claim
from ..statements.measured import Bound
from ..statements.samples import Sample
from .engines import compared
from .readout_rate import FIGURE_11_CASES, figure_11_run

LOST_ANGLE = named("lost_angle", r"(1-\mathcal{C})_{\delta\Theta}", positive=True)
LOST_READOUT = named("lost_readout", r"(1-\mathcal{C})_{\epsilon}", positive=True)
EXCESS = named("excess", r"\Delta_{\epsilon}", real=True)
PEAK_EXCESS = named("peak_excess", r"\Delta_{\epsilon,\,\mathrm{peak}}", real=True)
SHIFT_ANGLE = named("shift_angle", r"|\Delta\varphi|_{\delta\Theta}", positive=True)
SHIFT_READOUT = named("shift_readout", r"|\Delta\varphi|_{\epsilon}", positive=True)
FIRST_SHIFT = named("first_shift", r"|\Delta\varphi|_{\epsilon,\,\mathrm{first}}", positive=True)

_CLICK = 12  # nulls before the first click, in which the controllers settle
_QUIET = (0,) * 25
_ONE_CLICK = (*_QUIET[:_CLICK], 1, *_QUIET[_CLICK + 1 :])
_FALSE_PAIR = (*_QUIET[:_CLICK], 1, 1, *_QUIET[_CLICK + 2 :])
_BY_REPLAY = "the expected values along the record"
_OUR_RECORD = "The figure's records are not listed. Ours have 25 steps, with the first click at step 13."
_FAR = 10  # the factor that we ask of "far more" and of "nearly returns"
_SHIFT = "Δφ is the distance of the estimate from that of the perfect case without clicks."


def _after_a_false_pair(step: int, at: str) -> list[Sample]:
    """Both imperfect controllers at one step of the record with two adjacent false clicks."""
    quiet = figure_11_run("ideal", _QUIET)
    angle, readout = figure_11_run("δΘ", _FALSE_PAIR), figure_11_run("ε", _FALSE_PAIR)
    values = {
        LOST_ANGLE: angle.decoherence[step],
        LOST_READOUT: readout.decoherence[step],
        EXCESS: readout.decoherence[step] - quiet.decoherence[step],
        PEAK_EXCESS: readout.decoherence[_CLICK] - quiet.decoherence[_CLICK],
        SHIFT_ANGLE: abs(angle.estimate[step] - quiet.estimate[step]),
        SHIFT_READOUT: abs(readout.estimate[step] - quiet.estimate[step]),
        FIRST_SHIFT: abs(readout.estimate[_CLICK] - quiet.estimate[_CLICK]),
    }
    return [compared(at=at, values=values)]


def _at_the_first_click() -> list[Sample]:
    return _after_a_false_pair(step=_CLICK, at="the first false click")


def _at_the_end() -> list[Sample]:
    return _after_a_false_pair(step=-1, at="the end of the record")


def _reconverged() -> list[Sample]:
    """The final decoherence of each imperfect case after one true click, over that of the perfect case."""
    lost = {case: figure_11_run(case, _ONE_CLICK).decoherence[-1] for case in FIGURE_11_CASES}
    return [
        Sample(at=f"the end of the run with {case}", values={}, reference=lost[case] / lost["ideal"])
        for case in ("δΘ", "ε")
    ]


CLAIMS = (
    Claim(
        id="figure-11-errors",
        sources=("Fig. 11",),
        title="The chance of a false click at δΘ = 0.2 against ε = 0.01",
        statement=Gauged(
            label=r"\epsilon",
            printed=sin(angle_error / 2) ** 2,
            samples=lambda: [Sample(at="δΘ = 0.2", values={angle_error: 0.2}, reference=0.01)],
            against="the caption's ε",
            span="the figure's parameters",
        ),
        stated_as="approximation",
    ),
    Claim(
        id="figure-11-reconverge",
        sources=("Fig. 11",),
        title="The decoherences after a true click, against the perfect case's",
        statement=Gauged(
            label=r"(1-\mathcal{C})/(1-\mathcal{C})_{\mathrm{ideal}}",
            printed=Integer(1),
            samples=_reconverged,
            against=_BY_REPLAY,
            span="a record with one click",
        ),
        stated_as="remark",
        reading=_OUR_RECORD,
    ),
    Claim(
        id="figure-11-worse",
        sources=("Fig. 11",),
        title="A false pair costs far more under δΘ than under ε",
        statement=Bound(label="", printed=Lt(_FAR * LOST_READOUT, LOST_ANGLE), samples=_at_the_end, against=_BY_REPLAY),
        stated_as="remark",
        reading=f"We ask for a factor of {_FAR}. {_OUR_RECORD}",
    ),
    Claim(
        id="figure-11-first-click",
        sources=("Fig. 11",),
        title="The first false click moves the estimate less under ε",
        statement=Bound(
            label="", printed=Lt(SHIFT_READOUT, SHIFT_ANGLE), samples=_at_the_first_click, against=_BY_REPLAY
        ),
        stated_as="remark",
        reading=f"{_SHIFT} {_OUR_RECORD}",
    ),
    Claim(
        id="figure-11-recovers",
        sources=("Fig. 11",),
        title="Under ε the decoherence falls nearly to the perfect case's after the second click",
        statement=Bound(
            label="",
            printed=Lt(_FAR * EXCESS, PEAK_EXCESS),
            samples=_at_the_end,
            against=_BY_REPLAY,
        ),
        stated_as="remark",
        reading=f"Δ is the excess of 1 − C over the perfect case without clicks. It must fall {_FAR}-fold from its "
        f"peak, at the first click. {_OUR_RECORD}",
    ),
    Claim(
        id="figure-11-estimate",
        sources=("Fig. 11",),
        title="Under ε the estimate returns nearly to where it would have been",
        statement=Bound(
            label="", printed=Lt(_FAR * SHIFT_READOUT, FIRST_SHIFT), samples=_at_the_end, against=_BY_REPLAY
        ),
        stated_as="remark",
        reading=f"{_SHIFT} It must fall {_FAR}-fold from its value at the first click. {_OUR_RECORD}",
    ),
)
