"""Designed tables, and their times as ratios within one run: python benchmarks/designs.py."""

import time

from spectaq.numeric import Setup, rate
from spectaq.numeric.design.fluctuator.optimal_table import designed

CASES = {"K = 100": (100, 0), "K = 1e4": (1e4, 0), "K = 1e6": (1e6, 0), "ε = 0.02": (100, 0.02), "ε = 0.1": (100, 0.1)}

if __name__ == "__main__":
    designed(Setup(0.2, 50, 1, 1))  # compiles
    times = []
    for name, (K, error) in CASES.items():
        setup, start = Setup(0.2, K, 1, 1, readout_error=error), time.process_time()
        design = designed(setup)
        times.append(time.process_time() - start)
        rates = f"MOAAAR {rate(setup, rtol=1e-4).scaled_rate:8.4f}  designed {design.rate / setup.rate_unit:8.4f}"
        print(f"{name:10}{rates}{len(design.table):7,} states{times[-1]:7.2f} s{times[-1] / times[0]:6.1f}×")
