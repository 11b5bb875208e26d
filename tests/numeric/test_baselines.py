"""Free decay, echo and the law for K → ∞, for any sources."""

import json
import math
from pathlib import Path

import mpmath
import numpy as np
import pytest

from spectaq.numeric import InputError, Setup, evaluate
from spectaq.numeric.baselines.echo import echo_rate, matching_interval
from spectaq.numeric.baselines.free_decay import uncontrolled_decoherence, uncontrolled_rate
from spectaq.numeric.baselines.limit_law import limit_law
from spectaq.numeric.model.decay import InBalls, InDoubles
from spectaq.numeric.model.sources import Chain, Cut, Gaussian, Telegraph
from spectaq.numeric.routes import chains

REFERENCES = json.loads((Path(__file__).parents[1] / "data/baselines.json").read_text())
RATES = [[0, 1, 0.2], [0.6, 0, 0.9], [0.3, 1.4, 0]]
LEVELS = [1, 0, -1.3]


def flat(**changes):
    return Setup(**{"kappa": 0.2, "K": 100, "gamma_up": 3, "gamma_down": 0.5} | changes)


def certified(name, **arguments):
    return float(evaluate(name, 17, **arguments).number)


def close(value, rel):
    return pytest.approx(value, rel=rel, abs=0)


@pytest.mark.parametrize("case", REFERENCES)
def test_the_baselines_match_the_references(case):
    setup = Setup(**case["device"])
    assert uncontrolled_rate(setup) == close(case["uncontrolled_rate"], 1e-7)
    assert echo_rate(setup, case["device"]["wait"]) == close(case["echo_rate_at_one_pulse_a_wait"], 1e-7)
    assert limit_law(setup) == close(case["limit_law"], 1e-7)


@pytest.mark.parametrize("interval", [1e-14, 1e-3, 1, 1e9])
@pytest.mark.parametrize(("kappa", "down"), [(1e-15, 0.5), (0.2, 0.5), (3, 3), (40, 3), (40, 1e-9)])
def test_echo_keeps_every_digit_at_any_scale(kappa, down, interval):
    expected = certified("echo_rate", tau=interval, kappa=kappa, gamma_up=3, gamma_down=down)
    assert echo_rate(flat(kappa=kappa, gamma_down=down), interval) == close(expected, 1e-13)


def test_echo_on_a_chain_matches_the_bloch_equations():
    with mpmath.workdps(30):
        expected = chains.echo_rate_of(mpmath.mp, RATES, [2 * level for level in LEVELS], mpmath.mpf(0.7))
    assert echo_rate(Setup(noise=[Chain(2, 40, LEVELS, RATES)]), 0.7) == close(float(expected), 1e-13)


@pytest.mark.parametrize("kappa", [1e-12, 1e-3, 0.5, 30])
def test_large_chains_in_doubles_agree_with_balls(kappa):
    chance = np.random.default_rng(1)
    rates = chance.uniform(0, 1, (6, 6)) * (1 - np.eye(6))
    levels = Chain(kappa, 1, chance.normal(size=6), rates).as_levels()
    doubles, balls = InDoubles(levels), InBalls(levels)
    assert doubles.free_rate() == close(balls.free_rate(), 1e-10)
    for time in (1e-12, 1e-7, 1e-3, 1, 1e3):
        assert doubles.echo_rate(time) == close(balls.echo_rate(time), 1e-7)  # ε/(γτ) where the series takes over
        assert math.expm1(-doubles.free_exponent(time)) == close(math.expm1(-balls.free_exponent(time)), 1e-10)


def test_gaussian_noise_is_the_limit_of_many_fluctuators():
    source = Gaussian(kappa=0.4, K=100, correlation_time=1.5)
    setup, few, many = Setup(noise=[source]), *(InDoubles(source.as_levels(Cut(count))) for count in (30, 60))

    def extrapolated(measure):
        return close(2 * measure(many) - measure(few), 2e-4)  # what is left is of order (κτ_c)⁴/count²

    assert uncontrolled_rate(setup) == extrapolated(lambda chain: chain.free_rate())
    assert echo_rate(setup, 2.0) == extrapolated(lambda chain: chain.echo_rate(2.0))
    assert uncontrolled_decoherence(setup, [3.0])[0] == extrapolated(lambda chain: -math.expm1(-chain.free_exponent(3)))
    assert echo_rate(setup, 1e-20) == close(0.4**2 * 1e-40 / 18, 1e-14)


def test_the_coherences_of_independent_sources_multiply():
    times = [0, 1e-9, 0.3, 40]
    first, second = flat(kappa_error=0.05), flat(kappa=2, gamma_up=0.5)
    both = flat(kappa_error=0.05, noise=[Telegraph(kappa=2, K=30, gamma_up=0.5, gamma_down=0.5)])
    a, b = (np.array(uncontrolled_decoherence(each, times)) for each in (first, second))
    assert uncontrolled_decoherence(both, times) == pytest.approx(a + b - a * b, rel=1e-13, abs=1e-200)
    assert uncontrolled_rate(both) == close(uncontrolled_rate(first) + uncontrolled_rate(second), 1e-13)


@pytest.mark.parametrize("share", [1e-20, 1e-3, 0.9, 1 - 1e-6])
def test_echo_at_the_matching_interval_has_the_rate(share):
    setup = flat(noise=[Chain(0.3, 40, LEVELS, RATES), Gaussian(0.1, 20, 2)])
    rate = share * uncontrolled_rate(setup)
    assert echo_rate(setup, matching_interval(setup, rate)) == close(rate, 1e-11)


def test_under_strong_coupling_the_first_match_is_given():
    setup = flat(kappa=40, gamma_down=3)
    interval = matching_interval(setup, 2.99)
    assert all(echo_rate(setup, each) < 2.99 for each in np.linspace(0, interval, 40)[1:-1])


def test_no_echo_is_needed_to_match_free_decay():
    assert matching_interval(flat(), uncontrolled_rate(flat())) is None


def test_the_law_is_eq_49_for_one_fluctuator():
    assert limit_law(flat(theta=1.2)) == close(certified("H_theta", theta=1.2) * flat().rate_unit, 1e-13)


def test_there_is_no_law_for_gaussian_noise():
    assert limit_law(flat(noise=[Gaussian(0.1, 20, 2)])) is None


@pytest.mark.parametrize("interval", [0, -1, math.inf, math.nan])
def test_a_bad_interval_is_refused(interval):
    with pytest.raises(InputError, match="echo interval"):
        echo_rate(flat(), interval)
