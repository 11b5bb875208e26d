"""What is to be exported: a controller, the device that it runs on, and the words that came with it."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ...numeric import InputError, Setup, Table, Tracker
from ...numeric.controllers.json_file import parsed
from ...numeric.controllers.reading import ControllerSource, as_controller, from_json
from ...numeric.controllers.table_file import checked_table
from ...numeric.controllers.tracker_file import tracker_from_json
from ...numeric.model.setup import FIELDS
from ...numeric.values.entries import read_time
from ...numeric.values.kinds import DIMENSIONAL, KINDS, SI_UNITS
from ...support.errors import quoted, unknown
from ..reading.description import Device, as_device

_LONGEST_TIME = 1e100


class Source(NamedTuple):
    """`content` is the controller's JSON, if it has any. Without a `device`, `si` comes from that or from the tick."""

    controller: Table | Tracker
    device: Device | None
    si: bool
    content: Mapping[str, Any]
    path: Path | None

    @property
    def names(self) -> list[object]:
        """What the user calls it."""
        given = [self.path and self.path.name, self.content.get("name"), self.content.get("note")]
        return [each for each in given if each]

    @property
    def notes(self) -> list[object]:
        """One for each state of a table, or None."""
        count = len(self.controller) if isinstance(self.controller, Table) else 0
        return [state.get("note") for state in self.content.get("states", [{}] * count)] if count else []

    def recorded_time(self, key: str) -> float | None:
        """A time that only describes the controller, so that a bad one is passed over."""
        value = self.content.get(key)
        return float(value) if isinstance(value, int | float) and 0 < value < _LONGEST_TIME else None


def _with_units(name: str, value: Any) -> Any:
    """A file keeps its SI numbers bare."""
    if isinstance(value, Mapping):
        return {key: _with_units(key, each) for key, each in value.items()}
    if isinstance(value, list):
        return [_with_units(name, each) for each in value]
    if type(value) in (int, float) and value and KINDS.get(name) in DIMENSIONAL:
        return f"{value!r} {SI_UNITS[KINDS[name]].removeprefix('1')}"
    return value


def _recorded_device(content: Mapping[str, Any]) -> Device | None:
    if (values := content.get("setup")) is None:
        return None
    try:
        if not isinstance(values, Mapping):
            raise InputError(f"{quoted(values)} is not an object with the fields of a device")
        for name in values:
            if name not in FIELDS and name != "noise":
                raise unknown("field", str(name), [*FIELDS, "noise"])
        return as_device(Setup(**(_with_units("setup", values) if content.get("units") == "SI" else values)))
    except InputError as error:
        raise InputError(f"setup: {error}; correct it, or give a device file") from None


def _has_unit(tick: object) -> bool:
    try:
        read_time("tick", tick, si=False)
    except InputError:
        return True
    return False


def _without_device(given: object, si: bool) -> Table | Tracker:
    """The readers ask a setup only for its units and its reset time, which is zero here."""
    shift, rate = ("1 rad/s", "1 /s") if si else ("1", "1")
    blank = Setup(kappa=shift, K=shift, gamma_up=rate, gamma_down=rate)
    controller: Table | Tracker
    if isinstance(given, Table):
        controller = checked_table(given)
    else:
        controller = tracker_from_json(vars(given), blank) if isinstance(given, Tracker) else from_json(given, blank)
    if np.min(controller.wait) <= 0:
        raise InputError(f"wait = {np.min(controller.wait):.15g}: it must be greater than 0")
    if np.min(controller.reset_time) < 0:
        raise InputError(f"reset_time = {np.min(controller.reset_time):.15g}: it must not be negative")
    return controller


def read_source(given: ControllerSource, device: Device | Setup | str | Path | None, tick: object) -> Source:
    """A `device` takes the place of the one that the controller records."""
    path = Path(given) if isinstance(given, str | os.PathLike) else None
    loaded = None if device is None else as_device(device)
    try:
        body: Any = parsed(path) if path else given.as_json() if hasattr(given, "as_json") else given
        if not isinstance(body, Mapping | Table | Tracker):
            raise InputError(f"{quoted(body)} is not a table or a tracker")
        content = body if isinstance(body, Mapping) else {}
        if loaded := loaded or _recorded_device(content):
            return Source(as_controller(body, loaded.setup, loaded.can_idle), loaded, loaded.si, content, path)
        si = content["units"] == "SI" if "units" in content else _has_unit(tick)
        return Source(_without_device(body, si), None, si, content, path)
    except InputError as error:
        raise InputError(f"{path or 'controller'}: {str(error).removeprefix('controller: ')}") from None
