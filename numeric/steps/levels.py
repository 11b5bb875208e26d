"""The maps of one step for any chain of levels. Matrices are indexed [level after, level before].

With φ the data qubit's phase, a map is the mean of e^{iφ} over the paths of a transition, times their chance. It is
kept as three *moments*, the means of 1, 1 − cos φ and sin φ, so that a loss far below rounding keeps its digits.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.linalg import expm

from ..array_types import Complexes, Reals
from ..model.levels import Levels
from ..model.readout import Readout


def _differences(levels: Levels, time: float, shifts: Reals) -> Complexes:
    """Opitz's formula: the blocks are the divided differences of H at +1, 0 and −1 times the data qubit's shifts."""
    nodes = np.array([[1.0, 1, 0], [0, 0, 1], [0, 0, -1]])
    still = np.kron(np.eye(3), levels.generator + 1j * np.diag(shifts))
    return np.asarray(expm(time * (still + 1j * np.kron(nodes, np.diag(levels.data)))), complex)


def _moments(differences: Complexes) -> Complexes:
    blocks = differences.reshape(3, len(differences) // 3, 3, -1)
    return np.array([blocks[1, :, 1], -blocks[0, :, 2], (blocks[0, :, 1] + blocks[1, :, 2]) / 2j])


@dataclass(frozen=True, eq=False)
class StepMaps:
    """One wait, measurement and reset, for every angle.

    `harmonics[h, m]` is the moment m, weighted by 1, cos ψ or sin ψ for h = 0, 1, 2, where ψ is the spectator's phase.
    A null is reported with the chance `null` + `contrast`·cos(angle − ψ).
    """

    harmonics: Reals
    null: float
    contrast: float

    def weights(self, angle: float) -> Reals:
        """[outcome, harmonic]: how each outcome's map is made of the harmonics. The outcome 0 is the null."""
        cosine, sine = self.contrast * math.cos(angle), self.contrast * math.sin(angle)
        return np.array([[self.null, cosine, sine], [1 - self.null, -cosine, -sine]])


def step_maps(levels: Levels, wait: float, reset_time: float, readout: Readout) -> StepMaps:
    """The maps of a step with these times."""
    levels.rounding(wait + reset_time)
    unseen = np.zeros(len(levels))
    still = _moments(_differences(levels, wait + reset_time, unseen))
    probed = _differences(levels, wait, levels.spectator)
    turning = _moments(_differences(levels, reset_time, unseen) @ probed if reset_time else probed)
    return StepMaps(
        np.array([still.real, turning.real, turning.imag]), 0.5 - readout.skew, float(readout.contrast(wait)) / 2
    )
