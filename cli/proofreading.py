"""The command on an unmarked paper: proofread."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..support.errors import InputError
from ..support.files import output_file, write_text
from . import terminal
from .terminal import Json

if TYPE_CHECKING:
    from ..derivations import Step


def _print_step(step: "Step") -> None:
    print(f"{step.file}:{step.line}: {step.verdict}" + (f": {step.repair}" if step.repair else ""))
    details = {"read as": step.read_as, "uses": ", ".join(step.uses), "assumes": ", ".join(step.assumes)}
    for name, text in details.items():
        if text:
            print(f"    {name}: {text}")
    terminal.print_wrapped("    ", step.evidence)


def _refuse_to_overwrite(page: Path, sources: list[Path]) -> None:
    if page.exists() and any(source.exists() and os.path.samefile(page, source) for source in sources):
        raise InputError(f"--html {str(page)!r} is a file of the manuscript; name another")


def proofread(
    file: Annotated[Path, typer.Argument(metavar="FILE.tex", help="The main file of a LaTeX manuscript.")],
    html: Annotated[
        Path | None, typer.Option(metavar="OUT.html", help="Also write a page with every display and its verdict.")
    ] = None,
    every_step: Annotated[bool, typer.Option("--all", help="List every step, and not only the suspect ones.")] = False,
    time_limit: Annotated[float, typer.Option(help="Seconds after which one step is left open.")] = 10,
    json: Json = False,
) -> None:
    """Find the steps of an unmarked manuscript that hold, and those that hide a typo."""
    from ..notation.latex.document import read_document
    from ..support.workers import prepare

    # Refuse bad input before SymPy's slow import. A pipe can be read only once.
    is_pipe = os.path.exists(file) and not (os.path.isfile(file) or os.path.isdir(file))
    sources = [] if is_pipe else list(read_document(file).files)
    if html:
        _refuse_to_overwrite(html, sources)
        output_file(html)
    prepare("spectaq.derivations")
    from .. import derivations

    with terminal.progress("proofreading") as report:
        result = derivations.proofread(file, time_limit=time_limit, progress=report)
    if html:
        from ..report.proofread_page import proofread_page

        write_text(html, proofread_page(result, file))
    if json:
        terminal.print_json(result.as_json())
    else:
        for step in result.steps:
            if every_step or step.repair:
                _print_step(step)
        print(result.summary)
    terminal.warn(result.warnings)
    raise typer.Exit(int(any(step.repair for step in result.steps)))
