"""The best fixed wait, angle and idle time that a search finds for a device."""

import json
import math
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ...numeric import InputError, Rate, Setup
from ...numeric.engines.registry import estimate
from ...numeric.engines.results import Estimate, unless_only_tolerance
from ...numeric.model.problem import Problem
from ...numeric.rates import reported
from ...support.progress import Progress, within
from ..reading.description import Device, as_device
from ..reading.saving import save_device

FINAL: dict[str, Any] = {"rtol": 1e-6, "max_states": 100_000}
_SAMPLED, _SAMPLED_GAUSSIAN = 0.01, 0.03  # the tolerances where there is not one fluctuator
ROUGH = 0.05  # the nominal relative error of a sampled rate that is only compared
_ENOUGH = 2e-4  # a relative error at which missing that tolerance is not worth a warning


@dataclass(frozen=True)
class Best:
    """`setup` has the idle time inside its `reset_time`, and `error` is absolute, on `rate`.

    Under a dead time, `strategies` holds the rates of the paper's rule (Eq. 78), of the best found when probing all
    along, and of the best found when the spectator may idle first, if it can.
    """

    setup: Setup
    rate: float
    scaled_rate: float | Any  # Any stands for None, as in Rate
    idle_time: float
    strategies: dict[str, float]
    warnings: list[str]
    error: float = 0.0
    device: Device | None = field(default=None, repr=False, compare=False)

    def as_json(self) -> dict[str, Any]:
        """The fields under `best` in `budget --json`."""
        fields = {name: value for name, value in vars(self).items() if name not in ("device", "error")}
        return fields | {"setup": self.setup.as_json(), "rate_error": self.error}

    def save(self, path: str | Path) -> Path:
        """Write a device file with these settings. The file that the device came from is refused."""
        device, unit = self.device or as_device(self.setup), " s" if self.setup.si else ""
        comment = "A device for spectaq, with the best fixed settings found."
        if self.idle_time:
            comment += f"\nreset_time includes idling for {self.idle_time:.6g}{unit}."
        return save_device(path, self.setup, device.can_idle, comment, device.source)


class FinalRates:
    """The rates that are reported, not just compared, and the searches' winners. Each is computed once."""

    def __init__(self) -> None:
        self._known: dict[str, Estimate] = {}
        self._winners: dict[tuple[str, bool, float], Setup | None] = {}

    def of(self, setup: Setup, progress: Progress | None = None) -> Rate:
        """The rate of a setup."""
        if (key := json.dumps(replace(setup, data_dephasing=None).as_json())) not in self._known:
            problem, seen = Problem(setup), Problem(setup.seen or setup)
            if seen.one_fluctuator:
                found = estimate(problem, progress=progress, **FINAL)
                if found.error <= _ENOUGH * found.rate:
                    found = replace(found, warnings=unless_only_tolerance(found.warnings))
            else:
                found = estimate(
                    problem, progress=progress, rtol=_SAMPLED_GAUSSIAN if seen.true.gaussians else _SAMPLED
                )
            self._known[key] = found
        return reported(setup, self._known[key])

    def winner(self, setup: Setup, idling: bool, to_beat: float, progress: Progress) -> Setup | None:
        """The best fixed setting found, which does not depend on `data_dephasing`."""
        bare = replace(setup, data_dephasing=None)
        if (key := (json.dumps(bare.as_json()), idling, to_beat)) not in self._winners:
            self._winners[key] = _winner(bare, idling, to_beat, progress)
        found = self._winners[key]
        return found and replace(found, data_dephasing=setup.data_dephasing)


def _lowest(rates: list[Rate]) -> Rate:
    """A rate that is unsure must win by its error."""
    return min(rates, key=lambda result: result.spectator_rate + result.rate_error)


def spectator_only(setup: Setup) -> Setup:
    """A setup with one fluctuator as the searches for it take it: flat, and without `data_dephasing`."""
    return replace(setup.two_level or setup, data_dephasing=None)


def _winner(setup: Setup, idling: bool, to_beat: float, progress: Progress) -> Setup | None:
    if (problem := Problem(setup)).readout.blind or (seen := setup.seen) is None:
        return None
    if seen is not setup:
        winner = _winner(seen, idling, to_beat - setup.unseen.free_rate(), progress)
        return winner and replace(winner, noise=setup.noise)
    if not problem.one_fluctuator:
        from ...numeric.design.levels.fixed_setting import best_fixed

        return best_fixed(setup, idling, progress)
    from ...numeric.design.fluctuator.fixed_setting import Search

    found = Search(spectator_only(setup), idling, progress).best(to_beat)
    return found and replace(setup, theta=found.theta, wait=found.wait, reset_time=found.reset_time)


def best_settings(device: Device | Setup | str | Path, *, progress: Progress | None = None) -> Best:
    """Search the wait, the angle and the idle time for the lowest rate, respecting the dead time and `can_idle`.

    The unknown errors are taken as given, with their signs. The result is never worse than the device's own settings.

    Args:
        device: the path of a device file, a `Device` or a `Setup`.
        progress: called with the fraction done and a few words.

    Returns:
        The best fixed settings found, and their rate.

    Example:
        >>> from spectaq.device import best_settings, load
        >>> round(best_settings(load(K=100)).scaled_rate, 2)
        1.24
    """
    return search_settings(as_device(device), FinalRates(), progress)


def as_given(device: Device, rates: FinalRates) -> Best:
    """The device's own settings, where no search is made."""
    given = rates.of(device.setup)
    return Best(given.setup, given.rate, given.scaled_rate, 0.0, {}, given.warnings, given.rate_error, device)


def rough_settings(device: Device, rates: FinalRates, progress: Progress) -> Best:
    """For several levels: the search's winner or the device's own settings, by rough rates. Final ones take longer."""
    from ...numeric.engines.sampled.norm_loss import rough_rate

    setup, winner = device.setup, rates.winner(device.setup, device.can_idle, math.inf, progress)
    own = {each: rough_rate(Problem(each.seen or each)) for each in (setup, winner) if each}
    best = min(own, key=own.__getitem__)
    return Best(best, own[best] + setup.unseen.free_rate() + setup.data_rate, None, 0.0, {}, [], ROUGH * own[best])


def search_settings(device: Device, rates: FinalRates, progress: Progress | None) -> Best:
    """`best_settings`, for a caller that already has some of the rates."""
    setup, values = device.setup, device.setup.values
    dead = values["dead_time"] > values["reset_time"]
    options = {}
    plain = [rates.of(setup, within(progress, 0, 0))]
    with suppress(InputError):  # the rule's wait may be shorter than a negative wait_error
        options["paper_rule"] = rates.of(replace(setup, theta=None, wait=None), within(progress, 0, 0))
        plain.append(options["paper_rule"])
    searches = {"idle_first": True} if device.can_idle else {}
    if dead or not device.can_idle:
        searches["probe_throughout"] = False
    to_beat = math.inf
    for number, (name, idling) in enumerate(searches.items()):
        start, stop = number / len(searches), (number + 1) / len(searches)
        winner = rates.winner(setup, idling, to_beat, within(progress, start, stop))
        found = [rates.of(winner, within(progress, stop, stop))] if winner else []
        options[name] = _lowest([*plain, *found])
        to_beat = options[name].spectator_rate or math.inf
    best = _lowest([options[name] for name in searches])
    if device.can_idle:  # being allowed to idle includes not doing so
        options["idle_first"] = best
    order = ("paper_rule", "probe_throughout", "idle_first")
    strategies = {name: options[name].rate for name in order if name in options and dead}
    idle = best.setup.values["reset_time"] - values["reset_time"]
    return Best(best.setup, best.rate, best.scaled_rate, idle, strategies, best.warnings, best.rate_error, device)
