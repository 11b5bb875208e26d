"""Cut a display into its equations, and give each its label, its line and its marks."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import NamedTuple

from .macros import Macros
from .sources import MARK, Mark, Place, Source, group_end, visible
from .tokens import SPACE, is_wide

DISPLAYS = "equation align gather multline eqnarray flalign alignat xalignat displaymath dmath IEEEeqnarray".split()
INLINE = "inline"

_TOKEN = re.compile(
    r"\\(?:begin|end)\s*\{[^{}]*\}|\\\\\*?(?:\[[-\d.\s]+[a-z]{2}\s*\])?"
    r"|\\not\s*=|\\[A-Za-z]+\s*|\\.|:=|=:|<=|>=|!=|\s+|.",
    re.DOTALL,
)
_LAYOUT = re.compile(r"\\(?:begin|end)\s*\{(?:split|aligned|alignedat|gathered|multlined)\}")
_LAYOUT_OPTIONS = re.compile(r"(?:\[[tbc]\])?(?:(?<=at\})\{\d+\}|(?<=\])\{\d+\})?")
_ONLY_ROW_END = re.compile(r"\s*(?:\\no(?:number|tag)\s*)?\\\\")
_TIES = re.compile(r"(?<!\\)(?:(?:~|\\[ ;])\s*){3,}")
_NEXT_SIDE = re.compile(r"\s*&\s*=")
_WRAPPERS = {r"\boxed", r"\lefteqn", r"\shoveleft", r"\shoveright"}
_INTERTEXTS = {r"\intertext", r"\shortintertext", r"\noalign"}
_NOTES = {r"\label", r"\tag", *_INTERTEXTS}
_TEXTS = {r"\text", r"\textrm", r"\mbox", r"\hbox", r"\textit", r"\mathrm"}
_EQUALS = {"=", ":=", "=:", "≡", "≈", *(rf"\{n}" for n in "equiv coloneqq triangleq approx simeq sim propto".split())}
_RELATIONS = _EQUALS | {"<", ">", "<=", ">=", "!=", "≤", "≥", "≠", r"\not="}
_RELATIONS |= {rf"\{name}" for name in "le leq ge geq ne neq ll gg lt gt leqslant geqslant in".split()}
_OPERATORS = {"+", "-", "−", "/", "*", "×", r"\times", r"\cdot", r"\pm", r"\mp", r"\otimes"}
_ARROWS = {"⇒", "⇔", "→", *(rf"\{name}" for name in "implies iff therefore to mapsto longmapsto leadsto".split())}
_ARROWS |= {rf"\{name}arrow" for name in "right Right longright Longright Leftright Longleftright leftright".split()}
_ARROWS |= {rf"\{name}" for name in "cong lesssim gtrsim subset subseteq eqqcolon doteq".split()}
_LEAD = re.compile(r"\(?\w{1,3}[.)]\W*|\\(?:text\w*|mbox)\{[^{}]*\}\W*")
AFTER_CONDITION = "it goes on after a condition; put the condition last, or in the mark"
_ROW_END = "\\\\"
_GAPS = {"&", r"\quad", r"\qquad"}
_BLANKS = _GAPS | {"", "\\", "~", r"\,", r"\;", r"\:", r"\!", r"\displaystyle", r"\MoveEqLeft"}
_BRACKETS = {"(": 1, "[": 1, r"\{": 1, ")": -1, "]": -1, r"\}": -1}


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
class _Piece:
    """`role` is empty within braces or brackets, and otherwise the text without its spaces."""

    text: str
    role: str = ""
    is_blank: bool = False
    line: int = 0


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
    pieces: list[_Piece] = field(default_factory=list)
    label: str | None = None
    marks: list[Mark] = field(default_factory=list)
    condition: str = ""
    ambiguity: str = ""
    multiplied: bool = False
    interrupted: bool = False

    @property
    def text(self) -> str:
        """The whole of it."""
        return _joined(self.pieces)

    @property
    def definition(self) -> tuple[str, str] | None:
        """In `u := a = b`, what is defined, and the rest if that is an equation."""
        relations = _relations(self.pieces)
        if not relations or self.pieces[relations[0]].role not in (":=", r"\coloneqq", r"\triangleq"):
            return None
        rest = _joined(self.pieces[relations[0] + 1 :]) if len(relations) > 1 else ""
        return _joined(self.pieces[: relations[0]]), rest

    @property
    def last_side(self) -> str:
        """What follows the last relation."""
        return _joined(self.pieces[max(_relations(self.pieces), default=-1) + 1 :])

    @property
    def sides(self) -> list[Side]:
        """Cut at each relation, and at each arrow such as ⇒."""
        cuts = [n for n, piece in enumerate(self.pieces) if piece.role in _RELATIONS or piece.role in _ARROWS]
        signs = [_Piece("", line=self.place.line), *(self.pieces[n] for n in cuts)]
        stretches = (self.pieces[start + 1 : stop] for start, stop in pairwise([-1, *cuts, len(self.pieces)]))
        return [_side(sign, pieces) for sign, pieces in zip(signs, stretches, strict=True)]


def _side(sign: _Piece, pieces: list[_Piece]) -> Side:
    """Without a lead such as "(b)" or "so", or a remark such as "by parts", where a gap sets those off."""
    gaps = [n for n, piece in enumerate(pieces) if piece.role in _GAPS and _joined(pieces[:n]) and _joined(pieces[n:])]
    for gap in gaps:
        before, after = _joined(pieces[:gap]), _joined(pieces[gap + 1 :])
        is_item = _LEAD.fullmatch("".join(piece.text for piece in pieces[:gap]).strip())
        if not sign.role and is_item and pieces[gap].role != "&":
            return _side(sign, pieces[gap + 1 :])
        row_end = next((n for n in range(gap, len(pieces)) if pieces[n].role == _ROW_END), len(pieces))
        is_last = not _joined(pieces[row_end:])
        if sign.role and is_last and re.match(r"(?:\\q?quad|\\left|[\s(\[])*\\(?:(?:text\w*|mbox)\{|because)", after):
            return Side(sign.role, before, sign.line, after)
    return Side(sign.role, _joined(pieces), sign.line)


def _joined(pieces: list[_Piece]) -> str:
    pieces = list(pieces)
    while pieces and (pieces[-1].is_blank or pieces[-1].role in (",", ";", ".", r"\text{and}")):
        pieces.pop()
    texts, at_row_start = list[str](), True
    for piece in pieces:  # a row's indent means nothing, though a wide gap within it may
        at_row_start = piece.role == _ROW_END or (at_row_start and piece.is_blank)
        texts.append(" " if at_row_start or piece.role == "&" else piece.text)
    return "".join(texts).strip()


def _relations(pieces: list[_Piece]) -> list[int]:
    return [n for n, piece in enumerate(pieces) if piece.role in _RELATIONS]


def _solid(pieces: list[_Piece]) -> list[str]:
    return [piece.role for piece in pieces if not piece.is_blank]


def _stretches(display: Display, expand: bool) -> Iterator[tuple[int, str | Mark, list[int]]]:
    """The marks, and the text between marks and row ends, with macros expanded.

    Each comes with its offset, and with the line of each = in it.
    """
    text, start, depth, marks = display.source.text, display.start, 0, list[int]()
    if columns := re.compile(r"\s*\{\w+\}").match(text, start) if display.kind.endswith(("at", "Eeqnarray")) else None:
        start = columns.end()
    for match in re.compile(r"\\\\\*?(?:\[[^\]]{0,12}\])?|\\.|[{}\1]|\Z", re.DOTALL).finditer(
        text, start, display.stop
    ):
        depth += {"{": 1, "}": -1}.get(match[0], 0)
        if match[0] == MARK:
            marks.append(match.start())
        if not match[0] or (not depth and match[0].startswith((MARK, "\\\\"))):
            stretch = text[start : match.end()]
            first = start + len(stretch) - len(stretch.lstrip(" \t\n\0"))
            lines = [display.source.place(start + sign.start()).line for sign in re.finditer("=", stretch)]
            yield first, display.macros.expand(visible(stretch)) if expand else visible(stretch), lines
            yield from ((offset, display.source.marks[offset], []) for offset in marks)
            start, marks = match.end(), []


def _rows(display: Display, expand: bool) -> list[Equation]:
    """Rows end only outside braces and matrices. A mark goes with the row that it stands in or before."""
    rows, groups, brackets = [Equation(display.source.place(display.opened))], list[bool](), 0
    latest: list[Mark] = []
    for offset, text, lines in _stretches(display, expand):
        if isinstance(text, Mark):
            rows[-1].marks.append(text)
            latest.append(text)
            continue
        carried = latest if _ONLY_ROW_END.match(text) else []  # a mark just before \\ may mean either row
        latest = latest if not text.strip() else []
        if len(rows) > 1 and not _solid(rows[-1].pieces):
            rows[-1].place = display.source.place(offset)
        text = _TIES.sub(r"\\quad ", SPACE.sub(lambda space: r"\quad " if is_wide(space[0]) else space[0], text))
        if not any(groups) and _NEXT_SIDE.match(text):  # a bracket that was never closed spoils only its own side
            brackets = 0
        position, line = 0, display.source.place(offset).line
        equals = [sign.start() for sign in re.finditer("=", text)]
        line_at = dict(zip(equals, lines, strict=True)) if len(equals) == len(lines) else {}
        while token := _TOKEN.match(text, position):
            word, position, row = "".join(token[0].split()), token.end(), rows[-1]
            line = line_at.get(position - 1, line)
            outside = not any(groups)
            brace = re.compile(r"\*?\s*\{").match(text, position)
            if word in _NOTES | _TEXTS and brace:
                position = group_end(text, brace.end() - 1)
                inside = text[brace.end() : position - 1].strip()
                if word == r"\label":
                    row.label = row.label or inside
                elif word in _INTERTEXTS:
                    if _solid(row.pieces):
                        row.pieces.append(_Piece(" ", _ROW_END, is_blank=True))
                        rows.append(Equation(display.source.place(offset), marks=list(row.marks)))
                    rows[-1].interrupted, brackets = True, 0
                elif word in _TEXTS:
                    role = rf"\text{{{inside.strip(',~ ')}}}" if outside and not brackets else ""
                    row.pieces.append(_Piece(text[token.start() : position], role, inside in ("", ".", ",")))
            elif word in _WRAPPERS and brace:
                groups.append(False)
                position = brace.end()
            elif _LAYOUT.fullmatch(word):
                position = options.end() if (options := _LAYOUT_OPTIONS.match(text, position)) else position
            elif word == "}" and groups and not groups[-1]:
                groups.pop()
            elif word.startswith("\\\\") and outside:
                row.pieces.append(_Piece(" ", _ROW_END, is_blank=True))
                if not brackets and display.kind != "multline":
                    rows.append(Equation(display.source.place(offset), marks=list(carried)))
            elif word == "{" and text.startswith("}", position):
                row.pieces.append(_Piece("{}", is_blank=True))
                position += 1
            elif word not in (r"\nonumber", r"\notag"):
                if word == "{" or word.startswith(r"\begin"):
                    groups.append(True)
                elif word == "}" or word.startswith(r"\end"):
                    del groups[-1:]
                is_script = bool(row.pieces) and row.pieces[-1].text.strip() in ("_", "^")  # the + of σ_+
                role = word if outside and not is_script and (not brackets or word == "&") else ""
                brackets = max(0, brackets + _BRACKETS.get(word, 0) * outside)
                row.pieces.append(_Piece(token[0], role, word in _BLANKS, line))
    return rows


def _continues(before: Equation, row: Equation) -> bool:
    """Whether a row carries on the equation above it. Where that is not clear, both get an `ambiguity`."""
    above, here = next((p.role for p in reversed(before.pieces) if not p.is_blank), ""), _solid(row.pieces)
    related = any(piece.role in _RELATIONS for piece in before.pieces)
    gap = next((n for n, piece in enumerate(row.pieces) if piece.role in _GAPS - {"&"}), 0)
    is_item = re.fullmatch(r"\(?[a-z][.)]", "".join(piece.text for piece in row.pieces[:gap]).strip())
    if (
        (row.interrupted or is_item)
        and here
        and here[0] not in _RELATIONS | _OPERATORS
        and above not in _RELATIONS | _OPERATORS
    ):
        return False
    if not here or here[0] in _RELATIONS or not related or above in _RELATIONS | _OPERATORS:
        return True
    if above in (",", ";", "."):
        return False
    if not (relations := _relations(row.pieces)) or here[0] in _OPERATORS - {"-", "−"}:
        return True
    if here[0] in _OPERATORS:
        lead = next(n for n, piece in enumerate(row.pieces) if not piece.is_blank)
        if any(piece.role in _GAPS for piece in row.pieces[:lead]):
            return True
        if not any(piece.role == "&" for piece in row.pieces[lead : relations[0] + 3]):
            before.ambiguity = row.ambiguity = (
                f"line {row.place.line} may continue the equation above it, or start another; "
                "end that one with a comma, or indent this line with \\quad"
            )
    return False


def _append(equation: Equation, row: Equation) -> None:
    """Some authors repeat the sign at which a row breaks."""
    seam = [*_solid(equation.pieces[-50:])[-1:], *_solid(row.pieces)[:1]]
    if len(seam) == 2 and not set(seam) & (_RELATIONS | _OPERATORS):
        equation.multiplied = True
    elif len(seam) == 2 and seam[0] == seam[1]:
        del row.pieces[next(n for n, piece in enumerate(row.pieces) if not piece.is_blank)]
        if seam[0] in ("-", "−"):
            equation.ambiguity = f"the minus that starts line {row.place.line} may repeat the one above, or cancel it"
    equation.pieces += row.pieces
    equation.interrupted |= row.interrupted and bool(_solid(row.pieces))
    equation.marks += [mark for mark in row.marks if mark not in equation.marks]
    equation.label = equation.label or row.label


def _goes_on(condition: list[_Piece]) -> bool:
    """Whether a condition is followed by another row, or by what may be another equation."""
    roles = [piece.role for piece in condition]
    if _ROW_END in roles and _joined(condition[roles.index(_ROW_END) :]):
        return True
    return any(roles[n] in _EQUALS for n in _relations(condition)[1:])


def _side_by_side(equation: Equation) -> list[Equation]:
    """Part `a = b, \\quad c = d` and `a &= b & c &= d`, and set aside a condition."""
    pieces, cuts, condition, ambiguity = equation.pieces, [0], "", equation.ambiguity
    for n, piece in enumerate(pieces):
        worded = re.match(r"\\forall|\\text\{\(?(for|if|when|where|with|provided|as(?! well)|at)\b", piece.role)
        bracketed = piece.role in _GAPS - {"&"} and re.fullmatch(
            r"(\\left)?\([^()]*([<>=]|\\(in|[lgn]eq?)\b)[^()]*\)", _joined(pieces[n + 1 : n + 80])
        )
        if (worded or bracketed) and _relations(pieces[:n]):
            pieces, condition = pieces[:n], _joined(pieces[n:])
            if _goes_on(equation.pieces[n:]):
                ambiguity = ambiguity or AFTER_CONDITION
            break
    for left, right in pairwise(_relations(pieces)):
        solid = [n for n in range(left + 1, right) if not pieces[n].is_blank]
        for a, b in pairwise(solid):
            spaced = any(piece.role in _GAPS for piece in pieces[a:b])
            operator = pieces[a].role in _OPERATORS or pieces[b].role in _OPERATORS
            if pieces[b].role not in (",", ";", r"\text{and}") and (
                pieces[a].role in (",", ";", r"\text{and}") or (spaced and not operator)
            ):
                cuts.append(b)
                break
    parts = [pieces[start:stop] for start, stop in pairwise([*cuts, len(pieces)])]
    beside = [part for part in parts[1:] if not any(piece.role in _EQUALS for piece in part)]
    for part in parts[1:]:
        if part[_relations(part)[0]].role not in _EQUALS and _goes_on(part):
            ambiguity = ambiguity or AFTER_CONDITION
    condition = ", ".join(filter(None, [*map(_joined, beside), condition]))
    return [
        replace(equation, pieces=part, condition=condition, ambiguity=ambiguity) for part in parts if part not in beside
    ]


def equations_of(display: Display, expand: bool = True) -> list[Equation]:
    """The equations of a display. Those that share a row share one list of marks."""
    merged: list[Equation] = []
    for row in _rows(display, expand):
        if merged and _continues(merged[-1], row):
            _append(merged[-1], row)
        else:
            merged.append(replace(row, interrupted=False))
    if display.kind == "equation":  # it has one number, so its label is that of every row
        label = next((equation.label for equation in merged if equation.label), None)
        for equation in merged:
            equation.label = label
    return [part for equation in merged for part in _side_by_side(equation)]
