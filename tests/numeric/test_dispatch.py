"""Which engine a setup reaches, and what `data_dephasing` adds."""

import math
from dataclasses import replace

import pytest

from spectaq.numeric import InputError, Setup, coherence, rate, replay, simulate, two_mode_table
from spectaq.numeric.design.fluctuator.moaaar import moaaar_table, quick_table
from spectaq.numeric.engines.rough import rough_rate
from spectaq.numeric.model.problem import Problem
from spectaq.numeric.model.sources import Chain, Gaussian, Telegraph

FLAT = Setup(0.2, 20, 1, 2, readout_error=0.01)
LISTED = Setup(readout_error=0.01, noise=[Telegraph(0.2, 20, 1, 2)])
# A second fluctuator that neither qubit can tell from none: the general engines must then give FLAT's numbers.
PADDED = replace(FLAT, noise=[Telegraph(1e-9, 1e-7, 1, 1)])
PAIR = Setup(0.2, 100, 1, 1, noise=[Telegraph(0.1, 40, 1, 1)])


@pytest.fixture(params=["moaaar", "table"])
def controller(request):
    return quick_table(FLAT, 10) if request.param == "table" else None


def test_one_listed_fluctuator_is_the_flat_one():
    listed, flat = rate(LISTED, rtol=1e-3), rate(FLAT, rtol=1e-3)
    assert (listed.rate, listed.scaled_rate, listed.rate_error) == (flat.rate, flat.scaled_rate, flat.rate_error)
    assert coherence(LISTED, 4) == coherence(FLAT, 4)
    assert simulate(LISTED, 20) == simulate(FLAT, 20)
    assert rough_rate(Problem(LISTED)).rate == rough_rate(Problem(FLAT)).rate


@pytest.mark.parametrize("method", ["auto", "long-time", "sampled"])
def test_several_sources_are_sampled_and_have_no_scaled_rate(method):
    found = rate(PADDED, method).as_json()
    assert (found["method"], found["scaled_rate"], found["error"]) == ("sampled", None, None)
    assert 0 < found["rate_error"] < 0.02 * found["rate"]
    assert abs(found["rate"] - rate(FLAT, rtol=1e-4).rate) < 4 * found["rate_error"]


def test_the_general_curve_and_replay_match_the_two_level_ones(controller):
    general, flat = (coherence(setup, 4, controller=controller) for setup in (PADDED, FLAT))
    assert general.decoherence == pytest.approx(flat.decoherence, rel=1e-5)
    general, flat = (replay(setup, [0, 1, 0, 0], controller=controller) for setup in (PADDED, FLAT))
    assert general.estimate == pytest.approx(flat.estimate, rel=1e-5)
    assert general.decoherence == pytest.approx(flat.decoherence, rel=1e-5)


@pytest.mark.parametrize("setup", [FLAT, PADDED], ids=["one", "several"])
def test_data_dephasing_is_added_once(setup, controller):
    noisy = replace(setup, data_dephasing=0.5)
    without, found = (rate(each, rtol=0.02, controller=controller) for each in (setup, noisy))
    assert (found.rate, found.spectator_rate) == (without.rate + 0.5, without.rate)
    assert (found.scaled_rate, found.rate_error) == (without.scaled_rate, without.rate_error)
    for curve in (coherence, simulate):
        without, found = (curve(each, 4, controller=controller) for each in (setup, noisy))
        left = [(1 - z) * math.exp(-0.5 * t) for t, z in zip(without.time, without.decoherence, strict=True)]
        assert [1 - z for z in found.decoherence] == pytest.approx(left, rel=1e-13)


def test_data_dephasing_does_not_change_the_table_of_moaaar():
    plain, noisy = (moaaar_table(replace(FLAT, data_dephasing=each), rtol=0.01) for each in (None, 5))
    assert (noisy.rate, len(noisy.table)) == (plain.rate, len(plain.table))


def test_the_law_of_a_chain_is_within_its_measured_error():
    chain = Setup(noise=[Chain(0.2, 1000, (1, -1), ((0, 1), (1, 0)))])
    found, flat = rate(chain, "asymptotic"), Setup(0.2, 1000, 1, 1)
    assert found.rate == pytest.approx(rate(flat, "asymptotic").rate, rel=1e-9)
    assert abs(found.rate - rate(flat).rate) <= found.rate_error < 0.05 * found.rate


@pytest.mark.parametrize(
    ("setup", "options", "cause"),
    [
        (PAIR, {"method": "paths"}, "exactly one telegraph source; use sampled"),
        (PAIR, {"method": "belief-grid"}, "exactly one telegraph source"),
        (PAIR, {"max_states": 100}, "belongs to the method long-time, not sampled"),
        (PAIR, {"method": "asymptotic", "angle_law": "printed"}, "angle_law"),
        (PAIR, {"method": "sampled", "controller": two_mode_table(0.2, 20)}, "cannot run a controller table"),
        (Setup(noise=[Gaussian(0.2, 10, 1)]), {"method": "asymptotic"}, "no K → ∞ law"),
    ],
)
def test_a_method_that_does_not_apply_is_refused(setup, options, cause):
    with pytest.raises(InputError, match=cause):
        rate(setup, **options)
