"""The decoherence of a setup: its rate by four methods, its exact curve, and single runs."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Any

from .arithmetic import balls
from .domains import checked, whole_number
from .errors import InputError, quoted, unknown
from .machine import Progress, cores
from .setup import Setup

MAX_PATH_STEPS = 30
MAX_RUN_STEPS = 1_000_000
FINEST_RATE, FINEST_CURVE = 1e-12, 1e-15

# Each method's options, with their defaults.
METHODS: dict[str, dict[str, Any]] = {
    "long-time": {"rtol": 1e-6, "max_states": 300_000},
    "paths": {"rtol": 1e-6, "steps": 18, "drop": 10},
    "monte-carlo": {"rtol": 0.01, "seed": 0, "threads": None, "max_steps": 2_000_000_000},
    "asymptotic": {"rtol": 1e-6, "angle_law": "corrected"},
}


@dataclass(frozen=True)
class Rate:
    """`rate` is −d ln C/dt; `scaled_rate` is in units of κ²γ̆/2K², and `error` is absolute, on that."""

    rate: float
    scaled_rate: float
    error: float
    method: str
    setup: Setup
    warnings: list[str]
    details: dict[str, Any]

    def as_json(self) -> dict[str, Any]:
        """The fields that `rate --json` prints."""
        return vars(self) | {"setup": self.setup.values}


@dataclass(frozen=True)
class Coherence:
    """1 − C at the start and after each step."""

    time: list[float]
    decoherence: list[float]


@dataclass(frozen=True)
class Run:
    """One record, step by step. `decoherence` is its expected value given the record and the true parameters.

    `sign` is the controller's guess after the step, and `estimate` its phase. `noise` and `phase`, the truth at the
    end of each step, are None when the outcomes were given rather than drawn.
    """

    time: list[float]
    outcomes: list[int]
    sign: list[int]
    estimate: list[float]
    decoherence: list[float]
    noise: list[int] | None = None
    phase: list[float] | None = None


def checked_setup(setup: object) -> Setup:
    """Refuse what is not a Setup."""
    if not isinstance(setup, Setup):
        raise InputError(f"setup = {quoted(setup)}: it must be a Setup")
    return setup


def tolerance(value: object, finest: float = FINEST_RATE) -> float:
    """Read an `rtol`."""
    rtol = float(checked("rtol", value, "positive"))
    if not finest <= rtol < 1:
        raise InputError(f"rtol = {quoted(value)}: it must be at least {finest:g}, and below 1")
    return rtol


def _options(method: str, given: dict[str, Any]) -> dict[str, Any]:
    if not isinstance(method, str) or method not in METHODS:
        raise unknown("method", str(method), METHODS)
    given = {name: value for name, value in given.items() if value is not None}
    for name in given.keys() - METHODS[method].keys():
        owner = next(other for other, options in METHODS.items() if name in options)
        raise InputError(f"{name} = {quoted(given[name])}: it belongs to the method {owner}, not {method}")
    return METHODS[method] | given


def rate(
    setup: Setup,
    method: str = "long-time",
    rtol: float | None = None,
    *,
    max_states: int | None = None,
    steps: int | None = None,
    drop: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    max_steps: int | None = None,
    angle_law: str | None = None,
    progress: Progress | None = None,
) -> Rate:
    """The long-time decoherence rate. Options that are left out take the method's defaults, in METHODS."""
    given = {"rtol": rtol, "max_states": max_states, "steps": steps, "drop": drop, "seed": seed, "threads": threads}
    setup, options = checked_setup(setup), _options(method, given | {"max_steps": max_steps, "angle_law": angle_law})
    rtol = tolerance(options["rtol"])
    if method == "long-time":
        states = whole_number("max_states", options["max_states"], 2, 5_000_000)
        from .engines import long_time

        estimate = long_time.refined(setup, rtol, states, progress)[1]
    elif method == "paths":
        steps = whole_number("steps", options["steps"], 2, MAX_PATH_STEPS)
        drop = whole_number("drop", min(options["drop"], steps * 5 // 9, steps - 2) if drop is None else drop, 0, steps - 2)
        from .engines import paths

        estimate = paths.slope(setup, steps, drop, rtol, progress)
    elif method == "monte-carlo":
        seed = whole_number("seed", options["seed"], 0, 2**64 - 1)
        threads = cores() if threads is None else whole_number("threads", threads, 1, 1024)
        budget = whole_number("max_steps", options["max_steps"], 1, 10**15)
        from .engines import monte_carlo

        estimate = monte_carlo.rate(setup, rtol, seed, threads, budget, progress)
    else:
        from .engines import asymptotic

        if options["angle_law"] not in asymptotic.ANGLE_LAWS:
            raise unknown("angle_law", str(angle_law), asymptotic.ANGLE_LAWS)
        estimate = asymptotic.rate(setup, options["angle_law"], rtol)
    scaled = estimate.rate / setup.rate_unit, estimate.error / setup.rate_unit
    return Rate(float(estimate.rate), *map(float, scaled), method, setup.resolved(), list(estimate.warnings), estimate.details)


def coherence(setup: Setup, steps: int, rtol: float = 1e-6, *, progress: Progress | None = None) -> Coherence:
    """The exact curve, summed over all records, with each 1 − C correct to a relative `rtol`."""
    setup, steps = checked_setup(setup), whole_number("steps", steps, 0, MAX_PATH_STEPS)
    rtol = tolerance(rtol, FINEST_CURVE)
    from .engines import paths

    lost = paths.decoherence(setup, steps, rtol, progress)
    return Coherence([n * setup.true_step for n in range(steps + 1)], [float(z) for z in lost])


def replay(setup: Setup, outcomes: Sequence[int]) -> Run:
    """What the controller makes of a given record, and the decoherence to expect from it."""
    setup = checked_setup(setup)
    outcomes = [whole_number("an outcome", outcome, 0, 1) for outcome in outcomes]
    from .engines.maps import exact_maps
    from .engines.record import Branch

    maps, guess = exact_maps(setup), setup.values["kappa"] * setup.step
    signs, increments, lost = [], [], []
    with balls(maps.bits):
        branch = Branch.start(maps)
        for outcome in outcomes:
            sign, branch = 1 - 2 * branch.side, branch.after(maps, outcome)
            if not branch.chance > 0:
                raise InputError(f"the outcome of step {len(signs) + 1} is impossible in this setup")
            branch = branch.conditioned(maps)
            signs.append(1 - 2 * branch.side)
            increments.append(sign * guess - float(branch.turn.arg()))
            lost.append(float(branch.deficit.real))
    return Run([n * setup.true_step for n in range(1, len(outcomes) + 1)], outcomes, signs, list(accumulate(increments)), lost)


def simulate(setup: Setup, steps: int, seed: int = 0) -> Run:
    """One Monte Carlo run: the noise, the record, the true and estimated phases, and the expected decoherence."""
    setup, steps = checked_setup(setup), whole_number("steps", steps, 1, MAX_RUN_STEPS)
    seed = whole_number("seed", seed, 0, 2**64 - 1)
    from .engines import monte_carlo

    noise, outcomes, gained = monte_carlo.trace(setup, steps, seed)[0].T
    seen = replay(setup, outcomes.astype(int).tolist())
    return Run(**vars(seen) | {"noise": noise.astype(int).tolist(), "phase": gained.cumsum().tolist()})
