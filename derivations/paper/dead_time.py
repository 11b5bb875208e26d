"""Section 6.2: when to measure under a dead time (Eqs. 78, 79, Fig. 9), and what Secs. 3 and 8 say of it.

As in the paper, the spectator senses the noise throughout a dead time. Angles stand for K times a time.
"""

import math
from collections.abc import Iterable
from functools import cache, partial

import numpy as np
from sympy import Lt

from ...numeric import Rate, evaluate_array
from ...symbolic.notation import H_THETA, named
from ...symbolic.symbols import K, Theta, index
from ..statements.approximate import Gauged
from ..statements.claim import Claim, Correction, Definition, wording
from ..statements.measured import Bound, Measured
from ..statements.samples import Sample
from .common import words
from .engines import LONG_TIME, compared, exact, value_of

TAU_DD = named("tau_dd", r"\tau_{\mathrm{dd}}", positive=True)
NEXT_MINIMUM = named("Theta_next", r"\Theta^{(i+1)}", positive=True)
WAITING = named("H_wait", r"H_{\Theta^{(1)}}", real=True)
AT_ONCE = named("H_now", r"H_{K\tau_{\mathrm{dd}}}", real=True)
ON_TIME, DELAYED = named("H_on_time", r"H(\tau)", real=True), named("H_delayed", r"H(\tau')", real=True)

SENSITIVITY = 100  # K in Fig. 9
_GRID = 0.001  # the scan's step in Kτ′, and so its error
_BEST_WAIT = r"\tau'"
_SCAN = "a scan of H_Θ over all waits that the dead time allows"
_GUIDE = (
    "The wait with the least H_Θ, which the paper takes as its guide; the angle then matches the wait. The rule is "
    "for dead times beyond τ, and we follow it to the end of Fig. 9's range, 3π/K."
)


@cache
def minimum(number: int) -> float:
    """Θ⁽ⁱ⁾, a certified root."""
    return value_of("theta_minimum", index=number)


@cache
def threshold(number: int) -> float:
    """The threshold between Θ⁽ⁱ⁾ and the next minimum, a certified root."""
    return value_of("theta_threshold", index=number)


def height(angle: float) -> float:
    """H_Θ."""
    return value_of("H_theta", theta=angle)


def at_fixed_angle(wait: float, rtol: float = 1e-3) -> Rate:
    """The long-time rate behind the points of Fig. 9: Kτ′ = `wait`, with the angle left at Θ*."""
    return exact(rtol=rtol, wait=wait / SENSITIVITY)


def _interval_of(dead: float) -> int | None:
    """The condition of Eq. 78: the i for which Kτ_dd lies between threshold i and minimum i + 1, if there is one."""
    return next((i for i in range(3) if threshold(i) <= dead <= minimum(i + 1)), None)


@cache
def _scanned() -> list[Sample]:
    """Dead times from τ to 3π/K in steps of 0.05/K, and just either side of each place where Eq. 78 changes case."""
    waits = np.arange(1.5, 4 * math.pi - 0.5, _GRID)
    heights = evaluate_array("H_theta", theta=waits)
    edges = [threshold(i) for i in range(3)] + [minimum(i) for i in (1, 2)]
    deads = [*np.arange(1.55, 3 * math.pi, 0.05), *(edge + side for edge in edges for side in (-0.005, 0.005))]
    samples = []
    for dead in map(float, deads):
        allowed = waits >= dead - _GRID / 2
        best, i = float(waits[allowed][np.argmin(heights[allowed])]), _interval_of(dead)
        values = {K: SENSITIVITY, TAU_DD: dead / SENSITIVITY}
        values |= {} if i is None else {index: i, NEXT_MINIMUM: minimum(i + 1)}
        at = f"Kτ_dd = {dead:.3f}"
        samples.append(Sample(at=at, values=values, reference=best / SENSITIVITY, error=_GRID / SENSITIVITY))
    return samples


def _first_case(digits: int) -> list[Sample]:
    """The scanned dead times that meet the condition of Eq. 78."""
    return [sample for sample in _scanned() if index in sample.values]


def _second_case(digits: int) -> list[Sample]:
    """All the others."""
    return [sample for sample in _scanned() if index not in sample.values]


def _waiting_pays(*, deads: Iterable[float]) -> Bound:
    """H_Θ at the next minimum is below H_Θ at each of these values of Kτ_dd."""

    def samples() -> list[Sample]:
        later = height(minimum(1))
        return [compared(at=f"Kτ_dd = {dead:g}", values={WAITING: later, AT_ONCE: height(dead)}) for dead in deads]

    return Bound(label="", printed=Lt(WAITING, AT_ONCE), samples=cache(samples), against="H_Θ")


@cache
def _delays() -> list[Sample]:
    """Fig. 9's range in steps of 0.25, from just beyond Θ* to 3π."""
    ideal, samples = exact(), []
    for wait in [1.55 + n / 4 for n in range(32)] + [3 * math.pi]:
        found = at_fixed_angle(wait, rtol=1e-2)
        values = {ON_TIME: ideal.scaled_rate, DELAYED: found.scaled_rate}
        samples.append(compared(at=f"Kτ′ = {wait:.2f}", values=values, error=ideal.error + found.error))
    return samples


def _figure_samples(waits: Iterable[float]) -> list[Sample]:
    """The rate with the angle left at Θ*, as the reference for H_Θ at Θ = Kτ′."""
    rates = {wait: at_fixed_angle(wait) for wait in waits}
    return [
        Sample(at=f"Kτ′ = {wait:.2f}", values={Theta: wait}, reference=found.scaled_rate, error=found.error)
        for wait, found in rates.items()
    ]


def _chosen_waits() -> list[Sample]:
    """Nine waits from each minimum to its threshold: those of Fig. 9's range that Eq. 78 can choose."""
    return _figure_samples(float(wait) for i in range(3) for wait in np.linspace(minimum(i), threshold(i), 9))


def _minima() -> list[Sample]:
    """The three minima in Fig. 9's range."""
    return _figure_samples(minimum(i) for i in range(3))


CLAIMS = (
    Claim(
        id="dead-time-rule",
        sources=("Eq. 78", "Sec. 8"),
        title="Between a threshold and the next minimum, wait for that minimum",
        statement=Measured(label=_BEST_WAIT, printed=NEXT_MINIMUM / K, samples=_first_case, against=_SCAN),
        reading=_GUIDE,
        stated_as="approximation",
        note="For a spectator that senses throughout the dead time, no other wait has a lower H_Θ.",
    ),
    Claim(
        id="dead-time-rule-otherwise",
        sources=("Eq. 78",),
        title="Otherwise, measure as soon as the detector is ready",
        statement=Measured(label=_BEST_WAIT, printed=TAU_DD, samples=_second_case, against=_SCAN),
        reading=_GUIDE,
        stated_as="approximation",
    ),
    Claim(
        id="minima",
        sources=("Eq. 79",),
        title="The roots of the slope of H_Θ",
        statement=Definition(
            label=r"\partial_\Theta H_\Theta|_{\Theta^{(i)}}",
            printed=words("0"),
            code="numeric.formulas.optimum.theta_minimum",
        ),
    ),
    Claim(
        id="thresholds",
        sources=("Eq. 78", "Sec. 6.2"),
        title="The thresholds between them",
        statement=Definition(
            label=r"H_{\tilde\Theta^{(i)}}",
            printed=words(r"H_{\Theta^{(i+1)}}"),
            code="numeric.formulas.optimum.theta_threshold",
        ),
        reading="Of the angles with that value, the first above minimum i, as the paper's numbers show.",
    ),
    Claim(
        id="always-wait",
        sources=("Sec. 3",),
        title="When it pays to wait beyond the dead time",
        statement=_waiting_pays(deads=(2.0, 1.6)),  # below the threshold, whether the angle is matched or fixed
        correction=Correction(
            replacement=_waiting_pays(deads=[n / 100 for n in range(233, 469, 5)]),  # from there to the next minimum
            consequence="The preview in Sec. 3 leaves out a condition that Sec. 6.2, Eq. 78 and Sec. 8 all state: "
            "waiting pays only between a threshold and the next minimum. No result changes.",
            slip=True,
        ),
        reading="Sec. 3 says this from τ_dd = τ onwards. We take its later time as the next minimum, as Sec. 6.2 "
        "does; dead-time-rule-otherwise shows that no other does better than measuring at once. The replacement "
        "runs from the first threshold to that minimum.",
        stated_as="remark",
    ),
    Claim(
        id="figure-9-parameters",
        sources=("Sec. 6.2",),
        title="The parameters of the dead-time numerics",
        statement=wording(
            "κ = 0.2 and κ = 100", conflict="κ cannot have both values, and the caption of Fig. 9 has K = 100."
        ),
        correction=Correction(
            replacement=wording("κ = 0.2 and K = 100"), consequence="The second κ is K. No result changes.", slip=True
        ),
    ),
    Claim(
        id="delay-raises-rate",
        sources=("Sec. 6.2", "Fig. 9", "Sec. 8"),
        title="Waiting longer than τ raises the rate",
        statement=Bound(
            label="",
            printed=Lt(ON_TIME, DELAYED),
            samples=_delays,
            against="the long-time rate with the angle left at Θ*",
        ),
        stated_as="remark",
    ),
    Claim(
        id="figure-9-minima",
        sources=("Fig. 9",),
        title="H_Θ against the rate at the fixed angle Θ*, at the minima",
        repeats="figure-9",
        statement=Gauged(
            label=r"H(\tau')",
            printed=H_THETA,
            samples=_minima,
            against=LONG_TIME,
            span="the parameters of Fig. 9 and the three minima",
        ),
        stated_as="remark",
    ),
    Claim(
        id="figure-9",
        sources=("Fig. 9", "Sec. 6.2"),
        title="H_Θ, which the paper offers only as a guide, against the rate at the fixed angle Θ*",
        statement=Gauged(
            label=r"H(\tau')",
            printed=H_THETA,
            samples=_chosen_waits,
            against=LONG_TIME,
            span="the parameters of Fig. 9 and the waits that Eq. 78 can choose",
            beyond=partial(_figure_samples, waits=(2.6, 3, 4, 4.4, 6, 7, 7.5, 9)),  # the rest of the figure's range
        ),
        reading="The paper expects no perfect match, and uses H_Θ only to choose a wait, so we judge it at the waits "
        "that it chooses. The points given as beyond still lie inside the figure's range of waits. We charge "
        "nothing for them: H_Θ has poles there, so the figure must be cut off at a height that we do not know.",
        stated_as="remark",
        note="The guide is close at the minima, and little over half the rate at the first threshold. Near multiples "
        "of π it is many times too large, but Eq. 78 avoids those waits.",
    ),
)
