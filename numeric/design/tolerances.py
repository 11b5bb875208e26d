"""How large each imperfection may be: the size at which it alone multiplies the ideal rate by a factor."""

import math
from dataclasses import replace

from ..baselines.free_decay import uncontrolled_rate
from ..engines.registry import estimate
from ..model.problem import Problem
from ..model.setup import UNKNOWN_ERRORS, Setup
from .crossing import Span, crossing

IMPERFECTIONS = ("reset_time", "readout_error", "dephasing", "dead_time", *UNKNOWN_ERRORS)


def span(setup: Setup, field: str, sign: int, flip_rate: float, relaxation: float) -> Span:
    """How far to move a field from its value, given how often the noise jumps and how fast it forgets.

    The first try matters little, by Table 1's scalings. The rate has peaks in an angle, so that takes short strides.
    """
    values, step = setup.values, setup.step
    wait, flips, value = values["wait"], min(1.0, flip_rate * step), values.get(field, 0.0)
    longest, kappa = 1e6 * (step + 1 / relaxation), values.get("kappa", 0.0)
    chance = Span(max(0.004, value / 2), 0.5 - value, 0.15)
    return {
        "reset_time": Span(step / 4, longest),
        "dead_time": Span(step, min(1e11 * wait, longest)),
        "dephasing": Span(max(0.008 / wait, value / 4), 40 / wait),
        "angle_error": Span(math.sqrt(flips) / 4, math.pi, math.pi / 8),
        "kappa_error": Span(max(kappa * flips / 4, abs(value) / 2), 1e6 * (kappa + relaxation)),
        "wait_error": Span(wait * flips / 4, 0.999 * (wait + value) if sign < 0 else 3 * wait, wait / 4),
    }.get(field, chance)


def tolerance(ideal: Setup, field: str, factor: float, sign: int = 1) -> float | None:
    """The value of one field, of this sign, that gives `factor` times the ideal rate; None if none does."""
    start = estimate(Problem(ideal)).rate
    if field not in UNKNOWN_ERRORS and factor * start >= uncontrolled_rate(ideal):
        return None  # what is known cannot make it worse than no spectator
    rtol = max(1e-10, min(1e-4, (factor - 1) / 1000))

    def rate_at(size: float) -> float:
        return estimate(Problem(replace(ideal, **{field: sign * size})), rtol=rtol, max_states=30_000).rate

    reach = span(ideal, field, sign, ideal.gamma_breve, ideal.gamma_bar)
    size = crossing(rate_at, start, factor * start, reach, rtol=1e-4)
    return None if size is None else sign * size
