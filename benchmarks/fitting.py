"""`fit` against hmmlearn, and its growth with the record, in one run: python benchmarks/fitting.py.

hmmlearn has its faster implementation. It starts once from its own guess, as we do, and once from near the truth. Our
time is that of the whole call, with the errors and the checks. Both run on one core. Ours, and hmmlearn's from
near the truth, are each the best of three.
"""

import time
import tracemalloc

import numpy as np
from hmmlearn.hmm import CategoricalHMM, GaussianHMM
from threadpoolctl import threadpool_limits

from spectaq.device import fit

SAMPLES = 10**6


def record(count: int, shots: bool) -> np.ndarray:
    """A fluctuator that stays 100 samples low and 33 high, as single shots or as a trace."""
    random = np.random.default_rng(0)
    ends = random.exponential([100, 33], (count // 100, 2)).cumsum()
    level = np.searchsorted(ends, np.arange(count)) % 2
    return level ^ (random.random(count) < 0.1) if shots else level + 0.5 * random.normal(size=count)


def by_hmmlearn(values: np.ndarray, shots: bool, helped: bool) -> tuple[float, float]:
    """The seconds, and the log-likelihood."""
    options = {"n_iter": 500, "tol": 0.1, "implementation": "scaling", "random_state": 0}
    model = (CategoricalHMM if shots else GaussianHMM)(2, **options)
    if helped:
        model.init_params, model.startprob_, model.transmat_ = "", [0.75, 0.25], [[0.98, 0.02], [0.02, 0.98]]
        model.emissionprob_ = [[0.85, 0.15], [0.15, 0.85]]
        model.means_, model.covars_ = [[0.1], [0.9]], [[0.3], [0.3]]
    start = time.process_time()
    with threadpool_limits(1):
        model.fit(values[:, None])
    return time.process_time() - start, model.score(values[:, None])


def by_us(values: np.ndarray) -> tuple[float, float]:
    """The same."""
    start = time.process_time()
    found = fit(values, interval=1)
    return time.process_time() - start, found.log_likelihood


if __name__ == "__main__":
    for name, shots in (("shots", True), ("trace", False)):
        values = record(SAMPLES, shots)
        ours, reached = min(by_us(values) for _ in range(3))
        print(f"{name}: {ours:.2f} s")
        for start, helped in (("its own guess", False), ("near the truth", True)):
            theirs, expected = min(by_hmmlearn(values, shots, helped) for _ in range(3 if helped else 1))
            if reached < expected - 2:  # it also fits the first level, which gains up to ln 4
                raise SystemExit(f"{name}: the log-likelihood is {reached}, and hmmlearn's {expected}")
            print(f"  hmmlearn from {start}: {theirs:.2f} s, {theirs / ours:.1f}×; ln L {expected - reached:+.1f}")
    for count in (SAMPLES // 10, SAMPLES, 10 * SAMPLES):
        values = record(count, shots=False)
        tracemalloc.start()
        seconds, peak = by_us(values)[0], tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        print(f"{count:.0e} samples: {1e9 * seconds / count:.0f} ns and {peak / count:.0f} bytes for each")
