"""A released path to the baselines of `spectaq.numeric`."""

from ..baselines.echo import echo_rate, matching_interval
from ..baselines.free_decay import uncontrolled_rate
from ..baselines.limit_law import limit_law

__all__ = ["echo_rate", "limit_law", "matching_interval", "uncontrolled_rate"]
