"""A released path to `spectaq.numeric.two_mode_table`."""

from ..controllers.two_modes import two_mode_table

__all__ = ["two_mode_table"]
