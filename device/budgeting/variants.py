"""A device with something changed, and quick rates for comparing such devices."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

from ...numeric import InputError, Setup
from ...numeric.design.tolerances import IMPERFECTIONS
from ...numeric.engines.results import Estimate
from ...numeric.model.problem import Problem
from ...numeric.model.setup import PAPER
from ...support.progress import Progress
from ..controlling.settings import ROUGH

CLICKS = ("false_click", "missed_click")
FLAT = "fluctuator"  # the key of the flat fluctuator, where it is one source among several
DATA = "data_dephasing"
_ROUGH_GAUSSIAN = 0.2  # in place of ROUGH, since rare slips of the phase scatter a sampled rate more


def source_keys(setup: Setup) -> list[str]:
    """The key of each of `setup.sources`, or none if the flat fluctuator is all the noise."""
    tables = [f"noise.{number}" for number in range(1, len(setup.noise) + 1)]
    return [FLAT, *tables] if tables and setup.kappa is not None else tables


def fields_in_use(setup: Setup) -> list[str]:
    """The imperfections of the spectator that would matter here if they were not zero."""
    clicks = [name for name in CLICKS if getattr(setup, name) is not None]
    idle = {"readout_error": len(clicks) == len(CLICKS), "kappa_error": setup.kappa is None}
    return [name for name in (*IMPERFECTIONS, *clicks) if not idle.get(name)]


def changed(setup: Setup, changes: Mapping[str, Any]) -> Setup:
    """A `theta` or `wait` that was given stays; otherwise they follow the protocol for the changed device.

    Where that leaves no valid step, the device keeps its settings, and the spectator sits out any dead time.
    """
    try:
        return replace(setup, **changes)
    except InputError:
        values = setup.values | dict(changes)
        reset = max(values["reset_time"], values["dead_time"] - values["wait"])
        return replace(setup, **{**changes, "theta": values["theta"], "wait": values["wait"], "reset_time": reset})


def without(setup: Setup, names: Collection[str]) -> Setup | None:
    """The device without these imperfections and sources; None if no source is left."""
    sources = source_keys(setup)
    if sources and all(name in names for name in sources):
        return None
    changes: dict[str, Any] = {name: 0.0 for name in names if name not in sources}
    if FLAT in names:
        changes |= dict.fromkeys(PAPER) | {"kappa_error": 0.0}
    kept = (table for number, table in enumerate(setup.noise, 1) if f"noise.{number}" not in names)
    return changed(setup, changes | {"noise": tuple(kept)})


def _key(setup: Setup) -> str:
    return repr({name: value for name, value in setup.as_json().items() if name != DATA})


class QuickRates:
    """Rates without `data_dephasing`, each computed once. One fluctuator's are good to about `rtol`."""

    def __init__(self, rtol: float) -> None:
        self.rtol, self._known = rtol, dict[str, Estimate]()
        self.progress: Progress = lambda *_: None
        self.done, self.sampling_error = 0.0, ROUGH

    def calibrate(self, setup: Setup, accurate: float) -> None:
        """A sampled quick rate has no error of its own. Widen the nominal one if it misses an accurate rate by more."""
        if (seen := setup.seen) and seen.two_level is None and (rate := self.of(setup).rate) > 0:
            drifting = any(source.continuous for source in setup.sources)
            self.sampling_error = max(_ROUGH_GAUSSIAN if drifting else ROUGH, abs(accurate / rate - 1))
            self._known[_key(setup)] = Estimate(rate, self.sampling_error * rate)

    def of(self, setup: Setup | None) -> Estimate:
        """The rate of a setup, or of no noise at all."""
        if setup is None:
            return Estimate(0.0, 0.0)
        if (key := _key(setup)) not in self._known:
            self.progress(self.done, f"{len(self._known)} devices compared")
            self._known[key] = self._computed(setup)
        return self._known[key]

    def _computed(self, setup: Setup) -> Estimate:
        if (seen := setup.seen) is not setup:
            found = self.of(seen)
            return replace(found, rate=found.rate + setup.unseen.free_rate())
        if not any(source.kappa for source in setup.sources):
            return Estimate(0.0, 0.0)
        if (problem := Problem(setup)).one_fluctuator:
            from ...numeric.engines.rough import rough_rate

            return rough_rate(problem, self.rtol)
        from ...numeric.engines.sampled import norm_loss

        rate = norm_loss.rough_rate(problem)
        return Estimate(rate, self.sampling_error * rate)
