"""A controller table's JSON: written, and read from a file, from parsed JSON, or from an object that has it."""

import json
import os
from collections import Counter
from collections.abc import Mapping
from difflib import get_close_matches
from numbers import Real
from pathlib import Path
from typing import Any, Protocol

import numpy as np

from ...support.errors import InputError, quoted, unknown
from ..model.setup import Setup
from .limits import check_limits
from .table import Table

FORMAT, LATEST = "spectaq-controller", 2
_MAX_BYTES = 400_000_000
_LARGEST = 1e100
_STATE_KEYS = frozenset(("angle", "next", "phase", "wait", "reset_time", "note"))
TIMES = ("wait", "reset_time")  # a state may have its own
_SETTINGS = ("wait", "reset_time", "start", "units", "version")


class _Exported(Protocol):
    def as_json(self) -> dict[str, Any]: ...


TableSource = str | os.PathLike[str] | Mapping[str, Any] | Table | _Exported


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    content = dict(pairs)
    if len(content) < len(pairs):
        last = {key: n for n, (key, _) in enumerate(pairs)}
        key, value = next(pair for n, pair in enumerate(pairs) if last[pair[0]] != n)
        raise InputError(f"{quoted(key)} is given twice, as {quoted(value)} and {quoted(content[key])}")
    return content


def _parsed(path: Path) -> Any:
    try:
        with path.open("rb") as file:
            data = file.read(_MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read it: {getattr(error, 'strerror', error)}") from None
    if len(data) > _MAX_BYTES:
        raise InputError("it is larger than 400 MB, which no table is")
    # Letters that a code page spells differently can only stand in notes.
    text = data.decode(json.detect_encoding(data), "replace").lstrip("\ufeff").rstrip("\x1a")
    try:
        return json.loads(text.replace("\xa0", " "), object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        found = text[error.pos : error.pos + 20]
        raise InputError(
            f"it is not JSON: {error.msg} at line {error.lineno}, column {error.colno}, "
            f"where it {f'has {quoted(found)}' if found else 'ends'}"
        ) from None
    except InputError:
        raise
    except (ValueError, RecursionError):
        raise InputError("it has a number that is too long, or lists that are nested too deeply") from None


def _number(key: str, value: Any) -> float:
    real = type(value) in (float, int) or (isinstance(value, Real) and not isinstance(value, bool))
    if not (real and abs(value) <= _LARGEST):
        plain = ", without quotes or a unit" * isinstance(value, str)
        raise InputError(f"{key} = {quoted(value)}: it must be a finite number{plain}")
    return float(value)


def _state_number(key: str, value: Any, count: int) -> int:
    if not (_number(key, value).is_integer() and 0 <= value < count):
        raise InputError(f"{key} = {quoted(value)}: it must be the number of a state, from 0 to {count - 1}")
    return int(value)


def _pair(key: str, value: Any) -> Any:
    value = value.tolist() if isinstance(value, np.ndarray) else value
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise InputError(f"{key} = {quoted(value)}: it must be a list of two, for the outcomes 0 and 1")
    return value


def _row(state: Any, shared: dict[str, float], count: int) -> list[float]:
    if not isinstance(state, Mapping):
        raise InputError(f"{quoted(state)}: a state must be an object with angle, next and phase")
    if not _STATE_KEYS.issuperset(state):
        raise unknown("key", next(str(key) for key in state if key not in _STATE_KEYS), _STATE_KEYS)
    state = {**shared, **state}
    for key in ("angle", "next", "phase", "wait"):
        if key not in state:
            raise InputError(f"{key} is missing" + ", here and at the top of the table" * (key == "wait"))
    nexts, phases = _pair("next", state["next"]), _pair("phase", state["phase"])
    return [
        *(_number(key, state[key]) for key in ("angle", "wait", "reset_time")),
        _state_number("next[0]", nexts[0], count),
        _state_number("next[1]", nexts[1], count),
        _number("phase[0]", phases[0]),
        _number("phase[1]", phases[1]),
    ]


def _check_head(content: Mapping[str, Any], si: bool) -> None:
    if content.get("format", FORMAT) != FORMAT:
        raise InputError(f"format = {quoted(content['format'])}: a controller table has {FORMAT!r}")
    version = _number("version", content.get("version", LATEST))
    if version not in range(1, LATEST + 1):
        later = "; this table needs a later release" * (version > LATEST)
        raise InputError(f"version = {quoted(content['version'])}: it must be from 1 to {LATEST}{later}")
    # Other keys only describe the table. A slip in one of these would change what it does.
    for key in content:
        if get_close_matches(str(key).lower(), [name for name in _SETTINGS if name not in content], 1, 0.75):
            raise unknown("key", str(key), _SETTINGS)
    expected = "SI" if si else "as given"
    if (units := content.get("units", expected)) not in ("SI", "as given"):
        raise InputError(f"units = {quoted(units)}: it must be 'SI' or 'as given'")
    if units != expected:
        raise InputError(
            f"units = {units!r}, but the device is given {'with' if si else 'without'} units; "
            "use the device that the table was made for, or remove the key if their units do agree"
        )


def _from_json(content: Any, setup: Setup) -> Table:
    if not isinstance(content, Mapping) or "states" not in content:
        raise InputError("states is missing: a table is an object with a list of states, as `controller` writes")
    _check_head(content, setup.si)
    states = content["states"]
    if not isinstance(states, list | tuple) or not states:
        raise InputError(f"states = {quoted(states)}: it must be a list of one state or more")
    shared = {"reset_time": setup.values["reset_time"]}
    shared |= {key: _number(key, content[key]) for key in TIMES if key in content}
    start, rows = _state_number("start", content.get("start", 0), len(states)), list[list[float]]()
    try:
        for state in states:
            rows.append(_row(state, shared, len(states)))
    except InputError as error:
        raise InputError(f"state {len(rows)}: {error}") from None
    array = np.array(rows)
    angle, wait, reset_time = array[:, :3].T.copy()
    return Table(angle, wait, reset_time, array[:, 3:5].astype(np.int64), array[:, 5:].copy(), start)


def _from_arrays(table: Table) -> Table:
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
        good = np.isin(array, np.arange(count)) if key == "next" else abs(array.astype(float)) <= _LARGEST
        for place in np.argwhere(~good)[:1]:
            allowed = f"the number of a state, from 0 to {count - 1}" if key == "next" else "a finite number"
            raise InputError(f"state {place[0]}: {key} = {array[place[0]].tolist()}: it must be {allowed}")
        arrays[key] = np.ascontiguousarray(array, np.int64 if key == "next" else float)
    return Table(**arrays, start=_state_number("start", table.start, count))


def as_table(source: TableSource, setup: Setup, can_idle: bool = True) -> Table:
    """A table that is well formed, and that this device can run."""
    origin = os.fspath(source) if isinstance(source, str | os.PathLike) else "controller"
    try:
        if isinstance(source, Table):
            table = _from_arrays(source)
        elif isinstance(source, str | os.PathLike):
            table = _from_json(_parsed(Path(source)), setup)
        elif isinstance(source, Mapping) or hasattr(source, "as_json"):
            table = _from_json(source if isinstance(source, Mapping) else source.as_json(), setup)
        else:
            raise InputError(f"{quoted(source)} is not a table, its parsed JSON, or the path of its file")
        check_limits(table, setup, can_idle)
    except InputError as error:
        raise InputError(f"{origin}: {error}") from None
    return table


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
