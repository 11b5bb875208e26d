"""References for the claims that are set against the rate engines."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any

from sympy import Symbol

from ...numeric import Rate, Setup, evaluate, rate
from ...numeric.model.setup import PAPER
from ...symbolic.symbols import ARGUMENTS, K, Theta, gamma_down, gamma_up, kappa, theta_sr
from ..statements.samples import Sample

Point = Mapping[Symbol, float]

LONG_TIME = "the long-time rate"
# Away from the paper's parameters, and at them.
DEVICES: tuple[Point, ...] = (
    {kappa: 0.2, gamma_up: 3, gamma_down: 0.5, Theta: 1.2},
    {kappa: 0.2, gamma_up: 1, gamma_down: 1, Theta: 1.5},
)


def value_of(name: str, **arguments: Any) -> float:
    """A named quantity as a float."""
    return float(evaluate(name, 17, **arguments).number)


def paper_setup(**changes: Any) -> Setup:
    """The paper's parameters, with changes."""
    return Setup(**PAPER | changes)


@cache
def exact(rtol: float = 1e-5, **changes: Any) -> Rate:
    """The long-time rate at the paper's parameters, with changes."""
    return rate(paper_setup(**changes), rtol=rtol, max_states=60_000)


@cache
def fitted(drop: int, **changes: Any) -> float:
    """The scaled rate by the paper's own method: a slope through 18 steps."""
    return rate(paper_setup(**changes), "paths", drop=drop).scaled_rate


def setup_at(point: Point) -> Setup:
    """The setup that a point of the formulas' symbols stands for."""
    fields = {ARGUMENTS[symbol].name: value for symbol, value in point.items() if symbol != theta_sr}
    return Setup(**fields, reset_time=point.get(theta_sr, 0) / point[K])


def rate_sample(point: Point, further: Mapping[Any, Any] | None = None, **options: Any) -> Sample:
    """The rate at a point, as the reference for a printed formula. Monte Carlo is allowed four standard errors."""
    setup = setup_at(point)
    result = rate(setup, **options or {"rtol": 1e-11})
    error = result.error * setup.rate_unit * (4 if result.method == "monte-carlo" else 1)
    at = " ".join(f"{ARGUMENTS[symbol].name}={value:.6g}" for symbol, value in point.items())
    return Sample(at, {**point, **(further or {})}, result.rate, error, 1 / point[K])


def as_K_grows(
    scaling: Callable[[float], Point], further: Callable[[Point], Mapping[Any, Any]] = lambda point: {}
) -> Callable[[], list[list[Sample]]]:
    """An approach for each of DEVICES; `scaling` gives the imperfections for a K."""
    points = [[{**device, K: size, **scaling(size)} for size in (1e3, 1e5, 1e7)] for device in DEVICES]
    return cache(lambda: [[rate_sample(point, further(point)) for point in row] for row in points])


def exponent(function: Callable[[float], float], sizes: Sequence[float] = (1e-2, 1e-3, 1e-4)) -> tuple[float, float]:
    """The power of its argument that a function follows at the last sizes, and how much that was still changing."""
    logs = [(math.log(size), math.log(abs(function(size)))) for size in sizes[-3:]]
    early, late = ((logs[n + 1][1] - logs[n][1]) / (logs[n + 1][0] - logs[n][0]) for n in range(2))
    return late, abs(late - early)


def compared(at: str, values: Mapping[Any, Any], error: float = 0) -> Sample:
    """A sample for a `Bound`."""
    return Sample(at, values, None, error)
