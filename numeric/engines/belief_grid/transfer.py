"""One step of the controller and the noise, as a sparse matrix on a grid of beliefs.

A belief is a side, the size of its smaller component over its larger, and the phase between the two. The coherence
that a belief will keep is interpolated between the nodes: by cubics in a logarithm of the size, and by one
trigonometric polynomial in the phase, or by quintics round the circle. For small phases that coherence is quadratic in
the phase, so three nodes are exact.

The estimate follows the phase of the larger component. That differs from the protocol's estimate by a function of the
last belief alone, which leaves the rate as it is, and it has no singular point.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array

from ...array_types import Complexes, Reals
from ...steps.fluctuator import Maps

_STENCIL = 4
_TINY = 1e-300


class Scales(NamedTuple):
    """Where the beliefs lie."""

    floor: float  # sizes below this, the chance of a flip in a step, are all alike
    tie: float  # the nodes crowd within this of a tie, where the side changes
    phase: float  # the range of the phase
    wide: bool  # whether that range is too large for one polynomial


class Transfer(NamedTuple):
    """`matrix`[before, after] is chance times mean e^{iφ}; `gain` is its row sums less one, with no cancelling."""

    matrix: Any
    gain: Complexes


def _place(size: Reals, scales: Scales) -> Reals:
    """0 at a tie, and growing with certainty; slightly negative just past the tie."""
    depth = np.log((1 + scales.floor) / (size + scales.floor))
    place: Reals = depth + 2 * np.arcsinh(depth / scales.tie)
    return place


def extent(scales: Scales) -> float:
    """The length of a side, in units over which the coherence changes smoothly."""
    return float(_place(np.zeros(1), scales)[0])


def _sizes(count: int, scales: Scales) -> tuple[Reals, float]:
    """The sizes at evenly spaced places, and that spacing."""
    places, spacing = np.linspace(0, extent(scales), count, retstep=True)
    depth = np.zeros(count)
    for _ in range(25):  # Newton's method, which rises steadily on a concave function
        depth += (places - depth - 2 * np.arcsinh(depth / scales.tie)) / (1 + 2 / np.hypot(depth, scales.tie))
    return np.maximum((1 + scales.floor) * np.exp(-depth) - scales.floor, 0), float(spacing)


def _chord(gap: Reals) -> Reals:
    return np.sin(gap / 2)


def _lagrange(points: Reals, nodes: Reals, distance: Callable[[Reals], Reals] = np.positive) -> Reals:
    """The weight of each of a point's nodes, which lie along the last axis. Chords make it trigonometric."""
    gaps, count = distance(points[:, None] - nodes), nodes.shape[-1]
    weights = np.ones_like(gaps)
    for shift in range(1, count):
        other = np.roll(np.arange(count), shift)
        weights *= gaps[:, other] / distance(nodes - nodes[..., other])
    return weights


def _phases(count: int, scales: Scales) -> Reals:
    """Chebyshev nodes on a narrow range; for a wide one, nodes all round the circle that crowd where the beliefs do."""
    middles = (np.arange(count) + 0.5) / count
    if not scales.wide:
        return np.asarray(scales.phase * 1.25 * np.sin(middles * math.pi / 2) ** 2)
    width = scales.phase / 4
    return np.asarray(min(width, 1) / 2 + width * np.sinh((2 * middles - 1) * math.asinh(math.pi / width)))


def _around(points: Reals, nodes: Reals, wide: bool) -> tuple[Any, Reals]:
    """The nodes that each phase is interpolated from, and their weights."""
    count = len(nodes)
    if not wide:
        return np.broadcast_to(np.arange(count), (len(points), count)), _lagrange(points, nodes, _chord)
    points = nodes[0] + (points - nodes[0]) % (2 * math.pi)
    turns, near = np.divmod(np.searchsorted(nodes, points, "right")[:, None] + np.arange(-3, 3), count)
    return near, _lagrange(points, nodes[near] + 2 * math.pi * turns)


def _share_of_plus(odds: Reals, before: Reals) -> Reals:
    """The part of a node's cell that lands on the side +1. Sharing it keeps the rate smooth as a tie crosses a node."""
    width = np.minimum(abs(np.gradient(odds, axis=1)), abs(odds - before))
    share: Reals = np.clip(0.5 + odds / (np.minimum(width, 0.5) + _TINY), 0, 1)
    return share


def transfer(maps: Maps, scales: Scales, sizes: int, phases: int) -> Transfer:
    """The step on `sizes` × `phases` nodes a side. Rows run over side, size, phase and noise."""
    (size, spacing), phase = _sizes(sizes, scales), _phases(phases, scales)
    vectors = np.ones((2, sizes, phases, 2), complex)
    vectors[0, ..., 1], vectors[1, ..., 0] = (size[:, None] * np.exp(sign * 1j * phase) for sign in (-1, 1))
    after = np.einsum("syab,snmb->snmya", maps.believed, vectors)
    odds, before = (np.log((abs(each[..., 0]) + _TINY) / (abs(each[..., 1]) + _TINY)) for each in (after, vectors))
    plus = _share_of_plus(odds, before[..., None])

    # An edge is a node, an outcome, and the side that it lands on.
    shares = np.stack([plus, 1 - plus], axis=-1)
    edges = np.nonzero(shares)
    side, node, turned, outcome, landing = edges
    up, down = after[edges[:4]].T
    place = _place(np.exp(odds[edges[:4]] * (2 * landing - 1)), scales) / spacing
    first = np.clip(np.floor(place).astype(int) - 1, 0, sizes - _STENCIL)
    along = _lagrange(place - first, np.arange(float(_STENCIL)))
    near, around = _around(np.angle(up * down.conjugate()), phase, scales.wide)
    weights = along[:, :, None] * around[:, None, :]

    increment = np.angle(np.where(landing, down, up))[:, None, None]
    turn = -2 * np.sin(increment / 2) ** 2 - 1j * np.sin(increment)
    chance, drift = maps.chances[side, outcome] * shares[edges][:, None, None], maps.drift[side, outcome]
    gained = chance * (drift + turn + drift * turn)  # [edge, z after, z before]

    count = 4 * sizes * phases
    rows = 2 * ((side * sizes + node) * phases + turned)[:, None] + np.arange(2)
    targets = phases * ((landing * sizes + first)[:, None] + np.arange(_STENCIL))[:, :, None] + near[:, None, :]
    columns = (2 * targets[..., None] + np.arange(2)).reshape(len(side), -1)
    values = weights.reshape(len(side), 1, -1, 1) * (chance + gained).transpose(0, 2, 1)[:, :, None, :]
    values = values.reshape(len(side), 2, -1)
    where = (np.broadcast_to(each, values.shape).ravel() for each in (rows[:, :, None], columns[:, None, :]))
    gain = np.zeros(count, complex)
    np.add.at(gain, rows, gained.sum(axis=1))
    return Transfer(csr_array((values.ravel(), tuple(where)), shape=(count, count)), gain)
