"""The verdicts, and what comes with one."""

from dataclasses import dataclass
from enum import StrEnum


class Verdict(StrEnum):
    """What was found: `differs`, `undecided`, `approximate`, `confirmed`, `proved` or `definition`.

    That is the order in which a reader wants them. Each is also its own name as a string.

    Example:
        >>> Verdict.PROVED == "proved"
        True
    """

    DIFFERS = "differs"
    UNDECIDED = "undecided"
    APPROXIMATE = "approximate"
    CONFIRMED = "confirmed"
    PROVED = "proved"
    DEFINITION = "definition"

    @property
    def holds(self) -> bool:
        """Whether it is `proved` or `confirmed`."""
        return self in (Verdict.PROVED, Verdict.CONFIRMED)


@dataclass(frozen=True)
class Finding:
    """The result of `prove` or `check`.

    Attributes:
        verdict: A `Verdict`.
        evidence: The reason for it, such as a counter-example.
        read_as: The formula with every product and bracket written out.

    Example:
        >>> prove("sin 2x = 2 sin x cos x").read_as
        'sin(2*x) = 2*sin(x)*cos(x)'
    """

    verdict: Verdict
    evidence: str
    read_as: str = ""
