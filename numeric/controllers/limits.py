"""Whether a device can keep a controller's timing."""

import numpy as np

from ...support.errors import InputError
from ..model.setup import Setup
from .table import Table
from .tracker import Tracker

_ROUNDING = 1e-12  # a time may miss a limit by this fraction, so that printed tables read back
_LARGEST_RATIO = 1e30  # as for a setup's own wait


def check_limits(controller: Table | Tracker, setup: Setup, can_idle: bool = True) -> None:
    """Refuse a controller that this device cannot run, and name the first state at fault."""
    if isinstance(controller, Table):
        _check_table(controller, setup, can_idle)
        return
    times = np.array([controller.wait]), np.array([controller.reset_time])
    try:
        _check_table(Table(np.zeros(1), *times, np.zeros((1, 2), np.int64), np.zeros((1, 2))), setup, can_idle)
    except InputError as error:
        words = str(error).removeprefix("state 0: ").replace("the wait of state 0, which follows it,", "wait")
        raise InputError(words) from None


def _check_table(table: Table, setup: Setup, can_idle: bool) -> None:
    values, step = setup.values, table.wait + table.reset_time
    reset, dead = values["reset_time"], values["dead_time"]
    rates = [rate for source in setup.sources for rate in source.frequencies().values()]
    rules = (
        ("wait", table.wait <= 0, "it must be greater than 0"),
        ("wait", table.wait + values["wait_error"] <= 0, f"it must be above −wait_error = {-values['wait_error']:g}"),
        ("reset_time", table.reset_time < reset * (1 - _ROUNDING), f"it must be at least the device's, {reset:.15g}"),
        (
            "reset_time",
            (table.reset_time > reset * (1 + _ROUNDING)) & (not can_idle),
            f"it must be the device's, {reset:.15g}, as can_idle is false",
        ),
        ("wait", min(rates) * table.wait < 1 / _LARGEST_RATIO, "times each rate it must be above 1e-30"),
        ("wait", max(rates) * table.wait > _LARGEST_RATIO, "times each rate it must be below 1e30"),
        ("reset_time", max(rates) * step > _LARGEST_RATIO, "times each rate it must be below 1e30"),
    )
    for key, broken, rule in rules:
        if broken.any():
            state = int(broken.argmax())
            raise InputError(f"state {state}: {key} = {getattr(table, key)[state]:.15g}: {rule}")
    # Between two measurements lie one state's idle time and the next one's wait.
    gaps = table.reset_time[:, None] + table.wait[table.next]
    for state, outcome in np.argwhere(gaps < dead * (1 - _ROUNDING))[:1]:
        raise InputError(
            f"state {state}: its reset_time and the wait of state {table.next[state, outcome]}, which follows it, put "
            f"{gaps[state, outcome]:.15g} between two measurements; the dead time, dead_time, is {dead:.15g}"
        )
