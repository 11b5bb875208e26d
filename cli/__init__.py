"""The `spectaq` command. Each command imports what it needs when it runs, so that `eval` and `--help` start fast."""

import io
import sys

import typer

from . import devices, formulas, paper, rates

app = typer.Typer(
    help="Spectator qubits under random telegraph noise: derive, verify and compute.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
app.command()(paper.verify)
app.command("list")(formulas.list_quantities)
app.command()(formulas.show)
app.command("eval")(formulas.evaluate)
app.command(context_settings={"ignore_unknown_options": True})(formulas.check)  # a formula may start with a minus
for command in (
    paper.tables,
    paper.report,
    rates.rate,
    rates.coherence,
    devices.template,
    devices.budget,
    devices.sweep,
    devices.controller,
):
    app.command()(command)


def main() -> None:
    """Run the command line. Bad input gives one message and the exit status 2."""
    from ..numeric.errors import InputError

    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="spectaq")
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
