"""A real device: its noise from a record, its file and units, error budget, sweeps and controllers."""

from .budgeting.error_budget import Budget, budget
from .controlling.controller_table import ControllerTable, controller
from .controlling.designed_tracker import DesignedTracker
from .controlling.settings import Best, best_settings
from .exporting.exported import Export, export
from .fitting.result import Fit
from .fitting.running import fit
from .reading.description import Device, load, template
from .sweeping.running import Sweep, sweep

__all__ = [
    "Best", "Budget", "ControllerTable", "DesignedTracker", "Device", "Export", "Fit", "Sweep",
    "best_settings", "budget", "controller", "export", "fit", "load", "sweep", "template",
]  # fmt: skip
