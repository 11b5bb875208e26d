"""A budget's rates and gains with their errors, for its screen and its plot."""

from ...numeric.values.uncertain import Uncertain
from .error_budget import Budget

SMALLEST_SHARE_ERROR = 0.01  # shares are shown in whole percent


def given_rate(budget: Budget) -> Uncertain:
    """The rate of the device as given."""
    return Uncertain(budget.rate, budget.error)


def best_rate(budget: Budget) -> Uncertain:
    """The rate at the best settings found."""
    return Uncertain(budget.best.rate, budget.best.error)


def gain(budget: Budget, rate: Uncertain) -> Uncertain:
    """What this rate gains on free decay."""
    return Uncertain(budget.uncontrolled_rate) / rate


def rate_if_fixed(budget: Budget, cause: str) -> Uncertain:
    """The rate without one cause."""
    return Uncertain(budget.if_fixed[cause], budget.if_fixed_errors[cause])


def time_gain_if_fixed(budget: Budget, cause: str) -> Uncertain | None:
    """By how much removing one cause lengthens the coherence time; None if it leaves no limit."""
    time = budget.fixed_times[cause]
    return time and time / budget.headline.time


def share(budget: Budget, *causes: str) -> Uncertain:
    """These causes' share of the excess rate, with no error if that is too small to show."""
    error = sum(budget.share_errors[cause] for cause in causes)
    return Uncertain(sum(budget.shares[cause] for cause in causes), None if error < SMALLEST_SHARE_ERROR else error)
