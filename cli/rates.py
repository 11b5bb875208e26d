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
    from ..numeric import Table, Tracker

TableFile = Annotated[Path | None, typer.Option(metavar="F.json", help="Run this table or tracker in place of MOAAAR.")]
_SET_BY_TABLE = ("theta", "wait")


def _table(path: Path | None, device: "Device", flags: dict[str, str]) -> "Table | Tracker | None":
    if path is None:
        return None
    from ..numeric.controllers.reading import as_controller

    for name in _SET_BY_TABLE:
        if name in flags:
            raise numeric.InputError(f"--{name} would have no effect, as the file of --controller sets it")
    return as_controller(path, device.setup, device.can_idle)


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


def _curve_rows(curve: numeric.Coherence, heading: str, rtol: float) -> list[tuple[str, ...]]:
    times = [f"{time:.6g}" for time in curve.time]
    if curve.error is None:
        losses = [rounded(lost, 10 * rtol * lost) for lost in curve.decoherence]
    else:
        pairs = zip(curve.decoherence, curve.error, strict=True)
        losses = [Uncertain(lost, error).text() if error > 1e-5 * lost else f"{lost:.5g}" for lost, error in pairs]
    if curve.free is None or curve.echo is None:
        return [("step", heading, "1 − C"), *zip(map(str, range(len(times))), times, losses, strict=True)]
    others = ([f"{lost:.5g}" for lost in column] for column in (curve.free, curve.echo))
    return [(heading, "1 − C", "alone", "with one echo"), *zip(times, losses, *others, strict=True)]


@with_setup_flags
def coherence(
    flags: dict[str, str],
    file: File = None,
    steps: Annotated[
        int | None, typer.Option(metavar="N", help="The number of measurements, up to 30; 10,000 of a controller file.")
    ] = None,
    until: Annotated[
        str | None,
        typer.Option(metavar="T", help="Instead, a run this long, with the controller in lock."),
    ] = None,
    rtol: Annotated[float, typer.Option(metavar="R", help="Relative to 1 − C.")] = 1e-6,
    controller: TableFile = None,
    plot: Plot = None,
    json: Json = False,
) -> None:
    """Compute the curve 1 − C, step by step or up to a time."""
    from ..device import load

    device = load(file, **flags)
    table = _table(controller, device, flags)
    if plot:
        from ..report import plots, style

        style.plot_path(plot)
    with terminal.progress("summing") as progress:
        if until is not None and steps is None and table is None:
            from ..device.controlling.choice import best_curves

            curve = best_curves(device, until, progress)
        else:
            curve = numeric.coherence(device.setup, steps, rtol, until=until, controller=table, progress=progress)
    terminal.warn(curve.warnings)
    if json:
        terminal.print_json({name: value for name, value in vars(curve).items() if value is not None} | device.echo())
    else:
        unequal = isinstance(table, numeric.Table) and len(set(table.wait + table.reset_time)) > 1
        heading = ("mean time" if unequal and steps else "time") + (" (s)" if device.si else "")
        terminal.print_table(_curve_rows(curve, heading, rtol))
        terminal.print_wrapped("setup  ", terminal.listed(_described(device, controller)))
    if plot:
        style.save(plots.plot_coherence(device.setup, curve, device.si), plot)
