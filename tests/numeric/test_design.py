"""Tables designed by the programme."""

import math
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from spectaq.numeric import InputError, Setup, rate
from spectaq.numeric.controllers.limits import check_limits
from spectaq.numeric.design.fluctuator.moments import moments, steps
from spectaq.numeric.design.fluctuator.optimal_table import designed
from spectaq.numeric.design.fluctuator.phases import refitted
from spectaq.numeric.engines.long_time.tables import fluctuator_rate
from spectaq.numeric.model.problem import Problem
from spectaq.numeric.steps.fluctuator import exact_maps

pytestmark = pytest.mark.xdist_group("design")


def paper(K, error=0.0):
    return Setup(0.2, K, 1, 1, readout_error=error)


@cache
def design(K, error=0.0):
    return designed(paper(K, error), quick=True)


@pytest.mark.parametrize(
    ("K", "error", "target"),
    [(1e6, 0, 1.222), (1e4, 0, 1.229), (100, 0.02, 2.605), (100, 0.1, 12.35), (1e12, 0, 1.222)],
)
def test_the_table_reaches_its_target(K, error, target):
    found, setup = design(K, error), paper(K, error)
    assert 1 < found.rate / setup.rate_unit <= target
    assert found.rate == pytest.approx(fluctuator_rate(Problem(setup), found.table).rate, rel=1e-8)
    assert found.details["programme_rate"] == pytest.approx(found.rate, rel=2e-3)


def test_rare_flips_with_false_clicks_do_not_trap_the_table():
    found = design(1e9, 0.02)
    assert found.details["source"] == "programme"
    assert found.rate < 0.98 * found.details["fixed_rate"]


def test_monte_carlo_confirms_the_rate():
    found, setup = design(100, 0.1), paper(100, 0.1)
    sampled = rate(setup, "monte-carlo", 0.01, controller=found.table, threads=1)
    assert abs(sampled.scaled_rate - found.rate / setup.rate_unit) < 4 * sampled.error


def random_device(seed):
    draw = np.random.default_rng(seed)
    unit, K = 10 ** draw.uniform(-6, 9), 10 ** draw.uniform(0.3, 7)
    return Setup(
        kappa=unit * 10 ** draw.uniform(-2, -0.5),
        K=unit * K,
        gamma_up=unit,
        gamma_down=unit * 10 ** draw.uniform(-1, 1),
        readout_error=draw.choice([0, draw.uniform(0, 0.04)]),
        dephasing=draw.choice([0, draw.uniform(0, 0.02)]) * unit * K,
        reset_time=draw.choice([0, draw.uniform(0, 2)]) / (unit * K),
        dead_time=(seed % 3 > 0) * draw.uniform(1, 6) / (unit * K),
    )


@pytest.mark.parametrize("seed", range(8))
def test_a_design_keeps_the_limits_and_is_no_worse_than_the_fixed_setting(seed):
    setup, can_idle = random_device(seed), bool(seed % 2)
    found, fixed = designed(setup, can_idle, quick=True), rate(setup, rtol=1e-3)
    check_limits(found.table, setup, can_idle)
    assert found.rate / setup.rate_unit <= fixed.scaled_rate * (1 + 1e-4) + fixed.error
    assert not found.warnings


def test_waits_follow_a_seed_far_from_the_matched_one():
    setup = Setup(0.02, 100, 1, 1.5, dephasing=100, reset_time=0.002)
    seed = replace(setup, theta=math.pi / 2, wait=0.006)
    found = designed(setup, seed=seed, quick=True)
    assert 0.003 < np.median(found.table.wait) < 0.009
    assert found.rate < rate(setup, rtol=0.01).rate / 2


def test_too_few_states_bring_a_warning():
    found = designed(paper(100, 0.1), max_states=4, quick=True)
    assert len(found.table) <= 4
    assert any("times the best fixed setting's" in warning for warning in found.warnings)


def test_the_moments_match_the_exact_maps():
    setup = Setup(1e-3, 7, 1, 2, theta=1.2, wait=0.2, reset_time=0.1, readout_error=0.03, dephasing=0.5)
    chance, first, second = moments(steps(setup, np.array([0.2]), np.array([0.1]), 1.0), np.array([0]), np.array([1.2]))
    frame = np.exp(1e-3j * 0.3 * (np.array([1, -1]) - 1))
    series = (chance + 1e-3j * first - 1e-6 * second / 2)[0] * frame
    assert (
        np.abs(series - exact_maps(Problem(setup)).rounded.believed[0]).max() < (1e-3 * 0.6) ** 3 / 6
    )  # the next term


def test_no_phases_do_better_than_the_fitted_ones():
    setup, table = paper(100, 0.02), design(100, 0.02).table
    blank = replace(table, phase=np.zeros_like(table.phase))
    fitted = refitted(setup, blank)
    least = fluctuator_rate(Problem(setup), fitted).rate
    nudge = np.random.default_rng(0).normal(size=table.phase.shape) * 1e-3 * 0.2 * setup.step
    for sign in (1, -1):
        assert fluctuator_rate(Problem(setup), replace(fitted, phase=fitted.phase + sign * nudge)).rate > least


def test_the_policy_mirrors_when_the_rates_are_equal():
    wait, angle = design(1e4).programme.policy([8, -8], 1e-4)
    assert wait[0] == pytest.approx(wait[1], rel=0.02)
    assert angle[0] == pytest.approx(-angle[1], rel=0.02)


@pytest.mark.parametrize(
    ("setup", "options", "cause"),
    [
        (replace(paper(100), angle_error=0.1), {}, "angle_error"),
        (paper(100), {"grid": 100}, "grid"),
        (paper(100), {"max_states": 1}, "max_states"),
        (paper(100), {"can_idle": False, "seed": replace(paper(100), reset_time=0.01)}, "can_idle"),
    ],
)
def test_bad_input_is_named(setup, options, cause):
    with pytest.raises(InputError, match=cause):
        designed(setup, **options)
