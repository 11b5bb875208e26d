"""Controllers for any sources, judged by the engines that run a table."""

import json
from dataclasses import replace

import numpy as np
import pytest

from spectaq.device import Best, controller
from spectaq.device.controlling.controller_table import best_controller
from spectaq.device.reading.description import as_device
from spectaq.numeric import Setup, rate
from spectaq.numeric.baselines.limit_law import limit_law
from spectaq.numeric.controllers.limits import check_limits
from spectaq.numeric.design.levels.best import best_table
from spectaq.numeric.design.levels.fixed_setting import timed
from spectaq.numeric.design.levels.locked_loop import locked
from spectaq.numeric.design.levels.phases import fitted
from spectaq.numeric.design.levels.probes import Probes
from spectaq.numeric.engines.long_time import tables
from spectaq.numeric.model.problem import Problem
from spectaq.numeric.model.sources import Chain, Cut, Gaussian, Telegraph

PAIR = [Telegraph(0.2, 1e4, 1, 2), Telegraph(0.15, 6200, 0.7, 0.4)]
CHAIN = Chain(0.2, 1000, [1, 0, -1.3], [[0, 1, 0.2], [0.6, 0, 0.9], [0.3, 1.4, 0]])


@pytest.mark.parametrize(("noise", "wait", "ratio"), [(PAIR, 1.8e-4, 0.96), ([CHAIN], 2e-3, 0.53)])
def test_the_best_table_is_below_the_limit_law_by_the_documented_ratio(noise, wait, ratio):
    setup = Setup(noise=noise, wait=wait)
    table = best_table(setup, True, setup, np.inf).table
    assert rate(setup, controller=table).rate / limit_law(setup) == pytest.approx(ratio, abs=0.005)


def test_the_design_rate_matches_the_exact_one_at_weak_coupling():
    setup = Setup(noise=[Gaussian(0.01, 10, 1)], reset_time=0.01, false_click=0.01, missed_click=0.04, dephasing=0.5)
    levels = Problem(setup).true.levels([Cut(19)])
    probes = Probes(levels, 0.01, np.array([0.03, 0.06]), 0.01, Problem(setup).readout)
    found = fitted(probes, locked(probes, [0, 1], 1.0, 40).reachable(), lambda: None)
    assert found.rate == pytest.approx(
        tables.rate_on(Problem(setup), levels, found.table).rate, rel=1e-3
    )  # κ²τ_c² is 1e-4


@pytest.mark.parametrize("can_idle", [True, False])
def test_a_table_keeps_the_dead_time(can_idle):
    setup = Setup(noise=[CHAIN], dead_time=0.01, reset_time=1e-4)
    table = best_table(setup, can_idle, timed(setup, 0.0099), np.inf, quick=True, max_states=40).table
    check_limits(table, setup, can_idle)
    assert len(table) <= 40
    assert (table.reset_time > 1e-4).all() == can_idle


def test_the_file_has_the_rate_of_its_table_and_the_worst_case_covers_both_signs():
    setup = Setup(noise=[replace(CHAIN, K=100)], data_dephasing=1e-5, angle_error=-0.05)
    seed = Best(timed(setup, 0.015), 1.0, None, 0.0, {}, [])
    content = json.loads(json.dumps(best_controller(as_device(setup), seed, quick=True, max_states=40).as_json()))
    assert content["scaled_rate"] is None
    assert content["rate"] == pytest.approx(rate(setup, controller=content).rate, rel=1e-4)
    found = best_table(setup, True, seed.setup, np.inf, max_states=40)
    minus, plus = (tables.rate(Problem(replace(setup, angle_error=error)), found.table).rate for error in (-0.05, 0.05))
    assert (found.rate, found.worst_case.rate) == pytest.approx((minus, max(minus, plus)), rel=1e-4)


def test_a_table_too_small_for_moaaar_says_so():
    setup = Setup(noise=[replace(CHAIN, K=100)], wait=0.02)
    large, small = controller(setup, max_states=300), controller(setup, max_states=2)
    assert large.holds_controller
    assert small.as_json()["holds_controller"] is False
    assert any("does not hold" in warning for warning in small.warnings)
    assert small.rate == pytest.approx(rate(setup, controller=small.as_json()).rate, rel=1e-4)


def test_one_fluctuator_in_a_noise_table_gets_the_flat_table_and_its_own_dephasing_once():
    flat = controller(Setup(0.2, 100, 1, 1), max_states=16).as_json()
    listed = controller(Setup(noise=[Telegraph(0.2, 100, 1, 1)], data_dephasing=0.5), max_states=16).as_json()
    assert (listed["states"], listed["scaled_rate"]) == (flat["states"], flat["scaled_rate"])
    assert (listed["rate"], listed["unbounded_rate"]) == (flat["rate"] + 0.5, flat["unbounded_rate"] + 0.5)
