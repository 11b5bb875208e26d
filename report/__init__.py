"""Documents made from the claims and the derived formulas."""

from pathlib import Path
from typing import TYPE_CHECKING

from ..support.progress import Progress

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = ["policy_figure", "report", "tables"]


def tables(out: str | Path, digits: int = 30, progress: Progress | None = None) -> list[Path]:
    """Verify every claim afresh, and write the formulas, verdicts and terms as LaTeX tables.

    Args:
        out: The folder for one .tex file a table, and for tables.tex, which inputs them all.
        digits: The digits of the numerical comparisons.
        progress: Called now and then with the fraction done and a few words on the stage.

    Returns:
        The paths written.

    Example:
        >>> paths = tables("out/tables")  # doctest: +SKIP
    """
    from .latex_tables import verify_and_write  # SymPy loads here, so that `plots` can be used without it

    return verify_and_write(out, digits, progress)


def report(out: str | Path, progress: Progress | None = None) -> list[Path]:
    """Verify every claim afresh, and write the whole audit. It takes some minutes.

    Args:
        out: The folder for index.html, report.tex, and the figures with their data.
        progress: Called now and then with the fraction done and a few words on the stage.

    Returns:
        The paths written.

    Example:
        >>> paths = report("out/report")  # doctest: +SKIP
    """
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
