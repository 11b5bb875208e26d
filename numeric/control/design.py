"""A released path to `spectaq.numeric.designed`."""

from ..design.fluctuator.optimal_table import designed
from ..design.result import Design

__all__ = ["Design", "designed"]
