"""Chains whose rates lie many powers of ten apart, against mpmath."""

from dataclasses import replace

import mpmath
import numpy as np
import pytest

from spectaq.numeric import Chain, InputError, Setup, Table, coherence, echo_rate, rate, uncontrolled_rate
from spectaq.numeric.baselines.free_decay import uncontrolled_decoherence


def close(value, rel):
    return pytest.approx(float(value), rel=rel, abs=0)


def dumbbell(count, fast, slow, kappa):
    """A line of levels, half at +1 and half at −1, joined at `fast` but for the middle pair."""
    joins = np.full(count - 1, float(fast))
    joins[count // 2 - 1] = slow
    return Chain(kappa, 100 * slow, np.repeat([1, -1], count // 2), np.diag(joins, 1) + np.diag(joins, -1))


def scattered(seed, count=11):
    """A one-way ring and a few other links, with rates from 1e-9 to 1e9."""
    draw = np.random.default_rng(seed)
    links = (np.roll(np.eye(count), 1, axis=1) + (draw.random((count, count)) < 0.1) > 0) & ~np.eye(count, dtype=bool)
    return Chain(10 ** draw.uniform(-6, 0), 1, draw.normal(size=count), links * 10 ** draw.uniform(-9, 9, links.shape))


def generator(chain, kappa):
    matrix = mpmath.matrix(np.transpose(chain.rates).tolist())
    for n, level in enumerate(chain.levels):
        matrix[n, n] = mpmath.mpc(-mpmath.fsum(matrix[:, n]), kappa * float(level))
    return matrix


def decay_rates(matrix):
    return sorted(-value.real for value in mpmath.eig(matrix, right=False))


@pytest.mark.parametrize("chain", [dumbbell(12, 1e9, 1e-6, 1e-7), dumbbell(12, 1e13, 1e-6, 1e-5), scattered(1)])
def test_the_baselines_and_the_relaxation_of_a_stiff_chain_match_mpmath(chain):
    setup, levels = Setup(noise=[chain]), chain.as_levels()
    with mpmath.workdps(70):
        still, turning = generator(chain, 0), generator(chain, chain.kappa)
        relaxation = decay_rates(still)[1]
        assert levels.relaxation_rate == close(relaxation, 1e-12)
        assert uncontrolled_rate(setup) == close(decay_rates(turning)[0], 1e-12)
        time = float(1 / relaxation)
        step = mpmath.expm(turning * time)
        still[0, :] = mpmath.ones(1, len(levels))
        steady = mpmath.lu_solve(still, mpmath.eye(len(levels))[:, 0])
        assert uncontrolled_decoherence(setup, [time])[0] == close(1 - abs(mpmath.fsum(step * steady)), 1e-12)
        largest = max(map(abs, mpmath.eig(step * step.conjugate(), right=False)))
        assert echo_rate(setup, time) == close(-mpmath.log(largest) / (2 * time), 1e-12)


@pytest.mark.parametrize(("count", "fast"), [(12, 1e9), (40, 1e9), (100, 1e-2)])
def test_two_fast_clusters_decay_as_one_slow_fluctuator(count, fast):
    flips, kappa = 2e-6 / count, 1e-8
    expected = flips - np.sqrt(flips**2 - kappa**2)
    crossing = flips * count**2 / fast  # a cluster's own relaxation time, over the time for which it stays
    assert uncontrolled_rate(Setup(noise=[dumbbell(count, fast, 1e-6, kappa)])) == close(expected, 1e-12 + crossing)


@pytest.mark.parametrize("fast", [10, 1e9])
def test_a_chain_too_large_and_stiff_for_doubles_is_refused(fast):
    with pytest.raises(InputError, match="100 levels is too stiff"):
        uncontrolled_rate(Setup(noise=[dumbbell(100, fast, 1e-6, 1e-8)]))


def one_state(wait):
    """At K·wait = 1.5 the upper levels never click, so a chance of zero is left to rounding."""
    return Table(np.array([1.5]), np.array([wait]), np.zeros(1), np.zeros((1, 2), int), np.zeros((1, 2)))


@pytest.mark.parametrize(("count", "fast", "wait"), [(12, 1e9, 0.01), (24, 1e9, 0.01), (12, 1e3, 1e4)])
@pytest.mark.parametrize("kappa", [1e-8, 1e-5])
def test_a_table_that_corrects_nothing_on_a_stiff_chain_leaves_free_decay(count, fast, wait, kappa):
    setup = Setup(noise=[replace(dumbbell(count, fast, 1e-6, kappa), K=1.5 / wait)])
    found = rate(setup, controller=one_state(wait))
    assert abs(found.rate - uncontrolled_rate(setup)) <= found.rate_error < 1e-5 * found.rate


@pytest.mark.parametrize(("fast", "wait"), [(1e9, 1.0), (1e-3, 1e-7)], ids=["fast jumps", "rare jumps"])
def test_a_run_in_lock_on_a_stiff_chain_starts_from_its_steady_state(fast, wait):
    chain = dumbbell(6, fast, 1e-6, 1e-3 / wait)
    rates = np.triu(chain.rates) + 1.5 * np.tril(chain.rates)
    curve = coherence(
        Setup(noise=[replace(chain, K=1.5 / wait, rates=rates)]), until=50 * wait, controller=one_state(wait)
    )
    assert abs(curve.decoherence[-1] - curve.free[-1]) <= curve.error[-1] < 1e-3 * curve.free[-1]


@pytest.mark.parametrize("controller", [None, one_state(0.015)], ids=["MOAAAR", "table"])
def test_a_step_with_too_many_jumps_for_doubles_is_refused(controller):
    with pytest.raises(InputError, match="too stiff for this step"):
        rate(Setup(noise=[replace(dumbbell(12, 1e13, 1e-6, 1e-7), K=100)]), controller=controller)
