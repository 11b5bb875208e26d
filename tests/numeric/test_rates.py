import itertools
import math
import random
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from spectaq.numeric import InputError, Setup, evaluate, rate
from spectaq.numeric.baselines.free_decay import uncontrolled_rate
from spectaq.numeric.engines.long_time import refinement
from spectaq.numeric.engines.long_time.finite_controller import FiniteController
from spectaq.numeric.model.problem import Problem
from spectaq.numeric.runtime import allowance
from spectaq.numeric.runtime.allowance import Allowance

PAPER = Setup(0.2, 100, 1, 1)
UNEQUAL = Setup(0.2, 100, 3, 0.5)
RATES = ("kappa", "K", "gamma_up", "gamma_down", "dephasing", "kappa_error")
TIMES = ("wait", "reset_time", "dead_time", "wait_error")


def random_setup(seed, decades=(0.7, 1.5)):
    """Unequal flip rates, and every imperfection on."""
    chance = random.Random(seed)
    K, kappa = 10 ** chance.uniform(*decades), chance.uniform(0.05, 0.3)
    return Setup(
        kappa, K, chance.uniform(1.2, 2), chance.uniform(0.3, 0.9),
        reset_time=chance.uniform(0.1, 1) / K, dead_time=chance.uniform(0.5, 2.2) / K,
        readout_error=chance.uniform(0.001, 0.02), dephasing=chance.uniform(0.001, 0.01) * K,
        angle_error=chance.uniform(-0.5, 0.5) / K**0.5, kappa_error=chance.uniform(-0.5, 0.5) * kappa / K,
        wait_error=chance.uniform(-0.3, 0.3) / K**2,
    )  # fmt: skip


def closed(name, **at):
    return float(evaluate(name, **at).number)


def test_the_reference_rates(reference_long_time):
    row = reference_long_time
    result, expected = rate(Setup(**row["setup"])), float(row["scaled_rate"])
    assert result.warnings == []
    assert result.error <= 1e-6 * result.scaled_rate
    assert abs(result.scaled_rate - expected) <= result.error + float(row["rtol"]) * expected


def test_the_error_of_a_closed_form_is_its_distance_from_the_reference_rate(reference_long_time):
    """That error is measured against the long-time engine, so only a rate from elsewhere can test it."""
    row = reference_long_time
    law, expected = rate(Setup(**row["setup"]), "asymptotic", 1e-5), float(row["scaled_rate"])
    assert abs(law.error - abs(law.scaled_rate - expected)) <= (2e-5 + float(row["rtol"])) * expected


@pytest.mark.parametrize("seed", range(8))
def test_three_methods_agree_within_their_errors(seed):
    setup = random_setup(seed)
    exact, paths, sampled = rate(setup), rate(setup, "paths"), rate(setup, "monte-carlo", seed=seed)
    assert abs(paths.scaled_rate - exact.scaled_rate) <= paths.error + exact.error
    assert paths.error < 0.05 * exact.scaled_rate
    assert abs(sampled.scaled_rate - exact.scaled_rate) <= 4 * sampled.error
    assert sampled.error <= 0.01 * sampled.scaled_rate


@pytest.mark.parametrize("seed", range(12))
def test_every_error_covers_the_truth_at_any_K(seed):
    setup = random_setup(seed, (0, 12))
    truth = rate(setup, rtol=1e-8, max_states=60_000)
    for result in (rate(setup, rtol=1e-3), rate(setup, rtol=1e-5), rate(setup, "paths")):
        assert abs(result.scaled_rate - truth.scaled_rate) <= result.error + truth.error, result.method


@pytest.mark.parametrize(
    "changes", [{"K": 4}, {"K": 1}, {"K": 4, "readout_error": 0.03}, {"kappa": 5, "kappa_error": 3}], ids=str
)
def test_the_sweeps_find_the_leading_eigenvalue(changes):
    controller = FiniteController(Problem(replace(UNEQUAL, **changes)), 80, Allowance(math.inf))
    controller.refine(1e-8)
    controller.solve(1e-10)
    count, maps = controller.count, controller.maps.chances * (1 + controller.maps.drift)
    matrix = np.zeros((count, 2, count, 2), complex)
    for (state, flow), y in itertools.product(enumerate(controller.flows[:count]), range(2)):
        matrix[flow["next"][y], :, state] += maps[flow["side"], y] * (1 + flow["turn"][y])
    leading = abs(np.linalg.eigvals(matrix.reshape(2 * count, -1))).max()
    assert controller.loss == pytest.approx(1 - leading**2, rel=1e-8)


@pytest.mark.parametrize("theta", [1.2, 4.6])
@pytest.mark.parametrize("K", [1e4, 1e8, 1e12])
def test_the_rate_tends_to_each_closed_form(K, theta):
    base, rates = replace(UNEQUAL, K=K, theta=theta), {"gamma_up": 3, "gamma_down": 0.5}
    ideal, angle = closed("H_theta", theta=theta), (2 / K) ** 0.5
    kicks = (
        closed("angle_c2", theta=theta) * 2 / base.gamma_breve + closed("angle_c4", theta=theta) * 4 / base.gamma_bar**2
    )
    cases = [
        ({}, ideal, 1 / K),
        ({"reset_time": 0.7 / K}, closed("H_theta_reset", theta=theta, theta_sr=0.7), 1 / K),
        (
            {"kappa_error": 1 / K},
            closed("H_theta_kappa", theta=theta, kappa_error=1 / K, kappa=0.2, K=K, **rates),
            1 / K,
        ),
        ({"angle_error": angle}, ideal + closed("angle_c1", theta=theta) * angle + kicks, K**-0.5),
    ]
    for changes, expected, order in cases:
        setup = replace(base, **changes)
        assert rate(setup, rtol=1e-11).scaled_rate == pytest.approx(expected, rel=30 * order), changes
        assert rate(setup, "asymptotic").scaled_rate == pytest.approx(expected, rel=1e-9), changes


@pytest.mark.parametrize("scale", [1e-9, 7e11])
@pytest.mark.parametrize("method", ["long-time", "paths", "asymptotic"])
def test_rescaling_time_changes_nothing(method, scale):
    values = random_setup(1).values
    scaled = {name: value * scale ** ((name in RATES) - (name in TIMES)) for name, value in values.items()}
    before, after = rate(Setup(**values), method), rate(Setup(**scaled), method)
    assert after.scaled_rate == pytest.approx(before.scaled_rate, rel=1e-9)
    assert after.rate == pytest.approx(before.rate * scale, rel=1e-9)


@pytest.mark.parametrize("method", ["long-time", "paths", "asymptotic"])
def test_swapping_the_flip_rates_changes_nothing(method):
    setup = random_setup(2, (2, 3))
    swapped = replace(setup, gamma_up=setup.gamma_down, gamma_down=setup.gamma_up)
    assert rate(swapped, method).scaled_rate == pytest.approx(rate(setup, method).scaled_rate, rel=2e-6)


@pytest.mark.parametrize("changes", [{"readout_error": 0.5}, {"readout_error": 0.5, "kappa": 3}, {"dephasing": 1e5}])
def test_a_blind_spectator_leaves_the_uncontrolled_rate(changes):
    setup = replace(UNEQUAL, **changes)
    assert rate(setup).rate == pytest.approx(uncontrolled_rate(setup), rel=1e-6)


@pytest.mark.parametrize("changes", [{"wait": 0.028}, {"theta": 0.1}, {"readout_error": 0.45}])
def test_spread_beliefs_warn_and_cover_the_truth(changes):
    setup = replace(PAPER, **changes)
    capped, finer, sampled = (
        rate(setup, "long-time", max_states=700),
        rate(setup, rtol=1e-4),
        rate(setup, "monte-carlo", 0.02),
    )
    assert "not reached" in capped.warnings[0]
    assert abs(capped.scaled_rate - finer.scaled_rate) <= capped.error
    assert abs(sampled.scaled_rate - finer.scaled_rate) <= 4 * sampled.error


def test_a_controller_far_from_settled_has_a_wide_enough_error():
    setup = Setup(0.000167, 92, 0.0183, 0.194, theta=6.39)
    truth = rate(setup, "belief-grid")
    for early in (rate(setup, "long-time", max_states=1000), rate(setup, rtol=0.1)):
        assert abs(early.scaled_rate - truth.scaled_rate) <= early.error + truth.error


def test_a_step_that_destroys_all_coherence_gives_a_range_or_a_refusal():
    setup = Setup(101, 9.78, 7.96, 5.44, reset_time=8.53)
    result = rate(setup, max_states=300)
    assert result.warnings
    assert abs(result.rate - uncontrolled_rate(setup)) <= result.error * setup.rate_unit
    with pytest.raises(InputError, match="coherence is gone"):
        rate(setup, "monte-carlo")


def test_a_slow_machine_gets_the_same_rate_and_a_hang_is_named(monkeypatch):
    setup, clock = replace(PAPER, readout_error=0.02), itertools.count(step=30)
    quick = rate(setup)
    monkeypatch.setattr(allowance, "time", SimpleNamespace(monotonic=lambda: next(clock)))
    assert rate(setup) == quick
    monkeypatch.setattr(allowance, "GUARD_SECONDS", 100)
    for method in ("long-time", "asymptotic"):
        stopped = rate(setup, method)
        assert stopped.details["timed_out"]
        assert "guard against a hang fired" in stopped.warnings[-1]


def test_work_that_runs_out_leaves_an_error_that_covers_the_truth(monkeypatch):
    setup = replace(PAPER, readout_error=0.1)
    truth = rate(setup)
    monkeypatch.setattr(refinement, "MOST_WORK", 2e4)
    cut = rate(setup, "long-time")
    assert "limit on work" in cut.warnings[0]
    assert abs(cut.scaled_rate - truth.scaled_rate) <= cut.error


def test_rare_edges_cannot_trap_the_controller():
    """At K = 1e12 a trap is left once in 1e12 steps, so even one that is hardly ever entered would swamp the rate."""
    result = rate(replace(PAPER, K=1e12, readout_error=0.1), "long-time", 3e-3)
    assert result.warnings == []
    assert result.scaled_rate == pytest.approx(
        rate(replace(PAPER, K=1e9, readout_error=0.1), rtol=3e-3).scaled_rate, rel=0.2
    )


def test_the_slope_fit_misses_as_the_paper_does_and_says_so():
    setup = replace(PAPER, kappa_error=0.002)
    fit = rate(setup, "paths", drop=5)
    assert round(fit.scaled_rate, 3) == 1.569
    assert fit.error > rate(setup).scaled_rate - fit.scaled_rate
    assert "relax" in fit.warnings[0]
    assert rate(replace(setup, K=5), "paths").warnings == []


def test_monte_carlo_depends_on_the_seed_alone():
    one, three, other = (rate(UNEQUAL, "monte-carlo", 0.02, seed=s, threads=n) for s, n in ((5, 1), (5, 3), (6, 1)))
    assert one == three != other


def test_the_standard_error_is_the_scatter_between_seeds():
    setup = random_setup(3)
    results, exact = [rate(setup, "monte-carlo", 0.05, seed=seed) for seed in range(30)], rate(setup).scaled_rate
    scores = np.array([(result.scaled_rate - exact) / result.error for result in results])
    assert 0.6 < scores.std() < 1.5  # three standard deviations of a standard deviation from 30 samples
    assert abs(scores.mean()) < 4 / math.sqrt(30)


def test_monte_carlo_reaches_real_devices_and_stops_at_its_budget():
    setup = replace(UNEQUAL, K=1e12, angle_error=1e-6)
    sampled = rate(setup, "monte-carlo")
    assert abs(sampled.scaled_rate - rate(setup).scaled_rate) < 4 * sampled.error
    assert "max_steps" in rate(PAPER, "monte-carlo", 1e-5, max_steps=10**6).warnings[0]
    with pytest.raises(InputError, match="max_steps"):
        rate(replace(setup, readout_error=0.02), "monte-carlo")


def test_the_closed_forms_warn_outside_their_regime():
    assert rate(replace(PAPER, K=1e4, reset_time=1e-4), "asymptotic").warnings == []
    for changes, word in (({"K": 3}, "flips"), ({"readout_error": 0.001}, "Eq. 86"), ({"wait": 0.017}, "mismatch")):
        assert any(word in warning for warning in rate(replace(PAPER, **changes), "asymptotic").warnings)


def test_the_printed_angle_law_stays_available():
    setup = replace(PAPER, K=1e6, angle_error=1e-3)
    laws = [rate(setup, "asymptotic", angle_law=law).scaled_rate for law in ("corrected", "printed")]
    assert laws == pytest.approx([3.4434 - 0.530047e-3, 2.7771], abs=1e-4)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "longtime"}, "did you mean 'long-time'"),
        ({"rtol": 0}, "rtol"),
        ({"rtol": float("nan")}, "rtol"),
        ({"rtol": 1e-30}, "rtol"),
        ({"method": "paths", "steps": 31}, "steps = 31"),
        ({"method": "paths", "steps": 8, "drop": 7}, "drop = 7"),
        ({"seed": 1}, "belongs to the method monte-carlo"),
        ({"method": "monte-carlo", "seed": -1}, "seed"),
        ({"method": "asymptotic", "angle_law": "paper"}, "angle_law"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        rate(PAPER, **options)
