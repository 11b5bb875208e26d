"""The headline of a budget: how long the data qubit stays coherent alone, with one echo, and with the spectator."""

import math
from dataclasses import dataclass, replace
from typing import Any

from ...numeric import InputError, Setup, Table
from ...numeric.model.problem import Problem
from ...numeric.rates import RELAXATIONS
from ...numeric.values.uncertain import Uncertain
from ...support.progress import Progress, within
from ..controlling.choice import Choice, Chooser, merit
from ..reading.description import Device, as_device
from .variants import DATA, fields_in_use, source_keys, without

_BETTER = 1.01  # by which a later find must beat the headline to replace it


def is_exponential(setup: Setup, rate: float) -> bool:
    """Whether the noise forgets its past well before this rate has taken the coherence."""
    noise = Problem(setup).true
    return all(source.has_rate for source in noise.sources) and RELAXATIONS * rate <= noise.relaxation_rate


@dataclass(frozen=True)
class Headline:
    """`chosen` has the longest coherence time. `for_run` is the controller chosen for a `run_time`."""

    device: Device
    free: float
    echo: float
    chosen: Choice
    run_time: float | None = None
    for_run: Choice | None = None
    at_run_time: dict[str, float] | None = None
    is_redesigned: bool = False  # whether the long-time searches have replaced the first choice

    @classmethod
    def of(cls, chooser: Chooser, run_time: float | None) -> "Headline":
        """Search for the controllers."""
        alone = chooser.alone
        if chooser.free_time == math.inf:
            raise InputError("nothing dephases the data qubit: every kappa is 0, and there is no data_dephasing")
        headline = cls(chooser.device, chooser.free_time, alone.echo_time, chooser.choose(), run_time)
        return headline if run_time is None else headline._for(chooser, chooser.choose(run_time), run_time)

    def _for(self, chooser: Chooser, choice: Choice, time: float) -> "Headline":
        free, echo = (-math.expm1(-exponent(time)) for exponent in (chooser.alone.free, chooser.alone.echo))
        errors = {"free": free, "echo": echo, "spectator": choice.value, "spectator_error": choice.error}
        return replace(self, for_run=choice, at_run_time=errors)

    def with_table(self, chooser: Chooser) -> "Headline":
        """If the table or the settings that the long-time part has found do better."""

        def better(choice: Choice, run_time: float | None) -> Choice:
            found = [*chooser.of_table(table, run_time), *chooser.of_moaaar(settings.setup, run_time)]
            best = max([choice, *found], key=lambda each: merit(each, run_time))
            return best if merit(best, run_time) > _BETTER * merit(choice, run_time) else choice

        table, settings, headline = chooser.table, chooser.settings, self
        rate = settings.rate if isinstance(table, InputError) else min(table.rate, settings.rate)
        if _BETTER * rate * self.chosen.value < 1:
            chosen = better(self.chosen, None)
            headline = replace(self, chosen=chosen, is_redesigned=chosen is not self.chosen)
        if self.run_time is None or self.for_run is None:
            return headline
        return headline._for(chooser, better(self.for_run, self.run_time), self.run_time)

    @property
    def time(self) -> Uncertain:
        """With the spectator."""
        return Uncertain(self.chosen.value, self.chosen.error)

    @property
    def echo_is_better(self) -> bool:
        """Whether one echo beats the spectator, beyond its error: at the run time, if one is given."""
        if at := self.at_run_time:
            return at["echo"] < at["spectator"] - 2 * at["spectator_error"]
        return self.echo_lasts_longer

    @property
    def echo_lasts_longer(self) -> bool:
        """The same for the coherence time."""
        return self.echo > self.chosen.value + 2 * self.chosen.error and self.echo > (1 + 1e-9) * self.free

    def as_json(self) -> dict[str, Any]:
        """Its keys of `budget --json`."""
        times = {
            "free": self.free,
            "echo": self.echo,
            "spectator": self.chosen.value,
            "spectator_error": self.chosen.error,
        }
        at_run_time = {"run_time": self.run_time, "at_run_time": self.at_run_time} if self.at_run_time else {}
        gains = {"time_gain": self.chosen.value / self.free, "echo_is_better": self.echo_is_better}
        return {
            "coherence_times": times,
            **gains,
            **at_run_time,
            "best_settings": (self.for_run or self.chosen).as_json(),
        }


def _variant(setup: Setup, cause: str) -> Setup | None:
    """The device without a cause. Its settings are chosen afresh."""
    with_settings = without(setup, [cause])
    try:
        return with_settings and replace(with_settings, theta=None, wait=None)
    except InputError:
        return with_settings


def _time_without(cause: str, headline: Headline, chooser: Chooser, progress: Progress) -> Uncertain | None:
    """A search can miss, so the headline's own controller is also tried: a table always, since it is rated at once."""
    if (setup := _variant(chooser.setup, cause)) is None:
        return Uncertain(1 / chooser.setup.data_rate, 0.0) if chooser.setup.data_rate else None
    other = Chooser(replace(as_device(setup), can_idle=chooser.device.can_idle), progress)
    other.rates = chooser.rates
    if other.free_time == math.inf:
        return None
    if other.is_near_ceiling(headline.chosen, None):  # no search could gain much
        return Uncertain(*other.choose(None, other.of_other(headline.chosen))[1:3])
    needs_table = headline.is_redesigned and other.can_help and other.takes_tables
    choice = other.choose(None, other.of_table(other.table, None) if needs_table else ())
    is_shorter = choice.value + choice.error < headline.chosen.value - headline.chosen.error
    if is_shorter or headline.is_redesigned or isinstance(headline.chosen.controller, Table):
        choice = max([choice, *other.of_other(headline.chosen)], key=lambda each: merit(each, None))
    return Uncertain(choice.value, choice.error)


def times_if_fixed(headline: Headline, chooser: Chooser, progress: Progress | None) -> dict[str, Uncertain | None]:
    """The coherence time without each cause, longest first; None if nothing is then left to dephase the data qubit."""
    setup, times = chooser.setup, dict[str, Uncertain | None]()
    causes = [*(name for name in (*fields_in_use(setup), DATA) if setup.values.get(name)), *source_keys(setup)]
    for number, cause in enumerate(causes):
        stage = within(progress, number / len(causes), (number + 1) / len(causes), f"without {cause}")
        stage(0, "")
        times[cause] = _time_without(cause, headline, chooser, stage)
    return dict(sorted(times.items(), key=lambda item: -item[1].value if item[1] else -math.inf))
