"""The parts of a document, whatever it is typeset in."""

from dataclasses import dataclass

from ..derivations.statements.result import Form


@dataclass(frozen=True)
class Link:
    """The id of a claim, which leads to it."""

    id: str


@dataclass(frozen=True)
class Strong:
    """Words that stand out."""

    words: str


Span = str | Link | Strong
Line = tuple[Span, ...]


@dataclass(frozen=True)
class Heading:
    """Level 1 is a part of the document."""

    words: str
    level: int = 1


@dataclass(frozen=True)
class Column:
    """`share` is its part of a printed page's width."""

    heading: str
    share: float
    numeric: bool = False


@dataclass(frozen=True)
class Table:
    """Each row has a line for each column."""

    columns: tuple[Column, ...]
    rows: tuple[tuple[Line, ...], ...]


Block = Heading | Table | Form | Line | list[Line]  # a form is displayed, a line is a paragraph, and a list has bullets
