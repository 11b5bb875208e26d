"""Documents made from the claims and the derived formulas."""

from pathlib import Path
from typing import TYPE_CHECKING

from ..support.progress import Progress

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = ["policy_figure", "report", "tables"]


def tables(out: str | Path, digits: int = 30, progress: Progress | None = None) -> list[Path]:
    """Verify afresh, and write one .tex file a table into `out`, with tables.tex, which inputs them all."""
    from .latex_tables import verify_and_write  # SymPy loads here, so that `plots` can be used without it

    return verify_and_write(out, digits, progress)


def report(out: str | Path, progress: Progress | None = None) -> list[Path]:
    """Verify afresh, and write index.html, report.tex and the figures with their data into `out`."""
    from .writing import verify_and_write

    return verify_and_write(out, progress)


def policy_figure() -> "Figure":
    """Draw the best wait and angle against the belief, beside the rates that bracket the optimum.

    Returns:
        A matplotlib figure.

    Example:
        >>> from spectaq.report import policy_figure
        >>> policy_figure().savefig("policy.pdf")  # doctest: +SKIP
    """
    from .policy import policy

    return policy().figure
