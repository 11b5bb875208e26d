import json
from dataclasses import replace

import numpy as np
import pytest

from spectaq.device import best_settings, budget, load
from spectaq.device.controlling.choice import Chooser
from spectaq.numeric import InputError, Setup, evaluate, rate

pytestmark = pytest.mark.xdist_group("budget")

PAPER = Setup(0.2, 100, 1, 1)


@pytest.fixture(scope="module")
def spin(root):
    return budget(root / "examples/spin_qubit.toml")


def ideal_of(setup):
    return Setup(setup.kappa, setup.K, setup.gamma_up, setup.gamma_down)


def test_the_parts_add_up_largest_first(spin):
    added = list(spin.contributions.values())
    assert added == sorted(added, reverse=True)
    ideal, flaws = ideal_of(spin.setup), ("reset_time", "readout_error", "angle_error", "kappa_error", "data_dephasing")
    floor = rate(ideal).rate
    alone = {name: rate(replace(ideal, **{name: spin.setup.values[name]})).rate - floor for name in flaws}
    assert spin.ideal_rate == pytest.approx(floor)
    assert {name: part for name, part in spin.contributions.items() if part} == pytest.approx(alone)
    assert spin.interplay == pytest.approx(rate(spin.setup).rate - floor - sum(alone.values()), rel=1e-4)


def test_the_uncontrolled_rate_is_exact_not_eq_30(spin):
    at = {"kappa": spin.setup.kappa + spin.setup.kappa_error, "gamma_up": 4e4, "gamma_down": 2.5e4}
    free = spin.uncontrolled_rate - spin.setup.data_rate
    assert free == pytest.approx(float(evaluate("uncontrolled_rate", **at).number), rel=1e-12)
    assert free != pytest.approx(float(evaluate("uncontrolled_rate_weak", **at).number), rel=0.05)


@pytest.mark.parametrize(("setup", "factor"), [(Setup(0.2, 1e3, 3, 0.5), 2), (Setup(0.2, 1e10, 1, 1), 1.5), (PAPER, 5)])
def test_each_tolerance_alone_multiplies_the_ideal_rate(setup, factor):
    result = budget(setup, factor)
    for field, value in [*result.tolerances.items(), *result.negative_tolerances.items()]:
        assert rate(replace(setup, **{field: value}), rtol=1e-4).rate == pytest.approx(
            factor * result.ideal_rate, rel=1e-3
        ), field


def test_a_spectator_that_gains_little_has_no_limit_on_known_imperfections(monkeypatch):
    monkeypatch.setattr(Chooser, "table", InputError("slow to design, and no part of the tolerances"))
    result = budget(Setup(0.2, 0.3, 1, 1))
    assert 1 < result.gain < 2
    assert result.tolerances["readout_error"] is None


def test_a_lone_setting_is_its_own_contribution():
    result = budget(replace(PAPER, theta=1.2, dead_time=0.01))
    assert result.contributions["theta"] == pytest.approx(rate(result.setup).rate - rate(PAPER).rate)
    assert result.interplay == pytest.approx(0, abs=1e-9 * result.rate)


def test_idling_first_beats_the_papers_rule_and_monte_carlo_agrees():
    setup = replace(PAPER, dead_time=0.0469)
    best = best_settings(setup)
    assert best.strategies["paper_rule"] / setup.rate_unit == pytest.approx(26.9, abs=0.05)
    assert best.scaled_rate <= 7.76
    assert best.setup.wait + best.setup.reset_time == pytest.approx(0.0469)
    assert best.setup.theta == pytest.approx(100 * best.setup.wait, abs=0.2)
    assert rate(Setup(**json.loads(json.dumps(best.as_json()))["setup"])).rate == pytest.approx(best.rate, rel=1e-6)
    sampled = rate(best.setup, "monte-carlo", 0.005)
    assert abs(sampled.scaled_rate - best.scaled_rate) < 4 * sampled.error


@pytest.mark.parametrize("can_idle", [True, False])
@pytest.mark.parametrize(
    "changes", [{"dead_time": 0.02}, {"dead_time": 0.03, "dephasing": 2}, {"K": 4, "angle_error": 0.2}]
)
def test_no_angle_on_a_grid_beats_the_best(changes, can_idle):
    device = load(gamma_up=2, can_idle=can_idle, **changes)
    best, values = best_settings(device), device.setup.values
    assert can_idle or best.idle_time == 0
    for theta in np.r_[0.8:2.4:17j, 4.2:5.2:11j]:
        idle = max(0, values["dead_time"] - theta / values["K"])
        if can_idle or not idle:
            assert best.rate <= 1.0002 * rate(replace(device.setup, theta=theta, reset_time=idle), rtol=1e-4).rate


def test_extra_idling_is_found_where_it_helps():
    setup = replace(PAPER, K=1e4, wait_error=3e-7)
    best = best_settings(setup)
    assert best.idle_time > 0
    assert best.rate < 0.5 * rate(setup).rate


@pytest.mark.parametrize("factor", [1, 0, -2, float("nan")])
def test_a_factor_must_exceed_one(factor):
    with pytest.raises(InputError, match=r"^factor = "):
        budget(PAPER, factor)


def test_the_command_fits_a_screen_and_draws(spectaq, root, tmp_path):
    lines = spectaq(
        "budget", root / "examples/transmon.toml", "--plot", "b.svg", env={"COLUMNS": "100"}
    ).stdout.splitlines()
    assert len(lines) <= 24
    assert max(map(len, lines)) <= 100
    assert all(word in "\n".join(lines) for word in ("dephasing time", "if fixed", "Echo", "spectator 1 MHz"))
    assert "<svg" in (tmp_path / "b.svg").read_text()


def test_the_command_leads_with_the_best_time(spectaq, root):
    lines = spectaq("budget", root / "tests/data/devices/long_dead_time.toml").stdout.splitlines()
    assert lines[0].startswith("Coherence time  185 s with the spectator, 183 times longer")
    assert next(line for line in lines if line.startswith("As given")).endswith("gain 8.15")
    assert any(line.startswith("Designed table") for line in lines)


def test_a_gain_that_was_not_found_is_not_ruled_out(spectaq):
    shown = spectaq("budget", "--K", "2", "--readout-error", "0.49").stdout
    assert "none found" in shown
    assert "no gain" not in shown


def test_the_command_says_when_there_is_no_gain_and_prints_json(spectaq):
    shown = spectaq("budget", "--readout-error", "0.5").stdout
    assert "does not help" in shown
    assert shown.count("an upper bound") == 1
    result = json.loads(spectaq("budget", "--dead-time", "0.03", "--no-can-idle", "--json").stdout)
    assert {"setup", "rate", "uncontrolled_rate", "contributions", "tolerances", "best", "warnings"} <= set(result)
    assert result["best"]["setup"]["reset_time"] == 0
