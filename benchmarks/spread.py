"""The default rate and the cheap one where beliefs spread, as ratios to a rate whose beliefs are few.

The aims are 3 s for the default, and some tens of milliseconds for the cheap one.
"""

import time
from collections.abc import Callable
from dataclasses import replace

from spectaq.numeric import Setup, rate
from spectaq.numeric.engines.rough import rough_rate
from spectaq.numeric.model.problem import Problem

PAPER = Setup(0.2, 100, 1, 1)
SETUPS = {
    "late": replace(PAPER, wait=0.028),
    "poor readout": replace(PAPER, readout_error=0.3),
    "unknown errors": replace(PAPER, readout_error=0.3, angle_error=0.05, kappa_error=0.01),
    "near a full turn": Setup(0.000167, 92, 0.0183, 0.194, theta=6.39),
    "dephased": Setup("1 kHz", "500 kHz", "2 kHz", "3 kHz", "pi/2", "100 ns", "50 ns", "1 %", "5 MHz"),
}


def seconds(method: Callable[[Setup], object], setup: Setup) -> float:
    """The processor time of one call."""
    start = time.process_time()
    method(setup)
    return time.process_time() - start


def main() -> None:
    """Print the times, once everything is compiled and imported."""
    unit = min(seconds(rate, replace(PAPER, readout_error=0.02)) for _ in range(5))
    for name, setup in SETUPS.items():
        result = rate(setup)
        full, rough = seconds(rate, setup), seconds(lambda each: rough_rate(Problem(each)), setup)
        print(
            f"{name:<17} {result.method} to {result.error / result.scaled_rate:.0e} in {full:.2f} s, "
            f"{full / unit:.0f}× ε = 0.02; cheap {1e3 * rough:.0f} ms, {rough / unit:.1f}×"
        )


if __name__ == "__main__":
    main()
