"""The laws that every engine obeys. They run over the registry, so a new engine is covered at once.

A law tries an engine on each of its cases that the engine takes. It fails if there is none, or if the stated errors are
so large that they would cover anything. SPECTAQ_LAW_SEEDS=1,2,3 draws other cases.
"""

import math
import os
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

import numpy as np
import pytest

from spectaq.numeric import Chain, Gaussian, Setup, Table, Telegraph, uncontrolled_rate
from spectaq.numeric.baselines.free_decay import uncontrolled_decoherence
from spectaq.numeric.controllers import MOAAAR, Moaaar
from spectaq.numeric.engines.engine import CurveEngine, LockEngine, RateEngine, ReplayEngine, SimulationEngine
from spectaq.numeric.engines.registry import ENGINES, engine_for
from spectaq.numeric.model.problem import Problem

SEEDS = [int(seed) for seed in os.environ.get("SPECTAQ_LAW_SEEDS", "0").split(",")]
RECORD = [0, 0, 1, 0, 1, 1, 0, 0]
STANDARD_ERRORS = {"monte-carlo": 4}  # the other methods state a bound
SHARP = 0.3  # a relative error that still tests something
ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Case:
    """A device, and a table or else MOAAAR at this wait."""

    name: str
    noise: tuple
    wait: float
    readout_error: float
    table: Table | None = None

    @property
    def setup(self):
        # A fluctuator's angle is a setting of its own; on any other noise it follows from the wait.
        theta = self.noise[0].K * self.wait if isinstance(self.noise[0], Telegraph) else None
        return Setup(noise=self.noise, wait=self.wait, theta=theta, readout_error=self.readout_error)

    @property
    def posed(self):
        return Problem(self.setup), MOAAAR if self.table is None else self.table


class Result(NamedTuple):
    values: np.ndarray
    errors: np.ndarray


def devices(draw):
    """Their noise relaxes in a few steps, so that short curves reach their late slope."""

    def near(value):
        return value * draw.uniform(0.8, 1.25)

    def fluctuator(kappa, flips=1):
        return Telegraph(near(kappa), near(6), near(0.7 * flips), near(1.4 * flips))

    joins = np.array([near(1e7), near(1e7), near(3), near(1e7), near(1e7)])
    noises = {
        "weak": (fluctuator(0.1),),
        "kappa above gamma": (fluctuator(1.6, flips=0.7),),
        "three levels": (Chain(near(0.5), near(6), [1, 0.2, -1], draw.uniform(0.5, 1.5, (3, 3)) * (1 - np.eye(3))),),
        "stiff": (Chain(near(0.4), near(6), [1.2, 1, 0.8, -1, -1, -1], np.diag(joins, 1) + np.diag(joins, -1)),),
        "Gaussian": (Gaussian(near(0.3), near(2), near(0.5)),),
    }
    return [Case(name, noise, near(0.25), draw.uniform(0, 0.03)) for name, noise in noises.items()]


def counter(count):
    """A null steps down and a click steps up, so it forgets slowly."""
    return np.clip(np.arange(count)[:, None] + [-1, 1], 0, count - 1)


def with_table(case, draw, links, phase):
    """Angles near a quarter turn, and phases that follow the outcome."""
    count, scale = len(links), phase * case.noise[0].kappa * case.wait
    phases = scale * (np.array([1, -1]) + 0.3 * draw.normal(size=(count, 2)))
    table = Table(draw.normal(1.5, 0.2, count), np.full(count, case.wait), np.zeros(count), links, phases)
    return replace(case, name=f"{case.name}, {count} states", table=table)


@cache
def cases(seed, correcting=True):
    """MOAAAR and a table on each device. Unless `correcting`, the spectator is blind and the table adds no phase."""
    draw, found = np.random.default_rng(seed), []
    for case, count in zip(devices(draw), (5, 300, 120, 4, 2), strict=True):
        mixing = np.column_stack([np.roll(np.arange(count), -1), draw.integers(count, size=count)])
        mixing[0, 1] = 0
        # A phase of exactly zero is recognised, which would leave the search for the slowest mode untried.
        found.append(with_table(case, draw, mixing if correcting else counter(count), 0.5 if correcting else 1e-16))
        found.append(case if correcting else replace(case, readout_error=0.5))
    return found


def task_of(engine):
    return next(task for task in (RateEngine, CurveEngine, ReplayEngine, SimulationEngine) if issubclass(engine, task))


def takes(engine, case):
    # Monte Carlo draws every jump, which is millions in a step of the stiff chain.
    endless = issubclass(engine, SimulationEngine) and case.name.startswith("stiff")
    return not endless and not engine.refusal(*case.posed)


def taken(engine, candidates):
    found = [case for case in candidates if takes(engine, case)]
    assert found, f"{engine.__name__} refuses every case"
    return found


def quick(engine):
    """With a loose tolerance, since the laws hold within whatever error is stated."""
    options = {"rtol": min(0.04, 100 * getattr(engine(), "rtol", 1)), "threads": 1, "max_states": 20_000, "steps": 14}
    return engine.with_options(**{name: value for name, value in options.items() if name in engine.options()})


@cache
def result(engine, case):
    """The rate times the wait, or 1 − C after each step of a curve or of a record."""
    if issubclass(engine, RateEngine):
        found = quick(engine).rate(*case.posed)
        return Result(*case.wait * np.array([[found.rate], [found.error * STANDARD_ERRORS.get(engine.method, 1)]]))
    if issubclass(engine, CurveEngine):
        found = engine().curve(*case.posed, len(RECORD))
        lost, rtol = np.array(found.decoherence[1:]), 0.01 if found.warnings else engine().rtol
    else:
        lost = np.array(engine().replay(*case.posed, RECORD).decoherence[-len(RECORD) :])
        rtol = 0.01 if isinstance(case.noise[0], Gaussian) else 1e-6
    return Result(lost, rtol * lost)


def assert_agree(engine, pairs):
    """Each pair is a name and two results."""
    relative = []
    for name, first, second in pairs:
        allowed = first.errors + second.errors + ROUNDING * second.values
        assert np.all(abs(first.values - second.values) <= allowed), f"{name}: {first} against {second}"
        relative.append((first.errors / first.values).max())
    # A law for K → ∞ states its distance from the truth, which is large here. It has a test of its own.
    assert engine.method == "asymptotic" or min(relative) < SHARP, relative


def assert_unchanged(engine, candidates, change):
    chosen = taken(engine, candidates)
    assert_agree(engine, [(case.name, result(engine, change(case)), result(engine, case)) for case in chosen])


def over(*tasks, runs=Moaaar | Table):
    chosen = [each for each in ENGINES if issubclass(each, tasks) and any(issubclass(k, runs) for k in each.runs)]
    pairs = [pytest.param(each, seed, id=f"{each.__name__}-{seed}") for each in chosen for seed in SEEDS]
    return pytest.mark.parametrize(("engine", "seed"), pairs)


COMPUTING = (RateEngine, CurveEngine, ReplayEngine)


def test_every_engine_has_a_task_that_the_laws_know():
    """A tracker's engines, and a run in lock, are held to the engines for tables in test_tracking.py."""
    assert all(issubclass(engine, (*COMPUTING, SimulationEngine, LockEngine)) for engine in ENGINES)


@over(*COMPUTING)
def test_correcting_nothing_gives_free_decay(engine, seed):
    pairs = []
    for case in taken(engine, cases(seed, correcting=False)):
        if issubclass(engine, RateEngine):
            free = np.array([uncontrolled_rate(case.setup) * case.wait])
        elif issubclass(engine, CurveEngine) or case.table is None:  # a record tells something, unless it is blind
            free = np.array(uncontrolled_decoherence(case.setup, case.wait * np.arange(1, len(RECORD) + 1)))
        else:
            continue
        pairs.append((case.name, result(engine, case), Result(free, 0 * free)))
    assert_agree(engine, pairs)


@over(SimulationEngine)
def test_a_simulated_phase_decays_freely(engine, seed):
    for case in taken(engine, cases(seed)):
        turns = np.exp(1j * engine().simulate(*case.posed, 20_000, seed).phase.reshape(40, -1, 4).sum(axis=2))
        lost = 1 - (turns * np.exp(-1j * np.angle(turns.mean()))).real.mean(axis=1)
        (free,), error = uncontrolled_decoherence(case.setup, [4 * case.wait]), 4 * lost.std() / math.sqrt(len(lost))
        assert abs(lost.mean() - free) < error < SHARP * free, case.name


@over(*COMPUTING, runs=Table)
def test_splitting_a_state_changes_nothing(engine, seed):
    def split(case):
        """Each state gets copies, among which a counter moves."""
        table = case.table
        copies = 2 if isinstance(case.noise[0], Gaussian) else max(2, 300 // len(table))
        links = (copies * table.next[:, None] + counter(copies)).reshape(-1, 2)
        angle, wait, idle, phase = (
            each.repeat(copies, axis=0) for each in (table.angle, table.wait, table.reset_time, table.phase)
        )
        return replace(case, table=Table(angle, wait, idle, links, phase))

    assert_unchanged(engine, [case for case in cases(seed) if case.table], split)


@over(*COMPUTING)
def test_changing_the_units_changes_nothing(engine, seed):
    unit = 3.7e-7

    def converted(source):
        rates = {name: np.divide(value, unit) for name, value in vars(source).items() if name != "levels"}
        if isinstance(source, Gaussian):
            rates["correlation_time"] = source.correlation_time * unit
        return replace(source, **rates)

    def change(case):
        table = case.table and replace(case.table, wait=case.table.wait * unit)
        return replace(case, noise=tuple(map(converted, case.noise)), wait=case.wait * unit, table=table)

    assert_unchanged(engine, cases(seed), change)


@over(*COMPUTING)
def test_a_chain_of_two_levels_is_a_fluctuator(engine, seed):
    def as_chain(case):
        kappa, K, up, down = vars(case.noise[0]).values()
        return replace(case, noise=(Chain(kappa / 2, K / 2, [2, -2], [[0, down], [up, 0]]),))

    pairs = []
    for case in taken(engine, [case for case in cases(seed) if isinstance(case.noise[0], Telegraph)]):
        chain = as_chain(case)
        other = engine if takes(engine, chain) else type(engine_for(task_of(engine), *chain.posed))
        pairs.append((case.name, result(engine, case), result(other, chain)))
    assert_agree(engine, pairs)


@cache
def late_slope(case):
    """Of −ln C, per step. Its error is how far it still moved over the second half of the curve."""
    engine = engine_for(CurveEngine, *case.posed)
    curve = engine.curve(*case.posed, 14 if case.table is None else 200)
    lost = np.array(curve.decoherence)
    slopes = -np.diff(np.log1p(-lost[lost < 1 - 1e-7]))  # beyond that, 1 − C keeps too few digits of C
    slopes = slopes[len(slopes) // 2 :]
    return Result(slopes[-1:], np.ptp(slopes) + slopes[-1:] * (0.01 if curve.warnings else 1e-6))


@over(RateEngine)
def test_a_rate_is_the_late_slope_of_its_curve(engine, seed):
    chosen = taken(engine, cases(seed))
    assert_agree(engine, [(case.name, result(engine, case), late_slope(case)) for case in chosen])
    assert min(late_slope(case).errors / late_slope(case).values for case in chosen) < 0.02


@over(*COMPUTING)
def test_engines_agree_within_their_errors(engine, seed):
    others = [each for each in ENGINES if each is not engine and issubclass(each, task_of(engine))]
    pairs = [
        (f"{case.name}, {other.__name__}", result(engine, case), result(other, case))
        for case in taken(engine, cases(seed))
        for other in others
        if takes(other, case)
    ]
    if not pairs:
        pytest.skip("no other engine does this; the laws of free decay and of the late slope check it")
    assert_agree(engine, pairs)


@over(RateEngine, runs=type(MOAAAR))
def test_every_rate_is_sharp_where_the_spectator_is_far_the_more_sensitive(engine, seed):
    K = np.random.default_rng(seed).uniform(300, 500)
    case = Case("K far above gamma", (Telegraph(0.2, K, 1, 1.5),), 1.5 / K, 0)
    found = result(engine, case)
    assert_agree(engine, [(case.name, found, result(type(engine_for(RateEngine, *case.posed)), case))])
    assert found.errors < SHARP * found.values
