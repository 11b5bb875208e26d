import math
from dataclasses import replace
from functools import cache
from itertools import combinations

import pytest

from spectaq.device import budget, load
from spectaq.device.budgeting.fixes import fixes
from spectaq.device.budgeting.margins import margins
from spectaq.device.budgeting.shapley import shapley
from spectaq.device.budgeting.variants import QuickRates, without
from spectaq.numeric import InputError, Setup, rate
from spectaq.numeric.design.crossing import Span, crossing
from spectaq.report.plots import plot_budget

pytestmark = pytest.mark.xdist_group("fixing")

PAPER = Setup(0.2, 100, 1, 1)
LOPSIDED = replace(PAPER, false_click=0.03, missed_click=0.001, reset_time=0.003, data_dephasing=2e-6)


@pytest.fixture(scope="module")
def lopsided():
    return budget(LOPSIDED, echo_interval=0.01)


@pytest.mark.parametrize(("most", "sampled"), [(256, False), (100, True)])
def test_a_joint_cost_is_split_evenly_among_those_who_cause_it(most, sampled):
    costs = {"a": 1, "ab": 4, "cde": 6, "h": -2}
    cost = cache(lambda present: (sum(value for names, value in costs.items() if set(names) <= present), 0))
    found = shapley(list("abcdefgh"), cost, most)
    assert (found.orders is not None) == sampled
    assert cost.cache_info().currsize <= most + 1
    assert sum(found.values.values()) == pytest.approx(9)
    for name, exact in zip("abcdefgh", (3, 2, 2, 2, 2, 0, 0, -2), strict=True):
        assert abs(found.values[name] - exact) <= 1.5 * found.errors[name] + 1e-12


@pytest.mark.parametrize("first", [1e-4, 1, 50])
def test_a_crossing_is_found_from_either_side_or_not_at_all(first):
    assert crossing(lambda x: 1 + x**2, 1, 10, Span(first, 100), 1e-6) == pytest.approx(3, rel=1e-5)
    assert crossing(lambda x: 1 + math.tanh(x), 1, 10, Span(first, 100), 1e-6) is None


def test_a_slow_readout_is_held_back_by_dephasing_and_not_by_its_timing(root):
    setup, quick = load(root / "tests/data/devices/slow_readout.toml").setup, QuickRates(0.005)
    given = rate(setup, rtol=1e-3)
    found = fixes(setup, given, quick)
    assert given.rate / found.if_fixed["dephasing"] == pytest.approx(8.3, abs=0.06)
    assert given.rate / found.if_fixed["readout_error"] == pytest.approx(3.3, abs=0.06)
    assert found.shares["dephasing"] > found.shares["readout_error"] > 0.1
    assert quick.of(replace(setup, wait_error=1e-8)).rate / given.rate == pytest.approx(1.01, abs=0.005)


def test_the_shares_account_for_the_whole_excess(lopsided):
    excess = lopsided.rate - rate(PAPER).rate
    assert sum(lopsided.shares.values()) == pytest.approx(1)
    assert lopsided.shares["data_dephasing"] == pytest.approx(2e-6 / excess, rel=2e-3)
    for name, fixed in lopsided.if_fixed.items():
        assert fixed == pytest.approx(rate(replace(LOPSIDED, **{name: 0}), rtol=1e-4).rate, rel=2e-3)


def test_each_margin_doubles_this_devices_rate(lopsided):
    for name, value in [*lopsided.margins.items(), *lopsided.negative_margins.items()]:
        moved = rate(replace(LOPSIDED, **{name: value}), rtol=1e-3)
        assert moved.rate == pytest.approx(2 * lopsided.rate, rel=0.01), name
    assert all(value < 0 for value in lopsided.negative_margins.values())


def test_nothing_known_can_double_a_rate_that_other_dephasing_sets():
    found = margins(replace(PAPER, data_dephasing=1), 2, QuickRates(0.005))
    assert found.above["readout_error"] is None


def test_the_margin_of_data_dephasing_doubles_the_reported_rate(lopsided):
    grown = replace(LOPSIDED, data_dephasing=lopsided.margins["data_dephasing"])
    assert rate(grown).rate == pytest.approx(2 * rate(LOPSIDED).rate)


def test_the_baselines_include_the_data_qubits_own_dephasing(lopsided):
    # Free decay is γ − √(γ² − κ²), and echo at a short interval T is κ²γT²/6.
    assert lopsided.uncontrolled_rate == pytest.approx(1 - math.sqrt(1 - 0.2**2) + 2e-6, rel=1e-9)
    assert lopsided.echo.rate == pytest.approx(0.2**2 * 0.01**2 / 6 + 2e-6, rel=1e-3)
    assert 0.2**2 * lopsided.echo.matching_interval**2 / 6 == pytest.approx(lopsided.rate - 2e-6, rel=0.01)
    assert not lopsided.upper_bound


def test_the_swap_exchanges_the_two_errors(lopsided):
    other = rate(replace(LOPSIDED, false_click=0.001, missed_click=0.03), rtol=1e-4).rate
    assert lopsided.swap.gain == pytest.approx(lopsided.rate / other, rel=2e-3)
    assert lopsided.swap.helps == (other < lopsided.rate / 1.02)


@pytest.mark.parametrize("interval", [0, -1, "1 us", "soon", math.inf])
def test_a_bad_echo_interval_is_named(interval):
    with pytest.raises(InputError, match="echo_interval"):
        budget(PAPER, echo_interval=interval)


def test_a_kept_wait_sits_out_the_dead_time():
    assert without(replace(PAPER, wait=0.015, reset_time=0.03, dead_time=0.04), ["reset_time"]).step == 0.04


def test_each_source_is_a_cause():
    weak = {"kappa": 0.05, "K": 37, "gamma_up": 0.5, "gamma_down": 0.8}
    setup = replace(PAPER, noise=[weak])
    found = fixes(setup, rate(setup, rtol=0.05), QuickRates(0.005))
    assert found.if_fixed["noise.1"] == pytest.approx(rate(PAPER).rate, rel=2e-3)
    assert found.if_fixed["fluctuator"] == pytest.approx(rate(Setup(**weak)).rate, rel=2e-3)
    assert sum(found.shares.values()) == pytest.approx(1)


@pytest.mark.parametrize("no_gain", [False, True])
def test_no_labels_of_the_plot_collide(lopsided, no_gain):
    free = lopsided.uncontrolled_rate
    useless = replace(lopsided, rate=free, best=replace(lopsided.best, rate=free), best_controller=None)
    figure = plot_budget(useless if no_gain else lopsided)
    figure.draw_without_rendering()
    texts = []
    for axes in figure.axes:
        low, high = axes.get_xlim()
        ticks = [tick for tick in axes.get_xticklabels(which="both") if low <= tick.get_position()[0] <= high]
        texts += [*axes.texts, *ticks, *axes.get_yticklabels(), axes.title, axes.xaxis.label]
    boxes = [text.get_window_extent() for text in texts if text.get_text()]
    assert len(boxes) > 10
    assert not any(first.overlaps(second) for first, second in combinations(boxes, 2))
