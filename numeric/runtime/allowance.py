"""How much an engine may do. Work is counted, so the same input ends in the same place on every machine."""

import time
from collections.abc import Callable

from ...support.guard import GuardFired

GUARD_SECONDS = 3_600  # a hundred times what the counted work takes on a laptop


class Allowance:
    """`tick` is called whenever work is spent, to show progress."""

    def __init__(self, work: float, tick: Callable[[], None] = lambda: None) -> None:
        self.left, self.tick, self.fired = work, tick, False
        self._seconds, self._start = GUARD_SECONDS, time.monotonic()

    def spend(self, work: float) -> None:
        """Count work that was done."""
        self.left -= work
        self.fired = self.fired or time.monotonic() - self._start > self._seconds
        self.tick()

    @property
    def spent(self) -> bool:
        """Whether to stop with what there is."""
        return self.left <= 0 or self.fired

    @property
    def warnings(self) -> tuple[str, ...]:
        """That the clock, and not the count, ended the work."""
        return (f"{GuardFired(self._seconds)}, so this result depends on the machine",) if self.fired else ()
