"""The search over wait, angle and idle time: screen the seeds roughly, descend from the best, and polish the winners.

The rate has a valley in every half turn, several minima across each, and small jumps where the controller's guess
changes, so nothing here needs a gradient. Every stage takes a counted number of rates.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from ....support.errors import InputError
from ....support.progress import Progress
from ...array_types import Reals
from ...engines.long_time import refinement
from ...engines.results import Estimate
from ...engines.rough import rough_rate
from ...model.problem import Problem
from ...model.setup import UNKNOWN_ERRORS, Setup
from .starts import Scales, Setting, seeds

_ROUGH, _FINE = 0.02, 0.006  # relative errors of a rate in screening, and in polishing where beliefs spread
_EXACT: dict[str, Any] = {"rtol": 1e-4, "max_states": 3_000, "work": 1e5}
_SETTLED = 2e-3  # an exact rate with a larger error than this is not worth descending on
_DESCENTS = 3
_RIVAL = math.log(1.6)  # a screened valley this much higher than the best is left
_CLOSE = math.log(1.06)  # and one this much higher after its descent is not polished
_REFUSED = 1e3  # stands for the logarithm of the rate where a setting has none

Objective = Callable[[Setting], float]


class Search:
    """One search. `idling` says whether the spectator may idle for longer than its reset time."""

    def __init__(self, setup: Setup, idling: bool, progress: Progress) -> None:
        self.setup, self.scales, self.progress, self.done = setup, Scales(setup, idling), progress, 0.0
        self.unknown = not Problem(setup).informed
        self.known: dict[tuple[Setting, float | None], Estimate | None] = {}

    def at(self, setting: Setting) -> Setup:
        """The device with this setting."""
        scales, angle = self.scales, setting.angle
        # Of the angles that differ by π, take the one at which a right guess gives nulls.
        angle -= math.pi * round((angle - setting.probe) / math.pi)
        if scales.readout.skew > 0:  # or clicks, if those are read more surely
            angle += math.pi
        idle = max(0.0, scales.gap - setting.probe) + setting.extra
        reset = self.setup.values["reset_time"] + idle / scales.K if idle else self.setup.reset_time
        theta = angle if angle > 0 else angle + 2 * math.pi
        return replace(self.setup, theta=theta, wait=setting.probe / scales.K, reset_time=reset)

    def _estimate(self, setting: Setting, rtol: float | None) -> Estimate | None:
        """A rough rate, or with no `rtol` that of a small exact controller; None for a setting that is refused."""
        if (setting, rtol) not in self.known:
            self.progress(self.done, f"{len(self.known)} settings tried")
            try:
                problem = Problem(self.at(setting))
                found = rough_rate(problem, rtol) if rtol else refinement.rate(problem, **_EXACT)
                self.known[setting, rtol] = found if 0 < found.rate + found.error < math.inf else None
            except InputError:
                self.known[setting, rtol] = None
        return self.known[setting, rtol]

    def _objective(self, rtol: float | None) -> Objective:
        """The logarithm of the rate. An error beyond what was asked counts against a setting."""

        def value(setting: Setting) -> float:
            found = self._estimate(setting, rtol)
            if found is None or found.rate <= 0:
                return _REFUSED
            return math.log(found.rate + max(0.0, found.error - (rtol or _SETTLED) * found.rate))

        return value

    def _around(self, centre: Setting) -> Callable[[Reals], Setting]:
        """Coordinates about a setting, in each of which a step of 0.1 is a modest change."""
        scales = self.scales
        width, reach = scales.width(centre.probe), 1.5 if centre.slope == 1 else centre.probe
        if self.unknown:
            width = max(width, min(0.5, abs(scales.true_offset)))
        step = scales.step(centre.probe) + centre.extra

        def setting(place: Reals) -> Setting:
            along, across, *rest = map(float, np.clip(place, -12, 12))
            probe = centre.probe * math.exp(along) if centre.probe <= reach else centre.probe + reach * along
            offset = width * math.sinh(math.asinh(centre.offset / width) + 3 * across * (1 - width))
            extra = max(0.0, centre.extra + step * math.expm1(2 * rest[0])) if rest else centre.extra
            return Setting(max(probe, scales.shortest), offset, extra, centre.slope)

        return setting

    def _descended(self, start: Setting, value: Objective, size: float, tolerance: float, most: int) -> Setting:
        """Nelder and Mead's method. The idle time is a coordinate where there already is some."""
        from scipy.optimize import minimize

        around, count = self._around(start), 3 if start.extra else 2
        options = {
            "initial_simplex": size * np.vstack([np.zeros(count), np.eye(count)]),
            "xatol": math.sqrt(tolerance),
            "fatol": tolerance,
            "maxfev": most * (count - 1),
        }
        found = minimize(
            lambda place: value(around(place) if place.any() else start),
            np.zeros(count),
            method="Nelder-Mead",
            options=options,
        )
        return around(found.x) if found.x.any() else start

    def _across(self, setting: Setting, value: Objective, rise: float) -> list[Setting]:
        """Offsets of both signs on every scale that matters, until the rate has risen by `rise`; the lowest first."""
        width = self.scales.width(setting.probe)
        if width > 0.3 and not self.unknown:  # a broad valley has one floor
            return [setting]
        tried = [setting, setting._replace(offset=0.0), setting._replace(offset=self.scales.true_offset)]
        sizes = np.geomspace(width, 1.2, min(12, 1 + math.ceil(math.log(1.2 / width, 2.5))))
        for sign in (1, -1):
            for size in sizes:
                tried.append(setting._replace(offset=sign * float(size)))
                if value(tried[-1]) > min(map(value, tried)) + rise:
                    break
        return sorted(dict.fromkeys(tried), key=value)

    def _idled(self, setting: Setting, value: Objective) -> Setting:
        """Idling for its own sake can help against an error that comes once a step."""
        step, best = self.scales.step(setting.probe), setting
        for extra in step * np.geomspace(0.25, 0.25 * 3**20, 21):
            if value(longer := setting._replace(extra=float(extra))) < value(best) - _ROUGH:
                best = longer
            elif value(longer) > value(best) + 0.1 or extra * self.scales.relaxation > 1:
                break
        return best

    def _screened(self) -> list[Setting]:
        """Starts for the descents."""
        value, scales = self._objective(_ROUGH), self.scales
        starts = seeds(scales)
        if self.unknown:
            starts = [min(each, each._replace(offset=each.offset + scales.true_offset), key=value) for each in starts]
        if not self._modelled(min(starts, key=value), value):
            starts += self._scanned(value)
        if self.unknown and scales.idling:
            starts = [self._idled(each, value) for each in sorted(starts, key=value)[:_DESCENTS]]
        return starts

    def _modelled(self, setting: Setting, value: Objective) -> bool:
        """Whether a step is short against the noise and 1/κ, and the unknown errors less than double the rate."""
        scales = self.scales
        if max(scales.relaxation, self.setup.values["kappa"] / scales.K) * scales.step(setting.probe) > 0.3:
            return False
        if not self.unknown:
            return True
        informed = Search(replace(self.setup, **dict.fromkeys(UNKNOWN_ERRORS, 0.0)), scales.idling, lambda *_: None)
        return value(setting) < informed._objective(_ROUGH)(setting) + math.log(2)

    def _scanned(self, value: Objective) -> list[Setting]:
        """Where the models do not hold: the two best of settings that owe nothing to them."""
        probes = self.scales.probes()
        scan = np.geomspace(max(probes[0], min(10 * probes[0], probes[-1])), probes[-1], 10)
        offsets = (-math.pi / 4, 0.0, math.pi / 4, math.pi / 2)
        tried = [min((Setting(float(probe), offset) for offset in offsets), key=value) for probe in scan]
        return sorted(tried, key=value)[:2]

    def _error(self, setting: Setting) -> float:
        """The relative error of the small exact controller."""
        found = self._estimate(setting, None)
        return found.error / found.rate if found and found.rate > 0 else math.inf

    def _settles(self, setting: Setting) -> bool:
        return self._error(setting) < _SETTLED

    def _polished(self, setting: Setting) -> Setting:
        if not self._settles(setting):
            return self._descended(setting, self._objective(_FINE), 0.05, 2e-3, 16)
        value = self._objective(None)
        starts = [setting]
        if self.scales.width(setting.probe) < 0.1:  # a narrow valley has side valleys, which a rough rate cannot rank
            starts += self._across(setting, value, 0.05)[:3]
        best = min((self._descended(start, value, 0.05, 1e-3, 25) for start in dict.fromkeys(starts)), key=value)
        best = self._descended(best, value, 0.02, max(2e-5, self._error(best) / 2), 50)
        if self.scales.idling and abs(best.probe - self.scales.gap) < 0.02 * min(1.0, best.probe):
            return min(best._replace(probe=max(self.scales.gap, self.scales.shortest)), best, key=value)  # a kink
        return best

    def best(self, to_beat: float = math.inf) -> Setup | None:
        """The winner, if any setting has a rate. Where the rate `to_beat` is out of reach, less care is taken."""
        value = self._objective(_ROUGH)
        starts = _distinct(self._screened(), value, _RIVAL)[:_DESCENTS]
        hopeless = value(starts[0]) > math.log(to_beat) + 2 * _RIVAL and not self._settles(starts[0])
        found = []
        for number, start in enumerate(starts[:1] if hopeless else starts):
            self.done = 0.2 + 0.4 * number / len(starts)
            found.append(self._descended(self._across(start, value, 0.3)[0], value, 0.2, 0.01, 24))
        finalists = _distinct(found, value, _CLOSE)[:2]
        if value(finalists[0]) == _REFUSED:
            return None
        if hopeless:
            return self.at(finalists[0])
        self.done = 0.6
        polished = [self._polished(each) for each in finalists]
        return self.at(min(polished, key=self._objective(None if all(map(self._settles, polished)) else _FINE)))


def _apart(first: Setting, second: Setting) -> bool:
    """Whether two settings lie in different valleys."""
    along = abs(first.probe - second.probe) / min(1.5, max(first.probe, second.probe))
    across = first.angle - first.probe - (second.angle - second.probe)
    return along > 0.4 or abs(math.sin(across)) > 0.4


def _distinct(settings: list[Setting], value: Objective, within: float) -> list[Setting]:
    """The lowest setting of each valley that comes within this much of the best, the lowest first."""
    kept: list[Setting] = []
    for each in sorted(settings, key=value):
        if not kept or (value(each) < value(kept[0]) + within and all(_apart(each, other) for other in kept)):
            kept.append(each)
    return kept
