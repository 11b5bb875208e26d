"""A tracker's JSON: written and read."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ...support.errors import InputError, quoted
from ..array_types import Reals
from ..model.setup import Setup
from .json_file import check_head, number, pair
from .tracker import Tracker

FORMAT, LATEST = "spectaq-tracker", 1
MAX_ENTRIES = 500  # of the state

_REQUIRED = ("wait", "decay", "angle", "phase", "kick", "phase_kick")


def _vector(key: str, value: Any, size: int | None = None) -> Reals:
    value = value.tolist() if isinstance(value, np.ndarray) else value
    if not isinstance(value, list | tuple) or not 0 < len(value) <= MAX_ENTRIES or len(value) != (size or len(value)):
        count = f"as many numbers as decay has, {size}" if size else f"1 to {MAX_ENTRIES} numbers"
        raise InputError(f"{key} = {quoted(value)}: it must be a list of {count}")
    return np.array([number(f"{key}[{n}]", each) for n, each in enumerate(value)])


def tracker_from_json(content: Mapping[str, Any], setup: Setup) -> Tracker:
    """A tracker that is well formed."""
    if missing := [key for key in _REQUIRED if key not in content]:
        raise InputError(f"{missing[0]} is missing: a tracker has {', '.join(_REQUIRED)}")
    check_head(content, setup.si, "tracker", LATEST, ("reset_time", "units", "version"))
    decay = _vector("decay", content["decay"])
    for n in np.flatnonzero(abs(decay) > 1)[:1]:
        raise InputError(f"decay[{n}] = {decay[n]:.15g}: it must lie between −1 and 1, or the state grows for ever")
    return Tracker(
        wait=number("wait", content["wait"]),
        reset_time=number("reset_time", content.get("reset_time", setup.values["reset_time"])),
        decay=decay,
        angle=_vector("angle", content["angle"], len(decay)),
        phase=_vector("phase", content["phase"], len(decay)),
        kick=np.array(
            [_vector(f"kick[{y}]", each, len(decay)) for y, each in enumerate(pair("kick", content["kick"]))]
        ),
        phase_kick=_vector("phase_kick", pair("phase_kick", content["phase_kick"])),
    )


def tracker_as_json(tracker: Tracker) -> dict[str, Any]:
    """The keys that say what it does."""
    return {name: np.asarray(value, float).tolist() for name, value in vars(tracker).items()}
