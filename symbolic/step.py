"""One line of a derivation."""

from dataclasses import dataclass

from sympy import Basic

from .notation import latex


@dataclass(frozen=True)
class Step:
    """What is done, the LaTeX name of the result, and the result."""

    says: str
    label: str
    value: Basic

    @property
    def latex(self) -> str:
        """The step as an equation."""
        return f"{self.label} = {latex(self.value)}"

    def _repr_markdown_(self) -> str:
        return f"{self.says}\n\n$${self.latex}$$"
