"""Appendix A: the slopes of the estimated phase."""

from functools import cache, partial
from itertools import product
from typing import Any

import numpy as np
from sympy import Expr, Integer, Le, Lt, cot, csc

from ...numeric.formulas.arithmetic import Floats, Number
from ...numeric.routes import before_time as numerical
from ...numeric.routes import eigenvectors
from ...numeric.routes.tools import Context
from ...symbolic import before_time, eigenvector
from ...symbolic.notation import named
from ...symbolic.symbols import K, Theta, gamma_down, gamma_up, tau
from ..statements.approximate import Gauged, Limit
from ..statements.claim import Claim, Correction, Definition, Identity
from ..statements.measured import Bound
from ..statements.quoted import Cases, Route, figure
from ..statements.samples import Sample, approaching
from .common import DECADES, MEAN_TB, RATES, words
from .engines import compared, value_of

CLICK_SLOPE = named("lambda_1", r"\lambda^1", real=True)
AGREEMENT = named("s_zeta", r"s_n\zeta_{n+1}", real=True)

_BY_MAPS = "the phase that the map adds to the stable eigenvector"
_BITS = 200
_STEPS = 12
_ROUNDING = 1e-12  # covers a dozen products in double precision


def _slope(ctx: Context, spectator: Number, angle: Number, *rates: Number, sign: int, outcome: int) -> Number:
    """Eqs. A.1 and A.3, at κ = 1."""
    steps = eigenvectors.step_maps(ctx, sign, angle, 0, *(z / spectator for z in (1, *rates)))
    vector, new_sign = eigenvectors.dominant(ctx, steps[0]), -sign if outcome else sign
    return ctx.arg(sum(steps[outcome] * vector) / sum(vector)) * new_sign * spectator / angle


def _unequal_rates(small: str) -> dict[Any, str]:
    """K → ∞, away from the paper's angle and rates."""
    return {K: str(round(1 / float(small))), Theta: "1.2", **RATES}


def _equal_rates(small: str) -> dict[Any, str]:
    """K → ∞, at the paper's angle and rates."""
    return {K: str(round(1 / float(small))), Theta: "1.50055", gamma_up: "1", gamma_down: "1"}


@cache
def _click_slope_by_maps() -> Cases:
    """At Θ* and K = 1e12, which stands for K → ∞ to within its distance from K = 1e10."""
    ctx = Floats(_BITS).context
    angle, rates = ctx.mpf(value_of("theta_star")), (1, 1)
    near, far = (float(_slope(ctx, ctx.mpf(size), angle, *rates, sign=1, outcome=1)) for size in (1e10, 1e12))
    return {"": (far, abs(far - near) + _ROUNDING)}


def _click_slope_by_quadrature() -> Cases:
    """At Θ*, from the mean Before-time and with no maps."""
    ctx = Floats(_BITS).context
    angle = ctx.mpf(value_of("theta_star"))
    return {"": (float(2 * numerical.mean(ctx, angle, K=1) / angle - 1), _ROUNDING)}


def _at_best_angle() -> list[Sample]:
    """The asymptotic regime at Θ*, the angle of the protocol that the paper uses."""
    slope, error = _click_slope_by_maps()[""]
    return [Sample(at="Θ = Θ*", values={CLICK_SLOPE: slope}, reference=slope, error=error)]


def _least_decisive_click(spectator: float, up: float, down: float) -> float:
    """The largest s·ζ just after a click, over every record; each step takes s from the sign of ζ, as Eq. 33 does."""
    ctx, slow = Floats(_BITS).context, [z / spectator for z in (0.2, up, down)]
    angle = ctx.mpf(value_of("theta_star"))
    steps = {
        sign: [np.array(each.tolist(), complex) for each in eigenvectors.step_maps(ctx, sign, angle, 0, *slow)]
        for sign in (1, -1)
    }

    def zeta(vector: Any) -> float:
        return float((abs(vector[0]) - abs(vector[1])) / (abs(vector[0]) + abs(vector[1])))

    vectors, worst = [np.array([up, down], complex)], -1.0
    for _ in range(_STEPS):
        later = []
        for vector in vectors:
            sign = 1 if zeta(vector) >= 0 else -1
            null, click = (step @ vector for step in steps[sign])
            worst = max(worst, sign * zeta(click))
            later += [null, click]
        vectors = later
    return worst


@cache
def _clicks() -> list[Sample]:
    """Modest to large K at Θ* and the paper's κ, for equal rates and both signs of γ↑ − γ↓."""
    return [
        compared(
            at=f"K = {spectator}, γ↑ = {up}, γ↓ = {down}",
            values={AGREEMENT: _least_decisive_click(spectator, up, down)},
            error=_ROUNDING,
        )
        for spectator, (up, down) in product((20, 100, 1000), ((1, 1), (3, 0.5), (0.4, 1.3)))
    ]


def _null_slope(*, name: str, sign: int, repeats: str = "") -> Claim:
    return Claim(
        id=f"null-slope-{name}",
        sources=("Eq. A.4",),
        title=f"The slope on a null, for s = {sign:+}",
        repeats=repeats,
        statement=Limit(
            label=r"\lambda^0",
            printed=Integer(1),
            approaches=approaching(partial(_slope, sign=sign, outcome=0), DECADES, _unequal_rates, _equal_rates),
            against=_BY_MAPS,
            regime="K ≫ γ̄",
            small="1/K",
            order=2,
        ),
        stated_as="approximation",
    )


def _click_slope(*, cosecant: Expr) -> Identity:
    return Identity(
        label=r"\lambda_+^1",
        printed=(cot(Theta) + Theta * cosecant) / Theta,
        derived=partial(eigenvector.click_slope, sign=1),
    )


CLAIMS = (
    Claim(
        id="switch-at-click",
        sources=("App. A",),
        title="The guess s switches at every click",
        statement=Bound(
            label="",
            printed=Lt(AGREEMENT, 0),
            samples=_clicks,
            against=f"the maps, at the least decisive click of all records of {_STEPS} steps",
        ),
        reading="The new guess is the sign of ζ (Eq. 33), so it has switched if ζ and the old guess differ in sign. "
        "The protocol is the ideal one, at Θ*.",
    ),
    Claim(
        id="slope",
        sources=("Eq. A.1",),
        title="The slope of the estimate",
        statement=Definition(
            label=r"\Delta\varphi", printed=words(r"s_{n+1}\lambda\kappa\tau"), code="symbolic.eigenvector.click_slope"
        ),
    ),
    Claim(
        id="estimate",
        sources=("Eq. A.2", "Eq. A.3"),
        title="The estimate and its increment",
        statement=Definition(
            label=r"\varphi_n",
            printed=words(r"\arg(A_n^{+}+A_n^{-})"),
            code="numeric.engines.paths.branch.Branch.after",
        ),
    ),
    _null_slope(name="up", sign=1),
    _null_slope(name="down", sign=-1, repeats="null-slope-up"),
    Claim(
        id="click-slope",
        sources=("Eq. A.5",),
        title="The square on the cosecant in the slope on a click",
        statement=_click_slope(cosecant=csc(Theta**2)),
        correction=Correction(
            replacement=_click_slope(cosecant=csc(Theta) ** 2),
            consequence="The square stands after the angle, and could be read as csc(Θ²). It means csc²Θ, as the last "
            "member of Eq. A.5 and Eq. 46 show, and with that the formula is right.",
            slip=True,
            ambiguous=True,
        ),
        reading="It is the limit K → ∞, in which the appendix works.",
    ),
    Claim(
        id="click-slope-before-time",
        sources=("Eq. A.5", "Sec. 2.5"),
        title="The slope on a click, from the mean Before-time",
        statement=Identity(
            label=r"\lambda_-^1",
            printed=-1 + 2 * MEAN_TB / tau,
            derived=partial(eigenvector.click_slope, sign=-1),
            where=lambda: {MEAN_TB: before_time.mean(), tau: before_time.wait},
        ),
        note="The maps and the Before-time, which share no step beyond Born's rule, date a flip alike.",
    ),
    Claim(
        id="slope-below-one",
        sources=("App. A", "Sec. 2.5"),
        title="The bound λ ≤ 1 on the slope at a click",
        statement=Bound(label="", printed=Le(CLICK_SLOPE, 1), samples=_at_best_angle, against=_BY_MAPS),
        correction=Correction(
            replacement=figure(
                label=r"\lambda^1",
                text="1.0518",
                routes=[
                    Route(by=_BY_MAPS, compute=_click_slope_by_maps),
                    Route(by="a quadrature for the mean Before-time", compute=_click_slope_by_quadrature),
                ],
            ),
            consequence="At Θ* the slope is a little above one, not below, as Eq. A.5 itself gives: the mean "
            "Before-time is longer than one step. It is still close to one, and no result of the paper uses the "
            "bound.",
            slip=True,
        ),
        reading="The appendix bounds the slope for either outcome, and Sec. 2.5 expects it below one at a click. "
        "Neither names an angle, so it is tested at the protocol's own.",
    ),
    Claim(
        id="slope-near-one",
        sources=("Sec. 2.5",),
        title="The slope at a click, against one",
        statement=Gauged(
            label=r"\lambda^1",
            printed=Integer(1),
            samples=_at_best_angle,
            against=_BY_MAPS,
            span="the best angle and K ≫ γ̄",
        ),
        stated_as="remark",
    ),
)
