"""Echo at weak coupling against the filter_functions package, which shares no code or method with ours."""

import filter_functions as ff
import numpy as np
import pytest

from spectaq.numeric import Setup, evaluate
from spectaq.numeric.baselines.decay_times import Alone
from spectaq.numeric.baselines.echo import echo_rate
from spectaq.numeric.model.sources import Gaussian, OneOverF, Telegraph

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning:filter_functions")

X, Z = ff.util.paulis[1], ff.util.paulis[3]
KAPPA, UP, DOWN = 1e-3, 3.0, 0.5
PULSE = 1e-7  # of the interval
# Lorentzians: each source with its variance and the rate at which its correlation decays.
TELEGRAPH = Telegraph(kappa=KAPPA, K=1, gamma_up=UP, gamma_down=DOWN), 4 * UP * DOWN / (UP + DOWN) ** 2, UP + DOWN
GAUSSIAN = Gaussian(kappa=KAPPA, K=1, correlation_time=0.4), 1, 2.5
RTOL = 1e-4  # the frequency grid ends at 400/interval, and the tail beyond it falls as the cube of that


def witness(interval, variance, decay):
    """The growth of −ln C between two trains of π pulses, both much longer than the noise's memory."""
    durations = interval * np.array([0.5, PULSE, 1, PULSE, 0.5])
    drive = np.array([0, 1, 0, 1, 0]) * np.pi / (PULSE * interval)
    cycle = ff.PulseSequence([[X / 2, drive]], [[Z / 2, np.ones(5)]], durations)
    cycles = int(np.ceil(8 / (decay * interval)))
    omega = np.arange(0.5, 1600 * cycles) / (4 * cycles * interval)
    spectrum = 2 * KAPPA**2 * variance * 2 * decay / (decay**2 + omega**2)  # one-sided
    cycle.cache_filter_function(omega)
    # A qubit's entanglement infidelity is half of 1 − C.
    short, long = (
        2 * ff.infidelity(ff.concatenate_periodic(cycle, n), spectrum, omega)[0] for n in (cycles, 2 * cycles)
    )
    return (long - short) / (2 * cycles * interval)


@pytest.mark.parametrize("interval", [0.2, 1.5])
@pytest.mark.parametrize(("source", "variance", "decay"), [TELEGRAPH, GAUSSIAN], ids=["telegraph", "gaussian"])
def test_the_echo_rate_matches_the_filter_function(source, variance, decay, interval):
    expected = witness(interval, variance, decay)
    assert echo_rate(Setup(noise=[source]), interval) == pytest.approx(expected, rel=RTOL, abs=0)


def test_the_weak_formula_matches_the_filter_function():
    formula = evaluate("echo_rate_weak", 17, tau=0.6, kappa=KAPPA, gamma_up=UP, gamma_down=DOWN).number
    assert float(formula) == pytest.approx(witness(0.6, *TELEGRAPH[1:]), rel=RTOL, abs=0)


@pytest.mark.parametrize("has_echo", [False, True], ids=["free", "echo"])
@pytest.mark.parametrize("kind", ["telegraph", "gaussian", "1/f"])
def test_one_run_matches_the_filter_function(kind, has_echo):
    time, omega = 0.9, np.geomspace(1e-6, 3e3, 30_000)
    if kind == "1/f":  # the Lorentzians of the rates from 0.02 to 20, integrated over ln γ
        source = OneOverF(KAPPA, 1, shortest_time=0.05, longest_time=50)
        shape = 2 * (np.arctan(20 / omega) - np.arctan(0.02 / omega)) / omega / np.log(1000)
    else:
        source, variance, decay = TELEGRAPH if kind == "telegraph" else GAUSSIAN
        shape = variance * 2 * decay / (decay**2 + omega**2)
    drive = np.array([0, has_echo, 0]) * np.pi / (PULSE * time)
    run = ff.PulseSequence([[X / 2, drive]], [[Z / 2, np.ones(3)]], time * np.array([0.5, PULSE, 0.5]))
    expected, alone = 2 * ff.infidelity(run, 2 * KAPPA**2 * shape, omega)[0], Alone.of(Setup(noise=[source]))
    assert (alone.echo if has_echo else alone.free)(time) == pytest.approx(expected, rel=RTOL, abs=0)
