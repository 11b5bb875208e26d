import math
import runpy
from dataclasses import replace

import numpy as np
import pytest
from flint import arb

from spectaq.numeric import InputError, Setup, coherence, replay, simulate
from spectaq.numeric.baselines.free_decay import uncontrolled_decoherence
from spectaq.numeric.engines.monte_carlo.experiment import generator
from spectaq.numeric.engines.monte_carlo.moaaar import MoaaarExperiment
from spectaq.numeric.engines.paths import fluctuator as records
from spectaq.numeric.formulas.arithmetic import Floats, balls
from spectaq.numeric.model.problem import Problem
from spectaq.numeric.routes.two_qubits import TwoQubits

PAPER = Setup(0.2, 100, 1, 1)
EVERYTHING = Setup(
    0.9, 9, 3, 0.5, reset_time=0.05, readout_error=0.02, angle_error=0.2, kappa_error=0.1, wait_error=0.01
)


def test_the_reference_curves(reference_coherence):
    setup, steps, expected = (
        Setup(**reference_coherence["setup"]),
        *map(reference_coherence.get, ("steps", "decoherence")),
    )
    for rtol in (1e-6, 1e-12, 1e-15):
        assert coherence(setup, steps, rtol).decoherence[-1] == pytest.approx(float(expected), rel=rtol, abs=0)
    with balls(200):
        assert abs(records.decoherence(Problem(setup), steps, 1e-30)[-1] / arb(expected) - 1) < 1e-28


@pytest.mark.parametrize(
    "changes",
    [
        {"K": 1e8},
        {"K": 1e12, "readout_error": 0.02},
        {"K": 1e12, "angle_error": 0.1, "gamma_up": 3},
        {"K": 1e8, "gamma_up": 1e6, "gamma_down": 1e-6, "kappa_error": 0.1},
        {"kappa": 1e-20},
        {"kappa": 300},
        {"readout_error": 0.5},
        {"theta": "pi", "angle_error": 0.1},
    ],
    ids=str,
)
@pytest.mark.parametrize("rtol", [1e-6, 1e-11])
def test_doubles_keep_their_tolerance_however_small_the_loss(changes, rtol):
    setup = replace(PAPER, **changes)
    in_balls = [float(value) for value in records.decoherence(Problem(setup), 11, 1e-20)]
    assert coherence(setup, 11, rtol).decoherence == pytest.approx(in_balls, rel=rtol, abs=0)


def test_a_loss_of_1e_minus_24_grows_at_the_ideal_rate():
    setup = replace(PAPER, K=1e8)
    lost = coherence(setup, 18).decoherence
    assert lost[-1] < 1e-23
    assert (lost[-1] - lost[-2]) / setup.step / setup.rate_unit == pytest.approx(1.254214, rel=1e-4)


def test_the_curve_matches_the_plain_sum_and_threads_change_nothing(root):
    baseline = runpy.run_path(root / "benchmarks/baseline.py")
    plain = baseline["sum_over_paths"](baseline["step_maps"](), baseline["step_maps"](0.1), 14)
    setup = replace(PAPER, angle_error=0.1)
    short, long = coherence(setup, 14), coherence(setup, 23)
    assert short.decoherence[1:] == pytest.approx(plain, rel=0, abs=1e-14)
    assert long.decoherence[:15] == pytest.approx(short.decoherence, rel=1e-12, abs=0)
    assert (len(long.time), long.time[0], long.decoherence[0]) == (24, 0, 0)


def test_one_step_with_every_unknown_error_matches_the_density_matrices():
    setup, ctx = replace(EVERYTHING, readout_error=0), Floats(80).context
    v = setup.values
    system, total = TwoQubits(ctx, v["kappa"] + v["kappa_error"], v["K"], 3, 0.5), 0
    for outcome in (0, 1):
        probed = system.measured(system.evolved(system.start, v["wait"] + 0.01), v["theta"] + 0.2, outcome)
        total += system.corrected(system.idled(probed, 0.05), replay(setup, [outcome]).estimate[0])
    curve = coherence(setup, 1)
    assert curve.decoherence[1] == pytest.approx(float(1 - system.coherence(total)), rel=1e-9)
    assert curve.time[1] == pytest.approx(v["wait"] + 0.06)


def test_a_blind_spectator_gives_the_uncontrolled_curve():
    setup = replace(EVERYTHING, readout_error=0.5)
    curve = coherence(setup, 12)
    assert curve.decoherence[1:] == pytest.approx(uncontrolled_decoherence(setup, curve.time[1:]), rel=1e-9)


@pytest.mark.parametrize("steps", [-1, 31, 2.5, "many", True])
def test_bad_steps_are_refused(steps):
    with pytest.raises(InputError, match=r"^steps = "):
        coherence(PAPER, steps)


def test_a_run_tells_one_consistent_story():
    run = simulate(EVERYTHING, 3000, seed=4)
    assert run == simulate(EVERYTHING, 3000, seed=4) != simulate(EVERYTHING, 3000, seed=5)
    assert np.mean(np.equal(run.sign, run.noise)) > 0.8
    # The kernel's controller and the one in balls are separate code.
    left = np.zeros(3000)
    MoaaarExperiment(Problem(EVERYTHING)).run(generator(4), 1, left, np.zeros((3000, 3)), np.array([10**8]))
    np.testing.assert_allclose(np.subtract(run.phase, run.estimate), left, atol=1e-9)


def test_the_expected_decoherence_is_the_mean_of_the_real_one():
    runs = [simulate(EVERYTHING, 6, seed) for seed in range(1500)]
    surprise = [1 - math.cos(run.phase[-1] - run.estimate[-1]) - run.decoherence[-1] for run in runs]
    assert abs(np.mean(surprise)) < 4 * np.std(surprise) / math.sqrt(len(runs))
    assert np.std(surprise) / math.sqrt(len(runs)) < 0.1 * np.mean([run.decoherence[-1] for run in runs])


def test_a_tie_gives_the_sign_plus():
    assert replay(replace(PAPER, theta="pi"), [0, 1, 0, 0]).sign == [1, 1, 1, 1]
