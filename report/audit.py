"""What the report says, whatever it is typeset in."""

import platform
from dataclasses import dataclass
from importlib.metadata import version

from ..derivations import Result, Verification
from .citation import NOTATION, PAPER

TITLE = "Spectator qubits under random telegraph noise: an audit"
INTRODUCTION = (
    f"This report checks the statements of {PAPER}, against formulas derived afresh from the noise's master equation "
    "and Born's rule, and against numerical rates. Each statement is tested within the paper's assumptions, and as "
    "strongly as the paper puts it. The findings come first, and then every claim in full. Printed formulas are "
    "rearranged for display. Where the paper speaks in words, we show their gist, or the formula that we take them to "
    "mean.",
    NOTATION,
)
_LIBRARIES = ("spectaq", "sympy", "mpmath", "python-flint", "numpy", "scipy", "numba", "matplotlib")


@dataclass(frozen=True)
class Audit:
    """A verification, and how it was produced."""

    verification: Verification
    command: str

    @property
    def listings(self) -> dict[str, tuple[Result, ...]]:
        """Every result, under the heading of its origin."""
        listings = {
            "The paper's claims in full": self.verification.of("paper").claims,
            "Our extensions in full": self.verification.of("extension").claims,
        }
        return {heading: results for heading, results in listings.items() if results}

    @property
    def versions(self) -> str:
        """Of Python and of the libraries that the numbers rest on."""
        return ", ".join([f"Python {platform.python_version()}", *(f"{name} {version(name)}" for name in _LIBRARIES)])
