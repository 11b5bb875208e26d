"""A display, and its equations with their sides, labels, lines and marks."""

import re
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from .macros import Macros
from .sources import MARK, Mark, Place, Source

DISPLAYS = "equation align gather multline eqnarray flalign alignat xalignat displaymath dmath IEEEeqnarray".split()
INLINE = "inline"
EQUALS = {"=", ":=", "=:", "≡", "≈", *(rf"\{n}" for n in "equiv coloneqq triangleq approx simeq sim propto".split())}
RELATIONS = EQUALS | {"<", ">", "<=", ">=", "!=", "≤", "≥", "≠", r"\not="}
RELATIONS |= {rf"\{name}" for name in "le leq ge geq ne neq ll gg lt gt leqslant geqslant in".split()}
_ARROWS = {"⇒", "⇔", "→", *(rf"\{name}" for name in "implies iff therefore to mapsto longmapsto leadsto".split())}
_ARROWS |= {rf"\{name}arrow" for name in "right Right longright Longright Leftright Longleftright leftright".split()}
_ARROWS |= {rf"\{name}" for name in "cong lesssim gtrsim subset subseteq eqqcolon doteq".split()}
_LEAD = re.compile(r"\(?\w{1,3}[.)]\W*|\\text\w*\{(?:[^{}]|\{[^{}]*\})*\}\W*")
ROW_END = "\\\\"
GAPS = {"&", r"\quad", r"\qquad"}


@dataclass(frozen=True)
class Display:
    """It opens at the offset `opened`; its body runs from `start` to `stop`. `marks` stand before it."""

    source: Source
    opened: int
    start: int
    stop: int
    kind: str
    marks: tuple[Mark, ...]
    macros: Macros

    @property
    def inner_marks(self) -> list[Mark]:
        """The marks within the body."""
        body = self.source.text[self.start : self.stop]
        return [self.source.marks[self.start + match.start()] for match in re.finditer(MARK, body)]


@dataclass(frozen=True)
class Piece:
    """`role` is empty within braces or brackets, and otherwise the text without its spaces."""

    text: str
    role: str = ""
    is_blank: bool = False
    line: int = 0
    remark: str = ""


class Side(NamedTuple):
    """A side of a chain, with the relation before it and the line of that. `remark` is the words after it."""

    relation: str
    text: str
    line: int
    remark: str = ""


@dataclass
class Equation:
    """An equation or a chain. `condition` is what is written beside it, such as x > 0.

    It is `multiplied` if two of its rows are joined with no sign between them, and `interrupted` if prose parts two.
    """

    place: Place
    pieces: list[Piece] = field(default_factory=list)
    label: str | None = None
    marks: list[Mark] = field(default_factory=list)
    condition: str = ""
    ambiguity: str = ""
    multiplied: bool = False
    interrupted: bool = False

    @property
    def text(self) -> str:
        """The whole of it."""
        return text_of(self.pieces)

    @property
    def remarks(self) -> str:
        """The words at the ends of its rows, such as "by parts"."""
        return _remarks(self.pieces)

    @property
    def definition(self) -> tuple[str, str] | None:
        """In `u := a = b`, what is defined, and the rest if that is an equation."""
        relations = relations_in(self.pieces)
        if not relations or self.pieces[relations[0]].role not in (":=", r"\coloneqq", r"\triangleq"):
            return None
        rest = text_of(self.pieces[relations[0] + 1 :]) if len(relations) > 1 else ""
        return text_of(self.pieces[: relations[0]]), rest

    @property
    def last_side(self) -> str:
        """What follows the last relation."""
        return text_of(self.pieces[max(relations_in(self.pieces), default=-1) + 1 :])

    @property
    def sides(self) -> list[Side]:
        """Cut at each relation, and at each arrow such as ⇒."""
        cuts = [n for n, piece in enumerate(self.pieces) if piece.role in RELATIONS or piece.role in _ARROWS]
        signs = [Piece("", line=self.place.line), *(self.pieces[n] for n in cuts)]
        stretches = (self.pieces[start + 1 : stop] for start, stop in pairwise([-1, *cuts, len(self.pieces)]))
        return [_side(sign, pieces) for sign, pieces in zip(signs, stretches, strict=True)]


def _remarks(pieces: list[Piece]) -> str:
    return " ".join(piece.remark for piece in pieces if piece.remark)


def _side(sign: Piece, pieces: list[Piece]) -> Side:
    """Without a lead such as "(b)" or "so", where a gap sets that off."""
    for gap in (n for n, piece in enumerate(pieces) if piece.role in GAPS - {"&"} and not sign.role):
        if text_of(pieces[gap:]) and _LEAD.fullmatch("".join(piece.text for piece in pieces[:gap]).strip()):
            return _side(sign, pieces[gap + 1 :])
    return Side(sign.role, text_of(pieces), sign.line, _remarks(pieces))


def text_of(pieces: list[Piece]) -> str:
    """Without layout, or punctuation at the end."""
    pieces = list(pieces)
    while pieces and (pieces[-1].is_blank or pieces[-1].role in (",", ";", ".", r"\text{and}")):
        pieces.pop()
    texts, at_row_start = list[str](), True
    for piece in pieces:  # a row's indent means nothing, though a wide gap within it may
        at_row_start = piece.role == ROW_END or (at_row_start and piece.is_blank)
        texts.append(" " if at_row_start else piece.text)
    return "".join(texts).strip()


def relations_in(pieces: list[Piece]) -> list[int]:
    """Their places."""
    return [n for n, piece in enumerate(pieces) if piece.role in RELATIONS]


def solid_roles(pieces: list[Piece]) -> list[str]:
    """Those of the pieces that are not blank."""
    return [piece.role for piece in pieces if not piece.is_blank]
