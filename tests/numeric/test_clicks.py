"""Unequal false and missed clicks, in every engine and design for one fluctuator."""

import math
from dataclasses import replace

import numpy as np
import pytest

from spectaq.device import best_settings
from spectaq.numeric import Setup, coherence, evaluate_array, rate
from spectaq.numeric.design.fluctuator import lookahead
from spectaq.numeric.design.fluctuator.hedging import _blurred as blurred
from spectaq.numeric.design.fluctuator.moaaar import quick_table
from spectaq.numeric.design.fluctuator.moments import moments, steps
from spectaq.numeric.design.fluctuator.optimal_table import designed
from spectaq.numeric.model.problem import Problem
from spectaq.numeric.steps.fluctuator_table import in_balls, transitions

SURE = Setup(0.2, 100, 1, 1, false_click=0.002, missed_click=0.038)
ROUGH = Setup(0.2, 20, 1, 2, reset_time=0.01, dephasing=0.3, false_click=0.01, missed_click=0.2)
# From an independent program, to a relative 2e-6.


def swapped(setup):
    return replace(setup, false_click=setup.missed_click, missed_click=setup.false_click)


REFERENCES = [(SURE, 1.965478), (swapped(SURE), 2.648627)]


@pytest.mark.parametrize(("setup", "expected"), REFERENCES)
@pytest.mark.parametrize(("method", "rtol"), [("auto", 1e-6), ("belief-grid", 1e-3)])
def test_the_rate_matches_the_reference(setup, expected, method, rtol):
    found = rate(setup, method, rtol)
    assert abs(found.scaled_rate - expected) <= found.error + 2e-6 * expected
    assert found.error <= 2 * rtol * expected


@pytest.mark.parametrize("setup", [ROUGH, swapped(ROUGH)])
def test_both_monte_carlos_agree_with_the_maps(setup):
    for table in (None, quick_table(setup, 60)):
        exact, drawn = rate(setup, rtol=1e-3, controller=table), rate(setup, "monte-carlo", controller=table)
        assert abs(drawn.rate - exact.rate) < 4 * drawn.rate_error + exact.rate_error


def test_the_sum_over_records_matches_products_of_the_emitted_map():
    setup = replace(ROUGH, reset_time=0)
    values, vectors = setup.values, [np.array([1 / 3, 2 / 3])]
    given = {name: values[name] for name in ("kappa", "K", "gamma_up", "gamma_down", "dephasing")}
    given |= {"tau": values["wait"], "false_click": 0.01, "missed_click": 0.2}
    maps = {
        (s, y): evaluate_array("F_clicks", theta=s * values["theta"], y=y, **given) for s in (1, -1) for y in (0, 1)
    }
    for _ in range(6):
        vectors = [maps[1 if abs(a[0]) >= abs(a[1]) else -1, y] @ a for a in vectors for y in (0, 1)]
    assert coherence(setup, 6).decoherence[-1] == pytest.approx(1 - sum(abs(a.sum()) for a in vectors), rel=1e-6)


def test_equal_clicks_are_a_readout_error():
    plain = Setup(0.2, 100, 1, 1, readout_error=0.02, dephasing=0.5)
    both = replace(plain, readout_error=0.3, false_click=0.02, missed_click=0.02)
    assert coherence(both, 8).decoherence == pytest.approx(coherence(plain, 8).decoherence, rel=1e-12)


def test_swapping_is_half_a_turn_of_the_angle():
    setup = Setup(0.2, 20, 1, 2, theta=1.4, wait=0.07, readout_error=0.01, missed_click=0.2)
    turned = replace(setup, theta=1.4 + math.pi)
    assert swapped(setup).clicks == (0.2, 0.01)
    assert coherence(swapped(setup), 8).decoherence == pytest.approx(coherence(turned, 8).decoherence, rel=1e-9)


def test_a_table_step_by_quadrature_matches_the_emitted_map():
    table = quick_table(ROUGH, 2)
    exact = in_balls(Problem(ROUGH), table.angle[0], table.wait[0], table.reset_time[0])
    assert transitions(Problem(ROUGH), table).steps.chances[0] == pytest.approx(exact.chances, rel=1e-11)


def test_the_programme_sees_the_chances_of_the_emitted_map():
    found, after = steps(ROUGH, np.array([0.07]), np.zeros(1), 0.07), np.empty((2, 3))
    given = {name: ROUGH.values[name] for name in ("K", "gamma_up", "gamma_down", "dephasing")}
    given |= {"theta": 1.7, "tau": 0.07, "kappa": 0, "false_click": 0.01, "missed_click": 0.2}
    exact = np.array([evaluate_array("F_clicks", y=y, **given) for y in (0, 1)]).real
    assert moments(found, np.array([0]), np.array([1.7]))[0, 0] == pytest.approx(exact, rel=1e-11)
    lookahead._step(found, 0.8, 0.2, 0.0, 0, 0.3, after)
    weights = exact @ [0.8, 0.2]
    assert after[:, 1] == pytest.approx(np.log(weights[:, 0] / weights[:, 1]), rel=1e-10)


def test_the_best_setting_puts_a_right_guess_on_the_surer_outcome():
    setup = Setup(0.2, 100, 1, 1, false_click=0.01, missed_click=0)
    best = best_settings(setup)
    assert best.rate <= rate(swapped(setup)).rate < rate(setup).rate
    design = designed(setup, seed=best.setup, grid=0.5, max_states=60, quick=True)
    assert design.details["programme_rate"] == pytest.approx(design.rate, rel=0.02)
    assert design.rate < best.rate


def test_doubt_blurs_the_readout_as_dephasing_does():
    lost = -math.expm1(-0.3 * ROUGH.values["wait"])
    doubting = replace(ROUGH, dephasing=0, **blurred(ROUGH, lost))
    assert coherence(doubting, 6).decoherence == pytest.approx(coherence(ROUGH, 6).decoherence, rel=1e-9)
