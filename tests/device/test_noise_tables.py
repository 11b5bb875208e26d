import json
import math
import pickle
import shutil
from dataclasses import replace

import numpy as np
import pint
import pytest

from spectaq.device import load, sweep
from spectaq.device.reading.description import as_device
from spectaq.device.reading.saving import save_device
from spectaq.numeric import Chain, Gaussian, InputError, Setup, Telegraph, coherence, rate, uncontrolled_rate

pytestmark = pytest.mark.usefixtures("one_worker")

TAU = math.tau
ONE, OTHER = Telegraph(0.2, 40, 1, 2), Telegraph(0.15, 24.8, 0.7, 0.4)
CHAIN = Chain(0.2, 40, [1, 0, -1.3], [[0, 1, 0.2], [0.6, 0, 0.9], [0.3, 1.4, 0]])
QUICK = {"rtol": 0.05, "workers": 1}


@pytest.fixture
def text(root):
    return (root / "tests/data/device_v2.toml").read_text(encoding="utf-8")


@pytest.fixture
def read(tmp_path):
    def run(content, **overrides):
        (tmp_path / "device.toml").write_bytes(content if isinstance(content, bytes) else content.encode())
        return load(tmp_path / "device.toml", **overrides)

    return run


def test_a_file_of_version_1_means_what_it_meant(root):
    setup = load(root / "tests/data/device_v1.toml").setup
    given = {"kappa": TAU * 1e3, "K": TAU * 5e5, "gamma_up": 2e3, "gamma_down": 3e3, "reset_time": 4e-7}
    given |= {"dead_time": 1.5e-6, "readout_error": 0.005, "dephasing": 2e4, "kappa_error": TAU * 2}
    assert setup.as_json() == pytest.approx(Setup(**given).values, rel=1e-14)
    assert (setup.two_level, setup.clicks, setup.data_rate, len(setup.values)) == (setup, (0.005, 0.005), 0, 13)


def test_a_file_of_version_2_is_read_in_si(read, text):
    setup = read(text).setup
    flat, second, chain, smooth = setup.sources
    assert list(vars(flat).values()) == pytest.approx([TAU * 1e3, TAU * 5e5, 2e3, 3e3])
    assert list(vars(second).values()) == pytest.approx([TAU * 300, TAU * 1.5e5, 1e3, 2e3])
    assert (chain.levels, chain.rates) == ((1, 0, -1.3), ((0, 1e3, 200), (600, 0, 900), (0, 1400, 0)))
    assert list(vars(smooth).values()) == pytest.approx([100, TAU * 2e4, 1e-3])
    assert (setup.clicks, setup.data_rate, setup.si, setup.two_level) == ((0, 0.01), 500, True, None)


def test_every_way_to_give_a_source_agrees(read):
    inline = 'noise = [\n{kind = "chain", kappa = 0.2, K = 40, levels = [1, 0, -1.3], rates = [\n%s]},\n]\nwait = 0.05'
    setup = Setup(noise=[CHAIN], wait=0.05)
    assert read(inline % "[0, 1, 0.2],\n[0.6, 0, 0.9], [0.3, 1.4, 0]").setup == setup
    assert read(inline % "[-1.2, 1, 0.2], [0.6, -1.5, 0.9], [0.3, 1.4, -1.7]").setup == setup
    assert load(noise=setup.as_json()["noise"], wait=0.05).setup == setup == Setup(**setup.as_json() | {"theta": None})
    arrays = Chain("0.2", 40, np.array(CHAIN.levels), np.array(CHAIN.rates))
    assert {Setup(noise=arrays, wait=0.05), pickle.loads(pickle.dumps(setup)), as_device(setup).setup} == {setup}
    rates = np.array(CHAIN.rates) * pint.UnitRegistry().kHz
    assert Setup(noise=[Chain("1 Hz", "1 MHz", CHAIN.levels, rates)]).noise[0].rates[1] == (600, 0, 900)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_tables_as_people_save_them(read, text, encoding):
    typed = (
        text.replace("\n", "\r\n").replace("_", "-").replace('"chain"', "“Chain”").replace("[[noise]]", " [[ noise ]]")
    )
    assert read(typed.encode(encoding)) == read(text)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"0.6 kHz"', '"-0.6 kHz"', "line 24: noise.2.rates, row 2, column 1 = -600.*0 or greater"),
        ('"-1.4 kHz"', '"-1 kHz"', "line 25: noise.2.rates, row 3, column 3 = -1000: on the diagonal.*-1400"),
        ('"0.6 kHz", 0,', '"0.6 kHz",', "line 24: noise.2.rates, row 2: .*3 levels, and has 2"),
        ('"0.6 kHz"', "nan", "line 24: noise.2.rates, row 2, column 1 = .*finite"),
        ('"0.6 kHz"', "600", "line 24: noise.2.rates, row 2, column 1 = 600: it needs a unit"),
        ('"0.6 kHz"', "0.6 kHz", "line 24: .*quotes"),
        ("0, -1.3]", "0]", "line 22: noise.2.rates: .*2 levels, and has 3"),
        ("0, -1.3]", "0, inf]", "line 21: noise.2.levels, entry 3 = .*finite"),
        ("0, -1.3]", '0, "1 kHz"]', "line 21: noise.2.levels, entry 3 = .*multiplies kappa and K"),
        ("0, -1.3]", "1, 1]", "noise.2.rates: the steady state has no noise"),
        ("0, -1.3]", "0, -1.3", "line 21: .*never closed"),
        ('"chain"', '"chian"', "line 18: noise.2: unknown kind 'chian'; did you mean 'chain'"),
        ('kind = "chain"', "", 'line 21: noise.2: levels belongs to kind = "chain"'),
        ('K = "150 kHz"', "", "line 11: noise.1 has no value for K"),
        ('K = "150 kHz"', 'K = "1 s"', "line 13: noise.1.K = .*wrong dimension"),
        ('K = "150 kHz"', 'kappa = "1 Hz"', "line 13: noise.1.kappa is a duplicate of line 12"),
        ('K = "500 kHz"', "", "no value for K; the flat fluctuator"),
        ("correlation_time", "tau_c", "line 32: noise.3: .*did you mean 'correlation_time'"),
        ('"1 ms"', '"1 ms"\ndead-time = "1 ns"', r"line 33: noise.3: dead_time .*above the first \[\[noise"),
        ("[[noise]]", "[noise]", "line 11: .*double brackets"),
        ("false_click = 0", "noise = []", "line 11: noise is a duplicate of line 8"),
        ("false_click = 0", "dark_count = 0", "line 8: .*did you mean 'false_click'"),
    ],
)
def test_a_fault_is_named_with_its_line_table_and_entry(read, text, old, new, message):
    with pytest.raises(InputError, match=message):
        read(text.replace(old, new, 1))


def test_a_chain_needs_one_steady_state_and_loses_the_levels_that_it_leaves_for_good():
    with pytest.raises(InputError, match=r"noise.2.rates: .*no single steady state.*rows 1, 2, .*row 3"):
        Setup(noise=[ONE, replace(CHAIN, rates=[[0, 1, 0], [1, 0, 0], [0, 0, 0]])])
    leaving = Setup(noise=[replace(CHAIN, rates=[[0, 1, 0], [0, 0, 2], [0, 3, 0]])])
    assert leaving.sources == (Chain(0.2, 40, (0, -1.3), ((0, 2), (3, 0))),)


def test_the_limit_on_joint_levels_is_that_of_the_engines_that_need_levels():
    many = replace(Setup(noise=[ONE] * 8), **vars(ONE))
    for needs_levels in (rate, lambda setup: coherence(setup, 2), lambda setup: rate(setup, "monte-carlo")):
        with pytest.raises(InputError, match=r"noise\.8 brings the joint levels to 512, and the limit is 256"):
            needs_levels(many)
    free = uncontrolled_rate(many)
    assert free == pytest.approx(9 * uncontrolled_rate(Setup(noise=[ONE])), rel=1e-12)
    idle = {"wait": 0.1, "states": [{"angle": 1, "next": [0, 0], "phase": [0, 0]}]}
    sampled = rate(many, "monte-carlo", 0.05, controller=idle)
    assert abs(sampled.rate - free) < 4 * sampled.rate_error < free / 2
    with pytest.raises(InputError, match="more than 1,000 sources"):
        Setup(noise=[ONE] * 10**5)


def test_the_default_wait_and_the_two_level_case():
    assert Setup(noise=[OTHER, CHAIN], theta=2.3).values["wait"] == pytest.approx(2.3 / (40 * 1.15))
    assert Setup(noise=[ONE], dead_time=0.1).two_level == Setup(**vars(ONE), dead_time=0.1)
    with pytest.raises(InputError, match="kappa_error belongs to the flat"):
        Setup(noise=[ONE], kappa_error="1 %")


def test_values_change_by_name_and_stay_in_si(read, text):
    setup = read(text).setup.with_values({"noise.1.K": 5e5, "noise.2.rates.3.1": 1e3, "wait": 1e-7})
    assert (setup.noise[0].K, setup.noise[1].rates[2], setup.wait, setup.si) == (5e5, (1e3, 1400, 0), 1e-7, True)
    for name in ("noise.0.K", "noise.4.K", "noise.K", "noise.3.gamma_up", "noise.2.rates", "noise.2.levels.4"):
        with pytest.raises(InputError, match="noise"):
            setup.with_values({name: 1})


def test_a_saved_device_and_the_echo_carry_everything(read, text, tmp_path):
    for device in (read(text), load(noise=[CHAIN, Gaussian(1, 2, 3)], missed_click=0, readout_error=0.1)):
        saved = load(save_device(tmp_path / "saved.toml", device.setup, True, "saved"))
        assert saved.echo() == json.loads(json.dumps(device.echo()))
    words = "; ".join(read(text).described())
    for part in ("false_click 0 %", "noise.1 (telegraph): kappa 2π × 300 Hz", "spectator 92 kHz", "time 1 ms"):
        assert part in words


def test_a_stored_sweep_of_noise_resumes_without_its_torn_line(root, tmp_path):
    for path in (root / "tests/data").glob("sweep_v3.*"):
        shutil.copy(path, tmp_path)
    out, setup = tmp_path / "sweep_v3.csv", Setup(noise=[ONE, OTHER], data_dephasing=1e-4)
    result = sweep(setup, ["noise.1.K=40:50:3"], out, **QUICK)
    assert (result.resumed, result.failed) == (2, 0)
    for row in result.rows():
        exact = rate(setup.with_values({"noise.1.K": row["noise.1.K"]}), rtol=0.05)
        assert abs(row["rate"] - exact.rate) <= row["rate_error"] + exact.rate_error
        assert row["scaled_rate"] is row["error"] is None
    with pytest.raises(InputError, match="different sweep"):
        sweep(setup.with_values({"noise.2.K": 25}), ["noise.1.K=40:50:3"], out, **QUICK)


def test_a_sweep_of_data_dephasing_leaves_the_error_alone(tmp_path):
    rows = list(sweep(None, ["data_dephasing=0:1:2"], tmp_path / "a.csv", readout_error=0.02, **QUICK).rows())
    assert rows[1]["rate"] - rows[0]["rate"] == pytest.approx(1, abs=1e-14)
    assert rows[1]["rate_error"] == pytest.approx(rows[0]["rate_error"], abs=1e-15)
    assert json.loads((tmp_path / "a.csv.json").read_text())["version"] == 3


def test_a_sweep_over_several_sources_takes_the_sampled_tolerance(root, tmp_path, monkeypatch):
    monkeypatch.setattr("spectaq.device.sweeping.running._run", lambda *arguments: None)
    sweep(root / "examples/several_sources.toml", ["noise.1.K=1MHz:2MHz:2"], tmp_path / "K.csv")
    assert json.loads((tmp_path / "K.csv.json").read_text())["rtol"] == 0.01
