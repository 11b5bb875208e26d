"""The sum over all records (Eq. 50) for any sources.

Each record carries its chances, and its vector as two small parts: the chances less the real part, and the imaginary
part. The estimate's phase is divided out after each step, so the deficit of the coherence is a sum of small terms.
"""

import math

import numpy as np

from ....support.errors import InputError
from ....support.progress import Progress
from ...array_types import Reals
from ...model.problem import Problem
from ...model.resolution import cuts_for
from ...runtime.blas import one_thread
from ...steps.levels_moaaar import TIE, View, views
from ..results import Curve, MissedTolerance

_BLOCK = 2**14  # elements of the records that are moved together
_MOST_WORK = 2**36  # records times the work of one
_FINEST = 1e-9


def _most_steps(size: int) -> int:
    return int(math.log2(_MOST_WORK / (size * (size + 50))))


def _moved(view: View, weights: Reals, vectors: Reals) -> Reals:
    """[row, record, level] after one more step, with all the nulls before all the clicks."""
    chance, short, imaginary = vectors
    real, harmonics = chance - short, []
    for still, versine, sine in view.maps.harmonics.swapaxes(2, 3):
        rows = (
            chance @ still,
            short @ still + real @ versine + imaginary @ sine,
            real @ sine + imaginary @ (still - versine),
        )
        harmonics.append(rows)
    moved: Reals = np.einsum("ryh,hmrl->myrl", weights, np.array(harmonics))
    return moved.reshape(3, -1, chance.shape[1])


def _turned(vectors: Reals, angles: Reals) -> Reals:
    """Times e^{−i·angle}."""
    chance, short, imaginary = vectors
    real, sine, versine = chance - short, np.sin(angles)[:, None], 2 * np.sin(angles / 2)[:, None] ** 2
    return np.array([chance, short + real * versine - imaginary * sine, imaginary * (1 - versine) - real * sine])


def _curve(both: tuple[View, ...], steps: int, progress: Progress | None) -> Reals:
    size, weights = len(both[0].levels), [view.weights for view in both]
    if steps > _most_steps(size):
        raise InputError(
            f"steps = {steps}: with {size} levels of noise, all records can be summed for at most {_most_steps(size)}"
        )
    root = np.zeros((3, 1, size))
    root[0] = both[0].levels.stationary
    pending, deficits, done = [(0, [root] * len(both))], np.zeros(steps + 1, complex), 0.0
    while pending:
        step, vectors = pending.pop()
        count = vectors[0].shape[1]
        if step == steps:
            done += count / 2**steps
            if progress is not None:
                progress(done, "summing records")
        elif count > 1 and count * size > _BLOCK:
            pending += [(step, [each[:, half::2] for each in vectors]) for half in (0, 1)]
        else:
            chance, short, imaginary = vectors[-1]
            norms = np.hypot(chance - short, imaginary)
            guess = (norms * (1 + TIE) >= norms.max(axis=1, keepdims=True)).argmax(axis=1)
            vectors = [_moved(view, mix[guess], each) for view, mix, each in zip(both, weights, vectors, strict=True)]
            chance, short, imaginary = vectors[-1].sum(axis=2)
            vectors = [_turned(each, np.arctan2(imaginary, chance - short)) for each in vectors]
            deficits[step + 1] += vectors[0][1].sum() - 1j * vectors[0][2].sum()
            pending.append((step + 1, vectors))
    return np.asarray((2 * deficits.real - abs(deficits) ** 2) / (1 + abs(1 - deficits)), float)


@one_thread()
def curve(problem: Problem, steps: int, rtol: float = 1e-7, progress: Progress | None = None) -> Curve:
    """Nothing is left out, whatever `rtol` is; a warning says where the result cannot vouch for it."""
    both, warnings = views(problem, cuts_for(problem.true, problem.values["wait"])), list[str]()
    if problem.true.gaussians:
        size = len(both[0].levels)
        warnings.append(f"this curve is that of a chain of {size} levels, which only approximates the Gaussian noise")
    elif rtol < (finest := max(_FINEST, steps * both[0].levels.rounding(problem.true_step))):
        warnings.append(MissedTolerance(f"with several levels the curve is good to about {finest:.1g}, not {rtol:g}"))
    lost = np.maximum(_curve(both, steps, progress), 0)
    return Curve([n * problem.true_step for n in range(steps + 1)], lost.tolist(), warnings)
