"""A derived result: its name, its notation, its formula and how it was reached."""

from collections.abc import Callable
from dataclasses import dataclass

from sympy import Basic, Expr, Symbol

from .notation import latex
from .step import Step
from .symbols import ARGUMENTS


@dataclass(frozen=True)
class Formula:
    """Something to emit as a function. Nothing is derived until `derive` is called.

    `evaluated` is an equal form for numbers, where `derive`'s would be 0/0. The formula is undefined where one of
    `nonzero` vanishes.
    """

    name: str
    summary: str
    arguments: tuple[Symbol, ...]
    derive: Callable[[], Basic]
    evaluated: Callable[[], Basic] | None = None
    nonzero: tuple[Expr, ...] = ()
    complex: bool = False

    @property
    def argument_names(self) -> tuple[str, ...]:
        """The arguments as they are typed."""
        return tuple(ARGUMENTS[symbol].name for symbol in self.arguments)


@dataclass(frozen=True, kw_only=True)
class Quantity(Formula):
    """A result that users can show, evaluate and check. Nothing is derived until it is asked for.

    Attributes:
        name: Its key in `QUANTITIES`.
        summary: What it is, in a sentence.
        arguments: Its SymPy symbols.
        derive: Call it for the formula, as a SymPy expression.
        label: Its symbol, in LaTeX.
        source: Its place in the paper.
        steps: Call it for the derivation, as a list of `Step`.
        short: If not None, it gives an equal form for display.
        closed: False for a root, a series or a function in pieces. `derive` then gives what defines it.

    Example:
        >>> from sympy import pi
        >>> mean = QUANTITIES["before_time_mean"]
        >>> mean.derive().subs(mean.arguments[0], pi / 2)
        pi/(2*K)
    """

    label: str
    source: str
    steps: Callable[[], list[Step]]
    short: Callable[[], Basic] | None = None
    closed: bool = True

    def shown(self) -> Basic:
        """The formula as it is displayed."""
        return (self.short or self.derive)()

    def latex(self) -> str:
        """The quantity as an equation; for a root, the equation that it solves."""
        value = self.shown()
        return self.label + (r":\ " if value.is_Relational else " = ") + latex(value)

    def _repr_markdown_(self) -> str:
        return f"{self.summary}\n\n$${self.latex()}$$"
