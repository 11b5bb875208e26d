"""A controller table's JSON: written and read."""

import json
from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np

from ...support.errors import InputError, quoted, unknown
from ..model.setup import Setup
from .json_file import LARGEST, check_head, number, pair
from .table import Table

FORMAT, LATEST = "spectaq-controller", 2
_STATE_KEYS = frozenset(("angle", "next", "phase", "wait", "reset_time", "note"))
TIMES = ("wait", "reset_time")  # a state may have its own
_SETTINGS = ("wait", "reset_time", "start", "units", "version")


def _state_number(key: str, value: Any, count: int) -> int:
    if not (number(key, value).is_integer() and 0 <= value < count):
        raise InputError(f"{key} = {quoted(value)}: it must be the number of a state, from 0 to {count - 1}")
    return int(value)


def _row(state: Any, shared: dict[str, float], count: int) -> list[float]:
    if not isinstance(state, Mapping):
        raise InputError(f"{quoted(state)}: a state must be an object with angle, next and phase")
    if not _STATE_KEYS.issuperset(state):
        raise unknown("key", next(str(key) for key in state if key not in _STATE_KEYS), _STATE_KEYS)
    state = {**shared, **state}
    for key in ("angle", "next", "phase", "wait"):
        if key not in state:
            raise InputError(f"{key} is missing" + ", here and at the top of the table" * (key == "wait"))
    nexts, phases = pair("next", state["next"]), pair("phase", state["phase"])
    return [
        *(number(key, state[key]) for key in ("angle", "wait", "reset_time")),
        _state_number("next[0]", nexts[0], count),
        _state_number("next[1]", nexts[1], count),
        number("phase[0]", phases[0]),
        number("phase[1]", phases[1]),
    ]


def table_from_json(content: Any, setup: Setup) -> Table:
    """A table that is well formed."""
    if not isinstance(content, Mapping) or "states" not in content:
        raise InputError("states is missing: a table is an object with a list of states, as `controller` writes")
    check_head(content, setup.si, "table", LATEST, _SETTINGS)
    states = content["states"]
    if not isinstance(states, list | tuple) or not states:
        raise InputError(f"states = {quoted(states)}: it must be a list of one state or more")
    shared = {"reset_time": setup.values["reset_time"]}
    shared |= {key: number(key, content[key]) for key in TIMES if key in content}
    start, rows = _state_number("start", content.get("start", 0), len(states)), list[list[float]]()
    try:
        for state in states:
            rows.append(_row(state, shared, len(states)))
    except InputError as error:
        raise InputError(f"state {len(rows)}: {error}") from None
    array = np.array(rows)
    angle, wait, reset_time = array[:, :3].T.copy()
    return Table(angle, wait, reset_time, array[:, 3:5].astype(np.int64), array[:, 5:].copy(), start)


def checked_table(table: Table) -> Table:
    """The same for one that was built in Python."""
    arrays: dict[str, Any] = {}
    for key in ("angle", "wait", "reset_time", "next", "phase"):
        try:
            array = np.asarray(getattr(table, key))
        except ValueError:  # ragged
            array = np.array(None)
        count = len(arrays.get("angle", array.ravel()))
        shape = (count, 2) if key in ("next", "phase") else (count,)
        if array.shape != shape or not count or array.dtype.kind not in "iuf":
            raise InputError(f"{key} must be an array of real numbers, with {('one', 'two')[len(shape) - 1]} a state")
        good = np.isin(array, np.arange(count)) if key == "next" else abs(array.astype(float)) <= LARGEST
        for place in np.argwhere(~good)[:1]:
            allowed = f"the number of a state, from 0 to {count - 1}" if key == "next" else "a finite number"
            raise InputError(f"state {place[0]}: {key} = {array[place[0]].tolist()}: it must be {allowed}")
        arrays[key] = np.ascontiguousarray(array, np.int64 if key == "next" else float)
    return Table(**arrays, start=_state_number("start", table.start, count))


def states_as_json(table: Table) -> tuple[list[dict[str, Any]], dict[str, float]]:
    """The states, and the commonest wait and reset time, which the states then leave out."""
    columns = {name: getattr(table, name).tolist() for name in ("angle", *TIMES, "next", "phase")}
    times = {name: Counter(columns[name]).most_common(1)[0][0] for name in TIMES}
    states = [
        {name: value for name, value in zip(columns, row, strict=True) if value != times.get(name)}
        for row in zip(*columns.values(), strict=True)
    ]
    return states, times


def version_of(states: list[dict[str, Any]]) -> int:
    """2 if a state has its own wait or reset time, which a reader of version 1 would overlook."""
    return 2 if any(name in state for state in states for name in TIMES) else 1


def table_text(content: dict[str, Any]) -> str:
    """A table's file, with one state a line. The states come last in `content`."""
    head = json.dumps(content | {"states": []}, indent=2, allow_nan=False).removesuffix("[]\n}")
    rows = ",\n".join(f"    {json.dumps(state, allow_nan=False)}" for state in content["states"])
    return f"{head}[\n{rows}\n  ]\n}}\n"
