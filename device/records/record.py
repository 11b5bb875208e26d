"""A measured record."""

from dataclasses import dataclass, field
from pathlib import Path

from ...numeric.array_types import Indices, Reals


@dataclass(frozen=True, eq=False)
class Record:
    """Finite `values`, in one or more runs. Within a run, `times` rise strictly; a missing sample leaves a gap in them.

    `starts` has the first index of each run, 0 first. The times are in seconds if `si`, and otherwise in the record's
    own unit. `unit` is that of the values, where the file names one. `notes` say how the file was understood, such as
    which column was taken, and `warnings` what was left out.
    """

    values: Reals
    times: Reals
    starts: Indices
    si: bool
    unit: str = ""
    source: Path | None = None
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
