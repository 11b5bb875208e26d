"""The command on a researcher's own paper."""

import os
from pathlib import Path
from typing import Annotated

import typer

from . import terminal
from .terminal import Json


def manuscript(
    file: Annotated[Path, typer.Argument(metavar="FILE.tex", help="The main file of a LaTeX manuscript.")],
    time_limit: Annotated[float, typer.Option(help="Seconds after which an equation counts as hung.")] = 600,
    json: Json = False,
) -> None:
    """Check each equation of a manuscript that has a '% spectaq:' mark."""
    from ..notation.latex.document import read_document
    from ..support.workers import prepare

    if os.path.isfile(file):  # refuse a bad one before SymPy's slow import; a pipe can be read only once
        read_document(file)
    prepare("spectaq.derivations")
    from .. import derivations

    with terminal.progress("checking") as report:
        result = derivations.manuscript(file, time_limit=time_limit, progress=report)
    if json:
        terminal.print_json(result.as_json())
    else:
        for each in result.equations:
            about = filter(None, (each.verdict, each.mark, each.label and f"[{each.label}]"))
            print(f"{each.file}:{each.line}: {'  '.join(about)}")
            if each.read_as:
                print(f"    read as: {each.read_as}")
            terminal.print_wrapped("    ", each.evidence)
        counts = ", ".join(f"{count} {verdict}" for verdict, count in result.counts.items() if count)
        print(f"{counts or 'Nothing checked'}; {terminal.counted(result.unmarked, 'unmarked equation')}.")
    if not result.equations:
        terminal.warn(
            ["nothing is marked, so the run fails. Put a line such as '% spectaq: identity' before a display"]
        )
    raise typer.Exit(int(not result.passed))
