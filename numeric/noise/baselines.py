"""A released path to the baselines of `spectaq.numeric`."""

from ..baselines.echo import echo_rate, limit_law, matching_interval, uncontrolled_rate

__all__ = ["echo_rate", "limit_law", "matching_interval", "uncontrolled_rate"]
