"""Kernels for the coherence that a finite controller loses per step.

The controller's state and the noise form a Markov chain P with stationary distribution π. Weighting each transition by
the mean of e^{iφ} gives a matrix whose leading eigenvalue λ is the decay per step. 1 − |λ| can be 1e-38, so it is never
formed as a difference. For the left eigenvector ℓ, and one random transition i → j from π,

    (1 − |λ|²)·E|ℓ_i|² = E|ℓ_j·e^{iφ} − λ·ℓ_i|²,

which is a sum of positive terms. Gauss–Seidel sweeps find π and ℓ. The one slow mode, the noise itself, is taken out
after each sweep: for π by its known distribution, and for ℓ by a 2×2 eigenproblem between the two values of the noise.
"""

from typing import Any

import numpy as np

from ...runtime.compiling import inlined, kernel

SAME, SLOWER, OTHER = range(3)


@inlined
def _squared(z: complex) -> float:
    return z.real * z.real + z.imag * z.imag


@inlined
def _scaled(size: float, z: complex) -> complex:
    return complex(size * z.real, size * z.imag)


@kernel
def incoming(flows: Any, count: int) -> tuple[Any, Any]:
    """For each state, the edges that lead to it, as 4·source + 2·side + outcome."""
    starts = np.zeros(count + 2, np.int32)
    for here in range(count):
        for outcome in range(2):
            starts[flows[here].next[outcome] + 2] += 1
    for here in range(count):
        starts[here + 2] += starts[here + 1]
    edges = np.empty(2 * count, np.int32)
    for here in range(count):
        for outcome in range(2):
            slot = flows[here].next[outcome] + 1
            edges[starts[slot]] = 4 * here + 2 * flows[here].side + outcome
            starts[slot] += 1
    return starts, edges


@inlined
def _sweep_chances(flows: Any, count: int, starts: Any, edges: Any, chances: Any, stationary: Any, step: float) -> None:
    total_up = total_down = 0.0
    for here in range(count):
        up = down = 0.0
        for slot in range(starts[here], starts[here + 1]):
            source, side, outcome = flows[edges[slot] >> 2], (edges[slot] >> 1) & 1, edges[slot] & 1
            up += chances[side, outcome, 0, 0] * source.chance[0] + chances[side, outcome, 0, 1] * source.chance[1]
            down += chances[side, outcome, 1, 0] * source.chance[0] + chances[side, outcome, 1, 1] * source.chance[1]
        up = step * up + (1 - step) * flows[here].chance[0]
        down = step * down + (1 - step) * flows[here].chance[1]
        flows[here].chance[0], flows[here].chance[1] = up, down
        total_up, total_down = total_up + up, total_down + down
    scale_up, scale_down = stationary[0] / total_up, stationary[1] / total_down
    for here in range(count):
        flows[here].chance[0] *= scale_up
        flows[here].chance[1] *= scale_down


@inlined
def _slow_modes(
    total: tuple[complex, complex], across: tuple[complex, complex]
) -> tuple[complex, complex, complex, complex]:
    """Both eigenvalues of [[t₀ − a₀, a₀], [a₁, t₁ − a₁]], each followed by u, where its eigenvector is (1, 1 + u)."""
    gap = total[0] - total[1]
    middle = across[0] + across[1] + gap
    root = np.sqrt(middle * middle - 4 * across[0] * gap)
    far = -(middle + root if _squared(middle + root) >= _squared(middle - root) else middle - root) / 2
    first, second = gap / far, far / across[0]
    return total[0] + across[0] * first, first, total[0] + far, second


@inlined
def _loss(shift: complex) -> float:
    return -2 * shift.real - _squared(shift)


@kernel
def sweep(
    flows: Any,
    count: int,
    starts: Any,
    edges: Any,
    maps: tuple[Any, Any, Any, Any],
    shifts: Any,
    step: float,
    choice: int,
    losses: Any,
) -> None:
    """Run one sweep for each element of `losses`, and put 1 − |λ|² there.

    `shifts` holds λ − 1, and then the same for the other slow mode. `choice` says which of the two the first sweep
    takes; the rest keep to it. `step` below one damps the sweeps.
    """
    chances, drift, spread, stationary = maps
    for number in range(len(losses)):
        _sweep_chances(flows, count, starts, edges, chances, stationary, step)
        shift, variance, norm = shifts[0], 0.0, 0.0
        relax = step / (1 + shift)
        gained, entered, weight = (
            np.zeros((2, 2), np.complex128),
            np.zeros(2, np.complex128),
            np.zeros(2, np.complex128),
        )
        crossing = np.zeros(2)
        for here in range(count - 1, -1, -1):
            flow, side = flows[here], flows[here].side
            for z in range(2):
                future, chance = flow.future[z], flow.chance[z]
                expected, residual, squares = future + shift * (1 + future), 0j, 0.0
                own = other = arrived = 0j
                leaving = 0.0
                for outcome in range(2):
                    target, turn = flows[flow.next[outcome]], flow.turn[outcome]
                    for after in range(2):
                        p, later = chances[side, outcome, after, z], target.future[after]
                        mean = drift[side, outcome, after, z]
                        change = (mean + turn + mean * turn) * (1 + later)
                        difference = (later - expected) + change
                        residual += _scaled(p, difference)
                        squares += p * (_squared(difference) + spread[side, outcome, after, z] * _squared(1 + later))
                        if after == z:
                            own += _scaled(p, change)
                        else:
                            other, arrived, leaving = (
                                other + _scaled(p, change),
                                arrived + _scaled(p, later),
                                leaving + p,
                            )
                variance += chance * squares
                norm += chance * _squared(1 + future)
                gained[z, 0] += _scaled(chance, own)
                gained[z, 1] += _scaled(chance, other)
                entered[z] += _scaled(chance, arrived)
                crossing[z] += chance * leaving
                weight[z] += _scaled(chance, 1 + future)
                flow.future[z] = future + relax * residual
        losses[number] = variance / norm

        # In the stationary state as much enters each value of the noise as leaves it, so the ones cancel exactly.
        total = (
            (gained[0, 0] + gained[0, 1] + entered[0] - entered[1]) / weight[0],
            (gained[1, 0] + gained[1, 1] + entered[1] - entered[0]) / weight[1],
        )
        across = (
            (crossing[0] + entered[0] + gained[0, 1]) / weight[0],
            (crossing[1] + entered[1] + gained[1, 1]) / weight[1],
        )
        first, tilt, second, other_tilt = _slow_modes(total, across)
        nearer = _squared(other_tilt) < _squared(tilt)
        swap = nearer
        if number == 0 and choice != SAME:
            swap = _loss(second) < _loss(first) if choice == SLOWER else not nearer
        if swap:
            first, tilt, second = second, other_tilt, first
        shifts[0], shifts[1] = first, second
        # Scale so that the larger of the two blocks has the mean 1; the small corrections stay small numbers.
        _rescale(flows, count, tilt, stationary)


@inlined
def _rescale(flows: Any, count: int, tilt: complex, stationary: Any) -> None:
    up = down = 0j
    for here in range(count):
        up += _scaled(flows[here].chance[0], flows[here].future[0])
        down += _scaled(flows[here].chance[1], flows[here].future[1])
    up, down = up / stationary[0], down / stationary[1]
    down += tilt * (1 + down)
    mean = up if _squared(1 + up) >= _squared(1 + down) else down
    first, second = -mean / (1 + mean), (tilt - mean) / (1 + mean)
    for here in range(count):
        flows[here].future[0] += first * (1 + flows[here].future[0])
        flows[here].future[1] += second * (1 + flows[here].future[1])
