import os
import shutil
import signal
import subprocess
import sys
import time
from dataclasses import replace

import pytest

from spectaq.device import load, sweep
from spectaq.numeric import InputError, Setup, rate
from spectaq.report.plots import plot_sweep

SMALL = ["K=10:1000:3:log", "readout_error=-0.01:0.02:4"]
LONG = ["K=50:5000:60:log", "readout_error=0:0.03:25"]


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    """The long sweep, run without interruption."""
    return sweep(None, LONG, tmp_path_factory.mktemp("whole") / "whole.csv").path.read_bytes()


def test_each_point_is_its_rate_or_its_reason(tmp_path):
    result = sweep(None, SMALL, tmp_path / "out.csv", gamma_up=2)
    rows = list(result.rows())
    assert [(row["K"], row["readout_error"]) for row in rows] == [
        (K, e) for K in (10, 100, 1000) for e in (-0.01, 0, 0.01, 0.02)
    ]
    assert (result.points, result.failed) == (12, 3)
    assert rows[0]["rate"] is None
    assert rows[0]["status"].startswith("failed: readout_error")
    expected = rate(Setup(0.2, 100, 2, 1, readout_error=0.01))
    assert [rows[6][key] for key in ("rate", "scaled_rate", "error", "status")] == [
        expected.rate,
        expected.scaled_rate,
        expected.error,
        "ok",
    ]
    assert len(plot_sweep(result).axes) == 2  # the map and its colour bar


def test_ranges_take_units_and_a_percentage_follows_kappa(root, tmp_path):
    path = root / "examples/spin_qubit.toml"
    result = sweep(path, ["kappa=1kHz:2 kHz:2"], tmp_path / "out.csv")
    assert list(result.rows())[1]["rate"] == pytest.approx(rate(load(path, kappa="2 kHz").setup).rate, rel=1e-12)
    assert len(plot_sweep(result).axes[0].lines) == 1
    with pytest.raises(InputError, match="needs a unit"):
        sweep(path, ["K=1:10:3"], tmp_path / "other.csv")


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        (["K=1:2"], "NAME=START"),
        (["k=1:2:3"], "did you mean 'K'"),
        (["K=0:2:3:log"], "log grid"),
        (["K=1:2:0"], "count"),
        (["K=1:1:3"], "too close"),
        (["K=1:2:3", "K=1:2:3"], "only once"),
        (["readout_error=1:5%:3"], "both ends"),
        (["K=1:2:1001", "kappa=1:2:1000"], "at most 1,000,000"),
    ],
)
def test_a_bad_grid_is_refused_before_any_file_is_made(vary, message, tmp_path):
    with pytest.raises(InputError, match=message):
        sweep(None, vary, tmp_path / "out.csv")
    assert list(tmp_path.iterdir()) == []


def test_another_sweeps_results_are_neither_resumed_nor_overwritten(tmp_path):
    out, foreign = tmp_path / "out.csv", tmp_path / "foreign.csv"
    before = sweep(None, SMALL, out).path.read_bytes()
    for vary, options in (
        (SMALL[:1], {}),
        (SMALL, {"gamma_up": 2}),
        (SMALL, {"rtol": 1e-3}),
        (SMALL, {"method": "paths"}),
    ):
        with pytest.raises(InputError, match="different sweep"):
            sweep(None, vary, out, **options)
    assert out.read_bytes() == before
    foreign.write_text("my,own\ndata")
    with pytest.raises(InputError, match="left as it is"):
        sweep(None, SMALL, foreign)
    shutil.copy(foreign, out)
    with pytest.raises(InputError, match="line 1"):
        sweep(None, SMALL, out)
    assert foreign.read_text() == out.read_text() == "my,own\ndata"


def test_a_stored_sweep_of_version_1_resumes_and_drops_its_torn_line(root, tmp_path):
    for path in (root / "tests/data").glob("sweep_v1.*"):
        shutil.copy(path, tmp_path)
    out = tmp_path / "sweep_v1.csv"
    *kept, torn = out.read_text().split("\n")
    result = sweep(None, SMALL, out)
    assert (result.resumed, len(list(result.rows()))) == (len(kept) - 1, 12)
    assert set(kept) <= set(out.read_text().split("\n")) - {torn}


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL], ids=lambda stop: stop.name)
def test_an_interrupted_sweep_resumes_losing_and_repeating_nothing(stop, whole, tmp_path):
    out = tmp_path / "out.csv"
    command = [sys.executable, "-m", "spectaq.cli", "sweep", "--vary", LONG[0], "--vary", LONG[1], "--out", out]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    ) as process:
        while not (out.exists() and out.read_bytes().count(b"\n") > 20):
            assert process.poll() is None
            time.sleep(0.01)
        with pytest.raises(InputError, match="another sweep"):
            sweep(None, LONG, out)
        process.send_signal(stop)
        process.communicate(timeout=60)  # the workers hold the pipe too, so this also waits for them to end
    saved = out.read_bytes().count(b"\n") - 1
    assert 20 <= sweep(None, LONG, out).resumed == saved < 1500
    assert out.read_bytes() == whole


def test_a_point_that_kills_its_worker_fails_alone(tmp_path, monkeypatch):
    def fatal(setup, **options):
        return os._exit(1) if setup.K == 100 else rate(replace(setup), **options)

    monkeypatch.setattr("spectaq.device.sweeping.rate", fatal)
    rows = sweep(None, SMALL[:1], tmp_path / "out.csv").rows()
    assert [row["status"].partition(":")[0] for row in rows] == ["ok", "failed", "ok"]


def test_a_cluster_that_loses_a_worker_gives_the_local_results(whole, tmp_path):
    from distributed import Client, LocalCluster

    options = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "local_directory": tmp_path,
        "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0", "dashboard": False},
    }
    with LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster, Client(cluster) as client:
        victims = list(client.run(os.getpid).values())[:1]

        def kill_one(fraction, stage):
            if 0.1 < fraction < 0.9 and victims:
                os.kill(victims.pop(), signal.SIGKILL)

        result = sweep(None, LONG, tmp_path / "out.csv", scheduler=cluster.scheduler_address, progress=kill_one)
    assert victims == []
    assert result.path.read_bytes() == whole
