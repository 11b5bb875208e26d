"""Documents made from the claims and the derived formulas."""

from .tables import tables

__all__ = ["tables"]
