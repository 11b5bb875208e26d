"""A claim: who asserts what, where, how strongly, and how to test it."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pkgutil import resolve_name
from typing import ClassVar, Literal

from sympy import Basic, Symbol

from ..proving.identity import decide_identity
from ..proving.names import written_out
from ..proving.verdict import Finding, Verdict

Origin = Literal["paper", "extension"]
Strength = Literal["exact", "approximation", "fit", "remark"]


@dataclass(frozen=True, kw_only=True)
class Statement(ABC):
    """`label` is the LaTeX name of the thing that `printed` gives a formula for."""

    label: str
    printed: Basic
    holds: ClassVar[Verdict]  # the verdict when the statement is true

    @abstractmethod
    def test(self, digits: int) -> Finding:
        """Compute the verdict."""

    @abstractmethod
    def model(self) -> Basic | str:
        """The derived formula that it is set against, or that computation in words."""


@dataclass(frozen=True, kw_only=True)
class Identity(Statement):
    """Two formulas are equal. `where` gives the meaning of any further symbols, on both sides."""

    derived: Callable[[], Basic]
    where: Callable[[], Mapping[Basic, Basic | int]] = field(default=dict)
    shown: Callable[[], Basic] | None = None
    holds = Verdict.PROVED

    def sides(self) -> tuple[Basic, Basic]:
        """The printed and the derived formula, in the model's own symbols."""
        meanings = self.where()
        return written_out(self.printed).subs(meanings), written_out(self.derived()).subs(meanings)

    def test(self, digits: int) -> Finding:
        return decide_identity(*self.sides(), "the formula")

    def model(self) -> Basic:
        return (self.shown or self.derived)()


@dataclass(frozen=True, kw_only=True)
class Definition(Statement):
    """Nothing to test. `code` is the dotted name, inside spectaq, of what implements it."""

    code: str
    holds = Verdict.DEFINITION

    def test(self, digits: int) -> Finding:
        resolve_name(f"spectaq.{self.code}")
        return Finding(Verdict.DEFINITION, f"Implemented by spectaq.{self.code}.")

    def model(self) -> str:
        return "a definition"


@dataclass(frozen=True, kw_only=True)
class Wording(Statement):
    """Words that no computation can test, such as a cross-reference. `conflict` is what in the paper rules them out."""

    conflict: str
    holds = Verdict.DEFINITION

    def test(self, digits: int) -> Finding:
        if self.conflict:
            return Finding(Verdict.DIFFERS, f"Found by reading, with nothing to compute. {self.conflict}")
        return Finding(Verdict.DEFINITION, "It is a matter of wording.")

    def model(self) -> str:
        return "the paper's own text"


def wording(gist: str, *, conflict: str = "") -> Wording:
    """The gist of a passage, in our words."""
    return Wording(label="", printed=Symbol(gist), conflict=conflict)


@dataclass(frozen=True, kw_only=True)
class Correction:
    """What replaces a statement that is not true as printed.

    In a slip no result of the paper moves: it is a misprint, or a side remark that nothing uses. A slip that is
    `ambiguous` is only notation: the statement is true as meant, and fails on another reading.
    """

    replacement: Statement
    consequence: str
    slip: bool = False
    ambiguous: bool = False


@dataclass(frozen=True, kw_only=True)
class Claim:
    """One assertion, by the paper or by us. `rules.py` says which combinations are fair."""

    id: str
    sources: tuple[str, ...]  # for an extension, the places in the paper that it builds on
    title: str
    statement: Statement
    correction: Correction | None = None
    reading: str = ""  # how it is understood, where the print leaves a choice; never a repair
    origin: Origin = "paper"
    stated_as: Strength = "exact"
    root: str = ""  # the id of the claim under which an error that this one shares is counted
    repeats: str = ""  # the id of the claim under which this further check or rereading of a statement is counted
    assumes: tuple[str, ...] = ()  # what is taken for granted, and so lies outside the verdict
    note: str = ""  # what a reader should take from a statement that holds

    @property
    def recorded(self) -> Verdict:
        """The verdict that a run is expected to compute."""
        return Verdict.DIFFERS if self.correction else self.statement.holds
