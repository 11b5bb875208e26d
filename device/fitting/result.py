"""What `fit` finds, and the device file that follows from it."""

import json
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ...numeric import InputError
from ...numeric.array_types import Indices, Reals
from ...numeric.model.setup import FIELDS
from ...numeric.values.kinds import DIMENSIONAL, KINDS, SI_UNITS
from ...support.files import output_file, write_text
from ..reading.description import Device, field_name, load
from ..reading.saving import same_file

SENSITIVITIES = ("kappa", "K")
_OF_A_TABLE = ("rates", "correlation_time", "shortest_time", "longest_time", "exponent")


class Picture(NamedTuple):
    """What a plot shows: the samples that were fitted, in the record's units, and the model beside them.

    `path` numbers the likeliest of the `means` at each. The model's autocovariance is a sum of `powers` that decay at
    these `rates`, and `white` is the variance of the rest.
    """

    times: Reals
    values: Reals
    path: Indices
    means: Reals
    step: float
    powers: Any
    rates: Any
    white: float
    dwells: tuple[Reals, ...] = ()
    leaving: tuple[float, ...] = ()


def _listed(value: Any) -> Any:
    """As JSON, in which an unknown error is null."""
    if np.ndim(value):
        return [_listed(each) for each in value]
    return float(value) if value is not None and math.isfinite(value) else None


def _rough(error: Any) -> str:
    if isinstance(error, list):
        return f"[{', '.join(map(_rough, error))}]"
    return "unknown" if error is None else f"{float(f'{error:.2g}'):g}"


@dataclass(frozen=True)
class Fit:
    """The noise behind a record. Times are in seconds if `si`, and otherwise in the record's own unit.

    Attributes:
        kind: `telegraph`, `chain`, `gaussian` or `1/f`.
        values: The fitted fields, under their names in a device file. The r.m.s. values `rms` of a drift, and `noise`
            of the measurement, are in the record's units.
        errors: One standard error for each, and for `levels`; None where the record does not fix it.
        levels: The levels in the record's units, from the lowest; or the mean of a drift.
        warnings: Why the fit may not be believed.
        notes: How the record was read and treated.
        log_likelihood: Of the samples that were fitted.
        jumps: How many jumps the record is expected to hold.
        found_noise: False if it shows no second level, or no drift.
    """

    kind: str
    values: dict[str, Any]
    errors: dict[str, Any]
    levels: list[float]
    si: bool
    warnings: list[str]
    notes: list[str]
    log_likelihood: float
    jumps: float | None = None
    found_noise: bool = True
    source: Path | None = None
    picture: Picture | Any = field(default=None, repr=False, compare=False)

    def __post_init__(self) -> None:
        for name in ("values", "errors"):
            object.__setattr__(self, name, {key: _listed(value) for key, value in getattr(self, name).items()})

    def as_json(self) -> dict[str, Any]:
        """What `fit --json` prints."""
        rest = {
            name: getattr(self, name) for name in ("levels", "errors", "warnings", "notes", "log_likelihood", "jumps")
        }
        return {"kind": self.kind, **self.values, **rest, "units": "SI" if self.si else "as given"}

    def _typed(self, name: str, value: Any) -> Any:
        if isinstance(value, list):
            return [self._typed(name, each) for each in value]
        has_unit = self.si and value and KINDS[name] in DIMENSIONAL
        return f"{value:.8g} {SI_UNITS[KINDS[name]].removeprefix('1')}" if has_unit else float(f"{value:.8g}")

    def _tables(self, given: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
        """The flat keys and the table of noise, as a file has them. What is `given` replaces what was fitted."""
        if not self.found_noise:
            raise InputError("the record shows no noise to put in a device file; see the warnings")
        fitted = {
            name: self._typed(name, value) for name, value in self.values.items() if name in (*FIELDS, *_OF_A_TABLE)
        }
        known = {field_name(name): value for name, value in given.items() if value is not None}
        replaced = ("false_click", "missed_click") if "readout_error" in known else ()
        flat = {name: value for name, value in fitted.items() if name not in replaced} | known
        check_sensitivities(flat)
        if self.kind == "telegraph":
            return flat, {}
        table = {"kind": self.kind} | {name: flat.pop(name) for name in (*SENSITIVITIES, *_OF_A_TABLE) if name in flat}
        if self.kind == "chain":
            low, high = self.levels[0], self.levels[-1]
            table["levels"] = [float(f"{(2 * level - low - high) / (high - low):.8g}") for level in self.levels]
        return flat, table

    def device(self, **given: Any) -> Device:
        """The device with this noise. The arguments are those of `load`, for what the record cannot tell."""
        flat, table = self._tables(given)
        return load(**flat, **({"noise": [table]} if table else {}))

    def _line(self, name: str, value: Any, is_fitted: bool) -> str:
        plain = value if isinstance(value, list | str | int | float) else str(value)
        line = f"{name} = {json.dumps(plain, ensure_ascii=False)}"
        if not is_fitted or name not in self.errors:
            return line
        if name == "levels":
            half = (self.levels[-1] - self.levels[0]) / 2
            return f"{line}  # +/- {_rough([error and error / half for error in self.errors[name]])}"
        unit = SI_UNITS[KINDS[name]].removeprefix("1") if self.si and KINDS[name] in DIMENSIONAL else ""
        return f"{line}  # +/- {_rough(self.errors[name])} {unit}".rstrip()

    def save(self, path: str | Path, **given: Any) -> Path:
        """Write that device's file, with each error in a comment. The record itself is refused."""
        self.device(**given)
        flat, table = self._tables(given)
        origin = f" to {self.source.name}" if self.source else ""
        comments = [f"A device for spectaq, fitted{origin}. Each +/- is one standard error."]
        comments += [f"Warning: {warning}" for warning in self.warnings]
        lines = ["# " + "".join(letter if letter.isprintable() else " " for letter in each) for each in comments]
        lines += [self._line(name, value, given.get(name) is None) for name, value in flat.items()]
        if table:
            lines += ["", "[[noise]]", *(self._line(*each, given.get(each[0]) is None) for each in table.items())]
        return write_text(fit_output(path, self.source), "\n".join([*lines, ""]))


def check_sensitivities(known: Mapping[str, Any]) -> None:
    """A device needs both."""
    if missing := [name for name in SENSITIVITIES if name not in known]:
        flags = " and ".join(f"--{name}" for name in missing)
        raise InputError(f"the record cannot tell {' or '.join(missing)}, which a device file needs; give {flags}")


def fit_output(path: str | Path, record: Path | None) -> Path:
    """Make sure that a file can be written, and that it is not the record."""
    if record is not None and same_file(Path(path), record):
        raise InputError(f"cannot write {str(path)!r}: it would replace the record; choose another name")
    return output_file(path)
