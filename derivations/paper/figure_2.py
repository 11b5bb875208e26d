"""Figure 2, and what Section 2.5 says of it: the shape of the density, and why the best angle is below π/2."""

import math
from collections.abc import Callable
from functools import cache, partial
from typing import Any

from sympy import Expr, Integer, Lt, pi

from ...numeric.evaluation import evaluate_array
from ...numeric.formulas.arithmetic import Floats, Number
from ...numeric.routes import before_time as numerical
from ...numeric.routes.tools import Context, Matrix
from ...symbolic import before_time
from ...symbolic.notation import H_THETA, named
from ...symbolic.symbols import K, Theta, m
from ..statements.approximate import Gauged, Limit
from ..statements.claim import Claim, Correction, Identity, wording
from ..statements.measured import Bound, Measured
from ..statements.samples import Sample
from .common import DECADES
from .engines import compared, value_of

BEFORE, AFTER = (named(f"slope_{side}", rf"\wp'(2\tau^{{{side}}})", real=True) for side in "-+")

_FIGURE_K = 100
_BITS = 120
_ROUNDING = 1e-15  # the quadrature is far better than the double that holds its result


def angles_with_a_tail() -> dict[str, float]:
    """Fig. 2's angles below π/2, at which a flip can wait for more than two steps."""
    return {"Θ = Θ*": value_of("theta_star"), "Θ = 1.43": 1.43}


def _peaks(digits: int) -> list[Sample]:
    """Fig. 2's three angles, on a grid that spans its three intervals. The error is the grid's step."""
    step, samples = 5e-5, []
    times = [n * step for n in range(1000)]
    for at, angle in {"Θ = π/2": math.pi / 2, **angles_with_a_tail()}.items():
        density = evaluate_array("before_time_density", t=times, theta=angle, K=_FIGURE_K)
        peak = times[int(density.argmax())]
        samples.append(Sample(at=at, values={Theta: angle, K: _FIGURE_K}, reference=peak, error=step))
    return samples


def _kinks() -> list[Sample]:
    """The slopes on either side of 2τ, at the angles whose kinks the inset shows."""
    step, samples = 1e-6, []
    for at, angle in angles_with_a_tail().items():
        times = [2 * angle - step, 2 * angle, 2 * angle + step]
        left, centre, right = evaluate_array("before_time_density", t=times, theta=angle, K=1)
        slopes = {BEFORE: (centre - left) / step, AFTER: (right - centre) / step}
        # Each difference is off by half a step times the curvature, which is below 2.
        samples.append(compared(at=at, values=slopes, error=2 * step))
    return samples


def _early_moments(ctx: Context, angle: Number, intervals: int) -> Matrix:
    """Moments 0, 1 and 2 over the first few intervals, with K = 1."""
    parts = [numerical.interval_moments(ctx, m=n, theta=angle, K=1) for n in range(intervals)]
    return sum(parts[1:], parts[0])


def _chance(moments: Matrix) -> Number:
    return moments[0]


def _scaled_rate(moments: Matrix) -> Number:
    """Four times the variance of the density that is left, once normalised."""
    return 4 * (moments[2] / moments[0] - (moments[1] / moments[0]) ** 2)


def _truncated(quantity: Callable[[Matrix], Number], *, label: str, printed: Expr, intervals: int) -> Gauged:
    """A quantity from the first few intervals, at Fig. 2's angles; at π/2 nothing is cut off."""

    def sample(at: str, angle: float) -> Sample:
        ctx = Floats(_BITS).context
        reference = float(quantity(_early_moments(ctx, ctx.mpf(angle), intervals)))
        return Sample(at=at, values={Theta: angle}, reference=reference, error=_ROUNDING)

    samples = cache(lambda: [sample(at, angle) for at, angle in angles_with_a_tail().items()])
    against, span = "a quadrature of Born's rule along the record", "the two angles of Fig. 2 below π/2"
    return Gauged(label=label, printed=printed, samples=samples, against=against, span=span)


@cache
def _variance_changes(distance: float) -> dict[str, Number]:
    """At Θ = π/2 − distance: how much the first two intervals' part of the variance has fallen, and the rest risen."""
    ctx = Floats(_BITS).context
    angle = ctx.pi / 2 - distance
    _, mean, square = numerical.moments(ctx, angle)
    chance, first, second = _early_moments(ctx, angle, intervals=2)
    early = second - 2 * mean * first + mean**2 * chance
    return {"fall": numerical.variance(ctx, ctx.pi / 2, K=1) - early, "rise": square - mean**2 - early}


def _powers(change: str) -> list[list[Sample]]:
    """The local power of π/2 − Θ that a change follows, as Θ → π/2; negative if the change has the other sign."""

    def sample(distance: float) -> Sample:
        near, far = _variance_changes(distance)[change], _variance_changes(2 * distance)[change]
        power = math.copysign(math.log2(far / near), near)
        return Sample(at=f"Θ = π/2 − {distance:g}", values={}, reference=power, error=_ROUNDING, small=distance)

    return [[sample(float(distance)) for distance in DECADES]]


def _power_law(*, power: int, change: str) -> Limit:
    return Limit(
        label=r"\mathrm{power\ of}\ (\pi/2-\Theta)",
        printed=Integer(power),
        approaches=partial(_powers, change),
        against="the logarithmic slope of that part of the variance, by quadrature",
        regime="Θ just below π/2",
        small="π/2 − Θ",
        order=1,
    )


def _late_density_at_right_angle() -> Any:
    return before_time.later_interval().subs(m, m + 1).subs(Theta, pi / 2)


CLAIMS = (
    Claim(
        id="figure-2-colours",
        sources=("Fig. 2", "Sec. 2.5"),
        title="The colours of the curves in Fig. 2",
        statement=wording(
            "In the text, Θ = 1.43 is blue and Θ = π/2 is green",
            conflict="The caption gives the same two colours the other way round.",
        ),
        correction=Correction(
            replacement=wording("The curve with no tail is Θ = π/2, and the one that peaks first is Θ = 1.43"),
            consequence="The caption or the text has two colours swapped; we have not seen the figure, so cannot say "
            "which. The argument rests on the angles alone.",
            slip=True,
        ),
    ),
    Claim(
        id="likeliest-before-time",
        sources=("Fig. 2",),
        title="The likeliest Before-time",
        statement=Measured(
            label=r"t_{\mathrm{peak}}",
            printed=Theta / K,
            samples=_peaks,
            against="the largest density on a grid",
            general=False,
        ),
    ),
    Claim(
        id="no-tail",
        sources=("Fig. 2",),
        title="At Θ = π/2 no flip waits more than two steps",
        statement=Identity(
            label=r"\wp(t_{\mathrm{B}}>2\tau)", printed=Integer(0), derived=_late_density_at_right_angle
        ),
    ),
    Claim(
        id="kink",
        sources=("Fig. 2",),
        title="At the other angles the density has a kink at 2τ",
        statement=Bound(
            label="",
            printed=Lt(BEFORE, AFTER),
            samples=_kinks,
            against="one-sided differences of the density",
            general=False,
        ),
    ),
    Claim(
        id="two-intervals",
        sources=("Fig. 2",),
        title="The chance that a flip is seen within two steps, against one",
        statement=_truncated(_chance, label=r"\wp(t_{\mathrm{B}}<2\tau)", printed=Integer(1), intervals=2),
        stated_as="remark",
    ),
    Claim(
        id="three-intervals",
        sources=("Sec. 2.5",),
        title="The chance that a flip is seen within three steps, against one",
        statement=_truncated(_chance, label=r"\wp(t_{\mathrm{B}}<3\tau)", printed=Integer(1), intervals=3),
        stated_as="remark",
    ),
    Claim(
        id="three-intervals-rate",
        sources=("Sec. 2.5",),
        title="H_Θ against the rate from three intervals",
        statement=_truncated(_scaled_rate, label=r"H_\Theta^{N_1=3}", printed=H_THETA, intervals=3),
        stated_as="remark",
        reading="The result is taken to be the scaled rate, and the shortened density is normalised.",
    ),
    Claim(
        id="linear-gain",
        sources=("Sec. 2.5",),
        title="Below π/2, the first two intervals' part of the variance falls linearly",
        statement=_power_law(power=1, change="fall"),
        stated_as="remark",
        reading="The two contributions are the parts of the variance's integral before and after 2τ.",
    ),
    Claim(
        id="quadratic-tail",
        sources=("Sec. 2.5",),
        title="The tail's part of the variance grows quadratically",
        statement=_power_law(power=2, change="rise"),
        stated_as="remark",
        note="A linear gain against a quadratic loss is why the best angle lies a little below π/2.",
    ),
)
