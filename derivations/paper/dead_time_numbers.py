"""Section 6.2: the minima and thresholds that the paper quotes, and their heights."""

from collections.abc import Callable
from functools import cache, partial

from sympy import Expr, Rational, pi

from ...numeric.formulas.arithmetic import Floats
from ...numeric.routes import before_time as quadrature
from ...symbolic.notation import H_THETA
from ...symbolic.symbols import K, Theta, index
from ..proving.names import THETA_STAR
from ..statements.approximate import Gauged
from ..statements.claim import Claim, Correction
from ..statements.quoted import Cases, Quoted, Route, figure
from ..statements.samples import Sample
from .dead_time import SENSITIVITY, height, minimum, threshold
from .engines import value_of

_CONTEXT = Floats(80).context
_RELATIVE_ERROR = 1e-14  # both routes work to more digits, and are rounded to doubles


@cache
def _minimum_again(number: int) -> float:
    return float(quadrature.theta_minimum(_CONTEXT, number))


@cache
def _threshold_again(number: int) -> float:
    return float(quadrature.theta_threshold(_CONTEXT, number))


def _height(number: int) -> float:
    return height(minimum(number))


def _height_again(number: int) -> float:
    return float(quadrature.H_theta(_CONTEXT, _CONTEXT.mpf(_minimum_again(number))))


def _ratio(number: int) -> float:
    return _height(number) / _height(0)


def _ratio_again(number: int) -> float:
    return _height_again(number) / _height_again(0)


Ways = tuple[Callable[[int], float], Callable[[int], float]]
_MINIMUM: Ways = (minimum, _minimum_again)
_THRESHOLD: Ways = (threshold, _threshold_again)
_HEIGHT: Ways = (_height, _height_again)
_RATIO: Ways = (_ratio, _ratio_again)


def _case(way: Callable[[int], float], number: int) -> Cases:
    value = way(number)
    return {"": (value, _RELATIVE_ERROR * value)}


def _figure(*, label: str, text: str, ways: Ways, number: int) -> Quoted:
    """A number for branch `number`, from the closed form of H_Θ and again without it."""
    names = ("interval arithmetic on H_Θ", "a quadrature over the Before-time")
    routes = [Route(by=by, compute=partial(_case, way, number)) for by, way in zip(names, ways, strict=True)]
    return figure(label=label, text=text, routes=routes)


def _later_minima(*numbers: int) -> list[Sample]:
    """Minimum i + 1 for each i, at the K of Fig. 9."""
    return [Sample(at=f"i = {i}", values={index: i, K: SENSITIVITY}, reference=minimum(i + 1)) for i in numbers]


def _near_minima(*, printed: Expr) -> Gauged:
    return Gauged(
        label=r"\Theta^{(i+1)}",
        printed=printed,
        samples=partial(_later_minima, 0, 1),
        against="the certified roots",
        span="the two later minima of Fig. 9",
        beyond=partial(_later_minima, 2, 9),
    )


def _shifted_heights() -> list[Sample]:
    """Θ* + π and Θ* + 2π, the two that the text names, against the minima beside them."""
    star = value_of("theta_star")
    return [Sample(at=f"Θ = Θ* + {i}π", values={Theta: star + i * float(pi)}, reference=_height(i)) for i in (1, 2)]


CLAIMS = (
    Claim(
        id="first-threshold",
        sources=("Sec. 6.2",),
        title="The first threshold, in the text",
        statement=_figure(label=r"\tilde\Theta^{(0)}", text="2.32", ways=_THRESHOLD, number=0),
    ),
    Claim(
        id="first-threshold-caption",
        sources=("Fig. 9",),
        title="The first threshold, in the caption",
        repeats="first-threshold",
        statement=Gauged(
            label=r"\tilde\Theta^{(0)}",
            printed=Rational("2.325"),
            samples=lambda: [Sample(at="the first threshold", values={}, reference=threshold(0))],
            against="the certified root",
            span="the caption's figure of 2.325",
        ),
        stated_as="approximation",
    ),
    Claim(
        id="second-minimum",
        sources=("Sec. 6.2", "Fig. 9"),
        title="The second minimum",
        statement=_figure(label=r"\Theta^{(1)}", text="4.69", ways=_MINIMUM, number=1),
    ),
    Claim(
        id="second-threshold",
        sources=("Sec. 6.2",),
        title="The second threshold",
        statement=_figure(label=r"\tilde\Theta^{(1)}", text="5.27", ways=_THRESHOLD, number=1),
    ),
    Claim(
        id="third-minimum",
        sources=("Sec. 6.2",),
        title="The third minimum",
        statement=_figure(label=r"\Theta^{(2)}", text="7.84", ways=_MINIMUM, number=2),
    ),
    Claim(
        id="second-height",
        sources=("Sec. 6.2",),
        title="The scaled rate at the second minimum",
        statement=_figure(label=r"H_{\Theta^{(1)}}", text="27.58", ways=_HEIGHT, number=1),
    ),
    Claim(
        id="third-height",
        sources=("Sec. 6.2",),
        title="The scaled rate at the third minimum",
        statement=_figure(label=r"H_{\Theta^{(2)}}", text="80.22", ways=_HEIGHT, number=2),
    ),
    Claim(
        id="height-ratio",
        sources=("Sec. 6.2",),
        title="The second minimum is almost 22 times the first",
        statement=_figure(label=r"H_{\Theta^{(1)}}/H^\star", text="22", ways=_RATIO, number=1),
    ),
    Claim(
        id="minima-a-half-turn-apart",
        sources=("Sec. 6.2",),
        title="Θ* + π and Θ* + 2π against the later minima",
        statement=_near_minima(printed=THETA_STAR + (index + 1) * pi),
        stated_as="approximation",
    ),
    Claim(
        id="shifted-heights",
        sources=("Sec. 6.2",),
        title="H_Θ at Θ* + π and Θ* + 2π against its minima",
        statement=Gauged(
            label=r"H_{\Theta^{(i)}}",
            printed=H_THETA,
            samples=_shifted_heights,
            against="H_Θ at the certified roots",
            span="the two later minima of Fig. 9",
        ),
        reading="The figures 27.58 and 80.22 belong to the minima themselves.",
        stated_as="approximation",
    ),
    Claim(
        id="shifted-minima",
        sources=("Sec. 8",),
        title="The later minima, as the conclusion gives them",
        statement=_near_minima(printed=(THETA_STAR + (index + 1) * pi) / K),
        correction=Correction(
            replacement=_near_minima(printed=THETA_STAR + (index + 1) * pi),
            consequence="The left side is an angle and the right a time. Sec. 6.2 has the 1/K on both sides.",
            slip=True,
        ),
        stated_as="approximation",
    ),
)
