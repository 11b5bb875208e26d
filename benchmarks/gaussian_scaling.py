"""How the best table's rate falls with K under Gaussian noise: python benchmarks/gaussian_scaling.py [--quick] [K…]."""

import sys
import time

import numpy as np
from scipy.stats import linregress

from spectaq.numeric import Setup
from spectaq.numeric.design.levels.best import best_table
from spectaq.numeric.model.sources import Gaussian

KAPPA = 0.2

if __name__ == "__main__":
    quick = "--quick" in sys.argv
    sensitivities = [float(text) for text in sys.argv[1:] if text != "--quick"] or [10, 30, 100, 300]
    rates = []
    for K in sensitivities:
        setup, start = Setup(noise=[Gaussian(KAPPA, K, 1)]), time.process_time()
        found = best_table(setup, True, setup, np.inf, quick=quick)
        rates.append(found.rate)
        unit, spent = KAPPA**2 * K ** (-4 / 3), time.process_time() - start
        scaled = f"{found.rate / unit:.3f} ± {found.error / unit:.3f} κ²K^(−4/3)"
        print(f"K = {K:<6g}{scaled}{len(found.table):6} states{spent:7.1f} s", flush=True)
    if len(rates) > 2:
        line = linregress(np.log(sensitivities), np.log(rates))
        print(f"exponent {line.slope:.3f} ± {line.stderr:.3f} (standard error of the fitted line)")
