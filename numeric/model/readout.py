"""The two errors of the readout: a false click on a null, and a missed click."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from .setup import Setup

_NAMES = ("false_click", "missed_click")


def clicks_of(values: Mapping[str, float]) -> tuple[float, float]:
    """The chances of a false and of a missed click, from a setup's values."""
    false, missed = (values.get(name, values["readout_error"]) for name in _NAMES)
    return false, missed


def swapped(setup: Setup) -> Setup:
    """The same device with the other state counting as null, so that its two errors change places."""
    return replace(setup, false_click=setup.missed_click, missed_click=setup.false_click)


def with_readout_of(setup: Setup, other: Setup) -> Setup:
    """One setup with the readout errors of another."""
    errors = {name: getattr(other, name) for name in ("readout_error", *_NAMES)}
    return replace(setup, **errors)


def blurred(setup: Setup, lost: float) -> dict[str, Any]:
    """The readout's fields after it loses a further share of its contrast. No error may pass 1/2."""
    false, missed = setup.clicks
    added = (0.5 - (false + missed) / 2) * lost
    if setup.false_click is None and setup.missed_click is None:
        return {"readout_error": false + added}
    return {"false_click": min(0.5, false + added), "missed_click": min(0.5, missed + added)}
