"""QuTiP's Lindblad solver as an outside witness: the noise is a third qubit that jumps."""

import numpy as np
import pytest
import qutip

from spectaq.numeric import evaluate_array

SOLVER = {"atol": 1e-13, "rtol": 1e-12, "nsteps": 100_000}


def equatorial(phase):
    return (qutip.basis(2, 0) + np.exp(1j * phase) * qutip.basis(2, 1)).unit()


def witnessed_map(effect, tau, kappa, K, gamma_up, gamma_down, dephasing=0.0):
    one, z = qutip.qeye(2), qutip.sigmaz()
    hamiltonian = kappa / 2 * qutip.tensor(z, z, one) + K / 2 * qutip.tensor(z, one, z)
    jumps = [
        np.sqrt(gamma_up) * qutip.tensor(qutip.sigmap(), one, one),
        np.sqrt(gamma_down) * qutip.tensor(qutip.sigmam(), one, one),
        np.sqrt(dephasing / 2) * qutip.tensor(one, one, z),
    ]
    result = np.zeros((2, 2), complex)
    for before in range(2):
        start = qutip.tensor(qutip.basis(2, before), equatorial(0), equatorial(0)).proj()
        end = qutip.mesolve(hamiltonian, start, [0, tau], jumps, options=SOLVER).states[-1]
        for after in range(2):
            result[after, before] = (qutip.tensor(qutip.basis(2, after).proj(), 2 * qutip.sigmap(), effect) * end).tr()
    return result


@pytest.mark.parametrize("at", [(0.3, 2.5, 3, 0.5), (1, 1, 1, 1), (2, -0.7, 0.2, 1.1)])
def test_H_matches_the_lindblad_solver(at):
    tau, k, up, down = at
    ours = evaluate_array("H", tau=tau, k=k, gamma_up=up, gamma_down=down)
    np.testing.assert_allclose(ours, witnessed_map(qutip.qeye(2), tau, k, 1, up, down), atol=1e-9, rtol=0)


@pytest.mark.parametrize("y", [0, 1])
@pytest.mark.parametrize(("error", "dephasing"), [(0, 0), (0.07, 0), (0.07, 1.3)])
def test_F_matches_the_lindblad_solver(y, error, dephasing):
    effect = (1 - error) * equatorial(1.3 + np.pi * y).proj() + error * equatorial(1.3 + np.pi * (1 - y)).proj()
    effective = evaluate_array("effective_readout_error", dephasing=dephasing, tau=0.21, readout_error=error)
    ours = evaluate_array(
        "F", theta=1.3, tau=0.21, y=y, kappa=0.2, K=7, gamma_up=3, gamma_down=0.5, readout_error=effective
    )
    np.testing.assert_allclose(ours, witnessed_map(effect, 0.21, 0.2, 7, 3, 0.5, dephasing), atol=1e-9, rtol=0)
