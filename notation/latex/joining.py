"""Join the rows of a display into equations, and part those that stand side by side."""

import re
from dataclasses import replace
from itertools import pairwise, zip_longest

from .displays import EQUALS, GAPS, RELATIONS, ROW_END, Display, Equation, Piece, relations_in, solid_roles, text_of
from .rows import rows_of

_OPERATORS = {"+", "-", "−", "/", "*", "×", r"\times", r"\cdot", r"\pm", r"\mp", r"\otimes"}
AFTER_CONDITION = "it goes on after a condition; put the condition last, or in the mark"
_CONDITION = re.compile(r"\\forall|\\text\{\(?(for|if|when|where|with|provided|as(?! well)|at)\b")
_REMARK = re.compile(r"(?:\\left|[\s(\[])*\\(?:because|text\w*\{(?P<reason>[\s(~]*(?:by|since|because|using|from)\b)?)")


def _set_words_aside(row: Equation, is_continued: bool) -> None:
    """Take a remark off the end of a row; and a condition too, if the chain goes on below."""
    pieces, relations = row.pieces, relations_in(row.pieces)
    for gap in range(relations[0] if relations else len(pieces), len(pieces) - 1):
        if pieces[gap].role not in GAPS or pieces[gap + 1].role in GAPS:
            continue
        words, first = text_of(pieces[gap:]), [*solid_roles(pieces[gap:]), ""][0]
        if solid_roles(pieces[:gap])[-1] in RELATIONS | _OPERATORS or not (start := _REMARK.match(words)):
            continue
        if _CONDITION.match(first):
            if is_continued:
                row.condition, pieces[gap:] = words, [Piece(" ", ROW_END, is_blank=True)]
            return
        if start["reason"] or gap > relations[-1]:
            pieces[gap:] = [Piece(" ", ROW_END, is_blank=True, remark=words)]
            return


def _continues(before: Equation, row: Equation) -> bool:
    """Whether a row carries on the equation above it. Where that is not clear, both get an `ambiguity`."""
    above, here = next((p.role for p in reversed(before.pieces) if not p.is_blank), ""), solid_roles(row.pieces)
    related = any(piece.role in RELATIONS for piece in before.pieces)
    gap = next((n for n, piece in enumerate(row.pieces) if piece.role in GAPS - {"&"}), 0)
    is_item = re.fullmatch(r"\(?[a-z][.)]", "".join(piece.text for piece in row.pieces[:gap]).strip())
    if (
        (row.interrupted or is_item)
        and here
        and here[0] not in RELATIONS | _OPERATORS
        and above not in RELATIONS | _OPERATORS
    ):
        return False
    if not here or here[0] in RELATIONS or not related or above in RELATIONS | _OPERATORS:
        return True
    if above in (",", ";", "."):
        return False
    if not (relations := relations_in(row.pieces)) or here[0] in _OPERATORS - {"-", "−"}:
        return True
    if here[0] in _OPERATORS:
        lead = next(n for n, piece in enumerate(row.pieces) if not piece.is_blank)
        if any(piece.role in GAPS for piece in row.pieces[:lead]):
            return True
        if not any(piece.role == "&" for piece in row.pieces[lead : relations[0] + 3]):
            before.ambiguity = row.ambiguity = (
                f"line {row.place.line} may continue the equation above it, or start another; "
                "end that one with a comma, or indent this line with \\quad"
            )
    return False


def _append(equation: Equation, row: Equation) -> None:
    """Some authors repeat the sign at which a row breaks."""
    seam = [*solid_roles(equation.pieces[-50:])[-1:], *solid_roles(row.pieces)[:1]]
    if len(seam) == 2 and not set(seam) & (RELATIONS | _OPERATORS):
        equation.multiplied = True
    elif len(seam) == 2 and seam[0] == seam[1]:
        del row.pieces[next(n for n, piece in enumerate(row.pieces) if not piece.is_blank)]
        if seam[0] in ("-", "−"):
            equation.ambiguity = f"the minus that starts line {row.place.line} may repeat the one above, or cancel it"
    equation.pieces += row.pieces
    equation.condition = ", ".join(filter(None, (equation.condition, row.condition)))
    equation.interrupted |= row.interrupted and bool(solid_roles(row.pieces))
    equation.marks += [mark for mark in row.marks if mark not in equation.marks]
    equation.label = equation.label or row.label


def _goes_on(condition: list[Piece]) -> bool:
    """Whether a condition is followed by another row, or by what may be another equation."""
    roles = [piece.role for piece in condition]
    if ROW_END in roles and text_of(condition[roles.index(ROW_END) :]):
        return True
    return any(roles[n] in EQUALS for n in relations_in(condition)[1:])


def _side_by_side(equation: Equation) -> list[Equation]:
    """Part `a = b, \\quad c = d` and `a &= b & c &= d`, and set aside a condition."""
    pieces, cuts, condition, ambiguity = equation.pieces, [0], "", equation.ambiguity
    for n, piece in enumerate(pieces):
        bracketed = piece.role in GAPS - {"&"} and re.fullmatch(
            r"(\\left)?\([^()]*([<>=]|\\(in|[lgn]eq?)\b)[^()]*\)", text_of(pieces[n + 1 : n + 80])
        )
        if (_CONDITION.match(piece.role) or bracketed) and relations_in(pieces[:n]):
            pieces, condition = pieces[:n], text_of(pieces[n:])
            if _goes_on(equation.pieces[n:]):
                ambiguity = ambiguity or AFTER_CONDITION
            break
    for left, right in pairwise(relations_in(pieces)):
        solid = [n for n in range(left + 1, right) if not pieces[n].is_blank]
        for a, b in pairwise(solid):
            spaced = any(piece.role in GAPS for piece in pieces[a:b])
            operator = pieces[a].role in _OPERATORS or pieces[b].role in _OPERATORS
            if pieces[b].role not in (",", ";", r"\text{and}") and (
                pieces[a].role in (",", ";", r"\text{and}") or (spaced and not operator)
            ):
                cuts.append(b)
                break
    parts = [pieces[start:stop] for start, stop in pairwise([*cuts, len(pieces)])]
    beside = [part for part in parts[1:] if not any(piece.role in EQUALS for piece in part)]
    for part in parts[1:]:
        if part[relations_in(part)[0]].role not in EQUALS and _goes_on(part):
            ambiguity = ambiguity or AFTER_CONDITION
    condition = ", ".join(filter(None, [equation.condition, *map(text_of, beside), condition]))
    return [
        replace(equation, pieces=part, condition=condition, ambiguity=ambiguity) for part in parts if part not in beside
    ]


def equations_of(display: Display, expand: bool = True) -> list[Equation]:
    """The equations of a display. Those that share a row share one list of marks."""
    merged, rows = list[Equation](), rows_of(display, expand)
    for row, below in zip_longest(rows, rows[1:]):
        _set_words_aside(row, is_continued=below is not None and solid_roles(below.pieces)[:1] == ["="])
        if merged and _continues(merged[-1], row):
            _append(merged[-1], row)
        else:
            merged.append(replace(row, interrupted=False))
    if display.kind == "equation":  # it has one number, so its label is that of every row
        label = next((equation.label for equation in merged if equation.label), None)
        for equation in merged:
            equation.label = label
    return [part for equation in merged for part in _side_by_side(equation)]
