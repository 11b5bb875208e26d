"""The command that exports a controller."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..numeric.values.uncertain import UNKNOWN, Uncertain
from ..support.errors import InputError
from ..support.files import output_file
from . import completion, terminal
from .devices import Out
from .flags import File, with_setup_flags
from .terminal import Json

if TYPE_CHECKING:
    from ..device import ControllerTable, DesignedTracker

Rows = list[tuple[str, str]]


def _shown(table: "ControllerTable", value: float, error: float | None) -> str:
    return Uncertain(value, error).as_rate(table.device.si, error_digits=2)


def _ratio(rate: float, error: float | None, other: float, other_error: float | None, of: str = "") -> str:
    """One rate over another, with the error that theirs leave in it."""
    ratio = Uncertain(rate, error) / Uncertain(other, other_error)
    if not ratio.known:
        return f"ratio {UNKNOWN}"
    text = ratio.text(before="×") if ratio.is_rough(2e-4) else f"×{ratio.value:.5g}"
    return f"{text} {of}".rstrip()


def _moaaar_rows(table: "ControllerTable", unbounded: float) -> Rows:
    apart = ", which this table does not hold" if table.holds_controller is False else ""
    ratio = _ratio(table.rate, table.rate_error, unbounded, table.unbounded_rate_error)
    return [
        ("rate", f"{_shown(table, table.rate, table.rate_error)} with this table ({ratio})"),
        ("unbounded", _shown(table, unbounded, table.unbounded_rate_error) + apart),
    ]


def _designed_rows(table: "ControllerTable", fixed: dict[str, Any]) -> Rows:
    device, case, own = table.device, table.worst_case, table.as_json()

    def rate(entry: dict[str, Any]) -> str:
        text = _shown(table, entry["rate"], entry.get("rate_error", table.rate_error))
        return (
            text if entry["scaled_rate"] is None or text == UNKNOWN else f"{text} (scaled {entry['scaled_rate']:.5g})"
        )

    def fields(values: dict[str, float]) -> list[str]:
        return [f"{name} {device.shown(name, value)}" for name, value in values.items()]

    settings = fields({name: fixed[name] for name in ("theta", "wait", "reset_time") if fixed[name]})
    if case is None:
        ratio = _ratio(fixed["rate"], fixed.get("rate_error"), table.rate, table.rate_error, "this table's")
        compared = f"{rate(fixed)}, {ratio}"
        return [("rate", f"{rate(own)} with this table"), ("best fixed", terminal.listed([compared, *settings]))]
    ratio = _ratio(fixed["rate"], fixed.get("rate_error"), case["rate"], table.rate_error, "this table's")
    compared = f"{rate(fixed)} in its own worst case, {ratio}"
    inside = [f"at most {rate(case['inside'])} at {terminal.counted(case['inside']['points'], 'other point')}"]
    if case["at"] not in [each["at"] for each in case["corners"]]:
        inside += fields(case["at"])
    return [
        ("worst case", f"{rate(case)}, for errors as large as given, of either sign"),
        *(("  corner", terminal.listed([rate(each), *fields(each["at"])])) for each in case["corners"]),
        ("  inside", terminal.listed(inside)),
        ("rate", f"{rate(own)} with the signs as given, which is what `rate --controller` prints"),
        ("best fixed", terminal.listed([compared, *settings])),
    ]


def _tracker_rows(result: "DesignedTracker", out: str) -> Rows:
    device, tracker = result.device, result.tracker
    time = Uncertain(result.coherence_time, result.coherence_time_error).as_duration(device.si)
    slips = f"about every {Uncertain(result.slip_time).as_duration(device.si)}" if result.slip_time else "none seen"
    settings = [f"{name} {device.shown(name, getattr(tracker, name))}" for name in ("wait", "reset_time")]
    rows = [("wrote", f"a tracker of {terminal.counted(len(tracker.decay), 'mode')} in {out}")]
    rows += [("coherence time", f"{time}, in lock"), ("slips", slips), ("settings", terminal.listed(settings))]
    if result.run_time and result.decoherence is not None:
        lost = Uncertain(result.decoherence, result.decoherence_error).text()
        rows.insert(1, ("1 − C", f"{lost} after {device.shown('wait', result.run_time)}"))
    values = {name: value for name, value in device.setup.values.items() if name not in ("theta", "wait")}
    return [*rows, ("setup", terminal.listed(device.described(values)))]


@with_setup_flags
def controller(
    flags: dict[str, str],
    out: Out,
    file: File = None,
    policy: Annotated[
        str,
        typer.Option(
            metavar="NAME",
            help="moaaar, the paper's protocol; best, a designed table; or tracker, a linear filter for slow noise.",
            autocompletion=completion.policies,
        ),
    ] = "moaaar",
    can_idle: Annotated[bool | None, typer.Option(help="Whether the spectator can be parked; not for moaaar.")] = None,
    max_states: Annotated[int, typer.Option(metavar="N", help="The largest table allowed.")] = 100_000,
    rtol: Annotated[float, typer.Option(metavar="R", help="Stop moaaar this close to its unbounded rate.")] = 1e-4,
    run_time: Annotated[str | None, typer.Option(metavar="T", help="Design a tracker for runs this long.")] = None,
    json: Json = False,
) -> None:
    """Write a controller as JSON: a look-up table, or a tracker."""
    from .. import device

    loaded = device.load(file, can_idle=can_idle, **flags)
    if file and out.resolve() == file.resolve():
        raise InputError(f"out = {str(out)!r}: it would replace the device file")
    output_file(out)
    if policy == "moaaar" and any(each.continuous and each.has_rate and each.K for each in loaded.setup.sources):
        terminal.warn(["a table for Gaussian noise can take many minutes; for slow drift, use --policy tracker"])
    with terminal.progress("controller") as progress:
        table = device.controller(
            loaded, out, policy=policy, max_states=max_states, rtol=rtol, run_time=run_time, progress=progress
        )
    terminal.warn(table.warnings)
    if json:
        terminal.print_json(table.as_json())
        return
    if isinstance(table, device.DesignedTracker):
        terminal.print_table(_tracker_rows(table, str(out)))
        return
    written = f"{terminal.counted(len(table.states), 'state')} in {out}"
    rows = [("wrote", f"{written}, with their own times" if table.version == 2 else written)]
    echoed = loaded.setup.values
    if table.unbounded_rate is not None:
        rows += _moaaar_rows(table, table.unbounded_rate)
    if table.best_fixed is not None:
        rows += _designed_rows(table, table.best_fixed)
        echoed = {name: value for name, value in echoed.items() if name not in ("theta", "wait")}  # the table sets them
    terminal.print_table([*rows, ("setup", terminal.listed(loaded.described(echoed)))])
