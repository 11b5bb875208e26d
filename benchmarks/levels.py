"""The sampled rate: its time against the aims, and how time and memory grow with the number of levels.

The aims are 1% in 3 s for three fluctuators, and in 20 s for Gaussian noise at K = 100, on two idle cores.
"""

import time
import tracemalloc

from spectaq.numeric import Setup
from spectaq.numeric.engines.sampled import norm_loss as sampled
from spectaq.numeric.model.problem import Problem
from spectaq.numeric.model.sources import Gaussian, Telegraph

AIMS = {
    "three fluctuators": Setup(
        noise=[Telegraph(0.2, 100, 1, 1), Telegraph(0.1, 45, 0.7, 0.4), Telegraph(0.05, 22, 2, 1)]
    ),
    "Gaussian, wait 0.015": Setup(wait=0.015, noise=[Gaussian(0.2, 100, 1)]),
    "Gaussian, default wait": Setup(noise=[Gaussian(0.2, 100, 1)]),
}


def measure(name: str, setup: Setup, unit: float | None = None) -> float:
    """Print one line, and return the time taken."""
    tracemalloc.start()
    start, busy = time.perf_counter(), time.process_time()
    result = sampled.rate(Problem(setup), 0.01)
    seconds, busy = time.perf_counter() - start, time.process_time() - busy
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    print(
        f"{name:<23} {result.details['levels']:>3} levels, {result.error / result.rate:6.1%} in {seconds:5.1f} s "
        f"on {busy / seconds:3.1f} cores, {seconds / (unit or seconds):5.1f}× three fluctuators, "
        f"{peak / 2**20:4.0f} MiB",
        flush=True,
    )
    return seconds


def main() -> None:
    """Print the table, once everything is compiled."""
    sampled.rough_rate(Problem(AIMS["three fluctuators"]))
    unit = None
    for name, setup in AIMS.items():
        seconds = measure(name, setup, unit)
        unit = unit or seconds
    for count in (2, 4, 6, 8):
        sources = [Telegraph(0.2 * 0.45**n, 100 * 0.45**n, 1, 1 + n / 4) for n in range(count)]
        measure(f"{count} fluctuators", Setup(noise=sources), unit)


if __name__ == "__main__":
    main()
