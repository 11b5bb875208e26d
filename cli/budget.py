"""The `budget` command."""

import atexit
import gc
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..support.errors import InputError
from . import terminal
from .flags import File, Plot, with_setup_flags
from .terminal import Json

if TYPE_CHECKING:
    from ..device.budgeting.times import Headline


_NO_SETTINGS = (
    "save_best writes MOAAAR's best settings, which come from long-time rates, and this budget has none; "
    "`spectaq controller --policy tracker` writes a tracker"
)


def _skip_last_sweep() -> None:
    """Pint, SciPy and Numba load many lasting objects. Sweeping them at exit would only cost time."""
    atexit.register(gc.freeze)


@with_setup_flags
def budget(
    flags: dict[str, str],
    file: File = None,
    factor: Annotated[float, typer.Option(help="At a margin, the rate has grown by this factor.")] = 2,
    echo_interval: Annotated[
        str | None, typer.Option(metavar="T", help="Also give the rate under echo pulses this far apart.")
    ] = None,
    run_time: Annotated[
        str | None, typer.Option(metavar="T", help="Also give 1 − C at this time, and choose the controller for it.")
    ] = None,
    quick: Annotated[bool, typer.Option("--quick", help="Only the coherence times and the controller.")] = False,
    can_idle: Annotated[bool | None, typer.Option(help="Whether the spectator can be parked.")] = None,
    save_best: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the device with MOAAAR's best settings.")
    ] = None,
    plot: Plot = None,
    json: Json = False,
) -> None:
    """Show how long a device stays coherent with and without a spectator, and what is worth fixing."""
    _skip_last_sweep()
    from .. import device
    from ..device.budgeting.error_budget import NOT_SEARCHED
    from ..device.reading.saving import device_output, same_file
    from .budget_screen import print_budget, print_headline

    loaded = device.load(file, can_idle=can_idle, **flags)
    if plot:
        from ..report import plots, style

        device_output(style.plot_path(plot), loaded.source)
    if save_best:
        device_output(save_best, loaded.source)
        if quick or not all(source.has_rate for source in loaded.setup.sources):
            raise InputError(_NO_SETTINGS)
        if plot and same_file(plot, save_best):
            raise InputError(f"plot = {str(plot)!r}: it would replace the best settings")
    shown = []
    with terminal.progress("budget") as progress:

        def on_headline(headline: "Headline") -> None:
            shown.append(headline)
            if not json:
                terminal.erase_progress()
                print_headline(headline)

        options: dict[str, Any] = {"echo_interval": echo_interval, "run_time": run_time, "quick": quick}
        result = device.budget(loaded, factor, **options, progress=progress, on_headline=on_headline)
    if json:
        terminal.warn(result.warnings)
        terminal.print_json(result.as_json())
    else:
        print_budget(result, shown[0])
    if plot:
        style.save(plots.plot_budget(result), plot)
    if save_best and result.best is None:
        raise InputError(_NO_SETTINGS)
    if save_best:
        if not json and NOT_SEARCHED in result.warnings:
            terminal.warn([NOT_SEARCHED])
        result.best.save(save_best)
