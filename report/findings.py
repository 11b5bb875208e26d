"""The manual's page of findings, from a run of the claims. `make findings` rewrites it."""

import re
import sys
from pathlib import Path

from ..derivations import Verification, verify
from ..derivations.statements.result import Form
from ..support.files import write_text
from . import figures, latex
from .blocks import Block, Heading, Line, Link, Span, Strong, Table
from .citation import NOTATION, PAPER
from .style import save
from .summary import MEASURED_ERRORS, summary

_PICTURE = "![The scaled rate against the angle error at K/γ̄ = 100, with Eq. 65 and our law](angle_error.png)"
# A starred or subscripted letter, which is set as mathematics; or what Markdown would take as markup.
_SPECIAL = re.compile(rf"([HΘ])\*|{latex.SUBSCRIPTED.pattern}|[*|\[\]`\\$~]|<(?! )|\b_|_\b")


def _special(found: re.Match[str]) -> str:
    starred, letter, subscript = (latex.text(part or "").replace("$", "") for part in found.groups())
    if starred:
        return rf"${starred}^\star$"
    if letter:
        return rf"${letter}_{subscript}$" if len(found[3]) == 1 else rf"${letter}_\mathrm{{{subscript}}}$"
    return f"\\{found[0]}"


def _text(words: str) -> str:
    return _SPECIAL.sub(_special, words)


def _span(span: Span) -> str:
    if isinstance(span, Link):
        return f"`{span.id}`"
    return f"**{_text(span.words)}**" if isinstance(span, Strong) else _text(span)


def _line(line: Line) -> str:
    return "".join(map(_span, line))


def _display(pieces: tuple[str, ...]) -> str:
    """Without the brackets and braces that would clutter it where mathematics is not typeset."""
    source = " ".join(pieces).replace("{}", "").replace(r"{\left(\Theta \right)}", r"\Theta")
    return f"$$\n{source}\n$$"


def _table(table: Table) -> str:
    rows = [[column.heading for column in table.columns], ["--:" if c.numeric else "---" for c in table.columns]]
    rows += [list(map(_line, row)) for row in table.rows]
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def _block(block: Block) -> str:
    if isinstance(block, Heading):
        return f"{'#' * (block.level + 1)} {_text(block.words)}"
    if isinstance(block, Table):
        return _table(block)
    if isinstance(block, Form):
        return "\n\n".join(map(_display, block.lines))
    return "\n".join(f"- {_line(line)}" for line in block) if isinstance(block, list) else _line(block)


def page(verification: Verification) -> str:
    """Markdown, with mathematics between dollar signs."""
    blocks = summary(verification)
    parts = list(map(_block, blocks))
    if MEASURED_ERRORS in blocks:
        parts.insert(blocks.index(MEASURED_ERRORS), _PICTURE)
    opening = [
        "<!-- Generated from the claims by `make findings`. Do not edit. -->\n# Findings",
        f"What we found on checking {PAPER}. A name such as `angle-law` is a claim: `spectaq verify angle-law` prints "
        "its formulas, how we read the paper, and the evidence. `spectaq report` typesets every claim.",
        _text(NOTATION),
    ]
    return "\n\n".join(opening + parts) + "\n"


if __name__ == "__main__":
    write_text(Path(sys.argv[1]) / "findings.md", page(verify()))
    save(figures.angle_error().figure, Path(sys.argv[1]) / "angle_error.png")
