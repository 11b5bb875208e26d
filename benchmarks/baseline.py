"""The paper's method in vectorised NumPy: the yardstick for the engines."""

import numpy as np
from numpy.typing import NDArray

from spectaq.numeric import evaluate_array


def step_maps(angle_error: float = 0.0) -> NDArray[np.complex128]:
    """F at the paper's parameters, indexed [side, outcome]."""
    theta = float(evaluate_array("theta_star"))
    angles = np.array([[1], [-1]]) * (theta + angle_error)
    return evaluate_array("F", theta=angles, tau=theta / 100, y=[0, 1], kappa=0.2, K=100, gamma_up=1, gamma_down=1)


def sum_over_paths(believed_maps: NDArray[np.complex128], true_maps: NDArray[np.complex128], steps: int) -> list[float]:
    """1 − C after each step, with all believed and true vectors advanced one level at a time."""
    believed = true = np.full((1, 2), 0.5, complex)
    lost = []
    for _ in range(steps):
        side = (abs(believed[:, 1]) > abs(believed[:, 0])).astype(int)
        believed = np.einsum("nyij,nj->nyi", believed_maps[side], believed).reshape(-1, 2)
        true = np.einsum("nyij,nj->nyi", true_maps[side], true).reshape(-1, 2)
        estimate = believed[:, 0] + believed[:, 1]
        lost.append(1 - abs(np.vdot(estimate / abs(estimate), true[:, 0] + true[:, 1])))
    return lost
