"""How the rate falls with K under Gaussian noise: python benchmarks/gaussian_scaling.py [--tables] [--quick] [K…].

It simulates the Bayesian tracker whose wait adapts, at several reaches and on several grids. `--tables` measures the
best tables that the search finds instead. The correlation time is 1, and errors are one standard error.
"""

import argparse
import time

import numpy as np
from scipy.stats import linregress

from spectaq.numeric import Setup
from spectaq.numeric.design.levels.best import best_table
from spectaq.numeric.model.sources import Gaussian
from spectaq.numeric.routes.adaptive_tracker import Tracker, exponent, rates

KAPPA = 0.2
TRACKERS = (Tracker(), Tracker(reach=0.6), Tracker(points=256), Tracker(points=256, spacing=0.25))


def tables(sensitivities, quick):
    found_rates = []
    for K in sensitivities:
        setup, start = Setup(noise=[Gaussian(KAPPA, K, 1)]), time.process_time()
        found = best_table(setup, True, setup, np.inf, quick=quick)
        found_rates.append(found.rate)
        unit, spent = KAPPA**2 * K ** (-4 / 3), time.process_time() - start
        scaled = f"{found.rate / unit:.3f} ± {found.error / unit:.3f} κ²K^(−4/3)"
        print(f"K = {K:<6g}{scaled}{len(found.table):6} states{spent:7.1f} s", flush=True)
    if len(found_rates) > 2:
        line = linregress(np.log(sensitivities), np.log(found_rates))
        print(f"exponent {line.slope:.3f} ± {line.stderr:.3f} (standard error of the fitted line)")


def constants(scaled):
    """Both estimates of the rate over κ²K^(−4/3)."""
    (posterior, its_error), (paths, their_error) = scaled
    return f"{posterior:.3f} ± {its_error:.3f} from the posterior, {paths:.2f} ± {their_error:.2f} from true paths"


def adaptive(sensitivities, tracker, runs, first_seed):
    print(tracker)
    found, scaled = [], []
    for seed, K in enumerate(sensitivities, first_seed):
        start = time.process_time()
        found.append(rates(K, 1, runs=runs, steps=500, seed=seed, tracker=tracker))
        scaled.append(np.array(found[-1]) * K ** (4 / 3))
        print(f"  K = {K:<8g}{constants(scaled[-1])}{time.process_time() - start:7.1f} s", flush=True)
    values, errors = np.transpose(scaled)
    print(f"  mean        {constants(zip(values.mean(1), np.linalg.norm(errors, axis=1) / len(found), strict=True))}")
    if len(found) > 1:
        slopes = [exponent(sensitivities, estimates) for estimates in zip(*found, strict=True)]
        print("  exponent    " + ", ".join(f"{slope:.4f} ± {error:.4f}" for slope, error in slopes))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("K", type=float, nargs="*")
    parser.add_argument("--tables", action="store_true")
    parser.add_argument("--quick", action="store_true")
    options = parser.parse_args()
    if options.tables:
        tables(options.K or [10, 30, 100, 300], options.quick)
    else:
        for number, tracker in enumerate(TRACKERS[:1] if options.quick else TRACKERS):
            runs = 64 if options.quick or tracker.points > Tracker.points else 384
            adaptive(options.K or [1e3, 1e4, 1e5, 1e6], tracker, runs, first_seed=100 * (number + 1))
