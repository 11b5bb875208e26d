import json

import numpy as np
import pytest

from spectaq.device import controller
from spectaq.numeric import InputError, Setup, rate

SETUP = Setup(0.05, 12, 1.5, 0.6, reset_time=0.04, readout_error=0.03, dephasing=0.1, angle_error=0.1)


def driven_rate(table, shots=40_000, window=25):
    """Drive simulated noise with the stored table, and nothing of spectaq. Return the rate and its standard error."""
    random, setup = np.random.default_rng(1), table["setup"]
    angle, following, increment = (
        np.array([state[key] for state in table["states"]]) for key in ("angle", "next", "phase")
    )
    wait, reset = (
        np.array([state.get(key, table[key]) for state in table["states"]]) for key in ("wait", "reset_time")
    )
    noise, state, left = np.ones(shots), np.full(shots, table["start"]), np.zeros(shots)

    def integrate(duration):
        total, remaining = np.zeros(shots), duration
        while remaining.any():
            stay = random.exponential(1 / np.where(noise > 0, setup["gamma_down"], setup["gamma_up"]))
            total += noise * np.minimum(stay, remaining)
            noise[stay < remaining] *= -1
            remaining = np.maximum(remaining - stay, 0)
        return total

    marks, elapsed = [], 0
    for step in range(1, 3 * window + 1):
        contrast = (1 - 2 * setup["readout_error"]) * np.exp(-setup["dephasing"] * wait[state])
        elapsed += (wait + reset)[state].mean() * (step > window)
        probed, measured = integrate(wait[state]), angle[state] + np.sign(angle[state]) * setup["angle_error"]
        outcome = (random.random(shots) < (1 - contrast * np.cos(measured - setup["K"] * probed)) / 2).astype(int)
        left += setup["kappa"] * (probed + integrate(reset[state])) - increment[state, outcome]
        state = following[state, outcome]
        if step in (window, 3 * window):
            marks.append(np.exp(1j * left).reshape(40, -1).mean(axis=1))
    rates = np.log(abs(marks[0] / marks[1])) / elapsed
    return rates.mean(), rates.std(ddof=1) / np.sqrt(len(rates))


@pytest.mark.parametrize("max_states", [2, 6, 100_000])
def test_the_table_alone_achieves_its_rate(max_states, tmp_path):
    controller(SETUP, tmp_path / "table.json", max_states=max_states)
    table = json.loads((tmp_path / "table.json").read_text())
    assert (table["format"], table["version"]) == ("spectaq-controller", 1)
    assert len(table["states"]) <= max_states
    measured, error = driven_rate(table)
    assert abs(measured - table["rate"]) < 4 * error < 0.06 * table["rate"]


def test_larger_tables_approach_the_unbounded_rate():
    tables = [controller(SETUP, max_states=size) for size in (2, 8, 32, 100_000)]
    gaps = [abs(table.rate / table.unbounded_rate - 1) for table in tables]
    assert gaps == sorted(gaps, reverse=True)
    assert gaps[-1] <= 1e-4 < gaps[0]
    assert tables[0].unbounded_rate == pytest.approx(rate(SETUP).rate, rel=2e-5)


def test_a_stored_table_of_version_1_still_runs(root):
    table = json.loads((root / "tests/data/controller_v1.json").read_text())
    assert set(table) <= set(controller(SETUP, max_states=6).as_json())
    measured, error = driven_rate(table)
    assert abs(measured - table["rate"]) < 4 * error


def test_a_stored_table_of_version_2_still_runs(root):
    path = root / "tests/data/controller_v2.json"
    table = json.loads(path.read_text())
    assert rate(Setup(**table["setup"]), controller=path).rate == pytest.approx(table["rate"], rel=1e-8)
    measured, error = driven_rate(table)
    assert abs(measured - table["rate"]) < 4 * error < 0.1 * table["rate"]


def test_the_best_table_beats_the_best_fixed_setting_and_reports_its_own_rate(root, tmp_path):
    setup = Setup(0.2, 1e4, 1, 1)
    table = controller(setup, tmp_path / "table.json", policy="best")
    stored = json.loads((tmp_path / "table.json").read_text())
    assert (stored["version"], stored["worst_case"], stored["warnings"]) == (2, None, [])
    assert set(json.loads((root / "tests/data/controller_v2.json").read_text())) <= set(stored)
    assert rate(setup, controller=tmp_path / "table.json").rate == pytest.approx(table.rate, rel=1e-8)
    assert stored["scaled_rate"] < 1.229 < stored["best_fixed"]["scaled_rate"] < rate(setup).scaled_rate


def test_an_unknown_policy_is_refused():
    with pytest.raises(InputError, match="policy = 'greedy': it must be moaaar, best or tracker"):
        controller(SETUP, policy="greedy")


def test_a_table_needs_two_states():
    with pytest.raises(InputError, match="max_states"):
        controller(SETUP, max_states=1)


def test_the_command_reports_both_rates_and_spares_the_device_file(spectaq, tmp_path):
    (tmp_path / "device.toml").write_text(spectaq("template").stdout)
    assert "unbounded" in spectaq("controller", "device.toml", "--out", "table.json", "--max-states", 16).stdout
    assert len(json.loads((tmp_path / "table.json").read_text())["states"]) <= 16
    assert "would replace" in spectaq("controller", "device.toml", "--out", "device.toml", status=2).stderr
