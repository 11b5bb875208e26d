"""The decoherence of a setup: its rate by several methods, its exact curve, and single runs."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from ..support.errors import InputError, quoted
from ..support.progress import Progress
from .baselines.decay_times import Alone
from .controllers import MOAAAR, Controller, Moaaar, Tracker
from .engines.engine import CurveEngine, ReplayEngine, SimulationEngine
from .engines.monte_carlo import SEEDS
from .engines.registry import engine_for, estimate
from .engines.results import Estimate, Point
from .model.noise import Noise
from .model.problem import Problem
from .model.setup import Setup
from .model.sources import Telegraph
from .values.domains import whole_number
from .values.entries import read_time

if TYPE_CHECKING:
    from .controllers.reading import ControllerSource
    from .engines.runs import Running

RELAXATIONS = 3  # of the noise in a decay time, from which on the decay is called exponential
_MOST_RUN_STEPS = 1_000_000
_POINTS = 50  # of a curve that runs until a time


@dataclass(frozen=True)
class Rate:
    """`rate` is −d ln C/dt, with `data_dephasing`. `method` is the one that gave the result, so it is never "auto".

    `scaled_rate` is the spectator's part in units of κ²γ̆/2K², and `error` is absolute, on that. Both are None unless
    the noise is exactly one telegraph source.
    """

    rate: float
    scaled_rate: float | Any  # Any stands for None, so that callers with one fluctuator need no check
    error: float | Any
    method: str
    setup: Setup
    warnings: list[str]
    details: dict[str, Any]
    _estimate: Estimate | None = field(default=None, repr=False, compare=False)

    @property
    def spectator_rate(self) -> float:
        """`rate` without `data_dephasing`, and with all its digits however large that is."""
        return float(self._estimate.rate) if self._estimate else self.rate - self.setup.data_rate

    @property
    def rate_error(self) -> float:
        """The absolute error on `rate`."""
        if self._estimate and self.error is None:
            return float(self._estimate.error)
        return float(self.error * (self.setup.two_level or self.setup).rate_unit)

    def as_json(self) -> dict[str, Any]:
        """The fields that `rate --json` prints."""
        fields = {name: value for name, value in vars(self).items() if name != "_estimate"}
        return fields | {"setup": self.setup.as_json(), "rate_error": self.rate_error}


@dataclass(frozen=True)
class Coherence:
    """1 − C at the start and after each step. Where a table's steps differ in length, `time` is a mean.

    A simulated curve has its standard `error`. One that runs `until` a time has that too, and beside it the 1 − C of a
    data qubit that is `free`, and of one with an `echo` pulse halfway.
    """

    time: list[float]
    decoherence: list[float]
    warnings: list[str] = field(default_factory=list)
    error: list[float] | None = None
    free: list[float] | None = None
    echo: list[float] | None = None


@dataclass(frozen=True)
class Run:
    """One record, step by step. `decoherence` is its expected value given the record and the true parameters.

    `sign` is the controller's guess after the step, and `estimate` its phase. `noise` and `phase`, the truth at the
    end of each step, are None when the outcomes were given rather than drawn.
    A table's `sign` is that of its next angle. Unless the noise is one telegraph source, so is MOAAAR's, and each
    entry of `noise` lists the value of every source.
    """

    time: list[float]
    outcomes: list[int]
    sign: list[int]
    estimate: list[float]
    decoherence: list[float]
    noise: list[Any] | None = None
    phase: list[float] | None = None


def _posed(setup: object, controller: "ControllerSource | None") -> tuple[Problem, Controller]:
    if not isinstance(setup, Setup):
        raise InputError(f"setup = {quoted(setup)}: it must be a Setup")
    if controller is None:
        return Problem(setup), MOAAAR
    from .controllers.reading import as_controller

    return Problem(setup), as_controller(controller, setup)


def _seen(problem: Problem) -> Problem:
    """What an engine is given. If the spectator feels nothing, a faint fluctuator stands in, and adds no loss."""
    if seen := problem.setup.seen:
        return problem if seen is problem.setup else Problem(seen)
    settings = {name: problem.values[name] for name in ("theta", "wait")}
    faint = Telegraph(*(factor / problem.step for factor in (1e-29, 1e-29, 1, 1)))
    return Problem(replace(problem.setup, noise=[faint], **settings))


def unseen_warnings(setup: Setup, rate: float) -> list[str]:
    """No engine is given the sources with K = 0, so none can warn that they are too slow for this whole rate."""
    slow = Noise(each for each in setup.unseen.processes if each.relaxation_rate < RELAXATIONS * rate)
    # Their part in the rate, or in the exponent; that is taken at two times, since a beat may hide it at one.
    if not slow.processes or max(slow.free_rate() / rate, *map(Alone(slow).free, (1 / rate, 0.37 / rate))) < 0.01:
        return []
    return [
        "the coherence is lost before the noise with K = 0 relaxes, so 1/rate is not the coherence time; "
        "`budget` gives that"
    ]


def reported(setup: Setup, found: Estimate) -> Rate:
    """An engine's result as users get it, with `data_dephasing` and the scaled rate."""
    flat = setup.two_level
    value, error, unit = float(found.rate), float(found.error), flat.rate_unit if flat else 1.0
    if not math.isfinite(value / unit + error / unit):
        raise InputError(
            f"method = {found.method!r} has no finite result for this setup, whose rates are too far apart"
        )
    scaled: tuple[Any, Any] = (value / unit, error / unit) if flat else (None, None)
    warnings = [*map(str, found.warnings), *unseen_warnings(setup, value + setup.data_rate)]
    return Rate(value + setup.data_rate, *scaled, str(found.method), setup.resolved(), warnings, found.details, found)


def with_unseen(setup: Setup, time: Sequence[float], lost: Sequence[float]) -> list[float]:
    """The coherence that is left decays further, by `data_dephasing` and the sources with K = 0."""
    unseen = Alone.unseen(setup)
    return [float(z) - (1 - float(z)) * math.expm1(-unseen.free(float(t))) for t, z in zip(time, lost, strict=True)]


def curve_in_lock(setup: Setup, controller: "Running | None", until: float) -> Coherence:
    """At evenly spaced times. With no controller, nothing is corrected."""
    from .engines.runs import exponents

    alone, time = Alone.of(setup), [until * n / _POINTS for n in range(_POINTS + 1)]
    free, echo = ([-math.expm1(-exponent(each)) for each in time] for exponent in (alone.free, alone.echo))
    if controller is None:
        return Coherence(time, free, [], [0.0] * len(time), free, echo)
    points = [Point(0.0, 0.0), *exponents(setup, controller, time[1:])]
    lost, error = zip(*(point.decoherence for point in points), strict=True)
    return Coherence(time, list(lost), [], list(error), free, echo)


def rate(
    setup: Setup,
    method: str = "auto",
    rtol: float | None = None,
    *,
    max_states: int | None = None,
    steps: int | None = None,
    drop: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    max_steps: int | None = None,
    angle_law: str | None = None,
    controller: "ControllerSource | None" = None,
    progress: Progress | None = None,
) -> Rate:
    """The long-time decoherence rate. An option that is left out takes the method's default.

    Args:
        setup: the device.
        method: auto, long-time, belief-grid, sampled, paths, monte-carlo or asymptotic.
        rtol: the relative error to aim for.
        max_states: for auto and long-time, the cap on the beliefs that are told apart.
        steps: for paths, the measurements that are summed over.
        drop: for paths, how many of the first are left out of the fit.
        seed: for monte-carlo; the result depends on nothing else.
        threads: for monte-carlo; by default one a core.
        max_steps: for monte-carlo, the most work to spend.
        angle_law: for asymptotic: corrected, or printed for Eq. 65.
        controller: a `Table`, its parsed JSON, or its file, to take the place of MOAAAR, `theta` and `wait`.
        progress: called with the fraction done and a few words.

    Returns:
        The rate with its error. Always read its `warnings`.

    Example:
        >>> from spectaq.numeric import Setup, rate
        >>> round(rate(Setup(kappa=0.2, K=100, gamma_up=1, gamma_down=1)).scaled_rate, 3)
        1.244
    """
    options: dict[str, Any] = {"rtol": rtol, "max_states": max_states, "steps": steps, "drop": drop, "seed": seed}
    options |= {"threads": threads, "max_steps": max_steps, "angle_law": angle_law}
    return reported(
        setup, estimate(*_posed(setup, controller), "None" if method is None else method, progress, **options)
    )


def coherence(
    setup: Setup,
    steps: int | None = None,
    rtol: float = 1e-6,
    *,
    until: float | str | None = None,
    controller: "ControllerSource | None" = None,
    progress: Progress | None = None,
) -> Coherence:
    """The curve 1 − C: summed over all records, or for a tracker simulated.

    Args:
        setup: the device.
        steps: the number of measurements: up to 30, or 10,000 of a table or a tracker.
        rtol: the relative error of each 1 − C.
        until: instead of `steps`, the length of a run that starts with the `controller` in lock.
        controller: a `Table` or a `Tracker`, its parsed JSON, or its file, to replace MOAAAR, `theta` and `wait`.
        progress: called with the fraction done and a few words.

    Returns:
        The time and 1 − C, at the start and after each step.

    Example:
        >>> from spectaq.numeric import Setup, coherence
        >>> curve = coherence(Setup(kappa=0.2, K=100, gamma_up=1, gamma_down=1), steps=4)
        >>> len(curve.time), curve.decoherence[0]
        (5, 0.0)
    """
    problem, running = _posed(setup, controller)
    if (steps is None) == (until is None):
        raise InputError("give either steps, a number of measurements, or until, the length of a run")
    if until is not None:
        if isinstance(running, Moaaar):
            raise InputError("until needs a controller, a table or a tracker; a budget's `curves` takes the best found")
        return curve_in_lock(setup, running, read_time("until", until, setup.si))
    problem, asked = _seen(problem), None if isinstance(running, Tracker) and rtol == 1e-6 else rtol
    engine: CurveEngine[Controller] = engine_for(CurveEngine, problem, running, rtol=asked)
    curve = engine.curve(problem, running, whole_number("steps", steps, 0, engine.most_steps), progress)
    lost = with_unseen(setup, curve.time, curve.decoherence)
    return Coherence(curve.time, lost, list(map(str, curve.warnings)), curve.error)


def replay(setup: Setup, outcomes: Sequence[int], *, controller: "ControllerSource | None" = None) -> Run:
    """What the controller makes of a given record, and the decoherence to expect from it.

    Args:
        setup: the device.
        outcomes: 0 for each null and 1 for each click.
        controller: a `Table` or a `Tracker`, its parsed JSON, or its file, to replace MOAAAR, `theta` and `wait`.

    Returns:
        The run, without the true noise and phase.

    Example:
        >>> from spectaq.numeric import Setup, replay
        >>> replay(Setup(kappa=0.2, K=100, gamma_up=1, gamma_down=1), [0, 0, 1, 0]).sign
        [1, 1, -1, -1]
    """
    problem, running = _posed(setup, controller)
    outcomes = [whole_number("an outcome", outcome, 0, 1) for outcome in outcomes]
    problem = _seen(problem)
    time, signs, phase, lost = engine_for(ReplayEngine, problem, running).replay(problem, running, outcomes)
    return Run(time, outcomes, signs, phase, with_unseen(setup, time, lost))


def simulate(setup: Setup, steps: int, seed: int = 0, *, controller: "ControllerSource | None" = None) -> Run:
    """One Monte Carlo run.

    Args:
        setup: the device.
        steps: the number of measurements, up to a million.
        seed: the run depends on nothing else.
        controller: a `Table` or a `Tracker`, its parsed JSON, or its file, to replace MOAAAR, `theta` and `wait`.

    Returns:
        The noise, the record, the true and estimated phases, and the expected decoherence.

    Example:
        >>> from spectaq.numeric import Setup, simulate
        >>> run = simulate(Setup(kappa=0.2, K=100, gamma_up=1, gamma_down=1), steps=200, seed=1)
        >>> abs(run.phase[-1] - run.estimate[-1]) < 0.02
        True
    """
    problem, running = _posed(setup, controller)
    steps, seed = whole_number("steps", steps, 1, _MOST_RUN_STEPS), whole_number("seed", seed, *SEEDS)
    noise, outcomes, gained = engine_for(SimulationEngine, problem, running).simulate(problem, running, steps, seed)
    seen = replay(setup, outcomes.astype(int).tolist(), controller=None if isinstance(running, Moaaar) else running)
    noise = noise.astype(int) if problem.one_fluctuator else noise @ problem.true.by_source()
    return replace(seen, noise=noise.tolist(), phase=gained.cumsum().tolist())
