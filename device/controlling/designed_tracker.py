"""A tracker for a device, and its file."""

import json
import math
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...numeric import InputError, Tracker, echo_time, free_time
from ...numeric.controllers.tracker_file import FORMAT, LATEST, tracker_as_json
from ...numeric.model.problem import Problem
from ...numeric.values.units import TIME, shown
from ...support.files import write_text
from ...support.progress import Progress
from ..reading.description import Device


@dataclass(frozen=True)
class DesignedTracker:
    """The best `tracker` found for a device, with its simulated coherence time in lock, slips included.

    `slip_time` is the mean time between the slips that were seen, or None. If it was designed for a `run_time`,
    `decoherence` is 1 − C then.
    """

    device: Device
    tracker: Tracker
    coherence_time: float
    coherence_time_error: float
    slip_time: float | None
    warnings: list[str]
    run_time: float | None = None
    decoherence: float | None = None
    decoherence_error: float | None = None

    def as_json(self) -> dict[str, Any]:
        """The file's content."""
        results = {name: value for name, value in vars(self).items() if name not in ("device", "tracker")}
        return {"format": FORMAT, "version": LATEST, **self.device.echo(), **results, **tracker_as_json(self.tracker)}

    def save(self, path: str | Path) -> Path:
        """Write the file."""
        return write_text(Path(path), json.dumps(self.as_json(), indent=2, allow_nan=False) + "\n")


def designed_tracker(device: Device, run_time: float | None, progress: Progress | None) -> DesignedTracker:
    """For the longest coherence time, or for the least decoherence at `run_time`."""
    from ...numeric.design.tracker.search import trackers
    from ...numeric.engines.runs import exponents, lifetime

    setup = device.setup
    if Problem(setup).readout.blind or not setup.shares_noise:
        raise InputError("the spectator can learn nothing of the data qubit's noise, so there is nothing to track")
    rated = []
    for each in trackers(setup, device.can_idle, run_time, progress):
        with suppress(InputError):  # as for noise that jumps too often to simulate
            point = exponents(setup, each.tracker, [run_time])[0] if run_time else None
            rated.append((each.tracker, lifetime(setup, each.tracker, each.time), point))
    if not rated:
        raise InputError("no tracker was found that holds its lock on this device, and can be simulated")
    tracker, (time, error, slip_rate), point = max(
        rated, key=lambda one: -one[2].exponent - one[2].error if one[2] else one[1].time - one[1].error
    )
    warnings = [
        f"this tracker's coherence time, {shown(TIME, time, device.si, brief=True)}, is no longer than "
        f"{shown(TIME, other, device.si, brief=True)} {how}"
        for how, other in {"with no spectator": free_time(setup), "with one echo": echo_time(setup)}.items()
        if time <= other < math.inf
    ]
    at_run_time = (run_time, *point.decoherence) if point else ()
    return DesignedTracker(
        device, tracker, time, error, 1 / slip_rate if slip_rate else None, warnings[:1], *at_run_time
    )
