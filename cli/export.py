"""The command that writes a controller for hardware."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..numeric.values.uncertain import Uncertain
from . import terminal
from .devices import Out
from .terminal import Json

if TYPE_CHECKING:
    from ..device import Export


def _targets() -> list[str]:
    from ..device.exporting.targets import TARGETS

    return list(TARGETS)


def _figure_rows(result: "Export") -> list[tuple[str, str]]:
    from ..numeric.values.units import TIME, shown

    def text(name: str) -> str:
        figure = Uncertain(getattr(result, name), getattr(result, f"{name}_error"))
        if name.endswith("rate"):
            return figure.as_rate(result.si, error_digits=2)
        return figure.as_duration(result.si) if name.endswith("time") else figure.text()

    if result.cost is None:
        return []
    labels = {"rate": "rate", "coherence_time": "coherence time"}
    if result.run_time:
        labels["decoherence"] = f"1 − C after {shown(TIME, result.run_time, result.si)}"
    rows = [
        (label, f"{text(name)} as written; {text(f'unrounded_{name}')} unrounded")
        for name, label in labels.items()
        if getattr(result, name) is not None
    ]
    percent = round(100 * result.cost, 1)
    return [*rows, ("rounding", f"{'gains' if percent < 0 else 'costs'} {abs(percent):.1f}%")]


def _rows(result: "Export", out: Path) -> list[tuple[str, str]]:
    from ..device.exporting.targets import TARGETS
    from ..numeric import Table
    from ..numeric.values.units import TIME, shown

    def span(least: int, most: int) -> str:
        return f"{least:,}" if least == most else f"{least:,} to {most:,}"

    if isinstance(result.controller, Table):
        kind = f"a table of {terminal.counted(len(result.controller), 'state')}"
    else:
        kind = f"a tracker of {terminal.counted(len(result.controller.decay), 'mode')}"
    times = [f"wait {span(*result.wait_ticks)}", f"reset_time {span(*result.reset_ticks)}"]
    return [
        ("wrote", f"{kind} as {TARGETS[result.to].description} in {out}"),
        (f"ticks of {shown(TIME, result.tick, result.si)}", terminal.listed(times)),
        *([("adjusted", f"{', '.join(result.adjusted)}, to those times")] if result.adjusted else []),
        *_figure_rows(result),
    ]


def export(
    controller: Annotated[Path, typer.Argument(metavar="CONTROLLER.json", help="A table or a tracker.")],
    to: Annotated[str, typer.Option(metavar="NAME", help="openqasm, c or qua.", autocompletion=_targets)],
    tick: Annotated[str, typer.Option(metavar="T", help="The period of the hardware's clock, such as 4ns.")],
    out: Out,
    device: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The device; by default the one that the controller records.")
    ] = None,
    steps: Annotated[int | None, typer.Option(metavar="N", help="openqasm, qua: measurements in a run; 100.")] = None,
    json: Json = False,
) -> None:
    """Write a controller as OpenQASM 3, a C header or QUA."""
    from ..device import export as exported

    result = exported(controller, out, to=to, tick=tick, device=device, steps=steps)
    terminal.warn(result.warnings)
    if json:
        terminal.print_json(result.as_json())
    else:
        terminal.print_table(_rows(result, out))
