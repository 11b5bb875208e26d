"""The tracker's engines, against the exact engine for tables and against a plain simulation on a fine grid."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from spectaq.device import controller, load
from spectaq.numeric import (
    Chain,
    Gaussian,
    InputError,
    OneOverF,
    Setup,
    Table,
    Telegraph,
    Tracker,
    coherence,
    rate,
    replay,
    simulate,
)
from spectaq.numeric.engines.runs import SteadyLoss, exponents, lifetime
from spectaq.numeric.engines.tracking import kernel

pytestmark = pytest.mark.xdist_group("tracking")

FLAWS = {"reset_time": 0.05, "false_click": 0.02, "missed_click": 0.08, "dephasing": 0.5, "angle_error": 0.05}
NOISES = {
    "fluctuator": [Telegraph(1.5, 4, 0.7, 1.4)],
    "opposite signs": [Telegraph(-1.5, 4, 0.7, 1.4)],
    "chain and unseen drift": [Chain(1, 4, [1, 0.2, -1], [[0, 1, 0.5], [1, 0, 1], [2, 1, 0]]), Gaussian(0.4, 0, 1)],
}
# With no memory, a tracker is a table of three states: the start, and the last outcome.
FORGETFUL = Tracker(0.2, 0.05, *map(np.array, ([0.0], [0.8], [0.3], [[0.6], [-0.7]], [0.1, -0.12])))
STATES = np.array([0, 0.6, -0.7])
TIMING = np.full(3, 0.2), np.full(3, 0.05), np.array([[1, 2]] * 3)
AS_TABLE = Table(0.8 * STATES + math.pi / 2, *TIMING, 0.3 * STATES[:, None] + [0.1, -0.12])
DRIFT = Setup(noise=[Gaussian(30, 300, 1)], readout_error=0.02, reset_time=0.002)


@pytest.fixture(scope="module")
def designed():
    return controller(DRIFT, policy="tracker")


def test_the_kernels_normals_are_normal_and_independent():
    first, second = np.zeros((2, 400_000), np.float32)
    kernel.normals(np.uint64(1), first, second)
    assert min(stats.kstest(each, "norm").pvalue for each in (first, second)) > 1e-3
    assert 25 < (abs(np.r_[first, second]) > 4).sum() < 80  # 51 expected
    assert abs(np.corrcoef([first**2, second**2, np.roll(first, 1)]) - np.eye(3)).max() < 4 / math.sqrt(len(first))


@pytest.mark.parametrize("name", NOISES)
def test_a_tracker_without_memory_has_the_exact_curve_of_its_table(name):
    setup = Setup(noise=NOISES[name], wait_error=0.01, **FLAWS)
    for options in ({"steps": 10}, {"until": 2.3}):
        exact, sampled = (coherence(setup, **options, controller=each) for each in (AS_TABLE, FORGETFUL))
        # Within a step, each predicts in its own way.
        whole = slice(1, None) if "steps" in options else slice(28, None, 11)
        errors = np.array(sampled.error)[whole]
        gaps = abs(np.subtract(exact.decoherence, sampled.decoherence))[whole]
        assert np.all(gaps < 4 * errors + (0 if "steps" in options else 0.02))
        assert errors.max() < 0.006


def test_in_lock_a_tracker_and_its_table_agree_at_whole_steps():
    setup, times = Setup(noise=NOISES["fluctuator"], **FLAWS), [0.25, 1.0, 2.0]
    for exact, sampled in zip(*(exponents(setup, each, times) for each in (AS_TABLE, FORGETFUL)), strict=True):
        assert abs(exact.exponent - sampled.exponent) < 4 * sampled.error < 0.06 * exact.exponent


def test_a_long_run_of_a_table_ends_at_its_rate():
    setup = Setup(noise=[Telegraph(0.003, 4, 0.7, 1.4)], reset_time=0.05)
    table = replace(AS_TABLE, phase=AS_TABLE.phase / 500)
    time = lifetime(setup, table, 1e5)
    assert time.time == pytest.approx(1 / rate(setup, controller=table).rate, rel=1e-3)
    tracker = replace(FORGETFUL, phase=FORGETFUL.phase / 500, phase_kick=FORGETFUL.phase_kick / 500)
    tracked = lifetime(setup, tracker, 1e5, work=10**8)
    assert abs(tracked.time - time.time) < 4 * tracked.error < 0.3 * time.time


def on_a_fine_grid(tracker, time, runs=3000, pieces=8):
    """The coherence under DRIFT, by Euler steps and Born's rule. It locks by starting at the true value, 0."""
    random, (source,) = np.random.default_rng(5), DRIFT.noise
    z, s, left = np.zeros(runs), np.zeros(runs), np.zeros(runs)

    def area(length):
        nonlocal z
        total, dt = np.zeros(runs), length / pieces
        for _ in range(pieces):
            before, z = z, z * math.exp(-dt) + math.sqrt(-math.expm1(-2 * dt)) * random.standard_normal(runs)
            total += (before + z) / 2 * dt
        return total

    for number in range(-10, round(time / tracker.step)):
        probed, idle = area(tracker.wait), area(tracker.reset_time)
        born = np.sin((tracker.angle[0] * s + math.pi / 2 - source.K * probed) / 2) ** 2
        y = (random.random(runs) < 0.02 + 0.96 * born).astype(int)
        left += (source.kappa * (probed + idle) - tracker.phase[0] * s - tracker.phase_kick[y]) * (number >= 0)
        s = tracker.decay[0] * s + tracker.kick[y, 0]
    return abs(np.exp(1j * left).mean())


def test_the_stated_time_is_when_a_plain_simulation_falls_to_1_over_e(designed):
    assert on_a_fine_grid(designed.tracker, designed.coherence_time) == pytest.approx(1 / math.e, abs=0.04)
    assert 0 < designed.coherence_time_error < 0.02 * designed.coherence_time


def test_slips_are_counted(designed):
    """At twice the wait the linear model promises more, and the phase slips."""
    from spectaq.numeric.design.tracker.search import TrackerSearch

    bold = TrackerSearch(DRIFT, True).candidate(2 * designed.tracker.wait)
    found = lifetime(DRIFT, bold.tracker, bold.time)
    assert found.slip_rate * found.time > 0.1
    assert found.time < 0.8 * designed.coherence_time
    assert on_a_fine_grid(bold.tracker, found.time) == pytest.approx(1 / math.e, abs=0.06)


def test_the_result_does_not_depend_on_the_threads(designed):
    one, three = (lifetime(DRIFT, designed.tracker, 1.0, threads=n, most_runs=2048) for n in (1, 3))
    assert one == three


def test_a_run_follows_the_files_rule_and_expects_the_loss_that_it_has(designed, tmp_path):
    content = json.loads(designed.save(tmp_path / "t.json").read_text())
    run, s, estimate = simulate(DRIFT, 40, seed=1, controller=tmp_path / "t.json"), 0.0, [0.0]
    for y in run.outcomes:
        estimate.append(estimate[-1] + content["phase"][0] * s + content["phase_kick"][y])
        s = content["decay"][0] * s + content["kick"][y][0]
    assert run.estimate == pytest.approx(estimate[1:], rel=1e-12)
    runs = [simulate(DRIFT, 25, seed=seed, controller=designed) for seed in range(150)]
    lost = [1 - math.cos(each.phase[-1] - each.estimate[-1]) for each in runs]
    assert np.mean([each.decoherence[-1] for each in runs]) == pytest.approx(np.mean(lost), abs=4 * stats.sem(lost))


def test_on_a_few_levels_a_replay_is_that_of_the_table():
    setup, record = Setup(noise=NOISES["fluctuator"], **FLAWS), [0, 0, 1, 0, 1, 1]
    ours, exact = (replay(setup, record, controller=each) for each in (FORGETFUL, AS_TABLE))
    assert ours.decoherence == pytest.approx(exact.decoherence, rel=1e-9)


def test_a_run_under_one_over_f_noise_has_one_value_for_the_source():
    setup = Setup(noise=[OneOverF(1, 2, 0.1, 3)], reset_time=0.05)
    noise = np.array(simulate(setup, 20_000, controller=FORGETFUL).noise)
    assert (noise.shape, noise.std()) == ((20_000, 1), pytest.approx(1, rel=0.05))


def test_the_stored_tracker_opens(root):
    content = json.loads((root / "tests/data/tracker_v1.json").read_text())
    setup = load(root / "tests/data/device_v3.toml").setup
    lost = coherence(setup, until=content["coherence_time"], controller=root / "tests/data/tracker_v1.json")
    assert 1 - lost.decoherence[-1] == pytest.approx(1 / math.e, rel=0.05)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"decay": [1.5]}, r"decay\[0\] = 1.5: it must lie between"),
        ({"angle": [1, 2]}, "as many numbers as decay has, 1"),
        ({"kick": [[1]]}, "a list of two"),
        ({"phase_kick": [0, "1"]}, r"phase_kick\[1\] = '1'"),
        ({"wait": 0}, "wait = 0: it must be greater than 0"),
        ({"reset_time": 0}, "at least the device's"),
        ({"version": 2}, "needs a later release"),
        ({"format": "other"}, "a tracker 'spectaq-tracker'"),
    ],
)
def test_a_bad_tracker_is_refused_with_its_fault(designed, change, message):
    with pytest.raises(InputError, match=message):
        replay(DRIFT, [0], controller=designed.as_json() | change)


def test_a_tracker_has_no_long_time_rate_and_an_unstable_one_no_lock(designed):
    with pytest.raises(InputError, match="cannot run a tracker"):
        rate(DRIFT, controller=designed)
    with pytest.raises(InputError, match="no lock"):
        coherence(DRIFT, until=1, controller=replace(designed.tracker, kick=-designed.tracker.kick))


def test_a_lifetime_ends_at_the_first_dip_of_beats_that_the_spectator_does_not_feel():
    setup = Setup(noise=[Telegraph(20, 100, 1, 1), Telegraph(3e3, 0, 0.01, 0.06)])
    t = np.linspace(2, 3.5, 300_001)
    exact = abs(6 / 7 * np.exp(-0.01 * t) + np.exp((6e3j - 0.06) * t) / 7) * np.exp(-0.2 * t)
    first = t[np.argmax(exact < 1 / math.e)]
    assert lifetime(setup, SteadyLoss(setup, 0.2, 0), 3).time == pytest.approx(first, rel=2e-3)
