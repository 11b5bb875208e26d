"""The `spectaq` command. Each command imports what it needs when it runs, so that `eval` and `--help` start fast."""

import errno
import gc
import os
import sys
from collections.abc import Callable
from typing import Annotated, Any, NoReturn

import typer
from typer.core import TyperCommand, TyperGroup

from ..support.errors import InputError
from ..support.machine import RARE_SWEEPS
from . import (
    budget,
    controller,
    devices,
    export,
    fitting,
    formulas,
    manuscript,
    paper,
    proofreading,
    proofs,
    rates,
    terminal,
)

_COMMANDS: dict[str, Callable[..., None]] = {
    "verify": paper.verify,
    "list": formulas.list_quantities,
    "show": formulas.show,
    "eval": formulas.evaluate,
    "check": formulas.check,
    "prove": proofs.prove,
    "manuscript": manuscript.manuscript,
    "proofread": proofreading.proofread,
    "tables": paper.tables,
    "report": paper.report,
    "rate": rates.rate,
    "coherence": rates.coherence,
    "fit": fitting.fit,
    "template": devices.template,
    "budget": budget.budget,
    "sweep": devices.sweep,
    "controller": controller.controller,
    "export": export.export,
}
_TAKING_FORMULAS = ("check", "prove")


class _Commands(TyperGroup):
    def invoke(self, ctx: Any) -> Any:
        try:
            return super().invoke(ctx)
        except EOFError as error:  # Typer would take it for the end of typed input, and say only "Aborted!"
            _fail(f"a file or a worker's reply ended too early ({str(error) or 'EOFError'})", 1)


class _FormulaCommand(TyperCommand):
    """A formula may start with a minus. So only a lone -h asks for help: as a short flag, -sinh(x) would hold it."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        ctx.ignore_unknown_options, ctx.help_option_names = True, ["--help"]
        end = args.index("--") if "--" in args else len(args)
        return super().parse_args(ctx, ["--help" if word == "-h" else word for word in args[:end]] + args[end:])


def _print_version(wanted: bool) -> None:
    if wanted:
        from .. import __version__

        print(f"spectaq {__version__}")
        raise typer.Exit


def _spectaq(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    """Spectator qubits under random telegraph noise: derive, verify and compute."""


def _application(first_word: str) -> typer.Typer:
    """Only the command that is named is set up, since Typer takes its time over every flag."""
    named = first_word in _COMMANDS
    app = typer.Typer(
        cls=_Commands,
        callback=_spectaq,
        add_completion=not named,  # a shell that asks for completions passes no words
        context_settings={"help_option_names": ["-h", "--help"]},
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    for name in [first_word] if named else _COMMANDS:
        app.command(name, cls=_FormulaCommand if name in _TAKING_FORMULAS else None)(_COMMANDS[name])
    return app


def _fail(message: object, status: int) -> NoReturn:
    print(f"error: {message}", file=sys.stderr)
    sys.exit(status)


def _flush() -> None:
    """Write what is pending now, since a failure while Python exits is reported as a stray exception."""
    try:
        if sys.stdout:
            sys.stdout.flush()
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if error.errno in (errno.EPIPE, errno.EINVAL):  # the reader has gone; Windows says EINVAL
            sys.exit(1)
        _fail(f"cannot write the output: {error.strerror}", 1)


def main() -> None:
    """Run the command line. Bad input gives one message and the exit status 2; a broken worker, the status 1."""
    gc.set_threshold(RARE_SWEEPS)
    terminal.prepare_streams()
    os.environ.pop("MPLBACKEND", None)  # plots need no backend, and one that is not installed stops the import
    try:
        # On Windows, Click would take the * of a formula for a pattern of file names.
        _application("".join(sys.argv[1:2]))(prog_name="spectaq", windows_expand_args=False)
    except InputError as error:
        _fail(error, 2)
    except RuntimeError as error:
        from ..support.workers import WorkerError

        if not isinstance(error, WorkerError):
            raise
        _fail(" ".join(str(error).split()), 1)
    finally:
        _flush()
