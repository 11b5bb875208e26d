"""The command on any identity: prove."""

from pathlib import Path
from typing import Annotated

import typer

from . import terminal
from .terminal import Json


def prove(
    equation: Annotated[str, typer.Argument(help="An equation or a chain, in plain text, LaTeX or Mathematica.")],
    assume: Annotated[
        list[str] | None, typer.Option(metavar="TEXT", help='Such as "0 < x < pi" or "n integer". May be repeated.')
    ] = None,
    macros: Annotated[Path | None, typer.Option(metavar="FILE.tex", help="A file that defines your macros.")] = None,
    json: Json = False,
) -> None:
    """Prove an identity, or find a counter-example."""
    from ..support.workers import prepare

    prepare("spectaq.derivations")
    from .. import derivations

    finding = derivations.prove(equation, assume or (), macros=macros)
    if json:
        terminal.print_json(vars(finding))
    else:
        print(f"{finding.verdict}\n{finding.evidence}\nread as: {finding.read_as}")
    raise typer.Exit(int(not finding.verdict.holds))
