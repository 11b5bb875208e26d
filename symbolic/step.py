"""One line of a derivation."""

from dataclasses import dataclass

from sympy import Basic

from .notation import latex


@dataclass(frozen=True)
class Step:
    """One line of a derivation, from `Quantity.steps`.

    Attributes:
        says: What is done.
        label: The name of the result, in LaTeX.
        value: The result, in SymPy.

    Example:
        >>> step = QUANTITIES["before_time_mean"].steps()[1]
        >>> step.says, step.value
        ('Each later measurement clicks with this chance.', sin(Theta)**2)
    """

    says: str
    label: str
    value: Basic

    @property
    def latex(self) -> str:
        """The step as an equation."""
        return f"{self.label} = {latex(self.value)}"

    def _repr_markdown_(self) -> str:
        return f"{self.says}\n\n$${self.latex}$$"
