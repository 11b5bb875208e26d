"""The `budget` command."""

import atexit
import gc
from pathlib import Path
from typing import Annotated

import typer

from ..support.errors import InputError
from . import terminal
from .flags import File, Plot, with_setup_flags
from .terminal import Json


def _collect_seldom() -> None:
    """Pint, SciPy and Numba load many lasting objects. Sweeping them, also at exit, slows a budget by a tenth."""
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)


@with_setup_flags
def budget(
    flags: dict[str, str],
    file: File = None,
    factor: Annotated[float, typer.Option(help="At a margin, the rate has grown by this factor.")] = 2,
    echo_interval: Annotated[
        str | None, typer.Option(metavar="T", help="Also give the rate under echo pulses this far apart.")
    ] = None,
    can_idle: Annotated[bool | None, typer.Option(help="Whether the spectator can be parked.")] = None,
    save_best: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the device with its best settings.")
    ] = None,
    plot: Plot = None,
    json: Json = False,
) -> None:
    """Show what a spectator buys on a device, what is worth fixing, and the best settings."""
    _collect_seldom()
    from .. import device
    from ..device.reading.saving import device_output, same_file
    from .budget_screen import print_budget

    loaded = device.load(file, can_idle=can_idle, **flags)
    if plot:
        from ..report import plots, style

        device_output(style.plot_path(plot), loaded.source)
    if save_best:
        device_output(save_best, loaded.source)
        if plot and same_file(plot, save_best):
            raise InputError(f"plot = {str(plot)!r}: it would replace the best settings")
    with terminal.progress("budget") as progress:
        result = device.budget(loaded, factor, echo_interval=echo_interval, progress=progress)
    terminal.warn(result.warnings)
    if json:
        terminal.print_json(result.as_json())
    else:
        print_budget(result)
    if save_best:
        result.best.save(save_best)
    if plot:
        style.save(plots.plot_budget(result), plot)
