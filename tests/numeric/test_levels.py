"""MOAAAR on any sources, against the two-level engines, stored sums, the K → ∞ law and Monte Carlo."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy.linalg import expm

from spectaq.numeric import Setup, coherence, rate
from spectaq.numeric.baselines.limit_law import limit_law
from spectaq.numeric.engines.paths import levels as records
from spectaq.numeric.engines.sampled import norm_loss as sampled
from spectaq.numeric.model.problem import Problem
from spectaq.numeric.model.readout import Readout
from spectaq.numeric.model.sources import Chain, Cut, Gaussian, Telegraph
from spectaq.numeric.steps.levels import step_maps
from spectaq.support.errors import InputError

STORED = json.loads((Path(__file__).parents[1] / "data" / "levels.json").read_text())
PAPER = Setup(0.2, 100, 1, 1)
FLAWED = replace(PAPER, gamma_up=3, reset_time=0.004, dephasing=2, false_click=0.005, missed_click=0.03)
MISLED = replace(PAPER, gamma_up=3, kappa_error=0.01, angle_error=0.05, wait_error=1e-4)


def chain(K, **fields):
    return Setup(wait=2 / K, noise=[Chain(0.2, K, [1, 0, -1.3], [[0, 1, 0.2], [0.6, 0, 0.9], [0.3, 1.4, 0]])], **fields)


def test_both_outcomes_sum_to_the_free_map():
    levels = Problem(chain(40)).true.levels()
    maps = step_maps(levels, 0.05, 0.01, Readout(0.01, 0.04, 2.0))
    chance, versine, sine = np.tensordot(maps.weights(0.7), maps.harmonics, 1).sum(axis=0)
    free = expm(0.06 * (levels.generator + 1j * np.diag(levels.data)))
    assert chance - versine + 1j * sine == pytest.approx(free, abs=1e-14)


@pytest.mark.parametrize("case", STORED)
def test_the_curve_matches_the_stored_sum(case):
    assert records.curve(Problem(Setup(**case["device"])), case["steps"]).decoherence[-1] == pytest.approx(
        case["decoherence"], 1e-7
    )


@pytest.mark.parametrize("setup", [FLAWED, MISLED, replace(PAPER, K=1e6, gamma_up=3, theta=1.2, wait=1.3e-6)])
def test_two_levels_give_the_certified_curve(setup):
    assert records.curve(Problem(setup), 14).decoherence == pytest.approx(
        coherence(setup, 14, 1e-10).decoherence, rel=1e-8, abs=0
    )


def test_a_curve_of_too_many_records_is_refused():
    with pytest.raises(InputError, match="at most"):
        records.curve(Problem(chain(40)), 30)


@pytest.mark.parametrize(
    ("setup", "rtol"),
    [
        (PAPER, 0.01),
        (FLAWED, 0.02),
        (MISLED, 0.1),
        (Setup(0.4268444736728821, 23.681521722529606, 1.1920284655252482, 1, 1.3254097762980026, None, 0, 0.02), 0.05),
        (replace(PAPER, K=1e6, gamma_up=3, readout_error=0.02), 0.02),
        (replace(PAPER, gamma_up=1e-4), 0.05),
    ],
)
def test_two_levels_give_the_long_time_rate(setup, rtol):
    found, exact = sampled.rate(Problem(setup), rtol), rate(setup, rtol=1e-4).rate
    assert abs(found.rate - exact) <= found.error <= rtol * found.rate
    assert not found.warnings


def test_a_large_loss_is_covered_by_the_error():
    setup = Setup(2, 5, 1, 1, readout_error=0.2)
    found = sampled.rate(Problem(setup), 0.05)
    assert abs(found.rate - rate(setup, rtol=1e-2).rate) <= found.error


def test_the_rate_tends_to_the_law():
    gaps = [abs(sampled.rate(Problem(chain(K)), 0.01).rate / limit_law(chain(K)) - 1) for K in (1e3, 1e6)]
    assert gaps[1] < 0.01 < gaps[0]


@pytest.mark.parametrize(
    "setup", [chain(30, reset_time=0.01, missed_click=0.03), Setup(wait=0.05, noise=[Gaussian(0.2, 10, 1)])]
)
def test_the_rate_matches_monte_carlo(setup):
    found, witness = sampled.rate(Problem(setup), 0.05), rate(setup, "monte-carlo", rtol=0.03)
    assert abs(found.rate - witness.rate) < found.error + 3 * witness.rate_error < 0.2 * found.rate


@pytest.mark.parametrize("K", [30, 3000], ids=["long records", "too long for the work"])
def test_the_rate_is_the_same_on_any_number_of_threads(monkeypatch, K):
    monkeypatch.setattr(sampled, "_WORK", 3e7)
    found = []
    for threads in (1, 3):
        monkeypatch.setattr(sampled, "cores", lambda threads=threads: threads)
        found.append(sampled.rate(Problem(chain(K, readout_error=0.03))))
    assert found[0] == found[1]


def test_confused_levels_are_named():
    setup = Setup(wait=0.0018, noise=[Telegraph(0.2, 1000, 1, 2), Telegraph(0.15, 620, 0.7, 0.4)])
    (warning,) = sampled.rate(Problem(setup), 0.2).warnings
    assert "(+1, +1) and (-1, -1)" in warning
    assert "--policy best" in warning


def test_the_rough_rate_is_repeatable_and_follows_a_small_change():
    before, after = (sampled.rough_rate(Problem(replace(FLAWED, missed_click=chance))) for chance in (0.03, 0.04))
    exact = rate(replace(FLAWED, missed_click=0.04), rtol=1e-4).rate - rate(FLAWED, rtol=1e-4).rate
    assert before == sampled.rough_rate(Problem(FLAWED))
    assert after - before == pytest.approx(exact, rel=0.3)


def test_a_trimmed_gaussian_chain_keeps_its_variance_and_steady_state():
    levels = Gaussian(1, 1, 2).as_levels(Cut(400, reach=4.6))
    assert levels.stationary @ levels.data**2 == pytest.approx(1, abs=2e-4)
    assert np.abs(levels.generator @ levels.stationary).max() < 1e-12


def test_the_default_wait_follows_gaussian_noise_and_keeps_the_dead_time():
    noise = [Gaussian(0.2, 30, 2)]
    wait = Setup(noise=noise).values["wait"]
    assert 2 * 30**2 * wait**3 / (3 * 2) == pytest.approx(0.08**2)
    assert Setup(noise=noise, dead_time=0.04).values["wait"] == pytest.approx(0.04)
    assert Setup(noise=noise, theta=1.5).values["wait"] == pytest.approx(0.05)
