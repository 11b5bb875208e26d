"""Threaded work gives the same results after the main thread has ended, and a sweep keeps to its cores."""

import os
import subprocess
import sys
import threading
import time

import pytest

from spectaq.device import load
from spectaq.device.sweeping import running
from spectaq.device.sweeping.grid import Axis, Grid
from spectaq.support.machine import cores
from spectaq.support.threads import ThreadPool
from spectaq.support.workers import Workers

# Nothing is imported until the main thread has ended.
LATE = """
import atexit, threading

def work(name):
    from spectaq.device import sweep
    from spectaq.numeric import Setup, rate
    setup = Setup(kappa=0.2, K=20, gamma_up=1, gamma_down=1, readout_error="0 %")  # a unit needs Pint
    options = {"paths": {"steps": 20}, "sampled": {"rtol": 0.1}, "monte-carlo": {"rtol": 0.1}}
    rates = [rate(setup, method, **options[method]).rate for method in options]
    print(*rates, *[row["rate"] for row in sweep(setup, ["K=20:30:2"], name, workers=1).rows()])

def late():
    threading.main_thread().join()
    work("late.csv")

if __name__ == "__main__":
    threading.Thread(target=late).start()
    atexit.register(work, "last.csv")
"""


def test_engines_and_sweeps_outlive_the_main_thread(tmp_path, capsys):
    script = {"__name__": "in time"}
    exec(LATE, script)
    script["work"](tmp_path / "early.csv")
    done = subprocess.run([sys.executable, "-c", LATE], cwd=tmp_path, capture_output=True, text=True, timeout=600)
    late, early = ([float(word) for word in text.split()] for text in (done.stdout, capsys.readouterr().out))
    assert len(early) == 5
    # A kernel that was just compiled and one from the cache can differ in the last bit.
    assert late == pytest.approx(2 * early, rel=1e-12), done.stderr


def test_work_is_done_where_no_thread_can_start(monkeypatch):
    def refuse(thread):
        raise RuntimeError("can't create new thread at interpreter shutdown")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    with ThreadPool(2) as pool, Workers(1) as workers:
        assert list(pool.map(abs, [-1, -2, -3])) == [1, 2, 3]
        assert workers.submit(abs, -4, time_limit=100).result() == 4


def test_tasks_run_side_by_side_and_keep_their_order_and_errors():
    meeting = threading.Barrier(2, timeout=100)
    with ThreadPool(2) as pool:
        assert list(pool.map(lambda n: (meeting.wait(), n)[1], range(6))) == list(range(6))
        with pytest.raises(ZeroDivisionError):
            pool.submit(divmod, 1, 0).result()


def test_leaving_a_pool_drops_the_waiting_tasks_and_ends_its_threads():
    begun, tasks = threading.Event(), []

    def first():
        begun.set()
        while not (len(tasks) == 2 and tasks[1].cancelled()):
            time.sleep(0.001)
        return threading.current_thread()

    with ThreadPool(1) as pool:
        tasks += [pool.submit(first), pool.submit(abs, 1)]
        begun.wait()
    assert not tasks[0].result().is_alive()


def test_a_point_of_a_sweep_sees_only_its_share_of_the_cores(monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(8), raising=False)
    monkeypatch.setattr(running, "_row", lambda *_: cores())
    grid = Grid((Axis("K", 20, 30, 2, False),))
    assert running._compute(load(None), grid, {}, 1, [0]) == [1]
    assert cores() == 8


def test_a_worker_has_one_blas_thread_whatever_its_parent_has(monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "8")
    count = "__import__('numpy') and {pool['num_threads'] for pool in __import__('threadpoolctl').threadpool_info()}"
    with Workers(1) as pool:
        assert pool.submit(eval, count).result() <= {1}
