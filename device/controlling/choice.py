"""Which controller keeps a device coherent for longest: MOAAAR, a table, a tracker, or none."""

import math
from collections import Counter
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ...numeric import Coherence, InputError, Setup, Table, Tracker
from ...numeric.baselines.decay_times import Alone
from ...numeric.controllers.limits import check_limits
from ...numeric.controllers.reading import as_controller
from ...numeric.engines.runs import Running, SteadyLoss, exponents, lifetime
from ...numeric.model.problem import Problem
from ...numeric.rates import curve_in_lock
from ...numeric.values.entries import read_time
from ...support.progress import Progress, within
from ..reading.description import Device
from .controller_table import ControllerTable, best_controller, controller
from .settings import Best, FinalRates, rough_settings, search_settings

_TABLE_LEVELS = 16  # with more, or with Gaussian noise, the long-time searches take too long for a first answer
_MOAAAR_LEVELS = 64  # up to which its own settings are still tried
_NEAR_CEILING = 0.01  # a controller that adds no more than this to what none can correct ends the search
_SHARP = 0.02  # the relative error up to which a coherence time from a rate needs no table beside it
_VAGUE, _FEWEST_STEPS = 0.25, 10  # with a larger one, or in a shorter run, a rate does not tell the time
_FEW_STATES = 500
_MISGUESSED = 15  # `lifetime` starts at a twentieth of its guess, and cannot place a fall before that
_LOOKS = 400  # times at which a curve that beats is looked at
_CLEARLY = 3  # nominal errors of a rough rate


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
    is_vague = isinstance(choice.controller, SteadyLoss) and not _is_within(_SHARP, [choice], run_time)
    error = choice.error * (2 if is_vague else 1)  # the start of the run, which a rate omits, is always a loss
    if run_time is None:
        return choice.value - error
    return -1 / math.log1p(-min(max(choice.value + error, 1e-300), 1 - 1e-16))


def _is_within(share: float, choices: list[Choice], run_time: float | None) -> bool:
    """Whether one of them has so small a relative error: in its time, or in both C and 1 − C."""
    return any(each.error <= share * min(each.value, 1 - each.value if run_time else math.inf) for each in choices)


class Chooser:
    """The searches on one device. The long-time part of a budget shares its `settings` and its `table`."""

    def __init__(self, device: Device, progress: Progress | None = None) -> None:
        self.device, self.setup, self.progress, self.rates = device, device.setup, progress, FinalRates()
        self.alone, self.unseen = Alone.of(self.setup), Alone.unseen(self.setup)
        self.free_time, self.ceiling = self.alone.free_time, self.unseen.free_time
        seen = self.setup.seen
        self.can_help = bool(seen and seen.shares_noise and not Problem(seen).readout.blind)
        noise = Problem(seen or self.setup).true
        self.levels = math.inf if noise.gaussians else math.prod(chain.level_count for chain in noise.chains)
        self.takes_tables = self.levels <= _TABLE_LEVELS

    @cached_property
    def settings(self) -> Best:
        """The best fixed settings of MOAAAR."""
        return search_settings(self.device, self.rates, within(self.progress, 0, 0.5, "best settings"))

    @cached_property
    def table(self) -> ControllerTable | InputError:
        """A quickly designed table, or why there is none."""
        return self._designed(lambda: self.settings)

    @cached_property
    def _rough_settings(self) -> Best:
        return rough_settings(self.device, self.rates, within(self.progress, 0, 0.5, "best settings"))

    @cached_property
    def _rough_table(self) -> ControllerTable | InputError:
        return self._designed(lambda: self._rough_settings)

    def _designed(self, seed: Callable[[], Best]) -> ControllerTable | InputError:
        try:
            progress = within(self.progress, 0.5, 1, "designing a table")
            return best_controller(self.device, seed(), quick=True, progress=progress)
        except InputError as error:
            return error

    def _rated(self, running: Running, expected: float, run_time: float | None) -> Choice:
        if run_time is None:
            found = Choice(running, *lifetime(self.setup, running, guess := min(expected, self.ceiling)))
            while self.alone.earliest < guess and found.value < guess / _MISGUESSED:
                found = Choice(running, *lifetime(self.setup, running, guess := found.value))
            return self._first_dip(running, found) if isinstance(running, Table) else found
        point = exponents(self.setup, running, [run_time])[0]
        return Choice(running, *point.decoherence, point.slip_rate)

    def _first_dip(self, table: Table, found: Choice) -> Choice:
        """Levels that a table confuses beat, so C may dip below 1/e long before its rate takes it there."""
        beat = sum(spread for spread, lasts in self.alone.beats if found.value < lasts / 4)
        if beat * found.value < 1:
            return found
        times = np.geomspace(min(self.alone.earliest, found.value / 2), found.value, _LOOKS)
        lost = np.array([each.exponent for each in exponents(self.setup, table, times.tolist())])
        if (first := int((lost[:-1] >= 1).argmax())) == 0:
            return found
        pair, stride = [first - 1, first], times[first] - times[first - 1]
        time = float(np.interp(-1 / math.e, -np.exp(-lost[pair]), times[pair]))
        return Choice(table, time, float(stride * min(5, beat * stride)))  # a long stride may skip a few dips

    def of_table(self, table: ControllerTable | InputError, run_time: float | None) -> list[Choice]:
        """A table in lock, if there is one and the exact engine takes it."""
        with suppress(InputError):
            if isinstance(table, ControllerTable):
                return [self._rated(as_controller(table, self.setup), 1 / table.rate, run_time)]
        return []

    def of_other(self, choice: Choice) -> list[Choice]:
        """The controller that was chosen for a like device, if this one can run it. MOAAAR keeps only its wait."""
        from ...numeric.design.levels.fixed_setting import timed

        with suppress(InputError):
            if self.can_help and isinstance(choice.controller, SteadyLoss):
                return self.of_moaaar(timed(self.setup, choice.controller.setup.values["wait"]), None)
            if self.can_help and isinstance(choice.controller, Table | Tracker):
                check_limits(choice.controller, self.setup, self.device.can_idle)
                return [self._rated(choice.controller, choice.value, None)]
        return []

    def is_near_ceiling(self, choice: Choice, run_time: float | None) -> bool:
        """Whether it loses little but what no controller can correct."""
        ceiling = self.ceiling if run_time is None else 1 / (self.unseen.free(run_time) or 1e-300)
        return merit(choice, run_time) >= (1 - _NEAR_CEILING) * ceiling

    def of_moaaar(self, setup: Setup, run_time: float | None) -> list[Choice]:
        """At these settings, if its rate tells its time."""
        rate = self.rates.of(setup)
        own = max(rate.spectator_rate - setup.unseen.free_rate(), 0.0)
        steady = self._rated(SteadyLoss(rate.setup, own, rate.rate_error), 1 / rate.rate, run_time)
        is_long = (run_time or steady.value) >= _FEWEST_STEPS * setup.step
        return [steady] if is_long and _is_within(_VAGUE, [steady], run_time) else []

    def _on_levels(self, run_time: float | None) -> list[Choice]:
        """A table is rated sooner than MOAAAR, whose rate is sampled only if it may be the lower."""
        rough = self._rough_settings
        is_enough = (1 - _NEAR_CEILING) * rough.rate * self.ceiling <= 1
        if is_enough and _is_within(_SHARP, steady := self.of_moaaar(rough.setup, run_time), run_time):
            return steady
        table = self._rough_table
        found = self.of_table(table, run_time)
        if found and isinstance(table, ControllerTable) and table.rate < rough.rate - _CLEARLY * rough.error:
            return found
        return [*self.of_moaaar(rough.setup, run_time), *found]

    def _by_belief(self, run_time: float | None) -> list[Choice]:
        """MOAAAR as given, if that leaves nothing to gain. Else at its best settings, or in a short run a table."""
        found: list[Choice] = []
        with suppress(InputError):
            if self.ceiling < math.inf and self.setup.two_level:
                found = self.of_table(controller(self.device, max_states=_FEW_STATES, rtol=1e-2), run_time)
        if any(self.is_near_ceiling(each, run_time) for each in found):
            return found
        with suppress(InputError):
            if not Problem(self.setup.seen or self.setup).one_fluctuator:
                return found + self._on_levels(run_time)
            found += (steady := self.of_moaaar(self.settings.setup, run_time))
            found += [] if _is_within(_SHARP, steady, run_time) else self.of_table(self.table, run_time)
        return found

    def _as_given(self, run_time: float | None) -> list[Choice]:
        """MOAAAR with no search, unless a rough rate shows that the run is too short for any rate to tell its time."""
        from ...numeric.engines.sampled.norm_loss import rough_rate

        with suppress(InputError):
            if self.levels <= _MOAAAR_LEVELS:
                problem = Problem(self.setup.seen or self.setup)
                if rough_rate(problem) < problem.true.relaxation_rate:
                    return self.of_moaaar(self.setup, run_time)
        return []

    def choose(self, run_time: float | None = None, rivals: Iterable[Choice] = ()) -> Choice:
        """For the longest coherence time, or for the least decoherence at `run_time`. `rivals` are already rated."""
        choices = [Choice(None, self.free_time if run_time is None else -math.expm1(-self.alone.free(run_time)))]
        if not self.can_help:
            return choices[0]
        from ...numeric.design.tracker.search import trackers

        choices += [*(self._by_belief(run_time) if self.takes_tables else self._as_given(run_time)), *rivals]
        leader = max(choices, key=lambda each: merit(each, run_time))
        if leader.controller is not None and self.is_near_ceiling(leader, run_time):
            return leader
        to_beat = merit(leader, run_time) if self.takes_tables or leader.controller is not None else 0.0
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
