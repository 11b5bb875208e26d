"""Controller tables, against a model that shares no code with the engines."""

import cmath
import heapq
import itertools
import json
import math
from dataclasses import replace
from pathlib import Path

import mpmath
import numpy as np
import pytest
from scipy.linalg import expm

from spectaq.device import controller
from spectaq.numeric import Setup, coherence, rate, replay, simulate
from spectaq.numeric.controllers.table import Table
from spectaq.numeric.engines.long_time import linear
from spectaq.numeric.model.problem import Problem
from spectaq.numeric.steps import fluctuator_table as steps

DATA = Path(__file__).parents[1] / "data"
ROUGH = Setup(
    kappa=0.3, K=12, gamma_up=1.5, gamma_down=0.6, reset_time=0.01, readout_error=0.03, dephasing=0.4,
    angle_error=0.1, kappa_error=0.02, wait_error=-0.004,
)  # fmt: skip


def step_map(setup, angle, wait, idle, y, exponential=expm, matrix=np.array, lib=np):
    v = setup.values
    angle, wait = angle + math.copysign(1, angle) * v["angle_error"], wait + v["wait_error"]
    kappa, up, down = lib.sqrt(1) * v["kappa"] + v["kappa_error"], v["gamma_up"], v["gamma_down"]

    def free(time, k):
        return exponential(matrix([[1j * k - down, up], [down, -1j * k - up]]) * time)

    weight = (-1) ** y * (1 - 2 * v["readout_error"]) * math.exp(-v["dephasing"] * wait) / 4
    waves = free(wait, kappa + v["K"]) * lib.exp(-1j * angle) + free(wait, kappa - v["K"]) * lib.exp(1j * angle)
    return free(idle, kappa) @ (free(wait, kappa) / 2 + waves * weight)


def table_map(setup, table, state, y):
    return step_map(setup, table.angle[state], table.wait[state], table.reset_time[state], y)


def random_table(seed, count=4, phases=0.03):
    random = np.random.default_rng(seed)
    nexts = np.stack([(np.arange(count) + 1) % count, random.integers(count, size=count)], 1)
    times = random.uniform(0.05, 0.2, count), random.uniform(0.01, 0.08, count)
    return Table(random.uniform(-2, 2, count), *times, nexts, random.normal(0, phases, (count, 2)), 1)


def rule_table(setup, action):
    """Follow the belief under a rule. A belief that is too rare to matter is replaced by the nearest known one."""
    beliefs, places, rows, maps = [np.array([1, 0j])], np.full(1, -99 + 0j), {}, {}
    queue = [(-1.0, 0)]
    while queue:
        weight, number = heapq.heappop(queue)
        belief = beliefs[number]
        side = int(abs(belief[1]) > abs(belief[0]))
        wait, angle = action(abs(belief[1 - side]) / abs(belief).sum() * setup.K)
        wait, angle, nexts, phases = wait / setup.K, (1 - 2 * side) * angle, [], []
        for y in range(2):
            if (angle, y) not in maps:
                with mpmath.workdps(40):
                    exact = step_map(setup, angle, wait, 0, y, mpmath.expm, mpmath.matrix, mpmath)
                maps[angle, y] = np.array(exact.tolist(), complex)
            after = maps[angle, y] @ belief
            place = cmath.log(after[1] / after[0])
            place = complex(place.real, place.imag * setup.K / setup.kappa)
            nearest, chance = int(abs(places - place).argmin()), -weight * abs(after.sum())
            chance = 1 if abs(place - places[number]) < 0.1 else chance  # the belief comes to rest here
            if min(1, chance * setup.K) * abs(places[nearest] - place) > 3e-8 and len(beliefs) < 1500:
                nearest, places = len(beliefs), np.append(places, place)
                beliefs.append(after / after.sum())
                heapq.heappush(queue, (-chance, nearest))
            nexts.append(nearest)
            phases.append(cmath.phase(after.sum()))
        rows[number] = {"angle": angle, "wait": wait, "next": nexts, "phase": phases}
    return {"states": [rows[number] for number in range(len(rows))]}


RULES = {"two modes": lambda qK: (1.45, 1.57) if qK < 5 else (1.55, 1.55), "offset": lambda qK: (1.4923, 1.5183)}


@pytest.mark.parametrize("case", json.loads((DATA / "rules.json").read_text()))
def test_the_reference_rules_have_their_rates(case):
    setup = Setup(**case["device"])
    table = rule_table(setup, RULES[case["rule"]])
    assert rate(setup, controller=table).scaled_rate == pytest.approx(case["scaled_rate"], rel=case["rtol"])
    if setup.K < 1e5:  # beyond that, thousands of false clicks come with each flip
        sampled = rate(setup, "monte-carlo", 0.02, controller=table)
        assert abs(sampled.scaled_rate - case["scaled_rate"]) < 4 * sampled.error


def test_exported_tables_have_their_recorded_rates():
    stored = json.loads((DATA / "controller_v1.json").read_text())
    found = rate(Setup(**stored["setup"]), controller=DATA / "controller_v1.json")
    assert found.rate == pytest.approx(stored["rate"], rel=1e-6, abs=0)
    assert found.as_json()["rate_error"] / found.rate == pytest.approx(found.error / found.scaled_rate)
    assert 0 < found.rate_error < 1e-6 * found.rate
    for changes in ({"K": 1e10}, {"readout_error": 0.05}, {"kappa": 5, "kappa_error": 3}, {"dead_time": 30}):
        setup = replace(Setup(0.002, 100, 0.01, 0.03), **changes)
        table = controller(setup, max_states=300)
        assert rate(setup, controller=table).rate == pytest.approx(table.rate, rel=2e-5, abs=0)


@pytest.mark.parametrize("seed", range(12))
def test_quadrature_agrees_with_the_emitted_maps(seed):
    random = np.random.default_rng(seed)
    kappa, K, up, down = 10 ** random.uniform([-8, -1, -9, -9], [1, 2.4, 1.5, 1.5])
    setup = Setup(kappa, K, up, down, readout_error=0.02 * (seed % 2), dephasing=0.1 * (seed % 3))
    angle, idle = random.uniform(-3, 3), seed % 4 * 0.3
    one = Table(np.array([angle]), np.ones(1), np.array([idle]), np.zeros((1, 2), int), np.zeros((1, 2)))
    found, exact = steps.transitions(Problem(setup), one).steps, steps.in_balls(Problem(setup), angle, 1.0, idle)
    np.testing.assert_allclose(found.chances[0], exact.chances, rtol=1e-11)
    np.testing.assert_allclose(found.drift[0], exact.drift, rtol=0, atol=1e-12 * kappa)
    np.testing.assert_allclose(found.spread[0], exact.spread, rtol=1e-10, atol=1e-30 * kappa**2)


def test_the_curve_and_the_replays_are_the_sum_over_records():
    table, count = random_table(0), 6
    total = time = 0
    blind = replace(ROUGH, kappa=1e-20, kappa_error=0)
    for record in itertools.product(range(2), repeat=count):
        true = chances = np.array([1.5, 0.6]) / 2.1
        state, estimate, elapsed = table.start, 0, 0
        for y in record:
            true, chances = table_map(ROUGH, table, state, y) @ true, table_map(blind, table, state, y) @ chances
            estimate += table.phase[state, y]
            elapsed += table.wait[state] - 0.004 + table.reset_time[state]
            state = table.next[state, y]
        share, chance = true.sum() * cmath.exp(-1j * estimate), chances.sum().real
        total, time = total + share, time + chance * elapsed
        run = replay(ROUGH, record, controller=table)
        expected = elapsed, estimate, 1 - share.real / chance
        assert (run.time[-1], run.estimate[-1], run.decoherence[-1]) == pytest.approx(expected, rel=1e-9)
    curve = coherence(ROUGH, count, controller=table)
    assert (curve.time[-1], curve.decoherence[-1]) == pytest.approx((time, 1 - abs(total)), rel=1e-11)


def ticked(seed):
    """A table whose steps are whole ticks, and its rate from the matrix that advances all records by one tick."""
    random, tick = np.random.default_rng(seed), 0.05
    setup = replace(ROUGH, kappa=10 ** random.uniform(-1.5, 1.3), wait_error=0)
    count = int(random.integers(2, 9))
    table, ticks = random_table(seed, count, 10 ** random.uniform(-2.5, 0)), random.integers(2, 6, count)
    table = replace(table, wait=tick * ticks - table.reset_time)
    matrix = np.kron(np.eye(5, k=1), np.eye(2 * count, dtype=complex)).reshape(5, count, 2, 5, count, 2)
    for state, y in itertools.product(range(count), range(2)):
        step = table_map(setup, table, state, y) * np.exp(-1j * table.phase[state, y])
        matrix[ticks[state] - 1, table.next[state, y], :, 0, state, :] += step
    return setup, table, -math.log(abs(np.linalg.eigvals(matrix.reshape(10 * count, -1))).max()) / tick


@pytest.mark.parametrize("seed", range(20))
def test_the_rate_is_the_slowest_decay_in_time(seed):
    setup, table, decay = ticked(seed)
    found = rate(setup, controller=table)
    if found.rate * found.details["mean_step"] > 0.01 and np.ptp(table.wait + table.reset_time) > 0.01:
        assert "slower mode" in found.warnings[0]
        assert found.rate - found.rate_error <= decay < found.rate * (1 + 2e-6)
        if seed in (4, 13):  # a mode that is not sought is slower
            assert decay < found.rate * (1 - 2e-6)
        else:
            assert found.rate == pytest.approx(decay, rel=2e-6)
    else:
        assert abs(found.rate - decay) < found.rate_error + 1e-12 < 2e-6 * decay


def test_iteration_and_factoring_agree_within_their_errors(monkeypatch):
    table = random_table(2, 150)
    factored = rate(ROUGH, rtol=1e-12, controller=table)
    monkeypatch.setattr(linear, "_SMALL", 0)
    for rtol in (1e-3, 1e-9):
        iterated = rate(ROUGH, rtol=rtol, controller=table)
        assert abs(iterated.rate - factored.rate) <= iterated.rate_error + factored.rate_error < rtol * factored.rate


@pytest.mark.parametrize("seed", range(2))
def test_monte_carlo_agrees_on_any_table(seed):
    table = random_table(seed)
    sampled = rate(ROUGH, "monte-carlo", controller=table)
    assert abs(sampled.rate - rate(ROUGH, controller=table).rate) < 4 * sampled.rate_error


def test_monte_carlo_skips_a_quiet_cycle_of_several_states_and_of_clicks():
    setup, wait = Setup(0.2, 1e6, 1, 2), math.pi / 2e6
    states = [
        {"angle": math.pi / 2, "next": [1, 1], "phase": [0.2 * wait, -0.2 * wait]},
        {"angle": -math.pi / 2, "reset_time": wait, "next": [0, 0], "phase": [-0.4 * wait, 0.4 * wait]},
    ]
    table = {"wait": wait, "states": states}
    sampled = rate(setup, "monte-carlo", controller=table)
    assert abs(sampled.rate - rate(setup, controller=table).rate) < 4 * sampled.rate_error
    assert sampled.details["steps"] < 5e7


def test_simulated_runs_lose_what_the_curve_says():
    table = random_table(3)
    runs = [simulate(ROUGH, 5, seed, controller=table) for seed in range(300)]
    drawn = np.array([1 - math.cos(run.phase[-1] - run.estimate[-1]) for run in runs])
    surprise = drawn - [run.decoherence[-1] for run in runs]
    assert abs(surprise.mean()) < 4 * surprise.std() / math.sqrt(len(runs))
    times = np.array([run.time[-1] for run in runs])
    assert abs(times.mean() - coherence(ROUGH, 5, controller=table).time[-1]) < 4 * times.std() / math.sqrt(len(runs))


def test_with_a_small_loss_the_rate_is_that_of_the_mode_which_carries_the_coherence():
    """An oscillating mode is hundreds of times slower here, but holds next to none of the coherence."""
    setup, ticks, tick = Setup(0.01, 100, 1, 1), np.array([20, 21]), 0.001
    table = Table(np.zeros(2), ticks * tick, np.zeros(2), np.array([[0, 1], [0, 1]]), np.array([[0, 0], [0.3, 0.3]]))
    matrix = np.kron(np.eye(21, k=1), np.eye(4, dtype=complex)).reshape(21, 2, 2, 21, 2, 2)
    for state, y in itertools.product(range(2), range(2)):
        step = table_map(setup, table, state, y) * np.exp(-1j * table.phase[state, y])
        matrix[ticks[state] - 1, y, :, 0, state, :] += step
    matrix, found = matrix.reshape(84, 84), rate(setup, controller=table).rate
    assert -math.log(abs(np.linalg.eigvals(matrix)).max()) / tick < found / 100
    for time in (1, 2, 4):
        left = abs(np.linalg.matrix_power(matrix, round(time / tick))[:, :2].sum()) / 2
        assert left == pytest.approx(math.exp(-found * time), abs=0.04)
