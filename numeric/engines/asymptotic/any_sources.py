"""The K → ∞ law as a method, for noise other than one telegraph source."""

from ....support.progress import Progress
from ...baselines.limit_law import limit_law
from ...model.problem import Problem
from ...model.setup import UNKNOWN_ERRORS
from ...values.uncertain import Uncertain, against
from ..results import Estimate
from ..sampled import norm_loss
from .closed_forms import SMALL

_LEFT_OUT = ("reset_time", "readout_error", "false_click", "missed_click", "dephasing", *UNKNOWN_ERRORS)


def rate(problem: Problem, rtol: float, progress: Progress | None = None) -> Estimate:
    """The law. Its error is measured, as its distance from the sampled rate."""
    value = limit_law(problem.setup)
    assert value is not None  # or the engine would have refused
    exact = norm_loss.rate(problem, rtol, progress)
    gap, warnings = abs(value - exact.rate), list(exact.warnings)
    if ignored := [name for name in _LEFT_OUT if problem.values.get(name)]:
        warnings.append(f"the law for this noise leaves out {', '.join(ignored)}")
    if gap > SMALL * exact.rate:
        rates = against(value, Uncertain(exact.rate, exact.error), problem.setup.si)
        warnings.append(f"the law is off from the sampled rate here ({rates}); use the sampled method")
    return Estimate(value, gap + exact.error, tuple(warnings))
