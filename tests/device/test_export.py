"""How `export` rounds and rates a controller, and what it refuses."""

import json
import math
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from spectaq.device import controller, export, load
from spectaq.numeric import Gaussian, InputError, Setup, Table, Tracker, coherence, rate
from spectaq.numeric.engines.runs import lifetime

ROOT = Path(__file__).parents[2]
DATA = ROOT / "tests/data"
PAPER = {"kappa": 0.2, "K": 100, "gamma_up": 1, "gamma_down": 1}
STATE = {"angle": 1.5, "next": [0, 0], "phase": [0.001, 0]}
HAND_MADE = {"wait": 1.1e-7, "states": [STATE]}
DRIFT = Setup(noise=[Gaussian(kappa=10, K=100, correlation_time=1)])


def loop(wait=0.002, decay=0.998):
    kicks = {"kick": [[0.06], [-0.06]], "phase_kick": [0.01, -0.01]}
    return Tracker(wait, 0, decay=[decay], angle=[100 * wait], phase=[10 * wait], **kicks)


@pytest.fixture(scope="module")
def table():
    return controller(load(**PAPER), max_states=12)


@pytest.mark.parametrize("name", ["controller_v1.json", "controller_v2.json"])
def test_a_stored_table_is_rated_on_the_device_that_it_records(name):
    stored, result = json.loads((DATA / name).read_text("utf-8")), export(DATA / name, to="qua", tick=0.003)
    assert result.unrounded_rate == pytest.approx(stored["rate"], rel=1e-6, abs=0)  # the default of `rate`
    assert result.rate == rate(Setup(**stored["setup"]), controller=result.controller).rate != result.unrounded_rate
    for times in (result.controller.wait, result.controller.reset_time):
        assert times / 0.003 == pytest.approx(np.rint(times / 0.003))


@pytest.mark.parametrize("name", ["spin_qubit", "several_sources"])
def test_a_recorded_device_reads_back_with_its_units(name):
    from spectaq.device.exporting.source import read_source

    device = load(ROOT / f"examples/{name}.toml")
    recorded = read_source({"wait": 1e-6, "states": [STATE]} | json.loads(json.dumps(device.echo())), None, "4ns")
    assert recorded.device.echo() == device.echo()


def test_the_numbers_follow_a_rounded_wait(table):
    result, setup = export(table, to="c", tick=0.002), table.device.setup
    only_times = rate(setup, controller=table.as_json() | {"wait": 0.016}).rate
    assert (result.wait_ticks, result.adjusted) == ([8, 8], ["angle", "phase"])
    assert abs(result.controller.angle) == pytest.approx(100 * 0.016)
    assert result.rate == pytest.approx(rate(setup.with_values({"theta": 1.6})).rate, rel=0.01, abs=0)
    assert only_times > 10 * result.rate


def test_an_angle_that_is_not_in_proportion_to_the_wait_is_kept(table):
    states = [state | {"angle": state["angle"] + 6 * math.pi} for state in table.states]
    result = export(table.as_json() | {"states": states}, to="c", tick=0.002)
    assert result.adjusted == ["phase"]


def test_a_coarse_tick_is_warned_of_and_never_gives_a_wait_of_zero(table):
    result = export(table, to="c", tick=0.04)
    assert result.wait_ticks == [1, 1]
    assert result.cost == pytest.approx(result.rate / result.unrounded_rate - 1)
    assert result.warnings[0].startswith("rounding costs")


def test_a_table_under_slow_gaussian_noise_is_rated_by_its_coherence_time():
    device = load(noise=[{"kind": "gaussian", "kappa": 1, "K": 1e-3, "correlation_time": 1e3}])
    result = export(controller(load(**PAPER), max_states=4), to="c", tick=0.001, device=device)
    assert result.rate is None
    assert result.coherence_time == pytest.approx(2**0.5, rel=0.02)  # free decay: the spectator learns nothing


def test_qua_is_charged_for_a_phase_below_its_last_place():
    faint = controller(load(**PAPER | {"kappa": 2e-6}), max_states=12)
    assert export(faint, to="c", tick=0.001).cost < 0.01
    assert export(faint, to="qua", tick=0.001).cost > 0.05


@pytest.mark.parametrize("seed", range(10))
def test_no_time_is_rounded_below_the_device(seed):
    from spectaq.device.exporting.ticks import Clock, in_ticks

    random, tick = np.random.default_rng(seed), 0.001
    wait, following = random.uniform(0.004, 0.009, 9), random.integers(9, size=(9, 2))
    reset = random.uniform(0, 0.003) + random.uniform(0, 0.003, 9) * (np.arange(9) > 4)
    dead = (reset[:, None] + wait[following]).min()
    setup = Setup(**PAPER, reset_time=reset[0], dead_time=dead)
    ticks = in_ticks(Table(np.ones(9), wait, reset, following, np.zeros((9, 2))), setup, Clock(tick, 1, 99))
    assert (ticks.reset_time[:, None] + ticks.wait[following]).min() * tick >= dead
    assert ticks.reset_time.min() * tick >= reset[0]
    assert set(ticks.reset_time[:5]) == {math.ceil(reset[0] / tick)}  # no state is made to idle
    assert abs(np.concatenate([ticks.wait * tick - wait, ticks.reset_time * tick - reset])).max() < 1.5 * tick


def test_a_time_on_a_tick_stays_and_qua_waits_four_cycles():
    result = export({"wait": 8e-9, "reset_time": 28e-9, "states": [STATE]}, to="qua", tick="4 ns")
    assert (result.wait_ticks, result.reset_ticks) == ([4, 4], [7, 7])


def test_a_tracker_is_rated_as_it_was_written():
    given = vars(loop()) | {"coherence_time": 0.3, "run_time": 0.05}
    result = export(given, to="qua", tick=0.00125, device=DRIFT)
    written = result.controller
    assert written.wait == pytest.approx(0.005)
    assert [*written.angle, *written.phase, *written.decay] == pytest.approx([0.5, 0.05, 0.998**2.5], rel=1e-6)
    assert 0 < result.truncation < 0.01
    lost = coherence(DRIFT, until=0.05, controller=written).decoherence[-1]
    assert result.decoherence == pytest.approx(lost, abs=3 * result.decoherence_error)
    assert abs(result.coherence_time - result.unrounded_coherence_time) > 5 * result.coherence_time_error


def test_a_state_too_coarse_for_qua_is_charged_for():
    # An entry that never decays needs room for a million kicks, which leaves its angle few digits.
    given = vars(loop(decay=1)) | {"coherence_time": 0.5}
    result = export(given, to="qua", tick=0.001, device=DRIFT)
    assert result.truncation > 1e-4
    untruncated = lifetime(DRIFT, result.controller, 0.5).time
    assert result.coherence_time == pytest.approx((1 - result.truncation) * untruncated, rel=1e-9)


def test_a_tracker_that_cannot_be_rated_is_still_written(tmp_path):
    runaway = Tracker(**vars(loop(decay=1)) | {"angle": [-0.2]})
    result = export(runaway, tmp_path / "loop.h", to="c", tick=0.001, device=DRIFT)
    assert "could not be rated: this tracker has no lock" in result.warnings[0]
    assert (result.coherence_time, (tmp_path / "loop.h").read_text("utf-8")) == (None, result.text)


def test_a_hand_made_table_is_rated_only_with_a_device(spectaq, tmp_path):
    (tmp_path / "own.json").write_text(json.dumps(HAND_MADE), "utf-8")
    words = ["export", "own.json", "--to", "openqasm", "--tick", "4ns", "--out", "own.qasm"]
    assert "could not be rated" in spectaq(*words).stderr
    assert "const duration tick = 4ns;" in (tmp_path / "own.qasm").read_text("utf-8")
    printed = json.loads(spectaq(*words, "--device", ROOT / "examples/spin_qubit.toml", "--json").stdout)
    assert (printed["reset_ticks"], printed["units"], printed["rate"] > 0) == ([8, 8], "SI", True)
    page = (ROOT / "docs/how-to/export.md").read_text("utf-8")
    keys = {key.removeprefix("unrounded_").removesuffix("_error") for key in printed}
    assert [key for key in keys if f"`{key}`" not in page] == []


@pytest.mark.parametrize(("out", "name"), [("own.json", "controller"), ("link", "controller"), ("d.toml", "device")])
def test_an_input_is_never_overwritten(tmp_path, out, name):
    files = {tmp_path / "own.json": json.dumps(HAND_MADE)}
    files[tmp_path / "d.toml"] = (ROOT / "examples/spin_qubit.toml").read_text("utf-8")
    for path, text in files.items():
        path.write_text(text, "utf-8")
    (tmp_path / "link").hardlink_to(tmp_path / "own.json")
    with pytest.raises(InputError, match=f"replace the {name}"):
        export(tmp_path / "own.json", tmp_path / out, to="c", tick="4ns", device=tmp_path / "d.toml")
    assert {path: path.read_text("utf-8") for path in files} == files


@pytest.mark.parametrize(
    ("given", "options", "message"),
    [
        (HAND_MADE, {"to": "vhdl"}, "openqasm, c or qua"),
        (HAND_MADE, {"tick": "0 ns"}, "tick"),
        (HAND_MADE, {"tick": "4 MHz"}, "tick"),
        (HAND_MADE, {"tick": "1e-20 s"}, "can count only"),
        (HAND_MADE, {"to": "qua", "tick": "10 ns"}, "multiple of the 4 ns"),
        (HAND_MADE, {"steps": 5}, "no effect"),
        (HAND_MADE, {"to": "qua", "steps": 0}, "steps"),
        (HAND_MADE, {"out": 3}, "out = 3"),
        (HAND_MADE | {"wait": 0}, {}, "greater than 0"),
        (HAND_MADE | {"reset_time": -1}, {}, "negative"),
        (HAND_MADE | {"units": "as given"}, {}, "no unit"),
        (HAND_MADE | {"setup": {"K": 1}}, {}, "setup: kappa"),
        (HAND_MADE | {"setup": {"kapa": 1}}, {}, "setup: unknown field"),
        (HAND_MADE | {"setup": [1]}, {}, "setup: "),
        (vars(loop()) | {"angle": [1e30]}, {}, "too many for this target"),
        ([1], {}, "not a table or a tracker"),
        ("missing.json", {}, "missing.json: cannot read"),
    ],
)
def test_bad_input_is_named(given, options, message):
    with pytest.raises(InputError, match=message):
        export(given, **{"to": "c", "tick": "4ns"} | options)


def test_the_writers_load_only_when_used_and_need_no_vendor():
    script = f"""
import sys, spectaq.cli, spectaq.device
assert [name for name in sys.modules if ".exporting." in name] == ["spectaq.device.exporting.exported"]
for to in ("c", "qua", "openqasm"):
    spectaq.device.export({HAND_MADE!r}, to=to, tick="4ns")
assert not {{"qm", "openqasm3", "braket"}} & sys.modules.keys()
"""
    subprocess.run([sys.executable, "-c", script], check=True)
