"""The time of a table's exact rate, as a multiple of the time of MOAAAR's at the paper's parameters."""

import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from spectaq.numeric import Setup, rate
from spectaq.numeric.design.fluctuator.moaaar import moaaar_table


def seconds(work: Callable[[], object]) -> float:
    """The least processor time of three runs."""
    times = []
    for _ in range(3):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def main() -> None:
    """Time MOAAAR's tables, with each wait changed a little so that no two steps are the same."""
    paper = Setup(kappa=0.2, K=100, gamma_up=1, gamma_down=1)
    yardstick = seconds(partial(rate, paper))
    for error, states in ((0.02, 100), (0.1, 3_000)):
        setup = replace(paper, readout_error=error)
        table = moaaar_table(setup, states, 1e-5, None).table
        table = replace(table, wait=table.wait * np.linspace(1, 1.001, len(table)))
        spent = seconds(partial(rate, setup, controller=table))
        print(f"{len(table):>6,} states {1e3 * spent:7.1f} ms, {spent / yardstick:5.1f}× MOAAAR's rate")


if __name__ == "__main__":
    main()
