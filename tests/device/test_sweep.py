import errno
import json
import os
import shutil
import signal
import subprocess
import sys
import time

import pytest

from spectaq.device import load, sweep
from spectaq.numeric import InputError, Setup, rate
from spectaq.report.plots import plot_sweep
from spectaq.support.workers import WorkerError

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


@pytest.mark.usefixtures("one_worker")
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


@pytest.mark.usefixtures("one_worker")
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


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.usefixtures("one_worker")
def test_a_stored_sweep_resumes_and_drops_its_torn_line(version, root, tmp_path):
    for path in (root / "tests/data").glob(f"sweep_v{version}.*"):
        shutil.copy(path, tmp_path)
    out, record = tmp_path / f"sweep_v{version}.csv", tmp_path / f"sweep_v{version}.csv.json"
    _, *kept, _ = out.read_text().split("\n")
    described = json.loads(record.read_text())
    result = sweep(None, SMALL, out)
    header, *lines = out.read_text().splitlines()
    assert header == "K,readout_error,rate,scaled_rate,error,status,rate_error"
    assert (result.resumed, len(lines)) == (len(kept), 12)
    assert set(kept) <= {line.rpartition(",")[0] if version == 1 else line for line in lines}
    assert json.loads(record.read_text()) == described | {"version": 2}
    for row in result.rows():
        unit = 0.2**2 / (2 * row["K"] ** 2)
        assert row["rate_error"] == (row["error"] and pytest.approx(row["error"] * unit, rel=1e-14, abs=0))


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL], ids=lambda stop: stop.name)
@pytest.mark.xdist_group("long sweep")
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


def faulty_workers(folder, fault):
    """An environment in which the rate at K = 100 meets a fault."""
    folder.mkdir()
    (folder / "sitecustomize.py").write_text(
        "import dataclasses, os\n"
        "from spectaq.device.sweeping import running\n"
        "sound = running.rate\n"
        "def rate(setup, **options):\n"
        "    result = sound(setup, **options)\n"
        "    if setup.K == 100:\n"
        f"        {fault}\n"
        "    return result\n"
        "running.rate = rate\n"
    )
    return {"PYTHONPATH": str(folder)}


@pytest.mark.parametrize("fault", ["os._exit(1)", "raise EOFError", "result.details['timed_out'] = True"])
@pytest.mark.usefixtures("one_worker")
def test_a_passing_failure_exits_1_and_is_tried_again(fault, spectaq, tmp_path):
    words = "sweep", "--vary", "K=0:200:3", "--method", "asymptotic", "--workers", 1, "--out", "out.csv"

    def failed():
        return ["failed" in line for line in (tmp_path / "out.csv").read_text().splitlines()[1:]]

    assert "tries them again" in spectaq(*words, status=1, env=faulty_workers(tmp_path / "site", fault)).stderr
    assert failed() == [True, True, False]
    assert "2 of them from an earlier run" in " ".join(spectaq(*words).stdout.split())
    assert failed() == [True, False, False]


@pytest.mark.usefixtures("one_worker")
def test_version_1_rows_that_depended_on_the_machine_are_tried_again(root, tmp_path):
    out = tmp_path / "out.csv"
    shutil.copy(root / "tests/data/sweep_v1.csv.json", tmp_path / "out.csv.json")
    out.write_text(
        "K,readout_error,rate,scaled_rate,error,status\n"
        "10.0,-0.01,,,,failed: readout_error: as it was\n"
        "10.0,0.0,,,,failed: EOFError: Ran out of input\n"
        "10.0,0.01,,,,failed: ProcessExpired: Abnormal termination\n"
        "10.0,0.02,0.5,2.7,1e4,warning: rtol = 1e-06 was not reached within the solver's limits (40 s).\n"
    )
    result = sweep(None, SMALL, out)
    assert (result.resumed, result.unfinished) == (1, 0)
    assert [row["status"] for row in result.rows()][:4] == ["failed: readout_error: as it was", "ok", "ok", "ok"]


@pytest.mark.parametrize("code", [errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP])
@pytest.mark.usefixtures("one_worker")
def test_a_file_system_without_locks_gets_a_warning(code, tmp_path, monkeypatch):
    def refuse(*_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr("fcntl.lockf", refuse)
    for resumed in (0, 2):
        result = sweep(None, ["K=-2:-1:2"], tmp_path / "out.csv", workers=1)
        assert (result.resumed, ["cannot be locked" in warning for warning in result.warnings]) == (resumed, [True])


@pytest.mark.usefixtures("one_worker")
def test_a_sweep_through_a_link_fills_the_real_file(tmp_path):
    link, real, twin = tmp_path / "link.csv", tmp_path / "store/real.csv", tmp_path / "twin.csv"
    link.symlink_to("store/real.csv")
    (tmp_path / "link.csv.json").symlink_to("store/real.csv.json")
    before = sweep(None, ["K=-2:-1:2"], link).path.read_bytes()
    twin.hardlink_to(real)
    header, *rows = before.splitlines(keepends=True)
    real.write_bytes(header + rows[1])
    (tmp_path / "link.csv.json").unlink()
    assert sweep(None, ["K=-2:-1:2"], link).resumed == 1
    assert link.is_symlink()
    assert real.read_bytes() == twin.read_bytes() == before


@pytest.mark.usefixtures("one_worker")
def test_a_loaded_device_learns_the_units_of_its_ranges(root, tmp_path):
    result = sweep(load(root / "examples/spin_qubit.toml"), ["reset_time=-2ms:-1ms:2"], tmp_path / "out.csv")
    assert result.device.typed_units["reset_time"] == ("ms", 1e-3)


def local_cluster(workers, folder):
    from distributed import LocalCluster

    return LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        local_directory=folder,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0", "dashboard": False},
    )


def run_with(mishap, cluster, out):
    """A quick sweep that meets a mishap once it is under way."""
    pending = [mishap]
    options = {"scheduler": cluster.scheduler_address, "progress": lambda done, _: done and pending and pending.pop()()}
    return sweep(None, ["K=50:5000:120"], out, method="asymptotic", **options)


@pytest.mark.usefixtures("one_worker")
def test_a_cluster_with_a_foreign_or_lost_worker_keeps_its_rows(tmp_path):
    from distributed import Client

    out, whole = tmp_path / "out.csv", sweep(None, ["K=50:5000:120"], tmp_path / "whole.csv", method="asymptotic")
    with local_cluster(2, tmp_path) as cluster, Client(cluster, set_as_default=False) as client:

        def on_workers(code):  # as text, since a worker cannot import this file
            client.run(exec, f"import sys; c = sys.modules['spectaq.device.sweeping.cluster']; {code}", {})

        with pytest.raises(InputError, match="a worker has a different spectaq"):
            run_with(lambda: on_workers("c.true, c.fingerprint = c.fingerprint, str"), cluster, out)
        saved = len(out.read_bytes().splitlines()) - 1
        on_workers(
            "c.fingerprint, c.kept = c.true, sys.modules['spectaq.device']; sys.modules['spectaq.device'] = None"
        )
        with pytest.raises(InputError, match=r"the worker tcp://127.0.0.1:\d+ cannot import spectaq"):
            run_with(None, cluster, out)
        on_workers("sys.modules['spectaq.device'] = c.kept")
        victim = next(iter(client.run(os.getpid).values()))
        assert 0 < run_with(lambda: os.kill(victim, signal.SIGKILL), cluster, out).resumed == saved < 120
    assert out.read_bytes() == whole.path.read_bytes()


def test_a_scheduler_that_stops_ends_the_sweep(root, tmp_path):
    for path in (root / "tests/data").glob("sweep_v2.*"):
        shutil.copy(path, tmp_path)
    out = tmp_path / "sweep_v2.csv"
    kept = out.read_text().splitlines()[:-1]
    with local_cluster(0, tmp_path) as cluster, pytest.raises(WorkerError, match="stopped or no longer answers"):
        sweep(None, SMALL, out, scheduler=cluster.scheduler_address, progress=lambda *_: cluster.close())
    assert out.read_text().splitlines() == kept
