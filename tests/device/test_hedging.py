import json
import math
from dataclasses import replace

import numpy as np
import pytest

from spectaq.device import controller, load
from spectaq.numeric import InputError, Setup, rate
from spectaq.numeric.baselines.free_decay import uncontrolled_rate
from spectaq.numeric.design.error_box import Box, without_errors
from spectaq.numeric.design.fluctuator.best import best_table
from spectaq.numeric.design.fluctuator.hedging import minimax
from spectaq.numeric.design.fluctuator.moaaar import quick_table
from spectaq.numeric.routes import table_variance

pytestmark = pytest.mark.xdist_group("hedging")

PAPER = Setup(0.2, 100, 1, 1)
SHARP = replace(PAPER, K=1e4)


def quick(setup, can_idle=True, **options):
    return best_table(setup, can_idle, seed=without_errors(setup), seed_rate=math.inf, quick=True, **options)


@pytest.fixture(scope="module")
def hedged():
    return controller(replace(SHARP, angle_error=0.1), policy="best")


def test_a_large_angle_error_of_either_sign_costs_little(hedged):
    rates = {
        error: rate(replace(SHARP, angle_error=error), controller=hedged).scaled_rate
        for error in np.linspace(-0.1, 0.1, 15).tolist()
    }
    assert max(rates.values()) == pytest.approx(hedged.worst_case["scaled_rate"], rel=1e-8)
    assert max(rates.values()) < 1.36
    assert hedged.rate == pytest.approx(rates[0.1] * SHARP.rate_unit, rel=1e-8)
    for corner in hedged.worst_case["corners"]:
        assert corner["scaled_rate"] == pytest.approx(rates[corner["at"]["angle_error"]], rel=1e-8)


def test_the_fixed_setting_is_judged_by_its_worst_corner_too(hedged):
    settings = {name: hedged.best_fixed[name] for name in ("theta", "wait", "reset_time")}
    worst = max(rate(replace(SHARP, **settings, angle_error=error), rtol=1e-4).rate for error in (0.1, -0.1))
    assert hedged.best_fixed["rate"] == pytest.approx(worst, rel=1e-3)
    assert hedged.worst_case["rate"] < worst


def test_the_table_does_not_depend_on_the_sign_typed(hedged):
    assert controller(replace(SHARP, angle_error=-0.1), policy="best").states == hedged.states


@pytest.mark.parametrize(("error", "expected"), [(0.1, 1.303932), (-0.1, 1.467583)])
def test_the_variance_route_matches_reference_values(error, expected):
    table = quick_table(replace(SHARP, readout_error=0.0025), 400)
    found = table_variance.rate(replace(SHARP, angle_error=error).values, table)
    assert found / SHARP.rate_unit == pytest.approx(expected, rel=2e-5)


def test_nothing_removes_the_dephasing_that_an_error_in_kappa_brings():
    found = quick(replace(PAPER, kappa_error=0.02))
    alone = uncontrolled_rate(replace(PAPER, kappa=0.02))
    assert alone < found.worst_case.rate <= found.reference.rate < 1.05 * alone


def test_longer_steps_dilute_an_error_in_the_wait():
    setup = replace(SHARP, wait_error=2e-6)
    idling, probing = quick(setup), quick(setup, can_idle=False)
    assert not probing.table.reset_time.any()
    assert max(idling.worst_case.rate, probing.worst_case.rate) < rate(setup).rate / 10


def test_a_mixture_respects_the_dead_time_and_bounds_random_errors():
    sizes = {"angle_error": 0.08, "kappa_error": -0.001, "wait_error": 1e-4}
    setup = Setup(0.2, 100, 1.5, 0.6, reset_time=0.003, dead_time=0.03, readout_error=0.01, **sizes)
    found = quick(setup, max_states=80)
    assert len(found.table) <= 80
    assert len(found.worst_case.corners) == 8
    assert (found.table.wait + found.table.reset_time).min() >= 0.03 * (1 - 1e-12)
    assert found.worst_case.rate <= found.reference.rate * 1.001
    for shares in np.random.default_rng(1).uniform(-1, 1, (20, 3)).tolist():
        errors = {name: share * size for share, (name, size) in zip(shares, sizes.items(), strict=True)}
        assert Box(setup).rate(found.table, errors).rate <= found.worst_case.rate


def test_errors_that_can_blind_the_spectator_leave_the_data_qubit_alone():
    found = quick(replace(PAPER, K=10, angle_error=2))
    assert found.worst_case.rate == pytest.approx(uncontrolled_rate(PAPER), rel=1e-8)
    assert ["corrects nothing" in warning for warning in found.warnings] == [True]


def test_a_worst_case_inside_the_box_is_noticed():
    case = Box(replace(PAPER, angle_error=2 * math.pi)).worst_case(quick_table(PAPER, 30))
    assert case.rate > 100 * max(found.rate for _, found in case.corners)


def test_the_search_follows_a_ridge():
    def rates(x):
        return [math.exp(((x[0] - centre) ** 2 + (x[1] - 2) ** 2) / 10) for centre in (0, 2)]

    assert minimax(rates, 2, 80)[1] == pytest.approx((1, 2), abs=0.05)


def test_the_search_stays_near_on_an_endless_slope():
    assert 1 < minimax(lambda x: [math.exp(-x[0] / 10)], 1, 60)[1][0] <= 12


def test_an_error_in_kappa_must_leave_it_positive():
    with pytest.raises(InputError, match=r"kappa_error.*either sign"):
        controller(load(kappa_error="100 %"), policy="best")


def test_the_command_reports_the_worst_case_and_what_rate_prints(spectaq, tmp_path):
    device = ("--angle-error", -0.1, "--dead-time", 0.02, "--max-states", 40, "--no-can-idle")
    text = spectaq("controller", *device, "--policy", "best", "--out", "table.json").stdout
    table = json.loads((tmp_path / "table.json").read_text())
    assert f"(scaled {table['worst_case']['scaled_rate']:.5g}), for errors" in text
    assert text.count("  corner") == 2
    assert {state.get("reset_time", table["reset_time"]) for state in table["states"]} == {0}
    run = json.loads(spectaq("rate", *device[:4], "--controller", "table.json", "--json").stdout)
    assert run["rate"] == pytest.approx(table["rate"], rel=1e-8)
