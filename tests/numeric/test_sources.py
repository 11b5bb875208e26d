"""Tables, Monte Carlo and single runs on any sources, against engines and sums that share no code with them."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.linalg import expm
from scipy.optimize import newton

from spectaq.numeric import Setup, coherence, rate, replay, simulate
from spectaq.numeric.controllers import MOAAAR
from spectaq.numeric.controllers.table import Table
from spectaq.numeric.engines.long_time import tables
from spectaq.numeric.engines.monte_carlo import MonteCarlo
from spectaq.numeric.engines.monte_carlo.sources import bridge
from spectaq.numeric.engines.paths import replay as runs
from spectaq.numeric.engines.paths.tables import curve
from spectaq.numeric.model.problem import Problem
from spectaq.support.errors import InputError

CHAIN = {
    "kind": "chain",
    "kappa": 0.2,
    "K": 20,
    "levels": [1, 0, -1.3],
    "rates": [[0, 1, 0.2], [0.6, 0, 0.9], [0.3, 1.4, 0]],
}
FLUCTUATOR = {"kappa": 0.1, "K": 9, "gamma_up": 2, "gamma_down": 1}
GAUSSIAN = {"kind": "gaussian", "kappa": 0.2, "K": 6, "correlation_time": 1}
FLAWS = {"false_click": 0.01, "missed_click": 0.06, "dephasing": 0.4, "angle_error": 0.05, "wait_error": 0.002}


def two_states(K, idle=0.0):
    wait, rest = np.array([1.5, 1.6]) / K, np.array([idle, 2 * idle]) / K
    phase = np.outer([0.2, -0.2] * (wait + rest), [1, 0])
    return Table(np.array([1.5, -1.6]), wait, rest, np.array([[0, 1], [1, 0]]), phase)


def tracker(count, K=6, wait=0.09, idle=0.0):
    """Reads in quadrature, and moves one place after each outcome."""
    z, n = np.linspace(-2.5, 2.5, count), np.arange(count)
    links = np.stack([np.minimum(n + 1, count - 1), np.maximum(n - 1, 0)], 1)
    phase = 0.2 * (wait + idle) * np.stack([z, z], 1)
    return Table(K * z * wait + np.pi / 2, np.full(count, wait), np.full(count, idle), links, phase, count // 2)


def plain_map(setup, levels, table, state, outcome, kappa=1):
    """F with the table's correction, from three exponentials."""
    values, (false, missed) = setup.values, setup.clicks
    wait, angle = table.wait[state] + values["wait_error"], table.angle[state]
    angle += np.copysign(values["angle_error"], angle)

    def free(time, sign=0):
        return expm(time * (levels.generator + 1j * np.diag(kappa * levels.data + sign * levels.spectator)))

    fringe = np.exp(-1j * angle) * free(wait, 1) + np.exp(1j * angle) * free(wait, -1)
    click = false * free(wait) + (1 - false - missed) * (
        free(wait) / 2 - np.exp(-values["dephasing"] * wait) * fringe / 4
    )
    correction = np.exp(-1j * kappa * table.phase[state, outcome])
    return correction * free(table.reset_time[state]) @ (click if outcome else free(wait) - click)


def plain_rate(setup, table):
    levels = Problem(setup).true.levels()
    whole = np.zeros((len(table), len(levels)) * 2, complex)
    for state, outcome in itertools.product(range(len(table)), range(2)):
        whole[table.next[state, outcome], :, state] += plain_map(setup, levels, table, state, outcome)
    time = (table.wait + setup.values["wait_error"] + table.reset_time).repeat(len(levels))
    whole = whole.reshape(len(time), -1)
    return newton(lambda s: max(np.linalg.eigvals(whole * np.exp(s * time)), key=abs) - 1, 0j, tol=1e-12).real


@pytest.mark.parametrize(
    ("K", "idle", "flaws"), [(30, 0.4, FLAWS | {"kappa_error": 0.01}), (1e4, 0, {}), (1e9, 0, {}), (1e9, 0.3, {})]
)
def test_a_table_on_one_fluctuator_has_its_two_level_rate_and_curve(K, idle, flaws):
    setup, table = Setup(0.2, K, 1, 2, **flaws), two_states(K, idle)
    found, known = tables.rate(Problem(setup), table), rate(setup, rtol=1e-12, controller=table)
    assert abs(found.rate - known.rate) <= found.error + known.rate_error < 1e-5 * known.rate
    expected = coherence(setup, 9, controller=table).decoherence
    if "kappa_error" in flaws:  # which only the flat fluctuator can have
        setup = replace(setup, kappa=0.21, kappa_error=0)
    chain = replace(setup, kappa=None, K=None, gamma_up=None, gamma_down=None, noise=setup.sources[0].processes())
    assert curve(Problem(chain), table, 9).decoherence == pytest.approx(expected, rel=1e-11, abs=0)


@pytest.mark.parametrize("noise", [[CHAIN], [FLUCTUATOR, CHAIN], [CHAIN, CHAIN | {"K": 3}, FLUCTUATOR]])
def test_unequal_steps_have_the_rate_of_the_dense_eigenvalue(noise):
    setup, table = Setup(noise=noise, **FLAWS), two_states(20, 0.4)
    found = rate(setup, rtol=1e-9, controller=table)
    assert found.rate == pytest.approx(plain_rate(setup, table), rel=1e-8)
    assert found.rate_error < 1e-7 * found.rate


def test_curve_and_replay_equal_products_of_plain_maps():
    setup, table = Setup(noise=[FLUCTUATOR, CHAIN], **FLAWS), two_states(20, 0.4)
    levels, total = Problem(setup).true.levels(), 0
    for record in itertools.product(range(2), repeat=3):
        vector, chances, state = levels.stationary, levels.stationary, 0
        for outcome in record:
            vector = plain_map(setup, levels, table, state, outcome) @ vector
            chances = plain_map(setup, levels, table, state, outcome, kappa=0) @ chances
            state = table.next[state, outcome]
        total += vector.sum()
        expected = 1 - (vector.sum() / chances.sum()).real
        assert replay(setup, record, controller=table).decoherence[-1] == pytest.approx(expected, rel=1e-9)
    assert coherence(setup, 3, controller=table).decoherence[-1] == pytest.approx(1 - abs(total), rel=1e-9)


def test_a_table_that_does_nothing_decays_as_gaussian_noise_does():
    setup = Setup(noise=[GAUSSIAN])
    idle = Table(np.ones(1), np.full(1, 0.05), np.full(1, 0.03), np.zeros((1, 2), int), np.zeros((1, 2)))
    found = rate(setup, rtol=1e-3, controller=idle)
    assert abs(found.rate - 0.2**2) <= found.rate_error < 1e-3 * found.rate
    curve = coherence(setup, 10, rtol=1e-3, controller=idle)
    assert curve.decoherence[-1] == pytest.approx(-np.expm1(-(0.2**2) * (0.8 + np.expm1(-0.8))), rel=1e-6)


def test_a_table_too_large_for_the_levels_is_refused():
    with pytest.raises(InputError, match=r"20,000 states on 27 levels .* monte-carlo"):
        rate(Setup(noise=[CHAIN] * 3), controller=tracker(20_000))


@pytest.mark.parametrize("time", [1e-4, 0.059, 0.061, 5.0])
def test_the_bridge_has_the_covariances_of_ornstein_uhlenbeck_noise(time):
    a, b, c, d = bridge(np.array(time), np.array(2.0))
    assert (a, a**2 + b**2) == pytest.approx((np.exp(-time / 2), 1), rel=1e-14)
    assert c * (1 + a) == pytest.approx(quad(lambda t: np.exp(-t / 2), 0, time)[0], rel=1e-13)
    variance = 2 * quad(lambda t: (time - t) * np.exp(-t / 2), 0, time)[0]
    assert 2 * c**2 * (1 + a) + d**2 == pytest.approx(variance, rel=1e-12, abs=0)


def agree(first, second):
    errors = np.hypot(first.rate_error, second.rate_error)
    return abs(first.rate - second.rate) < 4 * errors < 0.1 * second.rate


def test_monte_carlo_on_one_fluctuator_gives_the_two_level_rate():
    setup = Setup(0.2, 20, 1, 2, reset_time=0.01, kappa_error=0.01, **FLAWS)
    found = MonteCarlo(threads=1, max_steps=10**8).rate(Problem(setup), MOAAAR)
    assert abs(found.rate - rate(setup, rtol=1e-3).rate) < 4 * found.error


@pytest.mark.parametrize(
    ("noise", "table"),
    [([FLUCTUATOR, CHAIN], two_states(20, 0.4)), ([GAUSSIAN], tracker(9, idle=0.03)), ([CHAIN], None)],
)
def test_monte_carlo_agrees_with_the_maps(noise, table):
    setup = Setup(noise=noise, wait=0.08, **FLAWS)
    assert agree(rate(setup, "monte-carlo", controller=table), rate(setup, rtol=0.01, controller=table))


def test_monte_carlo_is_the_same_on_any_number_of_threads():
    setup = Setup(noise=[GAUSSIAN, CHAIN])
    one, three = (rate(setup, "monte-carlo", 0.1, seed=5, threads=n, controller=tracker(9)) for n in (1, 3))
    assert (one.rate, one.rate_error) == (three.rate, three.rate_error)


def test_replay_on_one_fluctuator_is_the_two_level_one():
    setup = Setup(0.2, 20, 2, 1, reset_time=0.01, kappa_error=0.01, **FLAWS)
    run = simulate(setup, 200, seed=3)
    time, sign, estimate, lost = runs.replay(Problem(setup), MOAAAR, run.outcomes)
    assert sign == run.sign
    for found, expected in ((time, run.time), (estimate, run.estimate), (lost, run.decoherence)):
        assert found == pytest.approx(expected, rel=1e-8)


def test_a_run_lists_the_sources_in_their_order():
    run = simulate(Setup(noise=[GAUSSIAN, CHAIN]), 1500, seed=1, controller=tracker(5))
    smooth, chain = np.transpose(run.noise)
    assert set(chain) == {1, 0, -1.3}
    assert smooth.std() == pytest.approx(1, abs=0.2)
