"""Tasks on a Dask cluster, every part of which must run this very spectaq."""

import hashlib
import logging
import pickle
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

from ...support.errors import InputError, quoted
from ...support.workers import WorkerDied, WorkerError

_FOLDERS = ("support", "notation", "symbolic", "numeric", "derivations", "device", "report", "cli")
_CONNECT_SECONDS = 10
_ANSWER_SECONDS = 30  # a scheduler that is silent for this long has stopped
_COUNT_SECONDS = 5  # between counts of the workers


@cache
def fingerprint() -> str:
    """A digest of the source, which tells apart what the version number does not."""
    root, digest = Path(__file__).parents[2], hashlib.sha256()
    files = [*root.glob("__*__.py"), *(file for each in _FOLDERS for file in (root / each).rglob("[!.]*.py"))]
    for name in sorted(file.relative_to(root).as_posix() for file in files):
        if "/." not in name:
            digest.update(name.encode() + b"\0" + (root / name).read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


def _envoy(expected: str) -> Callable[..., tuple[str, Any]]:
    """A function that says what is wrong with the spectaq where it runs, or else does a pickled task.

    Being local, it is sent whole, and so arrives also where spectaq is missing.
    """

    def attempt(task: bytes | None = None) -> tuple[str, Any]:
        from importlib import import_module

        try:
            import_module("spectaq.device")
        except Exception as error:
            return f"cannot import spectaq ({error})", None
        try:
            same = import_module("spectaq.device.sweeping.cluster").fingerprint() == expected
        except (ImportError, AttributeError):
            same = False
        if not same:
            return "has a different spectaq", None
        return "", task and pickle.loads(task)()

    return attempt


class Cluster:
    """Submits tasks, and turns whatever goes wrong with the cluster into one message."""

    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address, self._attempt = client, address, _envoy(fingerprint())
        self._executor = client.get_executor(pure=False)
        self._threads, self._counted = 0, -float("inf")
        with self._watching():
            self._require("the scheduler", self._ask(client.run_on_scheduler, self._attempt)[0])
        answers = {}
        with suppress(Exception):  # a busy worker may not answer, and every task asks again
            answers = self._ask(client.run, self._attempt, on_error="ignore")
        for worker, (fault, _) in answers.items():
            self._require(f"the worker {worker}", fault)

    def _ask(self, method: Callable[..., Any], *args: Any, **options: Any) -> Any:
        async def question() -> Any:
            return await method(*args, **options)  # on its own loop, a client's methods return awaitables

        return self._client.sync(question, callback_timeout=_ANSWER_SECONDS)

    def _require(self, who: str, fault: str) -> None:
        if fault:
            raise InputError(
                f"scheduler = {quoted(self._address)}: {who} {fault}. Install this same spectaq there and restart it; "
                "finished rows are kept, and the same command resumes"
            )

    @contextmanager
    def _watching(self) -> Iterator[None]:
        from distributed import KilledWorker

        try:
            if self._client.status != "running":
                raise ConnectionError
            yield
        except InputError:
            raise
        except KilledWorker:
            raise WorkerDied("the cluster's workers died on this point") from None
        except Exception as error:
            from concurrent.futures import CancelledError

            gone = self._client.status != "running" or isinstance(error, OSError | CancelledError)
            what = "stopped or no longer answers" if gone else f"failed ({' '.join(str(error).split())[:200]})"
            raise WorkerError(
                f"the Dask scheduler at {self._address} {what}; finished rows are kept, and the same command resumes"
            ) from None

    def capacity(self) -> int:
        """How many tasks can run at once. Asking also shows that the scheduler is still there."""
        with self._watching():
            if time.monotonic() > self._counted + _COUNT_SECONDS:
                self._threads, self._counted = sum(self._ask(self._client.nthreads).values()), time.monotonic()
        return self._threads

    def submit(self, task: Callable[[], Any]) -> Future[Any]:
        """Start a task; `result` reads the future."""
        with self._watching():
            future: Future[Any] = self._executor.submit(self._attempt, pickle.dumps(task))
        return future

    def result(self, future: Future[Any]) -> Any:
        """What a finished task returned."""
        if future.cancelled() or future.exception():
            with self._watching():
                future.result()
        fault, value = future.result()
        self._require("a worker", fault)
        return value


@contextmanager
def _quiet() -> Iterator[None]:
    """Dask logs a traceback for each broken connection, of which the user is told in one message."""
    loggers = [logging.getLogger(f"distributed.{name}") for name in ("client", "batched", "core", "comm.tcp")]

    def drop(record: logging.LogRecord) -> bool:
        return False

    for logger in loggers:
        logger.addFilter(drop)
    try:
        yield
    finally:
        for logger in loggers:
            logger.removeFilter(drop)


@contextmanager
def connected(address: str) -> Iterator[Cluster]:
    """The cluster whose scheduler is at this address."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError("scheduler: Dask is not installed; install spectaq with its `cluster` extra") from None
    with _quiet():
        try:
            client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, AssertionError) as error:
            raise InputError(f"scheduler = {quoted(address)}: no Dask scheduler answers there ({error})") from None
        try:
            yield Cluster(client, address)
        finally:
            with suppress(Exception):  # there may be nobody left to say goodbye to
                client.close(timeout=2)
