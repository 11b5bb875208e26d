"""Decay at any time and the trackers, against limits and laws that their derivations do not use."""

from itertools import islice

import numpy as np
import pytest

from spectaq.numeric import InputError, evaluate, evaluate_array
from spectaq.numeric.formulas.arithmetic import Floats
from spectaq.numeric.routes import adaptive_tracker, linear_tracker

FLUCTUATOR = {"kappa": 0.9, "gamma_up": 3, "gamma_down": 0.5}


def value(name, **arguments):
    return float(evaluate(name, 20, **arguments).number)


def test_free_decay_ends_at_the_long_time_rate():
    early, late = (value("free_coherence", tau=tau, **FLUCTUATOR) for tau in (30, 31))  # the fast mode is at e^−90
    assert np.log(early / late) == pytest.approx(value("uncontrolled_rate", **FLUCTUATOR), rel=1e-12)


def test_a_frozen_fluctuator_beats_and_an_echo_undoes_it():
    frozen = {"tau": 2, "kappa": 1, "gamma_up": 1e-20, "gamma_down": 1e-20}
    assert value("free_coherence", **frozen) == pytest.approx(abs(np.cos(2)), rel=1e-15)
    assert value("echo_coherence", **frozen) == pytest.approx(1, rel=1e-15)


@pytest.mark.parametrize("name", ["free_coherence", "echo_coherence"])
def test_a_weak_even_fluctuator_decays_as_gaussian_noise_of_its_spectrum(name):
    weak = {"tau": 0.7, "kappa": 1e-4}
    lost = 1 - evaluate(name, 30, **weak, gamma_up=2, gamma_down=2).number
    expected = 1 - evaluate(f"gaussian_{name}", 30, **weak, correlation_time=0.25).number
    assert float(lost / expected) == pytest.approx(1, abs=1e-6)  # κ⁴ enters at 1e-8, and doubles round at 1e-7


def test_times_and_frequencies_take_units():
    with_units = value("gaussian_free_coherence", tau="40 ms", kappa="5 Hz", correlation_time="1 s")
    assert with_units == value("gaussian_free_coherence", tau="0.04", kappa="10*pi", correlation_time=1)


def test_the_tracker_reaches_its_slow_limit_as_one_over_the_correlation_time():
    def error(size):
        tracker = {"tau": 0.1, "reset_time": 0.3, "K": size**0.5, "correlation_time": size, "readout_error": 0.02}
        slow = value("tracker_rate_slow", kappa=1, angle_error=value("tracker_spread", **tracker), **tracker)
        return slow / value("tracker_rate", kappa=1, **tracker) - 1

    assert 0 < error(1e6) < error(1e4) / 90 < 1e-3


def test_a_tracker_that_has_lost_its_lock_leaves_the_free_rate():
    assert value("tracker_rate", tau=1, reset_time=0, kappa=2, K=1e6, correlation_time=3) == pytest.approx(12)


def test_the_spread_is_the_least_fixed_point_on_both_sides_of_losing_the_lock():
    waits, ctx = np.geomspace(0.005, 0.05, 12), Floats(100).context
    spreads = evaluate_array("tracker_spread", tau=waits, reset_time=0, K=300, correlation_time=1)
    expected = [float(linear_tracker.spread(ctx, ctx.mpf(wait), 0, 300, ctx.one, 0)) for wait in waits]
    np.testing.assert_allclose(spreads, expected, rtol=1e-13)
    assert spreads[0] < 1 < 10 < spreads[-1]


@pytest.mark.parametrize("blind", [{"tau": 0}, {"readout_error": 0.5}])
def test_a_reading_that_says_nothing_is_a_pole(blind):
    with pytest.raises(InputError, match="undefined"):
        evaluate("tracker_spread", **{"tau": 1, "reset_time": 0, "K": 1, "correlation_time": 1} | blind)


def test_the_adaptive_trackers_posterior_variance_is_its_true_error():
    (last,) = islice(adaptive_tracker.history(50, 4, runs=1000, seed=0), 11, 12)
    variance, squared_error, _ = last
    ratio = squared_error / variance
    assert ratio.mean() == pytest.approx(1, abs=4 * np.sqrt(2 / len(ratio)))  # four standard errors of a χ²
