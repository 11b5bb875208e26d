"""The decoherence of a setup: its rate by several methods, its exact curve, and single runs."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from importlib import import_module
from typing import TYPE_CHECKING, Any

from ..support.errors import InputError, quoted
from ..support.progress import Progress
from .engines.estimate import Estimate
from .engines.registry import (
    FINEST_CURVE,
    FINEST_TABLE_CURVE,
    MAX_PATH_STEPS,
    MAX_RUN_STEPS,
    MAX_TABLE_STEPS,
    RANGES,
    engine_for,
    method_for,
)
from .engines.registry import METHODS as METHODS
from .engines.registry import method_options as method_options
from .engines.registry import tolerance as tolerance
from .model.setup import Setup
from .values.domains import whole_number

if TYPE_CHECKING:
    from .controllers.table import Table
    from .controllers.table_file import Controller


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
    """1 − C at the start and after each step. Where a table's steps differ in length, `time` is a mean."""

    time: list[float]
    decoherence: list[float]
    warnings: list[str] = field(default_factory=list)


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


def checked_setup(setup: object) -> Setup:
    """Refuse what is not a Setup."""
    if not isinstance(setup, Setup):
        raise InputError(f"setup = {quoted(setup)}: it must be a Setup")
    return setup


def _engine(name: str) -> Any:
    """Engines are slow to import, so each waits until it is used."""
    return import_module(f".engines.{name}", __package__)


def _table(setup: Setup, controller: "Controller") -> "Table":
    from .controllers.table_file import as_table

    return as_table(controller, setup)


def with_data_dephasing(setup: Setup, time: Sequence[float], lost: Sequence[float]) -> list[float]:
    """The coherence that is left decays further, independently of the record."""
    rate = setup.data_rate
    return [float(z) - (1 - float(z)) * math.expm1(-rate * t) for t, z in zip(time, lost, strict=True)]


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
    controller: "Controller | None" = None,
    progress: Progress | None = None,
) -> Rate:
    """The long-time decoherence rate. Options that are left out take the method's defaults, in METHODS.

    A `controller` table (its path, its JSON, or the object) takes the place of MOAAAR, `theta` and `wait`.
    """
    given = {"rtol": rtol, "max_states": max_states, "steps": steps, "drop": drop, "seed": seed, "threads": threads}
    setup, with_table = checked_setup(setup), controller is not None
    method, simple = method_for(setup, method, with_table), setup.two_level
    if method == "sampled" and max_states is not None and not with_table:
        raise InputError(f"max_states = {quoted(max_states)}: the method sampled, used here, has no states to cap")
    options = method_options(method, **given, max_steps=max_steps, angle_law=angle_law)
    engine = _engine(engine_for(setup, method, with_table, max_states))
    if controller is not None:
        options.pop("max_states", None)
        options["table"] = _table(simple or setup, controller)
    if method == "asymptotic" and not simple:
        if angle_law is not None:
            raise InputError(f"angle_law = {quoted(angle_law)}: it needs the noise to be exactly one telegraph source")
        options = {"rtol": METHODS["sampled"]["rtol"] if rtol is None else options["rtol"]}
    estimate = engine.rate(simple or setup, **options, progress=progress)
    value, error, unit = float(estimate.rate), float(estimate.error), simple.rate_unit if simple else 1.0
    if not math.isfinite(value / unit + error / unit):
        raise InputError(f"method = {method!r} has no finite result for this setup, whose rates are too far apart")
    scaled: tuple[Any, Any] = (value / unit, error / unit) if simple else (None, None)
    method, warnings = estimate.method or method, list(estimate.warnings)
    return Rate(value + setup.data_rate, *scaled, method, setup.resolved(), warnings, estimate.details, estimate)


def coherence(
    setup: Setup,
    steps: int,
    rtol: float = 1e-6,
    *,
    controller: "Controller | None" = None,
    progress: Progress | None = None,
) -> Coherence:
    """The exact curve, summed over all records, with each 1 − C correct to a relative `rtol`."""
    setup = checked_setup(setup)
    simple, warnings = setup.two_level, list[str]()
    if controller is not None:
        steps = whole_number("steps", steps, 0, MAX_TABLE_STEPS)
        rtol = tolerance(rtol, FINEST_TABLE_CURVE)
        table = _table(simple or setup, controller)
        if simple:
            time, lost = _engine("paths.tables").curve(simple, table, steps, progress)
        else:
            time, lost, warnings = _engine("long_time.tables").curve(setup, table, steps, progress, rtol)
    else:
        steps, rtol = whole_number("steps", steps, 0, MAX_PATH_STEPS), tolerance(rtol, FINEST_CURVE)
        engine = _engine("paths.fluctuator" if simple else "paths.levels")
        lost = engine.decoherence(simple or setup, steps, rtol, progress)
        time = [n * setup.true_step for n in range(steps + 1)]
        warnings += () if simple else engine.warnings(setup, rtol)
    return Coherence(time, with_data_dephasing(setup, time, lost), warnings)


def replay(setup: Setup, outcomes: Sequence[int], *, controller: "Controller | None" = None) -> Run:
    """What the controller makes of a given record, and the decoherence to expect from it."""
    setup = checked_setup(setup)
    outcomes, simple = [whole_number("an outcome", outcome, 0, 1) for outcome in outcomes], setup.two_level
    table = None if controller is None else _table(simple or setup, controller)
    if not simple:
        time, signs, estimate, lost = _engine("paths.replay").replay(setup, outcomes, table)
    elif table is not None:
        time, signs, estimate, lost = _engine("paths.tables").replay(simple, table, outcomes)
    else:
        time, signs, estimate, lost = _engine("paths.branch").replay(simple, outcomes)
    return Run(time, outcomes, signs, estimate, with_data_dephasing(setup, time, lost))


def simulate(setup: Setup, steps: int, seed: int = 0, *, controller: "Controller | None" = None) -> Run:
    """One Monte Carlo run: the noise, the record, the true and estimated phases, and the expected decoherence."""
    setup, steps = checked_setup(setup), whole_number("steps", steps, 1, MAX_RUN_STEPS)
    seed, simple = whole_number("seed", seed, *RANGES["seed"]), setup.two_level
    table = None if controller is None else _table(simple or setup, controller)
    if not simple:
        noise, outcomes, gained = _engine("paths.replay").simulate(setup, steps, seed, table)
    elif table is not None:
        noise, outcomes, gained = _engine("monte_carlo.table").trace(simple, table, steps, seed).T
    else:
        noise, outcomes, gained = _engine("monte_carlo.windows").trace(simple, steps, seed)[0].T
    seen = replay(setup, outcomes.astype(int).tolist(), controller=table)
    return replace(seen, noise=(noise.astype(int) if simple else noise).tolist(), phase=gained.cumsum().tolist())
