"""The tables of noise as they were understood, for a reader and for JSON."""

import math
from collections.abc import Callable, Collection, Sequence
from typing import Any

from ...numeric.model.sources import Source

_LISTED_LEVELS = 4  # a larger chain is echoed in full in JSON only


def echoed_tables(noise: Sequence[Source], varied: Collection[str] = ()) -> list[dict[str, Any]]:
    """Each table, with None for the numbers that a sweep varies."""

    def kept(name: str, value: Any) -> Any:
        if isinstance(value, list):
            return [kept(f"{name}.{index}", each) for index, each in enumerate(value, 1)]
        return None if name in varied else value

    return [
        {key: kept(f"noise.{number}.{key}", value) for key, value in source.as_json().items()}
        for number, source in enumerate(noise, 1)
    ]


def jumps_of(table: dict[str, Any], half_span: float = 1.0) -> dict[str, float]:
    """The jumps 2κ/2π and 2K/2π of the qubits' frequencies."""
    keys = {"data": "kappa", "spectator": "K"}
    return {qubit: table[key] * half_span / math.pi for qubit, key in keys.items() if table.get(key) is not None}


def source_jumps(source: Source, table: dict[str, Any]) -> dict[str, float]:
    """The same between a source's outermost levels. Gaussian noise has no jumps."""
    if source.continuous or None in table.get("levels", ()):
        return {}
    return jumps_of(table, source.amplitude)


def table_words(number: int, table: dict[str, Any], shown: Callable[[str, float], str]) -> list[str]:
    """One table, as the items of a list."""

    def text(name: str, value: Any) -> str:
        if isinstance(value, list):
            return f"[{', '.join(text(name, each) for each in value)}]"
        return "varied" if value is None else shown(name, value) if value else "0"

    given = {key: value for key, value in table.items() if key != "kind" and value is not None}
    if large := len(table.get("levels", ())) > _LISTED_LEVELS:
        del given["levels"], given["rates"]
    words = [f"{key} {text(f'noise.{number}.{key}', value)}" for key, value in given.items()]
    words += [f"{len(table['levels'])} levels"] if large else []
    return [f"noise.{number} ({table['kind']}): {words[0] if words else 'varied'}", *words[1:]]
