"""The setup flags, which every command on a setup shares."""

import inspect
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

import typer

from ..numeric.model.setup import FIELDS, PAPER
from ..numeric.values.names import unknown_field
from ..support.errors import InputError
from . import completion

File = Annotated[Path | None, typer.Argument(metavar="FILE", help="A device file. Flags override it.")]
Plot = Annotated[Path | None, typer.Option(metavar="FILE", help="Also draw it, as .png, .pdf or .svg.")]
Method = Annotated[
    str,
    typer.Option(
        help="auto, long-time, belief-grid, sampled, paths, monte-carlo or asymptotic.",
        autocompletion=completion.methods,
    ),
]
Rtol = Annotated[str | None, typer.Option(metavar="R", help="Relative tolerance; 1e-6, or 0.01 for monte-carlo.")]

# Hidden flags, there only to point to the right one: the parser's own hint goes by spelling.
_MISTAKEN = ("T1", "T2", "T2_star", "T_phi", "tau", "epsilon", "chi", "fidelity", "data_T2", "dark_count", "efficiency")


def _parameter(name: str, option: Any) -> inspect.Parameter:
    annotation = Annotated[str | None, option]
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation)


def _hidden(name: str) -> inspect.Parameter:
    spellings = {name, name.lower(), name.replace("_", "-"), name.replace("_", ""), name.replace("_star", "*")}
    option = typer.Option(*(f"--{spelling}" for spelling in sorted(spellings)), hidden=True)
    return _parameter(name, option)


def _flag(name: str) -> inspect.Parameter:
    words = FIELDS[name][1] + (f" Without a file, {PAPER[name]:g}." if name in PAPER else "")
    option = typer.Option(f"--{name.replace('_', '-')}", metavar="VALUE", help=words)
    return _parameter(name, option)


def with_setup_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command one flag for each field. It receives those that were set as its first argument."""

    @wraps(command)
    def wrapped(**arguments: Any) -> None:
        for name in _MISTAKEN:
            if arguments.pop(name) is not None:
                raise unknown_field("flag", name, FIELDS)
        if arguments.pop("noise") is not None:
            raise InputError("--noise: further sources go in a device file, as [[noise]] tables; see spectaq template")
        flags = {name: arguments.pop(name) for name in FIELDS}
        command({name: value for name, value in flags.items() if value is not None}, **arguments)

    own = list(inspect.signature(command).parameters.values())[1:]
    parameters = [*own, *map(_flag, FIELDS), *map(_hidden, (*_MISTAKEN, "noise"))]
    wrapped.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    wrapped.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return wrapped
