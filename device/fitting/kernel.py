"""The recursions of the likelihoods. They hold their state in tuples, which compile to registers and unrolled loops."""

import math
from typing import Any

import numpy as np
from numba.cpython.unsafe.tuple import tuple_setitem

from ...numeric.array_types import Indices, Reals
from ...numeric.runtime.compiling import inlined, kernel, summing_kernel

_TINY = 1e-60  # the chances are rescaled when they fall below this, and not at every step


@inlined
def _exp(x: float) -> float:
    """For x ≤ 0, to 1e-13. The library's would stop the loop from taking vector instructions."""
    x = max(x, -200.0)
    twos = np.floor(x * (1 / math.log(2)) + 0.5)
    r = x - twos * math.log(2)
    tail = 1 / 720 + r * (1 / 5040 + r * (1 / 40320 + r * (1 / 362880 + r * (1 / 3628800))))
    series = 1 + r * (1 + r * (1 / 2 + r * (1 / 6 + r * (1 / 24 + r * (1 / 120 + r * tail)))))
    return float(series * np.int64((np.int64(np.int32(twos)) + 1023) << 52).view(np.float64))


@kernel
def normal_densities(values: Reals, mean: float, spread: float, share: float, floor: float, out: Reals) -> None:
    """`share` of a normal density, on a `floor` of outliers."""
    height, steepness = share / (spread * math.sqrt(2 * math.pi)), -0.5 / spread**2
    for t in range(len(values)):
        out[t] = height * _exp(steepness * (values[t] - mean) ** 2) + floor


@summing_kernel
def normal_sums(
    values: Reals, mean: float, floor: float, densities: Reals, chances: Reals
) -> tuple[float, float, float]:
    """Over the samples at one level that are no outliers: their number, and their first two moments about `mean`."""
    count = first = second = 0.0
    for t in range(len(values)):
        weight, offset = chances[t] * (1 - floor / densities[t]), values[t] - mean
        count, first, second = count + weight, first + weight * offset, second + weight * offset * offset
    return count, first, second


@kernel
def in_any_order(states: Any, shares: Reals, densities: Reals) -> float:
    """The log-likelihood if each sample drew its state afresh, with these `shares`."""
    logarithm, product = 0.0, 1.0
    for t in range(densities.shape[1]):
        density = 0.0
        for j in range(len(states)):
            density += shares[j] * densities[j, t]
        product *= density
        if not _TINY < product < 1 / _TINY:
            logarithm, product = logarithm + math.log(product), 1.0
    return logarithm + math.log(product)


@summing_kernel
def neighbours(values: Reals) -> tuple[float, float]:
    """The sum of the products of neighbours, and that of their squares."""
    first = second = 0.0
    for t in range(len(values) - 1):
        product = values[t] * values[t + 1]
        first, second = first + product, second + product * product
    return first, second


@kernel
def forward(states: Any, kinds: Indices, moves: Reals, densities: Reals, chances: Reals) -> float:
    """Write the chance of each state given the samples so far, times any factor. Return the log-likelihood.

    `moves` is indexed [kind, before, after], and the other two [state, sample].
    """
    size, logarithm, total, now = len(states), 0.0, 1.0, tuple_setitem(states, 0, 1.0)
    for t in range(len(kinds)):
        kind, total, before = np.uint64(kinds[t]), 0.0, now
        for j in range(size):
            chance = before[0] * (moves[kind, 0, j] * densities[j, t])
            for i in range(1, size):
                chance += before[i] * (moves[kind, i, j] * densities[j, t])
            now, total = tuple_setitem(now, j, chance), total + chance
        if not _TINY < total < 1 / _TINY:
            logarithm += math.log(total)
            for j in range(size):
                now = tuple_setitem(now, j, now[j] / total)
            total = 1.0
        for j in range(size):
            chances[j, t] = now[j]
    return logarithm + math.log(total)


@kernel
def backward(states: Any, kinds: Indices, moves: Reals, densities: Reals, chances: Reals, flows: Reals) -> None:
    """Turn `chances` into those given all the samples. Add to `flows` the log-likelihood's slope in `moves`."""
    size, later, weighted, earlier, total = len(states), states, states, states, chances[:, -1].sum()
    for j in range(size):
        later = tuple_setitem(later, j, 1.0)
        chances[j, -1] /= total
    for back in range(2, len(kinds) + 1):
        t, after = np.uint64(len(kinds) - back), np.uint64(len(kinds) - back + 1)
        kind, total, reach = np.uint64(kinds[after]), 0.0, 0.0
        for j in range(size):
            weighted = tuple_setitem(weighted, j, densities[j, after] * later[j])
            earlier = tuple_setitem(earlier, j, chances[j, t])
        for i in range(size):
            ahead = moves[kind, i, 0] * weighted[0]
            for j in range(1, size):
                ahead += moves[kind, i, j] * weighted[j]
            later, total, reach = tuple_setitem(later, i, ahead), total + earlier[i] * ahead, reach + ahead
        scale = 1 / total
        for i in range(size):
            for j in range(size):
                flows[kind, i, j] += earlier[i] * scale * weighted[j]
            chances[i, t] = earlier[i] * scale * later[i]
        if not _TINY < reach < 1 / _TINY:
            for i in range(size):
                later = tuple_setitem(later, i, later[i] / reach)
    for j in range(size):
        flows[0, 0, j] += chances[j, 0] / moves[0, 0, j]


@kernel
def surprises(
    states: Any, kinds: Indices, moves: Reals, densities: Reals, means: Reals, limits: Reals, values: Reals, out: Reals
) -> None:
    """Write each value less its mean given the earlier ones; 0 beyond the `limits`, and where a run starts."""
    size, now = len(states), tuple_setitem(states, 0, 1.0)
    for t in range(len(kinds)):
        kind, before, total, expected = np.uint64(kinds[t]), now, 0.0, 0.0
        for j in range(size):
            chance = before[0] * moves[kind, 0, j]
            for i in range(1, size):
                chance += before[i] * moves[kind, i, j]
            now, total, expected = (
                tuple_setitem(now, j, chance * densities[j, t]),
                total + chance,
                expected + chance * means[j],
            )
        out[t] = values[t] - expected / total if kind and limits[0] < values[t] < limits[1] else 0.0
        if not _TINY < total < 1 / _TINY:
            for j in range(size):
                now = tuple_setitem(now, j, now[j] / total)


@summing_kernel
def kalman(values: Reals, kinds: Indices, kept: Reals, powers: Reals, white: float, out: Reals) -> Reals:
    """For Ornstein–Uhlenbeck modes of these `powers` under white noise. `kept` is indexed [kind, mode].

    It filters the values y and a constant 1 together. It returns the sums of yy, y1 and 11 over the innovations'
    variance, and of its logarithm. If `out` has room, it gets the innovations of y in standard deviations.
    """
    size = len(powers)
    covariance, mean, unit, shared = np.zeros((size, size)), np.zeros(size), np.zeros(size), np.zeros(size)
    gain, sums, product = np.zeros(size), np.zeros(4), 1.0
    for t in range(len(values)):
        keep, variance, value, one = kept[kinds[t]], white, values[t], 1.0
        for i in range(size):
            total, before, factor = 0.0, shared[i], keep[i]
            for j in range(size):
                entry = (covariance[i, j] - before * gain[j]) * factor * keep[j]
                covariance[i, j], total = entry, total + entry
            fresh = powers[i] * (1 - factor * factor)
            covariance[i, i] += fresh
            shared[i], mean[i], unit[i] = total + fresh, mean[i] * factor, unit[i] * factor
            variance, value, one = variance + shared[i], value - mean[i], one - unit[i]
        weight = 1 / variance
        for i in range(size):
            gain[i] = shared[i] * weight
            mean[i] += gain[i] * value
            unit[i] += gain[i] * one
        sums[0] += value * value * weight
        sums[1] += value * one * weight
        sums[2] += one * one * weight
        product *= variance
        if not _TINY < product < 1 / _TINY:
            sums[3], product = sums[3] + math.log(product), 1.0
        if len(out):
            out[t] = value * math.sqrt(weight)
    sums[3] += math.log(product)
    return sums
