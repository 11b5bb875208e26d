"""A pool of threads that also works once the main thread has ended, and in `atexit`.

By then `ThreadPoolExecutor` refuses work, and its module cannot even be imported.
"""

import threading
from collections.abc import Callable
from concurrent.futures import Executor, Future
from contextlib import suppress
from functools import partial
from queue import Empty, SimpleQueue
from typing import Any, ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")


def started(thread: threading.Thread) -> bool:
    """Start a thread that does not keep Python from ending, if it can: Python 3.12 starts none in `atexit`."""
    thread.daemon = True
    try:
        thread.start()
    except RuntimeError:
        return False
    return True


class ThreadPool(Executor):
    """Up to `size` threads, for tasks from one caller. Leaving its `with` block drops the tasks that have not begun.

    Even a pool of one has a thread of its own, so that the caller hears Ctrl-C while compiled code runs.
    """

    def __init__(self, size: int) -> None:
        self._size, self._threads = size, list[threading.Thread]()
        self._tasks: SimpleQueue[tuple[Future[Any], Callable[[], Any]] | None] = SimpleQueue()  # None ends a thread

    def submit(self, function: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> Future[T]:
        """Where no thread can be started, the task is done before this returns."""
        future = Future[T]()
        if len(self._threads) < self._size and started(thread := threading.Thread(target=self._work)):
            self._threads.append(thread)
        if self._threads:
            self._tasks.put((future, partial(function, *args, **kwargs)))
        else:
            _run(future, partial(function, *args, **kwargs))
        return future

    def _work(self) -> None:
        while task := self._tasks.get():
            _run(*task)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = True) -> None:
        """Dismiss the threads. Unlike the standard pool, this drops the waiting tasks by default."""
        with suppress(Empty):
            while cancel_futures and (task := self._tasks.get_nowait()):
                task[0].cancel()
        for _ in self._threads:
            self._tasks.put(None)
        for thread in self._threads if wait else ():
            thread.join()


def _run(future: Future[T], task: Callable[[], T]) -> None:
    if future.set_running_or_notify_cancel():
        try:
            future.set_result(task())
        except BaseException as error:
            future.set_exception(error)
            if isinstance(error, KeyboardInterrupt):  # in the caller's own thread
                raise
