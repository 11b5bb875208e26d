"""A controller as a look-up table for real-time hardware."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from ...numeric import InputError, Setup
from ...numeric.controllers.table_file import FORMAT, TIMES, states_as_json, table_text, version_of
from ...numeric.design.result import Design, WorstCase
from ...numeric.engines.engine import tolerance
from ...numeric.engines.results import Estimate
from ...numeric.model.setup import UNKNOWN_ERRORS
from ...numeric.rates import unseen_warnings
from ...numeric.values.domains import whole_number
from ...numeric.values.entries import read_time
from ...numeric.values.uncertain import Uncertain, against
from ...support.errors import quoted
from ...support.files import write_text
from ...support.progress import Progress
from ..reading.description import Device, as_device
from .designed_tracker import DesignedTracker, designed_tracker
from .settings import Best, FinalRates, best_settings, spectator_only

POLICIES = ("moaaar", "best", "tracker")
_HELD = 0.1  # a table holds a controller if their rates agree to this fraction, beyond their errors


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
        return version_of(self.states)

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
            **(self.times or {name: setup.values[name] for name in TIMES}),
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
        return write_text(Path(path), table_text(self.as_json()))


def _rates(rate: float, setup: Setup) -> dict[str, Any]:
    """From the spectator's own rate."""
    simple = setup.two_level
    return {"rate": rate + setup.data_rate, "scaled_rate": rate / simple.rate_unit if simple else None}


def _worst_case(case: WorstCase, setup: Setup) -> dict[str, Any]:
    return {
        **_rates(case.rate, setup),
        "at": dict(case.worst[0]),
        "corners": [{"at": dict(errors), **_rates(found.rate, setup)} for errors, found in case.corners],
        "inside": {"points": len(case.inside), **_rates(max(found.rate for _, found in case.inside), setup)},
    }


def _exported(device: Device, design: Design, policy: str) -> ControllerTable:
    """A design with `data_dephasing` in its rates. Their errors are given where the noise is not one fluctuator."""
    setup, (states, times), reference = device.setup, states_as_json(design.table), design.reference
    assert reference is not None
    sampled, fields = setup.two_level is None, dict[str, Any]()
    if policy == "moaaar":
        fields["unbounded_rate"] = reference.rate + setup.data_rate
        if sampled:
            fields |= {"unbounded_rate_error": reference.error, "holds_controller": _holds(design, reference)}
    else:
        settings = {name: (design.fixed or setup).values[name] for name in ("theta", *TIMES)}
        fields["best_fixed"] = (
            settings | _rates(reference.rate, setup) | ({"rate_error": reference.error} if sampled else {})
        )
        fields |= {"unbounded_rate": None, "worst_case": design.worst_case and _worst_case(design.worst_case, setup)}
    return ControllerTable(
        device=device,
        states=states,
        start=int(design.table.start),
        rate=float(design.rate) + setup.data_rate,
        warnings=list(map(str, design.warnings)),
        policy=policy,
        times=times if sampled or policy == "best" else None,
        rate_error=float(design.error) if sampled else None,
        spectator_rate=float(design.rate),
        **fields,
    )


def _holds(design: Design, unbounded: Estimate) -> bool:
    return bool(abs(design.rate - unbounded.rate) <= _HELD * unbounded.rate + 2 * unbounded.error + design.error)


def _best_on_levels(device: Device, best: Best, quick: bool, max_states: int, progress: Progress | None) -> Design:
    from ...numeric.design.error_box import error_sizes, grid_over
    from ...numeric.design.levels.best import best_table

    setup, fixed, error = device.setup, best.rate - device.setup.data_rate, best.error
    if not quick and (corners := grid_over(error_sizes(setup))):
        rates = [FinalRates().of(best.setup.with_values(errors), progress) for errors in corners]
        fixed, error = max((each.spectator_rate, each.rate_error) for each in rates)
    found = best_table(
        setup, device.can_idle, best.setup, fixed + error, quick=quick, max_states=max_states, progress=progress
    )
    worst, warnings = found.worst, list(found.warnings)
    if worst.rate - worst.error > fixed + error > 0:
        compared = against(Uncertain(worst.rate, worst.error), Uncertain(fixed, error), setup.si)
        warnings.append(f"no table found holds the best fixed setting: this table's rate is higher ({compared})")
    if found.worst_case:
        warnings.append("with this noise the unknown errors are only tried at the corners and the centre of their box")
    return replace(found, warnings=warnings, reference=Estimate(fixed, error))


def _moaaar_on_levels(setup: Setup, max_states: int, progress: Progress | None) -> Design:
    from ...numeric.design.levels.best import moaaar_table

    unbounded, found = FinalRates().of(setup, progress), moaaar_table(setup, max_states, progress)
    reference, warnings = Estimate(unbounded.spectator_rate, unbounded.rate_error), found.warnings + unbounded.warnings
    if not _holds(found, reference):
        rates = against(Uncertain(found.rate, found.error), Uncertain(reference.rate, reference.error), setup.si)
        warnings.append(
            f"a table of {len(found.table):,} states does not hold MOAAAR on this noise: its rate is not MOAAAR's own "
            f"({rates}). The file's rate is that of the table in it"
        )
    return replace(found, warnings=warnings, reference=reference)


def _with_unseen(device: Device, design: Callable[[Device], ControllerTable]) -> ControllerTable:
    """To a table, the sources that the spectator does not feel are only more `data_dephasing`."""
    setup = device.setup
    if setup.seen is None:
        raise InputError("the spectator feels none of the noise, since every K is 0, so there is nothing to control")
    unseen = setup.unseen.free_rate()
    seen = replace(setup.seen, data_dephasing=setup.data_rate + unseen)
    table = design(replace(as_device(seen), can_idle=device.can_idle))
    warnings = [*table.warnings, *unseen_warnings(setup, table.rate)]
    return replace(table, device=device, warnings=warnings, spectator_rate=(table.spectator_rate or 0.0) + unseen)


def best_controller(
    device: Device, best: Best, *, quick: bool = False, max_states: int = 100_000, progress: Progress | None = None
) -> ControllerTable:
    """The table designed for a device whose best fixed setting is known. `quick` searches less."""
    setup = device.setup
    if setup.seen is not setup:
        best = replace(best, setup=best.setup.seen or best.setup)
        if flat := best.setup.two_level:
            best = replace(best, scaled_rate=(best.rate - setup.data_rate - setup.unseen.free_rate()) / flat.rate_unit)
        return _with_unseen(
            device, partial(best_controller, best=best, quick=quick, max_states=max_states, progress=progress)
        )
    if setup.two_level is None:
        return _exported(device, _best_on_levels(device, best, quick, max_states, progress), "best")
    from ...numeric.design.fluctuator.best import best_table

    flat = spectator_only(setup)
    found = best_table(
        flat,
        device.can_idle,
        seed=spectator_only(best.setup),
        seed_rate=best.scaled_rate * flat.rate_unit if setup.data_rate else best.rate,
        quick=quick,
        max_states=max_states,
        progress=progress,
    )
    return _exported(device, found, "best")


def controller(
    device: Device | Setup | str | Path,
    out: str | Path | None = None,
    *,
    policy: str = "moaaar",
    max_states: int = 100_000,
    rtol: float = 1e-4,
    run_time: float | str | None = None,
    progress: Progress | None = None,
) -> ControllerTable | Any:  # Any stands for a DesignedTracker, so that a caller who asks for a table needs no check
    """A controller as a table of states, or as a tracker.

    Args:
        device: the path of a device file, a `Device` or a `Setup`.
        out: a JSON file to write it to.
        policy: `moaaar` follows the device's settings. `best` chooses its own, and takes each unknown error to be as
            large as given, of either sign. `tracker` is a linear filter, for slow noise of any kind.
        max_states: the most states that it may have.
        rtol: for `moaaar` on one fluctuator, how near to the unbounded rate the table stops growing.
        run_time: for `tracker`, the length of run to design for; by default its coherence time.
        progress: called with the fraction done and a few words.

    Returns:
        The table with its exact rate, or the tracker with its simulated coherence time.

    Example:
        >>> from spectaq.device import controller, load
        >>> len(controller(load(K=100), max_states=8).states) <= 8
        True
    """
    if policy not in POLICIES:
        raise InputError(f"policy = {quoted(policy)}: it must be {', '.join(POLICIES[:-1])} or {POLICIES[-1]}")
    device, rtol = as_device(device), tolerance(rtol, 1e-9)
    setup, max_states = device.setup, whole_number("max_states", max_states, 2, 1_000_000)
    if run_time is not None and policy != "tracker":
        raise InputError(f"run_time = {quoted(run_time)}: it belongs to the policy tracker, not {policy}")
    table: ControllerTable | DesignedTracker
    if policy == "tracker":
        table = designed_tracker(
            device, None if run_time is None else read_time("run_time", run_time, device.si), progress
        )
    elif setup.seen is not setup:
        table = _with_unseen(
            device, partial(controller, policy=policy, max_states=max_states, rtol=rtol, progress=progress)
        )
    elif policy == "best":
        # The seed is found without the unknown errors, so that the table cannot depend on the signs typed.
        known = {name: value for name, value in device.values.items() if name not in UNKNOWN_ERRORS}
        seed = best_settings(replace(device, values=known, kappa_share=None), progress=progress)
        table = best_controller(device, seed, max_states=max_states, progress=progress)
    elif setup.two_level is None:
        table = _exported(device, _moaaar_on_levels(setup, max_states, progress), policy)
    else:
        from ...numeric.design.fluctuator.moaaar import moaaar_table

        table = _exported(device, moaaar_table(spectator_only(setup), max_states, rtol, progress), policy)
    if out is not None:
        table.save(out)
    return table
