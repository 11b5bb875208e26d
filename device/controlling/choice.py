"""Which controller keeps a device coherent for longest: MOAAAR, a table, a tracker, or none."""

import math
from collections import Counter
from contextlib import suppress
from functools import cached_property
from typing import Any, NamedTuple

from ...numeric import Coherence, InputError, Table, Tracker
from ...numeric.baselines.decay_times import Alone
from ...numeric.controllers.reading import as_controller
from ...numeric.engines.runs import Running, SteadyLoss, exponents, lifetime
from ...numeric.model.problem import Problem
from ...numeric.model.simpler import averaged
from ...numeric.rates import curve_in_lock
from ...numeric.values.entries import read_time
from ...support.progress import Progress, within
from ..reading.description import Device
from .controller_table import ControllerTable, best_controller, controller
from .settings import Best, FinalRates, search_settings

_TABLE_LEVELS = 16  # with more, or with Gaussian noise, the long-time searches take too long for a first answer
_NEAR_CEILING = 0.01  # a controller that adds no more than this to what none can correct ends the search
_SHARP = 0.02  # the relative error up to which a coherence time may come from a rate
_FEW_STATES = 500


class Choice(NamedTuple):
    """A controller in lock, or None for no correction. `value` is its coherence time, or 1 − C at a run time."""

    controller: Running | None
    value: float
    error: float = 0.0
    slip_rate: float = 0.0

    def as_json(self) -> dict[str, Any]:
        """Its kind and its settings. A table's are those of its commonest states."""
        running = self.controller
        if isinstance(running, SteadyLoss):
            values = running.setup.values
            return {"controller": "moaaar"} | {name: values[name] for name in ("wait", "reset_time", "theta")}
        if isinstance(running, Table):
            timings = Counter(zip(running.wait.tolist(), running.reset_time.tolist(), strict=True))
            wait, reset = timings.most_common(1)[0][0]
            return {"controller": "table", "wait": wait, "reset_time": reset, "states": len(running)}
        if isinstance(running, Tracker):
            times = {"wait": float(running.wait), "reset_time": float(running.reset_time)}
            return {"controller": "tracker", **times, "slip_time": 1 / self.slip_rate if self.slip_rate else None}
        return {"controller": "none"}


def merit(choice: Choice, run_time: float | None) -> float:
    """The coherence time, or one over the exponent at the run time; either less its error."""
    if run_time is None:
        return choice.value - choice.error
    return -1 / math.log1p(-min(max(choice.value + choice.error, 1e-300), 1 - 1e-16))


class Chooser:
    """The searches on one device. The long-time part of a budget shares its `settings` and its `table`."""

    def __init__(self, device: Device, progress: Progress | None = None) -> None:
        self.device, self.setup, self.progress, self.rates = device, device.setup, progress, FinalRates()
        self.alone, self.unseen = Alone.of(self.setup), Alone.unseen(self.setup)
        self.free_time, self.ceiling = self.alone.free_time, self.unseen.free_time
        seen = self.setup.seen
        self.can_help = bool(seen and seen.shares_noise and not Problem(seen).readout.blind)
        noise = Problem(seen or self.setup).true
        self.takes_tables = not noise.gaussians and math.prod(c.level_count for c in noise.chains) <= _TABLE_LEVELS

    @cached_property
    def settings(self) -> Best:
        """The best fixed settings of MOAAAR."""
        return search_settings(self.device, self.rates, within(self.progress, 0, 0.5, "best settings"))

    @cached_property
    def table(self) -> ControllerTable | InputError:
        """A quickly designed table, or why there is none."""
        try:
            progress = within(self.progress, 0.5, 1, "designing a table")
            return best_controller(self.device, self.settings, quick=True, progress=progress)
        except InputError as error:
            return error

    def _rated(self, running: Running, expected: float, run_time: float | None) -> Choice:
        if run_time is None:
            return Choice(running, *lifetime(self.setup, running, min(expected, self.ceiling)))
        point = exponents(self.setup, running, [run_time])[0]
        return Choice(running, *point.decoherence, point.slip_rate)

    def of_table(self, table: ControllerTable | InputError, run_time: float | None) -> list[Choice]:
        """A table in lock, if there is one and the exact engine takes it."""
        with suppress(InputError):
            if isinstance(table, ControllerTable):
                return [self._rated(as_controller(table, self.setup), 1 / table.rate, run_time)]
        return []

    def _is_near_ceiling(self, choice: Choice, run_time: float | None) -> bool:
        ceiling = self.ceiling if run_time is None else 1 / (self.unseen.free(run_time) or 1e-300)
        return merit(choice, run_time) >= (1 - _NEAR_CEILING) * ceiling

    def _by_belief(self, run_time: float | None) -> list[Choice]:
        """MOAAAR as given, if that leaves nothing to gain. Else at its best settings, or in a short run a table."""
        found: list[Choice] = []
        with suppress(InputError):
            if self.ceiling < math.inf and self.setup.two_level:
                found = self.of_table(controller(self.device, max_states=_FEW_STATES, rtol=1e-2), run_time)
        if any(self._is_near_ceiling(each, run_time) for each in found):
            return found
        with suppress(InputError):
            best = self.settings
            own = self.rates.of(best.setup).spectator_rate - self.setup.unseen.free_rate()
            steady = self._rated(SteadyLoss(best.setup, max(own, 0.0), best.error), 1 / best.rate, run_time)
            is_sharp = steady.error <= _SHARP * min(steady.value, math.inf if run_time is None else 1 - steady.value)
            found += [steady] if is_sharp else []
            if not is_sharp or averaged(self.setup) is not self.setup:  # MOAAAR aims at a level, not at a mean
                found += self.of_table(self.table, run_time)
        return found

    def choose(self, run_time: float | None = None) -> Choice:
        """For the longest coherence time, or for the least decoherence at `run_time`."""
        choices = [Choice(None, self.free_time if run_time is None else -math.expm1(-self.alone.free(run_time)))]
        if not self.can_help:
            return choices[0]
        from ...numeric.design.tracker.search import trackers

        choices += self._by_belief(run_time) if self.takes_tables else []
        leader = max(choices, key=lambda each: merit(each, run_time))
        if leader.controller is not None and self._is_near_ceiling(leader, run_time):
            return leader
        to_beat = merit(leader, run_time) if self.takes_tables else 0.0
        for best in trackers(self.setup, self.device.can_idle, run_time, self.progress, to_beat):
            with suppress(InputError):
                choices.append(self._rated(best.tracker, best.time, run_time))
        return max(choices, key=lambda each: merit(each, run_time))


def best_curves(device: Device, until: float | str, progress: Progress | None = None) -> Coherence:
    """Of the controller with the longest coherence time; or, for a short run, of the one that is best at its end."""
    chooser, length = Chooser(device, progress), read_time("until", until, device.si)
    longest = chooser.choose()
    choice = chooser.choose(length) if length < longest.value / 2 else longest
    return curve_in_lock(device.setup, choice.controller, length)
