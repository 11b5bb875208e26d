"""The commands on named quantities: list, show, eval and check."""

import re
from pathlib import Path
from typing import Annotated, Any

import typer

from ..numeric import evaluation
from ..support.errors import InputError, quoted
from . import completion, terminal
from .terminal import Digits, Json

Name = Annotated[str, typer.Argument(help="A name from `spectaq list`.", autocompletion=completion.quantities)]


def list_quantities(json: Json = False) -> None:
    """List the derived quantities and their arguments."""
    named = evaluation.quantities()
    if json:
        terminal.print_json({"quantities": named})
    else:
        rows = [
            (q["name"], q["source"], f"{q['summary']} ({', '.join(q['arguments']) or 'no arguments'})") for q in named
        ]
        terminal.print_table(rows)


def show(
    name: Name,
    latex: Annotated[bool, typer.Option("--latex", help="Print LaTeX, with the label.")] = False,
    steps: Annotated[bool, typer.Option("--steps", help="Print the derivation, step by step.")] = False,
    form: Annotated[
        str | None,
        typer.Option("--format", metavar="latex|mathematica|python", help="Print only the closed form, for reuse."),
    ] = None,
) -> None:
    """Derive one formula and print it."""
    name = evaluation.signature_of(name)[0]
    from ..symbolic import QUANTITIES
    from ..symbolic.notation import drawn

    quantity = QUANTITIES[name]
    if form is not None:
        form = form.lower()
        if form != "latex" and (latex or steps):
            raise InputError(f"--format {form} goes with neither --latex nor --steps")
        latex = True
        if not steps:
            from ..symbolic.export import exported

            print(exported(quantity, form))
            return
    for number, step in enumerate(quantity.steps() if steps else (), 1):
        if latex:
            print(f"% {number}. {step.says}\n{step.latex}\n")
        else:
            terminal.print_wrapped(f"{number}. ", step.says)
            print(f"\n{drawn(step.value, terminal.width())}\n")
    if latex:
        print(quantity.latex())
    else:
        terminal.print_wrapped(
            "", f"{name}({', '.join(quantity.argument_names)}): {quantity.summary} [{quantity.source}]"
        )
        print(f"\n{drawn(quantity.shown(), terminal.width())}")


def _number(value: Any) -> str:
    return value if isinstance(value, str) else f"{value['re']} + {value['im']}i".replace("+ -", "- ")


def evaluate(
    name: Name,
    arguments: Annotated[list[str] | None, typer.Argument(metavar="ARG=VALUE", help="Such as theta=pi/2.")] = None,
    digits: Digits = 30,
    enclosure: Annotated[bool, typer.Option("--enclosure", help="Also print certified bounds.")] = False,
    json: Json = False,
) -> None:
    """Evaluate a quantity to any number of correct digits."""
    values: dict[str, Any] = {}
    for argument in arguments or ():
        key, equals, value = argument.partition("=")
        if not equals or key == "digits":
            raise InputError(f"{quoted(argument)}: give each argument as name=value, and the digits as --digits N")
        if key in values:
            raise InputError(f"{key} is given twice")
        values[key] = value
    result = evaluation.evaluate(name, digits, **values)
    if enclosure and result.enclosure is None:
        raise InputError(f"--enclosure needs a real number, which {name} is not")
    terminal.warn(result.warnings)
    if json:
        terminal.print_json(
            {"name": result.name, "value": result.value} | ({"enclosure": result.enclosure} if enclosure else {})
        )
    elif isinstance(result.value, list):
        for row, elements in enumerate(result.value, 1):
            for column, element in enumerate(elements, 1):
                print(f"[{row},{column}]  {_number(element)}")
    else:
        print(_number(result.value))
        if enclosure and result.enclosure:
            print(f"certified to lie in [{', '.join(result.enclosure)}]")


def check(
    name: Name,
    formula: Annotated[str, typer.Argument(help="Your formula, in the quantity's arguments.")],
    element: Annotated[str | None, typer.Option(metavar="ROW,COLUMN", help="One element of H or F, from 1.")] = None,
    macros: Annotated[Path | None, typer.Option(metavar="FILE.tex", help="A file that defines your macros.")] = None,
    json: Json = False,
) -> None:
    """Test your own formula against a derived one."""
    place = re.fullmatch(r"\s*([12])\s*,\s*([12])\s*", element or "")
    if element is not None and not place:
        raise InputError(f"element = {quoted(element)}: it must be a row and a column, each 1 or 2, such as 1,2")
    from ..support.workers import prepare

    prepare("spectaq.derivations")
    from .. import derivations

    finding = derivations.check(name, formula, element=(int(place[1]), int(place[2])) if place else None, macros=macros)
    if json:
        terminal.print_json(vars(finding))
    else:
        print(f"{finding.verdict}\n{finding.evidence}\nread as: {finding.read_as}")
    raise typer.Exit(int(finding.verdict != "proved"))
