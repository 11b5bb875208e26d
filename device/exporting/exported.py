"""A controller as a program for real-time hardware."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...numeric import Setup, Table, Tracker
from ..reading.description import Device

if TYPE_CHECKING:
    from ...numeric.controllers.reading import ControllerSource


@dataclass(frozen=True)
class Export:
    """The `text` of a program, and the rounded `controller` in it, which `replay` and `simulate` take.

    A table has a `rate`; a tracker, or a table under Gaussian noise, a `coherence_time`. A tracker for a `run_time`
    also has the `decoherence` then. `cost` is the share by which that is worse than unrounded. All are None if it could
    not be rated. `wait_ticks` and `reset_ticks` are the least and the most of any state.

    Example:
        >>> from spectaq.device import controller, export, load
        >>> export(controller(load(K=100), max_states=8), to="c", tick=0.001).wait_ticks
        [15, 15]
    """

    text: str = field(repr=False)
    controller: Table | Tracker = field(repr=False)
    device: Device | None = field(repr=False)
    si: bool
    to: str
    tick: float
    steps: int | None
    wait_ticks: list[int]
    reset_ticks: list[int]
    adjusted: list[str]
    warnings: list[str]
    rate: float | None = None
    rate_error: float | None = None
    unrounded_rate: float | None = None
    unrounded_rate_error: float | None = None
    coherence_time: float | None = None
    coherence_time_error: float | None = None
    unrounded_coherence_time: float | None = None
    unrounded_coherence_time_error: float | None = None
    run_time: float | None = None
    decoherence: float | None = None
    decoherence_error: float | None = None
    unrounded_decoherence: float | None = None
    unrounded_decoherence_error: float | None = None
    cost: float | None = None
    truncation: float | None = None

    def as_json(self) -> dict[str, Any]:
        """The fields that `export --json` prints."""
        fields = {name: each for name, each in vars(self).items() if name not in ("text", "controller", "device", "si")}
        echo = self.device.echo() if self.device else {"setup": None, "units": "SI" if self.si else "as given"}
        return {"kind": "table" if isinstance(self.controller, Table) else "tracker", **fields, **echo}


def export(
    controller: "ControllerSource",
    out: str | Path | None = None,
    *,
    to: str,
    tick: float | str,
    device: Device | Setup | str | Path | None = None,
    steps: int | None = None,
) -> Export:
    """A table or a tracker as OpenQASM 3, a C header or QUA, rounded to the hardware's clock and precision.

    Args:
        controller: what `controller` returns, a `Table` or a `Tracker`, its parsed JSON, or its file.
        out: a file to write the program to.
        to: `openqasm`, `c` or `qua`.
        tick: the period of the hardware's clock, with a unit if the controller has units.
        device: the path of a device file, a `Device` or a `Setup`; by default the one that the controller records.
        steps: the measurements in a run of an OpenQASM or QUA program; 100 by default.

    Returns:
        The program, and how well the rounded controller does. Always read its `warnings`.

    Example:
        >>> from spectaq.device import controller, export, load
        >>> result = export(controller(load(K=100), max_states=8), to="c", tick=0.001)
        >>> "spectaq_update" in result.text, result.cost < 0.05
        (True, True)
    """
    from .writing import written

    return Export(**written(controller, out, to, tick, device, steps))
