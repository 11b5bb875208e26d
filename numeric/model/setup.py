"""The parameters of one experiment."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import Any, NamedTuple, SupportsFloat, cast

from flint import acb

from ...support.errors import InputError, quoted
from ..formulas import optimum
from ..formulas.arithmetic import BALLS, Number, balls
from ..values.constants import Constant, Converted, constant
from ..values.domains import sized
from ..values.entries import absolute, in_si, read_entry
from ..values.fields import FIELDS
from ..values.kinds import DIMENSIONAL, KINDS, Entry
from ..values.names import unknown_field
from .noise import Noise
from .noise_tables import ReadSources, changed, source_of, tables_of
from .sources import Source, Telegraph
from .sources.gaussian import trackable_wait

Value = float | int | str | Fraction | SupportsFloat

__all__ = ["FIELDS", "NO_FLAT", "PAPER", "UNKNOWN_ERRORS", "Exact", "Setup", "Value", "minimum_after"]

UNKNOWN_ERRORS = ("angle_error", "kappa_error", "wait_error")

_LARGEST_RATIO = 1e30  # between the wait and the time that any rate sets
_ROUNDING = 1e-13  # a step may fall short of the dead time by this fraction, so that printed setups read back
NO_FLAT = "kappa_error belongs to the flat fluctuator, and there is none; give that source outside the noise tables"
_ZERO = acb(0)
_NO_NOISE = ReadSources()
_OPTIONAL = ("theta", "wait", "false_click", "missed_click", "data_dephasing")
_PLAIN = frozenset((float, int, type(None), ReadSources))
_READ = _PLAIN | {Converted}
_DIMENSIONAL = tuple(name for name in FIELDS if KINDS[name] in DIMENSIONAL)


class Exact(NamedTuple):
    """A setup's values as balls, at the current precision."""

    kappa: Number
    K: Number
    gamma_up: Number
    gamma_down: Number
    theta: Number
    wait: Number
    reset_time: Number
    readout_error: Number
    dephasing: Number
    dead_time: Number
    angle_error: Number
    kappa_error: Number
    wait_error: Number
    false_click: Number
    missed_click: Number


@lru_cache(maxsize=256)
def _minimum(index: int, bits: int) -> Number:
    with balls(bits + 16) as ar:
        return optimum.theta_minimum(ar, index)


@lru_cache(maxsize=256)
def _threshold(index: int) -> float:
    with balls(192) as ar:
        return float(optimum.theta_threshold(ar, index).real)


def _given(name: str, value: object) -> bool:
    """None leaves out a field that is optional, and is a bad value for any other."""
    return value is not None or (name not in PAPER and name not in _OPTIONAL)


def minimum_after(angle: float) -> int | None:
    """Eq. 78: the index of the minimum of H_Θ to wait for, or None to measure as soon as `angle` = K·τ is reached."""
    index = max(0, math.floor(angle / math.pi))
    if angle <= float(_minimum(index, 128).real):
        return index
    return index + 1 if angle >= _threshold(index) else None


@dataclass(frozen=True)
class Setup:
    """A frozen, validated set of parameters: numbers or text, in any consistent units, or all with their units.

    The first four fields are the flat fluctuator, which may be left out beside `noise`. `theta` and `wait` stay None
    when they are left to the protocol; `resolved` fills them in.

    Args:
        kappa: κ, the data qubit's sensitivity to the noise.
        K: the spectator's sensitivity.
        gamma_up: γ↑, the rate of flips from −1 to +1.
        gamma_down: γ↓, the rate of flips from +1 to −1.
        theta: Θ, the measurement angle; by default the best one.
        wait: τ, the probing time; by default Θ/K.
        reset_time: the idle time after each measurement.
        readout_error: ε, the chance that an outcome is reported wrongly.
        dephasing: χ, the spectator's own dephasing rate.
        dead_time: the least time between two measurements.
        angle_error: δΘ, which the controller does not know.
        kappa_error: δκ, likewise.
        wait_error: δτ, likewise.
        false_click: the chance of reading a null as a click; by default `readout_error`.
        missed_click: the chance of reading a click as a null; by default `readout_error`.
        data_dephasing: the data qubit's dephasing rate from all that the spectator cannot see.
        noise: further sources, as `Telegraph`, `Chain`, `Gaussian` and `OneOverF`, or as the tables of a device file.

    Example:
        >>> from spectaq.numeric import Setup
        >>> round(Setup(kappa=0.2, K=100, gamma_up=1, gamma_down=1).values["wait"], 6)
        0.015005
    """

    kappa: Value | None = None
    K: Value | None = None
    gamma_up: Value | None = None
    gamma_down: Value | None = None
    theta: Value | None = None
    wait: Value | None = None
    reset_time: Value = 0.0
    readout_error: Value = 0.0
    dephasing: Value = 0.0
    dead_time: Value = 0.0
    angle_error: Value = 0.0
    kappa_error: Value = 0.0
    wait_error: Value = 0.0
    false_click: Value | None = None
    missed_click: Value | None = None
    data_dephasing: Value | None = None
    noise: Sequence[Source | Mapping[str, Any]] | Any = _NO_NOISE  # Any lets Setup(**floats) pass a type checker

    def __post_init__(self) -> None:
        if self.noise is not _NO_NOISE or not _PLAIN.issuperset(map(type, vars(self).values())):
            self._read()
        if (missing := [name for name in PAPER if getattr(self, name) is None]) and (
            len(missing) < len(PAPER) or not self.noise
        ):
            others = ", or none of them beside noise" if self.noise else ", or noise"
            lack = f"there is no value for {', '.join(missing)}; a setup needs {', '.join(PAPER)}{others}"
            raise InputError(f"{missing[0]} = None: {lack}")
        for name, number in self._constants.items():
            given, size = getattr(self, name), float(number)
            if not isinstance(given, float) and (size == 0 or constant(name, size) == number):
                object.__setattr__(self, name, size)  # "0.2" is the same as 0.2
        values = self.values
        if values["wait"] + values["wait_error"] <= 0:
            raise InputError(f"wait_error = {quoted(self.wait_error)}: it must be above −wait = {-values['wait']:g}")
        if missing and values["kappa_error"]:
            raise InputError(NO_FLAT)
        if not missing and values["kappa"] + values["kappa_error"] == 0:
            raise InputError(f"kappa_error = {quoted(self.kappa_error)}: it must not cancel kappa exactly")
        if self.step < values["dead_time"] * (1 - _ROUNDING):
            raise InputError(
                f"dead_time = {quoted(self.dead_time)}: it must not exceed wait + reset_time = {self.step:.15g}; "
                "lengthen the wait, or leave theta and wait out and have them chosen"
            )
        frequencies = {name: values[name] for name in PAPER if not missing}
        for place, source in enumerate(self._noise, 1):
            frequencies |= {f"noise.{place}.{name}": size for name, size in source.frequencies().items()}
        for name, frequency in frequencies.items():
            if not 1 / _LARGEST_RATIO <= frequency * values["wait"] <= frequency * self.step <= _LARGEST_RATIO:
                raise InputError(
                    f"{name} = {quoted(getattr(self, name, frequency))}: times the step, {self.step:g}, it must lie "
                    f"between {1 / _LARGEST_RATIO:g} and {_LARGEST_RATIO:g}"
                )

    def _read(self) -> None:
        """Put each field in SI if it has a unit. A number that `replace` puts into a setup in SI is SI too."""
        fields, flat = vars(self), self.kappa is not None
        noise = fields["noise"] = _NO_NOISE if self.noise is None else self.noise
        known = type(noise) is ReadSources and (not noise or isinstance(noise.scale, Converted) or not self.si)
        tables = None if known else tables_of(noise)
        if tables is not None or not _READ.issuperset(map(type, fields.values())):
            entries = {name: read_entry(name, fields[name]) for name in FIELDS if _given(name, fields[name])}
            if not flat and "kappa_error" in entries and entries["kappa_error"].relative:
                raise InputError(NO_FLAT)
            read = [table.entries() for table in tables or ()]
            inner: list[tuple[str, Entry]] = [(key[0], entry) for each in read for key, entry in each.items()]
            if tables is None and noise:
                inner = [("K", read_entry("K", self._noise.scale, label="noise.1"))]
            every = [*entries.items(), *inner]
            si = in_si(every) or any(entry.system == "converted" for _, entry in every)
            fields.update(absolute(entries))
            if tables is not None:
                sources = ReadSources(source_of(table, each, si) for table, each in zip(tables, read, strict=True))
                fields["noise"] = sources or _NO_NOISE
        if self.si:
            for name in _DIMENSIONAL:
                if fields[name] and not getattr(fields[name], "si", False):
                    fields[name] = Converted(constant(name, fields[name]), si=True)

    @property
    def _noise(self) -> ReadSources:
        return cast(ReadSources, self.noise)

    @property
    def si(self) -> bool:
        """Whether the values were given with units, and so are in SI."""
        given = [getattr(self, name) for name in _DIMENSIONAL] + [self._noise.scale]
        return any(getattr(value, "si", False) for value in given)

    @cached_property
    def _constants(self) -> dict[str, Constant]:
        given = {name: getattr(self, name) for name in FIELDS}
        absent = [name for name in (*PAPER, *_OPTIONAL) if given[name] is None]
        return {name: sized(name, value, FIELDS[name][0]) for name, value in given.items() if name not in absent}

    @cached_property
    def sources(self) -> tuple[Source, ...]:
        """Every source, the flat fluctuator first. A chain's levels that are empty in the steady state are left out."""
        others = tuple(source.steady() for source in self._noise)
        if self.kappa is None:
            return others
        flat = (getattr(self, name) if self.si else float(self._constants[name]) for name in PAPER)
        return Telegraph(*flat), *others

    @property
    def sensitivity(self) -> float:
        """The spectator's largest sensitivity to one source: the size of K, for a chain times half its levels' span.

        If it feels none, another frequency of the noise stands in, so that a wait can still be chosen.
        """
        if not self.noise:
            return float(self._constants["K"])
        largest = max(abs(source.K) * source.amplitude for source in self.sources)
        return largest or max(self.sources[0].frequencies().values())

    @property
    def two_level(self) -> "Setup | None":
        """The same setup with a flat fluctuator and no `noise`, if its only source is a fluctuator, with κ, K > 0."""
        if not self.noise:
            return self
        first, *others = self.sources
        if others or not isinstance(first, Telegraph) or min(first.kappa, first.K) <= 0:
            return None
        return replace(self, **vars(first), noise=_NO_NOISE)

    @property
    def seen(self) -> "Setup | None":
        """The same setup with only the sources that the spectator feels; None if there are none."""
        felt = ReadSources(source for source in self._noise if source.K)
        if len(felt) == len(self._noise):
            return self
        return replace(self, noise=felt or _NO_NOISE) if felt or self.kappa is not None else None

    @property
    def shares_noise(self) -> bool:
        """Whether both qubits feel some source. If not, no controller gains anything."""
        return any(source.kappa and source.K for source in self.sources)

    @property
    def unseen(self) -> Noise:
        """The other sources. Each multiplies the coherence by its own free decay, so no engine is given them."""
        return Noise(source for source in self.sources if not source.K)

    @property
    def clicks(self) -> tuple[float, float]:
        """The chances of a false and of a missed click."""
        values = self._values
        return values.get("false_click", values["readout_error"]), values.get("missed_click", values["readout_error"])

    @property
    def data_rate(self) -> float:
        """`data_dephasing`, or 0."""
        return self._values.get("data_dephasing", 0.0)

    def with_values(self, changes: Mapping[str, Any]) -> "Setup":
        """A changed copy. The names are fields, or such as noise.1.K, noise.2.levels.3, noise.2.rates.1.3."""
        inner = {name: value for name, value in changes.items() if name.startswith("noise.")}
        outer = {name: value for name, value in changes.items() if name not in inner}
        for name in outer:
            if name not in FIELDS and name != "noise":
                raise unknown_field("field", name, [*FIELDS, "noise"])
        if inner:
            outer["noise"] = changed(outer.get("noise", self.noise), inner)
        return replace(self, **outer)

    def as_json(self) -> dict[str, Any]:
        """`values`, and under "noise" the tables, if there are any."""
        return self.values | ({"noise": [source.as_json() for source in self._noise]} if self.noise else {})

    @cached_property
    def _minimum_index(self) -> int | None:
        if self.theta is not None or self.wait is not None or not self._constants["dead_time"].value:
            return 0
        dead, reset, K = float(self._constants["dead_time"]), float(self._constants["reset_time"]), self.sensitivity
        if K * (dead - reset) > 1e12:
            raise InputError(f"dead_time = {quoted(self.dead_time)}: K times it must be below 1e12")
        return minimum_after(K * (dead - reset))

    def exact(self) -> Exact:
        """Every value as a ball. Call this inside `balls`, on a setup without `noise`."""
        if self.noise:
            raise InputError("this needs a single fluctuator, and the setup has noise tables")
        values = {name: acb(number.at(BALLS)) if number.value else _ZERO for name, number in self._constants.items()}
        if self._minimum_index is None:
            values["theta"] = values["K"] * (values["dead_time"] - values["reset_time"])
        elif "theta" not in values:
            values["theta"] = _minimum(self._minimum_index, -(-BALLS.bits // 128) * 128)
        if "wait" not in values:
            values["wait"] = values["theta"] / values["K"]
        values.pop("data_dephasing", None)
        return Exact(**dict.fromkeys(("false_click", "missed_click"), values["readout_error"]) | values)

    @cached_property
    def _values(self) -> dict[str, float]:
        values = {name: float(number) for name, number in self._constants.items()}
        if self._minimum_index is None:
            values["theta"] = self.sensitivity * (values["dead_time"] - values["reset_time"])
        elif "theta" not in values:
            values["theta"] = float(_minimum(self._minimum_index, 128).real)
        if self.noise and self.theta is None and self.wait is None:
            longest = max(trackable_wait(Noise(self.sources).gaussians), values["dead_time"] - values["reset_time"])
            values["theta"] = min(values["theta"], self.sensitivity * longest)
        values.setdefault("wait", values["theta"] / self.sensitivity)
        return {name: values[name] for name in FIELDS if name in values}

    @property
    def values(self) -> dict[str, float]:
        """Every flat field that has a value, as a float, with `theta` and `wait` filled in."""
        return dict(self._values)

    @property
    def step(self) -> float:
        """The length of a step, as the controller believes it."""
        return self._values["wait"] + self._values["reset_time"]

    @property
    def true_step(self) -> float:
        """The real length of a step."""
        return self.step + self._values["wait_error"]

    @property
    def gamma_bar(self) -> float:
        """The arithmetic mean of the flip rates."""
        return (self._values["gamma_up"] + self._values["gamma_down"]) / 2

    @property
    def gamma_breve(self) -> float:
        """Their harmonic mean, which is the number of flips per unit time."""
        return self._values["gamma_up"] * self._values["gamma_down"] / self.gamma_bar

    @property
    def rate_unit(self) -> float:
        """κ²γ̆/2K², the unit of the scaled rate."""
        return (self._values["kappa"] / self._values["K"]) ** 2 * self.gamma_breve / 2

    def resolved(self) -> "Setup":
        """The same setup, with `theta` and `wait` filled in."""
        chosen = {name: self._values[name] for name in ("theta", "wait") if getattr(self, name) is None}
        # Nothing needs validating again, and that would take as long as a whole rate.
        setup = object.__new__(Setup)
        constants = self._constants | {name: constant(name, value) for name, value in chosen.items()}
        if "wait" in chosen and isinstance(K := self._noise.scale if self.K is None else self.K, Converted):
            chosen["wait"] = Converted(constants["wait"], K.si)
        vars(setup).update(vars(self), **chosen, _constants=constants, _minimum_index=0)
        return setup


PAPER = {"kappa": 0.2, "K": 100.0, "gamma_up": 1.0, "gamma_down": 1.0}
