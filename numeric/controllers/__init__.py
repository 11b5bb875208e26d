"""The kinds of controller, the limits that a device sets them, and their files."""

from .moaaar import MOAAAR, Moaaar
from .table import Table
from .tracker import Tracker

__all__ = ["MOAAAR", "Controller", "Moaaar", "Table", "Tracker"]

Controller = Moaaar | Table | Tracker
