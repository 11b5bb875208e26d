"""The commands on a setup: rate and coherence."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from .. import numeric
from ..numeric.values.uncertain import Uncertain, rounded
from . import terminal
from .flags import File, Method, Plot, Rtol, with_setup_flags
from .terminal import Json

if TYPE_CHECKING:
    from ..device import Device
    from ..numeric.controllers.table import Table

TableFile = Annotated[Path | None, typer.Option(metavar="F.json", help="Run this table in place of MOAAAR.")]
_SET_BY_TABLE = ("theta", "wait")


def _table(path: Path | None, device: "Device", flags: dict[str, str]) -> "Table | None":
    if path is None:
        return None
    from ..numeric.controllers.table_file import as_table

    for name in _SET_BY_TABLE:
        if name in flags:
            raise numeric.InputError(f"--{name} would have no effect, as the table of --controller sets it")
    return as_table(path, device.setup, device.can_idle)


def _described(device: "Device", path: Path | None) -> list[str]:
    if path is None:
        return device.described()
    values = {name: value for name, value in device.setup.values.items() if name not in _SET_BY_TABLE}
    return [*device.described(values), f"controller {path}"]


def _with_error(rate: float, error: float, si: bool = False) -> str:
    return Uncertain(rate, error).text(error_digits=2, after=" /s" if si else "")


def _parts(result: numeric.Rate, si: bool) -> list[tuple[str, str]]:
    """The spectator's own part of a rate: plainly where there is another, and scaled where that has a meaning."""
    rows, scale = [], "in units of κ²γ̆/2K²"
    if result.setup.data_rate > 0:
        own, scale = _with_error(result.spectator_rate, result.rate_error, si), f"that part {scale}"
        rows.append(("spectator's part", f"{own}; the rest is data_dephasing"))
    if result.scaled_rate is not None:
        rows.append(("scaled rate", f"{_with_error(result.scaled_rate, result.error)}, {scale}"))
    return rows


@with_setup_flags
def rate(
    flags: dict[str, str],
    file: File = None,
    method: Method = "auto",
    rtol: Rtol = None,
    max_states: Annotated[int | None, typer.Option(help="auto, long-time: the cap on states; 300,000.")] = None,
    steps: Annotated[int | None, typer.Option(help="paths: measurements summed over; 18.")] = None,
    drop: Annotated[int | None, typer.Option(help="paths: the first of them, left out of the fit; 10.")] = None,
    seed: Annotated[int | None, typer.Option(help="monte-carlo: 0.")] = None,
    threads: Annotated[int | None, typer.Option(help="monte-carlo: one a core.")] = None,
    max_steps: Annotated[str | None, typer.Option(metavar="N", help="monte-carlo: the budget; 2e9.")] = None,
    angle_law: Annotated[str | None, typer.Option(help="asymptotic: corrected, or printed for Eq. 65.")] = None,
    controller: TableFile = None,
    json: Json = False,
) -> None:
    """Compute the long-time decoherence rate."""
    from ..device import load

    device = load(file, **flags)
    options = {"rtol": rtol, "max_states": max_states, "steps": steps, "drop": drop, "seed": seed, "threads": threads}
    options |= {"max_steps": max_steps, "angle_law": angle_law}
    table = _table(controller, device, flags)
    with terminal.progress("rate" if method == "auto" else method) as progress:
        result = numeric.rate(device.setup, method, **options, controller=table, progress=progress)  # type: ignore[arg-type]
    terminal.warn(result.warnings)
    if json:
        terminal.print_json(result.as_json() | device.echo())
        return
    rows = [
        ("rate", _with_error(result.rate, result.rate_error, device.si)),
        *_parts(result, device.si),
        *([("1/rate", Uncertain(result.rate, result.rate_error).as_time(device.si))] if result.rate > 0 else []),
        ("method", result.method),
    ]
    if small := result.details.get("small_parameters"):
        rows.append(("assumed small", "; ".join(f"{name} {size:.2g}" for name, size in small.items() if size)))
    terminal.print_table([*rows, ("setup", terminal.listed(_described(device, controller)))])


@with_setup_flags
def coherence(
    flags: dict[str, str],
    steps: Annotated[int, typer.Option(metavar="N", help="The number of measurements, up to 30; 10,000 of a table.")],
    file: File = None,
    rtol: Annotated[float, typer.Option(metavar="R", help="Relative to 1 − C.")] = 1e-6,
    controller: TableFile = None,
    plot: Plot = None,
    json: Json = False,
) -> None:
    """Compute the exact curve 1 − C, over all records."""
    from ..device import load

    device = load(file, **flags)
    table = _table(controller, device, flags)
    if plot:
        from ..report import plots, style

        style.plot_path(plot)
    with terminal.progress("summing") as progress:
        curve = numeric.coherence(device.setup, steps, rtol, controller=table, progress=progress)
    terminal.warn(curve.warnings)
    if json:
        terminal.print_json(vars(curve) | device.echo())
    else:
        points = enumerate(zip(curve.time, curve.decoherence, strict=True))
        rows = [(str(n), f"{time:.6g}", rounded(lost, 10 * rtol * lost)) for n, (time, lost) in points]
        unequal = table is not None and len(set(table.wait + table.reset_time)) > 1
        heading = "mean time" if unequal else "time"
        terminal.print_table([("step", f"{heading} (s)" if device.si else heading, "1 − C"), *rows])
        terminal.print_wrapped("setup  ", terminal.listed(_described(device, controller)))
    if plot:
        style.save(plots.plot_coherence(device.setup, curve, device.si), plot)
