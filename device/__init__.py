"""A real device: its file and units, error budget, best settings, sweeps and controller table."""

from .budgeting.error_budget import Budget, budget
from .controlling.controller_table import ControllerTable, controller
from .controlling.designed_tracker import DesignedTracker
from .controlling.settings import Best, best_settings
from .exporting.exported import Export, export
from .reading.description import Device, load, template
from .sweeping.running import Sweep, sweep

__all__ = [
    "Best", "Budget", "ControllerTable", "DesignedTracker", "Device", "Export", "Sweep",
    "best_settings", "budget", "controller", "export", "load", "sweep", "template",
]  # fmt: skip
