"""A device: a file and its overrides, understood in one system of units."""

import os
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from ...numeric.model.noise_tables import ReadSources, changed, place_of, source_of, tables_of
from ...numeric.model.setup import FIELDS, NO_FLAT, PAPER, Setup
from ...numeric.values.domains import checked
from ...numeric.values.entries import in_si, read_entry, share_of
from ...numeric.values.kinds import field_of
from ...numeric.values.names import unknown_field
from ...numeric.values.units import KINDS, TIME, Entry, shown, with_prefix
from ...support.errors import InputError, quoted
from .as_understood import echoed_tables, jumps_of, source_jumps, table_words
from .device_file import line_of, read_lines

_TEMPLATE = """\
# A device for spectaq. The values are illustrative: put in your own.
# Give every dimensional value a unit, or none at all (then any consistent units will do).

# Sensitivities. The noise moves each qubit's frequency by ± this much, so the jump that you measure is twice it.
# Hz is multiplied by 2π; rad/s is taken as it is.
kappa = "400 kHz"  # the data qubit
K = "5 MHz"  # the spectator

# Flips of the noise, as events per second (no 2π).
gamma_up = "40 kHz"
gamma_down = "25 kHz"

# The data qubit's dephasing from all that the spectator cannot see, as a rate or a time. Without it a gain is
# only an upper bound.
data_dephasing = "1 ms"

# Imperfections that the controller knows. Each is zero if left out.
reset_time = "30 ns"  # readout and reset, during which the spectator senses nothing
readout_error = "1 %"
# false_click = "0.2 %"  # a null read as a click, if that differs from readout_error
# missed_click = "2 %"  # a click read as a null, likewise
# dephasing = "50 kHz"  # 1/T2 of the spectator, apart from this noise (no 2π); or T2 itself, as "20 us"
# dead_time = "100 ns"  # the least time between two measurements
# can_idle = true  # whether the spectator can be parked, to sit out a dead time before it probes

# Errors that the controller does not know.
# angle_error = "2 deg"
# kappa_error = "0.1 %"  # of kappa; or a frequency
# wait_error = "0.1 ns"

# Settings. Left out, they follow the paper's protocol.
# theta = "86 deg"
# wait = "47.8 ns"

# Further sources of noise, one table each, below all the keys above. With them, the first four keys may be left out.
# [[noise]]
# kind = "telegraph"
# kappa = "1 kHz"
# K = "1.3 MHz"
# gamma_up = "5 kHz"
# gamma_down = "8 kHz"

# [[noise]]
# kind = "chain"  # the shifts are kappa and K times the level
# kappa = "1 kHz"
# K = "0.8 MHz"
# levels = [1, 0, -1.3]
# rates = [[0, "2 kHz", 0], ["1 kHz", 0, "3 kHz"], [0, "4 kHz", 0]]  # from the row's level to the column's

# [[noise]]
# kind = "gaussian"  # Ornstein-Uhlenbeck; kappa and K are the r.m.s. shifts
# kappa = "0.2 kHz"
# K = "0.2 MHz"
# correlation_time = "1 ms"

# [[noise]]
# kind = "1/f"  # kappa and K are the r.m.s. shifts. In any table either may be negative, or 0 if that qubit is spared
# kappa = "0.2 kHz"
# K = 0
# shortest_time = "1 us"
# longest_time = "10 s"
# exponent = 1
"""


def template() -> str:
    """A commented device file to start from.

    Returns:
        The file's text.

    Example:
        >>> from spectaq.device import template
        >>> "gamma_up" in template()
        True
    """
    return _TEMPLATE


def field_name(key: str, origin: str = "", others: Collection[str] = ("can_idle", "noise")) -> str:
    """A key in its standard spelling. A name such as noise.1.K is checked later, against the tables."""
    name = key.strip().replace("-", "_")
    if name.startswith("noise.") and not origin:
        return re.sub(r"\.0+(?=[0-9])", ".", name)
    if name not in FIELDS and name not in others:
        raise InputError(f"{origin}{unknown_field('key', name, [*FIELDS, *others])}")
    return name


@dataclass(frozen=True)
class Device:
    """`values` are the arguments of `Setup`: in SI units if `si`, and otherwise as given.

    `kappa_share` is a `kappa_error` given in percent.
    """

    values: Mapping[str, Any]
    si: bool = False
    can_idle: bool = True
    kappa_share: float | None = None
    typed_units: Mapping[str, tuple[str, float]] = field(default_factory=dict, compare=False)  # unit, and its value
    as_times: frozenset[str] = field(default=frozenset(), compare=False)  # the rates that were given as times
    source: Path | None = field(default=None, compare=False)  # the file that was read

    def setup_with(self, changes: Mapping[str, float]) -> Setup:
        """The setup with some fields changed, or numbers such as noise.1.K; a percentage follows a changed κ."""
        values = {**self.values, **changes}
        if inner := {name: values.pop(name) for name in changes if name.startswith("noise.")}:
            values["noise"] = changed(values.get("noise", ()), inner)
        if self.kappa_share is not None and "kappa_error" not in changes:
            values["kappa_error"] = share_of(self.kappa_share, values["kappa"])
        return Setup(**values)

    @cached_property
    def setup(self) -> Setup:
        """The parameters."""
        return self.setup_with({})

    def echo(self, values: Mapping[str, Any] | None = None, varied: Collection[str] = ()) -> dict[str, Any]:
        """The keys that every JSON result carries: the values as understood, and the jumps 2κ/2π and 2K/2π.

        `values` stands in for the flat fields, and the numbers of the noise tables in `varied` are left empty.
        """
        setup: dict[str, Any] = dict(self.setup.values if values is None else values)
        jumps: dict[str, Any] = jumps_of(setup)
        if noise := self.values.get("noise"):
            setup["noise"] = echoed_tables(noise, varied)
            jumps["noise"] = list(map(source_jumps, noise, setup["noise"]))
        return {"setup": setup, "units": "SI" if self.si else "as given", "frequency_jumps": jumps}

    def shown(self, name: str, value: float) -> str:
        """A field's value as text that reads back."""
        as_time = f" = 1/({shown(TIME, 1 / value, self.si)})" if value and name in self.as_times else ""
        return shown(KINDS[field_of(name)], value, self.si) + as_time

    def _jump_words(self, jumps: Mapping[str, float]) -> list[str]:
        words = [f"{qubit} {with_prefix(jump, 'Hz', 5) if self.si else f'{jump:.5g}'}" for qubit, jump in jumps.items()]
        return [f"frequency jumps: {', '.join(words)}"] if words else []

    def described(self, values: Mapping[str, Any] | None = None, varied: Collection[str] = ()) -> list[str]:
        """The echo in words, leaving out a zero that is the default."""
        echo = self.echo(values, varied)
        tables, jumps = echo["setup"].pop("noise", []), echo["frequency_jumps"].pop("noise", [])
        parts = [f"{name} {self.shown(name, value)}" for name, value in echo["setup"].items() if matters(name, value)]
        parts += self._jump_words(echo["frequency_jumps"])
        for number, (table, own) in enumerate(zip(tables, jumps, strict=True), 1):
            parts += table_words(number, table, self.shown) + self._jump_words(own)
        return parts


def matters(name: str, value: float) -> bool:
    """Whether a value says more than leaving the field out would."""
    return bool(value) or name in ("false_click", "missed_click", "data_dephasing")


def _gathered(path: str | Path | None, overrides: Mapping[str, Any]) -> dict[str, tuple[Any, str]]:
    if not isinstance(path, str | os.PathLike | None):
        raise InputError(f"device = {quoted(path)}: it must be the path of a device file")
    given: dict[str, tuple[Any, str]] = {}
    for key, value, origin in () if path is None else read_lines(path):
        if (name := field_name(key, origin)) in given:
            raise InputError(f"{origin}{name} is a duplicate of {line_of(given[name][1])}; keep one of them")
        given[name] = value, origin
    return given | {field_name(key): (value, "") for key, value in overrides.items() if value is not None}


def _check_flat(names: Collection[str], path: str | Path | None, si: bool, noisy: bool) -> list[str]:
    """The fields of the flat fluctuator that the paper's values are to fill."""
    missing = [name for name in PAPER if name not in names]
    if noisy and len(missing) == len(PAPER):
        return []
    if missing and (path is not None or si or noisy):
        where = "there is" if noisy else "the paper's values have no units, so there is"
        needs = "the flat fluctuator, which is apart from the [[noise]] tables, needs" if noisy else "a device needs"
        where = where if path is None else f"{path} has"
        raise InputError(f"{where} no value for {', '.join(missing)}; {needs} {', '.join(PAPER)}")
    return missing


def assemble(path: str | Path | None, overrides: Mapping[str, Any], varied: Mapping[str, list[Entry]]) -> Device:
    """Read a device, of which a sweep will set the fields in `varied`. With no file or noise, the paper's fill in."""
    given = _gathered(path, overrides)
    flat = any(name in given or name in varied for name in PAPER)
    tables = tables_of(given.pop("noise", ((), ""))[0])
    for name in [name for name in (*given, *varied) if name.startswith("noise.")]:
        table, key = place_of(name, tables)
        if name in given:
            table.given[key] = given.pop(name)[0]
    read = [table.entries() for table in tables]
    can_idle, origin = given.pop("can_idle", (True, ""))
    if not isinstance(can_idle, bool):
        raise InputError(f"{origin}can_idle = {quoted(can_idle)}: it must be true or false, without quotes")
    entries = {name: read_entry(name, *pair) for name, pair in given.items()}
    entries = {name: entry for name, entry in entries.items() if name not in varied}
    every = [*entries.items(), *((name, end) for name, ends in varied.items() for end in ends)]
    inner = [
        (f"noise.{table.number}.{key[0]}", entry)
        for table, each in zip(tables, read, strict=True)
        for key, entry in each.items()
    ]
    si = in_si((field_of(name), entry) for name, entry in (*every, *inner))
    for name, entry in entries.items():
        try:
            checked(name, entry.value, FIELDS[name][0])
        except InputError as error:
            raise InputError(f"{entry.origin}{error}") from None
    missing = _check_flat([*entries, *varied], path, si, bool(tables))
    errors = [entry for name, entry in every if name == "kappa_error" and (entry.relative or entry.system)]
    if tables and not flat and errors:
        raise InputError(errors[0].origin + NO_FLAT)
    for table, key in (place_of(name, tables) for name in varied if name.startswith("noise.")):
        read[table.number - 1].setdefault(key, Entry(1.0, None, ""))  # a key left out, which each point will set
    share = entries.pop("kappa_error").value if "kappa_error" in entries and entries["kappa_error"].relative else None
    values = {name: PAPER[name] for name in missing} | {name: entry.value for name, entry in entries.items()}
    if tables:
        values["noise"] = ReadSources(source_of(table, each, si) for table, each in zip(tables, read, strict=True))
    typed = {name: (entry.unit, entry.scale) for name, entry in every if entry.unit}
    as_times = frozenset(name for name, entry in every if entry.inverted)
    as_times |= {name for name, entry in inner if entry.inverted and field_of(name) != "rates" and name not in varied}
    return Device(values, si, can_idle, share, typed, as_times, None if path is None else Path(path).absolute())


def load(path: str | Path | None = None, /, **overrides: Any) -> Device:
    """Read a device file. Keyword arguments override it, and take the same values as `Setup`.

    Args:
        path: the file. With none, the paper's values fill in for the fluctuator.
        **overrides: fields of `Setup`, `can_idle`, or names such as `noise.1.K`.

    Returns:
        The device, whose `setup` the functions of `spectaq.numeric` take.

    Example:
        >>> from spectaq.device import load
        >>> load(K=50, readout_error="2 %").setup.values["readout_error"]
        0.02
    """
    device = assemble(path, overrides, {})
    _ = device.setup  # validate the fields against each other now
    return device


def as_device(source: Device | Setup | str | Path) -> Device:
    """What the functions of this package accept for a device."""
    if isinstance(source, Setup):
        values = {name: value for name in FIELDS if (value := getattr(source, name)) is not None}
        return Device(values | ({"noise": source.noise} if source.noise else {}), source.si)
    if not isinstance(source, Device | str | Path):
        raise InputError(f"device = {quoted(source)}: it must be a path, a Device or a Setup")
    return source if isinstance(source, Device) else load(source)
