"""A real device: its file and units, error budget, best settings, sweeps and controller table."""

from .budgeting import Budget, budget
from .description import Device, load, template
from .lookup import ControllerTable, controller
from .settings import Best, best_settings
from .sweeping import Sweep, sweep

__all__ = [
    "Best", "Budget", "ControllerTable", "Device", "Sweep",
    "best_settings", "budget", "controller", "load", "sweep", "template",
]  # fmt: skip
