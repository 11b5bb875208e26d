"""How long work reports on itself."""

from collections.abc import Callable
from itertools import count

Progress = Callable[[float, str], None]  # the fraction done, and a few words on the present stage


def within(progress: Progress | None, start: float, stop: float, stage: str = "") -> Progress:
    """Report a part of some work as the span from `start` to `stop` of the whole."""

    def report(fraction: float, detail: str) -> None:
        if progress:
            progress(start + fraction * (stop - start), ": ".join(filter(None, (stage, detail))))

    return report


def ticker(progress: Progress | None, halfway: int, stage: str = "") -> Callable[..., None]:
    """For work of unknown length: a function to call now and then, which reports one half after `halfway` calls."""
    calls = count(1)

    def tick(stage: str = stage) -> None:
        if progress:
            done = next(calls)
            progress(done / (done + halfway), stage)

    return tick
