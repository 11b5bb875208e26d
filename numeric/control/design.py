"""A released path to `spectaq.numeric.designed`."""

from ..design.fluctuator.optimal_table import Design, designed

__all__ = ["Design", "designed"]
