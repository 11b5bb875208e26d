"""Section 1 and the opening of Section 3: what is said in words of the imperfections."""

from itertools import product
from typing import Any

from sympy import ImmutableMatrix

from ...numeric.formulas.arithmetic import Number
from ...numeric.routes import maps
from ...numeric.routes.tools import Context, Matrix
from ...numeric.routes.two_qubits import TwoQubits
from ..statements.claim import Claim, Correction, wording
from ..statements.measured import Measured
from ..statements.samples import by_route
from .common import QUBITS
from .qubits import CHANCE, RECORDS, mapped, probed


def _trace(state: Matrix) -> Number:
    """The state is listed by the noise, the data qubit's row and column, and the spectator's."""
    indices = product(range(2), repeat=5)
    return sum(value for value, (_, a, b, c, d) in zip(state, indices, strict=True) if a == b and c == d)


def _record_chances(ctx: Context, data: Number, spectator: Number, *rates: Number) -> tuple[dict[Any, Any], Any]:
    """The chance of each record of two probes: with no data qubit at all, and with one of sensitivity κ."""
    chances = mapped(ctx, maps.stationary_state(ctx, *rates), 0, spectator, *rates)
    system = TwoQubits(ctx, data, spectator, *rates)
    return {CHANCE: lambda n: chances[int(n) % len(RECORDS)]}, list(map(_trace, probed(system, system.start)))


CLAIMS = (
    Claim(
        id="whose-dead-time",
        sources=("Sec. 1",),
        title="Whose detector has the dead time",
        statement=wording(
            "The dead time is that of the apparatus which measures the data qubit",
            conflict="The data qubit is never measured, and Sec. 3 defines the dead time for the spectator's detector.",
        ),
        correction=Correction(
            replacement=wording("The dead time is that of the apparatus which measures the spectator"),
            consequence="The summary of results has DQ for SQ once. The analysis is of the spectator's detector.",
            slip=True,
        ),
    ),
    Claim(
        id="records-independent-of-kappa",
        sources=("Sec. 3",),
        title="An error in κ leaves the statistics of the records unchanged",
        statement=Measured(
            label=r"\wp(Y|\kappa+\delta\kappa)",
            printed=ImmutableMatrix([CHANCE(n) for n in range(len(RECORDS))]),
            samples=by_route(_record_chances, *QUBITS),
            against="the traces of both qubits' density matrices",
        ),
        reading="℘(Y) is the chance of each record of two probes, computed with no reference to κ.",
    ),
)
