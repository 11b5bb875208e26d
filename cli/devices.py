"""The commands on a device: template and sweep."""

from pathlib import Path
from typing import Annotated

import typer

from ..support.errors import InputError
from . import terminal
from .flags import File, Method, Plot, Rtol, with_setup_flags

Out = Annotated[Path, typer.Option(metavar="FILE", help="The file to write.")]


def template() -> None:
    """Print a commented device file to start from."""
    from .. import device

    print(device.template(), end="")


@with_setup_flags
def sweep(
    flags: dict[str, str],
    vary: Annotated[list[str], typer.Option(metavar="NAME=START:STOP:COUNT[:log]", help="May be repeated.")],
    out: Out,
    file: File = None,
    method: Method = "auto",
    rtol: Rtol = None,
    workers: Annotated[int | None, typer.Option(help="The cores to use on this machine; all.")] = None,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")] = None,
    plot: Plot = None,
) -> None:
    """Write rates on a grid to CSV. The same command resumes."""
    from .. import device
    from ..device.sweeping.grid import parse_range

    if plot:
        from ..report import plots, style

        plots.check_plottable([parse_range(text)[2] for text in vary])
        if style.plot_path(plot).resolve() == out.resolve():
            raise InputError(f"plot = {str(plot)!r}: it would replace the results")
    options = {"method": method, "rtol": rtol, "workers": workers, "scheduler": scheduler, **flags}
    with terminal.progress("sweeping") as progress:
        result = device.sweep(file, vary, out, progress=progress, **options)  # type: ignore[arg-type]
    shown = result.device.shown
    ranges = []
    for axis in result.axes:
        ends = f"{axis.name} from {shown(axis.name, axis.start)} to {shown(axis.name, axis.stop)}"
        ranges.append(f"{ends} (log)" if axis.log else ends)
    done = f"{result.points:,} points in {out}"
    if result.resumed:
        done += f", {result.resumed:,} of them from an earlier run"
    fixed = terminal.listed(result.device.described(result.fixed, [axis.name for axis in result.axes]))
    terminal.print_table([("fixed", fixed), ("varied", terminal.listed(ranges)), ("wrote", done)])
    counts = {"failed": result.failed - result.unfinished, "came with a warning": result.warned}
    terminal.warn(result.warnings)
    terminal.warn(f"{count:,} of the points {what}; see the status column" for what, count in counts.items() if count)
    if plot:
        style.save(plots.plot_sweep(result), plot)
    if result.unfinished:
        from ..support.workers import WorkerError

        raise WorkerError(
            f"{result.unfinished:,} of the points failed for a reason that may pass (see the status column); "
            "the same command tries them again"
        )
