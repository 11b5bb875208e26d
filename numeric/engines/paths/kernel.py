"""The sum over all records below one branch, in doubles, many records to a vector instruction.

A record carries its believed vector, and its true vector as (a, b, l): the real part, the imaginary part, and the
probability less the real part. l is second order in the phase and is propagated on its own, so the lost coherence
never comes from a difference with one.
"""

import math
import threading
from typing import Any

import numpy as np

from ...runtime.compiling import inlined, kernel, summing_kernel

EPSILON = 2.0**-53
DEEPEST = 22  # levels in one call, about 20 ms
_LANE_BITS = 8
LANES = 2**_LANE_BITS  # records advanced together; a level of the tree then fits in 21 kB
ROW = LANES + 8  # the padding keeps the fields from sharing cache sets
FIELDS = 10  # believed up (re, im) and down (re, im); then a, b and l, each up and down
COEFFICIENTS = 20  # believed re and im, true re and im, and chances less the true re: five 2×2 matrices


_SCRATCH = threading.local()


def scratch() -> Any:
    """This thread's blocks, one a level, on whole cache lines. They are kept, since fresh pages are slow."""
    if not hasattr(_SCRATCH, "blocks"):
        memory = np.zeros((DEEPEST - _LANE_BITS + 2) * FIELDS * ROW + 8)
        _SCRATCH.blocks = memory[-(memory.ctypes.data // 8) % 8 :]
    return _SCRATCH.blocks


@inlined
def _row(up: bool, c: Any, at: int, first: float, second: float) -> float:
    """One row of a matrix times a vector, from the side's own coefficients."""
    product: float = (c[at] if up else c[COEFFICIENTS + at]) * first
    return product + (c[at + 1] if up else c[COEFFICIENTS + at + 1]) * second  # type: ignore[no-any-return]


@inlined
def _corrected(re: float, im: float, a: float, b: float, plain: float) -> tuple[float, tuple[float, float, float]]:
    """Turn the true sum back by the phase of the believed one. Return 1/|believed|, and a record's three terms."""
    length = math.sqrt(re * re + im * im + 1e-290)
    outer = length + abs(re)
    shared = 1 / (length * outer)
    scale, small = shared * outer, im * im * shared  # 1 − cos comes from the sine, where it does not cancel
    sine, versine = im * scale, small if re >= 0 else 2 - small
    return scale, (plain + a * versine - b * sine, b - b * versine - a * sine, plain + abs(a) * versine)


@inlined
def _coefficients(k: Any) -> Any:
    """As a tuple they stay in registers, where an array would be read again after each store."""
    return (
        k[0], k[1], k[2], k[3], k[4], k[5], k[6], k[7], k[8], k[9], k[10], k[11], k[12], k[13], k[14], k[15], k[16],
        k[17], k[18], k[19], k[20], k[21], k[22], k[23], k[24], k[25], k[26], k[27], k[28], k[29], k[30], k[31], k[32],
        k[33], k[34], k[35], k[36], k[37], k[38], k[39],
    )  # fmt: skip


@inlined
def _load(source: Any, n: int, margin: float) -> Any:
    """A record's fields; whether its sign is +1; and 1 if that is a near tie."""
    ur, ui, dr, di = source[n], source[ROW + n], source[2 * ROW + n], source[3 * ROW + n]
    a0, a1, b0, b1 = source[4 * ROW + n], source[5 * ROW + n], source[6 * ROW + n], source[7 * ROW + n]
    upper, lower = ur * ur + ui * ui, dr * dr + di * di
    tie = 1.0 if abs(upper - lower) < margin * upper else 0.0
    return ur, ui, dr, di, a0, a1, b0, b1, source[8 * ROW + n], source[9 * ROW + n], upper >= lower, tie


@inlined
def _last(c: Any, at: int, record: Any) -> tuple[float, float, float]:
    ur, ui, dr, di, a0, a1, b0, b1, l0, l1, up, _ = record
    re, im = (
        _row(up, c, at, ur, dr) - _row(up, c, at + 4, ui, di),
        _row(up, c, at, ui, di) + _row(up, c, at + 4, ur, dr),
    )
    cross = _row(up, c, at + 12, b0, b1)
    a, b = _row(up, c, at + 8, a0, a1) - cross, _row(up, c, at + 8, b0, b1) + _row(up, c, at + 12, a0, a1)
    return _corrected(re, im, a, b, _row(up, c, at + 8, l0, l1) + _row(up, c, at + 16, a0 + l0, a1 + l1) + cross)[1]


@summing_kernel
def _finish(source: Any, terms: Any, summed: Any, margin: float) -> tuple[float, float, float, float]:
    """The last step needs only sums over z. A matrix's rows in `summed` are the two outcomes' column sums."""
    c = _coefficients(summed)
    for n in range(LANES):
        record = _load(source, n, margin)
        null, click = _last(c, 0, record), _last(c, 2, record)
        terms[n], terms[ROW + n] = null[0] + click[0], null[1] + click[1]
        terms[2 * ROW + n], terms[3 * ROW + n] = null[2] + click[2], record[11]
    # Summed apart: with the sums in it, the compiler unrolls the loop above until it runs out of registers.
    lost = turned = size = ties = 0.0
    for n in range(LANES):
        lost, turned = lost + terms[n], turned + terms[ROW + n]
        size, ties = size + terms[2 * ROW + n], ties + terms[3 * ROW + n]
    return lost, turned, size, ties


@summing_kernel
def _advance(
    source: Any, target: Any, count: int, coefficients: Any, margin: float
) -> tuple[float, float, float, float]:
    """One step with one outcome. Return the sums of the deficit's two parts, of their sizes, and of near ties."""
    c = _coefficients(coefficients)
    lost = turned = size = ties = 0.0
    for n in range(count):
        ur, ui, dr, di, a0, a1, b0, b1, l0, l1, up, tie = _load(source, n, margin)
        ties += tie

        nur, nui = _row(up, c, 0, ur, dr) - _row(up, c, 4, ui, di), _row(up, c, 0, ui, di) + _row(up, c, 4, ur, dr)
        ndr, ndi = _row(up, c, 2, ur, dr) - _row(up, c, 6, ui, di), _row(up, c, 2, ui, di) + _row(up, c, 6, ur, dr)
        cross0, cross1, p0, p1 = _row(up, c, 12, b0, b1), _row(up, c, 14, b0, b1), a0 + l0, a1 + l1
        na0, na1 = _row(up, c, 8, a0, a1) - cross0, _row(up, c, 10, a0, a1) - cross1
        nb0, nb1 = _row(up, c, 8, b0, b1) + _row(up, c, 12, a0, a1), _row(up, c, 10, b0, b1) + _row(up, c, 14, a0, a1)
        nl0 = _row(up, c, 8, l0, l1) + _row(up, c, 16, p0, p1) + cross0
        nl1 = _row(up, c, 10, l0, l1) + _row(up, c, 18, p0, p1) + cross1

        scale, terms = _corrected(nur + ndr, nui + ndi, na0 + na1, nb0 + nb1, nl0 + nl1)
        lost, turned, size = lost + terms[0], turned + terms[1], size + terms[2]
        target[n], target[ROW + n] = nur * scale, nui * scale
        target[2 * ROW + n], target[3 * ROW + n] = ndr * scale, ndi * scale
        target[4 * ROW + n], target[5 * ROW + n], target[6 * ROW + n] = na0, na1, nb0
        target[7 * ROW + n], target[8 * ROW + n], target[9 * ROW + n] = nb1, nl0, nl1
    return lost, turned, size, ties


@inlined
def _add(sums: Any, level: int, terms: tuple[float, float, float, float]) -> None:
    """Kahan's summation, so that the rounding does not grow with the number of blocks."""
    for column in range(4):
        term = terms[column] - sums[1, level, column]
        total = sums[0, level, column] + term
        sums[1, level, column] = (total - sums[0, level, column]) - term
        sums[0, level, column] = total


@inlined
def _arranged(elements: Any) -> tuple[Any, Any]:
    """The coefficients for each outcome, and their column sums, from elements ordered [map, side, outcome, 2×2]."""
    coefficients, summed = np.empty((2, 2 * COEFFICIENTS)), np.zeros(2 * COEFFICIENTS)
    for n in range(16):
        side, outcome, element = n >> 3, (n >> 2) & 1, n & 3
        believed, true, lost = elements[n], elements[16 + n], elements[32 + n]
        for matrix, value in enumerate((believed.real, believed.imag, true.real, true.imag, lost.real)):
            coefficients[outcome, side * COEFFICIENTS + 4 * matrix + element] = value
            summed[side * COEFFICIENTS + 4 * matrix + 2 * outcome + (element & 1)] += value
    return coefficients, summed


@inlined
def _accurate(sums: Any, rtol: float) -> bool:
    """No sign was in doubt, and the rounding, which is relative to the terms' sizes, is within the tolerance."""
    accurate, sizes = True, 0.0
    for level in range(len(sums)):
        sizes += sums[level, 2]
        accurate = accurate and sums[level, 3] == 0 and 16 * EPSILON * sizes <= rtol * sums[level, 0]
    return accurate


@kernel
def subtree(root: Any, depth: int, elements: Any, margin: float, rtol: float, blocks: Any) -> tuple[Any, bool]:
    """The sums of `_advance` at each of the `depth` levels below a record, and whether they are good to `rtol`."""
    coefficients, summed = _arranged(elements)
    width, sums = FIELDS * ROW, np.zeros((2, depth, 4))
    # Breadth first between two blocks until one is full, and then depth first, a block at a time.
    wide = min(depth, _LANE_BITS)
    for field in range(FIELDS):
        blocks[wide % 2 * width + field * ROW] = root[field]
    for level in range(wide):
        for outcome in range(2):
            source = blocks[(wide - level) % 2 * width :]
            target = blocks[(wide - level - 1) % 2 * width + (outcome << level) :]
            _add(sums, level, _advance(source, target, 1 << level, coefficients[outcome], margin))
    tried, level = np.zeros(depth + 1, np.int64), wide
    while wide <= level < depth:
        source, target = blocks[(level - wide) * width :], blocks[(level - wide + 1) * width :]
        if level == depth - 1:
            _add(sums, level, _finish(source, target, summed, margin))
            level -= 1
        elif tried[level] == 2:
            tried[level], level = 0, level - 1
        else:
            _add(sums, level, _advance(source, target, LANES, coefficients[tried[level]], margin))
            tried[level], level = tried[level] + 1, level + 1
    return sums[0], _accurate(sums[0], rtol)
