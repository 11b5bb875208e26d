"""Spread beliefs: the grid, the change of method, and the cheap rate for searches."""

import json
import math
import random
from dataclasses import replace

import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from spectaq.device import sweep
from spectaq.numeric import Setup, rate
from spectaq.numeric.baselines.free_decay import uncontrolled_rate
from spectaq.numeric.engines.auto.choice import better
from spectaq.numeric.engines.results import Estimate
from spectaq.numeric.engines.rough import rough_rate
from spectaq.numeric.model.problem import Problem

PAPER = Setup(0.2, 100, 1, 1)
LATE = replace(PAPER, wait=0.028)
DEPHASED = Setup(
    "1 kHz", "500 kHz", "2 kHz", "3 kHz", theta="pi/2", wait="100 ns", reset_time="50 ns",
    readout_error="1 %", dephasing="5 MHz",
)  # fmt: skip


def random_setup(seed, readout_errors):
    """Phases from small to large; odd seeds have unknown errors."""
    chance, unknown = random.Random(seed), seed % 2
    kappa, K = 10 ** chance.uniform(-1.5, 0.3), 10 ** chance.uniform(1, 1.7)
    return Setup(
        kappa, K, chance.uniform(1, 2), chance.uniform(0.4, 1), theta=chance.uniform(1.1, 1.9),
        reset_time=chance.uniform(0, 1) / K, readout_error=chance.uniform(*readout_errors),
        angle_error=unknown * chance.uniform(-0.1, 0.1), kappa_error=unknown * kappa * chance.uniform(-0.1, 0.1),
        wait_error=unknown * chance.uniform(-0.03, 0.03) / K,
    )  # fmt: skip


# Means along one sampled record, from an independent program, with their standard errors.
@pytest.mark.parametrize(("setup", "sampled", "scatter"), [(DEPHASED, 5.44, 0.04), (LATE, 1349 * 2e-6, 1.2 * 2e-6)])
def test_the_default_changes_method_and_says_so(setup, sampled, scatter):
    result = rate(setup)
    assert result.method == result.as_json()["method"] == "belief-grid"
    assert result.details["states"] > 0
    assert result.error < 1e-4 * result.scaled_rate
    assert abs(result.rate - sampled) < 4 * scatter


@pytest.mark.parametrize("changes", [{}, {"readout_error": 0.1}, {"theta": 0.1}, {"K": 1e9, "angle_error": 1e-5}])
def test_the_default_is_the_finite_controller_where_that_converges(changes):
    setup = replace(PAPER, **changes)
    assert rate(setup) == rate(setup, "long-time")


def test_a_named_method_is_kept():
    assert rate(LATE, "long-time", max_states=500).method == "long-time"
    assert rate(LATE, rtol=1e-3, max_states=500).method == "belief-grid"


@pytest.mark.parametrize("seed", range(8))
def test_the_errors_cover_the_finite_controller(seed):
    setup = random_setup(seed, (0, 0.03))
    truth = rate(setup, "long-time", 1e-5, max_states=10_000)
    grid, rough = rate(setup, "belief-grid", 1e-3), rough_rate(Problem(setup))
    assert max(truth.error, grid.error) < 0.01 * truth.scaled_rate
    assert abs(grid.scaled_rate - truth.scaled_rate) <= grid.error + truth.error
    assert abs(rough.rate - truth.rate) <= rough.error + truth.rate_error


@pytest.mark.parametrize("seed", range(4))
def test_spread_beliefs_agree_with_monte_carlo(seed):
    setup = random_setup(seed, (0.2, 0.4))
    rough, sampled = rough_rate(Problem(setup)), rate(setup, "monte-carlo", 0.015)
    assert rough.error < 0.05 * rough.rate
    assert abs(rough.rate - sampled.rate) <= rough.error + 4 * sampled.rate_error


@pytest.mark.parametrize("changes", [{}, {"kappa": 1e-9}, {"kappa_error": 0.1}])
def test_a_blind_spectator_leaves_the_uncontrolled_rate_on_the_grid(changes):
    setup = Setup(**{"kappa": 0.2, "K": 100, "gamma_up": 3, "gamma_down": 0.5, "readout_error": 0.5} | changes)
    result = rate(setup, "belief-grid", 1e-2)
    assert abs(result.rate - uncontrolled_rate(setup)) <= result.rate_error < 0.1 * result.rate


def test_a_grid_that_does_not_settle_gives_a_range_and_the_default_does_without_it():
    setup = Setup(3, 100, 3, 0.5, readout_error=0.5)
    grid, truth = rate(setup, "belief-grid", 1e-2), uncontrolled_rate(setup)
    assert "not reached" in grid.warnings[0]
    assert abs(grid.rate - truth) <= grid.rate_error
    assert rate(setup).rate == pytest.approx(truth, rel=1e-6)


def test_the_number_of_threads_changes_nothing_and_is_given_back():
    results = []
    for threads in (1, 2):
        with threadpool_limits(threads):
            before = threadpool_info()
            results.append(rate(LATE, "belief-grid", 1e-3))
            assert threadpool_info() == before
    assert results[0] == results[1]


def test_estimates_that_contradict_each_other_widen_the_error():
    assert better(Estimate(1.0, 0.1), Estimate(1.05, 0.01)) == Estimate(1.05, 0.01)
    doubtful = better(Estimate(1.0, 0.1), Estimate(2.0, 0.01))
    assert math.isclose(doubtful.error, 1.1)
    assert "differ" in doubtful.warnings[0]


def test_a_sweep_changes_method_too_and_resumes_a_long_time_file(tmp_path):
    vary, out = ["wait=0.028:0.029:2"], tmp_path / "rates.csv"
    first = next(sweep(None, vary, out, workers=1).rows())
    assert first["error"] < 1e-4 * first["scaled_rate"]
    (record,) = set(tmp_path.glob("*.json"))
    assert json.loads(record.read_text())["method"] == "long-time"
    assert sweep(None, vary, out, workers=1, method="long-time").resumed == 2
