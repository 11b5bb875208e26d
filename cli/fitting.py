"""The command on a measured record: fit."""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..numeric.values.kinds import CHANCE, DIMENSIONAL, KINDS, SI_UNITS
from ..numeric.values.uncertain import UNKNOWN
from ..support.errors import InputError
from . import terminal
from .flags import Plot, with_setup_flags
from .terminal import Json

if TYPE_CHECKING:
    from ..device import Fit

Text = str | None


def _text(name: str, value: Any, error: Any, si: bool) -> str:
    """With two digits of its error. An error of 0 is that of a value that was given, or not fitted."""
    if isinstance(value, list):
        return ", ".join(_text(name, *pair, si) for pair in zip(value, error or [0] * len(value), strict=True))
    kind = KINDS.get(name) if name != "levels" else None
    unit = f" {SI_UNITS[kind].removeprefix('1')}" if si and kind in DIMENSIONAL else " %" if kind == CHANCE else ""
    value, error = (100 * value, error and 100 * error) if kind == CHANCE else (value, error)
    if not error:
        return f"{value:.4g}{unit}" + (f" ± {UNKNOWN}" if error is None else "")
    place, size = math.floor(math.log10(error)) - 1, math.floor(math.log10(max(abs(value), error)))
    power = 0 if -4 <= size < 6 else size
    value, error = (f"{round(each, -place) / 10**power:.{max(0, power - place)}f}" for each in (value, error))
    return f"({value} ± {error})e{power}{unit}" if power else f"{value} ± {error}{unit}"


def _rows(result: "Fit") -> list[tuple[str, str]]:
    rows = [("kind", result.kind)]
    for name, value in (result.values | {"levels": result.levels}).items():
        error = result.errors.get(name, 0)
        if name == "rates":
            rows += [(f"rates from {n + 1}", _text(name, row, error[n], result.si)) for n, row in enumerate(value)]
        else:
            rows.append(
                ("mean" if name == "levels" and len(value) == 1 else name, _text(name, value, error, result.si))
            )
    rows += [] if result.jumps is None or not result.found_noise else [("jumps", f"about {result.jumps:,.0f}")]
    return rows + [("note", note) for note in result.notes]


@with_setup_flags
def fit(
    flags: dict[str, str],
    record: Annotated[Path, typer.Argument(metavar="RECORD", help="Text, CSV, .dat, .npy, .npz, HDF5 or netCDF-4.")],
    interval: Annotated[
        Text, typer.Option(metavar="T", help="The time between samples, if there are no times.")
    ] = None,
    column: Annotated[Text, typer.Option(metavar="C", help="The values: a name, a number, or PATH:2.")] = None,
    time_column: Annotated[Text, typer.Option(metavar="C", help="The times.")] = None,
    time_unit: Annotated[Text, typer.Option(metavar="U", help="Their unit, if the file names none.")] = None,
    run_column: Annotated[Text, typer.Option(metavar="C", help="Each sample's run; or rows, or columns.")] = None,
    kind: Annotated[Text, typer.Option(metavar="NAME", help="telegraph, chain, gaussian or 1/f.")] = None,
    levels: Annotated[int, typer.Option(metavar="N", help="Of a chain, up to 6.")] = 2,
    reset: Annotated[bool, typer.Option(help="Whether the qubit was reset between single shots.")] = True,
    unit: Annotated[
        Text, typer.Option(metavar="U", help="The values are a frequency, which gives K; or kappa, beside --K.")
    ] = None,
    shortest_time: Annotated[Text, typer.Option(metavar="T", help="Of 1/f noise; else near the interval.")] = None,
    longest_time: Annotated[
        Text, typer.Option(metavar="T", help="Of 1/f noise; by default the record's length.")
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DEVICE.toml", help="Write a device file with this noise.")
    ] = None,
    plot: Plot = None,
    json: Json = False,
) -> None:
    """Find the noise behind a measured record. The flags of a device are for --out."""
    from .. import device
    from ..device.fitting.result import check_sensitivities, fit_output
    from ..device.reading.saving import same_file

    qubit = "data" if "K" in flags and "kappa" not in flags else "spectator"
    if out:
        fit_output(out, record)
        check_sensitivities(flags | ({"kappa" if qubit == "data" else "K": ""} if unit else {}))
    if plot:
        from ..report import plots, style

        fit_output(style.plot_path(plot), record)
        if out and same_file(plot, out):
            raise InputError(f"plot = {str(plot)!r}: it would replace the device file")
    reading: dict[str, Any] = {
        "column": column,
        "time_column": time_column,
        "time_unit": time_unit,
        "run_column": run_column,
    }
    model: dict[str, Any] = {"kind": kind, "levels": levels, "reset": reset, "unit": unit, "qubit": qubit}
    model |= {"shortest_time": shortest_time, "longest_time": longest_time}
    with terminal.progress("fit") as progress:
        result = device.fit(record, interval=interval, **reading, **model, progress=progress)
    terminal.warn(result.warnings)
    if json:
        terminal.print_json(result.as_json())
    else:
        terminal.print_table(_rows(result))
    if plot:
        style.save(plots.plot_fit(result), plot)
    if out:
        result.save(out, **flags)
