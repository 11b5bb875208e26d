"""The laws for K → ∞. Their error is measured, as their distance from a computed rate."""

from dataclasses import dataclass

from ....support.errors import unknown
from ....support.progress import Progress
from ...controllers import Controller, Moaaar
from ...model.problem import Problem
from ..engine import RateEngine, option, rtol_option
from ..results import Estimate

_ANGLE_LAWS = ("corrected", "printed")


def _angle_law(name: str, value: object) -> object:
    if value not in _ANGLE_LAWS:
        raise unknown(name, str(value), _ANGLE_LAWS)
    return value


@dataclass(frozen=True)
class ClosedForms(RateEngine[Moaaar]):
    """The paper's laws for one fluctuator, with each imperfection's added."""

    method, needs_one_fluctuator = "asymptotic", True
    rtol: float = rtol_option(1e-6)
    angle_law: str = option("corrected", _angle_law)

    def rate(self, problem: Problem, controller: Moaaar, progress: Progress | None = None) -> Estimate:
        from .closed_forms import rate

        return rate(problem, self.angle_law, self.rtol, progress)


@dataclass(frozen=True)
class LimitLaw(RateEngine[Moaaar]):
    """The law for any jumps, with no imperfection."""

    method = "asymptotic"
    rtol: float = rtol_option(0.01)

    @classmethod
    def refusal(cls, problem: Problem, controller: Controller) -> str | None:
        from ...baselines.limit_law import limit_law

        if (reason := super().refusal(problem, controller)) or limit_law(problem.setup) is not None:
            return reason
        return "has no K → ∞ law for Gaussian noise, or for a jump that the spectator does not feel"

    def rate(self, problem: Problem, controller: Moaaar, progress: Progress | None = None) -> Estimate:
        from .any_sources import rate

        return rate(problem, self.rtol, progress)
