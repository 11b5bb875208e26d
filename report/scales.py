"""The units in which a plot shows its values, and the scales of its axes."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.ticker import FixedLocator, FuncFormatter, LogLocator, MaxNLocator, NullLocator

from ..device import Sweep
from ..device.sweeping.grid import Axis
from ..numeric.values.entries import read_entry
from ..numeric.values.kinds import field_of
from ..numeric.values.units import KINDS, SI_UNITS
from ..support.errors import InputError

_TIMES = ("s", "ms", "µs", "ns", "ps")


@dataclass(frozen=True)
class Unit:
    """`size` is the stored value of one unit. If `inverse`, a rate is shown as a time, and `size` is in seconds."""

    text: str = ""
    size: float = 1.0
    inverse: bool = False

    def of(self, values: Any) -> np.ndarray:
        """Stored values, in this unit."""
        stored = np.asarray(values, float)
        return np.asarray((1 / stored if self.inverse else stored) / self.size)

    def label(self, name: str) -> str:
        """An axis's label."""
        quantity = f"1/{name}" if self.inverse else name
        unit = f"1{self.text}" if self.text.startswith("/") else self.text
        return f"{quantity} ({unit})" if unit else quantity


def _thousands(value: float) -> int:
    return min(len(_TIMES) - 1, max(0, math.floor(math.log10(value) / 3))) if 0 < value < math.inf else 0


def time_unit(typical: float, si: bool) -> Unit:
    """The unit in which a time lies between 1 and 1,000."""
    power = _thousands(999.999 / typical) if typical > 0 else 0
    return Unit(_TIMES[power], 1000.0**-power) if si else Unit()


def rate_unit(typical: float, si: bool) -> Unit:
    """Per second, as rates are printed, until that takes more than four digits."""
    power = _thousands(typical / 10)
    return Unit(f"1/{_TIMES[power]}", 1000.0**power) if si else Unit()


def typed_unit(sweep: Sweep, axis: Axis) -> Unit:
    """The unit in which a varied field was typed."""
    kind = KINDS[field_of(axis.name)]
    if axis.name not in sweep.device.typed_units:
        return Unit(SI_UNITS[kind] if sweep.device.si or kind == "angle" else "")
    text, size = sweep.device.typed_units[axis.name]
    if axis.name in sweep.device.as_times and text.startswith("1/") and axis.start * axis.stop > 0:
        return Unit(text.removeprefix("1/"), 1 / size, inverse=True)
    if axis.name == "kappa_error" and _is_share(text):
        return Unit(f"{text} of kappa", read_entry(axis.name, f"1 {text}").value * sweep.fixed["kappa"])
    return Unit(text, size)


def _is_share(unit: str) -> bool:
    try:
        return read_entry("kappa_error", f"1 {unit}").relative
    except InputError:
        return False


def cell_edges(centres: np.ndarray, geometric: bool) -> np.ndarray:
    """Halfway between neighbours, and as far beyond each end."""
    places = np.log(np.abs(centres)) if geometric else centres
    places = np.pad(places, 1, "reflect", reflect_type="odd")
    edges = (places[1:] + places[:-1]) / 2
    return np.asarray(np.sign(centres[0]) * np.exp(edges) if geometric else edges)


def _tick_text(tick: float, _: int) -> str:
    return f"{tick:.12g}".replace("-", "−")


def set_logarithmic(axes: Any, side: str, values: np.ndarray, margin: float) -> None:
    """Scale the x or y side for values of one sign. `margin` is the share of their span to leave at each end."""
    if values[0] > 0:
        axes.set(**{f"{side}scale": "log"})
        return
    low, high = float(np.abs(values).min()), float(np.abs(values).max())
    room = (high / low) ** margin if high > low else 2
    low, high = low / room, high * room
    # The scale is linear near zero, so that part is kept out of sight.
    getattr(axes, f"set_{side}scale")("symlog", linthresh=low / 10)
    axes.set(**{f"{side}lim": (-high, -low)})

    def ticks(locator: Any) -> list[float]:
        return [-tick for tick in locator.tick_values(low, high) if low <= tick <= high]

    choices = [ticks(each) for each in (LogLocator(numticks=8), LogLocator(subs=(1, 2, 5), numticks=8), MaxNLocator(5))]
    axis = getattr(axes, f"{side}axis")
    axis.set_major_locator(FixedLocator(next((each for each in choices if len(each) >= 3), choices[-1])))
    axis.set_major_formatter(FuncFormatter(_tick_text))
    minor = ticks(LogLocator(subs=range(2, 10), numticks=12))
    axis.set_minor_locator(FixedLocator(minor) if high < 1e8 * low else NullLocator())
