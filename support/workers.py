"""Worker processes that work the same under every caller.

A worker is a fresh interpreter that is sent pickles over its standard input. So it inherits no lock, never runs the
user's script again, and may be started from a daemonic process. The pools that build on `multiprocessing` (Pebble,
loky, `concurrent.futures`) refuse the last, which rules out a call from inside a `multiprocessing.Pool`.
"""

import atexit
import json
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from importlib import import_module
from typing import Any, Self, TypeVar

from .guard import GuardFired
from .serving import GREETING
from .threads import ThreadPool, started

T = TypeVar("T")

_START = f"import json, sys; sys.path[:] = json.loads(sys.argv[1]); from {__package__}.serving import serve; serve()"
# A worker stands for one core, whatever the user has set for a single process.
_ONE_BLAS_THREAD = {
    f"{library}_THREADS": "1" for library in ("OPENBLAS_NUM", "MKL_NUM", "BLIS_NUM", "OMP_NUM", "VECLIB_MAXIMUM")
}


class WorkerError(RuntimeError):
    """A worker process could not do its task. This says nothing about the task's answer."""


class WorkerDied(WorkerError):
    """A worker ended in the middle of a task."""


def _search_path() -> list[str]:
    return [entry or os.getcwd() for entry in sys.path if isinstance(entry, str)]


class _Worker:
    def __init__(self) -> None:
        self.owner, self.path, self.loading, self.greeted = os.getpid(), _search_path(), False, False
        try:
            # In a group of its own, a worker leaves Ctrl-C to its parent.
            self.process = subprocess.Popen(
                [sys.executable, "-P", "-c", _START, json.dumps(self.path)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=os.environ | _ONE_BLAS_THREAD,
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
        except (OSError, TypeError, ValueError) as error:
            raise WorkerError(f"cannot start a worker process with {sys.executable!r}: {error}") from None
        assert self.process.stdin
        assert self.process.stdout
        self.requests, self.replies = self.process.stdin, self.process.stdout

    def send(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> None:
        message = pickle.dumps(pickle.dumps((function, arguments)))
        with suppress(OSError):  # the reply will show that it has ended
            self.requests.write(message)
            self.requests.flush()

    def _reply(self, fault: type[WorkerError], what: str) -> Any:
        try:
            self.greeted = self.greeted or any(line.endswith(GREETING) for line in self.replies)
            return pickle.loads(pickle.load(self.replies))
        except (EOFError, OSError, pickle.UnpicklingError):
            with suppress(subprocess.TimeoutExpired):
                self.process.wait(5)
            self.process.kill()
            status = self.process.wait()
            how = f"was killed by signal {-status}" if status < 0 else f"ended with the status {status}"
            raise fault(f"a worker process {how} {what}") from None

    def finish(self, time_limit: float | None) -> tuple[bool, Any]:
        """Whether the task that was sent returned, and its value or exception. Imports are not timed."""
        if problem := self._reply(WorkerError, "before it could start its task"):
            raise WorkerError(f"a worker process could not load its task: {problem}")
        fired = threading.Event()

        def fire() -> None:
            fired.set()
            self.process.kill()

        guard = threading.Timer(min(time_limit or 0, threading.TIMEOUT_MAX), fire)
        if time_limit is not None:
            started(guard)
        try:
            outcome: tuple[bool, Any] = self._reply(WorkerDied, "in the middle of its task")
        except WorkerDied:
            if fired.is_set():
                raise GuardFired(time_limit or 0) from None
            raise
        finally:
            guard.cancel()
            if guard.is_alive():
                guard.join()
            if fired.is_set():  # perhaps just after the reply
                self.process.wait()
        return outcome

    def close(self) -> None:
        self.process.kill()
        self.process.wait()
        for pipe in (self.requests, self.replies):
            with suppress(OSError):
                pipe.close()


_spare: list[_Worker] = []  # an idle worker with its imports done, so that the next call need not wait for them
_inherited: list[_Worker] = []  # a forked copy must neither use its parent's worker nor close it


def _take() -> _Worker:
    while True:
        try:
            worker = _spare.pop()
        except IndexError:
            return _Worker()
        if worker.owner != os.getpid():
            _inherited.append(worker)
        elif worker.process.poll() is None and worker.path == _search_path():
            return worker
        else:
            worker.close()


@atexit.register
def _dismiss() -> None:
    for worker in _spare:
        if worker.owner == os.getpid():
            worker.close()


def _load(module: str) -> None:
    import_module(module)


def prepare(module: str) -> None:
    """Have a worker import a module now, while this process does the same."""
    if not _spare:
        worker = _Worker()
        worker.send(_load, (module,))
        worker.loading = True
        _spare.append(worker)


class Workers:
    """Up to `size` processes, which end with the `with` block, also after Ctrl-C. With `keep`, one stays for reuse."""

    def __init__(self, size: int, keep: bool = False) -> None:
        self._threads, self._keep, self._lock = ThreadPool(size), keep, threading.Lock()
        self._idle, self._busy, self._closed = list[_Worker](), set[_Worker](), False

    def submit(self, function: Callable[..., T], *arguments: Any, time_limit: float | None = None) -> Future[T]:
        """Call an importable function in a worker. The future may also raise `WorkerError` or `GuardFired`."""
        return self._threads.submit(self._call, function, arguments, time_limit)

    def _call(self, function: Callable[..., T], arguments: tuple[Any, ...], time_limit: float | None) -> T:
        with self._lock:
            if self._closed:
                raise WorkerError("the workers were stopped")
            worker = self._idle.pop() if self._idle else _take() if self._keep else _Worker()
            self._busy.add(worker)
        sound = False
        try:
            if worker.loading:
                worker.loading = False
                worker.finish(None)
            worker.send(function, arguments)
            returned, value = worker.finish(time_limit)
            sound = worker.process.poll() is None
        finally:
            with self._lock:
                self._busy.remove(worker)
                if sound and not self._closed:
                    self._idle.append(worker)
                else:
                    worker.close()
        if not returned:
            raise value
        result: T = value
        return result

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        with self._lock:
            self._closed = True
            for worker in self._busy:
                worker.process.kill()
        self._threads.shutdown()
        for worker in self._idle:
            if self._keep and not _spare:
                _spare.append(worker)
            else:
                worker.close()


def call(function: Callable[..., T], *arguments: Any, time_limit: float | None = None) -> T:
    """One task in a worker, which stays for the next."""
    with Workers(1, keep=True) as pool:
        return pool.submit(function, *arguments, time_limit=time_limit).result()
