"""The command that writes a controller for hardware."""

from pathlib import Path
from typing import Annotated

import typer

from .devices import Out


def export(
    controller: Annotated[Path, typer.Argument(metavar="CONTROLLER.json", help="A table or a tracker.")],
    to: Annotated[str, typer.Option(metavar="NAME", help="openqasm, c or qua.")],
    tick: Annotated[str, typer.Option(metavar="T", help="The period of the hardware's clock, such as 4ns.")],
    out: Out,
) -> None:
    """Write a controller as OpenQASM 3, a C header or QUA."""
    from .. import device

    device.export(controller, out, to=to, tick=tick)
