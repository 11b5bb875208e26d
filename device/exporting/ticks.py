"""Put a controller's times on the hardware's clock, and make its numbers follow them."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ...numeric import InputError, Setup, Table, Tracker
from ...numeric.array_types import Indices

_SLACK = 1 - 1e-13  # so that 28 ns is seven ticks of 4 ns, however the doubles fall


class Clock(NamedTuple):
    """The `tick`, and in ticks the shortest wait and the longest step that a target can make."""

    tick: float
    shortest_wait: int
    longest_step: int


class Ticks(NamedTuple):
    """One entry for each state of a table, or one for a tracker."""

    wait: Indices
    reset_time: Indices


def in_ticks(controller: Table | Tracker, setup: Setup | None, clock: Clock) -> Ticks:
    """The nearest times that the device and the target allow."""
    waits, resets = np.atleast_1d(controller.wait), np.atleast_1d(controller.reset_time)
    following = controller.next if isinstance(controller, Table) else np.zeros((1, 2), np.int64)
    limits = setup.values if setup else {"reset_time": 0.0, "dead_time": 0.0, "wait_error": 0.0}

    def at_least(time: Any) -> Any:
        return np.ceil(time / clock.tick * _SLACK)

    shortest = max(clock.shortest_wait, math.floor(-limits["wait_error"] / clock.tick / _SLACK) + 1)
    wait = np.maximum(np.rint(waits / clock.tick), float(shortest))
    # With no device, all of a reset time may be needed for the readout.
    reset = np.maximum(np.rint(resets / clock.tick), at_least(limits["reset_time"] if setup else resets))
    # The dead time is made up by idling longer where a state idles already, and otherwise by the next probe.
    dead, idles = at_least(limits["dead_time"]), resets * _SLACK**10 > limits["reset_time"]
    reset = np.where(idles, np.maximum(reset, dead - wait[following].min(axis=1)), reset)
    np.maximum.at(wait, following, np.broadcast_to((dead - reset)[:, None], following.shape))
    if (longest := (wait + reset).max()) > clock.longest_step:
        raise InputError(f"a step lasts {longest:.4g} ticks, and this target can count only {clock.longest_step:,}")
    return Ticks(wait.astype(np.int64), reset.astype(np.int64))


def retimed_tables(table: Table, ticks: Ticks, tick: float) -> dict[tuple[str, ...], Table]:
    """The table at these times, by which of its numbers follow them; the usual choice comes first.

    An angle is usually the phase that the spectator gathers in the wait, and a phase the data qubit's in the step.
    """
    timed = replace(table, wait=ticks.wait.astype(float) * tick, reset_time=ticks.reset_time.astype(float) * tick)
    probe, step = timed.wait / table.wait, (timed.wait + timed.reset_time) / (table.wait + table.reset_time)
    if np.allclose([probe, step], 1, rtol=1e-12, atol=0):
        return {(): timed}
    phased = replace(timed, phase=table.phase * step[:, None])
    return {("angle", "phase"): replace(phased, angle=table.angle * probe), ("phase",): phased, (): timed}


def retimed_tracker(tracker: Tracker, ticks: Ticks, tick: float) -> tuple[tuple[str, ...], Tracker]:
    """Which numbers follow the times, and the tracker. Its state still stands for the same modes of the noise."""
    timed = replace(tracker, wait=int(ticks.wait[0]) * tick, reset_time=int(ticks.reset_time[0]) * tick)
    probe, step = timed.wait / tracker.wait, timed.step / tracker.step
    if np.allclose([probe, step], 1, rtol=1e-12, atol=0):
        return (), timed
    return ("angle", "phase", "phase_kick", "decay"), replace(
        timed,
        angle=tracker.angle * probe,
        phase=tracker.phase * step,
        phase_kick=tracker.phase_kick * step,
        decay=np.sign(tracker.decay) * abs(tracker.decay) ** step,
    )
