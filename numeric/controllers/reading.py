"""A user's controller: from a file, from parsed JSON, from an object that has it, or as it is."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Protocol

from ...support.errors import InputError, quoted
from ..model.setup import Setup
from . import table_file, tracker_file
from .json_file import parsed
from .limits import check_limits
from .table import Table
from .tracker import Tracker


class _Exported(Protocol):
    def as_json(self) -> dict[str, Any]: ...


ControllerSource = str | os.PathLike[str] | Mapping[str, Any] | Table | Tracker | _Exported


def from_json(content: Any, setup: Setup) -> Table | Tracker:
    """By its `format`. One without is a table, unless it has a tracker's `decay` and no states."""
    given = content if isinstance(content, Mapping) else {}
    usual = tracker_file.FORMAT if "decay" in given and "states" not in given else table_file.FORMAT
    if (name := given.get("format", usual)) == tracker_file.FORMAT:
        return tracker_file.tracker_from_json(content, setup)
    if name != table_file.FORMAT:
        raise InputError(
            f"format = {quoted(name)}: a table has {table_file.FORMAT!r}, and a tracker {tracker_file.FORMAT!r}"
        )
    return table_file.table_from_json(content, setup)


def as_controller(source: ControllerSource, setup: Setup, can_idle: bool = True) -> Table | Tracker:
    """A table or a tracker that is well formed, and that this device can run."""
    origin = os.fspath(source) if isinstance(source, str | os.PathLike) else "controller"
    controller: Table | Tracker
    try:
        if isinstance(source, Table):
            controller = table_file.checked_table(source)
        elif isinstance(source, Tracker):
            controller = tracker_file.tracker_from_json(vars(source), setup)
        elif isinstance(source, str | os.PathLike):
            controller = from_json(parsed(Path(source)), setup)
        elif isinstance(source, Mapping) or hasattr(source, "as_json"):
            controller = from_json(source if isinstance(source, Mapping) else source.as_json(), setup)
        else:
            raise InputError(f"{quoted(source)} is not a table or a tracker, its parsed JSON, or the path of its file")
        check_limits(controller, setup, can_idle)
    except InputError as error:
        raise InputError(f"{origin}: {error}") from None
    return controller
