"""What the files of all controllers share: their JSON, their numbers and their head."""

import json
from collections.abc import Collection, Mapping
from difflib import get_close_matches
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np

from ...support.errors import InputError, quoted, unknown

LARGEST = 1e100
_MAX_BYTES = 400_000_000


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    content = dict(pairs)
    if len(content) < len(pairs):
        last = {key: n for n, (key, _) in enumerate(pairs)}
        key, value = next(pair for n, pair in enumerate(pairs) if last[pair[0]] != n)
        raise InputError(f"{quoted(key)} is given twice, as {quoted(value)} and {quoted(content[key])}")
    return content


def parsed(path: Path) -> Any:
    """A file's JSON, in any common encoding."""
    try:
        with path.open("rb") as file:
            data = file.read(_MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read it: {getattr(error, 'strerror', error)}") from None
    if len(data) > _MAX_BYTES:
        raise InputError("it is larger than 400 MB, which no controller is")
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


def number(key: str, value: Any) -> float:
    """A finite number."""
    real = type(value) in (float, int) or (isinstance(value, Real) and not isinstance(value, bool))
    if not (real and abs(value) <= LARGEST):
        plain = ", without quotes or a unit" * isinstance(value, str)
        raise InputError(f"{key} = {quoted(value)}: it must be a finite number{plain}")
    return float(value)


def pair(key: str, value: Any) -> Any:
    """One entry for each outcome."""
    value = value.tolist() if isinstance(value, np.ndarray) else value
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise InputError(f"{key} = {quoted(value)}: it must be a list of two, for the outcomes 0 and 1")
    return value


def check_head(content: Mapping[str, Any], si: bool, noun: str, latest: int, settings: Collection[str]) -> None:
    """The version and the units; and that none of the `settings` is misspelt."""
    version = number("version", content.get("version", latest))
    if version not in range(1, latest + 1):
        later = f"; this {noun} needs a later release" * (version > latest)
        raise InputError(f"version = {quoted(content['version'])}: it must be from 1 to {latest}{later}")
    # Other keys only describe the controller. A slip in one of these would change what it does.
    for key in content:
        if get_close_matches(str(key).lower(), [name for name in settings if name not in content], 1, 0.75):
            raise unknown("key", str(key), settings)
    expected = "SI" if si else "as given"
    if (units := content.get("units", expected)) not in ("SI", "as given"):
        raise InputError(f"units = {quoted(units)}: it must be 'SI' or 'as given'")
    if units != expected:
        raise InputError(
            f"units = {units!r}, but the device is given {'with' if si else 'without'} units; "
            f"use the device that the {noun} was made for, or remove the key if their units do agree"
        )
