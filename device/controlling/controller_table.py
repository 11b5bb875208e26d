"""A controller as a look-up table for real-time hardware."""

import json
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...numeric import InputError, Setup
from ...numeric.controllers.table_file import FORMAT
from ...numeric.model.setup import UNKNOWN_ERRORS
from ...numeric.rates import tolerance
from ...numeric.values.domains import whole_number
from ...support.errors import quoted
from ...support.files import write_text
from ...support.progress import Progress
from ..reading.description import Device, as_device
from .settings import Best, FinalRates, best_settings, spectator_only

if TYPE_CHECKING:
    from ...numeric.controllers.table import Table
    from ...numeric.design.error_box import WorstCase
    from ...numeric.design.levels.best import Chosen

POLICIES = ("moaaar", "best")
_HELD = 0.1  # a table holds a controller if their rates agree to this fraction, beyond their errors
_TIMES = ("wait", "reset_time")


@dataclass(frozen=True)
class ControllerTable:
    """In each of `states`: measure at `angle`; on the outcome y, add `phase[y]` to the estimate and go to `next[y]`.

    `rate` is the table's on the device as given, signs included. The policy `best` has no `unbounded_rate`. It has the
    `times` that serve where a state has none of its own, `best_fixed`, and with unknown errors `worst_case`.
    Every rate includes `data_dephasing`. Where the noise is not one fluctuator, `unbounded_rate` is sampled; it then
    has an `unbounded_rate_error`, and `holds_controller` says whether the table comes close to it.
    """

    device: Device
    states: list[dict[str, Any]]
    start: int
    rate: float
    unbounded_rate: float | None
    warnings: list[str]
    policy: str = "moaaar"
    times: dict[str, float] | None = None
    best_fixed: dict[str, Any] | None = None
    worst_case: dict[str, Any] | None = None
    rate_error: float | None = None
    unbounded_rate_error: float | None = None
    holds_controller: bool | None = None
    spectator_rate: float | None = None  # `rate` without `data_dephasing`, with all its digits

    @property
    def version(self) -> int:
        """2 if a state has its own wait or reset time, which a reader of version 1 would overlook."""
        return 2 if any(name in state for state in self.states for name in _TIMES) else 1

    def as_json(self) -> dict[str, Any]:
        """The file's content."""
        setup = self.device.setup
        designed = {"policy": self.policy, "best_fixed": self.best_fixed, "worst_case": self.worst_case}
        extras = {name: getattr(self, name) for name in ("rate_error", "unbounded_rate_error", "holds_controller")}
        own = self.rate - setup.data_rate if self.spectator_rate is None else self.spectator_rate
        return {
            "format": FORMAT,
            "version": self.version,
            **self.device.echo(),
            **(self.times or {name: setup.values[name] for name in _TIMES}),
            **_rates(own, setup),
            "unbounded_rate": self.unbounded_rate,
            **{name: value for name, value in extras.items() if value is not None},
            **(designed if self.policy == "best" else {}),
            "warnings": self.warnings,
            "start": self.start,
            "states": self.states,
        }

    def save(self, path: str | Path) -> Path:
        """Write the table, one state a line."""
        head = json.dumps(self.as_json() | {"states": []}, indent=2, allow_nan=False).removesuffix("[]\n}")
        rows = ",\n".join(f"    {json.dumps(state, allow_nan=False)}" for state in self.states)
        return write_text(Path(path), f"{head}[\n{rows}\n  ]\n}}\n")


def _rates(rate: float, setup: Setup) -> dict[str, Any]:
    """From the spectator's own rate."""
    simple = setup.two_level
    return {"rate": rate + setup.data_rate, "scaled_rate": rate / simple.rate_unit if simple else None}


def _written(table: "Table") -> tuple[list[dict[str, Any]], dict[str, float]]:
    """The states, and the commonest wait and reset time, which the states then leave out."""
    columns = {name: getattr(table, name).tolist() for name in ("angle", *_TIMES, "next", "phase")}
    times = {name: Counter(columns[name]).most_common(1)[0][0] for name in _TIMES}
    states = [
        {name: value for name, value in zip(columns, row, strict=True) if value != times.get(name)}
        for row in zip(*columns.values(), strict=True)
    ]
    return states, times


def _worst_case(case: "WorstCase", setup: Setup) -> dict[str, Any]:
    return {
        **_rates(case.rate, setup),
        "at": dict(case.worst[0]),
        "corners": [{"at": dict(errors), **_rates(found.rate, setup)} for errors, found in case.corners],
        "inside": {"points": len(case.inside), **_rates(max(found.rate for _, found in case.inside), setup)},
    }


def _exported(device: Device, found: "Chosen", warnings: list[str], **more: Any) -> ControllerTable:
    """A table for any sources."""
    (states, times), own = _written(found.table), float(found.estimate.rate)
    return ControllerTable(
        device=device,
        states=states,
        start=int(found.table.start),
        rate=own + device.setup.data_rate,
        warnings=[*found.warnings, *warnings],
        times=times,
        rate_error=float(found.estimate.error),
        spectator_rate=own,
        **more,
    )


def _best_for_any(
    device: Device, best: Best, quick: bool, max_states: int, progress: Progress | None
) -> ControllerTable:
    from ...numeric.design.levels.best import best_table, corners

    setup, fixed, error = device.setup, best.rate - device.setup.data_rate, best.error
    if not quick and (points := corners(setup)):
        rates = [FinalRates().of(best.setup.with_values(errors), progress) for errors in points]
        fixed, error = max((each.spectator_rate, each.rate_error) for each in rates)
    found = best_table(
        setup, device.can_idle, best.setup, fixed + error, quick=quick, max_states=max_states, progress=progress
    )
    case, warnings = found.worst_case, []
    worst = case.worst[1] if case else found.estimate
    if worst.rate - worst.error > fixed + error > 0:
        warnings.append(
            f"no table found holds the best fixed setting, whose rate is {fixed + setup.data_rate:.3g} ± {error:.2g}; "
            f"the spectator's part of this table's rate is {worst.rate / max(fixed, error):.3g} times as large"
        )
    if case:
        warnings.append("with this noise the unknown errors are only tried at the corners and the centre of their box")
    settings = {name: best.setup.values[name] for name in ("theta", *_TIMES)}
    return _exported(
        device,
        found,
        warnings,
        unbounded_rate=None,
        policy="best",
        best_fixed=settings | _rates(fixed, setup) | {"rate_error": error},
        worst_case=_worst_case(case, setup) if case else None,
    )


def _moaaar_for_any(device: Device, max_states: int, progress: Progress | None) -> ControllerTable:
    from ...numeric.design.levels.best import moaaar_table

    unbounded, found = FinalRates().of(device.setup, progress), moaaar_table(device.setup, max_states, progress)
    allowed = _HELD * unbounded.spectator_rate + 2 * unbounded.rate_error + found.estimate.error
    held, warnings = bool(abs(found.estimate.rate - unbounded.spectator_rate) <= allowed), list(unbounded.warnings)
    if not held:
        warnings.append(
            f"a table of {len(found.table):,} states does not hold MOAAAR on this noise. MOAAAR's own rate is "
            f"{unbounded.rate:.3g} ± {unbounded.rate_error:.2g}; the file's rate is that of the table in it"
        )
    rates = {"unbounded_rate": unbounded.rate, "unbounded_rate_error": unbounded.rate_error}
    return _exported(device, found, warnings, **rates, holds_controller=held)


def best_controller(
    device: Device, best: Best, *, quick: bool = False, max_states: int = 100_000, progress: Progress | None = None
) -> ControllerTable:
    """The table designed for a device whose best fixed setting is known. `quick` searches less."""
    setup = device.setup
    if setup.two_level is None:
        return _best_for_any(device, best, quick, max_states, progress)
    from ...numeric.design.fluctuator.best import best_table

    simple = spectator_only(setup)
    found = best_table(
        simple,
        device.can_idle,
        seed=spectator_only(best.setup),
        seed_rate=best.scaled_rate * simple.rate_unit if setup.data_rate else best.rate,
        quick=quick,
        max_states=max_states,
        progress=progress,
    )
    states, times = _written(found.table)
    settings = {name: found.fixed.values[name] for name in ("theta", *_TIMES)}
    return ControllerTable(
        device=device,
        states=states,
        start=int(found.table.start),
        rate=float(found.estimate.rate) + setup.data_rate,
        spectator_rate=float(found.estimate.rate),
        unbounded_rate=None,
        warnings=found.warnings,
        policy="best",
        times=times,
        best_fixed=settings | _rates(found.fixed_rate, setup),
        worst_case=_worst_case(found.worst_case, setup) if found.worst_case else None,
    )


def controller(
    device: Device | Setup | str | Path,
    out: str | Path | None = None,
    *,
    policy: str = "moaaar",
    max_states: int = 100_000,
    rtol: float = 1e-4,
    progress: Progress | None = None,
) -> ControllerTable:
    """A table of at most `max_states` states.

    `moaaar` follows the device's settings, and stops growing within `rtol` of its unbounded rate. `best` chooses its
    own settings, and takes each unknown error to be as large as given, of either sign.
    """
    if policy not in POLICIES:
        raise InputError(f"policy = {quoted(policy)}: it must be {' or '.join(POLICIES)}")
    device, rtol = as_device(device), tolerance(rtol, 1e-9)
    setup, max_states = device.setup, whole_number("max_states", max_states, 2, 1_000_000)
    if policy == "best":
        # The seed is found without the unknown errors, so that the table cannot depend on the signs typed.
        known = {name: value for name, value in device.values.items() if name not in UNKNOWN_ERRORS}
        seed = best_settings(replace(device, values=known, kappa_share=None), progress=progress)
        table = best_controller(device, seed, max_states=max_states, progress=progress)
    elif setup.two_level is None:
        table = _moaaar_for_any(device, max_states, progress)
    else:
        from ...numeric.design.fluctuator.moaaar import moaaar_table

        found = moaaar_table(spectator_only(setup), max_states, rtol, progress)
        rates = found.rate + setup.data_rate, found.unbounded_rate + setup.data_rate
        table = ControllerTable(device, _written(found.table)[0], 0, *rates, found.warnings, spectator_rate=found.rate)
    if out is not None:
        table.save(out)
    return table
