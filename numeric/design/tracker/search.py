"""The best tracker that a search finds. The linear model proposes waits, and simulation, which sees slips, decides."""

import math
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from ....support.errors import InputError
from ....support.progress import Progress, ticker
from ...baselines.decay_times import Alone
from ...controllers import Tracker
from ...controllers.limits import check_limits
from ...engines.runs import exponents, lifetime
from ...model.problem import Problem
from ...model.setup import Setup
from ...model.simpler import averaged, without_faint, without_rare
from ...runtime.blas import one_thread
from ...steps.gaussian import gaussian_step
from ...steps.linear_loop import LinearLoop, LinearNoise
from ..levels.tables import natural_waits
from .kalman import for_run, kalman

_WAITS, _RATIO = 40, 2 ** (1 / 3)  # the scan
_WIDEST = 1.3  # the σ² at which it starts, well beyond where slips begin
_JUMP = 2.5  # the most that a jump of the noise may turn the phase in a probe; beyond π it always slips
_TRIAL: dict[str, Any] = {"work": 60_000_000, "most_runs": 4096, "seed": 1}
_FINALS: dict[str, Any] = {"work": 150_000_000, "most_runs": 16_384, "seed": 2}
_MOST_TRIALS = 9
_OPTIMISM = 1.05  # by which simulation may beat the linear model of Gaussian noise
_JUMP_OPTIMISM = 2.0  # and that of noise that jumps
_SLIP_PENALTY = 1.5  # by which the time that is reported may exceed a simulated merit
_TIE = 0.001  # a shorter wait holds its lock better, and is taken if it loses less than this share


class Candidate(NamedTuple):
    """`time` is its coherence time by the linear model. A `merit` is a coherence time, or one over an exponent."""

    tracker: Tracker
    time: float
    merit: float
    variance: float


class TrackerSearch:
    """For the longest coherence time, or for the least error at a `run_time`. The spectator must feel some noise."""

    def __init__(
        self, setup: Setup, can_idle: bool, run_time: float | None = None, progress: Progress | None = None
    ) -> None:
        self.setup, self.can_idle, self.run_time = setup, can_idle, run_time
        self.problem, self.tick = Problem(setup.seen or setup), ticker(progress, 8, "designing a tracker")
        self.noise, self.unseen = LinearNoise.of(self.problem.believed).merged(), Alone.unseen(setup)
        self.ceiling = self.unseen.free_time
        values = setup.values
        self.reset, self.dead = values["reset_time"], values["dead_time"]
        self.shortest = max(0.0 if can_idle else self.dead - self.reset, -2 * values["wait_error"])
        jumps = [2 * abs(chain.K) * chain.amplitude for chain in self.problem.believed.chains]
        self.longest = max(self.shortest, _JUMP / max(jumps)) if jumps else math.inf
        self.candidate = cache(self._candidate)

    def _exponent(self, loop: LinearLoop, time: float) -> float:
        """By the linear model. Within a step, the noise that is new since its start is all lost."""
        steps = time / loop.tracker.step
        fresh = gaussian_step(self.noise.modes, time, 0.0).noise[-1, -1] / 2 if steps < 1 else 0.0
        return float(max(loop.exponent(steps), fresh) + self.unseen.free(time))

    def _time(self, loop: LinearLoop, guess: float) -> float:
        """Where the linear model's exponent is 1, to a few percent. It grows as a power of the time from 1 to 2."""
        time = min(guess, self.ceiling)
        for _ in range(12):
            exponent = self._exponent(loop, time)
            time = min(time * min(1e6, max(exponent, 1e-300) ** (-1 / 1.4)), self.ceiling, 1e25 * loop.tracker.step)
            if abs(exponent - 1) < 0.01:
                break
        return float(time)

    def _candidate(self, wait: float, haste: float = 1.0) -> Candidate | None:
        readout, reset = self.problem.readout, max(self.reset, self.dead - wait)
        with suppress(InputError, np.linalg.LinAlgError, ZeroDivisionError), np.errstate(all="ignore"):
            tracker = kalman(self.noise, readout, wait, reset, haste)
            check_limits(tracker, self.setup, self.can_idle)
            if (loop := LinearLoop(self.noise, readout, tracker, wait)).stable:
                time = min(self.ceiling, 1e4 * tracker.step)
                for _ in range(2):
                    tracker = for_run(loop, readout, (self.run_time or time) / tracker.step)
                    time = self._time(tuned := loop.with_corrections(tracker), time)
                run = self.run_time
                merit = 1 / (self._exponent(tuned, run) + 1e-300) if run else time
                return Candidate(tracker, time, merit, loop.variance) if merit > 0 else None
        return None

    def scanned(self) -> list[Candidate]:
        """From the wait at which lock is lost, down to where the linear model sees no more to gain."""
        dephasing, found = self.setup.values["dephasing"], list[Candidate]()
        wait = max(self.shortest, 1 / float(np.linalg.norm(self.noise.modes.K)))
        with one_thread():
            for _ in range(_WAITS):
                longer = self.candidate(wait)
                if longer is None or longer.variance > _WIDEST or wait * dephasing > 2 or wait > 2 * longer.time:
                    break
                wait *= 2
            wait = min(wait, self.longest)
            for _ in range(_WAITS):
                if (each := self.candidate(wait)) and (each.variance < _WIDEST or wait == self.shortest):
                    found.append(each)
                    if each.merit < 0.3 * max(other.merit for other in found) and each.variance < 0.1:
                        break
                if wait == self.shortest:
                    break
                wait = max(wait / _RATIO, self.shortest)
        return found

    def _simulated(self, each: Candidate, options: dict[str, Any]) -> float:
        """Its merit, less its error, so that an unsure one must win clearly. A slip also spoils the next run."""
        self.tick()
        try:
            if self.run_time:
                exponent, error, slip_rate = exponents(self.setup, each.tracker, [self.run_time], **options)[0]
                return 1 / (exponent + error + 1e-300) / (1 + slip_rate * self.run_time / 2)
            time, error, slip_rate = lifetime(self.setup, each.tracker, each.time, **options)
            return (time - error) / (1 + slip_rate * time / 2)
        except InputError:
            return 0.0

    def best(self, scanned: list[Candidate], to_beat: float = 0.0) -> Candidate | None:
        """The trials share their random numbers, which differ from those of the result that is reported."""
        tried: dict[tuple[float, float], float] = {}
        optimism = _JUMP_OPTIMISM if self.problem.true.chains else _OPTIMISM
        waiting = scanned
        while waiting and len(tried) < _MOST_TRIALS:
            each = max(waiting, key=lambda one: one.merit)
            if each.merit * optimism < max(tried.values(), default=0.0):
                break
            tried[each.tracker.wait, 1.0] = merit = self._simulated(each, _TRIAL)
            # If it falls far short it slips, and so will any longer wait, and the next shorter one.
            limit = each.tracker.wait / _RATIO**1.5 if merit < 0.1 * each.merit else math.inf
            waiting = [other for other in waiting if other is not each and other.tracker.wait < limit]
        if not any(tried.values()):
            return None
        wait = min(key for key, merit in tried.items() if merit >= (1 - _TIE) * max(tried.values()))[0]
        waits = (wait, *(min(self.longest, max(self.shortest, wait * _RATIO**power)) for power in (-0.5, 0.5)))
        # Rare jumps leave the noise still for most of the time, so a slower loop may do better.
        hastes = (2.5, 0.3, 0.05) if self.problem.true.chains else (2.5,)
        nearby = dict.fromkeys([*((each, 1.0) for each in waits), *((wait, haste) for haste in hastes)])
        with one_thread():
            finalists = [found for key in nearby if (found := self.candidate(*key))]
        merits = [self._simulated(each, _FINALS) * (1 + _TIE * (not n)) for n, each in enumerate(finalists)]
        return finalists[int(np.argmax(merits))] if _SLIP_PENALTY * max(merits) >= to_beat else None


def trackers(
    setup: Setup, can_idle: bool, run_time: float | None, progress: Progress | None, to_beat: float = 0.0
) -> Iterator[Candidate]:
    """The best for the noise as it is, and for simpler noise: the linear model would take a rare jump for a drift.

    None is simulated whose merit by that model is far below `to_beat`.
    """
    simpler = averaged(setup)
    wait = min(natural_waits(Problem(simpler.seen or simpler).believed))
    for each in dict.fromkeys((without_faint(simpler, wait), without_rare(simpler), simpler, setup)):
        search = TrackerSearch(each, can_idle, run_time, progress)
        if best := search.best([one for one in search.scanned() if _JUMP_OPTIMISM * one.merit > to_beat], to_beat):
            yield best
