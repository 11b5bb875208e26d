"""What an engine returns."""

from dataclasses import dataclass, field
from typing import Any

from flint import acb

from .. import emitted
from ..arithmetic import balls
from ..setup import Setup
from .maps import precision


@dataclass(frozen=True)
class Estimate:
    """A rate and its absolute error, in the setup's own units."""

    rate: float
    error: float
    warnings: tuple[str, ...] = ()
    details: dict[str, Any] = field(default_factory=dict)


def uncontrolled_rate(setup: Setup) -> float:
    """The exact long-time rate of the data qubit, at its true sensitivity, without a spectator."""
    with balls(2 * precision(setup)) as ar:
        at = setup.exact()
        return float(acb(emitted.uncontrolled_rate(ar, at.kappa + at.kappa_error, at.gamma_up, at.gamma_down)).real)
