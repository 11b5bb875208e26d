"""What every design returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Protocol

from ..controllers import Table
from ..engines.results import Estimate
from ..model.setup import Setup

Errors = Mapping[str, float]  # the unknown ones, by name


@dataclass(frozen=True)
class WorstCase:
    """A table's rate at each corner, and at the points tried inside."""

    corners: list[tuple[Errors, Estimate]]
    inside: list[tuple[Errors, Estimate]]

    @property
    def worst(self) -> tuple[Errors, Estimate]:
        """The errors that give the largest rate, and that rate. A tie goes to a corner."""
        corner, inner = (max(each, key=lambda point: point[1].rate) for each in (self.corners, self.inside))
        return inner if inner[1].rate - corner[1].rate > inner[1].error + corner[1].error else corner

    @property
    def rate(self) -> float:
        """The largest rate."""
        return self.worst[1].rate


class Policy(Protocol):
    """A rule for every belief, before it is cut down to a table."""

    def policy(self, odds: Any, gap: Any) -> tuple[Any, Any]:
        """The wait and the angle."""


@dataclass(frozen=True)
class Design:
    """A `table`, with its exact `rate` on the device as given, signs included, and that rate's absolute `error`.

    No rate here includes `data_dephasing`. `reference` is the rate of MOAAAR with no bound on its states, at the
    setting `fixed`; with unknown errors it is that of the worst corner, and the table has a `worst_case`.

    From `designed`, `programme.policy(odds, gap)` is the policy over the belief. `details` then has `programme_rate`,
    the programme's own estimate (None if it failed); its `grid` points, `rounds` and whether it `settled`; the
    `fixed_rate` of the seed; and the table's `states` and `source`.
    """

    table: Table
    rate: float
    error: float
    warnings: list[str]
    details: dict[str, Any] = field(default_factory=dict)
    programme: Policy | None = field(default=None, repr=False)
    fixed: Setup | None = None
    reference: Estimate | None = None
    worst_case: WorstCase | None = None

    @property
    def worst(self) -> Estimate:
        """The largest rate found for any signs of the unknown errors."""
        return self.worst_case.worst[1] if self.worst_case else Estimate(self.rate, self.error)
