import json
import math
import os
from dataclasses import replace

import numpy as np
import pytest

from spectaq.device import best_settings, load
from spectaq.device.controlling import settings
from spectaq.numeric import InputError, Setup, rate
from spectaq.numeric.engines.rough import rough_rate
from spectaq.numeric.model.problem import Problem

# By default, devices whose rates are quick to compute. Set the variable to a number to run that many, of any kind.
DEVICES = range(int(os.environ.get("SPECTAQ_RANDOM_DEVICES", "0"))) or (0, 2, 3, 4, 6, 11)
SLACK = 0.02  # the error of the rates with which the search ranks its valleys


def random_device(seed):
    """Each imperfection is present half of the time, up to a size that all but blinds the spectator."""
    rng = np.random.default_rng(seed)

    def size(low, high):
        return float(np.exp(rng.uniform(math.log(low), math.log(high))))

    K, kappa = size(0.5, 3000), size(0.02, 5)
    ranges = {
        "reset_time": (0.1 / K, 30 / K),
        "dead_time": (0.5 / K, 60 / K),
        "dephasing": (0.01 * K, 5 * K),
        "readout_error": (0.002, 0.3),
    }
    fields = {name: size(*ends) for name, ends in ranges.items() if rng.random() < 0.5}
    errors = {
        "angle_error": (0.01, 0.4),
        "kappa_error": (0.002 * kappa, 0.2 * kappa),
        "wait_error": (0.003 / K, 0.1 / K),
    }
    fields |= {name: float(rng.choice([-1, 1])) * size(*ends) for name, ends in errors.items() if rng.random() < 0.2}
    return load(kappa=kappa, K=K, gamma_up=1, gamma_down=size(0.15, 6), can_idle=bool(rng.random() < 0.6), **fields)


def random_settings(device, best, seed, count):
    """Half of them anywhere, and half near the best."""
    rng, values = np.random.default_rng(seed), device.setup.values
    K, gap = values["K"], max(0, values["dead_time"] - values["reset_time"])
    for number in range(count):
        if number % 2:
            wait = best.setup.wait + rng.normal(0, 0.2) * min(best.setup.wait, 2 / K)
            theta, extra = best.setup.theta + rng.normal(0, 0.25), best.idle_time * rng.random()
        else:
            wait = rng.choice([np.exp(rng.uniform(-3, 3)) / K, gap + rng.uniform(0, 7) / K])
            theta = K * wait + rng.choice([0, rng.uniform(-1.6, 1.6)])
            extra = rng.choice([0, 0, wait * rng.exponential()])
        idle = max(extra, gap - wait) if device.can_idle else 0
        chosen = {"theta": theta % math.tau, "wait": wait, "reset_time": values["reset_time"] + idle}
        try:
            yield replace(device.setup, **{name: float(value) for name, value in chosen.items()})
        except InputError:  # it breaks the dead time
            continue


@pytest.mark.parametrize("seed", DEVICES)
def test_no_random_setting_beats_the_best(seed, monkeypatch):
    monkeypatch.setitem(settings.FINAL, "rtol", 2e-3)
    device = random_device(seed)
    best = best_settings(device)
    assert best.idle_time >= 0
    assert device.can_idle or best.idle_time == 0
    for setup in random_settings(device, best, seed, 20):
        rival = rough_rate(Problem(setup))
        assert best.rate - best.error <= (1 + SLACK) * (rival.rate + rival.error), setup


@pytest.mark.parametrize(("name", "most"), [("dephased", 5.5), ("dephased_fast_noise", 6.2), ("slow_readout", 0.2025)])
def test_a_dephased_spectator_is_read_early_and_off_its_phase(root, name, most, monkeypatch):
    monkeypatch.setitem(settings.FINAL, "rtol", 1e-3)
    best = best_settings(root / f"tests/data/devices/{name}.toml")
    assert best.rate + best.error <= most


@pytest.mark.parametrize(
    ("changes", "most"), [({"K": 1e4}, 1.2533), ({"K": 1e6}, 1.2493), ({"readout_error": 0.02}, 2.618)]
)
def test_freeing_the_wait_from_the_angle_beats_the_papers_optimum(changes, most):
    assert best_settings(load(**changes)).scaled_rate < most + 5e-5


def test_the_best_is_never_worse_than_the_settings_given():
    setup = Setup(0.2, 1e6, 1, 1, theta=1.5172, wait=1.4922e-6)
    assert best_settings(setup).rate <= rate(setup).rate * (1 + 1e-6)


def test_progress_only_rises_and_can_stop_the_search():
    seen = []
    best_settings(load(dead_time=0.02), progress=lambda done, stage: seen.append(done))
    assert seen == sorted(seen)
    assert 0 <= seen[0] < seen[-1] <= 1

    def interrupt(done, stage):
        if "settings tried" in stage:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        best_settings(load(), progress=interrupt)


@pytest.mark.parametrize(
    ("name", "changes"), [("spin_qubit", {"can_idle": False}), ("paper", {"dead_time": 0.0469, "wait_error": -1e-5})]
)
def test_a_saved_best_reads_back_whole(root, tmp_path, name, changes):
    device = load(root / f"examples/{name}.toml", **changes)
    best = best_settings(device)
    saved = load(best.save(tmp_path / "best.toml"))
    assert (saved.si, saved.can_idle) == (device.si, device.can_idle)
    assert saved.setup.values == best.setup.values
    floor = device.setup.data_rate
    assert rate(saved.setup).rate - floor == pytest.approx(best.rate - floor, rel=1e-5)


def test_the_device_file_is_not_overwritten_under_any_name(tmp_path):
    text = "kappa = 0.2\nK = 100\ngamma_up = 1\ngamma_down = 1\n"
    (source := tmp_path / "device.toml").write_text(text)
    (tmp_path / "soft.toml").symlink_to(source)
    (tmp_path / "hard.toml").hardlink_to(source)
    best = best_settings(source)
    for name in ("device.toml", "soft.toml", "hard.toml"):
        with pytest.raises(InputError, match="replace the device file"):
            best.save(tmp_path / name)
    assert source.read_text() == text


def test_the_command_saves_a_file_that_other_commands_take(spectaq, root):
    result = json.loads(spectaq("budget", root / "examples/paper.toml", "--save-best", "b.toml", "--json").stdout)
    assert json.loads(spectaq("rate", "b.toml", "--json").stdout)["rate"] == pytest.approx(result["best"]["rate"], 1e-5)
    table = json.loads(spectaq("controller", "b.toml", "--out", "c.json", "--json").stdout)
    assert table["rate"] == pytest.approx(result["best"]["rate"], 1e-3)
    assert set(result["best_controller"]) == {"rate", "rate_error", "scaled_rate", "states"}
    for path, cause in (("b.toml", "replace the device file"), (".", "folder")):
        refused = spectaq("budget", "b.toml", "--save-best", path, status=2)
        assert cause in refused.stderr
        assert not refused.stdout
