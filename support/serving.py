"""The inside of a worker process. For each task it replies twice: once it has loaded it, and with its outcome."""

import gc
import os
import pickle
import queue
import threading
import traceback
from typing import BinaryIO

from .errors import InputError
from .machine import RARE_SWEEPS

GREETING = b"spectaq worker\n"  # what comes before it was printed while Python started


def _listen(requests: BinaryIO, tasks: "queue.SimpleQueue[bytes]") -> None:
    """The pipe closes when the parent ends, however it ends, and takes a running task with it."""
    try:
        while True:
            tasks.put(pickle.load(requests))
    finally:
        os._exit(0)


def _portable(error: Exception) -> Exception:
    """The error with its traceback as a note, in a form that the parent can unpickle."""
    error.add_note("In the worker:\n" + "".join(traceback.format_tb(error.__traceback__)[-4:]).rstrip())
    try:
        pickle.loads(pickle.dumps(error))
    except Exception:
        return RuntimeError(f"{type(error).__name__}: {error}")
    return error


def serve() -> None:
    """Run tasks until the parent has no more."""
    gc.set_threshold(RARE_SWEEPS)
    # Whatever a library prints must not enter the replies.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nothing = os.open(os.devnull, os.O_RDWR)
    os.dup2(nothing, 0)
    os.dup2(nothing, 1)
    replies.write(GREETING)
    tasks: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests, tasks), daemon=True).start()

    def reply(message: bytes) -> None:
        try:
            pickle.dump(message, replies)
            replies.flush()
        except OSError:
            os._exit(0)

    while True:
        try:
            function, arguments = pickle.loads(tasks.get())
        except Exception as error:
            reply(pickle.dumps(f"{type(error).__name__}: {error}"))
            continue
        reply(pickle.dumps(""))
        try:
            outcome = pickle.dumps((True, function(*arguments)))
        except InputError as error:
            outcome = pickle.dumps((False, error))
        except Exception as error:
            outcome = pickle.dumps((False, _portable(error)))
        reply(outcome)
        gc.collect(0)  # the task's own circles, which may hold large arrays
